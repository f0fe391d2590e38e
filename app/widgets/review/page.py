"""The review page: one open session, its analysis, its raters, and the panels."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar

from app.errors import PulseBenchError
from app.operations.analysis.result import Analysis, stored_analysis
from app.operations.figures.catalogue import PANEL_TITLES
from app.operations.labelling import raters
from app.operations.labelling.marking import Marking
from app.operations.recording.monitor import load_settings
from app.operations.studies.plan import NO_PLAN, StudyPlan, plan_over
from app.progress import Progress
from app.session.annotations import Condition, Marker, Step
from app.session.change import Change
from app.session.channel import PULSE_ROLES
from app.session.editor import Editor
from app.session.notices import tell
from app.text import clock_text, tr
from app.widgets.actions import Command
from app.widgets.common import ElidedLabel, ask_text, column, plain_label, row
from app.widgets.page import Page, Shell
from app.widgets.review.dialogs import ChannelDialog, DetailsDialog
from app.widgets.review.files import FileCommands
from app.widgets.review.workbench import Workbench
from app.widgets.tasks import TaskBar, run_task

if TYPE_CHECKING:
    from app.operations.analysis.methods import Settings
    from app.widgets.panels.host import AnalysisPanels

_UNASKED_ANALYSIS_S = 2 * 3600  # a longer session is analysed only on request


class ReviewPage(Page):
    profile_saved = Signal(object)

    def __init__(self, shell: Shell, editor: Editor) -> None:
        super().__init__(shell)
        self.editor, self.session, preferences = editor, editor.session, shell.preferences
        rater = preferences.rater or self.session.info.operator
        self.marking = Marking(editor, rater, min(max(preferences.epoch_s, 0.5), 600))
        self.marking.blind = preferences.blind
        self.marking.set_analysis(stored_analysis(self.session) or stored_analysis(self.session, "paper"))
        self.marking.shows_landmarks = preferences.landmarks
        self._plan, self._file = self._study_plan()
        self._follow_plan()
        editor.listeners.append(self._edited)
        self.workbench = Workbench(shell, self.marking)
        self.workbench.lanes.also_offered.append(shell.actions.by_name["landmarks"])
        if self.marking.shows_landmarks:
            self.workbench.findings.need_measures()
        self.sidebar = self.workbench.sidebar
        self.panels: AnalysisPanels | None = None
        self._settings: Settings | None = None  # as last given to the panels
        self._files = FileCommands(self, shell, self.marking)
        self.tasks, self.tabs, self._stack = TaskBar(), QTabBar(), QStackedWidget()
        self._stack.addWidget(self.workbench)
        self.tasks.setFixedWidth(320)
        self._analyse_button = shell.actions.button("analyse")
        self.outdated = ElidedLabel(tr("The stored analysis is outdated. Labels and beat edits are kept."), "error")
        for widget in (self.outdated, self.tasks, self._analyse_button):
            self.workbench.foot.addWidget(widget)
        self._heading = ElidedLabel(kind="heading")
        self.setLayout(column(self._header(), self._stack, margin=8, grow=self._stack))
        self.setFocusProxy(self.workbench)
        self.tasks.failed.connect(shell.banner.say)
        for signal in (self.tasks.failed, self.tasks.cancelled):
            signal.connect(lambda: shell.actions.refresh())
        self.tabs.currentChanged.connect(lambda: shell.actions.attempt(self._show_tab))
        self.workbench.tools.rater.activated.connect(lambda: shell.actions.attempt(self._rater_chosen))
        self._edited(Change())
        self._analyse_unasked()

    def _study_plan(self) -> tuple[StudyPlan, str]:
        try:
            return plan_over(self.editor.path, self.shell.preferences.study_folder)
        except PulseBenchError as error:
            tell(str(error))
            return NO_PLAN, ""

    def _follow_plan(self) -> None:
        self.marking.study_conditions = self._plan.conditions_for(self.session, self._file)

    def _header(self) -> QHBoxLayout:
        for title in (tr("Signals"), tr("Analysis")):
            self.tabs.addTab(title)
        self.tabs.setDrawBase(False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button, info = self.shell.actions.button, self.session.info
        badges = [tr("SIMULATED")] * info.simulated + [tr("READ-ONLY")] * bool(self.editor.read_only)
        return row(
            self.tabs,
            *map(button, ("back_to_study", "previous_session", "next_session")),
            self._heading,
            *(plain_label(text, "badge") for text in badges),
            *map(button, ("export", "report", "next_subject")),
            grow=self._heading,
        )

    def title(self) -> str:
        return self.editor.path.name

    def commands(self) -> dict[str, Command]:
        marking, panels = self.marking, self.panels if self.tabs.currentIndex() else None

        def sighted() -> bool:
            return not marking.blind

        self._analyse_button.setVisible(not marking.analysis and not self.tasks.busy)
        self.outdated.setVisible(not marking.analysis and not self.tasks.busy and self._has_outdated_analysis)
        self.tabs.setTabEnabled(1, sighted())
        commands = {
            **self._files.commands(),
            **{f"panel_{key}": Command(partial(self.show_panel, key), sighted) for key in PANEL_TITLES},
            "signals": Command(partial(self.tabs.setCurrentIndex, 0)),
            "analyse": Command(self.analyse),
            "details": Command(lambda: self._ask(DetailsDialog(self.session, self))),
            "channel_setup": Command(lambda: self._ask(ChannelDialog(self.session, marking.selection_s, self))),
        }
        if panels:
            exports = {"export_picture": panels.export_picture, "export_numbers": panels.export_numbers}
            return commands | {name: Command(export) for name, export in exports.items()}
        return commands | {
            **self.workbench.commands(),
            "landmarks": Command(self._toggle_landmarks, self._has_pulses, lambda: marking.shows_landmarks),
            "rater": Command(self._new_rater),
            "blind": Command(self._toggle_blind, checked=lambda: marking.blind),
            "consensus": Command(self._build_consensus, lambda: sighted() and self.editor.is_writable()),
        }

    def _ask(self, dialog: DetailsDialog | ChannelDialog) -> None:
        accepted = dialog.exec()
        dialog.deleteLater()
        if accepted:
            self.editor.apply(dialog.change())

    def _edited(self, change: Change) -> None:
        info = self.session.info
        facts = (self.editor.path.name, info.subject, f"{info.start:%Y-%m-%d %H:%M}" if info.start else "")
        self._heading.setText("  ·  ".join(filter(None, (*facts, clock_text(self.session.duration_s)))))
        if any(isinstance(item, Marker | Step | Condition) for item in (*change.put, *change.remove)):
            self._follow_plan()
        if change.channels:
            self.tasks.stop()
            self.marking.set_analysis(stored_analysis(self.session))
            self._analyse_unasked()
            if self.tabs.currentIndex():
                self._show_tab()

    @property
    def _has_outdated_analysis(self) -> bool:
        return bool(self.session.analyses) and not self.marking.analysis

    def _analyse_unasked(self) -> None:
        if not self.marking.analysis and self.session.duration_s <= _UNASKED_ANALYSIS_S:
            self.analyse()

    def analyse(self) -> None:
        def work(progress: Progress) -> tuple[Analysis, dict[str, Any]]:
            from app.operations.analysis.pipeline import analyze_session

            analysis = analyze_session(self.session, load_settings(self.shell.preferences.profile), progress)
            return analysis, analysis.to_json(packed=True)

        def done(result: tuple[Analysis, dict[str, Any]]) -> None:
            self._use(result[0])
            self.shell.actions.attempt(partial(self._store, result[1]))

        title = tr("Updating the analysis…") if self._has_outdated_analysis else tr("Finding beats…")
        self.tasks.start(title, work, done)

    def _use(self, analysis: Analysis) -> None:
        self.marking.set_analysis(analysis)
        self.workbench.rebuild()

    def _store(self, result: dict[str, Any]) -> None:
        if not self.editor.read_only:
            self.editor.apply(Change(analyses={result["method"]: result}), undoable=False)

    def _panel_analysed(self, analysis: Analysis) -> None:
        """Keep what a panel found, unless it was only trying out other parameters."""
        assert self._settings
        if analysis.parameters != replace(self._settings, method=analysis.method).to_dict(in_use_only=True):
            return
        if not self.marking.analysis or self.marking.analysis.method == analysis.method:
            self._use(analysis)
        self.shell.actions.attempt(partial(self._store, analysis.to_json(packed=True)))

    def show_panel(self, key: str) -> None:
        self.tabs.setCurrentIndex(1)
        if self.panels:
            self.panels.select_panel(key)

    def _show_tab(self) -> None:
        if not self.tabs.currentIndex():
            self._stack.setCurrentWidget(self.workbench)
            self.workbench.setFocus()
            return
        settings = run_task(self, tr("Loading the methods…"), lambda _: load_settings(self.shell.preferences.profile))
        self._settings = settings
        if not self.panels:
            from app.widgets.panels.host import AnalysisPanels

            self.panels = AnalysisPanels()
            self.panels.go_to.connect(self._go_to)
            self.panels.analysis_ready.connect(self._panel_analysed)
            self.panels.profile_saved.connect(self.profile_saved)
            self._stack.addWidget(self.panels)
        self._stack.setCurrentWidget(self.panels)
        self.panels.show_session(
            self.marking.as_in_study(), self.editor.path, settings, self.marking.selection_s, self.marking.rater
        )

    def _go_to(self, time_s: float) -> None:
        self.tabs.setCurrentIndex(0)
        self.workbench.viewport.reveal(time_s, time_s)
        self.shell.actions.attempt(partial(self.workbench.navigation.go_to, time_s))

    def set_rater(self, rater: str) -> None:
        self.marking.rater = self.shell.preferences.rater = rater
        self.marking.leave_worklist()
        self.marking.select()
        self.workbench.rebuild()

    def _rater_chosen(self) -> None:
        if (rater := self.workbench.tools.rater.currentData()) is None:
            self._new_rater()
        else:
            self.set_rater(rater)

    def _new_rater(self) -> None:
        self.set_rater(ask_text(self, tr("Your name or initials")) or self.marking.rater)

    def _toggle_blind(self) -> None:
        self.marking.blind = self.shell.preferences.blind = not self.marking.blind
        self.marking.leave_worklist()
        self.marking.select()
        self.workbench.rebuild()

    def _has_pulses(self) -> bool:
        return self.marking.suggesting and bool(self.session.with_role(*PULSE_ROLES))

    def _toggle_landmarks(self) -> None:
        self.marking.shows_landmarks = self.shell.preferences.landmarks = not self.marking.shows_landmarks
        self.workbench.findings.need_measures()
        self.workbench.rebuild(everything=False)

    def _build_consensus(self) -> None:
        self.editor.apply(raters.consensus(self.session))
        self.shell.banner.say(tr("The consensus layer is built. D goes to what is left open."))

    def release(self) -> None:
        """Stop all that reads the session."""
        self.tasks.stop()
        if self.panels:
            self.panels.stop()
        self.hide()
        self.workbench.stop()
