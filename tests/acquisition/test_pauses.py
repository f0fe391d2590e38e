"""A pause of the recording program, played out on a clock of the test's own. Each sample's value is its true number."""

import time

import numpy as np
import pytest

from app.acquisition.engine import Engine
from app.acquisition.feed import Feed
from app.acquisition.recorder import Recorder
from app.acquisition.source import Stream
from app.acquisition.wire.counting import FrameCounter
from app.acquisition.wire.layout import PacketLayout
from app.operations.exchange.description import as_lines, describe
from app.operations.recording.recovery import finish
from app.session.channel import ChannelInfo
from app.session.model import SessionInfo
from app.session.store import open_session
from app.session.timing import timing_uncertainty_s, timing_warnings
from tests.acquisition.test_clock import radio_link

RATE_HZ, PER_FRAME, PREVIEW_S, PAUSE_S = 250, 10, 0.5, 30
COUNTERS = {
    "32 bits": {"counter_bytes": 4, "counter_counts": "samples"},
    "wraps in 10 s": {"counter_bytes": 1},
    "wraps in 1 s": {"counter_bytes": 1, "counter_counts": "samples"},
    "none": {},
}


def frames(pause_at_s, buffer_s, after_s, speed=1.00005, reboot_at_s=None, blocks=False, per_frame=PER_FRAME):
    """The true number, the device's own count and the arrival of each frame that gets through."""
    random, resumed_s = np.random.default_rng(0), pause_at_s + PAUSE_S
    number = np.arange(0, (resumed_s + after_s) * RATE_HZ * speed, per_frame, dtype=int)
    sent_s = (number + per_frame - 1) / RATE_HZ / speed
    kept = (sent_s < pause_at_s + buffer_s) | (sent_s >= resumed_s)
    count = number.copy()
    if reboot_at_s:
        kept &= (sent_s < reboot_at_s) | (sent_s > reboot_at_s + 1)
        count[sent_s > reboot_at_s + 1] -= number[sent_s > reboot_at_s + 1][0]
    arrival_s = sent_s + random.uniform(0.001, 0.015, len(number))
    waited = (sent_s >= pause_at_s) & (sent_s < resumed_s)
    arrival_s[waited] = resumed_s + 0.01 * ((sent_s[waited] - pause_at_s) // 4)  # read out 4 s at a time
    count = per_frame * np.arange(kept.sum()) if blocks else count[kept]
    return number[kept], count, np.maximum.accumulate(arrival_s[kept])


def recorded(folder, counter, number, count, arrival_s):
    class Device:
        stream = Stream("sensor", RATE_HZ, (ChannelInfo("ppg", device="sensor"),), {"detects_loss": counter != "none"})

    now_s, recorder, per_frame = 0.0, None, int(number[1])
    engine = Engine([Device], lambda: now_s)
    layout = PacketLayout(samples_per_frame=per_frame, **COUNTERS[counter])
    counting = FrameCounter(layout, RATE_HZ)
    for first, own, stamp_s in zip(number.tolist(), count.tolist(), arrival_s.tolist(), strict=True):
        if not recorder and stamp_s > PREVIEW_S:
            now_s = PREVIEW_S
            recorder = Recorder(engine, folder / "s.h5", SessionInfo(source="rig"))
        now_s, sent = stamp_s, own // per_frame * layout.counter_step % layout.counter_modulus
        if place := counting.place(sent if layout.has_counter else None, now_s):
            if place.restarted:
                engine.feeds[0].restart("restart")
            engine.feeds[0].block(place.first, first + np.arange(per_frame, dtype=float)[None], now_s)
    recorder.stop()
    return open_session(finish(recorder.journal))


def errors_s(session, speed=1.00005):
    samples = session.channels["ppg"].samples[:]
    kept = np.flatnonzero(np.isfinite(samples))
    return abs(session.channels["ppg"].time_s(kept) + PREVIEW_S - samples[kept] / RATE_HZ / speed)


@pytest.mark.parametrize("counter", COUNTERS)
@pytest.mark.parametrize(
    ("pause_at_s", "buffer_s", "after_s"),
    [(0.5, 12, 5), (2, 12, 20), (20, 4, 2), (3, 28, 5), (3, PAUSE_S, 5), (4.39, 0.01, 5)],
    ids=["at once", "early", "late", "slight overflow", "no overflow", "next to no backlog"],
)
def test_every_sample_keeps_its_time_and_the_lost_are_a_gap(tmp_path, counter, pause_at_s, buffer_s, after_s):
    sent = frames(pause_at_s, buffer_s, after_s)
    with recorded(tmp_path, counter, *sent) as session:
        channel, seam_s = session.channels["ppg"], 0.13 if counter == "none" else 0
        assert errors_s(session).max() < 0.03
        assert channel.rate_hz == pytest.approx(RATE_HZ, rel=1e-3)
        gaps_s = [(gap.stop - gap.first) / RATE_HZ for gap in channel.gaps()]
        assert gaps_s == pytest.approx([PAUSE_S - buffer_s] * (buffer_s < PAUSE_S), abs=0.06 + seam_s)
        assert len(errors_s(session)) >= PER_FRAME * len(sent[0]) - (PREVIEW_S + 0.04 + seam_s) * RATE_HZ
        assert not timing_warnings(session)


@pytest.mark.parametrize("counter", COUNTERS)
def test_a_recording_that_ends_with_the_backlog(tmp_path, counter):
    with recorded(tmp_path, counter, *frames(4, 12, 0)) as session:
        assert errors_s(session).max() < 0.03
        assert len(errors_s(session)) > 15.4 * RATE_HZ


@pytest.mark.parametrize("pause_at_s", [4, 4.07, 4.14])
def test_long_frames_with_no_counter_leave_no_sample_on_the_wrong_side(tmp_path, pause_at_s):
    with recorded(tmp_path, "none", *frames(pause_at_s, 6, 5, per_frame=50)) as session:
        assert errors_s(session).max() < 0.03


def test_one_old_frame_before_a_loss_of_almost_whole_turns_of_the_counter(tmp_path):
    number, count, arrival_s = frames(4, PAUSE_S, 5)
    kept = (number <= 1000) | (number >= 1000 + 29 * 256 + 20)
    arrival_s[number >= 1000] = np.maximum(33.85, (number[number >= 1000] + PER_FRAME) / RATE_HZ)
    with recorded(tmp_path, "wraps in 1 s", number[kept], count[kept], arrival_s[kept]) as session:
        assert errors_s(session).max() < 0.03


def test_small_losses_that_no_counter_shows_are_owned_up_to(tmp_path):
    number, count, arrival_s = frames(20, PAUSE_S, 0)
    kept = (arrival_s < 20) & (number != 2000)
    with recorded(tmp_path, "none", number[kept], count[kept], arrival_s[kept]) as session:
        assert "Add a counter" in timing_warnings(session)[-1]
        assert 0.01 < errors_s(session).max() < timing_uncertainty_s(session, "ppg")


def test_a_board_that_stops_sampling_while_its_port_is_full(tmp_path):
    with recorded(tmp_path, "32 bits", *frames(4, 12, 5, blocks=True)) as session:
        assert errors_s(session).max() < 0.03


@pytest.mark.parametrize("reboot_at_s", [8, 20, 32], ids=["in the backlog", "in the loss", "at the end"])
def test_a_device_that_restarts_during_the_pause(tmp_path, reboot_at_s):
    with recorded(tmp_path, "32 bits", *frames(4, 12, 5, reboot_at_s=reboot_at_s)) as session:
        assert errors_s(session).max() < 0.03
        assert not timing_warnings(session)


def test_samples_whose_time_cannot_be_known_are_named(tmp_path):
    with recorded(tmp_path, "wraps in 10 s", *frames(4, 12, 5, reboot_at_s=8)) as session:
        (warning,) = timing_warnings(session)
        assert "from 0:07.5 to 0:14.5 came only after a pause" in warning
        assert np.mean(errors_s(session) > 0.03) < 7.1 / 19.5


@pytest.mark.parametrize("speed", [0.85, 1.02])
def test_a_rate_that_no_crystal_gives_is_followed_but_never_in_silence(tmp_path, speed):
    with recorded(tmp_path, "32 bits", *frames(20, PAUSE_S, 5, speed)) as session:
        assert errors_s(session, speed).max() < 0.03
        (warning,) = timing_warnings(session)
        assert "not 250 Hz" in warning
        assert any(warning in line for line in as_lines(describe(session)))


@pytest.mark.parametrize(("rate_hz", "per_frame", "ppm"), [(1000, 13, 50), (250, 6, -4000), (130, 73, 20_000)])
def test_stalls_whose_backlogs_drain_slowly_break_nothing(rate_hz, per_frame, ppm):
    last, _, arrival_s = radio_link(40, rate_hz, per_frame, ppm, 0.03)
    for at_s, stall_s in ((20, 2), (23, 1.5), (40, 0.3)):
        after = arrival_s > at_s
        drained_s = at_s + stall_s + np.arange(after.sum()) * per_frame / rate_hz / 1.5
        arrival_s[after] = np.maximum(arrival_s[after], drained_s)
    feed = Feed(0, Stream("sensor", rate_hz, (ChannelInfo("ppg"),)), float)
    for stop, stamp_s in zip(last.astype(int) + 1, arrival_s, strict=True):
        feed.block(stop - per_frame, np.zeros((1, per_frame)), stamp_s)
    assert feed.count == last[-1] + 1


def test_the_clock_runs_on_while_the_computer_sleeps(monkeypatch):
    if not hasattr(time, "CLOCK_BOOTTIME"):
        pytest.skip("only Linux has this clock")
    engine, awake = Engine([]), time.clock_gettime
    monkeypatch.setattr(time, "clock_gettime", lambda clock: awake(clock) + 3600 * (clock == time.CLOCK_BOOTTIME))
    assert engine.now_s() >= 3600
