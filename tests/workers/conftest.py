import os

import pytest

from tests.support.smtp import SmtpServer
from tests.workers.mail.desk import Desk


@pytest.fixture
def smtp():
    with SmtpServer() as server:
        yield server


@pytest.fixture
def desk(redis_stack, tmp_path, monkeypatch):
    """A `Desk` on an empty Redis, with no mail server."""
    for name in [name for name in os.environ if name.startswith("AIRSEL_")]:
        monkeypatch.delenv(name)
    store = redis_stack.store(data_dir=tmp_path)
    store.redis.flushall()
    return Desk(store, monkeypatch)
