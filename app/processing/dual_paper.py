"""Dual-wavelength motion cancellation as published: Cao and Cao, doi:10.16652/j.issn.1004-373x.2016.05.015."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from numpy.typing import ArrayLike

from app.processing.common.cancellation import (
    LONGEST_STEP_S,
    Cancellation,
    cancel_between_gaps,
    peak_bpm,
    window_starts,
)
from app.processing.inputs import as_rate, as_signal
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import RateSeries
from app.text import mark


@dataclass(frozen=True)
class Parameters(ParameterSet, key="dual_paper", title=mark("Motion cancellation (paper)")):
    window_s: float = parameter(20.0, mark("Window (s)"), 2, 120)


def cancel(blue: ArrayLike, infrared: ArrayLike, rate_hz: float, parameters: Parameters = Parameters()) -> Cancellation:
    """Subtract infrared's amplitude and phase spectra from blue's, window by window.

    Args:
        blue: The pulse with the motion, in any units, with NaN in gaps.
        infrared: The motion, sampled at the same times.
        rate_hz: Their sample rate, from 20 Hz.
        parameters: The length of a window.

    Returns:
        `pulse`, in blue's units and at its rate; `rate`, in bpm at the centres of the windows; and `bad`. The paper has
        no test of quality, so any stretch that is long enough and not flat gets a rate.

    Raises:
        InputError: A signal is not one channel of numbers, or the rate is not above 0.

    The method is from Cao and Cao, doi:10.16652/j.issn.1004-373x.2016.05.015. `subtract_spectra` has our departures.

    Example:
        >>> t_s = np.arange(3000) / 100
        >>> pulse, motion = np.sin(2 * np.pi * 1.15 * t_s), 5 * np.sin(2 * np.pi * 2 * t_s)
        >>> round(float(np.median(cancel(pulse + motion, 0.5 * motion, 100).rate.bpm)))
        69
    """
    blue, infrared, rate_hz = as_signal(blue), as_signal(infrared), as_rate(rate_hz)
    return cancel_between_gaps(blue, infrared, rate_hz, parameters.window_s, partial(_cancel, parameters=parameters))


def subtract_spectra(blue: np.ndarray, infrared: np.ndarray) -> np.ndarray:
    """m exp(jn) of two complex spectra, where m = |B| - k1 |I| and n = phase(B) - k2 phase(I).

    The paper does not say how k1 and k2 adapt: both are least-squares fits here. A negative m becomes zero.
    """
    weight = abs(infrared)  # the phase of an empty bin means nothing
    k1 = _slope(abs(infrared), abs(blue))
    k2 = _slope(weight * np.angle(infrared), weight * np.angle(blue))
    m = np.maximum(abs(blue) - k1 * abs(infrared), 0)
    return m * np.exp(1j * (np.angle(blue) - k2 * np.angle(infrared)))


def _slope(x: np.ndarray, y: np.ndarray) -> float:
    return float(x @ y / (x @ x)) if x.any() else 0.0


def _cancel(blue: np.ndarray, infrared: np.ndarray, rate_hz: float, parameters: Parameters) -> Cancellation:
    width = min(round(max(parameters.window_s, 2) * rate_hz), len(blue))

    def cleaned(start: int) -> np.ndarray:
        return subtract_spectra(*(scipy.fft.rfft(x[start : start + width]) for x in (blue, infrared)))

    # Each window has a phase of its own, so the waveform comes from windows laid end to end.
    pulse = np.empty(len(blue))
    for start in [*range(0, len(blue) - width, width), len(blue) - width]:
        pulse[start : start + width] = scipy.fft.irfft(cleaned(start), width)
    starts = window_starts(len(blue), width, LONGEST_STEP_S * rate_hz)
    bpm = [peak_bpm(scipy.fft.rfftfreq(width, 1 / rate_hz), abs(cleaned(start))) for start in starts]
    return Cancellation(pulse, RateSeries((starts + width / 2) / rate_hz, np.array(bpm)), [])
