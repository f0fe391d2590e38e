"""Finishing a recording: at Stop, or after the program died."""

from contextlib import suppress
from itertools import count
from pathlib import Path

from app.acquisition.assembly import assemble, journal_header
from app.errors import InputError, StorageError
from app.progress import Progress, silent
from app.session import unfinished
from app.session.change import edits_path
from app.session.editor import Editor, part_path
from app.session.files import publish, refuse_existing, writing
from app.session.journal import Journal
from app.session.reader import journal_path, read_session
from app.text import tr


def free_path(path: Path) -> Path:
    """`path`, or the first numbered variant that no file or unfinished recording has."""
    variants = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    with writing(path):
        return next(each for each in variants if not each.exists() and not journal_path(each).exists())


def finish(journal: Journal, out: Path | None = None, progress: Progress = silent) -> Path:
    """Build the session of a journal whose lock the caller holds, and return where it is.

    The journal goes only once the session has been read back. After a failure it is still there, and still open.
    """
    bound_for = journal.path.with_suffix("")
    with writing(out or bound_for):
        header = journal_header(journal.path)
        if header is None:
            journal.delete()
            unfinished.forget(bound_for)
            raise InputError(tr("The recording {path} ended before it had saved any signal.", path=bound_for))
        path = out or bound_for
        if not _holds(path, header.info.id, journal.path.stat().st_size):
            force = header.replaces and out is None
            path = free_path(path) if path.exists() and not force else path
            part = part_path(path)
            try:
                part.unlink(missing_ok=True)
                _verify(part, assemble(journal.path, header, part, progress))
                publish(part, path, force)
            finally:
                with suppress(OSError):
                    part.unlink()
    journal.delete()
    unfinished.forget(bound_for)
    return path


def _holds(path: Path, session_id: str, journal_bytes: int) -> bool:
    """True after a kill between publishing the session and deleting its journal."""
    with suppress(StorageError), read_session(path) as session:
        return session.info.id == session_id and session.info.details.get("journal_bytes", 0) >= journal_bytes
    return False


def _verify(path: Path, counts: dict[str, int]) -> None:
    with read_session(path) as session:
        for name, expected in counts.items():
            samples = session.channels[name].samples
            if len(samples) != expected or len(samples[-1:]) != min(expected, 1):
                raise StorageError(tr("{path} did not read back whole. Finish it on another disk.", path=path))


def recover(path: Path, out: Path | None = None, progress: Progress = silent) -> Path:
    """Finish the recording that was bound for `path`, or fold in the edits journalled beside it."""
    if path.suffix in (".journal", ".edits"):
        path = path.with_suffix("")
    with writing(path):
        journal = Journal(journal_path(path), create=False) if journal_path(path).exists() else None
    if journal:
        try:
            if out:
                refuse_existing(out)
            return finish(journal, out, progress)
        finally:
            journal.close()
    if not path.exists():
        raise InputError(tr("There is no unfinished recording for {path}. Check the name and the disk.", path=path))
    editor = Editor(path)
    try:
        if editor.read_only and edits_path(path).exists():
            raise StorageError(editor.read_only)
        editor.save(progress)
    finally:
        editor.close()
    unfinished.forget(path)
    return path
