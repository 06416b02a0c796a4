"""What the portal's forms share: a limit on their size, and a key that makes posting one twice harmless."""

import hashlib
import secrets
from typing import Any, NamedTuple

from flask import Response, request, url_for
from werkzeug.exceptions import RequestEntityTooLarge

from airsel.enquiries import MAX_UPLOAD_BYTES

# Room for the largest request once it is percent-encoded, with its blank fields.
_FORM_BYTES = 256 * 1024


class Alert(NamedTuple):
    """Why a form was refused as a whole, though it may be tried again."""

    status: int
    detail: str


def limit_body() -> None:
    """Set the limit on the body. This must come before anything reads the form."""
    request.max_content_length = _FORM_BYTES + (MAX_UPLOAD_BYTES if request.endpoint == "portal.uploads.upload" else 0)


def typed(name: str) -> str:
    """Return the text posted in a field, or "" if the request is not a POST or is too large to read."""
    try:
        return request.form.get(name, "") if request.method == "POST" else ""
    except RequestEntityTooLarge:
        return ""


def form_key() -> str:
    """Return the random key that identifies one filling-in of a form. A form that is shown again keeps its key."""
    return typed("form_key")[:64] or secrets.token_hex(16)


def once(*content: bytes) -> str:
    """Return an idempotency key for the posted form and `content`.

    Posting the same form twice gives the same key, and so the same job. Edited content gives a new key.
    """
    digest = hashlib.sha256(form_key().encode())
    for piece in content:
        digest.update(hashlib.sha256(piece).digest())
    return digest.hexdigest()


def see(endpoint: str, **values: Any) -> Response:
    """Redirect to a portal page with a 303, so that a reload does not post again."""
    return Response(status=303, headers={"Location": address(endpoint, **values)})


def address(endpoint: str, **values: Any) -> str:
    """Return the address of one of the portal's pages."""
    return url_for(f"portal.{endpoint}", **values)
