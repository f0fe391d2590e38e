"""Fits a device's sample count to the computer's clock.

A block can arrive late but never early, so the true clock is the lower envelope of the arrivals, give or take
the link's constant delay. All work is on `lateness`: arrival minus the time that the nominal rate predicts.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from app.session.channel import Clock


@dataclass(frozen=True)
class FitParameters:
    most_bins: int = 2000  # each bin lends its most punctual block to the fit
    blocks_per_bin: int = 32
    shortest_s: float = 3.0  # a shorter run keeps the nominal rate
    jitter_s: float = 0.05  # the longest usual connection interval
    tolerance_s: float = 0.0006  # a stiffer clock is preferred while it comes this close to the envelope
    touch_s: float = 400.0  # at least this often,
    slack_s: float = 0.008  # and in between strays only this much more than jitter explains
    least_tooth_s: float = 0.0015
    crystal_drift: float = 1e-4  # more than this needs stronger evidence
    late_share: float = 0.1  # of the bins, which may be late throughout without bending the clock
    bends_per_s: tuple[float, ...] = tuple(np.logspace(-11, -3, 17))  # change of drift; 1e-9 is 3.6 ppm an hour
    backlog_s: float = 0.1  # a block that is this much later than its neighbours allow is a backlog,
    backlog_drift: float = 0.002  # if the rate changes no faster than this
    live_bin_s: float = 2.0
    live_bins: int = 150


FIT = FitParameters()


def fit_clock(last_sample: np.ndarray, arrival_s: np.ndarray, nominal_rate_hz: float) -> Clock:
    """The clock of one unbroken count, from each block's last sample position (increasing) and arrival time.

    It is one straight line unless the arrivals show that the device's rate wandered.
    """
    if not len(last_sample):
        return Clock.uniform(nominal_rate_hz)
    last_sample, arrival_s = without_backlogs(last_sample, arrival_s, nominal_rate_hz)
    count = len(last_sample)
    stride = math.ceil(count / FIT.most_bins)
    nominal_rate_hz = _meant_rate_hz(last_sample[::stride], arrival_s[::stride], nominal_rate_hz)
    drift = _drift(*_lateness(last_sample[::stride], arrival_s[::stride], nominal_rate_hz), count)
    per_bin = max(stride, min(FIT.blocks_per_bin, count // FIT.blocks_per_bin))
    picked = _most_punctual(last_sample, arrival_s, nominal_rate_hz / (1 + drift), per_bin)
    x_s, late_s = _lateness(last_sample[picked], arrival_s[picked], nominal_rate_hz)
    drift = _drift(x_s, late_s, count)
    offset_s = float(np.min(late_s - drift * x_s))
    straight = Clock.uniform(nominal_rate_hz / (1 + drift), offset_s)
    if per_bin < FIT.blocks_per_bin:
        return straight
    ends_s = np.array([last_sample[0], last_sample[-1]], dtype=float) / nominal_rate_hz
    bent = _wander(x_s, late_s - drift * x_s - offset_s, ends_s)
    if bent is None:
        return straight
    knot_sample = bent[0] * nominal_rate_hz
    knot_s = straight.time_s(knot_sample) + bent[1]
    if np.any(np.diff(knot_s) <= 0):
        return straight
    return Clock(float(np.ptp(knot_sample) / np.ptp(knot_s)), knot_sample, knot_s)


def _meant_rate_hz(last_sample: np.ndarray, arrival_s: np.ndarray, nominal_rate_hz: float) -> float:
    """Where arrivals leave drift in doubt, the fit leans on the nominal rate. So it must be the firmware's own.

    A rig may name a rate such as 100.3 Hz while the firmware still samples at the round one.
    """
    round_hz = float(round(nominal_rate_hz))
    x_s, late_s = _lateness(last_sample, arrival_s, nominal_rate_hz)
    if abs(round_hz / nominal_rate_hz - 1) * np.ptp(x_s) < FIT.jitter_s:
        return nominal_rate_hz
    measured_hz = nominal_rate_hz / (1 + _drift(x_s, late_s, len(x_s)))
    return round_hz if abs(measured_hz - round_hz) < abs(nominal_rate_hz - round_hz) / 3 else nominal_rate_hz


def listening_s(last_sample: np.ndarray, arrival_s: np.ndarray, rate_hz: float) -> np.ndarray:
    """For how long blocks had been arriving as each came. A pause adds little to it, and so does its backlog."""
    usual_s = float(np.median(np.diff(last_sample))) / rate_hz if len(last_sample) > 1 else 0.0
    return np.append(0.0, np.cumsum(np.minimum(np.diff(arrival_s), 2 * min(usual_s, 1.0) + FIT.jitter_s)))


def without_backlogs(last_sample: np.ndarray, arrival_s: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Blocks that waited in a buffer say nothing of the clock, and can outnumber those that do."""
    x_s, late_s = _lateness(last_sample, arrival_s, rate_hz)
    heard_s = listening_s(last_sample, arrival_s, rate_hz)
    if heard_s[-1] > FIT.shortest_s:
        stride = math.ceil(len(x_s) / FIT.most_bins)
        middle_s = x_s[np.searchsorted(heard_s, heard_s[-1] / 2)]
        late_s = late_s - _slope_under(x_s[::stride], late_s[::stride], middle_s)[0] * x_s
    ease_s = FIT.backlog_drift * x_s
    from_before_s = np.minimum.accumulate(late_s - ease_s) + ease_s
    from_after_s = np.minimum.accumulate((late_s + ease_s)[::-1])[::-1] - ease_s
    kept = late_s - np.minimum(from_before_s, from_after_s) < FIT.backlog_s
    return last_sample[kept], arrival_s[kept]


