"""Opening and writing whole sessions."""

from pathlib import Path

import h5py

from app.errors import StorageError
from app.progress import Progress, silent
from app.session.change import edits_path, pending_changes
from app.session.files import new_file, writing
from app.session.hdf5 import hdf5_output
from app.session.journal import in_use
from app.session.model import Session
from app.session.reader import journal_path, read_session
from app.session.writer import write_description, write_samples
from app.text import tr


def is_session(path: Path) -> bool:
    """Whether `open_session` is the way to read this file, or to learn why it cannot be read."""
    try:
        if not h5py.is_hdf5(path):
            return not path.exists() and journal_path(path).exists()
        with h5py.File(path, "r") as file:
            return "format_version" in file.attrs and "channels" in file
    except (OSError, KeyError, RuntimeError):
        return path.suffix.lower() in (".h5", ".hdf5")


def open_session(path: Path | str) -> Session:
    """Read a session, with any edits that are still in the journal beside it. Changes nothing on the disk."""
    path = Path(path)
    session = read_session(path)
    try:
        with writing(edits_path(path)):
            for change in pending_changes(path, session.info.id):
                change.apply(session)
    except StorageError:
        session.close()
        raise
    return session


def refuse_in_use(path: Path) -> None:
    """Not even --force replaces a session that is being recorded or edited, or that awaits recovery."""
    with writing(path):
        unfinished = journal_path(path).exists()
    if in_use(journal_path(path)) or in_use(edits_path(path)):
        raise StorageError(tr("{path} is in use by another PulseBench. Close it there first.", path=path))
    if unfinished:
        raise StorageError(
            tr('{path} is an unfinished recording. Finish it with: pulsebench recover "{path}"', path=path)
        )


def write_session(session: Session, path: Path | str, force: bool = False, progress: Progress = silent) -> None:
    """Write a new session file. A failed or cancelled write leaves nothing."""
    path = Path(path)
    refuse_in_use(path)
    with new_file(path, force) as scratch, hdf5_output(scratch) as output:
        write_samples(output, session, progress)
        write_description(output, session)
    edits_path(path).unlink(missing_ok=True)


def read_duration_s(path: Path) -> float:
    with open_session(path) as session:
        return session.duration_s
