"""A sheet as pixels for the window. This imports matplotlib, so import it late."""

import gc
from typing import cast

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Affine2D, Transform
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from app.operations.figures.drawing.page import PX_PER_INCH, DrawingPage, Palette, text_as_measured
from app.operations.figures.drawing.sheets import SheetLayout
from app.operations.figures.model import Sheet, Zoom
from app.widgets.panels.frames import PlotFrame
from app.widgets.theme import Theme

MARGIN_PX, LEAST_WIDTH_PX = 10, 400


def palette_of(theme: Theme) -> Palette:
    plain, gold, green, purple, blue, orange, *_, grey = theme.series
    return Palette(theme.surface, theme.text, theme.muted, (blue, orange, green, purple, gold, plain, grey))


class SheetRenderer:
    def __init__(self, sheet: Sheet, width: int, zoom: Zoom, before: "SheetRenderer | None" = None) -> None:
        """The picture of the tables and notes is taken over from `before` if it still holds, as it does on zooming."""
        self._sheet = sheet
        self._text: tuple[object, QImage] | None = before._text if before else None
        self._width = max(width, LEAST_WIDTH_PX)
        self._layout = SheetLayout(sheet, self._width - 2 * MARGIN_PX, zoom)
        self.least_height = self._layout.least_height + 2 * MARGIN_PX

    def render(self, height: int, ratio: float, theme: Theme) -> tuple[QImage, list[PlotFrame]]:
        """`ratio` is that of the screen's pixels to the window's."""
        # A figure is some 30,000 objects in cycles. Freed while they are young, they cause no full collection, which
        # would double the time of every third redraw.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return self._rendered(height, ratio, theme)
        finally:
            gc.collect(0)
            if collecting:
                gc.enable()

    def _rendered(self, height: int, ratio: float, theme: Theme) -> tuple[QImage, list[PlotFrame]]:
        height = max(height, round(self.least_height))
        inner = height - 2 * MARGIN_PX
        text_top = self._layout.text_top(inner)

        def blank() -> DrawingPage:
            return DrawingPage.blank(self._width, height, palette_of(theme)).moved(MARGIN_PX, MARGIN_PX)

        key = self._sheet, theme, text_top, ratio, self._width, height
        if self._text is None or self._text[0] != key:
            page = blank()
            self._layout.draw_text(page.moved(0, text_top))
            self._text = key, _image(page, ratio)
        page, frames, downwards = blank(), [], Affine2D().scale(1, -1).translate(0, height)
        page.figure.set_frameon(False)
        for axes, plot in self._layout.draw_plots(page, inner).items():
            area = QRectF(*axes.bbox.transformed(downwards).bounds).normalized()
            frames.append(PlotFrame(plot, area, cast("Transform", (axes.transData + downwards).frozen())))
        image = self._text[1].copy()
        with QPainter(image) as painter:
            painter.drawImage(0, 0, _image(page, ratio))
        return image, frames


def _image(page: DrawingPage, ratio: float) -> QImage:
    page.figure.set_dpi(PX_PER_INCH * ratio)
    canvas = FigureCanvasAgg(page.figure)
    with text_as_measured():
        canvas.draw()
    pixels = canvas.buffer_rgba()
    image = QImage(pixels, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888)
    image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)  # also a copy, which outlives the canvas
    image.setDevicePixelRatio(ratio)
    return image
