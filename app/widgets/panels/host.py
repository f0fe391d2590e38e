"""The analysis panels of one session: what is chosen, when it is computed, and its export."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QStackedWidget, QWidget

from app import __version__
from app.errors import InputError
from app.operations.analysis.methods import Settings
from app.operations.analysis.result import Analysis, inputs_of
from app.operations.analysis.summary import Range
from app.operations.figures import panels
from app.operations.figures.calibration import ANOTHER_FILE, NOISE
from app.operations.figures.catalogue import PANEL_TITLES
from app.operations.figures.model import Sheet
from app.operations.figures.request import (
    METHOD_TITLES,
    Choice,
    choices_text,
    choose,
    range_text,
    snapshot,
)
from app.progress import Progress
from app.session.model import Session
from app.text import tr
from app.widgets.common import (
    STRETCH,
    ask_open_path,
    button,
    choice,
    column,
    plain_caption,
    row,
)
from app.widgets.panels import exporting
from app.widgets.panels.choices import ChoiceBar
from app.widgets.panels.editor import ParameterEditor
from app.widgets.panels.fitting import FitBar
from app.widgets.panels.viewer import SheetViewer, tab_bar
from app.widgets.tasks import TaskBar

RANGE, WHOLE, SELECTION = "range", "whole", "selection"
PENDING = "…"  # the tab of the views that are still being computed
KEPT_RESULTS, KEPT_ANALYSES = 12, 4
TELLING_S = 10.0  # a shorter selection is usually left over from labelling, so it is offered but not chosen


class _Wanted(NamedTuple):
    """All that a panel's result depends on, besides the session."""

    key: str
    settings: Settings
    within: Range | None
    chosen: tuple[tuple[str, str], ...]
    quick_only: bool = False


_peoples_work = attrgetter("labels", "beat_edits", "kind_edits", "steps", "conditions")


def _sheets(wanted: _Wanted, session: Session, analysis: Analysis, progress: Progress) -> list[Sheet]:
    import_module("app.widgets.panels.rendering")  # here, so that the window does not wait for matplotlib and its fonts
    key, settings, within, chosen, quick_only = wanted
    return panels.panel_sheets(key, session, settings, analysis, within, dict(chosen), progress, quick_only)


