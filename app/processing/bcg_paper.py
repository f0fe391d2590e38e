"""Beat-to-beat BCG as published: Fang, Bai, Chen, Xia, He and Zhao, doi:10.11999/JEIT200045."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.errors import InputError
from app.processing.common.cancellation import peak_bpm, spectrum
from app.processing.common.likeness import unit_rows
from app.processing.common.screening import screen, with_reasons
from app.processing.common.signals import band_pass
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import NO_BEATS, Detection
from app.session.spans import union
from app.text import mark, tr

LOWEST_RATE_HZ = 100.0
FLAT_S = 1.0
ENVELOPE_HZ = 1.5  # smooths a chest's two bursts a beat into one
PAPER_RATE_HZ = 250.0
WIDE, WAVELET, NARROW, SECOND_DIFFERENCE = COMPONENTS = (
    mark("3-24 Hz"),
    mark("wavelet"),
    mark("8-24 Hz"),
    mark("second difference"),
)


@dataclass(frozen=True)
class Parameters(ParameterSet, key="bcg_paper", title=mark("BCG beats (paper)")):
    component: str = parameter(NARROW, mark("Component"), options=COMPONENTS)
    low_pass_hz: float = parameter(48.0, mark("Low-pass edge (Hz)"), 10, 200)
    learning_s: float = parameter(10.0, mark("Learning time (s)"), 1, 60)
    half_width_s: float = parameter(0.4, mark("Half width of the template (s)"), 0.05, 1)
    damping: float = parameter(0.5, mark("Clustering damping"), 0.5, 0.99)
    first_beat_s: float = parameter(2.0, mark("Search for the first beat (s)"), 0.5, 10)
    rate_margin_bpm: float = parameter(20.0, mark("Search around the rate (bpm)"), 1, 100)
    min_correlation: float = parameter(0.75, mark("Least correlation"), 0, 1)
    # This many in a row under `min_correlation` call for a new template.
    poor_beats: int = parameter(5, mark("Poor beats before a new template"), 1, 100)


class Learned(NamedTuple):
    """A template and the clustering behind it. All arrays are empty if there was nothing to learn from."""

    t_s: np.ndarray  # the time axis of the segments and the template, zero at their centre
    segments: np.ndarray  # one row per local maximum
    labels: np.ndarray  # per segment, its cluster
    chosen: int  # the cluster whose mean is the template
    template: np.ndarray
    converged: bool  # if not, the one cluster is the highest segment with those most like it


def components(x: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> dict[str, np.ndarray]:
    """The four components by name, each as long as `x`; NaN where `x` is absent, flat or sampled too slowly."""
    result = {name: np.full(len(x), np.nan) for name in COMPONENTS}
    for start_s, samples in screen(x, rate_hz, LOWEST_RATE_HZ, 0.1, FLAT_S).stretches:
        for name, y in result.items():
            y[round(start_s * rate_hz) :][: len(samples)] = _component(samples, rate_hz, name, parameters.low_pass_hz)
    return result


def learn_template(component: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Learned:
    """Cluster the segments around the local maxima in the first `learning_s` of a component."""
    y, half = component[: round(parameters.learning_s * rate_hz)], max(round(parameters.half_width_s * rate_hz), 1)
    segments = y[_maxima(y, half)[:, None] + np.arange(-half, half + 1)]
    segments = segments[np.isfinite(segments).all(axis=1)]
    if len(segments) < 2:
        return Learned(np.empty(0), np.empty((0, 0)), np.empty(0, int), 0, np.empty(0), False)
    shapes = unit_rows(segments)
    correlation = shapes @ shapes.T
    labels = _cluster(correlation - 1, parameters.damping)
    converged = labels is not None
    if labels is None:
        labels = (correlation[segments[:, half].argmax()] < min(parameters.min_correlation, 0.99)).astype(int)
    chosen = int((np.bincount(labels, segments[:, half]) / np.bincount(labels)).argmax())
    t_s = np.arange(-half, half + 1) / rate_hz
    return Learned(t_s, segments, labels, chosen, segments[labels == chosen].mean(axis=0), converged)


def detect(x: ArrayLike, rate_hz: float, parameters: Parameters = Parameters()) -> Detection:
    """Find the J points of a BCG by matching a template, which is learned by clustering and again wherever it fails.

    Args:
        x: The samples, in any units, with the J wave upward and NaN in gaps.
        rate_hz: Their sample rate.
        parameters: The component to search, and how the template is learned and followed.

    Returns:
        `beats_s`, in seconds from the first sample and to the nearest sample; each beat's correlation with the
        template as its `confidence`; and `bad`, the spans in which no template held or there was no signal.

    Raises:
        InputError: `x` is not one channel of numbers, the rate is not above 0, or there is no such component.

    The method is from Fang et al., doi:10.11999/JEIT200045. docs/methods-bcg-dual.md lists our departures.

    Example:
        >>> since_s = np.arange(0, 20, 1 / 250) % 0.8 - 0.4
        >>> found = detect(np.cos(2 * np.pi * 12 * since_s) * np.exp(-((since_s / 0.1) ** 2)), 250)
        >>> round(60 / float(np.median(np.diff(found.beats_s))))
        75
    """
    x, rate_hz = as_signal(x), as_rate(rate_hz)
    if parameters.component not in COMPONENTS:
        message = tr(
            "The BCG method has no component “{name}”. Choose one of: {names}.",
            name=parameters.component,
            names=", ".join(COMPONENTS),
        )
        raise InputError(message)
    stretches, faults = screen(x, rate_hz, LOWEST_RATE_HZ, max(parameters.learning_s, 1), FLAT_S)
    beats: list[tuple[float, float]] = []
    for start_s, samples in stretches:
        y = _component(samples, rate_hz, parameters.component, parameters.low_pass_hz)
        found, lost = _match_and_relearn(y, rate_hz, parameters)
        beats += [(start_s + at / rate_hz, correlation) for at, correlation in found]
        faults.append((NO_BEATS, start_s + lost / rate_hz))
    beats_s, confidence = np.reshape(beats, (-1, 2)).T
    return Detection(beats_s, np.clip(confidence, 0, 1), with_reasons(faults, len(x) / rate_hz))


def _component(x: np.ndarray, rate_hz: float, name: str, low_pass_hz: float) -> np.ndarray:
    x = band_pass(x - x[0], rate_hz, None, max(low_pass_hz, 1), order=4)
    if name == WAVELET:
        return _wavelet_details(x, rate_hz)
    y = band_pass(x, rate_hz, {WIDE: 3, SECOND_DIFFERENCE: 3, NARROW: 8}[name], 24)
    # Negated, so that a peak of the signal is still a maximum.
    return -np.diff(y, 2, prepend=y[0], append=y[-1]) if name == SECOND_DIFFERENCE else y


def _wavelet_details(x: np.ndarray, rate_hz: float) -> np.ndarray:
    """Details 3 to 7 of nine db6 levels at the paper's rate; at other rates, the levels nearest those bands."""
    import pywt

    octaves = round(np.log2(rate_hz / PAPER_RATE_HZ))
    levels = 9 + octaves
    shortfall = max((pywt.Wavelet("db6").dec_len - 1) * 2**levels - len(x), 0)
    bands = pywt.wavedec(np.pad(x, (0, shortfall), "symmetric"), "db6", level=levels)
    kept = [band * (3 <= levels + 1 - place - octaves <= 7) for place, band in enumerate(bands)]
    return pywt.waverec(kept, "db6")[: len(x)]


