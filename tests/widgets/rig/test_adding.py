import struct

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from app.acquisition.rig import load_rig
from app.operations.recording import probing
from app.paths import resource
from app.widgets.rig import RigDialog, dialog
from app.widgets.rig.adding import AddSensorDialog
from tests.standins.firmware import Sampler

pytest_plugins = ["tests.standins.fixtures"]
WAVE = np.round(60_500 + 300 * np.sin(np.arange(4000)[None] / 17)).astype(int)
WAIT_MS = 30_000


def test_two_readings_are_shown_and_the_chosen_one_joins_the_rig(
    serial_board, bus_folder, qtbot, monkeypatch, tmp_path
):
    for name, seconds in (("LISTEN_S", 0.7), ("GLANCE_S", 0.3), ("QUIET_GLANCE_S", 0.2)):
        monkeypatch.setattr(probing, name, seconds)
    monkeypatch.setattr(dialog, "ask_save_path", lambda *_: tmp_path / "mine.toml")
    sampler = Sampler(
        WAVE, 500, 1, lambda index, samples: struct.pack("<2sBH", b"\xaa\x55", index % 256, samples[0, 0])
    )
    board, window = serial_board(sampler, start_command=b""), RigDialog(resource("rigs", "bed-bcg.toml"))
    qtbot.addWidget(window)
    seen = {}

    def operate():
        adding = QApplication.activeModalWidget()
        try:
            adding.port.setText(str(board.port))
            adding.listen_button.click()
            qtbot.waitUntil(lambda: bool(adding.views), timeout=WAIT_MS)
            seen["negative"] = [bool(view.lines[0].preview.traces[0][2].max() < 0) for view in adding.views]
            seen["undecided"] = adding.keep_button.isEnabled()
            view = adding.views[seen["negative"].index(False)]
            view.chosen.click()
            view.lines[0].name.setText("a/b")
            seen["misnamed"] = adding.keep_button.isEnabled()
            view.lines[0].name.setText("toe")
            adding.keep_button.click()
        finally:
            adding.reject() if adding.isVisible() else None

    QTimer.singleShot(0, operate)
    window.sensor_button.click()
    window.save_button.click()
    assert (sorted(seen["negative"]), seen["undecided"], seen["misnamed"]) == ([False, True], False, False)
    added = load_rig(window.saved_path).devices[-1]
    assert (added.port, added.packet.sample_type, added.channels[0].name) == (str(board.port), "unsigned", "toe")


@pytest.mark.usefixtures("bus_folder")
def test_a_failure_returns_to_the_list_and_leads_on_to_the_advanced_view(qtbot, tmp_path):
    adding = AddSensorDialog(None, bool, "Save")
    qtbot.addWidget(adding)
    adding.show()
    adding.port.setText(str(tmp_path / "none"))
    adding.listen_button.click()
    qtbot.waitUntil(lambda: "is not there" in adding.problem.text(), timeout=WAIT_MS)
    assert adding.list.isVisible()
    adding.advanced_button.click()
    assert (adding.advanced, adding.table["kind"], adding.table["port"]) == (True, "serial", str(tmp_path / "none"))