class LiveClock:
    """A straight clock through the last few minutes of one unbroken count, at a fixed cost per block."""

    def __init__(self, nominal_rate_hz: float) -> None:
        self._nominal_rate_hz = nominal_rate_hz
        self._bins: deque[tuple[float, float]] = deque(maxlen=FIT.live_bins)  # the most punctual block of each
        self._bin_end_s = -math.inf
        self._bin_offset_s = math.inf
        self._blocks = 0
        self._drift = 0.0
        self._offset_s = math.inf
        self._clock = Clock.uniform(nominal_rate_hz)

    @property
    def clock(self) -> Clock:
        return self._clock

    def add(self, last_sample: float, arrival_s: float) -> None:
        x_s = last_sample / self._nominal_rate_hz
        block = (x_s, arrival_s - x_s)
        self._blocks += 1
        opens_bin = x_s >= self._bin_end_s
        if opens_bin:
            if self._bins:
                bins_x_s, late_s = np.array(self._bins).T
                bins_x_s, late_s = _lateness(*without_backlogs(bins_x_s, bins_x_s + late_s, 1.0), 1.0)
                self._drift = _drift(bins_x_s, late_s, self._blocks)
                self._offset_s = float(np.min(late_s - self._drift * bins_x_s))
            self._bins.append(block)
            self._bin_end_s, self._bin_offset_s = x_s + FIT.live_bin_s, math.inf
        offset_s = block[1] - self._drift * x_s
        if offset_s < self._bin_offset_s:
            self._bins[-1], self._bin_offset_s = block, offset_s
        if opens_bin or offset_s < self._offset_s:
            self._offset_s = min(self._offset_s, offset_s)
            self._clock = Clock.uniform(self._nominal_rate_hz / (1 + self._drift), self._offset_s)