class AnalysisPanels(QWidget):
    go_to = Signal(float)  # the session time of a clicked point
    analysis_ready = Signal(object)  # a new, unaided Analysis of the whole session
    profile_saved = Signal(object)  # its Path

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._session: Session | None = None  # a snapshot, which the threads read
        self._path = Path()
        self._given = self._settings = Settings()
        self._selection: Range | None = None
        self._rater, self._range = "", WHOLE
        self._wishes: dict[str, dict[str, str]] = {key: {} for key in PANEL_TITLES}
        self._open_sheets: dict[str, str] = {}
        self._choices: list[Choice] = []
        self._analyses: dict[str, Analysis] = {}
        self._results: dict[_Wanted, list[Sheet]] = {}
        self._running: str | _Wanted | None = None
        self._waiting = False
        self._ready: Sequence[Sheet] = ()  # to look at while the rest of the panel is computed
        self._build()

    def _build(self) -> None:
        self.tabs = tab_bar()
        for title in PANEL_TITLES.values():
            self.tabs.addTab(plain_caption(tr(title)))
        self.method = choice((tr(title), name) for name, title in METHOD_TITLES.items())
        self.method.setAccessibleName(tr("Method"))
        self.parameters_button = QPushButton(tr("Parameters"), autoDefault=False)
        self.parameters_button.setCheckable(True)
        self.export_button = exporting.export_button(self.export_picture, self.export_numbers, self.copy_tables)
        self.choice_bar, self.fit_bar, self._bars = ChoiceBar(), FitBar(), QStackedWidget()
        self._bars.addWidget(self.choice_bar)
        self._bars.addWidget(self.fit_bar)
        self.viewer, self.editor, self.task = SheetViewer(), ParameterEditor(), TaskBar()
        self.retry_button = button(tr("Try again"), self._refresh)
        self.editor.hide()
        self.retry_button.hide()
        body = row(self.viewer, self.editor, grow=self.viewer)
        head = row(self.tabs, STRETCH, self.method, self.parameters_button, self.export_button)
        layout = column(head, row(self._bars, self.retry_button, grow=self._bars), body, self.task, margin=4, grow=body)
        layout.setSpacing(4)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._refresh)
        self.method.currentIndexChanged.connect(self._switch_method)
        self.parameters_button.toggled.connect(self.editor.setVisible)
        self.choice_bar.chosen.connect(self._choose)
        self.editor.applied.connect(self._use_settings)
        self.fit_bar.fitted.connect(self._refresh)
        self.fit_bar.saved.connect(self.profile_saved)
        self.viewer.canvas.go_to.connect(self.go_to)
        self.viewer.tabs.currentChanged.connect(self._sheet_opened)
        self.task.failed.connect(self._stopped)
        self.task.cancelled.connect(self._cancelled)

    def show_session(
        self, session: Session, path: Path, settings: Settings, selection_s: tuple[float, float] | None, rater: str
    ) -> None:
        """Call whenever the panels come into view. Only what has changed is computed again."""
        old, new = self._session, snapshot(session)
        if old is None or (old.info.id, inputs_of(old), self._path) != (new.info.id, inputs_of(new), path):
            self.task.stop()
            self._analyses.clear()
            old = None
        if old is None or _peoples_work(old) != _peoples_work(new):
            self._results.clear()
            self._running = self._running if isinstance(self._running, str) else None
        if path != self._path:
            self._selection, self._range = None, WHOLE
        if settings != self._given:
            self._given = self._settings = settings
        selection = Range(*sorted(selection_s)) if selection_s and selection_s[0] != selection_s[1] else None
        if selection and selection != self._selection and selection.end_s - selection.start_s >= TELLING_S:
            self._range = SELECTION
        elif selection != self._selection and self._range == SELECTION:
            self._range = WHOLE
        self._session, self._path, self._selection, self._rater = new, path, selection, rater
        self._refresh()

    def select_panel(self, key: str) -> None:
        self.tabs.setCurrentIndex(list(PANEL_TITLES).index(key))

    def stop(self) -> None:
        """Wait for the threads, and let go of the session."""
        self.task.stop()
        self._session, self._ready = None, ()
        self._analyses.clear()
        self._results.clear()
        self.viewer.show_sheets([Sheet("")])

    @property
    def _key(self) -> str:
        return list(PANEL_TITLES)[self.tabs.currentIndex()]

    def _ranges(self, session: Session) -> dict[str, tuple[str, Range | None]]:
        ranges: dict[str, tuple[str, Range | None]] = {WHOLE: (tr("whole session"), None)}
        if self._selection:
            ranges[SELECTION] = tr("selection, {range}", range=range_text(self._selection)), self._selection
        for step in sorted(session.steps.values(), key=lambda step: step.start_s):
            if (within := Range(step.start_s, step.end_s)).end_s > within.start_s:
                name = tr(step.name) if step.outcome == "done" else f"{tr(step.name)} ({tr(step.outcome)})"
                ranges[step.id] = f"{name}, {range_text(within)}", within
        return ranges

    def _choose(self, key: str, value: str) -> None:
        if key == RANGE:
            self._range = value
        elif (key, value) != (NOISE, ANOTHER_FILE):
            self._wishes[self._key][key] = value
        elif path := ask_open_path(self, tr("Choose a recording of noise"), start=self._path.parent):
            self._wishes[self._key][key] = str(path)
            self._results.clear()  # the file may have changed
        self._refresh()

    def _switch_method(self) -> None:
        self._use_settings(replace(self._settings, method=self.method.currentData()))

    def _use_settings(self, settings: Settings) -> None:
        self._settings = settings
        self._refresh()

    def _refresh(self) -> None:
        if (session := self._session) is None:
            return
        key, settings, ranges = self._key, self._settings, self._ranges(session)
        self._waiting, self._ready = False, ()
        self.retry_button.hide()
        self.method.blockSignals(True)
        self.method.setCurrentIndex(self.method.findData(settings.method))
        self.method.blockSignals(False)
        changed = settings.changed != self._given.changed
        self.parameters_button.setText(tr("Parameters (changed)") if changed else tr("Parameters"))
        self.fit_bar.offer(session, self._path.parent, settings)
        span = choose(RANGE, tr("Range"), ((text, name) for name, (text, _) in ranges.items()), {RANGE: self._range})
        try:
            choices = panels.PANELS[key].choices(session, {"rater": self._rater, **self._wishes[key]})
        except InputError as lacking:
            self._offer([span], [])
            self._tell(str(lacking))
            return
        chosen = {each.key: each.value for each in choices}
        self._offer([span, *choices], panels.PANELS[key].parameters(session, settings.method, chosen))
        self._compute(session, _Wanted(key, settings, ranges[span.value][1], tuple(chosen.items())))

    def _offer(self, choices: list[Choice], kinds: list[type]) -> None:
        self._choices = choices
        self.choice_bar.show_choices(choices)
        self.editor.show_parameters(kinds, self._settings, self._given)

    def _compute(self, session: Session, wanted: _Wanted) -> None:
        """The analysis is a task of its own, so that it goes on while the operator looks through the panels."""
        method = json.dumps(wanted.settings.to_dict(in_use_only=True))
        if wanted in self._results:
            self._show(self._results[wanted])
        elif analysis := self._analyses.get(method):
            quick = wanted._replace(quick_only=True)
            if panels.PANELS[wanted.key].later and quick not in self._results:
                wanted = quick
            work, done = partial(_sheets, wanted, session, analysis), partial(self._computed, wanted)
            self._start(wanted, tr("Computing the panel…"), work, done, self._results.get(quick, []))
        else:
            latest = next(reversed(self._analyses.values()), None)
            analyse = partial(panels.analysis_for, session, wanted.settings, known=latest)
            self._start(method, tr("Analysing the session…"), analyse, partial(self._analysed, method))

    def _start(
        self,
        what: str | _Wanted,
        title: str,
        work: Callable[[Progress], Any],
        done: Callable[..., None],
        ready: Sequence[Sheet] = (),
    ) -> None:
        self._ready = ready
        self._tell(title)
        self._waiting = True
        if not (self.task.busy and self._running == what):
            self._running = what
            self.task.start(title, work, done)

    def _analysed(self, method: str, result: tuple[Analysis, bool]) -> None:
        analysis, new = result
        self._analyses = dict([*self._analyses.items(), (method, analysis)][-KEPT_ANALYSES:])
        if new:
            self.analysis_ready.emit(analysis)
        self._refresh()

    def _computed(self, wanted: _Wanted, sheets: list[Sheet]) -> None:
        if self._running == wanted:  # or else the labels changed meanwhile
            shown = self._results.get(wanted._replace(quick_only=True), [])
            sheets = [*shown, *sheets[len(shown) :]]  # which keep their zoom
            self._results = dict([*self._results.items(), (wanted, sheets)][-KEPT_RESULTS:])
        self._refresh()

    def _stopped(self, reason: str) -> None:
        if self._waiting:  # and not looking at another panel
            self._tell(reason)
            self.retry_button.show()

    def _cancelled(self) -> None:
        self._stopped(tr("Cancelled."))

    def _tell(self, text: str) -> None:
        title = PENDING if self._ready else tr("Noise levels") if self._key == "calibration" else ""
        self._show([*self._ready, Sheet(title, notes=[text])])

    def _show(self, sheets: Sequence[Sheet]) -> None:
        extra = [self.fit_bar.sheet] if self._key == "calibration" else []
        self.viewer.show_sheets([*sheets, *extra], self._open_sheets.get(self._key, ""))
        self._show_bar()

    def _sheet_opened(self) -> None:
        self._open_sheets[self._key] = self.viewer.canvas.sheet.title
        self._show_bar()

    def _show_bar(self) -> None:
        self._bars.setCurrentWidget(self.fit_bar if self.viewer.canvas.sheet is self.fit_bar.sheet else self.choice_bar)

    def export_picture(self) -> None:
        exporting.save_picture(self.viewer, " · ".join(filter(None, self._about())), self._export_stem())

    def export_numbers(self) -> None:
        """Save the tables and the plotted values of all the panel's views."""
        fit = self.fit_bar.sheet
        sheets = [
            x for x in self.viewer.sheets if (x is fit) == (self.viewer.canvas.sheet is fit) and x.title != PENDING
        ]
        changed = {f"{x.key} parameters": vars(x) for x in self._settings.changed}
        about = {"source": " · ".join(self._about()), **dict(sorted(changed.items()))}
        exporting.save_numbers(self.viewer, sheets, about, self._export_stem())

    def copy_tables(self) -> None:
        exporting.copy_tables(self.viewer)

    def _about(self) -> list[str]:
        """Where the figure came from."""
        program = f"PulseBench {__version__}"
        if self.viewer.canvas.sheet is self.fit_bar.sheet:
            return [", ".join(path.name for path in self.fit_bar.sources), program]
        simulated = [tr("SIMULATED DATA")] if self._session and self._session.info.simulated else []
        changed = [tr("changed parameters")] if self._settings.changed else []
        method = tr(METHOD_TITLES[self._settings.method])
        return [*simulated, self._path.name, choices_text(self._choices), method, *changed, program]

    def _export_stem(self) -> Path:
        return self._path.parent / f"{self._path.stem}-{self._key}"
