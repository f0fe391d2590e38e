"""Turns labels into the bands that the overlay draws."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from app.session import spans
from app.session.annotations import ALL_CHANNELS, NO_GRADE, Label
from app.text import tr
from app.widgets.traces.overlay import Band

_MOST_OTHER_RATERS = 4


def label_caption(label: Label) -> str:
    parts = [tr(label.value), tr(label.reason) if label.reason else ""]
    parts += [tr("grade {grade}", grade=label.grade) if label.grade != NO_GRADE else ""]
    parts += [tr(label.origin) if label.origin != "drawn" else ""]
    return " · ".join(filter(None, parts))


def _edges_s(labels: Sequence[Label]) -> np.ndarray:
    return spans.as_spans([(label.start_s, label.end_s) for label in labels])


def _caption_at(labels: Sequence[Label], starts_s: np.ndarray, time_s: float) -> str:
    return label_caption(labels[max(0, int(np.searchsorted(starts_s, time_s, "right")) - 1)])


def label_bands(labels: Iterable[Label], channels: Iterable[str], rater: str, first_row: int) -> dict[str, list[Band]]:
    """The rater's own labels fill the band; other raters get a thin row each, from `first_row` up."""
    groups: defaultdict[tuple[str, str, str, bool], list[Label]] = defaultdict(list)
    for label in sorted(labels, key=lambda label: label.start_s):
        groups[label.rater, label.channel, label.value, label.origin == "accepted"].append(label)
    edges_s = {key: _edges_s(group) for key, group in groups.items()}
    others = sorted({key[0] for key in groups} - {rater})[:_MOST_OTHER_RATERS]
    rows = {rater: 0, **{name: first_row + index for index, name in enumerate(others)}}
    bands: dict[str, list[Band]] = {}
    for channel in channels:
        bands[channel] = []
        for key, group in groups.items():
            who, where, value, faint = key
            if who in rows and where in (ALL_CHANNELS, channel):
                own_s = [x for other, x in edges_s.items() if other[:2] == (who, channel) and where == ALL_CHANNELS]
                spans_s = spans.subtract(edges_s[key], np.concatenate(own_s)) if own_s else edges_s[key]
                caption = None if rows[who] else partial(_caption_at, group, edges_s[key][:, 0])
                bands[channel].append(Band(spans_s, value, rows[who], faint, caption))
    return bands
