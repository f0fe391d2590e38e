"""The rows of a workbook's sheet, as the text that a CSV file would hold."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl

from app.errors import InputError
from app.formats import limits
from app.formats.options import Ambiguous
from app.formats.tables.layout import Row, filled_width, padded
from app.formats.tables.numbers import is_number
from app.progress import Progress
from app.text import clock_text, tr

BLOCK_ROWS = 5000
PEEK_ROWS = 200
MAX_ROWS = 1 << 20  # Excel's own limit


class Worksheet(NamedTuple):
    names: list[str]  # of all sheets
    blocks: Iterator[list[Row]]


def _text(value: Any) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return ("0:" if value < timedelta(hours=1) else "") + clock_text(value.total_seconds(), 6)
    if isinstance(value, float):
        text = repr(value)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 could have a thousands point
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size, and rows beyond it would be lost
    for values in islice(sheet.iter_rows(values_only=True), MAX_ROWS):
        row = [_text(value) for value in values[: 4 * limits.MAX_CHANNELS]]
        yield row[: filled_width(row)]


def _blocks(sheet: Any, progress: Progress) -> Iterator[list[Row]]:
    expected, done, width = sheet.max_row or MAX_ROWS, 0, 0
    rows = _rows(sheet)
    while block := list(islice(rows, BLOCK_ROWS)):
        done, width = done + len(block), max(width, *map(len, block))
        progress(min(1.0, done / expected))
        yield [padded(row, width) if row else [] for row in block]


def _choose(sheets: list[Any], wanted: str | None) -> Any:
    names = [sheet.title for sheet in sheets]
    if wanted:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        raise InputError(tr("There is no sheet {name}. Choose from: {known}.", name=wanted, known=", ".join(names)))
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(shown) == 1:
        return shown[0]
    counts = [sum(any(map(is_number, row)) for row in islice(_rows(sheet), PEEK_ROWS)) for sheet in shown]
    tables = [sheet for sheet, count in zip(shown, counts, strict=True) if count and count >= max(counts) / 5]
    if len(tables) > 1:
        choices = tuple(sheet.title for sheet in tables)
        raise Ambiguous(
            tr("Several sheets hold numbers: {known}. Choose one (--sheet NAME).", known=", ".join(choices)),
            "sheet",
            choices,
        )
    return (tables or shown)[0]


@contextmanager
def open_sheet(path: Path, wanted: str | None, progress: Progress) -> Iterator[Worksheet]:
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it does not keep
        with zipfile.ZipFile(file) as archive:
            limits.check_bytes(sum(entry.file_size for entry in archive.infolist()), limits.MAX_IN_MEMORY_BYTES)
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
            names = [sheet.title for sheet in book.worksheets]
            yield Worksheet(names, _blocks(_choose(book.worksheets, wanted), progress))
