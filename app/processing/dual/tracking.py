"""Follows the heart rate through the spectra of a cancelled pulse, with a hidden Markov model."""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from app.processing.common.cancellation import window_starts
from app.processing.common.likeness import running_mean
from app.processing.results import MAX_BPM, MIN_BPM
from app.session.spans import runs

STEP_S = 2.0
BIN_BPM = 1.2

# Chosen on the tuning records of docs/methods-pulse.md.
LEVELLING_S = 1.0  # the signal is divided by its envelope, smoothed this much, so that one jolt cannot fill a window
HARMONIC_WEIGHTS = {2: 0.8, 3: 0.6, 4: 0.4, 5: 0.3}
FALL_FROM_BPM = 100.0  # above this a pulse's spectrum falls, and so do the demands on it
FLOOR_WINDOWS, FLOOR_BPM = 5, 70.0  # the patch of the spectrogram whose mean is the noise floor
FUNDAMENTAL_FLOOR = 0.5  # the share of that floor taken off the fundamental; a harmonic loses all of it
LEAK = 0.0015  # the share of the motion's power that is expected to survive cancellation
SCORE_WEIGHT = 1.3  # turns a score into a log likelihood
MOVING_SHARE = 0.1  # the least `Track.motion_share` that can hide a pulse
JUMP_PROBABILITY = 1e-9  # of any change of rate between two windows
PEAK_BPM = 8.0  # the rate is the posterior's mean this near its peak
OUTLIER_BPM = 30.0  # an error counts as no more than this
LARGEST_ERROR_BPM = 4.0  # no rate is given whose expected error is larger

# Chosen on those records beside simulated noise, breathing and vibration.
EVIDENCE_WEIGHTS = {2: 0.7, 3: 0.5, 4: 0.3}
BACKGROUND_BPM = 60.0  # how far to either side of a peak its background is taken
EVIDENCE_REACH = 4  # windows
# How far the best track through noise stands out: further in a short stretch, which has less to average over.
CHANCE, CHANCE_IN_ONE_WINDOW = 3.8, 5.4
FASTEST_BREATH_HARMONIC_BPM = 55.0
HOLD, HOLD_IN_MOTION = 0.75, 0.55  # a certain track is kept for as long as it has this share of the certainty
LASTING_WINDOWS, LASTING_SHARE = 30, 0.8  # a track that lasts a minute need stand out less
LASTING_FUNDAMENTAL = 1.7  # or its fundamental alone this far; noise under real motion reached 1.56
# For how many windows motion may hide a track: one that is not seen again, and one that is.
HIDDEN_WINDOWS, BRIDGED_WINDOWS = 4, 45
LOST_BPM = 8.0  # an expected error that ends a track
JUMP_BPM = 15.0  # a larger step between windows starts a new track


