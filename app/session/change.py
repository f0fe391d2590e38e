"""One edit of a session: how it is applied, undone and journalled."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from app.session.annotations import TABLE_NAMES, TABLES, Annotation
from app.session.model import Session


@dataclass(frozen=True)
class Change:
    """Applying a change twice does no harm, so a journal may be replayed over its own result."""

    put: Sequence[Annotation] = ()
    remove: Sequence[Annotation] = ()
    info: dict[str, Any] = field(default_factory=dict)  # fields of SessionInfo
    channels: dict[str, dict[str, Any]] = field(default_factory=dict)  # fields of ChannelInfo, by channel
    analyses: dict[str, dict[str, Any] | None] = field(default_factory=dict)  # None discards one

    def __bool__(self) -> bool:
        return bool(self.put or self.remove or self.info or self.channels or self.analyses)

    @classmethod
    def since_opening(cls, session: Session) -> "Change | None":
        """What a script has changed in a session that it opened. None if that is more than an edit can change."""
        old = session.as_opened
        if old is None or _fixed_parts(old) != _fixed_parts(session):
            return None

        def changed(new: object, was: object) -> dict[str, Any]:
            return {key: value for key, value in vars(new).items() if value != getattr(was, key)}

        info = changed(session.info, old.info)
        channels = {name: changed(x.info, old.channels[name].info) for name, x in session.channels.items()}
        if {"id", "start"} & info.keys() or any("name" in values for values in channels.values()):
            return None
        methods = {*old.analyses, *session.analyses}
        return cls(
            [item for item in session.annotations() if old.table_of(item).get(item.id) != item],
            [item for item in old.annotations() if item.id not in session.table_of(item)],
            info,
            {name: values for name, values in channels.items() if values},
            {x: session.analyses.get(x) for x in methods if session.analyses.get(x) != old.analyses.get(x)},
        )

    def inverse(self, session: Session) -> "Change":
        """The change that would undo this one."""
        old = {item.id: session.table_of(item).get(item.id) for item in (*self.remove, *self.put)}
        return Change(
            put=[item for item in old.values() if item],
            remove=self.put,
            info={key: getattr(session.info, key) for key in self.info},
            channels={
                name: {key: getattr(session.channels[name].info, key) for key in values}
                for name, values in self.channels.items()
            },
            analyses={method: session.analyses.get(method) for method in self.analyses},
        )

    def apply(self, session: Session) -> "Change":
        """Edit `session`, and return the change that undoes the edit."""
        undo = self.inverse(session)
        for item in (*self.remove, *self.put):
            session.table_of(item).pop(item.id, None)
        session.add(self.put)
        session.info = replace(session.info, **self.info)
        for name, values in self.channels.items():
            session.channels[name].info = replace(session.channels[name].info, **values)
        for method, result in self.analyses.items():
            if result is None:
                session.analyses.pop(method, None)
            else:
                session.analyses[method] = result
        return undo

    def to_json(self) -> dict[str, Any]:
        def rows(items: Sequence[Annotation]) -> list[Any]:
            return [[TABLE_NAMES[type(item)], asdict(item)] for item in items]

        return {**vars(self), "put": rows(self.put), "remove": rows(self.remove)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Change":
        items = {key: [TABLES[table](**row) for table, row in stored[key]] for key in ("put", "remove")}
        return cls(**{**stored, **items})


def _fixed_parts(session: Session) -> list[tuple[object, ...]]:
    channels = [
        (name, id(x.samples), id(x.clock), x.nominal_rate_hz, x.known_gaps) for name, x in session.channels.items()
    ]
    return [*channels, *((name, id(x)) for name, x in (*session.intervals.items(), *session.arrivals.items()))]
