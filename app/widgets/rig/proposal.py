"""One proposed reading of a sensor: its running traces, each beside the name and role to confirm."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QLineEdit, QRadioButton, QWidget

from app.acquisition.devices.described import DescribedSettings
from app.acquisition.fields import to_table
from app.acquisition.wording import choice_text
from app.operations.recording.probing import Proposal
from app.session.channel import ROLES
from app.text import tr
from app.widgets.common import STRETCH, choice, column, plain_label, row
from app.widgets.rig.forms import Table, scrolling
from app.widgets.rig.preview import Preview

TALLEST_TRACE_PX = 220


class _ChannelLine:
    def __init__(self, channel: Table, changed: Callable[[], object]) -> None:
        self._channel = channel
        self.name = QLineEdit(channel["name"])
        self.name.setAccessibleName(tr("Name"))
        self.name.textChanged.connect(lambda: changed())
        self.role = choice([(choice_text(role), role) for role in ROLES], channel["role"])
        self.role.setAccessibleName(tr("Role"))
        self.inverted = QCheckBox(tr("Turn over"))
        self.inverted.setChecked(channel["polarity"] < 0)
        self.inverted.setToolTip(tr("Tick or untick it so that the beats point up. The stored samples do not change."))
        self.preview = Preview()
        self.preview.setMinimumHeight(72)
        self.preview.setMaximumHeight(TALLEST_TRACE_PX)

    @property
    def table(self) -> Table:
        polarity = -1 if self.inverted.isChecked() else 1
        return {**self._channel, "name": self.name.text(), "role": self.role.currentData(), "polarity": polarity}


class ProposalView(QFrame):
    def __init__(self, proposal: Proposal, title: str, changed: Callable[[], object]) -> None:
        """With a `title` it is one of two, and can be chosen."""
        super().__init__()
        self.setProperty("kind", "card")
        self.device = proposal.device
        self._table = {"kind": self.device.kind, **to_table(self.device)}
        self.lines = [_ChannelLine(channel, changed) for channel in self._table.get("channel", ())]
        self.chosen = QRadioButton(title)
        self.chosen.toggled.connect(lambda: changed())
        grid, page = QGridLayout(), QWidget()
        grid.setColumnStretch(1, 1)
        for number, line in enumerate(self.lines):
            name, role = (plain_label(tr("Name")), line.name), (plain_label(tr("Role")), line.role, line.inverted)
            if title:  # in half the width, the trace needs all of it
                grid.addLayout(row(*name, *role), 2 * number, 0, 1, 2)
                grid.addWidget(line.preview, 2 * number + 1, 0, 1, 2)
            else:
                grid.addLayout(column(STRETCH, row(*name), row(*role), STRETCH), 2 * number + 1, 0)
                grid.addWidget(line.preview, 2 * number + 1, 1)
            grid.setRowStretch(2 * number + 1, 1)
            line.preview.setHidden(not isinstance(self.device, DescribedSettings))
        page.setLayout(column(grid, margin=6, grow=grid))
        traces = scrolling(page)
        summary = plain_label(proposal.summary, wrap=True)
        notes = plain_label(" ".join(proposal.notes), "muted", wrap=True)
        self.setLayout(column(self.chosen, summary, traces, notes, margin=10, grow=traces))
        self.chosen.setVisible(bool(title))
        notes.setVisible(bool(proposal.notes))

    @property
    def table(self) -> Table:
        """The device as the operator has named it, unchecked."""
        return {**self._table, "channel": [line.table for line in self.lines]} if self.lines else dict(self._table)

    def show_values(self, values: np.ndarray) -> None:
        for line, x in zip(self.lines, values, strict=True):
            line.preview.show_traces([("", line.table["role"], x)], line.table["polarity"])
