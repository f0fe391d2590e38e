"""The recordings in a folder, described without reading their samples. Imports no scipy."""

import os
import re
from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from app.errors import InputError, PulseBenchError
from app.operations.exchange.importing import SUFFIXES
from app.operations.studies.bystanders import bystanders
from app.progress import Progress, silent
from app.session import spans
from app.session.annotations import ALL_CHANNELS
from app.session.files import edits_path
from app.session.model import Session
from app.session.store import is_session, open_session
from app.text import tr

MOST_FOLDERS = 20_000
_HIDDEN = (".", "~$", "__MACOSX")


class FolderEntry(NamedTuple):
    """Of another program's file, little is known until it is read."""

    path: Path
    file: str  # as seen from the study's folder
    subject: str = ""
    start: datetime | None = None
    duration_s: float | None = None
    labelled_share: float | None = None
    simulated: bool = False
    error: str = ""  # why it cannot be opened
    stamp: tuple[int, ...] = ()  # changes whenever the recording does
    is_session: bool = True
    source_file: str = ""  # the name of what the session was imported from


class Listing(NamedTuple):
    entries: list[FolderEntry]
    passed_over: dict[str, str]  # by file, why it is no further recording


def list_folder(folder: Path, progress: Progress = silent) -> Listing:
    """Every session and importable file in a folder and those below it, as a person would sort their names."""
    if not folder.is_dir():
        raise InputError(tr("{path} is not a folder, or is not there. Choose another.", path=folder))
    paths = []
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        progress(0.0)
        if count >= MOST_FOLDERS:
            raise InputError(tr("{path} holds too many folders. Choose the study's own folder.", path=folder))
        folders[:] = [name for name in folders if not name.startswith(_HIDDEN)]
        paths += [Path(parent, x) for x in names if x.lower().endswith(SUFFIXES) and not x.startswith(_HIDDEN)]
    entries = []
    for index, path in enumerate(sorted(paths, key=natural_key)):
        progress(index / len(paths))
        entries.append(_described(path, path.relative_to(folder).as_posix()))
    sessions, others = ([x for x in entries if x.is_session is wanted] for wanted in (True, False))
    reasons = {path: tr(x) for path, x in bystanders([x.path for x in others], [x.path for x in sessions]).items()}
    reasons |= _doubles([x for x in others if x.path not in reasons], [x for x in sessions if not x.error])
    passed_over = {x.file: reasons[x.path] for x in others if x.path in reasons}
    return Listing([x for x in entries if x.path not in reasons], passed_over)


def _doubles(others: list[FolderEntry], sessions: list[FolderEntry]) -> dict[Path, str]:
    """The files that a session was imported from, or exported to under its own name."""
    by_place = {x.path.with_suffix(""): x for x in sessions}
    by_source = {x.path.parent / x.source_file: x for x in sessions if x.source_file}
    # A session knows only its source's name, so one in another folder counts only if no other file has that name.
    named = Counter(x.path.name for x in others)
    moved = {x.source_file: x for x in sessions if named[x.source_file] == 1}
    found = {
        x.path: by_source.get(x.path) or by_place.get(x.path.with_suffix("")) or moved.get(x.path.name) for x in others
    }
    return {path: tr("The session {name} stands for it.", name=x.file) for path, x in found.items() if x}


def natural_key(name: object) -> str:
    """Sorts S2 before S10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(name).casefold())


def _described(path: Path, file: str) -> FolderEntry:
    try:
        files = [each.stat() for each in (path, edits_path(path)) if each.exists()]
        stamp = tuple(value for status in files for value in (status.st_mtime_ns, status.st_size))
        if path.suffix.lower() not in (".h5", ".hdf5") or not is_session(path):
            return FolderEntry(path, file, stamp=stamp, is_session=False)
        with open_session(path) as session:
            info = session.info
            known = info.subject, info.start, session.duration_s, labelled_share(session), info.simulated
            return FolderEntry(path, file, *known, stamp=stamp, source_file=str(info.details.get("source_file", "")))
    except (PulseBenchError, OSError) as error:
        return FolderEntry(path, file, error=str(error))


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
