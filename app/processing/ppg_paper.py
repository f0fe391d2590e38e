"""Ear and finger fusion as Zhang, Chang, Qi, Xu and Ma published it. docs/methods-paper.md lists the departures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.processing.common.sample_entropy import sample_entropy
from app.processing.common.signals import band_pass, finite_runs
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import FLAT, GAP, RATE_TOO_LOW, TOO_SHORT, BadSpan, Detection, Fused
from app.session.spans import inside, intersect, runs, subtract
from app.text import mark

RATE_HZ = 1000.0  # the entropy threshold holds at this rate only
LOWEST_RATE_HZ = 20.0
QUALITY_RULE = mark("quality rule")


@dataclass(frozen=True)
class Parameters(ParameterSet, key="ppg_paper", title=mark("Pulse features (paper)")):
    low_hz: float = parameter(0.2, mark("Lower band edge (Hz)"), 0.05, 20)
    high_hz: float = parameter(10.0, mark("Upper band edge (Hz)"), 2, 100, above="low_hz")
    average_points: int = parameter(5, mark("Moving average (points)"), 1, 200)
    window_s: float = parameter(5.0, mark("Window (s)"), 2, 120)
    entropy_order: int = parameter(2, mark("Entropy order, m"), 1, 5)
    entropy_tolerance_sd: float = parameter(0.2, mark("Entropy tolerance, r (SD)"), 0.01, 2)
    # Also for any site but the finger.
    ear_kurtosis: float = parameter(2.0, mark("Kurtosis limit, ear and other sites"), 1, 100)
    finger_kurtosis: float = parameter(2.05, mark("Kurtosis limit, finger"), 1, 100)
    skewness: float = parameter(0.3, mark("Skewness limit"), -10, 10)
    entropy: float = parameter(0.03, mark("Entropy limit"), 0.001, 5)
    peak_height: float = parameter(0.5, mark("Peak threshold (share of range)"), 0, 1)  # of a window's range
    peak_distance_s: float = parameter(0.55, mark("Least distance of peaks (s)"), 0.1, 2)


class Features(NamedTuple):
    """One row per window. The features are NaN where it is flat or has a gap."""

    start_s: np.ndarray
    end_s: np.ndarray
    kurtosis: np.ndarray  # 3 for a Gaussian
    skewness: np.ndarray
    entropy: np.ndarray


def preprocess(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> np.ndarray:
    """Band-passed, averaged and at `RATE_HZ`. Gaps stay NaN, and a window in which `x` never changes is 0."""
    y = np.full(round(len(x) * RATE_HZ / rate_hz), np.nan)
    for first, stop in finite_runs(x):
        if stop - first < max(rate_hz, 4):
            continue
        # Mirrored, since the filter's own padding makes a step of an end that falls on a peak, and skews that window.
        edge = min(stop - first - 1, round(2 * rate_hz / parameters.low_hz))
        mirrored = np.pad(x[first:stop] - x[first], edge, "reflect")
        piece = band_pass(mirrored, rate_hz, parameters.low_hz, parameters.high_hz)[edge:-edge]
        new_first, new_stop = (round(edge * RATE_HZ / rate_hz) for edge in (first, stop))
        if (new_first, new_stop) != (first, stop):
            at = np.arange(new_first, new_stop) * rate_hz / RATE_HZ
            piece = scipy.interpolate.CubicSpline(np.arange(first, stop), piece)(at.clip(first, stop - 1))
        y[new_first:new_stop] = scipy.ndimage.uniform_filter1d(piece, parameters.average_points)
    for first, stop in _windows(len(y), parameters):
        raw = x[int(first * rate_hz / RATE_HZ) : int(stop * rate_hz / RATE_HZ)]
        if len(raw) > 1 and (raw == raw[0]).all():
            y[first:stop] = 0
    return y


def _windows(count: int, parameters: Parameters) -> np.ndarray:
    edges = np.append(np.arange(0, count, round(parameters.window_s * RATE_HZ)), count)
    return np.column_stack([edges[:-1], edges[1:]])


def window_features(y: np.ndarray, parameters: Parameters = Parameters()) -> Features:
    """The features of a preprocessed signal. A last, short window borrows from the one before."""
    size = round(parameters.window_s * RATE_HZ)
    windows = _windows(len(y) if len(y) >= size else 0, parameters)
    values = np.full((3, len(windows)), np.nan)
    for index, stop in enumerate(windows[:, 1]):
        window = y[stop - size : stop]
        if window.std() > 0:
            z = (window - window.mean()) / window.std()
            squares = z * z
            entropy = sample_entropy(z, parameters.entropy_order, parameters.entropy_tolerance_sd)
            values[:, index] = np.mean(squares * squares), np.mean(squares * z), entropy
    return Features(windows[:, 0] / RATE_HZ, windows[:, 1] / RATE_HZ, *values)


def features(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Features:
    """Kurtosis, skewness and sample entropy of each window of a raw signal."""
    return window_features(preprocess(x, rate_hz, parameters), parameters)


def passes(found: Features, kurtosis: ArrayLike, skewness: ArrayLike, entropy: ArrayLike) -> np.ndarray:
    """The quality rule. Arrays of thresholds broadcast against the windows."""
    return ((found.kurtosis < kurtosis) | (found.skewness > skewness)) & (found.entropy < entropy)


def usable(found: Features, parameters: Parameters = Parameters(), finger: bool = False) -> np.ndarray:
    """For each window, whether it passes the quality rule of its site."""
    kurtosis = parameters.finger_kurtosis if finger else parameters.ear_kurtosis
    return passes(found, kurtosis, parameters.skewness, parameters.entropy)


def peaks_s(y: np.ndarray, parameters: Parameters = Parameters()) -> np.ndarray:
    """Local maxima of a preprocessed signal that pass their window's threshold and keep their distance."""
    threshold = np.full(len(y), np.inf)
    for first, stop in _windows(len(y), parameters):
        window = y[max(0, stop - round(parameters.window_s * RATE_HZ)) : stop]
        known = window[np.isfinite(window)]
        if len(known) and np.ptp(known) > 0:
            threshold[first:stop] = known.min() + parameters.peak_height * np.ptp(known)
    distance = max(1, round(parameters.peak_distance_s * RATE_HZ))
    found = [
        first + scipy.signal.find_peaks(y[first:stop], height=threshold[first:stop], distance=distance)[0]
        for first, stop in finite_runs(y)
    ]
    return np.concatenate([np.empty(0), *found]) / RATE_HZ


