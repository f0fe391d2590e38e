"""The lists beside the traces: labels, and markers with protocol steps. A click goes there."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QStaticText
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QHeaderView, QTableView

from app.session.annotations import Label, Marker, Step
from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.common import plain_tip
from app.widgets.review.decoration import rater_name
from app.widgets.traces.label_bands import label_caption
from app.widgets.traces.overlay import step_caption

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Rows(QAbstractTableModel):
    def __init__(self, headings: Sequence[str], cells: Callable[[Any], Sequence[str]]) -> None:
        super().__init__()
        self._headings, self.cells = headings, cells
        self.items: Sequence[Any] = ()

    def rowCount(self, _parent: Index = _ROOT) -> int:
        return len(self.items)

    def columnCount(self, _parent: Index = _ROOT) -> int:
        return len(self._headings)

    def headerData(self, section: int, _orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self._headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        cells = self.cells(self.items[index.row()])
        if role == Qt.ItemDataRole.DisplayRole:
            return cells[index.column()]
        return plain_tip("\n".join(cells)) if role == Qt.ItemDataRole.ToolTipRole else None


class _Plain(QAbstractItemDelegate):
    """The usual delegate asks Python seven questions a cell, which would be a third of an edit's time."""

    def __init__(self, rows: _Rows, metrics: QFontMetrics) -> None:
        super().__init__(rows)
        self._rows, self._metrics = rows, metrics
        self._laid_out = lru_cache(maxsize=1024)(self._lay_out)
        self.selected: object = None
        self._painted: tuple[object, Sequence[str]] = (None, ())

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        item, column, colours, box = self._rows.items[index.row()], index.column(), theme.current(), option.rect
        if item is not self._painted[0]:
            self._painted = (item, self._rows.cells(item))
        if item is self.selected:
            painter.fillRect(box, theme.translucent(colours.accent, 60))
        coloured = column == 1 and isinstance(item, Label)
        painter.setPen(colours.value_colour(item.value) if coloured else colours.text)
        painter.drawStaticText(box.left() + 3, box.top() + 3, self._laid_out(self._painted[1][column], box.width() - 5))

    def _lay_out(self, text: str, width_px: int) -> QStaticText:
        static = QStaticText(self._metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width_px))
        static.setTextFormat(Qt.TextFormat.PlainText)
        return static

    def sizeHint(self, _option: Any, _index: Index) -> QSize:
        return QSize()


class ItemList(QTableView):
    """`cells` may give more texts than there are headings; the rest go in the tool tip."""

    chosen = Signal(object)
    opened = Signal(object)

    def __init__(self, headings: Sequence[str], cells: Callable[[Any], Sequence[str]]) -> None:
        super().__init__()
        self.rows = _Rows(headings, cells)
        self.setModel(self.rows)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._delegate = _Plain(self.rows, self.fontMetrics())
        self.setItemDelegate(self._delegate)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        header.resizeSection(0, self.fontMetrics().horizontalAdvance("0:00:00.0") + 10)
        self.clicked.connect(lambda index: self.chosen.emit(self.rows.items[index.row()]))
        self.doubleClicked.connect(lambda index: self.opened.emit(self.rows.items[index.row()]))

    def show_items(self, items: Sequence[Any]) -> None:
        position = self.verticalScrollBar().value()
        self.rows.beginResetModel()
        self.rows.items = items
        self.rows.endResetModel()
        self.verticalScrollBar().setValue(position)

    def highlight(self, item: object) -> None:
        if item is not self._delegate.selected:
            self._delegate.selected = item
            self.viewport().update()
            for row in (row for row, each in enumerate(self.rows.items) if each is item) if item else ():
                self.scrollTo(self.rows.index(row, 0))


def label_list() -> ItemList:
    def cells(label: Label) -> list[str]:
        return [
            clock_text(label.start_s, 1),
            label_caption(label),
            label.channel or tr("all"),
            rater_name(label.rater) if label.rater else "–",
            tr("{seconds:.2f} s long", seconds=label.end_s - label.start_s),
            label.made_utc,
        ]

    labels = ItemList([tr("Start"), tr("Label"), tr("Channel"), tr("Rater")], cells)
    for section, width_px in ((2, 76), (3, 52)):
        labels.horizontalHeader().setSectionResizeMode(section, QHeaderView.ResizeMode.Interactive)
        labels.horizontalHeader().resizeSection(section, width_px)
    return labels


def event_list() -> ItemList:
    def cells(event: Marker | Step) -> list[str]:
        if isinstance(event, Marker):
            return [clock_text(event.time_s, 1), event.text, tr("Double-click to rename a marker.")]
        return [
            clock_text(event.start_s, 1),
            tr("Step: {name}", name=step_caption(event)),
            tr("Double-click to correct its outcome."),
        ]

    return ItemList([tr("Time"), tr("Marker or step")], cells)
