from contextlib import closing

import pytest

from tests.support.service import Stack


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The stack of an `airsel up` that has keys; its `client` has none. It is shared: add callers of your own."""
    with closing(Stack(tmp_path_factory.mktemp("site"))) as stack:
        stack.client = stack.up(cors_origins="https://sales.example.com", log_level="debug", sign_in_limit=0)
        stack.key("first")
        yield stack
