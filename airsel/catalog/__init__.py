"""The Airflex catalog as typed records, with a site's own figures laid over it."""

from airsel.catalog.loader import CatalogError, default_catalog, load_catalog

__all__ = ["CatalogError", "default_catalog", "load_catalog"]
