"""Lines of text described by example: `IR={}, BPM={}`, with `{}` where each number stands."""

import math
import re
from collections.abc import Callable

from app.text import tr

NEXT_LINE = "\\n"  # in a pattern, for a sample that is spread over several lines
PLACEHOLDER = re.compile(r"\{[x,]?\}")
DECIMAL = r"[-+]?(?:0[xX][0-9A-Fa-f]+|(?:\d+\.\d+|\d+|\.\d+)(?:[eE][-+]?\d+)?)"
_NO_NUMBER = r"[-+]?(?i:nan|inf|ovf)\b"
_STRAY_WORDS = r"(?:\s*[A-Za-z!?*][A-Za-z!?* ]{0,40}?)??"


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
    """Spaces may vary, and words may stray in after a number or around a labelled line."""

    def __init__(self, pattern: str) -> None:
        first, *between, last = PLACEHOLDER.split(pattern)
        kinds = [NUMBERS[placeholder] for placeholder in PLACEHOLDER.findall(pattern)]
        self._converters = [convert for _, convert in kinds]
        self._labels = re.findall(r"[^\W\d]+", PLACEHOLDER.sub(" ", pattern))
        # Without a label, words before a number make a message of it: "Sample rate 100".
        lead = r"\D*?(?<![A-Za-z])" if re.search(r"[^\W\d]", first) else r"(?:[A-Za-z ]+[!?])?"
        joints = [lead + _spaced(first), *(_STRAY_WORDS + _joint(text) for text in between)]
        body = "".join(f"{joint}((?>{number}|{_NO_NUMBER}))" for joint, (number, _) in zip(joints, kinds, strict=True))
        # A further number, or the first label again, shows two lines run together.
        again = rf"|.*(?<![A-Za-z]){re.escape(first.strip())}" if first.strip() else ""
        self._expression = re.compile(rf"{body}(?![\s,;|]*[-+.]?\d{again}){_spaced(last)}")

    def numbers(self, line: str) -> list[float] | None:
        if not (found := self._expression.match(line)):
            return None
        values = [convert(text) for convert, text in zip(self._converters, found.groups(), strict=True)]
        return [value if math.isfinite(value) else math.nan for value in values]

    def resembles(self, line: str) -> bool:
        """Whether a line that does not fit was a sample, and not a message. A lone `!` is an ECG lead that is off."""
        words = re.findall(r"[^\W\d]{2,}", line)
        return line.strip() == "!" or (bool(re.search(r"\d", line)) and all(word in self._labels for word in words))


def _spaced(text: str) -> str:
    return r"\s*".join(["", *map(re.escape, re.findall(r"\w+|\S", text)), ""])


def _joint(text: str) -> str:
    return _spaced(text) if text.strip() else r"\s+"
