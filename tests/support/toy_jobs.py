"""A kind of job that does as its payload says, and the `airsel` command with that kind added.

The payload is "echo TEXT", "sleep SECONDS", "crash", "raise TEXT", "fail TEXT" or "retry TIMES".
"sign FOLDER" gives the worker's AIRSEL_MACHINE, and first waits while any FOLDER has a file of that name.
"""

import os
import signal
import time
from pathlib import Path

from airsel.services.cli import main
from airsel.workers.store.jobs import KINDS, QUEUES, JobFailed, JobOutcome, Kind, NewJob, RetryLater

TOY_KINDS = {f"toy-{queue}": Kind(queue, "tests.support.toy_jobs") for queue in QUEUES}


def toy(order, queue="batch", **options):
    return NewJob(f"toy-{queue}", order.encode(), **options)


def run(job, store):
    action, _, argument = store.payload(job).decode().partition(" ")
    if action == "sleep":
        time.sleep(float(argument))
    if action == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if action == "raise":
        raise ValueError(argument)
    if action == "fail":
        raise JobFailed(argument)
    if action == "retry" and job.retries < int(argument):
        raise RetryLater("Not yet.", delay_s=0.3)
    if action == "sign":
        folder, argument = argument, os.environ["AIRSEL_MACHINE"]
        store.write(job, "taken by", argument.encode())
        while folder and Path(folder, argument).exists():
            time.sleep(0.05)
    return JobOutcome(outputs={"text": argument.encode()})


def on_failure(job, store):
    return JobOutcome(follow_ups=[toy("echo after the failure")])


if __name__ == "__main__":
    KINDS.update(TOY_KINDS)
    main()
