"""A session's PDF report. It paints on no widget, so any thread may write it."""

import sys
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QRectF
from PySide6.QtGui import QColor, QGuiApplication, QPageSize, QPainter, QPen

from app import __version__
from app.errors import InputError
from app.operations.analysis.methods import DEFAULTS, Settings
from app.operations.figures.model import Sheet, Table
from app.operations.figures.report import Report, gather_report
from app.operations.figures.request import excerpt_text, snapshot
from app.progress import Progress, part, silent
from app.session.files import refuse_existing
from app.session.model import Session
from app.text import tr
from app.widgets.panels.catalogue import PANELS
from app.widgets.panels.pens import RIGHT, Look, Type
from app.widgets.panels.pictures import PX_PER_INCH, pdf_writer, save_buffer
from app.widgets.panels.sheet_painting import SheetLayout
from app.widgets.panels.table_painting import TableLayout
from app.widgets.theme import LIGHT

SCALE = 0.85  # paper to screen: text of 12 px is printed at 7.7 pt
PX_PER_MM = PX_PER_INCH / 25.4 / SCALE
LEFT, TOP, WIDTH, HEIGHT = (round(mm * PX_PER_MM) for mm in (16, 15, 178, 262))
GAP_PX = 10
MOST_GROWTH_PX = 330


class _Block(NamedTuple):
    height: float
    draw: Callable[..., object]  # takes the painter; and then, if the block `grows`, its height
    grows: bool = False


def start_without_display() -> None:
    """For a command: Qt's fonts need an application. Off screen it finds them only on Linux."""
    if QGuiApplication.instance() is None:
        platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen", "-platformtheme", "none"]
        QGuiApplication(["pulsebench", *platform])


def write_report(
    session: Session,
    path: Path,
    out: Path,
    settings: Settings = DEFAULTS,
    force: bool = False,
    progress: Progress = silent,
) -> None:
    """Write the report of `session`, which was opened from `path`. A failed or cancelled run leaves nothing."""
    if out.suffix.lower() != ".pdf":
        raise InputError(tr("A report is a PDF. End the name {name} in .pdf.", name=out.name))
    refuse_existing(out, force)
    report = gather_report(snapshot(session), path, settings, part(progress, 0, 0.9))
    pages, buffer = _laid_out(report), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = pdf_writer(buffer, QPageSize(QPageSize.PageSizeId.A4))
    writer.setTitle(tr("PulseBench report: {name}", name=report.name))
    with QPainter(writer) as painter:
        painter.scale(SCALE, SCALE)
        painter.translate(LEFT, TOP)
        for index, page in enumerate(pages.pages):
            progress(0.9 + 0.1 * index / len(pages.pages))
            if index:
                writer.newPage()
            _paint_page(painter, page)
            _paint_foot(
                painter, pages.look, report, tr("Page {page} of {count}", page=index + 1, count=len(pages.pages))
            )
    save_buffer(buffer, out, force)


def _paint_page(painter: QPainter, page: list[_Block]) -> None:
    """The figures share what room is left."""
    top, spare = 0.0, max(0.0, HEIGHT - sum(block.height for block in page))
    growth = min(MOST_GROWTH_PX, spare / max(1, sum(block.grows for block in page)))
    for height, draw, grows in page:
        painter.save()
        painter.translate(0, top)
        draw(painter, *[height + growth] * grows)
        painter.restore()
        top += height + growth * grows


def _paint_foot(painter: QPainter, look: Look, report: Report, number: str) -> None:
    top, third = HEIGHT + 14, WIDTH / 3
    painter.setPen(QPen(QColor(LIGHT.border), 1))
    painter.drawLine(QLineF(0, top - 4, WIDTH, top - 4))
    name = f"{tr('SIMULATED DATA')} · {report.name}" if report.simulated else report.name
    look.small.draw(painter, name, 0, top, third + 30, LIGHT.muted)
    look.small.draw(painter, tr("For research use. Not a medical device."), third + 45, top, third + 40, LIGHT.muted)
    look.small.draw(painter, number, 2 * third, top, third, LIGHT.muted, RIGHT)


