"""Shared by the handlers that render PDFs: the site's sheet style, and a warm-up before the first job."""

from datetime import date

from airsel.catalog import default_catalog
from airsel.pdf_templates import SheetStyle, render_sheet
from airsel.selection.engine import select
from airsel.selection.inputs.examples import load_examples
from airsel.selection.validation.loading import load_request
from airsel.settings import Settings, read_settings


def sheet_style(settings: Settings) -> SheetStyle:
    """Return the site's paper size, name and logo as a sheet style."""
    return SheetStyle(paper=settings.paper, site_name=settings.site_name, logo=settings.site_logo)


def prepare() -> None:
    """Make one sheet, so that the catalog and the fonts are loaded before the first job."""
    catalog = default_catalog()
    result = select(load_request(load_examples()["press-brake"], catalog), catalog)
    render_sheet(result, issued=date.today(), style=sheet_style(read_settings(Settings)))
