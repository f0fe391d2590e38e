"""Menus, shortcuts, buttons and the F1 list, all made from one table of actions."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QToolButton

from app.errors import Cancelled, PulseBenchError
from app.text import tr
from app.widgets.action_table import MENUS


class Command(NamedTuple):
    """What an action does on the page that is showing."""

    run: Callable[[], Any]
    enabled: Callable[[], bool] = lambda: True
    checked: Callable[[], bool] | None = None


class Actions(QObject):
    """An action with no command on the current page is disabled, which frees its key for that page's widgets."""

    failed = Signal(str)
    began = Signal()
    done = Signal()

    def __init__(self, window: QMainWindow, commands: Callable[[], Mapping[str, Command]]) -> None:
        super().__init__(window)
        self._commands = commands
        self.by_name: dict[str, QAction] = {}
        for title, entries in MENUS.items():
            menu = window.menuBar().addMenu(tr(title))
            for entry in entries:
                if entry is None:
                    menu.addSeparator()
                    continue
                action = self.by_name[entry.name] = QAction(tr(entry.text), window)
                action.setShortcuts([QKeySequence(key) for key in entry.keys.split()])
                action.setAutoRepeat(entry.repeats)
                action.setIconVisibleInMenu(False)
                action.setIconText(tr(entry.short or entry.text))
                action.setToolTip(f"{action.text().removesuffix('…')} ({self.keys(entry.name)})")
                action.triggered.connect(lambda _checked=False, name=entry.name: self.run(name))
                menu.addAction(action)

    def keys(self, name: str) -> str:
        return self.by_name[name].shortcut().toString(QKeySequence.SequenceFormat.NativeText)

    def run(self, name: str) -> None:
        if command := self._commands().get(name):
            self.attempt(command.run)

    def attempt(self, work: Callable[[], Any]) -> None:
        """Do something for the operator, showing any refusal as a message."""
        self.began.emit()
        try:
            work()
        except Cancelled:
            pass
        except PulseBenchError as error:
            self.failed.emit(str(error))
        self.done.emit()
        self.refresh()

    def refresh(self) -> None:
        commands = self._commands()
        for name, action in self.by_name.items():
            command = commands.get(name)
            action.setEnabled(bool(command and command.enabled()))
            action.setCheckable(bool(command and command.checked))
            action.setChecked(bool(command and command.checked and command.checked()))

    def button(self, name: str) -> QToolButton:
        result = QToolButton()
        result.setDefaultAction(self.by_name[name])
        result.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        result.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return result
