"""The default pulse detector: upstrokes chosen by dynamic programming, and rated by template correlation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.processing.common.beat_search import BLOCK_S, SearchSettings, find_beats
from app.processing.common.likeness import running_mean, unit_rows
from app.processing.common.screening import clipped_spans, drowned_spans, folded_hum_spans, hum_spans, screen
from app.processing.common.signals import Trace, at_working_rate, band_pass, in_blocks, running_quantile
from app.processing.common.verdict import ScoredBeats, assemble_detection, extents
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.ppg import pauses
from app.processing.ppg import quality as ppg_quality
from app.processing.results import MOTION, NORMAL, UNKNOWN, Detection
from app.session.spans import inside, union
from app.text import mark

LOWEST_RATE_HZ = 20.0
WORKING_RATE_HZ = 100.0
SHORTEST_S = 3.0
FLAT_S = 1.5
# Nearer than this to a start, an end or a gap, the filters move a pulse of CapnoBase or BIDMC by 5 to 20 ms.
SETTLING_S = 0.15
SETTLING = mark("filter settling")

# Chosen on CapnoBase's artefact labels.
BRIEF_CLIP_S = 0.08  # the tip of a pulse: a fault only if the pulse is also misshapen
LONG_CLIP_S = 0.25
MARGIN_S = 0.7  # a disturbance begins before it shows, and outlasts it

# Chosen on CapnoBase and BIDMC, also slowed and with NSTDB noise, and on PhysioKit and synthetic rhythms.
WAVE_SKEW_WEIGHT = 0.3  # in the vote on polarity, beside the skewness of the slope
UPRIGHT_BIAS = 0.1  # a nearly symmetric pulse is taken to be upright, so that chunks agree
RISE_S = (0.165, 0.22, 0.25)  # height over steepest slope, of a usual pulse and of ones two and three times as slow
# The width of the slope's peak at half its height, and how many times later than usual a dicrotic wave may then come.
UPSTROKE_S, DICROTIC_LATENESS = (0.11, 0.135, 0.3), (1.0, 1.55, 3.0)
SEARCH = SearchSettings(
    anchor_height=0.36,
    least_height=0.12,
    secondary_height=0.6,
    background_weight=0.0,
    secondary_window_s=1.0,
    secondary_veto=1.5,
    likeness_weight=1.0,
    rhythm_weight=1.0,
    noisy_rhythm_weight=4.0,
)

# Chosen for agreement with the R-R intervals of CapnoBase and BIDMC. Times are from the steepest point.
SHOULDER_SLOPE = 0.65  # a pulse is timed where its rise has slowed to this share of the steepest
SHOULDER_SEARCH_S = (-0.04, 0.4)
USUAL_SHOULDER_S = 0.06  # for a pulse that shows none


@dataclass(frozen=True)
class Parameters(ParameterSet, key="ppg", title=mark("Pulse beats and quality")):
    """The first two set what is bad, and can be fitted to a lab's own labels."""

    # Confidence is a pulse's correlation with its neighbours; less than this is bad.
    min_confidence: float = parameter(0.905, mark("Least confidence in a beat"), 0, 1)
    # So is a pulse this many times more unlike them than is usual nearby.
    outlier_ratio: float = parameter(7.0, mark("Unlikeness taken as bad (× usual)"), 1, 1000)
    low_hz: float = parameter(0.5, mark("Lower band edge (Hz)"), 0.05, 20)
    high_hz: float = parameter(8.0, mark("Upper band edge (Hz)"), 2, 100, above="low_hz")
    # A pulse is timed on a copy smoothed to this.
    timing_hz: float = parameter(4.0, mark("Smoothing for timing (Hz)"), 1, 30)


