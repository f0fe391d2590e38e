"""Measurements, conditions, derived lanes and kinds of beat, by keys and mouse."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from app.operations.analysis.pipeline import analyze_session, corrected
from app.operations.analysis.result import stored_analysis
from app.operations.studies.plan import FixedSpan, StudyPlan, save_plan
from app.session.annotations import Label, Marker
from app.session.store import open_session, write_session
from app.widgets.review import findings, measure_panel
from app.widgets.review import page as review_page
from tests.panel_sessions import simulated
from tests.sessions import session_of, simulated_file
from tests.widgets.driver import LEFT, PLAIN


def settle(operator):
    workbench = operator.window.review.workbench
    operator.wait(lambda: not workbench.findings.busy and not workbench.sidebar.measure.updater.busy)


def enter(operator, keys, text=""):
    def reply(dialog):
        if text:
            QTest.keyClicks(dialog.findChild(QLineEdit), text)
        dialog.accept()
        return True

    operator.answer(reply)
    operator.press(keys)
    operator.activate()


def lane(operator, title):
    return next(x for x in operator.view.frame.lanes if x.title == title)


@pytest.fixture
def page(operator, tmp_path):
    page = operator.review(simulated_file(tmp_path / "s.h5", 30, annotations=[Marker(2, "rest"), Marker(12, "=task")]))
    settle(operator)
    return page


def test_a_selection_is_measured_as_it_is_dragged_then_kept_copied_and_exported(operator, page, tmp_path, monkeypatch):
    panel, canvas = page.sidebar.measure, operator.view.canvas.viewport()
    operator.press("I")
    QTest.mousePress(canvas, LEFT, PLAIN, operator.point("ecg", 2))
    QTest.mouseMove(canvas, operator.point("ecg", 6))
    settle(operator)
    assert panel.rows[0].end_s == pytest.approx(6, abs=0.05)
    QTest.mouseRelease(canvas, LEFT, PLAIN, operator.point("ecg", 6))
    assert not page.session.labels
    operator.press("Ctrl+A Shift+Left Ctrl+Shift+Right K Ctrl+C")
    monkeypatch.setattr(measure_panel, "ask_save_path", lambda *_: tmp_path / "m.csv")
    operator.press("Ctrl+Shift+T")
    with (tmp_path / "m.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert list(csv.DictReader(QApplication.clipboard().text().splitlines(), delimiter="\t")) == rows
    x, beats_s = page.session.channels["ecg"].samples[100:4900], page.marking.beats("ecg")[0]
    beats_s = beats_s[(beats_s > 0.4) & (beats_s < 19.6)]
    figures = [float(rows[2][key]) for key in ("length_s", "mean", "peak_to_peak", "beats", "mean_bpm")]
    assert figures == pytest.approx([19.2, x.mean(), np.ptp(x), len(beats_s), 60 / np.diff(beats_s).mean()], rel=1e-4)
    assert not panel.table.horizontalScrollBar().maximum()
    assert panel.table.rows.headings == {0: "0:00.400 to 0:19.600: 19.200 s"}
    operator.press(". Del")
    assert not page.session.measurements
    operator.press("Ctrl+Z Ctrl+W")
    with open_session(page.editor.path) as session:
        assert len(session.measurements) == 3


def test_conditions_are_named_made_from_markers_renamed_deleted_and_undone(operator, page):
    def conditions():
        return sorted((x.start_s, x.end_s, x.name) for x in page.session.conditions.values())

    enter(operator, "Ctrl+A C", "all of it")
    enter(operator, "Shift+C")
    assert conditions() == [(0, 20, "all of it"), (2, 12, "rest"), (12, 30, "=task")]
    assert len(page.sidebar.conditions.table.rows.items) == 3
    QTest.mouseClick(operator.view.canvas.viewport(), LEFT, PLAIN, QPoint(operator.point("ecg", 7).x(), 8))
    enter(operator, "F2", "all")
    assert conditions()[1] == (2, 12, "all")
    operator.press("Del")
    assert len(conditions()) == 2
    operator.press("Ctrl+Z Ctrl+Z Ctrl+Z")
    assert conditions() == [(0, 20, "all of it")]


def test_a_study_s_conditions_show_until_the_session_has_its_own(operator, tmp_path):
    save_plan(StudyPlan(spans=(FixedSpan("rest", 1, 9),)), tmp_path)
    page = operator.review(simulated_file(tmp_path / "s.h5", 30))

    def drawn():
        return [(x.start_s, x.end_s, x.name) for x in operator.view.canvas.decor.conditions]

    assert drawn() == [(1, 9, "rest")]
    operator.press("F6 F6 . Del")
    assert "whole study" in operator.window.banner.text
    assert not page.session.conditions
    assert [x.name for x in page.marking.as_in_study().conditions.values()] == ["rest"]
    enter(operator, "Ctrl+A C", "Rest")
    assert drawn() == [(0, 20, "Rest")]
    operator.press("Ctrl+Z")
    assert drawn() == [(1, 9, "rest")]


@pytest.mark.parametrize("is_long", [False, True])
def test_landmarks_are_drawn_on_pulses_but_not_in_blind_mode(operator, tmp_path, monkeypatch, is_long):
    if is_long:
        monkeypatch.setattr(findings, "_CORRECTED_AT_ONCE_S", 0)
    write_session(simulated(["ecg", "ppg_ear"], 20), tmp_path / "s.h5")
    operator.review(tmp_path / "s.h5")
    settle(operator)
    canvas = operator.view.canvas
    assert not any(canvas.decor.landmarks_s.values())
    operator.press("Shift+W +")
    settle(operator)
    canvas.grab()
    found = canvas.decor.landmarks_s
    assert not found["ecg"]
    assert 0.05 < np.nanmedian(found["ppg_ear"]["Systolic peak"] - found["ppg_ear"]["Onset"]) < 0.3
    operator.press("Ctrl+B")
    assert not any(canvas.decor.landmarks_s.values())


def test_a_long_session_is_measured_again_only_once_a_lane_shows(operator, tmp_path, monkeypatch):
    monkeypatch.setattr(findings, "_CORRECTED_AT_ONCE_S", 0)
    monkeypatch.setattr(findings, "_CANCELLED_UNASKED_S", 0)
    session = simulated(["ecg", "ppg_blue", "ppg_ir"], 30)
    session.add([Label(10, 15, "bad")])
    write_session(session, tmp_path / "s.h5")
    operator.review(tmp_path / "s.h5")
    settle(operator)
    marking = operator.window.review.marking
    assert not marking.corrected.measured
    assert marking.series("ecg")[0].bad_s.tolist() == [[10, 15]]
    assert [x.visible for x in operator.view.lanes.values() if x.title == "Dual pulse"] == [False]
    operator.press("Shift+L")
    settle(operator)
    line = lane(operator, "Interval").lines[0]
    assert np.isnan(line.at(12, 1))
    assert 600 < line.at(20, 1) < 1100


@pytest.mark.parametrize("is_long", [False, True])
def test_lanes_follow_a_beat_edit_and_the_chosen_channel(operator, page, monkeypatch, is_long):
    if is_long:  # Only the edit's surroundings are worked out, until a pause.
        monkeypatch.setattr(findings, "_CORRECTED_AT_ONCE_S", 0)
        page.workbench.findings._pause.setInterval(10**6)

    def longest_ms():
        return np.nanmax(lane(operator, "Interval").lines[0].values)

    operator.press("Shift+L")
    assert [line.name for line in lane(operator, "Heart rate").lines] == ["ecg", "ppg_ear", "ppg_finger", "fused"]
    assert longest_ms() < 1100
    operator.press("Down Down Down Ctrl+Right Del")
    operator.wait(lambda: longest_ms() > 1400)
    operator.press("Ctrl+Left Shift+T")
    operator.wait(lambda: longest_ms() < 1100)
    operator.press("Up")
    assert [line.name for line in lane(operator, "Heart rate").lines] == ["ecg", "ppg_finger"]
    operator.press("Ctrl+B")
    assert not any(x.title for x in operator.view.frame.lanes)


def test_a_beats_kind_is_changed_shown_and_undone(operator, page):
    def marked(kind):
        return operator.view.canvas.decor.kinds_s["ecg"][kind].tolist()

    beat_s = page.marking.beats("ecg")[0][5]
    operator.press("T")
    operator.click("ecg", beat_s)
    operator.press("X")
    assert marked("premature") == [beat_s]
    operator.press("X Esc End Shift+X")
    assert (marked("ventricular"), page.marking.point.time_s) == ([beat_s], beat_s)
    assert "ventricular" in page.workbench.hint.text()
    settle(operator)
    assert corrected(page.session, page.marking.analysis).channels["ecg"].kinds[5] == "ventricular"
    operator.press("Ctrl+Z Ctrl+Z")
    assert not marked("premature") + marked("ventricular")


def test_the_dual_pulse_a_spectrogram_and_a_filter_show_and_are_remembered(operator, tmp_path):
    write_session(simulated(["ppg_blue", "ppg_ir"], 25), tmp_path / "s.h5")
    page = operator.review(tmp_path / "s.h5")
    operator.press("P Shift+V")
    dialog = page.workbench.controls.filter
    dialog.high.setValue(0.2)
    assert "must lie below" in dialog.message.text()
    dialog.high.setValue(5)
    dialog.notch.setCurrentIndex(1)
    dialog.hide()
    settle(operator)
    assert operator.view.lanes["ppg_blue"].note == "band-pass 0.4–5 Hz, notch 50 Hz"
    assert lane(operator, "Spectrogram").picture
    assert operator.painted_columns(lane(operator, "Dual pulse").info.name) > 0.8
    operator.window.go_home()
    operator.review(tmp_path / "s.h5")
    assert [x.title for x in operator.view.frame.lanes] == ["", "Spectrogram", "", "Dual pulse"]
    assert operator.view.lanes["ppg_blue"].passband == (0.4, 5, 50)
    operator.press("Ctrl+B")
    assert [x.title for x in operator.view.frame.lanes] == ["", "Spectrogram", ""]


def test_an_outdated_analysis_is_named_and_redone_and_a_dead_channel_says_why(operator, tmp_path, monkeypatch):
    session = session_of(ppg=np.zeros(5000))
    session.add([Label(1, 2, "unsure")])
    session.analyses["default"] = analyze_session(session).to_json() | {"version": "0.0.1"}
    write_session(session, tmp_path / "s.h5")
    monkeypatch.setattr(review_page, "_UNASKED_ANALYSIS_S", 1)
    operator.window.open(tmp_path / "s.h5")
    assert operator.window.review.outdated.isVisible()
    operator.press("F5")
    page = operator.review()
    settle(operator)
    assert not page.outdated.isVisible()
    assert stored_analysis(page.session)
    assert len(page.session.labels) == 1
    assert "ppg could not be analysed: flat." in operator.view.lanes["ppg"].note
