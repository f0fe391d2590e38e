"""Drawing one plot: its title and legend above, its axes, and its data."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.operations.figures.model import Guide, Ink, Plot, Series, Shade, Stroke
from app.session.spans import runs
from app.text import tr
from app.widgets.panels.axes import Frame, Limits, in_view, ticks
from app.widgets.panels.pens import CENTRE, RIGHT, Look

Entry = Series | Guide | Shade
SAMPLE_PX, ENTRY_GAP_PX, TICK_PX = 22, 12, 4
LONGEST_NAME_PX, LONGEST_TICK_PX = 150, 24
COLUMNS_PER_PX, BIN_PX = 2, 3
FAR_PX = 1e5


def _entries(plot: Plot) -> list[Entry]:
    """One of each label, for what is there to see."""
    shown: list[Entry] = [series for series in plot.series if len(series.x)]
    shown += [guide for guide in plot.guides if np.isfinite(guide.value)]
    shown += [shade for shade in plot.shades if len(shade.spans)]
    return list({entry.label: entry for entry in shown if entry.label}.values())


def _entry_width(look: Look, entry: Entry, width: float) -> float:
    return min(SAMPLE_PX + 4 + look.small.width(entry.label) + ENTRY_GAP_PX, width)


def _legend_lines(look: Look, plot: Plot, width: float) -> list[list[Entry]]:
    """The first line is the title's, and holds the legend if all of it fits there."""
    entries = _entries(plot)
    if look.bold.width(plot.title) + 16 + sum(_entry_width(look, entry, width) for entry in entries) <= width:
        return [entries]
    lines: list[list[Entry]] = [[]]
    used = width
    for entry in entries:
        if (used := used + _entry_width(look, entry, width)) > width:
            lines.append([])
            used = _entry_width(look, entry, width)
        lines[-1].append(entry)
    return lines


def head_height(look: Look, plot: Plot, width: float) -> float:
    return len(_legend_lines(look, plot, width)) * look.bold.line + 3


def foot_height(look: Look, plot: Plot, labelled: bool) -> float:
    return 2 * look.plain.line + TICK_PX + 4 if labelled or plot.boxes else TICK_PX + 2


def _y_ticks(y_limits: Limits, height: float) -> list[tuple[float, str]]:
    return ticks(y_limits, min(height / 22, 8))


def left_margin(look: Look, plot: Plot, y_limits: Limits) -> float:
    if plot.lanes:
        return min(max(map(look.small.width, plot.lanes)), LONGEST_NAME_PX) + 10
    texts = [text for _, text in _y_ticks(y_limits, 200)]
    return look.plain.line + max(28.0, *map(look.small.width, texts)) + TICK_PX + 8


def paint_plot(painter: QPainter, look: Look, frame: Frame, cell: QRectF, labelled: bool) -> None:
    """`cell` holds the frame's area and its margins. The x axis is `labelled` unless the plot below shares it."""
    _paint_head(painter, look, frame)
    _paint_y_axis(painter, look, frame, cell)
    _paint_x_axis(painter, look, frame, cell, labelled)
    painter.save()
    painter.setClipRect(frame.area)
    for shade in frame.plot.shades:
        _paint_shade(painter, look, frame, shade)
    drawn = [_paint_series(painter, look, frame, series) for series in frame.plot.series]
    for guide in frame.plot.guides:
        _paint_guide(painter, look, frame, guide)
    drawn += [_paint_box(painter, look, frame, index) for index in range(len(frame.plot.boxes))]
    painter.restore()
    area = frame.area
    if not any(drawn) and not frame.plot.lanes:
        text, top = tr("Nothing to show here"), area.center().y() - look.plain.line / 2
        look.plain.draw(painter, text, area.left(), top, area.width(), look.theme.muted, CENTRE)
    painter.setPen(QPen(QColor(look.theme.muted), 1))
    painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])


def _paint_head(painter: QPainter, look: Look, frame: Frame) -> None:
    area, width = frame.area, frame.area.width()
    top = area.top() - head_height(look, frame.plot, width)
    look.bold.draw(painter, frame.plot.title, area.left(), top, width, look.theme.text)
    for index, line in enumerate(_legend_lines(look, frame.plot, width)):
        widths = [_entry_width(look, entry, width) for entry in line]
        x = area.left() if index else area.right() + ENTRY_GAP_PX - sum(widths)
        for entry, own in zip(line, widths, strict=True):
            _paint_sample(painter, look, entry, QRectF(x, top + 3, SAMPLE_PX, look.bold.line - 6))
            look.small.draw(painter, entry.label, x + SAMPLE_PX + 4, top + 1, own - SAMPLE_PX - 4, look.theme.text)
            x += own
        top += look.bold.line


