"""Learns the heartbeat of a block of BCG from that block alone, and finds each occurrence of it.

Several rough guesses at the beats are each refined by turns: the mean of the beats gives a matched filter, and the
best path through that filter's peaks gives better beats. The guess that explains most of the signal wins.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage, signal

from app.processing.bcg.block import TINY, Block
from app.processing.common.best_path import Rhythm, best_path, local_rhythm
from app.processing.common.signals import in_blocks, refine_peaks
from app.processing.results import MAX_BPM, MIN_BPM

SEED_BANDS_HZ = ((0, 12), (6, 24), (14, np.inf))  # a bed's ringing, a chest's first burst, and valve sounds
SEED_REACH_S = 0.3
BEAT_WIDTH_S = 0.7  # holds both of a chest's bursts; less where beats come faster
TIMING_REACH_S = 0.22  # leaves out the second burst, whose delay varies
SHORTEST_INTERVAL_S = 0.23
CANDIDATE_SPACING_S = 0.03
FEWEST_BEATS = 4

# What chance can reach. Noise gives some evidence too, as the search picks the pieces of it that are most alike.
CHANCE_EVIDENCE, CHANCE_EVIDENCE_PER_BEAT = 29.0, 0.8
CHANCE_EVIDENCE_PER_S = (0.1, 0.8)  # for a steady rhythm, which noise hardly ever gives, and for a free one
STEADY_AND_FREE = (1.6, 2.0)
WEAK_EVIDENCE_PER_BEAT = 4.0
LEAST_CONTRAST = 1.9  # the match at a beat over its standard deviation; a tone has 1.41
# The usual size of the logarithm of one interval over another. Fibrillation gives about 0.25.
MOST_DISORDER, MOST_DISORDER_OF_CLICKS = 0.45, 0.15
CLICK_REACH_S = 0.02
HEART_RIVAL, MACHINE_RIVAL = 0.3, 0.8  # the best match between beats, as a share of that at a beat


class Lesson(NamedTuple):
    at: np.ndarray  # fractional positions of one same point of each beat
    likeness: np.ndarray  # per beat, its correlation with the mean of the others
    certainty: float  # the evidence over what chance can reach; less the more it is like a machine's vibration


class _Fit(NamedTuple):
    at: np.ndarray  # the centres of the beats' windows
    spectra: np.ndarray  # of those windows
    gain: np.ndarray  # per frequency, how far the beats agree there
    kernel: np.ndarray  # the matched filter
    evidence: float  # roughly the log-likelihood of a repeated shape at these times, against noise


def learn(block: Block, hint: np.ndarray | None, rhythm_weight: float) -> Lesson | None:
    """The likeliest beats, or None if nothing repeats. `hint` is an earlier mean beat, tried as one more guess."""
    strengths = [_strength(block, _fit(block, at, BEAT_WIDTH_S)) for at in _first_guesses(block, hint)]
    distance = SHORTEST_INTERVAL_S * block.rate_hz
    paths = [
        _follow(block, strength, signal.find_peaks(strength, height=0.68, distance=distance)[0], rhythm_weight)
        for strength in strengths
    ]
    fit = _best_fit(block, paths)
    if fit is None:
        return None
    if fit.evidence < WEAK_EVIDENCE_PER_BEAT * len(fit.at):
        # Beats too faint to pick out one by one may still be found by their regularity.
        period_s = _period_s(block, np.array(strengths))
        fit = _best_fit(block, [fit.at, *(_march(block, strength, period_s) for strength in strengths)]) or fit
    for _ in range(2):
        at = _follow(block, _strength(block, fit), fit.at, rhythm_weight)
        if len(at) == len(fit.at) and abs(at - fit.at).max() <= 1:
            break
        fit = _best_fit(block, [at]) or fit
    per_s = float(np.interp(_freedom(block, fit.at), STEADY_AND_FREE, CHANCE_EVIDENCE_PER_S))
    chance = CHANCE_EVIDENCE + CHANCE_EVIDENCE_PER_BEAT * len(fit.at) + per_s * block.count / block.rate_hz
    certainty = 0.0 if _are_knocks(block, fit) else fit.evidence / chance * _burstiness(block, fit)
    return Lesson(_timed(block, fit), _likeness(fit), certainty)


def _first_guesses(block: Block, hint: np.ndarray | None) -> Iterator[np.ndarray]:
    """In each band, some of the places that resemble the loud moment which recurs most clearly."""
    reach = round(SEED_REACH_S * block.rate_hz)
    taper = _taper(2 * reach + 1)
    if hint is not None:
        seed = hint[None, len(hint) // 2 - reach :][:, : len(taper)] * taper
        yield from _recurrences(block, block.match(seed, block.gain), block.z)
    for band_hz in SEED_BANDS_HZ:
        gain = block.band(*band_hz)
        z = fft.irfft(block.spectrum * gain, block.size)
        slots = in_blocks(block.power(z, round(0.12 * block.rate_hz)), block.count // 8)
        loudest = slots.argmax(axis=1) + np.arange(len(slots)) * slots.shape[1]
        seeds = z.take(loudest[:, None] + np.arange(-reach, reach + 1), mode="wrap") * taper
        yield from _recurrences(block, block.match(seeds, gain), z)


def _recurrences(block: Block, matches: np.ndarray, z: np.ndarray) -> Iterator[np.ndarray]:
    """The peaks of whichever match stands out most from its own background, if there are enough."""
    width, slot = round(2 * SEED_REACH_S * block.rate_hz), round(1.5 * block.rate_hz)
    matches = matches / block.power(z, width) ** 0.25
    tops = np.sort(np.maximum.reduceat(matches, np.arange(0, block.count - slot + 1, slot), axis=1))
    # The highest is the seed's match with itself.
    best = (tops[:, :-1].mean(axis=1) / (np.linalg.norm(matches, axis=1) + TINY)).argmax()
    peaks, _ = signal.find_peaks(matches[best], height=0.6 * _median(tops[best]), distance=width)
    if len(peaks) >= 3:
        yield peaks


def _best_fit(block: Block, paths: list[np.ndarray]) -> _Fit | None:
    fits = [
        _fit(block, at, min(BEAT_WIDTH_S, _median(np.diff(at)) / block.rate_hz))
        for at in paths
        if len(at) >= FEWEST_BEATS
    ]
    return max(fits, key=lambda fit: fit.evidence, default=None)


def _fit(block: Block, at: np.ndarray, width_s: float) -> _Fit:
    """The shape common to the beats, in the window that holds most of it."""
    count, width = len(at), round(width_s * block.rate_hz)
    reach, taper = round(0.8 * width), np.minimum(1.6 * _taper(width) ** 1.4, 1)
    wide = block.around(at, reach)
    first = np.correlate(wide.mean(axis=0) ** 2, taper).argmax()
    spectra, gain, kernel = _matched_filter(wide[:, first : first + width], taper, 0.25)

    total, common = _powers(spectra)
    coherence = (count * common - total) / (count - 1) / (total + 0.01 * total.mean())
    # Summed over independent frequencies, each capped: a tone, however pure, fills too few of them.
    shape_evidence = -np.log1p(-0.9 * coherence).mean() * taper.sum() / 2
    evidence = count * (float(shape_evidence) - _freedom(block, at))
    return _Fit(at + first - reach + width // 2, spectra, gain, kernel, evidence)


def _freedom(block: Block, at: np.ndarray) -> float:
    """The logarithm of the choice of times that each beat had. The more, the easier it is to find likeness in noise."""
    return float(1 + np.log1p(np.minimum(abs(np.diff(at, 2)) / block.rate_hz, 1) / 0.03).mean())


def _matched_filter(beats: np.ndarray, taper: np.ndarray, caution: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The beats' spectra, a gain that favours the frequencies at which they agree, and their mean under that gain.

    `caution` is the share of each frequency's power that counts as noise, however well the beats agree.
    """
    spectra = fft.rfft(beats * taper, 2 * fft.next_fast_len(len(taper), real=True))
    total, common = ndimage.uniform_filter1d(_powers(spectra), 5, mode="mirror")
    noise = (total - common) * len(beats) / (len(beats) - 1)
    real_share = np.maximum(1 - noise / (len(beats) * common + TINY), 0.05)
    gain = real_share / (noise + caution * total + 0.02 * total.mean() + 1e-9)
    return spectra, gain, fft.irfft(spectra.mean(axis=0) * gain)[: len(taper)] * taper


