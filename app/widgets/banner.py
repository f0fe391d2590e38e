"""Messages inside the window. Unlike a dialog, they never take the keys."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from app.session.notices import listening
from app.text import tr
from app.widgets.actions import Actions
from app.widgets.common import button, plain_label, row, set_kind

Choice = tuple[str, Callable[[], Any]]
_MOST_CHARACTERS = 900
_NOTICED_MS, _READING_MS = 5000, 60  # to notice a message, and to read each of its characters
_POLL_MS = 250
_WIDEST_PX, _MARGIN_PX = 1000, 6


class MessageBar(QFrame):
    """A text with buttons. It floats over the foot of its parent, so nothing moves for it."""

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over = over
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons: list[QPushButton] = []
        self._row = row(self.label, grow=self.label)
        self._row.setContentsMargins(10, 6, 6, 6)
        self.setLayout(self._row)
        self.hide()
        over.installEventFilter(self)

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
        self.place()

    def _button(self, text: str, on_click: Callable[[], Any]) -> QPushButton:
        def clicked() -> None:
            self.hide()
            on_click()

        result = button(text, clicked)
        result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._row.addWidget(result)
        result.show()
        return result

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.place()
        return False

    def size_within(self, widest_px: int) -> QSize:
        self._row.invalidate()
        text_px = self.label.fontMetrics().size(0, self.label.text()).width()
        width = min(text_px + sum(each.sizeHint().width() + 8 for each in self.buttons) + 40, widest_px)
        return QSize(width, max(self.heightForWidth(width), self.minimumSizeHint().height()))

    def place(self) -> None:
        room = self._over.size()
        size = self.size_within(min(_WIDEST_PX, room.width() - 2 * _MARGIN_PX))
        self.resize(size)
        self.move((room.width() - size.width()) // 2, room.height() - size.height() - _MARGIN_PX)
        self.raise_()


class Banner(MessageBar):
    """The window's messages, each of which goes when it no longer applies.

    A reply to an action goes with the next action. A notice goes once there has been time to read it, counted
    from an action, so that none passes while nobody is there. An alarm or a question stays until it is answered.

    Notices about files add up until they are dismissed, since one may be the only word of where edits are kept. They
    give way to any other message, and come back after it.
    """

    _heard = Signal()

    def __init__(self, window: QWidget, actions: Actions) -> None:
        super().__init__(window)
        self._unread: list[str] = []  # notices about files, added to on any thread
        self._filed: list[str] = []  # those that have been shown but not dismissed, the newest first
        self._shows_filed = False
        self._listening = ExitStack()
        self._listening.enter_context(listening(self._hear))
        self._heard.connect(self._show_filed_if_free, Qt.ConnectionType.QueuedConnection)
        self._is_reply = self._fades = False
        self._applies: Callable[[], Any] = lambda: True
        self.reading = QTimer(self, singleShot=True)
        self.reading.timeout.connect(self._fade)
        self._watching = QTimer(self, interval=_POLL_MS)
        self._watching.timeout.connect(self._check)
        actions.failed.connect(self.reply)
        actions.began.connect(self._action_began)
        actions.done.connect(self._action_done)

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
        self._shows_filed = False
        self._is_reply, self._fades = False, kind == "notice" and not choices and not applies
        self.reading.stop()
        self._watching.stop()
        if applies:
            self._applies = applies
            self._watching.start()

    def _hear(self, text: str) -> None:
        self._unread.append(text)
        with suppress(RuntimeError):  # The window was destroyed without being closed.
            self._heard.emit()

    def setVisible(self, visible: bool) -> None:
        super().setVisible(visible)
        if not visible:
            self._heard.emit()

    def _show_filed_if_free(self) -> None:
        if (self._unread or self._filed) and (self.isHidden() or self._shows_filed):
            self._show_filed()

    def _show_filed(self) -> None:
        new = [self._unread.pop() for _ in range(len(self._unread))]
        self._filed = list(dict.fromkeys([*new, *self._filed]))
        self.say("\n".join(self._filed), (tr("Dismiss"), self._filed.clear), dismiss=None)
        self._shows_filed = True

    def show_unread(self) -> bool:
        """Put up any notice about a file that the operator has not seen yet, and say whether there was one."""
        if unread := bool(self._unread):
            self._show_filed()
        return unread

    def stop_listening(self) -> None:
        self._listening.close()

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
