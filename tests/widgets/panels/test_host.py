"""The panels as an operator uses them."""

import csv
import threading
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from app.operations.analysis.pipeline import Settings
from app.operations.analysis.profile import load_profile
from app.operations.figures import panels, paper_quality
from app.operations.figures.model import Ink, Plot, Shade, Sheet, Zoom
from app.processing import heart_rate, ppg
from app.session.annotations import Condition, Label, Step
from app.session.spans import complement
from app.session.store import write_session
from app.widgets import theme
from app.widgets.panels.host import AnalysisPanels
from tests.panel_sessions import recorded, simulated
from tests.shared import needs_shared

LEFT = Qt.MouseButton.LeftButton


class Operator:
    def __init__(self, qtbot, folder, monkeypatch):
        self.qtbot, self.folder, self.monkeypatch = qtbot, folder, monkeypatch
        self.host = AnalysisPanels()
        self.canvas = self.host.viewer.canvas
        qtbot.addWidget(self.host)
        self.host.resize(1350, 620)
        self.host.show()

    def open(self, session, key, selection_s=None, method="default", wait=True):
        self.host.select_panel(key)
        self.host.show_session(session, self.folder / "S.h5", Settings(method), selection_s, "")
        if wait:
            self.settle()

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.host.task.busy, timeout=120_000)
        QApplication.processEvents()
        return self.canvas.grab().toImage()

    def click_tab(self, tabs, index):
        self.qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(index).center())
        return self.settle()

    def step(self, box, key=Qt.Key.Key_Down):
        self.qtbot.keyClick(box, key)
        self.settle()

    def type_value(self, kind, name, text):
        (field,) = self.host.editor.inputs[kind][name]
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        self.step(field, Qt.Key.Key_Return)

    def will_save_as(self, name):
        self.monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(self.folder / name), ""))
        return self.folder / name

    def value(self, name, column=1):
        return next(row[column].value for row in self.canvas.sheet.tables[0].rows if row[0] == name)

    def message(self):
        return self.host.findChildren(QMessageBox)[-1].text()


@pytest.fixture
def operator(qtbot, tmp_path, monkeypatch):
    operator = Operator(qtbot, tmp_path, monkeypatch)
    yield operator
    operator.host.stop()


def finger():
    return recorded("capnobase", "0009", 60, ppg_finger="ppg_finger", ecg="ecg")


def pulse_and_ecg():
    return simulated(["ppg", "ecg"], seconds=40)


def coloured_pixels(image, area):
    """How many pixels of a plot are neither background nor pale grid."""
    part = image.copy(area.adjusted(3, 0, 0, -3).toRect()).convertToFormat(QImage.Format.Format_Grayscale8)
    grey = np.frombuffer(part.constBits(), np.uint8).reshape(part.height(), -1)[:, : part.width()]
    return int((grey < 190).sum())


SESSIONS = {
    "fusion": lambda: recorded("physiokit", "P11_baseline", 60, ppg_ear="ppg_ear", ppg_finger="ppg_finger"),
    "dual": lambda: simulated(["ppg_blue", "ppg_ir", "ppg_finger"], seconds=60),
    "bcg": lambda: recorded("vhd_scg", "CP-44", 40, scg="bcg", ecg="ecg"),
}


@needs_shared
@pytest.mark.parametrize("key", panels.PANELS)
def test_every_view_paints_its_data_under_both_methods_in_the_smallest_window(operator, key):
    operator.host.resize(940, 400)
    session = SESSIONS.get(key, finger)()
    if key == "conditions":
        session = session.snapshot()
        session.add([Condition(0, 20, "rest"), Condition(20, 40, "task")])
    operator.open(session, key)
    views = operator.host.viewer.tabs
    for method in ("default", "paper"):
        operator.host.method.setCurrentIndex(operator.host.method.findData(method))
        operator.settle()
        for index in reversed(range(views.count() - (key in ("calibration", "conditions")))):
            image = operator.click_tab(views, index)
            assert operator.canvas.frames
            for frame in operator.canvas.frames:
                assert operator.canvas.rect().contains(frame.area.toRect())
                assert coloured_pixels(image, frame.area) > 20, frame.plot.title
    assert operator.host.size().toTuple() == (940, 400)


