"""Opening and writing whole sessions."""

from pathlib import Path

from app.progress import Progress, silent
from app.session.edits import belonging, journals_of, read_edits
from app.session.files import new_file, refuse_existing, writing
from app.session.hdf5 import hdf5_output
from app.session.locks import in_use
from app.session.merging import Merge
from app.session.model import Session
from app.session.notices import tell
from app.session.reader import is_session, read_session
from app.session.writer import write_description, write_samples
from app.text import tr

__all__ = ["is_session", "open_session", "read_duration_s", "refuse_in_use", "write_session"]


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
    path = Path(path)
    with writing(path):  # The journal first: if it is folded in meanwhile, the file has the edits.
        journals = [read_edits(journal) for journal in journals_of(path)]
    session = read_session(path)
    merge = Merge(session)
    for journal in journals:
        merge.replay(own := belonging(journal.edits, session))
        if (journal.damaged or len(own) < len(journal.edits)) and not in_use(journal.path):
            tell(
                tr(
                    "{edits} is damaged, or holds edits of another session, and was not wholly used. "
                    'Set it aside with: pulsebench recover "{path}"',
                    edits=journal.path,
                    path=path,
                )
            )
    merge.finish()
    return session


def refuse_in_use(path: Path) -> None:
    refuse_existing(path, force=True)


def write_session(session: Session, path: Path | str, force: bool = False, progress: Progress = silent) -> None:
    """Write a session file. A failed or cancelled write leaves nothing.

    Args:
        session: What to write.
        path: The new file.
        force: Replace a file that is there, unless it is open in PulseBench or has edits that await recovery.
        progress: Called with the share done, 0 to 1.

    Raises:
        StorageError: The file exists, or cannot be written.

    Example:
        >>> import pulsebench as pb
        >>> write_session(pb.demo(30), "written.h5")
    """
    with new_file(Path(path), force) as scratch, hdf5_output(scratch) as output:
        write_samples(output, session, progress)
        write_description(output, session)


def read_duration_s(path: Path) -> float:
    with read_session(path) as session:
        return session.duration_s
