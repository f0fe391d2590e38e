"""The default R-peak detector: QRS energy, likeness to neighbouring beats, and the best whole path."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.processing.common.beat_search import P_WAVE_WINDOW_S, T_WAVE_WINDOW_S, SearchSettings, find_beats
from app.processing.common.likeness import beat_shapes, beyond_chance, running_mean, unlikeness
from app.processing.common.screening import clipped_spans, drowned_spans, hum_spans, screen
from app.processing.common.signals import Trace, at_working_rate, band_pass, running_quantile
from app.processing.common.verdict import LONGEST_PAUSE_S, ScoredBeats, assemble_detection, extents
from app.processing.ecg import artefacts, shapes, timing
from app.processing.ecg.searchback import envelope, hidden_beats
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import NOISE, NORMAL, UNKNOWN, VENTRICULAR, Detection
from app.session.spans import inside, union
from app.text import mark

LOWEST_RATE_HZ = 100.0
WORKING_RATE_HZ = 120.0
SHORTEST_S = 2.0
FLAT_S = 2.5  # or, in a signal that rests on one value between its beats, the longest pause
CLIPPED_S = 0.15  # longer than a QRS, whose clipped tip does little harm
SHAPE_S = 0.4
QRS_REACH_S = 0.12  # from the centre of a QRS to the end of its energy
SILENT_WAVES, FADED = 2.0, 0.5  # a pause holds nothing this many times the P and T waves, or this share of a QRS
# The rest were chosen on MIT-BIH, alone and with NSTDB noise, and on synthetic rhythms.
CUT_OFF_UNLIKENESS = 0.2
LEAST_BACKGROUND = 0.02  # a cleaner signal earns no more confidence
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


def detect(x: ArrayLike, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """Find the R peaks of an ECG, and the spans in which it is not to be trusted.

    Peaks of QRS energy are scored by height and shape, and the best whole path through them is taken. A signal that
    holds no heartbeat is a result, with a bad span that says why, and no error.

    Args:
        x: One lead, in any units and of either polarity, with NaN in gaps: a list, or a row or column vector.
        rate_hz: The sample rate, at least 100 Hz.
        parameters: The bands, and the least confidence in a beat.

    Returns:
        Beat times in seconds from the first sample, a confidence for each, and the bad spans. `kinds` holds only what
        the shapes show; `rhythm.with_kinds` adds what the timing does.

    Raises:
        InputError: `x` has more than one channel.

    Example:
        >>> t_s = np.arange(0, 20, 1 / 250)
        >>> found = detect(np.exp(-(((t_s % 0.8 - 0.4) / 0.015) ** 2)), 250)
        >>> found.beats_s[:3].round(2).tolist(), found.bad
        ([0.4, 1.2, 2.0], [])
    """
    x, rate_hz = as_signal(x), as_rate(rate_hz)
    flat_s = LONGEST_PAUSE_S if artefacts.rests(x, rate_hz, FLAT_S) else FLAT_S
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, SHORTEST_S, flat_s)
    scored = [(start_s, len(part) / rate_hz, _scored_beats(part, rate_hz, parameters)) for start_s, part in stretches]
    return assemble_detection(scored, faults, NOISE, len(x) / rate_hz)


def _scored_beats(x: np.ndarray, sampled_hz: float, parameters: Parameters) -> ScoredBeats:
    raw = at_working_rate(x, sampled_hz, WORKING_RATE_HZ)
    rate_hz = raw.rate_hz
    shape = raw._replace(x=band_pass(raw.x, rate_hz, parameters.shape_low_hz, parameters.shape_high_hz, 3))
    qrs = envelope(
        band_pass(shape.x, rate_hz, parameters.qrs_low_hz, parameters.qrs_high_hz), rate_hz, parameters.qrs_s
    )
    at, background, crowded = _complexes(shape, qrs)
    false, artefacts_s = artefacts.find(raw, at, x, sampled_hz)
    at, background, crowded = at[~false], background[~false], crowded[~false]

    tips, centres = timing.marks(shape, at)
    beats_s = shape.time_s(tips)
    unlike = unlikeness(beat_shapes(shape.x, at - SHAPE_S / 2 * rate_hz, SHAPE_S * rate_hz), 2)
    # An ectopic beat is unlike the rest but stands clear; at a fast rate beats do not stand clear but are alike.
    clarity = -np.log(unlike * np.clip(background, LEAST_BACKGROUND, 1))
    confidence = 1 / (1 + np.exp(2 * (HALF_CONFIDENCE - np.minimum(running_mean(clarity, 1), clarity + 1))))
    # What comes first may be half a QRS, or the T wave of one that was not recorded.
    cut_off = (beats_s < T_WAVE_WINDOW_S) & (unlike > CUT_OFF_UNLIKENESS)
    poor_s = union(extents(beats_s, 0.5)[cut_off | (confidence < parameters.min_confidence)], artefacts_s)
    good = ~inside(beats_s, poor_s)
    kinds = np.where(good & _after_silence(qrs, rate_hz, at), NORMAL, UNKNOWN)
    return ScoredBeats(
        beats_s,
        confidence,
        poor_s=poor_s,
        credible=beyond_chance(clarity, 4, CHANCE) & ~crowded,
        clipped_s=clipped_spans(x, sampled_hz, CLIPPED_S),
        noise_s=union(drowned_spans(x, sampled_hz, shape), hum_spans(x, sampled_hz)),
        kinds=np.where(shapes.ventricular(shape, centres, good), VENTRICULAR, kinds),
    )


def _complexes(shape: Trace, qrs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The position of every QRS, with the background and the crowding of `FoundBeats`."""
    found = find_beats(qrs, shape.x, shape.rate_hz, SEARCH)
    at = np.sort(np.append(found.at, hidden_beats(shape, qrs, found.at)))
    beside = np.searchsorted(found.at, at)
    return at, found.background[beside], found.crowded[beside]


def _after_silence(qrs: np.ndarray, rate_hz: float, at: np.ndarray) -> np.ndarray:
    """For each beat, whether the time since the last holds nothing taller than P and T waves, and so hides no QRS."""
    if len(at) < 2:
        return np.zeros(len(at), dtype=bool)

    def tallest(after_s: float, before_s: float) -> np.ndarray:
        middles = (at[:-1] + at[1:]) / 2
        edges = [np.minimum(at[:-1] + after_s * rate_hz, middles), np.maximum(at[1:] - before_s * rate_hz, middles)]
        return np.maximum.reduceat(qrs, np.column_stack(edges).astype(int).ravel())[::2]

    waves, heights = running_quantile(tallest(QRS_REACH_S, QRS_REACH_S), 8), qrs[np.rint(at).astype(int)]
    faint = FADED * running_quantile(heights, 30, 0.25)[1:]
    silent = tallest(T_WAVE_WINDOW_S, P_WAVE_WINDOW_S) < np.minimum(SILENT_WAVES * waves, faint)
    silent &= np.diff(at) > (T_WAVE_WINDOW_S + P_WAVE_WINDOW_S) * rate_hz  # or those waves leave nothing to look at
    # Where the QRS fades, as when an amplifier recovers, the missed ones would be fainter still.
    return np.append(False, silent & (np.minimum(heights[1:], heights[:-1]) >= faint))
