"""Lines of text described by example: `IR={}, BPM={}`, with `{}` where each number stands."""

import math
import re
from collections.abc import Callable

from app.text import tr

NEXT_LINE = "\\n"  # in a pattern, for a sample that is spread over several lines
PLACEHOLDER = re.compile(r"\{[x,]?\}")
DECIMAL = r"[-+]?(?:0[xX][0-9A-Fa-f]+|\d*\.\d+(?:[eE][-+]?\d+)?|\d+(?:[eE][-+]\d+)?)"
_NO_NUMBER = r"[-+]?(?i:nan|inf|ovf)\b"
_WORD = r"[^\W\d]+"


def _decimal(text: str) -> float:
    if "x" in text.lower():
        return _hexadecimal(text)
    return math.nan if text[-1].isalpha() else float(text.replace(",", "."))


def _hexadecimal(text: str) -> float:
    return float(int(text, 16)) if len(text) < 20 else math.nan


NUMBERS: dict[str, tuple[str, Callable[[str], float]]] = {
    "{}": (DECIMAL, _decimal),
    "{x}": (r"[0-9A-Fa-f]+\b", _hexadecimal),
    "{,}": (r"[-+]?\d+(?:,\d+)?", _decimal),
}


def tidy_pattern(text: str) -> str:
    text = text.replace("\n", NEXT_LINE)
    if text and not all(PLACEHOLDER.search(line) for line in text.split(NEXT_LINE)):
        raise ValueError(tr("Write a line as the device prints it, with {} in place of each number."))
    return text


class LinePattern:
    """Spaces may vary, and stray words may come between the numbers, after them, or before a line of several."""

    def __init__(self, pattern: str) -> None:
        first, *between, last = PLACEHOLDER.split(pattern)
        kinds = [NUMBERS[placeholder] for placeholder in PLACEHOLDER.findall(pattern)]
        self._converters = [convert for _, convert in kinds]
        self._labels = re.findall(_WORD, PLACEHOLDER.sub(" ", pattern))
        # Words before a bare number make a message of it: "Sample rate 100".
        lead = r"(?:[A-Za-z ]+[!?])?"
        if re.search(_WORD, first) or any(text.strip() for text in between):
            lead = r"\D*?(?<![A-Za-z])" if first.strip() else r"(?:[A-Za-z!?. ]+\s)??"
        joints = [lead + _spaced(first), *map(_joint, between)]
        numbers = (f"({number}|{_NO_NUMBER})" for number, _ in kinds)
        body = "".join(f"(?>{joint}{number})" for joint, number in zip(joints, numbers, strict=True))
        # A further number, or the first label again, shows two lines run together.
        again = rf"|.*(?<![A-Za-z]){re.escape(first.strip())}" if first.strip() else ""
        self._expression = re.compile(rf"{body}(?![\s,;|]*[-+.]?\d{again})\D*?{_spaced(last)}")

    def numbers(self, line: str) -> list[float] | None:
        if not (found := self._expression.match(line)):
            return None
        values = [convert(text) for convert, text in zip(self._converters, found.groups(), strict=True)]
        return [value if math.isfinite(value) else math.nan for value in values]

    def resembles(self, line: str) -> bool:
        """Whether a line that does not fit was a sample, and not a message. A lone `!` is an ECG lead that is off."""
        words = re.findall(_WORD, line)
        return line.strip() == "!" or (bool(re.search(r"\d", line)) and all(word in self._labels for word in words))


def _spaced(text: str) -> str:
    return r"\s*".join(["", *map(re.escape, re.findall(r"\w+|\S", text)), ""])


def _joint(text: str) -> str:
    """Only the last separator and the label after it have to be there: `,OK,` may become `,LOW,`."""
    if not text.strip():
        return r"\D*?\s+"
    essential = re.split(r"(?=[,;|])", text)[-1]
    label = essential.lstrip(",;| ")
    loose = r"(?<![A-Za-z])" + _spaced(label).removeprefix(r"\s*") if re.search(_WORD, label) else _spaced(essential)
    return rf"(?:{_spaced(text)}|\D*?{loose})"
