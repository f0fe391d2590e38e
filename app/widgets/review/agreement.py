"""The side panel's comparison of two layers: Cohen's kappa, the confusion table, and what they leave out."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QGridLayout, QScrollArea, QWidget

from app.operations.labelling import raters, worklist
from app.operations.labelling.marking import Marking
from app.session import labelling
from app.session.annotations import CONSENSUS, VALUES, Label
from app.session.change import Change
from app.text import clock_text, tr
from app.widgets.actions import Actions
from app.widgets.common import STRETCH, choice, column, fill_choice, plain_label, row
from app.widgets.review.decoration import rater_name

_AUTOMATIC = 0  # cannot be a rater's name
_WORTH_NAMING_S = 0.5
_Keys = tuple[str | int | None, str | int | None]


class AgreementPanel(QScrollArea):
    def __init__(self, marking: Marking, actions: Actions) -> None:
        super().__init__(widgetResizable=True)
        self._marking = marking
        self._chosen: _Keys = (None, None)  # Until the operator chooses, the pair follows who has labelled.
        self.first, self.second, self.channel = choice([]), choice([]), choice([])
        self.count_bulk = QCheckBox(tr("Count suggestions accepted in bulk"))
        self.kappa, self.summary = plain_label(kind="figure"), plain_label(wrap=True)
        self.left_out = plain_label(kind="muted", wrap=True)
        self.cells = [[plain_label() for _ in VALUES] for _ in VALUES]
        form = QFormLayout()
        for title, box in ((tr("Rows"), self.first), (tr("Columns"), self.second), (tr("Channel"), self.channel)):
            form.addRow(title, box)
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            box.activated.connect(self._choose)
        self.count_bulk.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.count_bulk.clicked.connect(self.refresh)
        buttons = row(*map(actions.button, ("next_disagreement", "consensus")), STRETCH)
        parts = (form, self.count_bulk, self.kappa, self.summary, self._table(), self.left_out, buttons, STRETCH)
        content = QWidget()
        content.setLayout(layout := column(*parts, margin=8))
        layout.setSpacing(8)
        self.setWidget(content)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        marking.editor.listeners.append(self._edited)

    def _table(self) -> QGridLayout:
        grid = QGridLayout()
        grid.addWidget(plain_label(tr("Seconds"), "muted"), 0, 0)
        for index, value in enumerate(VALUES, 1):
            grid.addWidget(plain_label(tr(value), "heading"), index, 0)
            grid.addWidget(plain_label(tr(value), "heading"), 0, index, Qt.AlignmentFlag.AlignRight)
            for position, cell in enumerate(self.cells[index - 1], 1):
                grid.addWidget(cell, index, position, Qt.AlignmentFlag.AlignRight)
        return grid

    @property
    def _keys(self) -> _Keys:
        return self.first.currentData(), self.second.currentData()

    def _choose(self) -> None:
        self._chosen = self._keys
        self.refresh()

    def _edited(self, change: Change) -> None:
        """Settling changes neither layer, and need not wait for them to be compared again."""
        touched = {item.rater for item in (*change.put, *change.remove) if isinstance(item, Label)}
        if self.isVisible() and touched:
            if touched == {CONSENSUS} and CONSENSUS not in self._keys:
                self._list_layers()
            else:
                self.refresh()

    def _list_layers(self) -> None:
        marking = self._marking
        names = sorted(labelling.raters(marking.session.labels), key=lambda x: (x == CONSENSUS, x != marking.rater))
        layers: list[tuple[str, str | int]] = [(rater_name(name), name) for name in names]
        layers += [(tr("Automatic suggestions"), _AUTOMATIC)] if marking.analysis else []
        first, second = self._chosen
        fill_choice(self.first, layers, first)
        fill_choice(self.second, [layer for layer in layers if layer[1] != self.first.currentData()], second)
        channels = [(tr("All channels"), ""), *((name, name) for name in marking.session.channels)]
        fill_choice(self.channel, channels, self.channel.currentData())
        self.count_bulk.setEnabled(_AUTOMATIC not in self._keys)  # A method is never scored against itself.

    def _layer(self, key: str | int | None) -> raters.Layer:
        session, analysis = self._marking.session, self._marking.analysis
        if isinstance(key, str):
            return raters.rater_layer(session, key)
        return raters.automatic_layer(session, analysis) if key == _AUTOMATIC and analysis else {}

    def _agreement(self) -> raters.RaterAgreement:
        self._list_layers()
        channels = [self.channel.currentData()] if self.channel.currentData() else self._marking.session.channels
        first, second = map(self._layer, self._keys)
        return raters.compare(first, second, channels, self.count_bulk.isEnabled() and self.count_bulk.isChecked())

    def disagreements(self) -> worklist.Worklist:
        """Those of two people are settled on the consensus layer, so that neither's labels change."""
        found = self._agreement().disagreements
        people = all(isinstance(key, str) and key != CONSENSUS for key in self._keys)
        return worklist.of_disagreements(found, CONSENSUS if people else None)

    def refresh(self) -> None:
        found = self._agreement()
        self.kappa.setText(tr("Cohen's κ = {kappa}", kappa="–" if found.kappa is None else f"{found.kappa:.3f}"))
        self.summary.setText(_summary(found))
        self.left_out.setText(_left_out(found))
        for cells, seconds in zip(self.cells, found.confusion_s, strict=True):
            for cell, each_s in zip(cells, seconds, strict=True):
                cell.setText(f"{each_s:.1f}")


def _summary(found: raters.RaterAgreement) -> str:
    if found.agreed_share is None:
        if found.in_bulk_s >= _WORTH_NAMING_S:
            return tr("All the time that these layers share was accepted in bulk, so nobody's judgement is compared.")
        return tr("These layers have no labelled time in common.")
    figures = {"percent": 100 * found.agreed_share, "time": clock_text(found.shared_s)}
    text = tr("They agree on {percent:.1f} % of the {time} that both judged, summed over channels.", **figures)
    if found.kappa is None:
        return text + " " + tr("κ is undefined, since all of that time has one value.")
    return text


def _left_out(found: raters.RaterAgreement) -> str:
    lines = []
    if found.in_bulk_s >= _WORTH_NAMING_S:
        lines.append(tr("Left out: {time} of suggestions accepted in bulk, unseen.", time=clock_text(found.in_bulk_s)))
    if found.unshared_s >= _WORTH_NAMING_S:
        lines.append(tr("Left out: {time} that only one of the two labelled.", time=clock_text(found.unshared_s)))
    return "\n".join(lines)
