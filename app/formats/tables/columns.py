"""Collects the body of a table into columns, and accounts for every row and cell that cannot be used."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, takewhile

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.samples import SampleBuffer
from app.formats.tables.delimited import CONTINUED, Lines
from app.formats.tables.layout import (
    SAMPLE_ROWS,
    VALUE_KINDS,
    ColumnLayout,
    Kind,
    Row,
    column_kind,
    filled_width,
    is_comment,
    kind_of,
    padded,
)
from app.formats.tables.numbers import NumberReader, is_number, looks_grouped, proven_mark, unclear_mark
from app.formats.tables.settings import states_rate
from app.formats.tables.stamps import StampReader
from app.text import mark, tr

Run = tuple[int, int, str]  # first row, stop row, text
MAX_FAULTY_SHARE = 0.2
_SUMMARY = re.compile(r"\s*(totals?|sum|mean|average|min|max|std|合计|总计|平均值?)\s*:?\s*", re.IGNORECASE)
_BLANK = mark("Empty rows among the data were skipped: {count}, the first at line {line}.")
_WORDS = mark("Rows of text among the data were skipped: {count}, the first at line {line} ({text}).")
_RAGGED = mark("Rows with too few or too many cells became gaps: {count}, the first at line {line} ({text}).")
_CELLS = mark("Cells that are not numbers became gaps: {count}, the first at line {line} ({text}).")


@dataclass(eq=False)
class TableColumn:
    name: str
    unit: str
    kind: Kind
    values: SampleBuffer  # NaN throughout for text
    numbers: NumberReader = field(default_factory=NumberReader)
    stamps: StampReader = field(default_factory=StampReader)
    texts: list[Run] = field(default_factory=list)

    def add_texts(self, first: int, cells: Sequence[str]) -> None:
        for text, run in groupby(cell.strip() for cell in cells):
            stop = first + len(list(run))
            if self.texts and self.texts[-1][1:] == (first, text):
                first = self.texts.pop()[0]
            if text and len(self.texts) <= limits.MAX_MARKERS:
                self.texts.append((first, stop, text))
            first = stop


class Collector:
    """Takes the rows from `layout.first_row` on."""

    def __init__(self, parsed: ParsedFile, layout: ColumnLayout, sample: Sequence[Row]) -> None:
        self._parsed, self._width = parsed, len(layout.names)
        self._line = layout.first_row + 1
        self._faults: Counter[str] = Counter()
        self._examples: dict[str, tuple[int, str]] = {}
        self._held: list[tuple[int, Row]] = []  # blank and ragged rows, which mean nothing at the end of the file
        self.count = 0
        self.asides: list[Row] = []  # rows of text among or below the data, which may state its rate
        self.remarks = TableColumn("", "", Kind.TEXT, parsed.buffer())  # text beyond the last column
        self.columns = [
            TableColumn(name, unit, kind, parsed.buffer(), stamps=StampReader(parsed.options.day_first))
            for name, unit, kind in zip(layout.names, layout.units, layout.kinds, strict=True)
        ]
        self._learn_marks(sample[:: max(1, len(sample) // SAMPLE_ROWS)], layout.decimal or parsed.options.decimal)

    def _learn_marks(self, sample: Sequence[Row], given: str | None) -> None:
        cells = [[row[at] for row in sample if at < len(row)] for at in range(self._width)]
        numeric = [column.kind is Kind.NUMBER for column in self.columns]
        marks = [proven_mark(own) if wanted else None for own, wanted in zip(cells, numeric, strict=True)]
        proven = set(filter(None, marks))
        shared = proven.pop() if len(proven) == 1 else None
        for column, own, found in zip(self.columns, cells, marks, strict=True):
            column.numbers.decimal = given or found or shared
            if column.numbers.decimal is None and (example := looks_grouped(own)):
                raise unclear_mark(example)

    def add(self, block: Lines | Sequence[Row]) -> None:
        if isinstance(block, Lines):
            if not self._held and self._add_plain(block):
                return
            block = block.rows()
        kept = self._usable(block)
        self._line += len(block)
        if kept:
            self._add_rows(*zip(*kept, strict=True))

    def _add_plain(self, block: Lines) -> bool:
        """The fast way, for lines of plain numbers that at most empty columns follow."""
        numeric = list(takewhile(lambda column: column.kind is Kind.NUMBER, self.columns))
        marks = {column.numbers.decimal or "." for column in numeric}
        if len(marks) != 1 or (values := block.numbers(len(numeric), marks.pop())) is None:
            return False
        for at, column in enumerate(self.columns):
            column.values.append(values[:, at] if at < len(numeric) else np.full(len(values), np.nan))
        self._line, self.count = self._line + len(values), self.count + len(values)
        return True

    def _fault(self, template: str, line: int, text: str = "", count: int = 1) -> None:
        self._faults[template] += count
        self._examples.setdefault(template, (line, text.strip()[:40]))

    def _usable(self, rows: Sequence[Row]) -> list[tuple[int, Row]]:
        """The line and the cells of each row that stands for a sample."""
        width = self._width
        valued = [at for at, column in enumerate(self.columns) if column.kind in VALUE_KINDS] or [0]
        lead, needed = valued[0], valued[-1] + 1
        # Some programs leave off empty cells. Elsewhere a short row was cut, and its cells may have moved.
        if sum(0 < len(row) < needed for row in rows) > max(2, len(rows) / 20):
            needed = 1
        kept: list[tuple[int, Row]] = []
        for line, row in enumerate(rows, self._line):
            usual = len(row) >= width and row[lead][-1:].isdigit() and row[0][:1] not in ("#", "%", "/")
            usual = usual and not row[lead][0].isalpha()
            if not usual or (len(row) > width and any(row[width:])) or (lead and _SUMMARY.fullmatch(row[0])):
                if row is CONTINUED:
                    continue
                if not filled_width(row) and list(row) != [""]:
                    self._held.append((line, []))
                    continue
                if self._is_words(row, valued):
                    self._fault(_WORDS, line, " ".join(row))
                    self.asides += [row] * (len(self.asides) < SAMPLE_ROWS)
                    continue
                beyond = [cell for cell in row[width:] if cell.strip()]
                if len(row) < needed or any(kind_of(cell) is Kind.NUMBER for cell in beyond):
                    self._held.append((line, row))
                    continue
                kept += self._release()
                self.remarks.add_texts(self.count + len(kept), [" ".join(beyond)])
                row = padded(row, width)
            elif self._held:
                kept += self._release()
            kept.append((line, row))
        return kept

    def _is_words(self, row: Row, valued: list[int]) -> bool:
        if is_comment(row) or _SUMMARY.fullmatch(next((cell for cell in row if cell.strip()), "")):
            return True
        if valued[0] == 0 and not is_number(row[0]) and states_rate("\t".join(row)):
            return True
        cells = [row[at] for at in valued if at < len(row) and self.columns[at].kind is Kind.NUMBER]
        kinds = set(map(kind_of, cells or row))
        if Kind.NUMBER in kinds or Kind.TEXT not in kinds:
            return False
        # Alone on its line, a garbled number still stands for a sample; a repeated header does not.
        return len(valued) > 1 or not re.search(r"\d", row[0]) or row[0].strip() == self.columns[0].name

    def _release(self) -> list[tuple[int, Row]]:
        """More data followed the rows held back, so they lie inside the recording."""
        gaps: list[tuple[int, Row]] = []
        for line, row in self._held:
            self._fault(_RAGGED if row else _BLANK, line, " ".join(row))
            if row:
                gaps.append((line, [""] * self._width))
        self._held = []
        return gaps

    def _add_rows(self, lines: Sequence[int], rows: Sequence[Row]) -> None:
        for column, cells in zip(self.columns, zip(*rows, strict=False), strict=False):
            if column.kind is Kind.EMPTY:
                column.kind = column_kind(cells)
            if column.kind in VALUE_KINDS:
                values, unread = (column.numbers if column.kind is Kind.NUMBER else column.stamps).read_all(cells)
                if unread:
                    self._fault(_CELLS, lines[unread[0]], cells[unread[0]], len(unread))
            else:
                values = np.full(len(cells), np.nan)
                column.add_texts(self.count, cells)
            column.values.append(values)
        self.count += len(rows)

    def finish(self) -> None:
        ragged = [(line, row) for line, row in self._held if row]
        if ragged:
            self._parsed.notice(tr("Incomplete rows at the end were left out, from line {line}.", line=ragged[0][0]))
        if self._faults[_RAGGED] + len(ragged) > max(3, MAX_FAULTY_SHARE * self.count):
            raise InputError(
                tr(
                    "From line {line}, many rows have another number of cells than the rest. "
                    "Check the separator and the decimal mark, or split the file there.",
                    line=self._examples[_RAGGED][0] if _RAGGED in self._examples else ragged[0][0],
                )
            )
        for template, (line, text) in self._examples.items():
            self._parsed.notice(tr(template, count=self._faults[template], line=line, text=text))
