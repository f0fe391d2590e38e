import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from app.operations.analysis.pipeline import corrected
from app.session import labelling, spans
from app.session.annotations import Label, Marker
from app.session.editor import Editor
from app.session.store import open_session, write_session
from app.widgets.action_table import MENUS
from app.widgets.review import files
from tests.sessions import session_of, simulated_file
from tests.shared import corpus_record, needs_shared
from tests.widgets.driver import LEFT, PLAIN, RIGHT, SHIFT


@pytest.fixture
def page(operator, tmp_path):
    return operator.review(simulated_file(tmp_path / "s.h5"))


def typing(text):
    def reply(dialog):
        dialog.findChild(QLineEdit).setText(text)
        dialog.accept()
        return True

    return reply


def test_draw_resize_move_relabel_delete_and_undo_without_moving_the_view(operator, page):
    operator.drag("ecg", 2, 6)
    assert operator.labels() == [(2, 6, "bad", "")]
    operator.click("ecg", 4)
    operator.drag("ecg", 6, 8)
    assert operator.labels() == [(2, 8, "bad", "")]
    operator.drag("ecg", 5, 10)
    operator.press("G")
    assert operator.labels() == [(7, 13, "good", "")]
    operator.press("Del")
    assert operator.labels() == []
    operator.press("Ctrl+Z Ctrl+Z Ctrl+Z Ctrl+Y")
    assert operator.labels() == [(7, 13, "bad", "")]
    assert (page.workbench.viewport.start_s, page.workbench.viewport.end_s) == (0, 20)


def test_one_channel_with_a_reason_of_the_labs_own(operator, page):
    operator.answer(typing("cough"))
    operator.press("Ctrl+Shift+A")
    operator.activate()
    operator.press("Down")
    operator.drag("ppg_finger", 1, 3, modifier=SHIFT)
    operator.press("U")
    [label] = page.session.labels.values()
    assert (label.value, label.channel, label.reason) == ("unsure", "ppg_finger", "cough")
    assert operator.window.preferences.reasons == ["cough"]


def test_navigation_from_the_whole_session_to_single_samples(operator, page):
    viewport = page.workbench.viewport
    operator.press("W")
    assert viewport.length_s == 60
    operator.press("+ " * 14)
    assert len(operator.view.canvas.curves[0][0]) < 12
    operator.press("W + + End")
    assert (viewport.start_s, viewport.end_s) == (45, 60)
    operator.drag("ecg", 50, 55, RIGHT)
    assert viewport.start_s == pytest.approx(40, abs=0.05)
    QTest.mouseClick(page.workbench.overview, LEFT, PLAIN, QPoint(200, 10))
    assert viewport.start_s == 0
    operator.hover("ecg", 3)
    assert "ecg = " in page.workbench.readout.text()
    assert all(operator.painted_columns(name) > 0.9 for name in operator.view.shown)


def test_the_lists_jump(operator, tmp_path):
    page = operator.review(simulated_file(tmp_path / "s.h5", annotations=[Label(44, 46, "bad"), Marker(30, "<i>")]))
    for index, (listed, centre_s) in enumerate(((page.sidebar.labels.table, 45), (page.sidebar.markers, 30))):
        page.sidebar.setCurrentIndex(index)
        QTest.mouseClick(listed.viewport(), LEFT, PLAIN, QPoint(20, 8))
        assert page.workbench.viewport.centre_s == centre_s
    operator.press("Del")
    assert not page.session.markers


def test_epoch_mode_labels_and_advances(operator, page):
    operator.press("E G B Right 2 Left Left 4")
    assert operator.labels() == [(0, 5, "good", ""), (5, 10, "bad", ""), (10, 15, "good", ""), (15, 20, "unsure", "")]
    assert sorted(label.grade for label in page.session.labels.values()) == [-1, -1, 2, 4]


