"""Excel workbooks."""

from collections.abc import Iterator
from itertools import chain

from app.formats.parsed_file import ParsedFile
from app.formats.readers.text import HEAD_LINES, read_rows
from app.formats.tables.layout import Row
from app.formats.tables.sheets import open_sheet
from app.progress import Progress, part


def read(parsed: ParsedFile, progress: Progress) -> None:
    with open_sheet(parsed.path, parsed.options.sheet, part(progress, 0, 0.95)) as sheet:
        parsed.found["sheets"] = sheet.names
        blocks: Iterator[list[Row]] = sheet.blocks
        first = next(blocks, [])
        read_rows(parsed, first[:HEAD_LINES], chain([first[HEAD_LINES:]], blocks))
