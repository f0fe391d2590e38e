import numpy as np
import pytest

from app.errors import InputError
from app.formats.timing import from_segments, from_stamps


def true_times(rate_hz, seconds=120):
    return np.arange(round(rate_hz * seconds)) / rate_hz


def gaps(timing, count):
    return int(timing.position(count - 1)) + 1 - count


@pytest.mark.parametrize("rate_hz", [25, 50, 64, 100, 124.945, 128, 130, 256, 360, 400, 600, 800, 1000])
@pytest.mark.parametrize("decimals", [3, 6])
def test_rounded_stamps_give_the_exact_rate(rate_hz, decimals):
    time_s = true_times(rate_hz)
    timing = from_stamps(time_s.round(decimals))
    assert timing.clock.rate_hz == rate_hz
    assert gaps(timing, len(time_s)) == 0
    assert len(timing.clock.knot_s) == 1


@pytest.mark.parametrize("rate_hz", [100, 130, 400, 1000])
@pytest.mark.parametrize("share", [0.0002, 0.01, 0.1])
def test_lost_samples_become_gaps(rate_hz, share):
    time_s = true_times(rate_hz)
    kept = np.random.default_rng(1).random(len(time_s)) >= share
    kept[[0, -1]], kept[3000:3500] = True, False
    timing = from_stamps(time_s[kept].round(3))
    assert timing.clock.rate_hz == pytest.approx(rate_hz, rel=1e-5)
    assert np.array_equal(np.isfinite(timing.spread(time_s[kept])[:]), kept)


def arrivals(kind, time_s):
    rng = np.random.default_rng(2)
    if kind == "jitter":
        return time_s + rng.uniform(-0.003, 0.003, len(time_s))
    if kind == "windows timer":
        return np.ceil(time_s / 0.015625) * 0.015625
    if kind == "whole seconds":
        return np.floor(time_s + 0.37)
    if kind == "stalls":
        return np.maximum.accumulate(time_s + (rng.random(len(time_s)) < 0.002) * rng.uniform(0, 0.4, len(time_s)))
    packets = np.maximum.accumulate(time_s[19::20] + rng.exponential(0.01, len(time_s) // 20))
    return np.repeat(packets, 20) + (np.arange(len(time_s)) % 20 * 2e-5 if kind == "spread packets" else 0)


KINDS = ["jitter", "windows timer", "whole seconds", "stalls", "packets", "spread packets"]


@pytest.mark.parametrize("rate_hz", [50, 125, 500])
@pytest.mark.parametrize("kind", KINDS)
def test_arrival_times_are_smoothed_and_reported(kind, rate_hz):
    time_s = true_times(rate_hz)
    timing = from_stamps(arrivals(kind, time_s))
    assert timing.clock.rate_hz == pytest.approx(rate_hz, rel=2e-4)
    assert gaps(timing, len(time_s)) == 0
    assert np.ptp(timing.time_s(np.arange(len(time_s))) - time_s) < 0.01
    assert "uneven" in timing.notice


@pytest.mark.parametrize("kind", KINDS)
def test_a_pause_among_arrival_times_is_a_gap(kind):
    time_s = true_times(125)
    kept = np.ones(len(time_s), bool)
    kept[5000:6000] = False
    timing = from_stamps(arrivals(kind, time_s)[kept])
    assert timing.clock.rate_hz == pytest.approx(125, rel=1e-3)
    assert timing.rows[-1] == 5000
    assert gaps(timing, kept.sum()) == pytest.approx(1000, abs=125 if kind == "whole seconds" else 3)


@pytest.mark.parametrize("kind", ["rounded", "packets"])
def test_a_long_file_is_timed_in_pieces(kind, monkeypatch):
    monkeypatch.setattr("app.formats.timing.PIECE_ROWS", 4000)
    time_s = true_times(125)
    kept = np.ones(len(time_s), bool)
    kept[5000:6000] = False
    timing = from_stamps((time_s.round(3) if kind == "rounded" else arrivals(kind, time_s))[kept])
    assert timing.rows.tolist() == [0, 5000]
    assert timing.clock.rate_hz == pytest.approx(125, rel=2e-4)
    assert np.ptp(timing.time_s(np.arange(kept.sum())) - time_s[kept]) < (1e-9 if kind == "rounded" else 0.02)


def test_a_lost_packet_is_a_gap():
    time_s = true_times(125)
    kept = np.ones(len(time_s), bool)
    kept[2000:2020] = kept[9000:9040] = False
    timing = from_stamps(arrivals("packets", time_s)[kept])
    assert timing.rows.tolist() == [0, 2000, 8980]
    assert gaps(timing, kept.sum()) == pytest.approx(60, abs=2)


def test_truly_uneven_sampling_keeps_every_stamp():
    time_s = np.cumsum(np.random.default_rng(3).uniform(0.005, 0.015, 5000))
    timing = from_stamps(time_s)
    assert timing.time_s(np.arange(5000)) == pytest.approx(time_s, abs=1e-9)
    assert "own time" in timing.notice


def test_a_change_of_rate_keeps_the_times():
    time_s = np.concatenate([true_times(100, 30), 30 + true_times(200, 30)])
    timing = from_stamps(time_s)
    assert timing.time_s(np.arange(len(time_s))) == pytest.approx(time_s, abs=1e-6)
    assert timing.notice


def test_a_restart_between_two_grid_points_keeps_its_phase():
    time_s = np.concatenate([true_times(100, 30), 40.004 + true_times(100, 30)])
    for timing in (from_stamps(time_s), from_segments(100, np.array([0, 40.004]), np.array([3000, 3000]))):
        assert timing.clock.rate_hz == 100
        assert timing.time_s(np.arange(6000)) == pytest.approx(time_s, abs=1e-6)


@pytest.mark.parametrize(
    ("time_s", "message"),
    [
        ([0.0], "One time stamp"),
        ([1.0] * 9, "the same"),
        ([0.0] * 50 + [1.0] * 50, "too coarse"),
        ([*true_times(100, 2), *true_times(100, 2)], "backwards by 1.99 s at data row 201"),
        (true_times(100, 2)[::-1], "backwards"),
        ([*true_times(100, 2), 1e9], "days"),
        ([*true_times(1000, 2), 4e5], "jump so far"),
    ],
)
def test_impossible_stamps_are_refused(time_s, message):
    with pytest.raises(InputError, match=message):
        from_stamps(np.array(time_s))
