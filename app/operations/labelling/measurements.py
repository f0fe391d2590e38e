"""The table of measured selections, for a spreadsheet."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from app.formats.spreadsheet import cell, write_table
from app.session.annotations import Measurement
from app.session.files import new_file
from app.session.model import Session

COLUMNS = (
    *("subject", "start_s", "end_s", "length_s", "channel", "unit", "change", "mean", "minimum", "maximum"),
    *("peak_to_peak", "beats", "mean_bpm", "note"),
)


def unit_of(session: Session, row: Measurement) -> str:
    return session.channels[row.channel].info.unit if row.channel in session.channels else ""


def _rows(session: Session, measurements: Iterable[Measurement]) -> Iterator[list[object]]:
    for x in measurements:
        times_s = [round(time_s, 4) for time_s in (x.start_s, x.end_s, x.end_s - x.start_s)]
        figures = [float(f"{value:.9g}") for value in (x.change, x.mean, x.minimum, x.maximum, x.maximum - x.minimum)]
        beats = int(x.beats) if x.beats >= 0 else None
        yield [
            session.info.subject,
            *times_s,
            x.channel,
            unit_of(session, x),
            *figures,
            beats,
            round(x.mean_bpm, 3),
            x.note,
        ]


def table_text(session: Session, measurements: Iterable[Measurement]) -> str:
    """Parted by tabs, for the clipboard."""
    rows = (COLUMNS, *_rows(session, measurements))
    return "".join("\t".join(" ".join(cell(value).split()) for value in row) + "\n" for row in rows)


def write_measurements(session: Session, measurements: Iterable[Measurement], path: Path, force: bool = False) -> None:
    with new_file(path, force) as scratch:
        write_table(scratch, COLUMNS, _rows(session, measurements))
