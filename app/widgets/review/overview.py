"""The whole session in one strip, with its labels and the part on screen."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from app.session import spans
from app.session.model import Session
from app.session.overview import envelope
from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.review.viewport import Viewport
from app.widgets.traces.margins import HEADER_PX
from app.widgets.traces.overlay import Band, columns, fill_columns

_HEIGHT_PX, _BAND_PX, _THIN_PX = 46, 7, 4


class Overview(QWidget):
    def __init__(self, session: Session, viewport: Viewport) -> None:
        super().__init__()
        self._session, self._viewport = session, viewport
        self._channel = ""
        self._bands: list[Band] = []
        self._picture: QPixmap | None = None
        self.setFixedHeight(_HEIGHT_PX)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        viewport.moved.connect(self.update)
        theme.notifier.changed.connect(self._repaint)

    @property
    def _pixel_s(self) -> float:
        return self._viewport.duration_s / max(self.width() - HEADER_PX, 1)

    def show_channel(self, name: str, bands: list[Band]) -> None:
        self._channel, self._bands = name, bands
        self._repaint()

    def _repaint(self) -> None:
        self._picture = None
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
        colours, width, ratio = theme.current(), max(self.width() - HEADER_PX, 1), self.devicePixelRatioF()
        picture = QPixmap(round(width * ratio), round(_HEIGHT_PX * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(QColor(colours.surface))
        with QPainter(picture) as painter:
            self._draw_signal(painter, width)
            for row, top, height in (
                (1, _HEIGHT_PX - _BAND_PX - _THIN_PX - 1, _THIN_PX),
                (0, _HEIGHT_PX - _BAND_PX, _BAND_PX),
            ):
                for value in ("good", "unsure", "bad")[2 * row :]:
                    own = [x for x in self._bands if (x.row, x.value) == (row, value) and (x.faint or not row)]
                    pixels = spans.union(*(columns(x.spans_s, 0, self._pixel_s, width) for x in own)).astype(int)
                    colour = theme.translucent(colours.value_colour(value), 150 if row else 255)
                    fill_columns(painter, pixels, top, height, colour)
        return picture

    def _draw_signal(self, painter: QPainter, width: int) -> None:
        if channel := self._session.channels.get(self._channel):
            times_s, values = envelope(channel, 0, self._viewport.duration_s, width)
            if len(known := values[np.isfinite(values)]):
                low, high = np.quantile(known, (0.002, 0.998))
                ys = 2 + (1 - np.clip((values - low) / (high - low or 1), 0, 1)) * (_HEIGHT_PX - _BAND_PX - 9)
                painter.setPen(QPen(theme.translucent(theme.current().muted, 255), 0))
                painter.drawPath(pg.arrayToQPath(times_s / self._pixel_s, ys, "finite"))
