"""The state of the devices, and the check before recording."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from app.acquisition.feed import DeviceStatus
from app.operations.recording.checks import Check
from app.text import bpm_text, tr
from app.widgets.common import plain_label, set_kind


class CheckList(QWidget):
    """Lines of text, each behind a tick, a cross or dots."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(1, 1)
        self._grid.setVerticalSpacing(4)
        self._rows: list[tuple[QLabel, QLabel]] = []

    @property
    def texts(self) -> list[str]:
        return [text.text() for _, text in self._rows]

    def show_checks(self, checks: Sequence[Check]) -> None:
        while len(self._rows) < len(checks):
            sign, text = plain_label(), plain_label(wrap=True)
            sign.setFixedWidth(14)
            text.setMinimumWidth(50)
            self._grid.addWidget(sign, len(self._rows), 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(text, len(self._rows), 1)
            self._rows.append((sign, text))
        for (sign, text), check in zip(self._rows, checks, strict=True):
            sign.setText({True: "✓", False: "✕", None: "…"}[check.passed])
            text.setText(check.text)
            for label in (sign, text):
                set_kind(label, {True: "", False: "error", None: "muted"}[check.passed])


def device_check(status: DeviceStatus) -> Check:
    facts = []
    if status.rate_hz:
        lost = status.lost_share
        facts += [f"{status.rate_hz:.2f} Hz"]
        facts += [tr("loss unknown") if lost is None else tr("{percent:.1f} % lost", percent=100 * lost)]
    if status.bpm:
        facts += [bpm_text(status.bpm)]
    if status.battery_percent is not None:
        facts += [tr("battery {percent:.0f} %", percent=status.battery_percent)]
    passed = False if status.alarm or status.warning else (status.state == "streaming" or None)
    return Check(passed, f"{status.name}: {tr(status.state)}\n{', '.join(facts)}".strip())
