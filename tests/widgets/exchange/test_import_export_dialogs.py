import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QLabel, QMessageBox, QWidget

from app.operations.exchange.importing import open_any
from app.session.annotations import Label
from app.session.store import write_session
from app.session.toml_file import read_toml
from app.widgets.exchange import dataset_dialog, export_dialog
from app.widgets.exchange.import_dialog import ImportDialog
from tests.sessions import session_of

WAVE = np.sin(np.arange(3000) / 15).round(4)


@pytest.fixture
def importing(qtbot, tmp_path):
    def importing(content):
        (tmp_path / "in.csv").write_text(content, encoding="utf-8")
        dialog = ImportDialog(tmp_path / "in.csv")
        qtbot.addWidget(dialog)
        dialog.show()
        qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
        return dialog

    return importing


def type_rate(qtbot, dialog, text):
    dialog.rate.clear()
    qtbot.keyClicks(dialog.rate, text)
    qtbot.keyClick(dialog.rate, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


def test_the_rate_is_asked_for_and_corrections_are_kept(qtbot, importing):
    dialog = importing("<b>A0</b>\n" + "\n".join(map(str, WAVE)))
    assert "sample rate" in dialog.problem.text()
    assert "--" not in dialog.problem.text()
    assert not dialog.import_button.isEnabled()
    type_rate(qtbot, dialog, "fast")
    assert "plain number" in dialog.problem.text()
    type_rate(qtbot, dialog, "50")
    assert dialog.isVisible()
    assert not dialog.problem.isVisible()
    dialog.table.role_boxes["<b>A0</b>"].setCurrentText("Finger pulse")
    dialog.table.unit_boxes["<b>A0</b>"].setText("V")
    type_rate(qtbot, dialog, "62,5")
    assert [dialog.table.item(0, at).text() for at in (0, 3, 4)] == ["<b>A0</b>", "62.5", "0:48"]
    assert not dialog.grab().isNull()
    dialog.import_button.click()
    assert dialog.result() == ImportDialog.DialogCode.Accepted
    for session in (dialog.session, open_any(dialog.path, dialog.options)):
        (channel,) = session.channels.values()
        assert (channel.role, channel.info.unit, channel.rate_hz) == ("ppg_finger", "V", 62.5)
        assert session.info.details["notices"] == []


def test_an_ambiguous_unit_is_chosen_from_its_list(qtbot, importing):
    dialog = importing("time,ecg\n" + "\n".join(f"{at},{x}" for at, x in enumerate(WAVE)))
    assert "states no unit" in dialog.problem.text()
    dialog.boxes["time_unit"].setCurrentText("ms")
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
    assert dialog.table.item(0, 3).text() == "1000"
    dialog.reject()
    assert dialog.session is None


def test_every_field_that_would_settle_a_question_is_marked(qtbot, importing):
    dialog = importing("\n".join(f"{800 + 100 * x:.0f}" for x in WAVE))
    marked = [label.text() for label in dialog.findChildren(QLabel) if label.property("kind") == "error"]
    assert {"Sample rate (Hz)", "The values are"} == set(marked) - {dialog.problem.text()}
    dialog.boxes["values"].setCurrentText("Intervals between beats")
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
    assert [dialog.table.item(0, at).text() for at in (0, 1, 2, 5)] == ["RR", "Intervals", "ms", "0"]
    assert not dialog.grab().isNull()
    dialog.import_button.click()
    assert len(dialog.session.intervals["RR"].rr_s) == len(WAVE)


def test_a_guessed_code_page_is_told_once_and_after_an_alarm(qtbot, operator, tmp_path):
    (tmp_path / "rig.toml").write_bytes('name = "心电实验"'.encode("gbk"))
    banner = operator.window.banner
    banner.say("No signal", kind="alarm")
    read_toml(tmp_path / "rig.toml")
    qtbot.wait(20)
    assert banner.text == "No signal"
    banner.hide()
    operator.wait(lambda: "gb18030" in banner.text)
    banner.buttons[0].click()
    read_toml(tmp_path / "rig.toml")
    qtbot.wait(20)
    assert not banner.text


def test_an_unreadable_file_cannot_be_imported(qtbot, importing):
    dialog = importing("")
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert dialog.isVisible()
    assert "empty" in dialog.problem.text()


@pytest.fixture
def labelled(tmp_path):
    session = session_of(100, ecg=WAVE, ppg=WAVE)
    session.add([Label(0, 12, "good", rater="Ann")])
    write_session(session, tmp_path / "s.h5")
    return session


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


def test_a_selection_is_exported_and_its_losses_are_told(labelled, parent, tmp_path, monkeypatch):
    monkeypatch.setattr(export_dialog, "ask_save_path", lambda _parent, _title, _filters, suggested: suggested)
    dialog = export_dialog.ExportDialog(labelled, tmp_path / "s.h5", (5.0, 9.0), parent)
    dialog.format.setCurrentText("EDF+ (.edf)")
    for at in (0, 1):
        dialog.channels.item(at).setCheckState(Qt.CheckState.Unchecked)
    dialog.accept()
    assert (dialog.path, dialog.problem.text()) == (None, "Tick at least one channel.")
    dialog.channels.item(1).setCheckState(Qt.CheckState.Checked)
    dialog.accept()
    assert export_dialog.run_export(parent, labelled, dialog.path, dialog.options)
    assert "Precision is lost" in parent.findChild(QMessageBox).text()
    assert open_any(tmp_path / "s.edf").channels["ppg"].samples == pytest.approx(WAVE[500:900], abs=1e-4)


def test_a_session_is_not_exported_over_itself(labelled, parent, tmp_path, monkeypatch):
    monkeypatch.setattr(export_dialog, "ask_save_path", lambda *_: tmp_path / "s.h5")
    dialog = export_dialog.ExportDialog(labelled, tmp_path / "s.h5", None, parent)
    dialog.format.setCurrentIndex(0)
    dialog.accept()
    assert dialog.path is None
    assert "being read" in dialog.problem.text()


@pytest.mark.usefixtures("labelled")
def test_a_folder_becomes_a_dataset(parent, tmp_path, monkeypatch):
    monkeypatch.setattr(dataset_dialog, "ask_save_path", lambda *_: tmp_path / "d.h5")
    dialog = dataset_dialog.DatasetDialog(tmp_path, parent)
    dialog.length.setValue(20)
    dialog.accept()
    assert "No label covers" in dialog.problem.text()
    dialog.length.setValue(4)
    dialog.accept()
    assert "Windows: 6" in parent.findChild(QMessageBox).text()


def test_a_list_of_intervals_joins_the_recording_where_the_operator_puts_it(qtbot, importing, tmp_path, monkeypatch):
    dialog = importing("time_s,ppg\n" + "\n".join(f"{index / 100},{x}" for index, x in enumerate(WAVE)))
    (tmp_path / "rr.txt").write_text("800\n820\n790\n" * 8, encoding="utf-8")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "rr.txt"), ""))
    dialog.intervals_button.click()
    dialog.placing.setCurrentIndex(1)
    dialog.intervals_start.setValue(500)
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
    assert dialog.problem.text() == "rr.txt has no intervals within the recording. Give its start."
    dialog.intervals_start.setValue(2)
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
    dialog.accept()
    [joined] = dialog.session.intervals.values()
    assert (len(joined.rr_s), joined.arrival_s[0]) == (24, pytest.approx(2.8))
