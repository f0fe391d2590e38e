"""Which part of a session an export takes."""

import math
from dataclasses import dataclass

import numpy as np

from app.errors import InputError
from app.session.labelling import value_spans
from app.session.model import Session
from app.text import tr


@dataclass(frozen=True)
class ExportOptions:
    channels: tuple[str, ...] | None = None  # None: all
    start_s: float = 0.0  # becomes 0 s in the export
    end_s: float = math.inf
    good_only: bool = False  # whatever is not labelled good becomes a gap
    anonymous: bool = False
    rater: str | None = None  # None: every rater's labels and beat edits
    content: str | None = None  # a Target's; None: the first that the extension can hold
    method: str = "default"  # of the analysis behind beats and intervals


def good_spans(session: Session) -> dict[str, np.ndarray]:
    """By channel. Refuses a session in which nothing is labelled good."""
    good_s = {name: value_spans(session.labels, name, "good") for name in session.channels}
    if not any(map(len, good_s.values())):
        raise InputError(tr("Nothing here is labelled good. Label the session first, or export all of it."))
    return good_s
