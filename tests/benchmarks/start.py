"""From starting the process to a painted window that takes keys."""

import statistics
import subprocess
import sys
import time

from tests.benchmarks.common import report

# The command itself, but for a timer that ends it once the wanted page has been painted.
PROGRAM = """
import os, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from app.cli import main

def look():
    for window in QApplication.topLevelWidgets():
        if hasattr(window, "live") and window.windowHandle().isExposed() and (window.live or not sys.argv[1:]):
            window.repaint()
            print(flush=True)
            os._exit(0)
    QTimer.singleShot(5, look)

run = QApplication.exec
QApplication.exec = lambda *_: (QTimer.singleShot(0, look), run())
main()
"""


def start_s(*arguments):
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", PROGRAM, *arguments], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        return time.perf_counter() - began


if __name__ == "__main__":
    report("to the start screen", f"{statistics.median(start_s() for _ in range(5)):.2f} s", "1.5 s")
    report("to the demo's live view", f"{statistics.median(start_s('--demo') for _ in range(5)):.2f} s", "1.5 s")
