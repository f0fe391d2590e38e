"""Laying a sheet out at any size, and drawing it: in the window, in a picture and in the report alike."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from app.operations.figures.model import Plot, Sheet
from app.widgets.panels import plot_painting
from app.widgets.panels.axes import Frame, Limits, limits
from app.widgets.panels.pens import Look
from app.widgets.panels.table_painting import TableLayout

GAP_PX = 14
RIGHT_PX = 8
LANE_PX = 26
LEAST_PLOTS_PX = 540  # tables go beside the plots if they leave these this width
LEAST_SIDE_PX, LEAST_NOTES_PX = 250, 220


@dataclass
class Zoom:
    """The time in view, which a sheet's timed plots share, and the limits of other plots that were zoomed."""

    time_s: Limits | None = None
    others: dict[Plot, tuple[Limits, Limits]] = field(default_factory=dict)


class _Cell(NamedTuple):
    plot: Plot
    left: float
    margin: float
    width: float
    limits: tuple[Limits, Limits]
    labelled: bool


class SheetLayout:
    """`roomy` asks for plots tall enough to print, where the window would rather not scroll."""

    def __init__(self, look: Look, sheet: Sheet, width: float, zoom: Zoom | None = None, roomy: bool = False) -> None:
        self._look, self._sheet = look, sheet
        self._zoom = zoom or Zoom(sheet.view_s)
        side = self._side_width(width) if not roomy else 0.0
        self._beside = bool(side)
        text_left, text_width = (width - side, side) if side else (0.0, width)
        self._tables, tables_height = self._placed_tables(text_left, text_width)
        taken = max((x + table.width + 2 * GAP_PX for table, x, _ in self._tables), default=width)
        notes_beside = width - taken >= LEAST_NOTES_PX
        self._notes_at = (
            (taken, look.bold.line, width - taken) if notes_beside else (text_left, tables_height, text_width)
        )
        self._notes = [line for note in sheet.notes for line in look.small.wrapped(note, self._notes_at[2])]
        self._text_height = max(tables_height, self._notes_at[1] + len(self._notes) * look.small.line)
        self._rows = self._cells(width - side - (GAP_PX if side else 0))
        self._least = [self._least_area(row, roomy) for row in self._rows]
        self._plots_height = sum(self._least) + sum(self._head(row) + self._foot(row) for row in self._rows)

    def _side_width(self, width: float) -> float:
        if not (self._sheet.plots and self._sheet.tables):
            return 0.0
        layouts = [TableLayout(self._look, table, 0.3 * width) for table in self._sheet.tables]
        side = max(LEAST_SIDE_PX, 0.24 * width, *(max(x.width, x.tight_width) + 1 for x in layouts))
        return side if width - side >= LEAST_PLOTS_PX else 0.0

    def _placed_tables(self, left: float, width: float) -> tuple[list[tuple[TableLayout, float, float]], float]:
        """Side by side as far as they fit; and the height of all."""
        placed, x, top, bottom = [], 0.0, 0.0, 0.0
        for table in self._sheet.tables:
            layout = TableLayout(self._look, table, width, width if self._beside else min(300, width))
            if x and x + layout.width > width:
                x, top = 0.0, bottom
            placed.append((layout, left + x, top))
            x, bottom = x + layout.width + 2 * GAP_PX, max(bottom, top + layout.height() + GAP_PX / 2)
        return placed, bottom

    def _cells(self, width: float) -> list[list[_Cell]]:
        plots, look, time_s = self._sheet.plots, self._look, self._zoom.time_s or self._sheet.span_s
        ranges = {plot: self._zoom.others.get(plot) or limits(plot, time_s) for row in plots for plot in row}
        rows = []
        for index, row in enumerate(plots):
            below = plots[index + 1] if index + 1 < len(plots) and len(plots[index + 1]) == len(row) else None
            share, left, cells = (width - GAP_PX * (len(row) - 1)) / sum(plot.width for plot in row), 0.0, []
            for column, plot in enumerate(row):
                stack = [other[column] for other in plots if len(other) == len(row) or not column]
                margin = max(plot_painting.left_margin(look, each, ranges[each][1]) for each in stack)
                under = below[column] if below else None
                shared = under is not None and (under.x_label, under.timed, ranges[under][0]) == (
                    plot.x_label,
                    plot.timed,
                    ranges[plot][0],
                )
                cells.append(_Cell(plot, left, margin, share * plot.width, ranges[plot], not shared))
                left += share * plot.width + GAP_PX
            rows.append(cells)
        return rows

    def _head(self, row: list[_Cell]) -> float:
        return max(plot_painting.head_height(self._look, x.plot, x.width - x.margin - RIGHT_PX) for x in row)

    def _foot(self, row: list[_Cell]) -> float:
        return max(plot_painting.foot_height(self._look, cell.plot, cell.labelled) for cell in row)

    def _least_area(self, row: list[_Cell], roomy: bool) -> float:
        plot = row[0].plot
        if plot.lanes:
            return LANE_PX * len(plot.lanes)
        if plot.timed and len(self._rows) > 2:
            return (70 if len(self._rows) < 5 else 52) if roomy else 48
        return (90 if plot.timed else 125) if roomy else (80 if plot.timed else 105)

    @property
    def least_height(self) -> float:
        if self._beside:
            return max(self._plots_height, self._text_height)
        return self._plots_height + self._text_height + (GAP_PX / 2 if self._rows else 0)

    def paint(self, painter: QPainter, height: float) -> list[Frame]:
        """Draw from (0, 0). The plots grow to fill `height`."""
        look, frames, top = self._look, [], 0.0
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        spare = max(0.0, height - (self._plots_height if self._beside else self.least_height))
        stretch = np.array(
            [0.2 * x if row[0].plot.lanes else x for x, row in zip(self._least, self._rows, strict=True)]
        )
        for row, least, share in zip(self._rows, self._least, stretch / (stretch.sum() or 1), strict=True):
            head, foot = self._head(row), self._foot(row)
            area_height = round(least + min(spare * float(share), least if row[0].plot.lanes else 0.8 * row[0].width))
            for cell in row:
                left = round(cell.left + cell.margin) + 0.5
                area = QRectF(left, round(top + head) + 0.5, cell.width - cell.margin - RIGHT_PX, area_height)
                frames.append(Frame(cell.plot, area, *cell.limits))
                bounds = QRectF(cell.left, top, cell.width, head + area_height + foot)
                plot_painting.paint_plot(painter, look, frames[-1], bounds, cell.labelled)
            top += head + area_height + foot
        top = 0.0 if self._beside or not self._rows else top + GAP_PX / 2
        for layout, x, y in self._tables:
            layout.paint(painter, x, top + y)
        x, y, width = self._notes_at
        for index, line in enumerate(self._notes):
            look.small.draw(painter, line, x, top + y + index * look.small.line, width, look.theme.muted)
        return frames
