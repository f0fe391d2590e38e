"""The rules for overlapping labels.

One rater's labels on one channel never overlap: the newer cuts the older. A new label on all channels also cuts
that rater's labels on single channels. A label on one channel leaves an older all-channel label whole, and outranks
it on that channel.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from app.session import spans
from app.session.annotations import ALL_CHANNELS, CONSENSUS, VALUES, Label, new_id
from app.session.change import Change

SHORTEST_S = 1e-6

Labels = Iterable[Label] | Mapping[str, Label]


class _Cover:
    """A growing set of spans, as a sorted list of edges."""

    def __init__(self) -> None:
        self._edges: list[float] = []

    def free(self, start_s: float, end_s: float) -> Iterator[tuple[float, float]]:
        first, stop = bisect_right(self._edges, start_s), bisect_left(self._edges, end_s)
        edges = [start_s, *self._edges[first:stop], end_s][first % 2 :]
        return zip(edges[::2], edges[1::2], strict=False)

    def add(self, start_s: float, end_s: float) -> None:
        first, stop = bisect_left(self._edges, start_s), bisect_right(self._edges, end_s)
        self._edges[first:stop] = [start_s] * (first % 2 == 0) + [end_s] * (stop % 2 == 0)


def _listed(labels: Labels) -> list[Label]:
    return list(labels.values() if isinstance(labels, Mapping) else labels)


def overlay(labels: Labels) -> list[Label]:
    """What remains when the labels are drawn in order, sorted by time. A label's first piece keeps its id."""
    covers: defaultdict[tuple[str, str], _Cover] = defaultdict(_Cover)
    kept = []
    for label in reversed(_listed(labels)):
        if label.end_s - label.start_s < SHORTEST_S:
            continue
        own, shared = covers[label.rater, label.channel], covers[label.rater, ALL_CHANNELS]
        pieces = [piece for free in own.free(label.start_s, label.end_s) for piece in shared.free(*free)]
        for index, (start_s, end_s) in enumerate(piece for piece in pieces if piece[1] - piece[0] >= SHORTEST_S):
            whole = (start_s, end_s) == (label.start_s, label.end_s)
            kept.append(
                label if whole else replace(label, start_s=start_s, end_s=end_s, id=new_id() if index else label.id)
            )
        own.add(label.start_s, label.end_s)
    return sorted(kept, key=lambda label: label.start_s)


def clamp(label: Label, duration_s: float) -> Label:
    start_s, end_s = sorted(min(max(float(edge_s), 0.0), duration_s) for edge_s in (label.start_s, label.end_s))
    return replace(label, start_s=start_s, end_s=end_s)


def draw(existing: Mapping[str, Label], new: Iterable[Label], duration_s: float) -> Change:
    """The change that puts `new` on top.

    A label with a known id is moved, resized or relabelled, and cuts only labels of its own channel or, if it is on
    all channels, others that are.
    """
    drawn = [clamp(label, duration_s) for label in new]
    drawn = [label for label in drawn if label.end_s - label.start_s >= SHORTEST_S]
    if not drawn:
        return Change()
    start_s, end_s = min(label.start_s for label in drawn), max(label.end_s for label in drawn)
    moved = {label.id for label in drawn}
    near = [x for x in existing.values() if x.start_s < end_s and x.end_s > start_s and x.id not in moved]
    if moved <= existing.keys():
        near = [x for x in near if x.channel in {label.channel for label in drawn}]
    after = {label.id: label for label in overlay([*_by_rank(near), *drawn])}
    before = [*near, *(existing[key] for key in moved if key in existing)]
    return Change(
        put=[label for label in after.values() if existing.get(label.id) != label],
        remove=[label for label in before if label.id not in after],
    )


def erase(existing: Mapping[str, Label], area: Label) -> Change:
    """The change that clears whatever drawing `area` would cut."""
    change = draw(existing, [area], area.end_s)
    return Change([label for label in change.put if label.id != area.id], change.remove)


