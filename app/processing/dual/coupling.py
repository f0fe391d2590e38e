"""Predicts the motion in a pulse from its references, by a multi-input Wiener filter that follows time."""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

FRAME_S = 4.0
OVERLAP = 4  # frames that cover each sample
DELAY_STEP_S = 0.005
HIGHEST_HZ = 10.0

# Chosen on the tuning records of docs/methods-pulse.md. Smoothing is the standard deviation of a Gaussian.
DELAY_SMOOTHING_S = 6.0
GAIN_RIDGE = 0.01  # of the references' power, since the axes of an accelerometer often move as one
RESPONSE_SMOOTHING_S, RESPONSE_SMOOTHING_HZ = 5.0, 0.3
# Between the motion's peaks infrared holds little but its own pulse, and a free fit would cancel blue's with it.
RESPONSE_RIDGE = 0.01  # of the references' power at their strongest frequency
LARGEST_RESPONSE = 0.7  # of the gains


def predict_motion(
    pulse: np.ndarray, references: np.ndarray, rate_hz: float, longest_delay_s: float, gain_smoothing_s: float
) -> np.ndarray:
    """The part of `pulse` that the rows of `references` explain.

    Each reference gets a delay and a gain that hold at all frequencies. A frequency response is fitted to what is left.
    """
    hop = round(FRAME_S * rate_hz / OVERLAP)
    width, frame_hz = OVERLAP * hop, rate_hz / hop
    taper = np.sin(np.pi * (np.arange(width) + 0.5) / width).astype(np.float32)
    padding = (width - hop, width - hop + -len(pulse) % hop)
    frames = sliding_window_view(np.pad(np.vstack([pulse, references]).astype(np.float32), ((0, 0), padding)), width, 1)
    frequency_hz = scipy.fft.rfftfreq(width, 1 / rate_hz)
    frequency_hz = frequency_hz[frequency_hz <= HIGHEST_HZ]
    spectra = scipy.fft.rfft(frames[:, ::hop] * taper)[..., : len(frequency_hz)]
    target, sources = spectra[0], spectra[1:]  # (frame, frequency), and one such for each reference

    steps = round(abs(longest_delay_s) / DELAY_STEP_S)
    delays = np.exp(-2j * np.pi * DELAY_STEP_S * np.outer(np.arange(-steps, steps + 1), frequency_hz))
    for source in sources:
        correlation = ((target * source.conj()) @ delays.conj().T.astype(np.complex64)).real
        correlation = _smooth(correlation, DELAY_SMOOTHING_S * frame_hz)
        best = abs(correlation).argmax(axis=1)
        # Steady steps fit as well half a cycle later and upside down. With the sign, such a switch changes nothing.
        source *= delays[best] * np.sign(np.take_along_axis(correlation, best[:, None], axis=1))

    products = sources.conj()[:, None] * sources
    covariance, cross = (
        _smooth(x.real.sum(axis=-1, keepdims=True), gain_smoothing_s * frame_hz)
        for x in (products, sources.conj() * target)
    )
    gains = _least_squares(covariance, cross, GAIN_RIDGE)
    motion = np.sum(gains * sources, axis=0)

    spread = (RESPONSE_SMOOTHING_S * frame_hz, RESPONSE_SMOOTHING_HZ / frequency_hz[1])
    covariance, cross = (_smooth(x, *spread) for x in (products, sources.conj() * (target - motion)))
    response = _least_squares(covariance, cross, RESPONSE_RIDGE)
    largest = LARGEST_RESPONSE * np.linalg.norm(gains, axis=0) + 1e-30
    motion += np.sum(response * sources, axis=0) / np.maximum(np.linalg.norm(response, axis=0) / largest, 1)

    pieces = (scipy.fft.irfft(motion, width) * taper * 2 / OVERLAP).reshape(-1, OVERLAP, hop)
    added = np.sum([pieces[OVERLAP - 1 - part : len(pieces) - part, part] for part in range(OVERLAP)], axis=0)
    return added.ravel()[: len(pulse)].astype(float)


def _smooth(values: np.ndarray, frames: float, bins: float = 0.0) -> np.ndarray:
    return scipy.ndimage.gaussian_filter(values, (frames, bins), mode="constant", truncate=3, axes=(-2, -1))


def _least_squares(covariance: np.ndarray, cross: np.ndarray, ridge: float) -> np.ndarray:
    """Ridge regression in each cell: weights (k, frame, frequency) from the (k, k, ...) and (k, ...) products."""
    power = np.einsum("iitf->tf", covariance).real.max(axis=1) / len(cross)
    loading = (ridge * power + 1e-12 * power.max() + 1e-30)[:, None, None, None] * np.eye(len(cross), dtype=np.float32)
    matrices = np.moveaxis(covariance, (0, 1), (2, 3)) + loading
    return np.moveaxis(np.linalg.solve(matrices, np.moveaxis(cross, 0, 2)[..., None])[..., 0], 2, 0)
