"""Fixtures that any test may use."""

import json
from contextlib import closing

import pytest

from airsel.workers.store.jobs import KINDS
from tests.support.service import ROOT, Stack
from tests.support.toy_jobs import TOY_KINDS


@pytest.fixture
def stack(tmp_path):
    """Starts processes for one test, and kills them after it."""
    with closing(Stack(tmp_path)) as processes:
        yield processes


@pytest.fixture(scope="module")
def redis_stack(tmp_path_factory):
    with closing(Stack(tmp_path_factory.mktemp("redis"))) as processes:
        processes.redis()
        yield processes


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """The client of an `airsel up` with default settings. It is shared: add jobs to it, but do not break it."""
    with closing(Stack(tmp_path_factory.mktemp("service"))) as processes:
        yield processes.up()


@pytest.fixture
def toy_kinds(monkeypatch):
    for name, kind in TOY_KINDS.items():
        monkeypatch.setitem(KINDS, name, kind)


@pytest.fixture
def press_brake():
    return json.loads((ROOT / "examples" / "press-brake.json").read_bytes())
