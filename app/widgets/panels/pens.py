"""Colours, pens, markers and text of the figures. Nothing here needs a widget, so any thread may use it."""

import math
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF, QTextLayout, QTextOption

from app.operations.figures.model import Ink, Stroke
from app.widgets.theme import Theme, translucent

TEXT_PX = 12
LEFT, CENTRE, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignHCenter, Qt.AlignmentFlag.AlignRight
_DASHES: dict[Stroke, list[float]] = {Stroke.DASHED: [5, 3], Stroke.DOTTED: [1.2, 2], Stroke.DASH_DOT: [7, 2, 1.2, 2]}
_WIDTHS = {Stroke.BROAD: 3.5, Stroke.THIN: 0.6}
# Each ink's marker as a regular polygon: its corners, and the angle of the first. Other inks have circles.
_MARKERS = {Ink.SECOND: (3, -90), Ink.THIRD: (4, 45), Ink.FOURTH: (4, 0), Ink.FIFTH: (3, 90), Ink.FAINT: (4, 45)}


class Type:
    """A font that has the same measures on the screen and on paper. Text is never read as markup."""

    def __init__(self, size_px: int = TEXT_PX, bold: bool = False) -> None:
        self.font = QFont()
        self.font.setPixelSize(size_px)
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.font.setFeature(QFont.Tag("liga"), 0)  # or a search of the PDF for "finger" misses the joined fi
        self.metrics = QFontMetricsF(self.font)
        self.line = math.ceil(1.35 * size_px)
        self._baseline = (self.line + 0.72 * size_px) / 2

    def width(self, text: str) -> float:
        return self.metrics.horizontalAdvance(text)

    def wrapped(self, text: str, width: float) -> list[str]:
        lines = []
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        for paragraph in text.splitlines() or [""]:
            layout, units = QTextLayout(paragraph, self.font), paragraph.encode("utf-16-le", "replace")
            layout.setTextOption(option)
            layout.beginLayout()
            while (line := layout.createLine()).isValid():
                line.setLineWidth(width + 1)
                first, stop = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())  # Qt counts in UTF-16
                lines.append(units[first:stop].decode("utf-16-le", "replace").rstrip())
            layout.endLayout()
        return lines

    def draw(
        self,
        painter: QPainter,
        text: str,
        x: float,
        top: float,
        width: float,
        colour: str,
        align: Qt.AlignmentFlag = LEFT,
    ) -> None:
        """One line, shortened in the middle if it is too long."""
        text = " ".join(text.splitlines())
        if self.width(text) > width + 2:
            text = self.metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width)
        spare = width - self.width(text)
        painter.setFont(self.font)
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(x + {LEFT: 0, CENTRE: spare / 2, RIGHT: spare}[align], top + self._baseline), text)


class Look:
    """A theme as the figures use it."""

    def __init__(self, theme: Theme) -> None:
        self.theme = theme
        plain, gold, green, purple, blue, orange, _, grey = theme.series
        self._colours = dict(zip(Ink, (blue, orange, green, purple, gold, plain, grey), strict=True))

    @cached_property
    def plain(self) -> Type:
        return Type()

    @cached_property
    def bold(self) -> Type:
        return Type(bold=True)

    @cached_property
    def small(self) -> Type:
        return Type(TEXT_PX - 1)

    def colour(self, ink: Ink, strength: float = 1.0) -> QColor:
        """Weaker colours are mixed with the background, as translucent lines would darken where they cross."""
        own, paper = QColor(self._colours[ink]), QColor(self.theme.surface)
        channels = zip(*((c.redF(), c.greenF(), c.blueF()) for c in (own, paper)), strict=True)
        red, green, blue = (strength * a + (1 - strength) * b for a, b in channels)
        return QColor.fromRgbF(red, green, blue)

    def wash(self, ink: Ink, alpha: int) -> QColor:
        return translucent(self._colours[ink], alpha)

    def pen(self, ink: Ink, stroke: Stroke = Stroke.SOLID, width: float = 1.3) -> QPen:
        pen = QPen(self.colour(ink, 0.5 if stroke in _WIDTHS else 1.0), _WIDTHS.get(stroke, width))
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        if stroke in _DASHES:
            pen.setDashPattern(_DASHES[stroke])
        return pen

    def draw_markers(self, painter: QPainter, ink: Ink, at: list[QPointF], radius: float, alpha: int = 255) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.wash(ink, alpha // 2 if ink is Ink.FAINT else alpha))
        if ink not in _MARKERS:
            for point in at:
                painter.drawEllipse(point, radius, radius)
        else:
            corners, first = _MARKERS[ink]
            reach = radius * (1.6 if ink is Ink.FAINT else 1.35)
            angles = [math.radians(first + 360 * corner / corners) for corner in range(corners)]
            shape = QPolygonF([QPointF(reach * math.cos(angle), reach * math.sin(angle)) for angle in angles])
            for point in at:
                painter.drawPolygon(shape.translated(point))
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def draw_span(self, painter: QPainter, rect: QRectF, ink: Ink, solid: bool, hatched: bool) -> None:
        painter.fillRect(rect, self.wash(ink, 215 if solid else 34))
        if hatched and rect.width() > 3:
            painter.setPen(QPen(QColor(self.theme.surface) if solid else self.wash(ink, 80), 1.2 if solid else 0.7))
            for x in range(int(rect.left() - rect.height()) // 7 * 7, int(rect.right()), 7):
                left, right = max(x, rect.left()), min(x + rect.height(), rect.right())
                if right > left:
                    painter.drawLine(QPointF(left, rect.bottom() - left + x), QPointF(right, rect.bottom() - right + x))
