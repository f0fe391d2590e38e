"""What the mouse does on the traces in review."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent

from app.operations.labelling.marking import Marking, Range
from app.operations.labelling.suggestions import suggestions
from app.session.annotations import VALUES, Label
from app.widgets.actions import Actions
from app.widgets.review.viewport import Viewport
from app.widgets.traces.geometry import Hit
from app.widgets.traces.view import TraceView

_GRIP_PX, _BEAT_GRIP_PX, _CLICK_PX = 5, 8, 4
_Shape = Qt.CursorShape


@dataclass
class _Drag:
    start: Hit
    preview: Callable[[Hit], Range | None]
    drop: Callable[[Hit], None]
    click: Callable[[], None]
    moving: bool = False


class Pointer(QObject):
    changed = Signal()  # the selection, or the outline of a drag
    hovered = Signal(object)  # a Hit, or None

    def __init__(self, view: TraceView, viewport: Viewport, marking: Marking, actions: Actions) -> None:
        super().__init__(view)
        self._view, self._viewport, self._marking, self._actions = view, viewport, marking, actions
        self._drag: _Drag | None = None
        self.outline_s: Range | None = None
        canvas = view.canvas
        canvas.pressed.connect(self._press)
        canvas.moved.connect(self._move)
        canvas.released.connect(self._release)
        canvas.wheeled.connect(self._wheel)
        canvas.left.connect(partial(self.hovered.emit, None))

    def cancel(self) -> None:
        self._drag = self.outline_s = None

    def _wheel(self, hit: Hit, event: QWheelEvent) -> None:
        across, along = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._view.magnify(hit.lane.info.name if hit.lane else "", 1.25**along)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(across) > abs(along):
            self._viewport.pan(-(across or along) / 8)
        else:
            self._viewport.zoom(1.4**along, hit.time_s)

    def _press(self, hit: Hit, event: QMouseEvent) -> None:
        marking, left = self._marking, event.button() == Qt.MouseButton.LeftButton
        selecting = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier) or marking.tool == "select"
        selecting |= not hit.channel  # A derived lane has no labels or beats of its own.
        if not left or not hit.lane:
            self._drag = self._pan(hit, removes_beat=marking.tool == "beats" and not left)
        elif marking.tool == "beats" and not selecting:
            self._drag = self._beat(hit, hit.channel)
        elif grip := self._grip(hit):
            self._drag = self._reshape(hit, *grip)
        else:
            self._drag = self._sweep(hit, "select" if selecting else marking.tool)

    def _move(self, hit: Hit, _event: QMouseEvent) -> None:
        if drag := self._drag:
            drag.moving |= abs(hit.x - drag.start.x) > _CLICK_PX
            if drag.moving:
                self.outline_s = drag.preview(hit)
                self.changed.emit()
        else:
            grip = None if self._marking.tool == "beats" else self._grip(hit)
            shape = _Shape.CrossCursor if not grip else _Shape.SizeHorCursor if grip[1] else _Shape.OpenHandCursor
            self._view.canvas.viewport().setCursor(shape)
        self.hovered.emit(hit)

    def _release(self, hit: Hit, _event: QMouseEvent) -> None:
        drag = self._drag
        self.cancel()
        if drag:
            self._actions.attempt(partial(drag.drop, hit) if drag.moving else drag.click)
            self.changed.emit()

    def _grip(self, hit: Hit) -> tuple[Label, str] | None:
        """The label that a drag from here would change, and by which edge; "" for the whole of it."""
        marking, reach_s = self._marking, _GRIP_PX * self._view.frame.pixel_s
        label = marking.label
        if label and hit.channel and label.rater == marking.rater and label.channel in ("", hit.channel):
            edge = min(("start_s", "end_s"), key=lambda edge: abs(getattr(label, edge) - hit.time_s))
            if abs(getattr(label, edge) - hit.time_s) <= reach_s:
                return label, edge
            if label.start_s <= hit.time_s < label.end_s:
                return label, ""
        if hit.row == 0 and (label := marking.label_at(hit.time_s, hit.channel)):
            near = [edge for edge in ("start_s", "end_s") if abs(getattr(label, edge) - hit.time_s) <= reach_s]
            return label, near[0] if near else ""
        return None

    def _pan(self, start: Hit, removes_beat: bool) -> _Drag:
        def follow(hit: Hit) -> None:
            self._viewport.show(start.time_s - hit.x * self._view.frame.pixel_s)

        def click() -> None:
            if removes_beat and start.channel and (beat_s := self._beat_at(start, start.channel)) is not None:
                self._marking.edit_beat(start.channel, remove_s=beat_s)
            elif not start.lane:
                held = [x for x in self._marking.conditions if x.start_s <= start.time_s < x.end_s]
                if held:
                    self._view.choose("")
                    self._marking.select_span(min(held, key=lambda x: x.end_s - x.start_s))

        return _Drag(start, follow, follow, click)

    def _beat_at(self, hit: Hit, channel: str) -> float | None:
        beats_s = self._marking.beats(channel)[0]
        nearest_s = float(beats_s[np.argmin(abs(beats_s - hit.time_s))]) if len(beats_s) else np.inf
        return nearest_s if abs(nearest_s - hit.time_s) <= _BEAT_GRIP_PX * self._view.frame.pixel_s else None

    def _beat(self, start: Hit, channel: str) -> _Drag:
        beat_s = self._beat_at(start, channel)

        def drop(hit: Hit) -> None:
            self._marking.edit_beat(channel, beat_s, hit.time_s)

        def click() -> None:
            if beat_s is None:
                drop(start)
            else:
                self._marking.select_beat(channel, beat_s)

        self._view.choose(channel)
        return _Drag(start, lambda hit: (hit.time_s, hit.time_s), drop, click)

    def _reshape(self, start: Hit, label: Label, edge: str) -> _Drag:
        def preview(hit: Hit) -> Range:
            by_s = hit.time_s - start.time_s
            if edge:
                first, last = sorted(getattr(label, each) + by_s * (each == edge) for each in ("start_s", "end_s"))
                return first, last
            by_s = min(max(by_s, -label.start_s), self._viewport.duration_s - label.end_s)
            return label.start_s + by_s, label.end_s + by_s

        def drop(hit: Hit) -> None:
            start_s, end_s = preview(hit)
            self._marking.amend(start_s=start_s, end_s=end_s)

        self._marking.select(label=label)
        return _Drag(start, preview, drop, lambda: None)

    def _sweep(self, start: Hit, tool: str) -> _Drag:
        def preview(hit: Hit) -> Range:
            first, last = np.clip(sorted((start.time_s, hit.time_s)), 0, self._viewport.duration_s).tolist()
            return first, last

        def drop(hit: Hit) -> None:
            if tool in VALUES:
                self._marking.draw(preview(hit), tool)
            else:
                self._marking.select(preview(hit))

        self._marking.select()
        if self._view.chosen and (start.channel or not self._view.chosen_channel):
            self._view.choose(start.channel)
        return _Drag(start, preview, drop, partial(self._pick, start))

    def _pick(self, hit: Hit) -> None:
        """A click takes the epoch, a suggestion by its row, or the rater's label."""
        marking, channel = self._marking, hit.channel
        label = marking.label_at(hit.time_s, channel)
        if marking.epoch is not None:
            marking.go_to_epoch(hit.time_s)
        elif marking.analysis and not marking.blind and hit.row == 1:
            for found in suggestions(marking.analysis, channel, marking.session.duration_s):
                if found.start_s <= hit.time_s < found.end_s:
                    self._view.choose(channel)
                    marking.select((found.start_s, found.end_s))
        else:
            marking.select(label=label)
