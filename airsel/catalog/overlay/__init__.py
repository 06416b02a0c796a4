"""A site's catalog folder: read its files, and lay their figures over the bundled ones."""
