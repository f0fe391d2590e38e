"""Plots and tables as data. One painter draws them for the window, a picture file and the report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

UNKNOWN = "–"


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


class Box(NamedTuple):
    """The 5th, 25th, 50th, 75th and 95th percentiles of a group; NaN if it is empty."""

    label: str
    percentiles: tuple[float, ...]


BOX_PERCENTILES = (5, 25, 50, 75, 95)


def box(label: str, values: np.ndarray) -> Box:
    return Box(label, tuple(np.percentile(values if len(values) else [math.nan], BOX_PERCENTILES).tolist()))


@dataclass(frozen=True, eq=False)
class Plot:
    """With no `x_label` and no boxes, x is session time. Such plots of one sheet scroll together."""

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

    @property
    def timed(self) -> bool:
        return not self.x_label and not self.boxes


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