class Windows:
    """Overlapping windows of a stretch."""

    def __init__(self, count: int, rate_hz: float, window_s: float) -> None:
        self.rate_hz = rate_hz
        self.width = min(round(window_s * rate_hz), count)
        self.starts = window_starts(count, self.width, STEP_S * rate_hz)
        self.spans_s = (self.starts[:, None] + [0, self.width]) / rate_hz
        self._size = scipy.fft.next_fast_len(max(round(60 / BIN_BPM * rate_hz), self.width), real=True)
        self.bin_bpm = 60 * rate_hz / self._size
        self.bins_bpm = np.arange(self._size // 2 + 1, dtype=np.float32) * self.bin_bpm
        self._taper = scipy.signal.windows.tukey(self.width, 0.7)

    def rows(self, x: np.ndarray) -> np.ndarray:
        return sliding_window_view(x, self.width)[self.starts]

    def power(self, x: np.ndarray) -> np.ndarray:
        """One spectrum a window, for `x` of about unit size."""
        return abs(scipy.fft.rfft((self.rows(x) * self._taper).astype(np.float32), self._size)) ** 2 + 1e-18


class Track(NamedTuple):
    bpm: np.ndarray  # per window
    certain: np.ndarray  # whether the peak stands out more than one could in noise, and has no rival
    motion_share: np.ndarray  # of the power at possible rates, that the references explain


def follow(windows: Windows, raw: np.ndarray, motion: np.ndarray, slew_bpm: float, min_certainty: float) -> Track:
    """The likeliest rates of what is left of `raw` without `motion`."""
    envelope = (
        np.sqrt(scipy.ndimage.gaussian_filter1d((raw - motion) ** 2, LEVELLING_S * windows.rate_hz, truncate=3)) + 1e-6
    )
    whole, removed = windows.power(raw / envelope), windows.power(motion / envelope)
    # Cancelling also brings in motion that only the reference saw. The pulse was in the raw signal all along.
    pulse = np.minimum(windows.power((raw - motion) / envelope), 2 * whole)
    rates = np.arange(int(MIN_BPM / windows.bin_bpm) - 1, int(MAX_BPM / windows.bin_bpm) + 3)
    rates_bpm = rates * windows.bin_bpm
    posterior = _posterior(SCORE_WEIGHT * _scores(windows, rates, pulse, whole, removed), rates_bpm, slew_bpm)

    near = abs(rates_bpm[:, None] - rates_bpm) <= PEAK_BPM
    peak = posterior * near[(posterior @ near).argmax(axis=1)]
    bpm = peak @ rates_bpm / peak.sum(axis=1)
    error_bpm = np.sum(posterior * np.minimum(abs(rates_bpm - bpm[:, None]), OUTLIER_BPM), axis=1)

    bins = rates[peak.argmax(axis=1)]
    definite = (error_bpm <= LARGEST_ERROR_BPM) & (bins > rates[0]) & (bins < rates[-1])  # or the peak lies beyond
    share = removed[:, rates].sum(axis=1) / whole[:, rates].sum(axis=1)
    share = running_mean(np.minimum(share, 1), EVIDENCE_REACH)
    unbroken = (abs(np.diff(bpm, prepend=bpm[0])) <= JUMP_BPM) & (error_bpm <= LOST_BPM)
    certainty, fundamental = _certainty(pulse, removed, bins, windows.bin_bpm) / max(min_certainty, 1e-9)
    # A wrist pulse in exercise is nearly a sine, and its empty harmonics only add chance to the evidence.
    evidence = np.array([certainty / LASTING_SHARE, fundamental / LASTING_FUNDAMENTAL]) * definite
    lasting = scipy.ndimage.uniform_filter1d(evidence, LASTING_WINDOWS, mode="constant").max(axis=0)
    return Track(bpm, _trusted(certainty, lasting, definite, unbroken, share > MOVING_SHARE), share)


def _trusted(
    certainty: np.ndarray, lasting: np.ndarray, definite: np.ndarray, unbroken: np.ndarray, moving: np.ndarray
) -> np.ndarray:
    """Hysteresis: a track must stand out once. It is kept while still visible, and longer if motion hides it."""
    found = definite & unbroken & (np.maximum(certainty, lasting) >= 1)
    found = scipy.ndimage.binary_propagation(
        found, mask=unbroken & (certainty >= np.where(moving, HOLD_IN_MOTION, HOLD))
    )
    for first, stop in runs(~found):
        if first and stop < len(found) and stop - first <= BRIDGED_WINDOWS and unbroken[first : stop + 1].all():
            found[first:stop] = moving[first:stop]
    return scipy.ndimage.binary_dilation(found, iterations=HIDDEN_WINDOWS, mask=unbroken & moving) & definite


def _scores(
    windows: Windows, rates: np.ndarray, pulse: np.ndarray, whole: np.ndarray, removed: np.ndarray
) -> np.ndarray:
    """For each window and each of the bins `rates`, a sum of log power over that rate's harmonics."""
    fall = np.maximum(windows.bins_bpm / FALL_FROM_BPM, 1)
    unit = (pulse[:, rates] * fall[rates]).mean(axis=1, keepdims=True) / fall
    height, room = np.log1p(pulse / (unit + LEAK * removed)), np.log1p(whole[:, rates] / unit[:, rates])
    # Without the floor a slow rate would win in noise, for having more harmonics in the noisy band.
    floor = scipy.ndimage.uniform_filter(height, (FLOOR_WINDOWS, round(FLOOR_BPM / windows.bin_bpm)))
    score, excess = height[:, rates] - FUNDAMENTAL_FLOOR * floor[:, rates], height - floor
    for harmonic, weight in HARMONIC_WEIGHTS.items():
        # Harmonics carry a pulse whose fundamental lies under the motion, but not one that the signal has no room for.
        score += weight * np.minimum(excess.take(harmonic * rates, axis=1, mode="clip"), room)
    return score


def _posterior(log_likelihood: np.ndarray, rates_bpm: np.ndarray, slew_bpm: float) -> np.ndarray:
    """The probability of each rate in each window given all windows, by the forward-backward algorithm."""
    # Steps follow a Laplace distribution, nearly nine in ten of them under `slew_bpm`.
    transition = np.exp(-2 * abs(rates_bpm[:, None] - rates_bpm) / slew_bpm)
    transition = transition / transition.sum(axis=1).max() + JUMP_PROBABILITY
    likelihood = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True), dtype=float)
    both_ways = np.stack([likelihood, likelihood[::-1]], axis=1)
    predicted = np.ones_like(both_ways)
    for row in range(1, len(likelihood)):
        belief = (predicted[row - 1] * both_ways[row - 1]) @ transition
        predicted[row] = belief / belief.sum(axis=1, keepdims=True)
    posterior = likelihood * predicted[:, 0] * predicted[::-1, 1]
    return posterior / posterior.sum(axis=1, keepdims=True)


