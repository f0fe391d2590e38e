"""R peaks as in Pan and Tompkins, A real-time QRS detection algorithm, IEEE Trans. Biomed. Eng. 32(3), 1985.

Departures: the signal is resampled to the paper's 200 Hz; the filters' delays are taken off; a beat is timed at the
largest deflection of the band-passed signal, between samples; and the regular-interval average restarts after eight
irregular beats. Bad spans are only those that `screen` finds.
"""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.processing.common.screening import screen, with_reasons
from app.processing.common.signals import refine_peaks
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import Detection
from app.text import mark

RATE_HZ = 200
LOW_PASS = np.convolve(np.ones(6), np.ones(6)) / 36
HIGH_PASS = (np.arange(33) == 16) - np.append(np.ones(32), 0) / 32
DERIVATIVE = np.array([1, 2, 0, -2, -1]) / 8


@dataclass(frozen=True)
class Parameters(ParameterSet, key="pan_tompkins", title=mark("ECG beats (Pan–Tompkins)")):
    integration_s: float = parameter(0.15, mark("Integration window (s)"), 0.02, 0.5)
    refractory_s: float = parameter(0.2, mark("Refractory time (s)"), 0.05, 1)
    t_wave_s: float = parameter(0.36, mark("T-wave window (s)"), 0.1, 1)
    learning_s: float = parameter(2.0, mark("Learning time (s)"), 1, 60)
    # Of the way from the noise level to the signal level.
    threshold_share: float = parameter(0.25, mark("Peak threshold (share of range)"), 0, 1)
    # This and the next two are shares of the mean regular interval.
    low_limit: float = parameter(0.92, mark("Shortest regular interval (× mean)"), 0.1, 1)
    high_limit: float = parameter(1.16, mark("Longest regular interval (× mean)"), 1, 3)
    missed_limit: float = parameter(1.66, mark("Interval before searching back (× mean)"), 1, 5)


class _Peak(NamedTuple):
    time_s: float
    heights: np.ndarray  # in the integrated and in the band-passed signal
    slope: float


def detect(x: ArrayLike, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """Find the R peaks of an ECG as Pan and Tompkins did. The module's docstring has the source and our departures.

    Args:
        x: One lead, in any units and of either polarity, with NaN in gaps.
        rate_hz: The sample rate, at least 100 Hz.
        parameters: The paper's windows and limits.

    Returns:
        `beats_s`, in seconds from the first sample. The method has no test of quality, so each `confidence` is 1, and
        `bad` holds only gaps, flat stretches and scraps.

    Raises:
        InputError: `x` is not one channel of numbers, or the rate is not above 0.

    Example:
        >>> t_s = np.arange(0, 20, 1 / 250)
        >>> detect(np.exp(-(((t_s % 0.8 - 0.4) / 0.015) ** 2)), 250).beats_s[:3].round(2).tolist()
        [0.4, 1.2, 2.0]
    """
    x, rate_hz = as_signal(x), as_rate(rate_hz)
    stretches, faults = screen(x, rate_hz, lowest_rate_hz=100, shortest_s=parameters.learning_s, flat_s=2.0)
    beats_s = np.concatenate([[], *(start_s + _beats_s(part, rate_hz, parameters) for start_s, part in stretches)])
    return Detection(beats_s, np.ones(len(beats_s)), with_reasons(faults, len(x) / rate_hz))


def _beats_s(x: np.ndarray, rate_hz: float, parameters: Parameters) -> np.ndarray:
    ratio = Fraction(RATE_HZ / rate_hz).limit_denominator(max(200, round(rate_hz / 10)))
    x = scipy.signal.resample_poly(x - x.mean(), ratio.numerator, ratio.denominator, padtype="edge")
    rate_hz *= float(ratio)
    filtered = scipy.ndimage.convolve1d(x, np.convolve(LOW_PASS, HIGH_PASS), mode="nearest")
    slope, size = abs(scipy.ndimage.convolve1d(filtered, DERIVATIVE)), abs(filtered)
    width = round(parameters.integration_s * rate_hz)
    integrated = scipy.ndimage.uniform_filter1d(slope**2, width)

    found, _ = scipy.signal.find_peaks(integrated, distance=parameters.refractory_s * rate_hz)
    around = np.clip(found[:, None] + np.arange(width) - width // 2, 0, len(x) - 1)
    tips = around[np.arange(len(found)), size[around].argmax(axis=1)]
    heights = np.column_stack([integrated[found], size[tips]])
    learning = np.stack([y[: round(parameters.learning_s * rate_hz)] for y in (integrated, size)])
    decider = _Decider(learning.max(axis=1) / 3, learning.mean(axis=1) / 2, parameters)
    for peak in map(_Peak, refine_peaks(size, tips) / rate_hz, heights, slope[around].max(axis=1)):
        decider.take(peak)
    return np.array([beat.time_s for beat in decider.beats])


class _Decider:
    """The paper's two pairs of running levels, its two interval averages and its search back."""

    def __init__(self, signal_level: np.ndarray, noise_level: np.ndarray, parameters: Parameters) -> None:
        self.beats: list[_Peak] = []
        self._signal, self._noise, self._parameters = signal_level, noise_level, parameters
        self._passed_over: list[_Peak] = []
        self._recent_s: deque[float] = deque(maxlen=8)
        self._regular_s: deque[float] = deque(maxlen=8)
        self._irregular_run = 0

    def take(self, peak: _Peak) -> None:
        self._search_back(peak.time_s)
        if self._qualifies(peak, 1.0):
            self._accept(peak, 0.125)
        else:
            self._noise += 0.125 * (peak.heights - self._noise)
            self._passed_over.append(peak)

    def _search_back(self, now_s: float) -> None:
        if self._regular_s and now_s - self.beats[-1].time_s > self._parameters.missed_limit * self._mean_regular_s():
            missed = [peak for peak in self._passed_over if self._qualifies(peak, 0.5)]
            self._passed_over = missed
            if missed:
                self._accept(max(missed, key=lambda peak: peak.heights[0]), 0.25)

    def _qualifies(self, peak: _Peak, share: float) -> bool:
        if self.beats:
            since_s = peak.time_s - self.beats[-1].time_s
            t_wave = since_s < self._parameters.t_wave_s and peak.slope < self.beats[-1].slope / 2
            if t_wave or since_s < self._parameters.refractory_s:
                return False
        threshold = self._noise + self._parameters.threshold_share * (self._signal - self._noise)
        return bool((peak.heights > threshold * share * (0.5 if self._irregular_run else 1.0)).all())

    def _accept(self, peak: _Peak, weight: float) -> None:
        self._signal += weight * (peak.heights - self._signal)
        if self.beats:
            self._note_interval(peak.time_s - self.beats[-1].time_s)
        self.beats.append(peak)
        self._passed_over = [later for later in self._passed_over if later.time_s > peak.time_s]

    def _note_interval(self, interval_s: float) -> None:
        self._recent_s.append(interval_s)
        share = interval_s / self._mean_regular_s() if self._regular_s else 1.0
        if self._parameters.low_limit <= share <= self._parameters.high_limit:
            self._regular_s.append(interval_s)
            self._irregular_run = 0
        else:
            self._irregular_run += 1
            if self._irregular_run >= 8:  # the rate has moved, and the regular average would never follow
                self._regular_s = self._recent_s.copy()

    def _mean_regular_s(self) -> float:
        return sum(self._regular_s) / len(self._regular_s)
