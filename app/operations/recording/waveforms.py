"""Guesses from a few seconds of a signal what it measures and which way up it is. The operator confirms both."""

import numpy as np

from app.processing.results import MAX_BPM, MIN_BPM
from app.session.channel import PULSE_ROLES

SHORTEST_S = 3.0
LOWEST_RATE_HZ = 20.0
# Chosen on 6 s excerpts of the corpus's pulse, ECG, chest vibration, bed and acceleration channels.
LEAST_RHYTHM = 0.35  # correlation of the signal, or of its envelope, with itself one beat later
PULSE_SLOW_SHARE = 0.9  # of the power above 0.6 Hz, which lies below 6 Hz
QRS_KURTOSIS = 5.5
BCG_KURTOSIS = 7.5  # a BCG rings for longer than a QRS lasts, and stays below this
LEAST_ECG_RHYTHM = 0.25  # lower, for ectopic beats
ECG_SKEW = 1.0
T_WAVE_SHARE, BCG_SLOW_SHARE = 0.15, 0.35  # below 3 Hz
ECG_FAST_SHARE = 0.2  # above 25 Hz; vibration has more


def _band(x: np.ndarray, rate_hz: float, low_hz: float, high_hz: float) -> np.ndarray:
    from scipy import signal

    edges = (low_hz, min(high_hz, 0.45 * rate_hz))
    sections = signal.butter(2, edges, "bandpass", fs=rate_hz, output="sos")
    return signal.sosfiltfilt(sections, x, padlen=min(len(x) - 1, round(rate_hz)))


def _moment(x: np.ndarray, order: int) -> float:
    return float(np.mean(((x - x.mean()) / (x.std() or 1)) ** order))


def _rhythm(x: np.ndarray, rate_hz: float) -> float:
    x = x - x.mean()
    likeness = np.fft.irfft(np.abs(np.fft.rfft(x, 2 * len(x))) ** 2)
    lags = likeness[round(60 / MAX_BPM * rate_hz) : round(60 / MIN_BPM * rate_hz)]
    peaks = lags[1:-1][(lags[1:-1] > lags[:-2]) & (lags[1:-1] >= lags[2:])]
    return float(peaks.max(initial=0) / (likeness[0] or 1))


def _usable(x: np.ndarray, rate_hz: float) -> np.ndarray | None:
    x = x[np.isfinite(x)]
    if rate_hz < LOWEST_RATE_HZ or len(x) < SHORTEST_S * rate_hz or len(np.unique(x)) < 8:
        return None
    return (x - x.mean()) / np.ptp(x)


def role_from_waveform(samples: np.ndarray, rate_hz: float) -> str:
    """`ppg`, `ecg`, `bcg`, or `other` where it shows no heartbeat or could be either of two."""
    if (x := _usable(samples, rate_hz)) is None:
        return "other"
    whole, slow = _band(x, rate_hz, 0.6, 40), _band(x, rate_hz, 0.6, 8)
    power = np.abs(np.fft.rfft(whole * np.hanning(len(x)))) ** 2
    hz = np.fft.rfftfreq(len(x), 1 / rate_hz)
    sharp = _band(x, rate_hz, 8, 30)
    kurtosis = _moment(sharp, 4)
    spiky = kurtosis > QRS_KURTOSIS and sharp.std() > 0.15 * whole.std()
    if power[hz < 6].sum() > PULSE_SLOW_SHARE * power.sum() and not spiky:
        return "ppg" if _rhythm(slow, rate_hz) > LEAST_RHYTHM else "other"
    beats = _rhythm(_band(np.abs(_band(x, rate_hz, 3, 40)), rate_hz, 0.6, 5), rate_hz)
    vibrates = power[hz > 25].sum() > ECG_FAST_SHARE * power.sum()
    if kurtosis > BCG_KURTOSIS and not vibrates:
        one_sided = abs(_moment(whole, 3)) > ECG_SKEW
        slow_waves = power[hz < 3].sum() > T_WAVE_SHARE * power.sum()
        return "ecg" if beats > LEAST_ECG_RHYTHM and (one_sided or slow_waves) else "other"
    rings = power[hz < 3].sum() < BCG_SLOW_SHARE * power.sum()
    return "bcg" if rings and beats > LEAST_RHYTHM + 0.1 else "other"


def guess_polarity(samples: np.ndarray, rate_hz: float, role: str) -> int:
    """A pulse rises faster than it falls, and an R wave is the largest excursion. In doubt it is upright."""
    if (x := _usable(samples, rate_hz)) is None or role not in ("ecg", *PULSE_ROLES):
        return 1
    if role == "ecg":
        return -1 if _moment(_band(x, rate_hz, 2, 30), 3) < -1 else 1
    return -1 if _moment(np.diff(_band(x, rate_hz, 0.6, 8)), 3) < -0.1 else 1
