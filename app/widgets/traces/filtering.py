"""The band-pass and mains notch that each channel is shown through."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QFormLayout

from app.operations.analysis.display import LOWEST_EDGE_HZ, LOWEST_RATE_HZ, MAINS_HZ, Passband, usual_passband
from app.operations.recording.preferences import Preferences
from app.session.annotations import ALL_CHANNELS
from app.text import tr
from app.widgets.common import STRETCH, button, choice, column, fill_choice, plain_label, row, set_kind
from app.widgets.traces.view import TraceView

_HIGHEST_HZ = 20_000.0


def restore_passbands(view: TraceView, preferences: Preferences) -> None:
    """By channel name. An entry that is no passband is passed over."""
    for name, stored in preferences.passbands.items():
        numbers = isinstance(stored, list) and all(type(x) in (int, float) and math.isfinite(x) for x in stored)
        if name in view.lanes and numbers and len(stored) == len(Passband._fields) and not _fault(Passband(*stored)):
            view.lanes[name].passband = Passband(*stored)


def _fault(band: Passband) -> str:
    if any(edge_hz and edge_hz < LOWEST_EDGE_HZ for edge_hz in band):
        return tr("A cut-off must be at least {hz:g} Hz. Raise it, or set it to 0 for none.", hz=LOWEST_EDGE_HZ)
    if band.high_hz and band.low_hz >= band.high_hz:
        return tr("The lower cut-off must lie below the upper one. The last filter still applies.")
    return ""


class FilterDialog(QDialog):
    """Not modal: each change shows on the traces at once, also during a recording."""

    def __init__(self, view: TraceView, preferences: Preferences, show_filtered: Callable[[], None]) -> None:
        super().__init__(view)
        self.setWindowTitle(tr("Filter"))
        self._view, self._preferences, self._show_filtered = view, preferences, show_filtered
        self.channel = choice([])
        self.low, self.high = (
            QDoubleSpinBox(decimals=2, maximum=_HIGHEST_HZ, singleStep=step, suffix=" Hz") for step in (0.1, 1.0)
        )
        self.notch = choice([(tr("None"), 0.0), *((f"{hz:g} Hz", hz) for hz in MAINS_HZ)])
        self.message = plain_label(wrap=True)
        self.message.setMinimumSize(320, 3 * self.fontMetrics().height())
        form = QFormLayout()
        form.addRow(tr("Channel"), self.channel)
        for title, field, box in (
            (tr("Lower cut-off"), "low_hz", self.low),
            (tr("Upper cut-off"), "high_hz", self.high),
        ):
            form.addRow(title, box)
            box.setKeyboardTracking(False)
            box.setSpecialValueText(tr("None"))
            box.valueChanged.connect(lambda _, field=field: self._set(field))
        form.addRow(tr("Mains notch"), self.notch)
        self.notch.currentIndexChanged.connect(lambda: self._set("notch_hz"))
        self.channel.currentIndexChanged.connect(self._show_values)
        buttons = row(
            button(tr("Usual for the role"), partial(self._apply, lambda _: None)),
            STRETCH,
            button(tr("Close"), self.hide),
        )
        self.setLayout(column(form, self.message, buttons, margin=14))

    def begin(self) -> None:
        channels = [(name, name) for name in self._view.shown_channels]
        fill_choice(self.channel, [*channels, (tr("All channels"), ALL_CHANNELS)], self._view.chosen_channel or None)
        self._show_values()
        self._show_filtered()
        self.show()
        self.activateWindow()

    @property
    def _names(self) -> list[str]:
        return [name] if (name := self.channel.currentData()) else self._view.shown_channels

    def _band_of(self, name: str) -> Passband:
        lane = self._view.lanes[name]
        return lane.passband or usual_passband(lane.info.role, LOWEST_RATE_HZ)

    def _show_values(self) -> None:
        band = self._band_of(self._names[0])
        for box in (self.low, self.high, self.notch):
            box.blockSignals(True)
        self.low.setValue(band.low_hz)
        self.high.setValue(band.high_hz)
        self.notch.setCurrentIndex(max(self.notch.findData(band.notch_hz), 0))
        for box in (self.low, self.high, self.notch):
            box.blockSignals(False)
        self._say("")

    def _say(self, fault: str) -> None:
        self.message.setText(
            fault or tr("This changes only the picture. Beats, measurements and exports do not use it.")
        )
        set_kind(self.message, "error" if fault else "muted")

    def _set(self, field: str) -> None:
        """On all channels only this field changes, so that one notch can join their different bands."""
        typed = Passband(self.low.value(), self.high.value(), self.notch.currentData())
        one = bool(self.channel.currentData())
        self._apply(lambda band: typed if one else band._replace(**{field: getattr(typed, field)}))

    def _apply(self, changed: Callable[[Passband], Passband | None]) -> None:
        bands = {name: changed(self._band_of(name)) for name in self._names}
        if fault := next(filter(None, (_fault(band) for band in bands.values() if band)), ""):
            self._say(fault)
            return
        for name, band in bands.items():
            self._view.lanes[name].passband = band
            self._preferences.passbands.pop(name, None)
            self._preferences.passbands |= {name: list(band)} if band else {}
        self._show_values()
        self._show_filtered()