def _paint_sample(painter: QPainter, look: Look, entry: Entry, rect: QRectF) -> None:
    if isinstance(entry, Shade):
        look.draw_span(painter, rect, entry.ink, entry.lane is not None, entry.hatched)
        return
    if entry.stroke is not Stroke.NONE:
        painter.setPen(look.pen(entry.ink, entry.stroke))
        painter.drawLine(QLineF(rect.left(), rect.center().y(), rect.right(), rect.center().y()))
    if isinstance(entry, Series) and entry.marked:
        alone = entry.stroke is Stroke.NONE
        look.draw_markers(painter, entry.ink, [rect.center() + QPointF(6 * alone, 0)], 3)


def _paint_y_axis(painter: QPainter, look: Look, frame: Frame, cell: QRectF) -> None:
    area, theme, lanes = frame.area, look.theme, frame.plot.lanes
    named = [(lane + 0.5, name) for lane, name in enumerate(lanes)] or _y_ticks(frame.y_limits, area.height())
    for value, text in named:
        y = float(frame.y_px(value))
        room = area.left() - cell.left() - TICK_PX - 3
        look.small.draw(painter, text, cell.left(), y - look.small.line / 2, room, theme.text, RIGHT)
        if not lanes:
            painter.setPen(QPen(look.colour(Ink.FAINT, 0.16), 1))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            painter.setPen(QPen(QColor(theme.muted), 1))
            painter.drawLine(QLineF(area.left() - TICK_PX, y, area.left(), y))
    painter.save()
    spare = area.left() - cell.left() - left_margin(look, frame.plot, frame.y_limits)  # left for another's lane names
    painter.translate(cell.left() + spare * (spare > LONGEST_TICK_PX), area.center().y())
    painter.rotate(-90)
    label, room = frame.plot.y_label, area.height() + look.plain.line - 2
    if look.plain.width(label) > room and label.endswith(")"):
        label = label[label.rfind("(") + 1 : -1]  # the unit matters most
    look.plain.draw(painter, label, -room / 2, 0, room, theme.text, CENTRE)
    painter.restore()


def _paint_x_axis(painter: QPainter, look: Look, frame: Frame, cell: QRectF, labelled: bool) -> None:
    area, theme, plot = frame.area, look.theme, frame.plot
    top = area.bottom() + TICK_PX
    if plot.boxes:
        width = area.width() / len(plot.boxes)
        for index, box in enumerate(plot.boxes):
            for row, text in enumerate(look.small.wrapped(box.label, width - 6)[:2]):
                x, y = area.left() + index * width, top + row * look.small.line
                look.small.draw(painter, text, x, y, width, theme.text, CENTRE)
        return
    for value, text in ticks(frame.x_limits, min(area.width() / (65 if plot.timed else 45), 14), plot.timed):
        x, width = float(frame.x_px(value)), look.small.width(text)
        painter.setPen(QPen(QColor(theme.muted), 1))
        painter.drawLine(QLineF(x, area.bottom(), x, top))
        if labelled:
            look.small.draw(painter, text, min(x - width / 2, cell.right() - width), top, width, theme.text)
    if labelled:
        clock = tr("Session time (h:min:s)") if frame.x_limits[1] >= 3600 else tr("Session time (min:s)")
        look.plain.draw(
            painter, plot.x_label or clock, area.left(), top + look.small.line, area.width(), theme.text, CENTRE
        )


def _paint_shade(painter: QPainter, look: Look, frame: Frame, shade: Shade) -> None:
    area, lane = frame.area, shade.lane
    top, bottom = (area.top(), area.bottom()) if lane is None else frame.y_px(lane + np.array([0.18, 0.82])).tolist()
    edges = frame.x_px(shade.spans).clip(area.left(), area.right())
    edges = edges[edges[:, 1] > edges[:, 0]]
    if len(edges) > area.width() / (2 * BIN_PX):
        _paint_shares(painter, look, shade, edges, QRectF(area.left(), top, area.width(), bottom - top))
        return
    for left, right in edges.tolist():
        rect = QRectF(left, top, right - left, bottom - top)
        look.draw_span(painter, rect, shade.ink, lane is not None, shade.hatched)


def _paint_shares(painter: QPainter, look: Look, shade: Shade, edges: np.ndarray, band: QRectF) -> None:
    """Spans thinner than a pixel would look too wide. Fill each bin to the share that they cover; bad from above."""
    bins = np.linspace(band.left(), band.right(), round(band.width() / BIN_PX) + 1)
    covered = np.repeat(np.append(0, np.cumsum(np.diff(edges))), 2)[1:-1]
    heights = band.height() * np.diff(np.interp(bins, edges.ravel(), covered)) / np.diff(bins)
    base, sign = (band.top(), 1) if shade.hatched else (band.bottom(), -1)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(look.wash(shade.ink, 70 if shade.lane is None else 215))
    painter.drawPolygon(_points(np.repeat(bins, 2), base + sign * np.pad(np.repeat(heights, 2), 1)))
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _paint_guide(painter: QPainter, look: Look, frame: Frame, guide: Guide) -> None:
    area = frame.area
    if np.isfinite(guide.value):
        x, y = float(frame.x_px(guide.value)), float(frame.y_px(guide.value))
        painter.setPen(look.pen(guide.ink, guide.stroke, 1.1))
        painter.drawLine(
            QLineF(x, area.top(), x, area.bottom()) if guide.vertical else QLineF(area.left(), y, area.right(), y)
        )


