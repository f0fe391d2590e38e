"""Reads a session from an HDF5 file, and says exactly why when it cannot."""

import errno
import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from app.errors import StorageError
from app.session.annotations import TABLES
from app.session.channel import Channel, ChannelInfo, Clock, Gap
from app.session.hdf5 import read_table
from app.session.layout import FIRST_TABLES, FORMAT_VERSION, INFO_TEXTS, INTERVAL_COLUMNS, TABLE_COLUMNS
from app.session.model import Intervals, Session, SessionInfo
from app.text import tr

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def journal_path(session_path: Path) -> Path:
    return session_path.with_name(session_path.name + ".journal")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, IndexError, AttributeError) as error:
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


class StoredArray:
    """A dataset whose failed checksums become messages. Holds its place, so that the file can be swapped."""

    def __init__(self, dataset: h5py.Dataset, path: Path) -> None:
        self.dataset, self.key, self.dtype, self._path = dataset, dataset.name, dataset.dtype, path
        self._count = len(dataset)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> np.ndarray:
        with _reading(self._path):
            return self.dataset[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self[:], dtype)


def open_hdf5(path: Path) -> h5py.File:
    """Open a file that is a session of a version that this program knows."""
    with _reading(path):
        with path.open("rb") as raw:
            is_hdf5 = raw.read(len(_SIGNATURE)) == _SIGNATURE
        file = h5py.File(path, "r") if is_hdf5 else None
        version = file.attrs.get("format_version") if file and "channels" in file else None
        if isinstance(version, int | np.integer) and version <= FORMAT_VERSION:
            return file
        if file:
            file.close()
    if version is None:
        raise StorageError(tr("{path} is not a PulseBench session. Use import for other programs' files.", path=path))
    raise StorageError(
        tr(
            "{path} was saved by a newer PulseBench (format {version}; this one reads {known}). Update PulseBench.",
            path=path,
            version=version,
            known=FORMAT_VERSION,
        )
    )


def read_session(path: Path) -> Session:
    """The file as it stands. Samples stay on the disk until they are sliced."""
    file = open_hdf5(path)
    try:
        with _reading(path):
            return _session(file, path)
    except StorageError:
        file.close()
        raise


def _session(file: h5py.File, path: Path) -> Session:
    attrs = file.attrs
    info = SessionInfo(
        **{key: attrs[key] for key in INFO_TEXTS},
        start=datetime.fromisoformat(attrs["start"]) if attrs["start"] else None,
        simulated=bool(attrs["simulated"]),
        details=json.loads(file["details"][()]),
        id=attrs["session_id"],
    )
    channels = [_channel(group, path) for group in file["channels"].values()]
    session = Session({channel.name: channel for channel in channels}, info, on_close=file.close)
    for name, columns in TABLE_COLUMNS.items():
        if name in FIRST_TABLES or (attrs["format_version"] > 1 and name in file):
            session.add(TABLES[name](*row) for row in read_table(file[name], columns))
    for dataset in file["intervals"].values():
        session.intervals[dataset.attrs["name"]] = Intervals(*(dataset[column] for column in INTERVAL_COLUMNS))
    session.arrivals = {data.attrs["name"]: StoredArray(data, path) for data in file.get("arrivals", {}).values()}
    session.analyses = {method: json.loads(dataset[()]) for method, dataset in file["analyses"].items()}
    return session


def _channel(group: h5py.Group, path: Path) -> Channel:
    attrs = dict(group.attrs)
    limits = attrs.get("limits")
    info = ChannelInfo(
        attrs["name"],
        attrs["role"],
        attrs["unit"],
        int(attrs["polarity"]),
        float(attrs["delay_s"]),
        attrs["device"],
        None if limits is None else (float(limits[0]), float(limits[1])),
    )
    return Channel(
        info,
        StoredArray(group["samples"], path),
        Clock(float(attrs["rate_hz"]), *np.ascontiguousarray(group["clock"][:].T)),
        float(attrs["nominal_rate_hz"]),
        [Gap(*row) for row in read_table(group["gaps"], Gap.__annotations__)],
        {int(size): StoredArray(dataset, path) for size, dataset in group["overview"].items()},
    )


def reattach(session: Session, path: Path) -> None:
    """Point a closed session's samples at the file that has replaced its own."""
    file = open_hdf5(path)
    arrays = list(session.arrivals.values())
    for channel in session.channels.values():
        arrays += [channel.samples, *channel.overview.values()]
    for array in arrays:
        array.dataset = file[array.key]
    session.on_close = file.close
