"""What stands beside and under the traces: each lane's name and scale, and the time axis."""

import math

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.common import plain_tip
from app.widgets.traces.geometry import STRIP_PX, Geometry, Lane

HEADER_PX = 196
_SCALE_PX = 58
_LINE_PX = 16
_Align = Qt.AlignmentFlag


def write_line(painter: QPainter, box: QRect, text: str, align: Qt.AlignmentFlag = _Align.AlignLeft) -> None:
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, align | _Align.AlignVCenter | Qt.TextFlag.TextSingleLine, text)


def _font(widget: QWidget, pixels: int, bold: bool = False) -> QFont:
    font = QFont(widget.font())
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def _scale_text(value: float, height: float) -> str:
    if not 1e-3 <= height < 1e6 or abs(value) >= 1e7:
        return f"{value:.2e}"
    return f"{value:.{max(0, 2 - math.ceil(math.log10(height)))}f}"


class LaneHeaders(QWidget):
    clicked = Signal(str)
    magnified = Signal(str, float)

    def __init__(self, geometry: Geometry) -> None:
        super().__init__()
        self._geometry = geometry
        self.chosen = ""
        self.setFixedWidth(HEADER_PX)

    def _channel_at(self, y: float) -> str:
        return self._geometry.hit(0, y).channel or ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit(self._channel_at(event.position().y()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.magnified.emit(self._channel_at(event.position().y()), 1.25 ** (event.angleDelta().y() / 120))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            hint = tr("Click to label this channel alone. Scroll to change its scale.")
            QToolTip.showText(event.globalPos(), plain_tip(f"{self._channel_at(event.y())}\n{hint}".strip()), self)
            return True
        return super().event(event)

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(0, STRIP_PX, self.width(), self.height(), QColor(colours.surface))
            for index, lane in enumerate(self._geometry.lanes):
                top, foot = self._geometry.top(index), self._geometry.top(index + 1)
                if lane.info.name == self.chosen:
                    painter.fillRect(0, top, self.width(), foot - top, theme.translucent(colours.accent, 45))
                painter.fillRect(0, top, self.width(), 1, QColor(colours.border))
                painter.fillRect(0, top + 1, 4, foot - top - 1, QColor(colours.role_colour(lane.info.role)))
                self._paint_name(painter, lane, top, foot)
                self._paint_scale(painter, lane, *self._geometry.signal_rows(index))
            painter.fillRect(self.width() - 1, STRIP_PX, 1, self.height(), QColor(colours.border))

    def _paint_name(self, painter: QPainter, lane: Lane, top: int, foot: int) -> None:
        colours = theme.current()
        verdict = lane.verdict and ("✓ " if lane.healthy else "✕ ") + lane.verdict
        ink = colours.muted if lane.healthy else colours.bad
        lines = [(lane.info.name, _font(self, 13, True), colours.text)]
        if foot - top >= 3 * _LINE_PX + 2:
            lines += [(lane.reading, _font(self, 14), colours.text), (verdict, _font(self, 12), ink)]
        elif foot - top >= 2 * _LINE_PX - 4:
            lines += [(lane.reading if lane.healthy else verdict, _font(self, 12), ink)]
        lines = [line for line in lines if line[0]]
        line_px = min(_LINE_PX + 2, (foot - top) // len(lines))
        y = (top + foot - line_px * len(lines)) // 2 + 1
        for number, (text, font, colour) in enumerate(lines):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            write_line(painter, QRect(11, y + number * line_px, HEADER_PX - _SCALE_PX - 14, line_px), text)

    def _paint_scale(self, painter: QPainter, lane: Lane, top: int, foot: int) -> None:
        painter.setFont(_font(self, 11))
        painter.setPen(QColor(theme.current().muted))
        texts = {(top + foot) // 2: lane.info.unit or tr("no unit")}
        if math.isfinite(lane.low) and foot - top >= 30:
            height = lane.high - lane.low
            texts |= {top + 3: _scale_text(lane.high, height), foot - 3: _scale_text(lane.low, height)}
        for y, text in texts.items():
            write_line(painter, QRect(HEADER_PX - _SCALE_PX - 5, y - 7, _SCALE_PX, 14), text, _Align.AlignRight)


class TimeAxis(QWidget):
    """Session time or, with `until_now`, seconds before the right edge."""

    def __init__(self, geometry: Geometry, until_now: bool) -> None:
        super().__init__()
        self._geometry, self._until_now = geometry, until_now
        self.setFixedHeight(22)

    def paintEvent(self, _event: QPaintEvent) -> None:
        geometry, colours = self._geometry, theme.current()
        zero_s = geometry.end_s if self._until_now else 0.0
        ticks_s, step_s = geometry.ticks_s(zero_s)
        decimals = max(0, -math.floor(math.log10(step_s) + 1e-9))
        with QPainter(self) as painter:
            painter.setFont(_font(self, 12))
            painter.setPen(QColor(colours.muted))
            painter.fillRect(0, 0, self.width(), 1, QColor(colours.border))
            title = tr("Seconds before now") if self._until_now else tr("Session time")
            write_line(painter, QRect(0, 4, HEADER_PX - 40, 18), title, _Align.AlignRight)
            for tick_s, x in zip(ticks_s.tolist(), geometry.x(ticks_s + zero_s).round().tolist(), strict=True):
                text = f"{abs(tick_s):.{decimals}f}" if self._until_now else clock_text(tick_s, decimals)
                width = painter.fontMetrics().horizontalAdvance(text) + 2
                left = min(HEADER_PX + int(x) - width // 2, self.width() - width)
                painter.fillRect(HEADER_PX + int(x), 0, 1, 4, QColor(colours.muted))
                write_line(painter, QRect(left, 4, width, 18), text, _Align.AlignHCenter)
