"""Who is being recorded, by what protocol, and into which file."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPlainTextEdit, QSpinBox, QToolButton, QWidget

from app.errors import InputError
from app.operations.recording.naming import file_name
from app.operations.recording.protocol import Protocol, load_protocol, own_protocols_folder, shipped_protocols
from app.operations.recording.recovery import free_path
from app.text import tr
from app.widgets.common import ElidedLabel, ask_folder, ask_open_path, choice, column, fill_choice, plain_label, row
from app.widgets.live.protocol_editor import ProtocolEditor
from app.widgets.page import Shell

_BROWSE, _NEW, _EDIT = "…", "*new", "*edit"  # no file has such a name


class _Notes(QPlainTextEdit):
    """Enter leaves it, as it does the other fields; Shift+Enter begins a line."""

    returnPressed = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not shifted:
            self.returnPressed.emit()
        else:
            super().keyPressEvent(event)


class SessionForm(QWidget):
    typed = Signal()  # Enter was pressed: the keys can go back to the traces

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, preferences = shell, shell.preferences
        self.protocol: Protocol | None = None
        self.subject, self.operator = QLineEdit(preferences.subject), QLineEdit(preferences.operator)
        self.notes = _Notes(tabChangesFocus=True)
        self.notes.setFixedHeight(48)
        self.protocols = choice([])
        self.protocols.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.planned = QSpinBox(minimum=1, maximum=7 * 24 * 60, value=preferences.planned_min, suffix=tr(" min"))
        self.template = QLineEdit(preferences.name_template)
        self.template.setCursorPosition(0)
        self.template.setToolTip(tr("Fields:") + " {subject} {protocol} {operator} {date} {time}")
        self._folder, self._browse = ElidedLabel(preferences.folder), QToolButton()
        self._browse.setText(_BROWSE)
        self._browse.setToolTip(tr("Choose the folder for recordings"))
        self._layout = layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(5)
        layout.addRow(tr("Subject code"), self.subject)
        layout.addRow(tr("Operator"), self.operator)
        layout.addRow(tr("Notes"), self.notes)
        layout.addRow(tr("Protocol"), self.protocols)
        layout.addRow(tr("Planned length"), self.planned)
        layout.addRow(tr("Folder"), row(self._folder, self._browse, grow=self._folder))
        layout.addRow(naming := column(plain_label(tr("File name")), self.template))
        self._before_only = (self.protocols, self.planned, naming)
        for field in (self.subject, self.operator, self.notes, self.template):
            field.returnPressed.connect(self.typed)
        for widget in (self.protocols, self._browse):
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.protocols.activated.connect(lambda: shell.actions.attempt(self._protocol_chosen))
        self._browse.clicked.connect(self._choose_folder)
        try:
            self.use_protocol(preferences.protocol)
        except InputError as error:
            self.use_protocol("")
            shell.banner.say(str(error))

    def texts(self) -> dict[str, str]:
        subject, operator = self.subject.text().strip(), self.operator.text().strip()
        return {"subject": subject, "operator": operator, "notes": self.notes.toPlainText()}

    @property
    def folder(self) -> Path:
        return Path(self._shell.preferences.folder)

    def path(self) -> Path:
        """Where a recording that began now would go. Never an existing file."""
        texts, protocol = self.texts(), tr(self.protocol.name) if self.protocol else ""
        name = file_name(self.template.text(), datetime.now(), texts["subject"], protocol, texts["operator"])
        return free_path(self.folder / name)

    def set_recording(self, recording: bool) -> None:
        for field in self._before_only:
            self._layout.setRowVisible(field, not recording)
        self._browse.setEnabled(not recording)
        self._folder.setText(str(self.folder))

    def remember(self) -> None:
        preferences, texts = self._shell.preferences, self.texts()
        preferences.subject, preferences.operator = texts["subject"], texts["operator"]
        preferences.name_template, preferences.planned_min = self.template.text(), self.planned.value()
        preferences.save()

    def use_protocol(self, path: str) -> None:
        self.protocol = load_protocol(Path(path)) if path else None
        self._shell.preferences.protocol = path
        names = {str(each): tr(load_protocol(each).name) for each in shipped_protocols()}
        for each in sorted(own_protocols_folder().glob("*.toml")):
            with suppress(InputError):  # Choosing it as another file says what is wrong with it.
                names[str(each)] = load_protocol(each).name
        if self.protocol:
            names.setdefault(path, self.protocol.name)
            if self.protocol.planned_s:
                self.planned.setValue(-int(-self.protocol.planned_s // 60))
        titles = list(names.values())
        entries = [(tr("None"), "")]
        entries += [(f"{x} ({Path(each).name})" if titles.count(x) > 1 else x, each) for each, x in names.items()]
        entries += [(tr("Another file…"), _BROWSE), (tr("New protocol…"), _NEW)]
        entries += [(tr("Edit this protocol…"), _EDIT)] if self.protocol else []
        fill_choice(self.protocols, entries, path)
        self.protocols.view().setMinimumWidth(self.protocols.view().sizeHintForColumn(0) + 30)

    def _protocol_chosen(self) -> None:
        path, previous = self.protocols.currentData(), self._shell.preferences.protocol
        self.protocols.setCurrentIndex(self.protocols.findData(previous))
        if path == _BROWSE:
            path = str(ask_open_path(self, tr("Choose a protocol"), tr("Protocols (*.toml)")) or previous)
        elif path in (_NEW, _EDIT):
            editor = ProtocolEditor(Path(previous) if path == _EDIT else None, self)
            path = str(editor.path) if editor.exec() else previous
            editor.deleteLater()
        self.use_protocol(path)

    def _choose_folder(self) -> None:
        if folder := ask_folder(self, tr("Choose the folder for recordings"), self.folder):
            self._shell.preferences.folder = str(folder)
