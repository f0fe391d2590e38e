"""Excel workbooks, old and new."""

from itertools import chain

from app.formats.parsed_file import ParsedFile
from app.formats.readers.text import read_rows
from app.formats.tables import sideways
from app.formats.tables.sheets import open_sheet
from app.formats.tables.table import HEAD_LINES, RawTable
from app.progress import Progress, part


def read(parsed: ParsedFile, progress: Progress) -> None:
    with open_sheet(parsed.path, parsed.options, parsed.notice, part(progress, 0, 0.95)) as sheet:
        parsed.found["sheets"] = sheet.names
        first = next(sheet.blocks, [])
        if sideways.is_sideways(first):
            read_rows(parsed, sideways.turned(parsed, first, ""))
        else:
            read_rows(parsed, RawTable(first[:HEAD_LINES], chain([first[HEAD_LINES:]], sheet.blocks)))
