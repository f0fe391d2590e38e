"""Apple Health's ECG export. Its keys are in the phone's language, so it is known by its values."""

import re

import numpy as np

from app.errors import InputError
from app.formats.parsed_file import ParsedFile
from app.formats.tables.delimited import rows_of
from app.formats.tables.layout import ColumnLayout, Kind, Row, column_kind, filled_width, padded
from app.formats.tables.numbers import NumberReader, is_number, plain, proven_mark
from app.formats.tables.stamps import read_moment
from app.formats.tables.table import RawTable, add_table
from app.session.channel import ChannelInfo
from app.text import tr

_MICROVOLTS = ("μV", "uV", "мкВ", "微伏")
_RATE = re.compile(r"((?:49|5[01])\d(?:[.,]\d+)?) ?(?:hz|hertz\w*|h[ée]r[ct]\w*|[^\x00-\x7f]+)", re.IGNORECASE)
_LEAD_ONE = re.compile(r"(?<![A-Za-z])[I1](?![A-Za-z])")
_HEADER_ROWS = 30


def _joined(row: Row) -> str:
    """It writes decimal commas bare, so that a value falls into two cells."""
    return ",".join(row[: filled_width(row)]).rstrip(",")


def read(parsed: ParsedFile, table: RawTable) -> bool:
    lines = [_joined(row) for row in table.head[:_HEADER_ROWS]]
    first = next((at for at, line in enumerate(lines) if is_number(re.split(r"[,;|\t]", line)[0])), 0)
    pairs = [re.split(r"[,;|\t]", line, maxsplit=1) for line in lines[:first]]
    values = [pair[-1].strip(' "') for pair in pairs if len(pair) == 2]
    rates = [found[1] for value in values if (found := _RATE.fullmatch(plain(value)))]
    if len(values) < 4 or plain(values[-1]) not in _MICROVOLTS or not rates:
        return False
    if not _LEAD_ONE.search(plain(values[-2])):
        return False
    name, unit = values[-2:]
    starts = (read_moment(value) for value in values if re.search(r"\d\d:\d\d", value))
    parsed.start = next(filter(None, starts), None)
    parsed.note_people(values[0], values[1])  # the name and the date of birth
    rate_hz, known = float(rates[0].replace(",", ".")), {name: ChannelInfo(name, "ecg", unit)}
    if not all(is_number(line) for line in lines[first:] if line):
        add_table(parsed, table, _with_added_columns(table, first, name, unit), rate_hz, known)
        return True
    head: list[Row] = [[_joined(row)] if filled_width(row) else [] for row in table.head]
    rest = ([[_joined(row)] if filled_width(row) else [] for row in rows_of(block)] for block in table.rest)
    cells = [cell for row in head[first:] for cell in row]
    decimal = proven_mark(cells) or ("," if any("," in cell for cell in cells) else ".")
    layout = ColumnLayout([name], [unit], [Kind.NUMBER], first, [], 1, decimal)
    add_table(parsed, RawTable(head, rest), layout, rate_hz, known)
    return True


def _with_added_columns(table: RawTable, first: int, name: str, unit: str) -> ColumnLayout:
    """The lead is the first column that has fractions and does not just rise, as added times do."""
    rows = [row for row in table.head[first:] if filled_width(row)]
    width = max(map(filled_width, rows))
    columns = list(zip(*(padded(row, width) for row in rows), strict=True))
    for at, cells in enumerate(columns):
        values = NumberReader(proven_mark(cells) or ".").read_all(cells)[0]
        if (values % 1 > 0).any() and (np.diff(values) < 0).any():
            names, units = (padded([*[""] * at, text], width) for text in (name, unit))
            return ColumnLayout(names, units, list(map(column_kind, columns)), first, [])
    raise InputError(
        tr("Columns added to this ECG cannot be told from its decimal commas. Import the original export.")
    )
