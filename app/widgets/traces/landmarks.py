"""Draws the landmarks of each pulse on its trace, with a key to them."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from app.text import tr
from app.widgets import theme
from app.widgets.traces.beat_marks import Curve, blank_mark
from app.widgets.traces.geometry import NOTE_PX, Geometry
from app.widgets.traces.margins import write_line

_MARK_PX = 9
_PULSE_PX = 30  # between pulses, for their landmarks to stand apart
_SHAPES = (  # corners within the mark, so that they differ by more than colour
    ((4.5, 0), (9, 9), (0, 9)),
    ((1.5, 1.5), (7.5, 1.5), (7.5, 7.5), (1.5, 7.5)),
    ((4.5, 0), (9, 4.5), (4.5, 9), (0, 4.5)),
    ((0, 3.5), (9, 3.5), (9, 5.5), (0, 5.5)),
    ((0, 0), (9, 0), (4.5, 9)),
)
_INKS = (2, 1, 3, 0, 7)  # of the theme's series


def paint_landmarks(
    painter: QPainter, geometry: Geometry, index: int, curve: Curve, landmarks_s: Mapping[str, np.ndarray]
) -> None:
    """`landmarks_s` are by title, with NaN where a pulse has none."""
    shown_s = [x[(x >= geometry.start_s) & (x <= geometry.end_s)] for x in landmarks_s.values()]
    if max(map(len, shown_s)) * _PULSE_PX > geometry.width:
        _paint_key(painter, geometry, index, [(None, tr("Zoom in to see the landmarks."))])
        return
    series, ratio = theme.current().series, painter.device().devicePixelRatioF()
    marks = [_mark(shape, series[ink], ratio) for shape, ink in zip(_SHAPES, _INKS, strict=True)]
    _paint_key(painter, geometry, index, list(zip(marks, map(tr, landmarks_s), strict=True)))
    for mark, times_s in zip(marks, shown_s, strict=True) if len(curve[0]) else ():
        ys = np.interp(xs := geometry.x(times_s), *curve)
        for x, y in np.column_stack([xs, ys])[np.isfinite(ys)].round().astype(int).tolist():
            painter.drawImage(x - _MARK_PX // 2, y - _MARK_PX // 2, mark)


def _paint_key(painter: QPainter, geometry: Geometry, index: int, entries: list[tuple[QImage | None, str]]) -> None:
    """At the right of the lane's top, since its note begins at the left."""
    colours, top, right = theme.current(), geometry.top(index) + 1, geometry.width
    painter.setPen(QColor(colours.muted))
    for mark, text in reversed(entries) if geometry.lanes[index].has_key else ():
        text_px = painter.fontMetrics().horizontalAdvance(text) + 8
        left = right - text_px - _MARK_PX - 3
        painter.fillRect(left, top, right - left, NOTE_PX, theme.translucent(colours.surface, 215))
        if mark:
            painter.drawImage(left, top + (NOTE_PX - _MARK_PX) // 2, mark)
        write_line(painter, QRect(right - text_px, top, text_px, NOTE_PX), text)
        right = left


@lru_cache(maxsize=32)
def _mark(shape: tuple[tuple[float, float], ...], colour: str, ratio: float) -> QImage:
    with QPainter(image := blank_mark(_MARK_PX, ratio)) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawPolygon([QPointF(*corner) for corner in shape])
    return image
