"""Breathing rate in sliding windows.

Each modulation gives a spectrum for each window. They are averaged, the sharper ones counting more, and the rate is
the best whole path through the averages. Where the path's peak does not stand out, there is no rate.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.processing.breathing.modulations import GRID_HZ, TINY, Modulations, of_bed, of_ecg, of_pulse
from app.processing.common.signals import finite_runs
from app.processing.heart_rate import intervals_s
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import ECTOPIC
from app.session.spans import inside
from app.text import mark

STEP_S = 4.0
BIN_PER_MIN = 0.5
FEWEST_BEATS = 12
# Chosen on the finger pulses and ECGs of CapnoBase and BIDMC, against their raters' breaths.
HIGH_PASS_HZ, TAPER_SHARE = 0.07, 0.25
TILT = 0.8  # power is multiplied by the rate to this power, as blood pressure's own waves are slow
SLOW_PER_MIN = 9.0  # a peak under this is more likely such a wave, and counts for less
SHARPNESS_POWER, SHARPNESS_WINDOWS = 5, 15
PEAK_PER_MIN = 2.5  # a peak's half width
HARMONIC_WEIGHT, LEAST_PEAK = 0.6, 0.02
JUMP_COST, HIGHEST_JUMP_COST = 0.25, 9.0  # for each breath a minute, and in all
LEAST_COVERED = 0.55  # of a window, by usable beats
SHARE_WINDOWS = 7  # a peak's share is averaged over this many, as chance seldom keeps it high so long
SHARE_SLACK = 1.25  # but a window is credited with no more than this times its own
STRICTER = {"ecg": 1.4, "bcg": 1.9}  # times `min_share`, as noise gives these higher peaks than it gives a pulse
LEAST_DEPTH = 0.004  # a modulation under this share of the beat is no more than rounding


@dataclass(frozen=True)
class Parameters(ParameterSet, key="breathing", title=mark("Breathing rate")):
    window_s: float = parameter(32.0, mark("Window (s)"), 16, 64)
    rate_per_min: tuple[float, float] = parameter((4.0, 45.0), mark("Rates looked for (per min)"), 2, 90)
    min_share: float = parameter(0.22, mark("Least share of the power at the rate, beyond chance"), 0, 1)


def per_min(
    x: np.ndarray,
    rate_hz: float,
    role: str,
    beats_s: np.ndarray,
    t_s: np.ndarray,
    bad_s: ArrayLike = (),
    kinds: ArrayLike = (),
    parameters: Parameters = Parameters(),
) -> np.ndarray:
    """Breaths a minute in the windows centred on `t_s`, which are `STEP_S` apart; NaN where none can be told."""
    modulations: Callable[..., Modulations] = {"ecg": of_ecg, "bcg": of_bed}.get(role, of_pulse)
    lengths_s = np.append(np.nan, intervals_s(beats_s, bad_s))[: len(beats_s)]
    ectopic = np.isin(kinds, ECTOPIC) if np.size(kinds) else np.zeros(len(beats_s), dtype=bool)
    usable = np.isfinite(lengths_s) & ~ectopic & ~np.roll(ectopic, 1)
    result, half_s = np.full(len(t_s), np.nan), parameters.window_s / 2
    covered_s = np.append(0, np.cumsum(np.where(usable, lengths_s, 0)))
    first, stop = np.searchsorted(beats_s, [t_s - half_s, t_s + half_s])
    covered = (covered_s[stop] - covered_s[first] >= LEAST_COVERED * parameters.window_s) & ~inside(t_s, bad_s)
    for begin, end in finite_runs(x):
        start_s, end_s = begin / rate_hz, end / rate_hz
        beats, windows = inside(beats_s, [start_s, end_s]), inside(t_s, [start_s, end_s])
        if usable[beats].sum() >= FEWEST_BEATS and covered[windows].any():
            found = modulations(x[begin:end], rate_hz, beats_s[beats] - start_s, usable[beats])
            heart_bpm = 60 / float(np.median(lengths_s[beats & usable]))
            # Beats sample the breaths, so only half their rate can show. A bed's wave need only stay clear of it.
            highest_per_min = heart_bpm * (0.5 if found.by_beats else 0.8)
            best, share = _tracked(found, t_s[windows] - start_s, highest_per_min, parameters)
            result[windows] = np.where(share >= parameters.min_share * STRICTER.get(role, 1), best, np.nan)
    return np.where(covered, result, np.nan)


@cache
def _high_pass() -> np.ndarray:
    return scipy.signal.butter(2, HIGH_PASS_HZ, "highpass", fs=GRID_HZ, output="sos")


def _spectra(rows: np.ndarray, t_s: np.ndarray, window_s: float, rates_per_min: np.ndarray) -> np.ndarray:
    """Power by modulation, window and rate."""
    count = round(window_s * GRID_HZ)
    steady = scipy.signal.sosfiltfilt(_high_pass(), rows, padlen=min(count, rows.shape[1] - 1))
    windows = steady.take(np.round(t_s * GRID_HZ).astype(int)[:, None] + np.arange(count) - count // 2, 1, mode="clip")
    tapered = (
        (windows - windows.mean(axis=2, keepdims=True)) * scipy.signal.windows.tukey(count, TAPER_SHARE)
    ).reshape(-1, count)
    phases = 2 * np.pi * np.outer(np.arange(count) / GRID_HZ, rates_per_min / 60)
    power = (tapered @ np.cos(phases)) ** 2 + (tapered @ np.sin(phases)) ** 2
    return power.reshape(len(rows), len(t_s), -1) + count * LEAST_DEPTH**2


def _peak_shares(power: np.ndarray, per_min: np.ndarray, reach_per_min: float) -> np.ndarray:
    return power @ (abs(per_min - per_min[:, None]) <= reach_per_min).astype(float)


def _tracked(
    found: Modulations, t_s: np.ndarray, highest_per_min: float, parameters: Parameters
) -> tuple[np.ndarray, np.ndarray]:
    """The rate of each window, and its peak's share of the power beyond what chance gives."""
    lowest_per_min, limit_per_min = parameters.rate_per_min
    rates = np.arange(lowest_per_min, min(limit_per_min, highest_per_min) + 1e-9, BIN_PER_MIN)
    if len(rates) * BIN_PER_MIN <= 4 * PEAK_PER_MIN:
        return np.full(len(t_s), np.nan), np.zeros(len(t_s))
    plausible = np.minimum(rates / SLOW_PER_MIN, 1) if found.by_beats else np.ones(len(rates))
    power = _spectra(found.rows, t_s, parameters.window_s, rates) * rates**TILT
    power /= power.sum(axis=2, keepdims=True)
    lasting = _peak_shares(scipy.ndimage.uniform_filter1d(power, SHARPNESS_WINDOWS, axis=1), rates, 0.6 * PEAK_PER_MIN)
    weights = found.weights[:, None] * (lasting * plausible).max(axis=2) ** SHARPNESS_POWER + TINY
    mean = np.einsum("mw,mwf->wf", weights / weights.sum(axis=0), power)

    # A breath is no sine wave, so its second harmonic speaks for it, as far as the rate itself shows.
    peaks = _peak_shares(mean, rates, 0.4 * PEAK_PER_MIN)
    doubles = np.minimum(
        peaks.take(np.searchsorted(rates, 2 * rates), 1, mode="clip") * (2 * rates < rates[-1]), 2 * peaks
    )
    path = _viterbi(np.log((peaks + HARMONIC_WEIGHT * doubles + LEAST_PEAK) * plausible), rates)

    near = abs(rates - rates[path, None]) <= PEAK_PER_MIN
    best = (mean * near) @ rates / (mean * near).sum(axis=1)
    own, second, third = (abs(rates - multiple * best[:, None]) <= PEAK_PER_MIN for multiple in (1, 2, 3))
    share = (mean * own).sum(axis=1) / (mean * (own | ~(second | third))).sum(axis=1)
    chance = 2 * PEAK_PER_MIN / np.ptp(rates)
    excess = (np.minimum(scipy.ndimage.uniform_filter1d(share, SHARE_WINDOWS), SHARE_SLACK * share) - chance) / (
        1 - chance
    )
    return best, excess


def _viterbi(reward: np.ndarray, rates: np.ndarray) -> np.ndarray:
    cost = np.minimum(JUMP_COST * abs(rates - rates[:, None]), HIGHEST_JUMP_COST)
    totals, came_from, every = reward[0], [], np.arange(len(rates))
    for row in reward[1:]:
        steps = totals - cost
        came_from.append(steps.argmax(axis=1))
        totals = steps[every, came_from[-1]] + row
    path = [int(totals.argmax())]
    for sources in reversed(came_from):
        path.append(int(sources[path[-1]]))
    return np.array(path[::-1])
