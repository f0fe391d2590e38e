"""Splits a text file into rows of cells, a block at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from app.errors import InputError
from app.formats.options import Ambiguous, ImportOptions
from app.formats.roles import guess_role, mentions
from app.formats.tables.layout import Kind, Row, kind_of
from app.formats.tables.numbers import UNIT, plain
from app.formats.tables.settings import states_rate
from app.progress import Progress
from app.session.encoding import STRAY_BYTES, detect_encoding
from app.text import tr

BLOCK_CHARACTERS = 1 << 19
MAX_LINE_CHARACTERS = 100_000
MAX_ROW_CHARACTERS = 30_000_000  # of signals saved along their lines
CONTINUED: Row = ()  # stands for the further lines of a row, so that messages can name lines
SPACES = " "
SEPARATORS = ("\t", ";", ",", "|", SPACES)
_CLOCK_WORDS = "t time timestamp s ms millis sample index"
_NOISE = re.compile(r"\x1b\[[0-9;]*m|[\0\x1a\ufeff]")  # terminal colours, padding, marks of joined files
# The Arduino serial monitor writes "12:00:01.123 -> "; other terminals "[2026-01-02 12:00:01.123] ".
_MONITOR_STAMP = re.compile(
    r"^\[?((?:\d{4}-\d\d-\d\d )?\d\d:\d\d:\d\d(?:[.:]\d+)?)(?: -> ?|\] ?(?=[-\w]))", re.MULTILINE
)
_FIELD = re.compile(
    r"([^\W\d][\w ()\[\]/%.-]{0,40}?)\s*(?:[:=]\s*|\[(?=-?\d+\](?!\s*[:=])))"  # name:, name= or name[
    r"((?:[-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?|nan)(?![\d:/-])(?: ?(?:[mu]?[sv]|bpm)\b(?!\s*[:=]))?)",
    re.IGNORECASE,
)


@dataclass
class Lines:
    """Lines of delimited text, split only if NumPy cannot read them as they stand."""

    lines: list[str]
    separator: str

    def numbers(self, width: int, decimal: str) -> np.ndarray | None:
        """(rows, width) values, if every line is that many plain numbers."""
        lines = self.lines
        if lines and lines[0].endswith(self.separator):
            lines = [line.rstrip(self.separator) for line in lines]
        if decimal == ",":
            text = "\n".join(lines)
            if self.separator == "," or "." in text:
                return None
            lines = text.replace(",", ".").split("\n")
        if not lines or not lines[0].strip():
            return None
        try:
            values = np.loadtxt(lines, delimiter=self.separator.strip(" ") or None, comments=None, ndmin=2)
        except ValueError:
            return None
        return values if values.shape == (len(lines), width) else None

    def rows(self) -> list[Row]:
        if not any('"' in line for line in self.lines):
            separator = self.separator.strip(" ") or None
            return [line.split(separator) if line else [] for line in self.lines]
        read = partial(csv.reader, delimiter=self.separator, skipinitialspace=True)
        try:
            rows: list[Row] = []
            for row in read(line + "\n" for line in self.lines):
                breaks = sum(cell.count("\n") for cell in row)
                if breaks > 10:
                    raise csv.Error
                rows += [row, *[CONTINUED] * breaks]
        except csv.Error:  # a stray quote must not swallow the lines after it
            rows = [next(read([line]), []) for line in self.lines]
        return rows


def rows_of(block: Lines | Sequence[Row]) -> Sequence[Row]:
    return block.rows() if isinstance(block, Lines) else block


def check_short(lines: list[str]) -> list[str]:
    if max(map(len, lines), default=0) >= MAX_LINE_CHARACTERS:
        raise InputError(tr("It has a very long line. Each channel must be a column, each sample a row."))
    return lines


def guessed_text(encoding: str) -> str:
    return tr(
        "The text was read as {name}. If it looks wrong, give the encoding (--encoding), or save the file as UTF-8.",
        name=encoding,
    )


@contextmanager
def open_lines(
    path: Path, options: ImportOptions, notice: Callable[[str], None], progress: Progress, long_lines: bool = False
) -> Iterator[Iterator[list[str]]]:
    """Yields the file's lines in blocks."""
    size_bytes = max(1, path.stat().st_size)
    with path.open("rb") as raw:
        encoding = options.encoding
        if not encoding:
            encoding, guessed = detect_encoding(islice(iter(partial(raw.read, 1 << 20), b""), 256))
            raw.seek(0)
            if guessed:
                notice(guessed_text(encoding))

        def blocks(file: io.TextIOWrapper) -> Iterator[list[str]]:
            while text := file.read(BLOCK_CHARACTERS):
                text += file.readline(MAX_ROW_CHARACTERS if long_lines else MAX_LINE_CHARACTERS)
                if any(letter in text for letter in "\x1b\0\x1a\ufeff"):
                    text = _NOISE.sub("", text)
                lines = text.removesuffix("\n").split("\n")
                progress(raw.tell() / size_bytes)
                yield lines if long_lines else check_short(lines)

        with io.TextIOWrapper(raw, encoding, errors=STRAY_BYTES) as file:
            yield blocks(file)


def declared_separator(lines: list[str]) -> str | None:
    """From the `sep=;` line that Excel understands, which is then blanked. A file saved again may have outlived it."""
    found = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE) if lines else None
    if found:
        lines[0] = ""
    return found[1] if found and any(found[1] in line for line in lines[:200]) else None


