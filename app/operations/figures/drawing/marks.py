"""A plot's data as matplotlib artists, thinned to what can be seen."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection, QuadMesh
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from app.operations.figures.drawing.page import Area, DrawingPage
from app.operations.figures.drawing.scales import cell_edges, in_view
from app.operations.figures.model import Guide, Image, Ink, Instants, Plot, Series, Shade, Stroke

COLUMNS_PER_PX, BIN_PX, LEAST_APART_PX = 2, 3, 6
_DASHES = {Stroke.DASHED: (5, 3), Stroke.DOTTED: (1.2, 2), Stroke.DASH_DOT: (7, 2, 1.2, 2)}
_PALE_WIDTHS_PX = {Stroke.BROAD: 3.5, Stroke.THIN: 0.6}
# Each ink's marker, and the size at which it looks as large as a circle.
_MARKERS = {Ink.SECOND: ("^", 1.15), Ink.THIRD: ("s", 0.95), Ink.FOURTH: ("D", 0.95), Ink.FIFTH: ("v", 1.15)}
_MARKERS[Ink.FAINT] = ("s", 1.15)


class PlotMarks(NamedTuple):
    """Draws on axes whose limits are set."""

    page: DrawingPage
    plot: Plot
    axes: Axes
    area: Area
    thinned: bool  # to the points that are in view and can be told apart

    def _line_style(self, ink: Ink, stroke: Stroke, width_px: float) -> dict[str, Any]:
        return {
            "color": self.page.palette.colour(ink, 0.5 if stroke in _PALE_WIDTHS_PX else 1.0),
            "linewidth": _PALE_WIDTHS_PX.get(stroke, width_px) * self.page.points_per_px,
            "linestyle": (0, _DASHES[stroke]) if stroke in _DASHES else "none" if stroke is Stroke.NONE else "-",
            "solid_capstyle": "butt",
            "zorder": 2,
        }

    def _marker_style(self, ink: Ink, per_px: float = 0.0) -> dict[str, Any]:
        """Crowded points are smaller and fainter."""
        size_px, alpha = (6.0, 1.0) if per_px < 0.15 else (4.4, 0.67) if per_px < 2 else (2.8, 0.5)
        marker, factor = _MARKERS.get(ink, ("o", 1.0))
        return {
            "marker": marker,
            "markersize": factor * size_px * self.page.points_per_px,
            "markerfacecolor": self.page.palette.wash(ink, alpha / 2 if ink is Ink.FAINT else alpha),
            "markeredgewidth": 0,
        }

    def _span_style(self, shade: Shade) -> dict[str, Any]:
        solid, palette = shade.lane is not None, self.page.palette
        return {
            "facecolor": palette.wash(shade.ink, 0.84 if solid else 0.13),
            "linewidth": 0,
            "hatch": "////" if shade.hatched else None,
            "hatchcolor": palette.surface if solid else palette.colour(shade.ink, 0.4),  # a PDF's is opaque
            "hatch_linewidth": (1.0 if solid else 0.7) * self.page.points_per_px,
        }

    def sample(self, entry: Series | Guide | Shade) -> Artist:
        """What stands for it in a legend."""
        if isinstance(entry, Shade):
            style = self._span_style(entry)
            width = style.pop("hatch_linewidth")
            patch = Patch(**style)
            patch.set_hatch_linewidth(width)
            return patch
        marker = self._marker_style(entry.ink) if isinstance(entry, Series) and entry.marked else {}
        return Line2D([], [], **self._line_style(entry.ink, entry.stroke, 1.3), **marker)

    def series(self, series: Series) -> bool:
        """Whether any of it is in view."""
        low, high = self.axes.get_xlim()
        shown = in_view(self.plot, series, (low, high)) if self.thinned else slice(None)
        x, y = np.asarray(series.x[shown], float), np.asarray(series.y[shown], float)
        visible = np.isfinite(y) & (x >= low) & (x <= high)
        per_px = visible.sum() / self.area.width
        dense = self.thinned and self.plot.timed and per_px > 2 * COLUMNS_PER_PX
        starts = self._column_starts(x) if dense else np.arange(len(x))
        if series.band and len(x):
            lower, upper = (
                np.fmin.reduceat(series.band[0][shown], starts),
                np.fmax.reduceat(series.band[1][shown], starts),
            )
            self.axes.fill_between(x[starts], lower, upper, color=self.page.palette.wash(series.ink, 0.2), linewidth=0)
        if series.sd is not None and visible.any():
            pt, colour = self.page.points_per_px, self.page.palette.colour(series.ink)
            self.axes.errorbar(x, y, series.sd[shown], fmt="none", color=colour, lw=pt, capsize=4 * pt, capthick=pt)
        # The second ink is for what lies over other data, such as a baseline.
        width_px = 1.4 if series.ink is Ink.SECOND else 0.8 if dense else 1.0 if series.waveform else 1.4
        style = self._line_style(series.ink, series.stroke, width_px)
        if series.stroke is Stroke.NONE:
            style |= self._marker_style(series.ink, per_px) if series.marked else {}
            x, y = self._distinct(x[visible], y[visible], per_px) if self.thinned else (x, y)
        elif dense:
            x, y = _envelope(x, y, starts)
            style["linestyle"] = "-"
        elif series.marked and per_px < 0.2:
            style |= self._marker_style(series.ink, per_px)
        elif (alone := np.diff(np.pad(np.isfinite(y), 1).astype(int), 2) == -2).any():
            marker, size_px = ("o", 4) if per_px < 0.2 else ("_", 2)
            style |= {"marker": marker, "markersize": size_px * self.page.points_per_px, "markevery": alone}
        self.axes.add_line(Line2D(x, y, label=series.label, **style))
        return bool(visible.any())

    def _column_starts(self, x: np.ndarray) -> np.ndarray:
        edges = np.linspace(*self.axes.get_xlim(), round(self.area.width * COLUMNS_PER_PX))
        return np.unique(np.append(0, np.searchsorted(x, edges).clip(max=len(x) - 1)))

    def _distinct(self, x: np.ndarray, y: np.ndarray, per_px: float) -> tuple[np.ndarray, np.ndarray]:
        """Points that fall on one spot are drawn once, which bounds the work for a night's beats."""
        if per_px < 1:
            return x, y
        spots = np.round(self.axes.transData.transform(np.column_stack([x, y])) * (1 if per_px > 5 else 4))
        kept = np.unique(np.nan_to_num(spots, posinf=0, neginf=0) @ [1e5, 1], return_index=True)[1]
        return x[kept], y[kept]

    def guide(self, guide: Guide) -> None:
        if np.isfinite(guide.value):
            line = self.axes.axvline if guide.vertical else self.axes.axhline
            line(guide.value, label=guide.label, **self._line_style(guide.ink, guide.stroke, 1.1))

    def instants(self, instants: Instants) -> None:
        seen = instants.x[slice(*np.searchsorted(instants.x, self.axes.get_xlim()))]
        if len(seen) <= self.area.width / LEAST_APART_PX:
            lines = LineCollection(
                [[(x, 0), (x, 1)] for x in (seen if self.thinned else instants.x).tolist()],
                colors=[self.page.palette.colour(instants.ink)],
                linewidths=self.page.points_per_px,
                label=instants.label,
                transform=self.axes.get_xaxis_transform(),
                zorder=1,
            )
            self.axes.add_collection(lines, autolim=False)

    def shade(self, shade: Shade) -> None:
        low, high = self.axes.get_xlim()
        lanes, spans = len(self.plot.lanes), np.reshape(shade.spans, (-1, 2))
        bottom, top = (0.0, 1.0) if shade.lane is None else 1 - (shade.lane + np.array([0.82, 0.18])) / lanes
        seen = spans.clip(low, high)
        seen, style = seen[seen[:, 1] > seen[:, 0]], self._span_style(shade)
        if len(seen) > self.area.width / (2 * BIN_PX):
            # Spans thinner than a pixel would look too wide. Fill each bin to the share they cover; bad from above.
            bins = np.linspace(low, high, round(self.area.width / BIN_PX) + 1)
            covered = np.repeat(np.append(0, np.cumsum(np.diff(seen))), 2)[1:-1]
            shares = np.pad(np.repeat(np.diff(np.interp(bins, seen.ravel(), covered)) / np.diff(bins), 2), 1)
            base, far = (top, bottom) if shade.hatched else (bottom, top)
            shapes = [np.column_stack([np.repeat(bins, 2), base + (far - base) * shares])]
            style |= {"hatch": None, "facecolor": (*style["facecolor"][:3], 0.27 if shade.lane is None else 0.84)}
        else:
            ends = seen if self.thinned else spans
            shapes = [np.array([(a, bottom), (a, top), (b, top), (b, bottom)]) for a, b in ends.tolist()]
        if shapes:
            across = self.axes.get_xaxis_transform()
            spread = PolyCollection(shapes, transform=across, label=shade.label, snap=False, **style)
            self.axes.add_collection(spread, autolim=False)

    def boxes(self) -> bool:
        names = ("whislo", "q1", "med", "q3", "whishi")
        known = {at: box.percentiles for at, box in enumerate(self.plot.boxes) if np.isfinite(box.percentiles).all()}
        if known:
            palette, pt = self.page.palette, self.page.points_per_px
            line = {"color": palette.colour(Ink.FIRST), "linewidth": 1.3 * pt}
            self.axes.bxp(
                [dict(zip(names, values, strict=True)) for values in known.values()],
                list(known),
                widths=min(0.5, 64 * len(self.plot.boxes) / self.area.width),
                patch_artist=True,
                showfliers=False,
                manage_ticks=False,
                boxprops={"facecolor": palette.wash(Ink.FIRST, 0.24), "edgecolor": line["color"], "lw": 1.3 * pt},
                whiskerprops=line,
                capprops=line,
                medianprops={"color": palette.colour(Ink.PLAIN), "linewidth": 2 * pt},
            )
        return bool(known)

    def image(self, image: Image) -> QuadMesh | None:
        if not np.isfinite(image.values).any():
            return None
        x, values = cell_edges(image.x, self.plot.x_log), image.values
        low, high = image.value_range or np.percentile(values[np.isfinite(values)], (0, 100))
        if self.thinned and not self.plot.x_log:
            first, stop = (np.searchsorted(x, self.axes.get_xlim()) - (1, 0)).clip(0, len(image.x))
            if stop <= first:
                return None
            x, values = _pooled(x[first : stop + 1], values[:, first:stop], int((stop - first) / self.area.width) + 1)
        y, known = cell_edges(image.y, self.plot.y_log), np.ma.masked_invalid(values)
        # As vectors, its cells would make a huge file with seams between them.
        return self.axes.pcolormesh(x, y, known, vmin=low, vmax=high, cmap="viridis", rasterized=True, zorder=0.8)


def _envelope(x: np.ndarray, y: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """More points than pixels: a line through each column's lowest and highest, in the order that they lean."""
    lowest, highest = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
    falling = y[starts] > y[np.append(starts[1:], len(y)) - 1]
    ends = np.where(falling, [highest, lowest], [lowest, highest])
    return np.repeat(x[starts], 2), ends.T.ravel()


def _pooled(edges: np.ndarray, values: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean of the known values in every `count` columns."""
    starts, known = np.arange(0, values.shape[1], count), np.isfinite(values)
    sums, counts = (np.add.reduceat(each, starts, axis=1, dtype=float) for each in (np.where(known, values, 0), known))
    return np.append(edges[starts], edges[-1]), sums / np.where(counts, counts, np.nan)
