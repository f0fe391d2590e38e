"""Signals as the plots show them."""

from typing import NamedTuple

import numpy as np

from app.session.channel import PULSE_ROLES
from app.text import mark, tr

MODES = (mark("raw"), mark("filtered"), mark("baseline"))
LOWEST_RATE_HZ = 10.0
HIGHEST_SHARE = 0.45  # of the sample rate, that a filter's edge can lie at
LOWEST_EDGE_HZ = 0.05
MAINS_HZ = (50.0, 60.0)
_NOTCH_Q = 20.0  # 2.5 Hz wide at 50 Hz: room for the mains to drift, and little ringing after a QRS


class Passband(NamedTuple):
    """The edges of a band-pass, and a mains notch. Each is off at 0."""

    low_hz: float = 0.0
    high_hz: float = 0.0
    notch_hz: float = 0.0

    def at_rate(self, rate_hz: float) -> "Passband":
        """What of it can be applied at a sample rate."""
        top_hz = HIGHEST_SHARE * rate_hz
        high_hz = min(self.high_hz, top_hz)
        low_hz = self.low_hz if self.low_hz < (high_hz or top_hz) else 0.0
        return Passband(low_hz, high_hz, self.notch_hz if self.notch_hz < top_hz else 0.0)

    @property
    def text(self) -> str:
        low, high = (f"{edge_hz:.4g}" for edge_hz in self[:2])
        parts = []
        if self.low_hz and self.high_hz:
            parts.append(tr("band-pass {low}–{high} Hz", low=low, high=high))
        elif self.low_hz or self.high_hz:
            parts.append(tr("high-pass {hz} Hz", hz=low) if self.low_hz else tr("low-pass {hz} Hz", hz=high))
        if self.notch_hz:
            parts.append(tr("notch {hz:g} Hz", hz=self.notch_hz))
        return ", ".join(parts) or tr("not filtered")


_USUAL = {"ecg": Passband(0.5, 40.0), "bcg": Passband(1.5, 24.0), **dict.fromkeys(PULSE_ROLES, Passband(0.4, 10.0))}


def usual_passband(role: str, rate_hz: float) -> Passband:
    """None at all for a channel of another role, or too slow to hold a pulse."""
    return _USUAL.get(role, Passband()) if rate_hz >= LOWEST_RATE_HZ else Passband()


def shaped(
    x: np.ndarray, rate_hz: float, role: str, mode: str, live: bool = False, passband: Passband | None = None
) -> np.ndarray:
    """`x` "raw", "filtered" to `passband` or else its role's, or with its "baseline" removed. Gaps stay as they are.

    A pulse's baseline is the simplified morphological one. That would make steps of an ECG's or BCG's spikes, so
    theirs is what a high-pass filter removes.
    """
    if mode not in MODES:
        raise ValueError(f"unknown mode {mode!r}")
    usual = usual_passband(role, rate_hz)
    band = (Passband(usual.low_hz) if mode == "baseline" else passband or usual).at_rate(rate_hz)
    if mode == "raw" or not any(band):
        return x
    from app.processing import morphology
    from app.processing.common.signals import bridge_dropouts, finite_runs

    whole = bridge_dropouts(np.asarray(x, dtype=float), rate_hz)
    if mode == "baseline" and role in PULSE_ROLES:
        # Live, the trace ends where the baseline has settled, instead of wobbling there.
        settled = morphology.LiveBaseline(rate_hz).push(whole) if live else morphology.baseline(whole, rate_hz)
        y = whole - np.pad(settled, (0, len(x) - len(settled)), constant_values=np.nan)
    else:
        y = np.full(len(x), np.nan)
        for first, stop in finite_runs(whole):
            y[first:stop] = _filtered(whole[first:stop], rate_hz, band)
    y[~np.isfinite(x)] = np.nan
    return y


def _filtered(x: np.ndarray, rate_hz: float, band: Passband) -> np.ndarray:
    from scipy import signal

    from app.processing.common.signals import band_pass

    if band.notch_hz and len(x) > 1:
        x = signal.filtfilt(*signal.iirnotch(band.notch_hz, _NOTCH_Q, rate_hz), x, padlen=min(len(x) - 1, int(rate_hz)))
    return band_pass(x, rate_hz, band.low_hz or None, band.high_hz or None) if band.low_hz or band.high_hz else x
