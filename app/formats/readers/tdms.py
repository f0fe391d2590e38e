"""LabVIEW's binary TDMS files."""

from datetime import UTC, datetime
from typing import Any

import numpy as np
from nptdms import TdmsFile

from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.tables.channels import add_columns
from app.formats.tables.columns import TableColumn
from app.formats.tables.layout import Kind
from app.progress import Progress
from app.session.channel import ChannelInfo, Clock
from app.text import tr

_NO_DATE_BEFORE = np.datetime64("1905")  # a waveform with relative time starts at LabVIEW's epoch, 1904
_SECOND = np.timedelta64(1, "s")


def read(parsed: ParsedFile, progress: Progress) -> None:
    with parsed.path.open("rb") as raw, TdmsFile.open(raw) as file:
        channels = [channel for group in file.groups() for channel in group.channels()]
        limits.check_channels(len(channels))
        for channel in channels:
            limits.check_length(len(channel), _rate_hz(channel) or limits.MAX_RATE_HZ)
        if file.file_status.incomplete_final_segment:
            parsed.notice(tr("The file is cut short. What it holds was read."))
        repeated = len({channel.name for channel in channels}) < len(channels)
        columns = {x.path: _column(parsed, x, f"{x.group_name}/{x.name}" if repeated else x.name) for x in channels}
        total, done = max(1, sum(map(len, channels))), 0
        for chunk in file.data_chunks():
            for channel in channels:
                values = chunk[channel.group_name][channel.name][:] if len(channel) else []
                _append(columns[channel.path], np.asarray(values))
                done += len(values)
            progress(0.95 * done / total)
        parsed.operator = str(file.properties.get("author", file.properties.get("Author", "")))

    tables: dict[tuple[str, int], list[TableColumn]] = {}
    starts = [start for channel in channels if (start := _start(channel)) is not None]
    for channel in channels:
        column, start = columns[channel.path], _start(channel)
        info = ChannelInfo(column.name, unit=column.unit, device=channel.group_name)
        if not len(channel):
            parsed.add(info, [], Clock.uniform(1))
        elif (rate_hz := _rate_hz(channel)) and column.kind is Kind.NUMBER:
            start_s = 0.0 if start is None else (start - min(starts)) / _SECOND
            parsed.add(
                info, column.values, Clock.uniform(rate_hz, start_s + channel.properties.get("wf_start_offset", 0))
            )
        else:
            tables.setdefault((channel.group_name, len(channel)), []).append(column)
    if starts:
        parsed.start = _moment(min(starts))
    waveforms = any(_rate_hz(channel) and len(channel) for channel in channels)
    for table in tables.values():
        if waveforms or all(column.kind is not Kind.NUMBER for column in table):
            names = ", ".join(column.name for column in table)
            parsed.notice(tr("These have no sample rate and were left out: {names}.", names=names))
        else:
            add_columns(parsed, table)


def _rate_hz(channel: Any) -> float | None:
    interval_s = channel.properties.get("wf_increment", 0)
    # LabVIEW gives plain arrays an interval of 1 and no start.
    return float(f"{1 / interval_s:.12g}") if interval_s > 0 and (interval_s != 1 or _start(channel)) else None


def _start(channel: Any) -> np.datetime64 | None:
    start = channel.properties.get("wf_start_time")
    return start if isinstance(start, np.datetime64) and start > _NO_DATE_BEFORE else None


def _moment(stamp: np.datetime64) -> datetime:
    return stamp.astype("datetime64[us]").item().replace(tzinfo=UTC)


def _column(parsed: ParsedFile, channel: Any, name: str) -> TableColumn:
    letter = channel.dtype.kind
    kind = Kind.NUMBER if letter in "iufb" else Kind.STAMP if letter == "M" else Kind.TEXT
    unit = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription", "")
    return TableColumn(name, str(unit), kind, parsed.buffer())


def _append(column: TableColumn, values: np.ndarray) -> None:
    if not len(values):
        return
    if column.kind is Kind.STAMP:
        column.stamps.origin = column.stamps.origin or _moment(values[0].astype("datetime64[D]"))
        values = (values - np.datetime64(column.stamps.origin.replace(tzinfo=None))) / _SECOND
    elif column.kind is Kind.TEXT:
        column.add_texts(len(column.values), [str(value) for value in values])
        values = np.full(len(values), np.nan)
    column.values.append(values)
