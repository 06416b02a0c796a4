"""The OpenAPI document, its offline viewer, and the helpers with which routes document themselves."""

from collections.abc import Callable
from importlib.metadata import version
from importlib.resources import files
from typing import Any, ParamSpec, TypeVar

import flask
import flask_smorest
from marshmallow import Schema, fields, validate

from airsel.services.access import is_public
from airsel.services.api.messages import MAX_WAIT_S
from airsel.services.api.problems import MEDIA_TYPE, ProblemSchema

P = ParamSpec("P")
R = TypeVar("R")

PREFER = {
    "in": "header",
    "name": "Prefer",
    "description": f"`wait=N` holds the answer until the job ends, for up to N seconds ({MAX_WAIT_S} at most).",
    "schema": {"type": "string"},
    "example": "wait=10",
}
KEY_NEEDED: list[dict[str, list[str]]] = [{"key": []}]

_ANY_FILE = "application/octet-stream"
_PROBLEMS = {
    400: "The body is not valid JSON.",
    401: "The service needs a key, and none was sent or it is not valid.",
    403: "The request came from another site, has an expired or altered link, or is not local to an open service.",
    404: "Nothing is at this address, or it belongs to another team.",
    409: "The job is not done, the quote's state does not allow this, or the unit's dimensions are not known.",
    412: "The quote has changed since the version that `If-Match` names.",
    413: "The body is too large.",
    414: "The address is over 8 kB.",
    415: "The body's media type is not accepted.",
    422: "Some fields are faulty; nothing was queued.",
    429: "A limit has been reached: on requests, wrong keys, mail or the team's storage.",
    503: "The job store is down or nearly full, or the queue is too long.",
}
RETRY_AFTER_HEADER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}
_CHALLENGE = {"WWW-Authenticate": {"description": "Names the Bearer scheme.", "schema": {"type": "string"}}}
_HEADERS = {401: _CHALLENGE, 429: RETRY_AFTER_HEADER, 503: RETRY_AFTER_HEADER}
_API_KEY = {
    "type": "http",
    "scheme": "bearer",
    "description": "An API key from `airsel keys add`. None is needed until the first is made.",
}


def problems(*statuses: int) -> dict[int, Any]:
    """Describe the problem documents that a route can answer with."""
    return {
        status: {"description": _PROBLEMS[status], "content": {MEDIA_TYPE: {"schema": ProblemSchema}}}
        | ({"headers": _HEADERS[status]} if status in _HEADERS else {})
        for status in statuses
    }


def content(description: str, schema: Any = None, media_type: str = "application/json") -> dict[str, Any]:
    """Return the OpenAPI entry of a response body, from a marshmallow schema or a JSON Schema; with none, of a file."""
    if schema is not None:
        schemas = {media_type: schema}
    elif media_type.startswith("text/"):
        schemas = {media_type: {"type": "string"}}
    else:
        # Also list application/octet-stream: some generated clients return nothing for any other type of file.
        schemas = {name: {"type": "string", "format": "binary"} for name in (media_type, _ANY_FILE)}
    return {"description": description, "content": {name: {"schema": each} for name, each in schemas.items()}}


class Blueprint(flask_smorest.Blueprint):  # type: ignore[misc]
    """A blueprint whose decorators keep their views' types. A view's docstring is its text in the document."""

    def operation(
        self,
        method: str,
        rule: str,
        *,
        query: type[Schema] | None = None,
        headers: type[Schema] | None = None,
        **doc: Any,
    ) -> Callable[[Callable[P, R]], Callable[P, R]]:
        """Return a decorator that adds a route.

        The view gets the validated fields of `query` and `headers` as keyword arguments. `doc` goes into the route's
        OpenAPI entry.
        """

        def decorate(view: Callable[P, R]) -> Callable[P, R]:
            if not is_public(view):
                doc["security"] = KEY_NEEDED
                doc["responses"] = problems(401, 403, 429, 503) | doc["responses"]
            doc["responses"] = dict(sorted((doc["responses"] | (problems(414, 422) if query else {})).items()))
            wrapped = self.doc(operationId=view.__name__, **doc)(view)
            for location, schema in (("query", query), ("headers", headers)):
                if schema:
                    wrapped = self.arguments(schema, location=location, as_kwargs=True)(wrapped)
            self.add_url_rule(rule, view_func=wrapped, methods=[method])
            return view

        return decorate

    @staticmethod
    def _prepare_response_doc(doc: dict[str, Any], doc_info: dict[str, Any], **_: Any) -> dict[str, Any]:
        # Drop flask-smorest's own error responses, and keep the parameters of both the schemas and the route.
        manual = doc_info["manual_doc"]
        return {"parameters": doc.get("parameters", []) + manual.pop("parameters", [])}


class _Api(flask_smorest.Api):  # type: ignore[misc]
    """Leaves flask-smorest's own error and paging schemas, which no route uses, out of the document."""

    def _register_responses(self) -> None:
        pass

    def _register_pagination_header(self) -> None:
        pass


def create_api(app: flask.Flask) -> flask_smorest.Api:
    """Serve /openapi.json and /docs, and return the `Api` on which to register blueprints."""
    app.config.update(
        API_TITLE="Airsel",
        API_VERSION=version("airsel"),
        API_SPEC_OPTIONS={"info": {"description": "Sizes Airflex industrial clutches and brakes."}},
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
        OPENAPI_SWAGGER_UI_PATH="/docs",
        OPENAPI_SWAGGER_UI_URL="/docs/assets/",
        OPENAPI_SWAGGER_UI_CONFIG={"validatorUrl": None},  # or the page would call an outside validator
    )
    assets = str(files("flask_swagger_ui") / "dist")
    app.register_blueprint(flask.Blueprint("docs", __name__, static_folder=assets, static_url_path="/docs/assets"))
    app.after_request(_as_any_file)
    api = _Api(app)
    api.spec.components.security_scheme("key", _API_KEY)
    api.ma_plugin.converter.add_attribute_function(_exclusive_bounds)
    return api


def _as_any_file(response: flask.Response) -> flask.Response:
    """Send a download as application/octet-stream, which the OpenAPI document lists too, if `Accept` prefers it."""
    offers = [response.mimetype or _ANY_FILE, _ANY_FILE]
    if "Content-Disposition" in response.headers and flask.request.accept_mimetypes.best_match(offers) == _ANY_FILE:
        response.content_type = _ANY_FILE
    return response


def _exclusive_bounds(self: object, field: fields.Field[Any], ret: dict[str, Any]) -> dict[str, Any]:
    """Mend the bounds of a range, which apispec publishes as inclusive even when they are not."""
    for rule in field.validators:
        if isinstance(rule, validate.Range):
            if not rule.min_inclusive and "minimum" in ret:
                ret["exclusiveMinimum"] = ret.pop("minimum")
            if not rule.max_inclusive and "maximum" in ret:
                ret["exclusiveMaximum"] = ret.pop("maximum")
    return {}
