"""Makes the manual's pictures from the real window and the simulator: `python -m tests.screenshots [SCENE...]`.

The report's page needs Poppler's pdftoppm, and adding a sensor a pseudo-terminal, which Windows lacks.
"""

import argparse
import gc
import os
import subprocess
import threading
import time
from contextlib import chdir, closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
from PIL import Image
from PySide6.QtWidgets import QApplication
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from app.acquisition.subject import Subject
from app.manual import manual_folder
from app.operations.analysis.pipeline import analyze_session
from app.operations.figures.catalogue import PANEL_TITLES
from app.operations.figures.report_pdf import write_report
from app.operations.recording.bench import demo_setup
from app.operations.recording.protocol import find_protocol
from app.session import spans
from app.session.annotations import Label, Step
from app.session.store import write_session
from app.widgets import theme
from app.widgets.live.protocol_editor import ProtocolEditor
from app.widgets.rig import adding
from tests.panel_sessions import ALL_ROLES, simulated
from tests.widgets.driver import Operator
from tests.wiring_diagram import draw_wiring

IMAGES = manual_folder() / "images"
COLOURS = 256
SCENES = ("live", "protocol", "review", "panels", "study", "sensor", "report", "wiring")
STEPS = ("Rest", "Task", "Recovery")


def keep(source, name):
    """With a palette, to keep the files small."""
    with Image.open(source) as image:
        full = image.convert("RGB")
    palette = Image.new("P", (1, 1))
    methods = Image.Quantize.MEDIANCUT, Image.Quantize.FASTOCTREE  # for the pale grounds, and for thin coloured lines
    palette.putpalette([x for method in methods for x in full.quantize(COLOURS // 2, method).getpalette()])
    small = full.quantize(palette=palette, dither=Image.Dither.NONE)
    small.save(IMAGES / f"{name}.png", optimize=True)
    print(name, flush=True)


def subject_session(number, roles, seconds):
    session = simulated(roles, seconds, seed=number - 1)
    session.info = replace(session.info, subject=f"S{number:02}", operator="Rater A", protocol="Rest and task")
    edges_s = np.linspace(0, seconds, len(STEPS) + 1).tolist()
    session.add(Step(*edges_s[index : index + 2], name) for index, name in enumerate(STEPS))
    return session


def rated_session(roles):
    """Two made-up raters, who draw the spans that the method finds a little wider and a little later."""
    session = subject_session(1, roles, 390)
    for name, found in analyze_session(session).channels.items():
        for rater, shift_s in (("Rater A", (-0.8, 0.5)), ("Rater B", (1.5, 2.5))):
            bad_s = spans.intersect([span + shift_s for span in found.bad_s if np.ptp(span) > 3], [(0, 390)])
            if name in ("ppg_ear", "ppg_finger"):
                session.add(Label(*span, "bad", name, rater, reason="motion") for span in bad_s.tolist())
                session.add(Label(*span, "good", name, rater) for span in spans.complement(bad_s, 0, 390).tolist())
    return session


class Studio:
    """Each scene begins with a new window, in a folder of its own."""

    def __init__(self):
        self.operator = Operator(QtBot(None))
        self.window = self.operator.window
        self.window.preferences.folder, self.window.preferences.rater = "Recordings", "Rater A"

    def close(self):
        self.operator.quit()

    def shoot(self, name, widget=None):
        self.window.banner.hide()
        self.operator.qtbot.wait(700)
        (widget or self.window).grab().save("shot.png")
        keep("shot.png", name)

    def _open(self, roles):
        write_session(rated_session(roles), Path("S01.h5"))
        return self.operator.review(Path("S01.h5"))

    def live(self):
        self.window.connect_to(demo_setup())
        live = self.window.live
        live.form.subject.setText("S01")
        live.form.operator.setText("Rater A")
        live.form.use_protocol(str(find_protocol("ear-finger")))
        self.operator.wait(lambda: "–" not in live.transport.rate.text())
        self.operator.press("Ctrl+R")
        until_s = live.bench.now_s() + 24
        self.operator.wait(lambda: live.bench.now_s() > until_s)
        self.shoot("live")
        self.operator.press("Ctrl+R")
        self.operator.review()

    def protocol(self):
        editor = ProtocolEditor(find_protocol("ear-finger"), self.window)
        editor.resize(860, 300)
        editor.show()
        self.shoot("protocol", editor)

    def review(self):
        viewport = self._open(("ecg", "ppg_ear", "ppg_finger")).workbench.viewport
        viewport.show(10, 40)
        self.shoot("review")
        self.operator.press("Ctrl+K D")
        self.shoot("raters")
        self.operator.press("Ctrl+K Esc Shift+L")
        viewport.show(30, 90)
        self.shoot("lanes")

    def panels(self):
        page = self._open(ALL_ROLES)
        for key in PANEL_TITLES:
            page.show_panel(key)
            self.operator.wait(lambda: not page.panels.task.busy)
            self.shoot(f"panel-{key}")

    def study(self):
        for number in range(1, 7):
            write_session(subject_session(number, ("ecg", "ppg_finger"), 210), Path("Study", f"S{number:02}.h5"))
        self.window.browse(Path("Study"))
        browser = self.window.study.browser
        self.operator.wait(lambda: browser.sessions.rows and not browser.busy)
        browser.analyse()
        self.operator.wait(lambda: browser.results.rows and not browser.busy)
        self.shoot("study")

    def sensor(self):
        """A stand-in for an Arduino that prints two values a line."""
        sending, receiving = os.openpty()
        os.set_blocking(sending, False)
        t_s, random, done = np.arange(3000) / 100, np.random.default_rng(0), threading.Event()
        waves = [Subject(0).signal(role, t_s, random) for role in ("ppg_finger", "ecg")]
        lines = [b"%d,%d\r\n" % (*x,) for x in np.column_stack([512 + 60 * (x - x.mean()) / x.std() for x in waves])]

        def send():
            start_s = time.monotonic()
            for due_s, line in zip(t_s, lines, strict=True):
                if done.wait(start_s + due_s - time.monotonic()):
                    return
                os.write(sending, line)

        Path("ttyUSB0").symlink_to(os.ttyname(receiving))
        with patch.object(adding.AddSensorDialog, "_search"):  # This computer's own devices stay out of it.
            dialog = adding.AddSensorDialog(self.window, lambda _: True, "Record")
        dialog.show()
        dialog.port.setText("ttyUSB0")
        dialog.listen_button.click()
        (sender := threading.Thread(target=send)).start()
        try:
            self.operator.wait(lambda: dialog.views)
            self.shoot("add-sensor", dialog)
        finally:
            done.set()
            sender.join()
            dialog.reject()

    def report(self):
        session = rated_session(("ecg", "ppg_ear", "ppg_finger"))
        write_report(session, Path("S01.h5"), Path("R.pdf"), sections=["findings"])
        subprocess.run(["pdftoppm", "-r", "100", "-png", "-singlefile", "R.pdf", "page"], check=True)
        keep("page.png", "report")

    def wiring(self):
        draw_wiring(Path("wiring.png"))
        keep("wiring.png", "wiring")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", metavar="SCENE", help=", ".join(SCENES))
    scenes = parser.parse_args().scenes or SCENES
    if set(scenes) - set(SCENES):
        parser.error(f"choose from {', '.join(SCENES)}")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qt_api.set_qt_api("pyside6")
    application = QApplication([])
    theme.apply(theme.LIGHT)
    gc.disable()  # A collection on a worker thread would destroy Qt objects there.
    for scene in scenes:
        with TemporaryDirectory() as folder, chdir(folder), patch.dict(os.environ, PULSEBENCH_HOME=folder):
            with closing(Studio()) as studio:
                getattr(studio, scene)()
            application.processEvents()
            gc.collect()


if __name__ == "__main__":
    main()
