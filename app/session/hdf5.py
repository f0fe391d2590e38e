"""HDF5 building blocks: a file that survives a full disk, growing datasets, and tables."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import FileIO
from pathlib import Path
from typing import Any

import h5py
import numpy as np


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
            with h5py.File(raw, "r+" if existing else "w", libver="earliest") as file:
                yield Output(file, raw)
        finally:
            if raw.error:
                raise raw.error


def append_rows(group: h5py.Group, name: str, rows: np.ndarray, chunk_rows: int) -> None:
    """Extend a checksummed dataset, creating it, or widening it to float64, as the rows require."""
    if name in group and group[name].dtype.itemsize < rows.dtype.itemsize:
        narrow = group[name]
        del group[name]
        for first in range(0, max(len(narrow), 1), chunk_rows):
            append_rows(group, name, narrow[first : first + chunk_rows].astype(rows.dtype), chunk_rows)
    if name not in group:
        tail = rows.shape[1:]
        chunks = (min(chunk_rows, max(len(rows), 1024)), *tail)
        group.create_dataset(name, (0, *tail), rows.dtype, maxshape=(None, *tail), chunks=chunks, fletcher32=True)
    dataset = group[name]
    first = len(dataset)
    dataset.resize(first + len(rows), axis=0)
    dataset[first:] = rows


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
