"""Delimited text. A program's own layout is a module in `vendors`, and a line here."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from app.formats.parsed_file import ParsedFile
from app.formats.tables import delimited, intervals, sideways
from app.formats.tables.delimited import Lines, NamedFields
from app.formats.tables.layout import Row
from app.formats.tables.table import HEAD_LINES, RawTable, add_table
from app.formats.vendors import (
    acqknowledge,
    apple_watch,
    brainflow,
    emotibit,
    empatica,
    labchart,
    own_export,
    physionet,
    polar,
    side_settings,
    strap_log,
)
from app.progress import Progress, part

# Those that need no general layout, or change the rows that it is found from, come first.
VENDORS = (
    labchart,
    apple_watch,
    empatica,
    physionet,
    strap_log,
    side_settings,
    own_export,
    acqknowledge,
    emotibit,
    polar,
    brainflow,
)


def read(parsed: ParsedFile, progress: Progress) -> None:
    with delimited.open_lines(parsed.path, parsed.options, parsed.notice, part(progress, 0, 0.95), True) as blocks:
        lines = next(blocks, [])
        if table := _turned(parsed, lines, blocks):
            read_rows(parsed, table)
            return
        blocks = map(delimited.check_short, chain([lines], blocks))
        lines = next(blocks)
        if fields := NamedFields.find(lines):
            table = RawTable([fields.header, *fields.rows(lines)], _named_rows(fields, blocks))
            table.layout.decimal = "."
            table.layout.preamble += [[line] for line in lines[:50] if not fields.has_any(line)]
            add_table(parsed, table)
            return
        stamped = delimited.has_monitor_stamps(lines)
        bare = delimited.without_monitor_stamps(lines, None) if stamped else lines
        separator = delimited.find_separator(bare, "." if stamped else _decimal_mark(parsed, lines))
        split: Iterator[list[str]] = chain([lines], blocks)
        if stamped:
            split = (delimited.without_monitor_stamps(block, separator) for block in split)
        lines = next(split)
        if separator == delimited.SPACES:  # a comment mark would count as a cell
            lines[:HEAD_LINES] = [line.replace("# ", "#", 1) for line in lines[:HEAD_LINES]]
        rest = (Lines(block, separator) for block in chain([lines[HEAD_LINES:]], split))
        read_rows(parsed, RawTable(Lines(lines[:HEAD_LINES], separator).rows(), rest, separator))


def _decimal_mark(parsed: ParsedFile, lines: list[str]) -> str | None:
    options = parsed.options
    may_be_list = options.values == "intervals" or not (options.values or options.rate_hz)
    return options.decimal or ("," if may_be_list and intervals.has_decimal_commas(lines) else None)


def _turned(parsed: ParsedFile, lines: list[str], blocks: Iterator[list[str]]) -> RawTable | None:
    """The table, if its signals lie along its lines. Otherwise `lines` takes in whatever was read to find out."""
    while len(lines) <= sideways.MAX_LINES and sum(map(len, lines)) < delimited.MAX_ROW_CHARACTERS:
        if (more := next(blocks, None)) is None:
            cut = [line[:4000] for line in lines if line.strip()]
            longest = max(map(len, cut), default=0)
            if longest < 4 * sideways.MIN_SAMPLES or sum(2 * len(line) > longest for line in cut) > sideways.MAX_ROWS:
                return None
            wide = [line.strip("[] ") for line in cut if 2 * len(line) > longest]
            bare = [line.strip("[] ") for line in lines]
            separator = delimited.declared_separator(bare) or delimited.find_separator(wide, ".")
            rows = Lines(bare, separator).rows()
            return sideways.turned(parsed, rows, separator) if sideways.is_sideways(rows) else None
        lines += more
    return None


def _named_rows(fields: NamedFields, blocks: Iterable[list[str]]) -> Iterator[Sequence[Row]]:
    yield from map(fields.rows, blocks)
    yield fields.rest()


def read_rows(parsed: ParsedFile, table: RawTable) -> None:
    if not any(vendor.read(parsed, table) for vendor in VENDORS):
        add_table(parsed, table)
