"""The lanes beside the channels' own, in review and live: measures, cancelled pulses and spectrograms."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from app.operations.analysis.display import usual_passband
from app.operations.analysis.result import DUAL
from app.operations.analysis.spectrogram import RANGE_DB, Spectrogram, spectrogram
from app.operations.analysis.traces import LONGEST_SHAPED_S, Overlay
from app.operations.recording.preferences import Preferences
from app.progress import Progress
from app.session.channel import Channel, ChannelInfo
from app.text import tr
from app.widgets.actions import Command
from app.widgets.background import Updater
from app.widgets.common import plain_caption
from app.widgets.traces.derived_painting import picture_of
from app.widgets.traces.geometry import Lane
from app.widgets.traces.view import TraceView

# A derived lane's key begins with one of these. No channel's name holds a line break.
_MEASURE, _CANCELLED, _SPECTROGRAM = "measure\n", "cancelled\n", "spectrogram\n"
_ON_REQUEST = "cancelled on request\n"  # hidden at first, and remembered apart
_RATE_LANES = (_MEASURE + "heart_rate.bpm", _MEASURE + "interval_ms")
# Working out a spectrogram slows painting. So it waits for the frame, and a slow one until the view has come to rest.
_PAINTED_S, _AT_REST_S = 0.001, 0.15
_UNIT = re.compile(r"\s*[(（]([^()（）]*)[)）]$")


class DerivedLanes(QObject):
    """Which of them show is remembered between sessions."""

    def __init__(self, view: TraceView, preferences: Preferences) -> None:
        super().__init__(view)
        self._view, self._preferences = view, preferences
        self.updater = Updater(view)
        self._overlays: Sequence[Overlay] = ()
        self._cancelled: dict[str, Lane] = {}
        self._hidden_sources: set[str] = set()
        self._requested: object = None
        self.also_offered: list[QAction] = []  # in the menu, after the lanes
        self._offer()
        view.lanes_changed.connect(self._lanes_changed)

    def commands(self) -> dict[str, Command]:
        view = self._view
        rates = [key for key in _RATE_LANES if key in view.lanes]
        chosen = view.lanes.get(view.chosen)
        owners = [chosen.owner if chosen.title else view.chosen] if chosen else view.shown_channels[:1]
        pictures = [_SPECTROGRAM + name for name in owners if name]
        return {
            "lanes": Command(self._show_menu),
            "rate_lanes": Command(partial(self._toggle, rates), lambda: bool(rates), partial(self._showing, rates)),
            "spectrogram": Command(
                partial(self._toggle, pictures), lambda: bool(pictures), partial(self._showing, pictures)
            ),
        }

    def _showing(self, keys: list[str]) -> bool:
        return any(self._view.lanes[key].visible for key in keys)

    def _toggle(self, keys: list[str]) -> None:
        self._view.set_visible(keys, not self._showing(keys))

    @property
    def shows_measures(self) -> bool:
        return any(key.startswith(_MEASURE) for key in self._view.shown)

    def show_overlays(self, overlays: Sequence[Overlay]) -> None:
        self._overlays = overlays
        self._offer()

    def offer_cancelled(self, pulses: Mapping[str, Sequence[str]], on_request: bool = False) -> dict[str, str]:
        """Takes each source's pulse channel and references. Returns the keys under which to draw their waveforms."""
        self._cancelled, prefix = {}, _ON_REQUEST if on_request else _CANCELLED
        for source, (pulse, *references) in pulses.items():
            title = tr("Dual pulse") if source == DUAL else tr("Cancelled pulse")
            info = replace(self._view.lanes[pulse].info, name=prefix + source)
            last = max((pulse, *references)[: 2 if source == DUAL else 1], key=list(self._view.lanes).index)
            self._cancelled[info.name] = Lane(info, title=title, subtitle=pulse * (source != DUAL), owner=last, rows=())
        self._offer()
        return {source: prefix + source for source in pulses}

    def _offer(self) -> None:
        channels = {name: lane.info for name, lane in self._view.channel_lanes.items()}
        lanes = [
            Lane(
                ChannelInfo(_SPECTROGRAM + name, info.role, "Hz"),
                title=tr("Spectrogram"),
                subtitle=name,
                owner=name,
                rows=(),
                is_spectrogram=True,
            )
            for name, info in channels.items()
        ]
        lanes += [*self._cancelled.values(), *(_lane_of(overlay, channels) for overlay in self._overlays)]
        for lane in lanes:
            lane.visible = (lane.info.name in self._preferences.toggled_lanes) != _shown_at_first(lane.info.name)
        self._view.set_derived(lanes)
        self._choose_lines()

    def _lanes_changed(self) -> None:
        lanes = {key: lane for key, lane in self._view.lanes.items() if lane.title}
        toggled = [key for key, lane in lanes.items() if lane.visible != _shown_at_first(key)]
        self._preferences.toggled_lanes = [
            *(key for key in self._preferences.toggled_lanes if key not in lanes),
            *toggled,
        ]
        self._choose_lines()

    def _choose_lines(self) -> None:
        """With a channel chosen, only its lines lie over the reference's."""
        view, changed = self._view, False
        for overlay in self._overlays:
            if not (lane := view.lanes.get(_MEASURE + overlay.key)):
                continue
            lines = [line for line in overlay.lines if overlay.channel or line.source not in self._hidden_sources]
            if any(line.channel == view.chosen and not line.is_reference for line in lines) and view.chosen:
                lines = [line for line in lines if line.is_reference or line.channel == view.chosen]
            changed |= lane.visible and lines != lane.lines
            lane.lines, lane.note = lines, overlay.note
        if changed:
            view.stale.emit()

    def _show_menu(self) -> None:
        self.menu = menu = QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        derived = {key: lane for key, lane in self._view.lanes.items() if lane.title}
        groups = dict.fromkeys(tr(overlay.measure) for overlay in self._overlays)
        for group in groups:
            keys = [_MEASURE + overlay.key for overlay in self._overlays if tr(overlay.measure) == group]
            self._add_lanes(menu.addMenu(group) if len(keys) > 2 else menu, keys)
        if not groups:
            menu.addAction(tr("Rates and other measures show once beats have been found")).setEnabled(False)
        menu.addSeparator()
        self._add_lanes(menu, list(self._cancelled))
        self._add_lanes(menu.addMenu(tr("Spectrogram")), [key for key in derived if key.startswith(_SPECTROGRAM)])
        if names := {line.source: line.name for x in self._overlays if not x.channel for line in x.lines}:
            sensors = menu.addMenu(tr("Sensors to overlay"))
            for source, name in names.items():
                action = sensors.addAction(plain_caption(name))
                action.setCheckable(True)
                action.setChecked(source not in self._hidden_sources)
                action.toggled.connect(lambda _, source=source: self._toggle_source(source))
        menu.addActions(self.also_offered)
        menu.popup(self._view.mapToGlobal(self._view.canvas.pos()))

    def _add_lanes(self, menu: QMenu, keys: list[str]) -> None:
        for key in keys:
            lane = self._view.lanes[key]
            action = menu.addAction(plain_caption(lane.full_title))
            action.setCheckable(True)
            action.setChecked(lane.visible)
            action.toggled.connect(lambda on, key=key: self._view.set_visible({key} & self._view.lanes.keys(), on))

    def _toggle_source(self, source: str) -> None:
        self._hidden_sources ^= {source}
        self._choose_lines()

    @property
    def shows_spectrograms(self) -> bool:
        return any(lane.is_spectrogram for lane in self._view.frame.lanes)

    def update_spectrograms(self, channels: Mapping[str, Channel], start_s: float, end_s: float) -> None:
        """Ask for those on screen, unless they are as last asked for."""
        wanted = {}
        for lane in self._view.frame.lanes:
            if lane.is_spectrogram and (channel := channels.get(lane.owner)):
                top_hz = (
                    lane.high if math.isfinite(lane.high) else usual_passband(channel.role, channel.rate_hz).high_hz
                )
                lane.low, lane.high = 0.0, min(top_hz or math.inf, channel.rate_hz / 2)
                wanted[lane.info.name] = (channel, lane.high)

        def work(progress: Progress) -> dict[str, Spectrogram]:
            return {key: spectrogram(x, start_s, end_s, top_hz, progress) for key, (x, top_hz) in wanted.items()}

        request = (start_s, end_s, [(channel.info, top_hz) for channel, top_hz in wanted.values()])
        if wanted and request != self._requested:
            self._requested = request
            if is_slow := end_s - start_s > LONGEST_SHAPED_S:
                self.updater.drop()
            self.updater.request(work, self._show_spectrograms, _AT_REST_S if is_slow else _PAINTED_S)

    def _show_spectrograms(self, found: dict[str, Spectrogram]) -> None:
        for key, each in found.items():
            lane = self._view.lanes[key]
            lane.picture = picture_of(each)
            lane.note = tr(
                "{seconds:.3g} s windows; yellow is the strongest in view, and violet {db:.0f} dB less",
                seconds=each.window_s,
                db=RANGE_DB,
            )
        self._view.canvas.viewport().update()


def _shown_at_first(key: str) -> bool:
    return key == _CANCELLED + DUAL


def _lane_of(overlay: Overlay, channels: Mapping[str, ChannelInfo]) -> Lane:
    title, key = tr(overlay.title), _MEASURE + overlay.key
    bracket = _UNIT.search(title)
    info = ChannelInfo(key, "other", bracket[1] if bracket else "")
    if own := channels.get(overlay.channel):
        info = ChannelInfo(key, own.role, own.unit)
    title = title[: bracket.start()] if bracket else title
    return Lane(
        info, title=title, subtitle=overlay.channel, owner=overlay.channel, rows=(), lines=[], decimals=overlay.decimals
    )
