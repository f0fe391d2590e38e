"""Signals saved along rows, as MATLAB and NumPy write a row vector."""

from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest

from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.tables.layout import Kind, Row, filled_width, is_comment, kind_of
from app.formats.tables.table import HEAD_LINES, RawTable
from app.text import tr

MAX_ROWS = 32  # more rows of numbers are a table with too many columns, or a set of excerpts
MAX_LINES = 128  # with those that describe them
MIN_SAMPLES = 8
_SAMPLED_CELLS = 40


def _is_series(row: Row) -> bool:
    cells = [cell for cell in row[1:_SAMPLED_CELLS] if cell.strip()]
    return len(cells) >= MIN_SAMPLES - 1 and not is_comment(row) and Kind.TEXT not in map(kind_of, cells)


def is_sideways(rows: Sequence[Row]) -> bool:
    """A few rows too long to be channels side by side, or a single row with no header above it."""
    series = [row for row in rows[:MAX_LINES] if _is_series(row)]
    if not 0 < len(series) <= MAX_ROWS or len(rows) > MAX_LINES:
        return False
    others = [filled_width(row) for row in rows if not _is_series(row) and not is_comment(row)]
    width = max(map(filled_width, series))
    return 2 * max(others, default=0) < width and (len(series) == 1 or width > limits.MAX_CHANNELS + 4)


def turned(parsed: ParsedFile, rows: Iterable[Row], separator: str) -> RawTable:
    """Each row of numbers becomes a column, under the other lines."""
    series: list[Row] = []
    above: list[Row] = []
    for row in rows:
        (series if _is_series(row) else above).append(row[: filled_width(row)])
    if len(series) > 1:
        parsed.notice(tr("Each of its {count} rows was read as a channel.", count=len(series)))
    columns = zip_longest(*series, fillvalue="")
    blocks = iter(lambda: list(islice(columns, HEAD_LINES)), [])
    return RawTable([*above, *next(blocks)], blocks, separator)
