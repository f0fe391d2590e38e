import numpy as np
import pytest

from app.acquisition import timing
from app.acquisition.clock import LiveClock, fit_clock
from app.acquisition.rig import load_rig
from app.paths import resource

HOURS_8_S = 8 * 3600


def radio_link(duration_s, rate_hz, per_packet, ppm, interval_s, seed=0, wander_ppm=0.0):
    """Last sample, true time and arrival of packets that wait for a connection event; 1 % are lost."""
    random = np.random.default_rng(seed)
    last = np.arange(per_packet - 1, duration_s * rate_hz, per_packet)
    nominal_s = last / rate_hz
    swing_s = wander_ppm * 1e-6 * 3600 / (2 * np.pi) * np.sin(2 * np.pi * nominal_s / 3600)
    true_s = 12.3 + nominal_s / (1 + ppm * 1e-6) + swing_s
    retries = random.geometric(0.9, len(last)) - 1
    arrival_s = (np.ceil(true_s / interval_s) + retries) * interval_s + 0.003 + random.exponential(0.001, len(last))
    arrival_s += (random.random(len(last)) < 2e-4) * random.uniform(0.05, 0.8, len(last))  # the computer stalls
    kept = random.random(len(last)) > 0.01
    return last[kept], true_s[kept], np.maximum.accumulate(arrival_s)[kept]


def wander_s(last, true_s, arrival_s, rate_hz):
    return np.ptp(fit_clock(last, arrival_s, rate_hz).time_s(last[::20]) - true_s[::20])


@pytest.mark.parametrize(
    ("rate_hz", "per_packet", "ppm", "interval_s"),
    [
        (1000, 10, 100, 0.0075),
        (1000, 20, -100, 0.05),
        (250, 10, -100, 0.0075),
        (250, 10, 100, 0.05),
        (250, 10, 5, 0.04),  # packets and connection events in step: lateness is a sawtooth two hours long
        (1000, 50, -20, 0.05),
        (130, 73, 20_000, 0.05),
    ],
)
def test_alignment_wanders_under_2_ms_in_8_hours(rate_hz, per_packet, ppm, interval_s):
    assert wander_s(*radio_link(HOURS_8_S, rate_hz, per_packet, ppm, interval_s), rate_hz) < 0.002


@pytest.mark.parametrize("seed", range(5))
def test_firmware_at_the_round_rate_is_timed_as_well_by_the_shipped_rig_as_by_its_own(seed):
    link = radio_link(60, 100, 6, 40 * (seed - 2), 0.03, seed)
    assert wander_s(*link, 100.3) == pytest.approx(wander_s(*link, 100))


@pytest.mark.parametrize("interval_s", [0.015, 0.03, 0.06])
def test_the_shipped_frames_wander_under_2_ms(interval_s):
    for device in load_rig(resource("rigs", "all-sensors.toml")).devices[1:4]:
        for seed, ppm in enumerate((-90, 10, 60)):
            link = radio_link(300, device.rate_hz, device.packet.samples_per_frame, ppm, interval_s, seed)
            assert wander_s(*link, device.rate_hz) < 0.002


@pytest.mark.parametrize(("rate_hz", "most_s"), [(100, 0.07), (100.3, 0.004)])
@pytest.mark.parametrize("ppm", [-80, 30])
def test_the_stated_uncertainty_covers_frames_that_keep_step(rate_hz, most_s, ppm):
    last, true_s, arrival_s = radio_link(300, rate_hz, 6, ppm, 0.03)
    stated_s = timing.wander_s(timing.Run(0, 0, last, arrival_s), fit_clock(last, arrival_s, rate_hz), wireless=True)
    assert wander_s(last, true_s, arrival_s, rate_hz) < stated_s < most_s


def test_follows_a_crystal_that_warms_and_cools():
    last, true_s, arrival_s = radio_link(HOURS_8_S, 250, 9, 60, 0.02875, wander_ppm=10)
    assert wander_s(last, true_s, arrival_s, 250) < 0.002
    assert len(fit_clock(last, arrival_s, 250).knot_s) < 400


def test_minutes_of_congestion_do_not_bend_the_clock():
    last, true_s, arrival_s = radio_link(3600, 250, 9, -80, 0.03)
    arrival_s[40_000:45_000] += 0.3
    assert wander_s(last, true_s, np.maximum.accumulate(arrival_s), 250) < 0.002


def test_finds_the_true_rate():
    last, _, arrival_s = radio_link(600, 130, 73, -20_000, 0.03)
    assert fit_clock(last, arrival_s, 130).rate_hz == pytest.approx(127.4, abs=0.005)


@pytest.mark.parametrize("blocks", [1, 2, 3, 40])
def test_a_short_run_keeps_the_nominal_rate_and_is_never_after_an_arrival(blocks):
    last, _, arrival_s = (values[:blocks] for values in radio_link(10, 1000, 10, 100, 0.05))
    clock = fit_clock(last, arrival_s, 1000)
    assert clock.rate_hz == 1000
    assert np.min(arrival_s - clock.time_s(last)) == pytest.approx(0, abs=1e-9)


def test_a_backlog_delivered_at_once_is_not_a_rate():
    clock = fit_clock(np.arange(9, 50_000, 10), np.full(5000, 60.0), 1000)
    assert clock.rate_hz == 1000
    assert clock.time_s(49_999) == pytest.approx(60)


def test_the_live_clock_takes_no_opening_backlog_for_a_rate():
    live = LiveClock(100)
    for last in range(9, 2500, 10):
        live.add(last, max(last / 100, 18 + last / 1000))
        assert live.clock.rate_hz == pytest.approx(100)


@pytest.mark.parametrize(("rate_hz", "per_packet", "ppm"), [(250, 9, 100), (130, 73, -20_000)])
def test_the_live_clock_is_close_and_steady(rate_hz, per_packet, ppm):
    last, true_s, arrival_s = radio_link(600, rate_hz, per_packet, ppm, 0.03)
    live, errors_s = LiveClock(rate_hz), []
    for sample, truth_s, stamp_s in zip(last, true_s, arrival_s, strict=True):
        live.add(sample, stamp_s)
        if truth_s > 120:
            errors_s.append(live.clock.time_s(sample) - truth_s)
    assert np.std(errors_s) < 0.002
    assert np.abs(np.diff(errors_s)).max() < 0.003
