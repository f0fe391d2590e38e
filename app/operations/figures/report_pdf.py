"""A session's report as a PDF. It needs no display, and any thread may write it."""

from collections.abc import Callable, Collection
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib.backends.backend_pdf import PdfPages

from app import __version__
from app.errors import InputError
from app.operations.analysis.methods import DEFAULTS, Settings
from app.operations.figures.catalogue import PANEL_TITLES
from app.operations.figures.drawing.lettering import BOLD, PLAIN, SMALL, Font
from app.operations.figures.drawing.page import PAPER, PX_PER_INCH, Area, DrawingPage
from app.operations.figures.drawing.pictures import PRINT_DPI
from app.operations.figures.drawing.sheets import SheetLayout
from app.operations.figures.drawing.tables import TableLayout
from app.operations.figures.model import Sheet, Table
from app.operations.figures.report import Report, ReportPart, gather_report
from app.operations.figures.report_findings import Headline, ReportFindings
from app.operations.figures.report_sections import SECTIONS
from app.operations.figures.request import excerpt_text, snapshot
from app.progress import Progress, part, silent
from app.session.files import new_file, refuse_existing
from app.session.model import Session
from app.text import tr

SCALE = 0.85  # paper to screen: text of 12 px is printed at 7.7 pt
PX_PER_MM = PX_PER_INCH / 25.4 / SCALE
A4_PX = 210 * PX_PER_INCH / 25.4, 297 * PX_PER_INCH / 25.4
LEFT, TOP, WIDTH, HEIGHT = (round(mm * PX_PER_MM) for mm in (16, 15, 178, 262))
GAP_PX = 10
MOST_GROWTH_PX = 330
ACCENT, RULE, WARNING, TILE, PROBLEM = "#0067a5", "#cfd5dd", "#f0e442", "#eef3f8", "#a33e00"
TILE_PX = 76
UNBROKEN_ROWS, FEWEST_ROWS = 22, 8  # a table of up to the first stays on one page; a longer one breaks after the second


class _Block(NamedTuple):
    height: float
    draw: Callable[..., object]  # takes the page; and then, if the block `grows`, its height
    grows: bool = False


def write_report(
    session: Session,
    path: Path,
    out: Path,
    settings: Settings = DEFAULTS,
    force: bool = False,
    progress: Progress = silent,
    sections: Collection[str] = SECTIONS,
) -> None:
    """Write the report of `session`, which was opened from `path`. A failed or cancelled run leaves nothing."""
    if out.suffix.lower() != ".pdf":
        raise InputError(tr("A report is a PDF. End the name {name} in .pdf.", name=out.name))
    refuse_existing(out, force)
    report = gather_report(snapshot(session), path, settings, part(progress, 0, 0.7), sections)
    pages = _laid_out(report, part(progress, 0.7, 0.75)).pages
    about = {"Title": tr("PulseBench report: {name}", name=report.name), "Creator": "PulseBench"}
    with new_file(out, force) as scratch, scratch.open("wb") as file, PdfPages(file, metadata=about) as pdf:
        for index, blocks in enumerate(pages):
            progress(0.75 + 0.25 * index / len(pages))
            page = DrawingPage.blank(*A4_PX).moved(LEFT * SCALE, TOP * SCALE, SCALE)
            _draw_blocks(page, blocks)
            _draw_foot(page, report, tr("Page {page} of {count}", page=index + 1, count=len(pages)))
            pdf.savefig(page.figure, dpi=PRINT_DPI)


def _draw_blocks(page: DrawingPage, blocks: list[_Block]) -> None:
    """The figures share what room is left."""
    top, spare = 0.0, max(0.0, HEIGHT - sum(block.height for block in blocks))
    growth = min(MOST_GROWTH_PX, spare / max(1, sum(block.grows for block in blocks)))
    for height, draw, grows in blocks:
        draw(page.moved(0, top), *[height + growth] * grows)
        top += height + growth * grows


def _draw_foot(page: DrawingPage, report: Report, number: str) -> None:
    top, third = HEIGHT + 14, WIDTH / 3
    page.rule(0, top - 4, WIDTH, colour=RULE)
    name = f"{tr('SIMULATED DATA')} · {report.name}" if report.simulated else report.name
    page.text(name, SMALL, 0, top, third + 30, PAPER.muted)
    page.text(tr("For research use. Not a medical device."), SMALL, third + 45, top, third + 40, PAPER.muted)
    page.text(number, SMALL, 2 * third, top, third, PAPER.muted, "right")


