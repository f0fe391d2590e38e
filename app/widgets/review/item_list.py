"""A table of annotations that sorts by any column, and stays quick with ten thousand rows."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent, QResizeEvent, QStaticText
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QHeaderView, QTableView

from app.widgets import theme
from app.widgets.common import plain_tip
from app.widgets.traces.margins import write_line

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_FONT_PX = 12
_MOST_FITTED_ROWS = 9
_PADDING_PX, _ARROW_PX, _INDENT_PX = 4, 12, 16
_WIDEST_PX = 320  # a longer text is cut short, and whole in the tool tip


class Column(NamedTuple):
    title: str
    text: Callable[[Any], str]
    number: Callable[[Any], float] | None = None  # what it sorts by; such a column is set to the right
    colour: Callable[[Any], str] | None = None


class _Rows(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__()
        self.columns = columns
        self.items: list[Any] = []
        self.headings: dict[int, str] = {}  # by row, a line above its cells
        self.cells = lru_cache(maxsize=512)(lambda item: [" ".join(x.text(item).split()) for x in columns])

    def rowCount(self, _parent: Index = _ROOT) -> int:
        return len(self.items)

    def columnCount(self, _parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, _orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self.columns[section].title if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        cells = self.cells(self.items[index.row()])
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(
                "\n".join(f"{x.title}: {text}" for x, text in zip(self.columns, cells, strict=True) if text)
            )
        return cells[index.column()] if role == Qt.ItemDataRole.DisplayRole else None


class _Plain(QAbstractItemDelegate):
    """The usual delegate asks Python seven questions a cell, which would be a third of an edit's time."""

    def __init__(self, rows: _Rows, metrics: QFontMetrics) -> None:
        super().__init__(rows)
        self._rows, self._metrics = rows, metrics
        self.laid_out = lru_cache(maxsize=2048)(self._lay_out)
        self.selected: object = None
        self.faded = False
        self.line_px = metrics.height() + 7
        self._painted: tuple[object, Sequence[str]] = (None, ())

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        item, position, colours, box = self._rows.items[index.row()], index.column(), theme.current(), option.rect
        if item is not self._painted[0]:
            self._painted = (item, self._rows.cells(item))
        if item is self.selected:
            painter.fillRect(box, theme.translucent(colours.accent, 60))
        column, (text, width_px) = self._rows.columns[position], self.laid_out(self._painted[1][position])
        painter.setPen(colours.muted if self.faded else column.colour(item) if column.colour else colours.text)
        left = box.right() - _PADDING_PX - width_px if column.number else box.left() + _PADDING_PX
        painter.drawStaticText(left, box.top() + 3 + self.line_px * (index.row() in self._rows.headings), text)

    def _lay_out(self, text: str) -> tuple[QStaticText, int]:
        text = self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, _WIDEST_PX)
        static = QStaticText(text)
        static.setTextFormat(Qt.TextFormat.PlainText)
        return static, self._metrics.horizontalAdvance(text)

    def sizeHint(self, _option: Any, _index: Index) -> QSize:
        return QSize()


