"""`airsel keys`."""

from pathlib import Path
from typing import get_args

import click

from airsel.quotes.records import Role
from airsel.services.cli import Refusal
from airsel.services.cli.options import data_dir_option, describe_store, settings_in, store_at_hand
from airsel.services.cli.terminal import echo_json, table
from airsel.workers.outbound.addresses import web_address
from airsel.workers.store.endpoints import OVERLAP_HOURS, Endpoint, Endpoints, new_secret
from airsel.workers.store.keyring import OPEN_CALLER, KeyRecord, KeyRing, caller_name


@click.group("keys")
def command() -> None:
    """Add, list and revoke API keys, and set webhooks.

    A change takes effect at once, also on a running service. Once the first key is added, every caller needs a key.
    """


@command.command("add")
@click.argument("caller", type=caller_name)
@click.option("--person", metavar="NAME", help="Whose key this is. Quotes and their history show the name.")
@click.option("--role", type=click.Choice(get_args(Role)), default="sales", help="Only an engineer approves a quote.")
@click.option("--email", metavar="ADDRESS", help="Where customers' replies to this person's offers go.")
@data_dir_option
def add(caller: str, person: str | None, role: Role, email: str | None, data_dir: Path | None) -> None:
    """Make a key for CALLER, and print it. The key is not shown again.

    A caller is a team: all its keys see the same jobs and quotes.
    """
    from airsel.quotes.schemas import SalespersonSchema, checked  # not at the top, to keep `airsel --help` quick
    from airsel.selection.validation.loading import RequestError
    from airsel.workers.store.usage import used_bytes

    try:
        who = checked(SalespersonSchema(), {"name": person or "", "email": email or ""})
    except RequestError as error:
        raise Refusal(str(error).replace("name:", "--person:", 1).replace("email:", "--email:", 1)) from error
    if role == "engineer" and not who["name"]:
        raise Refusal("An engineer's key needs --person, since the name is printed on the sheets that it approves.")
    settings = settings_in(data_dir)
    with store_at_hand(settings, create=True) as store:
        keys = KeyRing(store.redis)
        was_open = not keys.is_closed()
        record, key = keys.add(caller, who["name"], role, who["email"])
        is_out_of_reach = all(each.caller != OPEN_CALLER for each in keys.records())
        has_earlier_work = was_open or OPEN_CALLER in used_bytes(store.redis)
    click.echo(key)
    owner = f"{record.person} ({role}) of {caller}" if record.person else caller
    click.echo(f"Added key {record.id} for {owner} to {describe_store(settings)}. It is not shown again.", err=True)
    if was_open:
        click.echo("Every caller now needs a key.", err=True)
    if has_earlier_work and is_out_of_reach:
        click.echo(
            f"Any selections and quotes from before the first key belong to the caller `{OPEN_CALLER}`, and {caller} "
            f"does not see them. `airsel keys add {OPEN_CALLER} --person NAME` makes a key that does.",
            err=True,
        )


@command.command("list")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list of {id, caller, created_at}, with any person.")
@data_dir_option
def list_keys(as_json: bool, data_dir: Path | None) -> None:
    """List the keys by their ids, and the webhooks."""
    with store_at_hand(settings_in(data_dir)) as store:
        keys = KeyRing(store.redis)
        records, closed, webhooks = keys.records(), keys.is_closed(), Endpoints(store.redis).by_caller()
    if as_json:
        echo_json(list(map(_listed, records)))
        return
    if records:
        click.echo("\n".join(table([("Id", "Caller", "Created", "Person", "Role", "Email"), *records], indent="")))
    else:
        click.echo(f"No keys: {'nobody can call the service' if closed else 'the service is open, on loopback only'}.")
    if webhooks:
        rows = [(caller, f"{each.url} (disabled)" if each.disabled else each.url) for caller, each in webhooks.items()]
        click.echo("\n".join(["", *table([("Caller", "Webhook"), *rows], indent="")]))


def _listed(record: KeyRecord) -> dict[str, str]:
    shown = record._asdict()
    return shown if record.person else {name: shown[name] for name in ("id", "caller", "created_at")}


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
    """Send a webhook to URL when a selection or batch of CALLER ends, and print the secret that signs the webhooks.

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
        if url:
            endpoint = endpoint._replace(url=url, disabled=False)
        if url or rotate:
            endpoints.set(caller, endpoint)
    click.echo(endpoint.secret)
    click.echo(f"This secret signs the webhooks of {caller} in {describe_store(settings)}.", err=True)
    if endpoint.disabled:
        click.echo(f"They are disabled, since {endpoint.url} answered 410. Give a URL to send them again.", err=True)
    else:
        click.echo(f"They go to {endpoint.url}", err=True)
