"""Renders a page, with the words and formats that the sheet uses."""

from datetime import datetime
from typing import Any

from flask import Response, request
from jinja2 import Environment, PackageLoader, StrictUndefined

from airsel.cad import envelope
from airsel.pdf_templates import svg
from airsel.quotes.lines import STATES
from airsel.quotes.offer import long_date, numbered
from airsel.selection.duties import DUTIES
from airsel.selection.notation import case_tables, labels, phrases
from airsel.services import access
from airsel.services.context import current_store
from airsel.services.portal import csrf, form, posts

# The portal has its own Jinja environment, since the API's documentation page does not work with StrictUndefined.
_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {
    "plain": form.in_plain_words,
    "sentence": lambda text: text[:1].upper() + text[1:],
    "moment": datetime.fromisoformat,
    "day": long_date,
    "grouped": lambda number: f"{number:,}",
}
_TEMPLATES.globals |= {
    "DUTIES": DUTIES,
    "STATES": STATES,
    "numbered": numbered,
    "csrf_token": csrf.token,
    "envelope": envelope,
    "case_tables": case_tables,
    "phrases": phrases,
    "form_key": posts.form_key,
    "labels": labels,
    "request": request,
    "signed_in_as": access.signed_in_as,
    "svg": svg,
    "typed": posts.typed,
    "url": posts.address,
}


def page(template: str, status: int = 200, /, **context: Any) -> Response:
    """Return a template as HTML."""
    html = _TEMPLATES.get_template(template).render(site_name=current_store().settings.site_name, **context)
    return Response(html, status, mimetype="text/html")
