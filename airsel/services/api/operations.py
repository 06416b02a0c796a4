"""/healthz, /readyz and /metrics. Every figure comes from Redis, so any API process gives the same answer."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate
from typing import Any

from flask import Response
from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from redis import RedisError

from airsel.services import access
from airsel.services.api.messages import json_response
from airsel.services.api.openapi import KEY_NEEDED, Blueprint, content, problems
from airsel.services.api.problems import unavailable
from airsel.services.context import current_store
from airsel.workers.store import monitor
from airsel.workers.store.health import Durability, durability, try_a_write
from airsel.workers.store.jobs import KINDS, QUEUES, WEBHOOKS

blueprint = Blueprint("operations", __name__, description="For load balancers and monitoring.")

_OK = {"type": "object", "required": ["status"], "properties": {"status": {"const": "ok"}}}


@blueprint.operation("GET", "/healthz", responses={200: content("The API process is alive.", _OK)})
@access.public
def health() -> Response:
    """Check that the API is alive, whatever the state of Redis and the workers."""
    return json_response({"status": "ok"})


@blueprint.operation(
    "GET", "/readyz", responses={200: content("The service is ready for selections.", _OK), **problems(403, 503)}
)
@access.public
def readiness() -> Response:
    """Check that a new selection would be accepted, and that the queue is moving."""
    store = current_store()
    if refusal := monitor.intake_refusal(store.redis, store.settings, "singles"):
        return unavailable(refusal)
    try_a_write(store.redis)
    stalled_s = monitor.queue_state(store.redis, "singles").stalled_s
    if stalled_s > store.settings.stall_seconds:
        return unavailable(f"Selections are waiting, and no worker has taken one for {stalled_s:.0f} s.")
    return json_response({"status": "ok"})


@blueprint.operation(
    "GET",
    "/metrics",
    security=KEY_NEEDED,
    responses={
        200: content("The metrics, in Prometheus text format.", {"type": "string"}, "text/plain"),
        **problems(401, 403, 429),
    },
)
@access.public  # it admits the caller itself, so that it can still report that Redis is down
def metrics() -> Response:
    """Read queue depths, waiting times, latencies and failures."""
    return Response(generate_latest(_Collector()), content_type="text/plain; version=0.0.4; charset=utf-8")


class _Collector:
    def collect(self) -> Iterator[Metric]:
        redis = current_store().redis
        families, up = [], False
        with suppress(RedisError):
            access.admit()
            families = [*_memory(redis), *_risks(durability(redis)), *_queues(redis), *_jobs(monitor.counters(redis))]
            try_a_write(redis)
            up = True
        yield GaugeMetricFamily("airsel_redis_up", "Whether the job store answers and takes a write.", value=up)
        yield from families


def _memory(redis: Any) -> Iterator[Metric]:
    memory = redis.info("memory")
    yield GaugeMetricFamily("airsel_redis_used_bytes", "Memory in use.", value=memory["used_memory"])
    yield GaugeMetricFamily(
        "airsel_redis_max_bytes", "Memory allowed; 0 if unlimited.", value=memory.get("maxmemory", 0)
    )


def _risks(kept: Durability) -> Iterator[Metric]:
    yield GaugeMetricFamily("airsel_redis_evicting", "Whether Redis drops keys when it is full.", value=kept.evicting)
    yield GaugeMetricFamily(
        "airsel_redis_append_only", "Whether Redis logs writes to an append-only file.", value=kept.append_only
    )


def _queues(redis: Any) -> Iterator[Metric]:
    depth = GaugeMetricFamily("airsel_queue_depth", "Jobs ready to run.", labels=["queue"])
    oldest = GaugeMetricFamily("airsel_queue_oldest_seconds", "How long the oldest job has waited.", labels=["queue"])
    for queue in (*QUEUES, WEBHOOKS):
        state = monitor.queue_state(redis, queue)
        depth.add_metric([queue], state.depth)
        oldest.add_metric([queue], state.oldest_s)
    yield from (depth, oldest)


def _jobs(counters: dict[tuple[str, ...], float]) -> Iterator[Metric]:
    ended = CounterMetricFamily("airsel_jobs_ended", "Jobs that have ended.", labels=["kind", "status"])
    retried = CounterMetricFamily("airsel_jobs_retried", "Jobs that were queued again.", labels=["kind", "cause"])
    latency = HistogramMetricFamily("airsel_job_seconds", "Time from a job's acceptance to its end.", labels=["kind"])
    bounds = (*monitor.LATENCY_BUCKETS, "+Inf")
    for kind in KINDS:
        for status in ("done", "failed", "cancelled"):
            ended.add_metric([kind, status], counters.get(("ended", status, kind), 0))
        for cause in ("lost", "asked"):
            retried.add_metric([kind, cause], counters.get(("retried", cause, kind), 0))
        totals = accumulate(counters.get(("latency", bound, kind), 0) for bound in bounds)
        latency.add_metric([kind], list(zip(bounds, totals, strict=True)), counters.get(("latency", "sum", kind), 0))
    yield from (ended, retried, latency)
