"""A sheet in the window: click to go to a moment, drag to zoom."""

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from app.operations.figures.model import Limits, Sheet, Zoom
from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.common import plain_tip
from app.widgets.panels.frames import PlotFrame, PlotHit

if TYPE_CHECKING:
    from app.widgets.panels.rendering import SheetRenderer

DRAG_PX = 6
SHORTEST_VIEW_S = 0.2
MESSAGE_PX = 560


class SheetCanvas(QWidget):
    """A sheet with no plots or tables is a message."""

    go_to = Signal(float)
    zoomed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.sheet, self.zoom = Sheet(""), Zoom()
        self.frames: list[PlotFrame] = []
        self._picture: QImage | None = None
        self._renderer: SheetRenderer | None = None
        self._pressed: tuple[PlotFrame, QPointF] | None = None
        self._band: QRectF | None = None
        theme.notifier.changed.connect(self.refresh)

    def show_sheet(self, sheet: Sheet, zoom: Zoom) -> None:
        self.sheet, self.zoom, self.frames, self._pressed = sheet, zoom, [], None
        self.setAccessibleName(sheet.title)
        self.setAccessibleDescription(" ".join(sheet.notes))
        self.refresh()

    def refresh(self) -> None:
        before, self._picture, self._renderer = self._renderer, None, None
        if self.sheet.plots or self.sheet.tables:
            from app.widgets.panels.rendering import SheetRenderer

            self._renderer = SheetRenderer(self.sheet, self.width(), self.zoom, before)
        self.setMinimumHeight(math.ceil(self._renderer.least_height) if self._renderer else 0)
        self.update()
        self.zoomed.emit()

    @property
    def time_s(self) -> Limits | None:
        """What the timed plots show."""
        return self.zoom.time_s or self.sheet.span_s

    def show_time(self, start_s: float, length_s: float) -> None:
        if span_s := self.sheet.span_s:
            length_s = min(max(length_s, SHORTEST_VIEW_S), span_s[1] - span_s[0])
            start_s = min(max(start_s, span_s[0]), span_s[1] - length_s)
            self.zoom.time_s = start_s, start_s + length_s
            self.refresh()

    def scale_time(self, factor: float, about_s: float | None = None) -> None:
        if view_s := self.time_s:
            about_s = sum(view_s) / 2 if about_s is None else about_s
            self.show_time(about_s - factor * (about_s - view_s[0]), factor * (view_s[1] - view_s[0]))

    def show_all(self) -> None:
        self.zoom.time_s = None
        self.zoom.others.clear()
        self.refresh()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.refresh()

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours, ratio = theme.current(), self.devicePixelRatioF()
        if self._renderer and (self._picture is None or self._picture.devicePixelRatio() != ratio):
            self._picture, self.frames = self._renderer.render(self.height(), ratio, colours)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            if self._picture:
                painter.drawImage(0, 0, self._picture)
            else:
                font, margin = self.font(), max(10, (self.width() - MESSAGE_PX) // 2)
                font.setPixelSize(14)
                painter.setFont(font)
                painter.setPen(QColor(colours.text))
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(margin, 0, -margin, 0), centred, "\n".join(self.sheet.notes))
            if self._band:
                painter.fillRect(self._band, theme.translucent(colours.accent, 60))

    def _frame_at(self, point: QPointF) -> PlotFrame | None:
        return next((frame for frame in self.frames if frame.area.adjusted(-3, -3, 3, 3).contains(point)), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (frame := self._frame_at(event.position())):
            self._pressed = frame, event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed:
            frame, origin = self._pressed
            if self._band or (point - origin).manhattanLength() > DRAG_PX:
                band = QRectF(origin, point).normalized()
                if frame.plot.timed:
                    band = QRectF(band.left(), frame.area.top(), band.width(), frame.area.height())
                self._band = band.intersected(frame.area)
                self.update()
            return
        under = self._frame_at(point)
        hit = under.hit(point) if under else None
        self.setCursor(
            Qt.CursorShape.PointingHandCursor if hit and hit.time_s is not None else Qt.CursorShape.ArrowCursor
        )
        QToolTip.showText(
            event.globalPosition().toPoint(), plain_tip(_described(under, hit) if under and hit else ""), self
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, band, self._pressed, self._band = self._pressed, self._band, None, None
        self.update()
        if not pressed or event.button() != Qt.MouseButton.LeftButton:
            return
        frame, origin = pressed
        if band is None:
            if (hit := frame.hit(origin)) and hit.time_s is not None:
                self.go_to.emit(hit.time_s)
        elif min(band.width(), band.height()) > DRAG_PX / 2 and not (frame.plot.boxes or frame.plot.categories):
            (left, low), (right, high) = frame.values_at(band.bottomLeft()), frame.values_at(band.topRight())
            if frame.plot.timed:
                self.show_time(left, right - left)
            elif min(right - left, high - low) > 1e-6 * max(map(abs, (left, right, low, high))):
                self.zoom.others[frame.plot] = (left, right), (low, high)
                self.refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        frame, turn, view_s = self._frame_at(event.position()), event.angleDelta(), self.time_s
        if frame and frame.plot.timed and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.scale_time(0.7 ** (turn.y() / 120), frame.values_at(event.position())[0])
        elif view_s and (abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier):
            length_s = view_s[1] - view_s[0]
            self.show_time(view_s[0] - (turn.x() or turn.y()) / 120 * length_s / 5, length_s)
        else:
            event.ignore()


def _described(frame: PlotFrame, hit: PlotHit) -> str:
    lines = [hit.label] if hit.label else []
    if frame.plot.categories:
        lines.append(frame.plot.categories[round(hit.x)])
    elif not frame.plot.timed:
        lines.append(f"{frame.plot.x_label}: {hit.x:.5g}")
    if hit.y is not None:
        lines.append(f"{frame.plot.y_label}: {hit.y:.5g}")
    if hit.time_s is not None:
        lines.append(tr("Click to go to {time}", time=clock_text(hit.time_s, 1)))
    return "\n".join(lines)
