"""What became of a device's samples while none arrived.

After a stall of the link, or a pause of the program, the samples come late. Either they catch up with the clock, and
nothing is amiss, or they stay late: some were lost that no counter shows, or were never taken. Which it is shows only
a moment later, so late blocks wait here.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from app.session.channel import Clock
from app.text import mark

LATE_S = 0.1  # two of the longest usual connection intervals
STEADY_S = 0.6  # samples that gain nothing on the clock for this long will not catch up
HASTY_S = 0.2  # this must do where no more will come
LEAST_GAIN_S = 0.04  # in `STEADY_S`; a device whose rate is 5 % high gains less
STEADY_FRAMES = 1.5  # where frames are long
LONGEST_WAIT_S = 0.6  # while it still gains: a backlog that drains slowly must reach the disk meanwhile
SEAM_S = 0.06  # how well the moment is known at which a full buffer took samples again
LATENCY_S = 0.02  # of a wired link; a frame's first sample is older by the frame's length
SLIGHT_S = 0.5  # this little lateness may be congestion, for which no sample is given up
NEW_PAUSE_S = 1.0
SLOWEST = 0.5  # a device that falls behind by this share of its rate has paused; less is a wrong rate in the rig
_OVERRUN = mark("overrun")


class DeviceBlock(NamedTuple):
    first: int  # on the device's grid, as if nothing had been lost uncounted
    samples: np.ndarray
    arrival_s: float
    jumped: bool = False  # the counter skipped before it, or a frame was damaged
    restart: str = ""  # the count began anew with it, for this reason

    @property
    def last(self) -> int:
        return self.first + self.samples.shape[1] - 1

    def late_s(self, clock: Clock) -> float:
        return self.arrival_s - float(clock.time_s(self.last))

    def part(self, first: int, stop: int) -> list["DeviceBlock"]:
        first, stop = max(first, self.first), min(stop, self.last + 1)
        samples = self.samples[:, first - self.first : stop - self.first]
        return [self._replace(first=first, samples=samples)] if first < stop else []


class Outcome(NamedTuple):
    before: list[DeviceBlock]  # these go on by the old clock
    after: list[DeviceBlock]  # these begin a new count
    late_s: float = 0.0  # how late the samples stay, by the old clock
    reason: str = ""


class CatchUp:
    """From the first late block until it is known where the late ones belong. `counted`: the device has a counter."""

    def __init__(self, clock: Clock, resumed_s: float, counted: bool, frame_s: float) -> None:
        self._clock, self._resumed_s, self._counted = clock, resumed_s, counted
        self._early_s = max(SEAM_S, frame_s + LATENCY_S)  # the first frame after a seam was begun before it
        self._waiting: deque[tuple[float, DeviceBlock]] = deque()
        self._late_s = self._least_s = self._gained_to_s = math.inf  # the latest, the least, and at the last gain
        self._listened_s = self._gained_at_s = 0.0  # further stalls do not count, nor do their backlogs
        self._arrival_s = resumed_s
        self._stall: tuple[float, float] | None = None  # a further one: `_listened_s` then, and what is left of it
        self._had_backlog = False

    def is_new_pause(self, block: DeviceBlock) -> bool:
        return not block.restart and block.late_s(self._clock) - self._late_s > NEW_PAUSE_S

    def add(self, block: DeviceBlock) -> None:
        late_s = block.late_s(self._clock)
        self._listen(block, late_s)
        if block.restart:
            self._least_s = self._gained_to_s = math.inf
        if late_s < self._gained_to_s - LEAST_GAIN_S:
            self._gained_to_s, self._gained_at_s = late_s, self._listened_s
        self._late_s, self._least_s, self._arrival_s = late_s, min(self._least_s, late_s), block.arrival_s
        self._waiting.append((self._listened_s, block))

    def _listen(self, block: DeviceBlock, late_s: float) -> None:
        if late_s - self._late_s > LATE_S + SLOWEST * block.samples.shape[1] / self._clock.rate_hz:
            self._stall = self._listened_s, late_s
        elif self._stall and late_s < self._stall[1] - LEAST_GAIN_S:
            self._listened_s = self._stall[0]
            self._stall = (self._listened_s, late_s) if late_s > self._least_s + LATE_S else None
        else:
            self._listened_s += block.arrival_s - self._arrival_s

    @property
    def is_over(self) -> bool:
        steady_s = max(STEADY_S, STEADY_FRAMES * self._waiting[-1][1].samples.shape[1] / self._clock.rate_hz)
        return self._least_s <= LATE_S / 2 or self._listened_s - self._gained_at_s >= steady_s

    def backlog(self) -> list[DeviceBlock]:
        """Take the blocks that need wait no longer."""
        older_than = self._position(-self._early_s - SEAM_S - LATE_S)
        taken = []
        while len(self._waiting) > 1:
            heard_s, block = self._waiting[0]
            is_old = block.last < older_than and not block.jumped
            if block.restart or not (is_old or self._gained_at_s - heard_s > LONGEST_WAIT_S):
                break
            taken.append(self._waiting.popleft()[1])
        self._had_backlog |= bool(taken)
        return taken

    def outcome(self, tolerance_s: float) -> Outcome:
        """Call once, when it `is_over` or no more will come. Lateness within `tolerance_s` means nothing."""
        blocks = [block for _, block in self._waiting]
        if restarts := [at for at, block in enumerate(blocks) if block.restart]:
            return self._parted(blocks, restarts[-1], blocks[restarts[-1]].restart)
        if self._least_s <= tolerance_s:
            return Outcome(blocks, [], self._least_s)
        jumps = [at for at, block in enumerate(blocks) if block.jumped]
        # Cut short while it was still gaining. Only a buffer that was read out at once can have overflowed.
        at_once = self._listened_s < 2 * HASTY_S
        if self._listened_s - self._gained_at_s < HASTY_S and not (jumps and at_once):
            may_hide_seam = at_once and not self._counted and self._least_s > SLIGHT_S
            return Outcome(self._until(blocks, -self._early_s) if may_hide_seam else blocks, [])
        usual_count = np.median([block.samples.shape[1] for block in blocks])
        if not self._had_backlog and blocks[0].first + usual_count >= self._position(-SEAM_S - LATE_S):
            # The first few may be from before the pause.
            if jumps and blocks[jumps[0]].arrival_s <= self._resumed_s + self._early_s:
                return self._parted(blocks, jumps[0], mark("lost"))
            if not self._counted and self._least_s > SLIGHT_S:
                blocks = [block for block in blocks if block.arrival_s > self._resumed_s + SEAM_S] or blocks
            return self._parted(blocks, 0, mark("silent"))
        # A full buffer keeps its oldest bytes, and takes new ones as soon as it is read again.
        if jumps:
            return self._parted(blocks, min(jumps, key=lambda at: abs(blocks[at].first - self._position(0))), _OVERRUN)
        # Nothing marks the seam. The samples around it could be from either side, so they have no time.
        early_s, margin_s = (self._early_s, SEAM_S) if self._least_s > SLIGHT_S else (0.0, 0.0)
        after = [part for block in blocks for part in block.part(self._position(margin_s), block.last + 1)]
        return Outcome(self._until(blocks, -early_s), after, self._least_s, _OVERRUN)

    def _until(self, blocks: list[DeviceBlock], after_s: float) -> list[DeviceBlock]:
        return [part for block in blocks for part in block.part(block.first, self._position(after_s))]

    def _parted(self, blocks: list[DeviceBlock], at: int, reason: str) -> Outcome:
        return Outcome(blocks[:at], blocks[at:], self._least_s, reason)

    def _position(self, after_s: float) -> int:
        """Of the sample that was taken this long after the pause ended, if the samples stay as late as they are."""
        return round(float(self._clock.sample(self._resumed_s + after_s - self._least_s)))
