"""Delimited text: spreadsheets' CSV, Arduino logs, Empatica, Polar Sensor Logger, PhysioKit and our own export."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import chain

from app.errors import InputError
from app.formats.parsed_file import ParsedFile
from app.formats.spreadsheet import unguarded
from app.formats.tables import delimited
from app.formats.tables.channels import add_columns, read_table, stated_rate_hz
from app.formats.tables.delimited import Lines, NamedFields
from app.formats.tables.layout import Row, TableLayout, filled_width, find_layout
from app.formats.tables.numbers import NumberReader, is_number
from app.formats.tables.stamps import read_moment
from app.progress import Progress, part
from app.session.channel import ROLES, ChannelInfo
from app.session.encoding import read_text
from app.text import tr

HEAD_LINES = 1500
_EMPATICA_UNITS = {"ACC": "1/64 g", "EDA": "µS", "TEMP": "°C", "HR": "bpm"}
_POLAR_PPG = {name: ChannelInfo(name, "ppg") for name in ("channel 0", "channel 1", "channel 2")}


def read(parsed: ParsedFile, progress: Progress) -> None:
    with delimited.open_lines(parsed.path, parsed.options, parsed.notice, part(progress, 0, 0.95)) as blocks:
        lines = next(blocks, [])
        if fields := NamedFields.find(lines):
            head = [fields.header, *fields.rows(lines)]
            layout = find_layout(head[:HEAD_LINES])
            table = read_table(parsed, layout, head, _named_rows(fields, blocks), ".")
            add_columns(parsed, table.columns)
            return
        stamped = delimited.has_monitor_stamps(lines)
        bare = delimited.without_monitor_stamps(lines, None) if stamped else lines
        separator = delimited.find_separator(bare, "." if stamped else parsed.options.decimal)
        split: Iterator[list[str]] = chain([lines], blocks)
        if stamped:
            split = (delimited.without_monitor_stamps(block, separator) for block in split)
        lines = next(split)
        if separator == delimited.SPACES:  # a comment mark would count as a cell
            lines[:HEAD_LINES] = [line.replace("# ", "#", 1) for line in lines[:HEAD_LINES]]
        head = Lines(lines[:HEAD_LINES], separator).rows()
        rest = (Lines(block, separator) for block in chain([lines[HEAD_LINES:]], split))
        read_rows(parsed, head, rest, separator)


def _named_rows(fields: NamedFields, blocks: Iterable[list[str]]) -> Iterator[Sequence[Row]]:
    yield from map(fields.rows, blocks)
    yield fields.rest()


def read_rows(
    parsed: ParsedFile, head: Sequence[Row], rest: Iterable[Lines | Sequence[Row]], separator: str = ""
) -> None:
    """A table whose layout is still unknown. A workbook has no separator."""
    layout = find_layout(head)
    _skip_numbered_header(layout, head)
    _name_biopac_channels(layout, head)
    _match_header(layout, head[layout.first_row :], separator)
    stated_hz = _empatica_rate(parsed, layout, head) or stated_rate_hz(layout.preamble)
    if not layout.header_width and (skipped := sum(map(bool, map(filled_width, layout.preamble)))):
        parsed.notice(tr("No header was found. Lines above the numbers were skipped: {count}.", count=skipped))
    table = read_table(parsed, layout, head, rest)
    known = _described(parsed) | (_POLAR_PPG if "ambient" in layout.names else {})
    add_columns(parsed, [*table.columns, table.remarks], stated_hz, known)


def _skip_numbered_header(layout: TableLayout, head: Sequence[Row]) -> None:
    """pandas calls unnamed columns 0, 1, 2, which would pass for a first sample."""
    first, *body = head[layout.first_row : layout.first_row + 3]
    cells = [cell for cell in first if cell]
    numbered = len(cells) > 1 and cells == [str(at) for at in range(len(cells))]
    if numbered and not layout.header_width and (not first[0] or any("." in cell for row in body for cell in row)):
        layout.preamble.append(first)
        layout.first_row += 1


def _name_biopac_channels(layout: TableLayout, head: Sequence[Row]) -> None:
    """AcqKnowledge lists each channel's name and unit above the table, and its sample count below the header."""
    above = [" ".join(row).strip() for row in layout.preamble]
    count = len(layout.names) - (not layout.names[0].startswith("CH"))
    if not any("sec/sample" in line for line in above) or f"{count} channels" not in above:
        return
    described = above[above.index(f"{count} channels") + 1 :]
    if len(described) == 2 * count:
        layout.names[-count:], layout.units[-count:] = described[::2], described[1::2]
    if all(cell.strip().isdecimal() for cell in head[layout.first_row] if cell.strip()):
        layout.first_row += 1


def _match_header(layout: TableLayout, body: Sequence[Row], separator: str) -> None:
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


def _empatica_rate(parsed: ParsedFile, layout: TableLayout, head: Sequence[Row]) -> float | None:
    """An Empatica E4 file has no header: its first row is the start, and its second the rate."""
    rows = [[cell.strip() for cell in row if cell.strip()] for row in head[:3]]
    if len(rows) < 3 or len(set(rows[0])) != 1 or len(set(rows[1])) != 1 or not rows[2]:
        return None
    number = NumberReader(parsed.options.decimal or ("," if "," in rows[1][0] else ".")).read
    start_s, rate_hz, sample = (number(row[0]) for row in rows)
    start = read_moment(rows[0][0])
    if start_s and 1e9 < start_s < 4e9:
        start = datetime.fromtimestamp(start_s, UTC)
    if not start or not rate_hz or not 0 < rate_hz <= 10_000 or sample is None or sample > 1e8:
        return None
    parsed.start = start.replace(tzinfo=start.tzinfo or UTC)
    name, width = parsed.path.stem, len(rows[1])
    layout.names = (
        [name] if width == 1 else [f"{name} {axis}" for axis in ("xyz" if width == 3 else range(1, width + 1))]
    )
    layout.units = [_EMPATICA_UNITS.get(name.upper(), "")] * width
    layout.kinds, layout.first_row, layout.preamble = layout.kinds[:width], 2, []
    return rate_hz


def _described(parsed: ParsedFile) -> dict[str, ChannelInfo]:
    """Our own export describes its columns in a file beside it."""
    path = parsed.path.with_name(f"{parsed.path.stem}.channels.csv")
    if not path.is_file():
        return {}
    described = {}
    for row in csv.DictReader(io.StringIO(read_text(path)), restval=""):
        column, name, unit = (unguarded(row.get(field, "")) for field in ("column", "channel", "unit"))
        if row.get("role") in ROLES:
            described[column] = ChannelInfo(name, row["role"], unit, -1 if row.get("polarity") == "-1" else 1)
            parsed.simulated = row.get("simulated") == "1"
    return described
