"""Drawing a table in the style of a journal: rules above and below, and numbers to the right."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from app.operations.figures.model import Cell, Ink, Number, Table
from app.widgets.panels.pens import LEFT, RIGHT, Look, Type

PAD_PX = 6
MOST_LINES = 8


class TableLayout:
    """A table at its natural width, or with its text wrapped to keep within `most_width`."""

    def __init__(self, look: Look, table: Table, most_width: float, least_width: float = 0.0) -> None:
        self._look, self._table = look, table
        count = max(map(len, (table.header, *table.rows)))
        columns = [[row[index] for row in table.rows] for index in range(count)]
        self._aligns = [
            RIGHT if index and any(isinstance(x, Number) for x in cells) else LEFT
            for index, cells in enumerate(columns)
        ]
        self._widths = self._fitted(columns, most_width, max(least_width, look.bold.width(table.title)))
        self.width = float(self._widths.sum())
        self._title_height = look.bold.line + 3 if table.title else 1
        self._header = self._lines(table.header, look.plain)
        self._rows = [self._lines(row, look.plain) for row in table.rows]

    def _fitted(self, columns: list[list[Cell]], most_width: float, least_width: float) -> np.ndarray:
        text, header = self._look.plain, self._table.header or [""] * len(columns)
        body = np.array([max([0.0, *(text.width(str(cell)) for cell in cells)]) for cells in columns])
        words = np.array([min(max(map(text.width, name.split() or [""])), 110) for name in header])
        whole = np.maximum(body, [text.width(name) for name in header]) + 2 * PAD_PX
        tight = np.maximum(body, words) + 2 * PAD_PX
        if whole.sum() <= most_width:
            return whole + max(0, min(least_width, most_width) - whole.sum()) * whole / whole.sum()
        if tight.sum() <= most_width:  # only the header wraps
            return tight + (whole - tight) * (most_width - tight.sum()) / (whole - tight).sum()
        # The widest columns give way first.
        caps = np.linspace(2 * PAD_PX + 8, tight.max(), 400)
        totals = np.minimum(tight, caps[:, None]).sum(axis=1)
        return np.minimum(tight, np.interp(most_width, totals, caps))

    @property
    def tight_width(self) -> float:
        """The least width at which only the header wraps."""
        text, table = self._look.plain, self._table
        names = table.header or [""] * len(self._widths)
        return sum(
            max([*(text.width(str(row[index])) for row in table.rows), *map(text.width, name.split() or [""])])
            + 2 * PAD_PX
            for index, name in enumerate(names)
        )

    def _lines(self, cells: Sequence[Cell], text: Type) -> list[list[str]]:
        wrapped = [
            text.wrapped(str(cell), width - 2 * PAD_PX) for cell, width in zip(cells, self._widths, strict=False)
        ]
        return [lines if len(lines) <= MOST_LINES else [*lines[: MOST_LINES - 1], "…"] for lines in wrapped]

    def _height(self, cells: list[list[str]]) -> float:
        return max(map(len, cells)) * self._look.plain.line + 2 if cells else 0

    def height(self, rows: slice = slice(None)) -> float:
        return self._title_height + 2 + sum(map(self._height, (self._header, *self._rows[rows])))

    def rows_within(self, first: int, height: float) -> int:
        """How many rows from `first` on fit into a height, under the title and header."""
        ends = np.cumsum([self._height(row) for row in self._rows[first:]])
        return int((ends <= height - self.height(slice(0))).sum())

    def paint(self, painter: QPainter, x: float, top: float, rows: slice = slice(None)) -> None:
        look, theme = self._look, self._look.theme
        look.bold.draw(painter, self._table.title, x, top, self.width, theme.text)
        top += self._title_height
        rules = [(top, 1.0)]
        if self._header:
            top = self._paint_row(painter, self._header, x, top)
            rules.append((top, 0.6))
        for index, row in enumerate(self._rows[rows]):
            if index % 2:
                painter.fillRect(QRectF(x, top, self.width, self._height(row)), look.colour(Ink.FAINT, 0.08))
            top = self._paint_row(painter, row, x, top)
        for y, width in (*rules, (top, 1.0)):
            painter.setPen(QPen(QColor(theme.muted), width))
            painter.drawLine(QLineF(x, y, x + self.width, y))

    def _paint_row(self, painter: QPainter, cells: list[list[str]], x: float, top: float) -> float:
        text = self._look.plain
        for lines, width, align in zip(cells, self._widths.tolist(), self._aligns, strict=True):
            for index, line in enumerate(lines):
                y = top + 1 + index * text.line
                text.draw(painter, line, x + PAD_PX, y, width - 2 * PAD_PX, self._look.theme.text, align)
            x += width
        return top + self._height(cells)
