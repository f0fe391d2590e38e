"""The side panel's figures of the selection, and the session's table of those that were kept."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QWidget

from app.errors import InputError
from app.operations.analysis.result import Range
from app.operations.analysis.selection import SelectionMeter
from app.operations.labelling import measurements
from app.operations.labelling.marking import Marking
from app.progress import Progress
from app.session.annotations import Measurement, new_id, now_text
from app.session.change import Change
from app.session.model import Session
from app.text import clock_text, tr
from app.widgets.actions import Command
from app.widgets.background import Updater
from app.widgets.common import STRETCH, ElidedLabel, ask_save_path, column, plain_label, row
from app.widgets.page import Shell
from app.widgets.review.item_list import Column, GroupedList, ItemList

_UNKNOWN = "–"


def _amplitude_text(value: float, row: Measurement) -> str:
    """To three figures of the peak to peak, so that a small wave on a large level can still be read."""
    size = row.maximum - row.minimum or abs(value) or 1.0
    if not 1e-4 <= size < 1e7:
        return f"{value:.4g}"
    return f"{round(value, decimals := max(0, 2 - math.floor(math.log10(size)))) + 0.0:.{decimals}f}"


def _range_text(span: Range | Measurement) -> str:
    edges = {"start": clock_text(span.start_s, 3), "end": clock_text(span.end_s, 3)}
    return tr("{start} to {end}: {seconds:.3f} s", seconds=span.end_s - span.start_s, **edges)


def _figure_columns(session: Session) -> list[Column]:
    def figure(title: str, value: Callable[[Measurement], float], text: Callable[[float, Measurement], str]) -> Column:
        return Column(
            title,
            lambda x: text(value(x), x) if math.isfinite(value(x)) else _UNKNOWN,
            lambda x: value(x) if math.isfinite(value(x)) else -math.inf,
        )

    def channel(row: Measurement) -> str:
        unit = measurements.unit_of(session, row)
        return row.channel if not unit or row.channel.endswith(f"({unit})") else f"{row.channel} ({unit})"

    return [
        Column(tr("Channel"), channel),
        figure(tr("Change"), attrgetter("change"), _amplitude_text),
        figure(tr("Mean"), attrgetter("mean"), _amplitude_text),
        figure(tr("Min"), attrgetter("minimum"), _amplitude_text),
        figure(tr("Max"), attrgetter("maximum"), _amplitude_text),
        figure(tr("P–P"), lambda x: x.maximum - x.minimum, _amplitude_text),
        figure(tr("Beats"), attrgetter("beats"), lambda value, _: f"{value:.0f}"),
        figure(tr("bpm"), attrgetter("mean_bpm"), lambda value, _: f"{value:.1f}"),
    ]


class MeasurePanel(QWidget):
    """`catch_up` waits until the corrected analysis holds every edit."""

    def __init__(self, shell: Shell, marking: Marking, catch_up: Callable[[], None]) -> None:
        super().__init__()
        self._shell, self._marking, self._catch_up = shell, marking, catch_up
        self._meter, self.updater = SelectionMeter(), Updater(self)
        self._range_s: tuple[float, float] | None = None
        self._names: list[str] = []
        self._asked: object = None
        self.rows: list[Measurement] = []
        self.heading, self.notes = ElidedLabel(kind="heading"), plain_label(kind="muted", wrap=True)
        self.current = ItemList(_figure_columns(marking.session), sortable=False)
        self.table = GroupedList(_figure_columns(marking.session), _range_text, attrgetter("note"))
        self.with_bad = QCheckBox(tr("Count bad time in the amplitudes"))
        self.with_bad.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.with_bad.toggled.connect(self.measure_again)
        button = shell.actions.button
        keeping = row(self.with_bad, STRETCH, button("keep_measurement"))
        kept = row(
            plain_label(tr("Kept with the session"), "heading"),
            STRETCH,
            *map(button, ("delete_row", "copy_table", "export_table")),
        )
        self.setLayout(
            layout := column(
                self.heading, self.current, self.notes, keeping, kept, self.table, margin=3, grow=self.table
            )
        )
        layout.setSpacing(4)
        self.updater.failed.connect(shell.banner.say)

    def commands(self) -> dict[str, Command]:
        def any_kept() -> bool:
            return bool(self._marking.session.measurements)

        return {
            "keep_measurement": Command(self._keep, self._marking.editor.is_writable),
            "copy_table": Command(self._copy, any_kept),
            "export_table": Command(self._export, any_kept),
        }

    def show_kept(self) -> None:
        session = self._marking.session
        places = {name: place for place, name in enumerate(session.channels)}

        def order(row: Measurement) -> tuple[float, float, str, int]:
            return row.start_s, row.end_s, row.made_utc, places.get(row.channel, len(places))

        self.table.show_items(sorted(session.measurements.values(), key=order))

    def follow(self, range_s: tuple[float, float] | None, channels: list[str]) -> None:
        self._range_s = range_s if range_s and range_s[1] > range_s[0] else None
        self._names = list(dict.fromkeys([*channels, *self._marking.session.intervals]))
        if self.isVisible():
            self._measure()

    def measure_again(self) -> None:
        """Call when the beats, the labels or a channel have changed."""
        self._asked = None
        self.follow(self._range_s, self._names)

    def showEvent(self, _event: object) -> None:
        self._measure()

    def _measure(self) -> None:
        marking, asked = self._marking, (self._range_s, self._names)
        if asked == self._asked:
            return
        self._asked = asked
        self.current.fit_height(len(self._names))
        if not self._range_s:
            self.updater.drop()
            self.heading.setText(tr("Drag over the traces, or press Ctrl+A."))
            self._show([])
            return
        within = Range(*self._range_s)
        self.heading.setText(_range_text(within))
        session = marking.session.snapshot(partial(_is_of, marking.rater) if marking.blind else None)
        inputs = (session, None if marking.blind else marking.corrected, self._names, within, self.with_bad.isChecked())

        def work(progress: Progress) -> list[Measurement]:
            return self._meter.measure(*inputs, progress)

        self.updater.request(work, self._show)
        self.current.set_faded(True)

    def _show(self, rows: list[Measurement]) -> None:
        self.rows = rows
        self.current.show_items(rows)
        self.current.set_faded(self.updater.busy and bool(rows))
        self.notes.setText("; ".join(f"{row.channel}: {row.note}" for row in rows if row.note))

    def _keep(self) -> None:
        if not self._range_s:
            raise InputError(tr("Select a range first: Shift-drag over the traces, or press Ctrl+A."))
        self._catch_up()
        self._asked = None
        self._measure()
        self.updater.finish(tr("Measuring…"))
        now = now_text()
        rows = [replace(x, id=new_id(), made_utc=now) for x in self.rows if (x.start_s, x.end_s) == self._range_s]
        self._marking.editor.apply(Change(rows))
        if rows:
            self.table.scroll_to(rows[-1])
            if not self.isVisible():
                self._shell.banner.reply(tr("Kept. The table is under Measure in the side panel."))

    def _copy(self) -> None:
        QApplication.clipboard().setText(measurements.table_text(self._marking.session, self.table.rows.items))
        self._shell.banner.reply(tr("The table of measurements is on the clipboard."))

    def _export(self) -> None:
        path = self._marking.editor.path
        start = path.with_name(f"{path.stem}_measurements.csv")
        if out := ask_save_path(self, tr("Export the measurements"), "CSV (*.csv)", start):
            measurements.write_measurements(self._marking.session, self.table.rows.items, out, force=True)
            self._shell.banner.say(tr("The measurements are in {path}.", path=out))


def _is_of(rater: str, annotation: object) -> bool:
    return getattr(annotation, "rater", rater) == rater
