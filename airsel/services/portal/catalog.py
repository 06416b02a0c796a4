"""The catalog browser."""

from collections import defaultdict
from typing import Any

from flask import Blueprint, Response, abort, request

from airsel.catalog import default_catalog
from airsel.catalog.records import ServiceFactor
from airsel.selection.inputs import service_factors as machines
from airsel.selection.report import listing
from airsel.selection.validation.catalog_terms import unknown_model
from airsel.services.api.catalog import get_unit_envelope
from airsel.services.portal import preferences
from airsel.services.portal.form import in_plain_words
from airsel.services.portal.pages import page

blueprint = Blueprint("catalog", __name__, url_prefix="/catalog")

_LONGEST_QUERY = 200
_SUGGESTIONS = 8
_MOST_MATCHES = 50


@blueprint.get("")
def families() -> Response:
    """List the product lines."""
    catalog, units = default_catalog(), preferences.units()
    sizes: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
    for unit in listing.list_units(catalog, units):
        sizes[unit["family"]].append(unit)
    return _with_units("catalog/families.html", catalog=catalog, sizes=sizes)


@blueprint.get("/search")
def search() -> Response:
    """Find models, and parts by their numbers."""
    catalog, words = default_catalog(), request.args.get("q", "")[:_LONGEST_QUERY].strip()
    found = listing.search(catalog, words, _MOST_MATCHES)
    nearest = "" if found or not words else unknown_model(catalog, words)
    return page("catalog/search.html", q=words, found=found, more=len(found) == _MOST_MATCHES, nearest=nearest)


@blueprint.get("/families/<name>")
def family(name: str) -> Response:
    """List the sizes of one product line."""
    catalog = default_catalog()
    found = catalog.families.get(name.upper()) or abort(404)
    sizes = listing.list_units(catalog, preferences.units(), found.name)
    return _with_units("catalog/family.html", family=found, sizes=sizes)


@blueprint.get("/units/<path:model>")
def unit(model: str) -> Response:
    """Describe a model, single and dual, in each arrangement, with its spares."""
    found = listing.describe_unit(default_catalog(), model, preferences.units()) or abort(404)
    return _with_units("catalog/unit.html", variants=found, sought=request.args.get("part", ""))


@blueprint.get("/units/<path:model>/envelope.step")
def envelope(model: str) -> Response:
    """Send the CAD envelope of one arrangement."""
    return get_unit_envelope(model, request.args.get("arrangement", ""), request.args.get("elements", type=int))


@blueprint.get("/errata")
def errata() -> Response:
    """List the misprints and doubts."""
    return page("catalog/errata.html", errata=listing.list_errata(default_catalog()))


@blueprint.get("/machines")
def service_factors() -> Response:
    """Show the service factor table, or the rows that match a search."""
    return page("catalog/machines.html", rows=_machines(len(default_catalog().service_factors)))


@blueprint.get("/machines/matches")
def matches() -> Response:
    """Return the options that the form's machine field offers."""
    return page("catalog/matches.html", rows=_machines(_SUGGESTIONS))


def _with_units(template: str, **context: Any) -> Response:
    units = preferences.units()
    response = page(template, units=units, **context)
    return preferences.keep_units(response, units) if "units" in request.args else response


def _machines(limit: int) -> list[tuple[str, ServiceFactor, str]]:
    """Return the service factor rows that match `q`, each as (name, row, why it has no factor or "")."""
    rows = machines.search(default_catalog(), request.args.get("q", "")[:_LONGEST_QUERY], limit)
    return [(machines.label(row), row, _objection(row)) for row in rows]


def _objection(row: ServiceFactor) -> str:
    try:
        machines.resolve(default_catalog(), machines.label(row))
    except machines.MachineError as error:
        return in_plain_words(str(error).removeprefix(f"{machines.label(row)} has no table factor: "))
    return ""
