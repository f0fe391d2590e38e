import csv
import subprocess
import sys
from datetime import datetime

import pytest
from PySide6.QtCore import Qt

from app.formats.options import ImportOptions
from app.operations.studies.plan import StudyPlan, save_plan
from app.session.annotations import Condition, Label, Marker
from app.session.change import Change
from app.session.editor import Editor
from app.session.store import write_session
from app.widgets import common
from app.widgets.panels import exporting
from app.widgets.study.browser import StudyBrowser
from app.widgets.study.plan_dialog import PlanDialog
from tests.operations.subjects import channel, session_of
from tests.sessions import write_csv

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def folder(tmp_path):
    for name, subject, noisy_s in (("S10.h5", "<b>Li</b>", []), ("S2.h5", "Wang", [(30, 60)])):
        start = datetime(2025, 3, 4, 15, 6)
        session = session_of(channel("ecg"), channel("ppg", noisy_s=noisy_s), subject=subject, start=start)
        session.add([Label(0, 12, "good")])
        write_session(session, tmp_path / name)
    (tmp_path / "S3.h5").write_bytes((tmp_path / "S2.h5").read_bytes()[:3000])
    return tmp_path


@pytest.fixture
def browser(qtbot, folder):
    widget = StudyBrowser()
    qtbot.addWidget(widget)
    widget.resize(1200, 600)
    widget.show()
    widget.set_folder(folder)
    settle(qtbot, widget)
    return widget


def settle(qtbot, browser):
    qtbot.waitUntil(lambda: not browser.busy, timeout=120_000)


def shown(table, row):
    return [table.model().index(row, column).data() for column in range(table.model().columnCount())]


def test_the_table_describes_each_session(browser):
    assert shown(browser.sessions, 0)[:5] == ["S2.h5", "Wang", "2025-03-04 15:06", "1:00", "20 %"]
    assert browser.sessions.rows[0]["usable_share"] == pytest.approx(0.75, abs=0.04)
    assert "S3.h5" in shown(browser.sessions, 1)[-2]
    assert shown(browser.sessions, 2)[:2] == ["S10.h5", "<b>Li</b>"]
    assert "&lt;b&gt;" in browser.sessions.model().index(2, 1).data(Qt.ItemDataRole.ToolTipRole)


def test_neighbours_follow_the_sorting_and_skip_the_unreadable(browser, folder):
    assert browser.neighbour(folder / "S2.h5", 1) == folder / "S10.h5"
    assert browser.neighbour(folder / "S2.h5", -1) is None
    browser.sessions.selectRow(0)
    browser.sessions.sortByColumn(5, Qt.SortOrder.DescendingOrder)
    assert browser.neighbour(folder / "S2.h5", -1) == folder / "S10.h5"
    assert [row["file"] for row in browser.sessions.selected_rows()] == ["S2.h5"]


def test_opening(qtbot, browser, folder):
    table = browser.sessions
    assert not browser.open_button.isEnabled()
    qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(2, 0)).center())
    with qtbot.waitSignal(browser.open_requested) as opened:
        qtbot.mouseClick(browser.open_button, LEFT)
    assert opened.args == [folder / "S10.h5"]


def test_analyse_and_export(qtbot, browser, folder, monkeypatch):
    qtbot.mouseClick(browser.analyse_button, LEFT)
    settle(qtbot, browser)
    assert browser.tabs.currentWidget() is browser.plots["bland-altman"]
    assert "S3.h5" in browser.status.text()
    assert all(any(shown(table, 0)) for table in (browser.results, browser.agreement))
    monkeypatch.setattr(common, "ask_save_path", lambda _parent, _title, _filters, start: start)
    for table, name, count in ((browser.results, "results.csv", 5), (browser.agreement, "agreement.csv", 1)):
        browser.tabs.setCurrentWidget(table)
        qtbot.mouseClick(browser.export_button, LEFT)
        with (folder / name).open(encoding="utf-8-sig", newline="") as file:
            assert len(rows := list(csv.DictReader(file))) == count
    assert rows[0]["subjects"] == "2"


