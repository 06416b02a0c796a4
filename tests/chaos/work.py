"""The jobs of a run, and callers who send them as the API's manual says: with a key, again until the 202 comes."""

import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle

import requests

from airsel.workers.batches.exports import DOWNLOADS
from airsel.workers.store.endpoints import new_secret
from tests.selection.random_machines import random_machines
from tests.support.receiver import Receiver

_LARGE_BATCH = 210  # rows: enough for the queue of large batches
_SENDERS = 4
FREIGHT = {"description": "Freight", "unit_price": "450.50", "quantity": 3}
_FAULT = {"speed": "fast"}


@dataclass
class Order:
    """One selection, batch, revision or quote. `path` is its address once it has been accepted."""

    kind: str
    reference: str
    body: dict | list
    email: str | None
    rows: dict[int, dict] | None = None  # that a batch, a revision or a quote must come to have, by number
    route: str = "/v1/selections"
    revision: "Order | None" = None  # sent once this has ended
    path: str | None = None


def is_faulty(request):
    """Whether a batch's row was sent with a fault."""
    return _FAULT.items() <= request.items()


def with_revisions(orders):
    return [each for order in orders for each in (order, order.revision) if each]


def plan_rounds(jobs, count, rng):
    """Share the jobs out over rounds, each with one batch.

    Every third batch is revised. Every other batch, with its revision, and every fifth selection is mailed.
    Every other round also has a quote, which is edited, issued and mailed.
    """
    machines = list(random_machines(300, seed=rng.randrange(2**32)))
    rounds = [[] for _ in range(count)]
    for number in range(jobs):
        reference, address, orders = f"J{number:05}", f"job{number}@example.com", rounds[number % count]
        if not orders:
            rows = {
                row: rng.choice(machines) | {"reference": f"{reference}-{row}"} | (_FAULT if row % 7 == 0 else {})
                for row in range(1, 1 + (_LARGE_BATCH if number % 15 == 10 else rng.randint(4, 14)))
            }
            batch = Order("batch", reference, list(rows.values()), address if number % 2 else None, rows, "/v1/batches")
            batch.revision = _revision(batch, rng.sample(machines, 2)) if number % 3 == 1 else None
            orders.append(batch)
        elif len(orders) == 1 and number % count % 2:
            rows = dict(enumerate(rng.sample(machines, 6), 1))
            body = {"reference": reference, "lines": [{"request": rows[n]} for n in range(1, 6)]}
            # The first line is replaced, and one is added.
            orders.append(Order("quote", reference, body, address, rows | {1: rng.choice(machines)}, "/v1/quotes"))
        else:
            mailed = {"email": address} if len(orders) % 5 == 2 else {}
            body = rng.choice(machines) | {"reference": reference} | mailed
            orders.append(Order("selection", reference, body, mailed.get("email")))
    return rounds


def _revision(batch, machines):
    """Return the order that replaces a batch's first row, removes its second and adds one."""
    reference, last = f"{batch.reference}R", len(batch.rows) + 1
    new = {row: each | {"reference": f"{reference}-{row}"} for row, each in zip((1, last), machines, strict=True)}
    rows = {row: request for row, request in (batch.rows | new).items() if row != 2}
    edits = {"replace": {"1": new[1]}, "remove": [2], "add": [new[last]]}
    return Order("batch", reference, edits, batch.email and f"revised-{batch.email}", rows)


class Webhooks(Receiver):
    """The callers' receiver. It checks each post as it comes, since a signature is good for only five minutes."""

    def __init__(self, host="127.0.0.1"):
        super().__init__(host=host)
        self.secret = new_secret()
        self.events = defaultdict(list)  # by the address of the job: the id and the event of each post

    def keep(self, posted):
        event = posted.event(self.secret)  # a wrong signature raises, so the post is neither kept nor answered
        self.events[event["data"]["path"]].append((posted.headers["webhook-id"], event))
        super().keep(posted)


class Callers:
    """Sends orders from several threads, and asks for each batch's files and revision once it has ended."""

    def __init__(self, *services, batches):
        self._services, self._over = cycle(services), threading.Event()  # in turn, as by a load balancer
        self._senders, self._followers = ThreadPoolExecutor(_SENDERS), ThreadPoolExecutor(2 * batches)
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
                if follow := {"batch": self._follow, "quote": self._negotiate}.get(order.kind):
                    self._followed.append(self._followers.submit(follow, order))
                return
            self.repeats.append(order.reference)
            self._over.wait(0.2)

    def _follow(self, order):
        wanted = list(DOWNLOADS)
        while wanted and not self._over.wait(0.25):
            if (answer := self._ask("GET", order.path, {"Prefer": "wait=2"})) and answer.json()["finished_at"]:
                wanted = [name for name in wanted if not self._ask("GET", f"{order.path}/{name}", {"Prefer": "wait=0"})]
        if order.revision:
            order.revision.route = f"{order.path}/revisions"
            self._post(order.revision)

    def _negotiate(self, order):
        """Edit a quote while it is still being sized, then issue and mail it."""
        steps = [
            ("PATCH", "lines/1", {"request": order.rows[1]}),
            ("POST", "lines", {"request": order.rows[6]}),
            ("POST", "lines", FREIGHT),
            ("POST", "offers", None),
            ("POST", "offers/1/email", {"email": order.email}),
        ]
        for step, (method, path, body) in enumerate(steps):
            key = {"Idempotency-Key": f"{order.reference}-{step}"}
            while not self._ask(method, f"{order.path}/{path}", key, json=body) and not self._over.wait(0.2):
                self.repeats.append(order.reference)

    def _ask(self, method, path, headers, **options):
        """Return a good answer, or None when the service is away or not done yet. Any other answer is a breach."""
        with suppress(requests.RequestException), next(self._services).twin() as client:
            answer = client.request(method, path, headers=headers, timeout=10, **options)
            if answer.status_code == 503 or (answer.status_code == 409 and "Retry-After" in answer.headers):
                return None
            assert answer.status_code in (200, 201, 202), (
                f"{method} {path} got {answer.status_code}: {answer.text[:200]}"
            )
            return answer
        return None
