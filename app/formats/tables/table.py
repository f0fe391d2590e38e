"""A table whose layout is still unknown, and the general way to read one."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.errors import InputError
from app.formats.parsed_file import ParsedFile
from app.formats.tables.channels import add_columns, read_table
from app.formats.tables.columns import TableColumn
from app.formats.tables.delimited import Lines
from app.formats.tables.layout import ColumnLayout, Kind, Row, filled_width, find_layout
from app.formats.tables.numbers import is_number
from app.formats.tables.settings import StatedSettings, is_rate_name, read_settings
from app.formats.tables.time_columns import is_time
from app.session.channel import ChannelInfo
from app.text import tr

HEAD_LINES = 1500
_RATE_IN_NAME = re.compile(r"(?:[(\[@,]| at) ?(\d[\d.]* ?k?hz)[)\]]?$", re.IGNORECASE)


@dataclass
class RawTable:
    head: list[Row]
    rest: Iterable[Lines | Sequence[Row]]  # blocks, which can be read once
    separator: str = ""  # a workbook has none

    @cached_property
    def layout(self) -> ColumnLayout:
        """Found from `head` when it is first asked for. A recogniser may amend it."""
        layout = find_layout(self.head)
        _skip_numbered_header(layout, self.head)
        _skip_rate_line(layout, self.head)
        _match_header(layout, self.head[layout.first_row :], self.separator)
        return layout

    def line(self, row: Row) -> str:
        """A row as one text, for lines that are no part of the table."""
        return (" " if self.separator == " " else "\t").join(row[: filled_width(row)])


def _skip_numbered_header(layout: ColumnLayout, head: Sequence[Row]) -> None:
    """pandas calls unnamed columns 0, 1, 2, which would pass for a first sample."""
    first, *body = head[layout.first_row : layout.first_row + 3]
    cells = [cell for cell in first if cell]
    numbered = len(cells) > 1 and cells == [str(at) for at in range(len(cells))]
    if numbered and not layout.header_width and (not first[0] or any("." in cell for row in body for cell in row)):
        layout.preamble.append(first)
        layout.first_row += 1


def _skip_rate_line(layout: ColumnLayout, head: Sequence[Row]) -> None:
    """A line such as `250 Hz` would pass for the first sample of a single column."""
    rows = head[layout.first_row : layout.first_row + 2]
    if [bool(re.search(r"\d ?k?hz\s*$", "".join(row), re.IGNORECASE)) for row in rows] == [True, False]:
        layout.preamble.append(rows[0])
        layout.first_row += 1


def _match_header(layout: ColumnLayout, body: Sequence[Row], separator: str) -> None:
    """Rows wider than their header would put the names on the wrong columns."""
    rows = [row for row in body[:50] if filled_width(row)]
    wider = [row for row in rows if filled_width(row) > layout.header_width and is_number(row[filled_width(row) - 1])]
    if not layout.header_width or 2 * len(wider) <= len(rows) or not separator:
        return
    if len(layout.names) == layout.header_width + 1 and [row[0] for row in rows[:3]] == ["1", "2", "3"]:
        layout.names = ["", *layout.names[:-1]]  # R gives its row numbers no header
    elif layout.header_width > 1 and separator == ",":
        raise InputError(
            tr(
                "The header has {named} names but the rows have {found} cells, as when a comma is both the separator "
                "and the decimal mark. Name every column, or save the file with semicolons or tabs.",
                named=layout.header_width,
                found=filled_width(wider[0]),
            )
        )
    elif layout.header_width == 1:  # a title, not a header
        layout.preamble.append(layout.names[:1])
        layout.names[0], layout.header_width = "", 0


def add_table(
    parsed: ParsedFile,
    table: RawTable,
    layout: ColumnLayout | None = None,
    stated_hz: float | None = None,
    known: Mapping[str, ChannelInfo] | None = None,
    ignored: Sequence[int] = (),
) -> None:
    """The arguments after `table` are what a recogniser knows: see `add_columns`. `ignored` columns are left out."""
    layout = layout or table.layout
    collected = read_table(parsed, layout, table.head, table.rest)
    columns = collected.columns
    for at in ignored:  # an empty one in its place keeps the numbers of the others
        columns[at] = TableColumn("", "", Kind.EMPTY, parsed.buffer())
    lines = [*map(table.line, [*layout.preamble, *collected.asides]), *_rates_in_columns(parsed, columns)]
    stated = read_settings(lines, next(filter(None, (x.numbers.decimal for x in columns)), None))
    _describe(columns, stated)
    skipped = sum(map(bool, map(filled_width, layout.preamble)))
    if skipped and not any(column.name for column in columns):
        parsed.notice(tr("No header was found. Lines above the numbers were skipped: {count}.", count=skipped))
    stated_hz, caveat = (stated_hz, "") if stated_hz else stated.rate()
    add_columns(parsed, [*columns, collected.remarks], stated_hz, known, caveat)
    if parsed.start is None:
        parsed.start, why = stated.start(parsed.options.day_first)
        parsed.notice(why)


def _rates_in_columns(parsed: ParsedFile, columns: list[TableColumn]) -> Iterable[str]:
    """As lines: a rate in a name such as `ECG (250 Hz)`, and a column that repeats the rate, which is then emptied."""
    for at, column in enumerate(columns):
        if found := _RATE_IN_NAME.search(column.name):
            yield found[1]
        elif is_rate_name(column.name):
            head = column.values[:HEAD_LINES]
            if len(values := np.unique(head[np.isfinite(head)])) == 1:
                columns[at] = TableColumn("", "", Kind.EMPTY, parsed.buffer())
                yield f"{column.name}: {values[0]:.10g}"


def _describe(columns: list[TableColumn], stated: StatedSettings) -> None:
    """Names and units from lines such as `Labels:= ECG`, if there is one for each column or for each signal."""
    numeric = [column for column in columns if column.kind is Kind.NUMBER]
    if not any(column.name for column in columns) and 0 <= len(numeric) - len(stated.names) <= 1:
        for column, name in zip(reversed(numeric), reversed(stated.names), strict=False):
            column.name = name
    signals = [column for column in numeric if not is_time(column)] if stated.units else []
    for described in (signals, numeric, numeric[1:]):
        if len(described) == len(stated.units):
            for column, unit in zip(described, stated.units, strict=True):
                column.unit = column.unit or unit
            return
