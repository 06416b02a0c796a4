"""A machine on a quote: its result, its form, and the answers to its questions."""

from collections.abc import Callable
from typing import Any, NamedTuple

import orjson
from flask import Blueprint, Response, abort, request

from airsel.catalog import default_catalog
from airsel.enquiries.inputs import column_units
from airsel.enquiries.records import Table, describe_fault
from airsel.quotes.articles import extras_of
from airsel.quotes.quote import NotNow
from airsel.quotes.records import QuoteLine
from airsel.quotes.schemas import LineEditSchema, checked
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS
from airsel.selection.result import Extras
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches
from airsel.services.actions.quoting import drafts
from airsel.services.actions.quoting.editing import UNGUARDED, edit, wait_for_sizing
from airsel.services.api.quotes import member
from airsel.services.portal import posts
from airsel.services.portal.draft import FormDraft, spec_of
from airsel.services.portal.form import Control, control
from airsel.services.portal.pages import page
from airsel.services.portal.quotes import merging
from airsel.services.portal.selecting import new, results
from airsel.workers.store.quote_store import StoredQuote

blueprint = Blueprint("lines", __name__, url_prefix="/quotes/<quote_id>/lines/<int:number>")

PAGE_SIZE = 50  # lines on the page of a quote
_PATIENCE_S = 3


class Help(NamedTuple):
    """What the quote's page offers for a machine that has questions or faults."""

    asked: list[results.Asked]
    fixes: list[Control]  # the controls for the faulty fields; empty if any fault needs the whole form
    to_confirm: list[str]  # the points to confirm, other than the questions in `asked`
    waits: bool  # whether the line waits for the answer to a question about the whole file
    base: str  # the line's request as JSON, which the forms post back to detect a colleague's edits


@blueprint.get("")
def show(quote_id: str, number: int) -> Response:
    """Show a line's result."""
    quote, line = _machine(quote_id, number, _PATIENCE_S)
    if not (result := member().quotes.result(quote, line)):
        return posts.see("quote.show", quote_id=quote_id, _anchor=f"line-{number}")
    shown = orjson.loads(result) | {"customer": quote.head["customer"]["name"]}
    place = new.EditedLine(quote_id, number, _base(line))
    return results.show_line(quote.number, place, shown, _draft(quote.part("table"), line))


@blueprint.get("/edit")
def open_form(quote_id: str, number: int) -> Response:
    """Show the form, filled with the line and marked with its faults."""
    quote, line = _machine(quote_id, number, _PATIENCE_S)
    draft = _draft(quote.part("table"), line)
    draft.duty = request.args.get("duty", draft.duty)
    if draft.duty not in DUTIES:
        return posts.see("lines.choose_duty", quote_id=quote_id, number=number)
    doubts = [each for each in line["row"].get("doubts", ()) if "answer" not in each] if line["row"] else []
    questions = [f"{each['header']}: {each['message']}" for each in doubts]
    return new.show(
        draft, errors=_faults(draft, line), line=new.EditedLine(quote_id, number, _base(line)), questions=questions
    )


@blueprint.get("/duty")
def choose_duty(quote_id: str, number: int) -> Response:
    """Offer the duties, for a line that names none or the wrong one."""
    return page("quotes/duty.html", quote_id=quote_id, line=_machine(quote_id, number)[1])


@blueprint.post(f"/edit/<any({', '.join(DUTIES)}):duty>")
def save(quote_id: str, number: int, duty: str) -> Response:
    """Save the posted form as the line's request. This clears the doubts about its row, since the form showed them."""
    _machine(quote_id, number)
    draft = new.posted_draft()
    return new.redrawn(draft, _posted_place()) or _save(quote_id, number, draft, confirms=True)


