"""The channels of a file being imported: a table to correct them in, and a glimpse of one."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QComboBox, QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from app.acquisition.wording import choice_text
from app.session.channel import ROLES, Channel, ChannelInfo, Clock
from app.session.model import Intervals
from app.session.spans import runs
from app.text import clock_text, tr
from app.widgets import theme
from app.widgets.common import choice, plain_tip

SHOWN_S = 10.0
MAX_POINTS = 10_000
_ROLE, _UNIT = 1, 2  # columns


def _tachogram(name: str, series: Intervals) -> Channel:
    """Each interval at the time of its first beat, with a missing sample in each gap."""
    starts_s = series.arrival_s - series.rr_s
    resumed = np.flatnonzero(starts_s[1:] - series.arrival_s[:-1] > 0.001) + 1
    time_s = np.insert(starts_s, resumed, series.arrival_s[resumed - 1])
    clock = Clock(1 / series.rr_s[-1], np.arange(len(time_s), dtype=float), time_s)
    return Channel(ChannelInfo(name, unit="ms"), np.insert(1000 * series.rr_s, resumed, np.nan), clock)


class ChannelTable(QTableWidget):
    def __init__(self, roles: Mapping[str, str], units: Mapping[str, str]) -> None:
        titles = [tr("Channel"), tr("Role"), tr("Unit"), tr("Rate (Hz)"), tr("Length"), tr("Gaps")]
        super().__init__(0, len(titles))
        self.setHorizontalHeaderLabels(titles)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for at, width in enumerate((130, 100, 90, 80, 60), 1):
            self.setColumnWidth(at, width)
        self.verticalHeader().hide()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setWordWrap(False)
        self.channels: list[Channel] = []
        self._tachograms: list[Channel] = []
        self.role_boxes: dict[str, QComboBox] = {}
        self.unit_boxes: dict[str, QLineEdit] = {}
        # The operator's corrections, which outlast a new reading of the file.
        self._roles, self._units = dict(roles), dict(units)

    def show_channels(self, channels: list[Channel], intervals: Mapping[str, Intervals] | None = None) -> None:
        self._roles, self._units = self.roles(), self.units()
        self.setRowCount(0)
        self._tachograms = [_tachogram(*entry) for entry in (intervals or {}).items()]
        if channels or intervals:
            self.role_boxes, self.unit_boxes, self.channels = {}, {}, channels
        self.setRowCount(len(channels) + len(self._tachograms))
        for at, channel in enumerate(channels):
            name = channel.name
            self._describe(at, channel, {3: f"{channel.rate_hz:.6g}"})
            self.role_boxes[name] = choice([(choice_text(x), x) for x in ROLES], self._roles.get(name, channel.role))
            self.unit_boxes[name] = QLineEdit(self._units.get(name, channel.info.unit))
            self.setCellWidget(at, _ROLE, self.role_boxes[name])
            self.setCellWidget(at, _UNIT, self.unit_boxes[name])
        for at, tachogram in enumerate(self._tachograms, len(channels)):
            self._describe(at, tachogram, {_ROLE: tr("Intervals"), _UNIT: "ms"})
        self.selectRow(next((at for at, channel in enumerate(channels) if channel.role != "other"), 0))

    def _describe(self, row: int, channel: Channel, cells: dict[int, str]) -> None:
        length_s = channel.end_s - channel.start_s
        length = clock_text(length_s, 0 if length_s >= 10 else 3)
        for place, text in {0: channel.name, 4: length, 5: str(len(channel.gaps())), **cells}.items():
            item = QTableWidgetItem(text)
            item.setToolTip(plain_tip(text))
            self.setItem(row, place, item)

    def shown(self, row: int) -> Channel:
        return [*self.channels, *self._tachograms][row]

    def roles(self) -> dict[str, str]:
        """Those that differ from the guesses."""
        if not self.rowCount():
            return self._roles
        return {x.name: role for x in self.channels if (role := self.role_boxes[x.name].currentData()) != x.role}

    def units(self) -> dict[str, str]:
        if not self.rowCount():
            return self._units
        return {x.name: unit for x in self.channels if (unit := self.unit_boxes[x.name].text().strip()) != x.info.unit}


class Glimpse(QWidget):
    """The first seconds of a channel, on a grid of seconds by which a wrong rate shows at once."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(130)
        self._channel: Channel | None = None
        self._time_s = self._values = np.empty(0)

    def show_channel(self, channel: Channel | None) -> None:
        self._channel = channel
        if channel:
            gaps = channel.gaps()
            first = gaps[0].stop if gaps and gaps[0].first == 0 else 0
            stop = min(len(channel.samples), first + max(100, int(SHOWN_S * channel.rate_hz)))
            step = 1 + (stop - first) // MAX_POINTS
            self._time_s = channel.time_s(np.arange(first, stop, step))
            self._values = np.asarray(channel.samples[first:stop:step], dtype=float)
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours, line = theme.current(), self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setPen(QColor(colours.border))
            painter.setBrush(QColor(colours.surface))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if not self._channel or np.isfinite(self._values).sum() < 2:
                return
            area = QRectF(self.rect()).adjusted(8, line + 8, -8, -line - 6)
            first_s, last_s = self._time_s[[0, -1]]
            low, high = np.nanmin(self._values), np.nanmax(self._values)
            scale = area.width() / (last_s - first_s)
            tick_s = 10.0 ** np.ceil(np.log10((last_s - first_s) / 15))
            for time_s in np.arange(np.ceil(first_s / tick_s) * tick_s, last_s - 40 / scale, tick_s):
                x = area.left() + (time_s - first_s) * scale
                painter.setPen(QColor(colours.border))
                painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
                painter.setPen(QColor(colours.muted))
                painter.drawText(QPointF(x, area.bottom() + line), f"{time_s + 0:.6g} s")
            title = f"{self._channel.name}   {low:.7g} … {high:.7g} {self._channel.info.unit}"
            painter.setPen(QColor(colours.muted))
            painter.drawText(QRectF(area.left(), 4, area.width(), line), Qt.TextFlag.TextSingleLine, title)
            xs = area.left() + (self._time_s - first_s) * scale
            ys = area.center().y() - (self._values - (low + high) / 2) * area.height() / ((high - low) or 1.0)
            painter.setPen(QPen(QColor(colours.role_colour(self._channel.role)), 0))
            for first, stop in runs(np.isfinite(ys)):
                painter.drawPolyline(QPolygonF(list(map(QPointF, xs[first:stop].tolist(), ys[first:stop].tolist()))))
