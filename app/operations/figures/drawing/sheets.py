"""Laying a sheet out at any size, and drawing it: in the window, in a picture and in the report alike."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from app.operations.figures.drawing import plots
from app.operations.figures.drawing.lettering import BOLD, SMALL
from app.operations.figures.drawing.page import Area, DrawingPage
from app.operations.figures.drawing.scales import limits
from app.operations.figures.drawing.tables import TableLayout
from app.operations.figures.model import Limits, Plot, Sheet, Zoom

GAP_PX = 14
LANE_PX = 26
NOTE_FILL = 0.96  # hinting widens the text of a figure that a user saves at a low resolution
LEAST_PLOTS_PX = 540  # tables go beside the plots if they leave these this width
LEAST_SIDE_PX, LEAST_NOTES_PX = 250, 220


class _Cell(NamedTuple):
    plot: Plot
    left: float
    margin: float
    width: float  # with both margins
    inner_width: float
    limits: tuple[Limits, Limits]
    labelled: bool


class SheetLayout:
    """`roomy` asks for plots tall enough to print, where the window would rather not scroll."""

    def __init__(self, sheet: Sheet, width: float, zoom: Zoom | None = None, roomy: bool = False) -> None:
        self._sheet = sheet
        self._zoom = zoom or Zoom(sheet.view_s)
        side = self._side_width(width) if not roomy else 0.0
        self._beside = bool(side)
        text_left, text_width = (width - side, side) if side else (0.0, width)
        self._tables, tables_height = self._placed_tables(text_left, text_width)
        taken = max((x + table.width + 2 * GAP_PX for table, x, _ in self._tables), default=width)
        notes_beside = width - taken >= LEAST_NOTES_PX
        self._notes_at = (taken, BOLD.line, width - taken) if notes_beside else (text_left, tables_height, text_width)
        self._notes = [line for note in sheet.notes for line in SMALL.wrapped(note, NOTE_FILL * self._notes_at[2])]
        self._text_height = max(tables_height, self._notes_at[1] + len(self._notes) * SMALL.line)
        self._rows = self._cells(width - side - (GAP_PX if side else 0))
        self._least = [self._least_area(row, roomy) for row in self._rows]
        self._plots_height = sum(self._least) + sum(self._head(row) + self._foot(row) for row in self._rows)

    def _side_width(self, width: float) -> float:
        if not (self._sheet.plots and self._sheet.tables):
            return 0.0
        layouts = [TableLayout(table, 0.3 * width) for table in self._sheet.tables]
        side = max(LEAST_SIDE_PX, 0.24 * width, *(max(x.width, x.tight_width) + 1 for x in layouts))
        return side if width - side >= LEAST_PLOTS_PX else 0.0

    def _placed_tables(self, left: float, width: float) -> tuple[list[tuple[TableLayout, float, float]], float]:
        """Side by side as far as they fit; and the height of all."""
        placed, x, top, bottom = [], 0.0, 0.0, 0.0
        for table in self._sheet.tables:
            layout = TableLayout(table, width, width if self._beside else min(300, width))
            if x and x + layout.width > width:
                x, top = 0.0, bottom
            placed.append((layout, left + x, top))
            x, bottom = x + layout.width + 2 * GAP_PX, max(bottom, top + layout.height() + GAP_PX / 2)
        return placed, bottom

    def _cells(self, width: float) -> list[list[_Cell]]:
        grid, time_s = self._sheet.plots, self._zoom.time_s or self._sheet.span_s
        ranges = {plot: self._zoom.others.get(plot) or limits(plot, time_s) for row in grid for plot in row}

        def x_axis(plot: Plot) -> tuple[object, ...]:
            return plot.x_label, plot.timed, plot.x_log, ranges[plot][0]

        rows = []
        for index, row in enumerate(grid):
            below = grid[index + 1] if index + 1 < len(grid) and len(grid[index + 1]) == len(row) else None
            share, left, cells = (width - GAP_PX * (len(row) - 1)) / sum(plot.width for plot in row), 0.0, []
            for column, plot in enumerate(row):
                stack = [other[column] for other in grid if len(other) == len(row) or not column]
                margin = max(plots.left_margin(each, ranges[each][1]) for each in stack)
                right = max(plots.right_margin(other[column]) for other in grid if len(other) == len(row))
                shared = below is not None and x_axis(below[column]) == x_axis(plot)
                own = share * plot.width
                cells.append(_Cell(plot, left, margin, own, max(own - margin - right, 20), ranges[plot], not shared))
                left += share * plot.width + GAP_PX
            rows.append(cells)
        return rows

    def _head(self, row: list[_Cell]) -> float:
        return max(plots.head_height(cell.plot, cell.inner_width) for cell in row)

    def _foot(self, row: list[_Cell]) -> float:
        return max(plots.foot_height(cell.plot, cell.labelled) for cell in row)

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

    def _area_heights(self, height: float) -> list[int]:
        spare = max(0.0, height - (self._plots_height if self._beside else self.least_height))
        rows = list(zip(self._least, self._rows, strict=True))
        stretch = np.array([0.2 * least if row[0].plot.lanes else least for least, row in rows])
        return [
            round(least + min(spare * float(share), least if row[0].plot.lanes else 0.8 * row[0].width))
            for (least, row), share in zip(rows, stretch / (stretch.sum() or 1), strict=True)
        ]

    def draw(self, page: DrawingPage, height: float, thinned: bool = True) -> None:
        self.draw_plots(page, height, thinned)
        self.draw_text(page.moved(0, self.text_top(height)))

    def draw_plots(self, page: DrawingPage, height: float, thinned: bool = True) -> dict[Axes, Plot]:
        """The plots grow to fill `height`. If `thinned`, they hold only the points that can be seen."""
        drawn, top = {}, 0.0
        for row, area_height in zip(self._rows, self._area_heights(height), strict=True):
            top += self._head(row)
            for cell in row:
                area = Area(round(cell.left + cell.margin), round(top), cell.inner_width, area_height)
                placing = plots.Placing(cell.plot, area, *cell.limits, cell.margin, cell.labelled)
                drawn[plots.draw_plot(page, placing, thinned)] = cell.plot
            top += area_height + self._foot(row)
        return drawn

    def text_top(self, height: float) -> float:
        if self._beside or not self._rows:
            return 0.0
        return self._plots_height - sum(self._least) + sum(self._area_heights(height)) + GAP_PX / 2

    def draw_text(self, page: DrawingPage) -> None:
        """The tables and notes."""
        for layout, x, y in self._tables:
            layout.draw(page.moved(x, y))
        x, y, width = self._notes_at
        for index, line in enumerate(self._notes):
            page.text(line, SMALL, x, y + index * SMALL.line, width, page.palette.muted)
