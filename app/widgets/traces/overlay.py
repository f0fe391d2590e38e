"""Draws what surrounds the curves: lanes, labels, suggestions, gaps, steps, conditions, markers and the selection.

Everything is reduced to pixel columns first, so ten thousand labels cost no more than a screenful.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLine, QRect, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen

from app.session.annotations import Condition, Marker, Step
from app.text import tr
from app.widgets import theme
from app.widgets.theme import translucent
from app.widgets.traces.beat_marks import paint_beats
from app.widgets.traces.geometry import STRIP_PX, THIN_PX, Geometry
from app.widgets.traces.landmarks import paint_landmarks
from app.widgets.traces.margins import write_line

_MOST_SINGLY = 24  # more spans of one look than this are drawn as one strip, with no tint or caption
_FAINT = {"good": 55, "unsure": 110, "bad": 110}  # opacity
_FAINT_AND_THIN = {"good": 50, "unsure": 190, "bad": 190}
_CAPTION_PX = 40


@dataclass(frozen=True, eq=False)
class Band:
    """Sorted, disjoint spans of one look in one lane."""

    spans_s: np.ndarray
    value: str  # a label value, or "gap"
    row: int = 0  # one of the lane's rows; 0 also tints the lane
    faint: bool = False  # suggested, or accepted in bulk
    caption: Callable[[float], str] | None = None  # of the span that holds a time


@dataclass
class Decor:
    bands: dict[str, list[Band]] = field(default_factory=dict)
    beats_s: dict[str, np.ndarray] = field(default_factory=dict)
    added_s: dict[str, np.ndarray] = field(default_factory=dict)
    markers: Sequence[Marker] = ()
    steps: Sequence[Step] = ()
    conditions: Sequence[Condition] = ()  # the longest first, so that one inside another shows
    kinds_s: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)  # by channel and kind, the beats not normal
    landmarks_s: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)  # by channel and title
    selection_s: tuple[float, float] | None = None
    selection_channel: str = ""
    selection_text: str = ""
    handles: bool = False  # the selection is a label, whose edges can be dragged
    cursor_s: float | None = None


def covered(spans_s: np.ndarray, start_s: float, pixel_s: float, width: int) -> np.ndarray:
    """For each pixel column, whether a span reaches into it."""
    pixels = (spans_s - start_s) / pixel_s
    first, stop = (x.clip(0, width).astype(int) for x in (np.floor(pixels[:, 0]), np.ceil(pixels[:, 1])))
    return (np.bincount(first, minlength=width + 1) - np.bincount(stop, minlength=width + 1)).cumsum()[:width] > 0


def fill_covered(painter: QPainter, mask: np.ndarray, top: int, height: int, colour: QColor) -> None:
    """One stretched row of pixels is far quicker than hundreds of rectangles."""
    pixels = mask * np.uint32(colour.rgba())
    painter.drawImage(QRect(0, top, len(mask), height), QImage(pixels.data, len(mask), 1, QImage.Format.Format_ARGB32))


@lru_cache
def _blend(colour: str, background: str) -> QColor:
    """A third of a colour. Opaque lines draw quicker than translucent ones."""
    return QColor(*((np.array(QColor(colour).getRgb()) + 2 * np.array(QColor(background).getRgb())) // 3).tolist())


def use_small_font(painter: QPainter) -> None:
    font = painter.font()
    font.setPixelSize(11)
    painter.setFont(font)


def paint_behind(painter: QPainter, geometry: Geometry, decor: Decor, chosen: str, zero_s: float) -> None:
    colours, width = theme.current(), geometry.width
    painter.fillRect(0, 0, width, geometry.height, QColor(colours.surface))
    painter.fillRect(0, 0, width, STRIP_PX, QColor(colours.window))
    painter.setPen(QPen(grid := _blend(colours.border, colours.surface), 0))
    xs = geometry.x(geometry.ticks_s(zero_s)[0] + zero_s).round().astype(int).tolist()
    painter.drawLines([QLine(x, STRIP_PX, x, geometry.height) for x in xs])
    use_small_font(painter)
    for index, lane in enumerate(geometry.lanes):
        top, foot = geometry.top(index), geometry.top(index + 1)
        if lane.info.name == chosen:
            painter.fillRect(0, top, width, foot - top, translucent(colours.text, 10))
        for y in geometry.y(index, geometry.scale_ticks(index)[0]).round().astype(int).tolist():
            painter.fillRect(0, y, width, 1, grid)
        for row in range(len(lane.rows)) if geometry.has_named_rows(index) else ():
            painter.fillRect(0, geometry.row_place(index, row)[0] - 1, width, 1, grid)
        for band in decor.bands.get(lane.info.name, ()):
            if band.row < len(lane.rows):
                _paint_band(painter, geometry, index, band)
        painter.fillRect(0, top, width, 1, QColor(colours.border))
    _paint_strip(painter, geometry, decor)


def _paint_band(painter: QPainter, geometry: Geometry, index: int, band: Band) -> None:
    first = np.searchsorted(band.spans_s[:, 1], geometry.start_s)
    spans_s = band.spans_s[first : np.searchsorted(band.spans_s[:, 0], geometry.end_s)]
    if not len(spans_s):
        return
    colours, top = theme.current(), geometry.top(index)
    signal = (top, max(geometry.rows_top(index) - top, 1))
    colour = colours.muted if band.value == "gap" else colours.value_colour(band.value)
    if band.value == "gap":
        rows, alpha, caption_rows, ink = signal, 60, signal, colour
    else:
        row_top, row_px = geometry.row_place(index, band.row)
        rows = (row_top, row_px - bool(band.row))
        if row_px > THIN_PX:
            caption_rows, (alpha, ink) = (
                rows,
                (_FAINT[band.value], colours.text) if band.faint else (255, colours.surface),
            )
        else:  # Only the suggestions' reasons are written, and clear of every row.
            caption_rows = (sum(signal) - 14, 14 * (band.row == 1 and signal[1] > 28))
            alpha, ink = _FAINT_AND_THIN[band.value] if band.faint else 255, colour
    if len(spans_s) > _MOST_SINGLY:
        mask = covered(spans_s, geometry.start_s, geometry.pixel_s, geometry.width)
        fill_covered(painter, mask, *rows, translucent(colour, alpha))
        return
    edges = np.clip(geometry.x(spans_s), 0, geometry.width).round().astype(int).tolist()
    boxes = [(left, max(right - left, 1)) for left, right in edges]
    fill, surface = translucent(colour, alpha), QColor(colours.surface)
    tint = None if band.row else _tint(colour, band.value == "bad")
    for left, width in boxes:
        painter.fillRect(left, rows[0], width, rows[1], fill)
        if tint:
            painter.fillRect(left, top, width, signal[1], tint)
        if band.value != "gap" and left and width > 3:  # parts it from the label before
            painter.fillRect(left, rows[0], 1, rows[1], surface)
    if not (band.caption and caption_rows[1]):
        return
    painter.setPen(QColor(ink))
    in_row = band.value != "gap" and caption_rows == rows
    for left, width in (box for box in boxes if box[1] >= _CAPTION_PX):
        text = band.caption(geometry.start_s + (left + width / 2) * geometry.pixel_s)
        if in_row or painter.fontMetrics().horizontalAdvance(text) < width - 6:  # no stumps over a trace
            write_line(painter, QRect(left + 4, caption_rows[0], width - 6, caption_rows[1]), text)


@lru_cache(maxsize=16)
def _tint(colour: str, hatched: bool) -> QBrush:
    """Hatching tells bad from good without colour. A wide tile fills quicker than a pattern."""
    if not hatched:
        return QBrush(translucent(colour, 22))
    tile = QImage(256, 8, QImage.Format.Format_ARGB32_Premultiplied)
    tile.fill(translucent(colour, 22))
    with QPainter(tile) as painter:
        painter.fillRect(tile.rect(), QBrush(translucent(colour, 55), Qt.BrushStyle.BDiagPattern))
    return QBrush(tile)


def step_caption(step: Step) -> str:
    name = tr(step.name) if step.take == 1 else tr("{name}, take {take}", name=tr(step.name), take=step.take)
    return name if step.outcome == "done" or np.isinf(step.end_s) else f"{name} ({tr(step.outcome)})"


def _paint_strip(painter: QPainter, geometry: Geometry, decor: Decor) -> None:
    colours = theme.current()
    markers = [marker for marker in decor.markers if geometry.start_s <= marker.time_s <= geometry.end_s]
    xs = geometry.x(np.array([marker.time_s for marker in markers])).astype(int).tolist()
    painter.setPen(QColor(colours.text))
    step_colour, condition_colour = translucent(colours.muted, 60), _blend(colours.accent, colours.surface)
    named: list[Step | Condition] = [*decor.steps, *decor.conditions]
    for span in named:
        if span.start_s < geometry.end_s and span.end_s > geometry.start_s:
            first, stop = (
                round(min(max((t_s - geometry.start_s) / geometry.pixel_s, 0), geometry.width))
                for t_s in (span.start_s, span.end_s)
            )
            is_step = isinstance(span, Step)
            painter.fillRect(
                first + 1, 2, max(stop - first - 1, 1), STRIP_PX - 4, step_colour if is_step else condition_colour
            )
            if stop - first >= _CAPTION_PX:
                stop = min([stop, *(x for x in xs if x >= first)]) if is_step else stop
                text = step_caption(span) if isinstance(span, Step) else span.name
                # A condition that was made from a marker begins under its flag.
                align = Qt.AlignmentFlag.AlignLeft if is_step else Qt.AlignmentFlag.AlignHCenter
                write_line(painter, QRect(first + 5, 0, stop - first - 7, STRIP_PX), text, align)
    painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine if len(xs) < 100 else Qt.PenStyle.SolidLine))
    painter.drawLines([QLine(x, 0, x, geometry.height if len(xs) < 100 else STRIP_PX) for x in set(xs)])
    painter.setPen(QColor(colours.surface))
    for marker, x, next_x in zip(markers, xs, [*xs[1:], geometry.width], strict=False):
        if (width := min(painter.fontMetrics().horizontalAdvance(marker.text) + 10, next_x - x - 1, 240)) > 10:
            painter.fillRect(x, 2, width, STRIP_PX - 4, QColor(colours.muted))
            write_line(painter, QRect(x + 4, 0, width - 5, STRIP_PX), marker.text)


def paint_in_front(
    painter: QPainter, geometry: Geometry, decor: Decor, curves: Sequence[tuple[np.ndarray, np.ndarray]]
) -> None:
    colours = theme.current()
    for index, (lane, curve) in enumerate(zip(geometry.lanes, curves, strict=False)):
        if (beats_s := decor.beats_s.get(name := lane.info.name)) is not None:
            paint_beats(painter, geometry, index, curve, beats_s, decor.added_s.get(name), decor.kinds_s.get(name, {}))
        if landmarks_s := decor.landmarks_s.get(name):
            paint_landmarks(painter, geometry, index, curve, landmarks_s)
    if decor.selection_s:
        _paint_selection(painter, geometry, decor, *geometry.x(np.array(decor.selection_s)).round().astype(int))
    if decor.cursor_s is not None:
        painter.fillRect(int(geometry.x(decor.cursor_s)), 0, 1, geometry.height, translucent(colours.text, 110))


def _paint_selection(painter: QPainter, geometry: Geometry, decor: Decor, first: int, stop: int) -> None:
    colours, names = theme.current(), [lane.info.name for lane in geometry.lanes]
    top, foot = STRIP_PX, geometry.height
    if decor.selection_channel:
        if decor.selection_channel not in names:
            return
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
    if decor.selection_text and stop >= 0 and first <= geometry.width:
        width = painter.fontMetrics().horizontalAdvance(decor.selection_text) + 12
        tag = QRect(min(max(first - 1, 0), geometry.width - width), top - STRIP_PX + 2, width, STRIP_PX - 2)
        painter.fillRect(tag, ink)
        painter.setPen(QColor(colours.surface))
        write_line(painter, tag, decor.selection_text, Qt.AlignmentFlag.AlignHCenter)
