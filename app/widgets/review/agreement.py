"""Cohen's kappa and the confusion table of any two layers. It stays open beside the traces."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QGridLayout, QWidget

from app.operations.labelling import raters
from app.operations.labelling.marking import Marking
from app.session import labelling
from app.session.annotations import VALUES
from app.text import clock_text, tr
from app.widgets.actions import Actions
from app.widgets.common import STRETCH, button, choice, column, fill_choice, plain_label, row
from app.widgets.review.decoration import rater_name

_AUTOMATIC = 0  # cannot be a rater's name


class AgreementDialog(QDialog):
    def __init__(self, marking: Marking, actions: Actions, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Agreement between raters"))
        self._marking = marking
        self.first, self.second, self.channel = choice([]), choice([]), choice([])
        self.kappa, self.summary = plain_label(kind="figure"), plain_label(wrap=True)
        form = QFormLayout()
        form.addRow(tr("Rows"), self.first)
        form.addRow(tr("Columns"), self.second)
        form.addRow(tr("Channel"), self.channel)
        self.unaided = QCheckBox(tr("Leave out accepted suggestions"))
        self.unaided.setChecked(True)
        self.unaided.toggled.connect(self.refresh)
        form.addRow(self.unaided)
        grid = QGridLayout()
        grid.addWidget(plain_label(tr("Seconds"), "muted"), 0, 0)
        self.cells = [[plain_label() for _ in VALUES] for _ in VALUES]
        for index, value in enumerate(VALUES, 1):
            grid.addWidget(plain_label(tr(value), "heading"), index, 0)
            grid.addWidget(plain_label(tr(value), "heading"), 0, index, Qt.AlignmentFlag.AlignRight)
            for position, cell in enumerate(self.cells[index - 1], 1):
                grid.addWidget(cell, index, position, Qt.AlignmentFlag.AlignRight)
        buttons = row(*map(actions.button, ("next_disagreement", "consensus")), STRETCH, button(tr("Close"), self.hide))
        self.setLayout(layout := column(form, self.kappa, self.summary, grid, buttons, margin=14))
        layout.setSpacing(10)
        for box in (self.first, self.second, self.channel):
            box.activated.connect(self.refresh)

    def _list_layers(self) -> None:
        marking = self._marking
        names = sorted(labelling.raters(marking.session.labels), key=lambda name: name != marking.rater)
        layers: list[tuple[str, str | int]] = [(rater_name(name), name) for name in names]
        layers += [(tr("Automatic suggestions"), _AUTOMATIC)] if marking.analysis else []
        fill_choice(self.first, layers, self.first.currentData())
        others = [layer for layer in layers if layer[1] != self.first.currentData()]
        fill_choice(self.second, others, self.second.currentData())
        channels = [(tr("All channels"), ""), *((name, name) for name in marking.session.channels)]
        fill_choice(self.channel, channels, self.channel.currentData())

    def _layer(self, key: str | int | None) -> raters.Layer:
        session, analysis = self._marking.session, self._marking.analysis
        if isinstance(key, str):
            return raters.rater_layer(session, key, self.unaided.isChecked())
        return raters.automatic_layer(session, analysis) if key == _AUTOMATIC and analysis else {}

    def agreement(self) -> raters.RaterAgreement:
        self._list_layers()
        channels = [self.channel.currentData()] if self.channel.currentData() else self._marking.session.channels
        return raters.compare(self._layer(self.first.currentData()), self._layer(self.second.currentData()), channels)

    def refresh(self) -> None:
        found = self.agreement()
        self.kappa.setText(tr("Cohen's κ = {kappa}", kappa="–" if found.kappa is None else f"{found.kappa:.3f}"))
        if found.agreed_share is None:
            self.summary.setText(tr("These layers have no labelled time in common."))
        else:
            figures = {"percent": 100 * found.agreed_share, "time": clock_text(found.shared_s)}
            self.summary.setText(
                tr("They agree on {percent:.1f} % of the {time} that both labelled, summed over channels.", **figures)
            )
        for cells, seconds in zip(self.cells, found.confusion_s, strict=True):
            for cell, each_s in zip(cells, seconds, strict=True):
                cell.setText(f"{each_s:.1f}")
