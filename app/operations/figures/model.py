"""Plots and tables as data. `drawing` turns them into matplotlib figures for the window, files and the report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

UNKNOWN = "–"
Limits = tuple[float, float]


class Ink(Enum):
    """A colour of the theme. Each also has a marker of its own, so that no figure relies on colour alone."""

    FIRST = auto()
    SECOND = auto()
    THIRD = auto()
    FOURTH = auto()
    FIFTH = auto()
    PLAIN = auto()
    FAINT = auto()


INKS = (Ink.FIRST, Ink.THIRD, Ink.FOURTH, Ink.FIFTH, Ink.SECOND)  # for a set of curves; the second also means "bad"


class Stroke(Enum):
    SOLID = auto()
    DASHED = auto()
    DOTTED = auto()
    DASH_DOT = auto()
    BROAD = auto()
    THIN = auto()
    NONE = auto()


@dataclass(frozen=True, eq=False)
class Series:
    """Points, a line through them, or both. NaN breaks the line. An empty label keeps it out of the legend."""

    label: str
    x: np.ndarray
    y: np.ndarray
    ink: Ink = Ink.FIRST
    stroke: Stroke = Stroke.SOLID
    marked: bool = False
    t_s: np.ndarray | None = None  # each point's session time, where x is something else
    sd: np.ndarray | None = None  # drawn as error bars
    waveform: bool = False  # samples rather than results: exported only as far as they are in view
    band: tuple[np.ndarray, np.ndarray] | None = None  # a lower and an upper y for each point, shaded between


def points(label: str, x: np.ndarray, y: np.ndarray, ink: Ink = Ink.FIRST, t_s: np.ndarray | None = None) -> Series:
    return Series(label, x, y, ink, Stroke.NONE, marked=True, t_s=t_s)


class Guide(NamedTuple):
    """A straight line across a plot: a threshold, a limit or a known rate."""

    label: str
    value: float
    stroke: Stroke = Stroke.DASHED
    ink: Ink = Ink.PLAIN
    vertical: bool = False


class Shade(NamedTuple):
    """Spans of x, over the plot's whole height or as bars in one of its named lanes."""

    label: str
    spans: np.ndarray
    ink: Ink = Ink.FAINT
    lane: int | None = None
    hatched: bool = False


class Instants(NamedTuple):
    """Upright lines at many sorted x, such as a reference's beats. They show once there is room between them."""

    label: str
    x: np.ndarray
    ink: Ink = Ink.THIRD


class Box(NamedTuple):
    """The 5th, 25th, 50th, 75th and 95th percentiles of a group; NaN if it is empty."""

    label: str
    percentiles: tuple[float, ...]


BOX_PERCENTILES = (5, 25, 50, 75, 95)


def box(label: str, values: np.ndarray) -> Box:
    return Box(label, tuple(np.percentile(values if len(values) else [math.nan], BOX_PERCENTILES).tolist()))


@dataclass(frozen=True, eq=False)
class Image:
    """Values on a grid, such as a spectrogram, in colour under the plot's series. NaN is left blank."""

    label: str  # of the colour bar
    x: np.ndarray  # the centres of the columns, rising
    y: np.ndarray  # the centres of the rows, rising
    values: np.ndarray  # one row for each y, one column for each x
    value_range: Limits | None = None  # of the colour bar; by default that of the values


@dataclass(frozen=True, eq=False)
class Plot:
    """With no `x_label`, boxes or categories, x is session time. Such plots of one sheet scroll together."""

    title: str
    y_label: str
    series: Sequence[Series] = ()
    x_label: str = ""
    guides: Sequence[Guide] = ()
    shades: Sequence[Shade] = ()
    boxes: Sequence[Box] = ()
    lanes: Sequence[str] = ()  # names in place of a y scale, from the top down
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    same_scales: bool = False  # x and y cover the same values
    width: float = 1.0  # relative to the others in its row
    x_log: bool = False  # on a logarithmic axis, values of zero or less are not drawn
    y_log: bool = False
    categories: Sequence[str] = ()  # names in place of an x scale, at x = 0, 1, 2…
    image: Image | None = None
    instants: Instants | None = None

    @property
    def timed(self) -> bool:
        return not (self.x_label or self.boxes or self.categories)


class Number(NamedTuple):
    """Shown rounded, exported whole. None and NaN are unknown."""

    value: float | None
    decimals: int = 0
    sd: float | None = None

    def __str__(self) -> str:
        if self.value is None or not math.isfinite(self.value):
            return UNKNOWN
        text = f"{self.value:z.{self.decimals}f}".replace("-", "−")
        return text if self.sd is None else f"{text} ± {Number(self.sd, self.decimals)}"


Cell = str | Number


class Table(NamedTuple):
    """The first cell of each row names it. A table of facts has no header."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True, eq=False)
class Sheet:
    """One view of a panel: rows of plots, with their tables and the notes that a reader needs."""

    title: str
    plots: Sequence[Sequence[Plot]] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()
    span_s: tuple[float, float] | None = None  # the session time that the timed plots cover
    view_s: tuple[float, float] | None = None  # the part of it to show at first, if not all


@dataclass
class Zoom:
    """The time in view, which a sheet's timed plots share, and the limits of other plots that were zoomed."""

    time_s: Limits | None = None
    others: dict[Plot, tuple[Limits, Limits]] = field(default_factory=dict)
