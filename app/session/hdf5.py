"""HDF5 building blocks: a file that survives a full disk, growing datasets, and tables."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import FileIO
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from app.session import seal
from app.text import tr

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


class Hdf5Output:
    """An HDF5 file being written. Call `check` between large writes to stop early on a full disk."""

    def __init__(self, file: h5py.File, raw: _Guarded) -> None:
        self.file, self._raw = file, raw
        self.sealed = False  # whether the file gets a seal when it is closed

    def check(self) -> None:
        if self._raw.error:
            raise self._raw.error


@contextmanager
def hdf5_output(path: Path, existing: bool = False) -> Iterator[Hdf5Output]:
    """Write a scratch file. A failed write surfaces as a plain OSError."""
    with _Guarded(path, "r+" if existing else "x+") as raw:
        try:
            with h5py.File(raw, "r+" if existing else "w", libver="earliest", rdcc_nbytes=_CACHE_BYTES) as file:
                yield (output := Hdf5Output(file, raw))
                output.check()
                bulk = seal.bulk_ranges(file) if output.sealed else []
            if output.sealed:
                ending = seal.seal_of(raw, bulk)
                raw.seek(0, os.SEEK_END)
                raw.write(ending)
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
    if name in group:
        table = _with_other_columns(table, group[name])
    replace_dataset(group, name, table, fletcher32=bool(rows) and not table.dtype.hasobject)


def _with_other_columns(table: np.ndarray, old: h5py.Dataset) -> np.ndarray:
    """Columns that a user added stay with their rows, which are known by id, or else by position."""
    own = table.dtype.names or ()
    if not (others := [field for field in old.dtype.names or () if field not in own]):
        return table
    stored = old[:]
    wide = np.zeros(len(table), [*((x, table.dtype[x]) for x in own), *((x, old.dtype[x]) for x in others)])
    keys, old_keys = (rows["id"].tolist() if "id" in own else range(len(rows)) for rows in (table, stored))
    old_rows = dict(zip(old_keys, stored, strict=True))
    for field in own:
        wide[field] = table[field]
    for field in others:
        blank = b"" if old.dtype[field].hasobject else np.zeros((), old.dtype[field])
        for at, key in enumerate(keys):
            wide[field][at] = old_rows[key][field] if key in old_rows else blank
    return wide


def replace_dataset(group: h5py.Group, name: str, data: Any, **options: Any) -> None:
    """The attributes of the old one, which are a user's, pass to the new."""
    old = group[name].attrs if name in group else {}
    attributes = [(key, old[key], old.get_id(key).dtype) for key in old]  # type: ignore[union-attr]
    del old
    group.pop(name, None)
    dataset = group.create_dataset(name, data=data, **options)
    for key, value, dtype in attributes:
        dataset.attrs.create(key, value, dtype=dtype)


class Attributes:
    """As plain values, also where MATLAB or HDFView wrote a number as an array, or a text as bytes."""

    def __init__(self, holder: h5py.HLObject) -> None:
        self._stored = holder.attrs

    def __getitem__(self, key: str) -> Any:
        value = self._stored[key]
        value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
        return value.decode("utf-8", "replace") if isinstance(value, bytes) else value

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self._stored else default


def members(group: h5py.Group | None, kind: type) -> dict[str, Any]:
    """Those of one kind. Links, which a user may have added and which may lead nowhere, are passed over."""
    if group is None:
        return {}
    links = (h5py.SoftLink, h5py.ExternalLink)
    found = {name: group[name] for name in group if not isinstance(group.get(name, getlink=True), links)}
    return {name: member for name, member in found.items() if isinstance(member, kind)}


def stored_rows(dataset: h5py.Dataset) -> np.ndarray:
    """A whole table. No row of ours is all zeros, as those of a zeroed or missing chunk are."""
    if dataset.nbytes <= dataset.id.get_storage_size() * (1000 if dataset.compression else 1):
        table = dataset[:]
        if not len(table) or not (table == np.zeros((), table.dtype)).any():
            return table
    raise ValueError(tr("part of {name} has been zeroed", name=dataset.name))


def read_table(dataset: h5py.Dataset, types: Mapping[str, type]) -> Iterator[tuple[Any, ...]]:
    table = stored_rows(dataset)
    columns = [
        [value.decode("utf-8") for value in table[field].tolist()]
        if kind is str
        else table[field].astype(kind).tolist()
        for field, kind in types.items()
    ]
    return zip(*columns, strict=True)
