"""The signals tab of review: keeps the traces, overview, lists and hints in step with the session."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from app.operations.analysis.result import Range
from app.operations.labelling.marking import Marking
from app.session.annotations import VALUES
from app.session.change import Change
from app.text import tr
from app.widgets.actions import Command
from app.widgets.common import ElidedLabel, column, row
from app.widgets.page import Shell
from app.widgets.review.decoration import Decoration, readout
from app.widgets.review.editing import Editing
from app.widgets.review.findings import Findings
from app.widgets.review.hints import hint, progress_text
from app.widgets.review.navigation import Navigation
from app.widgets.review.overview import Overview
from app.widgets.review.pointer import Pointer
from app.widgets.review.selecting import Selecting
from app.widgets.review.side_panel import SidePanel
from app.widgets.review.tools import ReviewTools
from app.widgets.review.viewport import Viewport
from app.widgets.traces.controls import TraceControls
from app.widgets.traces.derived import DerivedLanes
from app.widgets.traces.geometry import Hit
from app.widgets.traces.overlay import Decor
from app.widgets.traces.view import TraceView

_SIDE_SHARE, _WIDEST_SIDE_PX = 0.33, 620


class Workbench(QWidget):
    def __init__(self, shell: Shell, marking: Marking) -> None:
        super().__init__()
        self._shell, self.marking, session = shell, marking, marking.session
        self.viewport, self.view = Viewport(session, self), TraceView(live=False)
        self.overview = Overview(session, self.viewport)
        self.pointer = Pointer(self.view, self.viewport, marking, shell.actions)
        self.navigation = Navigation(marking, self.viewport, self.view, shell.banner.reply)
        self.view.set_channels(channel.info for channel in session.channels.values())
        self.controls, self.lanes = (
            TraceControls(self.view, shell.preferences),
            DerivedLanes(self.view, shell.preferences),
        )
        self.findings = Findings(marking, self.view, self.lanes)
        self.tools = ReviewTools(shell, marking, self.controls)
        self.sidebar = SidePanel(shell, marking, self.findings.finish)
        self._editing = Editing(marking, self.view, self.navigation, shell.preferences, self.sidebar.conditions)
        self._selecting = Selecting(marking, self.viewport, self.view)
        self._pen = ""  # the tool that was put down for a tab that needs selections
        self.readout, self.hint = ElidedLabel(), ElidedLabel(kind="muted")
        self._decoration, self._decor = Decoration(marking), Decor()
        self._hit: Hit | None = None
        plot = QWidget()
        plot.setLayout(layout := column(self.view, self.overview, grow=self.view))
        layout.setSpacing(2)
        self._middle = middle = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        for part in (plot, self.sidebar):
            middle.addWidget(part)
        self._side_chosen = False  # The operator has dragged the side panel's edge.
        self.foot = row(self.hint, self.readout)
        self.foot.addStrut(self.tools.epoch.sizeHint().height() + 2)  # so that a progress bar moves nothing
        self.setLayout(column(self.tools, middle, self.foot, grow=middle))
        self.setFocusProxy(self.view)
        self._connect()
        self.rebuild()

    def _connect(self) -> None:
        attempt, tools = self._shell.actions.attempt, self.tools
        self.viewport.moved.connect(self.redraw)
        self.view.stale.connect(self.redraw)
        self.view.lanes_changed.connect(self._lanes_changed)
        self.pointer.changed.connect(self.show_selection)
        self.pointer.hovered.connect(self._hovered)
        self.findings.corrected.connect(self._corrected)
        self.findings.failed.connect(self._shell.banner.say)
        self._middle.splitterMoved.connect(self._keep_side_width)
        self.sidebar.currentChanged.connect(self._side_tab_changed)
        self.sidebar.labels.filter.returnPressed.connect(self.view.setFocus)
        self.sidebar.chosen.connect(lambda item: attempt(partial(self.navigation.go_to_item, item)))
        self.sidebar.opened.connect(lambda item: attempt(partial(self._editing.correct, item)))
        tools.reason.activated.connect(lambda: attempt(partial(self.marking.set_reason, tools.reason.currentData())))
        tools.epoch.valueChanged.connect(self._set_epoch_length)
        tools.epoch.editingFinished.connect(self.view.setFocus)
        self.marking.editor.listeners.append(self._edited)
        self._shell.actions.done.connect(self.show_selection)

    def commands(self) -> dict[str, Command]:
        parts = (self.controls, self.lanes, self.navigation, self._editing, self._selecting, self.sidebar)
        return {
            **{name: command for part in parts for name, command in part.commands().items()},
            "deselect": Command(self._deselect),
            "next_disagreement": Command(self._next_disagreement, lambda: not self.marking.blind),
        }

    def _keep_side_width(self) -> None:
        self._side_chosen = True

    def resizeEvent(self, _event: QResizeEvent) -> None:
        if not self._side_chosen:
            side_px = min(round(_SIDE_SHARE * self.width()), _WIDEST_SIDE_PX)
            self._middle.setSizes([self.width() - side_px, side_px])

    def _side_tab_changed(self) -> None:
        marking = self.marking
        if self.sidebar.works_on_ranges and marking.tool != "select":
            self._pen, marking.tool = marking.tool * (marking.tool in VALUES), "select"
        elif not self.sidebar.works_on_ranges and self._pen:
            self._pen, marking.tool = "", self._pen if marking.tool == "select" else marking.tool
        if self.sidebar.comparing:
            self.sidebar.agreement.refresh()
        self._decorate()
        self.show_selection()
        self._shell.actions.refresh()

    def _next_disagreement(self) -> None:
        self.sidebar.setCurrentWidget(self.sidebar.agreement)
        found = self.sidebar.agreement.disagreements()
        settled = tr("Every disagreement is settled on the consensus layer.")
        self.navigation.visit(
            found, False, settled if found.stretches else tr("The two layers do not disagree anywhere.")
        )

    def _deselect(self) -> None:
        self.pointer.cancel()
        self.marking.select()
        self.view.setFocus()

    def _set_epoch_length(self, length_s: float) -> None:
        self._shell.preferences.epoch_s = length_s
        self.navigation.set_epoch_length(length_s)
        self.show_selection()

    def _lanes_changed(self) -> None:
        self.marking.channel = self.view.chosen_channel
        if list(self._decor.bands) != self.view.shown_channels:
            self._decorate()
        self._show_overview()
        self.show_selection()

    def _edited(self, change: Change) -> None:
        self._decoration.labels.update(change)
        if change.channels:
            self.viewport.measure()
            for name, lane in self.view.channel_lanes.items():
                lane.info = self.marking.session.channels[name].info
            self.view.set_visible([], True)
        if not self.marking.suggesting:  # or else the corrected analysis will
            self.sidebar.measure.measure_again()
        self.rebuild(everything=bool(change.channels))

    def rebuild(self, everything: bool = True) -> None:
        """Show the session's annotations anew. The view stays where it is."""
        if everything:
            self._decoration.forget()
            self.view.problems = {}
            self.findings.restart()
            self.sidebar.measure.measure_again()
        self.sidebar.rebuild(self._raters())
        if everything and self.sidebar.comparing:
            self.sidebar.agreement.refresh()
        self._decorate()
        self._show_overview()
        self.show_selection()
        if everything:
            self.redraw()
        else:
            self._write_rates()

    def _corrected(self) -> None:
        self.view.problems = self.findings.problems
        self.sidebar.measure.measure_again()
        self._decorate()
        self.show_selection()
        self.redraw()
        self._shell.actions.refresh()

    def stop(self) -> None:
        """End all that reads the session."""
        self._shell.actions.done.disconnect(self.show_selection)
        self.sidebar.measure.updater.stop()
        self.findings.stop()

    def _decorate(self) -> None:
        comparing = self.sidebar.comparing
        self._decor = replace(
            self._decoration.build(self.view.shown_channels, comparing), cursor_s=self._decor.cursor_s
        )
        self.view.set_rows(self._decoration.row_names(comparing), comparing)
        self.view.decorate(self._decor)

    def _show_overview(self) -> None:
        names = [self.view.chosen_channel] if self.view.chosen_channel else self.view.shown_channels
        bands = [band for name in names for band in self._decor.bands[name]]
        self.overview.show_channel(names[0] if names else "", bands)

    def redraw(self) -> None:
        if self.isVisible():
            self._write_rates()
            channels, within = self.marking.session.channels, Range(self.viewport.start_s, self.viewport.end_s)
            self.lanes.update_spectrograms(channels, *within)
            self.view.draw(channels | self.findings.pulses(within), *within)
            if hit := self._hit:
                self._hovered(hit._replace(time_s=self.view.frame.hit(hit.x, 0).time_s))

    def showEvent(self, _event: object) -> None:
        self.redraw()

    def _write_rates(self) -> None:
        for lane in self.view.frame.lanes:
            before = lane.reading
            self._decoration.write_reading(lane, Range(self.viewport.start_s, self.viewport.end_s))
            if lane.reading != before:
                self.view.headers.update()

    def show_selection(self) -> None:
        marking, decor = self.marking, self._decor
        decor.selection_s = self.pointer.outline_s or marking.point_s or marking.selection_s
        decor.selection_channel = marking.label.channel if marking.label else marking.channel
        decor.selection_text = progress_text(marking)
        decor.handles = marking.label is not None
        self.view.decorate(decor)
        self.tools.refresh(self._editing.reasons, self._raters())
        self.sidebar.show_selection()
        self.sidebar.measure.follow(self.pointer.outline_s or marking.selection_s, self.view.shown_channels)
        self.hint.setText(hint(marking, self.pointer.outline_s))

    def _hovered(self, hit: Hit | None) -> None:
        self._hit = hit
        self._decor.cursor_s = hit.time_s if hit else None
        self.view.decorate(self._decor)
        self.readout.setText(readout(self.marking, hit) if hit else "")

    def _raters(self) -> set[str]:
        return set() if self.marking.blind else self._decoration.labels.raters
