"""The default pulse detector: upstrokes chosen by the best whole path, and judged by likeness to their neighbours."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from app.processing.best_path import best_path, local_rhythm
from app.processing.likeness import running_mean, unit_rows, with_neighbours
from app.processing.results import MOTION, Detection
from app.processing.screening import clipped_spans, drowned_spans, folded_hum_spans, screen
from app.processing.signals import (
    Trace,
    at_working_rate,
    band_pass,
    in_blocks,
    refine_peaks,
    running_quantile,
    values_at,
)
from app.processing.verdict import Judged, conclude
from app.session.spans import union

LOWEST_RATE_HZ = 30.0
WORKING_RATE_HZ = 100.0


@dataclass(frozen=True)
class Parameters:
    min_confidence: float = 0.9
    low_hz: float = 0.5
    high_hz: float = 8.0
    threshold: float = 0.35
    rhythm_weight: float = 1.5


def detect(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """The pulses and bad spans of a PPG in any units and of either polarity, which may hold NaN gaps."""
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, shortest_s=3.0, flat_s=1.5)
    traces = [at_working_rate(part, rate_hz, WORKING_RATE_HZ) for _, part in stretches]
    traces = [t._replace(x=band_pass(t.x, t.rate_hz, parameters.low_hz, parameters.high_hz)) for t in traces]
    sign = -1 if traces and np.concatenate([_skew(t) for t in traces]).mean() < 0 else 1
    judged = [
        (start_s, len(part) / rate_hz, _judge(part, rate_hz, trace._replace(x=sign * trace.x), parameters))
        for (start_s, part), trace in zip(stretches, traces, strict=True)
    ]
    return conclude(judged, faults, MOTION, len(x) / rate_hz)


def _skew(trace: Trace) -> np.ndarray:
    rows = unit_rows(in_blocks(np.diff(trace.x), round(2 * trace.rate_hz)))
    return (rows * rows * rows).sum(axis=1) * np.sqrt(rows.shape[1])


def _judge(x: np.ndarray, rate_hz: float, trace: Trace, p: Parameters) -> Judged:
    fs = trace.rate_hz
    slope = np.gradient(trace.x)
    peaks, _ = signal.find_peaks(slope, distance=0.12 * fs)
    blocks = in_blocks(slope, round(2 * fs))
    centres = (np.arange(len(blocks)) + 0.5) * blocks.shape[1]
    level = np.interp(peaks, centres, running_quantile(blocks.max(axis=1), 2))
    keep = (slope[peaks] > 0.05 * level) & (level > 0)
    peaks, level = peaks[keep], level[keep]
    t_s = trace.time_s(peaks)
    reward = np.log(slope[peaks] / (p.threshold * level))
    path = best_path(t_s, reward - 0.4, local_rhythm(t_s[:0], t_s), 0.25, 0.0)
    rhythm = local_rhythm(t_s[path], t_s)
    path = best_path(t_s, reward, rhythm, 0.22, p.rhythm_weight)
    at = refine_peaks(slope, peaks[path])
    period = rhythm.interval_s[path, None]
    shapes = unit_rows(values_at(slope, at[:, None] + np.linspace(-0.3, 0.7, 32) * period * fs))
    confidence = np.clip(with_neighbours(shapes, 8)[:, 3], 0, 1)
    beats_s = trace.time_s(at)
    return Judged(
        beats_s,
        beats_s[:, None] + period * [-0.3, 0.7],
        confidence,
        confidence < p.min_confidence,
        (running_mean(confidence, 3) > 0.85) & (len(at) > 3),
        clipped_spans(x, rate_hz, 0.2),
        union(drowned_spans(x, rate_hz, trace), folded_hum_spans(trace, rate_hz, 4.5)),
    )
