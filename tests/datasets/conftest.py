import gc

import pytest


@pytest.fixture(autouse=True)
def _no_connection_is_left_open():
    """An open one warns when it is collected, which would otherwise fail some later test."""
    yield
    gc.collect()