def test_new_labels_show_on_return(qtbot, browser, folder):
    browser.hide()
    editor = Editor(folder / "S10.h5")
    editor.draw([Label(30, 60, "bad")])
    editor.close()
    browser.show()
    settle(qtbot, browser)
    entry = browser.sessions.rows[2]
    assert (entry["labelled_share"], entry["usable_share"]) == pytest.approx((0.7, 0.5), abs=0.02)


def test_from_a_folder_of_files_to_a_paired_plot(qtbot, browser, folder, monkeypatch):
    (study := folder / "files").mkdir()
    for name, bpm in (("A_rest", 60), ("A_run", 90), ("B_rest", 70), ("B_run", 90)):
        write_csv(study / f"{name}.csv", 250, ecg=channel("ecg", 40, bpm=bpm).samples)
    browser.set_folder(study)
    settle(qtbot, browser)

    def answer(dialog):
        qtbot.keyClicks(dialog.names, "{subject}_{condition")
        dialog.accept()
        assert "at most once" in dialog.problem.text()
        qtbot.keyClicks(dialog.names, "}")
        assert shown(dialog.preview, 1) == ["A_run.csv", "A", "run"]
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(PlanDialog, "exec", answer)
    qtbot.mouseClick(browser.conditions_button, LEFT)
    settle(qtbot, browser)
    plot = browser.tabs.currentWidget()
    pairs, mean = plot.viewer.canvas.sheet.tables[1].rows[0][1:3]
    assert (pairs.value, mean.value) == pytest.approx((2, 25), abs=2)
    assert browser.guide.conditions[1].text().startswith("run")
    for module in (common, exporting):
        monkeypatch.setattr(module, "ask_save_path", lambda _parent, _title, _filters, start: start)
    plot.export_picture()
    plot.export_numbers()
    qtbot.mouseClick(browser.tidy_button, LEFT)
    browser.refresh()
    settle(qtbot, browser)
    assert (study / "conditions.png").read_bytes().startswith(b"\x89PNG")
    assert [row["other_file"] for row in browser.others.rows] == ["conditions.csv", "tidy.csv"]
    assert browser.tabs.currentWidget() is plot


def test_markers_become_conditions_and_the_plot_follows_an_edit(qtbot, browser, folder, monkeypatch):
    def edit(name, *items):
        browser.hide()
        editor = Editor(folder / name)
        editor.apply(Change(list(items)))
        editor.close()
        browser.show()
        settle(qtbot, browser)

    def answer(dialog):
        assert dialog.markers.item(0).text() == "sit (in 1 of 3)"
        dialog.markers.item(0).setCheckState(Qt.CheckState.Checked)
        dialog.accept()
        return dialog.result()

    edit("S10.h5", Marker(1, "sit"), Marker(30, "end"))
    monkeypatch.setattr(PlanDialog, "exec", answer)
    qtbot.mouseClick(browser.conditions_button, LEFT)
    settle(qtbot, browser)
    edit("S10.h5", Condition(30, 60, "stand"))
    assert browser.tabs.currentWidget().viewer.canvas.sheet.plots[0][0].categories == ["sit", "stand"]


def test_an_empty_or_missing_folder_says_so(qtbot, browser, folder):
    (folder / "empty").mkdir()
    for name, words in (("empty", "no sessions"), ("absent", "not there")):
        browser.set_folder(folder / name)
        settle(qtbot, browser)
        assert words in browser.status.text()
        assert not browser.analyse_button.isEnabled()


def test_the_browser_starts_without_scipy():
    code = "import sys, app.widgets.study.browser; sys.exit(bool({'scipy', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_file_opens_with_the_import_options_of_its_study(operator, tmp_path):
    (tmp_path / "S1.csv").write_text("\n".join(["A", *map(str, channel("ecg").samples[:4000])]))
    save_plan(StudyPlan(reading=ImportOptions(125.0, roles={"A": "ecg"})), tmp_path)
    operator.window.browse(tmp_path)
    browser = operator.window.study.browser
    operator.wait(lambda: browser.sessions.rows and not browser.busy)
    operator.answer(lambda dialog: getattr(dialog, "session", None) and (dialog.accept() or True))
    opened = operator.review(tmp_path / "S1.csv").session.channels["A"]
    assert (opened.rate_hz, opened.role) == (125, "ecg")
