"""The kind of each beat from its timing, and where a rhythm is irregular. Neither is a diagnosis.

A premature beat comes abruptly early, and the interval after it is abruptly longer again. Sinus arrhythmia may swing
as far, but does so gradually or with every breath, so the limit follows the usual step from beat to beat.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from app.processing.heart_rate import LONGEST_INTERVAL_S, NEIGHBOURS, clear_intervals_s, hides_beat, local_quantile
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import NORMAL, PREMATURE, UNKNOWN, VENTRICULAR, AnyDetection
from app.session.spans import inside
from app.text import mark

# Shares are differences of the logarithms of intervals. docs/hrv.md says which records they were chosen on.
BLOCK_BEATS, BLOCK_STEP = 64, 8  # the beats over which a rhythm is judged, and how often
FEWEST_STEPS = 12  # in a block, to judge it by
PLAINLY_EARLY = 0.25  # more than breathing shortens one interval from the last
PLAINLY_LONG = 1.7  # times the median: a pause or a missed beat, and no part of the rhythm
STEP_FACTOR = 4.0  # a premature beat is early by this many median steps
ALTERNATING = 1.5  # in bigeminy, the usual step is taken as this many times that between every other interval
ALWAYS_EARLY = 0.35  # however large the usual step
REBOUND_SHARE = 0.8  # of the least prematurity, that the next interval is longer by
COMPENSATED = (0.6, 2.0)  # in least prematurities: early by the first is enough with a rebound of the second
SLOWING = 1.05  # the most that a sinus rhythm is expected to slow within a few beats
LONGEST_RUN = 30  # a faster rhythm that lasts more beats is the new normal
INTERPOLATED = 1.25  # two intervals that sum to fewer usual ones hold an extra beat, which did not reset the rhythm
LAGS = (1, 2, 3, 4, 5, 6, 7, 8)  # in beats: the lengths of a breath, and of a repeating pattern of ectopic beats
# A rhythm is irregular if its least step at any lag is this large, and this share of its largest; and between the two.
IRREGULAR_STEPS, PATTERNLESS = (0.07, 0.15), (0.58, 0.42)
LONG, LONGER_THAN_BESIDE = 1.3, 1.25  # an interval over both, against the usual and its neighbours, may hide a beat


@dataclass(frozen=True)
class Parameters(ParameterSet, key="rhythm", title=mark("Kinds of beat")):
    # In the steadiest rhythm; more is asked where the intervals vary.
    least_prematurity: float = parameter(0.12, mark("Premature beat: early by at least (share)"), 0.01, 0.9)


def with_kinds(found: AnyDetection, parameters: Parameters = Parameters()) -> AnyDetection:
    """`found` with a kind for every beat.

    What a detector saw in the signal stands: a ventricular beat, and a normal one that ends a pause, which says that
    no beat was missed in it. All else is worked out anew, so this can be repeated after labels and edits.
    """
    given, bad_s = found.kinds_or_unknown, found.bad_s
    lengths_s, ventricular = clear_intervals_s(found.beats_s, bad_s), given[1:] == VENTRICULAR
    disordered, step = _rhythm(lengths_s, ventricular)
    least = -np.log1p(-parameters.least_prematurity)
    limit = np.maximum(least, np.minimum(STEP_FACTOR * step, ALWAYS_EARLY))
    premature = _premature(lengths_s, ventricular, np.where(disordered, np.inf, limit))
    if premature.any():
        # Frequent premature beats pass for variability, and raise the limit that should find the rest of them.
        limit = np.maximum(least, np.minimum(STEP_FACTOR * _rhythm(lengths_s, ventricular | premature)[1], limit))
        premature = _premature(lengths_s, ventricular, np.where(disordered, np.inf, limit))
    long = _long(lengths_s, premature | ventricular)
    kinds = np.full_like(given, NORMAL)
    kinds[1:][premature] = PREMATURE
    kinds[1:][np.where(long, given[1:] != NORMAL, disordered)] = UNKNOWN
    # Whether a beat that follows a doubtful one soon is early cannot be told.
    soon = np.diff(found.beats_s) < np.exp(-limit) * usual_intervals_s(lengths_s)
    kinds[1:][soon & np.isnan(lengths_s)] = UNKNOWN
    kinds[inside(found.beats_s, bad_s)] = UNKNOWN
    kinds[given == VENTRICULAR] = VENTRICULAR
    return replace(found, kinds=kinds)


def irregular(beats_s: np.ndarray, bad_s: ArrayLike = (), kinds: ArrayLike = ()) -> np.ndarray:
    """For each interval, whether those around it follow no pattern, as in atrial fibrillation."""
    lengths_s = clear_intervals_s(beats_s, bad_s)
    ventricular = np.asarray(kinds)[1:] == VENTRICULAR if np.size(kinds) else np.zeros(len(lengths_s), dtype=bool)
    return _rhythm(lengths_s, ventricular)[0]


def usual_intervals_s(lengths_s: np.ndarray) -> np.ndarray:
    """The underlying interval near each. An early beat and its pause make two usual ones, also in bigeminy."""
    pairs_s = (lengths_s + _shifted(lengths_s, -1)) / 2
    return _filled(local_quantile(pairs_s, 0.5))


def prematurity(lengths_s: np.ndarray) -> np.ndarray:
    """How much shorter each interval is than the usual one, than those that led up to it, and than the last."""
    usual_s = usual_intervals_s(lengths_s)
    expected_s = np.fmin(usual_s, SLOWING * _shifted(usual_s, NEIGHBOURS + 1))
    return np.asarray(np.log(np.fmin(expected_s, _shifted(lengths_s, 1)) / lengths_s))


def _rhythm(lengths_s: np.ndarray, ventricular: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each interval, whether the rhythm is irregular, and the median step between sinus intervals nearby."""
    logs = np.log(lengths_s)
    ectopic = ventricular | (prematurity(lengths_s) > PLAINLY_EARLY)
    paused = lengths_s > PLAINLY_LONG * local_quantile(lengths_s, 0.5)
    sinus = np.where(ectopic | _shifted(ectopic, 1, False) | paused, np.nan, logs)
    steps = np.array([_block_medians(abs(sinus - _shifted(sinus, lag))) for lag in LAGS])
    lasting = np.array([local_quantile(row, 0.5) for row in steps])
    least, most = np.fmin.reduce(lasting), np.fmax.reduce(lasting)
    # Breathing and patterns of ectopic beats repeat, so that intervals are alike at some lag. In fibrillation none is.
    disordered = (least > IRREGULAR_STEPS[0]) & (least > np.interp(least, IRREGULAR_STEPS, PATTERNLESS) * most)
    centres = min(BLOCK_BEATS, len(logs)) / 2 + BLOCK_STEP * np.arange(len(disordered))
    block = np.searchsorted((centres[1:] + centres[:-1]) / 2, np.arange(len(logs)))
    step = _filled(np.fmin(steps[0], ALTERNATING * steps[1]))
    return disordered[block], np.nan_to_num(step, nan=PLAINLY_EARLY / STEP_FACTOR)[block]


