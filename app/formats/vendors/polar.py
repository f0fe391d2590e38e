"""Polar Sensor Logger, whose optical channels have only numbers."""

from app.formats.parsed_file import ParsedFile
from app.formats.tables.table import RawTable, add_table
from app.session.channel import ChannelInfo

_OPTICAL = {name: ChannelInfo(name, "ppg") for name in ("channel 0", "channel 1", "channel 2")}


def read(parsed: ParsedFile, table: RawTable) -> bool:
    if not {"ambient", "channel 0"} <= set(table.layout.names):
        return False
    add_table(parsed, table, known=_OPTICAL)
    return True
