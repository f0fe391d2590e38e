import numpy as np
import pytest
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit

from app.acquisition.rig import KINDS, load_rig, shipped_rigs
from app.paths import resource
from app.widgets.rig import RigDialog, dialog
from tests.standins.firmware import HM10, Bridge, Sampler, recommended_frame

pytest_plugins = ["tests.standins.fixtures"]
BED = resource("rigs", "bed-bcg.toml")
WAIT_MS = 30_000


@pytest.fixture
def opened(qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(dialog, "ask_save_path", lambda *_: tmp_path / "mine.toml")
    monkeypatch.setattr(dialog, "confirm", lambda *_: True)

    def open_dialog(path):
        window = RigDialog(path, None)
        qtbot.addWidget(window)
        window.show()
        return window

    return open_dialog


def type_in(window, key, text):
    window.page.findChild(QLineEdit, key).setText(text)


def cells(tree):
    return [[tree.topLevelItem(row).text(place) for place in range(3)] for row in range(tree.topLevelItemCount())]


@pytest.mark.parametrize("path", shipped_rigs(), ids=lambda path: path.stem)
def test_a_shipped_rig_is_saved_as_an_equal_copy(opened, tmp_path, path):
    window = opened(path)
    window.save_button.click()
    assert (window.result(), window.saved_path) == (QDialog.DialogCode.Accepted, tmp_path / "mine.toml")
    assert load_rig(window.saved_path) == load_rig(path)


def test_no_internal_name_shows(opened):
    window = opened(None)
    for kind in KINDS:
        window.add_device(kind)
    shown = [box.itemText(row) for box in window.findChildren(QComboBox) for row in range(box.count())]
    assert [text for text in shown if "_" in text or text in ("rse", "hm10", "crc8", "big")] == []


def test_a_column_without_a_channel_is_pointed_out(opened):
    window = opened(BED)
    type_in(window, "columns", "2")
    assert "not recorded: 2" in window.problem.text()


def test_builds_a_rig_from_nothing(opened):
    window = opened(None)
    assert (window.problem.text(), window.save_button.isEnabled()) == ("", False)
    for kind in KINDS:
        window.add_device(kind)
    window.devices.setCurrentRow(1)
    window.remove_button.click()
    window.devices.setCurrentRow(0)
    type_in(window, "range_v", "2,5")
    window.page.findChild(QComboBox, "wiring").setCurrentText("differential")
    window.save_button.click()
    daq, serial, polar, *_ = load_rig(window.saved_path).devices
    assert (daq.range_v, daq.wiring, serial.kind, polar.channels[0].name) == (2.5, "differential", "serial", "ecg_2")
    assert [(x.input, x.role) for x in daq.channels] == [
        ("ai0", "ppg_blue"), ("ai1", "ppg_ir"), ("ai2", "ppg_finger"), ("ai3", "ecg"),
    ]  # fmt: skip


@pytest.mark.parametrize("text", ["fast", "1,000", ""])
def test_a_wrong_value_is_named_and_shown_instead_of_saved(opened, text):
    window = opened(BED)
    type_in(window, "scale", text)
    window.devices.setCurrentRow(1)
    window.save_button.click()
    assert window.problem.text().startswith("Bed BCG › bcg › Scale: This must be a number")
    assert (window.saved_path, window.devices.currentRow(), window.focusWidget().objectName()) == (None, 0, "scale")


def test_ones_own_rig_is_saved_in_place_and_only_if_changed(opened, tmp_path):
    path = tmp_path / "own.toml"
    path.write_bytes(BED.read_bytes())
    opened(path).save_button.click()
    assert path.read_bytes() == BED.read_bytes()
    window = opened(path)
    type_in(window, "rate_hz", "500")
    window.save_button.click()
    assert (window.saved_path, load_rig(path).devices[0].rate_hz) == (path, 500)


@pytest.mark.parametrize("new", ['wiring = "x"', "wirng = 1", "wiring = [", "wiring = [1]"])
def test_a_faulty_file_opens_and_is_left_alone(opened, tmp_path, new):
    path, text = tmp_path / "faulty.toml", BED.read_text("utf-8").replace('wiring = "rse"', new)
    path.write_text(text, "utf-8")
    window = opened(path)
    window.save_button.click()
    assert window.saved_path != path
    assert path.read_text("utf-8") == text


def test_pasted_bytes_show_what_is_wrong_with_a_layout(opened):
    window = opened(BED)
    inspector = window.page.inspector
    frames = [recommended_frame(6 * number, np.arange(6)[None] + 256) for number in range(4)]
    inspector.pasted.setPlainText(b"".join(frames).hex(" "))
    assert cells(inspector.rows)[1] == [frames[1].hex(" ").upper(), "6", "256 | 257 | 258 | 259 | 260 | 261"]
    assert not inspector.warning.text()
    assert inspector.dump.toPlainText().splitlines()[2].startswith(f"   20  {frames[1][:16].hex(' ').upper()}")
    window.page.findChild(QComboBox, "counter_counts").setCurrentText("frames")
    assert "advances by 6" in inspector.warning.text()
    window.page.findChild(QComboBox, "checksum").setCurrentText("Sum, 2 bytes")
    assert "CRC-16, CCITT, starting at 0" in inspector.warning.text()
    type_in(window, "samples_per_frame", "5")
    assert cells(inspector.rows)[0][2] == "wrong checksum"
    assert "every 20 bytes, but this layout has 18" in inspector.warning.text()
    inspector.pasted.setPlainText("not hex")
    assert "pairs of hex digits" in inspector.warning.text()


def test_scans_picks_and_listens(bluez, opened, qtbot):
    device = bluez.add(Bridge("<b>Bed", Sampler(np.full((1, 10), 1234), 250, 6), HM10, rssi_dbm=-55))
    window = opened(BED)
    finder, inspector = window.page.finder, window.page.inspector
    finder.search_button.click()
    qtbot.waitUntil(lambda: bool(cells(finder.list)), timeout=WAIT_MS)
    assert cells(finder.list)[0][:2] == ["<b>Bed", "-55 dBm"]
    finder.list.setCurrentItem(finder.list.topLevelItem(0))
    inspector.listen_button.click()
    qtbot.waitUntil(lambda: bool(cells(inspector.rows)), timeout=WAIT_MS)
    assert cells(inspector.rows)[0][2].startswith("1234 | 1234")
    window.save_button.click()
    assert (load_rig(window.saved_path).devices[0].address, device.connected) == (device.address, False)
