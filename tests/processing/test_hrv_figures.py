"""Detrended, spectral and nonlinear HRV, against plain calculations from their definitions and against known truths."""

from functools import cache

import numpy as np
import pytest
from scipy import interpolate

from app.processing import hrv
from tests.processing.test_hrv import swaying_beats_s

PLAIN, KUBIOS = hrv.Parameters(), hrv.Parameters(detrend_lambda=500, keep_all_beats=True)


@cache
def resting_s():
    """Nine minutes of breathing, a wandering rate and noise."""
    rng, beat = np.random.default_rng(0), np.arange(620)
    wander = np.convolve(rng.normal(0, 0.012, 620), 0.9 ** np.arange(60))[:620]
    return 0.88 + 0.025 * np.sin(1.4 * beat) + wander + rng.normal(0, 0.008, 620) - 1e-4 * beat


def measured(lengths_s, parameters=PLAIN, bad_s=()):
    beats_s = np.cumsum([0, *lengths_s])
    return hrv.measure(beats_s, bad_s, 0, beats_s[-1], parameters)


def plain_entropy(x):
    near = abs(x[:, None] - x) <= 0.2 * x.std()
    two = near[:-2, :-2] & near[1:-1, 1:-1]
    return -np.log(((two & near[2:, 2:]).sum() - len(two)) / (two.sum() - len(two)))


def plain_alpha(x, sizes):
    y, found = np.cumsum(x - x.mean()), []
    for n in sizes:
        boxes = y[: len(y) // n * n].reshape(-1, n).T
        found.append(np.sqrt(np.polyfit(np.arange(n), boxes, 1, full=True)[1].sum() / boxes.size))
    return np.polyfit(np.log(sizes), np.log(found), 1)[0]


def plain_power(z, low_hz, high_hz):
    """The integral of the mean periodogram of 256 s Hann windows, from a Fourier sum at each frequency."""
    hz, window = np.linspace(low_hz, high_hz, 400), np.hanning(1024)
    segments = np.array([z[first : first + 1024] for first in range(0, len(z) - 1023, 512)])
    sums = (segments - segments.mean(axis=1)[:, None]) * window @ np.exp(-0.5j * np.pi * np.outer(np.arange(1024), hz))
    return np.trapezoid(2 * np.mean(abs(sums) ** 2, axis=0) / (4 * window @ window), hz)


def test_kubioss_recipe_step_by_step():
    rr_ms, t_s = 1000 * resting_s(), np.cumsum(resting_s())
    grid_s = np.arange(t_s[0], t_s[-1], 0.25)
    z = interpolate.CubicSpline(t_s, rr_ms)(grid_s)
    second = np.diff(np.eye(len(z)), 2, axis=0)
    trend = np.linalg.solve(np.eye(len(z)) + 500**2 * second.T @ second, z)
    x = rr_ms - np.interp(t_s, grid_s, trend)
    vlf, lf, hf = (plain_power(z - trend, *band) for band in ((0, 0.04), (0.04, 0.15), (0.15, 0.4)))
    wanted = {
        "intervals": 620,
        "mean_bpm": 60_000 / rr_ms.mean(),
        "sdnn_ms": x.std(ddof=1),
        "rmssd_ms": np.sqrt(np.mean(np.diff(x) ** 2)),
        "vlf_ms2": vlf,
        "lf_ms2": lf,
        "hf_ms2": hf,
        "lf_nu": 100 * lf / (lf + hf),
        "hf_nu": 100 * hf / (lf + hf),
        "sample_entropy": plain_entropy(x),
        "dfa_alpha1": plain_alpha(x, range(4, 13)),
        "dfa_alpha2": plain_alpha(x, range(13, 65)),
    }
    found = measured(resting_s(), KUBIOS)._asdict()
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, rel=0.005)


def test_white_noise_and_a_random_walk_have_their_known_figures():
    noise = np.random.default_rng(1).normal(0, 1, 8000)
    white, walk = measured(0.8 + 0.02 * noise), measured(0.8 + 0.001 * noise.cumsum())
    assert (white.dfa_alpha2, walk.dfa_alpha2) == pytest.approx((0.5, 1.5), abs=0.06)
    assert white.sample_entropy == pytest.approx(-np.log(0.1125), abs=0.03)  # P(|a - b| < 0.2 SD) for two Gaussians


@pytest.mark.parametrize("bad_s", [(), [[200, 215], [400, 480]]])
def test_detrending_takes_off_a_drift_and_leaves_the_bands(bad_s):
    lengths_s = np.diff(swaying_beats_s(900))
    lengths_s += 0.08 * np.sin(np.linspace(0, 2 * np.pi, len(lengths_s)))
    plain, level = (measured(lengths_s, hrv.Parameters(detrend_lambda=x), bad_s) for x in (0, 500))
    assert plain.sdnn_ms > 60
    assert (level.sdnn_ms**2, level.lf_ms2, level.hf_ms2) == pytest.approx((1000, 800, 200), rel=0.08)
    assert level.mean_bpm == plain.mean_bpm


def test_figures_that_the_intervals_cannot_support_are_withheld():
    short, broken = measured(resting_s()[:170]), measured(resting_s(), bad_s=np.arange(5, 540, 7)[:, None] + [0, 0.1])
    assert (short.vlf_ms2, short.dfa_alpha2) == (None, None)
    assert short.lf_nu + short.hf_nu == pytest.approx(100)
    assert (broken.sample_entropy, broken.dfa_alpha1) == (None, None)
    steady = measured(np.full(400, 0.8))
    assert (steady.sample_entropy, steady.dfa_alpha1, steady.lf_nu) == (None, None, None)


def test_a_window_has_the_figures_of_its_own_range():
    beats_s = np.cumsum(resting_s())
    t_s, windows = hrv.over_time(hrv.prepared(beats_s, (), 0, 520), 0, 520)
    assert t_s.tolist() == list(range(90, 421, 30))
    for at in (0, 5, -1):
        assert windows[at] == pytest.approx(hrv.measure(beats_s, (), t_s[at] - 90, t_s[at] + 90))
