"""Stacked traces on one time axis."""

import math
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView, QScrollBar, QWidget

from app.operations.analysis.display import usual_passband
from app.operations.analysis.traces import LONGEST_SHAPED_S, trace
from app.session.annotations import ALL_CHANNELS
from app.session.channel import Channel, ChannelInfo
from app.text import tr
from app.widgets import theme
from app.widgets.common import column, row
from app.widgets.traces import derived_painting, overlay
from app.widgets.traces.derived_painting import PixelLine
from app.widgets.traces.geometry import BAND_PX, LOWEST_SIGNAL_PX, STRIP_PX, Geometry, Hit, Lane
from app.widgets.traces.margins import LaneHeaders, TimeAxis

MOST_SHOWN_AT_FIRST = 12
_LOWEST_LANE_PX = 18
_SMOOTHED_INK = 12  # pixels of line per column


@contextmanager
def _contained() -> Iterator[None]:
    """An exception that escapes a graphics view's painting crashes the process, and any recording with it."""
    try:
        yield
    except Exception:  # noqa: BLE001
        sys.excepthook(*sys.exc_info())


class _Curve(pg.PlotCurveItem):
    """Claims the whole canvas, which spares measuring its points for every frame."""

    _EVERYWHERE = QRectF(0, 0, 1e5, 1e5)

    def boundingRect(self) -> QRectF:
        return self._EVERYWHERE


