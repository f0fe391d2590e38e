"""The default BCG detector, for a bed or a chest sensor: the beat is learned afresh every half minute, and matched."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.processing.bcg.block import TINY, WhitenedBlock, loudness
from app.processing.bcg.learning import learn
from app.processing.bcg.matched_filter import SHORTEST_INTERVAL_S
from app.processing.bcg.second_burst import LONGEST_DELAY_S
from app.processing.common.likeness import running_mean
from app.processing.common.screening import clipped_spans, drowned_spans, hum_spans, screen
from app.processing.common.signals import (
    Trace,
    at_working_rate,
    band_pass,
    finite_runs,
    in_blocks,
    refine_peaks,
    running_quantile,
    values_at,
)
from app.processing.common.verdict import ScoredBeats, assemble_detection, extents
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import CLIPPING, MOTION, NOISE, Detection
from app.session.spans import inside, runs, union
from app.text import mark

LOWEST_RATE_HZ = 100.0
WORKING_RATE_HZ = 96.0  # under the lowest, so that no input is resampled upward
SHORTEST_S = 6.0
FLAT_S = 1.0
CLIPPED_S = 0.1
SHORTEST_BLOCK_S = 9.0
MOVEMENT_LEVELS = (5, 30, 180)  # times the size of the quieter beats nearby
MARGIN_S = 1.5  # a block also sees this much of its neighbours, so that no beat is cut in two
EDGE_S = 0.25  # a beat nearer to a gap than this is cut, and cannot be timed
MEAN_BEAT_REACH_S = 0.6
SAME_SHAPE = 0.55  # the least correlation of two mean beats that share a J point
FAMILIAR_CERTAINTY = 0.8  # the share of the usual evidence needed of a beat shaped like those just before
USUAL_LIKENESS = 0.7  # beats that keep this share of their block's likeness are evidently the heart's
J_BAND_HZ = (5.0, 25.0)
JUMP_RATIO = 1.6  # between the rates of neighbouring blocks; a sinus rhythm does not change so fast
OUTVOTING = 4  # a fast rhythm that lasts this many times longer than the slow one beside it is believed
HALF_OR_DOUBLE = mark("half or double rate")


@dataclass(frozen=True)
class Parameters(ParameterSet, key="bcg", title=mark("BCG beats")):
    low_hz: float = parameter(2.0, mark("Lower band edge (Hz)"), 0.05, 20)
    high_hz: float = parameter(40.0, mark("Upper band edge (Hz)"), 2, 100, above="low_hz")
    # The usual length of signal that one template serves.
    learning_s: float = parameter(30.0, mark("Learning time (s)"), 1, 60)
    # The cost of an interval far from the usual, where a clear beat earns 0.5.
    rhythm_weight: float = parameter(0.6, mark("Weight of a steady rhythm"), 0, 20)
    # The evidence for a heartbeat, over the most that noise gives.
    min_certainty: float = parameter(1.0, mark("Least certainty (× noise)"), 0, 50)
    # A beat less like the template than this share of the usual is bad.
    min_likeness: float = parameter(0.5, mark("Least likeness (× usual)"), 0, 1)
    # A signal this many times the size of the usual beat is motion.
    motion_ratio: float = parameter(3.0, mark("Size taken as motion (× usual)"), 1, 100)


class Template(NamedTuple):
    t_s: np.ndarray  # zero at J
    shape: np.ndarray  # in the signal's units


class _Posture:
    """Blocks in a row whose beats have one shape, and so one J point."""

    def __init__(self, mean_beat: np.ndarray) -> None:
        self.recent, self.total = mean_beat, np.zeros(len(mean_beat))

    def add(self, mean_beat: np.ndarray) -> None:
        self.recent = 0.7 * self.recent + 0.3 * mean_beat
        self.total += mean_beat

    def offset(self, mean_beat: np.ndarray, block: WhitenedBlock) -> float | None:
        """How many samples later `mean_beat` has this posture's shape; None if it has another."""
        reach, taper = len(mean_beat) // 2, np.sqrt(np.hanning(len(mean_beat)))
        new, old = scipy.fft.rfft(np.array([mean_beat, self.recent]) * taper, block.size) * block.gain
        size = 2 * np.linalg.norm(new) * np.linalg.norm(old) / block.size + TINY
        likeness = np.roll(scipy.fft.irfft(new * old.conj(), block.size), reach)[: len(mean_beat)] / size
        if likeness.max() < SAME_SHAPE:
            return None
        return float(refine_peaks(likeness, np.array([likeness.argmax()]))[0] - reach)

    def j_s(self, rate_hz: float, interval_s: float) -> float:
        """The time, from the middle of the mean beat, of its largest sharp wave in either direction."""
        t_s = (np.arange(len(self.total)) - len(self.total) // 2) / rate_hz
        sharp = abs(band_pass(self.total, rate_hz, *J_BAND_HZ))
        largest = (sharp * (abs(t_s) <= interval_s / 2)).argmax()
        return float(t_s[0] + refine_peaks(sharp, np.array([largest]))[0] / rate_hz)


class _Part(NamedTuple):
    """What one block found. Times are from the start of its stretch."""

    span_s: tuple[float, float]
    posture: _Posture | None  # None where there is no heartbeat
    beats_s: np.ndarray  # at the middle of the posture's mean beat
    likeness: np.ndarray
    motion_s: np.ndarray
    ambiguous: bool = False  # half and double cannot be told apart

    @property
    def interval_s(self) -> float:
        return float(np.median(np.diff(self.beats_s))) if self.posture else np.nan


def detect(x: ArrayLike, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """Find the J points of a ballistocardiogram or seismocardiogram, and the spans in which it cannot be trusted.

    Args:
        x: The samples, in any units and of either polarity, with NaN for gaps.
        rate_hz: Their sample rate, from 100 Hz.
        parameters: The band, the time that one template serves, and how clear the beats must be.

    Returns:
        `beats_s`, in seconds from the first sample; each beat's `confidence`, which is its correlation with the mean
        of the other beats of its block; and `bad`, the spans with their reasons. A signal without a heartbeat is no
        error, but one bad span.

    Example:
        >>> phase_s = np.arange(7500) / 250 % 0.8 - 0.4
        >>> x = np.exp(-((phase_s / 0.06) ** 2)) * np.cos(60 * phase_s) + np.random.default_rng(0).normal(0, 0.05, 7500)
        >>> round(60 / float(np.median(np.diff(detect(x, 250).beats_s))))
        75
    """
    x, rate_hz = as_signal(x), as_rate(rate_hz)
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, SHORTEST_S, FLAT_S)
    traces = [_in_band(part, rate_hz, parameters) for _, part in stretches]
    postures: list[_Posture] = []
    # All is learned first: a posture's J point rests on every block that shares it.
    learned = [_learn_blocks(trace, postures, parameters) for trace in traces]
    scored = []
    for (start_s, samples), trace, parts in zip(stretches, traces, learned, strict=True):
        length_s = len(samples) / rate_hz
        clipped_s = clipped_spans(samples, rate_hz, CLIPPED_S)
        motion_s = np.minimum(union(*(part.motion_s for part in parts), join=1.0), length_s)
        faults += [(CLIPPING, start_s + clipped_s), (MOTION, start_s + motion_s)]
        faults.append((HALF_OR_DOUBLE, start_s + np.minimum(_ambiguous_spans(parts), length_s)))
        verdict = _judge(parts, trace.rate_hz, length_s, parameters)
        empty_s = drowned_spans(samples, rate_hz, trace), hum_spans(samples, rate_hz), _unresolved_spans(samples, trace)
        scored.append((start_s, length_s, verdict._replace(noise_s=union(verdict.noise_s, *empty_s))))
    return assemble_detection(scored, faults, NOISE, len(x) / rate_hz)


def template(x: np.ndarray, rate_hz: float, beats_s: np.ndarray, parameters: Parameters = Parameters()) -> Template:
    """The median beat around the J points that `detect` found, for display. Empty if there is no whole beat."""
    reach = round(0.5 * rate_hz)
    offsets, at = np.arange(-reach, reach + 1), beats_s[:: len(beats_s) // 500 + 1] * rate_hz
    beats = [np.empty((0, len(offsets)))]
    for first, stop in finite_runs(x):
        whole = at[(at >= first + reach) & (at < stop - reach)]
        if len(whole):
            y = band_pass(x[first:stop], rate_hz, *_band_hz(parameters), order=4)
            beats.append(values_at(y, whole[:, None] - first + offsets))
    if len(beats) == 1:
        return Template(np.empty(0), np.empty(0))
    return Template(offsets / rate_hz, np.median(np.concatenate(beats), axis=0))


def _band_hz(parameters: Parameters) -> tuple[float, float]:
    """The band asked for, kept wide enough to hold a beat and under the mains."""
    low_hz = min(max(parameters.low_hz, 0.5), 30.0)
    return low_hz, min(max(parameters.high_hz, low_hz + 4), 44.0)


def _in_band(x: np.ndarray, rate_hz: float, parameters: Parameters) -> Trace:
    trace = at_working_rate(x, rate_hz, WORKING_RATE_HZ)
    return trace._replace(x=band_pass(trace.x, trace.rate_hz, *_band_hz(parameters), order=4))


def _unresolved_spans(x: np.ndarray, band: Trace) -> np.ndarray:
    """Where `band` stays within one step of the converter, whose flicker repeats as exactly as any beat."""
    steps = np.diff(np.unique(x[:4096]))
    slots = in_blocks(abs(band.x), round(2 * band.rate_hz))
    faint = running_quantile(slots.max(axis=1), 2) < (np.quantile(steps, 0.1) if len(steps) else 0)
    return np.append(np.arange(len(slots)) * slots.shape[1] / band.rate_hz, np.inf)[runs(faint)]


def _block_edges(trace: Trace, learning_s: float) -> list[int]:
    """Cut at large movements, after which the beat may have another shape, and evenly in between."""
    shortest = SHORTEST_BLOCK_S * trace.rate_hz
    loud, cuts = loudness(trace.x, trace.rate_hz, quantile=0.25), [float(len(trace.x))]
    # At several levels: beside an empty bed the heartbeat itself is loud, and the movement between is louder still.
    moving = np.concatenate([union(runs(loud > level), join=trace.rate_hz) for level in MOVEMENT_LEVELS])
    for cut in np.sort(moving[moving[:, 1] - moving[:, 0] > 1.5 * trace.rate_hz].ravel())[::-1]:
        if shortest <= cut <= cuts[-1] - shortest:
            cuts.append(cut)
    edges, usual = [0], max(learning_s * trace.rate_hz, shortest)
    for cut in reversed(cuts):
        count = max(round((cut - edges[-1]) / usual), 1)
        edges += np.linspace(edges[-1], cut, count + 1)[1:].astype(int).tolist()
    return edges


def _learn_blocks(trace: Trace, postures: list[_Posture], parameters: Parameters) -> list[_Part]:
    """Find the beats of each block, and add its mean beat to the last of `postures` or to a new one."""
    margin, reach = round(MARGIN_S * trace.rate_hz), round(MEAN_BEAT_REACH_S * trace.rate_hz)
    offsets = np.arange(-reach, reach + 1)
    parts: list[_Part] = []
    for first, stop in pairwise(_block_edges(trace, parameters.learning_s)):
        origin, span_s = max(first - margin, 0), (first / trace.rate_hz, stop / trace.rate_hz)
        block = WhitenedBlock(trace.x[origin : stop + margin], trace.rate_hz, *_band_hz(parameters))
        motion_s = (
            first + runs(block.loudness[first - origin : stop - origin] > parameters.motion_ratio)
        ) / trace.rate_hz
        earlier_s = parts[-1].interval_s if parts and not parts[-1].ambiguous else np.nan
        learned = learn(block, postures[-1].recent if postures else None, earlier_s, parameters.rhythm_weight)
        parts.append(_Part(span_s, None, np.empty(0), np.empty(0), motion_s))
        if learned is None:
            continue
        mean_beat = values_at(block.y, learned.at[:, None] + offsets).mean(axis=0)
        offset = postures[-1].offset(mean_beat, block) if postures else None
        goes_on = offset is not None and any(part.posture for part in parts[-3:])
        if learned.certainty < parameters.min_certainty * (FAMILIAR_CERTAINTY if goes_on else 1):
            continue
        if offset is None:
            postures.append(_Posture(mean_beat))
        at = learned.at + (offset or 0)
        postures[-1].add(values_at(block.y, at[:, None] + offsets).mean(axis=0))
        parts[-1] = _Part(
            span_s, postures[-1], trace.time_s(origin + at), learned.likeness, motion_s, learned.ambiguous
        )
    return parts


def _ambiguous_spans(parts: list[_Part]) -> np.ndarray:
    """Blocks that could not tell, and fast ones at twice the rate of the blocks beside them: one side is wrong."""
    heard = [part for part in parts if part.posture and not part.ambiguous]
    intervals_s = np.array([part.interval_s for part in heard])
    ambiguous = np.zeros(len(heard), dtype=bool)
    steady = np.split(np.arange(len(heard)), np.flatnonzero(abs(np.diff(np.log(intervals_s))) > np.log(JUMP_RATIO)) + 1)
    for pair in pairwise(steady):
        faster, slower = pair if intervals_s[pair[0][-1]] < intervals_s[pair[1][0]] else pair[::-1]
        if np.median(intervals_s[faster]) < LONGEST_DELAY_S:
            ambiguous[slower if len(faster) > OUTVOTING * len(slower) else faster] = True
    outvoted = [part.span_s for part, marked in zip(heard, ambiguous, strict=True) if marked]
    return union(outvoted, [part.span_s for part in parts if part.ambiguous])


def _judge(parts: list[_Part], rate_hz: float, length_s: float, parameters: Parameters) -> ScoredBeats:
    """Move the beats to their J points, join the blocks, and say which beats to trust."""
    rows, last_s = [np.empty((0, 4))], -np.inf
    for (start_s, end_s), posture, beats_s, likeness, motion_s, _ in parts:
        if posture is None:
            continue
        interval_s = float(np.median(np.diff(beats_s)))
        beats_s = beats_s + posture.j_s(rate_hz, interval_s)
        # A beat on the join may fall on either side of it; the earlier block has it.
        first_s = max(start_s - 0.1, last_s + max(SHORTEST_INTERVAL_S, 0.4 * interval_s), EDGE_S)
        own = (beats_s > first_s) & (beats_s < min(end_s + 0.1, length_s - EDGE_S))
        share = likeness / max(np.quantile(likeness, 0.75), TINY)
        own &= (share > USUAL_LIKENESS) | ~inside(beats_s, motion_s)
        rows.append(np.column_stack([beats_s, likeness, share, running_mean(share, 3)])[own])
        last_s = beats_s[own].max(initial=last_s)
    beats_s, likeness, share, share_around = np.concatenate(rows).T
    silent_s = union([part.span_s for part in parts if part.posture is None])
    silent_s[silent_s == parts[-1].span_s[1]] = length_s
    return ScoredBeats(
        beats_s=beats_s,
        confidence=np.clip(likeness, 0, 1),
        poor_s=extents(beats_s, 0.4)[share < parameters.min_likeness],
        credible=share_around > USUAL_LIKENESS,
        clipped_s=np.empty((0, 2)),  # reported by `detect`, ahead of the motion that causes it
        noise_s=silent_s,
    )