def _certainty(pulse: np.ndarray, motion: np.ndarray, bins: np.ndarray, bin_bpm: float) -> np.ndarray:
    """How far the track and its harmonics stand out around each window, over the most that noise gives.

    A second row has the plain prominence of the fundamental.
    """
    rows, reach = np.arange(len(bins)), round(BACKGROUND_BPM / bin_bpm)

    def prominence(harmonic: int) -> np.ndarray:
        at = np.minimum(harmonic * bins, pulse.shape[1] - 1)
        return np.log1p(pulse[rows, at] / (_background(pulse, at, reach) + LEAK * motion[rows, at]))

    total = fundamental = prominence(1)
    for harmonic, weight in EVIDENCE_WEIGHTS.items():
        # A fast vibration is no harmonic of a rate that shows nothing itself.
        total = total + weight * np.minimum(prominence(harmonic), fundamental + 1)
    # Nor is the harmonic of a breath a slow pulse.
    below = np.maximum(pulse[rows, bins // 2], pulse[rows, bins // 3])
    own = (below < pulse[rows, bins]) | (bins * bin_bpm > FASTEST_BREATH_HARMONIC_BPM)
    chance = CHANCE + (CHANCE_IN_ONE_WINDOW - CHANCE) / len(bins)
    return np.array([running_mean(total * own, EVIDENCE_REACH) / chance, fundamental * own])


def _background(power: np.ndarray, bins: np.ndarray, reach: int) -> np.ndarray:
    """Each window's median power beside its bin, on whichever side is higher, so that a slope is no peak."""
    rows, steps = np.arange(len(bins)), np.arange(1, reach + 1)
    lowest = reach // 3  # the band-pass has emptied the bins below
    sides = np.stack([np.maximum(bins[:, None] - steps, lowest), bins[:, None] + steps])
    return np.median(power[rows[:, None], np.minimum(sides, power.shape[1] - 1)], axis=2).max(axis=0)
