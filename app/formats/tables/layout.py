"""Finds the header, the units and the first data row among the first rows of a table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import printable
from app.formats.roles import guess_role, mentions
from app.formats.spreadsheet import unguarded
from app.formats.tables.numbers import UNIT, is_missing, is_number, plain
from app.formats.tables.settings import read_settings
from app.formats.tables.stamps import is_stamp
from app.text import tr

Row = Sequence[str]
COMMENT_STARTS = ("#", "%", "//")
SAMPLE_ROWS = 120
_NO_UNIT = re.compile(
    r"(un)?cal|sequence|value|no[ _]units?|units?:?", re.IGNORECASE
)  # what a row of units has in their place


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    STAMP = auto()
    TEXT = auto()


VALUE_KINDS = (Kind.NUMBER, Kind.STAMP)


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    if is_missing(cell):
        return Kind.EMPTY
    if is_number(cell):
        return Kind.NUMBER
    return Kind.STAMP if is_stamp(cell) else Kind.TEXT


def column_kind(cells: Sequence[str]) -> Kind:
    counts = Counter(kind_of(cell) for cell in [cell for cell in cells if cell][:SAMPLE_ROWS])
    del counts[Kind.EMPTY]
    return counts.most_common(1)[0][0] if counts else Kind.EMPTY


def filled_width(row: Row) -> int:
    return next((at for at in range(len(row), 0, -1) if row[at - 1].strip()), 0)


def is_comment(row: Row) -> bool:
    return bool(row) and row[0].lstrip().startswith(COMMENT_STARTS) and not is_missing(row[0])


def padded(row: Row, width: int) -> list[str]:
    return [*row[:width], *[""] * (width - len(row))]


@dataclass
class ColumnLayout:
    names: list[str]  # empty where the header has none
    units: list[str]
    kinds: list[Kind]
    first_row: int  # of the data
    preamble: list[Row]
    header_width: int = 0
    decimal: str | None = None  # the mark that the format itself fixes, if it does


def find_layout(rows: Sequence[Row]) -> ColumnLayout:
    sample = _body_sample(rows)
    limits.check_channels(max(map(filled_width, sample)) - 4)  # time and event columns are not channels
    widths = sorted(map(filled_width, sample))
    width = widths[-1 - len(widths) // 20]
    kinds = [column_kind(cells) for cells in zip(*(padded(row, width) for row in sample), strict=True)]
    valued = [at for at, kind in enumerate(kinds) if kind in VALUE_KINDS]
    shortest = min(sorted(map(len, sample))[len(sample) // 4], width)

    def fits(row: Row) -> bool:
        found = [kind_of(row[at]) for at in valued if at < len(row)]
        full = len(row) >= shortest and not is_comment(row)
        return full and Kind.TEXT not in found and any(kind in VALUE_KINDS for kind in found)

    body = _first_of_run([(at, fits(row)) for at, row in enumerate(rows[: 10 * SAMPLE_ROWS]) if filled_width(row)])
    if Kind.NUMBER not in kinds or body is None:
        raise _no_table()
    header = _header_row(rows[:body], valued, width)
    if header is None:
        first = next(at for at, row in enumerate(rows) if fits(row))
        while first and filled_width(rows[first - 1]) == width and all(map(_is_nan, rows[first - 1][:width])):
            first -= 1
        return ColumnLayout([""] * width, [""] * width, kinds, first, list(rows[:first]))
    names = _names(rows[header])
    header_width = filled_width(names)
    limits.check_channels(header_width - 4)
    width = max(width, header_width)
    units, first = [""] * width, header + 1
    for at in range(header + 1, body):
        if is_units(rows[at], rows[at - 1]):
            units, first = padded([_unit(cell) for cell in rows[at]], width), at + 1
    kinds += [Kind.EMPTY] * (width - len(kinds))
    return ColumnLayout(padded(names, width), units, kinds, first, list(rows[:header]), header_width)


def _is_nan(cell: str) -> bool:
    return is_missing(cell) and any(map(str.isalpha, cell))  # a line of dashes is a rule


def _no_table() -> InputError:
    return InputError(tr("It has no rows of numbers. Each channel must be a column, each sample a row."))


def _body_sample(rows: Sequence[Row]) -> list[Row]:
    """Rows with numbers, from the end, which is past any details that head the file."""
    sample: list[Row] = []
    for row in reversed(rows):
        if not is_comment(row) and any(kind_of(cell) is Kind.NUMBER for cell in row):
            sample.append(row)
        elif len(sample) >= 2 and sum(kind_of(cell) is Kind.TEXT for cell in row) >= max(2, filled_width(sample[-1])):
            break  # the header
        if len(sample) == SAMPLE_ROWS or len(sample) * len(row) > 20 * SAMPLE_ROWS:
            break
    if not sample:
        raise _no_table()
    return sample


def _first_of_run(fitting: list[tuple[int, bool]], run: int = 5) -> int | None:
    """Where data rows begin to follow one another; failing that, the first data row."""
    starts = (at for index, (at, _) in enumerate(fitting) if all(fit for _, fit in fitting[index : index + run]))
    first = next((at for at, fit in fitting if fit), None)
    found = next(starts, None)
    return first if found is None or sum(fit for at, fit in fitting if at < found) >= run else found


def _names(row: Row) -> list[str]:
    names = [unguarded(re.sub(r"^'(.*)'$", r"\1", printable(cell))) for cell in row]
    if is_comment(row):
        names[0] = names[0].lstrip("#%/ ")
    return names


def _header_row(rows: Sequence[Row], valued: list[int], width: int) -> int | None:
    """The row that names the most columns of values; of equals, the lowest."""
    ranked = []
    stating = [at for at, row in enumerate(rows) if _states_setting(row, width)]
    for at, row in enumerate(rows):
        cells = padded(row, width)
        named = sum(kind_of(cells[column]) is Kind.TEXT for column in valued)
        filled = sum(bool(cells[column].strip()) for column in valued)
        if not "".join(row).strip(",; "):  # a spreadsheet's empty row, above a single column
            continue
        if is_comment(row) and (filled_width(row) != width or re.search("[:=]", row[0])):
            continue
        setting = at in stating or re.search(r"[:=：]\s*\d|[:=：]$|^```|\.\.\.$", cells[0].strip())
        if width == 1 and stating and at < stating[-1] and _is_title(row, rows[at + 1 :]):
            continue
        # A header may name a wavelength, but a row with a fraction or a zero is data with a faulty cell.
        data = any(
            is_number(cells[column]) and not re.fullmatch(r"[1-9]\d*", cells[column].strip()) for column in valued
        )
        if named and 2 * filled >= len(valued) and not setting and (not data or 2 * named > len(valued)):
            wordy = not re.search(r"\d[.,]\d|\s-?\d{3,}$", " ".join(row))
            ranked.append((not is_comment(row), not is_units(row, rows[at - 1] if at else ()), named, wordy, at))
    return max(ranked)[-1] if ranked else None


def _is_title(row: Row, below: Sequence[Row]) -> bool:
    """Whether a line above the settings of a single column is something other than its name."""
    if read_settings(map("\t".join, below)).names or filled_width(row) > 1 or re.search("[,;]", row[0]):
        return True
    return is_comment(row) and guess_role(row[0]) == "other"


def _states_setting(row: Row, width: int) -> bool:
    """Whether it is a line such as `Unit,µV` above a single column, or gives a rate or a start above any."""
    stated = read_settings(["\t".join(row)])
    alone = filled_width(row) <= 2
    described = width == 1 and (stated.names or stated.units)
    return bool(described or (alone and (stated.moments or any(rate.sure for rate in stated.rates))))


def _unit(cell: str) -> str:
    text = printable(cell).strip("'")
    enclosed = re.fullmatch(r"\[(.*)\]|[(（]((?:[^()]|\([^()]*\))*)[)）]", text)
    return (
        "" if is_missing(cell) or _NO_UNIT.fullmatch(text) else (enclosed[1] or enclosed[2] or "") if enclosed else text
    )


def is_units(row: Row, above: Row = ()) -> bool:
    """Under a row of names as wide as itself, one unit among unknown words is enough."""
    cells = [plain(cell).strip("'") for cell in row if cell.strip("' ")]
    if not cells or any(map(is_number, cells)):
        return False
    known = [x for x in cells if x == "-" or x[:1] in ("(", "[") or UNIT.fullmatch(x) or _NO_UNIT.fullmatch(x)]
    if 2 * len(known) > len(cells):
        return True
    named = filled_width(above) >= filled_width(row) and sum(kind_of(x) is Kind.TEXT for x in above) >= len(cells)
    if named and not is_comment(above) and any(len(x) > 1 or x in "Vs" for x in known if x.lower() != "raw"):
        return not any(guess_role(cell) != "other" or mentions(cell, "t time timestamp") for cell in cells)
    return 2 * len(known) == len(cells) and max(map(len, cells)) <= 4 and not _has_names(cells)


def _has_names(cells: list[str]) -> bool:
    return any(cell.lower() in ("t", "time", "ecg", "ppg", "bcg") for cell in cells)
