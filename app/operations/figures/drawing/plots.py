"""One plot on matplotlib axes, and the room that its title, legend and labels need around them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh

from app.operations.figures.drawing.lettering import BOLD, PLAIN, SMALL
from app.operations.figures.drawing.marks import PlotMarks
from app.operations.figures.drawing.page import Area, DrawingPage
from app.operations.figures.drawing.scales import tick_texts, tickers
from app.operations.figures.model import Guide, Ink, Limits, Plot, Series, Shade, Stroke
from app.text import tr

SAMPLE_PX, SAMPLE_GAP_PX, ENTRY_GAP_PX, TICK_PX = 22, 4, 12, 4
LONGEST_NAME_PX, LONGEST_TICK_PX = 150, 24
RIGHT_PX, COLOUR_BAR_PX = 15, 76
Entry = Series | Guide | Shade


class Placing(NamedTuple):
    plot: Plot
    area: Area  # of the axes
    x_limits: Limits
    y_limits: Limits
    margin: float  # to the left of the axes
    labelled: bool  # on the x axis, unless the plot below shares it


def _entries(plot: Plot) -> list[Entry]:
    """One of each label, for what is there to see."""
    shown: list[Entry] = [series for series in plot.series if len(series.x)]
    shown += [guide for guide in plot.guides if np.isfinite(guide.value)]
    shown += [shade for shade in plot.shades if len(shade.spans)]
    if plot.instants and len(plot.instants.x):
        shown.append(Guide(plot.instants.label, 0, Stroke.SOLID, plot.instants.ink))
    return list({entry.label: entry for entry in shown if entry.label}.values())


def _legend_shape(plot: Plot, width: float) -> tuple[int, int]:
    """Its columns, and its rows under the title: none if all of it fits beside the title."""
    widths = np.array([SAMPLE_PX + SAMPLE_GAP_PX + SMALL.width(x.label) + ENTRY_GAP_PX for x in _entries(plot)])
    if not len(widths) or BOLD.width(plot.title) + 16 + widths.sum() <= width:
        return len(widths), 0
    for rows in range(1, len(widths)):
        columns = math.ceil(len(widths) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) <= width + ENTRY_GAP_PX:
            return columns, rows
    return 1, len(widths)


def head_height(plot: Plot, width: float) -> float:
    return (1 + _legend_shape(plot, width)[1]) * BOLD.line + 3


def _names(plot: Plot) -> Sequence[str]:
    return [box.label for box in plot.boxes] or plot.categories


def foot_height(plot: Plot, labelled: bool) -> float:
    if _names(plot):
        return (2 + bool(plot.x_label)) * PLAIN.line + TICK_PX + 4
    return 2 * PLAIN.line + TICK_PX + 4 if labelled else TICK_PX + 2


def left_margin(plot: Plot, y_limits: Limits) -> float:
    if plot.lanes:
        return min(max(map(SMALL.width, plot.lanes)), LONGEST_NAME_PX) + 10
    return PLAIN.line + max([28.0, *map(SMALL.width, tick_texts(y_limits, 8, plot.y_log))]) + TICK_PX + 8


def right_margin(plot: Plot) -> float:
    return COLOUR_BAR_PX if plot.image else RIGHT_PX


def draw_plot(page: DrawingPage, placing: Placing, thinned: bool) -> Axes:
    plot, axes = placing.plot, page.axes(placing.area)
    for log, set_scale in ((plot.x_log, axes.set_xscale), (plot.y_log, axes.set_yscale)):
        if log:
            set_scale("log", nonpositive="mask")
    axes.set_xlim(placing.x_limits)
    axes.set_ylim(placing.y_limits)
    _style(page, axes)
    marks = PlotMarks(page, plot, axes, placing.area, thinned)
    if plot.image and (mesh := marks.image(plot.image)):
        _colour_bar(page, placing.area, mesh, plot.image.label)
    for shade in plot.shades:
        marks.shade(shade)
    if plot.instants:
        marks.instants(plot.instants)
    drawn = [plot.image and np.isfinite(plot.image.values).any(), marks.boxes(), *map(marks.series, plot.series)]
    for guide in plot.guides:
        marks.guide(guide)
    if not any(drawn) and not plot.lanes:
        text = SMALL.shortened(tr("Nothing to show here"), placing.area.width)
        lettering = page.lettering(PLAIN, text, page.palette.muted)
        axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes, **lettering)
    _x_axis(page, axes, placing)
    _y_axis(page, axes, placing)
    _head(page, marks)
    return axes


def _style(page: DrawingPage, axes: Axes) -> None:
    pt, palette = page.points_per_px, page.palette
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set(color=palette.muted, linewidth=pt)
    axes.set_axisbelow(True)
    axes.tick_params(
        color=palette.muted,
        length=TICK_PX * pt,
        width=pt,
        pad=2 * pt,
        labelcolor=palette.text,
        labelsize=SMALL.size_px * pt,
        labelfontfamily=page.lettering(SMALL, "")["fontfamily"],
        grid_color=palette.colour(Ink.FAINT, 0.16),
        grid_linewidth=pt,
    )


def _tick(axis: Axis, locator: ticker.Locator, formatter: ticker.Formatter) -> None:
    axis.set_major_locator(locator)
    axis.set_major_formatter(formatter)
    axis.set_minor_locator(ticker.NullLocator())


def _head(page: DrawingPage, marks: PlotMarks) -> None:
    axes, area, entries = marks.axes, marks.area, _entries(marks.plot)
    columns, rows = _legend_shape(marks.plot, area.width)
    title, above_px = BOLD.shortened(marks.plot.title, area.width), (rows + 1) * BOLD.line + 3 - BOLD.baseline
    axes.set_title(title, loc="left", y=1, pad=above_px * page.points_per_px, **page.lettering(BOLD, title))
    if not entries:
        return
    em = SMALL.size_px
    legend = axes.legend(
        [marks.sample(entry) for entry in entries],
        [" "] * len(entries),  # set below, since matplotlib gives some labels a meaning
        loc="lower left" if rows else "lower right",
        bbox_to_anchor=(0 if rows else 1, 1 + 4 / area.height),
        ncols=columns,
        frameon=False,
        fontsize=em * page.points_per_px,
        borderpad=0,
        borderaxespad=0,
        labelspacing=0.35,
        handlelength=SAMPLE_PX / em,
        handleheight=0.9,
        handletextpad=SAMPLE_GAP_PX / em,
        columnspacing=ENTRY_GAP_PX / em,
    )
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        label = SMALL.shortened(entry.label, area.width - SAMPLE_PX - SAMPLE_GAP_PX)
        text.update({"text": label, **page.lettering(SMALL, label)})


def _x_axis(page: DrawingPage, axes: Axes, placing: Placing) -> None:
    plot, area, label, lines = placing.plot, placing.area, placing.plot.x_label, 1
    if names := _names(plot):
        room, lines = area.width / len(names) - 6, 2
        wrapped = (SMALL.wrapped(name, room) for name in names)
        texts = [f"{first}\n{SMALL.shortened(' '.join(rest), room)}".rstrip() for first, *rest in wrapped]
        axes.set_xticks(range(len(names)), texts, **page.lettering(SMALL, "".join(texts).replace("\n", "")))
        axes.tick_params(axis="x", length=0, pad=TICK_PX * page.points_per_px)
    else:
        most = min(area.width / (65 if plot.timed else 45), 14)
        _tick(axes.xaxis, *tickers(placing.x_limits, most, plot.x_log, plot.timed))
        if not placing.labelled:
            axes.tick_params(labelbottom=False)
            label = ""
        elif plot.timed:
            label = tr("Session time (h:min:s)") if placing.x_limits[1] >= 3600 else tr("Session time (min:s)")
    label = PLAIN.shortened(label, area.width)
    axes.set_xlabel(label, **page.lettering(PLAIN, label))
    axes.xaxis.set_label_coords(0.5, -(TICK_PX + lines * SMALL.line + 3) / area.height)


def _upright(label: str, height: float) -> str:
    room = height + PLAIN.line - 2
    if PLAIN.width(label) > room and label.endswith((")", "）")):
        label = label[max(label.rfind("("), label.rfind("（")) + 1 : -1]  # the unit matters most
    return PLAIN.shortened(label, room)


def _y_axis(page: DrawingPage, axes: Axes, placing: Placing) -> None:
    plot, area, margin = placing.plot, placing.area, placing.margin
    if plot.lanes:
        names = [SMALL.shortened(name, margin - TICK_PX - 3) for name in plot.lanes]
        axes.set_yticks(np.arange(len(names)) + 0.5, names, **page.lettering(SMALL, "".join(names)))
        axes.tick_params(axis="y", length=0, pad=(TICK_PX + 2) * page.points_per_px)
    else:
        _tick(axes.yaxis, *tickers(placing.y_limits, min(area.height / 22, 8), plot.y_log))
        axes.grid(True, axis="y")
    own = left_margin(plot, placing.y_limits)
    offset = own if margin - own > LONGEST_TICK_PX else margin  # the rest is left for another's lane names
    label = _upright(plot.y_label, area.height)
    axes.set_ylabel(label, va="baseline", **page.lettering(PLAIN, label))
    axes.yaxis.set_label_coords((PLAIN.baseline - offset) / area.width, 0.5)


def _colour_bar(page: DrawingPage, area: Area, mesh: QuadMesh, label: str) -> None:
    axes = page.axes(Area(area.left + area.width + 6, area.top, 10, area.height))
    bar = page.figure.colorbar(mesh, cax=axes)
    bar.outline.set_visible(False)
    _style(page, axes)
    _tick(axes.yaxis, *tickers(mesh.get_clim(), min(area.height / 22, 6)))
    label = _upright(label, area.height)
    axes.set_ylabel(label, va="baseline", **page.lettering(PLAIN, label))
    axes.yaxis.set_label_coords((COLOUR_BAR_PX - 10) / 10, 0.5)
