"""Filtering, resampling and peak timing that several methods share."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from app.session.spans import runs

DROPOUT_S = 0.05
DROPPED_FRAMES, DROPPED_FRAMES_S = 3, 0.105  # what a slow sensor, such as a camera, may lose in a row


def finite_runs(x: np.ndarray) -> np.ndarray:
    """(n, 2) first and stop positions of the stretches between gaps."""
    return runs(np.isfinite(x))


def bridge_dropouts(x: np.ndarray, rate_hz: float, longest_s: float = DROPOUT_S) -> np.ndarray:
    """Join the ends of gaps no longer than a lost radio packet; a link that loses 1 % has one every second."""
    missing = ~np.isfinite(x)
    if not missing.any():
        return x
    gaps = runs(missing)
    longest = max(longest_s * rate_hz, min(DROPPED_FRAMES, DROPPED_FRAMES_S * rate_hz))
    gaps = gaps[(gaps[:, 1] - gaps[:, 0] <= longest) & (gaps[:, 0] > 0) & (gaps[:, 1] < len(x))]
    if not len(gaps):
        return x
    filled = np.concatenate([np.arange(first, stop) for first, stop in gaps])
    ends = (gaps - [1, 0]).ravel()
    bridged = x.copy()
    bridged[filled] = np.interp(filled, ends, x[ends])
    return bridged


@lru_cache(maxsize=256)
def _butterworth(rate_hz: float, low_hz: float | None, high_hz: float | None, order: int) -> np.ndarray:
    if low_hz and high_hz:
        return scipy.signal.butter(order, [low_hz, high_hz], "bandpass", fs=rate_hz, output="sos")
    return scipy.signal.butter(order, low_hz or high_hz, "highpass" if low_hz else "lowpass", fs=rate_hz, output="sos")


def band_pass(x: np.ndarray, rate_hz: float, low_hz: float | None, high_hz: float | None, order: int = 2) -> np.ndarray:
    """Zero-phase Butterworth filter of a gap-free signal of any length. An edge of None is left open."""
    if len(x) < 2:
        return np.zeros(len(x))
    high_hz = high_hz and min(high_hz, 0.45 * rate_hz)
    pad = min(len(x) - 1, round(2 * rate_hz / (low_hz or high_hz or rate_hz)))
    return scipy.signal.sosfiltfilt(_butterworth(rate_hz, low_hz, high_hz, order), x, padlen=pad)


def refine_peaks(y: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """Fractional positions of local maxima, from the parabola through each and its two neighbours."""
    if len(y) < 3:
        return peaks.astype(float)
    at = np.clip(peaks, 1, len(y) - 2)
    before, centre, after = y[at - 1], y[at], y[at + 1]
    curvature = before - 2 * centre + after
    shift = np.divide(before - after, 2 * curvature, out=np.zeros(len(at)), where=(curvature < 0) & (at == peaks))
    return peaks + np.clip(shift, -1, 1)


class Trace(NamedTuple):
    """A signal at a working rate. `start_s` is the time of its first sample."""

    x: np.ndarray
    rate_hz: float
    start_s: float

    def time_s(self, position: np.ndarray) -> np.ndarray:
        return self.start_s + position / self.rate_hz


def at_working_rate(x: np.ndarray, rate_hz: float, lowest_hz: float) -> Trace:
    """A gap-free signal brought by a whole factor to between `lowest_hz` and twice that, less its first value."""
    factor = int(rate_hz / lowest_hz)
    if factor == 0:
        factor = int(np.ceil(lowest_hz / rate_hz))
        fine = scipy.signal.resample_poly(x - x[0], factor, 1, window=("kaiser", 8.0), padtype="edge")
        return Trace(fine[: (len(x) - 1) * factor + 1], rate_hz * factor, 0.0)
    if factor == 1:
        return Trace(x - x[0], rate_hz, 0.0)
    # A triangle two blocks wide: its double zeros lie on all that would fold down to the low frequencies.
    blocks = x[: len(x) // factor * factor].reshape(-1, factor)
    rising = (np.arange(factor) + 0.5) / factor**2
    coarse = blocks[:-1] @ rising + blocks[1:] @ rising[::-1]
    return Trace(coarse - x[0], rate_hz / factor, (factor - 0.5) / rate_hz)


def values_at(y: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """`y` at fractional positions of any shape, by straight lines, and level beyond its ends."""
    positions = np.clip(positions, 0, len(y) - 1)
    left = np.minimum(positions.astype(np.intp), len(y) - 2)
    before = y[left]
    return before + (positions - left) * (y[left + 1] - before)


def in_blocks(y: np.ndarray, size: int) -> np.ndarray:
    """(n, size) view of the whole blocks of `y`; one shorter block if there is none."""
    size = max(1, min(size, len(y)))
    return y[: len(y) // size * size].reshape(-1, size)


def running_quantile(values: np.ndarray, reach: int, quantile: float = 0.5) -> np.ndarray:
    """For each value, the quantile of itself and `reach` on either side. At the ends the window slides inward."""
    size = min(2 * reach + 1, len(values))
    if not size:
        return values
    found = np.sort(sliding_window_view(values, size), axis=1)[:, round(quantile * (size - 1))]
    return found[np.clip(np.arange(len(values)) - reach, 0, len(found) - 1)]
