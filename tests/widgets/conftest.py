import gc

import pytest


@pytest.fixture(autouse=True)
def collect_on_gui_thread(qapp):
    """As in the application: a collection on a worker thread would destroy Qt objects there."""
    gc.disable()
    yield
    gc.collect()
    gc.enable()
