"""A time-domain adaptive filter from infrared to blue: one of the dual-wavelength paper's two comparisons."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from app.processing.common.cancellation import Cancellation, cancel_between_gaps, with_peak_rate
from app.processing.parameters import ParameterSet, parameter
from app.text import mark


@dataclass(frozen=True)
class Parameters(ParameterSet, key="dual_adaptive", title=mark("Adaptive filter")):
    window_s: float = parameter(20.0, mark("Window (s)"), 2, 120)  # of the spectrum that gives the rate
    filter_s: float = parameter(0.4, mark("Filter length (s)"), 0.02, 5)
    step_size: float = parameter(0.05, mark("Step size"), 0, 1)  # 0 to 1


def cancel(
    blue: np.ndarray, infrared: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()
) -> Cancellation:
    """Predict blue from infrared by normalised least mean squares; what cannot be predicted is the pulse."""
    return cancel_between_gaps(blue, infrared, rate_hz, parameters.window_s, partial(_cancel, parameters=parameters))


def _cancel(blue: np.ndarray, infrared: np.ndarray, rate_hz: float, parameters: Parameters) -> Cancellation:
    reach = max(round(parameters.filter_s * rate_hz / 2), 0)  # to both sides, as either channel may lead
    taps = sliding_window_view(np.pad(infrared, reach), 2 * reach + 1)
    energy = np.einsum("ij,ij->i", taps, taps)
    energy += 0.1 * energy.mean()  # or a quiet moment would throw the weights far off
    steps = np.divide(np.clip(parameters.step_size, 0, 1), energy, out=np.zeros(len(blue)), where=energy > 0)
    weights, pulse = np.zeros(taps.shape[1]), np.empty(len(blue))
    for at, recent in enumerate(taps):
        pulse[at] = blue[at] - weights @ recent
        weights += steps[at] * pulse[at] * recent
    return with_peak_rate(pulse, rate_hz, max(parameters.window_s, 2))
