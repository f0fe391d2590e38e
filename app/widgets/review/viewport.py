"""Which stretch of a session is on screen."""

from PySide6.QtCore import QObject, Signal

from app.session.model import Session

_FEWEST_SAMPLES = 8
_FIRST_LENGTH_S = 20.0


class Viewport(QObject):
    moved = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.measure()
        self.start_s, self.end_s = 0.0, min(_FIRST_LENGTH_S, self.duration_s)

    def measure(self) -> None:
        """Call when a channel's delay, and so perhaps the session's length, has changed."""
        self.duration_s = self._session.duration_s or 1.0

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def centre_s(self) -> float:
        return (self.start_s + self.end_s) / 2

    def _allowed_s(self, length_s: float) -> float:
        fastest_hz = max((channel.rate_hz for channel in self._session.channels.values()), default=1.0)
        return min(max(length_s, _FEWEST_SAMPLES / fastest_hz), self.duration_s)

    def show(self, start_s: float, length_s: float | None = None) -> None:
        length_s = self._allowed_s(length_s or self.length_s)
        self.start_s = min(max(start_s, 0.0), self.duration_s - length_s)
        self.end_s = self.start_s + length_s
        self.moved.emit()

    def centre_on(self, time_s: float, length_s: float | None = None) -> None:
        length_s = self._allowed_s(length_s or self.length_s)
        self.show(time_s - length_s / 2, length_s)

    def pan(self, screens: float) -> None:
        self.show(self.start_s + screens * self.length_s)

    def zoom(self, factor: float, about_s: float | None = None) -> None:
        about_s = self.centre_s if about_s is None else about_s
        length_s = self._allowed_s(self.length_s / factor)
        self.show(about_s - (about_s - self.start_s) * length_s / self.length_s, length_s)

    def reveal(self, start_s: float, end_s: float) -> None:
        """Bring a span to the middle, close enough to judge and with some of its surroundings."""
        length_s = end_s - start_s
        self.centre_on((start_s + end_s) / 2, min(max(self.length_s, 1.3 * length_s), max(30.0, 3 * length_s)))
