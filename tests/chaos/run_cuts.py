"""One run on several machines: cut each off and back in turn while work is sent, wait for quiet, and audit."""

import random
import time
from contextlib import ExitStack
from functools import partial
from itertools import cycle

from airsel.workers.store import monitor
from airsel.workers.store.endpoints import Endpoint, Endpoints
from tests.chaos import audit
from tests.chaos.faults import is_idle, soon
from tests.chaos.machines import CALLER, MACHINES, PROBE, Site
from tests.chaos.network import HUB, Network
from tests.chaos.run import LIMITS, RECOVERY_S, Report, facts_of_work
from tests.chaos.work import Callers, Webhooks, plan_rounds, with_revisions
from tests.support.smtp import SmtpServer


def run_cuts(stack, *, jobs, cuts, cut_s, seed, lease_s):
    """Ends the stack's processes before it returns. Raises NoNamespaces."""
    rounds = plan_rounds(jobs, cuts, random.Random(seed))
    orders = with_revisions(order for each in rounds for order in each)
    with ExitStack() as parts:
        network = parts.enter_context(Network(MACHINES))
        smtp = parts.enter_context(SmtpServer(host=network.address(HUB, "front")))
        webhooks = parts.enter_context(Webhooks(network.address(HUB, "front")))
        parts.callback(stack.kill)
        site = Site(stack, network, lease_seconds=lease_s, **LIMITS, **smtp.settings)
        redis, service = site.store.redis, site.apis["api1"]
        Endpoints(redis).set(CALLER, Endpoint(webhooks.url, webhooks.secret))
        callers, back_s = Callers(*site.apis.values(), batches=cuts), {}
        try:
            for machine, some in zip(cycle(MACHINES), rounds):
                back_s.setdefault(machine, []).append(site.cut_off(machine, cut_s, partial(_send, callers, some)))
            last_back = time.time()
            soon(lambda: callers.finished and is_idle(redis), RECOVERY_S)
        finally:
            breaches = callers.close() + site.breaches
        everything = audit.records(redis)
        records = [each for each in everything if each[0] != PROBE]
        if monitor.counters(redis)["ended", "done", PROBE] != len(everything) - len(records):
            breaches.append("a job that shows which worker is at work did not end exactly once")
        lapsed = audit.interrupted(service)
        breaches += audit.completions(service, orders, records)
        breaches += audit.contents(service, smtp, webhooks.events, orders)
    recovery_s = max(last_back, *(finished for _, _, finished in records)) - last_back
    facts = {
        "Cuts": f"{cuts} of {cut_s:g} s or more",
        "Back at work": ", ".join(f"{machine} within {max(each):.1f} s" for machine, each in back_s.items()),
        **facts_of_work(orders, callers, lapsed, records, smtp, webhooks),
        "Last job ended": f"{recovery_s:.1f} s after the last machine was back; the limit is {RECOVERY_S} s",
    }
    return Report(facts, breaches)


def _send(callers, orders):
    """Return once some of the orders are at work, and the rest are on their way."""
    callers.send(orders)
    soon(lambda: callers.unsent <= len(orders) / 2, pause_s=0.002)
