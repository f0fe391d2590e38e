"""Opening a session, or another program's file as one."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from app.errors import InputError
from app.formats.label_table import read_labels
from app.formats.options import AS_FOUND, Ambiguous, ImportOptions
from app.formats.parsed_file import correct
from app.formats.reading import FORMATS, read_file
from app.progress import Progress, part, silent
from app.session import labelling
from app.session.editor import Editor
from app.session.files import refuse_existing
from app.session.model import Intervals, Session
from app.session.store import is_session, open_session, write_session
from app.text import tr

__all__ = [
    "AS_FOUND",
    "Ambiguous",
    "ImportOptions",
    "add_labels",
    "correct",
    "import_file",
    "notices",
    "open_any",
    "read_labels",
]
SUFFIXES = tuple(suffix for entry in FORMATS for suffix in entry.suffixes)  # for file dialogs
OVERHANG_S = 5.0  # beats later than this after the end of a recording have nothing to be compared with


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
    intervals: Path | None = None,
    intervals_start_s: float | None = None,
) -> list[str]:
    """Write `path`, with any table of `labels` and list of `intervals`, as the session `out`. Returns the notices."""
    refuse_own_source(path, out)
    refuse_existing(out, force)
    with open_any(path, options, part(progress, 0, 0.7)) as session:
        told = notices(session)
        if intervals:
            told += join_intervals(session, intervals, intervals_start_s, options.encoding)
        if labels:
            drawn = read_labels(labels, session, rater, replace(options, sheet=None), told.append)
            labelling.draw(session.labels, drawn, session.duration_s).apply(session)
        write_session(session, out, force, part(progress, 0.7, 1))
    return told


def join_intervals(
    session: Session, path: Path, start_s: float | None = None, encoding: str | None = None
) -> list[str]:
    """Add a list of intervals whose 0 s is at `start_s`, else where the two clocks put it. Returns the notices."""
    with open_any(path, ImportOptions(encoding=encoding, values="intervals")) as source:
        told, starts = notices(source), (source.info.start, session.info.start)
    if start_s is None:
        start_s = 0.0
        if starts[0] and starts[1]:
            zone = starts[0].tzinfo or starts[1].tzinfo
            start_s = (
                starts[0].replace(tzinfo=zone) - starts[1].replace(tzinfo=starts[1].tzinfo or zone)
            ).total_seconds()
        told.append(
            tr(
                "{name} was placed at {start:.3f} s by the files' start times, or at 0 s if one has none. "
                "If that is wrong, give its start (--intervals-start S).",
                name=path.name,
                start=start_s,
            )
        )
    joined = {}
    for name, series in source.intervals.items():
        ends_s = series.arrival_s + start_s
        within = (ends_s - series.rr_s >= -1e-6) & (ends_s <= session.duration_s + OVERHANG_S)
        if within.any():
            taken = name in session.channels or name in session.intervals
            joined[f"{name} ({path.stem})" if taken else name] = Intervals(
                ends_s[within], *(x[within] for x in series[1:])
            )
    if not joined:
        raise InputError(
            tr("{name} has no intervals within the recording. Give its start (--intervals-start S).", name=path.name)
        )
    session.intervals |= joined
    session.analyses = {}
    session.info.details["notices"] = [*notices(session), *told]
    return told


def add_labels(
    path: Path, labels: Path, rater: str = "", options: ImportOptions = AS_FOUND, progress: Progress = silent
) -> tuple[int, list[str]]:
    """Draw a table of labels onto the session file `path`. Returns how many there were, and the notices."""
    told: list[str] = []
    with closing(Editor(path, wait_s=30)) as editor:
        drawn = read_labels(labels, editor.session, rater, options, told.append)
        editor.draw(drawn)
        editor.save(progress)
    return len(drawn), told
