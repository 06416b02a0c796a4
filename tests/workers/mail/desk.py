"""The real app and job runner in the test's own process, so that each test can have its own settings at once."""

from io import BytesIO

from pypdf import PdfReader

from airsel.selection.inputs.examples import load_examples
from airsel.services.app import create_app
from airsel.workers.logs import JsonFormatter
from airsel.workers.runner import run_next
from tests.support.service import variables, wait_for

BUYER, ENGINEER, STORES = "buyer@example.com", "engineer@example.com", "stores@example.org"
PRESS_BRAKE = load_examples()["press-brake"]
UNPOWERED = {"duty": "start", "inertia": "50 kg m2", "speed": "900 rpm", "time": "4 s"}  # raises one question


def pdf_text(data):
    return "\n".join(page.extract_text() for page in PdfReader(BytesIO(data)).pages)


def statuses(delivery):
    return {each["address"]: each["status"] for each in delivery["recipients"]}


def detail(delivery):
    return delivery["recipients"][0]["detail"]


def logged(caplog):
    return "\n".join(JsonFormatter().format(record) for record in caplog.records if record.name.startswith("airsel"))


class Desk:
    def __init__(self, store, monkeypatch):
        self.store, self._monkeypatch = store, monkeypatch
        self.api = create_app(store.settings).test_client()

    def configure(self, **settings):
        for name, value in variables(settings).items():
            self._monkeypatch.setenv(name, value)

    def post(self, email, key=None, request=PRESS_BRAKE, **fields):
        headers = {"Idempotency-Key": key} if key else {}
        return self.api.post("/v1/selections", json=request | fields | {"email": email}, headers=headers)

    def work(self, *queues):
        for queue in queues:
            run_next(self.store, queue)

    def select(self, email=BUYER, **fields):
        """Put a selection through, leave its mail queued, and return its address."""
        response = self.post(email, **fields)
        assert response.status_code == 202, response.text
        self.work("singles")
        return response.headers["Location"]

    def mail(self, email=BUYER, **fields):
        """Put a selection through, make one attempt at its mail, and return its address."""
        path = self.select(email, **fields)
        self.work("mail")
        return path

    def delivery(self, path):
        return self.api.get(path).json["email"]

    def settled(self, path, *queues):
        """Work on the queues until the job's mail has ended, and return its state."""

        def ended():
            self.store.sweep()
            self.work(*queues)
            delivery = self.delivery(path)
            return delivery and delivery["finished_at"] and delivery

        return wait_for(ended)
