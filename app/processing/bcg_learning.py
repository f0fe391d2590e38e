"""Learns the heartbeat of half a minute of BCG from that signal alone, and finds each occurrence of it."""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage, signal

from app.processing.best_path import best_path, local_rhythm
from app.processing.signals import in_blocks, refine_peaks

import os
K = dict(floor=0.01, alpha=0.5, thr=0.5, w=0.5, init=0.7, it=2, W=0.7, gn=0.25, tw=0.15, mix=0.5, agc=1.0, seedw=0.25, early=0.4, tg=0.1,cand=0.25)
K.update(eval(os.environ.get("BK", "{}")))
SEED_BANDS_HZ = ((0, 12), (6, 24), (14, 99))
SHORTEST_INTERVAL_S = 0.23


class Lesson(NamedTuple):
    at: np.ndarray  # the beats' fractional positions
    likeness: np.ndarray  # per beat, its correlation with the mean of the others
    contrast: np.ndarray  # per beat, its match with the others in standard deviations of the match at any moment
    loudness: np.ndarray  # per sample, the local size of the signal over its usual size


def learn(y: np.ndarray, rate_hz: float, low_hz: float, high_hz: float) -> Lesson | None:
    z, loudness = _whiten(y, rate_hz, low_hz, high_hz)
    block = _Block(z, rate_hz)
    best = None
    for at in _first_guesses(block):
        fit = _fit(block, at, K["W"])
        at = _strong_peaks(block, fit)
        if len(at) < 3:
            continue
        fit = _fit(block, at, _width_s(at, rate_hz))
        if best is None or fit.merit > best.merit:
            best = fit
    if best is None:
        return None
    fit = best
    for _ in range(K["it"]):
        at = _follow(block, fit)
        if len(at) < 3:
            return None
        fit = _fit(block, at, _width_s(at, rate_hz))
    return Lesson(_time(block, fit), fit.likeness, fit.contrast, loudness)


def _width_s(at, rate_hz):
    return min(K["W"], np.median(np.diff(at)) / rate_hz)


