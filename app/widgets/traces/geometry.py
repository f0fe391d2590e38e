"""Where things are in a stack of traces."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from app.session.channel import ChannelInfo

STRIP_PX = 20  # above the lanes, for steps and markers
BAND_PX = 13  # at the foot of a lane, for labels
THIN_PX = 5  # a row above the band, for suggestions or another rater
_TICKS_S = (*(m * 10.0**e for e in range(-4, 1) for m in (1, 2, 5)), 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_TICK_PX = 95


@dataclass
class Lane:
    """One channel's row, and the values at its foot and top."""

    info: ChannelInfo
    visible: bool = True
    low: float = math.nan
    high: float = math.nan
    fixed: bool = False  # the operator chose the height; only the centre follows the signal
    reading: str = ""  # such as the heart rate
    verdict: str = ""
    healthy: bool = True

    def follow(self, values: np.ndarray, steady: bool) -> None:
        """Fit the values. A `steady` lane moves only when they leave it or shrink to half."""
        if not len(values) or not math.isfinite(low := float(np.fmin.reduce(values))):
            return
        high, height = float(np.fmax.reduce(values)), self.high - self.low
        if not math.isfinite(high):
            return
        if self.fixed:
            centre = float(np.nanmedian(values))
            if steady and abs(centre - (self.low + self.high) / 2) < height / 5:
                return
        elif steady and self.low <= low and high <= self.high and (high - low > height / 2 or high == low):
            return
        else:
            centre, height = (low + high) / 2, (high - low) * (1.25 if steady else 1.06) or abs(high) or 1.0
        self.low, self.high = centre - height / 2, centre + height / 2

    def magnify(self, factor: float) -> None:
        if math.isfinite(self.low):
            centre, half = (self.low + self.high) / 2, (self.high - self.low) / 2 / factor
            if 1e-12 * max(abs(centre), 1e-20) < half < 1e30:
                self.low, self.high, self.fixed = centre - half, centre + half, True


class Hit(NamedTuple):
    """What lies under the pointer."""

    x: float
    time_s: float
    channel: str | None  # None in the strip
    above_foot_px: float


@dataclass
class Geometry:
    lanes: list[Lane] = field(default_factory=list)  # the visible ones
    start_s: float = 0.0
    end_s: float = 10.0
    width: int = 1
    height: int = 1

    @property
    def lane_px(self) -> float:
        return max(self.height - STRIP_PX, 1) / max(len(self.lanes), 1)

    @property
    def band_px(self) -> int:
        return BAND_PX if self.lane_px >= 44 else THIN_PX

    @property
    def pixel_s(self) -> float:
        return (self.end_s - self.start_s) / max(self.width, 1)

    def top(self, index: int) -> int:
        return round(STRIP_PX + index * self.lane_px)

    def x(self, time_s: np.ndarray | float) -> np.ndarray:
        """Pixels, held just outside the picture, since Qt draws far-away points slowly."""
        return np.clip((np.asarray(time_s) - self.start_s) / self.pixel_s, -self.width, 2 * self.width)

    def y(self, index: int, values: np.ndarray) -> np.ndarray:
        lane, (top, foot) = self.lanes[index], self.signal_rows(index)
        return foot - np.clip((values - lane.low) / (lane.high - lane.low), 0, 1) * (foot - top)

    def signal_rows(self, index: int) -> tuple[int, int]:
        """A low lane has no room to keep its signal clear of the labels."""
        above, below = (4, BAND_PX + THIN_PX + 1) if self.band_px == BAND_PX else (2, 3)
        return self.top(index) + above, max(self.top(index + 1) - below, self.top(index) + above + 1)

    def hit(self, x: float, y: float) -> Hit:
        index = min(int((y - STRIP_PX) // self.lane_px), len(self.lanes) - 1)
        channel = self.lanes[index].info.name if index >= 0 else None
        return Hit(x, self.start_s + x * self.pixel_s, channel, self.top(index + 1) - y)

    def ticks_s(self, zero_s: float = 0.0) -> tuple[np.ndarray, float]:
        """Round times, counted from `zero_s`, and their spacing."""
        wanted_s = _TICK_PX * self.pixel_s
        step_s = next((step for step in _TICKS_S if step >= wanted_s), math.ceil(wanted_s / 3600) * 3600)
        first, last = (self.start_s - zero_s) / step_s, (self.end_s - zero_s) / step_s
        return np.arange(math.ceil(first - 1e-6), math.floor(last + 1e-6) + 1) * step_s, step_s
