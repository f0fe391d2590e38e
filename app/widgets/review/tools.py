"""The tools above the traces, by task."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QWidget

from app.operations.labelling.marking import Marking
from app.text import tr
from app.widgets.common import fill_choice
from app.widgets.page import Shell
from app.widgets.review.decoration import rater_name
from app.widgets.toolbar import Toolbar
from app.widgets.traces.controls import TraceControls, unfocused

_ICONS = {
    "good": "thumb-up-outline",
    "bad": "thumb-down-outline",
    "unsure": "help-circle-outline",
    "next_suspect": "skip-next-outline",
    "accept": "check",
    "measure": "ruler",
    "lanes": "chart-line",
    "accept_all": "check-all",
    "condition": "tag-outline",
    "filter": "sine-wave",
    "agreement": "account-multiple-outline",
    "beats": "heart-pulse",
    "select": "select-drag",
    "epochs": "view-week-outline",
    "blind": "eye-off-outline",
    "next_disagreement": "not-equal-variant",
    "beat_kind": "alpha-v-box-outline",
    "least_certain": "sort-ascending",
    "undo": "undo",
    "redo": "redo",
}


def _short_choice(tip: str) -> QComboBox:
    box = unfocused(QComboBox(), tip)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(6)
    return box


class ReviewTools(Toolbar):
    def __init__(self, shell: Shell, marking: Marking, controls: TraceControls) -> None:
        reason = _short_choice(tr("The reason that a bad label gets"))
        rater = _short_choice(tr("Whose labels you are making"))
        epoch = QDoubleSpinBox(decimals=1, minimum=0.5, maximum=600, value=marking.epoch_s, suffix=tr(" s"))
        epoch.setKeyboardTracking(False)
        epoch.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        epoch.setToolTip(tr("Length of an epoch"))
        controls.mode.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        controls.mode.setMinimumContentsLength(5)
        controls.mode.view().setMinimumWidth(controls.mode.view().sizeHintForColumn(0) + 30)
        groups: dict[str, list[str | QWidget]] = {
            tr("Label"): ["good", "bad", "unsure", reason, controls.target],
            tr("Tools"): ["select", "beats", "beat_kind", "epochs", epoch],
            tr("Suggestions"): ["next_suspect", "accept", "accept_all", "least_certain"],
            tr("Raters"): [rater, "blind", "agreement", "next_disagreement"],
            tr("Selection"): ["measure", "condition"],
            tr("View"): [controls.mode, "filter", "lanes"],
            tr("Undo"): ["undo", "redo"],
        }
        super().__init__(shell.actions, groups, _ICONS)
        self._marking, self.reason, self.rater, self.epoch = marking, reason, rater, epoch

    def refresh(self, reasons: list[str], raters: set[str]) -> None:
        marking = self._marking
        fill_choice(self.reason, [(tr(x) or tr("No reason"), x) for x in reasons], marking.reason)
        names = sorted({marking.rater, *raters})
        fill_choice(self.rater, [*((rater_name(x), x) for x in names), (tr("New rater…"), None)], marking.rater)
