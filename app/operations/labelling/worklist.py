"""Stretches that a rater decides one after another: the doubtful ones, or those on which two layers differ."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.operations.analysis.result import Analysis
from app.operations.labelling import suggestions
from app.session import spans
from app.session.model import Session

SHORTEST_STOP_S = 0.25  # under one beat, as between the edges of two raters' labels

Stretch = tuple[float, float, str]  # start, end and channel


class Stop(NamedTuple):
    """A stretch, or the part of it that is still undecided."""

    number: int  # of the stretch, from 1
    start_s: float
    end_s: float
    channel: str

    @property
    def range_s(self) -> tuple[float, float]:
        return self.start_s, self.end_s


@dataclass(frozen=True)
class Worklist:
    stretches: Sequence[Stretch]  # in the order of offering; those of one channel are disjoint
    rater: str | None  # whose labels decide a stretch; None where no label takes one off the list
    of_suspects: bool = False
    in_time_order: bool = True

    def open_stops(self, session: Session) -> list[Stop]:
        stops = []
        for channel, decided_s in suggestions.labelled_s(session, self.rater, {x[2] for x in self.stretches}).items():
            own = np.array(sorted((*x[:2], number) for number, x in enumerate(self.stretches, 1) if x[2] == channel))
            open_s = spans.subtract(own[:, :2], decided_s)
            open_s = open_s[open_s[:, 1] - open_s[:, 0] >= SHORTEST_STOP_S]
            numbers = own[np.searchsorted(own[:, 0], open_s[:, 0], "right") - 1, 2].astype(int).tolist()
            stops += [
                Stop(number, a_s, b_s, channel) for number, (a_s, b_s) in zip(numbers, open_s.tolist(), strict=True)
            ]
        return sorted(stops)


def of_suspects(
    session: Session, analysis: Analysis, channels: Iterable[str], rater: str, least_certain_first: bool = False
) -> Worklist:
    found = [
        (span.certainty if least_certain_first else 0.0, (span.start_s, span.end_s, channel))
        for channel in channels
        if channel in analysis.channels
        for span in suggestions.suspect_spans(analysis.channels[channel], session.duration_s)
    ]
    return Worklist(_worth_a_stop(stretch for _, stretch in sorted(found)), rater, True, not least_certain_first)


def of_disagreements(disagreements: Iterable[Stretch], rater: str | None) -> Worklist:
    return Worklist(_worth_a_stop(disagreements), rater)


def _worth_a_stop(stretches: Iterable[Stretch]) -> list[Stretch]:
    return [stretch for stretch in stretches if stretch[1] - stretch[0] >= SHORTEST_STOP_S]