def _powers(spectra: np.ndarray) -> np.ndarray:
    """Per frequency, the mean power and the power of the mean."""
    return np.array([np.mean(abs(spectra) ** 2, axis=0), abs(spectra.mean(axis=0)) ** 2]) + TINY


def _strength(block: Block, fit: _Fit) -> np.ndarray:
    """How much of a beat there is at each sample: 1 for the usual one. Loudness alone earns nothing."""
    gain = np.interp(block.frequency_hz, np.linspace(0, block.rate_hz / 2, len(fit.gain)), np.sqrt(fit.gain))
    weighted = fft.irfft(block.spectrum * gain.astype(np.float32), block.size)
    power, match = block.power(weighted, round(0.8 * len(fit.kernel))), block.match(fit.kernel)
    power /= _median(power.take(fit.at, mode="clip"))
    size = np.sqrt(np.where(power > 1, power, np.sqrt(np.maximum(power, 0.1))))
    return match / size / max(_median(match.take(fit.at, mode="clip")), float(match.std()), TINY)


def _follow(block: Block, strength: np.ndarray, known: np.ndarray, rhythm_weight: float) -> np.ndarray:
    """The best path at the rhythm of the `known` beats. More than half a beat is likelier a beat than none."""
    peaks, _ = signal.find_peaks(strength, height=0.25, distance=CANDIDATE_SPACING_S * block.rate_hz)
    t_s = peaks / block.rate_hz
    rhythm = local_rhythm(known / block.rate_hz, t_s)
    return peaks[best_path(t_s, strength[peaks] - 0.5, rhythm, SHORTEST_INTERVAL_S, rhythm_weight)]


