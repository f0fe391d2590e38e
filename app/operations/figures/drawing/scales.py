"""The range of each axis, and the matplotlib locator and formatter that suit it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import ticker

from app.operations.figures.model import Limits, Plot, Series, Stroke
from app.text import clock_text

_CLOCK_STEPS_S = (2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 28800, 86400)
_ROUND_STEPS = (1, 2, 5, 10)


def in_view(plot: Plot, series: Series, x_limits: Limits) -> slice:
    """The points of a timed series between the limits, and for a line one to either side."""
    if not plot.timed:
        return slice(None)
    first, stop = np.searchsorted(series.x, x_limits)
    beyond = int(series.stroke is not Stroke.NONE)
    return slice(max(first - beyond, 0), stop + beyond)


def cell_edges(centres: np.ndarray, log: bool = False) -> np.ndarray:
    """Of an image's rows or columns."""
    if log and centres[0] > 0:
        return np.exp(cell_edges(np.log(centres)))
    halves = np.diff(centres) / 2 if len(centres) > 1 else np.array([0.5])
    return np.concatenate([centres[:1] - halves[0], centres[:-1] + halves, centres[-1:] + halves[-1]])


def _padded(groups: list[np.ndarray], share: float, log: bool = False) -> Limits:
    values = np.concatenate([np.empty(0), *groups])
    if log:
        low, high = _padded([np.log10(values[values > 0])], share)
        return 10**low, 10**high
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    level = max(abs(low), abs(high))
    margin = share * (high - low) if high - low > 1e-9 * level else 0.05 * level or 1.0
    return low - margin, high + margin


def _drawable(wished: Limits | None, log: bool) -> Limits | None:
    usable = wished and np.isfinite(wished).all() and wished[0] != wished[1] and not (log and min(wished) <= 0)
    return wished if usable else None


def limits(plot: Plot, time_s: Limits | None) -> tuple[Limits, Limits]:
    """The ranges of x and y that hold all that is in view."""
    if plot.boxes:
        low, high = _padded([np.zeros(1), *(np.array(box.percentiles) for box in plot.boxes)], 0.06, plot.y_log)
        below_zero = any(box.percentiles[0] < 0 for box in plot.boxes)
        return (-0.5, len(plot.boxes) - 0.5), plot.y_range or (low if plot.y_log or below_zero else 0.0, high)
    image = plot.image if plot.image and plot.image.values.size else None
    wished = _drawable((plot.timed and time_s) or plot.x_range, plot.x_log)
    if plot.categories:
        wished = -0.5, len(plot.categories) - 0.5
    xs = [] if wished and not plot.same_scales else [series.x[np.isfinite(series.y)] for series in plot.series]
    if image:
        x_limits = wished or _padded([cell_edges(image.x, plot.x_log)], 0, plot.x_log)
        return x_limits, _drawable(plot.y_range, plot.y_log) or _padded(
            [cell_edges(image.y, plot.y_log)], 0, plot.y_log
        )
    x_limits = wished or _padded(xs, 0.05, plot.x_log)
    if plot.lanes:
        return x_limits, (len(plot.lanes), 0)
    ys = [y[in_view(plot, series, x_limits)] for series in plot.series for y in (series.y, *(series.band or ()))]
    ys += [series.y + side * series.sd for series in plot.series if series.sd is not None for side in (-1, 1)]
    ys.append(np.array([guide.value for guide in plot.guides if not guide.vertical]))
    if plot.same_scales:
        return (_padded(xs + ys, 0.05, plot.x_log or plot.y_log),) * 2
    return x_limits, _drawable(plot.y_range, plot.y_log) or _padded(ys, 0.08, plot.y_log)


class _RoundLocator(ticker.MaxNLocator):
    """Gives no ticks beyond the ends, since even an unseen one is slow to make."""

    def __init__(self, most: int) -> None:
        super().__init__(most, steps=_ROUND_STEPS)
        self._most = most

    def tick_values(self, vmin: float, vmax: float) -> Any:
        values, slack = np.asarray(super().tick_values(vmin, vmax)), 1e-9 * abs(vmax - vmin)
        return values[(values >= min(vmin, vmax) - slack) & (values <= max(vmin, vmax) + slack)]


class _ClockLocator(_RoundLocator):
    """Round seconds, minutes and hours."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        least_s = (vmax - vmin) / self._most
        if not 1 < least_s <= _CLOCK_STEPS_S[-1]:
            return super().tick_values(vmin, vmax)
        step_s = next(step_s for step_s in _CLOCK_STEPS_S if step_s >= least_s)
        return step_s * np.arange(math.ceil(vmin / step_s), math.floor(vmax / step_s) + 1)


class _ClockFormatter(ticker.Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return clock_text(x, 1)

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        step_s = abs(values[1] - values[0]) if len(values) > 1 else 1.0
        return [clock_text(value, max(0, -math.floor(math.log10(step_s) + 1e-6))) for value in values]


def tickers(
    within: Limits, most: float, log: bool = False, clock: bool = False
) -> tuple[ticker.Locator, ticker.Formatter]:
    """For about `most` ticks or fewer. None writes mathtext, whose parser is not safe in threads."""
    count, general = max(round(most), 2), ticker.FuncFormatter(lambda x, _: f"{x:.7g}".replace("-", "−"))
    if clock:
        return _ClockLocator(count), _ClockFormatter()
    if log and (decades := abs(math.log10(within[1] / within[0]))) >= 1:
        subs = (1, 2, 5) if 3 * decades <= count + 1 or decades < 2 else (1,)
        return ticker.LogLocator(subs=subs, numticks=count + 2), general
    locator = _RoundLocator(count + 1)
    if log or not 1e-4 < max(map(abs, within)) < 1e7:
        return locator, general
    plain = ticker.ScalarFormatter(useOffset=False, useMathText=False, usetex=False)
    plain.set_scientific(False)
    return locator, plain


def tick_texts(within: Limits, most: float, log: bool) -> list[str]:
    """What an axis will show, for the margin that it needs."""
    locator, formatter = tickers(within, most, log)
    low, high = sorted(within)
    for each in (locator, formatter):
        each.create_dummy_axis()
        each.axis.set_view_interval(low, high)  # type: ignore[union-attr]
    return formatter.format_ticks([value for value in locator.tick_values(low, high) if low <= value <= high])
