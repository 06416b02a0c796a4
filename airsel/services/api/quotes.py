"""/v1/quotes: drafts and their lines."""

import re
from itertools import islice
from typing import Any

import orjson
from flask import Response, g, request, url_for

from airsel.enquiries import MAX_UPLOAD_BYTES
from airsel.quotes import schemas as bodies
from airsel.selection.inputs.examples import load_examples
from airsel.services.actions.quoting import answers, drafts, starting, views
from airsel.services.actions.quoting.editing import Guard, Member, idempotency, wait_for_sizing
from airsel.services.api import quote_schemas as schemas
from airsel.services.api.batches import saved_as
from airsel.services.api.messages import IdempotencyHeaderSchema, json_body, json_response, waiting
from airsel.services.api.openapi import PREFER, Blueprint, content, problems
from airsel.services.context import current_actor, current_caller, current_store
from airsel.workers.store.quote_store import StoredQuote

blueprint = Blueprint("quotes", __name__, url_prefix="/v1/quotes", description="Work on a quote.")

_VERSION = re.compile(r'(?:W/)?"?([0-9]{1,12})"?')
_ETAG = {"ETag": {"description": "The quote's version, for `If-Match`.", "schema": {"type": "string"}}}
_LOCATION = {"Location": {"description": "The address of the new quote or line.", "schema": {"type": "string"}}}
_QUOTE = content("The quote.", schemas.QuoteSchema) | {"headers": _ETAG}
_LINE = content("The line, with the quote's new total.", schemas.EditedLineSchema) | {"headers": _ETAG}
_GONE = {"description": "The quote, line or proposal is removed."}
_MACHINE = {"request": load_examples()["press-brake"]}


def member() -> Member:
    """Return whoever is calling, as a member of their team."""
    return Member(current_store(), current_caller(), current_actor())


def guard(headers: dict[str, str], *content: Any) -> Guard:
    """Return the `Guard` for the If-Match and Idempotency-Key headers. A malformed ETag matches no version."""
    tag, once = headers.get("if_match", "*").strip(), headers.get("idempotency_key")
    found = _VERSION.fullmatch(tag)
    version = None if tag == "*" else int(found[1]) if found else -1
    return Guard(version, idempotency(once, request.method, request.path, *content))


def changing(responses: dict[int, Any], schema: Any = None, example: Any = None) -> dict[str, Any]:
    """Return the OpenAPI arguments for a route that changes a quote. `schema` describes its body, if it has one."""
    described = {
        "headers": schemas.GuardHeadersSchema,
        "parameters": [PREFER],
        "responses": responses | problems(404, 409, 412, 422, *((400, 413, 415) if schema else ())),
    }
    return described | {"requestBody": _body(schema, example)} if schema else described


def _body(schema: Any, example: Any) -> dict[str, Any]:
    return {"required": True, "content": {"application/json": {"schema": schema, "example": example}}}


