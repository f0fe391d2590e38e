"""Shows how another program's file was read, and lets the operator correct it."""

import re
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDoubleSpinBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from app.errors import InputError
from app.formats.options import NO_TIME_COLUMN, TIME_UNITS_S
from app.operations.exchange.importing import (
    AS_FOUND,
    Ambiguous,
    ImportOptions,
    correct,
    join_intervals,
    notices,
    open_any,
)
from app.progress import Progress
from app.session.model import Session
from app.text import mark, tr
from app.widgets.common import (
    STRETCH,
    ElidedLabel,
    ask_open_path,
    button,
    choice,
    column,
    fill_choice,
    fit_screen,
    plain_label,
    row,
    set_kind,
)
from app.widgets.exchange.import_preview import ChannelTable, Glimpse
from app.widgets.tasks import TaskBar

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "gb18030": mark("Chinese (GBK)"),
    "cp950": mark("Chinese (Big5)"),
    "cp932": mark("Japanese"),
    "cp949": mark("Korean"),
    "cp1252": mark("Western European"),
    "cp1250": mark("Central European"),
    "cp1251": mark("Cyrillic"),
}
_LONGEST_SHIFT_S = 7 * 86400
_COMMAND_LINE_HINT = re.compile(r"\s*[(（]--[^)）]*[)）]")


def without_flags(message: str) -> str:
    """Messages name the command line's option; here a field takes its place."""
    return _COMMAND_LINE_HINT.sub("", message)


