"""Gives each of a device's samples its position on one grid, on which an outage is as long as it lasted."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.acquisition.catch_up import LATE_S, SLOWEST, STEADY_S, CatchUp, DeviceBlock
from app.acquisition.clock import FIT, LiveClock
from app.acquisition.source import Stream
from app.session.channel import Clock
from app.text import mark

_COUNTED_RATE_DOUBT, _UNCOUNTED_RATE_DOUBT = 0.03, 0.005  # before its rate is known; a counter deserves more trust


class GridPiece(NamedTuple):
    """A block on its device's grid. `run` numbers the unbroken counts, each of which has a clock of its own."""

    run: int
    first: int
    samples: np.ndarray
    arrival_s: float


class Grid:
    """Calls `deliver` with each piece, in order, and with the reason if that piece begins a run."""

    def __init__(self, stream: Stream, deliver: Callable[[GridPiece, str], None]) -> None:
        self.rate_hz = stream.rate_hz or 1.0  # nominal, or as read back from the device
        self.count = 0  # positions delivered so far, lost ones included
        self._stream, self._deliver = stream, deliver
        self._counted = bool(stream.details.get("detects_loss", True))
        self._fit = LiveClock(self.rate_hz)
        self._run, self._restart_reason = -1, "start"
        self._offset = self._stop = 0  # from the source's count to the grid; where the next block should begin
        self._catch_up: CatchUp | None = None
        self._usual_s = 0.0  # how late the recent blocks were at least
        self._block_s = self._arrival_s = self._began_s = self._punctual_s = 0.0

    @property
    def clock(self) -> Clock:
        return self._stream.clock or self._fit.clock

    @property
    def watched_s(self) -> float:
        """For how long the present clock has been fitted."""
        return self._punctual_s - self._began_s

    def restart(self, reason: str) -> None:
        self._restart_reason = self._restart_reason or reason or "restart"

    def add(self, first: int, samples: np.ndarray, arrival_s: float) -> None:
        block = DeviceBlock(first + self._offset, samples, arrival_s, first + self._offset > self._stop)
        if self._catch_up and not self._restart_reason and self._catch_up.is_new_pause(block):
            self.settle()
            block = block._replace(first=first + self._offset)
        if self._restart_reason or self._is_impossible(block):
            # At least one sample is left out, so that nothing is computed across the break.
            position, reason = self._stop + bool(self._stop), self._restart_reason or mark("restart")
            block, self._offset = DeviceBlock(position, samples, arrival_s, restart=reason), position - first
            self._restart_reason = ""
        self._stop, self._arrival_s = block.last + 1, arrival_s
        late_s = block.late_s(self.clock) if self.count and not self._stream.clock else 0.0
        if not self._catch_up and late_s - self._usual_s > self._allowed_s:
            self._catch_up = CatchUp(self._reference(), arrival_s, self._counted, self._block_s)
        if not self._catch_up:
            self._block_s = samples.shape[1] / self.rate_hz
            self._usual_s = max(0.0, min(late_s, self._usual_s + SLOWEST * self._block_s))
            self._place(block, punctual=True)
            return
        self._catch_up.add(block)
        for old in self._catch_up.backlog():
            self._place(old)
        if self._catch_up.is_over:
            self.settle()

    def settle(self) -> None:
        """Deliver the blocks that wait, by what is known so far."""
        if not self._catch_up:
            return
        before, after, late_s, reason = self._catch_up.outcome(self._tolerance_s(self._arrival_s))
        self._catch_up = None
        clock = self._reference()
        for block in before:
            self._place(block)
        if after:
            shift = max(round(late_s * clock.rate_hz), self.count + 1 - after[0].first)
            self._offset, self._stop = self._offset + shift, self._stop + shift
            taken_s = float(clock.time_s(after[0].last)) + late_s
            self._place(after[0]._replace(first=after[0].first + shift, restart=reason), taken_s=taken_s)
            for block in after[1:]:
                self._place(block._replace(first=block.first + shift))
        if late_s and (placed := after or before):
            # A device that is slower than its rate has fallen further behind meanwhile, which is no new pause.
            behind_s = min(placed[-1].late_s(clock) - late_s, SLOWEST * STEADY_S)
            self._usual_s = max(0.0, behind_s + (0 if after else self._usual_s + late_s))

    def _reference(self) -> Clock:
        """The clock, set back by as much as it has plainly run ahead of a device that is slower than its rate."""
        return self.clock.cut(0, 1, self._usual_s if self._usual_s > LATE_S else 0.0)

    @property
    def _allowed_s(self) -> float:
        return LATE_S + SLOWEST * self._block_s

    def _tolerance_s(self, arrival_s: float) -> float:
        """How far the clock may be out by now, having had no punctual block to go by."""
        most = _COUNTED_RATE_DOUBT if self._counted else _UNCOUNTED_RATE_DOUBT
        drift_bound = most * FIT.shortest_s / max(self.watched_s - FIT.live_bin_s, FIT.shortest_s)
        return self._allowed_s + max(drift_bound, FIT.crystal_drift) * (arrival_s - self._punctual_s)

    def _is_impossible(self, block: DeviceBlock) -> bool:
        """A count that runs backwards, or skips further than the time that has passed, has begun anew."""
        if block.first <= self._stop:
            return block.first < self._stop
        early_s = min(-block.late_s(self.clock), (block.first - self._stop) / self.rate_hz)
        return early_s > 2 * self._tolerance_s(block.arrival_s)

    def _place(self, block: DeviceBlock, punctual: bool = False, taken_s: float | None = None) -> None:
        """A backlog is kept from the clock, which would take it for drift."""
        if block.restart:
            self._run, guessed_s = self._run + 1, float(self.clock.time_s(block.last))
            self._fit, self._usual_s = LiveClock(self.rate_hz), 0.0
            self._began_s = self._punctual_s = block.arrival_s
            if taken_s is None:
                taken_s = block.arrival_s if punctual else guessed_s
            self._fit.add(block.last, taken_s)
        elif punctual or block.late_s(self.clock) - self._usual_s <= LATE_S:
            self._fit.add(block.last, block.arrival_s)
            self._punctual_s = block.arrival_s
        self._deliver(GridPiece(self._run, block.first, block.samples, block.arrival_s), block.restart)
        self.count = block.last + 1
