"""Learns the heartbeat of a block of BCG from that block alone, and finds each occurrence of it.

Several rough guesses at the beats are each refined by turns: the mean of the beats gives a matched filter, and the
best path through that filter's peaks gives better beats. The guess that explains most of the signal wins.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from app.processing.bcg.block import TINY, WhitenedBlock
from app.processing.bcg.matched_filter import (
    BEAT_WIDTH_S,
    CANDIDATE_SPACING_S,
    SHORTEST_INTERVAL_S,
    SURE_BEAT,
    TIMING_REGULARISATION,
    TemplateFit,
    best_fit,
    filter_output,
    fit_template,
    likeliest_path,
    matched_filter,
    refined,
    sine_window,
    timing_entropy,
    upper_median,
)
from app.processing.bcg.second_burst import one_per_beat
from app.processing.common.best_path import Rhythm, best_path
from app.processing.common.signals import in_blocks, refine_peaks
from app.processing.results import MAX_BPM, MIN_BPM

# All were chosen on the chest records of Yang et al. 2021, on synthetic beds, and on noise with no heart in it.
SEED_BANDS_HZ = ((0, 12), (6, 24), (14, np.inf))  # a bed's ringing, a chest's first burst, and valve sounds
SEED_REACH_S = 0.3
SEEDS_PER_BAND = 8
BURST_S = 0.12
SEED_SLOT_S = 1.5  # each nearly always holds a beat
SEED_MATCH = 0.6  # of a seed's usual match, that counts as a recurrence
TIMING_REACH_S = 0.22  # leaves out the second burst, whose delay varies

# The filter's output for faint beats that are followed by their regularity.
STEADY_BREAK_EVEN, STEADY_LEAST_CANDIDATE, STEADY_WEIGHT = 0.3, 0.1, 3.0
STEADY_SHORTEST = 0.8  # of the period
PERIOD_SMOOTHING_HZ, SHORT_PERIOD_BIAS = 6.0, 0.3

ENVELOPE_SD_S = 0.03
LEAST_BURST = 0.3  # of the largest burst's energy
TIMING_SLACK_S = 0.04

# What chance can reach. Noise gives some evidence too, as the search picks the pieces of it that are most alike.
CHANCE_EVIDENCE, CHANCE_EVIDENCE_PER_BEAT = 29.0, 0.8
CHANCE_EVIDENCE_PER_S = (0.1, 0.8)  # for a steady rhythm, which noise hardly ever gives, and for a free one
STEADY_AND_FREE = (1.6, 2.0)
WEAK_EVIDENCE_PER_BEAT, CLEAR_EVIDENCE_PER_BEAT = 4.0, 12.0
SAME_PACE = 0.2  # as the logarithm of a ratio of intervals
LEAST_CONTRAST = 1.9  # the match at a beat over its standard deviation; a tone has 1.41
# The usual size of the logarithm of one interval over another. Fibrillation gives about 0.25.
MOST_DISORDER, MOST_DISORDER_OF_CLICKS = 0.45, 0.15
CLICK_REACH_S, CLICK_ENERGY_SHARE = 0.02, 0.85
HEART_RIVAL, MACHINE_RIVAL = 0.3, 0.8  # the best match between beats, as a share of that at a beat


class BlockBeats(NamedTuple):
    at: np.ndarray  # fractional positions of one same point of each beat
    likeness: np.ndarray  # per beat, its correlation with the mean of the others
    certainty: float  # the evidence over what chance can reach; less the more it is like a machine's vibration
    ambiguous: bool  # these may be every other beat, or two bursts of each


def learn(block: WhitenedBlock, hint: np.ndarray | None, earlier_s: float, rhythm_weight: float) -> BlockBeats | None:
    """The likeliest beats, or None if nothing repeats.

    `hint` is an earlier mean beat, tried as one more guess, and `earlier_s` the last block's usual interval, or NaN.
    """
    strengths, fit, distance = [], None, SHORTEST_INTERVAL_S * block.rate_hz
    for guess in _first_guesses(block, hint):
        strengths.append(filter_output(block, fit_template(block, guess, BEAT_WIDTH_S)))
        sure = scipy.signal.find_peaks(strengths[-1], height=SURE_BEAT, distance=distance)[0]
        found = best_fit(block, [likeliest_path(block, strengths[-1], sure, rhythm_weight)])
        fit = found if found and (fit is None or found.evidence > fit.evidence) else fit
        if len(strengths) == 1 and fit and _plainly_goes_on(block, fit, earlier_s):
            break
    if fit is None:
        return None
    if fit.evidence < WEAK_EVIDENCE_PER_BEAT * len(fit.at):
        # Beats too faint to pick out one by one may still be found by their regularity.
        period_s = _period_s(block, np.array(strengths))
        fit = best_fit(block, [fit.at, *(_steady_path(block, strength, period_s) for strength in strengths)]) or fit
    fit, ambiguous = one_per_beat(block, refined(block, fit, rhythm_weight), rhythm_weight, earlier_s)
    per_s = float(np.interp(timing_entropy(block, fit.at), STEADY_AND_FREE, CHANCE_EVIDENCE_PER_S))
    chance = CHANCE_EVIDENCE + CHANCE_EVIDENCE_PER_BEAT * len(fit.at) + per_s * block.count / block.rate_hz
    certainty = 0.0 if _are_knocks(block, fit) else fit.evidence / chance * _burstiness(block, fit)
    return BlockBeats(_timed(block, fit), _likeness(fit), certainty, ambiguous)


def _plainly_goes_on(block: WhitenedBlock, fit: TemplateFit, earlier_s: float) -> bool:
    """Clear beats that fill the block at the last one's pace. Further guesses would only find them again."""
    intervals_s = np.diff(fit.at, prepend=0, append=block.count) / block.rate_hz
    paced = abs(np.log(intervals_s[1:-1] / earlier_s)).max() < SAME_PACE and intervals_s.max() < 2 * earlier_s
    return bool(paced and fit.evidence > CLEAR_EVIDENCE_PER_BEAT * len(fit.at))


