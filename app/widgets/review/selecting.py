"""The commands that select a range or a beat without the mouse, and that change the selected beat."""

from functools import partial

import numpy as np

from app.errors import InputError
from app.operations.labelling.marking import Marking
from app.processing.results import ECTOPIC
from app.session.annotations import BeatEdit
from app.text import tr
from app.widgets.actions import Command
from app.widgets.review.viewport import Viewport
from app.widgets.traces.view import TraceView

_NUDGE = 1 / 50  # of the screen


class Selecting:
    def __init__(self, marking: Marking, viewport: Viewport, view: TraceView) -> None:
        self._marking, self._viewport, self._view = marking, viewport, view

    def commands(self) -> dict[str, Command]:
        marking, viewport = self._marking, self._viewport
        writable = marking.editor.is_writable
        return {
            "select_screen": Command(lambda: marking.select((viewport.start_s, viewport.end_s))),
            "start_earlier": Command(partial(self._nudge, 0, -1)),
            "start_later": Command(partial(self._nudge, 0, 1)),
            "end_earlier": Command(partial(self._nudge, 1, -1)),
            "end_later": Command(partial(self._nudge, 1, 1)),
            "previous_beat": Command(partial(self._step_beat, -1)),
            "next_beat": Command(partial(self._step_beat, 1)),
            "next_ectopic": Command(self._next_ectopic, lambda: marking.suggesting),
            "add_beat": Command(self._add_beat, writable),
            "beat_kind": Command(marking.next_kind, lambda: writable() and not marking.blind),
        }

    def _nudge(self, edge: int, direction: int) -> None:
        """With nothing selected, a range begins in the middle of the screen."""
        viewport = self._viewport
        edges_s = list(self._marking.selection_s or self._marking.point_s or [viewport.centre_s] * 2)
        edges_s[edge] = moved_s = min(
            max(edges_s[edge] + direction * _NUDGE * viewport.length_s, 0), viewport.duration_s
        )
        if abs(edges_s[1] - edges_s[0]) > 1e-9:
            self._marking.select((min(edges_s), max(edges_s)))
        if not viewport.start_s <= moved_s <= viewport.end_s:
            viewport.show(moved_s if moved_s < viewport.start_s else moved_s - viewport.length_s)

    @property
    def _channel(self) -> str:
        """That of the selected beat, or the chosen one, or the first with beats."""
        point, chosen = self._marking.point, self._view.chosen_channel
        with_beats = (name for name in self._view.shown_channels if len(self._marking.beats(name)[0]))
        if name := chosen or (point.channel if isinstance(point, BeatEdit) else next(with_beats, "")):
            return name
        raise InputError(tr("No channel on screen has beats. Choose a channel with Up or Down."))

    @property
    def _here_s(self) -> float | None:
        point, viewport = self._marking.point, self._viewport
        return point.time_s if point and viewport.start_s <= point.time_s <= viewport.end_s else None

    def _show_beat(self, channel: str, time_s: float) -> None:
        self._view.choose(channel)
        self._marking.select_beat(channel, time_s)
        if abs(time_s - self._viewport.centre_s) > 0.45 * self._viewport.length_s:
            self._viewport.centre_on(time_s)

    def _step_beat(self, direction: int) -> None:
        beats_s = self._marking.beats(channel := self._channel)[0]
        here_s = self._viewport.centre_s if self._here_s is None else self._here_s
        if len(beyond_s := (beats_s[beats_s > here_s] if direction > 0 else beats_s[beats_s < here_s][::-1])):
            self._show_beat(channel, float(beyond_s[0]))

    def _next_ectopic(self) -> None:
        found = self._marking.series(channel := self._channel)[0]
        if not len(beats_s := found.beats_s[np.isin(found.kinds_or_unknown, ECTOPIC)]):
            raise InputError(tr("{name} has no premature or ventricular beat.", name=channel))
        here_s = self._viewport.start_s if self._here_s is None else self._here_s
        self._show_beat(channel, float(beats_s[beats_s.searchsorted(here_s, "right") % len(beats_s)]))

    def _add_beat(self) -> None:
        """Half way from the selected beat to the next, or in the middle of the selection or the screen."""
        marking, channel = self._marking, self._channel
        beats_s, around_s = marking.beats(channel)[0], marking.selection_s or (self._viewport.centre_s,)
        if isinstance(marking.point, BeatEdit) and len(later_s := beats_s[beats_s > marking.point.time_s]):
            around_s = (marking.point.time_s, later_s[0])
        marking.edit_beat(channel, add_near_s=float(np.mean(around_s)))
