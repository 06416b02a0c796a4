import json

import pytest

from airsel.workers.jobs import KINDS
from tests.support.service import ROOT
from tests.support.toy_jobs import TOY_KINDS


@pytest.fixture
def toy_kinds(monkeypatch):
    for name, kind in TOY_KINDS.items():
        monkeypatch.setitem(KINDS, name, kind)


@pytest.fixture
def press_brake():
    return json.loads((ROOT / "examples" / "press-brake.json").read_bytes())
