"""Turns a counter that wraps, skips and restarts into sample positions."""

from typing import NamedTuple

from app.acquisition.wire.layout import PacketLayout

JITTER_S = 0.25  # how far an arrival may stray before it contradicts the counter
RATE_DOUBT = 0.1  # generous, so that a slow device never seems to fall behind
BOOT_S = 0.1  # no device restarts faster than this
BACKLOG_S = 1.0  # a buffer is read out within this time


class Place(NamedTuple):
    first: int
    restarted: bool = False  # the count could not be carried on, and begins anew with this frame


class Punctuality:
    """Compares a claimed sample position with the time that has really passed."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._anchor: tuple[int, float] | None = None  # the stop and arrival of the last frame that was no backlog

    def lateness_s(self, stop: int, arrival_s: float, speed: float = 1.0) -> float:
        """If the device runs at `speed` times its rate. Negative: the samples would come from the future."""
        anchor_stop, anchor_s = self._anchor or (stop, arrival_s)
        return arrival_s - anchor_s - (stop - anchor_stop) / (speed * self._rate_hz)

    def add(self, stop: int, arrival_s: float) -> None:
        if self.lateness_s(stop, arrival_s, 1 - RATE_DOUBT) <= 0:
            self._anchor = stop, arrival_s

    def restart(self, stop: int) -> None:
        """The next count may have begun at any time since the last ended at `stop`: it can be part of a backlog."""
        if self._anchor:
            self._anchor = self._anchor[0] - stop, self._anchor[1]

    def too_early(self, stop: int, arrival_s: float) -> bool:
        return self.lateness_s(stop, arrival_s, 1 + RATE_DOUBT) < -JITTER_S


class FrameCounter:
    """Where a jump could be a loss or a restart, it restarts: that costs a gap, never a wrong time.

    A jump is taken for the shortest that the counter allows. Whole turns that were lost leave the samples late, which
    `app.acquisition.catch_up` sees to.
    """

    def __init__(self, layout: PacketLayout, rate_hz: float) -> None:
        self._modulus, self._step, self._samples = layout.counter_modulus, layout.counter_step, layout.frame_samples
        self._rate_hz = rate_hz
        self._punctuality = Punctuality(rate_hz)
        self._previous: int | None = None
        self._stop = 0
        self._damaged_frames = 0.0
        self._restarted_s = float("-inf")

    def damaged(self, frames: float) -> None:
        """Bytes that could not be decoded: all that a device with no counter shows of its losses."""
        self._damaged_frames += frames

    def place(self, counter: int | None, arrival_s: float) -> Place | None:
        """The position of the next good frame; None if it repeats the last."""
        damaged_frames, self._damaged_frames = self._damaged_frames, 0.0
        if not self._stop:
            place = Place(0)
        elif counter is None or self._previous is None:
            place = Place(self._stop + round(damaged_frames) * self._samples)
        elif counter == self._previous:
            return None
        else:
            place = self._after_jump((counter - self._previous - self._step) % self._modulus, counter, arrival_s)
        if place.restarted:
            self._punctuality.restart(self._stop)
            self._restarted_s = arrival_s
        self._previous, self._stop = counter, place.first + self._samples
        self._punctuality.add(self._stop, arrival_s)
        return place

    def _after_jump(self, jump: int, counter: int, arrival_s: float) -> Place:
        lost = jump * self._samples // self._step
        if not lost:
            return Place(self._stop)
        stop = self._stop + lost + self._samples
        wrap_s = self._modulus * self._samples / self._step / self._rate_hz
        # In a backlog, the time that a reboot took cannot be told from turns that were lost after it.
        just_restarted = arrival_s - self._restarted_s < BACKLOG_S
        if (
            self._punctuality.too_early(stop, arrival_s)
            or (just_restarted and self._punctuality.lateness_s(stop, arrival_s) > wrap_s)
            or (counter <= self._step and jump > 3 * self._step and lost / self._rate_hz > BOOT_S)
        ):
            return Place(0, restarted=True)
        return Place(self._stop + lost)
