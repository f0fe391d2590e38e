"""Writing a protocol without a text editor."""

from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from app.errors import PulseBenchError
from app.operations.recording.naming import file_name
from app.operations.recording.protocol import (
    Protocol,
    load_protocol,
    own_protocols_folder,
    save_protocol,
    shipped_protocols,
    typed_protocol,
)
from app.text import clock_text, tr
from app.widgets.common import STRETCH, ask_save_path, button, column, confirm, fit_screen, plain_label, row, set_kind

_NAME, _LENGTH, _INSTRUCTION = range(3)


class ProtocolEditor(QDialog):
    """After acceptance, `path` is the saved file. A shipped protocol is saved as a copy."""

    def __init__(self, path: Path | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Protocol"))
        fit_screen(self, 860, 480)
        self.path = None if path in shipped_protocols() else path
        self.name, self.steps, self.state = QLineEdit(), QTableWidget(0, 3), plain_label(wrap=True)
        self.steps.setHorizontalHeaderLabels([tr("Protocol step"), tr("Length"), tr("Instruction for the subject")])
        self.steps.horizontalHeader().setSectionResizeMode(_INSTRUCTION, QHeaderView.ResizeMode.Stretch)
        self.steps.setColumnWidth(_NAME, 190)
        self.steps.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.steps.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        self.buttons = {
            "add": button(tr("Add a step"), self._add),
            "copy": button(tr("Duplicate"), lambda: self._add(self._rows()[self.steps.currentRow()])),
            "remove": button(tr("Remove"), self._remove),
            "up": button(tr("Move up"), lambda: self._move(-1)),
            "down": button(tr("Move down"), lambda: self._move(1)),
        }
        hint = tr("Type a length as 90 (seconds) or 1:30. A step with no length lasts until Next step is pressed.")
        body = row(self.steps, column(*self.buttons.values(), STRETCH), grow=self.steps)
        ends = button(tr("Save…"), self.accept, "primary"), button(tr("Cancel"), self.reject)
        top, foot = row(plain_label(tr("Name")), self.name), row(self.state, *ends, grow=self.state)
        self.setLayout(column(top, body, plain_label(hint, "muted", wrap=True), foot, margin=14, grow=body))
        self._fill(load_protocol(path) if path else None)
        self._as_opened = self.name.text(), self._rows()
        for signal in (self.name.textChanged, self.steps.itemChanged, self.steps.currentCellChanged):
            signal.connect(self._show_state)
        self._show_state()
        self.name.setFocus()

    def _fill(self, protocol: Protocol | None) -> None:
        if not protocol:
            self._insert(0, [tr("Rest"), "1:00", tr("Sit still and breathe normally.")])
            return
        shown = str if self.path else tr  # only shipped protocols are translated
        self.name.setText(shown(protocol.name))
        for index, step in enumerate(protocol.steps):
            length = "" if not step.seconds else str(step.seconds) if step.seconds % 1 else clock_text(step.seconds)
            self._insert(index, [shown(step.name), length, shown(step.instruction)])

    def _rows(self) -> list[list[str]]:
        cells = [[self.steps.item(at, place) for place in range(3)] for at in range(self.steps.rowCount())]
        return [[cell.text() if cell else "" for cell in each] for each in cells]

    def _insert(self, at: int, texts: list[str]) -> None:
        self.steps.insertRow(at)
        for place, text in enumerate(texts):
            self.steps.setItem(at, place, QTableWidgetItem(text))

    def _add(self, texts: list[str] | None = None) -> None:
        at = self.steps.currentRow() + 1 or self.steps.rowCount()
        self._insert(at, texts or ["", "1:00", ""])
        self.steps.setCurrentCell(at, _NAME)

    def _remove(self) -> None:
        self.steps.removeRow(self.steps.currentRow())
        self._show_state()

    def _move(self, step: int) -> None:
        at = self.steps.currentRow()
        self.steps.setCurrentCell(-1, -1)  # which ends the editing of a cell
        texts = self._rows()[at]
        self.steps.removeRow(at)
        self._insert(at + step, texts)
        self.steps.setCurrentCell(at + step, _NAME)

    def _protocol(self) -> Protocol:
        return typed_protocol(self.name.text(), self._rows())

    def _show_state(self) -> None:
        at, count = self.steps.currentRow(), self.steps.rowCount()
        for name, possible in {"copy": at >= 0, "remove": at >= 0, "up": at > 0, "down": 0 <= at < count - 1}.items():
            self.buttons[name].setEnabled(possible)
        try:
            self.state.setText(tr("Timed steps take {length} in all.", length=clock_text(self._protocol().planned_s)))
        except PulseBenchError as error:
            self.state.setText(str(error))
        set_kind(self.state, "muted")

    def accept(self) -> None:
        self.steps.setCurrentCell(-1, -1)
        try:
            protocol = self._protocol()
            name = file_name("{protocol}", datetime.now(), protocol=protocol.name)
            start = self.path or (own_protocols_folder() / name).with_suffix(".toml")
            if path := ask_save_path(self, tr("Save the protocol"), tr("Protocols (*.toml)"), start):
                save_protocol(protocol, path)
                self.path = path
                super().accept()
        except PulseBenchError as error:
            self.state.setText(str(error))
            set_kind(self.state, "error")

    def reject(self) -> None:
        self.steps.setCurrentCell(-1, -1)
        unchanged = (self.name.text(), self._rows()) == self._as_opened
        if unchanged or confirm(self, tr("The protocol is not saved. Discard the changes?"), tr("Discard")):
            super().reject()
