"""Site catalogs written to a temporary folder. Their figures are made up for the tests."""

import pytest

from airsel.catalog import load_catalog


@pytest.fixture
def site_catalog(tmp_path):
    def load(**files):
        for name, content in files.items():
            path = tmp_path / f"{name.replace('_', '-')}.csv"
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_catalog(tmp_path)

    return load
