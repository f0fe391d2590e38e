"""The symbolic DTW paper's experiment: bursts of noise over a known share of the time, and how many are found."""

from typing import NamedTuple

import numpy as np
import scipy

from app.errors import InputError
from app.processing import symbolic_dtw
from app.processing.common.signals import band_pass
from app.processing.grades import BeatGrades
from app.processing.noise_calibration import noise_like
from app.progress import Progress, silent
from app.session import spans
from app.text import tr

NOISY_SHARES = (0.1, 0.2, 0.3, 0.4, 0.5)
# The paper gives neither the noise's level nor its bands, so these are ours.
SNR_DB = -5.0
WANDER_HZ, MUSCLE_HZ = (0.1, 1.0), (5.0, 100.0)
LEAST_WINDOWS = 4
USUAL = symbolic_dtw.Parameters()


class Trial(NamedTuple):
    """One share of noise, counted on the second half of the signal. Times are from the signal's start."""

    noisy_share: float
    present: int  # bursts
    detected: int
    clean: int  # stretches between bursts
    false: int  # of those, taken for interference
    x: np.ndarray  # the whole signal with its bursts
    bursts_s: np.ndarray
    grades: BeatGrades

    @property
    def missed(self) -> int:
        return self.present - self.detected


class Experiment(NamedTuple):
    trials: list[Trial]
    parameters: symbolic_dtw.Parameters  # fitted to the first half
    counted_s: tuple[float, float]


def seconds_within(spans_s: np.ndarray, start_s: np.ndarray, end_s: np.ndarray) -> np.ndarray:
    """For each pair of a start and an end, how much of it sorted and disjoint spans cover."""
    if not len(spans_s):
        return np.zeros(len(start_s))
    so_far_s = np.repeat(np.append(0, np.cumsum(np.diff(spans_s))), 2)[1:-1]
    return np.interp(end_s, spans_s.ravel(), so_far_s) - np.interp(start_s, spans_s.ravel(), so_far_s)


def wander_and_muscle_noise(count: int, rate_hz: float) -> np.ndarray:
    """Generated stand-ins for the two, of equal power. The same at every call."""
    whites = np.random.default_rng(0).normal(size=(2, count))
    bands = [band_pass(white, rate_hz, *hz) for white, hz in zip(whites, (WANDER_HZ, MUSCLE_HZ), strict=True)]
    return np.sum([band / band.std() for band in bands], axis=0)


def experiment(
    x: np.ndarray,
    rate_hz: float,
    noise: np.ndarray | None = None,
    parameters: symbolic_dtw.Parameters = USUAL,
    progress: Progress = silent,
) -> Experiment:
    """Put a burst into each window of a clean pulse, fit the thresholds to the first half, and count on the second.

    `noise` has the pulse's rate. A burst, or a clean stretch between two, is taken for interference if beats of a
    clean grade fill less than half of it.
    """
    window_s = parameters.window_s
    count, too_little = (
        int(len(x) / rate_hz / window_s),
        tr(
            "The experiment needs at least {seconds:g} s of usable pulse. Choose a longer range.",
            seconds=LEAST_WINDOWS * window_s,
        ),
    )
    if count < LEAST_WINDOWS or not np.isfinite(x).all() or not np.ptp(x):
        raise InputError(too_little)
    pulse = band_pass(x - x[0], rate_hz, 0.5, 10.0)  # its size without the drift
    noise = noise_like(pulse, wander_and_muscle_noise(len(x), rate_hz) if noise is None else noise - np.nanmean(noise))
    middle_s, places, runs = count // 2 * window_s, np.random.default_rng(0).uniform(0.2, 0.8, count), []
    for index, share in enumerate(NOISY_SHARES):
        progress(index / len(NOISY_SHARES))
        starts_s = (np.arange(count) + places * (1 - share)) * window_s
        bursts_s, mixed = np.column_stack([starts_s, starts_s + share * window_s]), np.array(x, dtype=float)
        for first, stop in np.round(bursts_s * rate_hz).astype(int):
            mixed[first:stop] += (
                noise[first:stop] * scipy.signal.windows.tukey(stop - first, 0.1) * 10 ** (-SNR_DB / 20)
            )
        runs.append((share, mixed, bursts_s, symbolic_dtw.grade(mixed, rate_hz, parameters)))
    distance = np.concatenate([found.distance[found.end_s < middle_s] for *_, found in runs])
    bad = np.concatenate([spans.inside((y.start_s + y.end_s)[y.end_s < middle_s] / 2, b_s) for *_, b_s, y in runs])
    if bad.all() or not bad.any():
        raise InputError(too_little)
    fitted, counted_s = symbolic_dtw.fit_thresholds(distance, bad, parameters), (middle_s, count * window_s)
    return Experiment([_counted(*run, fitted, counted_s) for run in runs], fitted, counted_s)


def _counted(
    share: float,
    x: np.ndarray,
    bursts_s: np.ndarray,
    found: BeatGrades,
    parameters: symbolic_dtw.Parameters,
    counted_s: tuple[float, float],
) -> Trial:
    found = found._replace(grade=symbolic_dtw.grades_of(found.distance, parameters))
    kept_s, later = found.clean_s, bursts_s[:, 0] >= counted_s[0]
    between_s = np.column_stack([np.roll(bursts_s[:, 1], 1), bursts_s[:, 0]])
    noisy, clean = (
        seconds_within(kept_s, *each_s[later].T) < np.diff(each_s[later])[:, 0] / 2 for each_s in (bursts_s, between_s)
    )
    return Trial(share, len(noisy), int(noisy.sum()), len(clean), int(clean.sum()), x, bursts_s, found)
