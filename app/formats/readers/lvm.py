"""LabVIEW measurement files (.lvm): a file header, then segments that may each have a header of their own."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import chain, groupby
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.readers import text
from app.formats.samples import chunks
from app.formats.tables.channels import add_markers
from app.formats.tables.columns import TableColumn
from app.formats.tables.delimited import Lines, open_lines
from app.formats.tables.layout import Kind, padded
from app.formats.tables.numbers import NumberReader
from app.formats.tables.stamps import read_moment
from app.formats.timing import BadStamps, RowTiming, from_segments, from_stamps, rescaled
from app.progress import Progress, part
from app.session.channel import ChannelInfo, Clock
from app.text import tr

X_VALUE = "X_Value"
DELTA_ROUNDING_S = 5e-7  # LabVIEW writes Delta_X with six decimals
STAMP_ROUNDING_S = 1e-3
_LABVIEW_EPOCH_YEAR = 1904
_DATA_LINE = re.compile(r"[-+\d\t,. ]|NaN|Inf")


@dataclass
class _Segment:
    first_row: int
    fields: dict[str, list[str]]  # one cell for each column

    def cell(self, key: str, at: int) -> str:
        return padded(self.fields.get(key, []), at + 1)[at].strip()

    def number(self, key: str, at: int) -> float:
        return float(self.cell(key, at).replace(",", ".") or 0)

    def moment(self, at: int) -> datetime | None:
        return read_moment(f"{self.cell('Date', at)} {self.cell('Time', at)}")


class _Parser:
    def __init__(self, parsed: ParsedFile, separator: str) -> None:
        self._parsed, self._separator = parsed, separator
        self._fields: dict[str, list[str]] = {}
        self._in_header, self._special = True, False
        self.header: dict[str, str] = {}
        self.segments: list[_Segment] = []
        self.columns: list[TableColumn] = []
        self.comments = TableColumn("Comment", "", Kind.TEXT, parsed.buffer())

    def feed(self, lines: Iterable[str]) -> None:
        filled = (line for line in lines if line.strip(" \t,"))
        for is_data, run in groupby(filled, lambda line: bool(_DATA_LINE.match(line))):
            if not is_data:
                for line in run:
                    self._header_line(line.split(self._separator))
            elif not self._in_header and not self._special:
                self._data(list(run))

    def _header_line(self, cells: list[str]) -> None:
        key = cells[0].strip()
        if key in ("***Start_Special***", "***End_Special***"):
            self._special = "Start" in key
        elif self._special:
            return
        elif key == X_VALUE:
            self._begin_segment([cell.strip() for cell in cells])
        elif key == "***End_of_Header***" and not self.header:
            self.header = {name: padded(values, 2)[1].strip() for name, values in self._fields.items()}
            self._fields = {}
        else:
            self._in_header |= key == "Channels"
            self._fields[key] = cells

    def _begin_segment(self, names: list[str]) -> None:
        while names[-1] in ("", "Comment"):
            names.pop()
        limits.check_channels(len(names) - names.count(X_VALUE))
        segment = _Segment(len(self.columns[0].values) if self.columns else 0, self._fields)
        if not self.columns:
            commas = "," in "".join(self._fields.get("Delta_X", []))
            decimal = self.header.get("Decimal_Separator") or ("," if commas else ".")
            self.columns = [
                TableColumn(name, "", Kind.NUMBER, self._parsed.buffer(), NumberReader(decimal)) for name in names
            ]
        elif names != [column.name for column in self.columns]:
            raise InputError(tr("Its segments have different channels. Split the file where they change."))
        if self._fields or not self.segments:
            self.segments.append(segment)
        self._fields, self._in_header = {}, False

    def _data(self, lines: list[str]) -> None:
        width, first = len(self.columns), len(self.columns[0].values)
        filled = ["nan" + line if line[0] == self._separator else line for line in lines]
        block = Lines(filled, self._separator)
        if (values := block.numbers(width, self.columns[0].numbers.decimal or ".")) is not None:
            for column, own in zip(self.columns, values.T, strict=True):
                column.values.append(own)
            return
        rows = [padded(line.split(self._separator, width), width + 1) for line in filled]
        *cells, comments = zip(*rows, strict=True)
        for column, own_cells in zip(self.columns, cells, strict=True):
            own, unread = column.numbers.read_all(own_cells)
            column.values.append(own)
            if unread:
                self._parsed.notice(tr("Cells of {name} that are not numbers became gaps.", name=column.name))
        self.comments.add_texts(first, [comment.strip(self._separator) for comment in comments])


def read(parsed: ParsedFile, progress: Progress) -> None:
    with open_lines(parsed.path, parsed.options, parsed.notice, part(progress, 0, 0.95)) as blocks:
        lines = next(blocks, [""])
        if not lines[0].startswith("LabVIEW Measurement"):  # written with "No headers"
            text.read(parsed, progress)
            return
        parser = _Parser(parsed, "," if any(line.startswith("Separator,") for line in lines[:20]) else "\t")
        for block in chain([lines], blocks):
            parser.feed(block)
    if not parser.columns:
        return
    parsed.operator, parsed.notes = parser.header.get("Operator", ""), parser.header.get("Description", "")
    _add_channels(parsed, parser)


def _add_channels(parsed: ParsedFile, parser: _Parser) -> None:
    columns, first = parser.columns, parser.segments[0]
    signals = [at for at, column in enumerate(columns) if column.name != X_VALUE]
    paired = len(columns) - len(signals) > 1
    lead: RowTiming | None = None
    for number, at in enumerate(signals, 1):
        # With an X column for each channel, some writers put a channel's fields above it and some above its X.
        field = at if not paired or first.cell("Delta_X", at) else at - 1
        if paired and all(first.cell("Delta_X", column) for column in range(1, len(signals) + 1)):
            field = number
        column = columns[at]
        info = ChannelInfo(column.name, unit=first.cell("Y_Unit_Label", field))
        if column.values.missing == len(column.values):
            parsed.add(info, [], Clock.uniform(1))
            continue
        if first.cell("X_Dimension", field) not in ("", "Time"):
            raise InputError(tr("{name} is a spectrum or another curve, not a signal in time.", name=column.name))
        own_x = paired or first.cell("Delta_X", field) == first.cell("Delta_X", 1)
        samples, timing = _timed(parsed, parser.segments, field, column, columns[at - 1 if paired else 0], own_x)
        moment, origin = first.moment(field), first.moment(1)
        if moment and origin and not timing.clock.knot_s[0]:
            timing = replace(timing, clock=rescaled(timing.clock, 1.0, (moment - origin).total_seconds()))
        parsed.add(info, samples, timing)
        if lead is None:
            lead = timing
            if moment and moment.year > _LABVIEW_EPOCH_YEAR:
                parsed.start = moment - timedelta(seconds=float(timing.time_s(0)))
    if lead:
        add_markers(parsed, parser.comments.texts, lead)


def _timed(
    parsed: ParsedFile, segments: list[_Segment], field: int, column: TableColumn, x: TableColumn, own_x: bool
) -> tuple[Any, RowTiming]:
    """The channel's samples with their times: from its X column if that rises throughout, else from the headers."""
    samples: Any = column.values
    firsts = np.array([segment.first_row for segment in segments])
    stamps: Any = x.values
    longest = max(segments[0].number("Samples", at) for at in range(1, len(segments[0].fields.get("Samples", "xx"))))
    if samples.missing and (segments[0].number("Samples", field) < longest or 0 < stamps.missing < len(stamps)):
        rows = np.flatnonzero(np.isfinite(samples[:]))  # the other rows belong to longer channels
        samples, stamps, firsts = samples[:][rows], stamps[:][rows], np.searchsorted(rows, firsts)
    rising = all((np.diff(stamps[max(at - 1, 0) : at + len(block)]) > 0).all() for at, block in chunks(stamps))
    if own_x and len(stamps) > 1 and rising:
        return samples, from_stamps(stamps)

    counts = np.diff(firsts, append=len(samples))
    segments, counts = [x for x, count in zip(segments, counts, strict=True) if count], counts[counts > 0]
    starts_s = _segment_starts(segments, field)
    if len(counts) > 1 and counts.max() == 1 and starts_s is not None:
        return samples, from_stamps(starts_s)
    deltas_s = {segment.number("Delta_X", field) for segment in segments}
    if len(deltas_s) > 1:
        raise InputError(tr("Its segments have different sample rates. Split the file where the rate changes."))
    delta_s = deltas_s.pop()
    # Plain numbers, logged one at a time, get a Delta_X of 1 whatever the pace of the loop.
    rate_hz = (
        parsed.given_rate_hz() if delta_s <= 0 or (delta_s == 1 and longest <= 1) else float(f"{1 / delta_s:.12g}")
    )
    if delta_s > 0 and rate_hz % 1 and len(segments[0].cell("Delta_X", field).lstrip("0.,")) < 5:
        parsed.notice(
            tr(
                "LabVIEW rounded the sample interval to {delta:g} s, which gives {rate:.6g} Hz. "
                "If you know the true rate, give it (--rate HZ).",
                delta=delta_s,
                rate=rate_hz,
            )
        )
    if starts_s is not None:
        slack = 0.5 + rate_hz * (DELTA_ROUNDING_S * counts.max() * bool(rate_hz % 1) + STAMP_ROUNDING_S / 2)
        try:
            return samples, from_segments(rate_hz, starts_s, counts, slack)
        except BadStamps:
            pass
    parsed.notice(tr("The segments' times do not follow one another, so the segments were joined end to end."))
    return samples, RowTiming(Clock.uniform(rate_hz))


def _segment_starts(segments: list[_Segment], field: int) -> np.ndarray | None:
    """LabVIEW advances X0, or the date and time, or both by the same amount."""
    starts_s = np.array([segment.number("X0", field) for segment in segments])
    if (np.diff(starts_s) > 0).all():
        return starts_s
    moments = [moment for segment in segments if (moment := segment.moment(field))]
    starts_s = np.array([(moment - moments[0]).total_seconds() for moment in moments])
    return starts_s if len(moments) == len(segments) and (np.diff(starts_s) > 0).all() else None
