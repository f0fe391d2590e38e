"""The lists beside the traces: labels, and markers with protocol steps. A click goes there."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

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
        self._headings, self._cells = headings, cells
        self.items: Sequence[Any] = ()

    def rowCount(self, _parent: Index = _ROOT) -> int:
        return len(self.items)

    def columnCount(self, _parent: Index = _ROOT) -> int:
        return len(self._headings)

    def headerData(self, section: int, _orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self._headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == _DISPLAY:
            return self._cells(self.items[index.row()])[index.column()]
        if role == _INK and index.column() == 1 and isinstance(item := self.items[index.row()], Label):
            return QColor(theme.current().value_colour(item.value))
        if role == _TIP:
            return plain_tip("\n".join(self._cells(self.items[index.row()])))
        return None


_DISPLAY, _INK, _TIP = map(
    int, (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ForegroundRole, Qt.ItemDataRole.ToolTipRole)
)


class ItemList(QTableView):
    """`cells` may give more texts than there are headings; the rest go in the tool tip."""

    chosen = Signal(object)
    opened = Signal(object)

    def __init__(self, headings: Sequence[str], cells: Callable[[Any], Sequence[str]]) -> None:
        super().__init__()
        self.rows = _Rows(headings, cells)
        self.setModel(self.rows)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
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
        row = next((row for row, each in enumerate(self.rows.items) if each is item), None) if item else None
        if row is None:
            self.clearSelection()
        else:
            self.selectRow(row)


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