@needs_shared
def test_a_click_goes_to_the_moment_and_a_drag_zooms(operator, qtbot):
    operator.open(finger(), "agreement")
    canvas, viewer, times_s = operator.canvas, operator.host.viewer, []
    operator.host.go_to.connect(times_s.append)
    rate, _, bland_altman = canvas.frames
    cloud = bland_altman.plot.series[0]
    worst = cloud.y.argmax()
    spot = QPointF(*bland_altman.pixels(cloud.x[worst], cloud.y[worst])[0] - (0, 3)).toPoint()
    qtbot.mouseClick(canvas, LEFT, pos=spot)
    assert times_s == [cloud.t_s[worst]]
    start, end = (QPoint(round(rate.pixels(x, 0)[0, 0]), round(rate.area.center().y())) for x in (10, 30))
    qtbot.mousePress(canvas, LEFT, pos=start)
    qtbot.mouseMove(canvas, end)
    qtbot.mouseRelease(canvas, LEFT, pos=end)
    assert canvas.time_s == pytest.approx((10, 30), abs=0.1)
    assert len(times_s) == 1
    qtbot.keyClick(viewer.scroll_bar, Qt.Key.Key_End)
    assert canvas.time_s == pytest.approx((40, 60), abs=0.2)
    qtbot.mouseClick(viewer.zoom_all, LEFT)
    assert canvas.time_s == pytest.approx((0, 60))


def test_the_range_is_the_session_a_selection_or_a_step(operator):
    session = pulse_and_ecg()
    session.add([Step(20, 40, "<b>rest</b>")])
    operator.open(session, "agreement", (15.0, 5.0))
    box = operator.host.choice_bar.boxes["range"]
    assert operator.canvas.sheet.span_s == (5, 15)
    operator.step(box)
    assert (operator.canvas.sheet.span_s, box.currentText()) == ((20, 40), "<b>rest</b>, 0:20.0–0:40.0")
    operator.open(session, "agreement", (15.0, 5.0))
    assert operator.canvas.sheet.span_s == (20, 40)
    operator.step(box, Qt.Key.Key_Home)
    assert operator.canvas.sheet.span_s == (0, 40)


def test_only_what_changed_is_computed_again(operator):
    session, analyses = pulse_and_ecg(), []
    operator.host.analysis_ready.connect(analyses.append)
    operator.open(session, "agreement")
    sheet, pairs = operator.canvas.sheet, operator.value("Pairs")
    operator.open(session, "agreement", wait=False)
    assert operator.canvas.sheet is sheet
    session.add([Label(10, 20, "bad", "ppg")])
    operator.open(session, "agreement")
    assert operator.value("Pairs") <= pairs - 10
    assert [analysis.corrected for analysis in analyses] == [False]
    operator.host.stop()
    session.analyses["default"] = analyses[0].to_json()
    operator.open(session, "agreement")
    assert len(analyses) == 1
    assert operator.value("Pairs") <= pairs - 10


def test_a_bad_parameter_is_refused_a_good_one_used_and_reset_undoes_it(operator, qtbot):
    operator.open(pulse_and_ecg(), "agreement")
    editor, pairs = operator.host.editor, operator.value("Pairs")
    qtbot.mouseClick(operator.host.parameters_button, LEFT)
    operator.type_value(heart_rate.Parameters, "step_s", "-1")
    assert editor.problem.isVisible()
    assert editor.problem.text().startswith("Step (s): give a number")
    assert operator.value("Pairs") == pairs
    operator.type_value(heart_rate.Parameters, "step_s", "4")
    assert not editor.problem.isVisible()
    assert operator.value("Pairs") == pytest.approx(pairs / 4, abs=1)
    assert "changed" in operator.host.parameters_button.text()
    qtbot.mouseClick(editor.reset_button, LEFT)
    operator.settle()
    assert operator.value("Pairs") == pairs


def test_work_runs_off_the_gui_thread_and_can_be_cancelled_and_retried(operator, qtbot, monkeypatch):
    threads = []

    def endless(_session, _settings, progress):
        threads.append(threading.current_thread())
        while not threading.Event().wait(0.01):
            progress(0.5)

    with monkeypatch.context() as patch:
        patch.setattr(panels.pipeline, "analyze_session", endless)
        operator.open(pulse_and_ecg(), "quality", wait=False)
        qtbot.waitUntil(lambda: bool(threads))
        operator.host.select_panel("agreement")
        qtbot.mouseClick(operator.host.task.cancel_button, LEFT)
    assert operator.canvas.sheet.notes == ["Cancelled."]
    qtbot.mouseClick(operator.host.retry_button, LEFT)
    operator.settle()
    assert operator.value("Pairs") > 20
    operator.host.stop()
    assert [thread.is_alive() for thread in threads] == [False]


def test_quality_opens_on_the_methods_result_while_the_published_tests_are_computed(operator, qtbot, monkeypatch):
    release, real = threading.Event(), paper_quality.features_of
    monkeypatch.setattr(paper_quality, "features_of", lambda request: release.wait(100) and real(request))
    operator.open(pulse_and_ecg(), "quality", wait=False)
    qtbot.waitUntil(lambda: operator.canvas.sheet.title == "Found", timeout=100_000)
    operator.canvas.show_time(10, 5)
    assert operator.host.task.busy
    release.set()
    operator.settle()
    assert (operator.canvas.sheet.title, operator.canvas.time_s) == ("Found", (10, 15))
    assert operator.host.viewer.tabs.tabText(1) == "Features"


