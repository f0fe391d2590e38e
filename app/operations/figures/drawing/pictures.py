"""A sheet as a matplotlib figure or a picture file: dark on white, at a size that suits a manuscript."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from app.errors import InputError
from app.operations.figures.drawing.lettering import SMALL
from app.operations.figures.drawing.page import DrawingPage, text_as_measured
from app.operations.figures.drawing.sheets import SheetLayout
from app.operations.figures.model import Sheet, Zoom
from app.session.files import new_file
from app.text import tr

WIDTH_PX, MARGIN_PX = 900, 14
EXTRA_PX = 200  # for the plots, beyond the least that they need
PRINT_DPI = 300
_FORMATS = ("png", "svg", "pdf")


def sheet_figure(
    sheet: Sheet, zoom: Zoom | None = None, caption: str = "", width_px: float = WIDTH_PX, thinned: bool = False
) -> Figure:
    """An ordinary figure that belongs to no window. Its `axes` are the plots, row by row, and their colour bars.

    Tables, notes and the caption are its `texts`, underneath, where they are easy to crop. Unless `thinned`, the lines
    hold all their points, also those out of view. There are 96 px to the inch.
    """
    width = width_px - 2 * MARGIN_PX
    layout, lines = SheetLayout(sheet, width, zoom, roomy=True), SMALL.wrapped(caption, width) if caption else []
    height = layout.least_height + EXTRA_PX * bool(sheet.plots)
    page = DrawingPage.blank(width_px, math.ceil(height + len(lines) * SMALL.line) + 2 * MARGIN_PX + 6)
    page = page.moved(MARGIN_PX, MARGIN_PX)
    layout.draw(page, height, thinned)
    for index, line in enumerate(lines):
        page.text(line, SMALL, 0, height + 6 + index * SMALL.line, width, page.palette.muted)
    return page.figure


def write_picture(sheet: Sheet, zoom: Zoom | None, caption: str, path: Path, force: bool = False) -> None:
    """PNG, SVG or PDF, by the extension."""
    if (kind := path.suffix.lower()[1:]) not in _FORMATS:
        raise InputError(tr("{name} is not a picture's name. End it in .png, .svg or .pdf.", name=path.name))
    figure = sheet_figure(sheet, zoom, caption, thinned=True)
    with new_file(path, force) as scratch, text_as_measured():
        figure.savefig(scratch, format=kind, dpi=PRINT_DPI)
