"""The landmarks of each pulse: onset, steepest point, systolic peak and dicrotic notch, and the sizes they give.

The definitions are those of pyPPG (Goda, Charlton and Behar 2024), and the notch is sought as by Balmer et al. 2020: at
the sharpest bend near where systole should end. Departures: the baseline runs straight through the onsets, not a
high-pass filter, which would move a broad peak; and where the wave has a trough at that bend, the trough is the notch.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from app.processing.common.signals import at_working_rate, band_pass, finite_runs, running_quantile, values_at
from app.processing.parameters import ParameterSet, parameter
from app.processing.ppg.detector import polarity
from app.session.spans import inside
from app.text import mark

WORKING_RATE_HZ = 100.0
POLARITY_RATE_HZ, POLARITY_BAND_HZ = 25.0, (0.5, 8.0)
SHORTEST_S = 0.5
LOWEST_NOTCH_RATE_HZ = 40.0  # a slower sensor does not pass the harmonics that make the notch
UPSTROKE_REACH_S = 0.1  # from where the beats' mean has its steepest point
LONGEST_FOOT_S, LONGEST_RISE_S = 0.35, 0.35  # before and after the steepest point
RISE_SHARE = 0.5  # of the interval, likewise
LEVEL_SLOPE = 0.02  # of the steepest; under this the wave has not begun to rise
# Onset to notch: Weissler's ejection time (0.413 s less 1.7 ms for each bpm), and about 70 ms by which it shows later.
SYSTOLE_S, SYSTOLE_S_PER_BPM, SHORTEST_SYSTOLE_S = 0.48, 0.0017, 0.17
SYSTOLE_SD_S, NEIGHBOURS_SD_S, NEIGHBOURS = 0.09, 0.04, 7  # around that, and then around the neighbours' notches
AFTER_PEAK_S, BEFORE_NEXT_SHARE, TROUGH_REACH_S = 0.04, 0.2, 0.07
BEND_SD_S = 0.02  # smooths away the ripples that a converter's steps leave
# The inflection is where the bend has eased to this share. Chosen to agree with pyPPG on CapnoBase and BIDMC.
BEND_LEFT = 0.85
LEAST_BEND = 0.03  # of the bend at the foot


@dataclass(frozen=True)
class Parameters(ParameterSet, key="pulse_wave", title=mark("Pulse wave")):
    low_pass_hz: float = parameter(12.0, mark("Low-pass edge (Hz)"), 4, 50)


class Landmarks(NamedTuple):
    """One of each for every beat; NaN where it does not show."""

    onset_s: np.ndarray  # the trough before the rise
    tangent_s: np.ndarray  # where the tangent at the steepest point meets the onset's level
    steepest_s: np.ndarray
    peak_s: np.ndarray
    notch_s: np.ndarray  # or the inflection in its place
    amplitude: np.ndarray  # from onset to peak, in the signal's unit
    rise_ms: np.ndarray  # likewise
    width_ms: np.ndarray  # at half the amplitude


def landmarks(x: np.ndarray, rate_hz: float, beats_s: np.ndarray, parameters: Parameters = Parameters()) -> Landmarks:
    """`x` may have either polarity and NaN gaps. `beats_s` may mark any one point of each pulse."""
    found = np.full((len(Landmarks._fields), len(beats_s)), np.nan)
    runs = [(first, stop) for first, stop in finite_runs(x) if stop - first > SHORTEST_S * rate_hz]
    traces = [at_working_rate(x[first:stop], rate_hz, WORKING_RATE_HZ) for first, stop in runs]
    coarse = (at_working_rate(trace.x, trace.rate_hz, POLARITY_RATE_HZ) for trace in traces)
    sign = polarity([trace._replace(x=band_pass(trace.x, trace.rate_hz, *POLARITY_BAND_HZ)) for trace in coarse])
    for (first, stop), trace in zip(runs, traces, strict=True):
        own = inside(beats_s, [first / rate_hz, stop / rate_hz])
        if own.any():
            start_s = first / rate_hz + trace.start_s
            y = band_pass(sign * trace.x, trace.rate_hz, None, parameters.low_pass_hz, order=4)
            *at, amplitude, width = _positions(y, trace.rate_hz, (beats_s[own] - start_s) * trace.rate_hz)
            times_s = start_s + np.array(at) / trace.rate_hz
            found[:, own] = [*times_s, amplitude, 1000 * (times_s[3] - times_s[0]), 1000 * width / trace.rate_hz]
    result = Landmarks(*found)
    return result if rate_hz >= LOWEST_NOTCH_RATE_HZ else result._replace(notch_s=np.full(len(beats_s), np.nan))


class _Search(NamedTuple):
    """For each beat, the samples from one position to another."""

    at: np.ndarray
    allowed: np.ndarray

    @classmethod
    def between(cls, first: np.ndarray, last: np.ndarray, count: int) -> "_Search":
        known = np.isfinite(first + last)
        first, last = (np.where(known, x, -1) for x in (np.ceil(first), np.floor(last)))
        at = first.astype(int)[:, None] + np.arange(int(max((last - first).max(), 0)) + 1)
        return cls(at, (at <= np.minimum(last, count - 2)[:, None]) & (at >= 1))

    def _rows(self, y: np.ndarray) -> np.ndarray:
        """With one more sample at either end."""
        return y.take(self.at[:, :1] + np.arange(-1, self.at.shape[1] + 1), mode="clip")

    def highest(self, y: np.ndarray, weight: np.ndarray | float = 1.0) -> np.ndarray:
        """The highest local maximum, between samples."""
        rows = self._rows(y)
        before, here, after = rows[:, :-2], rows[:, 1:-1], rows[:, 2:]
        score = np.where(self.allowed & (here > before) & (here >= after), here * weight, -np.inf)
        best = np.arange(len(score)), score.argmax(axis=1)
        bend = np.minimum(before[best] - 2 * here[best] + after[best], -1e-300)
        with np.errstate(over="ignore"):
            return np.where(np.isfinite(score[best]), self.at[best] + (before - after)[best] / (2 * bend), np.nan)

    def crossing(self, y: np.ndarray, level: np.ndarray, last: bool = False) -> np.ndarray:
        """The first or last place where `y` rises through a level."""
        rows = self._rows(y) - level[:, None]
        here, after = rows[:, 1:-1], rows[:, 2:]
        rises = self.allowed & (here <= 0) & (after > 0)
        best = np.arange(len(rises)), -1 - rises[:, ::-1].argmax(axis=1) if last else rises.argmax(axis=1)
        share = np.divide(here[best], (here - after)[best], out=np.full(len(rises), np.nan), where=rises[best])
        return self.at[best] + share


def _at(y: np.ndarray, positions: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(positions), values_at(y, np.nan_to_num(positions)), np.nan)


def _positions(y: np.ndarray, rate_hz: float, beats: np.ndarray) -> tuple[np.ndarray, ...]:
    """In samples: onset, tangent, steepest point, peak and notch; then the amplitude, and the width."""
    count = len(y)
    usual = float(np.median(np.diff(beats))) if len(beats) > 1 else rate_hz
    interval = np.minimum(np.diff(beats, append=beats[-1] + usual), 1.5 * usual)
    lags = np.arange(-round(0.6 * usual), round(0.4 * usual) + 1)
    centre = beats + lags[values_at(np.gradient(y), beats[:100, None] + lags).mean(axis=0).argmax()]
    reach = min(UPSTROKE_REACH_S * rate_hz, usual / 4)
    upstrokes = _Search.between(centre - reach, centre + reach, count)
    y = _levelled(y, _onsets(y, rate_hz, upstrokes, usual)[0])
    onset, steepest = _onsets(y, rate_hz, upstrokes, usual)
    peak = _Search.between(
        steepest, steepest + np.minimum(LONGEST_RISE_S * rate_hz, RISE_SHARE * interval), count
    ).highest(y)
    foot, amplitude = _at(y, onset), _at(y, peak) - _at(y, onset)
    tangent = steepest - (_at(y, steepest) - foot) / _at(np.gradient(y), steepest)
    half = foot + amplitude / 2
    rises = _Search.between(onset, peak, count).crossing(y, half)
    falls = _Search.between(peak, onset + interval, count).crossing(-y, -half)
    notch = _notches(y, rate_hz, onset, steepest, peak, interval)
    return onset, tangent, steepest, peak, notch, amplitude, falls - rises


def _onsets(y: np.ndarray, rate_hz: float, upstrokes: _Search, usual: float) -> tuple[np.ndarray, np.ndarray]:
    """The last trough before each steepest point, or where the rise begins if there is none near; and those points."""
    slope = np.gradient(y)
    steepest = upstrokes.highest(slope)
    steepest[~(_at(slope, steepest) > 0)] = np.nan
    before = _Search.between(steepest - min(LONGEST_FOOT_S * rate_hz, RISE_SHARE * usual), steepest, len(y))
    trough = before.crossing(slope, np.zeros(len(steepest)), last=True)
    begins = before.crossing(slope, LEVEL_SLOPE * _at(slope, steepest), last=True)
    return np.where(begins - trough < AFTER_PEAK_S * rate_hz, trough, begins), steepest


def _levelled(y: np.ndarray, onsets: np.ndarray) -> np.ndarray:
    known = np.unique(onsets[np.isfinite(onsets)].round())
    if len(known) < 3:
        return y
    # Through the median of each three, so that a premature beat's high foot does not tilt the beat before it.
    levels = running_quantile(values_at(y, known), 1)
    return y - np.interp(np.arange(len(y)), known, levels)


def _notches(
    y: np.ndarray, rate_hz: float, onset: np.ndarray, steepest: np.ndarray, peak: np.ndarray, interval: np.ndarray
) -> np.ndarray:
    slope = np.gradient(y)
    bend = scipy.ndimage.gaussian_filter1d(np.gradient(slope), BEND_SD_S * rate_hz)
    search = _Search.between(peak + AFTER_PEAK_S * rate_hz, onset + (1 - BEFORE_NEXT_SHARE) * interval, len(y))
    age_s = (search.at - np.nan_to_num(onset)[:, None]) / rate_hz
    bpm = 60 * rate_hz / running_quantile(interval, NEIGHBOURS)
    expected_s = np.maximum(SYSTOLE_S - SYSTOLE_S_PER_BPM * bpm, SHORTEST_SYSTOLE_S)
    for sd_s in (SYSTOLE_SD_S, NEIGHBOURS_SD_S):
        notch = search.highest(bend, np.exp(-0.5 * ((age_s - expected_s[:, None]) / sd_s) ** 2))
        known = np.isfinite(notch)
        expected_s[known] = running_quantile((notch - onset)[known] / rate_hz, NEIGHBOURS)
    foot_bend = _at(slope, steepest) / (steepest - onset)
    shows = (_at(bend, notch) > LEAST_BEND * foot_bend) & (abs((notch - onset) / rate_hz - expected_s) < 3 * sd_s)
    near = _Search.between(notch - AFTER_PEAK_S * rate_hz, notch + TROUGH_REACH_S * rate_hz, len(y))
    trough = near.crossing(slope, np.zeros(len(notch)))
    eases = near.crossing(-bend, -BEND_LEFT * _at(bend, notch), last=True)
    inflection = np.where(eases > notch, eases, notch)
    return np.where(shows, np.where(np.isfinite(trough), trough, inflection), np.nan)
