"""The list of sessions with a journal beside them, from which the next start offers recovery."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from app.paths import state_folder
from app.session.files import edits_path, journal_path
from app.session.locks import in_use


def _folder() -> Path:
    folder = state_folder() / "unfinished"
    folder.mkdir(exist_ok=True)
    return folder


def _entry(path: Path) -> Path:
    # A file each, so that two programs never rewrite one list.
    return _folder() / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:32]


def remember(path: Path) -> None:
    """Never fails: `recover` finds the journal without the list."""
    with suppress(OSError):
        _entry(path).write_bytes(os.fsencode(path.resolve()))


def forget(path: Path) -> None:
    with suppress(OSError):
        _entry(path).unlink()


def awaiting_recovery() -> list[Path]:
    """Sessions whose writer died. One on a disk that is unplugged stays listed for when it returns."""
    found = []
    with suppress(OSError):
        for entry in _folder().iterdir():
            path = Path(os.fsdecode(entry.read_bytes()))
            journals = [side for side in (journal_path(path), edits_path(path)) if path.name and side.exists()]
            if journals and not any(map(in_use, journals)):
                found.append(path)
    return sorted(found)
