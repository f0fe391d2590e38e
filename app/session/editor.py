"""A session open for editing: each change is journalled before it shows, and can be undone."""

import os
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from app.errors import StorageError
from app.progress import Progress, silent
from app.session import labelling, unfinished
from app.session.annotations import Label
from app.session.change import Change, edits_path
from app.session.files import publish, storage_error, writing
from app.session.hdf5 import hdf5_output
from app.session.journal import Journal, JournalBusy, json_record
from app.session.reader import reattach
from app.session.store import open_session
from app.session.writer import write_description
from app.text import tr

_COPY_BYTES = 1 << 24


def part_path(session_path: Path) -> Path:
    """Where a session is built. Only the holder of its journal's lock writes here."""
    return session_path.with_name(session_path.name + ".part")


class Editor:
    """`read_only` holds the reason when the session can be viewed but not changed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.read_only = ""
        self.listeners: list[Callable[[Change], None]] = []
        self._undo: list[Change] = []
        self._redo: list[Change] = []
        self._journal: Journal | None = None
        self.session = open_session(path)
        try:
            if not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
                self.read_only = tr("{path} is read-only. Export a copy to label it.", path=path)
            else:
                self._journal = Journal(edits_path(path), create=not edits_path(path).exists())
        except JournalBusy as error:
            self.read_only = str(error)
        except OSError as error:
            self.read_only = str(storage_error(error, path))

    def is_writable(self) -> bool:
        return not self.read_only

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    @property
    def has_journalled_edits(self) -> bool:
        return bool(self._journal and self._journal.size_bytes)

    def apply(self, change: Change, undoable: bool = True) -> None:
        """Raises StorageError, with the session unchanged, if the change cannot be made safe."""
        if change:
            undo = self._commit(change)
            if undoable:
                self._undo.append(undo)
                self._redo.clear()
            self._announce(change)

    def draw(self, labels: Iterable[Label]) -> None:
        self.apply(labelling.draw(self.session.labels, labels, self.session.duration_s))

    def undo(self) -> None:
        self._step(self._undo, self._redo)

    def redo(self) -> None:
        self._step(self._redo, self._undo)

    def _step(self, source: list[Change], target: list[Change]) -> None:
        if source:
            target.append(self._commit(source[-1]))
            self._announce(source.pop())

    def _commit(self, change: Change) -> Change:
        if not self._journal:
            raise StorageError(self.read_only)
        if not self.has_journalled_edits:
            unfinished.remember(self.path)
        with writing(self.path):
            self._journal.append([json_record({"session": self.session.info.id, "change": change.to_json()})])
        return change.apply(self.session)

    def _announce(self, change: Change) -> None:
        for listener in self.listeners:
            listener(change)

    def save(self, progress: Progress = silent) -> None:
        """Fold the journal into the file, which is replaced whole. If that fails, the journal keeps the edits."""
        if not (self._journal and self.has_journalled_edits):
            return
        part = part_path(self.path)
        try:
            with writing(self.path):
                self._copy(part, progress)
                with hdf5_output(part, existing=True) as output:
                    write_description(output, self.session)
                self.session.close()  # Windows replaces no open file.
                try:
                    publish(part, self.path, force=True)
                finally:
                    reattach(self.session, self.path)
                self._journal.clear()
        finally:
            with suppress(OSError):
                part.unlink()
        unfinished.forget(self.path)

    def _copy(self, part: Path, progress: Progress) -> None:
        size_bytes = self.path.stat().st_size
        with self.path.open("rb") as source, part.open("wb") as target:
            while data := source.read(_COPY_BYTES):
                target.write(data)
                progress(0.9 * source.tell() / size_bytes)
        with suppress(OSError):
            shutil.copymode(self.path, part)

    def close(self) -> None:
        """Release the file. Edits that `save` has not folded in stay journalled, and show at the next opening."""
        self.session.close()
        if self._journal:
            if self.has_journalled_edits:
                self._journal.close()
            else:
                self._journal.delete()
            self._journal = None
