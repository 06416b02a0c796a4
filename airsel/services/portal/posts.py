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
    """Return what was posted in a field; nothing if there is no post, or one too large to read."""
    try:
        return request.form.get(name, "") if request.method == "POST" else ""
    except RequestEntityTooLarge:
        return ""


def form_key() -> str:
    """Return the key of a form: a new one, unless the form is being shown again."""
    return typed("form_key")[:64] or secrets.token_hex(16)


def once(*content: bytes) -> str:
    """Return an idempotency key: the same form with the same content gives the same job; edited, a new one."""
    digest = hashlib.sha256(form_key().encode())
    for piece in content:
        digest.update(hashlib.sha256(piece).digest())
    return digest.hexdigest()


def see(endpoint: str, **values: Any) -> Response:
    """Send the browser on to a page, so that a reload does not post again."""
    return Response(status=303, headers={"Location": address(endpoint, **values)})


def address(endpoint: str, **values: Any) -> str:
    """Return the address of one of the portal's pages."""
    return url_for(f"portal.{endpoint}", **values)
