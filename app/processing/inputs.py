"""Takes a signal and its rate in the forms that scientists pass them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from app.errors import InputError
from app.text import tr


def as_signal(x: ArrayLike) -> np.ndarray:
    """One channel's samples as floats, from a list, a row or column vector or a pandas object. Gaps become NaN."""
    try:
        samples = np.asarray(np.ma.filled(x.astype(float), np.nan) if isinstance(x, np.ma.MaskedArray) else x, float)
    except (TypeError, ValueError):
        raise InputError(tr("The samples are not numbers. Pass one channel's values alone.")) from None
    if sum(size > 1 for size in samples.shape) > 1:
        raise InputError(tr("The samples have the shape {shape}. Pass one channel at a time.", shape=samples.shape))
    return samples.reshape(-1)


def as_rate(rate_hz: Any) -> float:
    """Also from the 1 by 1 array of small integers that a MATLAB file gives."""
    try:
        value = float(np.asarray(rate_hz, dtype=float).item())
    except (TypeError, ValueError):
        value = np.nan
    if not 0 < value < np.inf:
        raise InputError(tr("The sample rate must be a number above 0 Hz, not {rate}.", rate=rate_hz))
    return value
