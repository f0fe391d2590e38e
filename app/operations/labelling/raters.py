"""Several raters: agreement, consensus, and merging labels from copies of a session."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from app.errors import InputError
from app.operations.analysis.result import Analysis
from app.operations.labelling.suggestions import suggestions
from app.session import labelling, spans
from app.session.annotations import ALL_CHANNELS, CONSENSUS, VALUES, Annotation, BeatEdit, Label
from app.session.change import Change
from app.session.model import Session
from app.session.store import open_session
from app.text import tr

Layer = dict[str, list[Label]]
"""By channel, sorted and disjoint labels."""


def rater_layer(session: Session, rater: str, unaided: bool = False) -> Layer:
    """`unaided` leaves out accepted suggestions, which agree with the suggestions, and each other, by making."""
    tracks = {name: labelling.track(session.labels, name, rater) for name in session.channels}
    return {name: [x for x in track if not (unaided and x.origin == "accepted")] for name, track in tracks.items()}


def automatic_layer(session: Session, analysis: Analysis) -> Layer:
    return {name: suggestions(analysis, name, session.duration_s) for name in analysis.channels}


@dataclass(frozen=True)
class RaterAgreement:
    """Of two layers, over the time that both have labelled."""

    confusion_s: np.ndarray  # rows: the first layer's VALUES; columns: the second's
    disagreements: list[tuple[float, float, str]]  # start, end and channel, sorted

    @property
    def shared_s(self) -> float:
        return float(self.confusion_s.sum())

    @property
    def agreed_share(self) -> float | None:
        return float(np.trace(self.confusion_s)) / self.shared_s if self.shared_s else None

    @property
    def kappa(self) -> float | None:
        """Cohen's, with time for counts. None where chance alone would agree throughout."""
        if (observed := self.agreed_share) is None:
            return None
        chance = float(self.confusion_s.sum(axis=0) @ self.confusion_s.sum(axis=1)) / self.shared_s**2
        return (observed - chance) / (1 - chance) if chance < 1 - 1e-12 else None


def compare(first: Layer, second: Layer, channels: Iterable[str]) -> RaterAgreement:
    confusion_s, disagreements = np.zeros((len(VALUES), len(VALUES))), []
    for name in channels:
        ours, theirs = ([labelling.spans_of(x.get(name, ()), value) for value in VALUES] for x in (first, second))
        differing = []
        for row, column in np.ndindex(confusion_s.shape):
            both = spans.intersect(ours[row], theirs[column])
            confusion_s[row, column] += spans.length(both)
            differing += [both] if row != column else []
        disagreements += [(start_s, end_s, name) for start_s, end_s in spans.union(*differing).tolist()]
    return RaterAgreement(confusion_s, sorted(disagreements))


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
        work: list[Label | BeatEdit] = [*of.labels.values(), *of.beat_edits.values()]
        return {item.rater: item.made_utc for item in sorted(work, key=lambda item: item.made_utc)}

    ours = latest(session)
    return {rater: rater not in ours or made > ours[rater] for rater, made in sorted(latest(copy).items())}


def merge_copy(session: Session, copy: Session, chosen: Collection[str]) -> Change:
    """Take a copy's markers, and the chosen raters' labels and beat edits. Of two that overlap the later wins."""
    labels = {key: x for key, x in copy.labels.items() if x.rater in chosen and x.channel in ("", *session.channels)}
    for key, label in session.labels.items():
        if key not in labels or labels[key].made_utc <= label.made_utc:
            labels[key] = label
    # Of two labels made in one moment this session's is drawn last, so merging again changes nothing.
    ordered = sorted(labels.values(), key=lambda x: (x.channel != ALL_CHANNELS, x.made_utc, x.id in session.labels))
    merged = {label.id: label for label in labelling.overlay(ordered)}
    put: list[Annotation] = [label for key, label in merged.items() if session.labels.get(key) != label]
    put += [marker for key, marker in copy.markers.items() if key not in session.markers]
    for key, edit in copy.beat_edits.items():
        if key not in session.beat_edits and edit.rater in chosen and edit.channel in session.channels:
            later_s = copy.channels[edit.channel].info.delay_s - session.channels[edit.channel].info.delay_s
            put.append(replace(edit, time_s=edit.time_s + later_s))
    return Change(put, [label for key, label in session.labels.items() if key not in merged])