class _Pages:
    """Blocks that flow down the pages. A heading waits for the block after it, so it never ends a page."""

    def __init__(self) -> None:
        self.pages: list[list[_Block]] = [[]]
        self._waiting: list[_Block] = []
        self._starts_page = False  # the next block does, so that the findings have their page to themselves

    @property
    def _room(self) -> float:
        if self._starts_page:
            return 0
        return HEIGHT - sum(block.height for block in (*self.pages[-1], *self._waiting))

    def _turn_page(self) -> None:
        self.pages.append([])
        self._starts_page = False

    def add(self, height: float, draw: Callable[..., object], grows: bool = False) -> None:
        if height > self._room and self.pages[-1]:
            self._turn_page()
        self.pages[-1] += [*self._waiting, _Block(height, draw, grows)]
        self._waiting = []

    def heading(self, text: str, size_px: int, colour: str = PAPER.text, bold: bool = True) -> None:
        font, above = Font(size_px, bold), GAP_PX if bold and not self._waiting else 0
        draw = partial(DrawingPage.text, font=font, text=text, x=0, top=above, width=WIDTH, colour=colour)
        self._waiting.append(_Block(above + font.line + 4, draw))

    def paragraph(self, text: str, font: Font, colour: str = PAPER.muted) -> None:
        for line in font.wrapped(text, WIDTH):
            self.add(font.line, partial(DrawingPage.text, font=font, text=line, x=0, top=0, width=WIDTH, colour=colour))

    def banner(self, text: str) -> None:
        def draw(page: DrawingPage) -> None:
            page.fill(Area(0, 6, WIDTH, 28), WARNING)
            page.text(text, BOLD, 10, 12, WIDTH - 20)

        self.add(36, draw)

    def headlines(self, headlines: list[Headline]) -> None:
        def draw(page: DrawingPage) -> None:
            width = (WIDTH + GAP_PX) / len(headlines) - GAP_PX
            for index, (title, figure, source) in enumerate(headlines):
                tile, room = page.moved(index * (width + GAP_PX), GAP_PX), width - 2 * GAP_PX
                tile.fill(Area(0, 0, width, TILE_PX), TILE)
                tile.text(title, PLAIN, GAP_PX, 5, room)
                tile.text(figure, Font(26, True), GAP_PX, 20, room, ACCENT)
                tile.text(source, SMALL, GAP_PX, TILE_PX - SMALL.line - 4, room, PAPER.muted)

        self.add(TILE_PX + 2 * GAP_PX, draw)

    def space(self) -> None:
        self.add(max(0, min(GAP_PX, self._room)), lambda _page: None)

    def findings(self, findings: ReportFindings) -> None:
        if findings.headlines:
            self.headlines(findings.headlines)
        for warning in findings.warnings:
            self.paragraph(warning, BOLD, PROBLEM)
        if findings.warnings:
            self.space()
        for sheet in findings.sheets:
            self.sheet(sheet)
        self._starts_page = len(self.pages) == 1

    def section(self, section: ReportPart) -> None:
        title, is_panel = tr(SECTIONS[section.key]), section.key in PANEL_TITLES
        for index, sheet in enumerate(section.sheets):
            if is_panel or not index:
                self.heading(title if sheet.title in ("", title) else f"{title}: {sheet.title}", 17, ACCENT)
            if about := " · ".join(filter(None, (section.choices, excerpt_text(sheet, sheet.view_s)))):
                self.heading(about, 12, PAPER.muted, bold=False)
            self.sheet(sheet, whole=is_panel)

    def table(self, table: Table) -> None:
        """A long one goes on over the page, under its header again."""
        layout, first = TableLayout(table, WIDTH, WIDTH), 0
        while first < len(table.rows):
            count = layout.rows_within(first, self._room - GAP_PX)
            left = len(table.rows) - first
            if count < (left if left <= UNBROKEN_ROWS else FEWEST_ROWS) and self.pages[-1]:
                self._turn_page()
                continue
            rows = slice(first, first + max(count, 1))
            self.add(layout.height(rows) + GAP_PX, partial(layout.draw, rows=rows))
            first = rows.stop

    def sheet(self, sheet: Sheet, whole: bool = False) -> None:
        """A `whole` sheet keeps its tables and notes on the page of its plots, if a page can hold them all."""
        together = SheetLayout(sheet, WIDTH, roomy=True)
        if whole and together.least_height < HEIGHT - 100:
            self._figure(together, grows=bool(sheet.plots))
            return
        if sheet.plots:
            plots = Sheet("", sheet.plots, span_s=sheet.span_s, view_s=sheet.view_s)
            self._figure(SheetLayout(plots, WIDTH, roomy=True))
        for table in sheet.tables:
            self.table(table)
        for note in sheet.notes:
            self.paragraph(note, SMALL)
        if sheet.notes:
            self.space()

    def _figure(self, layout: SheetLayout, grows: bool = True) -> None:
        shrink = min(1.0, (HEIGHT - 100) / layout.least_height)  # a session may have dozens of channels
        least_height = shrink * layout.least_height + GAP_PX

        def draw(page: DrawingPage, height: float = least_height) -> None:
            layout.draw(page.moved(0, 0, shrink), (height - GAP_PX) / shrink)

        self.add(least_height, draw, grows)


def _laid_out(report: Report, progress: Progress) -> _Pages:
    pages = _Pages()
    pages.heading(tr("PulseBench report: {name}", name=report.name), 24)
    pages.paragraph(report.about, PLAIN, PAPER.text)
    written = datetime.now().astimezone().isoformat(" ", "minutes")
    pages.paragraph(tr("Written {time} by PulseBench {version}.", time=written, version=__version__), SMALL)
    if report.simulated:
        pages.banner(tr("SIMULATED DATA. These signals come from the simulator, not from a person."))
    if report.findings:
        pages.findings(report.findings)
    missing = [[tr(SECTIONS[each.key]), each.missing] for each in report.parts if each.missing]
    last_panel = next((each for each in reversed(report.parts) if each.key in PANEL_TITLES), None)
    for index, each in enumerate(report.parts):
        progress(index / len(report.parts))
        pages.section(each)
        if missing and each is last_panel:
            pages.heading(tr("Panels that do not apply"), 17, ACCENT)
            pages.table(Table("", [], missing))
    return pages
