"""What the default pulse detector does with slow sensors, the ends of a signal, and unusual beats."""

import numpy as np
import pytest

from app.processing import fusion, heart_rate, ppg, rhythm
from app.processing.common.signals import bridge_dropouts
from app.processing.ppg.detector import SETTLING, SETTLING_S
from app.processing.results import NORMAL, PREMATURE
from app.session.spans import inside
from tests.processing.heartbeats import bad_share, beat_times, errors, non_signals, pulse


def noisy(x):
    return x + np.random.default_rng(0).normal(0, 0.01, len(x))


def pulses(beats_s, duration_s, heights=None):
    """Pulses of one width whatever the rhythm, each with its own height."""
    t_s = np.arange(duration_s * 100) / 100
    one = pulse(np.array([1.0, 9.0]), 100, 5, power=-0.07)
    heights = np.ones(len(beats_s)) if heights is None else heights
    return noisy(sum(h * np.interp(t_s - b + 1, t_s[:500], one) for b, h in zip(beats_s, heights, strict=True)))


@pytest.mark.parametrize("rate_hz", [20, 25, 26])
@pytest.mark.parametrize("bpm", [45, 110, 120, 170])
def test_a_slow_sensor_gives_every_pulse(rate_hz, bpm):
    beats_s = beat_times(bpm, 40)
    found = ppg.detect(noisy(pulse(beats_s, rate_hz, 40)), rate_hz)
    assert errors(beats_s, found.beats_s, 40) == 0
    assert bad_share(found, 40) < 0.05


@pytest.mark.parametrize("rate_hz", [20, 25, 26])
def test_a_slow_sensor_without_a_pulse_gives_none(rate_hz):
    for name, x in non_signals(rate_hz, 30, seed=0).items():
        assert (name, len(ppg.detect(x, rate_hz).beats_s)) == (name, 0)


def test_a_cameras_dropped_frames_do_not_break_the_signal():
    beats_s = beat_times(80, 40)
    x = noisy(pulse(beats_s, 30, 40))
    x[10::45] = x[11::45] = np.nan
    found = ppg.detect(bridge_dropouts(x, 30), 30)
    assert errors(beats_s, found.beats_s, 40) == 0
    assert bad_share(found, 40) < 0.05


def test_a_pulse_near_an_end_is_well_timed_or_its_time_is_marked():
    x = noisy(pulse(beat_times(70, 40), 100, 40))
    whole_s, marked = ppg.detect(x, 100).beats_s, 0
    for first in range(500, 586, 6):
        found, true_s = ppg.detect(x[first : first + 2000], 100), whole_s - first / 100
        assert abs(found.beats_s[:, None] - true_s).min(axis=1).max() < 0.005
        assert len(found.beats_s) >= inside(true_s, [SETTLING_S + 0.03, 20 - SETTLING_S - 0.03]).sum()
        assert all(span.reason == SETTLING and span.end_s - span.start_s < 0.16 for span in found.bad)
        marked += len(found.bad)
    assert marked


@pytest.mark.parametrize(("bpm", "dicrotic"), [(30, 0.8), (30, 1.0), (36, 0.9)])
def test_a_slow_pulse_with_a_large_dicrotic_wave_is_not_doubled(bpm, dicrotic):
    beats_s = beat_times(bpm, 60)
    assert errors(beats_s, ppg.detect(noisy(pulse(beats_s, 100, 60, dicrotic)), 100).beats_s, 60) == 0


@pytest.mark.parametrize(("early_s", "height"), [(0.3, 0.5), (0.2, 0.8), (0.33, 0.35)])
def test_an_ectopic_pulse_is_premature_and_not_motion(early_s, height):
    beats_s, heights = np.arange(0.5, 40, 0.85), np.ones(47)
    beats_s[[15, 30]] -= early_s
    heights[[15, 30]] = height
    found = rhythm.with_kinds(ppg.detect(pulses(beats_s, 41, heights), 100))
    assert not found.bad
    assert np.flatnonzero(found.kinds == PREMATURE).tolist() == [15, 30]


@pytest.mark.parametrize("pause_s", [2.0, 3.0, 5.0])
def test_a_pause_counts_in_the_rate_also_when_fused(pause_s):
    beats_s = np.arange(0.5, 35, 0.8)
    beats_s[20:] += pause_s - 0.8
    duration_s = int(beats_s[-1] + 1.5)
    found = ppg.detect(pulses(beats_s, duration_s), 100)
    assert not found.bad
    assert (len(found.beats_s), found.kinds[20]) == (len(beats_s), NORMAL)
    assert heart_rate.rate_series(found.beats_s, [], 0, duration_s, kinds=found.kinds).bpm.min() < 65
    assert fusion.shared_kinds(found.beats_s + 0.1, [found])[20] == NORMAL


def test_one_lost_pulse_is_no_pause():
    found = ppg.detect(pulses(np.delete(np.arange(0.5, 35, 0.8), 20), 36), 100)
    assert heart_rate.rate_series(found.beats_s, found.bad_s, 0, 36, kinds=found.kinds).bpm == pytest.approx(75, abs=1)
