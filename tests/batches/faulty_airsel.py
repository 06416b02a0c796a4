"""The `airsel` command with faults put in.

A row's reference can be "crash", "raise", "wait" (until a file named `go` is in the working folder) or "misprint".
The first export dies after storing some of its pieces, which are small.
"""

import os
import signal
import time
from itertools import count
from pathlib import Path

from airsel.services.cli import main
from airsel.workers.batches import archive, export_job, sizing

real_select, real_render, real_require_room = sizing.select, archive.render_sheet, export_job.require_room
pieces = count(1)


def select(request, catalog):
    if request.reference == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if request.reference == "raise":
        raise ZeroDivisionError
    while request.reference == "wait" and not Path("go").exists():
        Path("waiting").touch()
        time.sleep(0.02)
    return real_select(request, catalog)


def render_sheet(result, **options):
    if result["reference"] == "misprint":
        raise ZeroDivisionError
    return real_render(result, **options)


def require_room(store, data):
    if len(data) == 1000 and next(pieces) % 3 == 0 and not Path("export-died").exists():
        Path("export-died").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    real_require_room(store, data)


# Not on import: pytest imports every module to look for doctests, and would be killed too.
if __name__ == "__main__":
    sizing.select, archive.render_sheet = select, render_sheet
    export_job.require_room, export_job._PIECE_BYTES = require_room, 1000
    main()
