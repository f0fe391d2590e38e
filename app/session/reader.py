"""Reads a session from an HDF5 file, and says exactly why when it cannot."""

import json
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

import h5py
import numpy as np

from app.errors import StorageError
from app.session import layout, seal, trial
from app.session.annotations import TABLES
from app.session.arrays import READ_ERRORS, OpenFile, StoredArray, explained, with_overview
from app.session.channel import Channel, ChannelInfo, Clock, Gap
from app.session.checks import check_copies, check_limits
from app.session.files import journal_path
from app.session.hdf5 import members, read_table, stored_rows
from app.session.model import History, Intervals, Session, SessionInfo
from app.session.overview import BINS
from app.session.seal import Seal
from app.text import tr

__all__ = ["is_session", "journal_path", "read_session"]


def is_session(path: Path) -> bool:
    """Whether `open_session` is the way to read this file, or to learn why it cannot be read."""
    try:
        if not path.is_file():
            return not path.exists() and journal_path(path).exists()
        with path.open("rb") as raw:
            if seal.ending(raw):
                return True
        if not h5py.is_hdf5(path):
            return False
        if not trial.survives(path):
            return True  # No importer may try it either.
        with h5py.File(path, "r") as file:
            return "format_version" in file.attrs and "channels" in file
    except READ_ERRORS:
        return path.suffix.lower() in (".h5", ".hdf5")


def read_session(path: Path, name: Path | None = None, despite_damage: bool = False) -> Session:
    """The file as it stands. Samples stay on the disk until they are sliced. Messages call it `name`."""
    name = name or path
    with explained(name), ExitStack() as stack:
        raw = stack.enter_context(path.open("rb", buffering=0))
        if (sealing := seal.check(raw)) is Seal.ABSENT and not h5py.is_hdf5(path):
            raise _not_a_session(name)
        if sealing is not Seal.INTACT and not trial.survives(path):
            raise ValueError(tr("its structure cannot be followed"))
        file = stack.enter_context(h5py.File(path, "r"))
        if sealing is Seal.BROKEN and not despite_damage:
            raise _doubtful(name, tr("its description fails its checksum"))
        _check_version(file, name)
        groups = layout.channel_groups(file)
        session = _session(file, groups, OpenFile(raw, name))
        check_limits(session)
        if sealing is Seal.ABSENT and not despite_damage:
            try:
                check_copies(session, file, groups)
            except ValueError as error:
                raise _doubtful(name, str(error)) from error
        session.on_close = stack.pop_all().close
    return session


def _not_a_session(path: Path) -> StorageError:
    return StorageError(tr("{path} is not a PulseBench session. Use import for other programs' files.", path=path))


class Doubtful(StorageError):
    """A session is damaged, but may still be read `despite_damage`."""


def _doubtful(path: Path, cause: str) -> Doubtful:
    return Doubtful(
        tr(
            "{path} is damaged ({cause}). Copy it again from where it came from, or use a backup. "
            'If there is none, save what can be read with: pulsebench recover "{path}" --out OTHER.h5',
            path=path,
            cause=cause,
        )
    )


def _check_version(file: h5py.File, path: Path) -> None:
    version = file.attrs.get("format_version") if "channels" in file else None
    if version is None:
        raise _not_a_session(path)
    if not (isinstance(version, int | np.integer) and version <= layout.FORMAT_VERSION):
        raise StorageError(
            tr(
                "{path} was saved by a newer PulseBench (format {version}; this one reads {known}). Update PulseBench.",
                path=path,
                version=version,
                known=layout.FORMAT_VERSION,
            )
        )


def _session(file: h5py.File, groups: dict[str, h5py.Group], opened: OpenFile) -> Session:
    attrs = file.attrs
    info = SessionInfo(
        **{key: attrs[key] for key in layout.INFO_TEXTS},
        start=datetime.fromisoformat(attrs["start"]) if attrs["start"] else None,
        simulated=bool(attrs["simulated"]),
        details=json.loads(file["details"][()]),
        id=attrs["session_id"],
    )
    session = Session({name: _channel(group, opened) for name, group in groups.items()}, info)
    later = attrs["format_version"] > 1
    for name, columns in layout.TABLE_COLUMNS.items():
        if name in layout.FIRST_TABLES or (later and name in file):
            setattr(session, name, {row[-1]: TABLES[name](*row) for row in read_table(file[name], columns)})
    if later and layout.HISTORY in file:
        history = json.loads(file[layout.HISTORY][()])
        session.history = History(history["sittings"], set(history["removed"]), history["revision"])
    for device, dataset in layout.device_datasets(file, "intervals").items():
        rows = stored_rows(dataset)
        session.intervals[device] = Intervals(*(rows[column].copy() for column in layout.INTERVAL_COLUMNS))
    for device, dataset in layout.device_datasets(file, "arrivals").items():
        session.arrivals[device] = StoredArray(dataset, opened, lambda _first, stop: stop < 2)
    session.analyses = layout.stored_analyses(file)
    return session


def _channel(group: h5py.Group, opened: OpenFile) -> Channel:
    attrs = group.attrs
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
    overview = members(group["overview"], h5py.Dataset)
    levels = {size: overview[str(size)] for size in BINS if str(size) in overview}
    arrays = with_overview({1: group["samples"], **levels}, opened)
    if group["clock"].nbytes > group.file.id.get_filesize():
        raise ValueError(f"{group.name}/clock")
    return Channel(
        info,
        arrays.pop(1),
        Clock(float(attrs["rate_hz"]), *np.ascontiguousarray(group["clock"][:].T)),
        float(attrs["nominal_rate_hz"]),
        [Gap(*row) for row in read_table(group["gaps"], Gap.__annotations__)],
        arrays,
    )
