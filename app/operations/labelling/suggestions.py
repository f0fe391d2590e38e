"""Automatic quality as a layer of suggestions. They become labels only when a person accepts them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from app.operations.analysis.result import Analysis
from app.session import labelling, spans
from app.session.annotations import Label, new_id, now_text
from app.session.model import Session

SHORTEST_DOUBT_S = 0.25
_SLIVER_S = 0.1  # as between the ends of two devices' channels
_JOINED_S = 2.0  # doubtful stretches this close are one stop for the rater


def suggestions(analysis: Analysis, channel: str, duration_s: float) -> list[Label]:
    """Good and bad spans that tile the session. They have no id, rater or time until they are accepted."""
    if channel not in analysis.channels:
        return []
    found = analysis.channels[channel]
    verdicts = [(max(x.start_s, 0.0), min(x.end_s, duration_s), "bad", x.reason) for x in found.bad]
    good_s = spans.complement(found.bad_s, 0, duration_s).tolist()
    verdicts += [(start_s, end_s, "good", "") for start_s, end_s in good_s if end_s - start_s >= _SLIVER_S]
    return [
        Label(start_s, end_s, value, channel, reason=reason, origin="accepted", made_utc="", id="")
        for start_s, end_s, value, reason in sorted(verdicts)
        if start_s < end_s
    ]


def _labelled_s(session: Session, channel: str, rater: str) -> np.ndarray:
    return labelling.spans_of(x for x in session.labels.values() if x.rater == rater and x.channel in ("", channel))


def accepted(
    session: Session, analysis: Analysis, channels: Iterable[str], rater: str, within_s: tuple[float, float]
) -> list[Label]:
    """The suggestions inside a range as a rater's labels, but only where that rater has none."""
    labels, now = [], now_text()
    for channel in channels:
        free_s = spans.complement(_labelled_s(session, channel, rater), *within_s)
        for suggestion in suggestions(analysis, channel, session.duration_s):
            first = np.searchsorted(free_s[:, 1], suggestion.start_s, "right")
            stop = np.searchsorted(free_s[:, 0], suggestion.end_s)
            for start_s, end_s in np.clip(free_s[first:stop], suggestion.start_s, suggestion.end_s).tolist():
                labels.append(replace(suggestion, start_s=start_s, end_s=end_s, rater=rater, made_utc=now, id=new_id()))
    return labels


def doubts(session: Session, analysis: Analysis, channels: Iterable[str], rater: str) -> list[tuple[float, float, str]]:
    """Start, end and channel of each stretch that is suggested bad and that the rater has not yet labelled."""
    found = []
    for channel in channels:
        if channel in analysis.channels:
            bad_s = np.clip(spans.union(analysis.channels[channel].bad_s, join=_JOINED_S), 0, session.duration_s)
            open_s = spans.subtract(bad_s, _labelled_s(session, channel, rater)).tolist()
            found += [(start_s, end_s, channel) for start_s, end_s in open_s if end_s - start_s >= SHORTEST_DOUBT_S]
    return sorted(found)
