"""Takes the columns that list beat-to-beat intervals out of a table."""

import numpy as np

from app.errors import InputError
from app.formats.options import NO_TIME_COLUMN
from app.formats.parsed_file import ParsedFile
from app.formats.roles import guess_role, mentions, split_brackets, words
from app.formats.tables import intervals
from app.formats.tables.columns import TableColumn
from app.formats.tables.intervals import BeatList, likely_scale_s, names_intervals
from app.formats.tables.layout import Kind
from app.formats.tables.time_columns import is_counter, is_time, read_times, rises, stamp_start, stated_unit, unix_start
from app.formats.timing import RowTiming
from app.text import mark, tr

FASTEST_CHANGE = 0.3  # in seconds per second; a heart's interval changes by a few hundredths
STRAP_TICKS_PER_S = 1024  # Bluetooth's unit for intervals


def _head_scale_s(column: TableColumn) -> float | None:
    fits = column.kind is Kind.NUMBER and len(column.values) - column.values.missing <= intervals.MAX_INTERVALS
    if not fits:
        return None
    head = column.values[:20_000]
    if f"/{STRAP_TICKS_PER_S}" in column.name + column.unit and likely_scale_s(head) == 1e-3:
        return 1 / STRAP_TICKS_PER_S
    if stated_unit(column) == "us" and likely_scale_s(head / 1000) == 1e-3:
        return 1e-6
    return likely_scale_s(head)


def may_be_intervals(columns: list[TableColumn]) -> bool:
    return any(guess_role(column.name) == "other" and _head_scale_s(column) for column in columns)


def _seconds(column: TableColumn) -> np.ndarray:
    values = np.asarray(column.values[:], dtype=float)
    if mentions(f"{column.name} {column.unit}", "samples"):
        raise InputError(tr("{name} is counted in samples. Save the intervals in ms or s.", name=column.name))
    scale_s = _head_scale_s(column) or (1e-3 if np.nanmedian(values) > 20 else 1.0)  # a mouse's are 100 ms
    return values / round(1 / scale_s)


def _outruns(column: TableColumn, rate_hz: float) -> bool:
    """Whether no heart could change so fast. The rate is then that of the signal in which the beats were found."""
    values = _seconds(column)
    return bool((values > 0).all() and len(values) > 1 and np.mean(abs(np.diff(values))) * rate_hz > FASTEST_CHANGE)


def add_list(parsed: ParsedFile, columns: list[TableColumn], stated_hz: float | None) -> bool:
    """Add the table as series of beats, if each of its rows is an interval. Says whether it is."""
    options, asked = parsed.options, parsed.options.values == "intervals"
    filled = [x for x in columns if x.values.missing < len(x.values) and not is_counter(x)]
    named = [x for x in filled if names_intervals(x.name) and (asked or _head_scale_s(x))]
    clocks = [x for x in filled if x not in named and (rises(x) or is_time(x))]
    others = [x for x in filled if x not in clocks and x not in named]
    waveforms = any(guess_role(x.name) not in ("other", "motion") for x in others)
    if not asked and (options.values or options.rate_hz or waveforms):
        return False
    chosen = named or [x for x in others if (asked or len(others) == 1) and _head_scale_s(x)] or others * asked
    if asked and not (chosen and all((x.values[:] > 0).any() for x in chosen)):
        raise InputError(tr("It has no column of intervals."))
    clocks = [] if options.time_column == NO_TIME_COLUMN else clocks
    if stated_hz and named and all(_outruns(column, stated_hz) for column in named):
        stated_hz = None
    if not asked and any(mentions(f"{x.name} {x.unit}", "samples") for x in chosen):
        return False
    lists = [_placed(parsed, column, clocks, columns) for column in chosen]
    if not asked:
        confirmed = all(placed and (named or placed[0].exact) for placed in lists)
        if not chosen or not (confirmed if clocks else not stated_hz and (named or _is_list(parsed, chosen[0]))):
            if named and not others:
                text = mark("{name} was read as samples. If each row is one beat's interval, give --values intervals.")
                parsed.notice(tr(text, name=named[0].name))
            return False
    elif clocks and not all(lists):
        parsed.notice(tr("The time stamps do not follow the intervals, which were laid end to end instead."))
    for column, placed in zip(chosen, lists, strict=True):
        found, clock = placed or (intervals.end_to_end(_seconds(column)), None)
        name = split_brackets(column.name)[0] if named or len(chosen) > 1 else ""
        add_series(parsed, name or "RR", found, guessed=not named and not asked)
        if clock:
            start = stamp_start(clock, columns, parsed) if clock.kind is Kind.STAMP else unix_start(clock)
            parsed.start = start or parsed.start
    if left_out := [x.name for x in others if x not in chosen and x.name]:
        parsed.notice(tr("These columns are not intervals, and were left out: {names}.", names=", ".join(left_out)))
    return True


