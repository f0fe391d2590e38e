"""Dialogs about the open session. They return changes and apply none."""

from pathlib import Path
from typing import Any

from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QWidget,
)

from app.acquisition.wording import choice_text
from app.errors import Cancelled, InputError
from app.operations.labelling.delay import channel_change, measure_delay_s
from app.session.annotations import OUTCOMES, Step
from app.session.change import Change
from app.session.channel import ROLES
from app.session.model import Session
from app.session.timing import delay_caveat, timing_uncertainty_s, uncertainty_text
from app.text import clock_text, tr
from app.widgets.common import (
    ElidedLabel,
    ask,
    button,
    choice,
    column,
    fit_screen,
    ok_cancel,
    plain_caption,
    plain_label,
    row,
    set_kind,
)
from app.widgets.review.decoration import rater_name

_NAME_LETTERS = 28


class DetailsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Session details"))
        self.setMinimumWidth(520)
        info = self._info = session.info
        self.subject, self.operator = QLineEdit(info.subject), QLineEdit(info.operator)
        self.notes = QPlainTextEdit(tabChangesFocus=True)
        self.notes.setPlainText(info.notes)
        form = QFormLayout()
        form.addRow(tr("Subject code"), self.subject)
        form.addRow(tr("Operator"), self.operator)
        form.addRow(tr("Notes"), self.notes)
        facts = {
            tr("Started"): info.start.isoformat(" ", "seconds") if info.start else "",
            tr("Length"): clock_text(session.duration_s, 1),
            tr("Protocol"): tr(info.protocol),
            tr("Source file"): str(info.details.get("source_file", "")),
            tr("Import notices"): "\n".join(info.details.get("notices", [])[:6]),
        }
        for name, text in facts.items():
            if text:
                form.addRow(name, plain_label(text, wrap=True))
        self.setLayout(column(form, ok_cancel(self), margin=12))

    def change(self) -> Change:
        typed = {"subject": self.subject.text(), "operator": self.operator.text(), "notes": self.notes.toPlainText()}
        return Change(info={key: text for key, text in typed.items() if text != getattr(self._info, key)})


