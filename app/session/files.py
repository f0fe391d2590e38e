"""Writing files so that a failure leaves nothing behind and overwrites nothing."""

import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.errors import StorageError
from app.text import tr

DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def storage_error(error: OSError, path: Path) -> StorageError:
    """The operator's version of a failed write."""
    if error.errno in DISK_FULL:
        text = tr("The disk is full, so {path} cannot be written. Free some space or choose another disk.", path=path)
    elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        text = tr(
            "{path} is read-only, or open in another program. Close it there or choose another folder.", path=path
        )
    elif error.errno in (errno.ENOENT, errno.ENOTDIR, errno.ENODEV, errno.ENXIO, errno.EIO):
        text = tr("The folder or disk of {path} is not there. Reconnect it or choose another folder.", path=path)
    else:
        cause = error.strerror or error
        text = tr("{path} cannot be written ({cause}). Choose another name or folder.", path=path, cause=cause)
    return StorageError(text)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn any OSError into the message for `path`."""
    try:
        yield
    except OSError as error:
        raise storage_error(error, path) from error


def refuse_existing(path: Path, force: bool = False) -> None:
    with writing(path):
        if path.is_dir():
            raise StorageError(tr("{path} is a folder. Give a file name.", path=path))
        if path.exists() and not force:
            raise StorageError(tr("{path} already exists. Choose another name, or use --force.", path=path))


def sync_folder(folder: Path) -> None:
    """Make a new or renamed entry survive a power cut, where the system allows it."""
    if sys.platform != "win32":
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def publish(finished: Path, path: Path, force: bool = False) -> None:
    """Give a finished, closed file its real name."""
    with finished.open("r+b") as file:
        os.fsync(file.fileno())
    refuse_existing(path, force)
    finished.replace(path)
    sync_folder(path.parent)


@contextmanager
def new_file(path: Path, force: bool = False) -> Iterator[Path]:
    """Yield a path of the same name in a scratch folder. On success all that was written there joins `path`.

    A format of several files writes its companions beside the yielded path.
    """
    refuse_existing(path, force)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".pulsebench-", dir=path.parent))
        try:
            yield scratch / path.name
            written = sorted(scratch.iterdir(), key=lambda file: file.name == path.name)
            for file in written:
                refuse_existing(path.with_name(file.name), force)
            for file in written:
                publish(file, path.with_name(file.name), force)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
