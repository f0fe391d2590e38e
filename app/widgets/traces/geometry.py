"""Where things are in a stack of traces."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QImage

from app.operations.analysis.display import Passband
from app.operations.analysis.traces import Line
from app.session.channel import ChannelInfo

STRIP_PX = 20  # above the lanes, for steps and markers
BAND_PX = 13  # a row at the foot of a lane that is tall enough for text
THIN_PX = 5  # a row that is not
NOTE_PX = 14  # at the top of a lane, for its legend or note
LOWEST_SIGNAL_PX = 44  # the least that named rows leave of a lane when raters are compared
_ROOMY_SIGNAL_PX = 80  # a lane with this much to spare names its rows anyway
_SCALE_TICK_PX = (14, 45)  # between a lane's ticks: the least that can be read, and what suits a tall lane
_TICKS_S = (*(m * 10.0**e for e in range(-4, 1) for m in (1, 2, 5)), 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_TICK_PX = 95
_FLATTEST_SHARE = 0.05  # of a measure's value, that its lane spans at least
_LOWEST_TOP_HZ = 0.5


class Picture(NamedTuple):
    """An image, and the times and frequencies of its edges."""

    image: QImage
    start_s: float
    end_s: float
    low_hz: float
    high_hz: float


@dataclass(eq=False)
class Lane:
    """The row of a channel, or of something derived from channels, and the values at its foot and top."""

    info: ChannelInfo
    visible: bool = True
    low: float = math.nan
    high: float = math.nan
    fixed: bool = False  # the operator chose the height; only the centre follows the signal
    reading: str = ""  # such as the heart rate
    verdict: str = ""
    healthy: bool = True
    # The names of the rows at its foot, from below: the rater's labels, the suggestions, then other raters.
    rows: tuple[str, ...] = ("", "")
    has_key: bool = False  # to its landmarks, along its top
    note: str = ""  # written over its top
    passband: Passband | None = None  # of the filtered view, if the operator has set one
    # Only a derived lane has a title; its `info.name` is a key.
    title: str = ""
    subtitle: str = ""
    owner: str = ""  # the channel that it lies under, if any
    lines: list[Line] | None = None  # if it shows a measure
    decimals: int = 1  # of the lines' values
    is_spectrogram: bool = False
    picture: Picture | None = None

    @property
    def full_title(self) -> str:
        return " · ".join(filter(None, (self.title, self.subtitle))) or self.info.name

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
            centre = (low + high) / 2
            if self.lines is not None:  # or a steady value's rounding would fill the lane
                half = max(high - centre, _FLATTEST_SHARE * abs(centre) / 2)
                low, high = centre - half, centre + half
            height = (high - low) * (1.25 if steady else 1.06) or abs(high) or 1.0
        self.low, self.high = centre - height / 2, centre + height / 2

    def fit(self) -> None:
        self.fixed, self.low, self.high = False, math.nan, math.nan

    def magnify(self, factor: float) -> None:
        if self.is_spectrogram:
            self.high = max(self.high / factor, _LOWEST_TOP_HZ) if math.isfinite(self.high) else self.high
        elif math.isfinite(self.low):
            centre, half = (self.low + self.high) / 2, (self.high - self.low) / 2 / factor
            if 1e-12 * max(abs(centre), 1e-20) < half < 1e30:
                self.low, self.high, self.fixed = centre - half, centre + half, True


class Hit(NamedTuple):
    """What lies under the pointer."""

    x: float
    time_s: float
    lane: Lane | None  # None in the strip
    row: int | None  # of the lane's rows; None on its signal

    @property
    def channel(self) -> str:
        """Empty outside a channel's own lane."""
        return self.lane.info.name if self.lane and not self.lane.title else ""


