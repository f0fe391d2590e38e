"""The study browser: a folder's recordings, their conditions, and the plots and tables across subjects."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QCloseEvent, QHideEvent, QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from app.errors import Cancelled, PulseBenchError
from app.formats.options import AS_FOUND, ImportOptions
from app.operations.studies.folder import Listing, list_folder
from app.operations.studies.members import StudyMember, markers_in
from app.operations.studies.plan import NO_PLAN, StudyPlan, load_plan, save_plan
from app.progress import Progress, part
from app.text import tr
from app.widgets import common
from app.widgets.common import ElidedLabel, button, choice, column, plain_caption, plain_label, row
from app.widgets.study.guide import StudyGuide
from app.widgets.study.plan_dialog import PlanDialog
from app.widgets.study.tables import METHODS, Row, RowTable
from app.widgets.tasks import TaskBar, run_task

if TYPE_CHECKING:
    from app.operations.analysis.methods import Settings
    from app.operations.studies.study import MemberFigures, Study, StudyTable
    from app.widgets.study.plots import StudyPlot

SESSION_COLUMNS = (
    *("file", "subject", "start", "duration_s", "labelled_share", "usable_share", "simulated"),
    *("condition_names", "error", "notes"),
)
_Stamp = tuple[Path, tuple[int, ...]]  # a file as it was at one time


def _stamp(entry: Row) -> _Stamp:
    return entry["path"], entry["stamp"]


class StudyBrowser(QWidget):
    """Changes no recording. Call `stop` before the application ends."""

    open_requested = Signal(Path)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.folder: Path | None = None
        self.plots: dict[str, StudyPlot] = {}
        self._profile: Settings | None = None
        self._plan = self._stored_plan = NO_PLAN  # they differ where the folder cannot be written to
        self._passed_over: dict[str, str] = {}
        self._facts: dict[_Stamp, Row] = {}  # under the plan and the profile
        self._figures: dict[tuple[_Stamp, Settings], MemberFigures] = {}  # under the plan
        self._study: Study | None = None
        self._analysed: set[_Stamp] = set()  # what the results are of
        self._only: set[Path] = set()  # without suffixes; empty if the results are of all the recordings
        self._build()

    def _build(self) -> None:
        self._folder_label = ElidedLabel(tr("Choose the folder that holds a study's recordings."), "heading")
        self.status = plain_label(kind="muted", wrap=True)
        self.sessions, self.results = RowTable(tr("Recordings")), RowTable(tr("Results"))
        self.agreement, self.others = RowTable(tr("Agreement across subjects")), RowTable(tr("Passed over"))
        self.tabs = QTabWidget()
        self.method = choice((tr(title), name) for name, title in METHODS.items())
        self.method.setAccessibleName(tr("Method"))
        self.refresh_button = button(tr("Refresh"), self.refresh)
        self.open_button = button(tr("Open recording"), self._open_selected)
        self.reading_button = button(tr("Set import options…"), self._ask_reading)
        self.conditions_button = button(tr("Set conditions…"), self._ask_conditions)
        self.analyse_button = button(tr("Analyse all"), self.analyse, "primary")
        self.tidy_button = button(tr("Export tidy table…"), self._export_tidy)
        self.export_button = button(tr("Export this table…"), self._export_shown)
        self.guide = StudyGuide(
            [self.open_button, self.reading_button],
            [self.conditions_button],
            [self.method, self.analyse_button, self.tidy_button, self.export_button],
        )
        self._listing, self._analysing = TaskBar(), TaskBar()
        choose = button(tr("Choose folder…"), self._choose_folder)
        head = row(self._folder_label, choose, self.refresh_button, grow=self._folder_label)
        body = row(self.guide, self.tabs, grow=self.tabs)
        self.setLayout(column(head, body, self.status, self._listing, self._analysing, margin=4, grow=body))
        self._arrange_tabs([])
        self.sessions.activated.connect(self._open_at)
        self.sessions.selectionModel().selectionChanged.connect(self._select)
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
            self._study, self._passed_over, self._stored_plan = None, {}, NO_PLAN
            self._use_plan(NO_PLAN)
            for table in (self.sessions, self.results, self.agreement, self.others):
                table.fill((), [])
            self._arrange_tabs([])
        self.folder = path
        self._folder_label.setText(str(path))
        self.refresh()

    def set_settings(self, settings: "Settings | None") -> None:
        """The profile to analyse with; None for the defaults."""
        if settings != self._profile:
            self._profile, self._facts, self._analysed = settings, {}, set()
            self.method.setCurrentIndex(self.method.findData(settings.method if settings else "default"))
            self.refresh()

    def refresh(self) -> None:
        if folder := self.folder:

            def work(progress: Progress) -> tuple[Listing, StudyPlan]:
                return list_folder(folder, progress), load_plan(folder)

            self._listing.start(tr("Reading the folder"), work, lambda found: self._list(*found))
        self._update_buttons()

    def neighbour(self, path: Path, step: int) -> Path | None:
        """The readable recording `step` rows from `path` as the table is now sorted, or None past either end."""
        paths = [x["path"] for x in self.sessions.rows if x["duration_s"] is not None or not x["is_session"]]
        # A file that was imported since the folder was read has a session of its name beside it.
        paths = [x.with_suffix(".h5") if x.with_suffix(".h5").is_file() else x for x in paths]
        paths = list(dict.fromkeys(paths))
        places = [place + step for place, known in enumerate(paths) if known.resolve() == path.resolve()]
        return paths[places[0]] if places and 0 <= places[0] < len(paths) else None

    def reading_of(self, path: Path) -> ImportOptions:
        """The options that a file was read with."""
        helped = any(x.get("helped") and x["path"] == path for x in self.sessions.rows)
        return self._plan.reading if helped and self._plan.reading else AS_FOUND

    def analyse(self) -> None:
        """The selected recordings if there are several, or else all."""
        selected = self.sessions.selected_rows()
        self._only = {entry["path"].with_suffix("") for entry in selected} if len(selected) > 1 else set()
        self._analyse(show=True)

    def stop(self) -> None:
        self._listing.stop()
        self._analysing.stop()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous() and not self._listing.busy:
            self.refresh()  # labels and conditions may have changed meanwhile

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and self.sessions.rows:
            self._listing.cancel()  # leave the processor, and the files, to what the operator turned to

    def closeEvent(self, _event: QCloseEvent) -> None:
        self.stop()

    def _settings(self, method: str = "") -> "Settings":
        from app.operations.analysis.methods import DEFAULTS

        settings = self._profile or DEFAULTS
        return replace(settings, method=method or settings.method)

    def _chosen(self) -> list[Row]:
        return [x for x in self.sessions.rows if not self._only or x["path"].with_suffix("") in self._only]

    def _use_plan(self, plan: StudyPlan) -> None:
        self._plan, self._facts, self._figures, self._analysed = plan, {}, {}, set()

    def _list(self, listing: Listing, plan: StudyPlan) -> None:
        if plan != self._stored_plan:
            self._stored_plan = plan
            self._use_plan(plan)
        selected = [entry["path"].with_suffix("") for entry in self.sessions.selected_rows()[:1]]
        rows = [{**entry._asdict(), **self._facts.get((entry.path, entry.stamp), {})} for entry in listing.entries]
        self.sessions.fill(SESSION_COLUMNS, rows)
        self._passed_over = listing.passed_over
        self.others.fill(
            ("other_file", "why"), [{"other_file": x, "why": why} for x, why in listing.passed_over.items()]
        )
        self._arrange_tabs()
        for place, entry in enumerate(self.sessions.rows):
            if entry["path"].with_suffix("") in selected:
                self.sessions.selectRow(place)
        if not rows:
            self._say(tr("There are no sessions or importable files in this folder. Record some, or choose another."))
        elif not self._study:
            self._say(tr("Double-click a recording to open it. Analyse compares them all."))
        if self._study and self._analysed != set(map(_stamp, self._chosen())):
            self._analyse(show=False)
        else:
            self._measure_next()

    def _measure_next(self) -> None:
        """Much of a row needs an analysis, so the rows are filled in one at a time."""
        waiting = [x for x in self.sessions.rows if _stamp(x) not in self._facts]
        if waiting and self.isVisible() and not self._analysing.busy:
            entry, member, figures = waiting[0], self._member(waiting[0]), self._figures

            def work(progress: Progress) -> "MemberFigures":
                from app.operations.studies.study import analyze_member

                found = analyze_member(member, settings := self._settings(), progress, experiments=False)
                if settings.method == "default":  # which has no experiments, so nothing is lacking
                    figures[_stamp(entry), settings] = found
                return found

            def done(found: "MemberFigures") -> None:
                self._note({_stamp(entry): found.facts})
                self._measure_next()

            self._listing.start(tr("Reading the recordings; left: {count}", count=len(waiting)), work, done)
        self._update_buttons()

    def _member(self, entry: Row) -> StudyMember:
        return StudyMember(entry["path"], entry["file"], self._plan)

    def _note(self, facts: dict[_Stamp, Row]) -> None:
        self._facts |= facts
        for entry in self.sessions.rows:
            entry.update(facts.get(_stamp(entry), {}))
        self.sessions.fit_columns()

    def _analyse(self, show: bool) -> None:
        """Only what has changed is analysed again. `show` turns to the result."""
        members = {_stamp(entry): self._member(entry) for entry in self._chosen()}
        method, figures = self.method.currentData(), self._figures

        def work(progress: Progress) -> "Study":
            from app.operations.studies.study import analyze_member, gathered

            for module in ("app.widgets.study.plots", "app.widgets.panels.rendering"):
                import_module(module)  # here, so that the window does not wait for matplotlib and its fonts
            settings = self._settings(method)
            for index, (stamp, member) in enumerate(members.items()):
                stage = part(progress, index / len(members), (index + 1) / len(members))
                stage(0.0)
                if (known := figures.get((stamp, settings))) is None or not known.rows:
                    figures[stamp, settings] = analyze_member(member, settings, stage)
            return gathered([figures[stamp, settings] for stamp in members])

        def done(study: "Study") -> None:
            self._analysed, settings = set(members), self._settings(method)
            if settings == self._settings():
                self._note({stamp: figures[stamp, settings].facts for stamp in members})
            self._show_study(study, settings, show)
            self._measure_next()

        self._listing.cancel()
        self._analysing.start(tr("Analysing recordings: {count}", count=len(members)), work, done)
        self._update_buttons()

    def _show_study(self, study: "Study", settings: "Settings", show: bool) -> None:
        from app.widgets.study.plots import StudyPlot, figures_of

        self._study, keys = study, figures_of(study)
        self.results.fill(*study.results)
        self.agreement.fill(*study.agreement)
        made_by = " · ".join([tr(METHODS[settings.method]), *[tr("changed parameters")] * bool(settings.changed)])
        for key in keys:
            self.plots[key] = self.plots.get(key) or StudyPlot(key, self)
            self.plots[key].show_study(study, self.folder or Path(), made_by)
        self._arrange_tabs(keys)
        if show:
            named = any(member.get("condition_names") for member in study.members)
            first = keys[2] if keys[2:] else keys[bool(study.agreement.rows) and not named]
            self.tabs.setCurrentWidget(self.plots[first])
        if failed := [member["file"] for member in study.members if member.get("error")]:
            names = ", ".join(failed[:5]) + ("…" if len(failed) > 5 else "")
            self._say(tr("Not analysed: {names}. The Problem column says why.", names=names), "error")
        else:
            text = tr(
                "Analysed {done} of {count}: {how}.",
                done=len(study.members),
                count=len(self.sessions.rows),
                how=made_by,
            )
            self._say(text)

    def _arrange_tabs(self, keys: list[str] | None = None) -> None:
        """Only those with something to show. `keys` are of the plots, by default those that are there."""
        shown = [self.tabs.widget(index) for index in range(self.tabs.count())]
        plots = [x for x in self.plots.values() if x in shown] if keys is None else [self.plots[key] for key in keys]
        wanted = [self.sessions, *plots, *(x for x in (self.results, self.agreement, self.others) if x.rows)]
        if wanted != shown:
            current = self.tabs.currentWidget()
            self.tabs.clear()
            for widget in wanted:
                self.tabs.addTab(widget, plain_caption(widget.accessibleName()))
            self.tabs.setCurrentWidget(current if current in wanted else self.sessions)

    def _say(self, text: str, kind: str = "muted") -> None:
        self.status.setText(text)
        common.set_kind(self.status, kind)

    def _show_failure(self, text: str) -> None:
        self._say(text, "error")
        self._update_buttons()

    def _select(self, *_signal: Any) -> None:
        """A cell has no room for a whole message."""
        if len(selected := self.sessions.selected_rows()) == 1:
            entry = selected[0]
            if text := entry["error"] or entry.get("notes"):
                self._say(text, "error" if entry["error"] else "muted")
        self._update_buttons()

    def _asking(self) -> list[Row]:
        """The files that cannot be read unaided, the selected ones first."""
        return [
            x
            for x in (*self.sessions.selected_rows(), *self.sessions.rows)
            if x.get("needs_option") and not x["is_session"]
        ]

    def _update_buttons(self, *_signal: Any) -> None:
        selected, rows, shown = self.sessions.selected_rows(), self.sessions.rows, self.tabs.currentWidget()
        self.guide.show_rows(rows, self._passed_over)
        self.refresh_button.setEnabled(self.folder is not None)
        self.open_button.setEnabled(len(selected) == 1 and shown is self.sessions)
        self.reading_button.setVisible(bool(self._asking() or self._plan.reading))
        self.conditions_button.setEnabled(bool(rows))
        self.analyse_button.setEnabled(bool(rows) and not self._analysing.busy)
        several = tr("Analyse {count} selected", count=len(selected))
        self.analyse_button.setText(several if len(selected) > 1 else tr("Analyse all"))
        self.tidy_button.setEnabled(bool(self._analysed) and not self._analysing.busy)
        self.export_button.setEnabled(isinstance(shown, RowTable) and bool(shown.rows) and shown is not self.others)

    def _choose_folder(self) -> None:
        if folder := common.ask_folder(self, tr("Choose the study's folder"), self.folder):
            self.set_folder(folder)

    def _open_at(self, index: QModelIndex) -> None:
        self.open_requested.emit(self.sessions.rows[index.row()]["path"])

    def _open_selected(self) -> None:
        self.open_requested.emit(self.sessions.selected_rows()[0]["path"])

    def _ask_conditions(self) -> None:
        rows = self.sessions.rows
        known = [x["marker_texts"] for x in rows if "marker_texts" in x]
        unread = [self._member(x) for x in rows if "marker_texts" not in x and not x["error"]]
        try:
            markers = known + run_task(self, tr("Reading the markers…"), partial(markers_in, unread))
        except Cancelled:
            return
        dialog = PlanDialog(self._plan, [x["file"] for x in rows], markers, self)
        if dialog.exec():
            self._change_plan(dialog.plan)
        dialog.deleteLater()

    def _ask_reading(self) -> None:
        from app.widgets.exchange.import_dialog import ImportDialog

        helped = [x for x in self.sessions.rows if x.get("helped")]
        if not (entries := self._asking() or helped):
            return
        dialog = ImportDialog(entries[0]["path"], self, self._plan.reading or AS_FOUND)
        dialog.setWindowTitle(tr("How to read the files that cannot be read unaided"))
        dialog.import_button.setText(tr("Use for all of them"))
        if dialog.exec() and dialog.session:
            dialog.session.close()
            self._change_plan(replace(self._plan, reading=dialog.options))
        dialog.deleteLater()

    def _change_plan(self, plan: StudyPlan) -> None:
        if plan != self._plan:
            self._use_plan(plan)
            try:
                save_plan(plan, self.folder or Path())
                self._stored_plan = plan
            except PulseBenchError as error:
                common.show_notice(self, f"{error}\n{tr('The choices hold until you leave this study.')}")
        self.analyse()

    def _export_tidy(self) -> None:
        from app.operations.studies.study import TIDY_NAME, tidy_table

        self._export(tidy_table(self._study.results.rows if self._study else []), TIDY_NAME)

    def _export_shown(self) -> None:
        from app.operations.studies.study import StudyTable

        names = {self.sessions: "sessions.csv", self.results: "results.csv", self.agreement: "agreement.csv"}
        for table, name in names.items():
            if table is self.tabs.currentWidget():
                rows = [{**x, "condition_names": "; ".join(x.get("condition_names", ()))} for x in table.rows]
                self._export(StudyTable(table.columns, rows), name)

    def _export(self, table: "StudyTable", name: str) -> None:
        path = common.ask_save_path(self, tr("Export table"), tr("CSV files (*.csv)"), (self.folder or Path()) / name)
        if not path:
            return
        if path.suffix.lower() != ".csv":  # which also keeps a slip from replacing a session
            common.show_error(self, tr("The table is written as CSV. Give a name that ends in .csv."))
            return
        try:
            table.export(path, force=True)
        except PulseBenchError as error:
            common.show_error(self, str(error))
        else:
            self._say(tr("Exported to {path}.", path=path))