class ItemList(QTableView):
    """Columns widen to the texts that come into view, and scroll sideways before one is cut off."""

    chosen = Signal(object)
    opened = Signal(object)

    def __init__(self, columns: Sequence[Column], sortable: bool = True) -> None:
        super().__init__()
        font = self.font()
        font.setPixelSize(_FONT_PX)
        self.setFont(font)
        self.rows = _Rows(columns)
        self._given: list[Any] = []
        self.setModel(self.rows)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._delegate = _Plain(self.rows, QFontMetrics(font))
        self.setItemDelegate(self._delegate)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self._delegate.line_px)
        header = self.horizontalHeader()
        header.setFont(font)
        header.setHighlightSections(False)
        header.setMinimumSectionSize(20)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(sortable)
        header.setSectionsClickable(sortable)
        header.sortIndicatorChanged.connect(self._sort)
        self._widths_px = [self._delegate.laid_out(column.title)[1] for column in columns]
        self.verticalScrollBar().valueChanged.connect(self._fit_columns)
        self.clicked.connect(lambda index: self.chosen.emit(self.rows.items[index.row()]))
        self.doubleClicked.connect(lambda index: self.opened.emit(self.rows.items[index.row()]))

    def show_items(self, items: Iterable[Any]) -> None:
        """Items that tie in the sorted column keep this order."""
        self._given = list(items)
        self._sort()

    def _sort(self) -> None:
        header, position = self.horizontalHeader(), self.verticalScrollBar().value()
        column = self.rows.columns[by := header.sortIndicatorSection()]

        def key(item: Any) -> Any:
            return column.number(item) if column.number else column.text(item).casefold()

        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self.rows.beginResetModel()
        self.rows.items = (
            sorted(self._given, key=key, reverse=descending) if header.sectionsClickable() and by >= 0 else self._given
        )
        self.rows.endResetModel()
        self._size_rows()
        self.verticalScrollBar().setValue(position)
        self._fit_columns()

    def _size_rows(self) -> None:
        """Here they are all of one line."""

    def sort_by_next_column(self) -> None:
        header, count = self.horizontalHeader(), len(self.rows.columns)
        later = [(header.sortIndicatorSection() + step) % count for step in range(1, count + 1)]
        header.setSortIndicator(next(x for x in later if not self.isColumnHidden(x)), Qt.SortOrder.AscendingOrder)

    def reverse(self) -> None:
        header = self.horizontalHeader()
        header.setSortIndicator(header.sortIndicatorSection(), Qt.SortOrder(1 - header.sortIndicatorOrder().value))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        first, header = self.verticalScrollBar().value(), self.horizontalHeader()
        for item in self.rows.items[first : first + self.height() // self.verticalHeader().defaultSectionSize() + 1]:
            widths_px = [self._delegate.laid_out(text)[1] for text in self.rows.cells(item)]
            self._widths_px = list(map(max, self._widths_px, widths_px))
        needed_px = {}
        for position, (column, width_px) in enumerate(zip(self.rows.columns, self._widths_px, strict=True)):
            if not self.isColumnHidden(position):
                arrow_px = _ARROW_PX * (position == header.sortIndicatorSection() and header.sectionsClickable())
                title_px = self._delegate.laid_out(column.title)[1] + arrow_px
                needed_px[position] = max(width_px, title_px) + 2 * _PADDING_PX + 1
        spare_px = max(self.viewport().width() - sum(needed_px.values()), 0) // len(needed_px)
        for position, width_px in needed_px.items():
            header.resizeSection(position, width_px + spare_px)

    def _row_of(self, item: object) -> int | None:
        return next((row for row, each in enumerate(self.rows.items) if each is item), None) if item else None

    def highlight(self, item: object) -> None:
        if item is not self._delegate.selected:
            self._delegate.selected = item
            self.viewport().update()
            self.scroll_to(item)

    def scroll_to(self, item: object) -> None:
        if (row := self._row_of(item)) is not None:
            self.scrollTo(self.rows.index(row, max(self.columnAt(0), 0)))

    def set_faded(self, faded: bool) -> None:
        """For rows that are about to be replaced."""
        self._delegate.faded = faded
        self.viewport().update()

    def fit_height(self, rows: int) -> None:
        """To so many rows, within reason, and a scroll bar."""
        around_px = self.horizontalHeader().sizeHint().height() + self.horizontalScrollBar().sizeHint().height() + 4
        self.setFixedHeight(min(rows, _MOST_FITTED_ROWS) * self.verticalHeader().defaultSectionSize() + around_px)

    def step(self, by: int) -> None:
        """Choose the row beside the highlighted one, or else the first or the last."""
        if items := self.rows.items:
            row = self._row_of(self._delegate.selected)
            self.chosen.emit(items[min(by, 0) if row is None else min(max(row + by, 0), len(items) - 1)])


class GroupedList(ItemList):
    """What would make a row too wide stands across the list: a heading that rows share, and a note under a row.

    The rows are in the order given until a column is clicked, and again after its third click.
    """

    def __init__(self, columns: Sequence[Column], heading: Callable[[Any], str], note: Callable[[Any], str]) -> None:
        super().__init__(columns)
        self._heading, self._note = lru_cache(maxsize=4096)(heading), note
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def _size_rows(self) -> None:
        texts = ["", *map(self._heading, self.rows.items)]
        self.rows.headings = {row: text for row, (before, text) in enumerate(pairwise(texts)) if text != before}
        for row, item in enumerate(self.rows.items):
            if more := (row in self.rows.headings) + bool(self._note(item)):
                self.setRowHeight(row, (1 + more) * self._delegate.line_px)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colours, line_px, width_px = theme.current(), self._delegate.line_px, self.viewport().width()
        with QPainter(self.viewport()) as painter:
            for row in range(max(self.rowAt(0), 0), len(self.rows.items)):
                if (top := self.rowViewportPosition(row)) > self.viewport().height():
                    break
                if heading := self.rows.headings.get(row):
                    painter.fillRect(0, top, width_px, line_px, QColor(colours.window))
                    painter.setPen(colours.text)
                    write_line(painter, QRect(_PADDING_PX, top, width_px - _PADDING_PX, line_px), heading)
                if note := " ".join(self._note(self.rows.items[row]).split()):
                    box = QRect(_INDENT_PX, top + self.rowHeight(row) - line_px - 3, width_px - _INDENT_PX, line_px)
                    painter.setPen(colours.muted)
                    write_line(painter, box, note)
