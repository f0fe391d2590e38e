"""Makes channels and markers of a table's columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import chain, pairwise
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.options import Ambiguous, ask_for
from app.formats.parsed_file import RATES_AGREE, ParsedFile
from app.formats.roles import split_brackets, words
from app.formats.samples import chunks
from app.formats.tables.columns import Collector, Run, TableColumn
from app.formats.tables.delimited import Lines
from app.formats.tables.interval_columns import add_list, add_sparse, may_be_intervals
from app.formats.tables.layout import ColumnLayout, Kind, Row
from app.formats.tables.numbers import UNIT
from app.formats.tables.time_columns import (
    Times,
    by_trust,
    find_time_columns,
    is_counter,
    read_times,
    rises,
    stamp_start,
    unix_start,
    unwrapped,
)
from app.formats.timing import BadStamps, RowTiming, from_segments, from_stamps, rescaled
from app.session.channel import ChannelInfo, Clock
from app.session.spans import runs
from app.text import clock_text, tr

MAX_EVENT_CHANGES = 10_000
_EVENT_WORDS = {"event", "events", "marker", "markers", "mark", "annotation", "comment", "trigger", "事件", "标记"}


def read_table(
    parsed: ParsedFile,
    layout: ColumnLayout,
    head: Sequence[Row],
    rest: Iterable[Lines | Sequence[Row]],
) -> Collector:
    """`head` holds the rows that gave the layout, and `rest` all that follow them."""
    body = head[layout.first_row :]
    collector = Collector(parsed, layout, body)
    for block in chain([body], rest):
        collector.add(block)
    collector.finish()
    return collector


def add_columns(
    parsed: ParsedFile,
    columns: list[TableColumn],
    stated_hz: float | None = None,
    known: Mapping[str, ChannelInfo] | None = None,
    caveat: str = "",
) -> None:
    """`stated_hz` serves if no column tells the time. `known` has the channels that the format describes.

    `caveat` is told if `stated_hz` serves; with no rate, it is the reason why.
    """
    known = known or {}
    parsed.found["columns"] = [x.name or str(at) for at, x in enumerate(columns, 1) if len(x.values) > x.values.missing]
    if not any(column.name in known for column in columns) and add_list(parsed, columns, stated_hz):
        return
    usable, clocks = find_time_columns([x for x in columns if x.name not in known], parsed)
    counters = [
        column for column in columns if column not in clocks and column.name not in known and is_counter(column)
    ]
    rest = [x for x in columns if x not in clocks and x.kind is not Kind.TEXT and (x.name or x.kind is not Kind.EMPTY)]
    signals = [x for x in rest if x.name in known or (x not in counters and not _became_events(x))]
    if not signals:
        signals, counters = counters, []
    for column in counters:
        name = column.name or columns.index(column) + 1
        parsed.notice(tr("Column {name} only counts the rows, and is not a channel.", name=name))
    if not signals:
        raise InputError(tr("It has no column of samples, only times, counts or text."))

    groups = _groups(columns, usable, signals)
    first: tuple[RowTiming, Times | None] | None = None
    for candidates, members in groups:
        timing, times = _timing(parsed, columns, candidates, counters, stated_hz, caveat)
        first = first or (timing, times)
        shift_s = times.zero_s - first[1].zero_s if times and first[1] else 0.0
        for column in members:
            if len(members) > 1 and add_sparse(parsed, column, timing, shift_s):
                continue
            name = column.name or f"column {columns.index(column) + 1}"
            bracketed = split_brackets(name)[1]
            unit = column.unit or column.numbers.unit or (bracketed if UNIT.fullmatch(bracketed) else "")
            samples, own = _own_timing(column, timing, times, len(groups) > 1)
            own = replace(own, clock=rescaled(own.clock, 1.0, shift_s))
            parsed.add(known.get(name, ChannelInfo(name, unit=unit)), samples, own)
    if first:
        _set_start(parsed, columns, clocks, *first)
        for column in columns:
            _add_events(parsed, column, first[0], first[1])


def _became_events(column: TableColumn) -> bool:
    """Turn a column of event codes into texts, unless it changes like a signal."""
    found = set(words(column.name))
    if not (found & _EVENT_WORDS and found <= _EVENT_WORDS | {"code", "id", "value", "type", "channel"}):
        return False
    if (texts := code_runs(column.values, column.name)) is not None:
        column.texts = texts
    return texts is not None


def code_runs(codes: Any, name: str, rest: float = 0.0) -> list[Run] | None:
    """The stretches in which a column of codes leaves `rest`; None if it changes too often to hold events."""
    found: list[Run] = []
    for first, block in chunks(codes):
        block = np.nan_to_num(block, nan=rest)
        edges = np.concatenate([[0], np.flatnonzero(np.diff(block)) + 1, [len(block)]])
        if len(found) + len(edges) > MAX_EVENT_CHANGES or (block % 1).any():
            return None
        found += [(first + a, first + b, f"{name} {block[a]:.0f}") for a, b in pairwise(edges) if block[a] != rest]
    return found


def _groups(
    columns: list[TableColumn], times: list[TableColumn], signals: list[TableColumn]
) -> list[tuple[list[TableColumn], list[TableColumn]]]:
    """Time columns with the signals that they belong to: in `time, ecg, time, ppg` each signal has its own."""
    groups: list[tuple[list[TableColumn], list[TableColumn]]] = []
    for column in columns:
        if column in times and (not groups or groups[-1][1]):
            groups.append(([], []))
        if groups and (column in times or column in signals):
            groups[-1][column in signals].append(column)
    paired = len(groups) > 1 and groups[-1][1] and sum(len(group[1]) for group in groups) == len(signals)
    return groups if paired else [(times, signals)]


def _timing(
    parsed: ParsedFile,
    columns: list[TableColumn],
    candidates: list[TableColumn],
    counters: list[TableColumn],
    stated_hz: float | None,
    caveat: str,
) -> tuple[RowTiming, Times | None]:
    given_hz = parsed.options.rate_hz
    problem: InputError | None = None
    for column in by_trust(candidates):
        try:
            times = read_times(column, columns, parsed)
            timing = from_stamps(_filled(times.seconds) if column.values.missing else times.seconds)
            limits.check_length(len(column.values), timing.clock.rate_hz)
        except InputError as error:
            problem = problem or error
            continue
        if stated_hz and not caveat and abs(timing.clock.rate_hz / stated_hz - 1) > 10 * RATES_AGREE:
            parsed.notice(
                tr(
                    "The file states {stated:.6g} Hz, but its time stamps give {rate:.6g} Hz. The stamps were used.",
                    stated=stated_hz,
                    rate=timing.clock.rate_hz,
                )
            )
        return timing, times
    if problem and not given_hz and not (stated_hz and isinstance(problem, Ambiguous)):
        if isinstance(problem, Ambiguous):
            raise problem
        unit = ("time_unit",) * (not isinstance(problem, BadStamps))  # they are in order, but past a limit
        raise ask_for(str(problem), "rate_hz", *unit, *_other_readings(columns, candidates))
    if problem:
        parsed.notice(tr("The time stamps could not be used, so the rows were taken as evenly spaced."))
    if stated_hz and not given_hz:
        parsed.notice(caveat)
    rate_hz = stated_hz or given_hz or parsed.given_rate_hz(caveat, *_other_readings(columns, candidates))
    return counted(counters[0].values, rate_hz) if counters else RowTiming(Clock.uniform(rate_hz)), None


def _other_readings(columns: list[TableColumn], tried: list[TableColumn]) -> list[str]:
    """The options, beside a rate, under which the table could be read."""
    numeric = [column for column in columns if column.kind is Kind.NUMBER and column not in tried]
    timed = len(numeric) > 1 and any(map(rises, numeric))
    return ["time_column"] * timed + ["values"] * may_be_intervals(numeric)


def counted(counter: Any, rate_hz: float) -> RowTiming:
    """Rows that a sample counter skips are gaps. One that runs backwards, or mostly jumps, says nothing."""
    numbers = np.asarray(unwrapped(counter, [2.0**8, 2.0**16])[:], dtype=float)
    steps = np.diff(numbers)
    if not (steps >= 1).all() or np.sum(steps > 1) > max(1, len(steps) / 5):
        return RowTiming(Clock.uniform(rate_hz))
    firsts = np.append(0, np.flatnonzero(steps > 1) + 1)
    return from_segments(rate_hz, (numbers[firsts] - numbers[0]) / rate_hz, np.diff(firsts, append=len(numbers)))


def _filled(seconds: Any) -> np.ndarray:
    """Rows without a stamp are spaced evenly between those with one."""
    time_s = seconds[:]
    known = np.flatnonzero(np.isfinite(time_s))
    if len(known) < 2 or time_s[known[-1]] <= time_s[known[0]]:
        return time_s[known]
    rate_hz = 1 / (np.median(np.diff(time_s[known]) / np.diff(known)) or np.ptp(time_s[known]) / np.ptp(known))
    return Clock(rate_hz, known.astype(float), time_s[known]).time_s(np.arange(len(time_s)))


def _own_timing(column: TableColumn, timing: RowTiming, times: Times | None, paired: bool) -> tuple[Any, RowTiming]:
    """Empty cells are gaps, unless the column is slower than the table and fills only the rows that are its own."""
    if not column.values.missing or len(column.values) - column.values.missing < 3:
        return column.values, timing
    present = np.concatenate([np.isfinite(block) for _, block in chunks(column.values)])
    stretches = runs(present)
    sparse = len(stretches) > max(2, 0.4 * present.sum())
    if not sparse and not timing.notice:
        return column.values[: stretches[-1, 1]] if paired else column.values, timing
    rows = np.flatnonzero(present)
    try:
        own = from_stamps(_filled(times.seconds)[rows] if times else timing.time_s(rows))
    except BadStamps:
        return column.values, timing
    return (column.values[:][rows], own) if sparse or not own.notice else (column.values, timing)


def _set_start(
    parsed: ParsedFile, columns: list[TableColumn], clocks: list[TableColumn], timing: RowTiming, times: Times | None
) -> None:
    stamped = (stamp_start(column, columns, parsed) for column in clocks if column.kind is Kind.STAMP)
    start = max(filter(None, stamped), default=None, key=lambda moment: moment.time()) or (times and times.start)
    start = start or next(filter(None, map(unix_start, clocks)), None)
    if start:
        parsed.start = start - timedelta(seconds=float(timing.time_s(0)))
    elif times and abs(times.zero_s) > 0.05 and parsed.start is None:
        parsed.notice(
            tr("The time column starts at {time}, which is 0:00 in the session.", time=clock_text(times.zero_s, 3))
        )


def _add_events(parsed: ParsedFile, column: TableColumn, timing: RowTiming, times: Times | None) -> None:
    texts, count = column.texts, len(column.values)
    if count > 10 and len(texts) > min(count / 2, MAX_EVENT_CHANGES):
        kinds = len({text for *_, text in texts})
        head_s = times.seconds[:1000] if times else np.arange(2.0)
        if (
            kinds <= 64
            and len(texts) > min(0.9 * count, MAX_EVENT_CHANGES)
            and (timing.notice or not np.diff(head_s).all())
        ):
            raise InputError(
                tr(
                    "The column {name} changes with every row, as if rows of different channels alternate. "
                    "Each channel must be a column, each sample a row.",
                    name=column.name,
                )
            )
        parsed.notice(
            tr("A column of text was left out: {name} ({text}, ...).", name=column.name, text=texts[0][2][:40])
        )
        return
    # A text on every row is a property of the file, not an event.
    add_markers(parsed, [run for run in texts if run[1] - run[0] < count], timing)


def add_markers(parsed: ParsedFile, texts: list[Run], timing: RowTiming) -> None:
    for first, stop, text in texts:
        start_s, last_s = timing.time_s(np.array([first, stop - 1]))
        parsed.mark(start_s, text, last_s - start_s + 1 / timing.clock.rate_hz if stop - first > 1 else 0.0)
