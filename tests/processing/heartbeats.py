"""Made-up pulses, ECGs and non-signals with known beats. They test behaviour; accuracy needs the real recordings."""

import numpy as np

from app.session.spans import length

RHYTHMS = ("regular", "fibrillation", "bigeminy")


def beat_times(bpm, duration_s, rhythm="regular", seed=0):
    rng, count = np.random.default_rng(seed), int(duration_s * bpm / 40) + 4
    shares = {
        "regular": 1 + 0.03 * np.sin(np.arange(count) * 1.3) + rng.normal(0, 0.005, count),
        "fibrillation": rng.uniform(0.6, 1.4, count),
        "bigeminy": np.resize([0.7, 1.3], count),
    }[rhythm]
    beats_s = 0.5 + np.cumsum(np.append(0, shares)) * 60 / bpm
    return beats_s[beats_s < duration_s - 0.3]


def _train(beats_s, rate_hz, duration_s, waves, scale):
    t, x = np.arange(round(duration_s * rate_hz)) / rate_hz, np.zeros(round(duration_s * rate_hz))
    for beat_s in beats_s:
        near = slice(*np.searchsorted(t, [beat_s - 1, beat_s + 2.5]))
        for delay_s, width_s, height in waves:
            stretch = scale if width_s > 0.02 else 1
            x[near] += height * np.exp(-0.5 * ((t[near] - beat_s - delay_s * stretch) / (width_s * stretch)) ** 2)
    return x


def pulse(beats_s, rate_hz, duration_s, dicrotic=0.4, power=0.6):
    """A pulse that rises fastest at about `beats_s`. Its width goes with the interval to the given power."""
    waves = [(0.06, 0.06, 1.0), (0.18, 0.09, 0.55), (0.40, 0.08, dicrotic), (0.55, 0.16, 0.15)]
    return _train(beats_s, rate_hz, duration_s, waves, np.diff(beats_s).mean() ** power)


def electrocardiogram(beats_s, rate_hz, duration_s, t_wave=0.3, s_wave=0.25):
    waves = [(-0.17, 0.025, 0.15), (-0.03, 0.01, -0.1), (0, 0.011, 1.0), (0.03, 0.011, -s_wave), (0.28, 0.045, t_wave)]
    return _train(beats_s, rate_hz, duration_s, waves, np.diff(beats_s).mean() ** 0.5)


def non_signals(rate_hz, duration_s, seed):
    rng = np.random.default_rng(seed)
    t = np.arange(round(duration_s * rate_hz)) / rate_hz
    found = {"white": rng.normal(size=len(t)), "walk": rng.normal(size=len(t)).cumsum(), "flat": np.full(len(t), 3.3)}
    for mains_hz in (50, 60):
        hum = np.sin(2 * np.pi * mains_hz * t + rng.uniform(0, 6))
        found[f"hum {mains_hz}"] = hum
        found[f"noisy hum {mains_hz}"] = 2 + hum + rng.normal(0, rng.choice([0.001, 0.02, 0.2]), len(t))
    return found


def errors(true_s, found_s, duration_s, tolerance_s=0.1):
    """Missed plus false beats, away from the ends, once a constant lag is taken off."""
    if not len(found_s):
        return len(true_s)
    apart_s = found_s[:, None] - true_s
    lag_s = np.median(apart_s[abs(apart_s).argmin(axis=0), np.arange(len(true_s))])
    close = abs(apart_s - lag_s) < tolerance_s
    missed = ~close.any(axis=0) & (abs(true_s - duration_s / 2) < duration_s / 2 - 1)
    false = ~close.any(axis=1) & (abs(found_s - duration_s / 2) < duration_s / 2 - 1)
    return int(missed.sum() + false.sum())


def bad_share(detection, duration_s):
    return length([span[:2] for span in detection.bad]) / duration_s
