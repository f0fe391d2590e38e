"""BrainFlow's `write_file`: no header; a packet number first, and the Unix time and a marker last."""

from itertools import pairwise

from app.formats.parsed_file import ParsedFile
from app.formats.tables.layout import Kind
from app.formats.tables.numbers import NumberReader, is_number
from app.formats.tables.stamps import unix_moment
from app.formats.tables.table import RawTable, add_table
from app.text import tr


def read(parsed: ParsedFile, table: RawTable) -> bool:
    layout = table.layout
    width = len(layout.names)
    if layout.header_width or width < 4 or set(layout.kinds) != {Kind.NUMBER} or parsed.options.time_column:
        return False
    rows = [row for row in table.head[layout.first_row :][:200] if len(row) >= width and is_number(row[0])]
    number = NumberReader("," if any("," in row[width - 2] for row in rows) else ".").read
    packets, stamps, marks = ([number(row[at]) or 0.0 for row in rows] for at in (0, width - 2, width - 1))
    steps = [(later - earlier) % 256 for earlier, later in pairwise(packets)]
    counts = any(steps) and sum(step in (0, 1, 2) for step in steps) > 0.9 * len(steps)
    if not counts or not all(map(unix_moment, stamps)) or marks.count(0) < 0.9 * len(marks):
        return False
    layout.names[-2:] = ["timestamp", "marker"]
    parsed.notice(tr("It was read as BrainFlow's: packet numbers first, and the time and markers last."))
    add_table(parsed, table, ignored=[0])
    return True
