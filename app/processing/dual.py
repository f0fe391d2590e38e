"""The default dual-wavelength method: a coupling that varies with time and frequency, and a tracked rate."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal

from app.processing import ppg
from app.processing.cancellation import Cancelled, cancel_between_gaps, window_starts
from app.processing.results import MAX_BPM, MIN_BPM, NOISE, BadSpan, RateSeries
from app.session.spans import runs

import os
K = dict(frame=3.0, gt=1.0, ft=4, ff=0.6, lam=0.02, lim=0.7, c=0.05, h2=0.6, h3=0.3, slew=3.0, jump=6.0, pw=0.5, win=12, bgw=0.0,minp=0)
K.update(eval(os.environ.get("BK", "{}")))


@dataclass(frozen=True)
class Parameters:
    window_s: float = K["win"]


def cancel(blue: np.ndarray, infrared: np.ndarray, rate_hz: float, parameters: Parameters = Parameters()) -> Cancelled:
    return cancel_between_gaps(blue, infrared, rate_hz, parameters.window_s, partial(_cancel, p=parameters))


def _smooth(a, sigma, axis=0):
    return ndimage.gaussian_filter1d(a, sigma, axis=axis, mode="constant", truncate=3)


def motion_in_blue(blue, infrared, fs):
    hop = round(K["frame"] * fs / 4)
    width = 4 * hop
    taper = np.sin(np.pi * (np.arange(width) + 0.5) / width)
    pad = (3 * hop, 3 * hop + -len(blue) % hop)
    B, I = (fft.rfft(sliding_window_view(np.pad(x, pad), width)[::hop] * taper) for x in (blue, infrared))
    f = fft.rfftfreq(width, 1 / fs)
    per_s = fs / hop
    C, P = B * I.conj(), abs(I) ** 2
    tiny = 1e-12 * P.mean() + 1e-300
    delays = np.linspace(-0.15, 0.15, 61)
    turn = np.exp(2j * np.pi * f * delays[:, None])
    best = abs(_smooth((C @ turn.T).real, 6 * per_s)).argmax(axis=1)
    I = I * turn[best].conj()
    gain = _smooth((B * I.conj()).real.sum(axis=1), K["gt"] * per_s / 2) / (_smooth(P.sum(axis=1), K["gt"] * per_s / 2) + tiny)
    M = gain[:, None] * I
    P = abs(M) ** 2
    sm = lambda a: _smooth(_smooth(a, K["ft"] * per_s), K["ff"] / f[1], 1)
    P = sm(P)
    W = sm((B - M) * M.conj()) / (P + K["lam"] * P.max(axis=1, keepdims=True) + 1e-300)
    W /= np.maximum(abs(W) / K["lim"], 1)
    frames = (fft.irfft(M * (1 + W), width) * taper / 2).reshape(-1, 4, hop)
    out = sum(frames[3 - q : len(frames) - q, q] for q in range(4))
    return out.ravel()[: len(blue)]


def _track(score, step_bpm):
    reach = 12
    cost = np.minimum(0.5 * (np.arange(-reach, reach + 1) * step_bpm / K["slew"]) ** 2, K["jump"])
    n, m = score.shape
    totals = np.full((n, m + 2 * reach), -np.inf)
    views = sliding_window_view(totals, m, axis=1)
    totals[0, reach:-reach] = score[0]
    for t in range(1, n):
        totals[t, reach:-reach] = score[t] + np.maximum((views[t - 1] - cost[:, None]).max(axis=0), totals[t - 1].max() - 3 * K["jump"])
    path = np.empty(n, int)
    path[-1] = totals[-1].argmax() - reach
    for t in range(n - 2, -1, -1):
        near = views[t, :, path[t + 1]] - cost
        path[t] = path[t + 1] + near.argmax() - reach if near.max() >= totals[t].max() - 3 * K["jump"] else totals[t].argmax() - reach
    return path


def _cancel(blue, infrared, fs, p):
    motion = motion_in_blue(blue, infrared, fs)
    rest = blue - motion
    width = min(round(p.window_s * fs), len(blue))
    starts = window_starts(len(blue), width, 2 * fs)
    size = fft.next_fast_len(max(round(50 * fs), width), real=True)
    taper = signal.windows.tukey(width, 0.7)
    R, M, B = (abs(fft.rfft(sliding_window_view(x, width)[starts] * taper, size)) ** 2 for x in (rest, motion, blue))
    bpm = fft.rfftfreq(size, 1 / fs) * 60
    k = np.flatnonzero((bpm >= MIN_BPM - 2) & (bpm <= MAX_BPM + 3))
    if K["minp"]: R = np.minimum(R, B)
    A = R * R / (R + K["c"] * M + 1e-300)
    A = (A / (A[:, k].mean(axis=1, keepdims=True) + 1e-300))
    A = np.log1p(A * K["pw"] * 4)
    score = A[:, k] + K["h2"] * np.minimum(A[:, 2 * k], A[:, k] + 1) + K["h3"] * np.minimum(A[:, 3 * k], A[:, k])
    path = k[_track(score, bpm[1])]
    return Cancelled(rest, RateSeries((starts + width / 2) / fs, bpm[path]), [])