def detect(x: ArrayLike, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """Find the pulses of a photoplethysmogram, and the spans in which it cannot be trusted.

    Pulses are peaks of the band-passed signal's slope, chosen by height, shape and rhythm. Each is timed between
    samples at its shoulder, just before the peak.

    Args:
        x: The samples, in any units and of either polarity, with NaN for gaps.
        rate_hz: Their sample rate, from 20 Hz.
        parameters: The band, and how alike pulses must be to count as good.

    Returns:
        `beats_s`, in seconds from the first sample, also inside bad spans; each pulse's `confidence`, 0 to 1; and
        `bad`, the spans with their reasons. A signal without a pulse is no error, but one bad span.

    The method is our own. Its quality index is a template correlation, taken with each pulse's best matches among its
    neighbours instead of their mean, so that an irregular rhythm is not bad.

    Example:
        >>> phase = np.arange(2000) / 100 % 0.8
        >>> found = detect(phase**2 * np.exp(-phase / 0.07), 100)
        >>> round(60 / float(np.median(np.diff(found.beats_s))))
        75
    """
    x, rate_hz = as_signal(x), as_rate(rate_hz)
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, SHORTEST_S, FLAT_S)
    pulses = [_filtered(part, rate_hz, parameters) for _, part in stretches]
    sign = polarity(pulses)
    scored = []
    for (start_s, part), pulse in zip(stretches, pulses, strict=True):
        beats, withheld_s = _score(part, rate_hz, pulse._replace(x=sign * pulse.x), parameters)
        scored.append((start_s, len(part) / rate_hz, beats))
        faults.append((SETTLING, start_s + withheld_s))
    return assemble_detection(scored, faults, MOTION, len(x) / rate_hz)


def _filtered(x: np.ndarray, rate_hz: float, parameters: Parameters) -> Trace:
    trace = at_working_rate(x, rate_hz, WORKING_RATE_HZ)
    return trace._replace(x=band_pass(trace.x, trace.rate_hz, parameters.low_hz, parameters.high_hz))


def polarity(pulses: list[Trace]) -> int:
    """A pulse rises faster than it falls, and its peak is narrower than its trough. Each 2 s votes, big or small."""
    skews = [_skews(np.gradient(y), rate_hz) + WAVE_SKEW_WEIGHT * _skews(y, rate_hz) for y, rate_hz, _ in pulses]
    votes = running_mean(np.clip(np.concatenate([[], *skews]), -1, 1), 3)
    # Noise votes near zero, so weighting by the square lets a little pulse outvote much of it.
    return -1 if np.sum(votes**3) < -UPRIGHT_BIAS * np.sum(votes**2) else 1


def _skews(y: np.ndarray, rate_hz: float) -> np.ndarray:
    rows = unit_rows(in_blocks(y, round(BLOCK_S * rate_hz)))
    return np.einsum("ij,ij,ij->i", rows, rows, rows) * np.sqrt(rows.shape[1])


def _score(x: np.ndarray, sampled_hz: float, pulse: Trace, parameters: Parameters) -> tuple[ScoredBeats, np.ndarray]:
    """The pulses of a stretch, and the ends of it in which one was withheld."""
    sharp, smooth = np.gradient(pulse.x), np.gradient(band_pass(pulse.x, pulse.rate_hz, None, parameters.timing_hz))
    slowness = _slowness(pulse, smooth)
    # The top of the band holds nothing of a slow pulse, only noise.
    smoothing = np.minimum(slowness, 2)
    slope = sharp + (smoothing - 1) * (smooth - sharp)
    found = find_beats(slope, slope, pulse.rate_hz, SEARCH, np.maximum(slowness, _lateness(sharp, pulse.rate_hz)))
    found = pauses.without_rebounds(found, slope, pulse.rate_hz, slowness)
    paused = pauses.after_pause(found, smooth, pulse.rate_hz)
    quality = ppg_quality.assess(pulse, slope, smoothing, found, paused, parameters.outlier_ratio)
    beats_s = pulse.time_s(_shoulders(smooth, pulse.rate_hz, found.at))
    cycles_s = extents(pulse.time_s(found.at), ppg_quality.LEAD)

    clipped_s = clipped_spans(x, sampled_hz, BRIEF_CLIP_S)
    spoiled = inside(clipped_s.mean(axis=1), cycles_s[quality.misshapen])
    clipped_s = clipped_s[spoiled | (clipped_s[:, 1] - clipped_s[:, 0] >= LONG_CLIP_S)]
    sudden_s = union(cycles_s[quality.outlier], clipped_s) + np.array([-MARGIN_S, MARGIN_S])
    poor_s = union(cycles_s[quality.correlation < parameters.min_confidence], sudden_s)
    good = ~inside(beats_s, poor_s)
    paused &= good & np.roll(good, 1)

    ends_s = np.array([[0, SETTLING_S], [len(x) / sampled_hz - SETTLING_S, len(x) / sampled_hz]])
    early, late = beats_s < ends_s[0, 1], beats_s >= ends_s[1, 0]
    settled = ~(early | late)
    noise_s = union(drowned_spans(x, sampled_hz, pulse), hum_spans(x, sampled_hz), folded_hum_spans(pulse, sampled_hz))
    scored = ScoredBeats(
        beats_s[settled],
        quality.correlation[settled],
        poor_s=poor_s,
        credible=quality.credible[settled],
        clipped_s=clipped_s,
        noise_s=noise_s,
        kinds=np.where(paused, NORMAL, UNKNOWN)[settled],
    )
    return scored, ends_s[[(early & good & quality.credible).any(), (late & good & quality.credible).any()]]