@blueprint.operation(
    "POST",
    "",
    headers=IdempotencyHeaderSchema,
    parameters=[PREFER],
    requestBody=_body(bodies.NewQuoteSchema, {"customer": {"name": "Example Presses"}, "lines": [_MACHINE]}),
    responses={201: _QUOTE | {"headers": _ETAG | _LOCATION}, **problems(400, 404, 413, 415, 422)},
)
def create_quote(idempotency_key: str | None = None) -> Response:
    """Start a draft: from lines, from a batch, or as a copy. `Prefer: wait` waits for its machines to be sized."""
    quote = starting.start(member(), json_body(MAX_UPLOAD_BYTES // 1024), idempotency_key)
    return quote_response(quote, 201, {"Location": url_for(".get_quote", quote_id=quote.id)})


@blueprint.operation(
    "GET", "", query=schemas.QuoteQuerySchema, responses={200: content("One page of quotes.", schemas.QuotePageSchema)}
)
def list_quotes(**query: Any) -> Response:
    """List your team's quotes, newest first."""
    listed, limit = member().quotes.listed(current_caller(), query.get("cursor"), query.get("q", "")), query["limit"]
    found = list(
        islice((each for each in listed if query.get("status", "") in ("", each[1].head["status"])), limit + 1)
    )
    following = url_for(".list_quotes", **query | {"cursor": found[limit - 1][0]}) if found[limit:] else None
    return json_response({"items": [views.summary(quote) for _, quote in found[:limit]], "next": following})


@blueprint.operation("GET", "/<quote_id>", parameters=[PREFER], responses={200: _QUOTE, **problems(404)})
def get_quote(quote_id: str) -> Response:
    """Read a quote with its lines, offers and history."""
    return quote_response(member().quotes.get(current_caller(), quote_id))


@blueprint.operation("PATCH", "/<quote_id>", **changing({200: _QUOTE}, bodies.QuoteEditSchema, {"discount": "5"}))
def change_quote(quote_id: str, **headers: str) -> Response:
    """Change a quote's customer, salesperson, currency, discount, expiry date, note or status."""
    body = json_body()
    return quote_response(drafts.change_details(member(), quote_id, body, guard(headers, body)))


@blueprint.operation("DELETE", "/<quote_id>", **changing({204: _GONE}))
def delete_quote(quote_id: str, **headers: str) -> Response:
    """Delete a quote with its offers and their mail."""
    drafts.delete(member(), quote_id, guard(headers))
    return Response(status=204)


@blueprint.operation(
    "GET", "/<quote_id>/lines.csv", responses={200: content("The file.", media_type="text/csv"), **problems(404)}
)
def get_lines_csv(quote_id: str) -> Response:
    """Download the lines with their prices."""
    quote = member().whole(quote_id)
    return Response(views.lines_csv(quote), headers=saved_as(f"{quote.number}-lines.csv", ""), mimetype="text/csv")


@blueprint.operation(
    "POST",
    "/<quote_id>/lines",
    **changing({201: _LINE | {"headers": _ETAG | _LOCATION}}, bodies.LineFieldsSchema, _MACHINE),
)
def add_line(quote_id: str, **headers: str) -> Response:
    """Add one line: a machine, a unit or part by its number, or free text."""
    body = json_body()
    quote, number = drafts.add_line(member(), quote_id, body, guard(headers, body))
    return _line_response(quote, number, 201, {"Location": url_for(".get_line", quote_id=quote.id, number=number)})


@blueprint.operation(
    "GET",
    "/<quote_id>/lines/<int:number>",
    parameters=[PREFER],
    responses={200: content("The line.", schemas.LineInFullSchema) | {"headers": _ETAG}, **problems(404)},
)
def get_line(quote_id: str, number: int) -> Response:
    """Read one line with its whole result."""
    return _line_response(member().quotes.get(current_caller(), quote_id), number)


@blueprint.operation(
    "PATCH", "/<quote_id>/lines/<int:number>", **changing({200: _LINE}, bodies.LineEditSchema, {"quantity": 2})
)
def change_line(quote_id: str, number: int, **headers: str) -> Response:
    """Change some fields of a line. The line is sized again only if its `request` changes."""
    body = json_body()
    return _line_response(drafts.change_line(member(), quote_id, number, body, guard(headers, body)), number)


@blueprint.operation("DELETE", "/<quote_id>/lines/<int:number>", **changing({204: _GONE | {"headers": _ETAG}}))
def remove_line(quote_id: str, number: int, **headers: str) -> Response:
    """Take a line off a quote. The others keep their numbers."""
    return Response(status=204, headers=etag(drafts.remove_line(member(), quote_id, number, guard(headers))))


@blueprint.operation("POST", "/<quote_id>/lines/<int:number>/restore", **changing({200: _LINE}))
def restore_line(quote_id: str, number: int, **headers: str) -> Response:
    """Put back one of the quote's `removed` lines."""
    return _line_response(drafts.restore_line(member(), quote_id, number, guard(headers)), number)


@blueprint.operation("POST", "/<quote_id>/rebate", **changing({200: _QUOTE}, bodies.RebateSchema, {"total": "7000"}))
def agree_total(quote_id: str, **headers: str) -> Response:
    """Bring the quote to an agreed total, by adding a rebate line or changing the one that it has."""
    body = json_body()
    return quote_response(drafts.agree_total(member(), quote_id, body, guard(headers, body)))


@blueprint.operation("POST", "/<quote_id>/reading", **changing({200: _QUOTE}, bodies.ReadingSchema, {"units": "si"}))
def answer_file_question(quote_id: str, **headers: str) -> Response:
    """Answer one of the quote's `questions` about its enquiry, for every line."""
    body = json_body()
    return quote_response(drafts.answer_file_question(member(), quote_id, body, guard(headers, body)))


@blueprint.operation("POST", "/<quote_id>/proposals/<int:number>/accept", **changing({200: _QUOTE}))
def accept_proposal(quote_id: str, number: int, **headers: str) -> Response:
    """Put a customer's answer into its lines, which are then sized again."""
    return quote_response(answers.accept(member(), quote_id, [number], guard(headers)))


@blueprint.operation("DELETE", "/<quote_id>/proposals/<int:number>", **changing({204: _GONE | {"headers": _ETAG}}))
def dismiss_proposal(quote_id: str, number: int, **headers: str) -> Response:
    """Dismiss a customer's answer without applying it. The quote's history still records the answer."""
    return Response(status=204, headers=etag(answers.dismiss(member(), quote_id, number, guard(headers))))


def etag(quote: StoredQuote) -> dict[str, str]:
    """Return the header that names a quote's version, and name the quote in the request's log line."""
    g.job_id = quote.id
    return {"ETag": f'"{quote.head["version"]}"'}


def quote_response(quote: StoredQuote, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """Return a response with the quote, after any `Prefer: wait`; with `return=minimal`, only its summary."""
    quote = _once_sized(quote)
    if "return=minimal" in request.headers.get("Prefer", "").replace(" ", "").lower():
        return json_response(views.summary(quote), status, etag(quote) | (headers or {}))
    quote = member().whole(quote.id)
    return json_response(views.in_full(member(), quote), status, etag(quote) | (headers or {}))


def _line_response(
    quote: StoredQuote, number: int, status: int = 200, headers: dict[str, str] | None = None
) -> Response:
    quote = _once_sized(quote)
    line, head = quote.line(number), quote.head
    body = views.line_view(line, head) | {"total": head["total"], "version": head["version"]}
    if request.method in ("GET", "HEAD"):
        result = member().quotes.result(quote, line)
        body["result"] = orjson.Fragment(result) if result else None
    return json_response(body, status, etag(quote) | (headers or {}))


def _once_sized(quote: StoredQuote) -> StoredQuote:
    if quote.head["waiting_count"]:
        with waiting() as seconds:
            if seconds:
                wait_for_sizing(member(), quote.id, seconds)
                return member().quotes.get(quote.owner, quote.id)
    return quote
