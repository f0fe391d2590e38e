"""Messages inside the window. Unlike a dialog, they never take the keys."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy, QWidget

from app.text import tr
from app.widgets.actions import Actions
from app.widgets.common import button, plain_label, row, set_kind

Choice = tuple[str, Callable[[], Any]]
_MOST_CHARACTERS = 900
_NOTICED_MS, _READING_MS = 5000, 60  # to notice a message, and to read each of its characters
_POLL_MS = 250
_WIDEST_PX, _MARGIN_PX = 1000, 6


class MessageBar(QFrame):
    """A text with buttons, for a layout to hold."""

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
        result.show()
        return result


class Banner(MessageBar):
    """Floats over the foot of the window, so nothing moves for it, and goes when it no longer applies.

    A reply to an action goes with the next action. A notice goes once there has been time to read it, counted
    from an action, so that none passes while nobody is there. An alarm or a question stays until it is answered.
    """

    def __init__(self, window: QWidget, actions: Actions) -> None:
        super().__init__()
        self.setParent(window)
        self._window = window
        self._is_reply = self._fades = False
        self._applies: Callable[[], Any] = lambda: True
        self.reading = QTimer(self, singleShot=True)
        self.reading.timeout.connect(self._fade)
        self._watching = QTimer(self, interval=_POLL_MS)
        self._watching.timeout.connect(self._check)
        actions.failed.connect(self.reply)
        actions.began.connect(self._action_began)
        actions.done.connect(self._action_done)
        window.installEventFilter(self)

    def say(
        self,
        text: str,
        *choices: Choice,
        kind: str = "notice",
        dismiss: str | None = "",
        applies: Callable[[], Any] | None = None,
    ) -> None:
        """A message about a state stays for as long as `applies()` is true."""
        super().say(text, *choices, kind=kind, dismiss=dismiss)
        self._is_reply, self._fades = False, kind == "notice" and not choices and not applies
        self.reading.stop()
        self._watching.stop()
        if applies:
            self._applies = applies
            self._watching.start()
        self._place()

    def reply(self, text: str) -> None:
        """Say something about this action alone, such as why it was refused."""
        self.say(text)
        self._is_reply, self._fades = True, False

    def _action_began(self) -> None:
        if self._is_reply:
            self.hide()

    def _action_done(self) -> None:
        if self._fades and self.text and not self.reading.isActive():
            self.reading.start(_NOTICED_MS + _READING_MS * len(self.text))

    def _fade(self) -> None:
        if self.underMouse():
            self.reading.start(_NOTICED_MS)
        else:
            self.hide()

    def _check(self) -> None:
        if self.isHidden() or not self._applies():
            self._watching.stop()
            self.hide()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _place(self) -> None:
        self._row.invalidate()
        text_px = self.label.fontMetrics().size(0, self.label.text()).width()
        wanted_px = text_px + sum(each.sizeHint().width() + 8 for each in self.buttons) + 40
        width = min(wanted_px, _WIDEST_PX, self._window.width() - 2 * _MARGIN_PX)
        height = max(self.heightForWidth(width), self.minimumSizeHint().height())
        self.setGeometry(
            (self._window.width() - width) // 2, self._window.height() - height - _MARGIN_PX, width, height
        )
        self.raise_()
