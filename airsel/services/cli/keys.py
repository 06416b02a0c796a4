"""`airsel keys`."""

from pathlib import Path

import click

from airsel.services.cli import Refusal
from airsel.services.cli.options import data_dir_option, describe_store, settings_in, store_at_hand
from airsel.services.cli.terminal import echo_json, table
from airsel.workers.store.keyring import OPEN_CALLER, KeyRing, caller_name


@click.group("keys")
def command() -> None:
    """Add, list and revoke API keys.

    A change holds at once, also on a running service. From the first key on, every caller needs one.
    """


@command.command("add")
@click.argument("caller", type=caller_name)
@data_dir_option
def add(caller: str, data_dir: Path | None) -> None:
    """Make a key for CALLER, and print it this once. All the keys of a caller see the same jobs."""
    settings = settings_in(data_dir)
    with store_at_hand(settings, create=True) as store:
        keys = KeyRing(store.redis)
        was_open = not keys.is_closed()
        record, key = keys.add(caller)
    click.echo(key)
    click.echo(f"Added key {record.id} for {caller} to {describe_store(settings)}. It is not shown again.", err=True)
    if was_open:
        click.echo(f"Every caller now needs a key. Any earlier jobs belong to the caller `{OPEN_CALLER}`.", err=True)


@command.command("list")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list of {id, caller, created_at}.")
@data_dir_option
def list_keys(as_json: bool, data_dir: Path | None) -> None:
    """List the keys by their ids."""
    with store_at_hand(settings_in(data_dir)) as store:
        keys = KeyRing(store.redis)
        records, closed = keys.records(), keys.is_closed()
    if as_json:
        echo_json([record._asdict() for record in records])
    elif records:
        click.echo("\n".join(table([("Id", "Caller", "Created"), *records], indent="")))
    else:
        click.echo(f"No keys: {'nobody can call the service' if closed else 'the service is open, on loopback only'}.")


@command.command("revoke")
@click.argument("name", metavar="ID_OR_CALLER")
@data_dir_option
def revoke(name: str, data_dir: Path | None) -> None:
    """Revoke one key, or all of a caller's, and end their sessions. The caller's jobs are kept."""
    with store_at_hand(settings_in(data_dir)) as store:
        keys = KeyRing(store.redis)
        revoked, left = keys.revoke(name), keys.records()
    if not revoked:
        raise Refusal("No key has this id or caller. `airsel keys list` shows them.")
    for record in revoked:
        click.echo(f"Revoked key {record.id} of {record.caller}.")
    if not left:
        click.echo("No keys are left: nobody can call the service until you add one.")
