"""The commands of review that read or write other files."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.errors import InputError
from app.operations.labelling import raters
from app.operations.labelling.marking import Marking
from app.operations.recording.monitor import load_settings
from app.progress import Progress
from app.text import tr
from app.widgets.actions import Command
from app.widgets.common import ask_open_path, ask_open_paths, ask_save_path
from app.widgets.page import Shell
from app.widgets.review.dialogs import ask_raters
from app.widgets.tasks import run_task


class FileCommands:
    def __init__(self, page: QWidget, shell: Shell, marking: Marking) -> None:
        self._page, self._shell, self._marking = page, shell, marking
        self._editor, self._session = marking.editor, marking.session

    def commands(self) -> dict[str, Command]:
        return {
            "export": Command(self._export),
            "report": Command(self._report),
            "merge": Command(self._merge, self._editor.is_writable),
            "import_labels": Command(self._import_labels, self._editor.is_writable),
        }

    def _export(self) -> None:
        from app.widgets.exchange.export_dialog import ExportDialog, run_export

        dialog = ExportDialog(self._session, self._editor.path, self._marking.range_s, self._page)
        if dialog.exec() and dialog.path:
            run_export(self._page, self._session, dialog.path, dialog.options)
        dialog.deleteLater()

    def _report(self) -> None:
        from app.widgets.exchange.report_dialog import ask_sections

        path, sections = (
            self._editor.path,
            ask_sections(self._page, self._marking.as_in_study(), self._shell.preferences),
        )
        if out := ask_save_path(self._page, tr("Write a PDF report"), "PDF (*.pdf)", path.with_suffix(".pdf")):
            run_task(self._page, tr("Writing the report…"), partial(self._write_report, out, sections))
            self._shell.banner.say(tr("The report is in {path}.", path=out))

    def _write_report(self, out: Path, sections: list[str], progress: Progress) -> None:
        from app.operations.figures.report_pdf import write_report

        settings = load_settings(self._shell.preferences.profile)
        write_report(self._marking.as_in_study(), self._editor.path, out, settings, True, progress, sections)

    def _merge(self) -> None:
        title, before = tr("Choose copies of this session"), len(self._session.labels)
        paths = ask_open_paths(self._page, title, tr("Sessions (*.h5)"), self._editor.path.parent)
        for path in paths:
            copy = raters.read_copy(self._session, path)
            chosen = ask_raters(self._page, path, raters.copy_raters(self._session, copy))
            self._editor.apply(raters.merge_copy(self._session, copy, chosen))
        if paths:
            self._say_count(before)

    def _import_labels(self) -> None:
        from app.operations.exchange.importing import read_labels

        if path := ask_open_path(self._page, tr("Import labels"), "CSV (*.csv *.txt *.tsv)", self._editor.path.parent):
            before, notices = len(self._session.labels), list[str]()
            labels = read_labels(path, self._session, self._marking.rater, notice=notices.append)
            if not labels:
                raise InputError(tr("{path} holds no labels. Choose another file.", path=path))
            self._editor.draw(labels)
            self._say_count(before, *notices)

    def _say_count(self, before: int, *notices: str) -> None:
        counts = {"now": len(self._session.labels), "before": before}
        self._shell.banner.say(
            "\n".join([tr("The session now has {now} labels; it had {before}.", **counts), *notices])
        )
