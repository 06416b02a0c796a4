"""Size Airflex clutches and brakes. These names are the Python interface; docs/python.md describes them."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, Literal

from airsel import moved  # noqa: F401  (first, so that it sees every other import)
from airsel.catalog import CatalogError, default_catalog, load_catalog
from airsel.catalog.records import Catalog
from airsel.selection import engine
from airsel.selection.result import Result
from airsel.selection.validation.loading import RequestError, load_request

__all__ = ["Catalog", "CatalogError", "RequestError", "Result", "load_catalog", "render_sheet", "select"]


def select(request: Mapping[str, Any], *, catalog: Catalog | None = None) -> Result:
    """Size a request and return its result, as the API would. Raises RequestError, which names every faulty field.

    The default catalog is the bundled one, with the folder in AIRSEL_CATALOG_DIR laid over it.

    >>> select({"duty": "engine", "power": "200 hp", "speed": "1200 rpm", "drive": "generator"})["selection"]["model"]
    '12CB350'
    """
    catalog = catalog or default_catalog()
    return engine.select(load_request(request, catalog), catalog)


def render_sheet(
    result: Result,
    *,
    issued: date | None = None,
    paper: Literal["letter", "a4"] | None = None,
    site_name: str = "",
    logo: Path | None = None,
) -> bytes:
    """Return the PDF sheet of a result, dated today and on the usual paper for its units unless told otherwise."""
    from airsel import pdf_templates  # ReportLab is slow to import, and many callers print nothing

    style = pdf_templates.SheetStyle(paper=paper, site_name=site_name, logo=logo)
    return pdf_templates.render_sheet(result, issued=issued or date.today(), style=style)
