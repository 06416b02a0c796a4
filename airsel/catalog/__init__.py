"""The Airflex catalog as typed records, with a site's own figures laid over it."""

from airsel.catalog.faults import CatalogError, Fault
from airsel.catalog.loader import default_catalog, load_catalog

__all__ = ["CatalogError", "Fault", "default_catalog", "load_catalog"]
