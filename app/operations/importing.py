"""Opening a session, or another program's file as one."""

from dataclasses import replace
from pathlib import Path

from app.errors import InputError
from app.formats.draft import find_channel
from app.formats.options import Ambiguous, ImportOptions
from app.formats.reading import read_file
from app.progress import Progress, part, silent
from app.session.files import refuse_existing
from app.session.model import Session
from app.session.store import is_session, open_session, write_session
from app.text import tr

__all__ = ["Ambiguous", "ImportOptions", "import_file", "notices", "open_any"]
AS_FOUND = ImportOptions()


def open_any(path: Path | str, options: ImportOptions = AS_FOUND, progress: Progress = silent) -> Session:
    """A PulseBench session or any importable file. Close the result.

    A session takes only the roles from `options`.
    """
    path = Path(path)
    if not is_session(path):
        return read_file(path, options, progress)
    session = open_session(path)
    try:
        for name, role in options.roles.items():
            channel = find_channel(session.channels.values(), name)
            channel.info = replace(channel.info, role=role)
    except InputError:
        session.close()
        raise
    return session


def notices(session: Session) -> list[str]:
    """What the operator should know about how a file was read."""
    return list(session.info.details.get("notices", []))


def refuse_own_source(path: Path, out: Path) -> None:
    if out.exists() and path.exists() and out.samefile(path):
        raise InputError(tr("{path} is the file being read. Choose another name.", path=out))


def import_file(
    path: Path, out: Path, options: ImportOptions = AS_FOUND, force: bool = False, progress: Progress = silent
) -> list[str]:
    """Write `path` as the session `out`, and return the notices."""
    refuse_own_source(path, out)
    refuse_existing(out, force)
    with open_any(path, options, part(progress, 0, 0.7)) as session:
        write_session(session, out, force, part(progress, 0.7, 1))
        return notices(session)
