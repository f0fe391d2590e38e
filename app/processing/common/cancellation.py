"""What the methods that cancel motion share: their result, their handling of gaps and rates, and spectra."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from app.processing.common.screening import (
    MAINS_HZ,
    clipped_spans,
    drowned_spans,
    folded_hum_spans,
    hum_spans,
    screen,
    with_reasons,
)
from app.processing.common.signals import Trace, band_pass, finite_runs, refine_peaks
from app.processing.results import CLIPPING, MAX_BPM, MIN_BPM, NOISE, BadSpan, RateSeries
from app.session.spans import inside, union

LOWEST_RATE_HZ = 20.0
WORKING_RATE_HZ = 30.0  # faster inputs are thinned towards it, by a whole factor
FLAT_S = 1.5
CLIPPED_S = 0.25
PULSE_BAND_HZ = (0.3, 10.0)
LONGEST_STEP_S = 5.0


@dataclass(frozen=True, eq=False)
class Cancellation:
    """A pulse with the motion taken out."""

    pulse: np.ndarray  # at the input's rate and length, in its units; NaN where there is none
    rate: RateSeries
    bad: list[BadSpan]  # sorted and disjoint
    moving_s: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))  # where motion could pass for the pulse


class Spectrum(NamedTuple):
    frequency_hz: np.ndarray
    amplitude: np.ndarray  # a sine of amplitude 1 has a peak of 1


Method = Callable[[np.ndarray, np.ndarray, float], Cancellation]
"""Takes a gap-free pulse and its reference in the pulse band, and their rate."""


def spectrum(x: np.ndarray, rate_hz: float, highest_hz: float = 10.0) -> Spectrum:
    """The amplitude spectrum of the longest gap-free stretch of `x`; empty if that is under four samples."""
    first, stop = max(finite_runs(x), key=lambda run: run[1] - run[0], default=(0, 0))
    if stop - first < 4:
        return Spectrum(np.empty(0), np.empty(0))
    taper = scipy.signal.windows.hann(stop - first, sym=False)
    size = scipy.fft.next_fast_len(4 * len(taper), real=True)
    frequency_hz = scipy.fft.rfftfreq(size, 1 / rate_hz)
    amplitude = abs(scipy.fft.rfft((x[first:stop] - x[first:stop].mean()) * taper, size)) * 2 / taper.sum()
    shown = frequency_hz <= highest_hz
    return Spectrum(frequency_hz[shown], amplitude[shown])


def peak_bpm(frequency_hz: np.ndarray, amplitude: np.ndarray) -> float:
    """The highest point of a spectrum among possible heart rates, placed between bins; NaN if it is empty."""
    possible = np.flatnonzero((frequency_hz >= MIN_BPM / 60) & (frequency_hz <= MAX_BPM / 60))
    if not amplitude[possible].any():
        return np.nan
    peak = possible[[amplitude[possible].argmax()]]
    return float(np.clip(60 * frequency_hz[1] * refine_peaks(amplitude, peak)[0], MIN_BPM, MAX_BPM))


def window_starts(count: int, width: int, step: float) -> np.ndarray:
    """Evenly spread windows, no more than `step` apart, from the first sample to the last."""
    return np.linspace(0, count - width, int(np.ceil((count - width) / max(int(step), 1))) + 1).round().astype(int)


def with_peak_rate(pulse: np.ndarray, rate_hz: float, window_s: float) -> Cancellation:
    """A cancelled pulse, with the spectral peak of each window as its rate."""
    width = min(round(window_s * rate_hz), len(pulse))
    starts = window_starts(len(pulse), width, LONGEST_STEP_S * rate_hz)
    bpm = [peak_bpm(*spectrum(pulse[start : start + width], rate_hz)) for start in starts]
    return Cancellation(pulse, RateSeries((starts + width / 2) / rate_hz, np.array(bpm)), [])


def cancel_between_gaps(
    raw: np.ndarray, reference: np.ndarray, rate_hz: float, shortest_s: float, method: Method
) -> Cancellation:
    """Run `method` on each stretch that the pulse and its reference, of one row or several, both cover."""
    count, reference = len(raw), np.asarray(reference, dtype=float)[..., : len(raw)]
    reference = np.append(reference, np.full((*reference.shape[:-1], count - reference.shape[-1]), np.nan), axis=-1)
    # A flat reference is no fault: a still hand needs no cancelling.
    covered = np.where(np.isfinite(np.atleast_2d(reference)).all(axis=0), raw, np.nan)
    stretches, faults = screen(covered, rate_hz, LOWEST_RATE_HZ, max(shortest_s, 2) - 1 / rate_hz, FLAT_S)
    pulse, rates, factor = np.full(count, np.nan), [], max(int(rate_hz / WORKING_RATE_HZ), 1)
    moving_s = []
    for start_s, samples in stretches:
        here, length_s = (
            slice(round(start_s * rate_hz), round(start_s * rate_hz) + len(samples)),
            len(samples) / rate_hz,
        )
        band = Trace(_thin(samples, rate_hz, factor), rate_hz / factor, 0.0)
        part = method(band.x, _thin(reference[..., here], rate_hz, factor), band.rate_hz)
        pulse[here] = scipy.signal.resample_poly(part.pulse, factor, 1)[: len(samples)]
        moving_s.append(start_s + part.moving_s)
        hum_s = _hum_spans(samples, rate_hz, band)
        rates.append(RateSeries(start_s + part.rate.t_s, np.where(inside(part.rate.t_s, hum_s), np.nan, part.rate.bpm)))
        found = [(CLIPPING, clipped_spans(samples, rate_hz, CLIPPED_S)), (NOISE, hum_s)]
        found += [(span.reason, np.array(span[:2])) for span in part.bad]
        faults += [(reason, start_s + np.minimum(spans, length_s)) for reason, spans in found]
    duration_s = count / rate_hz
    return Cancellation(pulse, _with_blanks(rates, duration_s), with_reasons(faults, duration_s), union(*moving_s))


def _hum_spans(x: np.ndarray, rate_hz: float, band: Trace) -> np.ndarray:
    may_fold = rate_hz < max(MAINS_HZ) + PULSE_BAND_HZ[1]  # faster sampling leaves the mains above the pulse
    return union(
        drowned_spans(x, rate_hz, band), hum_spans(x, rate_hz), folded_hum_spans(band, rate_hz) if may_fold else []
    )


def _thin(x: np.ndarray, rate_hz: float, factor: int) -> np.ndarray:
    if x.ndim > 1:
        return np.array([_thin(row, rate_hz, factor) for row in x])
    x = np.subtract(x, x[0], dtype=float)
    thinned = scipy.signal.resample_poly(x, 1, factor, window=("kaiser", 8), padtype="reflect")
    return band_pass(thinned, rate_hz / factor, *PULSE_BAND_HZ)


def _with_blanks(rates: list[RateSeries], duration_s: float) -> RateSeries:
    """One series, with NaN entries wherever the stretches' own would leave too long a step."""
    t_s = np.concatenate([[], *(rate.t_s for rate in rates)])
    bpm = np.concatenate([[], *(rate.bpm for rate in rates)])
    # Before the first window's centre and after the last there is nothing to blank: a caller wants the latest rate.
    edges_s = t_s if len(t_s) else np.array([0, duration_s])
    blanks_s = [
        np.linspace(a_s, b_s, int(np.ceil((b_s - a_s) / LONGEST_STEP_S)) + 1)[1:-1]
        for a_s, b_s in pairwise(edges_s)
        if b_s - a_s > LONGEST_STEP_S + 1e-6
    ]
    t_s = np.concatenate([t_s, *blanks_s])
    order = np.argsort(t_s)
    return RateSeries(t_s[order], np.append(bpm, np.full(len(t_s) - len(bpm), np.nan))[order])