def _paint_box(painter: QPainter, look: Look, frame: Frame, index: int) -> bool:
    values = np.array(frame.plot.boxes[index].percentiles)
    if not np.isfinite(values).all():
        return False
    lowest, lower, median, upper, highest = frame.y_px(values).tolist()
    x, half = float(frame.x_px(index + 0.5)), min(32, frame.area.width() / len(frame.plot.boxes) / 4)
    body = QRectF(x - half, upper, 2 * half, lower - upper)
    painter.fillRect(body, look.wash(Ink.FIRST, 60))
    painter.setPen(look.pen(Ink.FIRST))
    painter.drawRect(body)
    for edge, end in ((lower, lowest), (upper, highest)):
        painter.drawLines([QLineF(x, edge, x, end), QLineF(x - half / 2, end, x + half / 2, end)])
    painter.setPen(look.pen(Ink.PLAIN, width=2))
    painter.drawLine(QLineF(x - half, median, x + half, median))
    return True


def _points(x: np.ndarray, y: np.ndarray) -> list[QPointF]:
    return list(map(QPointF, x.tolist(), y.tolist()))


def _paint_series(painter: QPainter, look: Look, frame: Frame, series: Series) -> bool:
    """Whether any of it is in view."""
    shown, area = in_view(frame.plot, series, frame.x_limits), frame.area
    x, y = frame.x_px(series.x[shown]), frame.y_px(series.y[shown])
    visible = np.isfinite(y) & (x >= area.left() - 1) & (x <= area.right() + 1)
    if series.sd is not None:
        painter.setPen(look.pen(series.ink, width=1))
        ends = (frame.y_px(series.y + side * series.sd)[visible].tolist() for side in (-1, 1))
        for at, low, high in zip(x[visible].tolist(), *ends, strict=True):
            painter.drawLines([QLineF(at, low, at, high), *(QLineF(at - 4, end, at + 4, end) for end in (low, high))])
    if series.stroke is not Stroke.NONE:
        dense = frame.plot.timed and len(x) > 4 * COLUMNS_PER_PX * area.width()
        (_paint_envelope if dense else _paint_line)(painter, look, series, x, y)
    per_px = visible.sum() / area.width()
    if series.marked and (series.stroke is Stroke.NONE or per_px < 0.2):
        # Points that fall on one spot are drawn once, which bounds the work for a night's beats.
        grid = 1.0 if per_px > 5 else 4.0
        kept = np.unique(np.round(x[visible] * grid) * FAR_PX + np.round(y[visible] * grid), return_index=True)[1]
        radius, alpha = (3.0, 255) if per_px < 0.15 else (2.2, 170) if per_px < 2 else (1.4, 130)
        look.draw_markers(painter, series.ink, _points(x[visible][kept], y[visible][kept]), radius, alpha)
    return bool(visible.any())


def _width(series: Series, usual: float) -> float:
    """The second ink is for what lies over other data, such as a baseline."""
    return 1.4 if series.ink is Ink.SECOND else usual


def _paint_line(painter: QPainter, look: Look, series: Series, x: np.ndarray, y: np.ndarray) -> None:
    pen = look.pen(series.ink, series.stroke, _width(series, 1.0 if series.waveform else 1.4))
    painter.setPen(pen)
    for first, stop in runs(np.isfinite(x + y)).tolist():
        line = _points(x[first:stop], y[first:stop])
        if len(line) == 1:
            painter.drawLine(line[0] - QPointF(1, 0), line[0] + QPointF(1, 0))
        # Qt's time for a wide line grows with the square of its length, so solid ones go in pieces.
        step = 64 if pen.style() == Qt.PenStyle.SolidLine else 512
        for start in range(0, len(line) - 1, step):
            painter.drawPolyline(line[max(start - 1, 0) : start + step + 1])


def _paint_envelope(painter: QPainter, look: Look, series: Series, x: np.ndarray, y: np.ndarray) -> None:
    """More points than pixels: each column's range as an upright stroke, joined to the next."""
    starts = np.flatnonzero(np.diff(np.floor(x * COLUMNS_PER_PX), prepend=-np.inf))
    upright = np.column_stack([x[starts], np.fmin.reduceat(y, starts), x[starts], np.fmax.reduceat(y, starts)])
    joins = np.column_stack([x[starts[:-1]], y[starts[1:] - 1], x[starts[1:]], y[starts[1:]]])
    lines = np.concatenate([upright, joins])
    pen = look.pen(series.ink, Stroke.BROAD if series.stroke is Stroke.BROAD else Stroke.SOLID, _width(series, 0.8))
    pen.setCapStyle(Qt.PenCapStyle.SquareCap)
    painter.setPen(pen)
    painter.drawLines([QLineF(*line) for line in lines[np.isfinite(lines).all(axis=1)].tolist()])
