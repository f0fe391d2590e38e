"""The signals tab of review: traces, overview, lists, and the commands that label and move about."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter

from PySide6.QtWidgets import QTabWidget, QWidget

from app.errors import InputError
from app.operations.marking import GRADE_VALUES, Marking, Stop, next_stop
from app.operations.traces import LONGEST_SHAPED_S
from app.session.annotations import VALUES, Label, Marker, Step
from app.session.change import Change
from app.text import clock_text, tr
from app.widgets.actions import Command
from app.widgets.common import ElidedLabel, ask_text, column, row
from app.widgets.page import Shell
from app.widgets.review import lists
from app.widgets.review.decoration import Decoration, readout
from app.widgets.review.dialogs import ask_outcome
from app.widgets.review.overview import Overview
from app.widgets.review.pointer import Pointer
from app.widgets.review.tools import LabelTools
from app.widgets.review.viewport import Viewport
from app.widgets.traces.controls import TraceControls
from app.widgets.traces.geometry import Hit
from app.widgets.traces.overlay import Decor
from app.widgets.traces.view import TraceView

_EPOCHS_SHOWN = 3


class Workbench(QWidget):
    def __init__(self, shell: Shell, marking: Marking) -> None:
        super().__init__()
        self._shell, self.marking, session = shell, marking, marking.session
        self.viewport, self.view = Viewport(session, self), TraceView(live=False)
        self.overview = Overview(session, self.viewport)
        self.pointer = Pointer(self.view, self.viewport, marking, shell.actions)
        self._controls = TraceControls(self.view)
        self.tools = LabelTools(shell, marking, self._controls)
        self.labels, self.events = lists.label_list(), lists.event_list()
        self.sidebar = QTabWidget()
        self.sidebar.addTab(self.labels, "")
        self.sidebar.addTab(self.events, "")
        self.sidebar.setFixedWidth(320)
        self.readout, self.hint = ElidedLabel(), ElidedLabel(kind="muted")
        self._decoration, self._decor = Decoration(marking), Decor()
        self._last_stop: Stop | None = None
        self._hit: Hit | None = None
        plot = column(self.view, self.overview, grow=self.view)
        plot.setSpacing(2)
        middle = row(plot, self.sidebar, grow=plot)
        self.foot = row(self.hint, self.readout)
        self.foot.addStrut(self.tools.epoch.sizeHint().height() + 2)  # so that a progress bar moves nothing
        self.setLayout(column(self.tools, middle, self.foot, grow=middle))
        self.setFocusProxy(self.view)
        self.view.set_channels(channel.info for channel in session.channels.values())
        self._connect()
        self.rebuild()

    def _connect(self) -> None:
        attempt, tools = self._shell.actions.attempt, self.tools
        self.viewport.moved.connect(self.redraw)
        self.view.stale.connect(self.redraw)
        self.view.lanes_changed.connect(self._lanes_changed)
        self.pointer.changed.connect(self.show_selection)
        self.pointer.hovered.connect(self._hovered)
        for each in (self.labels, self.events):
            each.chosen.connect(self._go_to_item)
        self.events.opened.connect(lambda item: attempt(partial(self._correct, item)))
        tools.reason.activated.connect(lambda: attempt(partial(self.marking.set_reason, tools.reason.currentData())))
        tools.epoch.valueChanged.connect(self._set_epoch_length)
        tools.epoch.editingFinished.connect(self.view.setFocus)
        self.marking.editor.listeners.append(self._edited)
        self._shell.actions.done.connect(self.show_selection)

    def commands(self) -> dict[str, Command]:
        marking, viewport, editor = self.marking, self.viewport, self.marking.editor
        writable = lambda: not editor.read_only  # noqa: E731
        suggesting = lambda: bool(marking.analysis) and not marking.blind  # noqa: E731
        accepting = lambda: writable() and suggesting()  # noqa: E731
        commands = {
            **self._controls.commands(),
            "earlier": Command(partial(self._step, -1)),
            "later": Command(partial(self._step, 1)),
            "page_back": Command(partial(self._page, -1)),
            "page_on": Command(partial(self._page, 1)),
            "to_start": Command(partial(self.go_to, 0.0)),
            "to_end": Command(lambda: self.go_to(viewport.duration_s)),
            "zoom_in": Command(partial(viewport.zoom, 2)),
            "zoom_out": Command(partial(viewport.zoom, 0.5)),
            "whole": Command(lambda: viewport.show(0, viewport.duration_s)),
            "undo": Command(editor.undo, lambda: editor.can_undo),
            "redo": Command(editor.redo, lambda: editor.can_redo),
            "delete": Command(marking.delete, writable),
            "deselect": Command(self._deselect),
            "reason": Command(self._next_reason, writable),
            "add_reason": Command(self._add_reason),
            "marker": Command(self._drop_marker, writable),
            "select": Command(partial(self._take_up, "select"), checked=lambda: marking.tool == "select"),
            "beats": Command(partial(self._take_up, "beats"), writable, lambda: marking.tool == "beats"),
            "epochs": Command(self._toggle_epochs, checked=lambda: marking.epoch is not None),
            "next_doubt": Command(partial(self._next_doubt, False), suggesting),
            "previous_doubt": Command(partial(self._next_doubt, True), suggesting),
            "accept": Command(partial(self._accept, False), accepting),
            "accept_all": Command(partial(self._accept, True), accepting),
        }
        for value in VALUES:
            commands[value] = Command(partial(self._judge, value), writable, partial(self._holds, value))
        for grade, value in enumerate(GRADE_VALUES):
            commands[f"grade_{grade}"] = Command(partial(self._judge, value, grade), writable)
        return commands

    def _holds(self, tool: str) -> bool:
        return self.marking.tool == tool

    def _take_up(self, tool: str) -> None:
        self.marking.tool = "bad" if self._holds(tool) else tool

    def _deselect(self) -> None:
        self.pointer.cancel()
        self.marking.select()
        self.view.setFocus()

    def _judge(self, value: str, grade: int = -1) -> None:
        epoch = self.marking.epoch
        self.marking.judge(value, grade)
        self._follow_epoch(epoch)

    def _accept(self, everything: bool) -> None:
        epoch = self.marking.epoch
        self.marking.accept(self.view.shown, everything)
        self._follow_epoch(epoch)

    def _follow_epoch(self, before: int | None = None) -> None:
        if (epoch := self.marking.epoch) is not None and epoch != before:
            self.viewport.centre_on((epoch + 0.5) * self.marking.epoch_s)

    def _toggle_epochs(self) -> None:
        if self.marking.epoch is None:
            start_s = (self.marking.selection_s or (self.viewport.start_s,))[0]
            self.viewport.show(self.viewport.start_s, _EPOCHS_SHOWN * self.marking.epoch_s)
            self.marking.go_to_epoch(start_s)
            self._follow_epoch()
        else:
            self.marking.epoch = None

    def _set_epoch_length(self, length_s: float) -> None:
        marking, selection_s = self.marking, self.marking.selection_s
        marking.epoch_s = self._shell.preferences.epoch_s = length_s
        if marking.epoch is not None and selection_s:
            self.viewport.show(self.viewport.start_s, _EPOCHS_SHOWN * length_s)
            self.go_to(selection_s[0])

    def _step(self, direction: int) -> None:
        if self.marking.epoch is None:
            self.viewport.pan(direction / 5)
        else:
            self.go_to((self.marking.epoch + direction) * self.marking.epoch_s)

    def _page(self, direction: int) -> None:
        self.go_to(self.viewport.centre_s + direction * self.viewport.length_s)

    def go_to(self, time_s: float) -> None:
        if self.marking.epoch is None:
            self.viewport.centre_on(time_s)
        else:
            self.marking.go_to_epoch(time_s)
            self._follow_epoch()
        self.show_selection()

    def _next_doubt(self, backwards: bool) -> None:
        self.visit(self.marking.doubts(self.view.shown), backwards, tr("No doubtful stretch is left unlabelled."))

    def visit(self, stops: Sequence[Stop], backwards: bool, none_left: str) -> None:
        """Select the stop after the last one visited or, if the view has left that, after the view's start."""
        after = self._last_stop
        if not (after and after[0] <= self.viewport.end_s and after[1] >= self.viewport.start_s):
            after = (self.viewport.start_s, -1.0, "")
        if not (stop := next_stop(stops, after, backwards)):
            raise InputError(none_left)
        self._last_stop = stop
        self.view.choose(stop[2])
        self.marking.select(stop[:2])
        self.viewport.reveal(*stop[:2])

    def _go_to_item(self, item: Label | Marker | Step) -> None:
        if isinstance(item, Marker):
            self.marking.select_marker(item)
            self.viewport.centre_on(item.time_s)
        else:
            self.marking.select(*((None, item) if isinstance(item, Label) else ((item.start_s, item.end_s),)))
            self.viewport.reveal(item.start_s, item.end_s)
        self.show_selection()

    def _drop_marker(self) -> None:
        time_s = self.viewport.centre_s if self._decor.cursor_s is None else self._decor.cursor_s
        self.marking.editor.apply(Change([Marker(time_s, str(len(self.marking.session.markers) + 1))]))

    def _correct(self, item: Marker | Step) -> None:
        if isinstance(item, Step):
            self.marking.editor.apply(Change([replace(item, outcome=ask_outcome(self, item))]))
        elif text := ask_text(self, tr("Marker text"), item.text):
            self.marking.editor.apply(Change([replace(item, text=text)]))

    def _next_reason(self) -> None:
        box = self.tools.reason
        box.setCurrentIndex((box.currentIndex() + 1) % box.count())
        self.marking.set_reason(box.currentData())

    def _add_reason(self) -> None:
        if reason := ask_text(self, tr("A new reason for bad labels")):
            self._shell.preferences.reasons.append(reason)
            self.marking.set_reason(reason)
            self._list_choices()

    def _lanes_changed(self) -> None:
        self.marking.channel = self.view.chosen
        if list(self._decor.bands) != self.view.shown:
            self._decorate()
        self._show_overview()
        self.show_selection()

    def _edited(self, change: Change) -> None:
        self._decoration.labels.update(change)
        if change.channels:
            self.viewport.measure()
            for name, lane in self.view.lanes.items():
                lane.info = self.marking.session.channels[name].info
            self.view.set_visible([], True)
        self.rebuild(everything=bool(change.channels))

    def rebuild(self, everything: bool = True) -> None:
        """Show the session's annotations anew. The view stays where it is."""
        session = self.marking.session
        if everything:
            self._decoration.forget()
        labels = sorted(self.marking.shown_labels(), key=attrgetter("start_s"))
        events = [(x.time_s, x) for x in session.markers.values()], [(x.start_s, x) for x in session.steps.values()]
        self.labels.show_items(labels)
        self.events.show_items([item for _, item in sorted([*events[1], *events[0]], key=lambda pair: pair[0])])
        self.sidebar.setTabText(0, tr("Labels ({count})", count=len(labels)))
        self.sidebar.setTabText(1, tr("Markers and steps ({count})", count=len(self.events.rows.items)))
        self._list_choices()
        self._decorate()
        self._show_overview()
        self.show_selection()
        if everything:
            self.redraw()
        else:
            self._write_rates()

    def _list_choices(self) -> None:
        self.tools.refresh(set() if self.marking.blind else self._decoration.labels.raters)

    def _decorate(self) -> None:
        self._decor = replace(self._decoration.build(self.view.shown), cursor_s=self._decor.cursor_s)
        self.view.decorate(self._decor)

    def _show_overview(self) -> None:
        names = [self.view.chosen] if self.view.chosen else self.view.shown
        bands = [band for name in names for band in self._decor.bands[name]]
        self.overview.show_channel(names[0] if names else "", bands)

    def redraw(self) -> None:
        if self.isVisible():
            self._write_rates()
            self.view.draw(self.marking.session.channels, self.viewport.start_s, self.viewport.end_s)
            self.hint.setText(self._hint())
            if hit := self._hit:
                self._hovered(hit._replace(time_s=self.view.frame.hit(hit.x, 0).time_s))

    def showEvent(self, _event: object) -> None:
        self.redraw()

    def _write_rates(self) -> None:
        for lane in self.view.frame.lanes:
            before = lane.reading
            self._decoration.write_rate(lane, self._decor, self.viewport.start_s, self.viewport.end_s)
            if lane.reading != before:
                self.view.headers.update()

    def show_selection(self) -> None:
        marking, decor = self.marking, self._decor
        decor.selection_s = self.pointer.outline_s or marking.point_s or marking.selection_s
        decor.selection_channel = marking.label.channel if marking.label else marking.channel
        decor.handles = marking.label is not None
        self.view.decorate(decor)
        self.labels.highlight(marking.label)
        self.events.highlight(marking.point if isinstance(marking.point, Marker) else None)
        self.hint.setText(self._hint())

    def _hovered(self, hit: Hit | None) -> None:
        self._hit = hit
        self._decor.cursor_s = hit.time_s if hit else None
        self.view.decorate(self._decor)
        self.readout.setText(readout(self.marking, hit) if hit else "")

    def _hint(self) -> str:
        marking, selection_s = self.marking, self.pointer.outline_s or self.marking.selection_s
        if not marking.session.channels:
            return tr("This session has no waveforms. A strap's intervals are under Analysis, Agreement and HRV.")
        if marking.point_s:
            return tr("Delete removes it.")
        if marking.tool == "beats":
            return tr("Click adds a beat, dragging moves one, right-click deletes one.")
        if marking.label:
            return tr("Drag the label or its edges. G, B, U or 0–4 relabel it; Delete removes it.")
        if marking.epoch is not None and not marking.range_s:
            position = {"number": marking.epoch + 1, "count": marking.epochs}
            return tr("Epoch {number} of {count}. G, B, U or 0–4 label it and go on.", **position)
        if selection_s:
            start, end = (clock_text(edge_s, 2) for edge_s in selection_s)
            return tr("{start} to {end}. G, B, U or 0–4 label it; Y accepts the suggestion.", start=start, end=end)
        if self.view.mode != "raw" and self.viewport.length_s > LONGEST_SHAPED_S:
            return tr("Shown raw. Zoom in to see the filtered signal.")
        if marking.tool == "select":
            return tr("Drag to select. Scroll to zoom; right-drag to pan.")
        return tr("Drag to label as {value}. Scroll to zoom; right-drag to pan. F1 lists keys.", value=tr(marking.tool))
