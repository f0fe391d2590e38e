"""Running methods over channels of any length: read in overlapping chunks, answered in session time."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.processing.common.cancellation import Cancellation
from app.processing.common.signals import DROPOUT_S, bridge_dropouts
from app.processing.grades import BeatGrades
from app.processing.heart_rate import nearest
from app.processing.results import MAX_BPM, BadSpan, Detection, RateSeries
from app.progress import Progress, silent
from app.session.channel import Channel, Clock
from app.session.spans import union

# Whole minutes, so that the papers' 5 s and 12 s windows fall where they would in one pass.
CHUNK_S, MARGIN_S = 1200.0, 60.0
UNEVEN_SHARE = 0.05  # a clock whose pace strays further from its rate is resampled
SAME_WAVE_S = 0.02


class ChunkRange(NamedTuple):
    """A range to read, and the part of it to believe."""

    start_s: float
    end_s: float
    own_start_s: float = -math.inf
    own_end_s: float = math.inf

    def owns(self, t_s: np.ndarray) -> np.ndarray:
        return (t_s >= self.own_start_s) & (t_s < self.own_end_s)


class Piece(NamedTuple):
    """Upright, evenly spaced samples with dropouts bridged, as the methods take them."""

    x: np.ndarray
    clock: Clock  # in session time

    @property
    def rate_hz(self) -> float:
        return self.clock.rate_hz

    def session_s(self, own_s: ArrayLike) -> np.ndarray:
        """Session times, from a method's seconds since the first sample."""
        return self.clock.time_s(np.multiply(own_s, self.rate_hz))

    def session_spans(self, bad: list[BadSpan]) -> list[BadSpan]:
        edges_s = self.session_s([span[:2] for span in bad]).tolist()
        return [BadSpan(start_s, end_s, span.reason) for (start_s, end_s), span in zip(edges_s, bad, strict=True)]


def read(channel: Channel, start_s: float, end_s: float) -> Piece:
    first, stop = channel.sample_range(start_s, end_s)
    x, rate_hz = channel.upright(first, stop), channel.rate_hz
    clock = channel.clock.cut(first, stop, -channel.info.delay_s)
    x[np.isinf(x)] = np.nan
    x = bridge_dropouts(x, rate_hz)
    even_s = np.diff(clock.knot_sample) / rate_hz
    if len(x) < 2 or (abs(np.diff(clock.knot_s) - even_s) <= UNEVEN_SHARE * even_s).all():
        return Piece(x, clock)
    t_s = clock.time_s(np.arange(len(x)))
    grid_s = t_s[0] + np.arange(int((t_s[-1] - t_s[0]) * rate_hz) + 1) / rate_hz
    even = np.interp(grid_s, t_s, x)
    step_s = np.diff(t_s)[np.clip(np.searchsorted(t_s, grid_s) - 1, 0, len(x) - 2)]
    even[step_s > DROPOUT_S + 2 / rate_hz] = np.nan
    return Piece(even, Clock.uniform(rate_hz, t_s[0]))


def read_beside(channel: Channel, other: Piece) -> np.ndarray:
    """A channel at the sample times of another's piece; NaN where it has nothing."""
    count, slack_s = len(other.x), 2 / channel.rate_hz
    first_s, last_s = other.clock.time_s([0, count - 1])
    if not count or not len((own := read(channel, first_s - slack_s, last_s + slack_s)).x):
        return np.full(count, np.nan)
    # Channels of one device share their samples' times. Both clocks are straight between these positions.
    bends = np.concatenate([[0, count - 1], other.clock.knot_sample, other.clock.sample(own.clock.knot_s)])
    bends = np.clip(bends, 0, count - 1)
    shifts = own.clock.sample(other.clock.time_s(bends)) - bends
    if abs(shifts - (shift := round(shifts[0]))).max() < 1e-6 and 0 <= shift <= len(own.x) - count:
        return own.x[shift : shift + count]
    at = own.clock.sample(other.clock.time_s(np.arange(count))).round(
        6
    )  # or a sample that both share would borrow a neighbour's NaN
    return np.where((at >= -1) & (at <= len(own.x)), np.interp(at, np.arange(len(own.x)), own.x), np.nan)


def chunks(
    channel: Channel, progress: Progress = silent, length_s: float | None = None, margin_s: float | None = None
) -> Iterator[ChunkRange]:
    start_s, end_s, length_s, margin_s = channel.start_s, channel.end_s, length_s or CHUNK_S, margin_s or MARGIN_S
    count = max(1, math.ceil((end_s - start_s - margin_s) / length_s))
    joins_s = [-math.inf, *(start_s + index * length_s for index in range(1, count)), math.inf]
    for index in range(count):
        progress(index / count)
        after_s, before_s = joins_s[index : index + 2]
        yield ChunkRange(max(start_s, after_s - margin_s), min(end_s, before_s + margin_s), after_s, before_s)
    progress(1.0)


