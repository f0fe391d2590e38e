"""The commands that move the view: by screens, by epochs, and from one suspect span or label to the next."""

from collections.abc import Callable
from functools import partial

from app.errors import InputError
from app.operations.labelling.marking import Marking, Span
from app.operations.labelling.worklist import Stop, Worklist
from app.session.annotations import Label, Marker
from app.text import tr
from app.widgets.actions import Command
from app.widgets.review.viewport import Viewport
from app.widgets.traces.view import TraceView

_EPOCHS_SHOWN = 3


class Navigation:
    def __init__(self, marking: Marking, viewport: Viewport, view: TraceView, say: Callable[[str], None]) -> None:
        self._marking, self._viewport, self._view, self._say = marking, viewport, view, say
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
            "next_suspect": Command(partial(self._next_suspect, False), lambda: marking.suggesting),
            "previous_suspect": Command(partial(self._next_suspect, True), lambda: marking.suggesting),
            "least_certain": Command(
                self._toggle_order, lambda: marking.suggesting, lambda: marking.least_certain_first
            ),
        }

    def go_to(self, time_s: float) -> None:
        if self._marking.epoch is None:
            self._viewport.centre_on(time_s)
        else:
            self._marking.go_to_epoch(time_s)
            self.follow_epoch()

    def go_to_item(self, item: Label | Marker | Span) -> None:
        if isinstance(item, Marker):
            self._marking.select_marker(item)
            self._viewport.centre_on(item.time_s)
            return
        if isinstance(item, Label):
            self._marking.select(label=item)
        else:
            self._view.choose("")
            self._marking.select_span(item)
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

    def _toggle_order(self) -> None:
        marking = self._marking
        marking.least_certain_first = not marking.least_certain_first
        if marking.stop and marking.worklist and marking.worklist.of_suspects:
            self._next_suspect(False)

    def _next_suspect(self, backwards: bool) -> None:
        self.visit(
            self._marking.doubtful_stretches(self._view.shown_channels),
            backwards,
            tr("No doubtful stretch is left unlabelled."),
        )

    def visit(self, worklist: Worklist, backwards: bool, none_left: str) -> None:
        """Select the open stop after the last one or, if the view has left that, the first from the view's start."""
        if not (stops := worklist.open_stops(self._marking.session)):
            raise InputError(none_left)
        last, viewport = self._last_stop if worklist == self._marking.worklist else None, self._viewport
        if last and (not worklist.in_time_order or (last.start_s <= viewport.end_s and last.end_s >= viewport.start_s)):
            before, after = [x for x in stops if x < last], [x for x in stops if x > last]
        else:
            before = [x for x in stops if worklist.in_time_order and x.end_s <= viewport.start_s]
            after = [x for x in stops if not worklist.in_time_order or x.end_s > viewport.start_s]
        self._marking.worklist = worklist
        self._show_stop((before or stops)[-1] if backwards else (after or stops)[0])

    def _show_stop(self, stop: Stop) -> None:
        self._last_stop = stop
        self._view.choose(stop.channel)
        self._marking.select_stop(stop)
        self._viewport.reveal(*stop.range_s)

    def _open_stops(self) -> list[Stop]:
        return self._marking.worklist.open_stops(self._marking.session) if self._marking.worklist else []

    def decide(self, decision: Callable[[], None]) -> None:
        """Make a decision on the selection, and go on to the next epoch or stop."""
        epoch, decided, worklist = self._marking.epoch, self._marking.stop, self._marking.worklist
        decision()
        if not (decided and worklist):
            self.follow_epoch(epoch)
            return
        stops = self._open_stops()
        if later := [stop for stop in stops if stop > decided]:
            self._show_stop(later[0])
        elif worklist.rater is None:
            self._say(tr("That was the last disagreement."))
        elif stops:
            self._say(tr("That was the last. Earlier ones still open: {count}.", count=len(stops)))
        elif worklist.of_suspects:
            self._say(tr("Every doubtful stretch is decided. Shift+Y accepts the rest as good."))
        else:
            self._say(tr("Every disagreement is settled on the consensus layer."))

    def undo(self) -> None:
        """Taking back a decision returns to its stop."""
        before = set(self._open_stops())
        self._marking.editor.undo()
        if len(reopened := set(self._open_stops()) - before) == 1:
            self._show_stop(reopened.pop())
