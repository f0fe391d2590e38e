"""What people add to a recording: labels, markers, protocol steps, corrected beats, conditions and measurements."""

import math
import uuid
from dataclasses import astuple, dataclass, field
from datetime import UTC, datetime

from app.text import mark

ALL_CHANNELS = ""
CONSENSUS = "consensus"  # the rater name of the consensus layer
VALUES = (mark("good"), mark("bad"), mark("unsure"))
GRADES = (mark("very bad"), mark("bad"), mark("fair"), mark("fairly good"), mark("good"))
NO_GRADE = -1
LABEL_REASONS = (mark("motion"), mark("contact"), mark("clipping"), mark("other"))
# A suggestion is "accepted" in bulk, and "confirmed" by a person who looked at it.
ORIGINS = (mark("drawn"), mark("accepted"), mark("imported"), mark("consensus"), mark("confirmed"))
BEAT_KINDS = (mark("normal"), mark("premature"), mark("ventricular"), mark("unknown"))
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
    origin: str = "drawn"  # one of ORIGINS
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


@dataclass(frozen=True, slots=True)
class KindEdit:
    """A person's choice of a beat's kind."""

    time_s: float
    channel: str  # or a strap
    kind: str  # one of BEAT_KINDS
    rater: str = ""
    made_utc: str = field(default_factory=now_text)
    id: str = field(default_factory=new_id)


@dataclass(frozen=True, slots=True)
class Condition:
    """A named span, such as rest or exercise. Several spans may share a name."""

    start_s: float
    end_s: float
    name: str
    id: str = field(default_factory=new_id)


@dataclass(frozen=True, slots=True, eq=False)
class Measurement:
    """One channel of a measured selection, in the channel's unit. NaN is unknown, and equals NaN."""

    start_s: float
    end_s: float
    channel: str
    change: float = math.nan
    mean: float = math.nan
    minimum: float = math.nan
    maximum: float = math.nan
    beats: float = math.nan
    mean_bpm: float = math.nan
    note: str = ""
    made_utc: str = field(default_factory=now_text)
    id: str = field(default_factory=new_id)

    def _comparable(self) -> tuple[object, ...]:
        return tuple(None if isinstance(x, float) and math.isnan(x) else x for x in astuple(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Measurement) and self._comparable() == other._comparable()

    def __hash__(self) -> int:
        return hash(self._comparable())


Annotation = Label | Marker | Step | BeatEdit | KindEdit | Condition | Measurement
# Each is a field of Session and a dataset of the file. Storing, editing, merging and cutting follow from its columns.
TABLES: dict[str, type[Annotation]] = {
    "labels": Label,
    "markers": Marker,
    "steps": Step,
    "beat_edits": BeatEdit,
    "kind_edits": KindEdit,
    "conditions": Condition,
    "measurements": Measurement,
}
TABLE_NAMES = {kind: name for name, kind in TABLES.items()}
