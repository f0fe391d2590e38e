"""Beats, quality, fused beats, heart rate and HRV of a whole session."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from app.operations.analysis import chunks
from app.operations.analysis.corrections import edited, relabelled, snap_beat
from app.operations.analysis.methods import DEFAULTS, Settings
from app.operations.analysis.result import DUAL, FUSED, Analysis, DualRate, FusedBeats, inputs_of
from app.processing import heart_rate, hrv, strap
from app.processing.results import GAP, BadSpan, Detection, RateSeries
from app.progress import Progress, part, silent
from app.session import spans
from app.session.channel import PULSE_ROLES, Channel
from app.session.labelling import value_spans
from app.session.model import Session

__all__ = ["DEFAULTS", "Analysis", "Settings", "analyze_session", "corrected", "rate_of", "settings_of", "snap_beat"]

SITE_ORDER = ("ppg_ear", "ppg_finger", "ppg", "ppg_blue", "ppg_ir")
ABSENT_S = 0.5  # a channel that starts or ends this far inside the session has a gap there


def analyze_session(session: Session, settings: Settings = DEFAULTS, progress: Progress = silent) -> Analysis:
    """What the methods find unaided: the result to store with the session. `corrected` adds people's work."""
    start_s, end_s = extent_s(session)
    names = [name for name, channel in session.channels.items() if settings.function(channel.role)]
    pair, grader, canceller = dual_pair(session), settings.function("grades"), settings.function("dual")
    graded = [channel.name for channel in session.with_role(*PULSE_ROLES)] if grader else []
    steps = len(names) + len(graded) + bool(pair) + 1
    stages = (part(progress, index / steps, (index + 1) / steps) for index in range(steps))
    analysis = Analysis(
        settings.method,
        {name: detect_channel(session.channels[name], settings, start_s, end_s, next(stages)) for name in names},
        grades={name: chunks.grade(session.channels[name], grader, next(stages)) for name in graded if grader},
        straps={name: _strap_beats(x.arrival_s, x.rr_s, start_s, end_s) for name, x in session.intervals.items()},
        start_s=start_s,
        end_s=end_s,
        inputs=inputs_of(session),
        parameters=settings.to_dict(in_use_only=True),
        simulated=session.info.simulated,
    )
    if pair and canceller:
        rate, bad = chunks.cancel(*pair, canceller, next(stages))
        bad = _with_absence(bad, pair[0].start_s, pair[0].end_s, start_s, end_s)
        analysis = replace(analysis, dual=DualRate(pair[0].name, pair[1].name, rate, bad))
    analysis = _completed(session, analysis, settings)
    progress(1.0)
    return analysis


def corrected(session: Session, analysis: Analysis, rater: str | None = None) -> Analysis:
    """The result of `analyze_session` with the session's labels and beat edits, or one rater's, worked in."""
    labels = [label for label in session.labels.values() if rater in (None, label.rater)]
    edits = [edit for edit in session.beat_edits.values() if rater in (None, edit.rater)]
    if not labels and not edits:
        return analysis
    channels, added_s, labelled_bad_s = {}, {}, {}
    for name, found in analysis.channels.items():
        labelled_bad_s[name], good_s = (value_spans(labels, name, value, rater) for value in ("bad", "good"))
        channels[name] = replace(found, bad=relabelled(found.bad, labelled_bad_s[name], good_s))
        if own := [edit for edit in edits if edit.channel == name]:
            channels[name], added_s[name] = edited(channels[name], own)
    if dual := analysis.dual:
        bad_s = spans.union(labelled_bad_s[dual.blue], labelled_bad_s[dual.infrared])
        rate = RateSeries(dual.rate.t_s, np.where(spans.inside(dual.rate.t_s, bad_s), np.nan, dual.rate.bpm))
        dual = replace(dual, rate=rate, bad=relabelled(dual.bad, bad_s))
    analysis = replace(analysis, channels=channels, dual=dual, added_s=added_s, corrected=True)
    return _completed(session, analysis, settings_of(analysis))


def settings_of(analysis: Analysis) -> Settings:
    return Settings.from_dict({**analysis.parameters, "method": analysis.method}, strict=False)


def rate_of(session: Session, analysis: Analysis, source: str) -> RateSeries:
    """The rate from one channel, a strap, `FUSED` or `DUAL`. Every source's series has the same times."""
    parameters = settings_of(analysis).of(heart_rate.Parameters)
    found = analysis.series.get(source)
    if found is None and source == DUAL and analysis.dual:
        return _dual_rate(analysis.dual, analysis, parameters)
    if found is analysis.straps.get(source) and found is not None and not len(found.beats_s):
        reports = session.intervals[source]
        t_s = heart_rate.window_centres_s(analysis.start_s, analysis.end_s, parameters)
        return RateSeries(t_s, heart_rate.resampled(strap.reported_rate(reports.arrival_s, reports.bpm), t_s))
    return _beat_rate(analysis.series[source], analysis, parameters)


def extent_s(session: Session) -> tuple[float, float]:
    starts_s = [channel.start_s for channel in session.channels.values() if len(channel.samples)]
    return min(starts_s, default=0.0), session.duration_s


def dual_pair(session: Session) -> tuple[Channel, Channel] | None:
    """The first blue and the first infrared channel."""
    return next(zip(session.with_role("ppg_blue"), session.with_role("ppg_ir"), strict=False), None)


