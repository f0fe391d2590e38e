"""The whole session in one strip, with its labels and the part on screen."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from app.session.model import Session
from app.session.overview import envelope
from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.review.viewport import Viewport
from app.widgets.traces.margins import HEADER_PX
from app.widgets.traces.overlay import Band, covered, fill_covered

_HEIGHT_PX, _BAND_PX, _THIN_PX = 46, 7, 4
# Value, row, top, height and opacity, in the order of drawing: bad is never hidden.
_STRIPS = (
    ("bad", 1, _HEIGHT_PX - _BAND_PX - _THIN_PX - 1, _THIN_PX, 150),
    *((value, 0, _HEIGHT_PX - _BAND_PX, _BAND_PX, 255) for value in ("good", "unsure", "bad")),
)


class Overview(QWidget):
    def __init__(self, session: Session, viewport: Viewport) -> None:
        super().__init__()
        self._session, self._viewport = session, viewport
        self._channel = ""
        self._bands: list[Band] = []
        self._signal: QPixmap | None = None
        self._picture: QPixmap | None = None  # the signal with the labels over it
        self.setFixedHeight(_HEIGHT_PX)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        viewport.moved.connect(self.update)
        theme.notifier.changed.connect(self._repaint)

    @property
    def _pixel_s(self) -> float:
        return self._viewport.duration_s / max(self.width() - HEADER_PX, 1)

    def show_channel(self, name: str, bands: list[Band]) -> None:
        self._signal = self._signal if name == self._channel else None
        self._channel, self._bands, self._picture = name, bands, None
        self.update()

    def _repaint(self) -> None:
        self._signal = self._picture = None
        self.update()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._repaint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._viewport.centre_on((event.position().x() - HEADER_PX) * self._pixel_s)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._viewport.zoom(1.4 ** (event.angleDelta().y() / 120))

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours, viewport = theme.current(), self._viewport
        self._picture = self._picture or self._draw_picture()
        first, stop = (round(time_s / self._pixel_s) for time_s in (viewport.start_s, viewport.end_s))
        with QPainter(self) as painter:
            painter.setPen(QColor(colours.muted))
            text = tr("Whole session") + "\n" + clock_text(viewport.duration_s)
            align = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(QRect(0, 0, HEADER_PX - 40, _HEIGHT_PX), align, text)
            painter.drawPixmap(HEADER_PX, 0, self._picture)
            painter.setPen(QPen(QColor(colours.text), 2))
            painter.setBrush(theme.translucent(colours.text, 25))
            painter.drawRect(HEADER_PX + first + 1, 1, max(stop - first - 2, 3), _HEIGHT_PX - 2)

    def _draw_picture(self) -> QPixmap:
        width = max(self.width() - HEADER_PX, 1)
        self._signal = self._signal or self._draw_signal(width)
        picture = self._signal.copy()
        with QPainter(picture) as painter:
            for value, row, top, height, alpha in _STRIPS:
                own = [x for x in self._bands if (x.value, x.row) == (value, row)]
                distinct = {id(x.spans_s): x.spans_s for x in own}  # All-channel labels repeat in every lane.
                if masks := [covered(spans_s, 0, self._pixel_s, width) for spans_s in distinct.values()]:
                    colour = theme.translucent(theme.current().value_colour(value), alpha)
                    fill_covered(painter, np.any(masks, axis=0), top, height, colour)
        return picture

    def _draw_signal(self, width: int) -> QPixmap:
        colours, ratio = theme.current(), self.devicePixelRatioF()
        picture = QPixmap(round(width * ratio), round(_HEIGHT_PX * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(QColor(colours.surface))
        if channel := self._session.channels.get(self._channel):
            times_s, values = envelope(channel, 0, self._viewport.duration_s, 2 * width)
            if len(known := values[np.isfinite(values)]):
                low, high = np.quantile(known, (0.002, 0.998))
                ys = 2 + (1 - np.clip((values - low) / (high - low or 1), 0, 1)) * (_HEIGHT_PX - _BAND_PX - 9)
                with QPainter(picture) as painter:
                    painter.setPen(QPen(QColor(colours.muted), 0))
                    painter.drawPath(pg.arrayToQPath(times_s / self._pixel_s, ys, "finite"))
        return picture
