"""Load the bundled tables, with a site's catalog folder laid over them."""

import hashlib
import os
from functools import cache
from pathlib import Path
from typing import Literal, cast

from airsel.catalog.families import families
from airsel.catalog.faults import CatalogError
from airsel.catalog.overlay.arrangements import apply_arrangements
from airsel.catalog.overlay.curves import apply_curves
from airsel.catalog.overlay.prices import apply_prices, own_items, price_currency
from airsel.catalog.overlay.reading import Site, read_site
from airsel.catalog.overlay.sizes import merge_sizes
from airsel.catalog.products import build_unit
from airsel.catalog.records import Catalog, ServiceFactor
from airsel.catalog.remarks import all_errata
from airsel.catalog.sizes import bundled_sizes
from airsel.catalog.tables import DATA, CatalogRow, table


def load_catalog(site_dir: Path | None = None) -> Catalog:
    """Return the catalog, with the files in `site_dir` applied. Raise CatalogError with every fault in them.

    >>> len(load_catalog().units)
    144
    """
    site = Site() if site_dir is None else read_site(Path(site_dir))
    sizes = merge_sizes(site, bundled_sizes())
    units = {key: build_unit(size, sizes[size.model, 1]) for key, size in sizes.items()}
    apply_arrangements(site, units)
    apply_curves(site, units)
    part_prices, items, currency = apply_prices(site, units), own_items(site, units), price_currency(site)
    service_factors = _service_factors(site)
    if site.faults:
        raise CatalogError(site.faults)
    return Catalog(
        _version(site), families(), tuple(units.values()), service_factors, all_errata(), currency, items, part_prices
    )


def default_catalog() -> Catalog:
    """Return the catalog for the folder in AIRSEL_CATALOG_DIR, if any. A process reads each folder once."""
    return _cached_catalog(os.environ.get("AIRSEL_CATALOG_DIR", ""))


@cache
def _cached_catalog(folder: str) -> Catalog:
    return load_catalog(Path(folder).expanduser() if folder else None)


def _service_factors(site: Site) -> tuple[ServiceFactor, ...]:
    bundled = {_machine(row): row for row in table("service-factors").rows}
    rows = bundled | {_machine(row): row for row in site.distinct(site.rows("service-factors"), "machine", _machine)}
    return tuple(_service_factor(row, bundled.get(key, row)) for key, row in rows.items())


def _machine(row: CatalogRow) -> tuple[str, str]:
    return row.text("industry").casefold(), row.text("machine").casefold()


def _service_factor(row: CatalogRow, described: CatalogRow) -> ServiceFactor:
    """Build a `ServiceFactor` from `row`. Its traits and names come from `described`, so a site's factor keeps them."""
    confidence = cast(Literal["sure", "likely", "unreadable"], row.text("confidence") or "sure")
    factor = row.get("service_factor")
    return ServiceFactor(
        row.text("industry"),
        row.text("machine"),
        factor,
        row.text("footnote"),
        confidence,
        row.source,
        traits=tuple(described.words("traits")),
        duties=tuple(described.words("duties")),
        drive=described.text("drive"),
        names=tuple(filter(None, described.text("names").split("; "))),
    )


def _version(site: Site) -> str:
    """Hash what the files say, not their bytes, so that saving one in another encoding keeps the version."""
    digest = hashlib.sha256()
    for path in sorted(DATA.glob("*.csv"), key=lambda path: path.name):
        digest.update(path.read_text(encoding="utf-8").encode())
    for name, rows in sorted(site.files.items()):
        for row in rows:
            digest.update(repr((name, sorted(row.cells.items()))).encode())
    return digest.hexdigest()[:12]
