"""Keeps the corrected analysis, and the lanes that show it, in step with the edits."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from app.operations.analysis.result import Analysis, Range
from app.operations.analysis.traces import LONGEST_SHAPED_S, Overlay, spliced
from app.operations.labelling.marking import Marking
from app.progress import Progress
from app.session.annotations import BeatEdit, KindEdit, Label
from app.session.change import Change
from app.session.channel import Channel
from app.session.model import Session
from app.text import tr
from app.widgets.background import Updater
from app.widgets.traces.derived import DerivedLanes
from app.widgets.traces.view import TraceView

# Correcting a longer session takes over 0.1 s. It waits for a pause in the edits, and their surroundings go first.
_CORRECTED_AT_ONCE_S = 600.0
_PAUSE_MS = 500
_CANCELLED_UNASKED_S = 2 * 3600  # A longer session has no memory to spare for the filters of a lane not asked for.
_NEAR_S = 15.0  # either side of an edit, that its surroundings reach


class _Found(NamedTuple):
    analysis: Analysis
    overlays: list[Overlay]
    problems: dict[str, str]  # by channel, why it could not be analysed and what may help


def _correct(session: Session, analysis: Analysis, with_measures: bool, progress: Progress) -> _Found:
    from app.operations.analysis import lanes, pipeline, summary

    problems = dict(zip(analysis.problems, summary.problem_texts(analysis), strict=True))
    if not with_measures:
        result = pipeline.corrected_beats(session, analysis, progress=progress)
        return _Found(result, lanes.overlays(session, analysis, blank=True), problems)
    result = pipeline.corrected(session, analysis, progress=progress)
    return _Found(result, lanes.overlays(session, result), problems)


def _correct_near(session: Session, analysis: Analysis, within: Range, _progress: Progress) -> list[Overlay]:
    from app.operations.analysis import lanes

    return lanes.overlays_near(session, analysis, within)


def _cancel(
    session: Session, analysis: Analysis, keys: dict[str, str], within: Range, _progress: Progress
) -> dict[str, Channel]:
    from app.operations.analysis import lanes

    return {key: lanes.cancelled_pulse(session, analysis, source, within) for source, key in keys.items()}


class Findings(QObject):
    corrected = Signal()  # `Marking.corrected` is up to date
    failed = Signal(str)

    def __init__(self, marking: Marking, view: TraceView, lanes: DerivedLanes) -> None:
        super().__init__(view)
        self._marking, self._view, self._lanes = marking, view, lanes
        self._whole, self._near, self._cancelling = Updater(view), Updater(view), Updater(view)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._request)
        self._overlays: list[Overlay] = []
        self._measures_needed = False
        self.problems: dict[str, str] = {}
        self.cancelled_keys: dict[str, str] = {}  # of lanes, by source
        self._pulses: dict[str, Channel] = {}
        self._pulses_asked: tuple[dict[str, str], Range] | None = None
        for updater in self._updaters:
            updater.failed.connect(self.failed)
        marking.editor.listeners.append(self._edited)
        view.lanes_changed.connect(self._lanes_changed)

    @property
    def _updaters(self) -> tuple[Updater, ...]:
        return self._whole, self._near, self._cancelling, self._lanes.updater

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or any(updater.busy for updater in self._updaters)

    @property
    def _is_long(self) -> bool:
        return self._marking.session.duration_s > _CORRECTED_AT_ONCE_S

    def restart(self) -> None:
        """Call when the analysis or the blind mode has changed."""
        for updater in (self._whole, self._near, self._cancelling):
            updater.drop()
        self._pulses, self._pulses_asked, self.problems = {}, None, {}
        analysis = self._marking.analysis if self._marking.suggesting else None
        pulses = {source: (x.pulse, *x.references) for source, x in analysis.cancelled.items()} if analysis else {}
        self.cancelled_keys = self._lanes.offer_cancelled(
            pulses, self._marking.session.duration_s > _CANCELLED_UNASKED_S
        )
        if not analysis:
            self._show([])
        self._pause.start() if self._is_long else self._request()

    def need_measures(self) -> None:
        """Until this is called, a long session's corrected analysis may hold only beats, kinds and bad spans."""
        if not self._measures_needed:
            self._measures_needed = True
            if self._is_long:
                self._whole.drop()
                self._request()
                self._request_near([self._view.frame.start_s, self._view.frame.end_s])

    def _lanes_changed(self) -> None:
        if self._lanes.shows_measures:
            self.need_measures()

    def _edited(self, change: Change) -> None:
        items = [item for item in (*change.put, *change.remove) if isinstance(item, Label | BeatEdit | KindEdit)]
        if not (items and self._marking.suggesting):
            return
        self._whole.drop()
        if not self._is_long:
            self._request()
            return
        self._pause.start()
        self._request_near([t for x in items for t in ((x.start_s, x.end_s) if isinstance(x, Label) else (x.time_s,))])

    def _request_near(self, times_s: list[float]) -> None:
        """The lanes around these times, as far as they are on screen."""
        frame, analysis = self._view.frame, self._marking.analysis
        near = Range(max(min(times_s), frame.start_s) - _NEAR_S, min(max(times_s), frame.end_s) + _NEAR_S)
        if analysis and self._lanes.shows_measures and 0 < near.end_s - near.start_s <= LONGEST_SHAPED_S:
            work = partial(_correct_near, self._marking.session.snapshot(), analysis, near)
            self._near.request(work, lambda overlays: self._show(spliced(self._overlays, overlays, near)))

    def _request(self) -> None:
        self._pause.stop()
        if self._marking.suggesting and (analysis := self._marking.analysis):
            with_measures = self._measures_needed or not self._is_long
            self._whole.request(partial(_correct, self._marking.session.snapshot(), analysis, with_measures), self._use)

    def _use(self, found: _Found) -> None:
        self._near.drop()
        self._marking.set_corrected(found.analysis)
        self.problems = found.problems
        self._show(found.overlays)
        self.corrected.emit()

    def _show(self, overlays: list[Overlay]) -> None:
        self._overlays = overlays
        self._lanes.show_overlays(overlays)

    def finish(self) -> None:
        """Wait until every edit has been worked in."""
        if self._pause.isActive():
            self._request()
        self._whole.finish(tr("Working in the edits…"))

    def pulses(self, within: Range) -> dict[str, Channel]:
        """The cancelled waveforms so far, by lane. Those that are missing on screen are asked for."""
        keys = {source: key for source, key in self.cancelled_keys.items() if key in self._view.shown}
        length_s, analysis = within.end_s - within.start_s, self._marking.analysis
        for key in keys.values():
            self._view.lanes[key].note = tr("Zoom in to 5 minutes or less to see it.") * (length_s > LONGEST_SHAPED_S)
        if length_s > LONGEST_SHAPED_S or not (keys and analysis):
            return {}
        asked_keys, asked = self._pulses_asked or ({}, within)
        if asked_keys != keys or within.start_s < asked.start_s or within.end_s > asked.end_s:
            margin_s = min(2 * length_s, LONGEST_SHAPED_S / 4)  # so that the next pan finds it ready
            self._pulses_asked = keys, Range(within.start_s - margin_s, within.end_s + margin_s)
            work = partial(_cancel, self._marking.session.snapshot(), analysis, *self._pulses_asked)
            self._cancelling.request(work, self._show_pulses)
        return self._pulses

    def _show_pulses(self, pulses: dict[str, Channel]) -> None:
        self._pulses = pulses
        self._view.stale.emit()

    def stop(self) -> None:
        self._pause.stop()
        for updater in self._updaters:
            updater.drop()
        for updater in self._updaters:
            updater.stop()
