"""A drawn plot in the window: the way from values to pixels and back, and what lies under the pointer."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from app.operations.figures.model import Plot

if TYPE_CHECKING:
    from matplotlib.transforms import Transform

REACH_PX = 12


class PlotHit(NamedTuple):
    label: str
    x: float
    y: float | None
    time_s: float | None


class PlotFrame(NamedTuple):
    plot: Plot
    area: QRectF
    to_pixels: "Transform"

    def pixels(self, x: np.ndarray | float, y: np.ndarray | float) -> np.ndarray:
        """A row of x and y for each point."""
        return self.to_pixels.transform(np.column_stack([x, y]))

    def values_at(self, point: QPointF) -> tuple[float, float]:
        area = self.area
        inside = np.clip(point.toTuple(), (area.left(), area.top()), (area.right(), area.bottom()))
        x, y = self.to_pixels.inverted().transform(inside).tolist()
        return x, y

    def hit(self, point: QPointF) -> PlotHit | None:
        """The data point under the pointer; failing that, the moment, if x is time."""
        x, _ = self.values_at(point)
        found, nearest_px = PlotHit("", x, None, x) if self.plot.timed else None, float(REACH_PX)
        for series in self.plot.series:
            t_s = series.x if self.plot.timed else series.t_s
            if series.waveform or not len(series.x):
                continue
            distance_px = np.hypot(*(self.pixels(series.x, series.y) - (point.x(), point.y())).T)
            at = int(np.argmin(np.nan_to_num(distance_px, nan=np.inf)))
            if distance_px[at] <= nearest_px:
                nearest_px = distance_px[at]
                time_s = None if t_s is None else float(t_s[at])
                found = PlotHit(series.label, float(series.x[at]), float(series.y[at]), time_s)
        return found
