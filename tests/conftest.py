"""Fixtures that any test may use."""

from contextlib import closing

import pytest

from tests.support.service import Stack


@pytest.fixture
def stack(tmp_path):
    """Starts processes for one test, and kills them after it."""
    with closing(Stack(tmp_path)) as processes:
        yield processes


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """The client of an `airsel up` with default settings. It is shared: add jobs to it, but do not break it."""
    with closing(Stack(tmp_path_factory.mktemp("service"))) as processes:
        yield processes.up()
