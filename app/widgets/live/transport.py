"""The top bar: Record or Stop, the time, the file, and the heart rate."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from app.acquisition.recorder import Recorder
from app.operations.recording.bench import Setup
from app.operations.recording.live_result import LiveResult
from app.text import bpm_text, clock_text, size_text, tr
from app.widgets.actions import Actions
from app.widgets.common import ElidedLabel, button, column, plain_label, plain_tip, row, set_kind


class Transport(QWidget):
    def __init__(self, actions: Actions, setup: Setup) -> None:
        super().__init__()
        self.record = button("", lambda: actions.run("record"))
        self.record.setFixedSize(160, 46)
        self.record.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # A stray Space must not end a recording.
        self.record.setToolTip(actions.by_name["record"].toolTip())
        self.elapsed, self.rate = plain_label(kind="figure"), plain_label(kind="figure")
        self.state, self.file = ElidedLabel(kind="heading"), ElidedLabel(kind="muted")
        self.site = plain_label(kind="muted")
        self.badge = plain_label(tr("SIMULATED") if setup.info.simulated else tr("REPLAY"), "badge")
        self.badge.setFixedHeight(24)
        self._name = setup.name
        texts = column(self.state, self.file)
        texts.setSpacing(0)
        layout = row(self.record, self.elapsed, texts, self.badge, self.site, self.rate, grow=texts)
        layout.setSpacing(14)
        self.setLayout(layout)
        self.badge.setVisible(setup.info.source != "rig")

    def show_state(self, recorder: Recorder | None, path: Path | str, free_bytes: int | None) -> None:
        """`path` may be the reason why there is none."""
        recording = bool(recorder and recorder.end_s is None)
        self.record.setText("■ " + tr("Stop") if recorder else "● " + tr("Record"))
        self.record.setEnabled(recording or not recorder)
        set_kind(self.record, "stop" if recorder else "record")
        self.elapsed.setText(clock_text(int(recorder.elapsed_s if recorder else 0)))
        state = tr("Stopped, not saved yet") if recorder else tr("Preview, not recording")
        state = "● " + tr("RECORDING") if recording else state
        disk = tr("no disk") if free_bytes is None else tr("{size} free", size=size_text(free_bytes))
        self.state.setText(f"{state}  ·  {self._name}")
        set_kind(self.state, "recording" if recording else "heading")
        self.file.setText(f"{path.name}  ·  {disk}" if isinstance(path, Path) else path)
        self.file.setToolTip(plain_tip(str(path)))

    def show_rate(self, result: LiveResult | None) -> None:
        """The fused rate where there is one, or else the first sensor's that has one."""
        rates: list[tuple[float | None, str]] = []
        if result:
            rates += [(result.fused_bpm, tr("Fused, from {site}", site=result.fused_site))]
            rates += [(result.dual_bpm, tr("Dual wavelength"))]
            rates += [
                (channel.bpm, tr("{name}, motion cancelled", name=name) if channel.cancelled else name)
                for name, channel in result.channels.items()
            ]
        bpm, source = next((rate for rate in rates if rate[0]), (None, tr("Heart rate")))
        self.rate.setText(bpm_text(bpm))
        self.site.setText(self.site.fontMetrics().elidedText(source, Qt.TextElideMode.ElideRight, 220))
