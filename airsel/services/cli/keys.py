"""`airsel keys`."""

from pathlib import Path

import click

from airsel.services.cli import Refusal
from airsel.services.cli.options import data_dir_option, describe_store, settings_in, store_at_hand
from airsel.services.cli.terminal import echo_json, table
from airsel.workers.outbound.addresses import web_address
from airsel.workers.store.endpoints import OVERLAP_HOURS, Endpoint, Endpoints, new_secret
from airsel.workers.store.keyring import OPEN_CALLER, KeyRing, caller_name


@click.group("keys")
def command() -> None:
    """Add, list and revoke API keys, and set webhooks.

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
    """List the keys by their ids, and the webhooks."""
    with store_at_hand(settings_in(data_dir)) as store:
        keys = KeyRing(store.redis)
        records, closed, webhooks = keys.records(), keys.is_closed(), Endpoints(store.redis).urls()
    if as_json:
        echo_json([record._asdict() for record in records])
        return
    if records:
        click.echo("\n".join(table([("Id", "Caller", "Created"), *records], indent="")))
    else:
        click.echo(f"No keys: {'nobody can call the service' if closed else 'the service is open, on loopback only'}.")
    if webhooks:
        click.echo("\n".join(["", *table([("Caller", "Webhook"), *webhooks.items()], indent="")]))


@command.command("revoke")
@click.argument("name", metavar="ID_OR_CALLER")
@data_dir_option
def revoke(name: str, data_dir: Path | None) -> None:
    """Revoke one key, or all of a caller's, and end their sessions. The caller's jobs and webhook are kept."""
    with store_at_hand(settings_in(data_dir)) as store:
        keys = KeyRing(store.redis)
        revoked, left = keys.revoke(name), keys.records()
    if not revoked:
        raise Refusal("No key has this id or caller. `airsel keys list` shows them.")
    for record in revoked:
        click.echo(f"Revoked key {record.id} of {record.caller}.")
    if not left:
        click.echo("No keys are left: nobody can call the service until you add one.")


@command.command("webhook")
@click.argument("caller", type=caller_name)
@click.argument("url", type=web_address, required=False)
@click.option("--rotate", is_flag=True, help=f"Make a new secret. The old one signs as well for {OVERLAP_HOURS} hours.")
@click.option("--remove", is_flag=True, help="Stop the caller's webhooks, and forget the secret.")
@data_dir_option
def webhook(caller: str, url: str | None, rotate: bool, remove: bool, data_dir: Path | None) -> None:
    """Announce CALLER's ended selections and batches at URL, and print the secret that signs them.

    A new URL keeps the secret. With no URL, show what is set. While there are no keys, the caller is `local`.
    """
    if remove and (url or rotate):
        raise click.UsageError("--remove takes neither a URL nor --rotate.")
    settings = settings_in(data_dir)
    with store_at_hand(settings, create=bool(url) and caller == OPEN_CALLER) as store:
        endpoints = Endpoints(store.redis)
        endpoint = endpoints.get(caller)
        if endpoint is None:
            if url is None:
                raise Refusal(f"{caller} has no webhook. `airsel keys webhook {caller} URL` sets one.")
            if caller not in {OPEN_CALLER, *(record.caller for record in KeyRing(store.redis).records())}:
                raise Refusal(f"No key has the caller {caller}. `airsel keys add {caller}` makes one.")
            endpoint = Endpoint(url, new_secret())
        elif rotate:
            endpoint = endpoint.rotated()
        if remove:
            endpoints.remove(caller)
            click.echo(f"Removed the webhook of {caller}.")
            return
        if url or rotate:
            endpoint = endpoint._replace(url=url or endpoint.url)
            endpoints.set(caller, endpoint)
    click.echo(endpoint.secret)
    click.echo(f"This secret signs the webhooks of {caller} in {describe_store(settings)}.", err=True)
    click.echo(f"They go to {endpoint.url}", err=True)
