"""The study browser: a folder's sessions, their batch analysis, and agreement across subjects."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QCloseEvent, QHideEvent, QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from app.errors import PulseBenchError
from app.operations.studies.folder import Entry, list_sessions
from app.progress import Progress
from app.text import tr
from app.widgets import common
from app.widgets.common import STRETCH, ElidedLabel, button, choice, column, plain_label, row
from app.widgets.study.tables import Row, RowTable
from app.widgets.tasks import TaskBar

if TYPE_CHECKING:
    from app.operations.analysis.methods import Settings
    from app.operations.studies.study import Study

SESSION_COLUMNS = ("file", "subject", "start", "duration_s", "labelled_share", "usable_share", "simulated", "error")


class StudyBrowser(QWidget):
    """Changes no session. Call `stop` before the application ends."""

    open_requested = Signal(Path)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.folder: Path | None = None
        self._profile: Settings | None = None
        self._usable: dict[tuple[Path, tuple[int, ...]], Row] = {}  # by file and its stamp
        self._folder_label = ElidedLabel(tr("Choose the folder that holds a study's sessions."), "heading")
        self.status = plain_label(kind="muted", wrap=True)
        self.sessions, self.results = RowTable(tr("Sessions")), RowTable(tr("Results"))
        self.agreement = RowTable(tr("Agreement across subjects"))
        self.tabs = QTabWidget()
        for table in (self.sessions, self.results, self.agreement):
            self.tabs.addTab(table, table.accessibleName())
        self.method = choice(
            [(tr("Default methods"), "default"), (tr("As published"), "paper"), (tr("Morphology method"), "morphology")]
        )
        self.method.setAccessibleName(tr("Method"))
        self.refresh_button = button(tr("Refresh"), self.refresh)
        self.open_button = button(tr("Open session"), self._open_selected)
        self.analyse_button = button(tr("Analyse all"), self.analyse, "primary")
        self.export_button = button(tr("Export table…"), self._export)
        self._listing, self._analysing = TaskBar(), TaskBar()
        choose = button(tr("Choose folder…"), self._choose_folder)
        self.setLayout(
            column(
                row(self._folder_label, choose, self.refresh_button, grow=self._folder_label),
                self.tabs,
                self.status,
                self._listing,
                self._analysing,
                row(self.open_button, STRETCH, self.method, self.analyse_button, self.export_button),
                margin=12,
                grow=self.tabs,
            )
        )
        self.sessions.activated.connect(self._open_at)
        self.sessions.selectionModel().selectionChanged.connect(self._update_buttons)
        self.tabs.currentChanged.connect(self._update_buttons)
        for bar in (self._listing, self._analysing):
            bar.failed.connect(self._show_failure)
            bar.cancelled.connect(self._update_buttons)
        self._update_buttons()

    @property
    def busy(self) -> bool:
        return self._listing.busy or self._analysing.busy

    def set_folder(self, path: Path) -> None:
        if path != self.folder:
            self._analysing.cancel()
            for table in (self.sessions, self.results, self.agreement):
                table.fill((), [])
            self.tabs.setCurrentWidget(self.sessions)
        self.folder = path
        self._folder_label.setText(str(path))
        self.refresh()

    def set_settings(self, settings: "Settings | None") -> None:
        """The profile to analyse with; None for the defaults."""
        if settings != self._profile:
            self._profile, self._usable = settings, {}
            self.method.setCurrentIndex(self.method.findData(settings.method if settings else "default"))
            self.refresh()

    def refresh(self) -> None:
        if folder := self.folder:
            self._listing.start(tr("Reading the folder"), lambda progress: list_sessions(folder, progress), self._list)
        self._update_buttons()

    def neighbour(self, path: Path, step: int) -> Path | None:
        """The readable session `step` rows from `path` as the table is now sorted, or None past either end."""
        paths = [entry["path"] for entry in self.sessions.rows if entry["duration_s"] is not None]
        places = [place + step for place, known in enumerate(paths) if known.resolve() == path.resolve()]
        return paths[places[0]] if places and 0 <= places[0] < len(paths) else None

    def analyse(self) -> None:
        """The selected sessions if there are several, or else all."""
        paths, folder, method = [x["path"] for x in self._chosen()], self.folder or Path(), self.method.currentData()

        def work(progress: Progress) -> "Study":
            from app.operations.studies.study import analyze_study

            return analyze_study(paths, folder, replace(self._settings(), method=method), progress)

        self._analysing.start(tr("Analysing sessions: {count}", count=len(paths)), work, self._show_study)
        self._update_buttons()

    def stop(self) -> None:
        self._listing.stop()
        self._analysing.stop()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous() and not self._listing.busy:
            self.refresh()  # labels may have changed meanwhile

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and self.sessions.rows:
            self._listing.cancel()  # leave the processor, and the files, to what the operator turned to

    def closeEvent(self, _event: QCloseEvent) -> None:
        self.stop()

    def _settings(self) -> "Settings":
        from app.operations.analysis.methods import DEFAULTS

        return self._profile or DEFAULTS

    def _chosen(self) -> list[Row]:
        selected = self.sessions.selected_rows()
        return selected if len(selected) > 1 else self.sessions.rows

    def _list(self, entries: list[Entry]) -> None:
        selected = [entry["path"] for entry in self.sessions.selected_rows()[:1]]
        rows = [
            {
                **entry._asdict(),
                "file": entry.path.relative_to(self.folder or "").as_posix(),
                **self._usable.get((entry.path, entry.stamp), {}),
            }
            for entry in entries
        ]
        self.sessions.fill(SESSION_COLUMNS, rows)
        for place, entry in enumerate(self.sessions.rows):
            if entry["path"] in selected:
                self.sessions.selectRow(place)
        empty = tr("There are no sessions (.h5) in this folder. Record or import some, or choose another.")
        self._say(tr("Sessions: {count}. Double-click one to open it.", count=len(rows)) if rows else empty)
        self._measure_next()

    def _measure_next(self) -> None:
        """The usable share needs an analysis, so it is filled in one session at a time."""
        waiting = [entry for entry in self.sessions.rows if "usable_share" not in entry and not entry["error"]]
        if waiting and self.isVisible():
            entry, known = waiting[0], self._usable

            def work(progress: Progress) -> Row:
                from app.operations.studies.study import usable_share

                try:
                    return {"usable_share": usable_share(entry["path"], self._settings(), progress)}
                except PulseBenchError as error:
                    return {"error": str(error)}

            def done(found: Row) -> None:
                known[entry["path"], entry["stamp"]] = found
                entry.update(found)
                self.sessions.viewport().update()
                self._measure_next()

            self._listing.start(tr("Finding the usable share; sessions left: {count}", count=len(waiting)), work, done)
        self._update_buttons()

    def _show_study(self, study: "Study") -> None:
        self.results.fill(*study.results)
        self.agreement.fill(*study.agreement)
        self.tabs.setCurrentWidget(self.results)
        if failed := [entry["file"] for entry in study.results.rows if entry.get("error")]:
            names = ", ".join(failed[:5]) + ("…" if len(failed) > 5 else "")
            self._say(tr("Not analysed: {names}. The Problem column says why.", names=names), "error")
        elif not study.agreement.rows:
            self._say(tr("Analysed. Agreement needs a reference beside the sensor: an ECG or a heart-rate strap."))
        else:
            self._say(tr("Analysed. Agreement compares mean heart rates, with one pair for each subject."))
        self._update_buttons()

    def _say(self, text: str, kind: str = "muted") -> None:
        self.status.setText(text)
        common.set_kind(self.status, kind)

    def _show_failure(self, text: str) -> None:
        self._say(text, "error")
        self._update_buttons()

    def _shown_table(self) -> RowTable:
        return (self.sessions, self.results, self.agreement)[self.tabs.currentIndex()]

    def _update_buttons(self, *_signal: Any) -> None:
        selected = self.sessions.selected_rows()
        self.refresh_button.setEnabled(self.folder is not None)
        self.open_button.setEnabled(len(selected) == 1 and self._shown_table() is self.sessions)
        self.analyse_button.setEnabled(bool(self.sessions.rows) and not self._analysing.busy)
        several = tr("Analyse {count} selected", count=len(selected))
        self.analyse_button.setText(several if len(selected) > 1 else tr("Analyse all"))
        self.export_button.setEnabled(bool(self._shown_table().rows))

    def _choose_folder(self) -> None:
        if folder := common.ask_folder(self, tr("Choose the study's folder"), self.folder):
            self.set_folder(folder)

    def _open_at(self, index: QModelIndex) -> None:
        self.open_requested.emit(self.sessions.rows[index.row()]["path"])

    def _open_selected(self) -> None:
        self.open_requested.emit(self.sessions.selected_rows()[0]["path"])

    def _export(self) -> None:
        from app.operations.studies.study import Table

        table, name = self._shown_table(), ("sessions.csv", "results.csv", "agreement.csv")[self.tabs.currentIndex()]
        path = common.ask_save_path(self, tr("Export table"), tr("CSV files (*.csv)"), (self.folder or Path()) / name)
        if not path:
            return
        if path.suffix.lower() != ".csv":  # which also keeps a slip from replacing a session
            common.show_error(self, tr("The table is written as CSV. Give a name that ends in .csv."))
            return
        try:
            Table(table.columns, table.rows).export(path, force=True)
        except PulseBenchError as error:
            common.show_error(self, str(error))
        else:
            self._say(tr("Exported to {path}.", path=path))
