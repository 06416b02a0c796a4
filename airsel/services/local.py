"""The whole service on one machine."""

from contextlib import closing
from http.client import HTTPConnection, HTTPException
from typing import Any

import click
import orjson

from airsel.catalog import default_catalog
from airsel.selection.examples import load_examples
from airsel.services.embedded import EmbeddedServer, folder_lock
from airsel.services.processes import Supervisor, airsel_child, listen, worker_children
from airsel.settings import Settings

_HOST = "127.0.0.1"


def run_local(settings: Settings, port: int, *, demo: bool) -> None:
    """Run Redis, the API and the workers until told to stop."""
    default_catalog()  # a faulty site catalog is reported here once, and not by every child
    with folder_lock(settings.data_dir) as lock, Supervisor() as supervisor:
        listen(_HOST, port).close()
        environment = {
            "AIRSEL_REDIS_URL": settings.redis_url or _start_redis(supervisor, settings, lock),
            "AIRSEL_DATA_DIR": str(settings.data_dir),
        }
        api = airsel_child("api", "serve", "--host", _HOST, "--port", str(port), environment=environment)
        supervisor.start(api, *worker_children(settings, environment))
        if supervisor.watch(until=lambda: bool(_ask(port, "GET", "/healthz"))):
            address = f"http://{_HOST}:{port}"
            click.echo(f"Airsel is serving at {address} (API reference: {address}/docs). Ctrl-C stops it.")
            if demo:
                _run_demo(supervisor, port)
        supervisor.watch()
        click.echo("Stopping.")


def _start_redis(supervisor: Supervisor, settings: Settings, lock: int) -> str:
    server = EmbeddedServer(settings)
    child = server.child(lock)
    supervisor.start(child)
    supervisor.watch(until=lambda: server.started(child))
    return server.url


def _run_demo(supervisor: Supervisor, port: int) -> None:
    job = _ask(port, "POST", "/v1/selections", load_examples()["press-brake"])
    if "id" not in job:
        click.echo(f"The example was not accepted. {job.get('detail', '')}", err=True)
        return
    path = f"/v1/selections/{job['id']}"

    def ended() -> bool:
        job.update(_ask(port, "GET", path))
        return job["status"] not in ("queued", "running", 503)

    if not supervisor.watch(until=ended):
        return
    if job["status"] != "done":
        click.echo(f"The example failed. {job.get('error') or job.get('detail')}", err=True)
        return
    click.echo(f"\nThe press-brake example, through the queue:\n{job['result']['summary']}\n")
    click.echo(f"Result: http://{_HOST}:{port}{path}\nSheet:  http://{_HOST}:{port}{path}/sheet.pdf")


def _ask(port: int, method: str, path: str, body: object = None) -> dict[str, Any]:
    """Return the API's JSON answer, or nothing if it gives none."""
    headers = {"Content-Type": "application/json"} | ({"Prefer": "wait=1"} if method == "GET" else {})
    try:
        with closing(HTTPConnection(_HOST, port, timeout=3)) as connection:
            connection.request(method, path, None if body is None else orjson.dumps(body), headers)
            return dict(orjson.loads(connection.getresponse().read()))
    except (OSError, HTTPException, orjson.JSONDecodeError):
        return {}
