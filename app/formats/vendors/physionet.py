"""The text of PhysioNet's `rdsamp`, when it numbers the samples and gives their interval in the row of units."""

from app.formats.parsed_file import ParsedFile
from app.formats.tables.layout import ColumnLayout, Kind, filled_width, padded
from app.formats.tables.settings import read_settings
from app.formats.tables.table import RawTable, add_table


def read(parsed: ParsedFile, table: RawTable) -> bool:
    if len(table.head) < 3:
        return False
    width = filled_width(table.head[0])
    names, units = ([cell.strip("'() ") for cell in padded(row, width)] for row in table.head[:2])
    if names[:1] != ["sample interval"] or not (rate_hz := read_settings([f"{names[0]} {units[0]}"]).rate()[0]):
        return False
    layout = ColumnLayout(["sample", *names[1:]], ["", *units[1:]], [Kind.NUMBER] * width, 2, [], width)
    add_table(parsed, table, layout, rate_hz)
    return True
