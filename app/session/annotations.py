"""What people add to a recording: labels, markers, protocol steps and corrected beats."""

import uuid
from dataclasses import dataclass, field
from datetime import UTC, datetime

from app.text import mark

ALL_CHANNELS = ""
CONSENSUS = "consensus"  # the rater name of the consensus layer
VALUES = (mark("good"), mark("bad"), mark("unsure"))
GRADES = (mark("very bad"), mark("bad"), mark("fair"), mark("fairly good"), mark("good"))
NO_GRADE = -1
LABEL_REASONS = (mark("motion"), mark("contact"), mark("clipping"), mark("other"))
ORIGINS = (mark("drawn"), mark("accepted"), mark("imported"), mark("consensus"))
OUTCOMES = (mark("done"), mark("repeated"), mark("skipped"), mark("interrupted"))


def new_id() -> str:
    return uuid.uuid4().hex


def now_text() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


@dataclass(frozen=True, slots=True)
class Label:
    """One rater's verdict on a span of one channel, or of all."""

    start_s: float
    end_s: float
    value: str  # one of VALUES
    channel: str = ALL_CHANNELS
    rater: str = ""
    grade: int = NO_GRADE  # an index into GRADES
    reason: str = ""
    origin: str = "drawn"  # one of ORIGINS; "accepted" began as a suggestion
    made_utc: str = field(default_factory=now_text)
    id: str = field(default_factory=new_id)


@dataclass(frozen=True, slots=True)
class Marker:
    time_s: float
    text: str = ""
    duration_s: float = 0.0
    id: str = field(default_factory=new_id)


@dataclass(frozen=True, slots=True)
class Step:
    """One take of a protocol step. A take that was redone has the outcome "repeated"."""

    start_s: float
    end_s: float
    name: str
    take: int = 1
    outcome: str = "done"  # one of OUTCOMES
    id: str = field(default_factory=new_id)


@dataclass(frozen=True, slots=True)
class BeatEdit:
    """A beat that a person added or removed. Kept apart from detected beats, so it outlives new analysis."""

    time_s: float
    channel: str
    added: bool
    rater: str = ""
    made_utc: str = field(default_factory=now_text)
    id: str = field(default_factory=new_id)


Annotation = Label | Marker | Step | BeatEdit
TABLES: dict[str, type[Annotation]] = {"labels": Label, "markers": Marker, "steps": Step, "beat_edits": BeatEdit}
