import re
import subprocess
from dataclasses import replace

import h5py
import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from app.acquisition.engine import Engine
from app.acquisition.pace import Pace
from app.acquisition.simulator import simulated_sources
from app.operations.recording.bench import demo_setup
from app.operations.recording.preferences import Preferences
from app.operations.recording.protocol import shipped_protocols
from app.session.store import open_session
from app.widgets import language, theme
from app.widgets.application import Application
from app.widgets.traces import overlay
from tests.disk import posix_only
from tests.sessions import PULSEBENCH
from tests.widgets.driver import LEFT


@pytest.fixture
def live(operator):
    operator.window.connect_to(demo_setup(speed=10))
    return ready(operator)


def ready(operator):
    operator.wait(lambda: not operator.window.live.bench.not_delivering())
    return operator.window.live


def run_for(operator, seconds):
    bench = operator.window.live.bench
    until_s = bench.now_s() + seconds
    operator.wait(lambda: bench.now_s() > until_s)


def test_preview_shows_curves_rates_and_quality_in_both_themes(operator, live):
    operator.wait(lambda: live.scope.lanes["ecg"].verdict == "good" and "–" not in live.transport.rate.text())
    assert 60 < int(live.transport.rate.text().split()[0]) < 80
    run_for(operator, 10)
    for keys in ("V", "V Ctrl+T", "V"):
        operator.press(keys)
        operator.wait(lambda: min(map(operator.painted_columns, ("ecg", "ppg_ear", "bcg"))) > 0.9)
    assert theme.current() is theme.DARK
    operator.press("Down H -")
    assert "ppg_blue" not in live.scope.shown
    assert live.scope.frame.end_s - live.scope.frame.start_s == pytest.approx(20)


def test_freeze_does_not_stop_the_recording_and_next_subject_follows(operator, live):
    live.form.subject.setText("张01")
    operator.press("Ctrl+R F")
    operator.qtbot.wait(60)
    frozen_at_s = live.scope.frame.end_s
    live.form.notes.setPlainText("typed meanwhile")
    run_for(operator, 5)
    assert live.scope.frame.end_s == frozen_at_s
    operator.press("Ctrl+R")
    page = operator.review()
    assert page.session.duration_s > 4.9
    assert (page.session.info.subject, page.session.info.notes) == ("张01", "typed meanwhile")
    assert page.editor.path.name.startswith("张01_")
    operator.press("Ctrl+Return")
    assert operator.window.page is live
    assert (live.form.subject.text(), live.form.notes.toPlainText()) == ("张02", "")
    assert not live.scope.frozen


def test_no_dialog_while_recording_and_closing_asks_first(operator, live):
    operator.press("Ctrl+R Ctrl+O Ctrl+W Ctrl+L Ctrl+Q")
    assert operator.window.isVisible()
    assert live.recording
    assert QApplication.activeModalWidget() is None
    path = live.take.recorder.path
    run_for(operator, 1)
    QTest.mouseClick(operator.window.banner.buttons[0], LEFT)
    operator.wait(lambda: not operator.window.isVisible())
    assert list(path.parent.iterdir()) == [path]


def test_a_protocol_with_a_redone_take(operator, tmp_path):
    operator.window.connect_to(demo_setup(speed=4))
    live = ready(operator)
    operator.wait(lambda: live.monitor.result)
    steps = '[[step]]\nname = "Rest"\ninstruction = "<b>Sit</b>"\nseconds = 14\n[[step]]\nname = "Talk"'
    (tmp_path / "p.toml").write_text(steps, encoding="utf-8")
    live.form.use_protocol(str(tmp_path / "p.toml"))
    operator.press("Ctrl+R")
    assert live.prompter.instruction.text() == "<b>Sit</b>"
    assert "0:05" < live.prompter.countdown.text() <= "0:14"
    operator.wait(lambda: "ecg" in live.prompter.verdict.text())
    assert int(re.search(r"ecg (\d+) %", live.prompter.verdict.text())[1]) > 80
    operator.press("Shift+P Shift+N N Ctrl+R")
    steps = operator.review().session.steps.values()
    assert [(x.name, x.take, x.outcome) for x in steps] == [
        ("Rest", 1, "repeated"),
        ("Talk", 1, "repeated"),
        ("Rest", 2, "skipped"),
        ("Talk", 2, "done"),
    ]


