"""Reads a session from an HDF5 file, and says exactly why when it cannot."""

import json
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from datetime import datetime
from functools import lru_cache, partial
from pathlib import Path

import h5py
import numpy as np

from app.errors import StorageError
from app.session import layout, seal, trial
from app.session.annotations import TABLES
from app.session.arrays import READ_ERRORS, OpenFile, PartlyDamaged, StoredArray, explained, with_overview
from app.session.channel import Channel, ChannelInfo, Clock, Gap
from app.session.checks import check_copies, check_limits
from app.session.files import journal_path
from app.session.hdf5 import Attributes, members, read_table, stored_rows
from app.session.model import History, Intervals, Session, SessionInfo
from app.session.notices import tell
from app.session.overview import BINS
from app.session.seal import Seal
from app.text import tr

_CACHE_BYTES = 1 << 21  # for each dataset: minutes of samples. The library would keep 8 MB of every channel.
Dispensable = Callable[[], AbstractContextManager[None]]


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
        file = stack.enter_context(h5py.File(path, "r", rdcc_nbytes=_CACHE_BYTES))
        dispensable = partial(_dispensable, name, despite_damage)
        with dispensable():
            if sealing is Seal.BROKEN:
                raise ValueError(tr("its description fails its checksum"))
        _check_version(file, name)
        groups = layout.channel_groups(file)
        session = _session(file, groups, OpenFile(raw, name), dispensable)
        check_limits(session)
        with dispensable():
            if sealing is Seal.ABSENT and (changes := check_copies(session, file, groups)):
                session.analyses = {}  # They were made with the old values.
                _tell_changes(name, "; ".join(changes))
        session.on_close = stack.pop_all().close
    return session


@lru_cache(maxsize=1)  # One command may read a file several times.
def _tell_changes(path: Path, changes: str) -> None:
    tell(
        tr(
            "{path} was changed outside PulseBench, and is now read with {changes}. "
            "If nobody changed it, it is damaged: use a backup.",
            path=path,
            changes=changes,
        )
    )


def _not_a_session(path: Path) -> StorageError:
    return StorageError(tr("{path} is not a PulseBench session. Use import for other programs' files.", path=path))


@contextmanager
def _dispensable(name: Path, despite_damage: bool) -> Iterator[None]:
    """Around a check, or the reading of a part without which the samples are still of use."""
    try:
        yield
    except READ_ERRORS as error:
        if not despite_damage:
            raise PartlyDamaged.of(name, error) from error
        text = tr(
            "{path} is damaged ({cause}). Check the rates, times and labels of the copy, where some may be missing.",
            path=name,
            cause=error,
        )
        tell(text)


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


def _session(file: h5py.File, groups: dict[str, h5py.Group], opened: OpenFile, dispensable: Dispensable) -> Session:
    attrs = Attributes(file)
    info = SessionInfo(
        **{key: attrs[key] for key in layout.INFO_TEXTS},
        start=datetime.fromisoformat(attrs["start"]) if attrs["start"] else None,
        simulated=bool(attrs["simulated"]),
        details=json.loads(file["details"][()]),
        id=attrs["session_id"],
    )
    session = Session({name: _channel(group, opened, dispensable) for name, group in groups.items()}, info)
    later = attrs["format_version"] > 1
    for name, columns in layout.TABLE_COLUMNS.items():
        if name in layout.FIRST_TABLES or (later and name in file):
            with dispensable():
                setattr(session, name, {row[-1]: TABLES[name](*row) for row in read_table(file[name], columns)})
    if later and layout.HISTORY in file:
        history = json.loads(file[layout.HISTORY][()])
        session.history = History(history["sittings"], set(history["removed"]), history["revision"])
    for device, dataset in layout.device_datasets(file, "intervals").items():
        with dispensable():
            rows = stored_rows(dataset)
            session.intervals[device] = Intervals(*(rows[column].copy() for column in layout.INTERVAL_COLUMNS))
    for device, dataset in layout.device_datasets(file, "arrivals").items():
        session.arrivals[device] = StoredArray(dataset, opened, lambda _first, stop: stop < 2)
    session.analyses = layout.stored_analyses(file)
    return session


def _channel(group: h5py.Group, opened: OpenFile, dispensable: Dispensable) -> Channel:
    attrs = Attributes(group)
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
    channel = Channel(
        info,
        arrays.pop(1),
        Clock(float(attrs["rate_hz"]), *np.ascontiguousarray(group["clock"][:].T)),
        float(attrs["nominal_rate_hz"]),
        overview=arrays,
    )
    with dispensable():
        channel.known_gaps = [Gap(*row) for row in read_table(group["gaps"], Gap.__annotations__)]
    channel.gaps()  # found anew, while the file is open, if their table is damaged
    return channel
