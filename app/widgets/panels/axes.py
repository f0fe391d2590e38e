"""Ranges, ticks, and the way from values to pixels and back."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from app.operations.figures.model import Plot, Series
from app.text import clock_text

Limits = tuple[float, float]
_CLOCK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 28800, 86400)
REACH_PX = 12


class Hit(NamedTuple):
    label: str
    x: float
    y: float | None
    time_s: float | None


class Frame(NamedTuple):
    """A plot in its place."""

    plot: Plot
    area: QRectF
    x_limits: Limits
    y_limits: Limits

    def x_px(self, x: np.ndarray | float) -> np.ndarray:
        low, high = self.x_limits
        return self.area.left() + (np.asarray(x) - low) * (self.area.width() / (high - low))

    def y_px(self, y: np.ndarray | float) -> np.ndarray:
        low, high = self.y_limits
        return self.area.bottom() - (np.asarray(y) - low) * (self.area.height() / (high - low))

    def values_at(self, point: QPointF) -> tuple[float, float]:
        area = self.area
        x = np.interp(point.x(), (area.left(), area.right()), self.x_limits)
        return float(x), float(np.interp(point.y(), (area.top(), area.bottom()), self.y_limits[::-1]))

    def hit(self, point: QPointF) -> Hit | None:
        """The data point under the pointer; failing that, the moment, if x is time."""
        x, _ = self.values_at(point)
        found, nearest_px = Hit("", x, None, x) if self.plot.timed else None, float(REACH_PX)
        for series in self.plot.series:
            t_s = series.x if self.plot.timed else series.t_s
            if series.waveform or not len(series.x):
                continue
            distance_px = np.hypot(self.x_px(series.x) - point.x(), self.y_px(series.y) - point.y())
            at = int(np.argmin(np.nan_to_num(distance_px, nan=np.inf)))
            if distance_px[at] <= nearest_px:
                nearest_px = distance_px[at]
                time_s = None if t_s is None else float(t_s[at])
                found = Hit(series.label, float(series.x[at]), float(series.y[at]), time_s)
        return found


def in_view(plot: Plot, series: Series, x_limits: Limits) -> slice:
    """The points of a timed series between the limits, and one to either side."""
    if not plot.timed:
        return slice(None)
    first, stop = np.searchsorted(series.x, x_limits)
    return slice(max(first - 1, 0), stop + 1)


def _padded(groups: list[np.ndarray], share: float) -> Limits:
    values = np.concatenate([np.empty(0), *groups])
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    level = max(abs(low), abs(high))
    margin = share * (high - low) if high - low > 1e-9 * level else 0.05 * level or 1.0
    return low - margin, high + margin


def limits(plot: Plot, time_s: Limits | None) -> tuple[Limits, Limits]:
    """The ranges of x and y that hold all that is in view."""
    if plot.boxes:
        ends = [np.zeros(1), *(np.array(box.percentiles) for box in plot.boxes)]
        return (0, len(plot.boxes)), (0.0, _padded(ends, 0.06)[1])
    xs = [series.x[np.isfinite(series.y)] for series in plot.series if not plot.timed]
    x_limits = time_s if plot.timed and time_s else plot.x_range or _padded(xs, 0.05)
    if plot.lanes:
        return x_limits, (len(plot.lanes), 0)
    ys = [series.y[in_view(plot, series, x_limits)] for series in plot.series]
    ys += [series.y + side * series.sd for series in plot.series if series.sd is not None for side in (-1, 1)]
    ys.append(np.array([guide.value for guide in plot.guides if not guide.vertical]))
    if plot.same_scales:
        return (_padded(xs + ys, 0.05),) * 2
    return x_limits, plot.y_range or _padded(ys, 0.08)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def _multiples(within: Limits, step: float) -> list[float]:
    return [
        index * step for index in range(math.ceil(within[0] / step - 1e-9), math.floor(within[1] / step + 1e-9) + 1)
    ]


def ticks(within: Limits, most: float, clock: bool = False) -> list[tuple[float, str]]:
    """Round values and their texts: about `most` of them or fewer, and at least two."""
    least = (within[1] - within[0]) / max(most, 2)
    while True:
        step = _round_step(least)
        if clock and least > 1:
            step = next((each for each in _CLOCK_STEPS_S if each >= least), step)
        if len(values := _multiples(within, step)) >= 2:
            break
        least /= 1.5
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    if clock:
        return [(value, clock_text(value, decimals)) for value in values]
    if decimals > 5 or step >= 1e6:
        digits = max(0, math.floor(math.log10(max(map(abs, values)))) - math.floor(math.log10(step) + 1e-9))
        return [(value, f"{value:.{digits}e}".replace("-", "−") if value else "0") for value in values]
    return [(value, f"{value:z.{decimals}f}".replace("-", "−")) for value in values]
