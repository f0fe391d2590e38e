"""What a rater is doing in review: the pen, the selection and the epoch, and the edits that keys make of them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from app.errors import InputError
from app.operations.analysis.result import Analysis
from app.operations.labelling import suggestions, worklist
from app.operations.labelling.suggestions import CONFIRMED, IN_BULK, LONGEST_INSPECTED_S
from app.operations.labelling.worklist import Stop, Worklist
from app.processing.results import NORMAL, PREMATURE, UNKNOWN, VENTRICULAR, Detection
from app.session.annotations import (
    ALL_CHANNELS,
    NO_GRADE,
    BeatEdit,
    Condition,
    KindEdit,
    Label,
    Marker,
    Measurement,
    Step,
    now_text,
)
from app.session.change import Change
from app.session.editor import Editor
from app.session.labelling import erase
from app.session.model import Session
from app.text import tr

Range = tuple[float, float]
Span = Step | Condition | Measurement
GRADE_VALUES = ("bad", "bad", "unsure", "good", "good")


class Marking:
    def __init__(self, editor: Editor, rater: str = "", epoch_s: float = 5.0) -> None:
        self.editor, self.session = editor, editor.session
        self.rater, self.epoch_s = rater, epoch_s
        self.analysis: Analysis | None = None
        self.corrected: Analysis | None = None  # `analysis` with people's work in it; it may lag an edit
        self.blind = self.shows_landmarks = False
        self.study_conditions: list[Condition] = []  # which are not stored in the session
        self.tool = "bad"  # a label value, "select" or "beats"
        self.reason = ""
        self.channel = ALL_CHANNELS
        self.range_s: Range | None = None
        self.label_id: str | None = None
        self.point: Marker | BeatEdit | None = None  # a selected marker, or the removal of a selected beat
        self.span: Span | None = None  # what the selected range was taken from
        self.epoch: int | None = None  # None outside epoch mode
        self.least_certain_first = False
        self.worklist: Worklist | None = None
        self.stop: Stop | None = None  # the selection, while it is one of the worklist's
        self._series: dict[str, tuple[Detection, np.ndarray]] = {}
        editor.listeners.append(self._edited)

    @property
    def label(self) -> Label | None:
        """The selected label."""
        return self.session.labels.get(self.label_id or "")

    @property
    def selection_s(self) -> Range | None:
        if label := self.label:
            return label.start_s, label.end_s
        if self.range_s or self.epoch is None:
            return self.range_s
        return self.epoch * self.epoch_s, min((self.epoch + 1) * self.epoch_s, self.session.duration_s)

    @property
    def suggesting(self) -> bool:
        return self.analysis is not None and not self.blind

    @property
    def epochs(self) -> int:
        return max(1, math.ceil(self.session.duration_s / self.epoch_s - 1e-6))

    def select(self, range_s: Range | None = None, label: Label | None = None) -> None:
        self.range_s, self.label_id = range_s, label.id if label else None
        self.point = self.span = self.stop = None

    @property
    def conditions(self) -> list[Condition]:
        return [*self.session.conditions.values(), *self.study_conditions]

    def as_in_study(self) -> Session:
        """A snapshot with the study's conditions too."""
        (session := self.session.snapshot()).add(self.study_conditions)
        return session

    def refuse_if_of_study(self, condition: Condition) -> None:
        if condition in self.study_conditions:
            raise InputError(tr("This condition is set for the whole study. Change it on the study page."))

    def select_span(self, span: Span) -> None:
        self.select((span.start_s, span.end_s))
        self.span = span

    def select_stop(self, stop: Stop) -> None:
        self.select(stop.range_s)
        self.stop = stop

    def leave_worklist(self) -> None:
        """Call when the rater, or what the rater may see, has changed."""
        self.worklist = self.stop = None

    def select_marker(self, marker: Marker) -> None:
        self.select()
        self.point = marker

    def select_beat(self, channel: str, time_s: float) -> None:
        self.select()
        self.point = BeatEdit(time_s, channel, False)

    @property
    def point_s(self) -> Range | None:
        return (self.point.time_s, self.point.time_s) if self.point else None

    def go_to_epoch(self, time_s: float) -> None:
        self.select()
        self.epoch = min(max(int(time_s / self.epoch_s + 1e-6), 0), self.epochs - 1)

    def shown_labels(self) -> list[Label]:
        labels = self.session.labels.values()
        return [label for label in labels if label.rater == self.rater] if self.blind else list(labels)

    def label_at(self, time_s: float, channel: str) -> Label | None:
        """The rater's own label that applies there."""
        hits = [
            label
            for label in self.session.labels.values()
            if label.start_s <= time_s < label.end_s and label.rater == self.rater and label.channel in ("", channel)
        ]
        return max(hits, key=lambda label: label.channel, default=None)

    def draw(self, range_s: Range, value: str, grade: int = NO_GRADE) -> None:
        reason = "" if value == "good" else self.reason
        deciding = self.worklist.rater if self.worklist and self.stop else None
        rater = self.rater if deciding is None else deciding
        self.editor.draw([Label(*range_s, value, self.channel, rater, grade, reason)])

    def judge(self, value: str, grade: int = NO_GRADE) -> None:
        """Relabel the selected label, or label the selection, or label the epoch and advance; else take up that pen."""
        if label := self.label:
            reason = "" if value == "good" else label.reason or self.reason
            origin = self._origin_once_seen(label) if value == label.value else "drawn"
            self.amend(value=value, grade=grade, reason=reason, origin=origin)
        elif selection_s := self.selection_s:
            self.draw(selection_s, value, grade)
            self._move_on()
        else:
            self.tool = value

    def _can_be_inspected(self, range_s: Range) -> bool:
        return self.stop is not None or range_s[1] - range_s[0] <= LONGEST_INSPECTED_S + 1e-6

    def _origin_once_seen(self, label: Label) -> str:
        seen = label.origin == IN_BULK and self._can_be_inspected((label.start_s, label.end_s))
        return CONFIRMED if seen else label.origin

    def _move_on(self) -> None:
        if self.epoch is not None and not self.range_s:
            self.go_to_epoch((self.epoch + 1) * self.epoch_s)
        self.select()

    def _own_label(self) -> Label | None:
        if (label := self.label) and label.rater != self.rater:
            raise InputError(tr("That label is another rater's. Choose that rater to change it."))
        return label

    def amend(self, **fields: float | str) -> None:
        if label := self._own_label():
            # What a person has touched on the consensus layer must survive its next building.
            fields |= {"origin": "drawn"} if label.origin == "consensus" else {}
            self.editor.draw([replace(label, made_utc=now_text(), **fields)])  # type: ignore[arg-type]

    def delete(self) -> None:
        """Delete the selected thing, or clear the rater's labels from the selected range."""
        if isinstance(self.point, BeatEdit):
            self.edit_beat(self.point.channel, remove_s=self.point.time_s)
        elif self.point:
            self.editor.apply(Change(remove=[self.point]))
        elif isinstance(span := self.span, Condition):
            self.refuse_if_of_study(span)
            self.editor.apply(Change(remove=[span]))
        elif isinstance(span, Measurement):
            identity = attrgetter("start_s", "end_s", "made_utc")
            self.editor.apply(
                Change(remove=[x for x in self.session.measurements.values() if identity(x) == identity(span)])
            )
        elif label := self._own_label():
            self.editor.apply(Change(remove=[label]))
        elif selection_s := self.selection_s:
            self.editor.apply(erase(self.session.labels, Label(*selection_s, "", self.channel, self.rater)))
        self.select()

    def set_reason(self, reason: str) -> None:
        self.reason = reason
        if self.label and self.label.value != "good":
            self.amend(reason=reason)

    def accept(self, shown_channels: Sequence[str], everything: bool = False) -> None:
        """Make labels of the suggestions in the selection, or of all on the shown channels.

        They are "confirmed" if the selection is one that a person can have looked at, and else accepted in bulk.
        """
        within_s = (0.0, self.session.duration_s) if everything else self.selection_s
        if not (self.analysis and within_s):
            raise InputError(tr("Select a suggestion first: click it, or go to the next doubtful stretch."))
        if not everything and self.stop and self.worklist and not self.worklist.of_suspects:
            raise InputError(tr("G, B or U settles a disagreement."))
        if not everything and (label := self._own_label()):
            if (origin := self._origin_once_seen(label)) != label.origin:
                self.amend(origin=origin)
            return
        channels = shown_channels if everything or self.channel == ALL_CHANNELS else [self.channel]
        origin = CONFIRMED if not everything and self._can_be_inspected(within_s) else IN_BULK
        self.editor.draw(suggestions.accepted(self.session, self.analysis, channels, self.rater, within_s, origin))
        if everything:
            self.select()
        else:
            self._move_on()

    def doubtful_stretches(self, shown_channels: Iterable[str]) -> Worklist:
        assert self.analysis
        return worklist.of_suspects(self.session, self.analysis, shown_channels, self.rater, self.least_certain_first)

    def set_analysis(self, analysis: Analysis | None) -> None:
        self.analysis, self.corrected = analysis, None
        self.leave_worklist()
        self._series.clear()

    def set_corrected(self, corrected: Analysis) -> None:
        """Call only with what follows from the edits as they now stand."""
        self.corrected = corrected
        self._series = {name: (x, corrected.added_s.get(name, np.empty(0))) for name, x in corrected.channels.items()}

    def series(self, channel: str) -> tuple[Detection, np.ndarray]:
        """A channel's beats with the edits applied at once, and those of them that a person added."""
        if channel not in self._series:
            found, added_s = (self.analysis and self.analysis.channels.get(channel)) or Detection(), np.empty(0)
            if self.corrected and channel in self.corrected.channels:
                found = replace(found, bad=self.corrected.channels[channel].bad)
            edits = [edit for edit in self.session.beat_edits.values() if edit.channel == channel]
            kind_edits = [edit for edit in self.session.kind_edits.values() if edit.channel == channel]
            if edits or kind_edits:
                from app.operations.analysis.corrections import edited, with_kind_edits

                found, added_s = edited(found, edits)
                found = with_kind_edits(found, kind_edits)
            self._series[channel] = found, added_s
        return self._series[channel]

    def beats(self, channel: str) -> tuple[np.ndarray, np.ndarray]:
        found, added_s = self.series(channel)
        return found.beats_s, added_s

    def kind_at(self, channel: str, time_s: float) -> str:
        """That of the nearest beat."""
        found = self.series(channel)[0]
        return str(found.kinds[abs(found.beats_s - time_s).argmin()]) if len(found.kinds) else UNKNOWN

    def next_kind(self) -> None:
        """Give the selected beat the next of the kinds that its channel can show."""
        if not isinstance(beat := self.point, BeatEdit):
            raise InputError(tr("Select a beat first: click it with the Beats tool, or press Ctrl+Right."))
        is_ecg = self.session.channels[beat.channel].role == "ecg"
        kinds, kind = [NORMAL, PREMATURE, *[VENTRICULAR] * is_ecg, UNKNOWN], self.kind_at(beat.channel, beat.time_s)
        following = kinds[(kinds.index(kind) + 1) % len(kinds)] if kind in kinds else NORMAL
        place = (beat.channel, beat.time_s, self.rater)
        earlier = [x for x in self.session.kind_edits.values() if (x.channel, x.time_s, x.rater) == place]
        self.editor.apply(Change([KindEdit(beat.time_s, beat.channel, following, self.rater)], earlier))

    def edit_beat(self, channel: str, remove_s: float | None = None, add_near_s: float | None = None) -> None:
        """Remove a beat, add one where the signal says that it belongs, or both, which moves it."""
        from app.operations.analysis.corrections import snap_beat

        beats_s, now = self.beats(channel)[0], now_text()
        edits = [] if remove_s is None else [BeatEdit(remove_s, channel, False, self.rater, now)]
        if add_near_s is not None:
            near_s = min(max(add_near_s, 0.0), self.session.duration_s)
            time_s = snap_beat(self.session.channels[channel], near_s, beats_s[beats_s != remove_s])
            edits.append(BeatEdit(time_s, channel, True, self.rater, now))
        self.editor.apply(Change(edits))

    def _edited(self, change: Change) -> None:
        for item in (*change.put, *change.remove):
            if isinstance(item, BeatEdit | KindEdit):
                self._series.pop(item.channel, None)
        if self.span:  # It may have been renamed, or undone.
            self.span = self.session.table_of(self.span).get(self.span.id)
            self.range_s = self.range_s if self.span else None
        if isinstance(self.point, Marker):
            self.point = self.session.markers.get(self.point.id)
