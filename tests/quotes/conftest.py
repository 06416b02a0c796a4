import pytest

from tests.quotes.site import write_site


@pytest.fixture(scope="module")
def site_folder(tmp_path_factory):
    return write_site(tmp_path_factory.mktemp("site"))


@pytest.fixture
def priced(site_folder, monkeypatch):
    monkeypatch.setenv("AIRSEL_CATALOG_DIR", str(site_folder))
