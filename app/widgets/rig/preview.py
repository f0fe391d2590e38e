"""A plain picture of decoded channels, for judging a layout by eye."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from app.text import tr
from app.widgets import theme

PLOTTED_POINTS = 2000


class Preview(QWidget):
    """The decoded channels, each at its own scale. A wrong sign or byte order shows as jumps or noise."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(44)
        self.traces: list[tuple[str, str, np.ndarray]] = []

    def show_traces(self, traces: list[tuple[str, str, np.ndarray]], polarity: int = 1) -> None:
        """Name, role and values."""
        self.traces, self._polarity = [(name, role, x[np.isfinite(x)]) for name, role, x in traces], polarity
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            drawn = [trace for trace in self.traces if len(trace[2]) > 1]
            if not drawn:
                painter.setPen(QColor(colours.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, tr("The decoded signal appears here."))
                return
            captions = [f"{name}  {values.min():.7g} … {values.max():.7g}".strip() for name, _, values in drawn]
            # In coarse steps, so that a running trace does not shift with each digit.
            widest = max(map(painter.fontMetrics().horizontalAdvance, captions))
            left = min(self.width() // 3, 75 * max(2, (widest + 86) // 75))
            height = self.height() / len(drawn)
            for lane, (_name, role, values) in enumerate(drawn):
                shown = self._polarity * _thinned(values)
                x = np.linspace(left, self.width() - 4, len(shown))
                share = (shown - shown.min()) / np.ptp(shown) if np.ptp(shown) else np.full(len(shown), 0.5)
                y = height * (lane + 0.92 - 0.84 * share)
                painter.setPen(QColor(colours.role_colour(role)))
                painter.drawPolyline([QPointF(*point) for point in zip(x.tolist(), y.tolist(), strict=True)])
                flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(4, int(lane * height), left - 8, int(height), flags, captions[lane])


def _thinned(values: np.ndarray) -> np.ndarray:
    """Keeps each stretch's extremes, so that no jump is hidden."""
    if (size := 2 * len(values) // PLOTTED_POINTS) < 3:
        return values
    stretches = values[: len(values) // size * size].reshape(-1, size)
    return np.column_stack([stretches.min(axis=1), stretches.max(axis=1)]).ravel()
