"""Arrays that stay in a session's file until they are sliced, and are checked as they are read."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

from app.errors import StorageError
from app.progress import Progress, silent
from app.session import seal
from app.session.channel import CHUNK_SAMPLES
from app.session.files import journal_path
from app.text import tr

READ_ERRORS = (OSError, KeyError, ValueError, TypeError, RuntimeError, LookupError, AttributeError, ArithmeticError)


class PartlyDamaged(StorageError):
    """A session is damaged, but `recover --out` can save the rest."""

    @classmethod
    def of(cls, path: Path, cause: object) -> "PartlyDamaged":
        return cls(
            tr(
                "{path} is damaged ({cause}). Copy it again from where it came from, or use a backup. "
                'If there is none, save what can be read with: pulsebench recover "{path}" --out OTHER.h5',
                path=path,
                cause=cause,
            )
        )


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a failure to read the session `path` into the operator's message."""
    try:
        yield
    except (*READ_ERRORS, MemoryError) as error:
        raise StorageError(_explain(error, path)) from error


def _explain(error: Exception, path: Path) -> str:
    if isinstance(error, FileNotFoundError) and journal_path(path).exists():
        return tr('{path} is an unfinished recording. Finish it with: pulsebench recover "{path}"', path=path)
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return tr("{path} does not exist. Check the name, and that its disk is connected.", path=path)
    if path.is_dir():
        return tr("{path} is a folder. Give a file name.", path=path)
    if getattr(error, "errno", None) == errno.EAGAIN or "unable to lock" in str(error):
        return tr("{path} is locked by another program. Close it there and try again.", path=path)
    if isinstance(error, PermissionError):
        return tr("{path} may not be read. Close it in other programs, or ask its owner for access.", path=path)
    return tr(
        "{path} is damaged or incomplete ({cause}). Copy it again from where it came from, or use a backup.",
        path=path,
        cause=error,
    )


class OpenFile:
    """The file behind a session. It stays readable when it is renamed or replaced, but not when it is overwritten."""

    def __init__(self, raw: BinaryIO, name: Path) -> None:
        self.raw, self.name, self._place = raw, name, name.resolve()
        self._written_ns, self._ending = os.fstat(raw.fileno()).st_mtime_ns, seal.ending(raw)

    def is_at(self, path: Path) -> bool:
        """Also if a later revision has taken the place of this one."""
        return path.exists() and path.resolve() == self._place

    def check(self) -> None:
        if self.raw.closed:
            raise StorageError(tr("{path} is closed. Read its samples before closing it.", path=self.name))
        if (written_ns := os.fstat(self.raw.fileno()).st_mtime_ns) != self._written_ns:
            if not self._ending or seal.ending(self.raw) != self._ending:
                raise StorageError(tr("Another program has overwritten {path}. Open it again.", path=self.name))
            self._written_ns = written_ns


class StoredArray:
    """A dataset whose damage becomes a message.

    A chunk that was zeroed, checksum and all, passes Fletcher-32. So zeros count only if `may_be_zero` allows them
    for those rows.
    """

    def __init__(self, dataset: h5py.Dataset, file: OpenFile, may_be_zero: Callable[[int, int], bool]) -> None:
        self.dataset, self.dtype, self.file, self._may_be_zero = dataset, dataset.dtype, file, may_be_zero
        self._count = len(dataset)
        self._chunk_rows = dataset.chunks[0] if dataset.chunks else 0
        self._sound: set[int] = set()  # first rows of chunks

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> np.ndarray:
        with explained(self.file.name):
            self.file.check()
            try:
                values = self.dataset[index]
                if self._chunk_rows and not np.all(values):
                    self._check_chunks(index, values)
            except (OSError, ValueError) as error:
                raise PartlyDamaged.of(self.file.name, error) from error
            return values

    @property
    def chunks(self) -> list[tuple[int, int]]:
        """The first and the stop row of each."""
        size = self._chunk_rows or CHUNK_SAMPLES
        return [(first, min(first + size, self._count)) for first in range(0, self._count, size)]

    def damaged(self, progress: Progress = silent, zeroed_only: bool = False) -> list[tuple[int, int]]:
        """The chunks that cannot be read. `zeroed_only` tries just those whose checksum is zero."""
        found, suspects = [], self._without_checksum() if zeroed_only else None
        for first, stop in self.chunks:
            try:
                if suspects is None or first in suspects:
                    self[first:stop]
            except PartlyDamaged:
                found.append((first, stop))
            progress(stop / self._count)
        return found

    def _without_checksum(self) -> set[int]:
        found: set[int] = set()

        def note(chunk: Any) -> None:
            self.file.raw.seek(chunk.byte_offset + chunk.size - 4)
            if not any(self.file.raw.read(4)):
                found.add(chunk.chunk_offset[0])

        with explained(self.file.name):
            if self.dataset.fletcher32:
                self.dataset.id.chunk_iter(note)
        return found

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self[:], dtype)

    def _check_chunks(self, index: Any, values: np.ndarray) -> None:
        rows = index[0] if isinstance(index, tuple) and index else index
        first, stop, step = 0, self._count, 0
        if isinstance(rows, slice):
            first, stop, step = rows.indices(self._count)
        elif isinstance(rows, int | np.integer):
            first = int(rows) % self._count
            stop = first + 1
        for low in range(first - first % self._chunk_rows, stop, self._chunk_rows):
            high = min(low + self._chunk_rows, self._count)
            if low in self._sound:
                continue
            seen = step == 1 and values[max(low - first, 0) : high - first].any()
            if not (seen or self.dataset[low:high].any() or self._may_be_zero(low, high)):
                raise ValueError(tr("part of {name} has been zeroed", name=self.dataset.name))
            self._sound.add(low)


def with_overview(levels: dict[int, h5py.Dataset], file: OpenFile) -> dict[int, StoredArray]:
    """A channel's samples (bins of 1) and its overview, each of which vouches for the others' zeros."""
    count = len(levels[1])

    def may_be_zero(size: int, low: int, high: int) -> bool:
        first, stop = low * size, high * size
        for other, dataset in levels.items():
            if other != size and 16 * other >= size:
                extremes = dataset[-(-first // other) : None if stop >= count else stop // other]
                if (extremes if other > size else np.nan_to_num(extremes)).any():  # A bin hides its missing samples.
                    return False
        return True

    return {size: StoredArray(dataset, file, partial(may_be_zero, size)) for size, dataset in levels.items()}
