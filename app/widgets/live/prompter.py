"""The protocol's instruction and countdown, large enough for the subject to read."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFontMetrics, QHideEvent
from PySide6.QtWidgets import QApplication, QFrame, QSizePolicy

from app.operations.recording.protocol import ProtocolRun
from app.text import clock_text, tr
from app.widgets.actions import Actions
from app.widgets.common import STRETCH, ElidedLabel, column, plain_label, row, set_kind
from app.widgets.live.subject_display import SubjectDisplay, largest_font
from app.widgets.traces.overlay import step_caption

POOR_SHARE = 0.8
_CUE_MS = 1200


class Prompter(QFrame):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._position = ElidedLabel(kind="muted")
        self.instruction, self.countdown = plain_label(wrap=True), plain_label()
        self.instruction.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.countdown.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.verdict = plain_label(wrap=True)
        self.display = SubjectDisplay(actions, self)
        self._redo = actions.button("redo_step")
        buttons = [actions.button(name) for name in ("subject_display", "repeat_step", "skip_step", "next_step")]
        layout = column(
            row(self._position, STRETCH, *buttons),
            row(self.instruction, self.countdown, grow=self.instruction),
            row(self.verdict, self._redo, grow=self.verdict),
            margin=8,
        )
        layout.setSpacing(0)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._cued: object = None
        self._fitted: object = None
        self._cue_timer = QTimer(self, singleShot=True, interval=_CUE_MS)
        self._cue_timer.timeout.connect(lambda: set_kind(self, "card"))
        self.hide()

    def follow(self, run: ProtocolRun, now_s: float) -> None:
        if run.current and run.planned:
            remaining_s = run.remaining_s(now_s)
            position = {"number": run.index + 1, "count": len(run.protocol.steps), "name": step_caption(run.current)}
            until = "" if remaining_s is not None else " — " + tr("until Next step is pressed")
            self._position.setText(tr("Step {number} of {count}: {name}", **position) + until)
            self.instruction.setText(tr(run.planned.instruction))
            shown_s = int(now_s - run.current.start_s) if remaining_s is None else math.ceil(remaining_s)
            self.countdown.setText(clock_text(shown_s))
        else:
            self._position.setText(tr("Still recording. Press Stop, or redo the last step."))
            self.instruction.setText(tr("Finished. Thank you!"))
            self.countdown.clear()
        self._fit_text()
        if run.current is not self._cued:
            self._cued = run.current
            QApplication.beep()
            set_kind(self, "cue")
            self._cue_timer.start()
        self.display.show_step(self.instruction.text(), self.countdown.text(), self._cue_timer.isActive())

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # The protocol is over, rather than the window minimised.
            self.display.show_step("", "", False)
            self.display.give_way()

    def show_take(self, caption: str, shares: dict[str, float]) -> None:
        """The usable share of each channel in the take that has just ended, worst first."""
        worst_first = sorted(shares.items(), key=lambda item: item[1])
        listed = "   ".join(f"{name} {100 * share:.0f} %" for name, share in worst_first) or tr("not judged yet")
        self.verdict.setText(tr("Usable in “{step}”:  {shares}", step=caption, shares=listed) if caption else "")
        set_kind(self.verdict, "error" if any(share < POOR_SHARE for share in shares.values()) else "")
        for widget in (self.verdict, self._redo):
            widget.setVisible(bool(caption))

    def _fit_text(self) -> None:
        """The largest letters at which the instruction fits a ninth of the window's height."""
        height, text = max(48, self.window().height() // 9), self.instruction.text()
        if (state := (height, self.instruction.width(), text)) == self._fitted:
            return
        self._fitted, font = state, largest_font(self.font(), text, state[1] - 8, height, height // 2)
        # A style sheet, because the cue's change of style would reset a font.
        self.countdown.setStyleSheet(f"font-weight: bold; font-size: {height * 3 // 4}px")
        needed = QFontMetrics(font).boundingRect(0, 0, state[1] - 8, 0, Qt.TextFlag.TextWordWrap, text).height()
        self.instruction.setStyleSheet(f"font-weight: bold; font-size: {font.pixelSize()}px")
        self.instruction.setFixedHeight(max(height, needed))