class ImportDialog(QDialog):
    """After acceptance the caller owns `session`, and `options` would read the file the same way again.

    The fields begin as in `given`.
    """

    def __init__(self, path: Path, parent: QWidget | None = None, given: ImportOptions = AS_FOUND) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Import"))
        fit_screen(self, 920, 600)
        self.path = path
        self.session: Session | None = None
        self.options = replace(given, roles={}, units={})
        self.table, self._glimpse, self._task = ChannelTable(given.roles, given.units), Glimpse(), TaskBar()
        self.problem = plain_label(kind="error", wrap=True)
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setMaximumHeight(5 * self.fontMetrics().lineSpacing())
        self.rate = QLineEdit(str(given.rate_hz or "").removesuffix(".0"), placeholderText=tr("from the file"))
        self.boxes = self._make_boxes(given)
        self.import_button = button(tr("Import"), self.accept, "primary")
        self._form = self._make_form()
        self._intervals: Path | None = None
        self.intervals_button, self._intervals_name = button("", self._toggle_intervals), ElidedLabel()
        self.placing = choice([(tr("Placed by its start time"), False), (tr("Begins at"), True)])
        self.intervals_start = QDoubleSpinBox(decimals=3, minimum=-_LONGEST_SHIFT_S, maximum=_LONGEST_SHIFT_S)
        self.intervals_start.setSuffix(tr(" s"))
        self.intervals_start.setKeyboardTracking(False)
        side = QWidget()
        side.setFixedWidth(210)
        side.setLayout(column(plain_label(tr("How to read it"), "heading"), self._form, STRETCH))
        preview = column(self.problem, self.table, self._glimpse, self.notes, grow=self.table)
        body = row(side, preview, grow=preview)
        body.setSpacing(12)
        joining = self.intervals_button, self._intervals_name, self.placing, self.intervals_start
        buttons = row(*joining, STRETCH, self.import_button, button(tr("Cancel"), self.reject))
        self.setLayout(column(ElidedLabel(str(path), "muted"), body, self._task, buttons, margin=14, grow=body))

        self.table.itemSelectionChanged.connect(self._show_selected)
        self.rate.editingFinished.connect(self._changed)
        self.rate.textEdited.connect(lambda: self.import_button.setEnabled(True))
        for box in self.boxes.values():
            box.currentIndexChanged.connect(self._changed)
        self.placing.currentIndexChanged.connect(self._read)
        self.intervals_start.valueChanged.connect(self._read)
        self._task.failed.connect(self._show_problem)
        self._task.cancelled.connect(self.reject)
        self._read()

    @staticmethod
    def _make_boxes(given: ImportOptions) -> dict[str, QComboBox]:
        """By the field of ImportOptions that each sets."""
        entries: dict[str, list[tuple[str, Any]]] = {
            "sheet": [],
            "time_column": [],
            "time_unit": [(unit, unit) for unit in TIME_UNITS_S],
            "values": [(tr("Samples of a signal"), "samples"), (tr("Intervals between beats"), "intervals")],
            "decimal": [(tr("Point (1.5)"), "."), (tr("Comma (1,5)"), ",")],
            "day_first": [(tr("Day first"), True), (tr("Month first"), False)],
            "encoding": [(tr(title), name) for name, title in _ENCODINGS.items()],
        }
        boxes = {name: choice([(tr("Automatic"), None), *own]) for name, own in entries.items()}
        for name, box in boxes.items():
            if (value := getattr(given, name)) is not None:
                if box.findData(value) < 0:
                    box.addItem(str(value), value)
                box.setCurrentIndex(box.findData(value))
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        return boxes

    def _make_form(self) -> QFormLayout:
        form = QFormLayout(rowWrapPolicy=QFormLayout.RowWrapPolicy.WrapAllRows)
        form.addRow(tr("Sample rate (Hz)"), self.rate)
        titles = [tr("Sheet"), tr("Time column"), tr("Unit of time"), tr("The values are")]
        titles += [tr("Decimal mark"), tr("Dates"), tr("Encoding")]
        for title, box in zip(titles, self.boxes.values(), strict=True):
            form.addRow(title, box)
        form.setRowVisible(self.boxes["sheet"], False)
        return form

    @property
    def busy(self) -> bool:
        return self._task.busy

    def _wanted(self) -> ImportOptions:
        text = self.rate.text().strip().lower().removesuffix("hz").strip()
        try:
            if re.fullmatch(r"\d{1,3},\d{3}", text):  # 1,000
                raise ValueError(text)
            rate_hz = float(text.replace(",", ".")) if text else None
        except ValueError:
            raise InputError(tr("Type the sample rate as a plain number, such as 250 or 62.5.")) from None
        return ImportOptions(rate_hz, **{name: box.currentData() for name, box in self.boxes.items()})

    def _changed(self) -> bool:
        """Read the file again if a field has changed, and say whether one had."""
        try:
            wanted = self._wanted()
        except InputError as error:
            self._show_problem(str(error))
            return True
        if wanted == self.options:
            self.problem.setVisible(self.session is None and not self.busy)
            return False
        self.options = wanted
        self._read()
        return True

    def _toggle_intervals(self) -> None:
        earlier, title = self._intervals, tr("Choose a list of RR intervals")
        self._intervals = None if earlier else ask_open_path(self, title, start=self.path.parent)
        if self._intervals != earlier:
            self._read()

    def _show_intervals(self) -> None:
        joined = self._intervals
        self.intervals_button.setText(tr("Remove the intervals") if joined else tr("Add RR intervals…"))
        self._intervals_name.setText(joined.name if joined else "")
        self.placing.setVisible(bool(joined))
        self.intervals_start.setVisible(bool(joined and self.placing.currentData()))

    def _read(self) -> None:
        path, options, intervals = self.path, self.options, self._intervals
        start_s = self.intervals_start.value() if self.placing.currentData() else None

        def work(progress: Progress) -> Session | Ambiguous:
            try:
                session = open_any(path, options, progress)
            except Ambiguous as question:
                return question
            if intervals:
                with ExitStack() as on_failure:
                    on_failure.callback(session.close)
                    join_intervals(session, intervals, start_s, options.encoding)
                    on_failure.pop_all()
            return session

        self._show_intervals()
        self._drop_session()
        self._point_at(())
        self.problem.hide()
        self.notes.hide()
        self.import_button.setEnabled(False)
        self._task.start(tr("Reading…"), work, self._arrived)

    def _drop_session(self) -> None:
        self.table.show_channels([])
        self._glimpse.show_channel(None)
        if self.session:
            self.session.close()
        self.session = None

    def _arrived(self, result: Session | Ambiguous) -> None:
        if isinstance(result, Ambiguous):
            self._offer(result.columns, list(result.choices) if result.option == "sheet" else [])
            self._show_problem(str(result))
            self._point_at((result.option, *result.alternatives))
            self.boxes.get(result.option, self.rate).setFocus()
            return
        self.session, details = result, result.info.details
        self._offer(details.get("columns", []), details.get("sheets", []))
        for name, box in self.boxes.items():
            if name not in ("sheet", "encoding"):
                box.setEnabled("columns" in details or box.currentData() is not None)
        self.table.show_channels(list(result.channels.values()), result.intervals)
        self.notes.setPlainText(without_flags("\n".join(notices(result))))
        self.notes.setVisible(bool(notices(result)))
        self.import_button.setEnabled(True)

    def _point_at(self, options: tuple[str, ...]) -> None:
        """Mark the fields of which any one would settle the question."""
        self.rate.setPlaceholderText(tr("type it, then press Enter") if "rate_hz" in options else tr("from the file"))
        for name, field in {"rate_hz": self.rate, **self.boxes}.items():
            set_kind(self._form.labelForField(field), "error" if name in options else "")
            field.setEnabled(field.isEnabled() or name in options)

    def _offer(self, columns: list[str], sheets: list[str]) -> None:
        automatic = (tr("Automatic"), None)
        if columns:
            entries = [automatic, (tr("None"), NO_TIME_COLUMN), *((name, name) for name in columns)]
            fill_choice(self.boxes["time_column"], entries, self.options.time_column)
        if len(sheets) > 1:
            fill_choice(self.boxes["sheet"], [automatic, *((name, name) for name in sheets)], self.options.sheet)
            self._form.setRowVisible(self.boxes["sheet"], True)

    def _show_problem(self, message: str) -> None:
        self.problem.setText(without_flags(message))
        self.problem.show()

    def _show_selected(self) -> None:
        selected = self.table.selectionModel().selectedRows()
        self._glimpse.show_channel(self.table.shown(selected[0].row()) if selected and self.session else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not self.busy:  # Enter in the rate field first shows what that rate gives
            self.accept()

    def accept(self) -> None:
        self.intervals_start.interpretText()
        if not self._changed() and self.session:
            self.options = replace(self.options, roles=self.table.roles(), units=self.table.units())
            correct(self.session, self.options.roles, self.options.units)
            self.rate.blockSignals(True)  # losing the focus must not start another reading
            super().accept()

    def reject(self) -> None:
        self.rate.blockSignals(True)
        self.intervals_start.blockSignals(True)
        self._task.stop()
        self._drop_session()
        super().reject()
