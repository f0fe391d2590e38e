"""Folders in which outputs are built, beside the place that they are bound for."""

import os
import platform
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import FileIO
from pathlib import Path

from app.session.locks import in_use, lock

PREFIX = ".pulsebench-"
LOCK_NAME = ".pulsebench.lock"
_ABANDONED_S = 86400.0  # for a folder whose lock says nothing: another computer's, or on a drive with no locks


def _computer() -> bytes:
    return b"on " + platform.node().encode("utf-8", "replace")


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    clear_abandoned(parent)
    folder = parent / f"{PREFIX}{uuid.uuid4().hex[:8]}"
    folder.mkdir()  # Not mkdtemp: on Windows, what is moved out of that keeps its owner-only access list.
    try:
        with FileIO(folder / LOCK_NAME, "x") as held:
            with suppress(OSError):
                lock(held)
                held.seek(0)
                held.write(_computer())
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def clear_abandoned(parent: Path) -> None:
    """Remove the scratch folders whose writers were killed."""
    with suppress(OSError):
        for folder in [parent / name for name in os.listdir(parent) if name.startswith(PREFIX)]:  # noqa: PTH208
            with suppress(OSError):
                if len(folder.name) == len(PREFIX) + 8 and _is_abandoned(folder):
                    shutil.rmtree(folder)


def _is_abandoned(folder: Path) -> bool:
    held = folder / LOCK_NAME
    if held.exists() and held.read_bytes() == _computer():
        return not in_use(held)
    return time.time() - max(each.stat().st_mtime for each in (folder, *folder.iterdir())) > _ABANDONED_S
