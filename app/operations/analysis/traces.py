"""The lines to draw for a stretch of time: a channel's, and those derived from its beats. Imports no scipy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.operations.analysis.display import Passband, shaped
from app.session.channel import Channel, Clock
from app.session.overview import envelope
from app.text import tr

LONGEST_SHAPED_S = 300.0
_SETTLE_S, _SETTLE_PERIODS = 3.0, 1.2  # read beyond the picture: at least this, and so many periods of the low edge
_SHAPING_HZ, _SHAPING_EDGES = 250.0, 6.0  # filtered at no less: this rate, and so many times the high edge
_BIN_PX = 4  # wide enough that a night of thirty lines still pans smoothly


def trace(
    channel: Channel,
    start_s: float,
    end_s: float,
    columns: int,
    mode: str,
    live: bool = False,
    passband: Passband | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Times and values. A stretch longer than LONGEST_SHAPED_S stays raw: no wave can be seen at that scale."""
    if mode == "raw" or end_s - start_s > LONGEST_SHAPED_S:
        return envelope(channel, start_s, end_s, columns)
    settle_s, shaping_hz = _SETTLE_S, _SHAPING_HZ
    if passband and mode == "filtered":
        settle_s = max(settle_s, _SETTLE_PERIODS / (passband.low_hz or math.inf))
        shaping_hz = max(shaping_hz, _SHAPING_EDGES * (passband.high_hz or math.inf))
    first, stop = channel.sample_range(start_s - settle_s, end_s + settle_s)
    per_column = (end_s - start_s) * channel.rate_hz / max(columns, 1)
    step = max(1, int(min(channel.rate_hz / shaping_hz, per_column)))
    first += (stop - first) % step
    x = channel.upright(first, stop).reshape(-1, step) @ np.full(step, 1 / step)
    if not len(x):
        return x, x
    cut = channel.clock.cut(first, stop)
    clock = Clock(cut.rate_hz / step, (cut.knot_sample - (step - 1) / 2) / step, cut.knot_s)
    y = shaped(x, clock.rate_hz, channel.role, mode, live, passband)
    return envelope(Channel(replace(channel.info, polarity=1), y, clock), start_s, end_s, columns)


@dataclass(frozen=True, eq=False)
class Line:
    """One sensor's values of one output."""

    source: str  # a series, or a cancelled rate
    role: str
    t_s: np.ndarray
    values: np.ndarray  # NaN breaks the line
    channel: str = ""  # the one that it comes from, if only one
    title: str = "{name}"  # marked for translation
    is_reference: bool = False

    @property
    def name(self) -> str:
        return tr(self.title, name=self.channel or self.source)

    def within(self, start_s: float, end_s: float, columns: int) -> tuple[np.ndarray, np.ndarray]:
        """The points of a range and one on either side or, where they crowd, the extremes of every few columns."""
        first, stop = self.t_s.searchsorted((start_s, end_s))
        t_s, values = (x[max(first - 1, 0) : stop + 1] for x in (self.t_s, self.values))
        if len(t_s) <= 2 * columns / _BIN_PX:
            return t_s, values
        bin_s = _BIN_PX * (end_s - start_s) / columns
        edges_s = np.arange(math.floor(start_s / bin_s), math.ceil(end_s / bin_s)) * bin_s  # fixed, lest they shimmer
        starts = np.unique(t_s.searchsorted(edges_s).clip(max=len(t_s) - 1))
        extremes = np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)])
        extremes[::2] = extremes[::2, ::-1]  # which halves the ink
        return t_s[starts].repeat(2) + bin_s / 2, extremes.ravel()

    def at(self, time_s: float, reach_s: float) -> float:
        """The nearest value, or NaN."""
        near = slice(*self.t_s.searchsorted((time_s - reach_s, time_s + reach_s)))
        return float(self.values[near][abs(self.t_s[near] - time_s).argmin()]) if len(self.t_s[near]) else math.nan


@dataclass(frozen=True, eq=False)
class Overlay:
    """One output of a measure, with the lines that share its unit."""

    key: str
    measure: str  # its title; like `title`, marked for translation
    title: str  # with the unit in brackets
    decimals: int
    lines: Sequence[Line]
    channel: str = ""  # if it is in this channel's unit
    note: str = ""  # what the measure says that it assumed


def spliced(
    older: Sequence[Overlay], newer: Sequence[Overlay], within_s: tuple[float, float], since_s: float = -math.inf
) -> list[Overlay]:
    """`older` from `since_s` on, with a range replaced by what `newer` has there."""

    def joined(old: Line | None, new: Line | None) -> Line:
        line = old or new
        assert line
        parts = []
        for each, range_s in ((old, (since_s, within_s[0])), (new or old, within_s), (old, (within_s[1], math.inf))):
            if each:
                kept = slice(*each.t_s.searchsorted(range_s))
                parts.append((each.t_s[kept], each.values[kept]))
        t_s, values = map(np.concatenate, zip(*parts, strict=True))
        return replace(line, t_s=t_s, values=values)

    result = []
    by_key = [{overlay.key: overlay for overlay in group} for group in (older, newer)]
    for key, overlay in (by_key[0] | by_key[1]).items():
        old, new = ({line.source: line for line in group[key].lines} if key in group else {} for group in by_key)
        result.append(replace(overlay, lines=[joined(old.get(source), new.get(source)) for source in old | new]))
    return result