def find_separator(lines: list[str], decimal: str | None) -> str:
    """The separator under which the most lines fall into equally many values."""
    if declared := declared_separator(lines):
        return declared
    filled = [line for line in lines[:2000] if any(letter.isdigit() for letter in line)]
    sample = filled[-max(5, min(60, 20_000 // max(map(len, filled), default=1))) :]

    def merit(separator: str) -> tuple[float, int]:
        rows = [row for row in Lines(sample, separator).rows() if row]
        kinds = [[kind_of(cell) for cell in row] for row in rows]
        clean = sum(len(row) > 1 and Kind.NUMBER in row for row in kinds)
        swallowed = sum(
            kind is Kind.TEXT and bool(re.fullmatch(r"[-+\d.,;|\s:e]+", cell))
            for row, found in zip(rows, kinds, strict=True)
            for cell, kind in zip(row, found, strict=True)
        )
        return round(2 * (clean - swallowed) / max(1, len(rows))), -SEPARATORS.index(separator)

    best = max(SEPARATORS, key=merit)
    if merit(best)[0] <= 0:
        return "\t"
    if best == "," and _is_one_column(lines[:2000], decimal):
        return "\t"
    return best


def _is_one_column(lines: list[str], decimal: str | None) -> bool:
    """Whether lines such as 0,53 are single numbers with a decimal comma, not pairs of whole numbers."""
    numeric = [line.strip() for line in lines if re.match(r'\s*"?-?\d', line)]
    pairs = [found for line in numeric if (found := re.fullmatch(r"(-?\d+),(\d+(?:[eE][-+]?\d+)?)", line))]
    if not pairs or len(pairs) + sum(bool(re.fullmatch(r"-?\d+,?", line)) for line in numeric) < 0.95 * len(numeric):
        return False
    first = next(at for at, line in enumerate(lines) if line.strip() == numeric[0])
    before = [line for line in lines[:first] if line.strip(", \t")]
    proven = any(pair[1] == "-0" or re.match(r"0\d", pair[2]) for pair in pairs)
    names = before[-1].split(",") if before else []
    if len(names) > 1 and not states_rate(before[-1]):
        if all(guess_role(name) != "other" or mentions(name, _CLOCK_WORDS) for name in names) or decimal == ".":
            return False
        if UNIT.fullmatch(plain(names[1])) and not mentions(names[0], _CLOCK_WORDS) and (proven or len(before) > 2):
            return True  # a line such as Unit,µV
        if not (decimal or proven):
            return False
        proven = False  # the header says otherwise, so it is asked
    if decimal:
        thousands = all(len(pair[2]) == 3 for pair in pairs) and (bool(before) or len(pairs) < len(numeric))
        return decimal == "," or thousands
    if proven:
        return True
    wholes, lengths = [int(pair[1]) for pair in pairs], Counter(len(pair[2]) for pair in pairs)
    small = len(set(wholes)) <= 10 and max(map(abs, wholes)) < 10
    if before or small or set(lengths) == {1} or len(pairs) < 0.95 * len(numeric):
        raise Ambiguous(
            tr(
                "A line such as {line} may be one number with a decimal comma, or two numbers. "
                "Give the decimal mark (--decimal comma or --decimal point).",
                line=pairs[0][0],
            ),
            "decimal",
            (".", ","),
        )
    return False


def has_monitor_stamps(lines: list[str]) -> bool:
    """A serial monitor can put the time of arrival before each line."""
    return sum(bool(_MONITOR_STAMP.match(line)) for line in lines[:200]) > len(lines[:200]) / 3


def without_monitor_stamps(lines: list[str], separator: str | None) -> list[str]:
    """The stamp becomes a first cell, or with no separator is dropped."""
    replacement = "" if separator is None else r"\1" + separator.replace("\\", "\\\\")
    return _MONITOR_STAMP.sub(replacement, "\n".join(lines)).split("\n")


class NamedFields:
    """Lines such as `red:512, ir:498`, where each value carries its name. One sample may take several lines."""

    def __init__(self, names: list[str], stamped: bool) -> None:
        self.header = ["time", *names] if stamped else names
        self._stamped = stamped
        self._columns = {name: at + stamped for at, name in enumerate(names)}
        self._row = [""] * len(self.header)

    @classmethod
    def find(cls, lines: list[str]) -> "NamedFields | None":
        filled = [line for line in lines[:2000] if line.strip()]
        fields = [
            [name for name, _ in _FIELD.findall(line[:2000])] for line in without_monitor_stamps(filled[-200:], None)
        ]
        if sum(map(bool, fields)) < 0.7 * len(fields):
            return None
        counts = Counter(name for line in fields for name in line)
        commonest = max(counts.values(), default=0)
        order = dict.fromkeys(
            name for line in without_monitor_stamps(filled[:400], None) for name, _ in _FIELD.findall(line)
        )
        names = [name for name in order | counts if counts[name] >= max(2, commonest / 50)]
        return cls(names, has_monitor_stamps(lines)) if names else None

    def rows(self, lines: list[str]) -> list[Row]:
        """The samples that these lines complete. The first name, or a repeated one, begins a sample."""
        rows: list[Row] = []
        for line in lines:
            stamp = _MONITOR_STAMP.match(line)
            for name, value in _FIELD.findall(line, stamp.end() if stamp else 0):
                if (column := self._columns.get(name)) is None:
                    continue
                if self._row[column] or column == self._stamped:
                    rows += self.rest()
                if stamp and self._stamped and not self._row[0]:
                    self._row[0] = stamp[1]
                self._row[column] = value
        return rows

    def has_any(self, line: str) -> bool:
        return any(name in self._columns for name, _ in _FIELD.findall(line[:2000]))

    def rest(self) -> list[Row]:
        row, self._row = self._row, [""] * len(self.header)
        return [row] if any(row) else []
