"""Exporting what a sheet viewer shows: as a picture, as numbers, or to the clipboard."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QMenu, QPushButton

from app.errors import Cancelled, InputError, PulseBenchError
from app.operations.figures import numbers
from app.operations.figures.model import Sheet
from app.operations.figures.request import excerpt_text
from app.progress import Progress
from app.text import tr
from app.widgets.common import ask_save_path, show_error, show_notice
from app.widgets.panels.viewer import SheetViewer
from app.widgets.tasks import run_task


def export_button(picture: Callable[[], None], table: Callable[[], None], copy: Callable[[], None]) -> QPushButton:
    control = QPushButton(tr("Export"), autoDefault=False)
    menu = QMenu(control)
    menu.addAction(tr("Picture…"), picture)
    menu.addAction(tr("Numbers…"), table)
    menu.addAction(tr("Copy tables"), copy)
    control.setMenu(menu)
    return control


def save_picture(viewer: SheetViewer, about: str, stem: Path) -> None:
    """The view that is shown, as it is zoomed. `stem` is the path to offer, less its suffix."""
    from app.operations.figures.drawing.pictures import write_picture

    sheet, zoom = viewer.canvas.sheet, viewer.canvas.zoom
    filters = ";;".join((tr("PNG picture (*.png)"), tr("SVG drawing (*.svg)"), tr("PDF drawing (*.pdf)")))
    caption = " · ".join(filter(None, (about, excerpt_text(sheet, zoom.time_s))))

    def write(path: Path, _progress: Progress) -> None:
        write_picture(sheet, zoom, caption, path, True)

    _save(viewer, tr("Export the picture"), filters, Path(f"{stem}.png"), write)


def save_numbers(viewer: SheetViewer, sheets: Sequence[Sheet], about: Mapping[str, object], stem: Path) -> None:
    """The tables and the plotted values of some of the viewer's sheets."""
    views_s = {x.title: view_s for x in sheets if (view_s := viewer.zooms[x].time_s or x.span_s)}

    def write(path: Path, progress: Progress) -> None:
        numbers.write_numbers(sheets, about, path, views_s, True, progress)

    _save(viewer, tr("Export the numbers"), tr("CSV table (*.csv)"), Path(f"{stem}.csv"), write)


def copy_tables(viewer: SheetViewer) -> None:
    if viewer.canvas.sheet.tables:
        QApplication.clipboard().setText(numbers.tables_text(viewer.canvas.sheet))
    else:
        show_notice(viewer, tr("This view has no table."))


def _save(viewer: SheetViewer, title: str, filters: str, start: Path, write: Callable[[Path, Progress], None]) -> None:
    if not (viewer.canvas.sheet.plots or viewer.canvas.sheet.tables):
        show_notice(viewer, tr("There is nothing to export yet. Choose a panel that shows a result."))
    elif path := ask_save_path(viewer, title, filters, start):
        try:
            if start.suffix == ".csv" and path.suffix.lower() != ".csv":
                raise InputError(tr("Numbers are saved as CSV. End the name in .csv."))
            run_task(viewer, tr("Writing {name}…", name=path.name), partial(write, path))
        except PulseBenchError as error:
            show_error(viewer, str(error))
        except Cancelled:
            pass