@blueprint.post("/again")
def amend(quote_id: str, number: int) -> Response:
    """Change the posted fields of the line, and keep the others."""
    quote, line = _machine(quote_id, number)
    draft = _draft(quote.part("table"), _as_opened(line))
    if draft.duty not in DUTIES:
        return posts.see("lines.choose_duty", quote_id=quote_id, number=number)
    draft.amend(request.form)
    return _save(quote_id, number, draft, confirms=bool(posts.typed("confirm")))


@blueprint.route("/order", methods=["GET", "POST"])
def order(quote_id: str, number: int) -> Response:
    """Ask what the line's order must still state, and offer its unit's options and spare kits."""
    quote = member().quotes.get(member().team, quote_id)
    line, errors = quote.line(number), dict[str, list[str]]()
    if not (line["article"] and (unit := line["article"]["unit"])):
        return posts.see("quote.show", quote_id=quote_id, _anchor=f"line-{number}")
    asked = line["article"]["to_specify"]
    draft = _draft(quote.part("table"), _as_opened(line))
    if request.method == "POST" and line["kind"] == "unit":
        edit(member(), quote_id, UNGUARDED, lambda now: _specify(now, number))
        return posts.see("quote.show", quote_id=quote_id, after=_page_start(number), _anchor=f"line-{number}")
    if request.method == "POST":
        draft.amend(request.form)
        if not (errors := draft.errors()):
            return _save(quote_id, number, draft, confirms=False, first=lambda now: _specify(now, number))
    return page(
        "quotes/order.html",
        422 if errors else 200,
        quote=quote,
        line=line,
        base=posts.typed("base") or _base(line),
        controls=[control(draft, name, " ".join(errors.get(name, ()))) for each in asked if (name := each["field"])],
        texts=[each["text"] for each in asked if not each["field"]],
        changes=merging.typed_changes(),
        errors={name: " ".join(messages) for name, messages in errors.items()},
        unit=unit,
        extras=_extras(unit),
    )


def _extras(unit: dict[str, Any]) -> Extras:
    try:
        return extras_of(default_catalog(), unit)
    except RequestError as error:
        abort(409, f"The unit is no longer in the catalog. {error}")


def _specify(quote: StoredQuote, number: int) -> None:
    """Save the posted answers about the order that have no field in a request.

    The form posts each answer with its question's text, since the line's questions may have changed meanwhile.
    """
    changes, stored = merging.typed_changes(), quote.line(number)["specified"]
    texts = {name: posts.typed(f"text-of-{name}") for name in changes}
    try:
        merging.require_uncontested(changes, {name: stored.get(text, "") for name, text in texts.items()})
        answers = {texts[name]: answer for name, answer in changes.items()}
        quote.change_line(number, checked(LineEditSchema(), {"specified": answers}))
    except RequestError:
        raise NotNow("The line has changed meanwhile, or an answer is too long. Open its order again.") from None


def refused(alert: posts.Alert) -> Response:
    """Show a line's posted form again, with the reason why it was not saved."""
    return new.show(new.posted_draft(), alert=alert, line=_posted_place())


def help_for(table: Table | None, line: QuoteLine) -> Help:
    """Return the fields that answer a line's questions or mend its faults."""
    if not (sizing := line["sizing"]):
        return Help([], [], [], False, "")
    doubts = line["row"].get("doubts", ()) if line["row"] and sizing["result"] else ()
    for_all = {at for at, doubt in enumerate(doubts) if "answer" in doubt}
    points = [point for at, point in enumerate(sizing["to_confirm"]) if at not in for_all]
    questions = [question for at, question in enumerate(sizing["questions"]) if at not in for_all]
    if not (questions or sizing["faults"]) or (draft := _draft(table, line)).duty not in DUTIES:
        return Help([], [], points, bool(for_all), "")
    errors, scope = _faults(draft, line), f"machine-{line['number']}-"
    return Help(
        results.asked(draft, [*zip(questions, points, strict=False)], scope),
        [control(draft, name, scope=scope) for name in errors] if all(map(spec_of, errors)) else [],
        points[len(questions) :],
        bool(for_all),
        _base(line),
    )


