"""Holds imported samples: in memory while they are few, in a temporary file once they are many."""

import tempfile
import threading
import weakref
from bisect import bisect_right
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from app.session import spans
from app.session.channel import CHUNK_SAMPLES
from app.session.files import writing

IN_MEMORY_BYTES = 64_000_000


class Computed:
    """Samples that `read(first, stop)` makes when they are sliced."""

    def __init__(self, count: int, dtype: DTypeLike, read: Callable[[int, int], np.ndarray]) -> None:
        self._count, self.dtype, self._read = count, np.dtype(dtype), read

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: slice) -> np.ndarray:
        first, stop, step = index.indices(self._count)
        return self._read(first, stop)[::step] if first < stop else np.empty(0, self.dtype)


def chunks(samples: Any, size: int = CHUNK_SAMPLES) -> Iterator[tuple[int, np.ndarray]]:
    """The position and the values of each successive part."""
    for first in range(0, len(samples), size):
        yield first, samples[first : first + size]


def narrowed(values: ArrayLike) -> np.ndarray:
    """A copy as float32 if that loses nothing, else as float64. Infinities become missing samples."""
    wide = np.array(values, dtype=float)
    wide[np.isinf(wide)] = np.nan
    with np.errstate(over="ignore"):
        narrow = wide.astype(np.float32)
    return narrow if np.array_equal(narrow, wide, equal_nan=True) else wide


def blanked(samples: Any, gaps: ArrayLike) -> Any:
    """With NaN in the (n, 2) spans of positions."""
    gaps = spans.union(gaps)
    if not len(gaps):
        return samples

    def read(first: int, stop: int) -> np.ndarray:
        return np.where(spans.inside(np.arange(first, stop), gaps), np.nan, samples[first:stop])

    return Computed(len(samples), samples.dtype, read)


class Spool:
    """Shared by all columns of one import, so that there is one budget and one open file."""

    def __init__(self) -> None:
        self._held_bytes = 0
        self._file: IO[bytes] | None = None
        self._lock = threading.Lock()

    def keep(self, block: np.ndarray) -> Any:
        self._held_bytes += block.nbytes
        if self._held_bytes <= IN_MEMORY_BYTES:
            return block
        with self._lock, writing(Path(tempfile.gettempdir())):
            if self._file is None:
                self._file = tempfile.TemporaryFile(prefix="pulsebench-")  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            file, dtype = self._file, block.dtype
            offset = file.seek(0, 2)
            file.write(block.data)
            file.flush()

        def read(first: int, stop: int) -> np.ndarray:
            with self._lock:
                file.seek(offset + first * dtype.itemsize)
                return np.frombuffer(file.read((stop - first) * dtype.itemsize), dtype)

        return Computed(len(block), dtype, read)

    def close(self) -> None:
        if self._file:
            self._file.close()


class SampleBuffer:
    """One column, grown block by block and read by slices."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._blocks: list[Any] = []
        self._firsts = [0]
        self.dtype: np.dtype = np.dtype(np.float32)
        self.missing = 0

    def append(self, values: ArrayLike) -> None:
        block = narrowed(values)
        if len(block):
            self.missing += int(np.isnan(block).sum())
            self.dtype = np.promote_types(self.dtype, block.dtype)
            self._blocks.append(self._spool.keep(block))
            self._firsts.append(len(self) + len(block))

    def __len__(self) -> int:
        return self._firsts[-1]

    def __getitem__(self, index: slice) -> np.ndarray:
        first, stop, step = index.indices(len(self))
        parts = [np.empty(0, self.dtype)]
        for at in range(
            bisect_right(self._firsts, first) - 1, min(bisect_right(self._firsts, stop), len(self._blocks))
        ):
            offset = self._firsts[at]
            parts.append(self._blocks[at][max(first - offset, 0) : stop - offset])
        return np.concatenate(parts)[::step]