def pulse_sites(session: Session) -> list[str]:
    """The channels to fuse, ear first. Blue and infrared together are left to the dual-wavelength method."""
    roles = SITE_ORDER[:3] if dual_pair(session) else SITE_ORDER
    return [channel.name for role in roles for channel in session.with_role(role)]


def detect_channel(
    channel: Channel, settings: Settings, start_s: float, end_s: float, progress: Progress = silent
) -> Detection:
    """Beats and bad spans in session time. Whatever the channel lacks of `start_s` to `end_s` is a gap."""
    method = settings.function(channel.role)
    if method is None or not len(channel.samples):
        return Detection(bad=chunks.joined([BadSpan(start_s, end_s, GAP)]))
    found = chunks.detect(channel, method, progress)
    return replace(found, bad=_with_absence(found.bad, channel.start_s, channel.end_s, start_s, end_s))


def fuse_sites(sites: dict[str, Detection], settings: Settings, start_s: float) -> FusedBeats | None:
    method = settings.function("fusion")
    if len(sites) < 2 or method is None:
        return None
    found = method([_moved(site, -start_s) for site in sites.values()])
    moved = _moved(Detection(found.beats_s, np.ones(len(found.beats_s)), found.bad), start_s)
    trust = 1.0 - spans.inside(moved.beats_s, moved.bad_s)
    return FusedBeats(moved.beats_s, trust, moved.bad, np.array([*sites])[found.site.astype(int)], tuple(sites))


def _moved(found: Detection, by_s: float) -> Detection:
    bad = [BadSpan(start_s + by_s, end_s + by_s, reason) for start_s, end_s, reason in found.bad]
    return Detection(found.beats_s + by_s, found.confidence, bad)


def _with_absence(bad: list[BadSpan], first_s: float, last_s: float, start_s: float, end_s: float) -> list[BadSpan]:
    absent = [BadSpan(a_s, b_s, GAP) for a_s, b_s in ((start_s, first_s), (last_s, end_s)) if b_s - a_s > ABSENT_S]
    return chunks.joined([*bad, *absent])


def _strap_beats(arrival_s: np.ndarray, rr_s: np.ndarray, start_s: float, end_s: float) -> Detection:
    found = strap.beats(arrival_s, rr_s)
    first_s, last_s = found.beats_s[[0, -1]].tolist() if len(found.beats_s) else (end_s, end_s)
    return replace(found, bad=_with_absence(found.bad, first_s - 0.001, last_s + 0.001, start_s, end_s))


def _beat_rate(found: Detection, analysis: Analysis, parameters: heart_rate.Parameters) -> RateSeries:
    return heart_rate.rate_series(found.beats_s, found.bad_s, analysis.start_s, analysis.end_s, parameters)


def _dual_rate(dual: DualRate, analysis: Analysis, parameters: heart_rate.Parameters) -> RateSeries:
    t_s = heart_rate.window_centres_s(analysis.start_s, analysis.end_s, parameters)
    return RateSeries(t_s, np.where(spans.inside(t_s, dual.bad_s), np.nan, heart_rate.resampled(dual.rate, t_s)))


def _completed(session: Session, analysis: Analysis, settings: Settings) -> Analysis:
    """Add all that follows from the channels' beats and bad spans."""
    sites = {name: analysis.channels[name] for name in pulse_sites(session) if name in analysis.channels}
    analysis = replace(analysis, fused=fuse_sites(sites, settings, analysis.start_s))
    parameters = settings.of(heart_rate.Parameters)
    t_s = heart_rate.window_centres_s(analysis.start_s, analysis.end_s, parameters)
    bpm, used = np.full(len(t_s), np.nan), []
    for name, rate in _rate_sources(session, analysis, [*sites], parameters):
        offered = rate().bpm
        if (filling := np.isnan(bpm) & np.isfinite(offered)).any():
            bpm[filling] = offered[filling]
            used.append(name)
    measure = partial(hrv.measure, start_s=analysis.start_s, end_s=analysis.end_s)
    figures = {
        name: measure(found.beats_s, found.bad_s, parameters=settings.of(hrv.Parameters))
        for name, found in analysis.series.items()
    }
    return replace(analysis, heart_rate=RateSeries(t_s, bpm), heart_rate_source=", ".join(used), hrv=figures)


def _rate_sources(
    session: Session, analysis: Analysis, sites: list[str], parameters: heart_rate.Parameters
) -> list[tuple[str, Callable[[], RateSeries]]]:
    """The sensors under test, best first; a reference only if there are none."""

    def named(names: list[str]) -> list[tuple[str, Callable[[], RateSeries]]]:
        return [(name, partial(rate_of, session, analysis, name)) for name in names if name in analysis.series]

    tested: list[tuple[str, Callable[[], RateSeries]]] = []
    if analysis.fused:
        tested.append((FUSED, partial(_beat_rate, analysis.fused, analysis, parameters)))
    if analysis.dual:
        tested.append((DUAL, partial(_dual_rate, analysis.dual, analysis, parameters)))
    tested += named([*([] if analysis.fused else sites), *(channel.name for channel in session.with_role("bcg"))])
    return tested or named([*(channel.name for channel in session.with_role("ecg")), *analysis.straps])