@dataclass
class Geometry:
    lanes: list[Lane] = field(default_factory=list)  # the visible ones
    start_s: float = 0.0
    end_s: float = 10.0
    width: int = 1
    height: int = 1
    comparing: bool = False  # rows are named, however low the lanes

    @property
    def lane_px(self) -> float:
        return max(self.height - STRIP_PX, 1) / max(len(self.lanes), 1)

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

    def has_named_rows(self, index: int) -> bool:
        rows = self.lanes[index].rows
        return any(rows) and (self.comparing or self.lane_px >= len(rows) * BAND_PX + _ROOMY_SIGNAL_PX)

    def row_place(self, index: int, row: int) -> tuple[int, int]:
        """The top and the height of one of a lane's rows."""
        own_px = BAND_PX if self.lane_px >= LOWEST_SIGNAL_PX else THIN_PX
        other_px = BAND_PX if self.has_named_rows(index) else THIN_PX
        return self.top(index + 1) - own_px - row * other_px, other_px if row else own_px

    def rows_top(self, index: int) -> int:
        count = len(self.lanes[index].rows)
        return self.row_place(index, count - 1)[0] if count else self.top(index + 1)

    def signal_rows(self, index: int) -> tuple[int, int]:
        """The top and the foot of a lane's signal. A low lane has no room to keep it clear of the labels."""
        top, foot = self.top(index), self.top(index + 1)
        if self.lane_px < LOWEST_SIGNAL_PX:
            return top + 2, max(foot - 3, top + 3)
        lane, foot = self.lanes[index], max(self.rows_top(index) - 3, top + LOWEST_SIGNAL_PX // 2)
        clear_of_note = (lane.note or lane.lines or lane.has_key) and foot - top >= LOWEST_SIGNAL_PX + 4
        return top + (NOTE_PX + 3 if clear_of_note else 4), foot

    def hit(self, x: float, y: float) -> Hit:
        index, time_s = min(int((y - STRIP_PX) // self.lane_px), len(self.lanes) - 1), self.start_s + x * self.pixel_s
        if index < 0:
            return Hit(x, time_s, None, None)
        lane = self.lanes[index]
        row = next((row for row in range(len(lane.rows)) if y >= self.row_place(index, row)[0]), None)
        if row is None and len(lane.rows) > 1 and not self.has_named_rows(index):  # A thin row is hard to hit.
            row = 1 if y >= self.rows_top(index) - 2 * THIN_PX else None
        return Hit(x, time_s, lane, row)

    def scale_ticks(self, index: int) -> tuple[np.ndarray, float]:
        """Round values within a lane, at least two where there is room, and their spacing."""
        lane, (top, foot) = self.lanes[index], self.signal_rows(index)
        least_px, usual_px = _SCALE_TICK_PX
        if not (0 < (per_px := (lane.high - lane.low) / (foot - top)) < math.inf) or foot - top < 2 * least_px:
            return np.empty(0), 1.0
        decade = 10.0 ** math.floor(math.log10(least_px * per_px))
        steps = [decade * factor for factor in (1, 2, 5, 10, 20, 50) if decade * factor >= least_px * per_px]
        wanted = min(usual_px, (foot - top) / 3) * per_px
        for step in reversed([steps[0], *(step for step in steps[1:] if step <= 1.6 * wanted)]):
            if len(ticks := np.arange(math.ceil(lane.low / step), math.floor(lane.high / step) + 1.0) * step) > 1:
                return ticks, step
        return np.array([lane.low, lane.high]), decade / 10

    def ticks_s(self, zero_s: float = 0.0) -> tuple[np.ndarray, float]:
        """Round times, counted from `zero_s`, and their spacing."""
        wanted_s = _TICK_PX * self.pixel_s
        step_s = next((step for step in _TICKS_S if step >= wanted_s), math.ceil(wanted_s / 3600) * 3600)
        first, last = (self.start_s - zero_s) / step_s, (self.end_s - zero_s) / step_s
        return np.arange(math.ceil(first - 1e-6), math.floor(last + 1e-6) + 1) * step_s, step_s
