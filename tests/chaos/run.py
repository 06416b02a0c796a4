"""One run: start the service, send the work through the faults, wait for quiet, and audit."""

import random
import time
from collections import Counter
from typing import NamedTuple

from airsel.workers.store.endpoints import Endpoint, Endpoints
from airsel.workers.store.job_store import connect
from airsel.workers.store.keyring import OPEN_CALLER
from tests.chaos import audit
from tests.chaos.faults import TARGETS, Saboteur, is_idle, soon
from tests.chaos.work import Callers, Webhooks, plan_rounds, with_revisions
from tests.support.smtp import SmtpServer

RECOVERY_S = 30
LIMITS = {"mail_per_hour": 1_000_000, "mail_max_copies": 10, "rate_limit": 0}
_SECONDS_PER_KILL = 10  # on average; a run that is slower is cut short, and fails
_IN_FLIGHT = 5 / 6  # the share of kills that must meet work in flight: 50 of 60


class Report(NamedTuple):
    facts: dict[str, str]
    breaches: list[str]


def run(stack, *, jobs, kills, seed, lease_s):
    """The seed fixes the work and the order of the kills. Their exact moments depend on the machine."""
    rng = random.Random(seed)
    rounds = plan_rounds(jobs, kills, rng)
    targets = [TARGETS[number % len(TARGETS)] for number in range(kills)]
    rng.shuffle(targets)
    orders = with_revisions(order for each in rounds for order in each)
    with SmtpServer() as smtp, Webhooks() as webhooks:
        service = stack.up(lease_seconds=lease_s, **LIMITS, **smtp.settings)
        redis = stack.store().redis
        Endpoints(redis).set(OPEN_CALLER, Endpoint(webhooks.url, webhooks.secret))
        callers = Callers(service, batches=kills)
        saboteur = Saboteur(service, smtp, webhooks, callers, lease_s, rng)
        started = time.time()
        try:
            for target, some in zip(targets, rounds, strict=True):
                if time.time() < started + kills * _SECONDS_PER_KILL:
                    saboteur.strike(target, some)
            soon(lambda: callers.finished and is_idle(redis), RECOVERY_S + 1)
        finally:
            breaches = callers.close()
        service.wait_until_up()
        records = audit.records(connect(service.redis_url, 10))
        last_kill = max((kill.time for kill in saboteur.kills), default=started)
        recovery_s = max((finished for _, _, finished in records), default=last_kill) - last_kill
        lapsed = audit.interrupted(service)
        hits = Counter(kill.target.name for kill in saboteur.kills if kill.in_flight)
        if hits.total() < int(kills * _IN_FLIGHT) or not lapsed:
            breaches.append("too few kills met work in flight, or no interrupted job was run again")
        if recovery_s > RECOVERY_S:
            breaches.append(f"a job ended more than {RECOVERY_S} s after the last kill")
        breaches += audit.completions(service, orders, records)
        breaches += audit.contents(service, smtp, webhooks.events, orders)
    facts = {
        "SIGKILLs": f"{len(saboteur.kills)} in {last_kill - started:.0f} s, {hits.total()} with work in flight",
        "  in flight": _listed(hits),
        **facts_of_work(orders, callers, lapsed, records, smtp, webhooks),
        "Last job ended": f"{recovery_s:.1f} s after the last kill; the limit is {RECOVERY_S} s",
    }
    return Report(facts, breaches)


def facts_of_work(orders, callers, lapsed, records, smtp, webhooks):
    """Return what a run of either form reports of its jobs."""
    mailed = len({address for each in smtp.received for address in each.recipients})
    return {
        "Accepted": _listed(Counter(order.kind for order in orders if order.path)),
        "Batch rows": str(sum(len(order.rows) for order in orders if order.rows)),
        "Revisions": f"{sum(bool(order.revision) for order in orders)} of those batches",
        "POSTs repeated": str(len(callers.repeats)),
        "Jobs interrupted": _listed(lapsed),
        "Jobs done": _listed(Counter(kind for kind, status, _ in records if status == "done")),
        "Mail": f"{mailed} messages, and {len(smtp.received) - mailed} copies",
        "Webhooks": f"{len(webhooks.events)} events, and {len(webhooks.posts) - len(webhooks.events)} copies",
    }


def _listed(counts):
    return ", ".join(f"{count} {name}" for name, count in sorted(counts.items())) or "none"
