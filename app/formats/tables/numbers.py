"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from app.formats.options import Ambiguous
from app.text import tr

UNIT = re.compile(
    r"[munμµk]?(v|volts?|a|s|secs?|seconds?|hz|pa|g|ohms?|siemens)|milliseconds?|min|minutes?|h|hours?|mmhg|cmh2o|bpm"
    r"|%|°[cf]?|℃|deg ?[cf]|a\.? ?u\.?|n\.?u\.?|arb\.?|adc( counts?| units?)?|counts?|lsb|raw|ml|l/min"
    r"|m/\(?s(\^?2|²)?\)?|(deg|°|rad)/s(ec)?|dps|[mμµu]t|gauss|(degrees?[ _])?celsius|no[ _]units?|local_flux"
    r"|(milli|micro)(volts?|siemens)"
    r"|毫伏|微伏|伏|秒|毫秒|微秒|分钟",
    re.IGNORECASE,
)
_MISSING = re.compile(r"|[-+]?(nan|inf|infinity|∞)|na|n/a|null|none|nil|missing|ovf|-+|—|\?|\.|#[a-z/0]+[!?]?")
_NUMBER = re.compile(r"([-+]?) ?(\d[\d.,' ]*?|[.,]\d+)(e[-+]?\d+)?(-?) ?([^\d\s.,:/-].*)?", re.IGNORECASE)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,234 and 1.234
_GROUPED = {
    ".": re.compile(r"\d*\.?\d*|[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?"),
    ",": re.compile(r"\d*,?\d*|[1-9]\d{0,2}([.' ]\d{3})+(,\d*)?"),
}
_MINUS = str.maketrans("−–", "--")


def plain(cell: str) -> str:
    """Without padding, full-width forms and typographic minus signs."""
    return (cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_MINUS)).strip(" \t\r\n\0\x1a")


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(plain(cell).lower()))


def _split(cell: str) -> tuple[bool, str, str, str] | None:
    """Whether it is negative, its digits, its exponent and its unit."""
    text = plain(cell)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    found = _NUMBER.fullmatch(text)
    if not found or (found[5] and not UNIT.fullmatch(found[5])) or not _marks(found[2]):
        return None
    return "-" in found[1] + found[4], found[2], found[3] or "", found[5] or ""


def _marks(digits: str) -> list[str]:
    """The decimal marks under which `digits` is a number."""
    return [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]


def is_number(cell: str) -> bool:
    return _split(cell) is not None


def proven_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark, if these cells show one and only one."""
    proven = set()
    for parts in filter(None, map(_split, cells)):
        marks = _marks(parts[1])
        if parts[2] and len(marks) == 2:  # 1,234e5 has no thousands
            marks = [mark for mark in marks if mark in parts[1]]
        if len(marks) == 1:
            proven.add(marks[0])
    return proven.pop() if len(proven) == 1 else None


class NumberReader:
    """Reads one column. It learns the decimal mark and the unit from the cells, and never guesses the mark."""

    def __init__(self, decimal: str | None = None) -> None:
        self.decimal = decimal
        self.unit = ""

    def read(self, cell: str) -> float | None:
        """NaN for an empty or missing value, None for anything that is not a number."""
        parts = _split(cell)
        if parts is None:
            return math.nan if is_missing(cell) else None
        negative, digits, exponent, unit = parts
        self.unit = self.unit or unit
        if unit and unit != self.unit:
            return None
        marks = _marks(digits)
        if self.decimal is None and "," in digits and _EITHER.fullmatch(digits):
            raise unclear_mark(cell)
        mark = self.decimal if self.decimal in marks else marks[0]
        if mark != self.decimal and self.decimal and mark in digits and _EITHER.fullmatch(digits):
            return None
        value = float(re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + exponent)
        return -value if negative else value

    def read_all(self, cells: Sequence[str]) -> tuple[np.ndarray, list[int]]:
        """The values, and the positions of the cells that are not numbers."""
        try:
            if self.decimal != ",":
                return np.array([cell or "nan" for cell in cells], dtype=float), []
            if "." not in "".join(cells):
                return np.array([cell.replace(",", ".") or "nan" for cell in cells], dtype=float), []
        except ValueError:
            pass
        self.decimal = self.decimal or proven_mark(cells)
        values = [self.read(cell) for cell in cells]
        return np.array(values, dtype=float), [at for at, value in enumerate(values) if value is None]


def looks_grouped(cells: Iterable[str]) -> str | None:
    """A cell such as 1.023 among whole numbers of three digits, as counts look with a thousands point."""
    digits = [parts[1] for parts in map(_split, cells) if parts]
    marked = [text for text in digits if not text.isdigit()]
    whole = any(text.isdigit() and len(text) == 3 for text in digits)
    return marked[0] if marked and whole and all(map(_EITHER.fullmatch, marked)) else None


def unclear_mark(cell: str) -> Ambiguous:
    return Ambiguous(
        tr(
            "The value {value} may have a decimal mark or a thousands mark. "
            "Give the decimal mark (--decimal point or --decimal comma).",
            value=cell.strip(),
        ),
        "decimal",
        (".", ","),
    )
