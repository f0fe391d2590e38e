"""What people themselves said of a channel: the only labels that a method may be scored against or fitted to."""

from typing import NamedTuple

import numpy as np

from app.operations.labelling.suggestions import IN_BULK
from app.session import labelling, spans
from app.session.annotations import CONSENSUS
from app.session.model import Session


class Judgement(NamedTuple):
    good_s: np.ndarray
    bad_s: np.ndarray
    unsure_s: np.ndarray
    accepted_s: np.ndarray  # left out of the others: there the only word is a suggestion accepted in bulk


def judged(session: Session, channel: str, rater: str | None = None) -> Judgement:
    """By one rater, or by all. A suggestion that a person looked at and confirmed counts as theirs."""
    labels = session.labels
    tracks = {name: labelling.track(labels, channel, name) for name in labelling.raters(labels)}
    own = {name: [x for x in track if x.origin != IN_BULK] for name, track in tracks.items()}
    accepted_s = labelling.spans_of(x for track in tracks.values() for x in track if x.origin == IN_BULK)
    # A consensus that was built on accepted suggestions stands only where the raters also agree without them.
    built_s = labelling.spans_of(x for x in tracks.get(CONSENSUS, ()) if x.origin == "consensus")
    agreed_s = labelling.majorities([track for name, track in own.items() if name != CONSENSUS]).values()
    borrowed_s = spans.subtract(spans.intersect(built_s, accepted_s), spans.union(*agreed_s))
    if rater not in (None, CONSENSUS):
        borrowed_s = borrowed_s[:0]
    kept = [x for track in own.values() for x in track]
    values_s = [
        spans.subtract(labelling.value_spans(kept, channel, value, rater), borrowed_s)
        for value in ("good", "bad", "unsure")
    ]
    said_s = labelling.spans_of(x for name, track in tracks.items() if rater in (None, name) for x in track)
    good_s, bad_s, unsure_s = values_s
    return Judgement(
        good_s, bad_s, unsure_s, spans.subtract(spans.intersect(said_s, accepted_s), spans.union(*values_s))
    )
