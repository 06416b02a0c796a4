"""Signing in and out."""

import re

from flask import Blueprint, Response, request, url_for

from airsel.services import access
from airsel.services.portal import posts
from airsel.services.portal.pages import page

blueprint = Blueprint("session", __name__)

# A browser reads "//host" and "/\host" as another site, and drops tabs and line breaks first.
_LOCAL_PATH = re.compile(r"/(?![/\\])[!-~]*")


@blueprint.route("/sign-in", methods=["GET", "POST"])
@access.public
def sign_in() -> Response:
    """Take a key, and go on to the page that was asked for."""
    if not access.sign_in_required():
        return _go_on()
    if request.method != "POST":
        return page("sign_in.html", error="")
    try:
        access.sign_in(posts.typed("key").strip())
    except access.SignInRequired as error:
        return page("sign_in.html", 422, error=error.description)
    return _go_on()


@blueprint.post("/sign-out")
@access.public
def sign_out() -> Response:
    """End the session."""
    access.sign_out()
    return posts.see("session.sign_in", signed_out=1)


def ask_to_sign_in() -> Response:
    """Redirect to the sign-in page, which returns the browser to the current page afterwards."""
    here = request.script_root + request.full_path.removesuffix("?")
    return posts.see("session.sign_in", next=here if request.method == "GET" and request.path != "/" else None)


def _go_on() -> Response:
    asked = request.args.get("next", "")
    place = asked if _LOCAL_PATH.fullmatch(asked) else url_for("portal.new.home")
    return Response(status=303, headers={"Location": place})
