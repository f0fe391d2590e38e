"""Draws what surrounds the curves: lanes, labels, suggestions, gaps, steps, markers, beats and the selection.

Everything is reduced to pixel columns first, so ten thousand labels cost no more than a screenful.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QLine, QPointF, QRect, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from app.session import spans
from app.session.annotations import Marker, Step
from app.text import tr
from app.widgets import theme
from app.widgets.theme import translucent
from app.widgets.traces.geometry import STRIP_PX, THIN_PX, Geometry

_MOST_TINTS = 120
_MOST_CAPTIONS = 40
_CAPTION_PX = 30
_BEAT_PX = 5
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine


@dataclass(frozen=True, eq=False)
class Band:
    """Sorted, disjoint spans of one look in one lane."""

    spans_s: np.ndarray
    value: str  # a label value, or "gap"
    row: int = 0  # 0: the band, which also tints the lane; from 1: the thin rows above it
    faint: bool = False  # suggested, or accepted from a suggestion
    caption: Callable[[float], str] | None = None  # of the span that holds a time


@dataclass
class Decor:
    bands: dict[str, list[Band]] = field(default_factory=dict)
    beats_s: dict[str, np.ndarray] = field(default_factory=dict)
    added_s: dict[str, np.ndarray] = field(default_factory=dict)
    markers: Sequence[Marker] = ()
    steps: Sequence[Step] = ()
    selection_s: tuple[float, float] | None = None
    selection_channel: str = ""
    handles: bool = False  # the selection is a label, whose edges can be dragged
    cursor_s: float | None = None


def columns(spans_s: np.ndarray, start_s: float, pixel_s: float, width: int) -> np.ndarray:
    """(n, 2) first and stop pixel columns of the spans in view, each at least one wide."""
    first = np.searchsorted(spans_s[:, 1], start_s)
    stop = np.searchsorted(spans_s[:, 0], start_s + pixel_s * width)
    pixels = np.clip((spans_s[first:stop] - start_s) / pixel_s, 0, width).round()
    pixels[:, 1] = np.maximum(pixels[:, 1], pixels[:, 0] + 1)
    return (spans.union(pixels) if len(pixels) > _MOST_CAPTIONS else pixels).astype(int)


def fill_columns(painter: QPainter, pixels: np.ndarray, top: int, height: int, brush: QBrush | QColor) -> None:
    for first, stop in pixels.tolist():
        painter.fillRect(first, top, stop - first, height, brush)


def paint_behind(painter: QPainter, geometry: Geometry, decor: Decor, chosen: str, zero_s: float) -> None:
    colours, width = theme.current(), geometry.width
    painter.fillRect(0, 0, width, geometry.height, QColor(colours.surface))
    painter.fillRect(0, 0, width, STRIP_PX, QColor(colours.window))
    for x in geometry.x(geometry.ticks_s(zero_s)[0] + zero_s).round().tolist():
        painter.fillRect(int(x), STRIP_PX, 1, geometry.height, translucent(colours.border, 80))
    font = painter.font()
    font.setPixelSize(11)
    painter.setFont(font)
    for index, lane in enumerate(geometry.lanes):
        top, foot = geometry.top(index), geometry.top(index + 1)
        if lane.info.name == chosen:
            painter.fillRect(0, top, width, foot - top, translucent(colours.text, 10))
        for band in decor.bands.get(lane.info.name, ()):
            _paint_band(painter, geometry, band, top, foot)
        painter.fillRect(0, top, width, 1, QColor(colours.border))
    _paint_strip(painter, geometry, decor)


def _paint_band(painter: QPainter, geometry: Geometry, band: Band, top: int, foot: int) -> None:
    pixels = columns(band.spans_s, geometry.start_s, geometry.pixel_s, geometry.width)
    if not len(pixels):
        return
    colours, band_top = theme.current(), foot - geometry.band_px
    colour = colours.muted if band.value == "gap" else colours.value_colour(band.value)
    if band.value == "gap":
        fill_columns(painter, pixels, top, band_top - top, translucent(colour, 60))
        caption_box, ink = (top, band_top - top), colours.muted
    elif band.row:
        row_top = band_top - band.row * THIN_PX
        alpha = 255 if not band.faint else 50 if band.value == "good" else 190
        fill_columns(painter, pixels, row_top, THIN_PX - 1, translucent(colour, alpha))
        caption_box, ink = (row_top - 14, 14), colour
    else:
        if len(pixels) <= _MOST_TINTS:
            fill_columns(painter, pixels, top, band_top - top, translucent(colour, 22))
            if band.value == "bad":  # Hatching tells bad from good without colour.
                hatch = QBrush(translucent(colour, 55), Qt.BrushStyle.BDiagPattern)
                fill_columns(painter, pixels, top, band_top - top, hatch)
        fill_columns(painter, pixels, band_top, geometry.band_px, translucent(colour, 95 if band.faint else 255))
        caption_box, ink = (band_top, geometry.band_px), colours.text if band.faint else colours.surface
    if band.caption and len(pixels) <= _MOST_CAPTIONS and caption_box[1] > THIN_PX:
        painter.setPen(QColor(ink))
        for first, stop in pixels[pixels[:, 1] - pixels[:, 0] >= _CAPTION_PX].tolist():
            text = band.caption(geometry.start_s + (first + stop) / 2 * geometry.pixel_s)
            _write(painter, QRect(first + 4, caption_box[0], stop - first - 6, caption_box[1]), text)
            if not band.row and first:
                painter.fillRect(first, band_top, 1, geometry.band_px, QColor(colours.surface))


def _write(painter: QPainter, box: QRect, text: str) -> None:
    painter.drawText(box, _LEFT, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width()))


def step_caption(step: Step) -> str:
    name = tr(step.name) if step.take == 1 else tr("{name}, take {take}", name=tr(step.name), take=step.take)
    return name if step.outcome == "done" or np.isinf(step.end_s) else f"{name} ({tr(step.outcome)})"


def _paint_strip(painter: QPainter, geometry: Geometry, decor: Decor) -> None:
    colours = theme.current()
    markers = [marker for marker in decor.markers if geometry.start_s <= marker.time_s <= geometry.end_s]
    xs = geometry.x(np.array([marker.time_s for marker in markers])).astype(int).tolist()
    painter.setPen(QColor(colours.text))
    for step in decor.steps:
        if step.start_s < geometry.end_s and step.end_s > geometry.start_s:
            first, stop = np.clip(geometry.x(np.array([step.start_s, step.end_s])), 0, geometry.width).astype(int)
            painter.fillRect(first + 1, 2, stop - first - 1, STRIP_PX - 4, translucent(colours.muted, 60))
            stop = min([stop, *(x for x in xs if x >= first)])
            _write(painter, QRect(first + 5, 0, stop - first - 7, STRIP_PX), step_caption(step))
    painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine if len(xs) < 100 else Qt.PenStyle.SolidLine))
    painter.drawLines([QLine(x, 0, x, geometry.height if len(xs) < 100 else STRIP_PX) for x in set(xs)])
    painter.setPen(QColor(colours.surface))
    for marker, x, next_x in zip(markers, xs, [*xs[1:], geometry.width], strict=False):
        if (width := min(painter.fontMetrics().horizontalAdvance(marker.text) + 10, next_x - x - 1, 240)) > 10:
            painter.fillRect(x, 2, width, STRIP_PX - 4, QColor(colours.muted))
            _write(painter, QRect(x + 4, 0, width - 5, STRIP_PX), marker.text)


def paint_in_front(
    painter: QPainter, geometry: Geometry, decor: Decor, curves: Sequence[tuple[np.ndarray, np.ndarray]]
) -> None:
    colours = theme.current()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for lane, curve in zip(geometry.lanes, curves, strict=False):
        name, colour = lane.info.name, QColor(colours.role_colour(lane.info.role))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        for point in _on_curve(geometry, decor.beats_s.get(name), curve):
            painter.drawEllipse(point, 2.8, 2.8)
        painter.setPen(QPen(QColor(colours.text), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for point in _on_curve(geometry, decor.added_s.get(name), curve):
            painter.drawRect(round(point.x()) - 5, round(point.y()) - 5, 10, 10)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    if decor.selection_s:
        _paint_selection(painter, geometry, decor, *geometry.x(np.array(decor.selection_s)).round().astype(int))
    if decor.cursor_s is not None:
        painter.fillRect(int(geometry.x(decor.cursor_s)), 0, 1, geometry.height, translucent(colours.text, 110))


def _on_curve(geometry: Geometry, times_s: np.ndarray | None, curve: tuple[np.ndarray, np.ndarray]) -> list[QPointF]:
    if times_s is None or not len(curve[0]):
        return []
    xs = geometry.x(times_s[slice(*np.searchsorted(times_s, (geometry.start_s, geometry.end_s)))])
    if len(xs) * _BEAT_PX > geometry.width:
        return []
    # The curve is a zigzag of minima and maxima: take the side on which the beats stand out.
    near = np.clip(np.searchsorted(curve[0], xs)[:, None] + np.arange(-2, 2), 0, len(curve[0]) - 1)
    around = np.where(abs(curve[0][near] - xs[:, None]) <= 1.5, curve[1][near], np.interp(xs, *curve)[:, None])
    level = np.nansum(curve[1]) / max(np.count_nonzero(np.isfinite(curve[1])), 1)
    sides = np.nan_to_num([np.fmin.reduce(around, axis=1), np.fmax.reduce(around, axis=1)], nan=level)
    ys = sides[np.argmax(abs(sides - level).sum(axis=1))]
    return [QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]


def _paint_selection(painter: QPainter, geometry: Geometry, decor: Decor, first: int, stop: int) -> None:
    colours, names = theme.current(), [lane.info.name for lane in geometry.lanes]
    top, foot = STRIP_PX, geometry.height
    if decor.selection_channel in names:
        index = names.index(decor.selection_channel)
        top, foot = geometry.top(index), geometry.top(index + 1)
    ink = QColor(colours.text)
    painter.fillRect(first, top, stop - first, foot - top, translucent(colours.text, 16))
    for x in (first, stop):
        painter.fillRect(x - 1, top, 2, foot - top, ink)
        if decor.handles:
            painter.fillRect(x - 3, (top + foot) // 2 - 9, 6, 18, ink)
    for y in (top, foot - 1):
        painter.fillRect(first, y, stop - first, 1, ink)
