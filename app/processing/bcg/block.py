"""Half a minute of BCG made ready for matching: tones notched, movements tamed, the spectrum partly levelled."""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from app.processing.common.signals import in_blocks, running_quantile

TINY = 1e-30
LOUDEST_KEPT = 1.3  # anything louder, beside the usual beat, is turned down to this
MUTED_FROM = 5.0  # and from here on turned off: what seems a beat in it would only dilute the template
# Full whitening (0.5) would raise a bed's empty bands to the level of its heartbeat; none would let one wave rule.
WHITENING = 0.35
TONE_RATIO = 5.0  # a spectral line this many times the height of all around it is a machine's


class WhitenedBlock:
    """`y` and `z` are the signal before and after whitening, padded with zeros so that matching does not wrap."""

    def __init__(self, y: np.ndarray, rate_hz: float, low_hz: float, high_hz: float) -> None:
        self.rate_hz, self.count = rate_hz, len(y)
        self.size = scipy.fft.next_fast_len(len(y) + round(2 * rate_hz), real=True)
        self.frequency_hz = scipy.fft.rfftfreq(self.size, 1 / rate_hz).astype(np.float32)
        ramp = np.hanning(2 * round(0.15 * rate_hz))
        y = self._without_tones(y * np.insert(ramp, len(ramp) // 2, np.ones(len(y) - len(ramp))))
        self.loudness = loudness(y, rate_hz)
        tamed = y / np.maximum(self.loudness / LOUDEST_KEPT, 1) / np.maximum(self.loudness / MUTED_FROM, 1) ** 2
        self.y = np.pad(tamed / (tamed.std() or 1), (0, self.size - len(y))).astype(np.float32)

        self.gain = self._whitening(low_hz, high_hz)
        z = scipy.fft.irfft(scipy.fft.rfft(self.y) * self.gain, self.size)
        # Speech or a knock may stand out only once the strong low frequencies are gone.
        z[: len(y)] /= np.maximum(loudness(z[: len(y)], rate_hz) / LOUDEST_KEPT, 1)
        self.z = z / (z.std() or 1)
        self.spectrum = scipy.fft.rfft(self.z)

    def band(self, low_hz: float, high_hz: float) -> np.ndarray:
        """Gains per frequency that pass a band, with edges 4 Hz wide."""
        return np.clip(np.minimum(self.frequency_hz - low_hz, high_hz - self.frequency_hz) / 4 + 0.5, 0, 1)

    def around(self, at: np.ndarray, reach: int) -> np.ndarray:
        """One row of `z` for each position, `reach` samples to either side."""
        return self.z.take(at[:, None] + np.arange(-reach, reach + 1), mode="wrap")

    def match(self, kernels: np.ndarray, gain: np.ndarray | float = 1.0, density: int = 1) -> np.ndarray:
        """The product of each kernel with the signal, at `density` positions of its centre per sample."""
        product = self.spectrum * gain * scipy.fft.rfft(kernels.astype(np.float32), self.size).conj()
        found, half = scipy.fft.irfft(product, density * self.size), density * (kernels.shape[-1] // 2)
        return np.concatenate([found[..., -half:], found[..., : density * self.count - half]], axis=-1)

    def power(self, z: np.ndarray, width: int) -> np.ndarray:
        """The running mean square of `z`, a filtered form of the signal."""
        return np.maximum(scipy.ndimage.uniform_filter1d(z[: self.count] ** 2, width), 1e-9)

    def _without_tones(self, y: np.ndarray) -> np.ndarray:
        """Notch the lines of fans and pumps. A heart's harmonic always has another of like size within 4 Hz."""
        spectrum, per_hz = scipy.fft.rfft(y, self.size), self.size / self.rate_hz
        size, skirt, flank = abs(spectrum), round(0.4 * per_hz), round(1.9 * per_hz)
        highest = np.pad(scipy.ndimage.maximum_filter1d(size, 2 * flank + 1), skirt + flank, mode="edge")
        lines = size > TONE_RATIO * np.maximum(highest[: len(size)], highest[-len(size) :])
        if not lines.any():
            return y
        notch = scipy.ndimage.uniform_filter1d(scipy.ndimage.maximum_filter1d(lines.astype(float), 3 * skirt), skirt)
        return scipy.fft.irfft(spectrum * (1 - notch), self.size)[: len(y)]

    def _whitening(self, low_hz: float, high_hz: float) -> np.ndarray:
        # Frames no longer than a beat, so that a steady heart's harmonics are not levelled away.
        width = round(0.6 * self.rate_hz)
        frames = sliding_window_view(self.y[: self.count], width)[:: width // 2] * np.hanning(width)
        power, coarse_hz = (
            np.mean(abs(scipy.fft.rfft(frames)) ** 2, axis=0),
            scipy.fft.rfftfreq(width, 1 / self.rate_hz),
        )
        wanted = np.sort(power[(coarse_hz >= low_hz) & (coarse_hz <= high_hz)])
        power += 0.03 * wanted[int(0.8 * len(wanted))] + TINY
        edges = self.band(-np.inf, high_hz) * np.clip(self.frequency_hz / low_hz - 0.5, 0, 1)
        return (np.interp(self.frequency_hz, coarse_hz, power**-WHITENING) * edges).astype(np.float32)


def loudness(y: np.ndarray, rate_hz: float, quantile: float = 0.5) -> np.ndarray:
    """The size of `y` at each sample, over that of the usual beat within 20 s."""
    power = scipy.ndimage.uniform_filter1d((y / (abs(y).max() or 1)) ** 2, round(0.5 * rate_hz))
    slots = in_blocks(power, round(2 * rate_hz))  # each holds a beat
    usual = np.maximum(running_quantile(slots.max(axis=1), 10, quantile), TINY)
    usual = np.interp(np.arange(len(y)), (np.arange(len(slots)) + 0.5) * slots.shape[1], usual)
    return np.sqrt(np.maximum(scipy.ndimage.uniform_filter1d(power, round(0.25 * rate_hz)), 0) / usual)
