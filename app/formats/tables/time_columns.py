"""Which columns of a table tell the time, and in what unit."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats.options import NO_TIME_COLUMN, TIME_UNITS_S, ask_for
from app.formats.parsed_file import ParsedFile, printable
from app.formats.roles import guess_role, mentions, names_other_sensor, words
from app.formats.samples import Computed, chunks
from app.formats.tables.columns import TableColumn
from app.formats.tables.layout import Kind
from app.formats.tables.stamps import DAY_S, SERIAL_ORIGIN, unclear_date_text, unix_moment, unix_unit
from app.formats.timing import BadStamps
from app.text import tr

HEAD_ROWS = 20_000
_TIME_WORDS = "time timestamp timestamps datetime date stamp zeit temps tiempo tempo 时间 时刻 時間 日期"
_HINT_WORDS = "t ts timer elapsed epoch unix utc clock tick ticks"
_COUNTER_WORDS = {"sample", "samples", "index", "idx", "n", "no", "nr", "num", "number", "count", "counter", "seq"}
_COUNTER_WORDS |= {"nseq", "frame", "row", "id", "packet", "unnamed", "0", "序号", "编号", "采样点"}
_UNIT_WORDS = {
    "ns": "ns nsec nanos nanosecond nanoseconds 纳秒",
    "us": "us μs usec micros microsecond microseconds 微秒",
    "ms": "ms msec millis milli millisec millisecond milliseconds 毫秒",
    "min": "min minute minutes 分钟",
    "h": "h hour hours 小时",
    "days": "day days",
    "s": "s sec secs second seconds 秒",
}
# Day numbers of the years 1989 to 2103 in spreadsheets and in MATLAB, with the moment that each counts from.
_SERIAL_DAYS = ((32_000, 74_000, 0), (726_000, 768_000, 693_960))
# Of units a thousand apart, at most one gives a rate in this range.
PLAUSIBLE_HZ = (5.0, 990.0)
CERTAINLY_SECONDS_HZ = 5.0


def unit_in(text: str) -> str | None:
    return next((unit for unit, vocabulary in _UNIT_WORDS.items() if mentions(text, vocabulary)), None)


def stated_unit(column: TableColumn) -> str | None:
    return unit_in(f"{column.name} {column.unit} {column.numbers.unit}")


def _head(column: TableColumn) -> np.ndarray:
    values = np.asarray(column.values[:HEAD_ROWS], dtype=float)
    return values[np.isfinite(values)]


def rises(column: TableColumn) -> bool:
    steps = np.diff(_head(column))
    return bool((steps > 0).sum() > 0.8 * (steps != 0).sum())


def is_counter(column: TableColumn) -> bool:
    """Numbers the rows, and so tells of lost rows but not of the rate."""
    named = set(words(column.name)) <= _COUNTER_WORDS or column.name.lower() in ("x", "i")
    steps = np.diff(_head(column))
    return column.kind is Kind.NUMBER and named and len(steps) > 0 and np.mean(steps == 1) > 0.8


def is_time(column: TableColumn) -> bool:
    if column.kind is not Kind.NUMBER:
        return column.kind is Kind.STAMP
    vocabulary = " ".join([_TIME_WORDS, *_UNIT_WORDS.values()]).split()
    if mentions(column.name, _TIME_WORDS) and all(word in vocabulary for word in words(column.name)):
        return True
    hinted = mentions(column.name, f"{_TIME_WORDS} {_HINT_WORDS}") or stated_unit(column) is not None
    return hinted and rises(column)


def _is_unnamed_time(column: TableColumn, given_hz: float | None) -> bool:
    """No signal climbs steadily from its first sample to its last, and a clock keeps to the rate that was given."""
    if column.kind is not Kind.NUMBER or guess_role(column.name) != "other" or names_other_sensor(column.name):
        return False
    head = _head(column)
    steps = np.diff(head)
    if len(steps) < 2 or np.mean(steps < 0) > 0.01 or head[-1] <= head[0]:
        return False
    if given_hz and column.name:
        return any(abs(_usual_step(head) * unit_s * given_hz - 1) < 0.1 for unit_s in TIME_UNITS_S.values())
    even = np.mean(abs(steps - np.median(steps)) < 0.01 * np.median(steps)) > 0.9
    return bool(even or (len(steps) >= 50 and np.mean(steps > 0) > 0.5) or unix_unit(head[0]))


def find_time_columns(columns: list[TableColumn], parsed: ParsedFile) -> tuple[list[TableColumn], list[TableColumn]]:
    """The columns to take the time from, and all that tell the time and so are no signals."""
    valued = [column for column in columns if column.values.missing < len(column.values)]
    found, wanted = [column for column in valued if is_time(column)], parsed.options.time_column
    if wanted == NO_TIME_COLUMN:
        return [], found
    if wanted:
        chosen = _named(columns, wanted)
        return [chosen], [*found, chosen]
    others = [column for column in valued if column not in found and not is_counter(column)]
    if len(others) > 1 and all(column.kind is Kind.STAMP for column in found):
        stamped = [column for column in others[1:-1] if all(map(unix_unit, _head(column)[:50])) and rises(column)]
        for column in (others[0], others[-1], *stamped):
            if _is_unnamed_time(column, parsed.options.rate_hz):
                name = column.name or columns.index(column) + 1
                parsed.notice(tr("Column {name} rises steadily, and was taken as the time.", name=name))
                return [*found, column], [*found, column]
    return found, found


def _named(columns: list[TableColumn], wanted: str) -> TableColumn:
    for column in columns:
        if column.name.casefold() == printable(wanted).casefold():
            return column
    if wanted.isdecimal() and 1 <= int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    known = ", ".join(column.name or str(at) for at, column in enumerate(columns, 1))
    raise InputError(tr("There is no column {name}. Choose from: {known}.", name=wanted, known=known))


def by_trust(columns: list[TableColumn]) -> list[TableColumn]:
    """A device's own count of time before the computer's stamps, and a stated unit before a guessed one."""

    def rank(column: TableColumn) -> tuple[bool, bool, bool, bool]:
        head = _head(column)
        bunched = len(np.unique(head)) < 0.9 * len(head)
        return (
            bunched,
            not rises(column),
            column.kind is Kind.NUMBER and not stated_unit(column),
            column.kind is Kind.STAMP,
        )

    return sorted(columns, key=rank)


def _usual_step(head: np.ndarray) -> float:
    steps = np.diff(head)
    if not (steps > 0).any():
        raise BadStamps(tr("Its time stamps do not increase, so they give no sample rate."))
    return float(np.clip(steps, 0, 3 * np.quantile(steps[steps > 0], 0.9)).mean())


def guess_unit(column: TableColumn, label: str, parsed: ParsedFile) -> str:
    head = _head(column)
    step, given_hz = _usual_step(head), parsed.options.rate_hz
    rates_hz = {unit: 1 / (step * TIME_UNITS_S[unit]) for unit in ("s", "ms", "us", "ns")}
    if (unit := unix_unit(head[0])) and 0.01 < rates_hz[unit] < 1e5 and (unit != "s" or step < 100):
        return unit
    if step < 2e-6 and any(low < head[0] < high for low, high, _ in _SERIAL_DAYS):
        return "days"
    if given_hz:
        return min(rates_hz, key=lambda unit: abs(np.log(rates_hz[unit] / given_hz)))
    if rates_hz["s"] > CERTAINLY_SECONDS_HZ:
        return "s"
    for unit, rate_hz in rates_hz.items():
        if PLAUSIBLE_HZ[0] < rate_hz < PLAUSIBLE_HZ[1]:
            parsed.notice(
                tr(
                    "The time column {name} states no unit. It was read as {unit}, which gives {rate:.4g} Hz; "
                    "if that is wrong, give the unit (--time-unit).",
                    name=label,
                    unit=unit,
                    rate=rate_hz,
                )
            )
            return unit
    why = tr(
        "The time column {name} states no unit, and its step of {step:.4g} fits more than one.", name=label, step=step
    )
    raise ask_for(why, "time_unit", "rate_hz")


@dataclass(frozen=True)
class Times:
    seconds: Any  # for each row, from `zero_s`; NaN where the cell is empty
    zero_s: float  # the first stamp, on the column's own scale
    start: datetime | None  # the wall-clock time of the first stamp


def read_times(column: TableColumn, columns: list[TableColumn], parsed: ParsedFile) -> Times:
    values: Any = column.values
    zero = next(float(block[np.isfinite(block)][0]) for _, block in chunks(values) if np.isfinite(block).any())
    if column.kind is Kind.STAMP:
        scale_s, start, wraps = 1.0, stamp_start(column, columns, parsed), [column.stamps.wraps_s]
        if column.stamps.wraps_s and (dates := _date_column(columns)):
            values, wraps = np.add(values[:], np.nan_to_num(dates.values[:]), dtype=float), []
    else:
        label = column.name or str(columns.index(column) + 1)
        unit = parsed.options.time_unit or stated_unit(column) or guess_unit(column, label, parsed)
        scale_s, start, wraps = TIME_UNITS_S[unit], _numeric_start(zero, unit), [2.0**32, 2.0**16]
    values = unwrapped(values, [period for period in wraps if period])
    seconds = Computed(len(values), float, lambda first, stop: (values[first:stop].astype(float) - zero) * scale_s)
    return Times(seconds, zero * scale_s, start)


def unwrapped(values: Any, periods: list[float]) -> Any:
    """Undo the overflow of a counter, or midnight in a column without dates."""
    falls = (np.diff(values[max(first - 1, 0) : first + len(block)]) < 0 for first, block in chunks(values))
    if not periods or not any(fall.any() for fall in falls):
        return values
    values = np.array(values[:], dtype=float)
    known = np.flatnonzero(np.isfinite(values))
    steps = np.diff(values[known])
    for period in periods:
        over = (steps <= -period / 2) & (steps > -period) & (steps + period < max(1.5, period / 50))
        if over.any() and values[known].max() < period:
            values[known[1:]] += period * np.cumsum(over)
            break
    return values


def _numeric_start(first: float, unit: str) -> datetime | None:
    if unit == "days":
        days = (first - offset for low, high, offset in _SERIAL_DAYS if low < first < high)
        return next((SERIAL_ORIGIN + timedelta(days=day) for day in days), None)
    return unix_moment(first) if unix_unit(first) == unit else None


def _date_column(columns: list[TableColumn]) -> TableColumn | None:
    dated = (x for x in columns if x.kind is Kind.STAMP and x.stamps.origin and not (_head(x) % DAY_S).any())
    return next(dated, None)


def stamp_start(column: TableColumn, columns: list[TableColumn], parsed: ParsedFile) -> datetime | None:
    """The first stamp of a column, with the date from another if it has none."""
    dates = column if column.stamps.origin else _date_column(columns)
    if dates is None or dates.stamps.origin is None or not len(_head(column)):
        return None
    if dates.stamps.unclear_date:
        parsed.notice(unclear_date_text(dates.stamps.unclear_date) + " " + tr("The start date was left unknown."))
        return None
    return dates.stamps.origin + timedelta(seconds=float(_head(column)[0]))


def unix_start(column: TableColumn) -> datetime | None:
    """The first stamp of a column of Unix times."""
    head = _head(column)
    return unix_moment(float(head[0])) if column.kind is Kind.NUMBER and len(head) else None
