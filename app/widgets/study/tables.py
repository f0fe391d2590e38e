"""The sortable tables of the study browser, and how each column is headed and shown."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView

from app.acquisition.wording import choice_text
from app.operations.studies.folder import natural_key
from app.text import clock_text, mark, tr
from app.widgets.common import plain_tip

Row = dict[str, Any]
Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
WIDEST_COLUMN_PX = 320


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def _yes(value: bool) -> str:
    return tr("yes") if value else ""


def _date(start: datetime) -> str:
    return start.replace(tzinfo=None).isoformat(" ", "minutes")


def _source(name: str) -> str:
    return tr(name) if name in _DERIVED else name


METHODS = {"default": mark("Default methods"), "paper": mark("As published"), "morphology": mark("Morphology method")}
_DERIVED = (mark("fused"), mark("dual"), mark("strap"))
_TWO, _THREE = "{:.2f}".format, "{:.3f}".format
_Column = tuple[str, Callable[[Any], str]]  # its title, and how a value is shown
_COLUMNS: dict[str, _Column] = {
    "file": (mark("Recording"), str),
    "subject": (mark("Subject"), str),
    "start": (mark("Date"), _date),
    "duration_s": (mark("Length"), clock_text),
    "labelled_share": (mark("Labelled"), _percent),
    "usable_share": (mark("Usable"), _percent),
    "simulated": (mark("Simulated"), _yes),
    "error": (mark("Problem"), str),
    "step": (mark("Condition"), tr),
    "condition_names": (mark("Conditions"), lambda names: ", ".join(map(tr, names))),
    "spans": (mark("Spans"), str),
    "length_s": (mark("Length"), clock_text),
    "other_file": (mark("File"), str),
    "why": (mark("Reason"), str),
    "take": (mark("Take"), str),
    "channel": (mark("Channel"), _source),
    "role": (mark("Role"), lambda role: tr(role) if role in _DERIVED else choice_text(role)),
    "start_s": (mark("From"), clock_text),
    "end_s": (mark("To"), clock_text),
    "problem": (mark("Unusable because"), tr),
    "notes": (mark("Notes"), str),
    "reference": (mark("Reference"), str),
    "subjects": (mark("Subjects"), str),
    "sd_bpm": (mark("SD\nbpm"), _TWO),
    "lower_limit_bpm": (mark("Lower limit\nbpm"), _TWO),
    "upper_limit_bpm": (mark("Upper limit\nbpm"), _TWO),
    "slope": (mark("Slope"), _THREE),
    "correlation": ("r", _THREE),
    "method": (mark("Method"), lambda name: tr(METHODS[name])),
    "version": (mark("Version"), str),
    "corrected": (mark("Labels or\nedits applied"), _yes),
}


@cache
def _column(name: str) -> _Column:
    if name in _COLUMNS:
        return _COLUMNS[name]
    from app.operations.studies.conditions import COMPARABLE  # late, as it imports the methods

    return COMPARABLE[name].title, f"{{:.{COMPARABLE[name].decimals}f}}".format


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[str] = ()
        self.rows: list[Row] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return re.sub(r"\s*[(（]([^()（）]+)[)）]$", r"\n\1", tr(_column(self.columns[section])[0]))
        return None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        column = self.columns[index.column()]
        value = self.rows[index.row()].get(column)
        if role == Qt.ItemDataRole.DisplayRole:
            return "" if value is None else _column(column)[1](value)
        if role == Qt.ItemDataRole.ToolTipRole and isinstance(value, str):
            return plain_tip(value)
        if role == Qt.ItemDataRole.TextAlignmentRole and isinstance(value, int | float) and not isinstance(value, bool):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if not 0 <= column < len(self.columns):
            return
        name = self.columns[column]
        self.layoutAboutToBeChanged.emit()
        held = [(index, self.rows[index.row()]) for index in self.persistentIndexList()]
        known = [row for row in self.rows if row.get(name) is not None]
        known.sort(
            key=lambda row: row[name] if isinstance(row[name], int | float) else natural_key(row[name]),
            reverse=order == Qt.SortOrder.DescendingOrder,
        )
        self.rows = known + [row for row in self.rows if row.get(name) is None]
        places = {id(row): place for place, row in enumerate(self.rows)}
        for index, row in held:
            self.changePersistentIndex(index, self.index(places[id(row)], index.column()))
        self.layoutChanged.emit()


class RowTable(QTableView):
    """Rows that are dictionaries. A click on a heading sorts them, with the unknown last."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(50)
        self.setSortingEnabled(True)

    @property
    def columns(self) -> Sequence[str]:
        return self._model.columns

    @property
    def rows(self) -> list[Row]:
        """In the order shown."""
        return self._model.rows

    def selected_rows(self) -> list[Row]:
        return [self.rows[place] for place in sorted(index.row() for index in self.selectionModel().selectedRows())]

    def fill(self, columns: Sequence[str], rows: list[Row]) -> None:
        self._model.beginResetModel()
        self._model.columns, self._model.rows = columns, list(rows)
        self._model.endResetModel()
        header = self.horizontalHeader()
        self._model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self.fit_columns()

    def fit_columns(self) -> None:
        """Also shows what has changed in the rows."""
        self.viewport().update()
        self.horizontalHeader().setStretchLastSection(False)  # or it would count as long
        self.resizeColumnsToContents()
        widths_px = list(map(self.columnWidth, range(len(self.columns))))
        long = sum(x > WIDEST_COLUMN_PX for x in widths_px)
        spare_px = max(self.viewport().width() - sum(min(x, WIDEST_COLUMN_PX) for x in widths_px), 0)
        for place, width_px in enumerate(widths_px):  # Long texts share what room the others leave.
            self.setColumnWidth(place, min(width_px, WIDEST_COLUMN_PX + spare_px // max(long, 1)))
        self.horizontalHeader().setStretchLastSection(True)
