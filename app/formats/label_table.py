"""Labels as a table: written as CSV, and read from CSV or a workbook as people keep them."""

import logging
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC
from pathlib import Path

from app.errors import InputError
from app.formats.options import TIME_UNITS_S, ImportOptions
from app.formats.parsed_file import find_channel, printable
from app.formats.reading import failing_as
from app.formats.roles import mentions, words
from app.formats.spreadsheet import unguarded, write_table
from app.formats.tables.delimited import SEPARATORS, Lines, declared_separator, open_lines
from app.formats.tables.layout import Row, filled_width, is_comment, is_units, padded
from app.formats.tables.numbers import NumberReader, is_missing, is_number, plain, proven_mark
from app.formats.tables.stamps import StampReader, read_moment
from app.formats.tables.time_columns import unit_in
from app.progress import silent
from app.session.annotations import ALL_CHANNELS, GRADES, LABEL_REASONS, NO_GRADE, VALUES, Label, now_text
from app.session.encoding import reading
from app.session.model import Session
from app.text import tr

log = logging.getLogger(__name__)
MAX_BYTES = 50_000_000
OVERHANG_S = 1.0  # a label may start this far before the session, as times are often rounded
LABEL_FIELDS = ("start_s", "end_s", "value", "channel", "rater", "grade", "reason", "origin", "made_utc")
# A column is the first of these that its name mentions.
_COLUMNS = {
    "made_utc": "made",
    "start": "start begin onset from 开始 起始 起点",
    "end": "end stop offset to finish 结束 终止 终点",
    "duration": "duration length 时长 持续",
    "rater": "rater annotator labeller labeler 标注者 标注人 评分者",
    "channel": "channel 通道",
    "grade": "grade 等级",
    "reason": "reason 原因",
    "value": "value label quality verdict class description 标签 质量 标注",
}
_VALUES = {
    word: value
    for value, vocabulary in zip(
        VALUES,
        ("good clean 好 良好 合格", "bad artifact artefact noisy 差 坏 不合格", "unsure uncertain 不确定"),
        strict=True,
    )
    for word in vocabulary.split()
}
_EVERY_CHANNEL = ("", "all", "all channels", "*", "全部", "所有通道")
_SUMMARY = re.compile(r"totals?|sum|合计|总计|```\w*", re.IGNORECASE)


def write_labels(path: Path, labels: Iterable[Label]) -> None:
    write_table(path, LABEL_FIELDS, label_rows(labels))


def label_rows(labels: Iterable[Label]) -> list[tuple[float, float, str, str, str, str, str, str, str]]:
    """In order of time, with the cells of LABEL_FIELDS."""
    rows = [
        (
            round(x.start_s, 6),
            round(x.end_s, 6),
            x.value,
            x.channel,
            x.rater,
            "" if x.grade == NO_GRADE else GRADES[x.grade],
            x.reason,
            x.origin,
            x.made_utc,
        )
        for x in labels
    ]
    return sorted(rows)


def labels_from_rows(
    rows: Sequence[Row], session: Session, rater: str = "", options: ImportOptions | None = None
) -> list[Label]:
    """Like `read_labels`, from the cells of a table with its header."""
    return _LabelTable(rows, options or ImportOptions()).labels(session, rater)


def read_labels(
    path: Path,
    session: Session,
    rater: str = "",
    options: ImportOptions | None = None,
    notice: Callable[[str], None] = log.info,
) -> list[Label]:
    """In the file's order. `rater` serves where the file names none. One faulty row refuses the whole file."""
    options = options or ImportOptions()
    with reading(path):
        try:
            if path.stat().st_size > MAX_BYTES:
                raise InputError(tr("It is too large to be a table of labels."))
            return labels_from_rows(_rows(path, options, notice), session, rater, options)
        except InputError as error:
            error.args = (f"{path.name}: {error}",)
            raise


def _is_workbook(path: Path) -> bool:
    """Some programs give text the name of a workbook."""
    with path.open("rb") as file:
        return file.read(2) in (b"PK", b"\xd0\xcf")


def _rows(path: Path, options: ImportOptions, notice: Callable[[str], None]) -> list[Row]:
    if _is_workbook(path):
        with failing_as(tr("Excel workbook")):
            from app.formats.tables.sheets import open_sheet

            with open_sheet(path, options, notice, silent) as sheet:
                return [row for block in sheet.blocks for row in block]
    with open_lines(path, options, notice, silent) as blocks:
        lines = [line for block in blocks for line in block]
    separator = declared_separator(lines) or max(
        SEPARATORS[:-1], key=lambda each: max((len(_columns(row)) for row in Lines(lines[:50], each).rows()), default=0)
    )
    return Lines(lines, separator).rows()


def _columns(row: Row) -> dict[str, int]:
    """Where each field is, if this row is the header or a row of a table without one."""
    if len(row) == 3 and is_number(row[0]) and is_number(row[1]) and _keyword(row[2]) in _VALUES:
        return {"start": 0, "end": 1, "value": 2}  # as Audacity writes them
    found: dict[str, int] = {}
    for at, cell in enumerate(row):
        field = next((field for field, vocabulary in _COLUMNS.items() if mentions(cell, vocabulary)), None)
        if field and (field not in found or words(cell) == [field]):
            found[field] = at
    return found if "start" in found and ("end" in found or "duration" in found) else {}


