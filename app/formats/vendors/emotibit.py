"""EmotiBit's DataParser: a file for each signal, named by a two-letter tag, after the fields of its packet."""

from app.formats.parsed_file import ParsedFile
from app.formats.tables.table import RawTable, add_table
from app.session.channel import ChannelInfo

_PACKET_FIELDS = ("packetnumber", "datalength", "typetag", "protocolversion", "datareliability")
_CLOCK_UNITS = {"localtimestamp": "s", "emotibittimestamp": "ms"}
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
    names = [name.lower() for name in layout.names]
    if "emotibittimestamp" not in names:
        return False
    layout.units = [_CLOCK_UNITS.get(name, "") for name in names]
    layout.names = ["IBI" if name == "BI" else name for name in layout.names]
    ignored = [at for at, name in enumerate(names) if name in _PACKET_FIELDS]
    add_table(parsed, table, known={info.name: info for info in _SIGNALS}, ignored=ignored)
    return True
