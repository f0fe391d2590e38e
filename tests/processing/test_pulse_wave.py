import numpy as np
import pytest

from app.processing import ppg
from app.processing.pulse_wave import landmarks
from tests.processing.heartbeats import beat_times

FINE_S = np.arange(0, 0.86, 1e-4)


def wave(age_s, reflection):
    bumps = ((1, 0.17, 0.085), (0.35, 0.29, 0.07), (reflection, 0.46, 0.08))
    shape = sum(height * np.exp(-(((age_s - at_s) / width_s) ** 2)) for height, at_s, width_s in bumps)
    return shape + 0.35 * np.cos(np.pi * (age_s - 0.43) / 0.86) ** 2


def train(rate_hz, reflection=0.35):
    t_s = np.arange(round(30 * 0.86 * rate_hz)) / rate_hz
    return sum(
        wave(t_s % 0.86 + shift, reflection) - 0.35 * np.cos(np.pi * (t_s % 0.86 - 0.43) / 0.86) ** 2 * (shift != 0)
        for shift in (-0.86, 0, 0.86)
    )


def truth(reflection):
    """By brute force, on a grid of 0.1 ms."""
    y = train(1e4, reflection)[7600:16200]
    t_s, slope = np.arange(len(y)) / 1e4 - 0.1, np.gradient(y)
    onset, peak = y[:2000].argmin(), y.argmax()
    troughs = np.flatnonzero((slope[:-1] < 0) & (slope[1:] >= 0) & (t_s[1:] > 0.25))
    notch = troughs[0] if len(troughs) else 4000 + np.gradient(slope)[4000:6000].argmax()
    width_ms = np.diff(np.flatnonzero(np.diff(y > (y[onset] + y[peak]) / 2)))[0] / 10
    return t_s[[onset, slope.argmax(), peak, notch]], y[peak] - y[onset], width_ms


@pytest.mark.parametrize("reflection", [0.45, 0.1], ids=["notch", "inflection"])
@pytest.mark.parametrize(("rate_hz", "gain"), [(1000, 1), (125, -300), (64, 1)])
def test_landmarks_lie_where_the_wave_has_them(rate_hz, gain, reflection):
    x = train(rate_hz, reflection)
    x = gain * (x + 0.1 * np.sin(np.arange(len(x)) / rate_hz)) + 2000
    found = landmarks(x, rate_hz, ppg.detect(x, rate_hz).beats_s)
    times_s, amplitude, width_ms = truth(reflection)
    for own_s, true_s, limit_s in zip(
        (found.onset_s, found.steepest_s, found.peak_s, found.notch_s),
        times_s,
        (0.012, 0.004, 0.004, 0.02),
        strict=True,
    ):
        assert abs((own_s[2:-2] - true_s + 0.43) % 0.86 - 0.43).mean() < limit_s
    assert found.amplitude[2:-2] == pytest.approx(abs(gain) * amplitude, rel=0.04)
    assert found.rise_ms[2:-2] == pytest.approx(1000 * (times_s[2] - times_s[0]), abs=15)
    assert np.median(found.width_ms[2:-2]) == pytest.approx(width_ms, abs=8)


def test_any_mark_on_the_pulse_serves():
    x = train(250)
    beats_s = ppg.detect(x, 250).beats_s[1:-1]
    assert landmarks(x, 250, beats_s + 0.09).peak_s == pytest.approx(landmarks(x, 250, beats_s).peak_s)


def test_what_does_not_show_is_unknown():
    beats_s = beat_times(70, 20)
    sine = np.sin(2 * np.pi * np.arange(5000) / 250 * 70 / 60)
    assert np.isnan(landmarks(train(25), 25, beats_s).notch_s).all()
    assert np.isnan(landmarks(np.zeros(5000), 250, beats_s)).all()
    assert np.isnan(landmarks(np.full(5000, np.nan), 250, beats_s)).all()
    assert np.shape(landmarks(sine, 250, np.empty(0))) == (8, 0)