class _Delay(QDoubleSpinBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ChannelDialog(QDialog):
    """Roles, polarities and delays, and the measuring of a delay from a shared tap or flash."""

    def __init__(self, session: Session, selection_s: tuple[float, float] | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Channel roles and delays"))
        fit_screen(self, 820, 300 + 32 * len(session.channels))
        self._session, self._selection_s = session, selection_s
        self.fields: dict[str, tuple[QComboBox, QComboBox, QDoubleSpinBox]] = {}
        self._first_ms: dict[str, float] = {}
        names = [(name[:_NAME_LETTERS], name) for name in session.channels]
        self.late, self.reference = choice(names, names[-1][1] if names else None), choice(names)
        measure = button(tr("Measure"), self.measure)
        self.outcome = plain_label(wrap=True)
        if not selection_s:
            measure.setEnabled(False)
            self.outcome.setText(tr("To measure, first Shift-drag over a tap or flash that both channels saw."))
        area = QScrollArea(widgetResizable=True)
        area.setWidget(self._table())
        about = plain_label(tr("A delay is taken off a channel's times. The stored samples never change."), "muted")
        measuring = row(
            plain_label(tr("Delay of")), self.late, plain_label(tr("behind")), self.reference, measure, None
        )
        self.caveat = plain_label(kind="muted", wrap=True)
        for box in (self.late, self.reference):
            box.currentIndexChanged.connect(self._show_caveat)
        for *_, delay in self.fields.values():
            delay.valueChanged.connect(self._show_caveat)
        self._show_caveat()
        self.setLayout(column(area, about, measuring, self.outcome, self.caveat, ok_cancel(self), margin=12, grow=area))

    def _show_caveat(self) -> None:
        if self.fields:
            pair = late, reference = self.late.currentData(), self.reference.currentData()
            entered = any(self.fields[name][2].value() for name in pair)
            self.caveat.setText(delay_caveat(self._session, late, reference, entered))

    def _table(self) -> QWidget:
        table = QWidget()
        grid = QGridLayout(table)
        headings = (tr("Channel"), tr("Rate"), tr("Gaps"), tr("Timing"), tr("Role"), tr("Polarity"), tr("Delay"))
        for position, heading in enumerate(headings):
            grid.addWidget(plain_label(heading, "heading"), 0, position)
        for line, (name, channel) in enumerate(self._session.channels.items(), 1):
            delay = _Delay(decimals=2, minimum=-60000, maximum=60000, suffix=tr(" ms"))
            delay.setValue(1000 * channel.info.delay_s)
            self._first_ms[name] = delay.value()
            role = choice(((choice_text(role), role) for role in ROLES), channel.role)
            polarity = choice([(tr("As recorded"), 1), (tr("Inverted"), -1)], channel.info.polarity)
            self.fields[name] = (role, polarity, delay)
            wander_s = timing_uncertainty_s(self._session, name)
            facts = (
                ElidedLabel(name[:_NAME_LETTERS]),
                plain_label(f"{channel.rate_hz:.3f} Hz"),
                plain_label(str(len(channel.gaps()))),
                plain_label("–" if wander_s is None else uncertainty_text(wander_s)),
            )
            for position, widget in enumerate((*facts, *self.fields[name])):
                grid.addWidget(widget, line, position)
        grid.setRowStretch(grid.rowCount(), 1)
        grid.setColumnStretch(0, 1)
        grid.setHorizontalSpacing(14)
        return table

    def measure(self) -> None:
        """The link delays a whole device, so its other channels move by as much."""
        assert self._selection_s
        channels, late, reference = self._session.channels, self.late.currentData(), self.reference.currentData()
        try:
            by_s = measure_delay_s(self._session, late, reference, self._selection_s) - channels[late].info.delay_s
        except InputError as error:
            self.outcome.setText(str(error))
            set_kind(self.outcome, "error")
            return
        device = channels[late].info.device
        shared = bool(device) and device != channels[reference].info.device
        moved = [
            name for name, channel in channels.items() if name == late or (shared and channel.info.device == device)
        ]
        for name in moved:
            self.fields[name][2].setValue(1000 * (channels[name].info.delay_s + by_s))
        self.outcome.setText(tr("Measured {ms:+.1f} ms; entered for {names}.", ms=1000 * by_s, names=", ".join(moved)))
        set_kind(self.outcome, "")

    def change(self) -> Change:
        values: dict[str, dict[str, Any]] = {}
        for name, (role, polarity, delay) in self.fields.items():
            untouched = delay.value() == self._first_ms[name]
            delay_s = self._session.channels[name].info.delay_s if untouched else delay.value() / 1000
            values[name] = {"role": role.currentData(), "polarity": polarity.currentData(), "delay_s": delay_s}
        return channel_change(self._session, values)


def ask_raters(parent: QWidget, path: Path, newer: dict[str, bool]) -> list[str]:
    """Those whose work in the copy is the newer are ticked: an older copy would bring back deleted labels."""
    boxes = {rater: QCheckBox(plain_caption(rater_name(rater)[:_NAME_LETTERS])) for rater in newer}
    for rater, box in boxes.items():
        box.setChecked(newer[rater])
    question = tr("Whose labels shall be taken from {name}? Ticked are those who worked there last.", name=path.name)
    if not ask(parent, plain_label(question, wrap=True), *boxes.values()):
        raise Cancelled
    return [rater for rater, box in boxes.items() if box.isChecked()]


def ask_outcome(parent: QWidget, step: Step) -> str:
    box = choice(((tr(outcome), outcome) for outcome in OUTCOMES), step.outcome)
    if not ask(parent, plain_label(tr("Repeated and skipped takes stay out of study tables."), wrap=True), box):
        raise Cancelled
    return box.currentData()