def test_suggestions_never_touch_a_persons_labels(operator, page):
    operator.drag("ecg", 2, 4)
    operator.press("J")
    assert page.marking.channel == "ppg_finger"
    assert spans.inside([23.0], page.marking.selection_s)[0]
    operator.press("Y Shift+Y F5")
    operator.wait(lambda: not page.tasks.busy)
    track = labelling.track(page.session.labels, "ppg_finger", "")
    assert spans.length(labelling.spans_of(track)) == pytest.approx(60)
    assert [(round(x.start_s), x.value) for x in track if x.origin == "drawn"] == [(2, "bad")]
    assert {x.origin for x in track} == {"drawn", "confirmed", "accepted"}


@needs_shared
def test_an_hour_of_real_pulse_takes_one_key_a_stretch(operator, tmp_path):
    names = ["0009", "0016", "0023", "0029", "0031", "0035", "0103", "0105", "0121", "0123", "0127", "0133"]
    hour = np.concatenate([corpus_record("capnobase", name)["ppg_finger"] for name in names])
    write_session(session_of(300, ppg_finger=hour), tmp_path / "hour.h5")
    page = operator.review(tmp_path / "hour.h5")
    operator.press("J")
    count = len(page.marking.worklist.stretches)
    while page.marking.stop:
        operator.press("Y")
    operator.press("Shift+Y")
    assert operator.keystrokes == count + 2 < 60
    assert sum(label.origin == "confirmed" for label in page.session.labels.values()) == count
    assert spans.length(labelling.spans_of(page.session.labels.values())) == pytest.approx(3600, abs=1)


def test_beat_edits_snap_undo_and_outlive_new_analysis(operator, page):
    def beats_s():
        return page.marking.beats("ecg")[0]

    before_s = beats_s()
    operator.press("T")
    operator.click("ecg", before_s[5], RIGHT)
    operator.click("ecg", before_s[7])
    operator.press("Del F5")
    operator.wait(lambda: not page.tasks.busy)
    assert np.allclose(beats_s(), np.delete(before_s, [5, 7]))
    assert len(corrected(page.session, page.marking.analysis).channels["ecg"].beats_s) == len(before_s) - 2
    operator.drag("ecg", before_s[6], before_s[5] + 0.06)
    assert np.allclose(beats_s(), np.delete(before_s, [6, 7]), atol=0.004)
    operator.click("ecg", before_s[6] - 0.06)
    assert np.allclose(beats_s(), np.delete(before_s, [7]), atol=0.004)
    operator.press("Ctrl+Z " * 4)
    assert np.allclose(beats_s(), before_s)


def test_two_raters_blind_then_merged_compared_and_settled(operator, tmp_path, monkeypatch):
    path = simulated_file(tmp_path / "s.h5", annotations=[Label(0, 10, "good", rater="Li")])
    other = Editor(shutil.copy(path, tmp_path / "copy.h5"))
    other.draw([Label(10, 20, "bad", rater="Li")])
    other.close()
    page = operator.review(path)
    operator.answer(typing("Wu"))
    operator.press("Ctrl+U")
    operator.activate()
    operator.press("Ctrl+B")
    assert not page.sidebar.labels.table.rows.items
    assert all(band.value == "gap" for bands in operator.view.canvas.decor.bands.values() for band in bands)
    assert not operator.window.commands.by_name["next_suspect"].isEnabled()
    monkeypatch.setattr(files, "ask_open_paths", lambda *_: [other.path])
    operator.answer(lambda dialog: dialog.accept() or True)
    operator.press("E G G G B E Ctrl+B Ctrl+M")
    operator.activate()
    operator.press("D Ctrl+Shift+K")
    assert page.marking.selection_s == (10, 15)
    assert page.sidebar.agreement.kappa.text().endswith("0.500")
    assert [cell.text() for cell in page.sidebar.agreement.cells[0]] == ["30.0", "15.0", "0.0"]
    found = [(x.start_s, x.end_s, x.value) for x in labelling.track(page.session.labels, "ecg", "consensus")]
    assert found == [(0, 10, "good"), (15, 20, "bad")]


