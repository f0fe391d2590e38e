"""Opening a session, or another program's file as one."""

from pathlib import Path

import numpy as np

from app.formats.options import Ambiguous, ImportOptions
from app.progress import Progress, part, silent
from app.session.channel import ROLES, Channel, ChannelInfo, Clock
from app.session.encoding import reading
from app.session.files import refuse_existing
from app.session.model import Session

__all__ = ["Ambiguous", "ImportOptions", "import_file", "open_any"]
AS_FOUND = ImportOptions()


def open_any(path: Path, options: ImportOptions = AS_FOUND, progress: Progress = silent) -> Session:
    """A PulseBench session or any importable file. Close the result."""
    if path.suffix != ".csv":
        from app.session.store import open_session

        return open_session(path)
    with reading(path), path.open(encoding="utf-8-sig") as file:
        names = file.readline().strip().split(",")[1:]
        time_s, *columns = np.loadtxt(file, delimiter=",").T.copy()
    clock = Clock.uniform(round((len(time_s) - 1) / (time_s[-1] - time_s[0]), 4))
    infos = [ChannelInfo(name, name if name in ROLES else "other") for name in names]
    return Session({info.name: Channel(info, x, clock) for info, x in zip(infos, columns, strict=True)})


def import_file(
    path: Path, out: Path, options: ImportOptions = AS_FOUND, force: bool = False, progress: Progress = silent
) -> None:
    from app.session.store import write_session

    refuse_existing(out, force)
    with open_any(path, options, part(progress, 0, 0.7)) as session:
        write_session(session, out, force, part(progress, 0.7, 1))
