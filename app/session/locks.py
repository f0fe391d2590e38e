"""Locks on files, which the system drops when their holder dies."""

import os
import sys
from io import FileIO
from pathlib import Path


def lock(file: FileIO) -> None:
    """Raises BlockingIOError or PermissionError if another holds it, and another OSError on a drive with no locks."""
    if sys.platform == "win32":
        import msvcrt

        file.seek(1 << 42)  # Windows locks block readers, so lock a byte that no file reaches.
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def in_use(path: Path) -> bool:
    try:
        file = FileIO(path, "r+" if os.access(path, os.W_OK) else "r")  # NFS locks only what is open for writing.
    except OSError:
        return False
    with file:
        try:
            lock(file)
        except OSError as error:
            return isinstance(error, BlockingIOError | PermissionError)
    return False
