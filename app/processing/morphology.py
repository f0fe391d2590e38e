"""Morphological baseline removal, after Xu, Li, Li and Yuan (doi:10.3969/j.issn.1673-629X.2017.11.003)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from app.processing.common.screening import screen, with_reasons
from app.processing.common.signals import band_pass, finite_runs, refine_peaks
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import MAX_BPM, Detection
from app.text import mark

LOWEST_RATE_HZ = 20.0
FLAT_S = 1.5
SMOOTHING_HZ = 10.0  # before peaks are sought; the paper names no filter


@dataclass(frozen=True)
class Parameters(ParameterSet, key="morphology", title=mark("Baseline")):
    element_s: float = parameter(1.2, mark("Element length (s)"), 0.1, 10)  # a little longer than one beat
    # These two choose the variant that `detect` uses. The Baseline panel draws all four.
    simplified: bool = parameter(True, mark("Morphology method uses the simplified form"))
    triangular: bool = parameter(False, mark("Morphology method uses the triangle"))
    # The triangle's height, as a share of the pulse's.
    triangle_share: float = parameter(0.25, mark("Triangle height (share of pulse)"), 0, 10)
    # Of the range around it, that a peak must reach.
    threshold_share: float = parameter(0.6, mark("Peak threshold (share of range)"), 0, 1)
    threshold_window_s: float = parameter(3.0, mark("Threshold window (s)"), 0.5, 60)


def _half_element(rate_hz: float, parameters: Parameters) -> int:
    return max(1, round(parameters.element_s * rate_hz / 2))


def dilate(x: np.ndarray, half: int, height: float = 0.0) -> np.ndarray:
    """The maximum of x plus an element of 2 `half` + 1 points, which falls from `height` at its centre to 0."""
    if not height:
        return scipy.ndimage.maximum_filter1d(x, 2 * half + 1, mode="nearest")
    # Each flank of the triangle is flat once the signal is tilted, which keeps the work linear.
    ramp = np.arange(len(x)) * (height / half)

    def from_the_left(y: np.ndarray) -> np.ndarray:
        return scipy.ndimage.maximum_filter1d(y + ramp, half + 1, mode="nearest", origin=half // 2) - ramp

    return height + np.maximum(from_the_left(x), from_the_left(x[::-1])[::-1])


def erode(x: np.ndarray, half: int, height: float = 0.0) -> np.ndarray:
    return -dilate(-x, half, height)


def _baseline(x: np.ndarray, half: int, height: float, simplified: bool) -> np.ndarray:
    result = np.full(len(x), np.nan)
    forms = [[erode], [dilate]] if simplified else [[erode, dilate, dilate, erode], [dilate, erode, erode, dilate]]
    for first, stop in finite_runs(x):
        result[first:stop] = 0
        for steps in forms:
            y = x[first:stop]
            for step in steps:
                y = step(y, half, height)
            result[first:stop] += y / 2
    return result


def element_height(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> float:
    """The element's height in the units of `x`: 0 if it is flat."""
    known = x[np.isfinite(x)]
    if not parameters.triangular or not len(known):
        return 0.0
    half = _half_element(rate_hz, parameters)
    return parameters.triangle_share * float(np.median(dilate(known, half) - erode(known, half)))


def baseline(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> np.ndarray:
    """The baseline to subtract from `x`. Each stretch between gaps is taken alone."""
    x = np.asarray(x, dtype=float)
    height = element_height(x, rate_hz, parameters)
    return _baseline(x, _half_element(rate_hz, parameters), height, parameters.simplified)


class LiveBaseline:
    """The baseline of a signal that comes in blocks: the values of `baseline`, each `lag` samples late.

    A triangular element needs its `height` beforehand, from `element_height`.
    """

    def __init__(self, rate_hz: float, parameters: Parameters = Parameters(), height: float = 0.0) -> None:
        self._half, self._height = _half_element(rate_hz, parameters), height
        self._simplified = parameters.simplified
        self.lag = self._half * (1 if parameters.simplified else 4)
        self._held = np.empty(0)
        self._answered = 0  # how many of the held samples are kept only as context

    def push(self, block: np.ndarray) -> np.ndarray:
        """The baseline of the samples that this block settles."""
        self._held = np.concatenate([self._held, block])
        return self._release(max(self._answered, len(self._held) - self.lag))

    def finish(self) -> np.ndarray:
        """The baseline of the last samples, once the signal has ended."""
        return self._release(len(self._held))

    def _release(self, stop: int) -> np.ndarray:
        settled = _baseline(self._held, self._half, self._height, self._simplified)[self._answered : stop]
        self._answered = min(stop, self.lag)
        self._held = self._held[stop - self._answered :]
        return settled


Stream = LiveBaseline  # its name in the first release


def peaks_s(y: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> np.ndarray:
    """Peaks of a baseline-free pulse over a threshold that follows its range. `heart_rate` makes them a rate."""
    found = [np.empty(0)]
    half = max(1, round(parameters.threshold_window_s * rate_hz / 2))
    for first, stop in finite_runs(y):
        smooth = band_pass(y[first:stop] - y[first], rate_hz, None, SMOOTHING_HZ)
        low, high = erode(smooth, half), dilate(smooth, half)
        threshold = low + parameters.threshold_share * (high - low)
        peaks = scipy.signal.find_peaks(smooth, height=threshold, distance=max(1, rate_hz * 60 / MAX_BPM))[0]
        found.append((first + refine_peaks(smooth, peaks)) / rate_hz)
    return np.concatenate(found)


def detect(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """The peaks of an upright pulse less its baseline.

    The paper has no test of quality: each confidence is 1, and only gaps, flat stretches and scraps are bad.
    """
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, 2 * parameters.element_s, FLAT_S)
    found = (start_s + peaks_s(y - baseline(y, rate_hz, parameters), rate_hz, parameters) for start_s, y in stretches)
    beats_s = np.concatenate([np.empty(0), *found])
    return Detection(beats_s, np.ones(len(beats_s)), with_reasons(faults, len(x) / rate_hz))


def cosine_similarity(first: np.ndarray, second: np.ndarray) -> float:
    """Over the samples that both have. NaN if either is all zero."""
    known = np.isfinite(first) & np.isfinite(second)
    size = float(np.linalg.norm(first[known]) * np.linalg.norm(second[known]))
    return float(first[known] @ second[known]) / size if size else math.nan