def _maxima(y: np.ndarray, half: int) -> np.ndarray:
    """The local maxima with room for a whole segment."""
    peaks = scipy.signal.argrelmax(y)[0] if len(y) else np.empty(0, int)
    return peaks[(peaks >= half) & (peaks < len(y) - half)]


def _cluster(similarity: np.ndarray, damping: float) -> np.ndarray | None:
    """Affinity propagation, damped harder if it oscillates; None if it still does."""
    from sklearn.cluster import affinity_propagation

    for attempt in (float(np.clip(damping, 0.5, 0.99)), 0.9):
        with warnings.catch_warnings(record=True, action="always") as complaints:
            _, labels = affinity_propagation(
                similarity, preference=np.median(similarity), damping=attempt, random_state=0
            )
        if not complaints and labels.min() >= 0:
            return labels
    return None


def _match_and_relearn(
    y: np.ndarray, rate_hz: float, parameters: Parameters
) -> tuple[list[tuple[int, float]], np.ndarray]:
    """The beats' positions and correlations, and the (n, 2) positions between which no template held."""
    learning = round(max(parameters.learning_s, 1) * rate_hz)
    beats: list[tuple[int, float]] = []
    lost, start = [], 0
    while start < len(y):
        excerpt = y[min(start, len(y) - learning) :][:learning]
        template = learn_template(excerpt, rate_hz, parameters).template
        # The 8-24 Hz band holds no heart-rate fundamental, but its envelope does.
        bpm = peak_bpm(*spectrum(band_pass(abs(excerpt), rate_hz, None, ENVELOPE_HZ), rate_hz))
        found, failed = _follow(y, start, template, bpm, rate_hz, parameters)
        beats += found
        if not failed:
            break
        poor_from = found[-max(parameters.poor_beats, 1) :][0][0] if found else start
        start = found[-1][0] + round(30 * rate_hz / bpm) if found else start + learning
        lost.append((poor_from, min(start, len(y))))
    return beats, union(lost)


def _follow(
    y: np.ndarray, start: int, template: np.ndarray, bpm: float, rate_hz: float, parameters: Parameters
) -> tuple[list[tuple[int, float]], bool]:
    """Step from beat to beat, from `start` on. Also says whether the template failed before the end."""
    if not len(template) or np.isnan(bpm):
        return [], True
    half, shape = len(template) // 2, unit_rows(template[None])[0]
    soonest = max(round(60 * rate_hz / (bpm + abs(parameters.rate_margin_bpm))), 1)
    latest = round(60 * rate_hz / max(bpm - abs(parameters.rate_margin_bpm), 10))
    first, last = start, start + round(parameters.first_beat_s * rate_hz)
    beats: list[tuple[int, float]] = []
    poor = 0
    while poor < max(parameters.poor_beats, 1):
        origin = max(first - half, 0)
        peaks = origin + _maxima(y[origin : last + half + 1], half)
        if not len(peaks):
            return beats, last + half < len(y)
        correlation = unit_rows(y[peaks[:, None] + np.arange(-half, half + 1)]) @ shape
        at, best = int(peaks[correlation.argmax()]), float(correlation.max())
        if best < parameters.min_correlation and last + half >= len(y):
            return beats, False  # the true beat may lie past the end
        beats.append((at, best))
        poor = poor + 1 if best < parameters.min_correlation else 0
        first, last = at + soonest, at + latest
    return beats, True
