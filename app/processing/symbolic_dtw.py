"""Interference and a grade for each pulse, from its symbolic DTW distance to a template.

After Zhang, Wei, Chou and Yang (doi:10.3969/j.issn.1671-7104.2015.04.001).
docs/methods-paper.md tells how the thresholds were fitted.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.processing.common.signals import band_pass, finite_runs
from app.processing.grades import BeatGrades
from app.processing.heart_rate import LONGEST_INTERVAL_S
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import MAX_BPM
from app.text import mark

RATE_HZ = 250.0
EDGES = (-0.65, -0.35, 0.0, 0.35, 0.65)
TEMPLATE = (0, 3, 5, 4, 4, 2, 2, 2, 0, 0)
TEMPLATE_WAVES = ((0.8, 0.25, 0.012), (0.5, 0.45, 0.010), (0.4, 0.70, 0.030))  # height, centre (s) and spread (s²)
LOWEST_RATE_HZ = 20.0
SMOOTHING_HZ = 8.0  # for finding the feet only


@dataclass(frozen=True)
class Parameters(ParameterSet, key="symbolic_dtw", title=mark("DTW grades (paper)")):
    window_s: float = parameter(12.0, mark("Window (s)"), 2, 120)
    # Of the length, after piecewise aggregation.
    kept_share: float = parameter(0.6, mark("Length kept by aggregation (share)"), 0.1, 1)
    # Of a window's steep slopes, that starts a beat.
    upstroke_share: float = parameter(0.4, mark("Upstroke threshold (share)"), 0.01, 1)
    good_distance: float = parameter(0.29, mark("Distance up to grade 4"), 0, 5)
    fairly_good_distance: float = parameter(0.36, "")  # has no effect, but profiles may hold it
    # Interference lies beyond. Grade 2 reaches halfway from here to the next.
    interference_distance: float = parameter(0.41, mark("Distance up to grade 3"), 0, 5, above="good_distance")
    bad_distance: float = parameter(0.51, mark("Distance up to grade 1"), 0, 5, above="interference_distance")

    @property
    def limits(self) -> tuple[float, float, float, float]:
        """The largest distance of the grades 4, 3, 2 and 1."""
        clean, bad = self.interference_distance, max(self.bad_distance, self.interference_distance)
        return min(self.good_distance, clean), clean, (clean + bad) / 2, bad


def template_curve(t_s: np.ndarray) -> np.ndarray:
    """The paper's pulse of three Gaussians over 0 to 1 s, scaled so that these points run from -1 to 1."""
    y = np.sum([height * np.exp(-((t_s - centre_s) ** 2) / spread) for height, centre_s, spread in TEMPLATE_WAVES], 0)
    return 2 * (y - y.min()) / np.ptp(y) - 1


def symbols(y: ArrayLike) -> np.ndarray:
    """Values from -1 to 1 as the symbols 0 to 5."""
    return np.searchsorted(EDGES, y, side="right")


def symbol_distance(first: ArrayLike, second: ArrayLike) -> np.ndarray:
    return abs(np.subtract(first, second))


def aggregate(y: np.ndarray, count: int) -> np.ndarray:
    """Piecewise aggregate approximation: the means of `count` equal parts, which may split a sample."""
    area = np.interp(np.linspace(0, len(y), count + 1), np.arange(len(y) + 1), np.append(0, np.cumsum(y)))
    return np.diff(area) * count / len(y)


def cumulative_distances(x: ArrayLike, y: ArrayLike) -> np.ndarray:
    """The DTW table, with a row for each symbol of `y`. Several `x` of one length may be stacked."""
    rows: list[np.ndarray] = []
    for symbol in np.asarray(y):
        cost = symbol_distance(x, symbol)
        along = np.cumsum(cost, axis=-1)
        if rows:
            entry = rows[-1].copy()
            entry[..., 1:] = np.minimum(rows[-1][..., 1:], rows[-1][..., :-1])
            # A path enters the row at some column and then runs along it, so a running minimum finds the best.
            along += np.minimum.accumulate(entry + cost - along, axis=-1)
        rows.append(along)
    return np.array(rows)


