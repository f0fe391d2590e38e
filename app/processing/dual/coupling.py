"""Predicts the motion in the blue channel from the infrared one."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

FRAME_S = 4.0
OVERLAP = 4  # frames that cover each sample
DELAY_STEP_S = 0.005

# Chosen on CapnoBase pulses mixed with runners' wrist acceleration, and on those runners' own pulses.
DELAY_SMOOTHING_S = 6.0
SHAPE_SMOOTHING_S, SHAPE_SMOOTHING_HZ = 6.0, 0.4
# Between the motion's peaks infrared holds little but its own pulse, and a free fit would cancel blue's with it.
SHAPE_RIDGE = 0.02
LARGEST_SHAPE_CHANGE = 0.7


def motion_in_blue(
    blue: np.ndarray, infrared: np.ndarray, rate_hz: float, longest_delay_s: float, gain_smoothing_s: float
) -> np.ndarray:
    """The part of `blue` that `infrared` explains: by a delay, a quick gain, and a slow change with frequency."""
    hop = round(FRAME_S * rate_hz / OVERLAP)
    width, frame_hz = OVERLAP * hop, rate_hz / hop
    taper = np.sin(np.pi * (np.arange(width) + 0.5) / width)
    padding = (width - hop, width - hop + -len(blue) % hop)
    target, source = (fft.rfft(sliding_window_view(np.pad(x, padding), width)[::hop] * taper) for x in (blue, infrared))
    frequency_hz = fft.rfftfreq(width, 1 / rate_hz)

    steps = round(abs(longest_delay_s) / DELAY_STEP_S)
    delays = np.exp(-2j * np.pi * DELAY_STEP_S * np.outer(np.arange(-steps, steps + 1), frequency_hz))
    agreement = _smooth(((target * source.conj()) @ delays.conj().T).real, DELAY_SMOOTHING_S * frame_hz)
    source *= delays[abs(agreement).argmax(axis=1)]

    shared, own = (_smooth((x * source.conj()).real.sum(axis=1), gain_smoothing_s * frame_hz) for x in (target, source))
    source *= _ratio(shared, own)[:, None]

    spread = (SHAPE_SMOOTHING_S * frame_hz, SHAPE_SMOOTHING_HZ / frequency_hz[1])
    shared, own = _smooth((target - source) * source.conj(), *spread), _smooth(abs(source) ** 2, *spread)
    change = _ratio(shared, own + SHAPE_RIDGE * own.max(axis=1, keepdims=True))
    source *= 1 + change / np.maximum(abs(change) / LARGEST_SHAPE_CHANGE, 1)

    pieces = (fft.irfft(source, width) * taper * 2 / OVERLAP).reshape(-1, OVERLAP, hop)
    added = np.sum([pieces[OVERLAP - 1 - part : len(pieces) - part, part] for part in range(OVERLAP)], axis=0)
    return added.ravel()[: len(blue)]


def _smooth(values: np.ndarray, *spread: float) -> np.ndarray:
    return ndimage.gaussian_filter(values, spread, mode="constant", truncate=3, axes=range(len(spread)))


def _ratio(shared: np.ndarray, own: np.ndarray) -> np.ndarray:
    return np.divide(shared, own, out=np.zeros_like(shared), where=own > 1e-20 * own.max())
