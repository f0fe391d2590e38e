"""The commands that change labels, markers and steps."""

from dataclasses import replace
from functools import partial

from app.operations.labelling.marking import GRADE_VALUES, Marking
from app.operations.recording.preferences import Preferences
from app.session.annotations import LABEL_REASONS, NO_GRADE, VALUES, Condition, Marker, Measurement, Step
from app.session.change import Change
from app.text import tr
from app.widgets.actions import Command
from app.widgets.common import ask_text
from app.widgets.review.condition_panel import ConditionPanel
from app.widgets.review.dialogs import ask_outcome
from app.widgets.review.navigation import Navigation
from app.widgets.traces.view import TraceView


class Editing:
    def __init__(
        self,
        marking: Marking,
        view: TraceView,
        navigation: Navigation,
        preferences: Preferences,
        conditions: ConditionPanel,
    ) -> None:
        self._marking, self._view, self._navigation, self._preferences = marking, view, navigation, preferences
        self._editor, self._conditions = marking.editor, conditions

    @property
    def reasons(self) -> list[str]:
        return list(dict.fromkeys(["", *LABEL_REASONS, *self._preferences.reasons]))

    def commands(self) -> dict[str, Command]:
        marking, editor = self._marking, self._editor

        commands = {
            "undo": Command(self._navigation.undo, lambda: editor.can_undo),
            "redo": Command(editor.redo, lambda: editor.can_redo),
            "delete": Command(marking.delete, editor.is_writable),
            "delete_row": Command(
                marking.delete, lambda: editor.is_writable() and isinstance(marking.span, Condition | Measurement)
            ),
            "rename": Command(lambda: self.correct(self._named), lambda: editor.is_writable() and bool(self._named)),
            "reason": Command(self._next_reason, editor.is_writable),
            "add_reason": Command(self._add_reason),
            "marker": Command(self._drop_marker, editor.is_writable),
            "select": Command(partial(self._take_up, "select"), checked=partial(self._holds, "select")),
            "beats": Command(partial(self._take_up, "beats"), editor.is_writable, partial(self._holds, "beats")),
            "accept": Command(self._accept, lambda: editor.is_writable() and marking.suggesting),
            "accept_all": Command(self._accept_all, lambda: editor.is_writable() and marking.suggesting),
        }
        for value in VALUES:
            commands[value] = Command(partial(self._judge, value), editor.is_writable, partial(self._holds, value))
        for grade, value in enumerate(GRADE_VALUES):
            commands[f"grade_{grade}"] = Command(partial(self._judge, value, grade), editor.is_writable)
        return commands

    def _holds(self, tool: str) -> bool:
        return self._marking.tool == tool

    def _take_up(self, tool: str) -> None:
        self._marking.tool = "bad" if self._holds(tool) else tool

    def _judge(self, value: str, grade: int = NO_GRADE) -> None:
        self._navigation.decide(partial(self._marking.judge, value, grade))

    def _accept(self) -> None:
        self._navigation.decide(partial(self._marking.accept, self._view.shown_channels))

    def _accept_all(self) -> None:
        self._marking.accept(self._view.shown_channels, everything=True)

    def _drop_marker(self) -> None:
        frame, cursor_s = self._view.frame, self._view.canvas.decor.cursor_s
        time_s = (frame.start_s + frame.end_s) / 2 if cursor_s is None else cursor_s
        self._editor.apply(Change([Marker(time_s, str(len(self._editor.session.markers) + 1))]))

    @property
    def _named(self) -> object:
        """The selected thing, if it has a text that can be changed."""
        return self._marking.point if isinstance(self._marking.point, Marker) else self._marking.span

    def correct(self, item: object) -> None:
        if isinstance(item, Condition):
            self._conditions.rename(item)
        elif isinstance(item, Measurement) and (note := ask_text(self._view, tr("Note"), item.note)):
            self._editor.apply(Change([replace(item, note=note)]))
        elif isinstance(item, Step):
            self._editor.apply(Change([replace(item, outcome=ask_outcome(self._view, item))]))
        elif isinstance(item, Marker) and (text := ask_text(self._view, tr("Marker text"), item.text)):
            self._editor.apply(Change([replace(item, text=text)]))

    def _next_reason(self) -> None:
        reasons = self.reasons
        self._marking.set_reason(reasons[(reasons.index(self._marking.reason) + 1) % len(reasons)])

    def _add_reason(self) -> None:
        if reason := ask_text(self._view, tr("A new reason for bad labels")):
            self._preferences.reasons.append(reason)
            self._marking.set_reason(reason)