def detect(x: ArrayLike, rate_hz: float, parameters: Parameters = Parameters(), finger: bool = False) -> Detection:
    """Peaks, and the windows that fail the quality rule. A beat's confidence is its window's verdict."""
    x, rate_hz = as_signal(x), as_rate(rate_hz)
    duration_s = len(x) / rate_hz
    if rate_hz < LOWEST_RATE_HZ or duration_s < parameters.window_s:
        reason = RATE_TOO_LOW if rate_hz < LOWEST_RATE_HZ else TOO_SHORT
        return Detection(bad=[BadSpan(0.0, duration_s, reason)] if len(x) else [])
    y = preprocess(x, rate_hz, parameters)
    found = window_features(y, parameters)
    windows_s = np.column_stack([found.start_s, found.end_s])
    failed_s = windows_s[~usable(found, parameters, finger)]
    gaps_s = runs(np.isnan(y)) / RATE_HZ
    flat_s = windows_s[[not y[first:stop].any() for first, stop in _windows(len(y), parameters)]]
    causes = {GAP: gaps_s, FLAT: subtract(flat_s, gaps_s), QUALITY_RULE: subtract(failed_s, [*gaps_s, *flat_s])}
    bad = sorted(BadSpan(start_s, end_s, why) for why, spans in causes.items() for start_s, end_s in spans.tolist())
    beats_s = peaks_s(y, parameters)
    return Detection(beats_s, 1.0 - inside(beats_s, failed_s), bad)


def detect_finger(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    return detect(x, rate_hz, parameters, finger=True)


def fuse(sites: Sequence[Detection], parameters: Parameters = Parameters()) -> Fused:
    """Take the first site (the ear), unless it is unusable and a later one is usable. Sites are not aligned."""
    unusable_s, taken = sites[0].bad_s, []
    for other in sites[1:]:
        taken.append(subtract(unusable_s, other.bad_s))
        unusable_s = intersect(unusable_s, other.bad_s)
    chosen = [sites[0].beats_s[~inside(sites[0].beats_s, np.concatenate([np.empty((0, 2)), *taken]))]]
    chosen += [other.beats_s[inside(other.beats_s, spans)] for other, spans in zip(sites[1:], taken, strict=True)]
    beats_s, site = np.concatenate(chosen), np.repeat(np.arange(len(sites)), [len(beats) for beats in chosen])
    kept: list[int] = []
    for index in np.argsort(beats_s).tolist():
        # One beat can show at both sites, on either side of a switch.
        switched = bool(kept) and site[index] != site[kept[-1]]
        if not switched or beats_s[index] - beats_s[kept[-1]] >= parameters.peak_distance_s:
            kept.append(index)
    bad = [BadSpan(start_s, end_s, QUALITY_RULE) for start_s, end_s in unusable_s.tolist()]
    return Fused(beats_s[kept], site[kept], bad)
