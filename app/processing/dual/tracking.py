"""Follows the heart rate through the spectra of a cancelled pulse, by the best whole path."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

from app.processing.common.cancellation import window_starts
from app.processing.common.likeness import running_mean
from app.processing.results import MAX_BPM, MIN_BPM

STEP_S = 2.0
BIN_BPM = 1.2

# Chosen on CapnoBase pulses mixed with runners' wrist acceleration; the chance levels on simulated noise.
HARMONIC_WEIGHTS = {2: 0.7, 3: 0.5, 4: 0.3}
FALL_FROM_BPM = 100.0  # above this a pulse's spectrum falls, and so do the demands on it
JUMP_COST = 40.0  # of any change of rate; about five windows' score for a clear pulse

LEAK = 0.02  # the share of the motion's power that may have survived cancellation
BACKGROUND_BPM = 42.0  # how far to either side of a peak its background is taken
EVIDENCE_REACH = 4  # windows
# How far the best track through noise stands out: further in a short stretch, which has less to average over.
CHANCE, CHANCE_IN_ONE_WINDOW = 4.6, 5.4
FASTEST_BREATH_HARMONIC_BPM = 55.0
HOLD = 0.55  # a certain track is kept for as long as it has this share of the certainty


class Windows:
    """Overlapping windows of a stretch."""

    def __init__(self, count: int, rate_hz: float, window_s: float) -> None:
        self.width = min(round(window_s * rate_hz), count)
        self.starts = window_starts(count, self.width, STEP_S * rate_hz)
        self.spans_s = (self.starts[:, None] + [0, self.width]) / rate_hz
        self._size = fft.next_fast_len(max(round(60 / BIN_BPM * rate_hz), self.width), real=True)
        self.bin_bpm = 60 * rate_hz / self._size
        self.bins_bpm = np.arange(self._size // 2 + 1, dtype=np.float32) * self.bin_bpm
        self._taper = signal.windows.tukey(self.width, 0.7)

    def rows(self, x: np.ndarray) -> np.ndarray:
        return sliding_window_view(x, self.width)[self.starts]

    def power(self, x: np.ndarray) -> np.ndarray:
        """One spectrum a window, for `x` of about unit size."""
        return abs(fft.rfft((self.rows(x) * self._taper).astype(np.float32), self._size)) ** 2 + 1e-18


class Track(NamedTuple):
    bpm: np.ndarray  # per window
    certain: np.ndarray  # whether the peak stands out more than one could in noise


def follow(windows: Windows, blue: np.ndarray, motion: np.ndarray, slew_bpm: float, min_certainty: float) -> Track:
    """The likeliest rates of what is left of `blue` without `motion`."""
    rates = np.arange(int(MIN_BPM / windows.bin_bpm) - 1, int(MAX_BPM / windows.bin_bpm) + 3)
    whole = windows.power(blue)
    # Cancelling also brings in motion that only infrared saw. The pulse was in blue all along.
    pulse = np.minimum(windows.power(blue - motion), 2 * whole)
    fall = np.maximum(windows.bins_bpm / FALL_FROM_BPM, 1)
    unit = pulse[:, rates].mean(axis=1, keepdims=True) / 2 / fall
    height, room = np.log1p(pulse / unit), np.log1p(whole[:, rates] / unit[:, rates])
    score = height[:, rates]
    for harmonic, weight in HARMONIC_WEIGHTS.items():
        # Harmonics carry a pulse whose fundamental lies under the motion, but not one that blue has no room for.
        score += weight * np.minimum(height.take(harmonic * rates, axis=1, mode="clip"), room)
    slew_bins = np.clip(slew_bpm, 0.1, 20) / windows.bin_bpm
    bins = rates[_best_path(score, slew_bins)]

    certainty = _certainty(pulse, windows.power(motion), bins, windows.bin_bpm)
    # Runs end where the track fades or jumps, and one certain window vouches for its run.
    held = (certainty >= HOLD * min_certainty) & (bins > rates[0]) & (bins < rates[-1])  # or the peak lies beyond
    run = np.cumsum(~held | (abs(np.diff(bins, prepend=bins[0])) > 4 * slew_bins))
    return Track(bins * windows.bin_bpm, held & np.isin(run, run[certainty >= min_certainty]))


def _certainty(pulse: np.ndarray, motion: np.ndarray, bins: np.ndarray, bin_bpm: float) -> np.ndarray:
    """How far the track and its harmonics stand out around each window, over the most that noise gives."""
    peaks, reach = pulse * (pulse / (pulse + LEAK * motion)), round(BACKGROUND_BPM / bin_bpm)
    prominence = fundamental = np.log1p(_prominence(peaks, pulse, bins, reach))
    for harmonic, weight in HARMONIC_WEIGHTS.items():
        # A fast vibration is no harmonic of a rate that shows nothing itself.
        overtone = np.minimum(np.log1p(_prominence(peaks, pulse, harmonic * bins, reach)), fundamental + 1)
        prominence = prominence + weight * overtone
    # Nor is the harmonic of a breath a slow pulse.
    rows = np.arange(len(bins))
    below = np.maximum(pulse[rows, bins // 2], pulse[rows, bins // 3])
    prominence = prominence * ((below < pulse[rows, bins]) | (bins * bin_bpm > FASTEST_BREATH_HARMONIC_BPM))
    return running_mean(prominence, EVIDENCE_REACH) / (CHANCE + (CHANCE_IN_ONE_WINDOW - CHANCE) / len(bins))


def _prominence(peaks: np.ndarray, background: np.ndarray, bins: np.ndarray, reach: int) -> np.ndarray:
    """Each window's power at its bin, over the median on whichever side is higher, so that a slope is no peak."""
    rows, steps = np.arange(len(bins)), np.arange(1, reach + 1)
    lowest = reach // 2  # the band-pass has emptied the bins below
    sides = np.stack([np.maximum(bins[:, None] - steps, lowest), bins[:, None] + steps])
    around = background[rows[:, None], np.minimum(sides, background.shape[1] - 1)]
    return peaks[rows, np.minimum(bins, peaks.shape[1] - 1)] / np.median(around, axis=2).max(axis=0)


def _best_path(score: np.ndarray, slew_bins: float) -> np.ndarray:
    """The column in each row that gives the largest sum, less the costs of moving between columns."""
    count, reach = len(score), int(np.ceil(4 * slew_bins))
    costs = (0.5 * (np.arange(-reach, reach + 1) / slew_bins) ** 2).astype(np.float32)
    padded = np.full((count, score.shape[1] + 2 * reach), -np.inf, np.float32)
    totals, nearby = padded[:, reach:-reach], sliding_window_view(padded, score.shape[1], axis=1)
    totals[0] = score[0] - score[0].max()
    for row in range(1, count):
        total = score[row] + np.maximum((nearby[row - 1] - costs[:, None]).max(axis=0), -JUMP_COST)
        totals[row] = total - total.max()
    path = [totals[-1].argmax()]
    for row in range(count - 2, -1, -1):
        options = nearby[row, :, path[-1]] - costs
        step = options.argmax()
        path.append(path[-1] + step - reach if options[step] >= -JUMP_COST else totals[row].argmax())
    return np.array(path[::-1])
