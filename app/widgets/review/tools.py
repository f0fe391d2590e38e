"""The rows of labelling tools above the traces."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QWidget

from app.operations.labelling.marking import Marking
from app.text import tr
from app.widgets.common import fill_choice, plain_label, row
from app.widgets.flow import FlowLayout
from app.widgets.page import Shell
from app.widgets.review.decoration import rater_name
from app.widgets.traces.controls import TraceControls, unfocused


class LabelTools(QWidget):
    def __init__(self, shell: Shell, marking: Marking, controls: TraceControls) -> None:
        super().__init__()
        self._marking = marking
        self.reason = unfocused(QComboBox(), tr("The reason that a bad label gets"))
        self.rater = unfocused(QComboBox(), tr("Whose labels you are making"))
        for box in (self.reason, self.rater):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(6)
        self.epoch = QDoubleSpinBox(decimals=1, minimum=0.5, maximum=600, value=marking.epoch_s, suffix=tr(" s"))
        self.epoch.setKeyboardTracking(False)
        self.epoch.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.epoch.setToolTip(tr("Length of an epoch"))
        button = shell.actions.button
        groups = (
            (*map(button, ("good", "bad", "unsure")), self.reason, controls.target),
            (*map(button, ("select", "beats", "epochs")), self.epoch),
            tuple(map(button, ("next_doubt", "accept", "accept_all"))),
            (plain_label(tr("Rater")), self.rater, button("blind")),
            tuple(map(button, ("undo", "redo"))),
            (controls.mode,),
        )
        flow = FlowLayout(self)
        for widgets in groups:
            group = QWidget()
            group.setLayout(layout := row(*widgets))
            layout.setSpacing(3)
            flow.addWidget(group)

    def refresh(self, reasons: list[str], raters: set[str]) -> None:
        marking = self._marking
        fill_choice(self.reason, [(tr(x) or tr("No reason"), x) for x in reasons], marking.reason)
        names = sorted({marking.rater, *raters})
        fill_choice(self.rater, [*((rater_name(x), x) for x in names), (tr("New rater…"), None)], marking.rater)
