"""Finds what an enquiry orders by number or by name, and so needs no sizing: parts, the site's own items and text."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from airsel.catalog import default_catalog
from airsel.enquiries.inputs import text_field
from airsel.enquiries.records import Row, Table
from airsel.quotes.articles import is_model, look_up
from airsel.quotes.schemas import LineFieldsSchema, checked
from airsel.selection.validation.loading import RequestError

Fields = dict[str, Any]  # the validated fields of a quote line

_NO_FIGURES = {"duty", "part_number", "model", "quantity", "reference", "notes", "customer", "email", "units"}
_COUNT = r"(?P<count>[0-9]{1,4})"
_PIECES = r"(?:[x×]|off|pcs?\.?|pieces?(?: of)?|ea\.?|each|st(?:k|ück)\.?)"
_BULLET = re.compile(r"^(?:[-*•>]+|[0-9]{1,3}[.)](?=\s))\s*")
_ORDERS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:.*: ?)?(?:qty\.?:? ?)?{_COUNT} ?{_PIECES} (?P<what>.+)",
        rf"(?P<what>.+?),? (?:[-–] )?(?:[x×] ?|qty\.?:? ?|quantity:? ){_COUNT}\.?",
        rf"(?P<what>.+?)[,:]? (?:[-–] )?{_COUNT} ?{_PIECES}",
        rf"(?:qty\.?:? ?)?{_COUNT} (?P<what>.+)",
    )
]
# "for the 16E475" names where a part is used, not what is ordered.
_USE = re.compile(r"\b(?:for|für|pour|para|to suit|on|from)\b.*", re.IGNORECASE)
_WHOLE_UNIT = re.compile(r"\b(?:airflex|eaton|complete|new|clutch(?:es)?|brakes?|units?|assembl\w+)\b", re.IGNORECASE)
_WORD = re.compile(r"\w[\w./-]*\w")
_LONGEST_LINE = 300
_LINE = LineFieldsSchema()


def ordered_in(table: Table, row: Row) -> Fields | None:
    """Return the fields of a line for a row that only orders a part or an item.

    Returns None for a row that must be sized, such as one that names a whole unit or a duty.
    """
    request = row["request"]
    if not isinstance(request, dict) or request.keys() - _NO_FIGURES or row["faults"] or row.get("doubts"):
        return None
    is_parts_list = any(each["field"] == "duty" and _is_implied(table, each["letter"]) for each in table["columns"])
    if request.get("duty") not in (None, "replace" if is_parts_list else None):
        return None
    said = dict.fromkeys([*(each["text"] for each in row.get("unread", ())), text_field(request, "notes")])
    fields = {"description": "\n".join(filter(None, said)), **{n: request.get(n) for n in ("quantity", "reference")}}
    number, model = text_field(request, "part_number"), text_field(request, "model")
    with suppress(RequestError):
        if named := _part([number or model], model if number else ""):
            return checked(_LINE, fields | named)
        if is_parts_list and fields["description"] and not (number or model):
            return checked(_LINE, fields)
    return None


def _is_implied(table: Table, letter: str) -> bool:
    """Return whether the column `letter` was added by the spreadsheet reader, and is not in the customer's file."""
    at = [each["letter"] for each in table["columns"]].index(letter)
    return any(source["letters"][at : at + 1] == [""] for source in table.get("sources", ()))


def read_list(text: str) -> tuple[list[Fields], list[str]]:
    """Read a text as a parts list. Return the fields of each order, such as "2 x 416059", and the unused text lines.

    If nothing in the text is in the catalog or among the site's items, it is not a parts list, and no orders are
    returned.
    """
    found, unused = [], []
    for line in filter(None, (" ".join(each.split()) for each in text.splitlines())):
        bare = _BULLET.sub("", line) if len(line) <= _LONGEST_LINE else ""
        order = next(filter(None, (pattern.fullmatch(bare) for pattern in _ORDERS)), None)
        if order and int(order["count"]):
            found.append(checked(_LINE, _named(order["what"]) | {"quantity": order["count"]}))
        else:
            unused.append(line)
    return found if any(each.keys() & {"model", "part_number"} for each in found) else [], unused


def _named(what: str) -> Fields:
    thing = _USE.sub("", what)
    if is_model(default_catalog(), model := _WHOLE_UNIT.sub("", thing).strip(" ,.")):
        return {"model": model, "description": "" if thing == what else what}
    named = _part(_WORD.findall(thing), "")
    return named | {"description": "" if what == named.get("part_number") else what}


def _part(words: Iterable[str], model: str) -> Fields:
    """Return the fields that name a part or an item, if exactly one of `words` is its number; otherwise no fields."""
    found = []
    for word in filter(None, words):
        named = {"part_number": word} | ({"model": model} if model else {})
        with suppress(RequestError):
            if look_up(default_catalog(), named)[0] != "unit":
                found.append(named)
    return found[0] if len(found) == 1 else {}
