"""Errors as pages. The API's handlers choose the status and the words; this module only presents them."""

from collections.abc import Callable

import orjson
from flask import Response, request
from werkzeug.exceptions import HTTPException

from airsel.services.api.problems import MEDIA_TYPE
from airsel.services.portal import csrf, jobs, posts, session
from airsel.services.portal.enquiries import uploads
from airsel.services.portal.pages import page
from airsel.services.portal.quotes import lines
from airsel.services.portal.selecting import new

_TITLES = {
    403: "Not allowed",
    404: "Page not found",
    409: "Not available",
    412: "Changed meanwhile",
    413: "Too large",
    422: "That cannot be done",
    429: "Too many requests",
    500: "Something went wrong",
    503: "The service is busy or restarting",
}
_DETAILS = {
    404: "There is nothing at this address. If it was a selection or a quote, it may have been deleted.",
    413: "That is more than the form can take. Go back and shorten it.",
}
_PASSING = (401, 429, 503)

# The forms that are shown again, filled in, after a temporary refusal (`_PASSING`). None of these functions uses Redis,
# which may be down.
_FORMS: dict[str | None, Callable[[posts.Alert], Response]] = {
    "portal.new.submit": lambda alert: new.show(new.posted_draft(), alert=alert),
    "portal.lines.save": lines.refused,
    "portal.uploads.upload": lambda alert: uploads.show_form(alert=alert),
    "portal.jobs.send": lambda alert: jobs.show_mail_form(alert=alert),
}


def as_page(response: Response) -> Response:
    """Return a problem document as a page with the same status and headers, and any other response as it is."""
    if response.mimetype != MEDIA_TYPE:
        return response
    posts.limit_body()  # the refusal may have come before the portal saw the request
    status, problem = response.status_code, orjson.loads(response.get_data())
    faults = " ".join(text for texts in problem.get("errors", {}).values() for text in texts)
    detail = faults or _DETAILS.get(status, problem["detail"])
    shown = _form_again(posts.Alert(status, detail))
    if shown is None and status == 401:
        return session.ask_to_sign_in()
    shown = shown or page("problem.html", title=_TITLES.get(status, problem["title"]), detail=detail, code=status)
    response.set_data(shown.get_data())
    response.content_type = shown.content_type
    return response


def _form_again(alert: posts.Alert) -> Response | None:
    if alert.status == 413 and request.endpoint == "portal.uploads.upload":
        return uploads.show_form(errors={"file": [uploads.TOO_LARGE]})
    if alert.status not in _PASSING or request.endpoint not in _FORMS:
        return None
    try:
        csrf.check()
    except HTTPException:
        return None
    return _FORMS[request.endpoint](alert)
