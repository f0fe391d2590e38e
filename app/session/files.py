"""Writing files so that a failure leaves nothing behind and overwrites nothing."""

import errno
import hashlib
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from app.errors import StorageError
from app.session.locks import in_use
from app.session.notices import tell
from app.session.scratch import LOCK_NAME, scratch_folder
from app.text import tr

Result = TypeVar("Result")
KEPT_SUFFIX = ".kept.edits"
_PAUSES_S = (0.05, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # A scanner or OneDrive mostly lets go within the first.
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


def real(path: Path) -> Path:
    """The file that a symbolic link leads to. Any other path stays as it was typed."""
    return Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114 - never raises


def journal_path(session_path: Path) -> Path:
    return Path(f"{real(session_path)}.journal")


def edits_path(session_path: Path) -> Path:
    return Path(f"{real(session_path)}.edits")


def stamp(path: Path) -> tuple[int, ...]:
    """Differs once the file at `path` has been changed or replaced. Empty if there is none."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return ()
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def refuse_existing(path: Path, force: bool = False, finishing: bool = False) -> None:
    """The guard of every writer. Not even `force` replaces what is being recorded or edited, or awaits recovery.

    `finishing` is for the holder of the recording's journal.
    """
    with writing(path):
        if path.is_dir():
            raise StorageError(tr("{path} is a folder. Give a file name.", path=path))
        if in_use(edits_path(path)) or (not finishing and in_use(journal_path(path))):
            raise StorageError(tr("{path} is in use by another PulseBench. Close it there first.", path=path))
        if (not finishing and journal_path(path).exists()) or (path.suffix == ".journal" and path.exists()):
            raise StorageError(
                tr('{path} is an unfinished recording. Finish it with: pulsebench recover "{path}"', path=path)
            )
        if path.exists() and not force:
            raise StorageError(tr("{path} already exists. Choose another name, or use --force.", path=path))
        if path.exists() and (path.suffix == ".edits" or _has_content(edits_path(path))):
            raise StorageError(
                tr('{path} has edits that are not yet saved. Save them with: pulsebench recover "{path}"', path=path)
            )


def patiently(action: Callable[[], Result]) -> Result:
    """Try again while another program holds a file, as on Windows it does a new one."""
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            return action()
        time.sleep(pause_s)
    return action()


def sync_folder(folder: Path) -> None:
    """Make a new or renamed entry survive a power cut, where the system allows it."""
    if sys.platform != "win32":
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def put_in_place(finished: Path, path: Path, check: Callable[[], None] = lambda: None) -> None:
    """Give a finished, closed file its real name. `check` runs at the last moment, and may raise."""

    def attempt() -> None:
        check()
        finished.replace(path)

    with patiently(lambda: finished.open("r+b")) as file:
        os.fsync(file.fileno())
    patiently(attempt)
    sync_folder(path.parent)


def publish(finished: Path, path: Path, force: bool = False, finishing: bool = False) -> None:
    """Put a new file in place, past the guard. The edits of a session that has left that name are kept."""
    refuse_existing(path, force, finishing)
    if _has_content(orphan := edits_path(path)):
        tell_kept(keep(path, orphan.read_bytes()))
    with suppress(FileNotFoundError):
        patiently(orphan.unlink)
    put_in_place(finished, real(path), lambda: refuse_existing(path, force, finishing))


def keep(path: Path, content: bytes, suffix: str = KEPT_SUFFIX) -> Path:
    """Store what cannot go into the session `path` beside it, under a name that no other content has."""
    kept = Path(f"{real(path)}.{hashlib.sha256(content).hexdigest()[:8]}{suffix}")
    with scratch_folder(kept.parent) as scratch:
        (scratch / "kept").write_bytes(content)
        put_in_place(scratch / "kept", kept)
    return kept


def tell_kept(kept: Path) -> None:
    tell(
        tr(
            "Edits of a session that has been renamed or replaced are kept in {kept}. "
            "With that file in its folder, open or recover that session to get them.",
            kept=kept,
        )
    )


@contextmanager
def new_file(path: Path, force: bool = False) -> Iterator[Path]:
    """Yield a path of the same name in a scratch folder. On success all that was written there joins `path`.

    A format of several files writes its companions beside the yielded path.
    """
    refuse_existing(path, force)
    with writing(path):
        real(path).parent.mkdir(parents=True, exist_ok=True)
        with scratch_folder(real(path).parent) as scratch:
            yield scratch / path.name
            written = [file for file in scratch.iterdir() if file.name != LOCK_NAME]
            written.sort(key=lambda file: file.name == path.name)
            for file in written:
                refuse_existing(path.with_name(file.name), force)
            for file in written:
                publish(file, path.with_name(file.name), force)
