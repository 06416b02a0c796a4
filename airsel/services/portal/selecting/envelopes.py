"""The CAD envelope of a result, be it a selection's or that of a quote's line."""

from flask import Blueprint, Response

from airsel.cad import of_result
from airsel.services.api.envelopes import envelope_response
from airsel.services.api.selections import get_envelope
from airsel.services.portal.selecting import sources

blueprint = Blueprint("envelopes", __name__)
blueprint.add_url_rule(f"{sources.SELECTION}/envelope.step", "of_selection", get_envelope)


@blueprint.get(f"{sources.LINE}/envelope.step")
def of_line(quote_id: str, number: int) -> Response:
    """Send the envelope of a line's unit."""
    return envelope_response(of_result(sources.of_line(quote_id, number).result))
