"""Adds a selection, an alternative, a line of another quote, or a unit or part of the catalog to a quote."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import orjson
from flask import Blueprint, Response, abort, request

from airsel.quotes.machines import machine_key, on_a_quote
from airsel.quotes.records import Article, QuoteLine
from airsel.quotes.schemas import LineFieldsSchema, checked
from airsel.quotes.sizings import article_of
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import revisions, selections
from airsel.services.actions.quoting import drafts, starting, views
from airsel.services.actions.quoting.editing import Guard, edit, idempotency
from airsel.services.api.quotes import member
from airsel.services.portal import jobs, posts
from airsel.services.portal.pages import page
from airsel.services.portal.selecting import results, selection
from airsel.workers.store.quote_store import StoredQuote

blueprint = Blueprint("adding", __name__, url_prefix="/quotes")

_QUOTES_OFFERED = 6
_IN_HAND = "airsel_quote"  # the cookie that names the quote for which a machine is being sized
_IN_HAND_S = 3600


class Addition(NamedTuple):
    """A line that could be added to a quote, with the unit or part that it would offer."""

    fields: dict[str, Any]
    article: Article | None
    verdict: str | None = None
    task: str = ""


@blueprint.get("/<quote_id>/machine")
def size_a_machine(quote_id: str) -> Response:
    """Go to the choice of machine, and remember which quote the result is for."""
    who, response = member(), posts.see("new.home")
    response.set_cookie(_IN_HAND, who.quotes.get(who.team, quote_id).id, _IN_HAND_S, httponly=True, samesite="Lax")
    return response


@blueprint.route("/add", methods=["GET", "POST"])
def add() -> Response:
    """Ask which quote to add the lines to, and on a POST add them."""
    try:
        additions = _additions()
    except RequestError as error:  # the catalog has changed since the link was made, or the link is invalid
        abort(409, f"This cannot be added. {error}")
    if request.method != "POST":
        return _show(additions)
    try:
        response = posts.see("quote.show", quote_id=_put(additions).id)
    except RequestError as error:
        return _show(additions, {name.rpartition(".")[2]: " ".join(texts) for name, texts in error.errors.items()})
    response.delete_cookie(_IN_HAND)
    return response


def _additions() -> list[Addition]:
    """Return the lines that the query asks to add. A press gives two, for its clutch and its brake."""
    args = request.args
    unit: dict[str, Any] = {name: args[name] for name in ("model", "arrangement") if name in args}
    if "elements" in args:
        unit["elements"] = args.get("elements", type=int)
    if "selection" in args:
        job = jobs.find("selection", args["selection"])
        raw = selection.request_of(job) if results.of(job) else abort(404)
    elif "from" in args:
        line = member().quotes.get(member().team, args["from"]).line(args.get("line", 0, type=int))
        if line["row"] and line["row"].get("doubts"):  # copying only the request would lose the row's open questions
            abort(409, f"Line {line['number']} has a question on how its file was read. Answer it first.")
        raw = line["request"] if line["sizing"] and line["sizing"]["result"] else abort(404)
    else:
        named = unit | {name: args[name] for name in ("part_number", "extra") if name in args}
        return [Addition(named, drafts.new_lines([checked(LineFieldsSchema(), named or abort(404))])[0]["article"])]
    if unit:
        raw = {name: value for name, value in raw.items() if name != "part_number"} | unit
    sized = [(each, selections.preview(each)) for each in revisions.lines_for(raw, selections.preview(raw))]
    return [Addition({"request": each}, article_of(r), r["verdict"], r["duty_title"]) for each, r in sized]


def _put(additions: Sequence[Addition]) -> StoredQuote:
    ticked = [each for index, each in enumerate(additions) if len(additions) == 1 or posts.typed(f"line-{index}")]
    if not ticked:
        raise RequestError({"lines": ["Tick at least one."]})
    quantity, counted = posts.typed("quantity").strip() or None, posts.typed("counted")
    bodies = [_with_quantity(each.fields, quantity) | {"optional": counted == "option"} for each in ticked]
    once = posts.once(request.query_string, orjson.dumps(request.form.to_dict()))
    if posts.typed("quote") in ("", "new"):
        body = {"lines": bodies, "reference": posts.typed("reference"), "customer": {"name": posts.typed("customer")}}
        return starting.start(member(), body, once)
    new = drafts.new_lines([checked(LineFieldsSchema(), body) for body in bodies])

    def work(quote: StoredQuote) -> None:
        pairs = zip(new, (each.article for each in ticked), strict=True)
        quote.add_lines(new if counted == "total" else _beside(quote.lines(), list(pairs)))

    return edit(member(), posts.typed("quote"), Guard(once=idempotency(once)), work, needs_room=True)[0]


def _with_quantity(fields: Mapping[str, Any], quantity: str | None) -> dict[str, Any]:
    """Return a line's fields with a quantity.

    For a machine it goes into the request, where it counts machines, each of which may need several brakes.
    """
    if "request" in fields:
        return {"request": fields["request"] | {"quantity": quantity}}
    return {**fields, "quantity": quantity}


def _beside(existing: Sequence[QuoteLine], new: Sequence[tuple[QuoteLine, Article | None]]) -> list[QuoteLine]:
    """Return the new lines to add, such that no machine is equipped twice.

    A unit that the quote already has for that machine is left out. A different unit for the same machine and duty is
    marked optional.
    """
    lines = []
    for line, article in new:
        key = machine_key(line["request"])
        same_task = [
            each
            for each in existing
            if key and machine_key(each["request"]) == key and each["request"]["duty"] == line["request"]["duty"]
        ]
        if not any(_is_same_unit(each, line, article) for each in same_task):
            lines.append(line | {"optional": True} if any(not each["optional"] for each in same_task) else line)
    if not lines:
        raise RequestError({"counted": ["The quote already has this. For a second machine, choose “In the total”."]})
    return lines


def _is_same_unit(old: QuoteLine, new: QuoteLine, article: Article | None) -> bool:
    if old["article"] and article:
        return (old["article"]["name"], old["article"]["about"]) == (article["name"], article["about"])
    return bool(old["request"] | {"quantity": None} == on_a_quote(new["request"]) | {"quantity": None})


def _show(additions: Sequence[Addition], errors: dict[str, str] | None = None) -> Response:
    who, words = member(), request.args.get("q", "").strip()
    listed = (quote for _, quote in who.quotes.listed(who.team, None, words))
    found = list(
        islice((each for each in listed if each.head["status"] not in ("won", "lost") or words), _QUOTES_OFFERED + 1)
    )
    offered, in_hand = found[:_QUOTES_OFFERED], request.args.get("from") or request.cookies.get(_IN_HAND, "")
    for quote in who.quotes.existing(who.team, [in_hand]):
        offered = [quote, *(each for each in offered if each.id != quote.id)]
    first = additions[0].fields.get("request", {})
    customer = str(first.get("customer") or "")
    theirs = (each.id for each in offered if each.id == in_hand or (customer and _is_for(each, customer)))
    return page(
        "quotes/add.html",
        422 if errors else 200,
        additions=additions,
        first=first,
        offered=list(map(views.summary, offered)),
        searchable=bool(found[_QUOTES_OFFERED:] or words),
        q=words,
        chosen=posts.typed("quote") or next(theirs, "new"),
        errors=errors or {},
    )


def _is_for(quote: StoredQuote, customer: str) -> bool:
    return quote.head["customer"]["name"].casefold() == customer.casefold()
