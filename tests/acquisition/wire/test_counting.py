import numpy as np
import pytest

from app.acquisition.wire.counting import FrameCounter
from app.acquisition.wire.layout import PacketLayout
from app.acquisition.wire.pmd import PmdFrame, StampCounter

BYTE = PacketLayout(counter_bytes=1, samples_per_frame=10)  # at 1000 Hz it wraps every 2.56 s
WIDE = PacketLayout(counter_bytes=4, counter_counts="samples", samples_per_frame=10)


def counter_after(layout, frames):
    counter = FrameCounter(layout, 1000)
    for number in range(frames):
        counter.place(number * layout.counter_step % layout.counter_modulus, number / 100)
    return counter


@pytest.mark.parametrize(
    "layout",
    [BYTE, WIDE, PacketLayout(counter_bytes=2, counter_counts="samples", samples_per_frame=10, counter_wrap=1001)],
)
@pytest.mark.parametrize("speed", [0.98, 1.02])
def test_wraps_and_losses_keep_every_position(layout, speed):
    random, counter = np.random.default_rng(1), FrameCounter(layout, 1000)
    for number in np.flatnonzero(np.append(True, random.random(20_000) > 0.02)).tolist():
        sent = (number * layout.counter_step - 50) % layout.counter_modulus
        assert counter.place(sent, np.ceil(number / 100 / speed / 0.05) * 0.05) == (10 * number, False)


def test_a_repeated_frame_is_dropped():
    assert counter_after(BYTE, 50).place(49, 0.5) is None


@pytest.mark.parametrize(("layout", "frames"), [(WIDE, 500), (BYTE, 30), (BYTE, 200)])
def test_a_reboot_is_not_taken_for_a_loss(layout, frames):
    assert counter_after(layout, frames).place(0, frames / 100 + 0.56) == (0, True)


def test_a_long_loss_is_counted_when_the_time_agrees():
    assert counter_after(BYTE, 100).place(220, 2.21) == (2200, False)


def test_a_backlog_carries_on():
    counter = counter_after(WIDE, 100)
    assert [counter.place(10 * n, max(2.0, n / 100)) for n in range(100, 400)] == [
        (10 * n, False) for n in range(100, 400)
    ]


def test_the_jump_after_a_backlog_is_believed():
    counter = counter_after(WIDE, 100)
    assert [counter.place(10 * n, 31.0) for n in (100, 101, 3100)] == [(1000, False), (1010, False), (31_000, False)]


def test_without_a_counter_damaged_frames_are_losses():
    counter = FrameCounter(PacketLayout(samples_per_frame=10), 1000)
    counter.place(None, 0.0)
    counter.damaged(2.0)
    assert counter.place(None, 0.03) == (30, False)


@pytest.mark.parametrize("rate_hz", [127.4, 130, 132.6])
def test_polar_losses_come_from_the_stamps(rate_hz):
    def place(number, boot_ns=10**17):
        time_s = 73 * number / rate_hz
        return counter.place(PmdFrame(boot_ns + round(time_s * 1e9), np.zeros((1, 73))), time_s)

    counter, numbers = StampCounter(130), [0, 1, 2, 5, 6, 8]
    assert [place(number) for number in numbers] == [(73 * number, False) for number in numbers]
    assert place(8) is None
    assert place(9, boot_ns=0) == (0, True)
    assert place(10, boot_ns=10**12) == (0, True)
