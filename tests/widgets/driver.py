"""Drives the main window by keys and mouse."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.operations.recording.preferences import Preferences
from app.widgets import theme
from app.widgets.window import MainWindow

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


class Operator:
    def __init__(self, qtbot):
        self.qtbot, self.keystrokes = qtbot, 0
        self.launch()

    def launch(self):
        self.window = MainWindow(Preferences.load())
        self.window.resize(1366, 730)
        self.window.show()
        self.activate()

    def activate(self):
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def quit(self):
        self.window.release()
        self.window.close()
        self.window.deleteLater()
        self.qtbot.wait(1)

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=90_000)

    def press(self, keys):
        for key in keys.split():
            self.keystrokes += 1
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))

    def answer(self, reply):
        """Deal with the next modal dialog that `reply` returns True for."""

        def look():
            dialog = QApplication.activeModalWidget()
            if not (dialog and reply(dialog)):
                QTimer.singleShot(20, self.window, look)

        QTimer.singleShot(0, self.window, look)

    def review(self, path=None):
        if path:
            self.window.open(path)
        self.wait(lambda: self.window.review and self.window.review.marking.analysis)
        self.activate()
        self.window.review.setFocus()
        return self.window.review

    @property
    def view(self):
        page = self.window.page
        return page.scope if page is self.window.live else page.workbench.view

    def point(self, channel, time_s, above_foot_px=40):
        frame = self.view.frame
        return QPoint(round(float(frame.x(time_s))), frame.top(self.view.shown.index(channel) + 1) - above_foot_px)

    def click(self, channel, time_s, button=LEFT, above_foot_px=40):
        QTest.mouseClick(self.view.canvas.viewport(), button, PLAIN, self.point(channel, time_s, above_foot_px))

    def hover(self, channel, time_s):
        where = QPointF(self.point(channel, time_s))
        event = QMouseEvent(
            QEvent.Type.MouseMove, where, where, Qt.MouseButton.NoButton, Qt.MouseButton.NoButton, PLAIN
        )
        QApplication.sendEvent(self.view.canvas.viewport(), event)

    def drag(self, channel, from_s, to_s, button=LEFT, modifier=PLAIN):
        canvas, start, end = self.view.canvas.viewport(), self.point(channel, from_s), self.point(channel, to_s)
        QTest.mousePress(canvas, button, modifier, start)
        QTest.mouseMove(canvas, (start + end) / 2)
        QTest.mouseMove(canvas, end)
        QTest.mouseRelease(canvas, button, modifier, end)

    def painted_columns(self, channel):
        """The share of a lane's width in which its curve's colour shows."""
        image = self.view.canvas.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
        pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4).astype(int)
        lane = pixels[slice(*self.view.frame.signal_rows(self.view.shown.index(channel))), :, :3]
        colour = QColor(theme.current().role_colour(self.view.lanes[channel].info.role)).getRgb()[:3]
        contrast = abs(np.subtract(QColor(theme.current().surface).getRgb()[:3], colour)).max()
        # A smoothed line may share its ink between two pixels.
        return np.mean((abs(lane - colour).max(axis=2) < 0.65 * contrast).any(axis=0))

    def labels(self):
        ordered = sorted(self.window.review.session.labels.values(), key=lambda x: (x.start_s, x.channel))
        return [(round(x.start_s, 1), round(x.end_s, 1), x.value, x.channel) for x in ordered]
