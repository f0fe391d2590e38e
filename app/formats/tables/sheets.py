"""The rows of a workbook's sheet, as the text that a CSV file would hold."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from datetime import date, time, timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from app.errors import InputError
from app.formats import limits
from app.formats.options import Ambiguous, ImportOptions
from app.formats.tables.delimited import guessed_text
from app.formats.tables.layout import Row, filled_width, padded
from app.formats.tables.numbers import is_number
from app.progress import Progress
from app.session.encoding import detect_encoding
from app.text import clock_text, tr

BLOCK_ROWS = 5000
PEEK_ROWS = 200
MAX_ROWS, MAX_COLUMNS = 1 << 20, 1 << 14  # Excel's own limits


class Worksheet(NamedTuple):
    names: list[str]  # of all sheets
    blocks: Iterator[list[Row]]


class _SheetCells(NamedTuple):
    title: str
    visible: bool
    expected_rows: int
    values: Callable[[], Iterator[Sequence[Any]]]


def _text(value: Any) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return ("0:" if value < timedelta(hours=1) else "") + clock_text(value.total_seconds(), 6)
    if isinstance(value, float):
        text = repr(value)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 could have a thousands point
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def _rows(sheet: _SheetCells) -> Iterator[Row]:
    for at, values in enumerate(islice(sheet.values(), MAX_ROWS)):
        # Only the first rows can hold a signal each; a formatted sheet may have every column in all of them.
        row = [_text(value) for value in values[: MAX_COLUMNS if at < PEEK_ROWS else 4 * limits.MAX_CHANNELS]]
        yield row[: filled_width(row)]


def _blocks(sheet: _SheetCells, progress: Progress) -> Iterator[list[Row]]:
    expected, done, width = sheet.expected_rows or MAX_ROWS, 0, 0
    rows = _rows(sheet)
    while block := list(islice(rows, BLOCK_ROWS)):
        done, width = done + len(block), min(max(width, *map(len, block)), 4 * limits.MAX_CHANNELS)
        progress(min(1.0, done / expected))
        yield [padded(row, max(width, len(row))) if row else [] for row in block]


def _choose(sheets: list[_SheetCells], wanted: str | None) -> _SheetCells:
    names = [sheet.title for sheet in sheets]
    if wanted:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        raise InputError(tr("There is no sheet {name}. Choose from: {known}.", name=wanted, known=", ".join(names)))
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    if len(shown) == 1:
        return shown[0]
    counts = [sum(any(map(is_number, row[:PEEK_ROWS])) for row in islice(_rows(sheet), PEEK_ROWS)) for sheet in shown]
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
def open_sheet(
    path: Path, options: ImportOptions, notice: Callable[[str], None], progress: Progress
) -> Iterator[Worksheet]:
    with path.open("rb") as file:
        zipped = file.read(2) == b"PK"
    with _new_sheets(path) if zipped else nullcontext(_old_sheets(path, options.encoding, notice)) as sheets:
        yield Worksheet([sheet.title for sheet in sheets], _blocks(_choose(sheets, options.sheet), progress))


@contextmanager
def _new_sheets(path: Path) -> Iterator[list[_SheetCells]]:
    import openpyxl

    def cells(sheet: Any) -> _SheetCells:
        expected_rows = sheet.max_row
        sheet.reset_dimensions()  # some programs state a wrong size, and rows beyond it would be lost
        values = partial(sheet.iter_rows, values_only=True)
        return _SheetCells(sheet.title, sheet.sheet_state == "visible", expected_rows, values)

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it does not keep
        with zipfile.ZipFile(file) as archive:
            limits.check_bytes(sum(entry.file_size for entry in archive.infolist()), limits.MAX_IN_MEMORY_BYTES)
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
            yield [cells(sheet) for sheet in book.worksheets]


def _old_sheets(path: Path, encoding: str | None, notice: Callable[[str], None]) -> list[_SheetCells]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
            return int(cell.value)
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def values(sheet: Any) -> Iterator[Sequence[Any]]:
        return ([value(cell) for cell in row] for row in sheet.get_rows())

    limits.check_bytes(path.stat().st_size, limits.MAX_IN_MEMORY_BYTES)
    load = partial(xlrd.open_workbook, file_contents=path.read_bytes(), logfile=io.StringIO(), ragged_rows=True)
    try:
        book = load(encoding_override=encoding)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError) as error:
        raise InputError(
            tr("It is damaged, protected by a password, or not a workbook. Save it as plain .xlsx or CSV.")
        ) from error
    if book.biff_version < 80 and not (book.codepage or encoding):  # its text was then read as Latin-1
        rows = (row for sheet in book.sheets() for row in islice(values(sheet), PEEK_ROWS))
        texts = "\n".join(cell for row in rows for cell in row if isinstance(cell, str))
        if not texts.isascii():
            found = detect_encoding([texts.encode("latin-1", "replace")])
            book = load(encoding_override=found.name)
            notice(guessed_text(found.name))
    return [_SheetCells(x.name, not x.visibility, x.nrows, partial(values, x)) for x in book.sheets()]