def joined(bad: Iterable[BadSpan]) -> list[BadSpan]:
    """Disjoint spans in order, with those that touch and share a reason made one."""
    result: list[BadSpan] = []
    for span in sorted(span for span in bad if span.end_s > span.start_s):
        if result and result[-1].reason == span.reason and span.start_s - result[-1].end_s < 1e-6:
            result[-1] = result[-1]._replace(end_s=span.end_s)
        else:
            result.append(span)
    return result


def _owned(bad: list[BadSpan], chunk: ChunkRange) -> list[BadSpan]:
    return [BadSpan(max(x.start_s, chunk.own_start_s), min(x.end_s, chunk.own_end_s), x.reason) for x in bad]


def detect(
    channel: Channel, method: Callable[[np.ndarray, float], Detection], progress: Progress = silent
) -> Detection:
    """Beats and bad spans of a whole channel."""
    beats: list[np.ndarray] = []
    confidence, kinds, bad = [], [], []
    earlier_s, last_s = np.empty(0), -math.inf
    for chunk in chunks(channel, progress):
        piece = read(channel, chunk.start_s, chunk.end_s)
        found = method(piece.x, piece.rate_hz)
        beats_s = piece.session_s(found.beats_s)
        # Any wave of a BCG complex may serve as its mark, so the first chunk's choice is kept to.
        beats_s += _correction_s(earlier_s, beats_s, chunk.own_start_s, lasting=channel.role == "bcg")
        # The two chunks may put one beat on either side of the join: look a little back, but never take it twice.
        first_s = max(chunk.own_start_s - 30 / MAX_BPM, last_s + 30 / MAX_BPM)
        kept = chunk._replace(own_start_s=first_s).owns(beats_s)
        beats.append(beats_s[kept])
        confidence.append(found.confidence[kept])
        kinds.append(found.kinds_or_unknown[kept])
        bad += _owned(piece.session_spans(found.bad), chunk)
        earlier_s, last_s = beats_s, beats_s[kept].max(initial=last_s)
    return Detection(np.concatenate(beats), np.concatenate(confidence), joined(bad), kinds=np.concatenate(kinds))


def _correction_s(earlier_s: np.ndarray, beats_s: np.ndarray, join_s: float, lasting: bool) -> np.ndarray | float:
    """What moves a chunk's beats onto the same point of the wave as the chunk before, so the join makes no step."""
    shared_s = beats_s[abs(beats_s - join_s) < MARGIN_S / 2]
    if len(shared_s) < 10 or not len(earlier_s):
        return 0.0
    apart_s = earlier_s[nearest(earlier_s, shared_s)] - shared_s
    offset_s = float(np.median(apart_s))
    if np.median(abs(apart_s - offset_s)) > SAME_WAVE_S or abs(offset_s) > np.median(np.diff(shared_s)) / 2:
        return 0.0
    return offset_s if lasting else offset_s * np.clip(1 - (beats_s - join_s) / (CHUNK_S / 4), 0, 1)


def grade(
    channel: Channel, method: Callable[[np.ndarray, float], BeatGrades], progress: Progress = silent
) -> BeatGrades:
    parts = []
    for chunk in chunks(channel, progress):
        piece = read(channel, chunk.start_s, chunk.end_s)
        found = method(piece.x, piece.rate_hz)
        found = found._replace(start_s=piece.session_s(found.start_s), end_s=piece.session_s(found.end_s))
        parts.append([column[chunk.owns((found.start_s + found.end_s) / 2)] for column in found])
    return BeatGrades(*map(np.concatenate, zip(*parts, strict=True)))


class CancelledRange(NamedTuple):
    """A `Cancellation` in session time."""

    pulse: Channel
    rate: RateSeries
    bad: list[BadSpan]
    moving_s: np.ndarray


def cancel_range(
    raw: Channel, references: Sequence[Channel], method: Callable[..., Cancellation], start_s: float, end_s: float
) -> CancelledRange:
    """Cancel the motion in a range that fits in memory."""
    piece = read(raw, start_s, end_s)
    rows = [read_beside(reference, piece) for reference in references]
    found = method(piece.x, rows[0] if len(rows) == 1 else np.array(rows), piece.rate_hz)
    pulse = Channel(replace(raw.info, polarity=1, delay_s=0.0, limits=None), found.pulse, piece.clock)
    rate = RateSeries(piece.session_s(found.rate.t_s), found.rate.bpm)
    return CancelledRange(pulse, rate, piece.session_spans(found.bad), piece.session_s(found.moving_s))


def cancel(
    raw: Channel, references: Sequence[Channel], method: Callable[..., Cancellation], progress: Progress = silent
) -> tuple[RateSeries, list[BadSpan], np.ndarray]:
    """The cancelled rate, its bad spans and the spans of motion, for whole channels."""
    parts, bad, moving_s = [], [], []
    for chunk in chunks(raw, progress):
        found = cancel_range(raw, references, method, chunk.start_s, chunk.end_s)
        parts.append([column[chunk.owns(found.rate.t_s)] for column in found.rate])
        bad += _owned(found.bad, chunk)
        moving_s.append(np.clip(found.moving_s, chunk.own_start_s, chunk.own_end_s))
    return RateSeries(*map(np.concatenate, zip(*parts, strict=True))), joined(bad), union(*moving_s)
