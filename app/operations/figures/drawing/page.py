"""A matplotlib figure to place things on, measured in the window's pixels from the top left."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D

from app.operations.figures.drawing.lettering import Font
from app.operations.figures.model import Ink

PX_PER_INCH = 96
Align = Literal["left", "center", "right"]
_settings_lock = threading.Lock()


@contextmanager
def text_as_measured() -> Iterator[None]:
    """While rendering: no hinting, which widens small text, and text kept as text in an SVG.

    matplotlib has only global settings for these. The lock keeps two threads from restoring each other's.
    """
    with _settings_lock, rc_context({"text.hinting": "no_hinting", "svg.fonttype": "none"}):
        yield


class Palette(NamedTuple):
    surface: str
    text: str
    muted: str
    inks: tuple[str, ...]  # in the order of `Ink`

    def colour(self, ink: Ink, strength: float = 1.0) -> tuple[float, float, float]:
        """Weaker colours are mixed with the background, as translucent lines would darken where they cross."""
        own, paper = np.array(to_rgb(self.inks[ink.value - 1])), np.array(to_rgb(self.surface))
        return tuple((strength * own + (1 - strength) * paper).clip(0, 1).tolist())

    def wash(self, ink: Ink, alpha: float) -> tuple[float, float, float, float]:
        return (*self.colour(ink), alpha)


PAPER = Palette(
    "#ffffff", "#1b222c", "#5b6675", ("#0072b2", "#c94f00", "#007f5f", "#a8447f", "#8a5a00", "#222b38", "#5b6675")
)


class Area(NamedTuple):
    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class DrawingPage:
    figure: Figure
    palette: Palette
    to_figure: Affine2D  # from pixels to fractions of the figure
    points_per_px: float = 72 / PX_PER_INCH

    @classmethod
    def blank(cls, width: float, height: float, palette: Palette = PAPER) -> "DrawingPage":
        size = width / PX_PER_INCH, height / PX_PER_INCH
        figure = Figure(size, PX_PER_INCH, facecolor=palette.surface)
        figure.set_layout_engine("none")
        return cls(figure, palette, Affine2D().scale(1 / width, -1 / height).translate(0, 1))

    def moved(self, x: float, y: float, scale: float = 1.0) -> "DrawingPage":
        """The same figure with its origin at (x, y), and all that is drawn from there scaled."""
        matrix = (Affine2D().scale(scale).translate(x, y) + self.to_figure).get_matrix()
        return replace(self, to_figure=Affine2D(matrix), points_per_px=self.points_per_px * scale)

    def lettering(self, font: Font, text: str, colour: str = "") -> dict[str, Any]:
        return font.properties(text, self.points_per_px) | {"color": colour or self.palette.text}

    def text(
        self, text: str, font: Font, x: float, top: float, width: float, colour: str = "", align: Align = "left"
    ) -> None:
        """One line, shortened if it is too long."""
        if text := font.shortened(text, width):
            x += {"left": 0, "center": width / 2, "right": width}[align]
            left, up = self.to_figure.transform((x, top + font.baseline))
            self.figure.text(left, up, text, ha=align, va="baseline", **self.lettering(font, text, colour))

    def rule(self, x: float, y: float, width: float, thickness: float = 1.0, colour: str = "") -> None:
        xs, ys = self.to_figure.transform([(x, y), (x + width, y)]).T
        style: dict[str, Any] = {"color": colour or self.palette.muted, "solid_capstyle": "butt"}
        self.figure.add_artist(Line2D(xs, ys, linewidth=thickness * self.points_per_px, **style))

    def fill(self, area: Area, colour: str | tuple[float, float, float]) -> None:
        left, bottom, width, height = self._bounds(area)
        self.figure.add_artist(Rectangle((left, bottom), width, height, facecolor=colour, linewidth=0, zorder=0))

    def axes(self, area: Area) -> Axes:
        return self.figure.add_axes(self._bounds(area), facecolor="none")

    def _bounds(self, area: Area) -> tuple[float, float, float, float]:
        corners = [(area.left, area.top + area.height), (area.left + area.width, area.top)]
        (left, bottom), (right, top) = self.to_figure.transform(corners).tolist()
        return left, bottom, right - left, top - bottom
