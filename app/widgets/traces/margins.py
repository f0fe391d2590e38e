"""What stands beside and under the traces: each lane's name and scale, and the time axis."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QStaticText,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.common import plain_tip
from app.widgets.traces.geometry import STRIP_PX, Geometry, Lane

HEADER_PX = 196
_SCALE_PX = (26, 62)  # the least and the most for the numbers of a scale
_UNIT_PX, _UPRIGHT_UNIT_PX = 14, 24
_LINE_PX = 16
_Align = Qt.AlignmentFlag


def write_line(painter: QPainter, box: QRect, text: str, align: Qt.AlignmentFlag = _Align.AlignLeft) -> None:
    """Cut short to fit. The same few texts are written for every frame, so each is laid out once."""
    font = QFont(painter.font())
    static, width, height = _laid_out(text, font, None)
    if width > box.width():
        static, width, height = _laid_out(text, font, box.width() // 8 * 8)
    spare = box.width() - width
    left = 0 if align == _Align.AlignLeft else spare if align == _Align.AlignRight else spare // 2
    painter.drawStaticText(box.left() + left, box.top() + (box.height() - height) // 2, static)


@lru_cache(maxsize=4096)
def _laid_out(text: str, font: QFont, width: int | None) -> tuple[QStaticText, int, int]:
    metrics, text = QFontMetrics(font), " ".join(text.splitlines())
    static = QStaticText(text if width is None else metrics.elidedText(text, Qt.TextElideMode.ElideRight, width))
    static.setTextFormat(Qt.TextFormat.PlainText)
    return static, metrics.horizontalAdvance(static.text()), metrics.height()


def _font(widget: QWidget, pixels: int, bold: bool = False) -> QFont:
    font = QFont(widget.font())
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def _two_lines(text: str, metrics: QFontMetrics, width: int) -> list[str]:
    """Broken at the last space that leaves the first line room."""
    breaks = [
        at for at, letter in enumerate(text + " ") if letter == " " and metrics.horizontalAdvance(text[:at]) <= width
    ]
    return [text[: breaks[-1]], text[breaks[-1] + 1 :]] if breaks else [text]


def _tick_texts(ticks: np.ndarray, step: float) -> list[str]:
    """With as many digits as tell them apart."""
    exponent, largest = math.floor(math.log10(step) + 1e-9), max(float(abs(ticks).max(initial=0)), step)
    if exponent >= -5 and largest < 1e8:
        return [f"{round(tick, -exponent) + 0.0:.{max(0, -exponent)}f}" for tick in ticks.tolist()]
    digits = min(math.floor(math.log10(largest) + 1e-9) - exponent, 3)
    return [f"{tick:.{digits}e}".replace("e+", "e") if tick else "0" for tick in ticks.tolist()]


class LaneHeaders(QWidget):
    clicked = Signal(str)
    magnified = Signal(str, float)

    def __init__(self, geometry: Geometry) -> None:
        super().__init__()
        self._geometry = geometry
        self.chosen = ""
        self.setFixedWidth(HEADER_PX)

    def _channel_at(self, y: float) -> str:
        return lane.info.name if (lane := self._geometry.hit(0, y).lane) else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit(self._channel_at(event.position().y()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.magnified.emit(self._channel_at(event.position().y()), 1.25 ** (event.angleDelta().y() / 120))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            if lane := self._geometry.hit(0, event.y()).lane:
                hint = tr("Click to label this channel alone. Scroll to change its scale.")
                hint = tr("Scroll to change its scale. Click it and press H to hide it.") if lane.title else hint
                text = "\n".join(filter(None, (lane.full_title, lane.note, hint)))
                QToolTip.showText(event.globalPos(), plain_tip(text), self)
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
                if self._geometry.has_named_rows(index):
                    self._paint_row_names(painter, index)
                    foot = self._geometry.rows_top(index)
                self._paint_name(painter, lane, QRect(11, top, self._paint_scale(painter, index) - 13, foot - top))
            painter.fillRect(self.width() - 1, STRIP_PX, 1, self.height(), QColor(colours.border))

    def _paint_row_names(self, painter: QPainter, index: int) -> None:
        painter.setFont(_font(self, 11))
        painter.setPen(QColor(theme.current().muted))
        for row, name in enumerate(self._geometry.lanes[index].rows):
            top, height = self._geometry.row_place(index, row)
            write_line(painter, QRect(11, top, HEADER_PX - 17, height), name, _Align.AlignRight)

    def _paint_name(self, painter: QPainter, lane: Lane, area: QRect) -> None:
        colours, top, foot = theme.current(), area.top(), area.top() + area.height()
        verdict = lane.verdict and ("✓ " if lane.healthy else "✕ ") + lane.verdict
        ink = colours.muted if lane.healthy else colours.bad
        lines = [(lane.info.name, _font(self, 13, True), colours.text)]
        if lane.title:
            font = _font(self, 12, True)
            lines = [(text, font, colours.text) for text in _two_lines(lane.title, QFontMetrics(font), area.width())]
            lines += [(lane.subtitle, _font(self, 12), colours.muted), (lane.reading, _font(self, 14), colours.text)]
            lines = [line for line in lines if line[0]][: max(1, (foot - top) // 14)]
        elif foot - top >= 3 * _LINE_PX + 2:
            lines += [(lane.reading, _font(self, 14), colours.text), (verdict, _font(self, 12), ink)]
        elif foot - top >= 2 * _LINE_PX - 4:
            lines += [(lane.reading if lane.healthy else verdict, _font(self, 12), ink)]
        lines = [line for line in lines if line[0]]
        line_px = min(_LINE_PX + 2, (foot - top) // len(lines))
        y = (top + foot - line_px * len(lines)) // 2 + 1
        for number, (text, font, colour) in enumerate(lines):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            write_line(painter, QRect(area.left(), y + number * line_px, area.width(), line_px), text)

    def _paint_scale(self, painter: QPainter, index: int) -> int:
        """Ticks, with the unit along them. Returns their left edge."""
        geometry, colour = self._geometry, QColor(theme.current().muted)
        unit, (top, foot) = geometry.lanes[index].info.unit, geometry.signal_rows(index)
        painter.setFont(_font(self, 11))
        painter.setPen(colour)
        ticks, step = geometry.scale_ticks(index)
        texts = _tick_texts(ticks, step) if len(ticks) else [unit]
        width = min(max(_SCALE_PX[0], *map(painter.fontMetrics().horizontalAdvance, texts)) + 1, _SCALE_PX[1])
        left = HEADER_PX - 7 - width
        if not len(ticks):
            write_line(painter, QRect(left, top, width, foot - top), unit, _Align.AlignRight)
            return left
        for y, text in zip(geometry.y(index, ticks).round().astype(int).tolist(), texts, strict=True):
            painter.fillRect(HEADER_PX - 5, y, 4, 1, colour)
            write_line(painter, QRect(left, min(max(y, top + 2), foot - 2) - 7, width, 14), text, _Align.AlignRight)
        if not unit:
            return left
        if (unit_px := painter.fontMetrics().horizontalAdvance(unit) + 4) <= _UPRIGHT_UNIT_PX:  # A turned V is a >.
            write_line(painter, QRect(left - unit_px, top, unit_px, foot - top), unit)
            return left - unit_px
        painter.save()
        painter.translate(left - _UNIT_PX, foot + 3)
        painter.rotate(-90)
        write_line(painter, QRect(0, 0, foot - top + 6, _UNIT_PX), unit, _Align.AlignHCenter)
        painter.restore()
        return left - _UNIT_PX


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
