"""Sets Python's garbage collector up for a process that sizes many machines."""

import gc


def tune_collector() -> None:
    """Call this once the catalog is loaded, and before any fork."""
    # What is loaded by now stays for good. A collector that walked it would make each forked process copy its pages.
    gc.freeze()
    gc.set_threshold(50_000)  # a result is thousands of small objects with no cycles; the default walks them many times
