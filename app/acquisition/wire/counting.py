"""Turns a counter that wraps, skips and restarts into sample positions."""

import math
from typing import NamedTuple

from app.acquisition.wire.layout import PacketLayout

JITTER_S = 0.25  # how far an arrival may stray before it contradicts the counter
RATE_DOUBT = 0.1  # generous, so that a slow device never seems to fall behind
SHORT_WRAP_S = 10.0  # a counter that wraps sooner could lose whole turns in one stall
BOOT_S = 0.1  # no device restarts faster than this
CATCH_UP_S, CATCH_UP_SHARE = 1.0, 0.2  # a backlog shrinks by at least this share in this time


class Place(NamedTuple):
    first: int
    restarted: bool = False  # the count could not be carried on, and begins anew with this frame


class _Pause(NamedTuple):
    end_s: float
    behind_s: float  # arrival minus nominal sample time, as it ended
    late_s: float  # how much of that the pause added


class Punctuality:
    """Compares a claimed sample position with the time that has really passed."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._least_s = math.inf
        self._arrival_s = 0.0

    def lateness_s(self, stop: int, arrival_s: float) -> float:
        """Against the most punctual of the recent frames. Negative: the samples would come from the future."""
        return arrival_s - stop / self._rate_hz - self._least_s

    def add(self, stop: int, arrival_s: float) -> None:
        eased_s = self._least_s + RATE_DOUBT * (arrival_s - self._arrival_s)
        self._least_s, self._arrival_s = min(eased_s, arrival_s - stop / self._rate_hz), arrival_s

    def too_early(self, stop: int, arrival_s: float) -> bool:
        return self.lateness_s(stop, arrival_s) < -JITTER_S - RATE_DOUBT * (arrival_s - self._arrival_s)


class FrameCounter:
    """Where a jump could be a loss or a restart, it restarts: that costs a gap, never a wrong time."""

    def __init__(self, layout: PacketLayout, rate_hz: float) -> None:
        self._modulus, self._step, self._samples = layout.counter_modulus, layout.counter_step, layout.frame_samples
        self._rate_hz = rate_hz
        self._punctuality = Punctuality(rate_hz)
        self._previous: int | None = None
        self._stop = 0
        self._damaged_frames = 0.0
        self._arrival_s = 0.0
        self._pause: _Pause | None = None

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
        if place.restarted or (self._stop and self._lost_time(place.first + self._samples, arrival_s)):
            place, self._punctuality, self._pause = Place(0, restarted=True), Punctuality(self._rate_hz), None
        self._previous, self._stop, self._arrival_s = counter, place.first + self._samples, arrival_s
        self._punctuality.add(self._stop, arrival_s)
        return place

    def _lost_time(self, stop: int, arrival_s: float) -> bool:
        """After a pause a backlog catches up. Samples that stay late were lost uncounted, or never taken."""
        behind_s = arrival_s - stop / self._rate_hz
        if pause := self._pause:
            if pause.behind_s - behind_s > CATCH_UP_SHARE * pause.late_s:
                self._pause = None
            return self._pause is not None and arrival_s - pause.end_s > CATCH_UP_S
        if arrival_s - self._arrival_s > JITTER_S + self._samples / self._rate_hz:
            late_s = self._punctuality.lateness_s(stop, arrival_s)
            self._pause = _Pause(arrival_s, behind_s, late_s) if late_s > JITTER_S else None
        return False

    def _after_jump(self, jump: int, counter: int, arrival_s: float) -> Place:
        lost = jump * self._samples // self._step
        if not lost:
            return Place(self._stop)
        stop = self._stop + lost + self._samples
        wrap_s = self._modulus * self._samples / self._step / self._rate_hz
        late_s = self._punctuality.lateness_s(stop, arrival_s)
        if (
            self._punctuality.too_early(stop, arrival_s)
            or (wrap_s < SHORT_WRAP_S and late_s > min(JITTER_S, wrap_s / 2))
            or (counter <= self._step and jump > 3 * self._step and lost / self._rate_hz > BOOT_S)
        ):
            return Place(0, restarted=True)
        return Place(self._stop + lost)
