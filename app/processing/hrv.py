"""Heart-rate variability, from intervals that touch no gap or bad span."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.processing.heart_rate import intervals_s, local_quantile
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import ECTOPIC
from app.session.spans import runs
from app.text import mark

TACHOGRAM_HZ = 4.0
SEGMENT_POINTS = 1024  # 256 s


@dataclass(frozen=True)
class Parameters(ParameterSet, key="hrv", title=mark("HRV")):
    # From the local median; beyond it an interval is not normal-to-normal.
    largest_deviation: float = parameter(0.3, mark("Normal interval: deviation (share)"), 0.01, 10)
    least_intervals: int = parameter(20, mark("Fewest intervals"), 2, 10000)
    lf_hz: tuple[float, float] = parameter((0.04, 0.15), mark("LF band (Hz)"), 0.003, 2)
    hf_hz: tuple[float, float] = parameter((0.15, 0.4), mark("HF band (Hz)"), 0.003, 2)
    # The shortest unbroken stretch that LF is taken from.
    least_lf_s: float = parameter(120.0, mark("Shortest stretch for LF (s)"), 25, 3600)
    least_hf_s: float = parameter(60.0, mark("Shortest stretch for HF (s)"), 10, 3600)
    # The spectrum interpolates over abnormal beats for no longer than this.
    longest_bridge_s: float = parameter(4.0, mark("Longest interpolation (s)"), 1, 60)


class Hrv(NamedTuple):
    """A figure is None where there is too little to compute it from."""

    usable_share: float = 0.0  # of the time asked for, that the intervals fill
    intervals: int = 0
    mean_bpm: float | None = None
    sdnn_ms: float | None = None
    rmssd_ms: float | None = None
    pnn50_percent: float | None = None
    sd1_ms: float | None = None
    sd2_ms: float | None = None
    lf_ms2: float | None = None
    hf_ms2: float | None = None
    lf_hf: float | None = None


class Tachogram(NamedTuple):
    t_s: np.ndarray  # the beat that ends each interval
    interval_ms: np.ndarray  # NaN where it is not usable, so neighbours are always consecutive


class Spectrum(NamedTuple):
    frequency_hz: np.ndarray  # empty when no stretch is long enough
    power_ms2_per_hz: np.ndarray
    resolves_lf: bool

    def power_ms2(self, band_hz: tuple[float, float]) -> float:
        chosen = (self.frequency_hz >= band_hz[0]) & (self.frequency_hz < band_hz[1])
        return float(self.power_ms2_per_hz[chosen].sum() * self.frequency_hz[1])


def tachogram(
    beats_s: np.ndarray, bad_s: ArrayLike = (), parameters: Parameters = Parameters(), kinds: ArrayLike = ()
) -> Tachogram:
    """The normal-to-normal intervals."""
    lengths_s = intervals_s(beats_s, bad_s)
    normal = abs(lengths_s / local_quantile(lengths_s, 0.5) - 1) <= parameters.largest_deviation
    if len(ectopic := np.isin(kinds, ECTOPIC)):
        normal &= ~ectopic[1:] & ~ectopic[:-1]
    return Tachogram(beats_s[1:], np.where(normal, 1000 * lengths_s, np.nan))


def spectrum(
    beats_s: np.ndarray, bad_s: ArrayLike = (), parameters: Parameters = Parameters(), kinds: ArrayLike = ()
) -> Spectrum:
    """Welch's spectrum of each unbroken stretch that is long enough, averaged by length."""
    from scipy import interpolate, signal

    t_s, interval_ms = tachogram(beats_s, bad_s, parameters, kinds)
    stretches = []
    for first, stop in runs(np.isfinite(intervals_s(beats_s, bad_s))):
        normal = first + np.flatnonzero(np.isfinite(interval_ms[first:stop]))
        if len(normal) >= max(parameters.least_intervals, 2):
            stretches += np.split(normal, np.flatnonzero(np.diff(t_s[normal]) > parameters.longest_bridge_s) + 1)
    lengths_s = np.array([t_s[rows[-1]] - t_s[rows[0]] for rows in stretches])
    resolves_lf = bool((lengths_s >= parameters.least_lf_s).any())
    chosen = np.flatnonzero(lengths_s >= (parameters.least_lf_s if resolves_lf else parameters.least_hf_s))
    if not len(chosen):
        return Spectrum(np.empty(0), np.empty(0), False)
    powers = []
    for rows in (stretches[index] for index in chosen):
        grid_s = np.arange(t_s[rows[0]], t_s[rows[-1]], 1 / TACHOGRAM_HZ)
        even_ms = interpolate.CubicSpline(t_s[rows], interval_ms[rows])(grid_s)
        # Half-overlapping segments, sized so that none of the stretch is left over.
        segments = max(1, math.ceil(2 * len(even_ms) / SEGMENT_POINTS) - 1)
        points = 2 * (len(even_ms) // (segments + 1))
        frequency_hz, power = signal.welch(even_ms, TACHOGRAM_HZ, nperseg=points, nfft=SEGMENT_POINTS, detrend="linear")
        powers.append(power)
    return Spectrum(frequency_hz, np.average(powers, axis=0, weights=lengths_s[chosen]), resolves_lf)


def measure(
    beats_s: np.ndarray,
    bad_s: ArrayLike,
    start_s: float,
    end_s: float,
    parameters: Parameters = Parameters(),
    kinds: ArrayLike = (),
) -> Hrv:
    """Every figure for the beats between `start_s` and `end_s`."""
    within = slice(*np.searchsorted(beats_s, [start_s, end_s]))
    beats_s, kinds = beats_s[within], np.asarray(kinds)[within]
    interval_ms = tachogram(beats_s, bad_s, parameters, kinds).interval_ms
    normal_ms = interval_ms[np.isfinite(interval_ms)]
    share = float(normal_ms.sum() / 1000 / (end_s - start_s)) if len(normal_ms) else 0.0
    result = Hrv(share, len(normal_ms))
    if len(normal_ms) < max(parameters.least_intervals, 2):
        return result
    result = result._replace(mean_bpm=float(60_000 / normal_ms.mean()), sdnn_ms=float(normal_ms.std(ddof=1)))
    paired = np.isfinite(np.diff(interval_ms))
    before_ms, after_ms = interval_ms[:-1][paired], interval_ms[1:][paired]
    if len(before_ms) >= max(parameters.least_intervals - 1, 2):
        steps_ms = after_ms - before_ms
        result = result._replace(
            rmssd_ms=float(np.sqrt(np.mean(steps_ms**2))),
            pnn50_percent=float(100 * np.mean(abs(steps_ms).round(6) > 50)),
            sd1_ms=float(steps_ms.std(ddof=1) / math.sqrt(2)),
            sd2_ms=float((after_ms + before_ms).std(ddof=1) / math.sqrt(2)),
        )
    power = spectrum(beats_s, bad_s, parameters, kinds)
    if not len(power.frequency_hz):
        return result
    hf_ms2 = power.power_ms2(parameters.hf_hz)
    lf_ms2 = power.power_ms2(parameters.lf_hz) if power.resolves_lf else None
    return result._replace(lf_ms2=lf_ms2, hf_ms2=hf_ms2, lf_hf=lf_ms2 / hf_ms2 if lf_ms2 and hf_ms2 > 1e-9 else None)