def _by_rank(labels: Iterable[Label]) -> list[Label]:
    return sorted(labels, key=lambda label: label.channel != ALL_CHANNELS)


def raters(labels: Labels) -> list[str]:
    return sorted({label.rater for label in _listed(labels)})


def track(labels: Labels, channel: str, rater: str) -> list[Label]:
    """One rater's verdicts on one channel: sorted and disjoint, with all-channel labels worked in."""
    own = [x for x in _listed(labels) if x.rater == rater and x.channel in (ALL_CHANNELS, channel)]
    if len({label.channel for label in own}) < 2:
        return sorted(own, key=lambda label: label.start_s)
    return overlay(replace(label, channel=channel) for label in _by_rank(own))


def spans_of(labels: Iterable[Label], value: str | None = None) -> np.ndarray:
    return spans.union([(label.start_s, label.end_s) for label in labels if value in (None, label.value)])


def majorities(tracks: Sequence[list[Label]]) -> dict[str, np.ndarray]:
    """By value, where at least two raters gave it, and more than half of those who labelled that moment."""
    edges_s = np.unique([edge_s for track in tracks for label in track for edge_s in (label.start_s, label.end_s)])
    pieces_s = np.column_stack([edges_s[:-1], edges_s[1:]])
    votes = {
        value: np.sum([spans.inside(pieces_s[:, 0], spans_of(track, value)) for track in [[], *tracks]], axis=0)
        for value in VALUES
    }
    voters = np.sum(list(votes.values()), axis=0)
    return {value: spans.union(pieces_s[(count >= 2) & (2 * count > voters)]) for value, count in votes.items()}


def _by_value(labels: Iterable[Label], channel: str) -> dict[str, np.ndarray]:
    """The spans of one rater's `track`, without the cost of making its labels."""
    edges_s: defaultdict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
    for label in labels:
        edges_s[label.channel, label.value].append((label.start_s, label.end_s))
    outranked_s = spans.union(*(edges_s[channel, value] for value in VALUES))
    return {x: spans.union(edges_s[channel, x], spans.subtract(edges_s[ALL_CHANNELS, x], outranked_s)) for x in VALUES}


def _settled(consensus: list[Label], others: list[list[Label]], channel: str) -> dict[str, np.ndarray]:
    """By value, the consensus as drawn, and as built where the raters' majority still stands."""
    own = track(consensus, channel, CONSENSUS)
    drawn, built = ([x for x in own if (x.origin == "consensus") == wanted] for wanted in (False, True))
    standing_s = majorities([track(labels, channel, labels[0].rater) for labels in others] if built else [])
    return {x: spans.union(spans_of(drawn, x), spans.intersect(spans_of(built, x), standing_s[x])) for x in VALUES}


def value_spans(labels: Labels, channel: str, value: str, rater: str | None = None) -> np.ndarray:
    """(n, 2) spans that carry `value` on a channel.

    With no rater named, the consensus layer decides where it speaks. Elsewhere one rater's "bad" outweighs
    another's "unsure", and that another's "good".
    """
    by_rater: defaultdict[str, list[Label]] = defaultdict(list)
    listed = _listed(labels)
    for label in listed:
        if label.channel in (ALL_CHANNELS, channel):
            by_rater[label.rater].append(label)
    if rater is not None:
        return _by_value(by_rater[rater], channel)[value]
    consensus = by_rater.pop(CONSENSUS, [])
    if not by_rater and raters(listed) == [CONSENSUS]:
        return _by_value(consensus, channel)[value]
    settled_s = _settled(consensus, list(by_rater.values()), channel)
    others = [_by_value(own, channel) for own in by_rater.values()]
    stronger = {"good": ("bad", "unsure"), "unsure": ("bad",)}.get(value, ())
    overruled_s = spans.union(*settled_s.values(), *(each[other] for each in others for other in stronger))
    return spans.union(settled_s[value], spans.subtract(spans.union(*(x[value] for x in others)), overruled_s))
