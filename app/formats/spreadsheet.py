"""CSV that a spreadsheet opens as it was meant."""

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

ENCODING = "utf-8-sig"  # Excel takes a file with no mark to be in the system's code page
_FORMULA_STARTS = ("=", "+", "-", "@")


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(("\t", "\r")) or bare.lstrip().startswith(_FORMULA_STARTS)


def cell(value: object) -> str:
    """Numbers as they are, nothing for an unknown, and an apostrophe before text that would run as a formula."""
    if value is None or (isinstance(value, float | np.floating) and not math.isfinite(value)):
        return ""
    if isinstance(value, int | float | np.number):
        return str(value)
    text = str(value)
    return "'" + text if _needs_guard(text) else text


def unguarded(text: str) -> str:
    """The text that `cell` was given."""
    return text[1:] if text.startswith("'") and _needs_guard(text) else text


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write straight to `path`; the caller provides `app.session.files.new_file`."""
    with path.open("w", encoding=ENCODING, errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(cell, header))
        writer.writerows(map(cell, row) for row in rows)
