"""Signals as the plots show them."""

import numpy as np

from app.session.channel import PULSE_ROLES
from app.text import mark

MODES = (mark("raw"), mark("filtered"), mark("baseline"))
_BANDS_HZ = {"ecg": (0.5, 40.0), "bcg": (1.5, 24.0), **dict.fromkeys(PULSE_ROLES, (0.4, 10.0))}
LOWEST_RATE_HZ = 10.0


def shaped(x: np.ndarray, rate_hz: float, role: str, mode: str, live: bool = False) -> np.ndarray:
    """`x` "raw", "filtered" to its role's band, or with its "baseline" removed. Gaps stay as they are.

    A pulse's baseline is the simplified morphological one. That would make steps of an ECG's or BCG's spikes, so
    theirs is what a high-pass filter removes. A channel of another role, or too slow to hold a pulse, stays raw.
    """
    if mode not in MODES:
        raise ValueError(f"unknown mode {mode!r}")
    if mode == "raw" or role not in _BANDS_HZ or rate_hz < LOWEST_RATE_HZ:
        return x
    from app.processing import morphology
    from app.processing.common.signals import band_pass, bridge_dropouts, finite_runs

    whole = bridge_dropouts(np.asarray(x, dtype=float), rate_hz)
    if mode == "baseline" and role in PULSE_ROLES:
        # Live, the trace ends where the baseline has settled, instead of wobbling there.
        settled = morphology.LiveBaseline(rate_hz).push(whole) if live else morphology.baseline(whole, rate_hz)
        y = whole - np.pad(settled, (0, len(x) - len(settled)), constant_values=np.nan)
    else:
        low_hz, high_hz = _BANDS_HZ[role]
        y = np.full(len(x), np.nan)
        for first, stop in finite_runs(whole):
            y[first:stop] = band_pass(whole[first:stop], rate_hz, low_hz, high_hz if mode == "filtered" else None)
    y[~np.isfinite(x)] = np.nan
    return y
