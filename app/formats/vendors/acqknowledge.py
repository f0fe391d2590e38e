"""AcqKnowledge lists each channel's name and unit above the table, and its sample count below the header."""

from app.formats.parsed_file import ParsedFile
from app.formats.tables.table import RawTable, add_table


def read(parsed: ParsedFile, table: RawTable) -> bool:
    layout = table.layout
    above = [" ".join(row).strip() for row in layout.preamble]
    count = len(layout.names) - (not layout.names[0].startswith("CH"))
    if not any("sec/sample" in line for line in above) or f"{count} channels" not in above:
        return False
    described = above[above.index(f"{count} channels") + 1 :]
    if len(described) == 2 * count:
        layout.names[-count:], layout.units[-count:] = described[::2], described[1::2]
    if all(cell.strip().isdecimal() for cell in table.head[layout.first_row] if cell.strip()):
        layout.first_row += 1
    add_table(parsed, table)
    return True