def _keyword(cell: str) -> str:
    return " ".join(plain(cell).lower().rstrip(".。").replace("_", " ").split())


class _LabelTable:
    def __init__(self, rows: Sequence[Row], options: ImportOptions) -> None:
        top = next((at for at, row in enumerate(rows[:50]) if _columns(row)), None)
        if top is None or "value" not in _columns(rows[top]):
            raise InputError(tr("A table of labels needs the columns start_s, end_s and value (good, bad or unsure)."))
        self._columns, self._width = _columns(rows[top]), len(rows[top])
        header = rows[top] if not is_number(rows[top][0]) else []
        self._body = [
            (line, row)
            for line, row in enumerate(rows[top + bool(header) :], top + bool(header) + 1)
            if filled_width(row) and not is_comment(row) and row != header and not _SUMMARY.fullmatch(row[0].strip())
        ]
        units = self._body.pop(0)[1] if self._body and is_units(self._body[0][1]) else []
        times = {field: at for field, at in self._columns.items() if field in ("start", "end", "duration")}
        titles = {field: " ".join(padded(row, at + 1)[at] for row in (header, units)) for field, at in times.items()}
        if any(mentions(title, "sample samples index idx frame 采样点") for title in titles.values()):
            raise InputError(tr("Its times are sample numbers. Convert them to seconds from the session's start."))
        self._units = {field: unit_in(title) for field, title in titles.items()}
        self._decimal = options.decimal or proven_mark(
            row[at] for _, row in self._body for at in times.values() if at < len(row)
        )

    def labels(self, session: Session, rater: str) -> list[Label]:
        labels = []
        for line, row in self._body:
            cells = {field: unguarded(printable(padded(row, at + 1)[at])) for field, at in self._columns.items()}
            try:
                if filled_width(row) > self._width:
                    raise InputError(tr("It has more cells than the header. Check the separator and the decimal mark."))
                labels.append(self._label(cells, session, rater))
            except InputError as error:
                error.args = (tr("line {line}: {problem}", line=line, problem=error),)
                raise
        return labels

    def _seconds(self, cells: Mapping[str, str], field: str, session: Session) -> float:
        numbers, stamps = NumberReader(self._decimal), StampReader()
        value = numbers.read(cells[field])
        if value is not None:
            value *= TIME_UNITS_S[unit_in(numbers.unit) or self._units[field] or self._units["start"] or "s"]
        elif (value := stamps.read(cells[field])) is not None and stamps.origin:
            start = session.info.start
            if start is None or stamps.unclear_date:
                value = None
            else:
                origin = (
                    stamps.origin
                    if stamps.origin.tzinfo and start.tzinfo
                    else stamps.origin.replace(tzinfo=start.tzinfo)
                )
                value += (origin - start).total_seconds()
        if value is None or not math.isfinite(value):
            raise InputError(
                tr('"{text}" is not a time. Give seconds from the start of the session.', text=cells[field])
            )
        return value

    def _label(self, cells: Mapping[str, str], session: Session, rater: str) -> Label:
        start_s = self._seconds(cells, "start", session)
        end_s = (
            self._seconds(cells, "end", session)
            if "end" in cells
            else start_s + self._seconds(cells, "duration", session)
        )
        if end_s <= start_s:
            raise InputError(
                tr("The label ends at {end:g} s, not after its start at {start:g} s.", end=end_s, start=start_s)
            )
        if start_s < -OVERHANG_S or start_s >= session.duration_s or not 0 < end_s < 2 * session.duration_s:
            raise InputError(
                tr(
                    "The label from {start:g} to {end:g} s is outside the session, which lasts {length:g} s. "
                    "Check the session and the unit of time.",
                    start=start_s,
                    end=end_s,
                    length=session.duration_s,
                )
            )
        channel = cells.get("channel", "")
        if channel not in session.channels:
            every = _keyword(channel) in _EVERY_CHANNEL
            channel = ALL_CHANNELS if every else find_channel(session.channels.values(), plain(channel)).name
        grade = cells.get("grade", "")
        return Label(
            max(start_s, 0.0),
            min(end_s, session.duration_s),
            _chosen(cells["value"], _VALUES, VALUES),
            channel,
            cells.get("rater") or rater,
            NO_GRADE
            if is_missing(grade) or grade == str(NO_GRADE)
            else GRADES.index(_chosen(grade, {x: x for x in GRADES}, GRADES)),
            _reason(cells.get("reason", "")),
            "imported",
            _made_utc(cells.get("made_utc", "")),
        )


def _chosen(cell: str, meanings: Mapping[str, str], shown: Sequence[str]) -> str:
    if _keyword(cell) not in meanings:
        raise InputError(tr('"{text}" is not one of: {known}.', text=cell, known=", ".join(shown)))
    return meanings[_keyword(cell)]


def _reason(cell: str) -> str:
    return _keyword(cell) if _keyword(cell) in LABEL_REASONS else cell


def _made_utc(cell: str) -> str:
    moment = read_moment(cell)
    return moment.astimezone(UTC).isoformat(timespec="milliseconds") if moment and moment.tzinfo else now_text()
