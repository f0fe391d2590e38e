"""What review draws around the traces, and writes beside them."""

from datetime import timedelta
from functools import partial

import numpy as np

from app.operations.analysis.result import Range
from app.operations.labelling.marking import Marking
from app.operations.labelling.suggestions import SuspectSpan, suspect_spans
from app.processing.heart_rate import intervals_s
from app.processing.results import NORMAL, Detection
from app.session import spans
from app.session.annotations import BEAT_KINDS, CONSENSUS
from app.session.channel import Channel
from app.text import bpm_text, clock_text, tr
from app.widgets.traces.geometry import Hit, Lane
from app.widgets.traces.label_bands import LabelBands, label_caption
from app.widgets.traces.overlay import Band, Decor

_LONGEST_RATED_S = 900.0
_READOUT_REACH_S = 5.0
_MOST_THIN_ROWS = 4  # of other raters, unless they are being compared


def rater_name(rater: str) -> str:
    return tr("(unnamed)") if not rater else tr("consensus") if rater == CONSENSUS else rater


def _reason_at(found: list[SuspectSpan], time_s: float) -> str:
    return next((tr(span.reason) + "?" for span in found if span.start_s <= time_s < span.end_s), "")


def _gap_at(channel: Channel, starts_s: np.ndarray, time_s: float) -> str:
    gap = channel.gaps()[max(0, int(np.searchsorted(starts_s, time_s)) - 1)]
    return tr("gap: {reason}", reason=tr(gap.reason))


class Decoration:
    """Keeps the parts that an edit of labels leaves alone."""

    def __init__(self, marking: Marking) -> None:
        self._marking = marking
        self._under: dict[str, list[Band]] = {}
        self._kinds: dict[str, tuple[Detection, dict[str, np.ndarray]]] = {}
        self._problems: dict[str, str] | None = None
        self.labels = LabelBands(marking.session.labels.values())

    def forget(self) -> None:
        """Call when the analysis, the blind mode or a channel's delay has changed."""
        self._under.clear()
        self._problems = None

    def other_raters(self, comparing: bool) -> list[str]:
        """Those who get a row, from below."""
        names = [] if self._marking.blind else self.labels.raters - {self._marking.rater}
        return sorted(names, key=lambda name: (name == CONSENSUS, name))[: None if comparing else _MOST_THIN_ROWS]

    def row_names(self, comparing: bool) -> tuple[str, ...]:
        own = rater_name(self._marking.rater) if self._marking.rater else tr("your labels")
        return (own,) if self._marking.blind else (own, tr("suggested"), *map(rater_name, self.other_raters(comparing)))

    def build(self, channels: list[str], comparing: bool) -> Decor:
        marking, session = self._marking, self._marking.session
        bands = {name: self.labels.bands(name, marking.rater, self.other_raters(comparing)) for name in channels}
        beats = {name: marking.beats(name) for name in channels}
        return Decor(
            {name: self._gaps_and_suggestions(name) + bands[name] for name in channels},
            {name: all_s for name, (all_s, _) in beats.items()},
            {name: added_s for name, (_, added_s) in beats.items()},
            sorted(session.markers.values(), key=lambda marker: marker.time_s),
            list(session.steps.values()),
            sorted(marking.conditions, key=lambda x: x.start_s - x.end_s),
            {} if marking.blind else {name: self._abnormal_s(name) for name in channels},
            {name: self._landmarks_s(name) for name in channels},
        )

    def _landmarks_s(self, name: str) -> dict[str, np.ndarray]:
        marking = self._marking
        if not (marking.shows_landmarks and marking.suggesting and marking.corrected):
            return {}
        from app.operations.analysis.measures.pulse_wave import MARKS  # late, as it imports scipy

        values = marking.corrected.measured.get(name, {})
        return {x.title: values[x.key] for x in MARKS if x.key in values}

    def _gaps_and_suggestions(self, name: str) -> list[Band]:
        if name not in self._under:
            marking = self._marking
            gaps_s = (channel := marking.session.channels[name]).gaps_s()
            self._under[name] = [Band(gaps_s, "gap", row=-1, caption=partial(_gap_at, channel, gaps_s[:, 0]))]
            if marking.analysis and not marking.blind and (found := marking.analysis.channels.get(name)):
                stretches = suspect_spans(found, marking.session.duration_s)
                bad_s = spans.as_spans([span[:2] for span in stretches])
                self._under[name] += [
                    Band(spans.complement(bad_s, 0, marking.session.duration_s), "good", row=1, faint=True),
                    Band(bad_s, "bad", row=1, faint=True, caption=partial(_reason_at, stretches)),
                ]
        return self._under[name]

    def _abnormal_s(self, name: str) -> dict[str, np.ndarray]:
        found = self._marking.series(name)[0]
        if name not in self._kinds or self._kinds[name][0] is not found:
            chosen = np.flatnonzero(found.kinds != NORMAL)
            beats_s, kinds = found.beats_s[chosen], found.kinds[chosen]
            self._kinds[name] = found, {kind: beats_s[kinds == kind] for kind in BEAT_KINDS if kind != NORMAL}
        return self._kinds[name][1]

    def write_reading(self, lane: Lane, within: Range) -> None:
        """The median rate on screen, from the intervals that neither a label nor the analysis calls bad."""
        name, analysis = lane.info.name, self._marking.analysis
        lane.reading = lane.verdict = ""
        if analysis and not self._marking.blind and name in analysis.channels:
            if self._problems is None:
                self._problems = analysis.problems
            lane.verdict = tr(self._problems.get(name, ""))
            if within.end_s - within.start_s <= _LONGEST_RATED_S:
                found = self._marking.series(name)[0]
                shown, bad_s = slice(*found.beats_s.searchsorted(within)), found.bad_s
                bad_s = bad_s[bad_s[:, 1].searchsorted(within.start_s) : bad_s[:, 0].searchsorted(within.end_s)]
                usable_s = intervals_s(found.beats_s[shown], bad_s, found.kinds[shown])
                usable_s = usable_s[np.isfinite(usable_s)]
                lane.reading = bpm_text(60 / float(np.median(usable_s)) if len(usable_s) > 1 else None)
        lane.healthy = not lane.verdict


def readout(marking: Marking, hit: Hit) -> str:
    """The time under the pointer, and the stored sample and the labels there, or a derived lane's values."""
    session = marking.session
    parts = [f"{clock_text(hit.time_s, 3)} ({hit.time_s:.3f} s)"]
    if session.info.start:
        parts.append(f"{session.info.start + timedelta(seconds=hit.time_s):%H:%M:%S}")
    if (lane := hit.lane) and lane.lines:
        values = {line.name: line.at(hit.time_s, _READOUT_REACH_S) for line in lane.lines}
        decimals = f".{lane.decimals}f" if not lane.owner else ".4g"
        parts += [f"{name} = {x:{decimals}} {lane.info.unit}".strip() for name, x in values.items() if np.isfinite(x)]
    if channel := session.channels.get(hit.channel):
        index = round(float(channel.sample(hit.time_s)))
        value = float(channel.samples[index : index + 1][0]) if 0 <= index < len(channel.samples) else np.nan
        reading = tr("no sample") if np.isnan(value) else f"{value:.7g} {channel.info.unit}".strip()
        parts.append(f"{channel.name} = {reading}")
        parts += [
            f"{rater_name(label.rater)}: {label_caption(label)}"
            for label in marking.shown_labels()
            if label.start_s <= hit.time_s < label.end_s and label.channel in ("", channel.name)
        ]
    return "   ·   ".join(parts)
