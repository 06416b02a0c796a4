"""`python -m tests.formats.names` records what the release in pyproject.toml promises to keep.

It writes `names/X.json` for Python's names, and `interfaces/X.json` for the rest. It never replaces a record.
It describes the `airsel` that it imports, so it can also be run as a script with another release on PYTHONPATH.
"""

import ast
import json
import re
import tempfile
import tomllib
from itertools import product
from pathlib import Path
from typing import get_args, get_origin, get_type_hints, is_typeddict

import click

import airsel
from airsel.catalog import records
from airsel.selection import display  # the path that every release has
from airsel.services.app import create_app
from airsel.services.cli import main
from airsel.settings import Settings

HERE = Path(__file__).parent
PACKAGE = Path(airsel.__file__).parent
OFFERED = ("airsel", "airsel.catalog.records", "airsel.selection.formulas")  # by docs/python.md


def offered_names():
    """Return each offered module's names; a function's has its parameters, positional first, with "*" between."""
    modules = {}
    for module in OFFERED:
        source = Path(*module.split(".")[1:] or ["__init__"]).with_suffix(".py")
        found = dict(pair for node in ast.parse((PACKAGE / source).read_bytes()).body for pair in _defined(node))
        modules[module] = {name: parameters for name, parameters in found.items() if not name.startswith("_")}
    return modules


def _defined(node):
    if isinstance(node, ast.FunctionDef) and not node.decorator_list:
        keywords = [each.arg for each in node.args.kwonlyargs]
        yield node.name, " ".join([*(each.arg for each in node.args.posonlyargs + node.args.args), "*", *keywords])
    elif isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name, None
    elif isinstance(node, ast.Assign | ast.AnnAssign):
        for target in getattr(node, "targets", None) or [node.target]:
            names = [each.id for each in getattr(target, "elts", [target]) if isinstance(each, ast.Name)]
            yield from ((name, None) for name in (ast.literal_eval(node.value) if names == ["__all__"] else names))


def interface():
    """Return the rest of the promise, as lists to which a later release may only add."""
    parts = {
        "routes": _routes(),
        "commands": _commands(main, "airsel"),
        "result keys": _keys(airsel.Result, "result"),
        "units": (
            f"{kind}, {system}: {unit}"
            for system in ("us", "si")
            for kind, unit in display.Display(system).unit.items()
        ),
        "catalog attributes": _catalog_attributes(),
    }
    return {name: sorted(set(entries)) for name, entries in parts.items()}


def _routes():
    with tempfile.TemporaryDirectory() as folder:  # building the app does not connect to Redis
        rules = create_app(Settings(redis_url=f"unix://{folder}/socket")).url_map.iter_rules()
    for rule in rules:
        for pieces in product(*map(_spellings, re.split("(<.*?>)", rule.rule))):
            yield from (f"{method} {''.join(pieces)}" for method in rule.methods - {"HEAD", "OPTIONS"})


def _spellings(piece):
    """Return what a piece of a route stands for. A variable's name is left out, since no caller sees it."""
    if choices := re.match(r"<any\((.*)\)", piece):
        return re.findall(r"[\w.-]+", choices[1])
    return ["{}" if piece.startswith("<") else piece]


def _commands(command, path):
    yield path
    context = click.Context(command)
    for option in command.params:
        if isinstance(option, click.Option):
            for flag in option.opts + option.secondary_opts:
                yield f"{path} {flag}"
                yield from (f"{path} {flag} {choice}" for choice in getattr(option.type, "choices", ()))
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from _commands(command.get_command(context, name), f"{path} {name}")


def _keys(shape, path):
    """Yield the path of every key within a type, such as "result.alternatives[].model"."""
    if is_typeddict(shape):
        for key, inner in get_type_hints(shape).items():
            yield f"{path}.{key}"
            yield from _keys(inner, f"{path}.{key}")
    for inner in get_args(shape):
        yield from _keys(inner, f"{path}[]" if get_origin(shape) in (list, dict) else path)


def _catalog_attributes():
    for name, record in vars(records).items():
        if isinstance(record, type) and record.__module__ == records.__name__:
            attributes = {*vars(record), *getattr(record, "__dataclass_fields__", ())}
            yield from (f"{name}.{each}" for each in attributes if not each.startswith("_"))


if __name__ == "__main__":
    release = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    for folder, listing in (("names", offered_names), ("interfaces", interface)):
        if (target := HERE / folder / f"{release}.json").exists():
            print(f"Kept {target}, since a released record must not change.")
        else:
            target.write_text(json.dumps(listing(), indent=0, ensure_ascii=False) + "\n", "utf-8")
            print(f"Made {target} from {PACKAGE}.")
