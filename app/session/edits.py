"""The journal of a session's edits: its entries, and the files in which they wait."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from app.session.annotations import BeatEdit, KindEdit
from app.session.change import Change
from app.session.files import KEPT_SUFFIX, edits_path, keep
from app.session.journal import Record, framed, json_record, read_journal
from app.session.model import Session

Setup = dict[str, list[Any]]  # by channel: role, polarity, delay in s


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode("ascii")).hexdigest()[:16]


def shape_of(session: Session) -> str:
    """Tells a session from an export of some of its channels, which has the same id."""
    return _digest([[name, len(x.samples), len(x.gaps())] for name, x in session.channels.items()])


def setup_of(session: Session, change: Change | None = None) -> Setup:
    """As it is, or as it will be after `change`."""
    changed = change.channels if change else {}
    infos = {name: {**vars(x.info), **changed.get(name, {})} for name, x in session.channels.items()}
    return {name: [info["role"], info["polarity"], info["delay_s"]] for name, info in infos.items()}


@dataclass(frozen=True)
class Edit:
    """A change, with what is needed to make it again in a later revision of its session.

    Version 1 stored only `session` and `change`.
    """

    session: str
    change: Change
    sitting: str  # from an opening or a save to the next save
    number: int = 1  # within the sitting; a session's history says up to which number it holds them
    shape: str = ""
    revision: str = ""  # of the file that was open
    before: Change | None = None  # what the change replaced
    setup: Setup | None = None  # after the change, where beats or analyses depend on it

    @classmethod
    def of(cls, change: Change, session: Session, sitting: str, number: int) -> "Edit":
        undo = change.inverse(session)
        timed = change.analyses or any(isinstance(item, BeatEdit | KindEdit) for item in change.put)
        setup = setup_of(session, change) if timed else None
        before = Change(undo.put, info=undo.info, channels=undo.channels)
        return cls(session.info.id, change, sitting, number, shape_of(session), session.history.revision, before, setup)

    @property
    def key(self) -> tuple[str, int]:
        return self.sitting, self.number

    @property
    def by_a_person(self) -> bool:
        """An analysis can be made again."""
        return bool(self.change.put or self.change.remove or self.change.info or self.change.channels)

    def is_in(self, session: Session) -> bool:
        return self.number <= session.history.sittings.get(self.sitting, 0)

    def records(self) -> list[Record]:
        """A person's edit stands twice, so that damage to one place loses nothing."""
        changes = {"change": self.change.to_json(), "before": None if self.before is None else self.before.to_json()}
        return [json_record({**vars(self), **changes})] * (1 + self.by_a_person)

    @classmethod
    def from_record(cls, record: Record) -> "Edit":
        entry = json.loads(record.payload)
        before = entry.get("before")
        return cls(
            entry["session"],
            Change.from_json(entry["change"]),
            entry.get("sitting", ""),
            entry.get("number", 1),
            entry.get("shape", ""),
            entry.get("revision", ""),
            before and Change.from_json(before),
            entry.get("setup"),
        )


def belonging(edits: Iterable[Edit], session: Session) -> list[Edit]:
    """The edits of this session. Of those that were made in one file, it takes all or none."""
    edits = [edit for edit in edits if edit.session == session.info.id]
    shape, names = shape_of(session), {"", *session.channels, *session.intervals}

    def fits(edit: Edit) -> bool:
        if edit.shape:
            return edit.shape == shape
        change = edit.change
        analysed = (name for result in change.analyses.values() for name in (result or {}).get("channels", ()))
        return names >= {*change.channels, *analysed, *(getattr(item, "channel", "") for item in change.put)}

    unfit = {edit.shape for edit in edits if not fits(edit)}
    return [edit for edit in edits if edit.shape not in unfit]


class EditsFile(NamedTuple):
    path: Path
    edits: list[Edit]
    damaged: bool  # some of its bytes are no edit


def read_edits(path: Path) -> EditsFile:
    """A file that is not there holds none."""
    found: dict[tuple[str, int], Edit] = {}
    understood_bytes, chain = 0, ""
    try:
        size_bytes = path.stat().st_size
        for record in read_journal(path):
            with suppress(ValueError, KeyError, TypeError, AttributeError):
                edit = Edit.from_record(record)
                if not edit.sitting:  # Version 1: an edit is known by all that the journal holds up to it.
                    chain = _digest([chain, record.payload.decode()])
                    edit = Edit(edit.session, edit.change, chain)
                found.setdefault(edit.key, edit)
                understood_bytes += len(framed([record]))
        damaged = understood_bytes < size_bytes == path.stat().st_size
    except (FileNotFoundError, NotADirectoryError):
        damaged = False
    return EditsFile(path, list(found.values()), damaged)


def journals_of(path: Path) -> list[Path]:
    """Version 1 put the journal beside a link, not beside the file that it leads to."""
    return list(dict.fromkeys([edits_path(path), path.with_name(path.name + ".edits")]))


def kept_in(folder: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(folder / name for name in os.listdir(folder) if name.endswith(KEPT_SUFFIX))  # noqa: PTH208
    return []


def keep_edits(path: Path, edits: Iterable[Edit]) -> Path:
    return keep(path, framed(record for edit in edits for record in edit.records()))