def grades_of(distance: np.ndarray, parameters: Parameters = Parameters()) -> np.ndarray:
    return (distance[:, None] <= parameters.limits).sum(axis=1)


def grade(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> BeatGrades:
    """Cut an upright pulse into beats, foot to foot, and grade each. No beat spans a gap."""
    rows = [np.empty((0, 3))]
    for first, stop in finite_runs(x) if rate_hz >= LOWEST_RATE_HZ else []:
        if stop - first >= 2 * rate_hz:
            start_s = first / rate_hz
            rows.append(_distances(x[first:stop], rate_hz, parameters) + np.array([start_s, start_s, 0]))
    starts_s, ends_s, distance = np.concatenate(rows).T
    return BeatGrades(starts_s, ends_s, distance, grades_of(distance, parameters))


def _distances(x: np.ndarray, rate_hz: float, parameters: Parameters) -> np.ndarray:
    """Start, end and distance of each beat of a gap-free signal."""
    x = band_pass(x - x[0], rate_hz, None, 0.4 * RATE_HZ) if rate_hz > RATE_HZ else x - x[0]
    y = np.interp(np.arange(int(len(x) * RATE_HZ / rate_hz)) * rate_hz / RATE_HZ, np.arange(len(x)), x)
    y = aggregate(y, round(len(y) * parameters.kept_share))
    points_hz = RATE_HZ * parameters.kept_share
    slope = np.diff(band_pass(y, points_hz, None, SMOOTHING_HZ), prepend=y[0])
    scaled, threshold, size = np.zeros(len(y)), np.full(len(y), np.inf), round(parameters.window_s * points_hz)
    for first in range(0, len(y), size):
        own, whole = slice(first, first + size), slice(max(0, min(first, len(y) - size)), first + size)
        if np.ptp(y[whole]) > 1e-9 * np.ptp(y):
            scaled[own] = 2 * (y[own] - y[whole].min()) / np.ptp(y[whole]) - 1
            threshold[own] = parameters.upstroke_share * np.quantile(slope[whole], 0.98)
    upstrokes = scipy.signal.find_peaks(slope, height=threshold, distance=max(1, points_hz * 60 / MAX_BPM))[0]
    falling = np.flatnonzero(slope <= 0)
    before = np.searchsorted(falling, upstrokes) - 1
    feet = np.unique(falling[before[before >= 0]])
    beats = np.column_stack([feet[:-1], feet[1:]])
    beats = beats[beats[:, 1] - beats[:, 0] <= 2 * LONGEST_INTERVAL_S * points_hz]
    lengths, text = beats[:, 1] - beats[:, 0], symbols(scaled)
    distance = np.empty(len(beats))
    for length in np.unique(lengths):
        alike = lengths == length
        table = cumulative_distances(text[beats[alike, :1] + np.arange(length)], TEMPLATE)
        distance[alike] = table[-1, :, -1] / max(length, len(TEMPLATE))
    return np.column_stack([beats / points_hz, distance])


def fit_thresholds(distance: np.ndarray, bad: np.ndarray, parameters: Parameters = Parameters()) -> Parameters:
    """Thresholds from beats labelled good or bad; there must be some of each.

    Interference starts where balanced accuracy is highest. Of the beats below that, half get grade 4 and half 3; of
    those above, the worse half get grade 0.
    """
    cuts = np.unique(np.quantile(distance, np.linspace(0.01, 0.99, 197)))
    kept, missed = (np.searchsorted(np.sort(distance[x]), cuts, side="right") / x.sum() for x in (~bad, bad))
    cut = float(cuts[np.argmax(kept - missed)])
    good, worse = (float(np.median(distance[side])) for side in (distance <= cut, distance >= cut))
    return replace(parameters, good_distance=good, interference_distance=cut, bad_distance=worse)
