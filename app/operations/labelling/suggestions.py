"""Automatic quality as a layer of suggestions. They become labels only when a person accepts them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.operations.analysis.result import Analysis
from app.processing.results import FLAT, GAP, Detection
from app.session import spans
from app.session.annotations import ALL_CHANNELS, Label, new_id, now_text
from app.session.model import Session

IN_BULK, CONFIRMED = "accepted", "confirmed"  # the origins of labels that began as suggestions
SUGGESTED = "suggested"  # the origin of a suggestion itself, which is never stored
LONGEST_INSPECTED_S = 60.0  # on a longer screen single beats can no longer be judged
_SLIVER_S = 0.1  # as between the ends of two devices' channels
_JOINED_S = 2.0  # bad spans this close, with a beat or two between them, are one stretch


class SuspectSpan(NamedTuple):
    """A stretch that is suggested bad."""

    start_s: float
    end_s: float
    reason: str  # the one that holds for the most time
    certainty: float  # 1 less the mean confidence in its beats; 1 where there is no signal or no beat


def doubtful_s(found: Detection, duration_s: float) -> np.ndarray:
    """(n, 2) stretches: the bad spans, with close neighbours joined whatever their reasons."""
    return spans.intersect(spans.union(found.bad_s, join=_JOINED_S), [(0, duration_s)])


def suspect_spans(found: Detection, duration_s: float) -> list[SuspectSpan]:
    stretches_s = doubtful_s(found, duration_s)
    seconds: list[Counter[str]] = [Counter() for _ in stretches_s]
    holders = np.searchsorted(stretches_s[:, 1], [span.start_s for span in found.bad], "right")
    for span, holder in zip(found.bad, holders.tolist(), strict=True):
        if holder < len(seconds):
            seconds[holder][span.reason] += span.end_s - span.start_s
    result = []
    for (start_s, end_s), own, (first, stop) in zip(
        stretches_s.tolist(), seconds, np.searchsorted(found.beats_s, stretches_s).tolist(), strict=True
    ):
        reason = own.most_common(1)[0][0]
        plain = reason in (GAP, FLAT) or first == stop
        result.append(
            SuspectSpan(start_s, end_s, reason, 1.0 if plain else 1 - float(found.confidence[first:stop].mean()))
        )
    return result


def suggestions(analysis: Analysis, channel: str, duration_s: float) -> list[Label]:
    """Good and bad spans that tile the session. They have no id, rater or time until they are accepted."""
    if channel not in analysis.channels:
        return []
    bad = suspect_spans(analysis.channels[channel], duration_s)
    verdicts = [(x.start_s, x.end_s, "bad", x.reason) for x in bad]
    good_s = spans.complement([x[:2] for x in bad], 0, duration_s).tolist()
    verdicts += [(start_s, end_s, "good", "") for start_s, end_s in good_s if end_s - start_s >= _SLIVER_S]
    return [
        Label(start_s, end_s, value, channel, reason=reason, origin=SUGGESTED, made_utc="", id="")
        for start_s, end_s, value, reason in sorted(verdicts)
    ]


def labelled_s(session: Session, rater: str | None, channels: Iterable[str]) -> dict[str, np.ndarray]:
    """By channel, the (n, 2) spans that a rater's labels apply to."""
    edges_s: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for label in session.labels.values():
        if label.rater == rater:
            edges_s[label.channel].append((label.start_s, label.end_s))
    shared_s = spans.as_spans(edges_s[ALL_CHANNELS])
    return {channel: spans.union(shared_s, edges_s[channel]) for channel in channels}


def accepted(
    session: Session,
    analysis: Analysis,
    channels: Iterable[str],
    rater: str,
    within_s: tuple[float, float],
    origin: str = IN_BULK,
) -> list[Label]:
    """The suggestions inside a range as a rater's labels, but only where that rater has none."""
    labels, now = [], now_text()
    for channel, taken_s in labelled_s(session, rater, channels).items():
        free_s = spans.complement(taken_s, *within_s)
        for suggestion in suggestions(analysis, channel, session.duration_s):
            if suggestion.end_s <= within_s[0] or suggestion.start_s >= within_s[1]:
                continue
            first = np.searchsorted(free_s[:, 1], suggestion.start_s, "right")
            stop = np.searchsorted(free_s[:, 0], suggestion.end_s)
            taken = replace(suggestion, rater=rater, origin=origin, made_utc=now)
            for start_s, end_s in np.clip(free_s[first:stop], suggestion.start_s, suggestion.end_s).tolist():
                labels.append(replace(taken, start_s=start_s, end_s=end_s, id=new_id()))
    return labels
