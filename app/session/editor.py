"""A session open for editing: each change is journalled before it shows, and can be undone."""

import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from app.errors import StorageError
from app.progress import Progress, silent
from app.session import labelling, unfinished
from app.session.annotations import Label, new_id
from app.session.change import Change
from app.session.edits import Edit, EditsFile, belonging, journals_of, keep_edits, kept_in, read_edits
from app.session.files import edits_path, keep, put_in_place, real, stamp, storage_error, tell_kept, writing
from app.session.journal import Journal, JournalBusy
from app.session.merging import Merge
from app.session.notices import tell
from app.session.reader import is_session, read_session
from app.session.saving import build_revision, is_copy, keep_superseded, read_with_edits
from app.session.scratch import clear_abandoned, scratch_folder
from app.text import tr

_GLANCE_S = 0.1  # Whoever only looks whether a session is in use holds its lock for a moment.
_SAVE_ATTEMPTS = 3


class _Overtaken(Exception):
    """The file changed while its next revision was being built."""


class Editor:
    """`read_only` holds the reason when the session can be viewed but not changed.

    It waits up to `wait_s` for another editor to finish.
    """

    def __init__(self, path: Path, wait_s: float = _GLANCE_S) -> None:
        self.path, self._file = path, real(path)
        self.read_only = ""
        self.listeners: list[Callable[[Change], None]] = []
        self._undo: list[Change] = []
        self._redo: list[Change] = []
        self._journal: Journal | None = None
        self._edits: list[Edit] = []  # those that the file lacks
        self._sitting, self._number = new_id(), 0
        try:
            if os.access(path, os.W_OK) and path.stat().st_mode & 0o222:
                self._journal = _locked_journal(edits_path(path), wait_s)
            else:
                self.read_only = tr("{path} is read-only. Export a copy to label it.", path=path)
        except JournalBusy as error:
            self.read_only = str(error)
        except OSError as error:
            self.read_only = str(storage_error(error, path))
        if not self._journal:
            with writing(path):
                self._stamp = stamp(self._file)
            self.session = read_with_edits(path)
            return
        try:
            with writing(path):
                self._stamp, found = stamp(self._file), read_edits(self._journal.path)
            self.session = read_session(self._file, path)
        except BaseException:
            self._release_journal()
            raise
        self._stored, self._edits = self.session.snapshot(), belonging(found.edits, self.session)
        try:
            self._adopt()
            self._fill(self._journal, found)
        except OSError as error:
            self.read_only = str(storage_error(error, path))
            self._release_journal()
        merge = Merge(self.session)
        merge.replay(self._edits)
        merge.finish()
        clear_abandoned(self._file.parent)

    def _adopt(self) -> None:
        """Take up this session's edits from the files in which they were kept."""
        for other in self._other_files():
            known = {edit.key for edit in self._edits}
            own = belonging(other.edits, self._stored)
            if new := [edit for edit in own if edit.key not in known and not edit.is_in(self._stored)]:
                self._edits += new
                tell(tr("The edits in {kept} were merged into {path}.", kept=other.path, path=self.path))

    def _fill(self, journal: Journal, found: EditsFile) -> None:
        """Make the journal hold the waiting edits and nothing else. Whatever else it held is kept."""
        written = {edit.key for edit in found.edits}
        foreign = not written <= {edit.key for edit in self._edits}
        if found.damaged or foreign:
            kept = keep(self._file, journal.path.read_bytes())
            if found.damaged:
                text = tr(
                    "The unsaved edits of {path} are damaged, so some may be missing. That file is kept as {kept}.",
                    path=self.path,
                    kept=kept,
                )
                tell(text)
            if foreign:
                tell_kept(kept)
            journal.clear()
            written = set()
        if missing := [edit for edit in self._edits if edit.key not in written]:
            unfinished.remember(self._file)
            journal.append(record for edit in missing for record in edit.records())

    def _other_files(self) -> list[EditsFile]:
        return [read_edits(other) for other in (*journals_of(self.path)[1:], *kept_in(self._file.parent))]

    def _journal_in_place(self) -> Journal:
        """A journal that was moved stays with the session that it was moved with, and a new one begins here."""
        if not self._journal:
            raise StorageError(self.read_only or tr("{path} is closed. Open it again to edit it.", path=self.path))
        if not self._journal.is_in_place():
            self._journal.close()
            journal = _locked_journal(edits_path(self._file), _GLANCE_S)
            try:
                self._fill(journal, read_edits(journal.path))
            except BaseException:
                journal.close()
                raise
            self._journal = journal
        return self._journal

    def is_writable(self) -> bool:
        return not self.read_only

    @property
    def is_current(self) -> bool:
        """False once the file has been changed or replaced from outside."""
        with suppress(OSError):
            return stamp(self._file) == self._stamp
        return False

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    @property
    def has_journalled_edits(self) -> bool:
        return bool(self._journal and self._edits)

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
        edit = Edit.of(change, self.session, self._sitting, self._number + 1)
        with writing(self.path):
            journal = self._journal_in_place()
            if not self._edits:
                unfinished.remember(self._file)
            journal.append(edit.records())
        self._edits.append(edit)
        self._number = self.session.history.sittings[self._sitting] = edit.number
        self.session.history.note(change.put, change.remove)
        return change.apply(self.session)

    def _announce(self, change: Change) -> None:
        for listener in self.listeners:
            listener(change)

    def save(self, progress: Progress = silent) -> None:
        """Fold the journal into the file, which is replaced whole. If that fails, the journal keeps the edits.

        A copy that has taken the file's place is merged with. Another session there is left untouched.
        """
        if not self._journal:
            return
        with writing(self.path):
            for _ in range(_SAVE_ATTEMPTS):
                with suppress(_Overtaken):
                    self._save(progress)
                    return
        raise StorageError(tr("{path} keeps being changed by another program. Try again later.", path=self.path))

    def _save(self, progress: Progress) -> None:
        found = stamp(self._file)

        def check() -> None:
            if stamp(self._file) != found:
                raise _Overtaken

        if found == self._stamp and not self._edits:
            self._clear_saved()
            return
        if found != self._stamp and not (found and is_session(self._file)):
            self._leave()
            return
        with scratch_folder(self._file.parent) as scratch:
            try:
                merge = build_revision(self._file, scratch / "part", self._edits, progress, self._stored)
            except (StorageError, OSError):
                check()
                raise
            if merge is None:
                self._leave()
                return
            if not (merge.restored or self._edits):
                return
            keep_superseded(merge, self._file)
            revisions = {x.revision for x in self._edits if x.before is not None and not x.is_in(self._stored)}
            moved_on = merge.differed or not revisions <= {merge.session.history.revision}
            self.session.close()  # Windows replaces no open file.
            try:
                put_in_place(scratch / "part", self._file, check)
                self._edits, self._stored = [], merge.session
                self._sitting, self._number = new_id(), 0  # so that every journal holds its sitting from the start
            finally:
                self._reopen()
        self._clear_saved()
        if moved_on:
            self._undo, self._redo = [], []
            tell(tr("{path} had been changed elsewhere meanwhile. The two versions were merged.", path=self.path))

    def _reopen(self) -> None:
        """The session stays closed if another has taken its place in this very moment."""
        with suppress(StorageError, OSError):
            found, fresh = stamp(self._file), read_session(self._file, self.path)
            if not is_copy(fresh, self._stored):
                fresh.close()
            elif self._edits:  # The save failed, so only the samples are needed.
                for name, channel in self.session.channels.items():
                    channel.samples, channel.overview = fresh.channels[name].samples, fresh.channels[name].overview
                self.session.arrivals, self.session.on_close = fresh.arrivals, fresh.on_close
            else:
                vars(self.session).update(vars(fresh))
                self._stamp, self._stored = found, fresh.snapshot()

    def _clear_saved(self) -> None:
        """Remove the journals and kept files of which the session now holds every edit."""
        if self._journal and self._journal.is_in_place():
            self._journal.clear()
            unfinished.forget(self._file)
        with suppress(OSError):
            Path(f"{self._file}.part").unlink(missing_ok=True)  # as version 1 left it after a kill
            for other in self._other_files():
                saved = [edit for edit in belonging(other.edits, self._stored) if edit.is_in(self._stored)]
                if saved and len(saved) == len(other.edits) and not other.damaged:
                    other.path.unlink()

    def _leave(self) -> None:
        """The session has gone from its path. Its edits wait in a file of their own, and nothing more is taken."""
        if any(edit.by_a_person for edit in self._edits):
            tell_kept(keep_edits(self._file, self._edits))
        self._edits = []
        self.read_only = tr("{path} has been renamed or replaced. Open it again.", path=self.path)
        self._clear_saved()
        self._release_journal()

    def close(self) -> None:
        """Release the file. Edits that `save` has not folded in stay journalled, and show at the next opening."""
        self.session.close()
        if self.has_journalled_edits:
            try:
                self._journal_in_place()
            except (StorageError, OSError):
                with suppress(OSError):
                    tell_kept(keep_edits(self._file, self._edits))
        self._release_journal()

    def _release_journal(self) -> None:
        journal, self._journal = self._journal, None
        if journal and not journal.size_bytes and journal.is_in_place():
            journal.delete()
        elif journal:
            journal.close()


def _locked_journal(path: Path, wait_s: float) -> Journal:
    deadline_s = time.monotonic() + wait_s
    while True:
        try:
            return Journal(path, create=not path.exists())
        except (JournalBusy, FileExistsError, FileNotFoundError):  # Another editor has it, or is coming or going.
            if time.monotonic() > deadline_s:
                raise
        time.sleep(0.02)
