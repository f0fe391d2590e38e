"""Turns labels into the bands that the overlay draws."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from app.operations.labelling.suggestions import IN_BULK
from app.session import spans
from app.session.annotations import ALL_CHANNELS, NO_GRADE, Label
from app.session.change import Change
from app.text import tr
from app.widgets.traces.overlay import Band

_FIRST_OTHER_ROW = 2  # row 1 is for suggestions


def label_caption(label: Label, with_origin: bool = True) -> str:
    parts = [tr(label.value), tr(label.reason) if label.reason else ""]
    parts += [tr("grade {grade}", grade=label.grade) if label.grade != NO_GRADE else ""]
    parts += [origin_text(label) if with_origin and label.origin != "drawn" else ""]
    return " · ".join(filter(None, parts))


def origin_text(label: Label) -> str:
    return tr("in bulk") if label.origin == IN_BULK else tr(label.origin)


class _Look(NamedTuple):
    rater: str
    channel: str
    value: str
    accepted: bool


class _Sorted(NamedTuple):
    labels: list[Label]
    spans_s: np.ndarray


def _caption_at(group: _Sorted, time_s: float) -> str:
    return label_caption(group.labels[max(0, int(np.searchsorted(group.spans_s[:, 0], time_s, "right")) - 1)])


class LabelBands:
    """Labels grouped by how they look, so that an edit sorts only the groups that it touches."""

    def __init__(self, labels: Iterable[Label]) -> None:
        self._looks: dict[str, _Look] = {}
        self._members: defaultdict[_Look, dict[str, Label]] = defaultdict(dict)
        self._groups: dict[_Look, _Sorted] = {}
        self.update(Change(list(labels)))

    @property
    def raters(self) -> set[str]:
        return {look.rater for look in self._groups}

    def update(self, change: Change) -> None:
        touched = set()
        for item in (*change.remove, *change.put):
            if look := self._looks.pop(item.id, None):
                del self._members[look][item.id]
                touched.add(look)
        for item in change.put:
            if isinstance(item, Label):
                look = self._looks[item.id] = _Look(item.rater, item.channel, item.value, item.origin == IN_BULK)
                self._members[look][item.id] = item
                touched.add(look)
        for look in touched:
            self._groups.pop(look, None)
            if labels := sorted(self._members[look].values(), key=attrgetter("start_s")):
                edges_s = np.array([[label.start_s for label in labels], [label.end_s for label in labels]], float)
                self._groups[look] = _Sorted(labels, edges_s.T)

    def bands(self, channel: str, rater: str, others: Sequence[str] = ()) -> list[Band]:
        """The rater's own labels in the lowest row, and each of the `others` in a row above the suggestions'."""
        rows = {rater: 0, **{name: _FIRST_OTHER_ROW + index for index, name in enumerate(others)}}
        bands = []
        for look, group in sorted(self._groups.items()):
            if look.rater in rows and look.channel in (ALL_CHANNELS, channel):
                spans_s = group.spans_s if look.channel else self._outranked(group.spans_s, look.rater, channel)
                caption = partial(_caption_at, group)
                bands.append(Band(spans_s, look.value, rows[look.rater], look.accepted, caption))
        return bands

    def _outranked(self, spans_s: np.ndarray, rater: str, channel: str) -> np.ndarray:
        """All-channel spans, less what the rater has said of this channel alone."""
        own = [group.spans_s for look, group in self._groups.items() if look[:2] == (rater, channel)]
        holes_s = np.concatenate([spans_s[:0], *own])
        holes_s = holes_s[spans.touching(holes_s, spans_s)]
        return spans.subtract(spans_s, holes_s) if len(holes_s) else spans_s
