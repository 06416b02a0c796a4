"""/v1/catalog: units, parts, service factors and errata."""

from dataclasses import asdict

from flask import Response, abort
from marshmallow import Schema, fields, validate

from airsel.cad.envelope import of_listing
from airsel.catalog import default_catalog
from airsel.catalog.part_numbers import search_key
from airsel.catalog.records import STACKS
from airsel.quantities.reading import System
from airsel.selection.inputs import service_factors
from airsel.selection.report import listing
from airsel.selection.validation.loading import RequestError
from airsel.services.api.envelopes import ENVELOPE, envelope_response
from airsel.services.api.messages import json_response
from airsel.services.api.openapi import Blueprint, content, problems

blueprint = Blueprint(
    "catalog", __name__, url_prefix="/v1/catalog", description="Look up units, parts, service factors and errata."
)

_ROWS = {"type": "array", "items": {"type": "object"}}


class UnitQuerySchema(Schema):
    """The system of units in which figures are given."""

    units = fields.String(load_default="us", validate=validate.OneOf(["us", "si"]))


class UnitsQuerySchema(UnitQuerySchema):
    """The query of a list of catalog units."""

    family = fields.String(metadata={"description": "List only this product line, such as `DBB`."})


class EnvelopeQuerySchema(Schema):
    """The arrangement and number of elements of the model whose envelope is wanted."""

    arrangement = fields.String(
        validate=validate.Length(max=200),
        metadata={"description": "An arrangement's `name`, such as `E604`. The default is the model's first."},
    )
    elements = fields.Integer(
        validate=validate.Range(min(STACKS), max(STACKS)),
        metadata={"description": "2 for a dual, 3 for a triple. The default is the fewest that have the arrangement."},
    )


class SearchQuerySchema(Schema):
    """A search for a model or a part."""

    q = fields.String(
        required=True, validate=validate.Length(1, 200), metadata={"description": "A model or part number."}
    )
    limit = fields.Integer(load_default=50, validate=validate.Range(1, 500))


class MachinesQuerySchema(Schema):
    """A search of the service factor table."""

    q = fields.String(
        load_default="",
        validate=validate.Length(max=200),
        metadata={"description": "An industry or a machine; the spelling need not be exact."},
    )
    limit = fields.Integer(load_default=20, validate=validate.Range(1, 500))


@blueprint.operation(
    "GET", "/units", query=UnitsQuerySchema, responses={200: content("The units, one per row.", _ROWS), **problems(422)}
)
def list_units(units: System, family: str | None = None) -> Response:
    """List the units with their ratings. A figure that the catalog lacks is null."""
    catalog = default_catalog()
    if family and family.upper() not in catalog.families:
        raise RequestError({"family": [f"Must be one of: {', '.join(catalog.families)}."]})
    return json_response(listing.list_units(catalog, units, family))


@blueprint.operation(
    "GET",
    "/units/<model>",
    query=UnitQuerySchema,
    responses={200: content("The single unit, and the dual if there is one.", _ROWS), **problems(404, 422)},
)
def get_unit(model: str, units: System) -> Response:
    """Describe one model, with its arrangements."""
    found = listing.describe_unit(default_catalog(), model, units)
    if not found:
        abort(404, "The catalog has no such model.")
    return json_response(found)


@blueprint.operation(
    "GET",
    "/units/<model>/envelope.step",
    query=EnvelopeQuerySchema,
    responses={200: ENVELOPE, **problems(404, 409, 422)},
)
def get_unit_envelope(model: str, arrangement: str = "", elements: int | None = None) -> Response:
    """Download a STEP solid of the space that a unit takes in one arrangement. The solid has no bore.

    `model` may be a unit's `name`, such as `dual 16E475`.
    """
    key = search_key(model)
    variants = listing.describe_unit(default_catalog(), key.removeprefix("DUAL").removeprefix("TRIPLE"), "si")
    named = [unit for unit in variants if key in (search_key(unit["model"]), search_key(unit["name"]))]
    if not named:
        abort(404, "The catalog has no such model.")
    assemblies = [
        (unit, each) for unit in named if elements in (None, unit["elements"]) for each in unit["arrangements"]
    ]
    if not assemblies:
        raise RequestError({"elements": [f"Must be one of: {', '.join(str(unit['elements']) for unit in named)}."]})
    for unit, each in assemblies:
        if search_key(arrangement).removeprefix("FORM") in ("", search_key(each["name"])):
            return envelope_response(of_listing(unit, each))
    names = dict.fromkeys(each["name"] for _, each in assemblies)
    raise RequestError({"arrangement": [f"Must be one of: {', '.join(names)}."]})


@blueprint.operation(
    "GET",
    "/machines",
    query=MachinesQuerySchema,
    responses={200: content("The machines, best match first.", _ROWS), **problems(422)},
)
def search_machines(q: str, limit: int) -> Response:
    """Search the service factor table.

    A row's `name` is what a request's `machine` takes.
    """
    rows = service_factors.search(default_catalog(), q, limit)
    return json_response([{"name": service_factors.label(row), **asdict(row)} for row in rows])


@blueprint.operation(
    "GET",
    "/search",
    query=SearchQuerySchema,
    responses={
        200: content("The units that match `q` exactly, or else those that match in part.", _ROWS),
        **problems(422),
    },
)
def search_catalog(q: str, limit: int) -> Response:
    """Find a model, or any part by its number.

    A row has the unit's `model` and `elements`, and the `part`, `part_number` and `arrangements` that matched.
    """
    return json_response(listing.search(default_catalog(), q, limit))


@blueprint.operation(
    "GET", "/errata", responses={200: content("The misprints and doubtful figures, one per row.", _ROWS)}
)
def list_errata() -> Response:
    """List the catalog's misprints, and the figures used in their place."""
    return json_response(listing.list_errata(default_catalog()))
