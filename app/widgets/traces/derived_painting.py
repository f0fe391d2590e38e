"""Draws what is no channel's trace: the lines of a measure, a spectrogram, and a lane's legend or note."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from app.operations.analysis.result import FUSED
from app.operations.analysis.spectrogram import RANGE_DB, Spectrogram
from app.operations.analysis.traces import Line
from app.widgets import theme
from app.widgets.traces.geometry import NOTE_PX, Geometry, Picture
from app.widgets.traces.margins import write_line

_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_SPARSE_PX = 12  # between points, for each to get a dot and the line its full look
_SAMPLE_PX = 16


class PixelLine(NamedTuple):
    """A line in pixels."""

    name: str
    pen: QPen
    xs: np.ndarray
    ys: np.ndarray


def pens(lines: Iterable[Line]) -> list[QPen]:
    """In the colours of the lines' channels. The reference is thicker, and lines that share a colour are dashed."""
    colours, used, result = theme.current(), Counter[str](), []
    for line in lines:
        colour = colours.role_colour("motion" if line.role == FUSED else line.role)  # which has no line of its own
        result.append(QPen(QColor(colour), 2 if line.is_reference else 1, _DASHES[used[colour] % len(_DASHES)]))
        used[colour] += 1
    return result


def paint_strokes(painter: QPainter, strokes: Iterable[PixelLine], width: int) -> None:
    painter.save()
    for _, pen, xs, ys in strokes:
        known = np.isfinite(ys)
        sparse = len(xs) * _SPARSE_PX <= width
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, sparse and pen.width() == 1)
        painter.setPen(pen if sparse else QPen(pen.color(), 0))  # Wide and dashed pens are slow on many points.
        joined = known & np.append(known[1:], False)
        if joined.any():
            painter.drawPath(pg.arrayToQPath(xs[known], ys[known], joined[known], finiteCheck=False))
        if (dotted := known if sparse else known & ~joined & ~np.append(False, joined[:-1])).any():
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(QPen(pen.color(), pen.width() + 2 if sparse else 2))
            painter.drawPointsNp(xs[dotted], ys[dotted])
    painter.restore()


@lru_cache(maxsize=1)
def _palette() -> np.ndarray:
    red, green, blue = pg.colormap.get("viridis").getLookupTable(nPts=256)[:, :3].astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, dtype=np.uint32)


def picture_of(found: Spectrogram) -> Picture:
    """The strongest is yellow, and a gap is left clear."""
    levels = np.nan_to_num(255 * (1 + found.power_db[::-1] / RANGE_DB)).round().astype(int)
    pixels = np.ascontiguousarray(_palette()[levels] * np.isfinite(found.power_db[::-1]))
    image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_ARGB32_Premultiplied)
    return Picture(image.copy(), *found[:4])


def paint_picture(painter: QPainter, geometry: Geometry, index: int, picture: Picture) -> None:
    """As much of it as lies in the lane, so the last one stays in its true place until the next is ready."""
    lane, (top, foot) = geometry.lanes[index], geometry.signal_rows(index)
    times_s = np.clip([geometry.start_s, geometry.end_s], picture.start_s, picture.end_s)
    edges_hz = np.clip([lane.high, lane.low], picture.low_hz, picture.high_hz)
    if times_s[0] < times_s[1] and edges_hz[0] > edges_hz[1]:
        columns = np.interp(times_s, (picture.start_s, picture.end_s), (0, picture.image.width()))
        rows = np.interp(edges_hz, (picture.low_hz, picture.high_hz), (picture.image.height(), 0))
        ys = np.interp(edges_hz, (lane.low, lane.high), (foot, top))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(_between(geometry.x(times_s), ys), picture.image, _between(columns, rows))
        painter.restore()


def _between(xs: np.ndarray, ys: np.ndarray) -> QRectF:
    return QRectF(xs[0], ys[0], xs[1] - xs[0], ys[1] - ys[0])


def paint_note(painter: QPainter, geometry: Geometry, index: int, strokes: Iterable[PixelLine]) -> None:
    """Along the top of a lane: a key to its lines, then its note."""
    colours, lane, top, left = theme.current(), geometry.lanes[index], geometry.top(index) + 1, 4
    entries = [(stroke.name, stroke.pen) for stroke in strokes]
    for text, pen in (*entries, *([(lane.note, None)] if lane.note else [])):
        sample_px = _SAMPLE_PX + 3 if pen else 0
        width = min(painter.fontMetrics().horizontalAdvance(text) + 2, geometry.width - left - sample_px)
        painter.fillRect(left - 2, top, sample_px + width + 4, NOTE_PX, theme.translucent(colours.surface, 215))
        if pen:
            painter.setPen(pen)
            painter.drawLine(left, top + NOTE_PX // 2, left + _SAMPLE_PX, top + NOTE_PX // 2)
        painter.setPen(QColor(colours.muted if lane.healthy else colours.bad))
        write_line(painter, QRect(left + sample_px, top, width, NOTE_PX), text)
        left += sample_px + width + 8
