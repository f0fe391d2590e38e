"""Made-up bed and dual-wavelength signals with known beats. They prove plumbing, not accuracy."""

import numpy as np
from scipy import signal

from app.processing.common.signals import band_pass

FINE_HZ = 1000
# The H to N waves: seconds from J, height, width in seconds.
WAVES = np.array(
    [
        [-0.16, 0.3, 0.030],
        [-0.08, -0.7, 0.026],
        [0.0, 1.0, 0.026],
        [0.09, -0.8, 0.030],
        [0.18, 0.4, 0.034],
        [0.27, -0.25, 0.036],
        [0.36, 0.15, 0.040],
    ]
)


def beat_times(rng, duration_s, bpm, irregular=False):
    beats_s = [rng.uniform(0.2, 0.6)]
    while beats_s[-1] < duration_s:
        sway = 0.04 * np.sin(1.5 * beats_s[-1]) + rng.normal(0, 0.01)
        beats_s.append(beats_s[-1] + 60 / bpm * (rng.uniform(0.62, 1.38) if irregular else 1 + sway * min(60 / bpm, 1)))
    return np.array(beats_s[:-1])


def breathing(rng, t_s):
    phase = 2 * np.pi * rng.uniform(0.18, 0.33) * t_s + 0.8 * np.sin(0.2 * t_s + rng.uniform(0, 6))
    return np.sin(phase) + 0.25 * np.sin(2 * phase + 1) + 0.06 * np.sin(3 * phase)


def band_noise(rng, count, rate_hz, low_hz, high_hz):
    margin = round(5 * rate_hz)
    noise = band_pass(rng.normal(size=count + 2 * margin), rate_hz, low_hz, high_hz)[margin:-margin]
    return noise / noise.std()


def bed(seed, duration_s=60, rate_hz=250, bpm=65, irregular=False, noise=0.3, moves_s=(), turns_s=()):
    """A ringing beat that changes with each breath, under breathing ten times its size; and its J times.

    Each of `moves_s` starts a 3 s movement; so does each of `turns_s`, after which the beat has another shape.
    """
    rng = np.random.default_rng(seed)
    beats_s = beat_times(rng, duration_s, bpm, irregular)
    t_s = np.arange(round(duration_s * FINE_HZ)) / FINE_HZ
    breath, heart = breathing(rng, t_s), np.zeros(len(t_s))
    pace = rng.uniform(0.7, 1.15) * min(1, (75 / bpm) ** 0.5)
    postures = [WAVES * rng.normal(1, [0.06, 0.15, 0.1], WAVES.shape) * [pace, 1, pace] for _ in (0, *turns_s)]
    for beat_s in beats_s:
        near = slice(max(round((beat_s - 0.4) * FINE_HZ), 0), round((beat_s + 0.7) * FINE_HZ))
        turn, depth = np.searchsorted(turns_s, beat_s), breath[int(beat_s * FINE_HZ)]
        waves = postures[turn] * rng.normal(1, [0.02, 0.12, 0.04], WAVES.shape)
        waves *= [1 + 0.03 * depth, (1 + 0.25 * depth) * (-0.6) ** (turn % 2), 1]
        heart[near] += np.exp(-0.5 * ((t_s[near, None] - beat_s - waves[:, 0]) / waves[:, 2]) ** 2) @ waves[:, 1]
    mattress = signal.iirpeak(rng.uniform(4, 9), 3, FINE_HZ)
    heart += 0.7 * signal.lfilter(*mattress, heart)
    heart /= heart.std()
    x = heart + 25 * breath + noise * band_noise(rng, len(t_s), FINE_HZ, 1, 12)
    for start_s in (*moves_s, *turns_s):
        x += 30 * np.exp(-(((t_s - start_s - 1.5) / 1.2) ** 6)) * band_noise(rng, len(t_s), FINE_HZ, 0.5, 15)
    at_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    hum = 0.5 * np.sin(2 * np.pi * 50.02 * at_s)
    return np.interp(at_s, t_s, x) + hum + rng.normal(0, noise / 2, len(at_s)), beats_s


def hand(seed, duration_s=60, rate_hz=100, bpm=69, motion=5.0, motion_hz=2.0, infrared_pulse=0.1, irregular=False):
    """Blue, infrared and the beat times, under rhythmic motion that infrared sees later and with a wandering gain."""
    rng = np.random.default_rng(seed)
    beats_s = beat_times(rng, duration_s, bpm, irregular)
    t_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    pulse, pace = np.zeros(len(t_s)), min(1, (70 / bpm) ** 0.7)
    for beat_s in beats_s:
        age = np.maximum(t_s - beat_s, 0) / pace
        pulse += (age / 0.14) ** 2 * np.exp(2 - age / 0.07) + 0.35 * np.exp(-(((age - 0.42) / 0.12) ** 2))
    pulse = (pulse - pulse.mean()) / pulse.std()
    phase = 2 * np.pi * motion_hz * t_s + np.sin(0.3 * t_s)
    moving = motion * (1.4 * np.sin(phase) + 0.3 * np.sin(2 * phase) + 0.2 * band_noise(rng, len(t_s), rate_hz, 0.3, 5))
    seen = np.interp(t_s - 0.04, t_s, moving) * (1 + 0.2 * np.sin(0.15 * t_s))
    blue, infrared = rng.normal(0, 0.04, (2, len(t_s)))
    return blue + pulse + moving, infrared + infrared_pulse * pulse + seen, beats_s


def no_heart(kind, seed, duration_s, rate_hz):
    rng = np.random.default_rng(seed)
    t_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    white = rng.normal(size=len(t_s))

    def tone(frequency_hz):
        return np.sin(2 * np.pi * frequency_hz * t_s + rng.uniform(0, 6))

    mains_hz = rng.choice([50, 60]) + rng.choice([0, 0.03])
    shaking_hz = rng.uniform(4, 12)
    return {
        "white": lambda: white,
        "walk": lambda: white.cumsum(),
        "hum": lambda: tone(mains_hz),
        "noisy hum": lambda: tone(mains_hz) + 0.3 * tone(3 * mains_hz) + white * 10 ** rng.uniform(-3, 0),
        "flat": lambda: np.full(len(t_s), 2.5),
        "empty bed": lambda: white + 0.05 * white.cumsum() + 3 * tone(mains_hz) + rng.uniform(0, 5) * tone(shaking_hz),
        "building": lambda: white + 5 * band_noise(rng, len(t_s), rate_hz, shaking_hz, shaking_hz + 1) + tone(24.5),
        "breathing": lambda: breathing(rng, t_s) + white * 10 ** rng.uniform(-4, -1),
    }[kind]()


NO_HEART = ("white", "walk", "hum", "noisy hum", "flat", "empty bed", "building", "breathing")


def beat_scores(found_s, true_s):
    """Coverage, precision and mean interval error (ms), matching within 50 ms after one constant lag."""
    true_s = true_s[1:-1]
    nearest = abs(found_s - true_s[:, None]).argmin(axis=1)
    lag_s = np.median(found_s[nearest] - true_s)
    errors_s = found_s[nearest] - true_s - lag_s
    hit = abs(errors_s) <= 0.05
    claimed = np.sum((found_s - lag_s > true_s[0] - 0.1) & (found_s - lag_s < true_s[-1] + 0.1))
    return hit.mean(), hit.sum() / claimed, 1000 * abs(np.diff(errors_s))[hit[1:] & hit[:-1]].mean()
