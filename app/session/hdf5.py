"""HDF5 building blocks: a file that survives a full disk, growing datasets, and tables."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import FileIO
from pathlib import Path
from typing import Any

import h5py
import numpy as np

_CACHE_BYTES = 1 << 18  # per dataset; whole chunks are written, so more would only hold memory


class _Guarded(FileIO):
    """Hides write errors from the HDF5 library, which crashes the process when it meets one."""

    error: OSError | None = None

    def write(self, data: Any, /) -> int:
        view = memoryview(data).cast("B")
        written = 0
        try:
            while self.error is None and written < len(view):
                written += super().write(view[written:])
        except OSError as error:
            self.error = error
        return len(view)

    def truncate(self, size: int | None = None, /) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = self.error or error
            return size or 0


class Output:
    """An HDF5 file being written. Call `check` between large writes to stop early on a full disk."""

    def __init__(self, file: h5py.File, raw: _Guarded) -> None:
        self.file, self._raw = file, raw

    def check(self) -> None:
        if self._raw.error:
            raise self._raw.error


@contextmanager
def hdf5_output(path: Path, existing: bool = False) -> Iterator[Output]:
    """Write a scratch file. A failed write surfaces as a plain OSError."""
    with _Guarded(path, "r+" if existing else "x+") as raw:
        try:
            with h5py.File(raw, "r+" if existing else "w", libver="earliest", rdcc_nbytes=_CACHE_BYTES) as file:
                yield Output(file, raw)
        finally:
            if raw.error:
                raise raw.error


class Growing:
    """A checksummed dataset that is written a chunk at a time. It widens to float64 when the rows require."""

    def __init__(self, group: h5py.Group, name: str, chunk_rows: int, columns: tuple[int, ...] = ()) -> None:
        self._group, self._name, self._chunk_rows = group, name, chunk_rows
        self._waiting = [np.empty((0, *columns), np.float32)]
        self._waiting_rows = self._written_rows = 0
        self._dataset: Any = None
        self._dtype = np.dtype(np.float32)

    def append(self, rows: np.ndarray) -> None:
        self._waiting.append(rows)
        self._waiting_rows += len(rows)
        if self._waiting_rows >= self._chunk_rows:
            self.flush()

    def flush(self) -> h5py.Dataset:
        rows = np.concatenate(self._waiting)
        self._waiting, self._waiting_rows = [rows[:0].copy()], 0
        if self._dataset is None or rows.dtype.itemsize > self._dtype.itemsize:
            self._create(rows)
        first, self._written_rows = self._written_rows, self._written_rows + len(rows)
        self._dataset.resize(self._written_rows, axis=0)
        self._dataset[first:] = rows
        return self._dataset

    def _create(self, rows: np.ndarray) -> None:
        narrow, columns, self._dtype = self._dataset, rows.shape[1:], rows.dtype
        self._group.pop(self._name, None)
        self._dataset = self._group.create_dataset(
            self._name,
            (self._written_rows, *columns),
            rows.dtype,
            maxshape=(None, *columns),
            chunks=(min(self._chunk_rows, max(self._written_rows + len(rows), 1)), *columns),
            fletcher32=True,
        )
        for first in range(0, self._written_rows, self._chunk_rows):
            self._dataset[first : first + self._chunk_rows] = narrow[first : first + self._chunk_rows]


def storable(text: str) -> str:
    """HDF5 strings cannot hold NUL or a lone surrogate."""
    return text.replace("\0", "").encode("utf-8", "replace").decode("utf-8")


def write_table(group: h5py.Group, name: str, types: Mapping[str, type], rows: Sequence[Sequence[Any]]) -> None:
    """A compound dataset. Its text is fixed-length UTF-8, which every HDF5 reader understands."""
    columns, layout = [], []
    for index, (field, kind) in enumerate(types.items()):
        values = [row[index] for row in rows]
        dtype = np.dtype("u1" if kind is bool else kind)
        if kind is str:
            values = [storable(value).encode("utf-8") for value in values]
            dtype = h5py.string_dtype("utf-8", max([1, *map(len, values)]))
        columns.append(values)
        layout.append((field, dtype))
    table = np.empty(len(rows), layout)
    for field, values in zip(types, columns, strict=True):
        table[field] = values
    group.pop(name, None)
    group.create_dataset(name, data=table, fletcher32=bool(rows))


def read_table(dataset: h5py.Dataset, types: Mapping[str, type]) -> Iterator[tuple[Any, ...]]:
    table = dataset[:]
    columns = [
        [value.decode("utf-8") for value in table[field].tolist()]
        if kind is str
        else table[field].astype(kind).tolist()
        for field, kind in types.items()
    ]
    return zip(*columns, strict=True)
