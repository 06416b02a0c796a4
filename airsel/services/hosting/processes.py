"""Child processes: started together, restarted when they die, and never left behind."""

import errno
import logging
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.context import ForkProcess
from types import TracebackType
from typing import Any, Self

from celery.platforms import set_pdeathsig

from airsel.settings import PassingFault, Settings, SettingsError

_POLL_S = 0.05
_STEADY_AFTER_S = 10  # a child that lived this long is not failing in a loop
_MAX_PAUSE_S = 5
_BAD_SETUP = 2  # the exit code of `airsel` for a fault that a restart will not mend

log = logging.getLogger(__name__)


def die_with_parent() -> None:
    """On Linux, have this process killed when its parent dies, even by SIGKILL."""
    set_pdeathsig("SIGKILL")


def listen(host: str, port: int) -> socket.socket:
    """Open a listening socket. Raises PassingFault if the port is busy, and SettingsError for any other failure."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "Unknown host"
        kind = PassingFault if error.errno == errno.EADDRINUSE else SettingsError
        raise kind(f"Cannot listen on {host}, port {port}: {reason}. Try another --port.") from error
    # Without this, a body sent after its headers waits 40 ms for a kept-alive client's delayed acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Without this, the kernel buffers megabytes of a response, and a slow caller seems stalled while it reads them.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, 2**16)
    return listener


@dataclass
class Child:
    """A command that runs in a process group of its own, so that its descendants can be ended with it."""

    name: str
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    inherited_files: Sequence[int] = ()
    grace_s: float = 4  # between SIGTERM and SIGKILL

    def start(self) -> None:
        """Start or restart the process."""
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            self.command,
            env={**os.environ, **self.environment},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,  # children log to standard error; only Celery's noise comes here
            pass_fds=self.inherited_files,
            process_group=0,
            preexec_fn=die_with_parent,
        )

    def kill(self) -> None:
        """Kill every process that is left in the child's process group."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


class _ForkedProcess(ForkProcess):
    """A forked process with the `poll` and `wait` methods of `subprocess.Popen`."""

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self, timeout: float | None = None) -> None:
        self.join(timeout)


class Fork(Child):
    """A child that runs a function in a copy of this process, and so is ready at once."""

    def __init__(self, name: str, function: Callable[[], None]) -> None:
        super().__init__(name, ())
        self._function = function

    def start(self) -> None:
        """Start or restart the process."""
        self.started = time.monotonic()
        process: Any = _ForkedProcess(target=self._run)
        process.start()
        self.process = process

    def kill(self) -> None:
        """Kill the process alone: it shares the parent's process group, and has no descendants."""
        self.process.kill()
        self.process.wait()

    def _run(self) -> None:
        die_with_parent()
        self._function()


def stop(children: Sequence[Child]) -> None:
    """Send all the children SIGTERM at once, and kill any that is still running after its `grace_s`."""
    asked = time.monotonic()
    for child in children:
        child.process.terminate()
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(max(asked + child.grace_s - time.monotonic(), 0))
        child.kill()


def airsel_child(name: str, *arguments: str, environment: Mapping[str, str]) -> Child:
    """Return a child, not yet started, that runs one of Airsel's own commands."""
    # -P: a file in the working folder must not stand in for a module.
    return Child(name, [sys.executable, "-P", "-m", "airsel", *arguments], environment)


def worker_children(settings: Settings, environment: Mapping[str, str]) -> list[Child]:
    """Return the workers for all queues, not yet started. Singles, batches and mail have separate pools.

    So no pool waits for another's work.
    """
    lanes = {"singles": settings.concurrency, "exports,batch": settings.concurrency, "mail": 2}
    return [
        airsel_child(f"worker {queues}", "worker", "--queues", queues, "--concurrency", str(n), environment=environment)
        for queues, n in lanes.items()
    ]


class Supervisor:
    """Keeps children running until SIGINT, SIGTERM or SIGHUP. Leaving the `with` block stops them, last stage first."""

    def __init__(self) -> None:
        self.stopping = False
        self.chores: list[Callable[[], None]] = []  # called on every poll of `watch`
        self._stages: list[list[Child]] = []
        self._pauses: dict[str, float] = {}  # by name, the last delay before restarting each child that has died
        self._restarts: dict[str, float] = {}  # when each dead child is due to start

    def __enter__(self) -> Self:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # respect nohup
                signal.signal(number, lambda *_: setattr(self, "stopping", True))
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        for stage in reversed(self._stages):
            stop([child for child in stage if child.name not in self._restarts])

    def start(self, *children: Child) -> None:
        """Start some children as one stage. The children of a stage are stopped together."""
        self._stages.append([])
        for child in children:
            child.start()
            self._stages[-1].append(child)

    def watch(self, until: Callable[[], bool] = lambda: False) -> bool:
        """Restart children that die. Return True once `until` holds, or False once told to stop."""
        while not self.stopping:
            for stage in self._stages:
                for child in stage:
                    self._tend(child)
            for chore in self.chores:
                chore()
            if until():
                return True
            time.sleep(_POLL_S)
        return False

    def _tend(self, child: Child) -> None:
        now = time.monotonic()
        if child.name in self._restarts:
            if now >= self._restarts[child.name]:
                child.start()
                del self._restarts[child.name]
        elif (code := child.process.poll()) is not None:
            child.kill()
            if code == _BAD_SETUP and child.name not in self._pauses:
                raise SettingsError(f"The {child.name} process could not start; its message is above.")
            looping = code >= 0 and now - child.started < _STEADY_AFTER_S
            pause = min(2 * self._pauses.get(child.name, 0) + 0.25, _MAX_PAUSE_S) if looping else 0
            self._pauses[child.name], self._restarts[child.name] = pause, now + pause
            log.warning("A child died; restarting it", extra={"data": {"child": child.name, "exit_code": code}})
