"""What breathing moves: the level, size, shape and spacing of the beats, or a bed's slow wave."""

from typing import NamedTuple

import numpy as np
import scipy

from app.processing.common.signals import at_working_rate, band_pass, running_quantile, values_at

GRID_HZ = 4.0
PULSE_RATE_HZ, ECG_RATE_HZ = 50.0, 200.0
PULSE_PHASES = np.linspace(-0.4, 0.6, 32)  # of an interval, around the upstroke
QRS_S = np.linspace(-0.06, 0.06, 25)
BED_BEAT_S = np.linspace(-0.15, 0.15, 31)
SLOW_WAVE_HZ, SLOW_WAVE_WEIGHT = 1.0, 10.0
OUTLIER_SPREADS, OUTLIER_REACH = 4, 10  # a beat's value is held this near to those of its neighbours
DIRECT_WEIGHT = 3.0  # of a pulse's level and spacing, which did best alone on CapnoBase and BIDMC
TINY = 1e-300


class Modulations(NamedTuple):
    rows: np.ndarray  # one for each, at `GRID_HZ` from 0 s, as shares of the usual beat
    weights: np.ndarray
    by_beats: bool = True  # or else the first is the breathing movement itself


def of_pulse(x: np.ndarray, rate_hz: float, beats_s: np.ndarray, usable: np.ndarray) -> Modulations:
    """`x` has no gaps. Only the `usable` beats are taken."""
    trace = at_working_rate(x, rate_hz, PULSE_RATE_HZ)
    interval_s = float(np.median(np.diff(beats_s)))
    beats = values_at(trace.x, (beats_s[usable, None] + PULSE_PHASES * interval_s - trace.start_s) * trace.rate_hz)
    level = beats[:, :-1].mean(axis=1)
    shapes = beats - np.linspace(beats[:, 0], beats[:, -1], len(PULSE_PHASES), axis=1)
    sizes = np.ptp(beats, axis=1)
    usual = max(float(np.median(sizes)), TINY)
    values = [level / usual, _spacing(beats_s)[usable], sizes / usual, beats.min(axis=1) / usual]
    values += _components(_unit(shapes))
    return Modulations(_on_grid(beats_s[usable], values, len(x) / rate_hz), np.array([DIRECT_WEIGHT] * 2 + [1] * 4))


def of_ecg(x: np.ndarray, rate_hz: float, beats_s: np.ndarray, usable: np.ndarray) -> Modulations:
    trace = at_working_rate(x, rate_hz, ECG_RATE_HZ)
    beats = values_at(trace.x, (beats_s[usable, None] + QRS_S - trace.start_s) * trace.rate_hz)
    shapes = beats - beats.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(shapes, axis=1)
    usual = max(float(np.median(sizes)), TINY)
    values = [beats.mean(axis=1) / usual, _spacing(beats_s)[usable], sizes / usual, *_components(shapes / usual)]
    return Modulations(_on_grid(beats_s[usable], values, len(x) / rate_hz), np.ones(len(values)))


def of_bed(x: np.ndarray, rate_hz: float, beats_s: np.ndarray, usable: np.ndarray) -> Modulations:
    """The slow wave itself; and the beats' spacing and size, for an amplifier that does not pass it."""
    trace = at_working_rate(x, rate_hz, PULSE_RATE_HZ)
    slow = band_pass(trace.x, trace.rate_hz, None, SLOW_WAVE_HZ, order=4)
    wave = values_at(slow, (_grid_s(len(x) / rate_hz) - trace.start_s) * trace.rate_hz)
    beats = values_at(trace.x - slow, (beats_s[usable, None] + BED_BEAT_S - trace.start_s) * trace.rate_hz)
    sizes = np.ptp(beats, axis=1)
    usual = max(float(np.median(sizes)), TINY)
    by_beats = _on_grid(beats_s[usable], [_spacing(beats_s)[usable], sizes / usual], len(x) / rate_hz)
    rows = np.vstack([_without_outliers(wave, round(OUTLIER_REACH * GRID_HZ)) / usual, by_beats])
    return Modulations(rows, np.array([SLOW_WAVE_WEIGHT, 1, 1]), by_beats=False)


def _spacing(beats_s: np.ndarray) -> np.ndarray:
    intervals_s = np.diff(beats_s)
    return np.append(1, intervals_s / np.median(intervals_s))


def _unit(shapes: np.ndarray) -> np.ndarray:
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), TINY)


def _components(shapes: np.ndarray) -> list[np.ndarray]:
    """Each beat's scores on the two principal components."""
    centred = shapes - shapes.mean(axis=0)
    return list((centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]).T)


def _without_outliers(values: np.ndarray, reach: int) -> np.ndarray:
    middle = running_quantile(values, reach)
    spread = OUTLIER_SPREADS * running_quantile(abs(values - middle), 2 * reach, 0.75)
    return np.clip(values, middle - spread, middle + spread)


def _grid_s(duration_s: float) -> np.ndarray:
    return np.arange(0, duration_s + 1 / GRID_HZ, 1 / GRID_HZ)


def _on_grid(beats_s: np.ndarray, values: list[np.ndarray], duration_s: float) -> np.ndarray:
    curves = scipy.interpolate.PchipInterpolator(beats_s, [_without_outliers(x, OUTLIER_REACH) for x in values], axis=1)
    return curves(np.clip(_grid_s(duration_s), beats_s[0], beats_s[-1]))