def _march(block: Block, strength: np.ndarray, period_s: float) -> np.ndarray:
    """The best path that keeps close to one period."""
    peaks, _ = signal.find_peaks(strength, height=0.1, distance=CANDIDATE_SPACING_S * block.rate_hz)
    rhythm = Rhythm(np.full(len(peaks), period_s), np.zeros(len(peaks)))
    return peaks[best_path(peaks / block.rate_hz, strength[peaks] - 0.3, rhythm, 0.8 * period_s, 3.0)]


def _period_s(block: Block, strengths: np.ndarray) -> float:
    """The lag at which the strengths' peaks recur; of a period and its multiples, the shortest."""
    peaks = np.maximum(strengths, 0) ** 2
    peaks = peaks / (peaks.mean(axis=1, keepdims=True) + TINY) - 1
    power = np.sum(abs(fft.rfft(peaks, block.size)) ** 2, axis=0) * np.exp(-((block.frequency_hz / 6) ** 2))
    lags = np.arange(int(60 / MAX_BPM * block.rate_hz), int(63 / MIN_BPM * block.rate_hz))
    return float(lags[(fft.irfft(power, block.size)[lags] * lags**-0.3).argmax()] / block.rate_hz)


def _burstiness(block: Block, fit: _Fit) -> float:
    """From 1 if the match comes in single bursts, as a heart's does, to 0 if it goes on between, as a machine's."""
    match, interval = block.match(fit.kernel), _median(np.diff(fit.at))
    between = np.arange(round(0.25 * interval), round(0.75 * interval))
    rival = match.take(fit.at[:-1, None] + between, mode="clip").mean(axis=0).max()
    usual = _median(match.take(fit.at, mode="clip"))
    if usual <= LEAST_CONTRAST * match.std():
        return 0.0
    return float(np.interp(rival / usual, [HEART_RIVAL, MACHINE_RIVAL], [1, 0]))


def _are_knocks(block: Block, fit: _Fit) -> bool:
    """Knocks and electrical clicks are alike too, but come at random. Lags of two and three allow for bigeminy."""
    logs = np.log(np.diff(fit.at))
    disorder = min(np.median(abs(logs[lag:] - logs[:-lag])) for lag in (1, 2, 3) if lag == 1 or len(logs) > lag + 4)
    energy = block.around(fit.at, len(fit.kernel) // 2).mean(axis=0) ** 2
    briefest = np.convolve(energy, np.ones(2 * round(CLICK_REACH_S * block.rate_hz) + 1)).max()
    return bool(disorder > (MOST_DISORDER_OF_CLICKS if briefest > 0.85 * energy.sum() else MOST_DISORDER))


def _likeness(fit: _Fit) -> np.ndarray:
    shapes = fft.irfft(fit.spectra * np.sqrt(fit.gain))
    others = shapes.sum(axis=0) - shapes
    return (shapes * others).sum(axis=1) / (np.linalg.norm(shapes, axis=1) * np.linalg.norm(others, axis=1) + TINY)


def _timed(block: Block, fit: _Fit) -> np.ndarray:
    """The beats between samples, by a match of their first burst alone."""
    reach = len(fit.kernel) // 2
    mean = block.around(fit.at, reach).mean(axis=0)
    energy = ndimage.gaussian_filter1d(mean**2, 0.03 * block.rate_hz, mode="constant")
    bursts, _ = signal.find_peaks(np.pad(energy, 1, constant_values=-1), height=0.3 * energy.max())
    at = fit.at + bursts[0] - 1 - reach
    beats = block.around(at, round(TIMING_REACH_S * block.rate_hz))
    _, _, kernel = _matched_filter(beats, _taper(beats.shape[1]), 0.04)
    match, slack = block.match(kernel, density=2), round(0.04 * block.rate_hz)
    near = np.clip(2 * at[:, None] + np.arange(-slack, slack + 1), 0, len(match) - 1)
    return refine_peaks(match, near[np.arange(len(at)), match[near].argmax(axis=1)]) / 2


@lru_cache(maxsize=256)
def _taper(width: int) -> np.ndarray:
    return np.sin(np.pi * np.arange(1, width + 1, dtype=np.float32) / (width + 1))


def _median(values: np.ndarray) -> float:
    """The upper median, at a tenth of the cost of `np.median` on arrays this short."""
    return float(np.sort(values)[len(values) // 2])