def _whiten(y, rate_hz, low_hz, high_hz):
    size = fft.next_fast_len(len(y) + round(2 * rate_hz), real=True)
    f = fft.rfftfreq(size, 1 / rate_hz)
    width = round(0.6 * rate_hz)
    loud = _loudness(y, rate_hz)
    y = y / np.maximum(loud / 1.3, 1)
    frames = np.lib.stride_tricks.sliding_window_view(y, width)[:: width // 3] * np.hanning(width)
    power = np.mean(abs(fft.rfft(frames)) ** 2, axis=0)
    ff = fft.rfftfreq(width, 1 / rate_hz)
    power += K["floor"] * np.quantile(power[(ff > low_hz) & (ff < high_hz)], 0.8) + 1e-30
    gain = np.interp(f, ff, power ** -K["alpha"]) * np.clip((high_hz - f) / 4 + 0.5, 0, 1) * np.clip(f / low_hz - 0.5, 0, 1)
    edge = np.minimum(np.arange(len(y)), np.arange(len(y))[::-1]) / (0.15 * rate_hz)
    z = fft.irfft(fft.rfft(y * np.sin(np.pi / 2 * np.minimum(edge, 1)) ** 2, size) * gain, size)[: len(y)]
    again = _loudness(z, rate_hz)
    z /= np.maximum(again / 1.3, 1)
    return z / z.std(), np.maximum(loud, again * np.maximum(loud / 1.3, 1))


def _loudness(y, rate_hz):
    power = ndimage.uniform_filter1d(y * y, round(K["agc"] * 0.5 * rate_hz))
    usual = np.median(in_blocks(power, round(1.5 * rate_hz)).max(axis=1))
    return np.sqrt(np.maximum(ndimage.uniform_filter1d(power, round(0.25 * rate_hz)), 0) / (usual + 1e-300))


class _Block:
    def __init__(self, z, rate_hz):
        self.rate_hz, self.count = rate_hz, len(z)
        self.size = fft.next_fast_len(len(z) + round(2 * rate_hz), real=True)
        self.z = np.append(z, np.zeros(self.size - len(z))).astype(np.float32)
        self.spectrum = fft.rfft(self.z)


class _Fit(NamedTuple):
    at: np.ndarray
    strength: np.ndarray
    likeness: np.ndarray
    contrast: np.ndarray
    merit: float


def _first_guesses(block):
    fs = block.rate_hz
    f = fft.rfftfreq(block.size, 1 / fs)
    half = round(K["seedw"] * fs)
    offsets = np.arange(-half, half + 1)
    taper = np.hanning(len(offsets) + 2)[1:-1] ** 0.5
    for low, high in SEED_BANDS_HZ:
        spectrum = block.spectrum * (np.clip((f - low) / 4 + 0.5, 0, 1) * np.clip((high - f) / 4 + 0.5, 0, 1)).astype(np.float32)
        z = fft.irfft(spectrum, block.size)
        energy = ndimage.uniform_filter1d(z * z, round(0.12 * fs))[: block.count]
        slots = in_blocks(energy, block.count // 10)
        seeds = slots.argmax(axis=1) + np.arange(len(slots)) * slots.shape[1]
        shapes = (z.take(seeds[:, None] + offsets, mode="wrap") * taper).astype(np.float32)
        match = np.roll(fft.irfft(spectrum * fft.rfft(shapes, block.size).conj(), block.size), half, axis=1)[:, : block.count]
        match /= np.maximum(ndimage.uniform_filter1d(z * z, len(offsets))[: block.count], 1e-6) ** 0.25
        step = round(1.5 * fs)
        tops = match[:, : block.count // step * step].reshape(len(seeds), -1, step).max(axis=2)
        merit = np.sort(tops, axis=1)[:, :-1].mean(axis=1) / (match.std(axis=1) + 1e-30)
        chosen = match[merit.argmax()]
        peaks, _ = signal.find_peaks(chosen, height=0.6 * np.median(tops[merit.argmax()]), distance=0.6 * fs)
        if len(peaks) >= 3:
            yield peaks


def _weighted(segments, floor):
    """Per-frequency gain: favours the frequencies at which the segments agree."""
    n = len(segments)
    spectra = fft.rfft(segments, 2 * segments.shape[1])
    smooth = lambda p: ndimage.uniform_filter1d(p, 5, mode="mirror")
    total, common = smooth(np.mean(abs(spectra) ** 2, axis=0)), smooth(abs(spectra.mean(axis=0)) ** 2)
    noise = (total - common) * n / (n - 1)
    gain = np.maximum(1 - noise / (n * common + 1e-30), 0.05) / (noise + floor * total + 0.02 * total.mean())
    return spectra, gain


def _fit(block, at, width_s):
    fs, n = block.rate_hz, len(at)
    width = round(width_s * fs)
    reach = round(0.8 * width)
    wide = block.z.take(at[:, None] + np.arange(-reach, reach + 1), mode="wrap")
    taper = np.minimum(1, 1.6 * np.hanning(width + 2)[1:-1] ** 0.7)
    first = np.correlate(wide.mean(axis=0) ** 2, taper).argmax()
    segments = wide[:, first : first + width] * taper
    spectra, gain = _weighted(segments, K["gn"])
    shapes = fft.irfft(spectra * np.sqrt(gain))
    total = shapes.sum(axis=0)
    others = total - shapes
    size = np.linalg.norm(shapes, axis=1)
    likeness = np.einsum("ij,ij->i", shapes, others) / (size * np.linalg.norm(others, axis=1) + 1e-30)
    kernel = fft.irfft(spectra.mean(axis=0) * gain)[:width] * taper
    match = np.roll(fft.irfft(block.spectrum * fft.rfft(kernel.astype(np.float32), block.size).conj(), block.size), width // 2)[: block.count]
    centre = at + first - reach + width // 2
    keep = (centre >= 0) & (centre < block.count)
    f = np.linspace(0, 1, len(block.spectrum))
    zz = fft.irfft(block.spectrum * np.interp(f, np.linspace(0, 1, len(gain)), np.sqrt(gain)).astype(np.float32), block.size)
    power = np.maximum(ndimage.uniform_filter1d(zz * zz, round(0.8 * width))[: block.count], 1e-12)
    here = centre.clip(0, block.count - 1)
    contrast = match[here] / match.std() * likeness / np.maximum(shapes @ total / (size * np.linalg.norm(total) + 1e-30), 0.05)
    relative = power / np.median(power[here])
    strength = match / np.median(match[here]) / np.where(relative > 1, relative**0.5, np.maximum(relative, 0.1) ** (K["mix"] / 2))
    merit = np.mean(contrast) ** 2 / 2 - np.log(block.count / fs / n)
    return _Fit(centre[keep], strength, likeness[keep], contrast[keep], float(merit * n**0.5 if False else merit))


def _strong_peaks(block, fit):
    return signal.find_peaks(fit.strength, height=K["init"], distance=SHORTEST_INTERVAL_S * block.rate_hz)[0]


def _follow(block, fit):
    peaks, _ = signal.find_peaks(fit.strength, height=K["cand"])
    t_s = peaks / block.rate_hz
    rhythm = local_rhythm(fit.at / block.rate_hz, t_s)
    return peaks[best_path(t_s, fit.strength[peaks] - K["thr"], rhythm, SHORTEST_INTERVAL_S, K["w"])]


def _time(block, fit):
    fs, at = block.rate_hz, fit.at
    reach = round(_width_s(at, fs) * fs / 2)
    mean = block.z.take(at[:, None] + np.arange(-reach, reach + 1), mode="wrap").mean(axis=0)
    energy = ndimage.gaussian_filter1d(mean**2, 0.03 * fs, mode="constant")
    bursts, _ = signal.find_peaks(np.pad(energy, 1), height=K["early"] * energy.max())
    at = at + bursts[0] - 1 - reach
    half = round(K["tw"] * fs)
    offsets = np.arange(-half, half + 1)
    taper = np.hanning(len(offsets) + 2)[1:-1] ** 0.5
    spectra, gain = _weighted(block.z.take(at[:, None] + offsets, mode="wrap") * taper, K["tg"])
    kernel = fft.irfft(spectra.mean(axis=0) * gain)[: len(offsets)] * taper
    match = np.roll(fft.irfft(block.spectrum * fft.rfft(kernel, block.size).conj(), 2 * block.size), 2 * half)
    r = round(0.04 * fs)
    near = 2 * at[:, None] + np.arange(-r, r + 1)
    best = near[np.arange(len(at)), match.take(near, mode="wrap").argmax(axis=1)]
    return refine_peaks(match, best.clip(0, len(match) - 1)) / 2
