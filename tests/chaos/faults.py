"""SIGKILLs, each aimed at a process of the run's own `airsel up` at a moment when it has work in hand."""

import time
from contextlib import suppress
from typing import NamedTuple

import psutil
from redis import RedisError

from airsel.workers.store.job_store import connect
from airsel.workers.store.jobs import QUEUES, WEBHOOKS

_LANES = ("singles", "exports,batch", "mail")
_PATIENCE_S = 20


class Target(NamedTuple):
    name: str
    command: str | None  # text in the command line of a child of the supervisor; None for the whole service
    queues: tuple[str, ...]  # where a job must be running; none for the API, which must have a POST in hand
    forked: bool = False  # whether the victim is one of that child's own children


TARGETS = (
    *(Target(f"pool child ({lane})", f"--queues {lane}", tuple(lane.split(",")), forked=True) for lane in _LANES),
    *(Target(f"worker ({lane})", f"--queues {lane}", tuple(lane.split(","))) for lane in _LANES),
    Target("API child", "airsel serve", (), forked=True),
    Target("API", "airsel serve", ()),
    Target("Redis", "valkey", tuple(QUEUES)),
    Target("all at once", None, tuple(QUEUES)),
)


class Kill(NamedTuple):
    target: Target
    time: float
    in_flight: bool


def soon(condition, seconds=_PATIENCE_S, pause_s=0.05):
    """Return the first true value of `condition()`, or None when the time is up. Processes may come and go."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(RedisError, psutil.Error):
            if value := condition():
                return value
        time.sleep(pause_s)
    return None


def unfinished(redis, *others):
    """Return the number of jobs that wait for a worker, with those in any other sorted sets."""
    transaction = redis.pipeline()
    for key in [*(f"airsel:waiting:{queue}" for queue in (*QUEUES, WEBHOOKS)), *others]:
        transaction.zcard(key)
    return sum(transaction.execute())


def is_idle(redis):
    """Whether no job waits, runs or is due for a retry."""
    return not unfinished(redis, "airsel:due")


class Saboteur:
    """Looks into Redis only to time its kills, and changes nothing there."""

    def __init__(self, service, smtp, webhooks, callers, lease_s, rng):
        self._up, self._smtp, self._callers, self._lease_s, self._rng = service.process, smtp, callers, lease_s, rng
        self._webhooks = webhooks
        self._redis = connect(service.redis_url, 5)
        self.kills = []

    def strike(self, target, orders):
        """Have some orders sent, and kill the target while it works."""
        # Other processes may still be down, but a backlog must not grow into the time that recovery is allowed.
        soon(lambda: self._callers.unsent + unfinished(self._redis) <= len(orders))
        victims = soon(lambda: self._victims(target))
        since, mails, posts = time.time(), len(self._smtp.received), len(self._webhooks.posts)
        # The worst moment for mail and webhooks: the server has the message, and the worker has not been told.
        hold = target.queues == ("mail",)
        if hold:
            self._smtp.answering.clear()
            self._webhooks.answering.clear()
        self._callers.send(orders)
        soon(lambda: self._callers.unsent < len(orders), pause_s=0.002)
        if hold:
            soon(lambda: len(self._smtp.received) > mails and len(self._webhooks.posts) > posts, pause_s=0.002)
        in_flight = soon(lambda: self._busy(target, since), pause_s=0.002)
        with suppress(psutil.NoSuchProcess):
            if victims:
                self._kill(target, victims)
                self.kills.append(Kill(target, time.time(), bool(in_flight)))
        self._smtp.answering.set()
        self._webhooks.answering.set()

    def _victims(self, target):
        if target.command is None:
            return self._up.descendants()
        if not (process := self._up.child(target.command)):
            return []
        # A worker or an API that has not forked yet is still starting.
        forks = [fork for fork in process.children() if fork.status() != psutil.STATUS_ZOMBIE]
        return forks if target.forked else [process] if forks or target.name == "Redis" else []

    def _busy(self, target, since):
        if not target.queues:
            return self._callers.posting
        # A lease taken or renewed since then is not one that an earlier victim left behind.
        for job_id in self._redis.zrangebyscore("airsel:due", (since + self._lease_s) * 1e6, "+inf"):
            status, queue = self._redis.hmget(b"airsel:job:" + job_id, "status", "queue")
            if status == b"running" and queue.decode() in target.queues:
                return True
        return False

    def _kill(self, target, victims):
        if target.command is None:
            self._up.kill()
            self._up.start()
            return
        victim = self._rng.choice([each for each in victims if each.status() == psutil.STATUS_RUNNING] or victims)
        victim.kill()
