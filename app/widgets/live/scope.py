"""The moving picture: traces, with what live analysis and the operator have said about them."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, QTimer

from app.acquisition.feed import DeviceStatus
from app.operations.analysis.result import DUAL
from app.operations.analysis.traces import Overlay, spliced
from app.operations.recording.bench import Bench
from app.operations.recording.live_result import WINDOW_S, LiveResult
from app.operations.recording.monitor import Monitor
from app.operations.recording.preferences import Preferences
from app.session import spans
from app.session.labelling import overlay
from app.session.model import Session
from app.text import bpm_text, tr
from app.widgets.traces.derived import DerivedLanes
from app.widgets.traces.label_bands import LabelBands
from app.widgets.traces.overlay import Band, Decor
from app.widgets.traces.view import TraceView

WINDOWS_S = (2.0, 5.0, 10.0, 20.0, 30.0, 60.0)
_FRAME_MS = 30
_MARGIN_S = 2.0
_REVISED_S = WINDOW_S - 8.0  # of a measure's line; the start of each analysis has too little before it to be believed
_SPECTROGRAM_S = 0.5  # between pictures


class Scope(TraceView):
    """Times are on the engine's clock."""

    def __init__(self, bench: Bench, monitor: Monitor, preferences: Preferences) -> None:
        super().__init__(live=True)
        self.bench, self.monitor = bench, monitor
        self.window_s = 10.0
        self.rater = ""
        self._frozen: tuple[Session, float] | None = None
        self._decorated: tuple[object, ...] = ()
        self.set_channels(bench.channels, preferences.hidden_channels)
        self.derived = DerivedLanes(self, preferences)
        self._overlays: list[Overlay] = []
        self._overlaid: LiveResult | None = None
        self._pictured: tuple[float, object] = (-math.inf, None)  # when spectrograms were last asked for, and of what
        pair = [next((x.name for x in bench.channels if x.role == role), "") for role in ("ppg_blue", "ppg_ir")]
        self.cancelled_name = self.derived.offer_cancelled({DUAL: pair} if all(pair) else {}).get(DUAL, "")
        self.timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self._advance)
        self.stale.connect(self.redraw)

    @property
    def frozen(self) -> bool:
        return self._frozen is not None

    def toggle_freeze(self) -> None:
        self._frozen = None if self._frozen else self._snapshot(max(WINDOWS_S))

    def _snapshot(self, seconds: float) -> tuple[Session, float]:
        engine, result = self.bench.engine, self.monitor.result
        now_s, session = engine.now_s(), engine.recent(seconds + _MARGIN_S)
        if all(feed.ended for feed in engine.feeds):
            now_s = session.duration_s
        if result and result.dual_pulse:
            session.channels[self.cancelled_name] = result.dual_pulse
        return session, now_s

    def _advance(self) -> None:
        if not self._frozen:
            self._follow_measures()
            self.redraw()

    def redraw(self) -> None:
        session, now_s = self._frozen or self._snapshot(self.window_s)
        recorder = self.bench.recorder
        sources = (self.monitor.result, recorder and recorder.saved, *self.frame.lanes)
        if not self._frozen and list(map(id, sources)) != list(map(id, self._decorated)):
            self._decorated = sources
            self.decorate(self._decor(now_s - max(WINDOWS_S)))
        if self.derived.shows_spectrograms:
            self._update_spectrograms(now_s)
        self.draw(session.channels, now_s - self.window_s, now_s)

    def _follow_measures(self) -> None:
        self.monitor.shows_measures = self.derived.shows_measures
        if (result := self.monitor.result) and result.overlays and result is not self._overlaid:
            self._overlaid, end_s = result, result.end_s
            kept_s = end_s - max(WINDOWS_S) - _MARGIN_S
            self._overlays = spliced(self._overlays, result.overlays, (end_s - _REVISED_S, math.inf), kept_s)
            self.derived.show_overlays(self._overlays)

    def _update_spectrograms(self, now_s: float) -> None:
        shown = (self.window_s, [(lane.info.name, str(lane.high)) for lane in self.frame.lanes if lane.is_spectrogram])
        if shown != self._pictured[1] or abs(now_s - self._pictured[0]) >= _SPECTROGRAM_S:
            session, _ = self._frozen or self._snapshot(max(WINDOWS_S))
            self.derived.update_spectrograms(session.channels, now_s - self.window_s, now_s)
            self._pictured = now_s, shown

    def _decor(self, since_s: float) -> Decor:
        decor = Decor(bands={name: [] for name in self.channel_lanes})
        if recorder := self.bench.recorder:
            saved, by_s = recorder.saved, recorder.origin_s
            labels = [
                replace(label, start_s=label.start_s + by_s, end_s=label.end_s + by_s)
                for label in saved.labels.values()
                if label.end_s + by_s > since_s
            ]
            labels = overlay(sorted(labels, key=lambda label: label.start_s))
            grouped = LabelBands(labels)
            decor.bands = {name: grouped.bands(name, self.rater) for name in self.channel_lanes}
            decor.steps = [replace(x, start_s=x.start_s + by_s, end_s=x.end_s + by_s) for x in saved.steps.values()]
            decor.markers = [replace(x, time_s=x.time_s + by_s) for x in saved.markers.values()]
        for name, channel in self.monitor.result.channels.items() if self.monitor.result else ():
            decor.bands[name].append(Band(spans.union([x[:2] for x in channel.bad]), "bad", row=1, faint=True))
            decor.beats_s[name] = np.asarray(channel.beats_s)
        return decor

    def show_verdicts(self, statuses: list[DeviceStatus]) -> None:
        """Write each lane's rate and quality beside it."""
        result = self.monitor.result
        for status, feed in zip(statuses, self.bench.engine.feeds, strict=True):
            for info in feed.stream.channels:
                lane, found = self.lanes[info.name], result and result.channels.get(info.name)
                fault = tr("no data") if status.alarm else tr(status.flags.get(info.name, ""))
                quality = found.quality if found else None
                lane.verdict = fault or tr(quality or "")
                lane.healthy = not fault and quality in (None, "good")
                bpm = found.bpm if found and not status.alarm else None
                lane.reading = "" if info.role in ("other", "motion") else bpm_text(bpm)
        if self.cancelled_name:
            self.lanes[self.cancelled_name].reading = bpm_text(result.dual_bpm if result else None)
        if self._frozen:
            self.headers.update()
