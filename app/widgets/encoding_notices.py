"""Tells the operator that the code page of a rig, protocol or profile was guessed."""

import logging
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from app.session.toml_file import guesses
from app.widgets.banner import Banner

_RETRY_MS = 500


class _Relay(logging.Handler):
    def __init__(self, notices: "EncodingNotices") -> None:
        super().__init__()
        self._notices = notices

    def emit(self, record: logging.LogRecord) -> None:
        self._notices.guessed.emit(record.getMessage())


class EncodingNotices(QObject):
    """Such files are read on any thread. A notice waits for the banner to be free, so that it hides no alarm."""

    guessed = Signal(str)

    def __init__(self, banner: Banner) -> None:
        super().__init__(banner)
        self._banner = banner
        self._told: set[str] = set()  # a profile is read again for each analysis
        self.guessed.connect(self._tell, Qt.ConnectionType.QueuedConnection)
        relay = _Relay(self)
        guesses.addHandler(relay)
        self.destroyed.connect(lambda: guesses.removeHandler(relay))

    def _tell(self, text: str) -> None:
        if text in self._told:
            return
        if self._banner.text:
            QTimer.singleShot(_RETRY_MS, self, partial(self._tell, text))
        else:
            self._told.add(text)
            self._banner.say(text)
