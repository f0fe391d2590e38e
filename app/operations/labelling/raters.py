"""Several raters: agreement, consensus, and merging labels from copies of a session."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from app.errors import InputError
from app.operations.analysis.result import Analysis
from app.operations.labelling.delay import edits_of_beats
from app.operations.labelling.suggestions import IN_BULK, suggestions
from app.operations.labelling.worklist import Stretch
from app.session import labelling, spans
from app.session.annotations import ALL_CHANNELS, CONSENSUS, VALUES, Annotation, BeatEdit, KindEdit, Label
from app.session.change import Change
from app.session.model import Session
from app.session.store import open_session
from app.text import tr

Layer = dict[str, list[Label]]
"""By channel, sorted and disjoint labels."""


def rater_layer(session: Session, rater: str) -> Layer:
    return {name: labelling.track(session.labels, name, rater) for name in session.channels}


def automatic_layer(session: Session, analysis: Analysis) -> Layer:
    return {name: suggestions(analysis, name, session.duration_s) for name in analysis.channels}


def cohens_kappa(confusion: ArrayLike) -> float | None:
    """Of a square table of counts or times. None where it is empty, or chance alone would agree throughout."""
    table = np.asarray(confusion, dtype=float)
    if not (total := float(table.sum())):
        return None
    observed, chance = float(np.trace(table)) / total, float(table.sum(axis=0) @ table.sum(axis=1)) / total**2
    return (observed - chance) / (1 - chance) if chance < 1 - 1e-12 else None


@dataclass(frozen=True)
class RaterAgreement:
    """Of two layers, over the time that both have judged. Times are summed over channels."""

    confusion_s: np.ndarray  # rows: the first layer's VALUES; columns: the second's
    disagreements: list[Stretch]  # sorted; also where a label was accepted in bulk, since that label stands
    in_bulk_s: float  # left out: labelled in both, but accepted in bulk in either
    unshared_s: float  # left out: labelled in only one

    @property
    def shared_s(self) -> float:
        return float(self.confusion_s.sum())

    @property
    def agreed_share(self) -> float | None:
        return float(np.trace(self.confusion_s)) / self.shared_s if self.shared_s else None

    @property
    def kappa(self) -> float | None:
        """Cohen's, with time for counts."""
        return cohens_kappa(self.confusion_s)


def compare(first: Layer, second: Layer, channels: Iterable[str], count_bulk: bool = False) -> RaterAgreement:
    """Suggestions accepted in bulk agree with the method, and so with each other, without anybody having looked."""
    confusion_s, disagreements = np.zeros((len(VALUES), len(VALUES))), []
    both_s = either_s = 0.0
    for name in channels:
        tracks = first.get(name, []), second.get(name, [])
        ours, theirs = ([labelling.spans_of(track, value) for value in VALUES] for track in tracks)
        bulk_s = labelling.spans_of(x for track in tracks for x in track if x.origin == IN_BULK and not count_bulk)
        differing = []
        for row, column in np.ndindex(confusion_s.shape):
            cell_s = spans.intersect(ours[row], theirs[column])
            confusion_s[row, column] += spans.length(spans.subtract(cell_s, bulk_s))
            both_s += spans.length(cell_s)
            differing += [cell_s] if row != column else []
        either_s += spans.length(spans.union(*ours, *theirs))
        disagreements += [(start_s, end_s, name) for start_s, end_s in spans.union(*differing).tolist()]
    return RaterAgreement(confusion_s, sorted(disagreements), both_s - float(confusion_s.sum()), either_s - both_s)


def consensus(session: Session) -> Change:
    """Give the consensus layer what most of those who labelled a moment said, if at least two did.

    Ties stay open. What a person has drawn on the consensus layer stays as it is.
    """
    people = [rater for rater in labelling.raters(session.labels) if rater != CONSENSUS]
    if len(people) < 2:
        raise InputError(tr("A consensus needs two raters. Label under another name, or merge another copy's labels."))
    own = [label for label in session.labels.values() if label.rater == CONSENSUS]
    drawn = [label for label in own if label.origin != "consensus"]
    made = []
    for name in session.channels:
        tracks = [labelling.track(session.labels, name, rater) for rater in people]
        settled_s = labelling.spans_of(labelling.track(drawn, name, CONSENSUS))
        for value, won_s in labelling.majorities(tracks).items():
            for start_s, end_s in spans.subtract(won_s, settled_s).tolist():
                made.append(Label(start_s, end_s, value, name, CONSENSUS, origin="consensus"))
    return Change(made, [label for label in own if label.origin == "consensus"])


def read_copy(session: Session, path: Path) -> Session:
    """The annotations of another file of the same recording."""
    with open_session(path) as copy:
        if copy.info.id != session.info.id:
            raise InputError(tr("{path} is another recording. Choose a copy of this session.", path=path))
        return copy


def copy_raters(session: Session, copy: Session) -> dict[str, bool]:
    """Each rater of the copy, and whether their last work there is later than their last work here."""

    def latest(of: Session) -> dict[str, str]:
        work: list[Label | BeatEdit | KindEdit] = [*of.labels.values(), *edits_of_beats(of)]
        return {item.rater: item.made_utc for item in sorted(work, key=lambda item: item.made_utc)}

    ours = latest(session)
    return {rater: rater not in ours or made > ours[rater] for rater, made in sorted(latest(copy).items())}


def merge_copy(session: Session, copy: Session, chosen: Collection[str]) -> Change:
    """Take a copy's markers, conditions and measurements, and the chosen raters' labels and edits of beats.

    Of two labels that overlap the later wins.
    """
    labels = {key: x for key, x in copy.labels.items() if x.rater in chosen and x.channel in ("", *session.channels)}
    for key, label in session.labels.items():
        if key not in labels or labels[key].made_utc <= label.made_utc:
            labels[key] = label
    # Of two labels made in one moment this session's is drawn last, so merging again changes nothing.
    ordered = sorted(labels.values(), key=lambda x: (x.channel != ALL_CHANNELS, x.made_utc, x.id in session.labels))
    merged = {label.id: label for label in labelling.overlay(ordered)}
    put: list[Annotation] = [label for key, label in merged.items() if session.labels.get(key) != label]
    unsigned: list[Annotation] = [*copy.markers.values(), *copy.conditions.values(), *copy.measurements.values()]
    put += [item for item in unsigned if item.id not in session.table_of(item)]
    for edit in edits_of_beats(copy):
        if edit.id not in session.table_of(edit) and edit.rater in chosen:
            if edit.channel in session.channels and edit.channel in copy.channels:
                later_s = copy.channels[edit.channel].info.delay_s - session.channels[edit.channel].info.delay_s
                put.append(replace(edit, time_s=edit.time_s + later_s))
            elif edit.channel in session.intervals:
                put.append(edit)
    return Change(put, [label for key, label in session.labels.items() if key not in merged])
