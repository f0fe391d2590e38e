"""Puts the parts of a session into an HDF5 file."""

import json
from operator import attrgetter
from typing import Any

import h5py
import numpy as np

from app import __version__
from app.progress import Progress, silent
from app.session.annotations import new_id
from app.session.channel import CHUNK_SAMPLES, Channel, Gap, extend_gaps
from app.session.hdf5 import Growing, Hdf5Output, replace_dataset, storable, write_table
from app.session.layout import (
    FIRST_TABLES,
    FORMAT_NAME,
    FORMAT_VERSION,
    GAP_COLUMNS,
    HISTORY,
    INFO_TEXTS,
    INTERVAL_COLUMNS,
    TABLE_COLUMNS,
    channel_groups,
    device_datasets,
    stored_analyses,
)
from app.session.model import Session
from app.session.notices import tell
from app.session.overview import BINS, pyramid
from app.text import tr

_CHUNK_ROWS = BINS[-1]
_BUFFER_SAMPLES = 4 * BINS[-1]


def member_name(group: h5py.Group, name: str) -> str:
    """`name`, or the nearest free one that HDF5 allows. The true name goes in the attribute `name`."""
    key = storable(name).replace("/", "_")
    while key in ("", ".") or key in group:
        key += "_"
    return key


def _subgroup(file: h5py.File, name: str) -> h5py.Group:
    return file[name] if name in file else file.create_group(name, track_order=True)


class SampleWriter:
    """Streams one channel's samples and overview into the file, and notes where the gaps are."""

    def __init__(self, output: Hdf5Output, name: str) -> None:
        channels = _subgroup(output.file, "channels")
        self.group = channels.create_group(member_name(channels, name))
        self.group.attrs["name"] = storable(name)
        self.gaps: list[Gap] = []
        self._output, self._samples = output, Growing(self.group, "samples", _CHUNK_ROWS)
        overview = self.group.create_group("overview")
        self._overview = {size: Growing(overview, str(size), _CHUNK_ROWS // 16, (2,)) for size in BINS}
        self._rest = np.empty(0, np.float32)
        self._written = 0

    def append(self, samples: np.ndarray) -> None:
        samples = np.concatenate([self._rest, samples])
        whole = len(samples) // _BUFFER_SAMPLES * _BUFFER_SAMPLES
        if whole:
            self._write(samples[:whole])
        self._rest = samples[whole:].copy()

    def finish(self) -> h5py.Dataset:
        self._write(self._rest)
        for level in self._overview.values():
            level.flush()
        return self._samples.flush()

    def _write(self, samples: np.ndarray) -> None:
        self._samples.append(samples)
        for size, extremes in pyramid(samples).items():
            self._overview[size].append(extremes)
        extend_gaps(self.gaps, samples, self._written)
        self._written += len(samples)
        self._output.check()


def write_samples(output: Hdf5Output, session: Session, progress: Progress = silent) -> None:
    total, done = sum(len(channel.samples) for channel in session.channels.values()), 0
    for channel in session.channels.values():
        writer = SampleWriter(output, channel.name)
        for first in range(0, len(channel.samples), CHUNK_SAMPLES):
            chunk = channel.samples[first : first + CHUNK_SAMPLES]
            writer.append(chunk)
            done += len(chunk)
            progress(done / total)
        writer.finish()
        if channel.known_gaps is None:
            channel.known_gaps = writer.gaps
    for device, stamps in session.arrivals.items():
        arrivals = ArrivalWriter(output, device)
        for first in range(0, len(stamps), CHUNK_SAMPLES):
            arrivals.append(stamps[first : first + CHUNK_SAMPLES])
        arrivals.finish()


class ArrivalWriter(Growing):
    def __init__(self, output: Hdf5Output, device: str) -> None:
        arrivals = _subgroup(output.file, "arrivals")
        super().__init__(arrivals, member_name(arrivals, device), _CHUNK_ROWS // 4, (2,))
        self._device = device
        self._create(np.empty((_CHUNK_ROWS // 64, 2)))  # claims the name

    def finish(self) -> h5py.Dataset:
        dataset = self.flush()
        dataset.attrs["name"] = storable(self._device)
        return dataset


def write_description(output: Hdf5Output, session: Session) -> None:
    """Write, or write anew, everything but the samples. What a user has added to the file stays."""
    file, info, output.sealed = output.file, session.info, True
    if file.attrs.get("format_version") == 1:
        for name in {HISTORY, *TABLE_COLUMNS}.difference(FIRST_TABLES):
            _make_room(file, name)
    start = info.start
    offset = start.utcoffset() if start else None
    file.attrs.update({key: storable(getattr(info, key)) for key in INFO_TEXTS})
    file.attrs.update(
        format=FORMAT_NAME,
        format_version=FORMAT_VERSION,
        program_version=__version__,
        session_id=info.id,
        simulated=int(info.simulated),
        duration_s=session.duration_s,
        start=start.isoformat() if start else "",
        start_utc=(start - offset).replace(tzinfo=None).isoformat() + "Z" if start and offset is not None else "",
    )
    _write_json(file, "details", info.details)
    history = session.history
    _write_json(file, HISTORY, {"revision": new_id(), "sittings": history.sittings, "removed": sorted(history.removed)})
    _subgroup(file, "channels")
    groups = channel_groups(file)
    for channel in session.channels.values():
        _describe_channel(groups[storable(channel.name)], channel)
    for name, columns in TABLE_COLUMNS.items():
        write_table(file, name, columns, sorted(map(attrgetter(*columns), getattr(session, name).values())))
    intervals, analyses = file.require_group("intervals"), file.require_group("analyses")
    written = device_datasets(file, "intervals")
    for device, strap in session.intervals.items():
        if storable(device) not in written:
            key = member_name(intervals, device)
            write_table(intervals, key, INTERVAL_COLUMNS, np.column_stack(strap).tolist())
            intervals[key].attrs["name"] = storable(device)
    stored = stored_analyses(file)
    for method in stored.keys() - session.analyses.keys():
        del analyses[method]
    for method, result in session.analyses.items():
        if method not in stored:
            _make_room(analyses, method)
        if stored.get(method) != result:
            _write_json(analyses, method, result)


def _make_room(group: h5py.Group, name: str) -> None:
    """Rename a user's member whose name is now needed."""
    if name in group:
        group.move(name, other := member_name(group, name))
        tell(
            tr(
                "Your addition {name} to the session is now called {other}, since PulseBench needs its name.",
                name=name,
                other=other,
            )
        )


def _write_json(group: h5py.Group, name: str, value: dict[str, Any]) -> None:
    replace_dataset(group, name, np.bytes_(json.dumps(value, separators=(",", ":"), default=str)))


def _describe_channel(group: h5py.Group, channel: Channel) -> None:
    info, clock = channel.info, channel.clock
    essentials = {"rate_hz": float(channel.rate_hz), "role": info.role, "unit": storable(info.unit)}
    group["samples"].attrs.update(essentials)
    group.attrs.update(
        essentials,
        start_s=channel.start_s,
        nominal_rate_hz=float(channel.nominal_rate_hz or channel.rate_hz),
        polarity=info.polarity,
        delay_s=float(info.delay_s),
        device=storable(info.device),
    )
    if info.limits:
        group.attrs["limits"] = np.array(info.limits, float)
    if "clock" not in group:
        group["clock"] = np.column_stack([clock.knot_sample, clock.knot_s])
    rows = [(*gap, *edges_s) for gap, edges_s in zip(channel.gaps(), channel.gaps_s().tolist(), strict=True)]
    write_table(group, "gaps", GAP_COLUMNS, rows)
