"""PLUX and BITalino recordings from OpenSignals, as text or HDF5, of one device or several."""

import json
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import h5py
import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.roles import guess_role
from app.formats.samples import Computed, SampleBuffer
from app.formats.tables.channels import add_markers, code_runs, counted, read_table
from app.formats.tables.delimited import Lines, open_lines
from app.formats.tables.layout import ColumnLayout, Kind
from app.formats.tables.stamps import read_moment
from app.progress import Progress, part
from app.session.channel import ChannelInfo
from app.text import tr

COUNTER = "nSeq"
_COUNTER_PERIODS = (1 << 4, 1 << 8, 1 << 12, 1 << 16, 1 << 32)  # by model


def read(parsed: ParsedFile, progress: Progress) -> None:
    with parsed.path.open("rb") as file:
        is_text = b"OpenSignals" in file.read(64).replace(b"\0", b"")
    (_read_text if is_text else _read_hdf5)(parsed, progress)


def _read_text(parsed: ParsedFile, progress: Progress) -> None:
    with open_lines(parsed.path, parsed.options, parsed.notice, part(progress, 0, 0.95)) as blocks:
        lines = next(blocks)
        first = next((at for at, line in enumerate(lines) if not line.startswith("#")), len(lines))
        header = json.loads(lines[1].lstrip("# "))
        devices = sorted(header.items(), key=lambda device: device[1].get("position", 0))
        names = [name for _, device in devices for name in device["column"]]
        limits.check_channels(len(names))
        layout = ColumnLayout(names, [""] * len(names), [Kind.NUMBER] * len(names), first, [])
        rest = (Lines([line.rstrip() for line in block], "\t") for block in chain([lines[first:]], blocks))
        columns = iter(read_table(parsed, replace(layout, decimal="."), [], rest).columns)
    for address, device in devices:
        own = {name: next(columns).values for name in device["column"]}
        labels = device["label"]
        # The analogue inputs come last; their labels may have been renamed while the column names were not.
        inputs = list(own)[len(own) - len(labels) :] if not set(labels) <= set(own) else labels
        sensors = [(x, sensor, own.pop(name)) for x, sensor, name in zip(labels, device["sensor"], inputs, strict=True)]
        _add_device(parsed, address, device, sensors, own)


def _read_hdf5(parsed: ParsedFile, progress: Progress) -> None:
    if not h5py.is_hdf5(parsed.path):
        raise InputError(tr("It is named like an HDF5 file but is not one, or is damaged."))
    with h5py.File(parsed.path, "r") as file:
        devices = [(name, x) for name, x in file.items() if isinstance(x, h5py.Group) and "sampling rate" in x.attrs]
        if not devices:
            raise InputError(tr("It is an HDF5 file, but neither a PulseBench session nor an OpenSignals recording."))

        def copy(dataset: h5py.Dataset) -> SampleBuffer:
            limits.check_length(len(dataset), limits.MAX_RATE_HZ)
            progress(0.5)
            return parsed.copy(Computed(len(dataset), dataset.dtype, lambda first, stop: dataset[first:stop].ravel()))

        for address, device in devices:
            raw = device["raw"]
            inputs = sorted((name for name in raw if name != COUNTER), key=lambda name: (len(name), name))
            sensors = [
                (_text(raw[x].attrs.get("label", x)), _text(raw[x].attrs.get("sensor", "")), copy(raw[x]))
                for x in inputs
            ]
            others = {name: copy(dataset) for name, dataset in device.get("digital", {}).items()}
            _add_device(parsed, address, device.attrs, sensors, others | {x: copy(raw[x]) for x in raw if x == COUNTER})


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _add_device(
    parsed: ParsedFile,
    address: str,
    device: Mapping[str, Any],
    sensors: list[tuple[str, str, SampleBuffer]],
    others: dict[str, SampleBuffer],
) -> None:
    """`sensors`: the label, kind and samples of each analogue input. `others`: the counter and digital lines."""
    numbers = others.pop(COUNTER)[:] if COUNTER in others else np.empty(0)
    period = next((period for period in _COUNTER_PERIODS if np.nanmax(numbers, initial=0) < period), np.inf)
    timing = counted(np.cumsum(np.append(0.0, np.diff(numbers) % period)), float(device["sampling rate"]))
    resolutions = list(np.atleast_1d(device.get("resolution", [])))[-len(sensors) :]
    converted = bool(device.get("convertedValues"))
    for at, (label, sensor, samples) in enumerate(sensors):
        name = f"{label} ({sensor})" if sensor else label
        counts = not converted and not (np.nan_to_num(samples[:1000]) % 1).any()
        clips = (0.0, 2.0 ** int(resolutions[at]) - 1) if counts and len(resolutions) == len(sensors) else None
        info = ChannelInfo(
            name, guess_role(f"{label} {sensor}"), "ADC counts" if counts else "", device=address, limits=clips
        )
        parsed.add(info, samples, timing)
    for name, line in others.items():
        if len(line):
            add_markers(parsed, code_runs(line, name, rest=float(line[:1][0])) or [], timing)
    date, time = _text(device.get("date", "")), _text(device.get("time", ""))
    parsed.start = parsed.start or read_moment(f"{date} {time}")
    parsed.notes = parsed.notes or _text(device.get("comments", ""))
