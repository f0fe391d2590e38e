import gc

import pytest

from app.widgets import theme
from tests.widgets.driver import Operator


@pytest.fixture(autouse=True)
def collect_on_gui_thread(qapp):
    """As in the application: a collection on a worker thread would destroy Qt objects there."""
    gc.disable()
    yield
    gc.collect()
    gc.enable()


@pytest.fixture
def operator(qtbot):
    theme.apply(theme.LIGHT)
    driver = Operator(qtbot)
    yield driver
    driver.quit()
