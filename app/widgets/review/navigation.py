"""The commands that move the view: by screens, by epochs, and from one doubt or label to the next."""

from collections.abc import Sequence
from functools import partial

from app.errors import InputError
from app.operations.labelling.marking import Marking, Stop, next_stop
from app.session.annotations import Label, Marker, Step
from app.text import tr
from app.widgets.actions import Command
from app.widgets.review.viewport import Viewport
from app.widgets.traces.view import TraceView

_EPOCHS_SHOWN = 3


class Navigation:
    def __init__(self, marking: Marking, viewport: Viewport, view: TraceView) -> None:
        self._marking, self._viewport, self._view = marking, viewport, view
        self._last_stop: Stop | None = None

    def commands(self) -> dict[str, Command]:
        marking, viewport = self._marking, self._viewport
        return {
            "earlier": Command(partial(self._step, -1)),
            "later": Command(partial(self._step, 1)),
            "page_back": Command(lambda: self.go_to(viewport.centre_s - viewport.length_s)),
            "page_on": Command(lambda: self.go_to(viewport.centre_s + viewport.length_s)),
            "to_start": Command(partial(self.go_to, 0.0)),
            "to_end": Command(lambda: self.go_to(viewport.duration_s)),
            "zoom_in": Command(partial(viewport.zoom, 2)),
            "zoom_out": Command(partial(viewport.zoom, 0.5)),
            "whole": Command(lambda: viewport.show(0, viewport.duration_s)),
            "epochs": Command(self._toggle_epochs, checked=lambda: marking.epoch is not None),
            "next_doubt": Command(partial(self._next_doubt, False), lambda: marking.suggesting),
            "previous_doubt": Command(partial(self._next_doubt, True), lambda: marking.suggesting),
        }

    def go_to(self, time_s: float) -> None:
        if self._marking.epoch is None:
            self._viewport.centre_on(time_s)
        else:
            self._marking.go_to_epoch(time_s)
            self.follow_epoch()

    def go_to_item(self, item: Label | Marker | Step) -> None:
        if isinstance(item, Marker):
            self._marking.select_marker(item)
            self._viewport.centre_on(item.time_s)
            return
        if isinstance(item, Label):
            self._marking.select(label=item)
        else:
            self._marking.select((item.start_s, item.end_s))
        self._viewport.reveal(item.start_s, item.end_s)

    def follow_epoch(self, before: int | None = None) -> None:
        if (epoch := self._marking.epoch) is not None and epoch != before:
            self._viewport.centre_on((epoch + 0.5) * self._marking.epoch_s)

    def set_epoch_length(self, length_s: float) -> None:
        selection_s, self._marking.epoch_s = self._marking.selection_s, length_s
        if self._marking.epoch is not None and selection_s:
            self._begin_epochs(selection_s[0])

    def _toggle_epochs(self) -> None:
        if self._marking.epoch is None:
            self._begin_epochs((self._marking.selection_s or (self._viewport.start_s,))[0])
        else:
            self._marking.epoch = None

    def _begin_epochs(self, start_s: float) -> None:
        self._viewport.show(start_s, _EPOCHS_SHOWN * self._marking.epoch_s)
        self._marking.go_to_epoch(start_s)
        self.follow_epoch()

    def _step(self, direction: int) -> None:
        if self._marking.epoch is None:
            self._viewport.pan(direction / 5)
        else:
            self.go_to((self._marking.epoch + direction) * self._marking.epoch_s)

    def _next_doubt(self, backwards: bool) -> None:
        self.visit(self._marking.doubts(self._view.shown), backwards, tr("No doubtful stretch is left unlabelled."))

    def visit(self, stops: Sequence[Stop], backwards: bool, none_left: str) -> None:
        """Select the stop after the last one visited or, if the view has left that, after the view's start."""
        after, viewport = self._last_stop, self._viewport
        if not (after and after[0] <= viewport.end_s and after[1] >= viewport.start_s):
            after = (viewport.start_s, -1.0, "")
        if not (stop := next_stop(stops, after, backwards)):
            raise InputError(none_left)
        self._last_stop = stop
        self._view.choose(stop[2])
        self._marking.select(stop[:2])
        viewport.reveal(*stop[:2])
