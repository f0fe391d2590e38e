"""Files that begin with their start time: Empatica E4's, and logs such as Bangle.js's that only look like them."""

import re
from datetime import UTC, datetime

import numpy as np

from app.formats.parsed_file import ParsedFile
from app.formats.roles import mentions
from app.formats.tables.channels import read_table
from app.formats.tables.interval_columns import add_series
from app.formats.tables.intervals import at_beats
from app.formats.tables.layout import ColumnLayout, Kind, filled_width
from app.formats.tables.numbers import NumberReader, is_number
from app.formats.tables.stamps import read_moment, unix_moment
from app.formats.tables.table import RawTable, add_table
from app.text import tr

# By the name of the file: its rate in Hz, its columns and their unit.
_SIGNALS = {
    "bvp": (64, 1, ""),
    "acc": (32, 3, "1/64 g"),
    "eda": (4, 1, "µS"),
    "temp": (4, 1, "°C"),
    "hr": (1, 1, "bpm"),
}
_LOOKED_AT_ROWS = 30


def _number(cell: str) -> float:
    value = NumberReader("," if "," in cell and "." not in cell else ".").read(cell)
    return np.nan if value is None else value


def _moment(cell: str) -> datetime | None:
    return unix_moment(_number(cell)) if is_number(cell) else read_moment(cell) if ":" in cell else None


def read(parsed: ParsedFile, table: RawTable) -> bool:
    filled = [
        (at, row[: filled_width(row)]) for at, row in enumerate(table.head[:_LOOKED_AT_ROWS]) if filled_width(row)
    ]
    while filled and not (is_number(filled[0][1][0]) or read_moment(filled[0][1][0])):
        del filled[0]  # a title
    if len(filled) < 2 or not (start := _moment(filled[0][1][0])):
        return False
    places, rows = [at for at, _ in filled], [[cell.strip() for cell in row] for _, row in filled]
    following = np.array([_number(row[0]) for row in rows[1:]])
    if not (abs(following[:2]) < 1e8).all():  # a column of time stamps
        return False
    width, in_utc = len(rows[:3][-1]), start.replace(tzinfo=start.tzinfo or UTC)
    if rows[0][1:] == ["IBI"]:
        parsed.start = in_utc
        _add_beats(parsed, table, ColumnLayout(["time (s)", "IBI"], ["s", "s"], [Kind.NUMBER] * 2, places[1], []))
    elif len(rows) < 3 or len(set(rows[0])) > 1:
        return False
    elif len(set(rows[1])) == 1 and len(rows[1]) == width and _is_rate(parsed, rows[1][0], following, width):
        parsed.start, name = in_utc, parsed.path.stem
        unit = next((unit for kind, (*_, unit) in _SIGNALS.items() if mentions(name, kind)), "")
        axes = "xyz" if width == 3 else range(1, width + 1)
        names = [name] if width == 1 else [f"{name} {axis}" for axis in axes]
        add_table(
            parsed, table, ColumnLayout(names, [unit] * width, [Kind.NUMBER] * width, places[2], []), following[0]
        )
    else:
        parsed.start = start
        parsed.notice(tr("The first number, {stamp}, was taken as the start time.", stamp=rows[0][0]))
        table.head[places[0]] = []
        add_table(parsed, table)
    return True


def _add_beats(parsed: ParsedFile, table: RawTable, layout: ColumnLayout) -> None:
    """The watch lists only the beats that it is sure of, which in motion may be a few lone ones."""
    if parsed.options.values == "samples":
        add_table(parsed, table, layout)
        return
    ends_s, rr_s = (x.values[:].astype(float) for x in read_table(parsed, layout, table.head, table.rest).columns[:2])
    if ((rr_s > 0) & np.isfinite(ends_s)).any():
        add_series(parsed, "IBI", at_beats(rr_s, ends_s))


def _is_rate(parsed: ParsedFile, cell: str, values: np.ndarray, width: int) -> bool:
    """Whether the second line, the first of `values`, is Empatica's rate and not a sample."""
    rate_hz, samples = values[0], values[1:][np.isfinite(values[1:])]
    kinds = [kind for kind, (hz, columns, _) in _SIGNALS.items() if (hz, columns) == (rate_hz, width)]
    if any(mentions(parsed.path.stem, kind) for kind in kinds):
        return True
    apart = len(samples) > 2 and abs(samples[0] - rate_hz) > 3 * abs(np.diff(samples)).max()
    written_so = rate_hz > 4 and (width == 3 or re.search(r"[.,]0{6}$", cell))
    if not ((kinds and (apart or written_so)) or (apart and rate_hz == parsed.options.rate_hz)):
        return False
    parsed.notice(tr("It was read as an Empatica file: its second line, {rate:g}, is the rate in Hz.", rate=rate_hz))
    return True
