"""A quote's page, and what is done on it: pricing and adding lines, and settling answers and questions."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import orjson
from flask import Blueprint, Response, abort, request

from airsel.catalog import default_catalog
from airsel.enquiries.records import describe_question
from airsel.quotes.articles import is_model
from airsel.quotes.lines import status_of
from airsel.quotes.machines import alternatives
from airsel.quotes.pricing import places_of, price_of
from airsel.quotes.quote import NoSuchLine, NotNow
from airsel.quotes.records import QuoteLine
from airsel.quotes.review import needs_approval, out_of_date, wrongly_equipped
from airsel.quotes.schemas import LineFieldsSchema, checked
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, selections
from airsel.services.actions.quoting import answers, drafts, enquiries, issuing, views
from airsel.services.actions.quoting.editing import UNGUARDED, Guard, edit, idempotency, wait_for_sizing
from airsel.services.api.quotes import member
from airsel.services.portal import posts
from airsel.services.portal.enquiries import column_form
from airsel.services.portal.pages import page
from airsel.services.portal.quotes import lines, merging
from airsel.workers.store.jobs import Job
from airsel.workers.store.quote_store import StoredQuote

blueprint = Blueprint("quote", __name__, url_prefix="/quotes/<quote_id>")

_VIEWS = {"faulty": ("invalid", "failed"), "no_fit": ("no_fit",), "provisional": ("provisional",), "all": ()}
_PAGE_SIZE = lines.PAGE_SIZE
_GLANCE_S = 1.5  # a few lines are sized within this, which spares the reader a progress bar
_HISTORY_SHOWN = 300
_TYPED = ("quantity", "unit_price", "discount", "delivery", "optional", "declined", "description", "reference")
_OF_A_LINE = re.compile(rf"line-([0-9]{{1,9}})-({'|'.join(_TYPED)})")
_SIGNS = {"EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹", **dict.fromkeys(("USD", "CAD", "AUD", "NZD", "MXN"), "$")}
_LINE = LineFieldsSchema()


class Shown(NamedTuple):
    """A line on the page."""

    view: dict[str, Any]
    line: QuoteLine
    typed: dict[str, str]  # the texts of the line's input fields, by name
    help: lines.Help
    state: str  # a hash that the remove button posts back, to detect a colleague's edit


@blueprint.get("")
def show(quote_id: str) -> Response:
    """Show the quote, with one page of its lines."""
    with batches.patience(_GLANCE_S) as seconds:
        wait_for_sizing(member(), quote_id, seconds)
    return _page(quote_id)


def _page(quote_id: str, errors: Mapping[str, list[str]] | None = None, status: int = 422) -> Response:
    who = member()
    quote = who.whole(quote_id)
    head, every, table = quote.head, quote.lines(), quote.part("table")
    states = Counter(map(status_of, every))
    counts = {name: sum(states[each] for each in wanted) if wanted else len(every) for name, wanted in _VIEWS.items()}
    view = request.args.get("lines", "faulty" if counts["faulty"] and len(every) > _PAGE_SIZE else "all")
    if view not in _VIEWS:
        abort(404)
    view, after = view if counts[view] else "all", request.args.get("after", 0, type=int)
    wanted = [line for line in every if line["number"] > after and (view == "all" or status_of(line) in _VIEWS[view])]
    return page(
        "quotes/quote.html",
        status if errors else 200,
        quote=quote,
        head=head,
        lines=[
            Shown(views.line_view(line, head), line, _typed(line), lines.help_for(table, line), _state(line))
            for line in wanted[:_PAGE_SIZE]
        ],
        alternatives=alternatives(every),
        equipping=wrongly_equipped(every),
        stale={line["number"] for line in wanted[:_PAGE_SIZE] if any(out_of_date(line, head))},
        counts=counts,
        view=view,
        after=after,
        following=wanted[_PAGE_SIZE - 1]["number"] if wanted[_PAGE_SIZE:] else None,
        unpriced=sum(not (each["optional"] or each["declined"] or price_of(each, head).amount) for each in every),
        has_machines=any(line["sizing"] for line in every),
        has_enquiry=bool(table),
        notes=views.reading_notes(quote),
        questions=[{**each, "question": describe_question(each)} for each in enquiries.file_questions(every)],
        field_options=column_form.FIELD_OPTIONS,
        proposals=views.proposals(quote),
        offers=issuing.offers_of(quote),
        history=who.quotes.history(quote, _HISTORY_SHOWN),
        needs_approval=needs_approval(head, who.store.settings.approval),
        me=who.actor.name if who.actor.name != who.team else "",
        is_engineer=who.actor.role == "engineer",
        items=default_catalog().items,
        batch=_batch_of(quote),
        errors={name: " ".join(messages) for name, messages in (errors or {}).items()},
        changes=merging.typed_changes() if errors else {},
    )


@blueprint.post("/prices")
def save_prices(quote_id: str) -> Response:
    """Save the quantities, prices and texts that were changed: all of them, or none."""
    changes = {name: text for name, text in merging.typed_changes().items() if _OF_A_LINE.fullmatch(name)}
    by_line: defaultdict[int, dict[str, Any]] = defaultdict(dict)
    for name, text in changes.items():
        _, place, field = name.split("-")
        by_line[int(place)][field] = bool(text) if field in ("optional", "declined") else text

    def work(quote: StoredQuote) -> None:
        current = {f"line-{n}-{field}": text for n in by_line for field, text in _typed(quote.line(n)).items()}
        merging.require_uncontested(changes, current)
        errors: dict[str, list[str]] = {}
        for number, fields in by_line.items():
            try:
                price = _price(fields["unit_price"], quote) if "unit_price" in fields else {}
                drafts.set_line(quote, number, checked(_LINE, fields | price))
            except RequestError as error:
                errors |= {f"line-{number}-{_input_of(field)}": texts for field, texts in error.errors.items()}
        if errors:
            raise RequestError(errors)
        if kept := request.form.get("keep", type=int):
            typed = _typed(quote.line(kept))
            same = {name: typed[name] for name in ("unit_price", "delivery", "description")}
            quote.change_line(kept, same, ["kept what was typed for it"])
        if total := posts.typed("total").strip():
            drafts.set_total(quote, {"total": _figure(total, quote, "total")})

    try:
        edit(member(), quote_id, UNGUARDED, work)
    except NotNow as error:
        return _page(quote_id, {"total": [str(error)]}, 409)
    except NoSuchLine as error:
        return _page(quote_id, {"prices": [f"{error} Save again to keep your other changes."]}, 409)
    except RequestError as error:
        return _page(quote_id, error.errors, 409 if isinstance(error, merging.Contested) else 422)
    return _back(quote_id, "lines")


@blueprint.post("/lines")
def add_line(quote_id: str) -> Response:
    """Add a unit, a part or an item by its number, or a line of text."""
    body: dict[str, Any] = {name: posts.typed(f"new-{name}") or None for name in _TYPED}
    body["rebate"] = bool(posts.typed("new-rebate"))
    if extra := posts.typed("extra"):
        body |= {name: posts.typed(name) for name in ("model", "arrangement")}
        body |= {"extra": extra, "elements": request.form.get("elements", type=int)}
    elif named := posts.typed("new-named").strip():
        body["model" if is_model(default_catalog(), named) else "part_number"] = named
    try:
        body |= _price(posts.typed("new-unit_price"), member().quotes.get(member().team, quote_id))
        drafts.add_line(member(), quote_id, body, Guard(once=idempotency(posts.once(orjson.dumps(body)))))
    except RequestError as error:
        return _page(quote_id, {f"new-{_input_of(field)}": messages for field, messages in error.errors.items()})
    return _back(quote_id, "add")


@blueprint.post("/lines/<int:number>/remove")
def remove_line(quote_id: str, number: int) -> Response:
    """Take a line off the quote, unless a colleague has changed it since it was shown."""

    def work(quote: StoredQuote) -> None:
        for line in quote.lines([number]):  # empty if a first click already removed the line
            if posts.typed("state") not in ("", _state(line)):
                raise NotNow(
                    f"A colleague has changed line {number} meanwhile, so it was not removed. Look at it again."
                )
            quote.remove_line(number)

    try:
        edit(member(), quote_id, UNGUARDED, work)
    except NotNow as error:
        return _page(quote_id, {"prices": [str(error)]}, 409)
    return _back(quote_id, "lines")


@blueprint.post("/lines/<int:number>/restore")
def restore_line(quote_id: str, number: int) -> Response:
    """Put a removed line back."""
    with suppress(NoSuchLine):  # a first click already restored the line
        drafts.restore_line(member(), quote_id, number)
    return _back(quote_id, f"line-{number}")


@blueprint.post("/team")
def tell_the_team(quote_id: str) -> Response:
    """Add a note to the history, ask for approval, or mark the quote as won, lost or open."""
    body = {name: posts.typed(name) for name in ("comment", "approval_asked", "status", "outcome") if posts.typed(name)}
    try:
        drafts.change_details(member(), quote_id, body)
    except RequestError as error:
        return _page(quote_id, error.errors)
    return _back(quote_id, "history" if "comment" in body else None)


@blueprint.post("/reading")
def answer_file_question(quote_id: str) -> Response:
    """Answer a question about a column, or about all numbers that have no unit, for every line."""
    field, unit = posts.typed("field"), posts.typed("unit").strip()
    choice = posts.typed("choice") or (f"{field} ({unit})" if unit else field)
    body = {"units": choice} if posts.typed("column") == "units" else {"columns": {posts.typed("column"): choice}}
    try:
        drafts.answer_file_question(member(), quote_id, body)
    except RequestError as error:
        return _page(quote_id, {"file-questions": [text for texts in error.errors.values() for text in texts]})
    return _back(quote_id)


@blueprint.post("/proposals")
def settle_proposals(quote_id: str) -> Response:
    """Accept some of the customer's answers, or dismiss one."""
    guard = Guard(once=idempotency(posts.once(orjson.dumps(request.form.to_dict()))))
    try:
        if (dismissed := request.form.get("dismiss", type=int)) is not None:
            answers.dismiss(member(), quote_id, dismissed, guard)
        else:
            answers.accept(member(), quote_id, list(map(int, re.findall("[0-9]{1,9}", posts.typed("accept")))), guard)
    except (NoSuchLine, NotNow, RequestError) as error:
        return _page(quote_id, {"proposals": [str(error)]}, 409)
    return _back(quote_id)


