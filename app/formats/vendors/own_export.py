"""Our own export, which describes its columns in a file beside it."""

import csv
import io

from app.formats.parsed_file import ParsedFile
from app.formats.spreadsheet import unguarded
from app.formats.tables.table import RawTable, add_table
from app.session.channel import ROLES, ChannelInfo
from app.session.encoding import read_text


def read(parsed: ParsedFile, table: RawTable) -> bool:
    path = parsed.path.with_name(f"{parsed.path.stem}.channels.csv")
    if not path.is_file():
        return False
    described = {}
    for row in csv.DictReader(io.StringIO(read_text(path)), restval=""):
        column, name, unit = (unguarded(row.get(field, "")) for field in ("column", "channel", "unit"))
        if row.get("role") in ROLES:
            described[column] = ChannelInfo(name, row["role"], unit, -1 if row.get("polarity") == "-1" else 1)
            parsed.simulated = row.get("simulated") == "1"
    add_table(parsed, table, known=described)
    return True
