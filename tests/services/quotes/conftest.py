"""The real app on a real Redis, with the job runner in a thread, so that a test can change the catalog under both."""

import os
import threading
from contextlib import closing, contextmanager

import pytest

from airsel.services.app import create_app
from airsel.workers.runner import run_next
from airsel.workers.store.jobs import QUEUES
from airsel.workers.store.keyring import KeyRing
from tests.quotes.site import write_site
from tests.support.service import variables
from tests.support.smtp import SmtpServer


class Person:
    """Calls the API with a key, and waits for the workers."""

    def __init__(self, client, key):
        self.client, self.key = client, key

    def call(self, method, path, body=None, status=None, **headers):
        headers = {"Authorization": f"Bearer {self.key}", "Prefer": "wait=20"} | {
            name.replace("_", "-"): value for name, value in headers.items()
        }
        response = self.client.open(path, method=method, json=body, headers=headers)
        assert response.status_code == status if status else response.status_code < 300, response.text
        return response

    def get(self, path, **options):
        response = self.call("GET", path, **options)
        return response.json if response.is_json else response.data

    def post(self, path, body=None, **options):
        return self.call("POST", path, body, **options).json

    def patch(self, path, body, **options):
        return self.call("PATCH", path, body, **options).json

    def quote(self, *lines, **fields):
        """Start a quote, and return its address."""
        return self.call("POST", "/v1/quotes", {"lines": lines, **fields}, status=201).headers["Location"]

    def history(self, path):
        return [(each["person"], each["text"]) for each in self.get(path)["history"]]


class Office:
    """A team of three, and a rival team."""

    def __init__(self, server, folder, monkeypatch):
        self._server, self._folder, self._monkeypatch = server, folder, monkeypatch
        self._turn, self._over = threading.Lock(), threading.Event()
        keys = KeyRing(server.store().redis)
        self._keys = {
            "ann": keys.add("north", "Ann Lee", "sales", "ann@example.com")[1],
            "bo": keys.add("north", "Bo Chen", "sales", "bo@example.com")[1],
            "eva": keys.add("north", "Eva Novak", "engineer")[1],
            "rival": keys.add("south", "Sam Reed", "engineer")[1],
        }
        self.restart()
        self._worker = threading.Thread(target=self._work)
        self._worker.start()

    def restart(self, **settings):
        """Go on with other settings, as after a restart of the API and the workers."""
        usual = {"site_name": "Example Drives", "site_address": r"12 Mill Road\nLeeds", "site_terms": "Net 30 days."}
        with self._turn:
            self.store = self._server.store(data_dir=self._folder, **usual | settings)
            self.client = create_app(self.store.settings).test_client()
            for name, key in self._keys.items():
                setattr(self, name, Person(self.client, key))

    def use_catalog(self, name, **files):
        folder = write_site(self._folder / name, **({"prices": files.pop("prices")} if "prices" in files else {}))
        for file, text in files.items():
            (folder / f"{file}.csv").write_text(text)
        self._monkeypatch.setenv("AIRSEL_CATALOG_DIR", str(folder))

    @contextmanager
    def no_workers(self):
        with self._turn:
            yield

    def close(self):
        self._over.set()
        self._worker.join()

    def _work(self):
        while not self._over.wait(0.005):
            with self._turn:
                for queue in QUEUES:
                    if self.store.redis.zcard(f"airsel:waiting:{queue}"):
                        run_next(self.store, queue)


@pytest.fixture
def office(redis_stack, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AIRSEL_")]:
        monkeypatch.delenv(name)
    redis_stack.store().redis.flushall()
    with closing(Office(redis_stack, tmp_path, monkeypatch)) as opened:
        opened.use_catalog("first")
        yield opened


@pytest.fixture
def smtp(office, monkeypatch):
    with SmtpServer() as server:
        for name, value in variables(server.settings).items():
            monkeypatch.setenv(name, value)
        yield server