def test_a_silent_device_raises_the_alarm_and_blocks_record(operator):
    pace = Pace()
    sources = simulated_sources(pace)
    operator.window.connect_to(replace(demo_setup(), make_engine=lambda _: Engine(sources, pace.now_s)))
    live = ready(operator)
    size = live.scope.size()
    sources[2].stop()
    operator.wait(lambda: live.alarm.text.startswith("BCG: No data"))
    assert live.scope.size() == size
    assert live.alarm.geometry().right() < 0.8 * live.scope.canvas.width()
    operator.press("Ctrl+R")
    assert not live.recording
    QTest.mouseClick(operator.window.banner.buttons[0], LEFT)
    run_for(operator, 2)
    operator.press("Ctrl+R")
    channels = operator.review().session.channels
    assert [gap.reason for gap in channels["bcg"].gaps()] == ["silent"]
    assert not channels["ecg"].gaps()


@posix_only
@pytest.mark.parametrize("stopped_first", [False, True])
def test_carrying_on_after_the_disk_vanishes(operator, live, tmp_path, stopped_first):
    operator.press("Ctrl+R")
    live.take.recorder.path.parent.rename(tmp_path / "unplugged")
    operator.wait(lambda: "is not there" in live.alarm.text)
    operator.press("Ctrl+R" * stopped_first)
    QTest.mouseClick(live.alarm.buttons[0], LEFT)
    assert QApplication.activeModalWidget() is None
    live.take.chooser.setDirectory(str(tmp_path))
    live.take.chooser.accept()
    if not stopped_first:
        operator.wait(lambda: not live.take.recorder.failure and not live.alarm.text)
        operator.activate()
        operator.press("Ctrl+R")
    page = operator.review()
    assert page.editor.path.parent == tmp_path
    assert page.session.channels["ecg"].start_s < 0.1
    assert np.isfinite(page.session.channels["ecg"].samples[:]).all()


def test_the_next_start_offers_recovery(operator, tmp_path):
    command = [*PULSEBENCH, "record", "--demo", "--speed", "5", "--out", tmp_path / "s.h5"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        operator.wait(lambda: (path := tmp_path / "s.h5.journal").exists() and path.stat().st_size > 100_000)
        process.kill()
    operator.quit()
    operator.launch()
    assert operator.window.start.recovery.isVisible()
    QTest.mouseClick(operator.window.start.recovery.findChild(QPushButton), LEFT)
    assert operator.review().session.duration_s > 2
    with h5py.File(tmp_path / "s.h5") as file:
        assert len(file["channels"]) == 7


def test_an_unexpected_error_is_logged_and_the_recording_goes_on(qapp, operator):
    operator.quit()
    application = Application(qapp)
    operator.window = application.window
    operator.window.connect_to(demo_setup(speed=10))
    live = ready(operator)
    operator.activate()
    operator.press("Ctrl+R")
    application.report(ZeroDivisionError("odd"))
    operator.wait(lambda: "pulsebench.log" in operator.window.banner.text)
    run_for(operator, 2)
    path = live.take.recorder.path
    operator.press("Ctrl+R")
    operator.review()
    operator.window.preferences.language = "zh_CN"
    operator.window.language_changed.emit()
    try:
        operator.wait(lambda: application.window is not operator.window and application.window.review)
        operator.window = application.window
        assert operator.window.commands.by_name["good"].text() == "好"
        assert Preferences.load().language == "zh_CN"
    finally:
        language.install("en")
    with open_session(path) as session:
        assert session.duration_s > 1.9


def test_every_page_fits_a_full_hd_screen_at_200_percent(operator, live):
    def assert_fits():
        operator.qtbot.wait(30)
        needed = operator.window.minimumSizeHint()
        assert needed.width() <= 950
        assert needed.height() <= 500

    live.form.use_protocol(str(shipped_protocols()[0]))
    assert_fits()
    operator.press("Ctrl+R")
    run_for(operator, 1)
    operator.press("Shift+N")
    assert_fits()
    operator.press("Ctrl+R")
    operator.wait(lambda: operator.window.review)
    assert_fits()


def test_an_error_while_painting_does_not_end_the_recording(operator, live, qtbot, monkeypatch):
    operator.press("Ctrl+R")
    with qtbot.captureExceptions() as raised, monkeypatch.context() as patch:
        patch.setattr(overlay, "_paint_strip", lambda *_: 1 / 0)
        operator.wait(lambda: raised)
    assert live.recording
    assert not live.take.recorder.failure
