"""Draws a channel's beats on its trace: a dot, a ring for an unknown kind, and a letter for an ectopic one."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from app.processing.results import PREMATURE, UNKNOWN, VENTRICULAR
from app.widgets import theme
from app.widgets.traces.geometry import Geometry

_LETTERS = {PREMATURE: "P", VENTRICULAR: "V"}
_DOT_PX, _LETTER_PX = 8, 13
_BEAT_PX = 5  # between beats, for them to be drawn
_NEAR = np.arange(-2, 2)
Curve = tuple[np.ndarray, np.ndarray]


def paint_beats(
    painter: QPainter,
    geometry: Geometry,
    index: int,
    curve: Curve,
    beats_s: np.ndarray,
    added_s: np.ndarray | None,
    kinds_s: Mapping[str, np.ndarray],
) -> None:
    colours, ratio = theme.current(), painter.device().devicePixelRatioF()
    colour, beats_s = colours.role_colour(geometry.lanes[index].info.role), _on_screen(geometry, beats_s)
    if not len(beats_s) or not len(curve[0]):
        return
    if len(beats_s) * _BEAT_PX > geometry.width:  # Too many to draw, but the ectopic ones can still be found.
        ectopic_s = [_on_screen(geometry, kinds_s[kind]) for kind in _LETTERS if kind in kinds_s]
        for x in np.unique(geometry.x(np.concatenate([beats_s[:0], *ectopic_s])).astype(int) // 2 * 2).tolist():
            painter.fillRect(x, geometry.signal_rows(index)[0] - 3, 2, 5, QColor(colours.bad))
        return
    xs, ys = geometry.x(beats_s), _heights(geometry, beats_s, curve)
    kinds = {time_s: kind for kind, times_s in kinds_s.items() for time_s in _on_screen(geometry, times_s).tolist()}
    added = set() if added_s is None else set(_on_screen(geometry, added_s).tolist())
    painter.setPen(QPen(QColor(colours.text), 2))
    for time_s, x, y in np.column_stack([beats_s, xs.round(), ys.round()])[np.isfinite(ys)].tolist():
        if letter := _LETTERS.get(kind := kinds.get(time_s, "")):
            mark, size = _badge(letter, colours.bad, colours.surface, ratio), _LETTER_PX
        else:
            mark, size = _dot(colour, colours.surface if kind == UNKNOWN else colour, ratio), _DOT_PX
        painter.drawImage(int(x) - size // 2, int(y) - size // 2, mark)
        if time_s in added:
            painter.drawRect(int(x) - 7, int(y) - 7, 14, 14)


def _on_screen(geometry: Geometry, times_s: np.ndarray) -> np.ndarray:
    return times_s[slice(*times_s.searchsorted((geometry.start_s, geometry.end_s)))]


def _heights(geometry: Geometry, times_s: np.ndarray, curve: Curve) -> np.ndarray:
    xs = geometry.x(times_s)
    if len(curve[0]) < geometry.width / 2:
        return np.asarray(np.interp(xs, *curve))
    # A sharp beat lies between extremes: take the side on which the beats stand out.
    near = curve[1].take(curve[0].searchsorted(xs)[:, None] + _NEAR, mode="clip")
    sides = np.array([np.fmin.reduce(near, axis=1), np.fmax.reduce(near, axis=1)])
    usual = np.sort(curve[1][::16])[len(curve[1]) // 32]
    return np.asarray(sides[np.argmax(np.fmax(abs(sides - usual), 0).sum(axis=1))])


def blank_mark(size_px: int, ratio: float) -> QImage:
    image = QImage(round(size_px * ratio), round(size_px * ratio), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    return image


@lru_cache(maxsize=64)
def _dot(edge: str, fill: str, ratio: float) -> QImage:
    with QPainter(image := blank_mark(_DOT_PX, ratio)) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for colour, inset in ((edge, 1), (fill, 2)):
            painter.setBrush(QColor(colour))
            painter.drawEllipse(inset, inset, _DOT_PX - 2 * inset, _DOT_PX - 2 * inset)
    return image


@lru_cache(maxsize=16)
def _badge(letter: str, fill: str, ink: str, ratio: float) -> QImage:
    image = blank_mark(_LETTER_PX, ratio)
    image.fill(QColor(fill))
    with QPainter(image) as painter:
        font = painter.font()
        font.setPixelSize(_LETTER_PX - 2)
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor(ink))
        painter.drawText(QRect(0, 0, _LETTER_PX, _LETTER_PX), Qt.AlignmentFlag.AlignCenter, letter)
    return image