def _is_list(parsed: ParsedFile, column: TableColumn) -> bool:
    """For a column with no telling name and no times: by the file's name, or by the way that the values vary."""
    stem = parsed.path.stem
    bare = column.name in ("", stem, "0", "x", "V1", "[CUSTOM1]")  # as pandas, R and Suunto head a list
    if not bare and not mentions(column.name, "ms s value values data duration"):
        return False
    if any(guess_role(word) != "other" for word in words(stem) if len(word) > 2) and not names_intervals(stem):
        return False
    return names_intervals(stem) or intervals.varies_like_intervals(column.values[:5000])


def _placed(
    parsed: ParsedFile, column: TableColumn, clocks: list[TableColumn], columns: list[TableColumn]
) -> tuple[BeatList, TableColumn] | None:
    """By the first clock that follows the intervals. One that counts from the recording's start keeps its zero."""
    rr_s, placed = _seconds(column), []
    for clock in clocks:
        values = np.asarray(clock.values[:], dtype=float)
        if clock.kind is Kind.STAMP:
            scaled = [read_times(clock, columns, parsed).seconds[:]]
        else:
            scaled = [values * scale_s for scale_s in (1.0, 1e-3, 1e-6, 1e-9)]
        for stamps_s in scaled:
            first_s = float(np.nanmin(stamps_s))
            own_zero = first_s < 60 or (parsed.start and not unix_start(clock))
            if found := intervals.at_stamps(rr_s, stamps_s - (0 if own_zero else first_s)):
                placed.append((found, clock))
                break
    return max(placed, key=lambda each: each[0].exact, default=None)


def add_sparse(parsed: ParsedFile, column: TableColumn, timing: RowTiming, shift_s: float) -> bool:
    """Add a column of a table of samples as a series of beats, if it is filled only at each beat."""
    if parsed.options.values == "samples" or not names_intervals(column.name):
        return False
    values = np.asarray(column.values[:], dtype=float)
    rows = np.flatnonzero(values > 0)
    scale_s = likely_scale_s(values[rows])
    found = intervals.at_stamps(values[rows] * scale_s, timing.time_s(rows) + shift_s) if scale_s else None
    if found:
        add_series(parsed, split_brackets(column.name)[0], found)
    return bool(found)


def add_series(parsed: ParsedFile, name: str, found: BeatList, guessed: bool = False) -> None:
    rr_s = found.intervals.rr_s
    parsed.add_intervals(name, found.intervals)
    if guessed:
        parsed.notice(
            tr(
                "The values were taken as {count} intervals between beats, with a mean of {bpm:.0f} bpm. "
                "If they are samples, give the sample rate (--rate HZ).",
                count=len(rr_s),
                bpm=60 / rr_s.mean(),
            )
        )
    if found.gaps:
        parsed.notice(tr("Gaps in {name}, where beats are missing: {count}.", name=name, count=found.gaps))
    if not found.exact:
        parsed.notice(tr("The stamps of {name} are times of arrival, so its beats may be up to 1 s late.", name=name))