class TraceCanvas(pg.GraphicsView):
    """A scene in pixels, so that panning moves no axis and repaints once."""

    pressed = Signal(object, object)  # Hit, QMouseEvent
    moved = Signal(object, object)
    released = Signal(object, object)
    wheeled = Signal(object, object)  # Hit, QWheelEvent
    left = Signal()
    resized = Signal()

    def __init__(self, geometry: Geometry, until_now: bool) -> None:
        self._geometry, self._until_now = geometry, until_now
        self.decor, self.chosen = overlay.Decor(), ALL_CHANNELS
        self.curves: list[tuple[np.ndarray, np.ndarray]] = []
        self.strokes: list[list[PixelLine]] = []  # by lane
        super().__init__(background=None)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setAcceptDrops(False)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setMinimumSize(200, 120)

    def drawBackground(self, painter: QPainter, _rect: QRectF) -> None:
        zero_s = self._geometry.end_s if self._until_now else 0.0
        with _contained():
            overlay.paint_behind(painter, self._geometry, self.decor, self.chosen, zero_s)
            for index, lane in enumerate(self._geometry.lanes):
                if lane.picture:
                    derived_painting.paint_picture(painter, self._geometry, index, lane.picture)

    def drawForeground(self, painter: QPainter, _rect: QRectF) -> None:
        with _contained():
            overlay.use_small_font(painter)
            for index, strokes in enumerate(self.strokes):
                derived_painting.paint_strokes(painter, strokes, self._geometry.width)
                derived_painting.paint_note(painter, self._geometry, index, strokes)
            overlay.paint_in_front(painter, self._geometry, self.decor, self.curves)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._geometry.width, self._geometry.height = self.width(), self.height()
        self.resized.emit()

    def _hit(self, event: QMouseEvent | QWheelEvent) -> Hit:
        return self._geometry.hit(event.position().x(), event.position().y())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit(self._hit(event), event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.moved.emit(self._hit(event), event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.released.emit(self._hit(event), event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.wheeled.emit(self._hit(event), event)

    def leaveEvent(self, _event: QEvent) -> None:
        self.left.emit()


class TraceView(QWidget):
    """Holds which channels show, how tall, and which one is chosen. Its owner supplies samples and decor."""

    stale = Signal()  # the owner should call `draw`
    lanes_changed = Signal()  # visibility or the chosen channel

    def __init__(self, live: bool) -> None:
        super().__init__()
        self.frame = Geometry()
        self.lanes: dict[str, Lane] = {}
        self.mode = "raw"
        self.problems: Mapping[str, str] = {}  # by channel, to write over it
        self._live = live
        self._items: list[Any] = []
        self._shown_state: object = None
        self.canvas, self.headers = TraceCanvas(self.frame, live), LaneHeaders(self.frame)
        self._axis = TimeAxis(self.frame, live)
        self._scroll = QScrollBar(Qt.Orientation.Vertical)
        self._scroll.valueChanged.connect(self._place_lanes)
        plot = row(self.headers, self.canvas, self._scroll, grow=self.canvas)
        self.setLayout(layout := column(plot, self._axis, grow=plot))
        for each in (plot, layout):
            each.setSpacing(0)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFocusProxy(self.canvas)
        self.canvas.resized.connect(self._place_lanes)
        self.headers.clicked.connect(self._header_clicked)
        self.headers.magnified.connect(self.magnify)
        theme.notifier.changed.connect(self._arrange)

    @property
    def chosen(self) -> str:
        return self.canvas.chosen

    @property
    def shown(self) -> list[str]:
        return [name for name, lane in self.lanes.items() if lane.visible]

    @property
    def shown_channels(self) -> list[str]:
        return [name for name, lane in self.lanes.items() if lane.visible and not lane.title]

    @property
    def channel_lanes(self) -> dict[str, Lane]:
        return {name: lane for name, lane in self.lanes.items() if not lane.title}

    @property
    def chosen_channel(self) -> str:
        """All channels while a derived lane is chosen."""
        return ALL_CHANNELS if self.chosen and self.lanes[self.chosen].title else self.chosen

    def set_derived(self, derived: list[Lane]) -> None:
        """Each goes under its owner, or else last. One that was there before keeps its scale and picture."""
        places = {name: index for index, name in enumerate(self.channel_lanes)}
        lanes = [*self.channel_lanes.values(), *(self.lanes.get(lane.info.name, lane) for lane in derived)]
        for lane in derived:
            self.lanes.get(lane.info.name, lane).info = lane.info
        lanes.sort(key=lambda lane: places.get(lane.owner or lane.info.name, len(places)))
        if lanes != list(self.lanes.values()):
            self.lanes = {lane.info.name: lane for lane in lanes}
            self.canvas.chosen = self.chosen if self.chosen in self.lanes else ALL_CHANNELS
            self._arrange()

    def set_channels(self, infos: Iterable[ChannelInfo], hidden: Collection[str] = ()) -> None:
        self.lanes = {
            info.name: Lane(info, info.name not in hidden and index < MOST_SHOWN_AT_FIRST)
            for index, info in enumerate(infos)
        }
        self._arrange()

    def set_visible(self, names: Iterable[str], visible: bool) -> None:
        for name in names:
            self.lanes[name].visible = visible
        self._arrange()

    def set_rows(self, names: tuple[str, ...], comparing: bool) -> None:
        """Name the rows at the foot of each channel. While `comparing`, lanes scroll before they give up the names."""
        if comparing != self.frame.comparing or any(lane.rows != names for lane in self.channel_lanes.values()):
            self.frame.comparing = comparing
            for lane in self.channel_lanes.values():
                lane.rows = names
            self._arrange()

    def set_mode(self, mode: str) -> None:
        self.mode = mode
        for lane in self.channel_lanes.values():
            lane.fit()
        self.stale.emit()

    def choose(self, name: str) -> None:
        self.canvas.chosen = self.headers.chosen = name if name in self.shown else ALL_CHANNELS
        if self.chosen:
            index, scroll = self.shown.index(self.chosen), self._scroll
            scroll.setValue(min(max(scroll.value(), index - scroll.pageStep() + 1), index))
        self.headers.update()
        self.canvas.viewport().update()
        self.lanes_changed.emit()

    def choose_next(self, step: int) -> None:
        names = [ALL_CHANNELS, *self.shown]
        self.choose(names[(names.index(self.chosen) + step) % len(names)])

    def _header_clicked(self, name: str) -> None:
        self.choose(ALL_CHANNELS if name == self.chosen else name)
        self.setFocus()

    def magnify(self, name: str, factor: float) -> None:
        for lane in self._lanes_of(name):
            lane.magnify(factor)
        self.stale.emit()

    def fit(self, name: str) -> None:
        for lane in self._lanes_of(name):
            lane.fit()
        self.stale.emit()

    def _lanes_of(self, name: str) -> list[Lane]:
        return [self.lanes[name]] if name else [lane for lane in self.lanes.values() if not lane.is_spectrogram]

    def _arrange(self) -> None:
        if not any(lane.visible for lane in self.lanes.values()):
            for lane in list(self.channel_lanes.values())[:MOST_SHOWN_AT_FIRST]:
                lane.visible = True
        self._place_lanes()
        self.choose(self.chosen)

    def _place_lanes(self) -> None:
        """As many of the shown lanes as can be read at once; the rest are a scroll away."""
        rows = max((len(lane.rows) for lane in self.lanes.values()), default=0)
        lowest_px = LOWEST_SIGNAL_PX + rows * BAND_PX if self.frame.comparing else _LOWEST_LANE_PX
        room, shown = max(1, (self.frame.height - STRIP_PX) // lowest_px), self.shown
        with QSignalBlocker(self._scroll):
            self._scroll.setRange(0, max(0, len(shown) - room))
            self._scroll.setPageStep(room)
        self._scroll.setVisible(len(shown) > room)
        self.frame.lanes = [self.lanes[name] for name in shown[self._scroll.value() :][:room]]
        while len(self._items) < len(self.frame.lanes):  # Curves are reused: pyqtgraph leaks removed ones.
            self._items.append(_Curve())
            self.canvas.addItem(self._items[-1])
        for index, item in enumerate(self._items):
            item.setVisible(index < len(self.frame.lanes))
        for item, lane in zip(self._items, self.frame.lanes, strict=False):
            item.setPen(pg.mkPen(theme.current().role_colour(lane.info.role), width=1))
            item.setSegmentedLineMode("on" if self._scaled else "off")  # whichever is quicker for that pen
        self.canvas.curves, self.canvas.strokes, self._shown_state = [], [], None
        self.stale.emit()

    def draw(self, channels: Mapping[str, Channel], start_s: float, end_s: float) -> None:
        frame, curves, strokes = self.frame, [], []
        frame.start_s, frame.end_s = start_s, end_s
        for index, (lane, item) in enumerate(zip(frame.lanes, self._items, strict=False)):
            times_s = values = np.empty(0)
            if channel := channels.get(lane.info.name):
                mode = "raw" if lane.title else self.mode
                times_s, values = trace(channel, start_s, end_s, frame.width, mode, self._live, lane.passband)
                lane.note = lane.note if lane.title else self._note(lane, channel.rate_hz)
            lane.follow(values, steady=self._live)
            curves.append((frame.x(times_s), frame.y(index, values)))
            self._plot(item, *curves[-1])
            strokes.append(self._strokes(index, lane) if lane.lines else [])
        self.canvas.curves, self.canvas.strokes = curves, strokes
        self.canvas.viewport().update()
        written = [(str((x.low, x.high)), x.reading, x.verdict, x.healthy) for x in frame.lanes]
        state = (frame.width, frame.height, round(end_s - start_s, 6), written)
        if state != self._shown_state or not self._live:
            self._shown_state = state
            self.headers.update()
            self._axis.update()

    def _note(self, lane: Lane, rate_hz: float) -> str:
        """What stands between a channel's samples and its trace, and why it has no beats."""
        shaping = ""
        if self.mode != "raw" and self.frame.end_s - self.frame.start_s > LONGEST_SHAPED_S:
            shaping = tr("Shown raw. Zoom in to see the filtered signal.")
        elif self.mode == "filtered":
            shaping = (lane.passband or usual_passband(lane.info.role, rate_hz)).at_rate(rate_hz).text
        return "   ".join(filter(None, (shaping, self.problems.get(lane.info.name))))

    def _strokes(self, index: int, lane: Lane) -> list[PixelLine]:
        frame, lines = self.frame, lane.lines or []
        points = [line.within(frame.start_s, frame.end_s, frame.width) for line in lines]
        lane.follow(np.concatenate([values for _, values in points]), steady=self._live)
        return [
            PixelLine(line.name, pen, frame.x(t_s), frame.y(index, values))
            for line, pen, (t_s, values) in zip(lines, derived_painting.pens(lines), points, strict=True)
        ]

    @property
    def _scaled(self) -> bool:
        return self.devicePixelRatioF() > 1

    def _plot(self, item: Any, xs: np.ndarray, ys: np.ndarray) -> None:
        steps = abs(ys[1:] - ys[:-1])
        whole = math.isfinite(ink := float(steps.sum()))
        # Smoothing is slow on a solid block of ink and on a scaled display's wide pens, and adds nothing to either.
        smooth = not self._scaled and (ink if whole else float(np.nansum(steps))) < _SMOOTHED_INK * self.frame.width
        item.setData(x=xs, y=ys, connect="all" if whole else "finite", skipFiniteCheck=whole, antialias=smooth)

    def decorate(self, decor: overlay.Decor) -> None:
        self.canvas.decor = decor
        first = next((name for name, found in decor.landmarks_s.items() if found), None)
        if changed := [lane for name, lane in self.lanes.items() if lane.has_key != (name == first)]:
            for lane in changed:
                lane.has_key = not lane.has_key
            self.stale.emit()
        self.canvas.viewport().update()
