"""Settings in columns beside the first samples, as Tektronix and Rigol oscilloscopes write them."""

from collections.abc import Sequence
from itertools import groupby

from app.formats.parsed_file import ParsedFile
from app.formats.tables.layout import Kind, Row, filled_width, kind_of, padded
from app.formats.tables.settings import read_settings
from app.formats.tables.table import RawTable, add_table

SETTING_ROWS = 40


def _side_columns(head: Sequence[Row]) -> list[list[int]]:
    """Runs of neighbouring columns that are empty further down, where others go on."""
    below = [row for row in head[min(SETTING_ROWS, len(head) * 3 // 4) :] if filled_width(row)][:200]
    width = max(map(filled_width, head[:SETTING_ROWS]))
    used = [any(at < len(row) and row[at].strip() for row in below) for at in range(width)]
    return [list(run) for is_used, run in groupby(range(width), used.__getitem__) if below and not is_used]


def _lines(rows: Sequence[Row], columns: list[int]) -> list[str]:
    """A value may stand beside its key, or under it."""
    cells = [[row[at].strip() for at in columns] for row in rows]
    across = ["\t".join(filter(None, row)) for row in cells]
    filled = [row for row in cells if any(row)]
    pairs = zip(*filled, strict=True) if len(filled) == 2 else ()
    lines = [*across, *(cell for row in cells for cell in row if "=" in cell), *map("\t".join, pairs)]
    return [line for line in lines if line[:1].isalpha()]


def read(parsed: ParsedFile, table: RawTable) -> bool:
    width = max(map(len, table.head[:SETTING_ROWS]), default=0)
    top = [padded(row, width) for row in table.head[:SETTING_ROWS]]
    sides = [(run, _lines(top, run)) for run in _side_columns(table.head)] if width else []
    found = [(run, lines, stated) for run, lines in sides if (stated := read_settings(lines)).rates]
    # Settings above a narrower table have their keys in its first column, and none are found here.
    if not found or not (rate_hz := found[0][2].rate()[0]):
        return False
    for run, _, _ in found:
        for row in top:
            row[run[0] : run[-1] + 1] = [""] * len(run)
    table.head[: len(top)] = top
    layout = table.layout
    for run, lines, stated in found:
        layout.preamble += [[line] for line in lines]
        time, signal = run[-1] + 1, run[-1] + 2
        if not any(layout.names[time : signal + 1]) and layout.kinds[time : signal + 1] == [Kind.NUMBER] * 2:
            # Tektronix: each channel has its settings, its times and its values.
            names = [name for name in stated.names if kind_of(name) is Kind.TEXT]
            if names:
                layout.names[time : signal + 1] = ["time (s)", names[0]]
                layout.units[signal] = "".join(stated.units[:1])
    add_table(parsed, table, layout, rate_hz if any(rate.sure for rate in found[0][2].rates) else None)
    return True