def _machine(quote_id: str, number: int, wait_s: float = 0) -> tuple[StoredQuote, QuoteLine]:
    with batches.patience(wait_s) as seconds:
        wait_for_sizing(member(), quote_id, seconds)
    quote = member().quotes.get(member().team, quote_id)
    line = quote.line(number)
    return (quote, line) if line["kind"] == "machine" else abort(404)


def _base(line: QuoteLine) -> str:
    return orjson.dumps(line["request"]).decode()


def _posted_place() -> new.EditedLine:
    place = request.view_args or {}
    return new.EditedLine(place["quote_id"], place["number"], posts.typed("base"))


def _as_opened(line: QuoteLine) -> QuoteLine:
    """Return the line with the request that it had when the posted form was opened."""
    try:
        opened: QuoteLine = line | {"request": orjson.loads(posts.typed("base"))}
    except orjson.JSONDecodeError:
        return line
    return opened


def _draft(table: Table | None, line: QuoteLine) -> FormDraft:
    """Return a line's request as a draft, in its result's system of units and, if from an enquiry, its column units."""
    draft = FormDraft.from_request(line["request"])
    if line["sizing"] and line["sizing"]["result"]:
        draft.switch_units(line["sizing"]["units"])
    return draft.in_columns(column_units(table, line["row"])) if table and line["row"] else draft


def _faults(draft: FormDraft, line: QuoteLine) -> dict[str, list[str]]:
    """Return an invalid line's errors by field, including those of unreadable cells that the draft does not hold."""
    if not line["sizing"] or line["sizing"]["status"] != "invalid":
        return {}
    errors = draft.errors()
    known = {" ".join(messages) for messages in errors.values()}
    hints = {doubt["message"] for doubt in line["row"].get("doubts", ())} if line["row"] else set()
    for fault in (each for each in line["sizing"]["faults"] if each["message"] not in hints):
        if fault["field"] in FIELDS:
            errors[fault["field"]] = [fault["message"]]
        elif fault["field"] != "duty" and fault["message"] not in known:
            errors.setdefault("request", []).append(describe_fault(fault))
    return errors


def _save(
    quote_id: str, number: int, typed: FormDraft, *, confirms: bool, first: Callable[[StoredQuote], None] | None = None
) -> Response:
    """Save the fields that were changed in the form, keep the line's current values for the rest, and redirect.

    On a fault, or a clash with a colleague's edit, show the form again.
    """
    draft, place = typed, _posted_place()

    def work(quote: StoredQuote) -> None:
        nonlocal draft, place
        if first:
            first(quote)
        line, table = quote.line(number), quote.part("table")
        draft, clashes = typed.merged(_draft(table, _as_opened(line)), _draft(table, line))
        place = place._replace(base=_base(line))
        if clashes:
            raise merging.Contested({name: [merging.clash(theirs)] for name, theirs in clashes.items()})
        if errors := draft.errors():
            raise RequestError(errors)
        drafts.set_machine(quote, number, _request(draft, line), drafts.row_doubts(line) if confirms else ())

    try:
        edit(member(), quote_id, UNGUARDED, work)
    except RequestError as error:
        return new.show(draft, errors=error.errors, line=place)
    return posts.see("quote.show", quote_id=quote_id, after=_page_start(number), _anchor=f"line-{number}")


def _page_start(number: int) -> int | None:
    """Return the `after` parameter of the quote's page that shows line `number`; None for the first page."""
    return number - 1 if number > PAGE_SIZE else None


def _request(draft: FormDraft, line: QuoteLine) -> dict[str, Any]:
    """Return a line's new request. If the line never named the default `units`, omit them: that is not an edit."""
    raw, before = draft.request(), line["request"]
    was_in_si = line["sizing"] and line["sizing"]["units"] == "si"
    if draft.units == "us" and not (was_in_si or (isinstance(before, dict) and before.get("units"))):
        del raw["units"]
    return raw
