"""A message across the top of a page. Unlike a dialog, it never takes the keys or hides the traces."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from app.text import tr
from app.widgets.common import button, plain_label, row, set_kind

Choice = tuple[str, Callable[[], Any]]
_MOST_CHARACTERS = 900


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons: list[QPushButton] = []
        self._row = row(self.label, grow=self.label)
        self._row.setContentsMargins(10, 6, 6, 6)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self.label.text()

    def say(self, text: str, *choices: Choice, kind: str = "notice", dismiss: str | None = "") -> None:
        """`kind` is "notice" or "alarm". `dismiss` words the button that only hides it; None leaves that out."""
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        last: list[Choice] = [] if dismiss is None else [(dismiss or tr("Dismiss"), lambda: None)]
        self.buttons = [self._button(*choice) for choice in (*choices, *last)]
        self.label.setText(text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS] + "…")
        set_kind(self, kind)
        self.setVisible(bool(text))

    def _button(self, text: str, on_click: Callable[[], Any]) -> QPushButton:
        def clicked() -> None:
            self.hide()
            on_click()

        result = button(text, clicked)
        result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._row.addWidget(result)
        return result
