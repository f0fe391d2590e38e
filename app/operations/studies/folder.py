"""The sessions in a folder, described without reading their samples. Imports no scipy."""

import os
import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from app.errors import InputError, PulseBenchError
from app.progress import Progress, silent
from app.session import spans
from app.session.annotations import ALL_CHANNELS
from app.session.change import edits_path
from app.session.model import Session
from app.session.store import is_session, open_session
from app.text import tr

MOST_FOLDERS = 20_000


class Entry(NamedTuple):
    path: Path
    subject: str = ""
    start: datetime | None = None
    duration_s: float | None = None
    labelled_share: float | None = None
    simulated: bool = False
    error: str = ""  # why it cannot be opened
    stamp: tuple[int, ...] = ()  # changes whenever the session does


def list_sessions(folder: Path, progress: Progress = silent) -> list[Entry]:
    """Every session in a folder and those below it, in the order a person would sort their names."""
    if not folder.is_dir():
        raise InputError(tr("{path} is not a folder, or is not there. Choose another.", path=folder))
    paths = []
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        progress(0.0)
        if count >= MOST_FOLDERS:
            raise InputError(tr("{path} holds too many folders. Choose the study's own folder.", path=folder))
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths += [Path(parent, x) for x in names if x.lower().endswith((".h5", ".hdf5")) and not x.startswith(".")]
    entries = []
    for index, path in enumerate(sorted(paths, key=natural_key)):
        progress(index / len(paths))
        if is_session(path):
            entries.append(describe(path))
    return entries


def natural_key(name: object) -> str:
    """Sorts S2 before S10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(name).casefold())


def describe(path: Path) -> Entry:
    try:
        files = [file.stat() for file in (path, edits_path(path)) if file.exists()]
        stamp = tuple(value for status in files for value in (status.st_mtime_ns, status.st_size))
        with open_session(path) as session:
            info = session.info
            share = labelled_share(session)
            return Entry(path, info.subject, info.start, session.duration_s, share, info.simulated, "", stamp)
    except (PulseBenchError, OSError) as error:
        return Entry(path, error=str(error))


def labelled_share(session: Session) -> float | None:
    """The share of the time that anyone has labelled, averaged over the ECG, pulse and BCG channels."""
    names = [name for name, channel in session.channels.items() if channel.role != "other"] or list(session.channels)
    if not names or session.duration_s <= 0:
        return None
    seconds = [
        spans.length([(x.start_s, x.end_s) for x in session.labels.values() if x.channel in (ALL_CHANNELS, name)])
        for name in names
    ]
    return min(1.0, sum(seconds) / len(names) / session.duration_s)