def _back(quote_id: str, anchor: str | None = None) -> Response:
    place = {name: request.args[name] for name in ("lines", "after") if name in request.args}
    return posts.see("quote.show", quote_id=quote_id, **place, _anchor=anchor)


def _input_of(field: str) -> str:
    """Return the name of the form input that shows the errors of a line's field."""
    return field if field in _TYPED else "unit_price" if field == "percent" else "named"


def _price(typed: str, quote: StoredQuote) -> dict[str, str | None]:
    """Return the fields of a line that a typed price stands for. Raises RequestError."""
    return (
        {"percent": typed, "unit_price": None} if typed.strip().endswith("%") else {"unit_price": _figure(typed, quote)}
    )


def _figure(typed: str, quote: StoredQuote, field: str = "unit_price") -> str:
    """Return a typed price without the code or sign of the quote's currency.

    Raises RequestError for a price like 1.200, whose separator could mark either thousands or decimals.
    """
    currency = quote.head["currency"]
    bare = re.sub(f"{currency}|{re.escape(_SIGNS.get(currency, currency))}", "", typed, flags=re.IGNORECASE).strip()
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}" if places_of(currency) > 2 else r"[1-9][0-9]{0,2}\.[0-9]{3}", bare):
        whole, rest = re.split("[.,]", bare)
        raise RequestError({field: [f"{bare} can be read two ways. Write {whole}{rest} or {whole}.{rest}0."]})
    return bare


def _typed(line: QuoteLine) -> dict[str, str]:
    values: Mapping[str, Any] = {**line, "unit_price": f"{line['percent']} %"} if line["percent"] else line
    return {name: "on" if values[name] is True else values[name] or "" for name in _TYPED}


def _state(line: QuoteLine) -> str:
    return hashlib.sha256(orjson.dumps([_typed(line), line["request"], line["named"]])).hexdigest()[:16]


def _batch_of(quote: StoredQuote) -> tuple[Job, Job] | None:
    """Return the batch that a quote was made from, and its latest revision, while they are kept."""
    who = member()
    with suppress(selections.NoSuchJob):
        if quote.head["batch"]:
            job = batches.find(who.store, who.team, quote.head["batch"])
            return job, who.store.latest(job) or job
    return None
