"""Starts Qt, and keeps the window alive through unexpected errors and changes of language."""

import gc
import importlib
import signal
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from app.errors import Cancelled, PulseBenchError
from app.log import log_unexpected
from app.operations.recording.preferences import Preferences
from app.paths import resource
from app.widgets import icons, language, theme
from app.widgets.window import MainWindow

_SWITCH_S = 0.0005  # Python's 5 ms would let an analysing thread stall each frame many times over.
_PRELOAD_MS = 200
_COLLECT_MS = 500
_FULL_COLLECTION_EVERY = 120


class Application(QObject):
    _error_text = Signal(str)

    def __init__(self, qt: QApplication) -> None:
        super().__init__(qt)
        self.preferences = Preferences.load()
        self._seen: set[tuple[type, str]] = set()
        self._collections = 0
        system_dark = qt.styleHints().colorScheme() == Qt.ColorScheme.Dark
        theme.apply(theme.THEMES.get(self.preferences.theme, theme.DARK if system_dark else theme.LIGHT))
        qt.setApplicationName("PulseBench")
        qt.setDesktopFileName("pulsebench")
        qt.setWindowIcon(QIcon(str(resource("icon.svg"))))
        self.window = self._new_window()
        self._error_text.connect(self._show_error, Qt.ConnectionType.QueuedConnection)

    def _new_window(self) -> MainWindow:
        language.install(self.preferences.language)
        window = MainWindow(self.preferences)
        window.language_changed.connect(self._change_language, Qt.ConnectionType.QueuedConnection)
        window.show()
        return window

    def _change_language(self) -> None:
        old = self.window
        path = old.review.editor.path if old.review else None
        setup = (
            old.live.bench.setup if old.live and old.page is old.live and not old.live.bench.setup.replayed else None
        )
        old.release()
        self.window = self._new_window()
        old.close()
        old.deleteLater()
        if path:
            self.window.open_later(path)
        elif setup:
            self.window.commands.attempt(partial(self.window.connect_to, setup))

    def take_over_process(self) -> None:
        """The settings that are the whole process's, and so not for tests to inherit."""
        sys.excepthook = lambda _kind, error, _traceback: self.report(error)
        threading.excepthook = lambda failure: self.report(failure.exc_value)
        sys.setswitchinterval(_SWITCH_S)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: QTimer.singleShot(0, self.window.stop_and_close))
        # A collection on a worker thread would destroy Qt objects there, which crashes.
        gc.disable()
        timer = QTimer(self, interval=_COLLECT_MS)
        timer.timeout.connect(self._collect)
        timer.start()
        # While the operator looks at the start screen, so that the first session opens sooner.
        QTimer.singleShot(_PRELOAD_MS, self, _preload)

    def _collect(self) -> None:
        self._collections += 1
        if self._collections % _FULL_COLLECTION_EVERY == 0 and not self.window.busy_recording:
            gc.collect()
        elif gc.get_count()[0] > 2000:
            gc.collect(0)

    def report(self, error: BaseException | None) -> None:
        """Log and show an error once, from any thread. The recorder's own thread is not affected."""
        if error and not isinstance(error, Cancelled) and (key := (type(error), str(error))) not in self._seen:
            self._seen.add(key)
            self._error_text.emit(str(error) if isinstance(error, PulseBenchError) else log_unexpected(error))

    def _show_error(self, text: str) -> None:
        self.window.banner.say(text, kind="alarm")


def _preload() -> None:
    for name in ("app.widgets.review.page", "numpy.ma"):  # The first median imports the latter.
        importlib.import_module(name)
    icons.icon("undo", theme.current())  # The first one loads the font.


def run_window(first: Callable[[MainWindow], Any]) -> int:
    """Show the window, do `first` in it, and return when it closes."""
    qt = QApplication(sys.argv[:1])
    application = Application(qt)
    application.take_over_process()
    window = application.window
    QTimer.singleShot(0, partial(window.commands.attempt, partial(first, window)))
    qt.exec()
    application.window.release()
    return 0
