"""Dates and times of day in cells."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np

from app.formats.options import TIME_UNITS_S, Ambiguous
from app.formats.tables.numbers import plain
from app.text import tr

DAY_S = 86400.0
SERIAL_ORIGIN = datetime(1899, 12, 30)  # of a spreadsheet's day numbers
_UNIX_S = (6e8, 4.2e9)  # 1989 to 2103
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = (
    r"\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/]\d\d?[-/]\d\d(?:\d\d)?|\d\d?\.\d\d?\.\d\d(?:\d\d)?"
    r"|\d\d?[- ][a-z]{3,9}[- ]\d{4}|[a-z]{3,9} \d\d?,? \d{4}"
)
_TIME = (
    r"(?P<before>上午|下午)? ?(?:(?P<h>\d{1,3}):)?(?P<m>\d\d?):(?P<s>\d\d?)(?:[.,:](?P<fraction>\d+))?"
    r" ?(?P<after>[ap]m)? ?(?P<zone>z|utc|[-+]\d\d(?::?\d\d)?)?"
)
_STAMP = re.compile(rf"['\[]?(?P<date>{_DATE})?(?:[t_, ]*{_TIME})?['\]]?", re.IGNORECASE)


def _match(cell: str) -> re.Match[str] | None:
    found = _STAMP.fullmatch(plain(cell))
    return found if found and (found["date"] or found["s"]) else None


def is_stamp(cell: str) -> bool:
    return _match(cell) is not None


class StampReader:
    """Reads one column as seconds since `origin`, the midnight before its first stamp."""

    def __init__(self, day_first: bool | None = None) -> None:
        self.origin: datetime | None = None  # stays None for times without a date
        self.unclear_date = ""  # the first date that can be read in two ways, if nothing settled the order
        self.wraps_s: float | None = None  # times without a date start again after this
        self._day_first = day_first
        self._days: dict[str, date | None] = {}

    def read_all(self, cells: Sequence[str]) -> tuple[np.ndarray, list[int]]:
        """The values, and the positions of the cells that are not stamps."""
        values = [self.read(cell) for cell in cells]
        return np.array(values, dtype=float), [at for at, value in enumerate(values) if value is None]

    def read(self, cell: str) -> float | None:
        if self.origin and len(cell) > 18 and cell[4] == "-" and cell[16] == ":":
            try:  # ISO 8601, many times faster than the pattern
                return (datetime.fromisoformat(cell) - self.origin).total_seconds()
            except (ValueError, TypeError):
                pass
        found = _match(cell)
        if not found:
            return None if cell.strip() else math.nan
        time_s, zone = _seconds_of_day(found), _zone(found["zone"])
        if not found["date"]:
            self.wraps_s = DAY_S if found["h"] else self.wraps_s or 3600.0
            return time_s
        if found["date"] not in self._days:
            self._days[found["date"]] = self._day(found["date"])
        if (day := self._days[found["date"]]) is None:
            return None
        midnight = datetime(day.year, day.month, day.day, tzinfo=zone)
        self.origin = self.origin or midnight
        if (zone is None) != (self.origin.tzinfo is None):
            midnight = midnight.replace(tzinfo=self.origin.tzinfo)
        return (midnight - self.origin).total_seconds() + time_s

    def _day(self, text: str) -> date | None:
        numbers = [int(part) for part in re.findall(r"\d+", text)]
        try:
            if name := re.search(r"[a-z]{3}", text.lower()):
                return date(numbers[1], MONTHS.index(name[0]) + 1, numbers[0])
            if text[:4].isdigit():
                return date(*numbers)
            first, second, year = numbers
            day, month = (first, second) if self._is_day_first(text, first, second) else (second, first)
            return date(year + 2000 if year < 100 else year, month, day)
        except ValueError:
            return None

    def _is_day_first(self, text: str, first: int, second: int) -> bool:
        if self._day_first is not None:
            return self._day_first
        settled = first > 12 or second > 12 or "." in text
        if self._days and (self.unclear_date or not settled):  # the order now decides how much time has passed
            raise Ambiguous(unclear_date_text(self.unclear_date or text), "day_first")
        if settled:
            self._day_first = second <= 12
        elif first != second:
            self.unclear_date = text
        return second <= 12


def unclear_date_text(text: str) -> str:
    return tr(
        "The date {date} may have the day or the month first. "
        "Give the order (--date-order day-first or --date-order month-first).",
        date=text,
    )


def _seconds_of_day(found: re.Match[str]) -> float:
    if not found["s"]:
        return 0.0
    hours, minutes, seconds = int(found["h"] or 0), int(found["m"]), int(found["s"])
    half = (found["before"] or found["after"] or "").lower()
    if not found["h"] and (found["date"] or half) and not found["fraction"]:
        hours, minutes, seconds = minutes, seconds, 0
    if half:
        hours = hours % 12 + (12 if half in ("pm", "下午") else 0)
    fraction = found["fraction"] or "0"
    if found.string[found.start("fraction") - 1] == ":":  # 12:00:01:5 counts milliseconds
        fraction = fraction.zfill(3)
    return 3600 * hours + 60 * minutes + seconds + float("0." + fraction)


def _zone(text: str | None) -> timezone | None:
    if not text:
        return None
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]) % 24, minutes=int(digits[2:]))
    return timezone(-offset if text.startswith("-") else offset)


def read_moment(text: str, day_first: bool | None = None) -> datetime | None:
    """A date with a time, as headers give them; None if it is not one."""
    reader = StampReader(day_first)
    time_s = reader.read(text)
    if time_s is None or reader.origin is None or reader.unclear_date:
        return None
    return reader.origin + timedelta(seconds=time_s)


def unix_unit(value: float) -> str | None:
    units = ("s", "ms", "us", "ns")
    return next((unit for unit in units if _UNIX_S[0] < value * TIME_UNITS_S[unit] < _UNIX_S[1]), None)


def unix_moment(value: float) -> datetime | None:
    """The moment, if `value` is a Unix time in s, ms, µs or ns."""
    unit = unix_unit(value)
    return datetime.fromtimestamp(value * TIME_UNITS_S[unit], UTC) if unit else None
