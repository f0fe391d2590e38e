"""A sheet as a picture file: always dark on white, at a size that suits a manuscript."""

import math
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from app.errors import InputError
from app.operations.figures.model import Sheet
from app.session.files import new_file
from app.text import tr
from app.widgets.panels.pens import Look
from app.widgets.panels.sheet_painting import SheetLayout, Zoom
from app.widgets.theme import LIGHT

WIDTH_PX, MARGIN_PX = 900, 14
EXTRA_PX = 200  # for the plots, beyond the least that they need
PX_PER_INCH = 96
PNG_DPI = 300
Draw = Callable[[QPainter], None]


def write_picture(sheet: Sheet, zoom: Zoom | None, caption: str, path: Path, force: bool = False) -> None:
    """PNG, SVG or PDF, by the extension. The caption goes underneath, where it is easy to crop."""
    if (encode := _FORMATS.get(path.suffix.lower())) is None:
        raise InputError(tr("{name} is not a picture's name. End it in .png, .svg or .pdf.", name=path.name))
    look, width = Look(LIGHT), WIDTH_PX - 2 * MARGIN_PX
    layout, lines = SheetLayout(look, sheet, width, zoom, roomy=True), look.small.wrapped(caption, width)
    height = layout.least_height + EXTRA_PX * bool(sheet.plots)
    size = QSize(WIDTH_PX, math.ceil(height + len(lines) * look.small.line) + 2 * MARGIN_PX + 6)

    def draw(painter: QPainter) -> None:
        painter.fillRect(0, 0, size.width(), size.height(), Qt.GlobalColor.white)
        painter.translate(MARGIN_PX, MARGIN_PX)
        layout.paint(painter, height)
        for index, line in enumerate(lines):
            look.small.draw(painter, line, 0, height + 6 + index * look.small.line, width, LIGHT.muted)

    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    encode(buffer, size, draw)
    save_buffer(buffer, path, force)


def save_buffer(buffer: QBuffer, path: Path, force: bool) -> None:
    """Qt's writers do not tell of a full disk, so they write to memory and this writes the file."""
    with new_file(path, force) as scratch:
        scratch.write_bytes(buffer.data().data())


def _png(buffer: QBuffer, size: QSize, draw: Draw) -> None:
    scale = PNG_DPI / PX_PER_INCH
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        draw(painter)
    image.setDotsPerMeterX(round(PNG_DPI / 0.0254))
    image.setDotsPerMeterY(round(PNG_DPI / 0.0254))
    QImageWriter(buffer, b"png").write(image)


def _svg(buffer: QBuffer, size: QSize, draw: Draw) -> None:
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first version that can clip
    generator.setOutputDevice(buffer)
    generator.setResolution(PX_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(QRect(0, 0, size.width(), size.height()))
    with QPainter(generator) as painter:
        draw(painter)


def pdf_writer(buffer: QBuffer, page: QPageSize) -> QPdfWriter:
    """A PDF with no margins, measured in the window's pixels."""
    writer = QPdfWriter(buffer)
    writer.setCreator("PulseBench")
    writer.setResolution(PX_PER_INCH)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF())
    return writer


def _pdf(buffer: QBuffer, size: QSize, draw: Draw) -> None:
    page = QPageSize(QSizeF(size) / PX_PER_INCH, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    writer = pdf_writer(buffer, page)
    with QPainter(writer) as painter:
        draw(painter)


_FORMATS = {".png": _png, ".svg": _svg, ".pdf": _pdf}
