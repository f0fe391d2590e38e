"""Real recordings, from a CSV file through the window to an exported session that plain h5py reads."""

import h5py
import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QMessageBox

from app.widgets import opening
from app.widgets.exchange import export_dialog
from app.widgets.exchange.export_dialog import ExportDialog
from app.widgets.exchange.import_dialog import ImportDialog
from tests.sessions import write_csv
from tests.shared import corpus_record, needs_shared

RECORDS = [("physiokit", "P11_baseline", ("ppg_ear", "ppg_finger")), ("capnobase", "0009", ("ppg_finger", "ecg"))]


def accept_import(dialog):
    ready = isinstance(dialog, ImportDialog) and dialog.session and not dialog.busy
    return ready and (dialog.accept() or True)


def export_session(operator, monkeypatch, out, channel=None):
    def fill_in(dialog):
        assert isinstance(dialog, ExportDialog)
        dialog.format.setCurrentIndex(0)
        if channel:
            dialog.channels.takeItem(1 - list(operator.window.review.session.channels).index(channel))
        dialog.accept()
        return True

    monkeypatch.setattr(export_dialog, "ask_save_path", lambda *_: out)
    operator.answer(fill_in)
    operator.press("Ctrl+E")
    for box in operator.window.findChildren(QMessageBox):
        box.accept()
    operator.activate()


@needs_shared
@pytest.mark.parametrize(("dataset", "name", "roles"), RECORDS)
def test_replay_record_label_reopen_export(operator, tmp_path, monkeypatch, dataset, name, roles):
    record = corpus_record(dataset, name)
    rate_hz = float(record[f"{roles[0]}_fs"])
    signals = {role: record[role][: round(60 * rate_hz)].astype(float) for role in roles}
    operator.answer(accept_import)
    operator.window.replay(write_csv(tmp_path / "原始.csv", rate_hz, **signals), speed=12)
    operator.activate()
    live = operator.window.live
    operator.press("Ctrl+R G")
    operator.wait(lambda: live.bench.now_s() > 11)
    operator.wait(lambda: min(map(operator.painted_columns, roles)) > 0.7)
    operator.press("G M")
    page = operator.review()
    path = page.editor.path
    operator.press("Down Down")
    operator.drag(roles[1], 2, 5)
    made = operator.labels()
    assert [label[2:] for label in made] == [("good", ""), ("bad", roles[1])]

    operator.quit()
    assert list(path.parent.iterdir()) == [path]
    operator.launch()
    monkeypatch.setattr(opening, "ask_open_path", lambda *_: path)
    operator.press("Ctrl+O")
    page = operator.review()
    assert operator.labels() == made
    export_session(operator, monkeypatch, tmp_path / "whole.h5")
    page.marking.select((4, 30))
    export_session(operator, monkeypatch, tmp_path / "part.h5", roles[1])

    with h5py.File(tmp_path / "whole.h5") as file:
        for role, samples in signals.items():
            np.testing.assert_array_equal(file[f"channels/{role}/samples"][:], samples)
            assert (file[f"channels/{role}"].attrs["role"], file[f"channels/{role}"].attrs["rate_hz"]) == (
                role,
                rate_hz,
            )
        rows = file["labels"]["start_s", "end_s", "value", "channel"].tolist()
        assert [(round(a, 1), round(b, 1), value.decode(), on.decode()) for a, b, value, on in rows] == made
        assert len(file["markers"]) == 1
    with h5py.File(tmp_path / "part.h5") as file:
        assert list(file["channels"]) == [roles[1]]
        rows = slice(round(4 * rate_hz), round(30 * rate_hz))
        np.testing.assert_array_equal(file[f"channels/{roles[1]}/samples"][:], signals[roles[1]][rows])
        assert sorted(file["labels"]["end_s"])[0] == pytest.approx(1, abs=0.05)


def test_a_dropped_file_is_imported_and_reviewed(operator, tmp_path):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(write_csv(tmp_path / "x.csv", 100, 耳后=np.sin(np.arange(900) / 13)))])
    operator.answer(accept_import)
    where = (QPointF(9, 9), Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0))
    operator.window.dropEvent(QDropEvent(*where))
    assert operator.review().session.channels["耳后"].role == "ppg_ear"
    assert "x.h5" in operator.window.banner.text
