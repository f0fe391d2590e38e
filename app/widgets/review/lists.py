"""The lists of the side panel: labels and markers. A click goes there."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from app.session.annotations import Label
from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.common import ElidedLabel, column
from app.widgets.review.decoration import rater_name
from app.widgets.review.item_list import Column, ItemList
from app.widgets.traces.label_bands import label_caption, origin_text

_WORDS_OF = attrgetter("value", "reason", "grade", "channel", "rater", "origin")


def span_columns(decimals: int = 1) -> list[Column]:
    """Start, end and length, of anything that has the first two."""

    def length_text(span: Any) -> str:
        length_s = span.end_s - span.start_s
        return (
            tr("{seconds} s", seconds=f"{length_s:.{decimals}f}")
            if length_s < 59.95
            else clock_text(length_s, decimals - 1)
        )

    return [
        Column(tr("Start"), lambda x: clock_text(x.start_s, decimals), attrgetter("start_s")),
        Column(tr("End"), lambda x: clock_text(x.end_s, decimals), attrgetter("end_s")),
        Column(tr("Length"), length_text, lambda x: x.end_s - x.start_s),
    ]


class LabelList(QWidget):
    """Shows the labels that hold every word of its filter."""

    def __init__(self) -> None:
        super().__init__()
        rater = Column(tr("Rater"), lambda x: rater_name(x.rater))
        self._described = [
            Column(
                tr("Label"), lambda x: label_caption(x, False), colour=lambda x: theme.current().value_colour(x.value)
            ),
            Column(tr("Channel"), lambda x: x.channel or tr("all")),
            rater,
            Column(tr("Origin"), origin_text),
        ]
        self.table = ItemList(columns := [*span_columns(), *self._described])
        self._rater_column = columns.index(rater)
        self._labels: list[Label] = []
        self.filter = QLineEdit(placeholderText=tr("Filter by label, reason, channel, rater or origin"))
        self.filter.setClearButtonEnabled(True)
        self.filter.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.filter.textChanged.connect(self._apply_filter)
        self.total = ElidedLabel(kind="muted")
        self.setLayout(layout := column(self.filter, self.table, self.total, margin=3, grow=self.table))
        layout.setSpacing(3)

    def show_labels(self, labels: Iterable[Label], name_raters: bool) -> None:
        self._labels = sorted(labels, key=attrgetter("start_s"))
        self.table.setColumnHidden(self._rater_column, not name_raters)
        self._apply_filter()

    def _apply_filter(self) -> None:
        shown = self._labels
        if words := self.filter.text().casefold().split():
            kinds = {_WORDS_OF(label): label for label in shown}  # Few differ in anything but their times.
            texts = {key: " ".join(x.text(label) for x in self._described).casefold() for key, label in kinds.items()}
            wanted = {key for key, text in texts.items() if all(word in text for word in words)}
            shown = [label for label in shown if _WORDS_OF(label) in wanted]
        self.table.show_items(shown)
        total = clock_text(sum(label.end_s - label.start_s for label in shown))
        counts = {"shown": len(shown), "count": len(self._labels)}
        self.total.setText(tr("{shown} of {count} labels, {time} in all", time=total, **counts))


def marker_list() -> ItemList:
    time = Column(tr("Time"), lambda x: clock_text(x.time_s, 1), attrgetter("time_s"))
    return ItemList([time, Column(tr("Marker"), attrgetter("text"))])
