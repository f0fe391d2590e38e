"""Sessions from files and into them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from app.api.arguments import PathLike, as_path, expected, known_name, tell
from app.operations.exchange.importing import ImportOptions, notices, open_any
from app.processing.inputs import as_rate
from app.session.model import Session
from app.session.store import is_session, write_session
from app.text import tr


def read(
    path: PathLike,
    rate_hz: float | None = None,
    *,
    roles: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **options: Any,
) -> Session:
    """Open a session, or any file that `pulsebench import` reads. Nothing on the disk changes.

    Args:
        path: The file.
        rate_hz: The sample rate of a file that does not state it.
        roles: By channel name, in any letter case, where the guess from the name is wrong.
        units: By channel name. They label the samples and scale nothing.
        **options: The other options of `pulsebench import`, such as `encoding`, `decimal`, `time_column`, `time_unit`,
            `sheet` and `day_first`.

    Returns:
        The session. Its samples stay on the disk until they are sliced, so use it in `with` or close it. Whatever was
        guessed is logged, and kept in `session.info.details["notices"]`.

    Raises:
        PulseBenchError: The file cannot be read, or can be read in more than one way. The message gives the remedy.

    Example:
        >>> import pulsebench as pb
        >>> pb.export(pb.demo(10), "bench.csv")
        ['The session is simulated.']
        >>> with pb.read("bench.csv") as session:
        ...     session.channels["ecg"].rate_hz
        250.0
    """
    known = [field.name for field in fields(ImportOptions)]
    given = {known_name(name, known): value for name, value in options.items()}
    wanted = tr("a dictionary by channel name")
    roles, units = (dict(expected({} if x is None else x, Mapping, wanted)) for x in (roles, units))
    rate_hz = None if rate_hz is None else as_rate(rate_hz)
    session = open_any(as_path(path), ImportOptions(rate_hz, roles, units, **given))
    if not is_session(as_path(path)):
        tell(notices(session))
    return session


def write(session: Session, path: PathLike, *, force: bool = False) -> None:
    """Store a session, with its labels, as a file that the window opens.

    Args:
        session: From `read` or `from_arrays`.
        path: The `.h5` file to make.
        force: Replace the file if it exists, unless it is in use or awaits recovery.

    Raises:
        StorageError: The file exists or cannot be written. Nothing is left behind.

    Example:
        >>> import pulsebench as pb
        >>> pb.write(pb.demo(10), "S01.h5")
        >>> with pb.read("S01.h5") as session:
        ...     session.duration_s
        10.0
    """
    write_session(expected(session, Session, tr("a session")), as_path(path), force)


def export(
    session: Session,
    path: PathLike,
    *,
    content: str | None = None,
    channels: Sequence[str] | str | None = None,
    start_s: float = 0.0,
    end_s: float = math.inf,
    good_only: bool = False,
    anonymous: bool = False,
    rater: str | None = None,
    method: str = "default",
    force: bool = False,
) -> list[str]:
    """Write a session, or part of it, for other programs, as `pulsebench export` does.

    Args:
        session: From `read` or `from_arrays`.
        path: Its extension chooses the format: .h5, .csv, .edf, .bdf, .hea, .mat, or .txt for Kubios.
        content: What a .csv holds: signals (the default), labels, beats, intervals or measures.
        channels: Names; by default all.
        start_s: The start of the range, which becomes 0 s.
        end_s: Its end.
        good_only: Make a gap of whatever is not labelled good.
        anonymous: Leave out names, notes, device addresses and dates.
        rater: Use only this rater's labels and beat edits.
        method: The method that finds the beats.
        force: Replace the file if it exists.

    Returns:
        What you should know about the file, such as lost precision. It is logged too.

    Example:
        >>> import pulsebench as pb
        >>> pb.export(pb.demo(30), "beats.csv", content="beats", channels="ecg")
        ['The session is simulated.']
    """
    from app.operations.exchange.exporting import ExportOptions, export_session

    names = None if channels is None else (channels,) if isinstance(channels, str) else tuple(channels)
    options = ExportOptions(names, start_s, end_s, good_only, anonymous, rater, content and content.lower(), method)
    told = export_session(expected(session, Session, tr("a session")), as_path(path), options, force)
    tell(told)
    return told
