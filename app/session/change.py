"""One edit of a session: how it is applied, undone and journalled."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from app.session.annotations import TABLE_NAMES, TABLES, Annotation
from app.session.journal import read_journal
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

    def apply(self, session: Session) -> "Change":
        """Edit `session`, and return the change that undoes the edit."""
        old = [session.table_of(item).pop(item.id, None) for item in (*self.remove, *self.put)]
        session.add(self.put)
        undo = Change(
            put=[item for item in old if item],
            remove=self.put,
            info={key: getattr(session.info, key) for key in self.info},
            analyses={method: session.analyses.get(method) for method in self.analyses},
        )
        session.info = replace(session.info, **self.info)
        for name, values in self.channels.items():
            channel = session.channels[name]
            undo.channels[name] = {key: getattr(channel.info, key) for key in values}
            channel.info = replace(channel.info, **values)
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


def edits_path(session_path: Path) -> Path:
    return session_path.with_name(session_path.name + ".edits")


def pending_changes(session_path: Path, session_id: str) -> list[Change]:
    """Edits that are journalled beside a session but not yet inside it."""
    try:
        entries = [json.loads(record.payload) for record in read_journal(edits_path(session_path))]
    except FileNotFoundError:
        return []
    return [Change.from_json(entry["change"]) for entry in entries if entry["session"] == session_id]
