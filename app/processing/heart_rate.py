"""Intervals and heart rate from beats, never across a bad span."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from app.processing.parameters import ParameterSet, parameter
from app.processing.results import MAX_BPM, MIN_BPM, UNKNOWN, RateSeries
from app.session.spans import inside, union
from app.text import mark

# A single interval may lie a little outside the range that the mean rate keeps to.
SHORTEST_INTERVAL_S, LONGEST_INTERVAL_S = 0.8 * 60 / MAX_BPM, 1.25 * 60 / MIN_BPM
PAUSE_S = 1.5
NEIGHBOURS = 5
# Shares of a rate: the most that counting doubtful pauses may lower it, and its largest standard error.
PAUSE_SWAY, LARGEST_ERROR = 0.15, 0.05
SPREAD_REACH_S = 30.0


@dataclass(frozen=True)
class Parameters(ParameterSet, key="heart_rate", title=mark("Heart rate")):
    window_s: float = parameter(8.0, mark("Window (s)"), 2, 120)
    step_s: float = parameter(1.0, mark("Step (s)"), 0.25, 120)
    # Of a window, that usable intervals must fill.
    least_share: float = parameter(0.5, mark("Usable part of a window (share)"), 0, 1)
    # An interval this much longer than the long ones around it hides a beat, unless it is a confirmed pause.
    missed_beat_ratio: float = parameter(1.7, mark("Interval that hides a beat (× usual)"), 1, 10)


def clear_intervals_s(beats_s: np.ndarray, bad_s: ArrayLike = ()) -> np.ndarray:
    """The interval that ends at each beat but the first. NaN where it touches a bad span."""
    edges_passed = np.searchsorted(union(bad_s).ravel(), beats_s, side="right")
    return np.where((np.diff(edges_passed) == 0) & (edges_passed[1:] % 2 == 0), np.diff(beats_s), np.nan)


def intervals_s(beats_s: np.ndarray, bad_s: ArrayLike = (), kinds: ArrayLike = ()) -> np.ndarray:
    """`clear_intervals_s`, and NaN also where one is too short for a heart, or too long and no confirmed pause."""
    lengths_s = clear_intervals_s(beats_s, bad_s)
    possible = (lengths_s <= LONGEST_INTERVAL_S) | _confirmed(beats_s, kinds)
    return np.where(possible & (lengths_s >= SHORTEST_INTERVAL_S), lengths_s, np.nan)


def _confirmed(beats_s: np.ndarray, kinds: ArrayLike) -> np.ndarray:
    """Per interval, whether it is known to hide no beat: a beat that may follow a missed one is of unknown kind."""
    return np.asarray(kinds)[1:] != UNKNOWN if np.size(kinds) else np.zeros(len(beats_s[1:]), dtype=bool)


def local_quantile(lengths_s: np.ndarray, quantile: float) -> np.ndarray:
    """For each known interval, a quantile of it and the known ones on either side."""
    result, known = np.full(len(lengths_s), np.nan), np.isfinite(lengths_s)
    if known.any():
        around = sliding_window_view(np.pad(lengths_s[known], NEIGHBOURS, mode="reflect"), 2 * NEIGHBOURS + 1)
        result[known] = np.sort(around, axis=1)[:, round(2 * NEIGHBOURS * quantile)]
    return result


def hides_beat(lengths_s: np.ndarray, ratio: float = Parameters.missed_beat_ratio) -> np.ndarray:
    """Which intervals are long enough to hold a missed beat."""
    # The upper quartile, not the median: in bigeminy every other interval is long, and real.
    return lengths_s > ratio * local_quantile(lengths_s, 0.8)


def rate_at(
    beats_s: np.ndarray,
    bad_s: ArrayLike,
    t_s: np.ndarray,
    parameters: Parameters = Parameters(),
    kinds: ArrayLike = (),
    silent_s: ArrayLike = (),
) -> np.ndarray:
    """Beats per minute in the windows centred on `t_s`; NaN where what is not usable could change that much.

    `silent_s` are those of the bad spans in which no beat was found, and which may be pauses.
    """
    lengths_s = intervals_s(beats_s, bad_s, kinds)
    usable = np.isfinite(lengths_s) & (
        _confirmed(beats_s, kinds) | ~hides_beat(lengths_s, parameters.missed_beat_ratio)
    )
    starts_s, ends_s = beats_s[:-1][usable], beats_s[1:][usable]
    elapsed_s = np.append(0, np.cumsum(lengths_s[usable]))
    opens_s, closes_s = t_s - parameters.window_s / 2, t_s + parameters.window_s / 2
    first, stop = np.searchsorted((starts_s + ends_s) / 2, [opens_s, closes_s])
    enough = (stop - first >= 2) & (elapsed_s[stop] - elapsed_s[first] >= parameters.least_share * parameters.window_s)
    # Beside a pause, one interval more or less sways the rate, so none that reaches out of the window is counted.
    whole = np.searchsorted(starts_s, opens_s), np.searchsorted(ends_s, closes_s, side="right")
    pauses = np.append(0, np.cumsum(lengths_s[usable] > PAUSE_S))
    first, stop = np.where((pauses[stop] > pauses[first]) & (whole[1] - whole[0] >= 2), whole, (first, stop))
    if not enough.any():
        return np.full(len(t_s), np.nan)
    count, filled_s = stop - first, elapsed_s[stop] - elapsed_s[first]
    mean_s = np.divide(filled_s, count, out=np.full(len(t_s), np.nan), where=enough)

    # A long interval that was left out may be a pause after all.
    every_s, middles_s = np.diff(beats_s), (beats_s[1:] + beats_s[:-1]) / 2
    long = ~usable & (np.isfinite(lengths_s) | (inside(middles_s, silent_s) & (every_s < parameters.window_s)))
    edges = np.searchsorted(middles_s[long], [opens_s, closes_s])
    long_s = np.diff(np.append(0, np.cumsum(every_s[long]))[edges], axis=0)[0]
    decided = filled_s + long_s <= (1 + PAUSE_SWAY) * mean_s * (count + edges[1] - edges[0])
    # In an uneven rhythm, the intervals that were seen say little of those that were not.
    unseen_s = np.diff(np.interp([opens_s, closes_s], beats_s, np.append(0, np.cumsum(every_s * ~usable))), axis=0)[0]
    error_s = _spread_s(starts_s, lengths_s[usable], t_s) * np.sqrt(unseen_s / mean_s)
    return np.where(decided & (error_s <= LARGEST_ERROR * parameters.window_s), 60 / mean_s, np.nan)


def _spread_s(starts_s: np.ndarray, lengths_s: np.ndarray, t_s: np.ndarray) -> np.ndarray:
    """The standard deviation of the intervals around each time, from their steps, so that a trend adds nothing."""
    first, stop = np.searchsorted(starts_s[1:], [t_s - SPREAD_REACH_S, t_s + SPREAD_REACH_S])
    sums = np.append(0, np.cumsum(np.diff(lengths_s) ** 2))
    return np.asarray(np.sqrt((sums[stop] - sums[first]) / (2 * np.maximum(stop - first, 1))))


def window_centres_s(start_s: float, end_s: float, parameters: Parameters = Parameters()) -> np.ndarray:
    """Multiples of the step, so that the series of any two sensors share their times."""
    half_s = min(parameters.window_s, end_s - start_s) / 2
    first, last = np.ceil((start_s + half_s) / parameters.step_s - 0.5), (end_s - half_s) / parameters.step_s + 0.5
    return np.arange(first, np.floor(last) + 1) * parameters.step_s if end_s > start_s else np.empty(0)


def rate_series(
    beats_s: np.ndarray,
    bad_s: ArrayLike,
    start_s: float,
    end_s: float,
    parameters: Parameters = Parameters(),
    kinds: ArrayLike = (),
    silent_s: ArrayLike = (),
) -> RateSeries:
    """The rate of each window between `start_s` and `end_s`; NaN also where the centre lies in a bad span."""
    t_s = window_centres_s(start_s, end_s, parameters)
    bpm = rate_at(beats_s, bad_s, t_s, parameters, kinds, silent_s)
    return RateSeries(t_s, np.where(inside(t_s, bad_s), np.nan, bpm))


def resampled(series: RateSeries, t_s: np.ndarray, reach_s: float = 2.5) -> np.ndarray:
    """The nearest value of a series at other times; NaN where it has none within `reach_s`."""
    if not len(series.t_s):
        return np.full(len(t_s), np.nan)
    at = nearest(series.t_s, t_s)
    return np.where(abs(series.t_s[at] - t_s) <= reach_s, series.bpm[at], np.nan)


def nearest(times_s: np.ndarray, wanted_s: ArrayLike) -> np.ndarray:
    """Positions in the sorted, non-empty `times_s` of the values closest to `wanted_s`."""
    return np.searchsorted((times_s[1:] + times_s[:-1]) / 2, wanted_s)
