"""The `airsel` command with faults put in.

A row's reference can be "crash", "raise", "wait" (until a file named `go` is in the working folder), "misprint" or
"crash in print". The first export dies after storing some of its pieces, which are small.
With FAULT=late the second child process starts late; with FAULT=cut a child dies halfway through sending its answer.
"""

import os
import signal
import time
from itertools import count
from multiprocessing import parent_process, set_start_method
from multiprocessing.connection import Connection
from pathlib import Path

from airsel.services.cli import main
from airsel.workers.batches import building, export_job, sheets_zip, sizing

real_select, real_render, real_require_room = sizing.select, sheets_zip.render_sheet, export_job.require_room
real_send = Connection._send
pieces = count(1)


def select(request, catalog, asked):
    if request.reference == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if request.reference == "raise":
        raise ZeroDivisionError
    while request.reference == "wait" and not Path("go").exists():
        Path("waiting").touch()
        time.sleep(0.02)
    return real_select(request, catalog, asked)


def render_sheet(result, **options):
    if result["reference"] == "misprint":
        raise ZeroDivisionError
    if result["reference"] == "crash in print":
        os.kill(os.getpid(), signal.SIGKILL)
    return real_render(result, **options)


def require_room(store, data):
    if len(data) == 1000 and next(pieces) % 3 == 0 and not Path("export-died").exists():
        Path("export-died").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    real_require_room(store, data)


def send(connection, data):
    if parent_process() and len(data) > 10_000 and not Path("cut").exists():
        Path("cut").touch()
        real_send(connection, data[:1000])
        os.kill(os.getpid(), signal.SIGKILL)
    real_send(connection, data)


def delay_second_child():
    forks = []
    os.register_at_fork(before=lambda: forks.append(1), after_in_child=lambda: len(forks) == 2 and time.sleep(1))


# Not on import: pytest imports every module to look for doctests, and would be killed too.
if __name__ == "__main__":
    set_start_method("fork")  # the default before Python 3.14; no other hands the faults to the children
    sizing.select, sheets_zip.render_sheet = select, render_sheet
    export_job.require_room, building._PIECE_BYTES = require_room, 1000
    if os.environ.get("FAULT") == "late":
        delay_second_child()
    if os.environ.get("FAULT") == "cut":
        Connection._send = send
    main()
