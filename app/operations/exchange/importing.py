"""Opening a session, or another program's file as one."""

from contextlib import closing
from pathlib import Path

from app.errors import InputError
from app.formats.label_table import read_labels
from app.formats.options import Ambiguous, ImportOptions
from app.formats.parsed_file import correct
from app.formats.reading import FORMATS, read_file
from app.progress import Progress, part, silent
from app.session import labelling
from app.session.editor import Editor
from app.session.files import refuse_existing
from app.session.model import Session
from app.session.store import is_session, open_session, write_session
from app.text import tr

__all__ = ["Ambiguous", "ImportOptions", "add_labels", "correct", "import_file", "notices", "open_any", "read_labels"]
SUFFIXES = tuple(suffix for entry in FORMATS for suffix in entry.suffixes)  # for file dialogs
AS_FOUND = ImportOptions()


def open_any(path: Path | str, options: ImportOptions = AS_FOUND, progress: Progress = silent) -> Session:
    """A PulseBench session or any importable file. Close the result.

    A session takes only the roles and units from `options`.
    """
    path = Path(path)
    if not is_session(path):
        return read_file(path, options, progress)
    session = open_session(path)
    try:
        correct(session, options.roles, options.units)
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
    path: Path,
    out: Path,
    options: ImportOptions = AS_FOUND,
    force: bool = False,
    progress: Progress = silent,
    labels: Path | None = None,
    rater: str = "",
) -> list[str]:
    """Write `path`, with any table of `labels`, as the session `out`. Returns the notices."""
    refuse_own_source(path, out)
    refuse_existing(out, force)
    with open_any(path, options, part(progress, 0, 0.7)) as session:
        told = notices(session)
        if labels:
            drawn = read_labels(labels, session, rater, ImportOptions(decimal=options.decimal), told.append)
            labelling.draw(session.labels, drawn, session.duration_s).apply(session)
        write_session(session, out, force, part(progress, 0.7, 1))
    return told


def add_labels(
    path: Path, labels: Path, rater: str = "", options: ImportOptions = AS_FOUND, progress: Progress = silent
) -> tuple[int, list[str]]:
    """Draw a table of labels onto the session file `path`. Returns how many there were, and the notices."""
    told: list[str] = []
    with closing(Editor(path)) as editor:
        drawn = read_labels(labels, editor.session, rater, options, told.append)
        editor.draw(drawn)
        editor.save(progress)
    return len(drawn), told