def _slowness(pulse: Trace, slope: np.ndarray) -> np.ndarray:
    """Per sample, from 1 where pulses rise as fast as usual to 3 where they take much longer."""
    size = round(BLOCK_S * pulse.rate_hz)
    heights, steepest = np.ptp(in_blocks(pulse.x, size), axis=1), in_blocks(slope, size).max(axis=1) * pulse.rate_hz
    rise_s = running_quantile(np.divide(heights, steepest, out=np.zeros(len(heights)), where=steepest > 0), 3)
    return np.interp(np.arange(len(slope)), (np.arange(len(rise_s)) + 0.5) * size, np.interp(rise_s, RISE_S, (1, 2, 3)))


def _lateness(slope: np.ndarray, rate_hz: float) -> np.ndarray:
    """Per sample, from 1 to 3: the longer the upstrokes last, the later their dicrotic waves may come."""
    blocks, reach = in_blocks(slope, round(BLOCK_S * rate_hz)), round(UPSTROKE_S[-1] * rate_hz)
    starts = np.arange(len(blocks)) * blocks.shape[1]
    steps = np.arange(reach)[:, None, None] * np.array([[-1], [1]])
    steep = slope.take(starts + blocks.argmax(axis=1) + steps, mode="clip") > blocks.max(axis=1) / 2
    width_s = (np.logical_and.accumulate(steep).sum(axis=(0, 1)) - 1) / rate_hz
    lateness = np.interp(running_quantile(width_s, 3), UPSTROKE_S, DICROTIC_LATENESS)
    return np.interp(np.arange(len(slope)), starts + blocks.shape[1] / 2, lateness)


def _shoulders(slope: np.ndarray, rate_hz: float, upstrokes: np.ndarray) -> np.ndarray:
    """The fractional position of each pulse's shoulder, just before its peak.

    The peak itself is flat and so ill timed, and the foot of a weak pulse comes late; the shoulder follows the R wave
    more closely than either.
    """
    steps = np.arange(*(round(edge_s * rate_hz) for edge_s in SHOULDER_SEARCH_S))
    around = np.rint(upstrokes).astype(int)[:, None] + steps
    values = slope[np.clip(around, 0, len(slope) - 1)]
    excess = values - SHOULDER_SLOPE * np.maximum.accumulate(values, axis=1)
    crossing = (excess[:, :-1] > 0) & (excess[:, 1:] <= 0)
    rows = np.flatnonzero(crossing.any(axis=1))
    step = crossing[rows].argmax(axis=1)
    above, below = excess[rows, step], excess[rows, step + 1]
    marks = upstrokes + USUAL_SHOULDER_S * rate_hz
    marks[rows] = around[rows, step] + above / (above - below)
    return np.minimum(marks, upstrokes + np.diff(upstrokes, append=np.inf) / 2)
