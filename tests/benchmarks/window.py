"""The real application, at 1920x1080, for a benchmark to drive."""

import time

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from app.widgets.application import Application


def open_window():
    application = Application(QApplication([]))
    application.take_over_process()
    application.window.setGeometry(0, 0, 1920, 1080)
    idle(1)
    return application.window


def idle(duration_s):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * duration_s), loop.quit)
    loop.exec()


def until(condition):
    while not condition():
        idle(0.005)


def painted_s(work):
    """From an action until the screen shows its result."""
    began = time.perf_counter()
    work()
    for _ in range(2):
        QApplication.processEvents()
    return time.perf_counter() - began
