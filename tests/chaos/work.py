"""The jobs of a run, and callers who send them as the API's manual says: with a key, again until the 202 comes."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

import requests

from airsel.workers.batches.exports import EXPORTS
from tests.selection.random_machines import random_machines
from tests.support.service import Client

_LARGE_BATCH = 210  # rows: enough for the queue of large batches
_SENDERS = 4
_FAULT = {"speed": "fast"}


@dataclass
class Order:
    """One selection or batch. `path` is its address once it has had a 202."""

    kind: str
    reference: str
    body: dict | list
    email: str | None
    path: str | None = None

    @property
    def route(self):
        return "/v1/batches" if self.kind == "batch" else "/v1/selections"


def is_faulty(row):
    """Whether the batch row of this number is sent with a fault."""
    return row % 7 == 0


def plan_rounds(jobs, count, rng):
    """Share the jobs out over rounds. Each has one batch; every other batch and every fifth selection is mailed."""
    machines = list(random_machines(300, seed=rng.randrange(2**32)))
    rounds = [[] for _ in range(count)]
    for number in range(jobs):
        reference, address, orders = f"J{number:05}", f"job{number}@example.com", rounds[number % count]
        if not orders:
            rows = [
                rng.choice(machines) | {"reference": f"{reference}-{row}"} | (_FAULT if is_faulty(row) else {})
                for row in range(1, 1 + (_LARGE_BATCH if number % 15 == 10 else rng.randint(4, 14)))
            ]
            orders.append(Order("batch", reference, rows, address if number % 2 else None))
        else:
            mailed = {"email": address} if len(orders) % 5 == 2 else {}
            body = rng.choice(machines) | {"reference": reference} | mailed
            orders.append(Order("selection", reference, body, mailed.get("email")))
    return rounds


class Callers:
    """Sends orders from several threads, and asks for each batch's files once it has ended."""

    def __init__(self, service, batches):
        self._service, self._over = service, threading.Event()
        self._senders, self._followers = ThreadPoolExecutor(_SENDERS), ThreadPoolExecutor(batches)
        self._sent, self._followed = [], []
        self.posting = set()  # the references whose POST is on its way
        self.repeats = []  # the reference of each POST that had to be sent again

    def send(self, orders):
        self._sent += [self._senders.submit(self._post, order) for order in orders]

    @property
    def unsent(self):
        return sum(not each.done() for each in self._sent)

    @property
    def finished(self):
        return not self.unsent and all(each.done() for each in self._followed)

    def close(self):
        """Stop, and return what went wrong for any caller."""
        self._over.set()
        self._senders.shutdown()
        self._followers.shutdown()
        return [str(error) for each in self._sent + self._followed if (error := each.exception())]

    def _post(self, order):
        query = {"reference": order.reference, "email": order.email} if order.kind == "batch" else {}
        while not self._over.is_set():
            self.posting.add(order.reference)
            answer = self._ask("POST", order.route, {"Idempotency-Key": order.reference}, json=order.body, params=query)
            self.posting.remove(order.reference)
            if answer:
                order.path = answer.headers["Location"]
                if order.kind == "batch":
                    self._followed.append(self._followers.submit(self._order_files, order))
                return
            self.repeats.append(order.reference)
            self._over.wait(0.2)

    def _order_files(self, order):
        wanted = list(EXPORTS)
        while wanted and not self._over.wait(0.25):
            if (answer := self._ask("GET", order.path, {"Prefer": "wait=2"})) and answer.json()["finished_at"]:
                wanted = [name for name in wanted if not self._ask("GET", f"{order.path}/{name}", {"Prefer": "wait=0"})]

    def _ask(self, method, path, headers, **options):
        """Return a good answer, or None when the service is away. Any other answer is a breach."""
        with suppress(requests.RequestException), Client(self._service.port, None, None) as client:
            answer = client.request(method, path, headers=headers, timeout=10, **options)
            if answer.status_code == 503:
                return None
            assert answer.status_code in (200, 202), f"{method} {path} got {answer.status_code}: {answer.text[:200]}"
            return answer
        return None