def test_a_delay_is_set_stored_and_analysed_anew(operator, page):
    first_s = page.marking.beats("ecg")[0][3]

    def set_delay(dialog):
        dialog.fields["ecg"][2].setValue(40)
        dialog.accept()
        return True

    operator.answer(set_delay)
    operator.press("Ctrl+Shift+I")
    operator.review()
    assert page.marking.beats("ecg")[0][3] == pytest.approx(first_s - 0.04, abs=0.001)
    operator.press("Ctrl+W")
    with open_session(page.editor.path) as session:
        assert session.channels["ecg"].info.delay_s == 0.04
        assert "default" in session.analyses


def test_a_panel_leads_back_to_the_signal(operator, page):
    operator.press("Ctrl+3")
    operator.wait(lambda: page.panels and page.panels.isVisible())
    assert not operator.window.commands.by_name["good"].isEnabled()
    page.panels.go_to.emit(40.0)
    assert page.workbench.isVisible()
    assert page.workbench.viewport.centre_s == 40


@pytest.mark.parametrize("count", [0, 1, 2])
def test_a_session_with_next_to_no_samples(operator, tmp_path, count):
    write_session(session_of(ecg=np.ones(count), ppg=np.full(count, np.nan)), tmp_path / "s.h5")
    operator.review(tmp_path / "s.h5")
    operator.press("W + - V V E G E Shift+Up T")
    operator.click("ecg", 0.001)
    assert not operator.view.canvas.grab().isNull()
    assert not operator.window.banner.text


def test_files_that_cannot_be_opened_or_changed_say_why(operator, page, tmp_path):
    (tmp_path / "cut.h5").write_bytes(page.editor.path.read_bytes()[:9000])
    operator.window.open_later(tmp_path / "cut.h5")
    operator.wait(lambda: "damaged" in operator.window.banner.text)
    assert operator.window.review is page
    simulated_file(tmp_path / "t.h5", 10).chmod(0o444)
    operator.activate()
    operator.press("Ctrl+PgDown")
    operator.review()
    operator.drag("ecg", 2, 4)
    assert "read-only" in operator.window.banner.text
    assert not operator.labels()


def test_every_action_has_its_own_key_and_is_in_the_list(operator):
    entries = [entry for listed in MENUS.values() for entry in listed if entry]
    keys = [QKeySequence(key).toString() for entry in entries for key in entry.keys.split()]
    assert all(keys)
    assert all(entry.keys for entry in entries)
    assert len(set(keys)) == len(keys)
    operator.press("F1")
    dialog = operator.window.options.keys
    assert dialog.isVisible()
    assert sum(dialog.tree.topLevelItem(n + 1).childCount() for n in range(len(MENUS))) == len(entries)


def test_sixty_four_channels_scroll(operator, tmp_path):
    many = session_of(**{f"c{number}": np.sin(np.arange(500.0)) for number in range(64)})
    for channel in many.channels.values():
        channel.info = replace(channel.info, role="other")
    write_session(many, tmp_path / "s.h5")
    operator.review(tmp_path / "s.h5")
    operator.press("Shift+H Up")
    assert operator.view.frame.lane_px >= 18
    assert operator.view.frame.lanes[-1].info.name == "c63"


def test_a_marker_lands_under_the_pointer_after_the_view_has_moved(operator, page):
    operator.hover("ecg", 4)
    operator.press("End M")
    assert [marker.time_s for marker in page.session.markers.values()] == [pytest.approx(44, abs=0.05)]


def test_review_and_the_live_view_load_without_the_heavy_libraries():
    code = (
        "import sys, app.widgets.review.page, app.widgets.live.page;"
        "sys.exit(sorted({'scipy', 'matplotlib', 'pandas', 'qtawesome'} & sys.modules.keys()) or None)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
