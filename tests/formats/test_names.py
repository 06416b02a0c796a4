"""What each release promised to keep is still there. docs/development.md states the promise."""

import ast
import inspect
import json
import subprocess
import sys
from collections import Counter
from importlib import import_module
from pkgutil import resolve_name

import pytest

from airsel.moved import MOVED
from tests.formats.names import HERE, OFFERED, PACKAGE, interface

RELEASES = sorted(path.stem for path in (HERE / "names").glob("*.json"))
# The portal's forms that edited a batch's row. One route answers them all, with the way to the batch's quote.
ROW_FORMS = "POST /batches/{}/rows/{}/"


def record(folder, release):
    return json.loads((HERE / folder / f"{release}.json").read_bytes())


def missing(release):
    """Return the entries of a release's interface that this one lacks."""
    now = interface()
    return [each for part, then in record("interfaces", release).items() for each in then if each not in now[part]]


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


@pytest.mark.parametrize("release", RELEASES)
def test_its_python_names_are_still_there(release):
    modules, broken = record("names", release), []
    for path in [each for each in modules if release == "0.1.0" or each in OFFERED]:
        module = import_module(path)
        for name, parameters in modules[path].items():
            if not hasattr(module, name) or (parameters and not takes(getattr(module, name), parameters)):
                broken.append(f"{path}:{name}")
    assert broken == []


@pytest.mark.parametrize("release", RELEASES)
def test_its_routes_commands_result_keys_and_units_are_still_there(release):
    assert [each for each in missing(release) if not each.startswith(ROW_FORMS)] == []


def test_every_row_of_the_moves_leads_from_the_old_place_to_the_new():
    for old, new in MOVED.items():
        target = resolve_name(f"airsel.{new}")
        assert old.endswith(":*") or resolve_name(f"airsel.{old}") is target, old


def test_no_two_classes_share_a_name():
    nodes = (node for path in PACKAGE.rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes())))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    del names["Meta"]  # marshmallow prescribes this name for a schema's options
    assert [name for name, count in names.items() if count > 1] == []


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
