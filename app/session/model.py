"""A session: channels on one time axis, with everything that is known about them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple, Self

import numpy as np

from app.errors import InputError
from app.session.annotations import (
    ALL_CHANNELS,
    TABLE_NAMES,
    TABLES,
    Annotation,
    BeatEdit,
    Condition,
    KindEdit,
    Label,
    Marker,
    Measurement,
    Step,
    new_id,
)
from app.session.channel import Channel
from app.text import tr


@dataclass(frozen=True)
class SessionInfo:
    subject: str = ""
    operator: str = ""
    notes: str = ""
    protocol: str = ""
    start: datetime | None = None  # the wall-clock time of 0 s; naive where the file gave no zone
    source: str = "import"  # "rig", "simulator", "replay" or "import"
    simulated: bool = False
    details: dict[str, Any] = field(default_factory=dict)  # JSON: rig, devices, source file, import notices
    id: str = field(default_factory=new_id)  # shared by copies of one session


class Intervals(NamedTuple):
    """What a heart-rate strap reported: one row per interval, or per packet that had none (`rr_s` NaN)."""

    arrival_s: np.ndarray
    rr_s: np.ndarray
    bpm: np.ndarray


@dataclass
class History:
    """Which edits a revision of a session holds, so that none is made twice when copies meet."""

    sittings: dict[str, int] = field(default_factory=dict)  # the number of the last edit of each
    removed: set[str] = field(default_factory=set)  # ids of annotations
    revision: str = ""  # of the file that was read; new at each writing

    def note(self, put: Iterable[Annotation], removed: Iterable[Annotation]) -> None:
        self.removed.update(item.id for item in removed)
        self.removed.difference_update(item.id for item in put)


@dataclass(eq=False)
class Session:
    """Annotations are keyed by id. Close a session that came from a file, or use it in `with`."""

    channels: dict[str, Channel]
    info: SessionInfo = field(default_factory=SessionInfo)
    labels: dict[str, Label] = field(default_factory=dict)
    markers: dict[str, Marker] = field(default_factory=dict)
    steps: dict[str, Step] = field(default_factory=dict)
    beat_edits: dict[str, BeatEdit] = field(default_factory=dict)
    intervals: dict[str, Intervals] = field(default_factory=dict)  # by device
    arrivals: dict[str, Any] = field(default_factory=dict)  # by device: (blocks, 2) last sample, arrival in s
    analyses: dict[str, dict[str, Any]] = field(default_factory=dict)  # by method: the JSON of `analyze`
    on_close: Callable[[], None] | None = None
    kind_edits: dict[str, KindEdit] = field(default_factory=dict)
    conditions: dict[str, Condition] = field(default_factory=dict)
    measurements: dict[str, Measurement] = field(default_factory=dict)
    history: History = field(default_factory=History)
    as_opened: "Session | None" = None  # set by `open_session`, so that a script's changes can be told apart

    def __repr__(self) -> str:
        facts = [f"{self.duration_s:.1f} s"]
        facts += [f"{name} ({x.role}, {x.rate_hz:g} Hz)" for name, x in self.channels.items()]
        facts += [f"{name} (intervals)" for name in self.intervals]
        facts += [f"{name}: {count}" for name in TABLES if (count := len(getattr(self, name)))]
        return f"<Session{f' {self.info.subject!r}' * bool(self.info.subject)}: {', '.join(facts)}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        if self.on_close:
            self.on_close()
            self.on_close = None

    @property
    def duration_s(self) -> float:
        ends_s = [channel.end_s for channel in self.channels.values() if len(channel.samples)]
        ends_s += [float(strap.arrival_s[-1]) for strap in self.intervals.values() if len(strap.arrival_s)]
        return max([0.0, *ends_s])

    def with_role(self, *roles: str) -> list[Channel]:
        return [channel for channel in self.channels.values() if channel.role in roles]

    def table_of(self, item: Annotation) -> dict[str, Any]:
        return getattr(self, TABLE_NAMES[type(item)])

    def annotations(self) -> Iterator[Annotation]:
        for name in TABLES:
            yield from getattr(self, name).values()

    def snapshot(self, keep: Callable[[Any], bool] | None = None) -> "Session":
        """A copy that later edits leave alone, with the annotations that `keep` chooses. The samples are shared."""
        tables: dict[str, Any] = {name: dict(getattr(self, name)) for name in TABLES}
        if keep:
            tables = {name: {key: x for key, x in table.items() if keep(x)} for name, table in tables.items()}
        channels = {name: replace(channel) for name, channel in self.channels.items()}
        history = History(dict(self.history.sittings), set(self.history.removed), self.history.revision)
        return replace(self, channels=channels, analyses=dict(self.analyses), on_close=None, history=history, **tables)

    def add(self, items: Iterable[Annotation]) -> None:
        """Store annotations as they are. `app.session.labelling` has the rules for overlapping labels."""
        for item in items:
            self.table_of(item)[item.id] = item

    def excerpt(self, names: Sequence[str] | None = None, start_s: float = 0.0, end_s: float = math.inf) -> "Session":
        """Chosen channels and a range, with their annotations; `start_s` becomes 0 s.

        Samples are read from this session, which must stay open.
        """
        names = list(self.channels) if names is None else list(names)
        if unknown := [name for name in names if name not in self.channels]:
            known = ", ".join(self.channels)
            raise InputError(tr("There is no channel {name}. Choose from: {known}.", name=unknown[0], known=known))
        kept = (ALL_CHANNELS, *names, *self.intervals)
        whole = self.snapshot(lambda item: getattr(item, "channel", ALL_CHANNELS) in kept)
        whole.channels = {name: self.channels[name] for name in names}
        if start_s <= 0 and end_s >= self.duration_s:
            return whole if len(whole.channels) == len(self.channels) else replace(whole, analyses={})
        if not 0 <= start_s < min(end_s, self.duration_s):
            raise InputError(
                tr("The range is empty. Choose a start before the end, within 0 to {end:.3f} s.", end=self.duration_s)
            )
        return whole._cut(start_s, end_s)

    def _cut(self, start_s: float, end_s: float) -> "Session":
        start = self.info.start and self.info.start + timedelta(seconds=start_s)
        details = {**self.info.details, "excerpt": {"of": self.info.id, "start_s": start_s}}
        cut = Session(
            {name: channel.cut(start_s, end_s, -start_s) for name, channel in self.channels.items()},
            replace(self.info, start=start, details=details, id=new_id()),
        )
        cut.add(part for item in self.annotations() if (part := _within(item, start_s, end_s)))
        for device, strap in self.intervals.items():
            rows = (strap.arrival_s >= start_s) & (strap.arrival_s < end_s)
            cut.intervals[device] = Intervals(strap.arrival_s[rows] - start_s, strap.rr_s[rows], strap.bpm[rows])
        return cut


def _within(item: Any, start_s: float, end_s: float) -> Annotation | None:
    """What a range holds of an annotation, timed from the start of the range."""
    if hasattr(item, "time_s"):
        return replace(item, time_s=item.time_s - start_s) if start_s <= item.time_s < end_s else None
    if isinstance(item, Measurement) and not start_s <= item.start_s <= item.end_s <= end_s:
        return None  # Its numbers do not hold for a part of it.
    if item.start_s < end_s and (item.end_s > start_s or item.start_s >= start_s):
        return replace(item, start_s=max(item.start_s, start_s) - start_s, end_s=min(item.end_s, end_s) - start_s)
    return None
