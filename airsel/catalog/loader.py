"""Load the catalog."""

import hashlib
from functools import cache
from pathlib import Path

from airsel.catalog.families import families
from airsel.catalog.records import Catalog, ServiceFactor
from airsel.catalog.remarks import all_errata
from airsel.catalog.sizes import bundled_sizes
from airsel.catalog.tables import DATA, table
from airsel.catalog.units import build_unit


class CatalogError(ValueError):
    """The site catalog has faults."""


def load_catalog(site_dir: Path | None = None) -> Catalog:
    """Return the catalog."""
    sizes = bundled_sizes()
    digest = hashlib.sha256()
    for path in sorted(DATA.glob("*.csv")):
        digest.update(path.read_bytes())
    return Catalog(
        digest.hexdigest()[:12],
        families(),
        tuple(build_unit(size, sizes[size.model, 1]) for size in sizes.values()),
        tuple(
            ServiceFactor(
                r.text("industry"),
                r.text("machine"),
                r.get("service_factor"),
                r.text("footnote"),
                r.text("confidence"),
                r.source,
            )  # type: ignore[arg-type]
            for r in table("service-factors").rows
        ),
        all_errata(),
        None,
    )


@cache
def default_catalog() -> Catalog:
    """Return the catalog."""
    return load_catalog()
