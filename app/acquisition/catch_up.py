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
LONGEST_WAIT_S = 1.2  # a link with little to spare takes long over its backlog, which must reach the disk meanwhile
SEAM_S = 0.06  # how well the moment is known at which a full buffer took samples again
SLIGHT_S = 0.5  # this little lateness may be congestion, for which no sample is given up
NEW_PAUSE_S = 1.0
_OVERRUN = mark("overrun")


class Block(NamedTuple):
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

    def part(self, first: int, stop: int) -> list["Block"]:
        first, stop = max(first, self.first), min(stop, self.last + 1)
        samples = self.samples[:, first - self.first : stop - self.first]
        return [self._replace(first=first, samples=samples)] if first < stop else []


class Outcome(NamedTuple):
    before: list[Block]  # these go on by the old clock
    after: list[Block]  # these begin a new count
    late_s: float = 0.0  # how late the samples stay, by the old clock
    reason: str = ""


class CatchUp:
    """From the first late block until it is known where the late ones belong.

    Lateness is measured against `clock`. Up to `tolerance_s` of it may remain without meaning anything.
    """

    def __init__(self, clock: Clock, resumed_s: float, tolerance_s: float, counted: bool) -> None:
        self._counted = counted  # the device has a counter
        self._clock, self._resumed_s, self._tolerance_s = clock, resumed_s, tolerance_s
        self._waiting: deque[tuple[float, Block]] = deque()
        self._late_s = self._least_s = self._gained_to_s = math.inf  # the latest, the least, and at the last gain
        self._listened_s = self._gained_at_s = 0.0  # further stalls do not count
        self._arrival_s = resumed_s
        self._had_backlog = False

    def is_new_pause(self, block: Block) -> bool:
        return not block.restart and block.late_s(self._clock) - self._late_s > NEW_PAUSE_S

    def add(self, block: Block) -> None:
        late_s = block.late_s(self._clock)
        if late_s - self._late_s < LATE_S:
            self._listened_s += block.arrival_s - self._arrival_s
        else:
            self._listened_s += block.samples.shape[1] / self._clock.rate_hz
        if block.restart:
            self._least_s = self._gained_to_s = math.inf
        if late_s < self._gained_to_s - LEAST_GAIN_S:
            self._gained_to_s, self._gained_at_s = late_s, self._listened_s
        self._late_s, self._least_s, self._arrival_s = late_s, min(self._least_s, late_s), block.arrival_s
        self._waiting.append((self._listened_s, block))

    @property
    def is_over(self) -> bool:
        return self._least_s <= LATE_S / 2 or self._listened_s - self._gained_at_s >= STEADY_S

    def backlog(self) -> list[Block]:
        """Take the blocks that need wait no longer."""
        older_than = self._position(-2 * SEAM_S - LATE_S)
        taken = []
        while len(self._waiting) > 1:
            heard_s, block = self._waiting[0]
            is_old = block.last < older_than and not block.jumped
            if block.restart or not (is_old or self._listened_s - heard_s > LONGEST_WAIT_S):
                break
            taken.append(self._waiting.popleft()[1])
        self._had_backlog |= bool(taken)
        return taken

    def outcome(self) -> Outcome:
        """Call once, when it `is_over` or no more will come."""
        blocks = [block for _, block in self._waiting]
        if restarts := [at for at, block in enumerate(blocks) if block.restart]:
            return self._parted(blocks, restarts[-1], blocks[restarts[-1]].restart)
        if self._least_s <= self._tolerance_s:
            return Outcome(blocks, [], self._least_s)
        jumps = [at for at, block in enumerate(blocks) if block.jumped]
        if not jumps and self._listened_s - self._gained_at_s < HASTY_S:
            may_hide_seam = not self._counted and self._listened_s < 2 * HASTY_S and self._least_s > SLIGHT_S
            return Outcome(self._until(blocks, -SEAM_S) if may_hide_seam else blocks, [])
        usual_count = np.median([block.samples.shape[1] for block in blocks])
        if not self._had_backlog and blocks[0].first + usual_count >= self._position(-SEAM_S - LATE_S):
            return self._parted(blocks, 0, mark("lost") if blocks[0].jumped else mark("silent"))
        # A full buffer keeps its oldest bytes, and takes new ones as soon as it is read again.
        if jumps:
            return self._parted(blocks, min(jumps, key=lambda at: abs(blocks[at].first - self._position(0))), _OVERRUN)
        # Nothing marks the seam. The samples around it could be from either side, so they have no time.
        margin_s = SEAM_S if self._least_s > SLIGHT_S else 0.0
        after = [part for block in blocks for part in block.part(self._position(margin_s), block.last + 1)]
        return Outcome(self._until(blocks, -margin_s), after, self._least_s, _OVERRUN)

    def _until(self, blocks: list[Block], after_s: float) -> list[Block]:
        return [part for block in blocks for part in block.part(block.first, self._position(after_s))]

    def _parted(self, blocks: list[Block], at: int, reason: str) -> Outcome:
        return Outcome(blocks[:at], blocks[at:], self._least_s, reason)

    def _position(self, after_s: float) -> int:
        """Of the sample that was taken this long after the pause ended, if the samples stay as late as they are."""
        return round(float(self._clock.sample(self._resumed_s + after_s - self._least_s)))
