"""The whole service on one machine."""

from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection, HTTPException

import click
import orjson
from redis import RedisError

from airsel.catalog import default_catalog
from airsel.selection.inputs.examples import load_examples
from airsel.services.actions import selections
from airsel.services.hosting.embedded import EmbeddedServer, folder_lock
from airsel.services.hosting.processes import Supervisor, airsel_child, listen, worker_children
from airsel.settings import Settings
from airsel.workers.store.job_store import JobStore, Overloaded
from airsel.workers.store.keyring import OPEN_CALLER, KeyRing
from airsel.workers.store.links import signed_url

_HOST = "127.0.0.1"


def run_local(settings: Settings, port: int, *, demo: bool) -> None:
    """Run Redis, the API and the workers until told to stop."""
    default_catalog()  # a faulty site catalog is reported here once, and not by every child
    with folder_lock(settings.data_dir) as lock, Supervisor() as supervisor:
        listen(_HOST, port).close()
        address = f"http://{_HOST}:{port}"
        redis_url = settings.redis_url or _start_redis(supervisor, settings, lock)
        environment = {
            "AIRSEL_REDIS_URL": redis_url,
            "AIRSEL_PUBLIC_URL": settings.public_url or address,
            "AIRSEL_DATA_DIR": str(settings.data_dir),
        }
        api = airsel_child("api", "serve", "--host", _HOST, "--port", str(port), environment=environment)
        supervisor.start(api, *worker_children(settings, environment))
        if supervisor.watch(until=lambda: _api_answers(port)):
            click.echo(f"Airsel is serving at {address} (API reference: {address}/docs). Ctrl-C stops it.")
            if demo:
                try:
                    _run_demo(supervisor, JobStore(replace(settings, redis_url=redis_url, public_url=address)), address)
                except (Overloaded, RedisError, selections.NoSuchJob) as error:
                    click.echo(f"The example did not go through. {error}", err=True)
        supervisor.watch()
        click.echo("Stopping.")


def _start_redis(supervisor: Supervisor, settings: Settings, lock: int) -> str:
    server = EmbeddedServer(settings)
    child = server.child(lock)
    supervisor.start(child)
    supervisor.watch(until=lambda: server.started(child))
    supervisor.chores.append(server.purge_when_due)
    return server.url


def _run_demo(supervisor: Supervisor, store: JobStore, address: str) -> None:
    """Put the example straight into the store, which needs no key, and print where to find it."""
    job = selections.submit(store, OPEN_CALLER, load_examples()["press-brake"])

    def ended() -> bool:
        nonlocal job
        job = selections.find(store, OPEN_CALLER, job.id)
        return job.ended

    if not supervisor.watch(until=ended):
        return
    if job.status != "done":
        click.echo(f"The example failed. {job.error}", err=True)
        return
    summary = orjson.loads(selections.result_json(store, job))["summary"]
    click.echo(f"\nThe press-brake example, through the queue:\n{summary}\n")
    closed = KeyRing(store.redis).is_closed()
    for label, path in (("Result:", f"/v1/selections/{job.id}"), ("Sheet: ", f"/v1/selections/{job.id}/sheet.pdf")):
        link = signed_url(store, job, path) if closed else None
        click.echo(f"{label} {link.url if link else address + path}")


def _api_answers(port: int) -> bool:
    try:
        with closing(HTTPConnection(_HOST, port, timeout=3)) as connection:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