def _lateness(last_sample: np.ndarray, arrival_s: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    x_s = np.asarray(last_sample, dtype=float) / rate_hz
    return x_s, np.asarray(arrival_s, dtype=float) - x_s


def _most_punctual(last_sample: np.ndarray, arrival_s: np.ndarray, rate_hz: float, per_bin: int) -> list[int]:
    bins = (slice(first, first + per_bin) for first in range(0, len(last_sample), per_bin))
    return [rows.start + int(np.argmin(_lateness(last_sample[rows], arrival_s[rows], rate_hz)[1])) for rows in bins]


def _lower_hull(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Positions of the corners of the lower convex hull; `x` increases."""
    xs, ys = x.tolist(), y.tolist()
    hull: list[int] = []
    for new in range(len(xs)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (ys[b] - ys[a]) * (xs[new] - xs[a]) < (ys[new] - ys[a]) * (xs[b] - xs[a]):
                break
            hull.pop()
        hull.append(new)
    return np.array(hull)


def _slope_under(x_s: np.ndarray, late_s: np.ndarray, at_s: float) -> tuple[float, int]:
    """The slope of the line that lies under every point and is highest at `at_s`, and a point that it touches."""
    hull = _lower_hull(x_s, late_s)
    edge = np.clip(np.searchsorted(x_s[hull], at_s), 1, len(hull) - 1)
    a, b = hull[edge - 1 : edge + 1]
    return float((late_s[b] - late_s[a]) / (x_s[b] - x_s[a])), a


def _drift(x_s: np.ndarray, late_s: np.ndarray, blocks: int) -> float:
    """The slope of the line that lies under every point and is highest midway; 0 where jitter could explain it."""
    span_s = x_s[-1] - x_s[0]
    if span_s < FIT.shortest_s:
        return 0.0
    drift, a = _slope_under(x_s, late_s, x_s[0] + span_s / 2)
    doubt_s = FIT.jitter_s * min(1.0, 8 / blocks)
    if abs(drift) > FIT.crystal_drift:
        excess_s = late_s - late_s[a] - drift * (x_s - x_s[a])
        if doubt_s < abs(drift) * span_s < min(3 * float(np.quantile(excess_s, 0.75)), 2 * FIT.jitter_s):
            return math.copysign(FIT.crystal_drift, drift)
    # A slope near -1 is a backlog that arrived all at once, not a rate.
    return drift if abs(drift) * span_s > doubt_s and drift > -0.9 else 0.0


def _wander(x_s: np.ndarray, above_s: np.ndarray, ends_s: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Knots of the stiffest curve that follows the envelope, or None if the straight line, `above_s` = 0, does.

    Each candidate joins the points that a parabola touches when it is slid along under them.
    """
    envelope = _Envelope(x_s, above_s)
    if envelope.is_followed(above_s):
        return None
    knots = None
    for bend in FIT.bends_per_s:
        touched = _lower_hull(x_s, above_s + bend * (x_s - x_s[0]) ** 2 / 2)
        # A hull runs out to its outermost points however late they came, so its ends are not trusted.
        spacing_s = math.sqrt(FIT.tolerance_s / bend)
        margin_s = min(np.ptp(x_s) / 8, max(spacing_s / 2, envelope.tooth_length_s))
        touched = touched[(x_s[touched] > x_s[0] + margin_s) & (x_s[touched] < x_s[-1] - margin_s)]
        if len(touched) < 2:
            continue
        knots = _continued(x_s[touched], above_s[touched], ends_s, spacing_s)
        if envelope.is_followed(above_s - np.interp(x_s, *knots)):
            break
    return knots


class _Envelope:
    """Tells whether a clock follows the envelope, allowing for what lifts the envelope other than wander.

    Where packets and connection events have nearly the same rhythm, lateness is a slow sawtooth. Only the tips of
    its teeth lie on the true clock. Its jumps all go one way, whereas a spell of congestion jumps both ways.
    """

    def __init__(self, x_s: np.ndarray, above_s: np.ndarray) -> None:
        steps_s = np.diff(above_s)
        steps_s -= np.median(steps_s)
        steps_s[np.abs(steps_s) > FIT.backlog_s] = 0
        ordered_s = np.sort(steps_s)
        tooth_s = float(np.abs(ordered_s + ordered_s[::-1]).max())
        noise_s = float(np.quantile(np.abs(steps_s), 1 - FIT.late_share))
        self._allowed_s = FIT.slack_s + max(noise_s, tooth_s)
        self.tooth_length_s = 0.0
        if tooth_s > max(FIT.least_tooth_s, 3 * noise_s):
            jumps_s = x_s[1:][np.abs(steps_s) > tooth_s / 2]
            self.tooth_length_s = np.diff([x_s[0], *jumps_s, x_s[-1]]).max()
        touch_s = max(FIT.touch_s, 1.1 * self.tooth_length_s)
        self._stretches = np.linspace(0, len(x_s), max(1, int(np.ptp(x_s) // touch_s)), endpoint=False).astype(int)

    def is_followed(self, excess_s: np.ndarray) -> bool:
        """The clock must stay near the envelope, and touch it in each stretch."""
        share = 1 - FIT.late_share
        closest_s = np.minimum.reduceat(excess_s, self._stretches)
        return bool(
            np.quantile(excess_s, share) <= self._allowed_s and np.quantile(closest_s, share) <= FIT.tolerance_s
        )


def _continued(x: np.ndarray, y: np.ndarray, ends: np.ndarray, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Thin the knots to about one per `spacing`, and carry the outer slopes on to the ends."""
    kept = np.unique((x - x[0]) // spacing, return_index=True)[1]
    kept = np.append(kept[(x[kept] < x[-1] - spacing / 2) | (kept == 0)], len(x) - 1)
    x, y = x[kept], y[kept]
    slopes = np.diff(y) / np.diff(x)
    y[[0, -1]] += slopes[[0, -1]] * (ends - x[[0, -1]])
    x[[0, -1]] = ends
    return x, y
