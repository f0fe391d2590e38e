"""Logs of a heart-rate strap with a row for each report, whose cell of intervals may hold several."""

import re
from collections.abc import Iterable

import numpy as np

from app.formats.parsed_file import ParsedFile
from app.formats.roles import guess_role
from app.formats.tables.delimited import rows_of
from app.formats.tables.intervals import likely_scale_s, names_intervals
from app.formats.tables.layout import Row, filled_width
from app.formats.tables.table import RawTable, add_table

_HEADER_ROWS = 30
_LIST = re.compile(r"[\s\[(]*\d+(\.\d+)?([\s,;|]+\d+(\.\d+)?)*[\s,;|\])]*")


def _intervals(row: Row, at: int, width: int) -> list[str]:
    """A list in the last column may be unquoted, and so run over into further cells."""
    text = " ".join(row[at:] if at == width - 1 else row[at : at + 1])
    return re.findall(r"[\d.]+", text) if _LIST.fullmatch(text) else []


def read(parsed: ParsedFile, table: RawTable) -> bool:
    top = table.head[:_HEADER_ROWS]
    named = [(line, at) for line, row in enumerate(top) for at, cell in enumerate(row[:20]) if names_intervals(cell)]
    if not named or parsed.options.values == "samples" or parsed.options.rate_hz:
        return False
    line, at = named[-1]
    width = filled_width(top[line])
    lists = [_intervals(row, at, width) for row in table.head[line + 1 :]]
    several = np.array([value for found in lists if len(found) > 1 for value in found], dtype=float)
    # The parts of a number with a decimal comma or a thousands mark are not all intervals.
    if width < 2 or not (several > 0).all() or not likely_scale_s(several):
        return False
    if any(guess_role(name) not in ("other", "motion") for name in top[line]):  # rows of samples must all stay
        return False

    def one_to_a_row(rows: Iterable[Row]) -> list[Row]:
        return [[*row[:at], value, *row[at + 1 : width]] for row in rows for value in _intervals(row, at, width)]

    head = [*top[: line + 1], *one_to_a_row(table.head[line + 1 :])]
    add_table(parsed, RawTable(head, (one_to_a_row(rows_of(block)) for block in table.rest), table.separator))
    return True
