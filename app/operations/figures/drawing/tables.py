"""Drawing a table in the style of a journal: rules above and below, and numbers to the right."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from app.operations.figures.drawing.lettering import BOLD, PLAIN
from app.operations.figures.drawing.page import Align, Area, DrawingPage
from app.operations.figures.model import Cell, Ink, Number, Table

PAD_PX = 6
MOST_STRETCH = 3.0  # beyond this the eye loses the row
MOST_LINES, LONGEST_WORD_PX = 8, 110


def _fitted(whole: np.ndarray, tight: np.ndarray, least_width: float, most_width: float) -> np.ndarray:
    """Column widths, from those at which nothing wraps and those at which only the header does."""
    if whole.sum() <= most_width:
        return whole * np.clip(least_width / whole.sum(), 1, MOST_STRETCH)
    if tight.sum() <= most_width:
        return tight + (whole - tight) * (most_width - tight.sum()) / (whole - tight).sum()
    caps = np.union1d(0, tight)  # the widest columns give way first
    return np.minimum(tight, np.interp(most_width, np.minimum(tight, caps[:, None]).sum(axis=1), caps))


class TableLayout:
    """A table at its natural width, or with its text wrapped to keep within `most_width`."""

    def __init__(self, table: Table, most_width: float, least_width: float = 0.0) -> None:
        self._table = table
        header = table.header or [""] * max(map(len, table.rows), default=1)
        columns = [[row[index] for row in table.rows] for index in range(len(header))]
        numeric = [any(isinstance(cell, Number) for cell in cells) for cells in columns]
        self._aligns: list[Align] = ["right" if each else "left" for each in numeric]
        # Text after a column of numbers would seem to belong to them.
        self._indents = np.array([PAD_PX * (1 + 2 * (a and not b)) for a, b in pairwise([False, *numeric])])
        pads = self._indents + PAD_PX
        body = np.array([max([0.0, *(PLAIN.width(str(cell)) for cell in cells)]) for cells in columns])
        words = [min(max(map(PLAIN.width, name.split() or [""])), LONGEST_WORD_PX) for name in header]
        whole, tight = np.maximum(body, [*map(PLAIN.width, header)]) + pads, np.maximum(body, words) + pads
        self._widths = _fitted(whole, tight, min(max(least_width, BOLD.width(table.title)), most_width), most_width)
        self.width = float(self._widths.sum())
        self.tight_width = float(tight.sum())  # the least at which only the header wraps
        self._title_height = BOLD.line + 3 if table.title else 1
        self._header = self._lines(table.header)
        self._rows = [self._lines(row) for row in table.rows]

    def _lines(self, cells: Sequence[Cell]) -> list[list[str]]:
        rooms = self._widths - self._indents - PAD_PX
        wrapped = [PLAIN.wrapped(str(cell), room) for cell, room in zip(cells, rooms, strict=False)]
        return [lines if len(lines) <= MOST_LINES else [*lines[: MOST_LINES - 1], "…"] for lines in wrapped]

    def _height(self, cells: list[list[str]]) -> float:
        return max(map(len, cells)) * PLAIN.line + 2 if cells else 0

    def height(self, rows: slice = slice(None)) -> float:
        return self._title_height + 2 + sum(map(self._height, (self._header, *self._rows[rows])))

    def rows_within(self, first: int, height: float) -> int:
        """How many rows from `first` on fit into a height, under the title and header."""
        ends = np.cumsum([self._height(row) for row in self._rows[first:]])
        return int((ends <= height - self.height(slice(0))).sum())

    def draw(self, page: DrawingPage, rows: slice = slice(None)) -> None:
        page.text(self._table.title, BOLD, 0, 0, self.width)
        top: float = self._title_height
        page.rule(0, top, self.width)
        if self._header:
            top = self._draw_row(page, self._header, top)
            page.rule(0, top, self.width, 0.6)
        for index, row in enumerate(self._rows[rows]):
            if index % 2:
                page.fill(Area(0, top, self.width, self._height(row)), page.palette.colour(Ink.FAINT, 0.08))
            top = self._draw_row(page, row, top)
        page.rule(0, top, self.width)

    def _draw_row(self, page: DrawingPage, cells: list[list[str]], top: float) -> float:
        x = 0.0
        for lines, width, indent, align in zip(cells, self._widths, self._indents, self._aligns, strict=True):
            for index, line in enumerate(lines):
                page.text(line, PLAIN, x + indent, top + 1 + index * PLAIN.line, width - indent - PAD_PX, align=align)
            x += width
        return top + self._height(cells)
