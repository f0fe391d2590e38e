"""Independent component analysis of blue and infrared: one of the dual-wavelength paper's two comparisons."""

import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np

from app.processing.common.cancellation import Cancellation, cancel_between_gaps, with_peak_rate
from app.processing.parameters import ParameterSet, parameter
from app.text import mark


@dataclass(frozen=True)
class Parameters(ParameterSet, key="dual_ica", title=mark("ICA")):
    window_s: float = parameter(20.0, mark("Window (s)"), 2, 120)
    iterations: int = parameter(200, mark("Iterations"), 1, 5000)


def cancel(
    blue: np.ndarray, infrared: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()
) -> Cancellation:
    """Unmix each window into two sources, and keep the one that infrared holds less of.

    ICA takes the mixing to be instantaneous, so a delay between the channels leaves motion in both sources.
    """
    return cancel_between_gaps(blue, infrared, rate_hz, parameters.window_s, partial(_cancel, parameters=parameters))


def _cancel(blue: np.ndarray, infrared: np.ndarray, rate_hz: float, parameters: Parameters) -> Cancellation:
    window_s = max(parameters.window_s, 2)
    width = min(round(window_s * rate_hz), len(blue))
    pulse = np.empty(len(blue))
    for start in [*range(0, len(blue) - width, width), len(blue) - width]:
        window = slice(start, start + width)
        pulse[window] = _pulse_source(blue[window], infrared[window], parameters.iterations)
    return with_peak_rate(pulse, rate_hz, window_s)


def _pulse_source(blue: np.ndarray, infrared: np.ndarray, iterations: int) -> np.ndarray:
    from sklearn.decomposition import FastICA
    from sklearn.exceptions import ConvergenceWarning

    both = np.column_stack([blue, infrared])
    size = both.std(axis=0)
    if not size.all() or np.linalg.matrix_rank(both / size, rtol=1e-6) < 2:
        return blue  # one source, so nothing to unmix
    ica = FastICA(2, max_iter=max(iterations, 1), random_state=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        sources = ica.fit_transform(both / size)
    chosen = abs(ica.mixing_[1]).argmin()
    return sources[:, chosen] * ica.mixing_[0, chosen] * size[0]
