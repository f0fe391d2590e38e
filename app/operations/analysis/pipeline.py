"""Beats, quality, fused beats and every measure of a whole session."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from app.operations.analysis import chunks, measuring
from app.operations.analysis.corrections import edited, relabelled, with_kind_edits
from app.operations.analysis.measures.heart_rate import RATE, TIMES
from app.operations.analysis.methods import DEFAULTS, Settings
from app.operations.analysis.packing import interned
from app.operations.analysis.result import (
    DUAL,
    FUSED,
    MOTION_PREFIX,
    NO_RATE,
    Analysis,
    CancelledRate,
    DualRate,
    FusedBeats,
    inputs_of,
    stored_analysis,
)
from app.processing import fusion, heart_rate, rhythm, strap
from app.processing.common.cancellation import Cancellation
from app.processing.dual.vetting import unconfirmed_spans
from app.processing.results import GAP, MOTION, BadSpan, Detection, RateSeries
from app.progress import Progress, part, silent
from app.session import spans
from app.session.annotations import KindEdit
from app.session.channel import PULSE_ROLES, Channel
from app.session.labelling import value_spans
from app.session.model import Session

D = TypeVar("D", bound=Detection)
C = TypeVar("C", bound=CancelledRate)
Job = Callable[[Session, Progress], Any]  # needs no other's result, and can be sent to another process
Runner = Callable[[Session, Sequence[Job], Progress], list[Any]]

SITE_ORDER = ("ppg_ear", "ppg_finger", "ppg", "ppg_blue", "ppg_ir")
ABSENT_S = 0.5  # a channel that starts or ends this far inside the session has a gap there


class Pairing(NamedTuple):
    pulse: Channel
    references: list[Channel]
    method: Callable[..., Cancellation]


def in_turn(session: Session, jobs: Sequence[Job], progress: Progress) -> list[Any]:
    return [job(session, part(progress, index / len(jobs), (index + 1) / len(jobs))) for index, job in enumerate(jobs)]


def analyze_session(
    session: Session, settings: Settings = DEFAULTS, progress: Progress = silent, run: Runner = in_turn
) -> Analysis:
    """Find the beats, bad spans and measures of every channel, unaided.

    Args:
        session: An open session. It is not changed.
        settings: The method and its parameters.
        progress: Called with the share done. It may raise to cancel.
        run: Internal.

    Returns:
        The result to store with the session. `corrected` adds people's work. A bad signal is no error: it is one bad
        span with its reason, and has no rate.

    Example:
        >>> import pulsebench as pb
        >>> analyze_session(pb.demo(30), Settings("paper")).method
        'paper'
    """
    start_s, end_s = extent_s(session)
    names = [name for name, channel in session.channels.items() if settings.function(channel.role)]
    # A cancelled rate vets the beats of the channels that it comes from, so they share a job.
    groups = {
        x: [y.name for y in (z.pulse, *z.references) if y.name in names] for x, z in pairings(session, settings).items()
    }
    alone = [name for name in names if not any(name in group for group in groups.values())]
    alone.sort(key=lambda name: session.channels[name].role != "bcg")  # the slowest first, so that workers end together
    work = [*((group, source) for source, group in groups.items()), *(([name], "") for name in alone)]
    parts: list[Analysis] = run(session, [partial(_job, *each, settings) for each in work], part(progress, 0, 0.95))
    channels = {name: found for x in parts for name, found in x.channels.items()}
    analysis = replace(
        _empty(session, settings),
        channels={name: channels[name] for name in names},
        measured={name: values for x in parts for name, values in x.measured.items()},
        grades={name: grades for x in parts for name, grades in x.grades.items()},
        dual=next((x.dual for x in parts if x.dual), None),
        motion={name: found for x in parts for name, found in x.motion.items()},
        straps={name: _strap_beats(x.arrival_s, x.rr_s, start_s, end_s) for name, x in session.intervals.items()},
    )
    analysis = _completed(session, _classified(analysis), analysis, progress=part(progress, 0.95, 1))
    progress(1.0)
    return analysis


def _empty(session: Session, settings: Settings) -> Analysis:
    start_s, end_s = extent_s(session)
    return Analysis(
        settings.method,
        {},
        start_s=start_s,
        end_s=end_s,
        inputs=inputs_of(session),
        parameters=settings.to_dict(in_use_only=True),
        simulated=session.info.simulated,
    )


def _job(names: list[str], source: str, settings: Settings, session: Session, progress: Progress) -> Analysis:
    """All that some channels, and the cancelled rate `source` if there is one, give without the others."""
    analysis, grader = _empty(session, settings), settings.function("grades")
    graded = [name for name in names if grader and session.channels[name].role in PULSE_ROLES]
    count = len(names) + len(graded) + bool(source) + 1
    stages = (part(progress, index / count, (index + 1) / count) for index in range(count))
    cancelled = _cancelled(source, settings, session, next(stages)) if source else None
    for name in names:
        found = detect_channel(session.channels[name], settings, *analysis.whole, next(stages))
        found = vetted(found, cancelled.rate, cancelled.moving_s) if cancelled else found
        analysis.channels[name] = rhythm.with_kinds(found, settings.of(rhythm.Parameters))
        if grader and name in graded:
            analysis.grades[name] = chunks.grade(session.channels[name], grader, next(stages))
    if isinstance(cancelled, DualRate):
        analysis = replace(analysis, dual=cancelled)
    elif cancelled:
        analysis.motion[cancelled.pulse] = cancelled
    return measuring.measured(session, analysis, settings, progress=next(stages), alone=True)


def _cancelled(source: str, settings: Settings, session: Session, progress: Progress) -> CancelledRate:
    pulse, references, method = pairings(session, settings)[source]
    rate, bad, moving_s = chunks.cancel(pulse, references, method, progress)
    bad = _with_absence(bad, pulse.start_s, pulse.end_s, *extent_s(session))
    kind = DualRate if source == DUAL else CancelledRate
    return kind(pulse.name, tuple(x.name for x in references), rate, bad, moving_s)


def analysis_for(
    session: Session, settings: Settings, progress: Progress = silent, known: Analysis | None = None
) -> tuple[Analysis, bool]:
    """The automatic analysis under these settings, and whether it is new.

    As much as still holds is taken from `known`, or else from the analysis stored with the session.
    """
    usable = known and known.fits(session) and not known.corrected and settings_of(known).detects_as(settings)
    earlier = known if usable else stored_analysis(session, settings.method)
    if not earlier or earlier.corrected or not settings_of(earlier).detects_as(settings):
        return analyze_session(session, settings, progress), True
    parameters = settings.to_dict(in_use_only=True)
    if settings_of(earlier).to_dict(in_use_only=True) == parameters:
        return earlier, False
    return _completed(session, _classified(replace(earlier, parameters=parameters)), earlier, progress=progress), True


def corrected(session: Session, analysis: Analysis, rater: str | None = None, progress: Progress = silent) -> Analysis:
    """Work people's labels, beat edits and beat kinds into the result of `analyze_session`.

    Args:
        session: The session that was analysed, still open.
        analysis: Its automatic analysis.
        rater: Whose work to take. By default everybody's, with the consensus deciding where it speaks.
        progress: Called with the share done. It may raise to cancel.

    Returns:
        A new analysis in which fused beats and every measure follow; `analysis` itself if nobody has done anything.
        A second call redoes only what changed since the first.

    Example:
        >>> import pulsebench as pb
        >>> session = pb.demo(30)
        >>> pb.add_labels(session, [{"start_s": 10, "end_s": 20, "value": "bad"}])
        1
        >>> corrected(session, analyze_session(session)).channels["ecg"].bad[0].reason
        'labelled bad'
    """
    if (result := corrected_beats(session, analysis, rater, part(progress, 0, 0.1))) is analysis:
        return analysis
    earlier = next(iter(analysis.last_corrected), analysis)
    result = _completed(session, result, earlier, _by(rater, session.kind_edits), part(progress, 0.1, 1))
    analysis.last_corrected[:] = [result]
    return result


def _by(rater: str | None, table: Mapping[str, Any]) -> list[Any]:
    return [item for item in table.values() if rater in (None, item.rater)]


def corrected_beats(
    session: Session, analysis: Analysis, rater: str | None = None, progress: Progress = silent
) -> Analysis:
    """The first step of `corrected`, which reads no samples. What follows from the beats is left out if they change."""
    labels, edits, kind_edits = (_by(rater, x) for x in (session.labels, session.beat_edits, session.kind_edits))
    if not labels and not edits and not kind_edits:
        return analysis
    channels, added_s = {}, {}
    for index, (name, found) in enumerate(analysis.channels.items()):
        progress(index / len(analysis.channels))
        bad_s, good_s = (value_spans(labels, name, value, rater) for value in ("bad", "good"))
        channels[name] = replace(found, bad=relabelled(found.bad, bad_s, good_s))
        if own := [edit for edit in edits if edit.channel == name]:
            channels[name], added_s[name] = edited(channels[name], own)

    def labelled(found: C) -> C:
        bad_s = spans.union(*(value_spans(labels, name, "bad", rater) for name in (found.pulse, *found.references)))
        rate = RateSeries(found.rate.t_s, np.where(spans.inside(found.rate.t_s, bad_s), np.nan, found.rate.bpm))
        return replace(found, rate=rate, bad=relabelled(found.bad, bad_s))

    dual, motion = analysis.dual and labelled(analysis.dual), {name: labelled(x) for name, x in analysis.motion.items()}
    straps = {
        name: replace(found, bad=relabelled(found.bad, value_spans(labels, name, "bad", rater)))
        for name, found in analysis.straps.items()
    }
    result = replace(
        analysis, channels=channels, straps=straps, dual=dual, motion=motion, added_s=added_s, corrected=True
    )
    return _classified(replace(result, fused=None, measured={}, heart_rate=NO_RATE, heart_rate_source=""), kind_edits)


def settings_of(analysis: Analysis) -> Settings:
    return Settings.from_dict({**analysis.parameters, "method": analysis.method}, strict=False)


def rate_of(session: Session, analysis: Analysis, source: str) -> RateSeries:
    """The rate from one channel, a strap, `FUSED` or a key of `Analysis.cancelled`. All have the same times."""
    if found := analysis.cancelled.get(source):
        return _cancelled_rate(found, analysis)
    if source not in analysis.series and source.startswith(MOTION_PREFIX):  # this method uses no accelerometer
        return RateSeries(t_s := _rate_times_s(analysis), np.full(len(t_s), np.nan))
    values = analysis.measured[source]
    return RateSeries(values[TIMES], values[RATE])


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


def pairings(session: Session, settings: Settings) -> dict[str, Pairing]:
    """By the name of the source. A pulse site takes the accelerometer on its own device, or else the first."""
    found = {}
    if (pair := dual_pair(session)) and (method := settings.function("dual")):
        found[DUAL] = Pairing(pair[0], [pair[1]], method)
    axes = [axis for axis in session.with_role("motion") if len(axis.samples)]
    if axes and (method := settings.function("accelerometer")):
        devices = [axis.info.device for axis in axes]
        for pulse in (session.channels[name] for name in pulse_sites(session)):
            device = pulse.info.device if pulse.info.device in devices else devices[0]
            found[MOTION_PREFIX + pulse.name] = Pairing(pulse, [x for x in axes if x.info.device == device], method)
    return found


def vetted(found: Detection, rate: RateSeries, moving_s: np.ndarray) -> Detection:
    """`found`, bad also where it moves and its beats do not keep to the cancelled rate."""
    refused_s = spans.subtract(unconfirmed_spans(found.beats_s, rate, moving_s), found.bad_s)
    if not len(refused_s):
        return found
    return replace(found, bad=chunks.joined([*found.bad, *(BadSpan(a, b, MOTION) for a, b in refused_s.tolist())]))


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
    kinds = fusion.shared_kinds(moved.beats_s, [*sites.values()])
    site = np.array([*sites])[found.site.astype(int)]
    return FusedBeats(moved.beats_s, trust, moved.bad, site, tuple(sites), kinds=kinds)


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


def _cancelled_rate(found: CancelledRate, analysis: Analysis) -> RateSeries:
    t_s = _rate_times_s(analysis)
    return RateSeries(t_s, np.where(spans.inside(t_s, found.bad_s), np.nan, heart_rate.resampled(found.rate, t_s)))


def _rate_times_s(analysis: Analysis) -> np.ndarray:
    return heart_rate.window_centres_s(*analysis.whole, settings_of(analysis).of(heart_rate.Parameters))


def _with_kinds(name: str, found: D, settings: Settings, kind_edits: Iterable[KindEdit]) -> D:
    found = rhythm.with_kinds(found, settings.of(rhythm.Parameters))
    found = with_kind_edits(found, (edit for edit in kind_edits if edit.channel == name))
    return replace(found, kinds=interned(found.kinds.tolist()))


def _classified(analysis: Analysis, kind_edits: Iterable[KindEdit] = ()) -> Analysis:
    settings = settings_of(analysis)
    channels, straps = (
        {name: _with_kinds(name, found, settings, kind_edits) for name, found in group.items()}
        for group in (analysis.channels, analysis.straps)
    )
    return replace(analysis, channels=channels, straps=straps)


def _completed(
    session: Session,
    analysis: Analysis,
    earlier: Analysis,
    kind_edits: Iterable[KindEdit] = (),
    progress: Progress = silent,
) -> Analysis:
    """Add all that follows from classified beats and bad spans. What `earlier` found is kept where it holds."""
    settings, channels = settings_of(analysis), analysis.channels
    sites = {name: channels[name] for name in pulse_sites(session) if name in channels}
    if earlier.fused and all(measuring.alike(earlier.channels[name], found) for name, found in sites.items()):
        kinds = fusion.shared_kinds(earlier.fused.beats_s, [*sites.values()])
        fused: FusedBeats | None = replace(earlier.fused, kinds=kinds)
    else:
        fused = fuse_sites(sites, settings, analysis.start_s)
    analysis = replace(analysis, fused=fused and _with_kinds(FUSED, fused, settings, kind_edits))
    analysis = measuring.measured(session, analysis, settings, earlier, progress)
    t_s = _rate_times_s(analysis)
    bpm, used = np.full(len(t_s), np.nan), []
    for name, offered in _rate_sources(session, analysis, [*sites]):
        if (filling := np.isnan(bpm) & np.isfinite(offered.bpm)).any():
            bpm[filling] = offered.bpm[filling]
            used.append(name)
    return replace(analysis, heart_rate=RateSeries(t_s, bpm), heart_rate_source=", ".join(dict.fromkeys(used)))


def _rate_sources(session: Session, analysis: Analysis, sites: list[str]) -> list[tuple[str, RateSeries]]:
    """The sensors under test, best first; a reference only if there are none."""

    def named(names: list[str]) -> list[tuple[str, RateSeries]]:
        return [(name, rate_of(session, analysis, name)) for name in names if name in analysis.series]

    is_fused = analysis.fused is not None and analysis.series[FUSED] is analysis.fused
    tested = named([FUSED] * is_fused)
    if analysis.dual:
        tested.append((DUAL, _cancelled_rate(analysis.dual, analysis)))
    helped = [(MOTION_PREFIX + name, _cancelled_rate(x, analysis)) for name, x in analysis.motion.items()]
    # In motion the cancelled rate is nearer the truth than a site's own beats; at rest they are.
    for (name, (t_s, bpm)), found in zip(helped, analysis.motion.values(), strict=True):
        tested.append((name, RateSeries(t_s, np.where(spans.inside(t_s, found.moving_s), bpm, np.nan))))
    tested += named([] if is_fused else sites) + helped + named([channel.name for channel in session.with_role("bcg")])
    return tested or named([*(channel.name for channel in session.with_role("ecg")), *analysis.straps])
