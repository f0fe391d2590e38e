"""LabChart's text export: a block of rows, under a header of its own, for each stretch of recording."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import chain, groupby, takewhile

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import ParsedFile, printable
from app.formats.samples import chunks
from app.formats.tables.channels import add_columns
from app.formats.tables.columns import Collector, TableColumn
from app.formats.tables.delimited import Lines, rows_of
from app.formats.tables.layout import ColumnLayout, Kind, Row, column_kind, filled_width, padded
from app.formats.tables.numbers import NumberReader, plain
from app.formats.tables.settings import read_settings
from app.formats.tables.stamps import DAY_S, SERIAL_ORIGIN, StampReader
from app.formats.tables.table import RawTable
from app.text import tr

UNKNOWN_PAUSE_S = 1.0  # stands for a pause whose length the file does not give
_KEY = re.compile(r"[A-Za-z]+=")
_VOLTS = {"V": 1.0, "mV": 1e-3, "μV": 1e-6, "uV": 1e-6}


@dataclass
class _RecordedBlock:
    header: dict[str, list[str]] = field(default_factory=dict)
    table: Collector | None = None

    def text(self, key: str) -> str:
        return " ".join(self.header.get(key, [])).strip()

    @property
    def rate_hz(self) -> float | None:
        return read_settings([f"Sample interval {self.text('interval=')}"]).rate()[0]

    @property
    def start(self) -> datetime | None:
        """The day from the serial number, which has no date order; the time from the text, which has more digits."""
        serial, *written = self.header.get("exceldatetime=") or [""]
        days = NumberReader("," if "," in serial else ".").read(serial)
        if not days or not 0 < days < 100_000:
            return None
        found = re.search(r"\d\d?:\d\d:\d\d([.,]\d+)?( ?[ap]m)?", " ".join(written), re.IGNORECASE)
        time_s = StampReader().read(found[0]) if found else None
        rounded_s = days % 1 * DAY_S
        return SERIAL_ORIGIN + timedelta(int(days), time_s if time_s and abs(time_s - rounded_s) < 1 else rounded_s)

    def layout(self, rows: Sequence[Row], first_row: int) -> ColumnLayout:
        titles = [printable(title) for title in self.header.get("channeltitle=", [])]
        width = max(
            len(list(takewhile(lambda x: not x.startswith("#"), row[: filled_width(row)]))) for row in rows[:50]
        )
        titles = titles or [f"channel {at}" for at in range(1, max(width, 2))]
        named, ranges = (padded(self.header.get(key, []), len(titles)) for key in ("unitname=", "range="))
        units = [own.strip("* ") or span.strip().partition(" ")[2] for own, span in zip(named, ranges, strict=True)]
        before = [""] * (width - len(titles))  # the date and the time, each if it was exported
        kinds = [column_kind([padded(row, width)[at] for row in rows[:50]]) for at in range(len(before))]
        return ColumnLayout(before + titles, before + units, kinds + [Kind.NUMBER] * len(titles), first_row, [])


def _is_header(row: Row) -> bool:
    return bool(row) and bool(_KEY.fullmatch(row[0].strip()))


def _runs(table: RawTable) -> Iterator[tuple[bool, Lines | Sequence[Row]]]:
    """Runs of header rows and of other rows, with which they are."""
    for block in chain([table.head], table.rest):
        if isinstance(block, Lines) and not any("=" in line for line in block.lines):
            yield False, block
        else:
            yield from ((header, list(rows)) for header, rows in groupby(rows_of(block), _is_header))


def read(parsed: ParsedFile, table: RawTable) -> bool:
    keys = {row[0].strip().lower() for row in table.head[:20] if _is_header(row)}
    if not keys & {"channeltitle=", "exceldatetime="}:
        return False
    blocks: list[_RecordedBlock] = []
    line = 0
    for is_header, run in _runs(table):
        if is_header:
            if not blocks or blocks[-1].table:
                blocks.append(_RecordedBlock())
            blocks[-1].header |= {row[0].strip().lower(): list(row[1 : filled_width(row)]) for row in rows_of(run)}
        elif blocks:
            block = blocks[-1]
            if not block.table and any(map(filled_width, rows := rows_of(run))):
                block.table = Collector(parsed, block.layout(rows, line), rows)
            if block.table:
                block.table.add(run)
        line += len(run.lines if isinstance(run, Lines) else run)
    _add_blocks(parsed, [(block, block.table) for block in blocks if block.table and block.table.count])
    return True


def _add_blocks(parsed: ParsedFile, blocks: list[tuple[_RecordedBlock, Collector]]) -> None:
    rates_hz = {block.rate_hz for block, _ in blocks}
    if len(rates_hz) > 1:
        raise InputError(tr("Its segments have different sample rates. Split the file where the rate changes."))
    if not blocks:
        return
    rate_hz, origin = rates_hz.pop() or parsed.given_rate_hz(), blocks[0][0].start
    time, remarks = (
        TableColumn("time (s)", "s", Kind.NUMBER, parsed.buffer()),
        TableColumn("", "", Kind.TEXT, parsed.buffer()),
    )
    channels: dict[tuple[str, int], TableColumn] = {}
    for block, table in blocks:
        table.finish()
        done = len(time.values)
        clock = next((x for x in table.columns if not x.name and x.kind is Kind.NUMBER and not x.values.missing), None)
        own_s = clock.values[:].astype(float) if clock else np.arange(table.count) / rate_hz
        if origin and block.start:
            within_s = own_s[0] if block.text("timeformat=") in ("StartOfBlock", "") else 0.0
            own_s += (block.start - origin).total_seconds() + within_s - own_s[0]
        if done and own_s[0] <= (last_s := float(time.values[done - 1 :][0])):
            own_s += last_s + UNKNOWN_PAUSE_S + 1 / rate_hz - own_s[0]
            parsed.notice(tr("The pauses between its blocks are of unknown length. Each was made a gap of 1 s."))
        time.values.append(own_s)
        remarks.texts += [(done + a, done + b, text.removeprefix("#* ")) for a, b, text in table.remarks.texts]
        names = [column.name for column in table.columns]
        for at, column in enumerate(table.columns):
            if column.name:
                empty = TableColumn(column.name, column.unit, Kind.NUMBER, parsed.buffer())
                _extend(channels.setdefault((column.name, names[:at].count(column.name)), empty), column, done)
        limits.check_channels(len(channels))
    for column in (*channels.values(), remarks):
        column.values.append(np.full(len(time.values) - len(column.values), np.nan))
    parsed.start = origin and origin + timedelta(seconds=float(time.values[:1][0]))
    add_columns(parsed, [time, *channels.values(), remarks], rate_hz)


def _extend(whole: TableColumn, part: TableColumn, first_row: int) -> None:
    """Values are written in the unit of the block's range, which the operator may change between blocks."""
    units = [plain(column.unit) for column in (whole, part)]
    if units[0] != units[1] and not set(units) <= _VOLTS.keys():
        raise InputError(tr("The unit of {name} changes between its blocks. Export them one by one.", name=whole.name))
    whole.values.append(np.full(first_row - len(whole.values), np.nan))
    for _, values in chunks(part.values):
        whole.values.append(values.astype(float) * (_VOLTS.get(units[1], 1.0) / _VOLTS.get(units[0], 1.0)))
