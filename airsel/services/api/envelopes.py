"""Sends a CAD envelope as a STEP file, for the routes of selections and of the catalog."""

from io import BytesIO

from flask import Response, send_file

from airsel.cad import Envelope, step_file
from airsel.cad.step import MEDIA_TYPE
from airsel.services.api.openapi import content

ENVELOPE = content("A STEP solid in millimetres. It is not for construction.", media_type=MEDIA_TYPE)


def envelope_response(envelope: Envelope) -> Response:
    """Return a response that downloads an envelope as a STEP file."""
    file = BytesIO(step_file(envelope))
    return send_file(file, MEDIA_TYPE, as_attachment=True, download_name=envelope.file_name, conditional=False)
