"""Creates and changes single quote lines. A change returns a new record, so that it can be compared with the old."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, cast

from airsel.catalog import default_catalog
from airsel.quotes import machines
from airsel.quotes.articles import edition, look_up
from airsel.quotes.records import Article, EarlierState, QuoteLine
from airsel.selection.notation.labels import VERDICTS
from airsel.selection.result import ToSpecify
from airsel.selection.validation.loading import RequestError

NAMING = ("model", "elements", "arrangement", "extra", "part_number")
# The fields that a salesperson can change without affecting a result, each with its value when cleared.
COMMERCIAL: dict[str, Any] = {
    "description": "",
    "quantity": None,
    "unit_price": None,
    "discount": None,
    "delivery": "",
    "optional": False,
    "rebate": False,
    "declined": False,
    "percent": None,
}
STATES = {**VERDICTS, "invalid": "Faulty", "failed": "Failed", "sizing": "Being sized"}


def new_line(given: Mapping[str, Any]) -> QuoteLine:
    """Return a new line from validated fields, or from the `request` and `row` of an enquiry. Raises RequestError."""
    blank = {"number": 0, "kind": "text", "request": None, "row": None, "named": {}, "reference": "", "changed": []}
    blank |= {"specified": {}, "written_for": {}}
    unset = dict.fromkeys(("enquired", "price_basis", "article", "sizing", "sizing_job", "edition", "earlier"))
    is_machine = given.get("request") is not None or "row" in given
    line = cast(QuoteLine, blank | unset | COMMERCIAL | ({"kind": "machine"} if is_machine else {}))
    line["enquired"] = given.get("enquired")
    return changed(line, {name: value for name, value in given.items() if value is not None})


def changed(line: QuoteLine, given: Mapping[str, Any]) -> QuoteLine:
    """Return a line with some fields changed; None clears one. Raises RequestError."""
    new = cast(QuoteLine, line | {name: given[name] or blank for name, blank in COMMERCIAL.items() if name in given})
    new["written_for"] = {name: unit for name, unit in line["written_for"].items() if name not in given}
    named = {name: given[name] for name in NAMING if name in given}
    if "unit_price" in given and not given.get("percent"):
        new["percent"] = None
    field = "rebate" if new["rebate"] else "percent" if new["percent"] else None
    if field and (line["kind"] == "machine" or any((line["named"] | named).values())):
        raise RequestError({field: ["Only a line of text can be a rebate or a percentage."]})
    if given.get("specified"):
        new["specified"] = _specified(line, given["specified"])
    if line["kind"] == "machine":
        if field := next((name for name, value in named.items() if value), None):
            raise RequestError({field: ["This line has a request. Name its unit within the request."]})
        return _with_request(new, given)
    if given.get("request") is not None:
        raise RequestError({"request": ["This line is not a sized machine. Add the machine as a new line."]})
    new["reference"] = given.get("reference", line["reference"]) or ""
    if named.keys() & {"model", "part_number"}:  # the old model's elements, arrangement and extra do not carry over
        new["named"] = {}
    new["named"] = {name: value for name, value in (new["named"] | named).items() if value}
    if new["named"].keys() & {"model", "part_number"}:
        if new["named"] == line["named"]:
            return new
        return after_unit(looked_up(new), line["article"]["name"] if line["article"] else None, but=given)
    if new["named"]:
        raise RequestError({"model": [f"Required with {next(iter(new['named']))}."]})
    if not new["description"]:
        raise RequestError({"description": ["Required, unless the line has a request, a model or a part number."]})
    return new | {"kind": "text", "article": None, "edition": None}


def _specified(line: QuoteLine, answers: Mapping[str, str | None]) -> dict[str, str]:
    known = [each["text"] for each in _asked(line) if not each["field"]]
    if unknown := next((text for text in answers if text not in known), None):
        message = f"“{unknown[:100]}” is not among the line's `to_specify` with no field."
        raise RequestError({"specified": [message]})
    return {text: answer for text, answer in {**line["specified"], **answers}.items() if answer}


def specified_of(line: QuoteLine) -> dict[str, str]:
    """Return the line's `specified` answers, without any that its current unit no longer asks for."""
    asked = [each["text"] for each in _asked(line)]
    return {text: line["specified"][text] for text in asked if text in line["specified"]}


def to_specify_of(line: QuoteLine) -> list[ToSpecify]:
    """Return what the order of a line must still state."""
    return [each for each in _asked(line) if each["text"] not in line["specified"]]


def _asked(line: QuoteLine) -> list[ToSpecify]:
    return line["article"]["to_specify"] if line["article"] else []


