"""A matched filter made from some guessed beats, and the beats that it then finds."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from app.processing.bcg.block import TINY, WhitenedBlock
from app.processing.common.best_path import best_path, local_rhythm

# All were chosen on the chest records of Yang et al. 2021, on synthetic beds, and on noise with no heart in it.
BEAT_WIDTH_S = 0.7  # holds both of a chest's bursts; less where beats come faster
SHORTEST_INTERVAL_S = 0.23
CANDIDATE_SPACING_S = 0.03
FEWEST_BEATS = 4

# Floors are shares of the mean power over all frequencies.
WINDOW_SEARCH = 0.8  # of its width, that the window may lie to either side of the beats
TAPER_GAIN, TAPER_POWER = 1.6, 1.4  # make a sine window flat over its middle half
DETECTION_REGULARISATION, TIMING_REGULARISATION = 0.25, 0.04
NOISE_FLOOR, COHERENCE_FLOOR = 0.02, 0.01
LEAST_GAIN, MOST_COHERENCE = 0.05, 0.9
POWER_WINDOW, LEAST_POWER = 0.8, 0.1  # shares of the filter's length, and of the usual beat's power

# The filter's output, where the usual beat gives 1.
SURE_BEAT, BREAK_EVEN, LEAST_CANDIDATE = 0.68, 0.5, 0.25


class TemplateFit(NamedTuple):
    at: np.ndarray  # the centres of the beats' windows
    spectra: np.ndarray  # of those windows
    gain: np.ndarray  # per frequency, how far the beats agree there
    kernel: np.ndarray  # the matched filter
    evidence: float  # roughly the log-likelihood of a repeated shape at these times, against noise


def best_fit(block: WhitenedBlock, paths: list[np.ndarray]) -> TemplateFit | None:
    fits = [
        fit_template(block, at, min(BEAT_WIDTH_S, upper_median(np.diff(at)) / block.rate_hz))
        for at in paths
        if len(at) >= FEWEST_BEATS
    ]
    return max(fits, key=lambda fit: fit.evidence, default=None)


def fit_template(block: WhitenedBlock, at: np.ndarray, width_s: float, search: float = WINDOW_SEARCH) -> TemplateFit:
    """The shape common to the beats, in the window that holds most of it."""
    count, width = len(at), round(width_s * block.rate_hz)
    reach, taper = max(round(search * width), width // 2), _flat_topped(width)
    wide = block.around(at, reach)
    first = np.correlate(wide.mean(axis=0) ** 2, taper).argmax()
    spectra, gain, kernel = matched_filter(wide[:, first : first + width], taper, DETECTION_REGULARISATION)

    total, common = _powers(spectra)
    coherence = (count * common - total) / (count - 1) / (total + COHERENCE_FLOOR * total.mean())
    # Summed over independent frequencies, each capped: a tone, however pure, fills too few of them.
    shape_evidence = -np.log1p(-MOST_COHERENCE * coherence).mean() * taper.sum() / 2
    evidence = count * (float(shape_evidence) - timing_entropy(block, at))
    return TemplateFit(at + first - reach + width // 2, spectra, gain, kernel, evidence)


def timing_entropy(block: WhitenedBlock, at: np.ndarray) -> float:
    """The logarithm of the choice of times that each beat had. The more, the easier it is to find likeness in noise."""
    return float(1 + np.log1p(np.minimum(abs(np.diff(at, 2)) / block.rate_hz, 1) / CANDIDATE_SPACING_S).mean())


def matched_filter(
    beats: np.ndarray, taper: np.ndarray, regularisation: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The beats' spectra, a gain that favours the frequencies at which they agree, and their mean under that gain.

    `regularisation` is the share of each frequency's power that counts as noise, however well the beats agree.
    """
    spectra = scipy.fft.rfft(beats * taper, 2 * scipy.fft.next_fast_len(len(taper), real=True))
    total, common = scipy.ndimage.uniform_filter1d(_powers(spectra), 5, mode="mirror")
    noise = (total - common) * len(beats) / (len(beats) - 1)
    real_share = np.maximum(1 - noise / (len(beats) * common + TINY), LEAST_GAIN)
    gain = real_share / (noise + regularisation * total + NOISE_FLOOR * total.mean() + 1e-9)
    return spectra, gain, scipy.fft.irfft(spectra.mean(axis=0) * gain)[: len(taper)] * taper


def _powers(spectra: np.ndarray) -> np.ndarray:
    """Per frequency, the mean power and the power of the mean."""
    return np.array([np.mean(abs(spectra) ** 2, axis=0), abs(spectra.mean(axis=0)) ** 2]) + TINY


def filter_output(block: WhitenedBlock, fit: TemplateFit) -> np.ndarray:
    """How much of a beat there is at each sample: 1 for the usual one. Loudness alone earns nothing."""
    gain = np.interp(block.frequency_hz, np.linspace(0, block.rate_hz / 2, len(fit.gain)), np.sqrt(fit.gain))
    weighted = scipy.fft.irfft(block.spectrum * gain.astype(np.float32), block.size)
    power, match = block.power(weighted, round(POWER_WINDOW * len(fit.kernel))), block.match(fit.kernel)
    power /= upper_median(power.take(fit.at, mode="clip"))
    size = np.sqrt(np.where(power > 1, power, np.sqrt(np.maximum(power, LEAST_POWER))))
    return match / size / max(upper_median(match.take(fit.at, mode="clip")), float(match.std()), TINY)


def likeliest_path(
    block: WhitenedBlock,
    strength: np.ndarray,
    known: np.ndarray,
    rhythm_weight: float,
    shortest_s: float = SHORTEST_INTERVAL_S,
) -> np.ndarray:
    """The best path at the rhythm of the `known` beats. More than half a beat is likelier a beat than none."""
    peaks, _ = scipy.signal.find_peaks(strength, height=LEAST_CANDIDATE, distance=CANDIDATE_SPACING_S * block.rate_hz)
    t_s = peaks / block.rate_hz
    rhythm = local_rhythm(known / block.rate_hz, t_s)
    return peaks[best_path(t_s, strength[peaks] - BREAK_EVEN, rhythm, shortest_s, rhythm_weight)]


def refined(
    block: WhitenedBlock, fit: TemplateFit, rhythm_weight: float, shortest_s: float = SHORTEST_INTERVAL_S
) -> TemplateFit:
    """By turns, better beats from the filter and a better filter from the beats."""
    for _ in range(2):
        at = likeliest_path(block, filter_output(block, fit), fit.at, rhythm_weight, shortest_s)
        if len(at) == len(fit.at) and abs(at - fit.at).max() <= 1:
            break
        fit = best_fit(block, [at]) or fit
    return fit


@lru_cache(maxsize=256)
def sine_window(width: int) -> np.ndarray:
    return np.sin(np.pi * np.arange(1, width + 1, dtype=np.float32) / (width + 1))


def _flat_topped(width: int) -> np.ndarray:
    return np.minimum(TAPER_GAIN * sine_window(width) ** TAPER_POWER, 1)


def upper_median(values: np.ndarray) -> float:
    """The upper median, at a tenth of the cost of `np.median` on arrays this short."""
    return float(np.sort(values)[len(values) // 2])
