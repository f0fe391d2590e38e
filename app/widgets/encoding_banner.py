"""Tells the operator that the code page of a rig, protocol or profile was guessed."""

import logging

from PySide6.QtCore import Qt, Signal

from app.session.toml_file import guesses
from app.widgets.banner import Banner


class _Relay(logging.Handler):
    def __init__(self, banner: "EncodingBanner") -> None:
        super().__init__()
        self._banner = banner

    def emit(self, record: logging.LogRecord) -> None:
        self._banner.guessed.emit(record.getMessage())


class EncodingBanner(Banner):
    """A banner of its own: such files are read on any thread, and an alarm must not give way to this."""

    guessed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._told: set[str] = set()  # a profile is read again for each analysis
        self.guessed.connect(self._tell, Qt.ConnectionType.QueuedConnection)
        relay = _Relay(self)
        guesses.addHandler(relay)
        self.destroyed.connect(lambda: guesses.removeHandler(relay))

    def _tell(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self.say(f"{self.text}\n{text}".strip())