def _with_request(line: QuoteLine, given: Mapping[str, Any]) -> QuoteLine:
    if "request" in given and given["request"] is None and "row" not in given:
        raise RequestError({"request": ["Cannot be cleared. Remove the line instead."]})
    before, request = line["request"], machines.on_a_quote(given.get("request", line["request"]))
    if "reference" in given and isinstance(request, dict):
        request = request | {"reference": given["reference"]}
    row = given.get("row", line["row"])
    if row:
        row = row | {"request": machines.on_a_quote(row["request"])}
    if (request, row) == (before, line["row"]):
        return line
    if "quantity" not in given and _field(request, "quantity") != _field(before, "quantity"):
        line["quantity"] = None  # a new quantity in the request overrides one typed earlier on the line
    return to_size(line | {"request": request, "row": row, "reference": _field(request, "reference")}, asked_for=True)


def _field(request: Any, name: str) -> str:
    value = request.get(name) if isinstance(request, dict) else None
    return str(value).strip()[:2000] if isinstance(value, str | int | float) else ""


def looked_up(line: QuoteLine) -> QuoteLine:
    """Return a unit, part or item line with its article looked up in the current catalog. Raises RequestError."""
    catalog = default_catalog()
    kind, article = look_up(catalog, line["named"])
    return {**line, "kind": kind, "article": article, "edition": edition(catalog)}


def to_size(line: QuoteLine, *, asked_for: bool) -> QuoteLine:
    """Return a machine's line reset to wait for a worker. Its unit, list price and sizing are cleared."""
    earlier = state_of(line, asked_for=asked_for) if line["sizing"] else line["earlier"]
    return line | {"article": None, "sizing": None, "sizing_job": None, "edition": None, "earlier": earlier}


def after_unit(line: QuoteLine, earlier: str | None, but: Collection[str] = ()) -> QuoteLine:
    """Return the line with its typed delivery and description marked as written for the unit named `earlier`.

    Nothing is marked if the unit is unchanged. The fields in `but` have just been typed, and are not marked.
    """
    if not earlier or (line["article"] and line["article"]["name"] == earlier):
        return line
    typed = {"delivery": line["delivery"], "description": line["description"]}
    stale = {name: earlier for name, text in typed.items() if text and name not in but}
    return {**line, "written_for": stale | line["written_for"]}


def renewed(line: QuoteLine) -> QuoteLine:
    """Return a copied or restored line, reset to be sized again or looked up in the current catalog."""
    if line["kind"] == "machine":
        line = to_size(line, asked_for=True)
    elif line["named"]:
        with suppress(RequestError):  # the article has left the catalog; the review before an offer reports that
            line = looked_up(line)
    return line | {"changed": []}


def is_waiting(line: QuoteLine) -> bool:
    """Return whether a line waits for a worker."""
    return line["kind"] == "machine" and line["sizing"] is None


def status_of(line: QuoteLine) -> str | None:
    """Return a line's verdict, or why it has none. A unit that was not sized is provisional; a part has no status."""
    if line["kind"] == "machine":
        return line["sizing"]["status"] if line["sizing"] else "sizing"
    return "provisional" if line["kind"] == "unit" else None


def title_of(line: QuoteLine) -> str:
    """Return what to call a line in the history."""
    name = line["article"]["name"] if line["article"] else line["reference"] or line["description"]
    return name.partition("\n")[0][:80] or "a machine to size"


def state_of(line: QuoteLine, *, asked_for: bool) -> EarlierState:
    """Return a snapshot of a line's unit, status and list price, for `differences` to compare later."""
    article: Article | None = line["article"]
    return {
        "name": article["name"] if article else None,
        "about": article["about"] if article else None,
        "status": status_of(line),
        "price": f"{article['price']} {article['currency']}" if article and article["price"] else None,
        "fingerprint": line["sizing"]["fingerprint"] if line["sizing"] else None,
        "asked_for": asked_for,
    }


def differences(earlier: EarlierState, line: QuoteLine) -> tuple[list[str], bool]:
    """Return a phrase for each way in which a line differs from `earlier`, and whether more than its price differs."""
    now, said = state_of(line, asked_for=False), []
    if now["name"] != earlier["name"]:
        said.append(f"the unit was {earlier['name'] or 'none'} and is now {now['name'] or 'none'}")
    elif earlier["about"] and now["about"] != earlier["about"]:
        said.append("its arrangement or part number has changed")
    if now["status"] != earlier["status"]:
        old, new = (STATES.get(state["status"] or "", "none").lower() for state in (earlier, now))
        said.append(f"the verdict was {old} and is now {new}")
    if not said and earlier["fingerprint"] and now["fingerprint"] != earlier["fingerprint"]:
        said.append("the unit is the same, but figures or notes on its sheet have changed")
    is_technical = bool(said)
    if now["price"] != earlier["price"]:
        said.append(f"the list price was {earlier['price'] or 'none'} and is now {now['price'] or 'none'}")
    return said, is_technical