def _first_guesses(block: WhitenedBlock, hint: np.ndarray | None) -> Iterator[np.ndarray]:
    """In each band, some of the places that resemble the loud moment which recurs most clearly."""
    reach = round(SEED_REACH_S * block.rate_hz)
    taper = sine_window(2 * reach + 1)
    if hint is not None:
        seed = hint[None, len(hint) // 2 - reach :][:, : len(taper)] * taper
        yield from _recurrences(block, block.match(seed, block.gain), block.z)
    for band_hz in SEED_BANDS_HZ:
        gain = block.band(*band_hz)
        z = scipy.fft.irfft(block.spectrum * gain, block.size)
        slots = in_blocks(block.power(z, round(BURST_S * block.rate_hz)), block.count // SEEDS_PER_BAND)
        loudest = slots.argmax(axis=1) + np.arange(len(slots)) * slots.shape[1]
        seeds = z.take(loudest[:, None] + np.arange(-reach, reach + 1), mode="wrap") * taper
        yield from _recurrences(block, block.match(seeds, gain), z)


def _recurrences(block: WhitenedBlock, matches: np.ndarray, z: np.ndarray) -> Iterator[np.ndarray]:
    """The peaks of whichever match stands out most from its own background, if there are enough."""
    width, slot = round(2 * SEED_REACH_S * block.rate_hz), round(SEED_SLOT_S * block.rate_hz)
    matches = matches / block.power(z, width) ** 0.25
    tops = np.sort(np.maximum.reduceat(matches, np.arange(0, block.count - slot + 1, slot), axis=1))
    # The highest is the seed's match with itself.
    best = (tops[:, :-1].mean(axis=1) / (np.linalg.norm(matches, axis=1) + TINY)).argmax()
    peaks, _ = scipy.signal.find_peaks(matches[best], height=SEED_MATCH * upper_median(tops[best]), distance=width)
    if len(peaks) >= 3:
        yield peaks


def _steady_path(block: WhitenedBlock, strength: np.ndarray, period_s: float) -> np.ndarray:
    """The best path that keeps close to one period."""
    peaks, _ = scipy.signal.find_peaks(
        strength, height=STEADY_LEAST_CANDIDATE, distance=CANDIDATE_SPACING_S * block.rate_hz
    )
    rhythm = Rhythm(np.full(len(peaks), period_s), np.zeros(len(peaks)))
    return peaks[
        best_path(
            peaks / block.rate_hz,
            strength[peaks] - STEADY_BREAK_EVEN,
            rhythm,
            STEADY_SHORTEST * period_s,
            STEADY_WEIGHT,
        )
    ]


def _period_s(block: WhitenedBlock, strengths: np.ndarray) -> float:
    """The lag at which the strengths' peaks recur; of a period and its multiples, the shortest."""
    peaks = np.maximum(strengths, 0) ** 2
    peaks = peaks / (peaks.mean(axis=1, keepdims=True) + TINY) - 1
    power = np.sum(abs(scipy.fft.rfft(peaks, block.size)) ** 2, axis=0) * np.exp(
        -((block.frequency_hz / PERIOD_SMOOTHING_HZ) ** 2)
    )
    lags = np.arange(int(60 / MAX_BPM * block.rate_hz), int(63 / MIN_BPM * block.rate_hz))
    return float(lags[(scipy.fft.irfft(power, block.size)[lags] * lags**-SHORT_PERIOD_BIAS).argmax()] / block.rate_hz)


def _burstiness(block: WhitenedBlock, fit: TemplateFit) -> float:
    """From 1 if the match comes in single bursts, as a heart's does, to 0 if it goes on between, as a machine's."""
    match, interval = block.match(fit.kernel), upper_median(np.diff(fit.at))
    between = np.arange(round(0.25 * interval), round(0.75 * interval))
    rival = match.take(fit.at[:-1, None] + between, mode="clip").mean(axis=0).max()
    usual = upper_median(match.take(fit.at, mode="clip"))
    if usual <= LEAST_CONTRAST * match.std():
        return 0.0
    return float(np.interp(rival / usual, [HEART_RIVAL, MACHINE_RIVAL], [1, 0]))


def _are_knocks(block: WhitenedBlock, fit: TemplateFit) -> bool:
    """Knocks and electrical clicks are alike too, but come at random. Lags of two and three allow for bigeminy."""
    logs = np.log(np.diff(fit.at))
    disorder = min(np.median(abs(logs[lag:] - logs[:-lag])) for lag in (1, 2, 3) if lag == 1 or len(logs) > lag + 4)
    energy = block.around(fit.at, len(fit.kernel) // 2).mean(axis=0) ** 2
    briefest = np.convolve(energy, np.ones(2 * round(CLICK_REACH_S * block.rate_hz) + 1)).max()
    return bool(disorder > (MOST_DISORDER_OF_CLICKS if briefest > CLICK_ENERGY_SHARE * energy.sum() else MOST_DISORDER))


def _likeness(fit: TemplateFit) -> np.ndarray:
    shapes = scipy.fft.irfft(fit.spectra * np.sqrt(fit.gain))
    others = shapes.sum(axis=0) - shapes
    return (shapes * others).sum(axis=1) / (np.linalg.norm(shapes, axis=1) * np.linalg.norm(others, axis=1) + TINY)


def _timed(block: WhitenedBlock, fit: TemplateFit) -> np.ndarray:
    """The beats between samples, by a match of their first burst alone."""
    reach = len(fit.kernel) // 2
    mean = block.around(fit.at, reach).mean(axis=0)
    energy = scipy.ndimage.gaussian_filter1d(mean**2, ENVELOPE_SD_S * block.rate_hz, mode="constant")
    bursts, _ = scipy.signal.find_peaks(np.pad(energy, 1, constant_values=-1), height=LEAST_BURST * energy.max())
    at = fit.at + bursts[0] - 1 - reach
    beats = block.around(at, round(TIMING_REACH_S * block.rate_hz))
    _, _, kernel = matched_filter(beats, sine_window(beats.shape[1]), TIMING_REGULARISATION)
    match, slack = block.match(kernel, density=2), round(TIMING_SLACK_S * block.rate_hz)
    near = np.clip(2 * at[:, None] + np.arange(-slack, slack + 1), 0, len(match) - 1)
    return refine_peaks(match, near[np.arange(len(at)), match[near].argmax(axis=1)]) / 2