def _premature(lengths_s: np.ndarray, ventricular: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """For each interval, whether the beat that ends it is premature: alone, or in a run."""
    usual_s, after_s = usual_intervals_s(lengths_s), _shifted(lengths_s, -1)
    rebound, early = np.log(after_s / lengths_s), prematurity(lengths_s)
    rebounds = rebound > REBOUND_SHARE * limit
    found = (early > limit) & (rebounds | (np.isnan(after_s) & (early > PLAINLY_EARLY)))
    # A late ventricular beat shows more by its compensatory pause than by its prematurity.
    compensated = rebound < 2 * early + PLAINLY_EARLY  # a longer pause has another cause
    found |= (early > COMPENSATED[0] * limit) & (rebound > COMPENSATED[1] * limit) & compensated
    # A run shortens the usual interval, so its onset is judged by the intervals before it alone.
    before_s = np.minimum(
        _shifted(np.minimum(lengths_s, (lengths_s + _shifted(lengths_s, 1)) / 2), 1), _shifted(usual_s, 4)
    )
    onsets = (np.log(before_s / lengths_s) > limit) & ~rebounds & ~_shifted(ventricular, 1, False)
    taken = 0
    for first in np.flatnonzero(onsets).tolist():
        run_s = lengths_s[first : first + LONGEST_RUN + 1]
        count = int(np.argmin(np.log(before_s[first] / run_s) > REBOUND_SHARE * limit[first]))
        if first < taken or not count or run_s[count] < run_s[count - 1] * np.exp(REBOUND_SHARE * limit[first]):
            continue
        # The sinus node can quicken as abruptly, as in a sigh, but not by much, and it slows again step by step.
        plain = np.log(before_s[first] / run_s[0]) > PLAINLY_EARLY
        reset = run_s[count] > max(before_s[first], run_s[:count].max() * np.exp(limit[first]))
        if not plain and (not reset or ventricular[first + count - 1]):  # a ventricular beat has its own pause
            continue
        interpolated = count == 2 and max(run_s[0] + run_s[1], run_s[2]) < INTERPOLATED * before_s[first]
        found[first : first + count - interpolated] = True
        found[first + 1] &= not interpolated
        taken = first + count
    # The sinus beat after an interpolated ventricular one comes soon, but on time, and so no pause follows it.
    return np.asarray(found & ~(_shifted(ventricular, 1, False) & ~(after_s > INTERPOLATED * usual_s)))


def _long(lengths_s: np.ndarray, ectopic: np.ndarray) -> np.ndarray:
    """Which intervals are a pause or hide a missed beat. Timing cannot tell which."""
    sinus_s = np.where(ectopic | _shifted(ectopic, 1, False), np.nan, lengths_s)
    beside_s = np.fmax(_shifted(sinus_s, 1), _shifted(sinus_s, -1))
    alone = (sinus_s > LONG * local_quantile(sinus_s, 0.5)) & ~(sinus_s < LONGER_THAN_BESIDE * beside_s)
    return np.asarray(alone | hides_beat(lengths_s) | (lengths_s > LONGEST_INTERVAL_S))


def _shifted(values: np.ndarray, by: int, fill: float = np.nan) -> np.ndarray:
    """At each position, the value `by` positions earlier."""
    edge = np.full(abs(by), fill, dtype=values.dtype)
    return np.concatenate([edge, values])[: len(values)] if by > 0 else np.concatenate([values, edge])[-by:]


def _filled(values: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else values


def _block_medians(values: np.ndarray) -> np.ndarray:
    """The median of the known values in each block; NaN where they are too few."""
    if not len(values):
        return values
    blocks = np.sort(sliding_window_view(values, min(BLOCK_BEATS, len(values)))[::BLOCK_STEP], axis=1)
    counts = np.isfinite(blocks).sum(axis=1)
    return np.where(counts >= FEWEST_STEPS, blocks[np.arange(len(blocks)), counts // 2], np.nan)
