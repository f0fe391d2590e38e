"""Finds the small QRS complexes that tall ectopic or paced beats hid from the first search.

Beside a beat several times its height, a small QRS passes for a T wave or for noise. But it is as narrow as any QRS,
which no P or T wave is, and it repeats, which noise does not.
"""

import numpy as np
import scipy

from app.processing.common.beat_search import BLOCK_S, REFRACTORY_S
from app.processing.common.likeness import beat_shapes, unlikeness
from app.processing.common.signals import Trace, band_pass, in_blocks, refine_peaks

# Chosen on MIT-BIH 119 and 228 and synthetic beats, re-timed to 70-180 bpm, and on NSTDB noise.
SHARP_HZ, SHARP_S = 15.0, 0.1  # the band above the P and T waves, and the window that smooths its energy
PR_S = 0.24  # a spike this close before a beat is its P wave, or an atrial pacemaker's
LEAST_HEIGHT = 0.07  # of the taller neighbour, in that band
CLEAR = 5.0  # times the background
NARROW = 0.33  # the least height in that band, over that in the QRS band
AS_NARROW = 0.6  # and over the same ratio of the beat before
SHAPE_S, MATCHES = 0.16, 4  # its unlikeness is that of its fourth best match among its neighbours
ALIKE, FAIRLY_ALIKE = 0.06, 0.18  # the most that it may be alone, and in company
COMPANY, COMPANY_S = 3, 4.0  # this many, itself included, within this time on either side


def envelope(y: np.ndarray, rate_hz: float, window_s: float) -> np.ndarray:
    """The root mean square of `y` in a sliding Hann window."""
    window = scipy.signal.windows.hann(2 * round(window_s * rate_hz / 2) + 1)
    return np.asarray(np.sqrt(scipy.ndimage.convolve1d(y**2, window / window.sum())))


def hidden_beats(shape: Trace, qrs: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Fractional positions of the complexes between the beats `at`. `qrs` is the envelope that found those."""
    rate_hz = shape.rate_hz
    if len(at) < 2:
        return at[:0]
    band = band_pass(shape.x, rate_hz, SHARP_HZ, None)
    sharp = envelope(band, rate_hz, SHARP_S)
    peaks, _ = scipy.signal.find_peaks(sharp, distance=REFRACTORY_S * rate_hz)
    peaks = peaks[(peaks > at[0]) & (peaks < at[-1])]
    after = np.searchsorted(at, peaks)
    beats = np.rint(at).astype(int)
    heights = scipy.ndimage.maximum_filter1d(sharp, round(SHARP_S * rate_hz))[beats]
    blocks = in_blocks(sharp, round(BLOCK_S * rate_hz))
    background = np.sort(blocks[:, ::4], axis=1)[:, blocks.shape[1] // 16]
    narrowness = sharp[peaks] / qrs[peaks]
    peaks = peaks[
        (peaks - at[after - 1] > REFRACTORY_S * rate_hz)
        & (at[after] - peaks > PR_S * rate_hz)
        & (sharp[peaks] > LEAST_HEIGHT * np.maximum(heights[after - 1], heights[after]))
        & (sharp[peaks] > CLEAR * background[np.minimum(peaks // blocks.shape[1], len(blocks) - 1)])
        & (narrowness > np.maximum(NARROW, AS_NARROW * (heights / qrs[beats])[after - 1]))
    ]
    if not len(peaks):
        return at[:0]
    # Small beats that were found vouch for those that were not.
    every = np.sort(np.append(at, hidden := refine_peaks(sharp, peaks)))
    unlike = unlikeness(beat_shapes(band, every - SHAPE_S / 2 * rate_hz, SHAPE_S * rate_hz), MATCHES)
    unlike = unlike[np.searchsorted(every, hidden)]
    hidden, unlike = hidden[unlike < FAIRLY_ALIKE], unlike[unlike < FAIRLY_ALIKE]
    first, stop = np.searchsorted(hidden, [hidden - COMPANY_S * rate_hz, hidden + COMPANY_S * rate_hz])
    return np.asarray(hidden[(unlike < ALIKE) | (stop - first >= COMPANY)])
