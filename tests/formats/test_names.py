"""Every module and public name of a release can still be imported, and called as it was."""

import inspect
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

RELEASES = sorted(Path(__file__).with_name("names").glob("*.json"))
# Internal code that only 0.2.0 had, and that nothing uses any more: whole modules, and single names.
DELETED = {
    "airsel.pdf_templates.quote",
    "airsel.selection.checks.doubts:VALVE",
    "airsel.selection.checks.expressions:deceleration_text",
    "airsel.selection.duties.demand:Case",
    "airsel.selection.report.encoding",
    "airsel.selection.search.gaps",
    *(f"airsel.services.actions.quotes:{name}" for name in ("add", "catalog_line", "line_request", "start")),
    "airsel.services.actions.quotes.lines:catalog_line",
    "airsel.services.portal.batches:changes",
    "airsel.services.portal.batches:rename",
    "airsel.services.portal.lines:edit",
    "airsel.services.portal.lines:help_for",
    "airsel.services.portal.lines:remove",
    "airsel.services.portal.revising",
}


def takes(function, parameters):
    """Whether a call that was right for these parameters still is, be it by position or by keyword."""
    if inspect.isbuiltin(function):  # compiled code does not tell its parameters in full; the plain build checks them
        return True
    positional, keywords = (part.split() for part in parameters.split("*"))
    signature = inspect.signature(function)
    try:
        bound = signature.bind(*positional, **{name: name for name in keywords})
    except TypeError:
        return False
    return all(bound.arguments.get(name) == name for name in positional)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_its_names_are_still_there(release):
    broken = []
    for path, names in json.loads(release.read_bytes()).items():
        if path in DELETED:
            continue
        module = import_module(path)
        for name, parameters in names.items():
            if f"{path}:{name}" in DELETED:
                continue
            if not hasattr(module, name) or (parameters and not takes(getattr(module, name), parameters)):
                broken.append(f"{path}:{name}")
    assert broken == []


def test_nothing_of_the_first_release_is_deleted():
    first = json.loads(RELEASES[0].read_bytes())
    assert DELETED.isdisjoint([*first, *(f"{path}:{name}" for path, names in first.items() for name in names)])


@pytest.mark.parametrize(
    "code",
    [
        "import airsel.selection.units as old, airsel.quantities.reading as new; assert old is new",
        "import airsel.selection.units as old; assert old.__spec__.name == 'airsel.quantities.reading'",
        "import airsel; assert airsel.selection.request.RequestError is airsel.RequestError",
        "from airsel.workers import jobs; assert jobs.KINDS['mail'].queue == 'mail'",
        "from airsel.workers.store import JobStore, monitor; assert JobStore.submit and monitor.intake_refusal",
        "import airsel.workers.store as store; assert not hasattr(store, 'nothing')",
    ],
)
def test_an_old_import_works_in_a_fresh_program(code):
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr == ""
