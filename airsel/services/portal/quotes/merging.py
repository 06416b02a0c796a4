"""Saves only what a person has changed in a form, and tells them if a colleague changed the same field meanwhile.

Beside each field the form posts `was-<name>`, the value that it was opened with.
"""

from collections.abc import Mapping

from flask import request

from airsel.selection.validation.loading import RequestError


class Contested(RequestError):
    """A colleague has changed the same fields meanwhile. Posting the form again overwrites the colleague's values."""


def typed_changes() -> dict[str, str]:
    """Return the fields whose posted value differs from the one that the form was opened with."""
    names = (name.removeprefix("was-") for name in request.form if name.startswith("was-"))
    return {name: _posted(name) for name in names if _posted(name) != _posted(f"was-{name}")}


def require_uncontested(changes: Mapping[str, str], current: Mapping[str, str]) -> None:
    """Raise Contested if any changed field now has neither its old value nor the new one."""
    clashes = [name for name, text in changes.items() if current[name] not in (text, _posted(f"was-{name}"))]
    if clashes:
        raise Contested({name: [clash(current[name])] for name in clashes})


def clash(theirs: str) -> str:
    """Return what to say beside a field that a colleague has changed."""
    done = f"set this to “{theirs[:200]}”" if theirs else "cleared this"
    return f"A colleague has {done} meanwhile. Save again to put yours in its place."


def _posted(name: str) -> str:
    return request.form.get(name, "").replace("\r\n", "\n").strip()