def test_a_missing_channel_is_named_and_there_is_nothing_to_export(operator):
    operator.open(pulse_and_ecg(), "bcg")
    assert "role bcg" in operator.canvas.sheet.notes[0]
    operator.host.export_picture()
    assert "nothing to export" in operator.message()


def test_pictures_numbers_and_tables_are_exported(operator):
    operator.open(pulse_and_ecg(), "agreement")
    for name in ("a.png", "a.svg", "a.pdf", "a.bmp"):
        operator.will_save_as(name)
        operator.host.export_picture()
    assert "End it in .png, .svg or .pdf" in operator.message()
    assert QImage(str(operator.folder / "a.png")).width() > 2500
    words = "".join(ElementTree.parse(operator.folder / "a.svg").getroot().itertext())
    assert "Bland–Altman" in words and "SIMULATED DATA" in words
    assert (operator.folder / "a.pdf").read_bytes().startswith(b"%PDF")
    path = operator.will_save_as("a.csv")
    operator.host.export_numbers()
    with path.open(encoding="utf-8-sig", newline="") as file:
        bias = next(row for row in csv.DictReader(file) if row["quantity"] == "Bias (bpm)")
    assert float(bias["value"]) == operator.value("Bias (bpm)")
    assert {file.suffix for file in operator.folder.iterdir()} == {".png", ".svg", ".pdf", ".csv"}
    operator.host.copy_tables()
    assert f"Pairs\t{operator.value('Pairs')}" in QApplication.clipboard().text()
    QApplication.clipboard().clear()


def test_a_noise_file_that_cannot_be_read_is_explained(operator, monkeypatch):
    operator.open(pulse_and_ecg(), "calibration")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(operator.folder / "gone.h5"), ""))
    box = operator.host.choice_bar.boxes["noise"]
    operator.step(box)
    assert box.currentText() == "gone.h5"
    assert "gone.h5" in operator.canvas.sheet.notes[0] and "Unexpected" not in operator.canvas.sheet.notes[0]
    operator.step(box, Qt.Key.Key_Up)
    assert len(operator.canvas.sheet.tables[0].rows) == 6


@needs_shared
def test_thresholds_are_fitted_to_sessions_and_saved_as_a_profile(operator, qtbot, monkeypatch):
    paths = [operator.folder / f"{name}.h5" for name in ("DATA_01_TYPE01", "DATA_03_TYPE02")]
    for path in paths:
        session = recorded("troika_labelled", path.stem, 60, ppg="ppg")
        rest_s = complement([(x.start_s, x.end_s) for x in session.labels.values()], 0, 60).tolist()
        session.add([Label(*span, "good", "ppg", "troika_labelled") for span in rest_s])
        write_session(session, path)
    operator.open(session, "calibration")
    operator.click_tab(operator.host.viewer.tabs, 3)
    bar = operator.host.fit_bar
    assert bar.isVisible() and not bar.save_button.isEnabled()
    for chosen in (paths[:1], paths):
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, own=chosen: ([*map(str, own)], ""))
        qtbot.mouseClick(bar.fit_button, LEFT)
    assert "at least two sessions" in operator.message()
    assert operator.value("Sessions") == 2
    profile = operator.will_save_as("lab.toml")
    with qtbot.waitSignal(operator.host.profile_saved) as saved:
        qtbot.mouseClick(bar.save_button, LEFT)
    assert saved.args == [profile]
    shown = [row[1].value for row in operator.canvas.sheet.tables[1].rows]
    assert load_profile(profile).of(ppg.Parameters).min_confidence in shown


def test_the_figure_follows_the_theme(operator, monkeypatch):
    operator.open(pulse_and_ecg(), "agreement")
    monkeypatch.setattr(theme, "_current", theme.DARK)
    theme.notifier.changed.emit()
    assert operator.settle().pixelColor(2, 2) == QColor(theme.DARK.surface)


def test_spans_thinner_than_a_pixel_fill_their_true_share(operator):
    starts_s = np.arange(0.0, 30000, 10)
    lane = Shade("bad", np.column_stack([starts_s, starts_s + 2]), Ink.SECOND, 0, hatched=True)
    operator.canvas.show_sheet(Sheet("", [[Plot("", "", shades=[lane], lanes=["x"])]], span_s=(0, 30000)), Zoom())
    image, (frame,) = operator.settle(), operator.canvas.frames
    lane_pixels = 0.64 * frame.area.width() * frame.area.height()
    assert coloured_pixels(image, frame.area) / lane_pixels == pytest.approx(0.2, abs=0.04)
