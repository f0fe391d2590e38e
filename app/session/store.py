"""Opening and writing whole sessions."""

from contextlib import closing, suppress
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

from app.errors import StorageError
from app.progress import Progress, silent
from app.session.change import Change
from app.session.editor import Editor
from app.session.files import new_file
from app.session.hdf5 import hdf5_output
from app.session.model import Session
from app.session.reader import is_session, read_session
from app.session.saving import is_copy, read_with_edits
from app.session.writer import write_description, write_samples
from app.text import tr

__all__ = ["is_session", "open_session", "read_duration_s", "write_session"]


def open_session(path: Path | str) -> Session:
    """Read a session, with any edits that are still in the journal beside it. Changes nothing on the disk.

    Args:
        path: The session file.

    Returns:
        The session. Its samples stay on the disk until they are sliced, so close it only when you have read them.

    Raises:
        StorageError: The file is missing, damaged or no session.

    Example:
        >>> import pulsebench as pb
        >>> write_session(pb.demo(30), "opened.h5")
        >>> with open_session("opened.h5") as session:
        ...     round(session.duration_s)
        30
    """
    session = read_with_edits(Path(path))
    session.as_opened = replace(  # with its own copy of all that a script can change in place
        session.snapshot(),
        info=deepcopy(session.info),
        intervals=dict(session.intervals),
        arrivals=dict(session.arrivals),
    )
    return session


def write_session(session: Session, path: Path | str, force: bool = False, progress: Progress = silent) -> None:
    """Write a session file. A failed or cancelled write leaves nothing.

    Args:
        session: What to write.
        path: The new file.
        force: Replace a file that is there, unless it is open in PulseBench or has edits that await recovery.
            If it is the session that was opened, only what you changed is saved into it, and the rest stays.
        progress: Called with the share done, 0 to 1.

    Raises:
        StorageError: The file exists, or cannot be written.

    Example:
        >>> import pulsebench as pb
        >>> write_session(pb.demo(30), "written.h5")
    """
    if force and (change := Change.since_opening(session)) is not None and _holds(Path(path), session):
        _save_into(Path(path), session, change, progress)
        return
    with new_file(Path(path), force) as scratch, hdf5_output(scratch) as output:
        write_samples(output, session, progress)
        write_description(output, session)


def _holds(path: Path, session: Session) -> bool:
    """Whether `session` was opened from `path`, and is still the session there."""
    if not any(x.samples.file.is_at(path) for x in session.channels.values()):
        return False
    with suppress(StorageError), read_session(path) as stored:
        return is_copy(stored, session)
    return False


def _save_into(path: Path, session: Session, change: Change, progress: Progress) -> None:
    with closing(Editor(path)) as editor:
        if editor.read_only or not is_copy(editor.session, session):
            raise StorageError(editor.read_only or tr("{path} has been renamed or replaced. Open it again.", path=path))
        editor.apply(change)
        session.close()  # Windows replaces no open file.
        try:
            editor.save(progress)
        finally:
            with suppress(StorageError):
                if is_copy(fresh := open_session(path), session):
                    vars(session).update(vars(fresh))
                else:
                    fresh.close()


def read_duration_s(path: Path) -> float:
    with read_session(path) as session:
        return session.duration_s
