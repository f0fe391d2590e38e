"""Small simulated sessions with known beats."""

from functools import cache

import numpy as np

from app.acquisition.subject import Subject
from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Session, SessionInfo
from tests.processing.heartbeats import electrocardiogram, pulse

PULSE_DELAY_S = {"ppg_ear": 0.1, "ppg_finger": 0.25}


def true_beats_s(duration_s, bpm=70):
    return Subject(0, bpm).beats_s(duration_s + 3)


@cache
def _samples(role, duration_s, rate_hz, bpm):
    beats_s = true_beats_s(duration_s, bpm)
    if role == "ecg":
        x = electrocardiogram(beats_s, rate_hz, duration_s)
    else:
        x = pulse(beats_s + PULSE_DELAY_S.get(role, 0.2), rate_hz, duration_s)
    return x + np.random.default_rng(len(role)).normal(0, 0.005, len(x))


def channel(role, duration_s=60, rate_hz=250, bpm=70, noisy_s=(), name=None, **info):
    x = _samples(role, duration_s, rate_hz, bpm).copy()
    for start_s, end_s in noisy_s:
        first, stop = round(start_s * rate_hz), round(end_s * rate_hz)
        x[first:stop] = np.random.default_rng(first).normal(0, 3, stop - first)
    return raw_channel(role, x, rate_hz, name, **info)


def raw_channel(role, x, rate_hz, name=None, **info):
    return Channel(ChannelInfo(name or role, role, **info), x, Clock.uniform(float(rate_hz)))


def session_of(*channels, **info):
    return Session({each.name: each for each in channels}, SessionInfo(**info))


def misses_s(found_s, true_s):
    """For each true beat, how much later the nearest found beat is."""
    apart_s = np.subtract.outer(found_s, true_s)
    return apart_s[abs(apart_s).argmin(axis=0), np.arange(len(true_s))]


def between(t_s, start_s, end_s):
    return (t_s > start_s) & (t_s < end_s)
