"""A session: channels on one time axis, with everything that is known about them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple, Self

import numpy as np

from app.errors import InputError
from app.session.annotations import ALL_CHANNELS, Annotation, BeatEdit, Label, Marker, Step, new_id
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
        tables: dict[type, dict[str, Any]]
        tables = {Label: self.labels, Marker: self.markers, Step: self.steps, BeatEdit: self.beat_edits}
        return tables[type(item)]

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
        if start_s <= 0 and end_s >= self.duration_s:
            channels = {name: self.channels[name] for name in names}
            return replace(
                self,
                channels=channels,
                labels={i: x for i, x in self.labels.items() if x.channel in (ALL_CHANNELS, *names)},
                beat_edits={i: x for i, x in self.beat_edits.items() if x.channel in names},
                analyses=self.analyses if len(channels) == len(self.channels) else {},
                on_close=None,
            )
        if not 0 <= start_s < min(end_s, self.duration_s):
            raise InputError(
                tr("The range is empty. Choose a start before the end, within 0 to {end:.3f} s.", end=self.duration_s)
            )
        return self._cut(names, start_s, end_s)

    def _cut(self, names: list[str], start_s: float, end_s: float) -> "Session":
        start = self.info.start and self.info.start + timedelta(seconds=start_s)
        details = {**self.info.details, "excerpt": {"of": self.info.id, "start_s": start_s}}
        cut = Session(
            {name: self.channels[name].cut(start_s, end_s, -start_s) for name in names},
            replace(self.info, start=start, details=details, id=new_id()),
        )
        kept = (ALL_CHANNELS, *names)
        spans: list[Label | Step] = [*(x for x in self.labels.values() if x.channel in kept), *self.steps.values()]
        cut.add(
            replace(x, start_s=max(x.start_s, start_s) - start_s, end_s=min(x.end_s, end_s) - start_s)
            for x in spans
            if x.start_s < end_s and (x.end_s > start_s or x.start_s >= start_s)
        )
        points: list[Marker | BeatEdit] = [x for x in self.beat_edits.values() if x.channel in kept]
        points += self.markers.values()
        cut.add(replace(x, time_s=x.time_s - start_s) for x in points if start_s <= x.time_s < end_s)
        for device, strap in self.intervals.items():
            rows = (strap.arrival_s >= start_s) & (strap.arrival_s < end_s)
            cut.intervals[device] = Intervals(strap.arrival_s[rows] - start_s, strap.rr_s[rows], strap.bpm[rows])
        return cut
