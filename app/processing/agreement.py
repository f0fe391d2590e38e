"""A sensor against a reference: matched beats, their scores, regression and Bland–Altman."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.processing.heart_rate import intervals_s, nearest
from app.session.spans import inside

PULSE_TOLERANCE_S, BCG_TOLERANCE_S = 0.15, 0.05
LAG_STEP_S = 0.01
LAG_BEATS = 2000  # enough to find a constant lag, however long the recording
LIMITS_SD = 1.96


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else math.nan


class Scores(NamedTuple):
    """Counts of beats. A percentage of nothing is NaN."""

    true_positives: int
    false_negatives: int
    false_positives: int

    @property
    def sensitivity_percent(self) -> float:
        """Se; the BCG paper calls it coverage."""
        return _percent(self.true_positives, self.true_positives + self.false_negatives)

    @property
    def precision_percent(self) -> float:
        """The positive predictivity, which the fusion paper calls SP."""
        return _percent(self.true_positives, self.true_positives + self.false_positives)

    @property
    def accuracy_percent(self) -> float:
        return _percent(self.true_positives, sum(self))


class Match(NamedTuple):
    scores: Scores
    lag_s: float  # how much later than the reference the sensor's beats come
    partner: np.ndarray  # per reference beat, the position of its found beat, or -1
    t_s: np.ndarray  # for each interval that both have, the reference beat that ends it
    reference_ms: np.ndarray
    found_ms: np.ndarray

    @property
    def errors_ms(self) -> np.ndarray:
        return self.found_ms - self.reference_ms

    @property
    def interval_error_ms(self) -> float:
        """Mean absolute difference of the intervals."""
        return float(abs(self.errors_ms).mean()) if len(self.t_s) else math.nan

    @property
    def interval_error_percent(self) -> float:
        return float(100 * abs(self.errors_ms / self.reference_ms).mean()) if len(self.t_s) else math.nan


class Agreement(NamedTuple):
    """Differences are measured minus reference. What the pairs do not determine is NaN."""

    pairs: int
    bias: float = math.nan
    sd: float = math.nan
    lower_limit: float = math.nan
    upper_limit: float = math.nan
    outside_limits: int = 0
    mean_absolute_error: float = math.nan
    largest_difference: float = math.nan
    slope: float = math.nan  # of measured on reference
    intercept: float = math.nan
    correlation: float = math.nan


def _partners(reference_s: np.ndarray, found_s: np.ndarray, tolerance_s: float) -> np.ndarray:
    """Beats pair when each is the other's nearest, so none serves twice."""
    if not len(found_s) or not len(reference_s):
        return np.full(len(reference_s), -1)
    closest = nearest(found_s, reference_s)
    mutual = nearest(reference_s, found_s[closest]) == np.arange(len(reference_s))
    return np.where(mutual & (abs(found_s[closest] - reference_s) <= tolerance_s), closest, -1)


def constant_lag_s(reference_s: np.ndarray, found_s: np.ndarray, tolerance_s: float, longest_s: float) -> float:
    """The lag, at most `longest_s` either way, that brings the most beats closest to the reference."""
    if not len(found_s) or not len(reference_s) or longest_s <= 0:
        return 0.0
    sample_s = reference_s[:: math.ceil(len(reference_s) / LAG_BEATS)]
    lags_s = np.arange(-longest_s, longest_s + LAG_STEP_S / 2, LAG_STEP_S)
    expected_s = sample_s + lags_s[:, None]
    misses_s = found_s[nearest(found_s, expected_s)] - expected_s
    closeness = np.maximum(0, 1 - abs(misses_s) / tolerance_s).mean(axis=1)
    # A steady rhythm fits as well a whole beat off; the penalty then picks the shortest lag, and a later one first.
    best = np.argmax(closeness - 0.01 * abs(lags_s) * np.where(lags_s < 0, 4, 1))
    close = abs(misses_s[best]) <= tolerance_s
    return float(lags_s[best] + np.median(misses_s[best, close])) if close.any() else 0.0


def match_beats(
    reference_s: np.ndarray,
    found_s: np.ndarray,
    tolerance_s: float = PULSE_TOLERANCE_S,
    longest_lag_s: float = 1.0,
    ignore_s: ArrayLike = (),
    found_bad_s: ArrayLike = (),
) -> Match:
    """Pair sorted beats after removing one constant lag.

    Nothing in `ignore_s`, where the reference is unknown, is counted. Beats in the sensor's own `found_bad_s` are
    scored like any other, but no interval is taken there.
    """
    lag_s = constant_lag_s(reference_s, found_s, tolerance_s, longest_lag_s)
    partner = _partners(reference_s, found_s - lag_s, tolerance_s)
    counted = ~inside(reference_s, ignore_s)
    hit = counted & (partner >= 0)
    unpaired = ~inside(found_s - lag_s, ignore_s)
    unpaired[partner[partner >= 0]] = False
    scores = Scores(int(hit.sum()), int((counted & ~hit).sum()), int(unpaired.sum()))
    ends = np.flatnonzero(hit[1:] & hit[:-1]) + 1
    reference_ms = 1000 * intervals_s(reference_s, ignore_s)[ends - 1]
    found_ms = 1000 * intervals_s(found_s[partner[hit]], found_bad_s)[np.cumsum(hit)[ends] - 2]
    both = np.isfinite(reference_ms + found_ms)
    return Match(scores, lag_s, partner, reference_s[ends][both], reference_ms[both], found_ms[both])


def compare(measured: ArrayLike, reference: ArrayLike) -> Agreement:
    """Bland–Altman figures and the least-squares line, over the pairs in which both values are known."""
    y, x = np.asarray(measured, dtype=float), np.asarray(reference, dtype=float)
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if not len(x):
        return Agreement(0)
    difference = y - x
    bias, sd = float(difference.mean()), float(difference.std(ddof=1)) if len(x) > 1 else math.nan
    covariance = float(np.mean((x - x.mean()) * (y - y.mean())))
    x_varies, y_varies = (np.ptp(values) > 1e-9 * abs(values).max() for values in (x, y))
    slope = covariance / float(x.var()) if x_varies else math.nan
    return Agreement(
        pairs=len(x),
        bias=bias,
        sd=sd,
        lower_limit=bias - LIMITS_SD * sd,
        upper_limit=bias + LIMITS_SD * sd,
        outside_limits=int((abs(difference - bias) > LIMITS_SD * sd).sum()),
        mean_absolute_error=float(abs(difference).mean()),
        largest_difference=float(abs(difference).max()),
        slope=slope,
        intercept=float(y.mean() - slope * x.mean()),
        correlation=covariance / float(x.std() * y.std()) if x_varies and y_varies else math.nan,
    )
