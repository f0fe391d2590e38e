"""The default R-peak detector: QRS energy, likeness to neighbouring beats, and the best whole path."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from app.processing.best_path import best_path, local_rhythm
from app.processing.likeness import running_mean, unit_rows, with_neighbours
from app.processing.results import NOISE, Detection
from app.processing.screening import clipped_spans, drowned_spans, screen
from app.processing.signals import (
    at_working_rate,
    band_pass,
    in_blocks,
    refine_peaks,
    running_quantile,
    values_at,
)
from app.processing.verdict import Judged, conclude

LOWEST_RATE_HZ = 100.0
WORKING_RATE_HZ = 120.0


@dataclass(frozen=True)
class Parameters:
    shape_low_hz: float = 2.0
    shape_high_hz: float = 32.0
    qrs_low_hz: float = 8.0
    qrs_high_hz: float = 22.0
    qrs_s: float = 0.1
    refractory_s: float = 0.2
    threshold: float = 0.3
    rhythm_weight: float = 1.0
    likeness_weight: float = 1.0
    min_confidence: float = 0.5


def detect(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """The R peaks and bad spans of an ECG in any units and of either polarity, which may hold NaN gaps."""
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, shortest_s=2.0, flat_s=2.0)
    judged = [(start_s, len(part) / rate_hz, _judge(part, rate_hz, parameters)) for start_s, part in stretches]
    return conclude(judged, faults, NOISE, len(x) / rate_hz)


def _judge(x: np.ndarray, rate_hz: float, p: Parameters) -> Judged:
    trace = at_working_rate(x, rate_hz, WORKING_RATE_HZ)
    fs = trace.rate_hz
    wide = band_pass(trace.x, fs, p.shape_low_hz, p.shape_high_hz, 3)
    energy = band_pass(wide, fs, p.qrs_low_hz, p.qrs_high_hz) ** 2
    window = signal.windows.hann(2 * round(p.qrs_s * fs * 0.8) + 1)
    envelope = np.sqrt(ndimage.convolve1d(energy, window / window.sum()))
    peaks, _ = signal.find_peaks(envelope, distance=0.12 * fs)
    blocks = in_blocks(envelope, round(2 * fs))
    centres = (np.arange(len(blocks)) + 0.5) * blocks.shape[1]
    level = np.interp(peaks, centres, running_quantile(blocks.max(axis=1), 3))
    floor = np.interp(peaks, centres, running_quantile(np.sort(blocks[:, ::4], axis=1)[:, blocks.shape[1] // 16], 1))
    keep = envelope[peaks] > 0.1 * level
    peaks, level, floor = peaks[keep], level[keep], floor[keep]
    height = envelope[peaks]
    t_s = trace.time_s(peaks)
    reward = np.log(height / (p.threshold * level))
    path = best_path(t_s, reward - 0.3, local_rhythm(t_s[:0], t_s), 0.25, 0.0)
    path = best_path(t_s, reward, local_rhythm(t_s[path], t_s), p.refractory_s, p.rhythm_weight)
    at = refine_peaks(envelope, peaks[path])
    shapes = unit_rows(values_at(wide, at[:, None] + np.linspace(-0.2, 0.2, 33) * fs))
    confidence = np.clip(with_neighbours(shapes, 8)[:, 1], 0, 1)
    beats_s = trace.time_s(at)
    contrast = running_mean(np.log(height / np.maximum(floor, 1e-3 * height))[path], 3)
    return Judged(
        beats_s,
        beats_s[:, None] + [-0.4, 0.4],
        confidence,
        running_mean(confidence, 1) < p.min_confidence,
        (running_mean(confidence, 3) > 0.8) & (contrast > 1.2) & (len(at) > 3),
        clipped_spans(x, rate_hz, 0.3),
        drowned_spans(x, rate_hz, trace._replace(x=wide)),
    )
