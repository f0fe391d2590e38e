"""EmotiBit's DataParser: a file for each signal, named by a two-letter tag, after the fields of its packet."""

from app.formats.parsed_file import ParsedFile
from app.formats.tables.table import RawTable, add_table
from app.session.channel import ChannelInfo

_PACKET_FIELDS = ("PacketNumber", "DataLength", "TypeTag", "ProtocolVersion", "DataReliability")
_SIGNALS = (
    ChannelInfo("PG", "ppg"),
    ChannelInfo("PR", "ppg"),
    ChannelInfo("PI", "ppg_ir"),
    ChannelInfo("EA", unit="µS"),
    ChannelInfo("HR", unit="bpm"),
    *(ChannelInfo(tag, unit="°C") for tag in ("T0", "T1", "TH")),
    *(ChannelInfo(f"A{axis}", "motion", "g") for axis in "XYZ"),
)


def read(parsed: ParsedFile, table: RawTable) -> bool:
    layout = table.layout
    if "EmotiBitTimestamp" not in layout.names:
        return False
    layout.units[layout.names.index("EmotiBitTimestamp")] = "ms"
    layout.names = ["IBI" if name == "BI" else name for name in layout.names]
    ignored = [at for at, name in enumerate(layout.names) if name in _PACKET_FIELDS]
    add_table(parsed, table, known={info.name: info for info in _SIGNALS}, ignored=ignored)
    return True
