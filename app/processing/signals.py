"""Filtering, resampling and peak timing that several methods share."""

from functools import lru_cache

import numpy as np
from scipy import signal

from app.session.spans import runs

DROPOUT_S = 0.05


def finite_runs(x: np.ndarray) -> np.ndarray:
    """(n, 2) first and stop positions of the stretches between gaps."""
    return runs(np.isfinite(x))


def bridge_dropouts(x: np.ndarray, rate_hz: float, longest_s: float = DROPOUT_S) -> np.ndarray:
    """Join the ends of gaps no longer than a lost radio packet; a link that loses 1 % has one every second."""
    missing = ~np.isfinite(x)
    if not missing.any():
        return x
    gaps = runs(missing)
    gaps = gaps[(gaps[:, 1] - gaps[:, 0] <= longest_s * rate_hz) & (gaps[:, 0] > 0) & (gaps[:, 1] < len(x))]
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
        return signal.butter(order, [low_hz, high_hz], "bandpass", fs=rate_hz, output="sos")
    return signal.butter(order, low_hz or high_hz, "highpass" if low_hz else "lowpass", fs=rate_hz, output="sos")


def band_pass(x: np.ndarray, rate_hz: float, low_hz: float | None, high_hz: float | None, order: int = 2) -> np.ndarray:
    """Zero-phase Butterworth filter of a gap-free signal of any length. An edge of None is left open."""
    if len(x) < 2:
        return np.zeros(len(x))
    high_hz = high_hz and min(high_hz, 0.45 * rate_hz)
    pad = min(len(x) - 1, round(2 * rate_hz / (low_hz or high_hz or rate_hz)))
    return signal.sosfiltfilt(_butterworth(rate_hz, low_hz, high_hz, order), x, padlen=pad)


def refine_peaks(y: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """Fractional positions of local maxima, from the parabola through each and its two neighbours."""
    if len(y) < 3:
        return peaks.astype(float)
    at = np.clip(peaks, 1, len(y) - 2)
    before, centre, after = y[at - 1], y[at], y[at + 1]
    curvature = before - 2 * centre + after
    shift = np.divide(before - after, 2 * curvature, out=np.zeros(len(at)), where=(curvature < 0) & (at == peaks))
    return peaks + np.clip(shift, -1, 1)
