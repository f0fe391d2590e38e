"""Walks the real window through its pages and dialogs, and calls `look(name, widget)` at each."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFileDialog

from app.acquisition.rig import KINDS, shipped_rigs
from app.operations.figures.catalogue import PANEL_TITLES
from app.operations.recording.bench import demo_setup
from app.operations.recording.protocol import load_protocol, shipped_protocols
from app.session.annotations import BeatEdit, Label, Marker, Step
from app.session.store import write_session
from tests.panel_sessions import add_strap, simulated
from tests.sessions import write_csv


def labelled_session(path):
    session, protocol = add_strap(simulated(seconds=40), "胸带"), load_protocol(shipped_protocols()[0])
    session.info = replace(session.info, subject="张三", operator="李四", protocol=protocol.name)
    session.channels["ppg_ear"].samples[2500:2800] = float("nan")
    session.add([Step(0, 8, protocol.steps[0].name, 1, "repeated"), Step(8, 40, protocol.steps[0].name, 2)])
    session.add([Label(0, 9, "good", rater="李四", grade=4), Label(20, 27, "bad", rater="李四", reason="motion")])
    session.add([Label(2, 6, "bad", rater="王五", origin="accepted"), Marker(3, "咳嗽"), BeatEdit(5, "ecg", False)])
    path.parent.mkdir(exist_ok=True)
    write_session(session, path)
    return path


class Tour:
    def __init__(self, operator, folder, monkeypatch, look):
        self.operator, self.window, self.folder, self.monkeypatch = operator, operator.window, folder, monkeypatch
        self._look = look

    def look(self, name, widget=None):
        QApplication.processEvents()
        self._look(name, widget or self.window)

    def run(self, command):
        assert self.window.commands.by_name[command].isEnabled(), command
        self.window.commands.run(command)

    def dialog(self, name, opener=None, inside=None, ready=lambda _: True):
        """Open a dialog, modal or not, look at it and close it. `name` is its command, if there is no `opener`."""
        seen, timer = [], QTimer(interval=20)

        def visit():
            shown = [x for x in QApplication.topLevelWidgets() if x.inherits("QDialog") and x.isVisible()]
            if shown and ready(dialog := shown[0]):
                timer.stop()
                try:
                    self.look(name, dialog)
                    if inside:
                        inside(dialog)
                    seen.append(dialog)
                finally:
                    dialog.done(0)

        timer.timeout.connect(visit)
        timer.start()
        opener() if opener else self.run(name)
        self.operator.wait(lambda: not timer.isActive())
        assert seen, name
        self.operator.activate()

    def start(self):
        self.look("start")
        for name in ("keys", "about", "language", "dataset"):
            self.dialog(name)
        table = write_csv(self.folder / "脉搏.csv", 250, 耳后=simulated(["ppg_ear"], 12).channels["ppg_ear"].samples)
        self.dialog(
            "import",
            lambda: self.window.commands.attempt(lambda: self.window.open(table)),
            ready=lambda dialog: dialog.session and not dialog.busy,
        )

    def rig(self):
        def every_kind(dialog):
            for kind in KINDS:
                dialog.add_device(kind)
                if dialog.page.inspector:
                    dialog.page.inspector.pasted.setPlainText("A5 5A 00 01 02 03 " * 12)
                for tab in range(dialog.page.count()):
                    dialog.page.setCurrentIndex(tab)
                    self.look(f"rig {kind} {tab}", dialog)

        self.dialog("rig", inside=every_kind)
        self.window.preferences.rig = str(shipped_rigs()[0])
        self.dialog("shipped rig", lambda: self.run("rig"))

    def live(self):
        self.window.connect_to(demo_setup(speed=10))
        live = self.window.live
        self.operator.wait(lambda: "–" not in live.transport.rate.text())
        live.form.use_protocol(str(shipped_protocols()[1]))
        self.look("preview")
        live.form.protocols.setCurrentIndex(live.form.protocols.count() - 1)
        self.dialog("protocol", lambda: live.form.protocols.activated.emit(0))
        self.operator.press("Ctrl+R B M")
        until_s = live.bench.now_s() + 6
        self.operator.wait(lambda: live.bench.now_s() > until_s)
        self.operator.press("B N Shift+R")
        self.operator.qtbot.wait(400)
        self.look("recording")
        self.operator.press("Ctrl+Q")
        self.look("closing")
        self.operator.press("Ctrl+R")
        self.operator.review()
        self.look("recorded")

    def _review(self):
        return self.operator.review(labelled_session(self.folder / "研究" / "记录.h5"))

    def review(self):
        self._review()
        self.look("review")
        for keys in ("B", "T", "E", "E J", "D", "F6"):
            self.operator.press(keys)
            self.look(f"review {keys}")
        for name in ("export", "details", "channel_setup", "rater", "add_reason"):
            self.dialog(name)

    def panels(self):
        page = self._review()
        for key in PANEL_TITLES:
            self.run(f"panel_{key}")
            self.operator.wait(lambda: not page.panels.task.busy)
            viewer = page.panels.viewer
            assert viewer.sheets[0].plots or viewer.sheets[0].tables, viewer.sheets[0].notes
            for tab in reversed(range(viewer.tabs.count())):
                page.panels.parameters_button.setChecked(tab == 0)
                viewer.tabs.setCurrentIndex(tab)
                self.look(f"panel {key} {tab}")

    def _accept_sections(self, dialog):
        if found := dialog.inherits("ReportDialog"):  # and not the wait before it
            self.look("report sections", dialog)
            dialog.accept()
        return found

    def report(self):
        self._review()
        out = self.folder / "报告.pdf"
        self.monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(out), ""))
        self.operator.answer(self._accept_sections)
        self.run("report")
        assert out.read_bytes().startswith(b"%PDF")
        self.look("report")

    def study(self):
        self.window.browse(labelled_session(self.folder / "课题" / "记录.h5").parent)
        browser = self.window.study.browser
        self.operator.wait(lambda: browser.sessions.rows and not browser.busy)
        browser.analyse()
        self.operator.wait(lambda: browser.results.rows)
        for tab in range(browser.tabs.count()):
            browser.tabs.setCurrentIndex(tab)
            self.look(f"study {tab}")


STOPS = ("start", "rig", "live", "review", "panels", "report", "study")