class _Pages:
    """Blocks that flow down the pages. A heading waits for the block after it, so it never ends a page."""

    def __init__(self) -> None:
        self.look = Look(LIGHT)
        self.pages: list[list[_Block]] = [[]]
        self._waiting: list[_Block] = []

    @property
    def _room(self) -> float:
        return HEIGHT - sum(block.height for block in (*self.pages[-1], *self._waiting))

    def add(self, height: float, draw: Callable[..., object], grows: bool = False) -> None:
        if height > self._room and self.pages[-1]:
            self.pages.append([])
        self.pages[-1] += [*self._waiting, _Block(height, draw, grows)]
        self._waiting = []

    def heading(self, text: str, size_px: int, colour: str = LIGHT.text, bold: bool = True) -> None:
        font, above = Type(size_px, bold), GAP_PX if bold and not self._waiting else 0
        draw = partial(font.draw, text=text, x=0, top=above, width=WIDTH, colour=colour)
        self._waiting.append(_Block(above + font.line + 4, draw))

    def paragraph(self, text: str, font: Type, colour: str = LIGHT.muted) -> None:
        for line in font.wrapped(text, WIDTH):
            self.add(font.line, partial(font.draw, text=line, x=0, top=0, width=WIDTH, colour=colour))

    def banner(self, text: str) -> None:
        def draw(painter: QPainter) -> None:
            painter.fillRect(QRectF(0, 6, WIDTH, 28), QColor("#f0e442"))
            self.look.bold.draw(painter, text, 10, 12, WIDTH - 20, LIGHT.text)

        self.add(36, draw)

    def table(self, table: Table) -> None:
        """A long one goes on over the page, under its header again."""
        layout, first = TableLayout(self.look, table, WIDTH, WIDTH), 0
        while first < len(table.rows):
            count = layout.rows_within(first, self._room - GAP_PX)
            if count < min(8, len(table.rows) - first) and self.pages[-1]:
                self.pages.append([])
                continue
            rows = slice(first, first + max(count, 1))
            self.add(layout.height(rows) + GAP_PX, partial(layout.paint, x=0, top=0, rows=rows))
            first = rows.stop

    def sheet(self, sheet: Sheet, whole: bool = False) -> None:
        """A `whole` sheet keeps its tables and notes on the page of its plots, if a page can hold them all."""
        together = SheetLayout(self.look, sheet, WIDTH, roomy=True)
        if whole and together.least_height < HEIGHT - 100:
            self._figure(together)
            return
        if sheet.plots:
            plots = Sheet("", sheet.plots, span_s=sheet.span_s, view_s=sheet.view_s)
            self._figure(SheetLayout(self.look, plots, WIDTH, roomy=True))
        for table in sheet.tables:
            self.table(table)
        for note in sheet.notes:
            self.paragraph(note, self.look.small)

    def _figure(self, layout: SheetLayout) -> None:
        shrink = min(1.0, (HEIGHT - 100) / layout.least_height)  # a session may have dozens of channels

        def draw(painter: QPainter, height: float) -> None:
            painter.scale(shrink, shrink)
            layout.paint(painter, (height - GAP_PX) / shrink)

        self.add(shrink * layout.least_height + GAP_PX, draw, grows=True)


def _laid_out(report: Report) -> _Pages:
    pages = _Pages()
    pages.heading(tr("PulseBench report: {name}", name=report.name), 24)
    written = datetime.now().astimezone().isoformat(" ", "minutes")
    pages.paragraph(tr("Written {time} by PulseBench {version}.", time=written, version=__version__), pages.look.plain)
    if report.simulated:
        pages.banner(tr("SIMULATED DATA. These signals come from the simulator, not from a person."))
    for sheet in report.overview:
        pages.heading(sheet.title, 17, LIGHT.accent)
        pages.sheet(sheet)
    for panel in report.panels:
        for sheet in panel.sheets:
            pages.heading(f"{tr(PANELS[panel.key])}: {sheet.title}", 17, LIGHT.accent)
            if about := " · ".join(filter(None, (panel.choices, excerpt_text(sheet, sheet.view_s)))):
                pages.heading(about, 12, LIGHT.muted, bold=False)
            pages.sheet(sheet, whole=True)
    if missing := [panel for panel in report.panels if panel.missing]:
        pages.heading(tr("Panels that do not apply"), 17, LIGHT.accent)
        pages.table(Table("", [], [[tr(PANELS[panel.key]), panel.missing] for panel in missing]))
    pages.heading(report.method.title, 17, LIGHT.accent)
    pages.sheet(report.method, whole=True)
    return pages
