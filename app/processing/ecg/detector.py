"""The default R-peak detector: QRS energy, likeness to neighbouring beats, and the best whole path."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from app.processing.common.beat_search import SearchSettings, find_beats
from app.processing.common.likeness import beat_shapes, beyond_chance, running_mean, unlikeness
from app.processing.common.screening import clipped_spans, drowned_spans, hum_spans, screen
from app.processing.common.signals import Trace, at_working_rate, band_pass, refine_peaks, running_quantile
from app.processing.common.verdict import ScoredBeats, assemble_detection, extents
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import NOISE, Detection
from app.session.spans import union
from app.text import mark

LOWEST_RATE_HZ = 100.0
WORKING_RATE_HZ = 120.0
SHORTEST_S = 2.0
FLAT_S = 2.5  # a coarse converter can hold one value from one beat to the next
CLIPPED_S = 0.15  # longer than a QRS, whose clipped tip does little harm
SHAPE_S = 0.4
TIP_REACH_S = 0.07
EARLIER_TIP_GAIN = 1.5  # the R wave is marked unless the S wave is this many times deeper
CHANCE = 2.5  # above the clarity that nine peaks of noise show
HALF_CONFIDENCE = 3.0  # the clarity at which confidence is one half
SEARCH = SearchSettings(
    anchor_height=0.35,
    least_height=0.12,
    secondary_height=0.7,
    background_weight=1.5,
    secondary_window_s=0.5,
    secondary_veto=0.0,  # in a fast bigeminy every other beat would be lost
    likeness_weight=0.0,
    rhythm_weight=0.5,
    noisy_rhythm_weight=1.0,
)


@dataclass(frozen=True)
class Parameters(ParameterSet, key="ecg", title=mark("ECG beats")):
    # A beat below this is in a bad span.
    min_confidence: float = parameter(0.7, mark("Least confidence in a beat"), 0, 1)
    # The band in which beats are compared and timed.
    shape_low_hz: float = parameter(2.0, mark("Shape band, lower edge (Hz)"), 0.1, 20)
    shape_high_hz: float = parameter(32.0, mark("Shape band, upper edge (Hz)"), 5, 100, above="shape_low_hz")
    qrs_low_hz: float = parameter(7.0, mark("QRS band, lower edge (Hz)"), 1, 30)  # the band whose energy finds them
    qrs_high_hz: float = parameter(25.0, mark("QRS band, upper edge (Hz)"), 5, 60, above="qrs_low_hz")
    # The full width of the window that smooths the energy.
    qrs_s: float = parameter(0.16, mark("QRS smoothing (s)"), 0.03, 0.5)


def detect(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """The R peaks and bad spans of an ECG in any units and of either polarity, which may hold NaN gaps."""
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, SHORTEST_S, FLAT_S)
    scored = [(start_s, len(part) / rate_hz, _scored_beats(part, rate_hz, parameters)) for start_s, part in stretches]
    return assemble_detection(scored, faults, NOISE, len(x) / rate_hz)


def _scored_beats(x: np.ndarray, sampled_hz: float, parameters: Parameters) -> ScoredBeats:
    raw, rate_hz, start_s = at_working_rate(x, sampled_hz, WORKING_RATE_HZ)
    shape = Trace(band_pass(raw, rate_hz, parameters.shape_low_hz, parameters.shape_high_hz, 3), rate_hz, start_s)
    energy = band_pass(shape.x, rate_hz, parameters.qrs_low_hz, parameters.qrs_high_hz) ** 2
    window = signal.windows.hann(2 * round(parameters.qrs_s * rate_hz / 2) + 1)
    found = find_beats(np.sqrt(ndimage.convolve1d(energy, window / window.sum())), shape.x, rate_hz, SEARCH)

    beats_s = shape.time_s(_tips(shape, found.at))
    unlike = unlikeness(beat_shapes(shape.x, found.at - SHAPE_S / 2 * rate_hz, SHAPE_S * rate_hz), 2)
    background = np.clip(found.background, 0.02, 1)
    # An ectopic beat is unlike the rest but stands clear; at a fast rate beats do not stand clear but are alike.
    clarity = -np.log(unlike * background)
    confidence = 1 / (1 + np.exp(2 * (HALF_CONFIDENCE - np.minimum(running_mean(clarity, 1), clarity + 1))))
    return ScoredBeats(
        beats_s,
        confidence,
        poor_s=extents(beats_s, 0.5)[confidence < parameters.min_confidence],
        credible=beyond_chance(clarity, 4, CHANCE) & ~found.crowded,
        clipped_s=clipped_spans(x, sampled_hz, CLIPPED_S),
        noise_s=union(drowned_spans(x, sampled_hz, shape), hum_spans(x, sampled_hz)),
    )


def _tips(shape: Trace, centres: np.ndarray) -> np.ndarray:
    """The fractional position of the main deflection of each QRS.

    A complex with a tip each way follows its neighbours, and the mark slides rather than jumps from one tip to the
    other as their sizes change. So no interval is broken, and the result does not depend on where a signal is cut.
    """
    reach = round(TIP_REACH_S * shape.rate_hz)
    around = np.clip(np.rint(centres).astype(int)[:, None] + np.arange(-reach, reach + 1), 0, len(shape.x) - 1)
    rows, values = np.arange(len(centres)), shape.x[around]
    top, bottom = around[rows, values.argmax(axis=1)], around[rows, values.argmin(axis=1)]
    height, depth = abs(shape.x[top]), abs(shape.x[bottom])
    lean = 2 * np.arctanh(0.99 * (height - depth) / (height + depth)) + np.sign(bottom - top) * np.log(EARLIER_TIP_GAIN)
    lean = np.where(abs(lean) > 0.8, lean, running_quantile(lean, 15))
    upward = np.clip(0.5 + lean / 0.2, 0, 1)
    return upward * refine_peaks(shape.x, top) + (1 - upward) * refine_peaks(-shape.x, bottom)
