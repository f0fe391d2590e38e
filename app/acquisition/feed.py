"""Receives one device's blocks: places them on a grid, keeps the last minute, and watches the device's health."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from app.acquisition.grid import Grid, GridPiece
from app.acquisition.source import SILENT, State, Stream
from app.acquisition.timing import rate_warning
from app.session.channel import Channel, Clock
from app.text import mark, tr

KEPT_S = 64.0
_WATCHED_S = 2.0
_CLIPPED_SHARE = 0.005
_FLAT_LEVELS = 3
_RATE_KNOWN_S = 15.0
_STRAP_REPORTS = 240


class Tap(Protocol):
    """What a recorder hears from a feed, on the source's thread."""

    def piece(self, device: int, piece: GridPiece, clock: Clock) -> None: ...

    def event(self, device: int, kind: str, time_s: float, **values: Any) -> None: ...


@dataclass(frozen=True)
class DeviceStatus:
    name: str
    state: State
    alarm: str  # empty while all is well
    rate_hz: float | None  # as measured
    lost_share: float | None  # None where the packets have no counter
    battery_percent: float | None
    bpm: float | None  # from a heart-rate strap
    flags: dict[str, str]  # by channel: "clipping" or "flat"
    waiting: str = ""  # what a device that is being connected is waiting for
    waited_s: float = 0.0
    warning: str = ""  # it delivers, but something is amiss


class Feed:
    """The `Sink` of one source."""

    def __init__(self, index: int, stream: Stream, now_s: Callable[[], float]) -> None:
        self.index, self.stream, self.now_s = index, stream, now_s
        self.tap: Tap | None = None
        self.learnt: dict[str, Any] = {}
        self.reports: deque[tuple[float, float, list[float]]] = deque(maxlen=_STRAP_REPORTS)
        self.heard_at: float | None = None  # on the computer's clock, whatever the speed of a replay
        self._lock = threading.RLock()
        self._kept = round(KEPT_S * stream.rate_hz) + 1
        self._buffer = np.empty((len(stream.channels), 2 * self._kept))
        self._filled = self._lost = 0
        self._grid = Grid(stream, self._take)
        self._state, self._message = State.CONNECTING, ""
        self._waiting, self._waiting_since = "", 0.0

    @property
    def clock(self) -> Clock:
        return self._grid.clock

    @property
    def count(self) -> int:
        """Grid positions so far, lost ones included."""
        return self._grid.count

    @property
    def ended(self) -> bool:
        return self._state == State.ENDED

    def block(self, first: int, samples: np.ndarray, arrival_s: float) -> None:
        if samples.shape[1]:
            with self._lock:
                self._grid.add(first, samples, arrival_s)
            self._heard()

    def settle(self) -> None:
        """Pass on the late blocks that are still waiting for their place."""
        with self._lock:
            self._grid.settle()

    def _take(self, piece: GridPiece, restart_reason: str) -> None:
        if restart_reason:
            self._tell("restart", first=piece.first, reason=restart_reason)
        if skipped := piece.first - self.count:
            self._keep(np.full((len(piece.samples), min(skipped, self._kept)), np.nan))
        self._keep(piece.samples[:, -self._kept :])
        self._lost += skipped
        if tap := self.tap:
            tap.piece(self.index, piece, self.clock)

    def _keep(self, samples: np.ndarray) -> None:
        count = samples.shape[1]
        if self._filled + count > self._buffer.shape[1]:
            self._buffer[:, : self._kept] = self._buffer[:, self._filled - self._kept : self._filled]
            self._filled = self._kept
        self._buffer[:, self._filled : self._filled + count] = samples
        self._filled += count

    def intervals(self, bpm: float, rr_s: list[float], arrival_s: float) -> None:
        self.reports.append((arrival_s, bpm, rr_s))
        self._heard()
        if tap := self.tap:
            tap.event(self.index, "intervals", arrival_s, bpm=float(bpm), rr_s=[float(x) for x in rr_s])

    def restart(self, reason: str) -> None:
        self._grid.restart(reason)

    def state(self, state: State, message: str = "") -> None:
        is_connecting = state in (State.CONNECTING, State.STARTING)
        if (waiting := message if is_connecting else "") != self._waiting:
            self._waiting, self._waiting_since = waiting, time.perf_counter()
        if state == State.FAULT:
            self.settle()
        # An attempt to reconnect is no recovery: once a device has delivered, only data ends its alarm.
        elif self._state == State.FAULT and state != State.ENDED and (state != State.STARTING or self.heard_at):
            return
        if is_connecting:
            state, message = State.CONNECTING, ""
        if (state, message) != (self._state, self._message):
            self._state, self._message = state, message
            self._tell("state", state=str(state), message=message)

    def details(self, **values: Any) -> None:
        self.learnt = {**self.learnt, **values}
        self._grid.rate_hz = self.learnt.get("rate_hz") or self._grid.rate_hz
        self._tell("details", values=values)

    def _heard(self) -> None:
        self.heard_at = time.perf_counter()
        if self._state != State.STREAMING:
            self._state, self._message, self._waiting = State.STREAMING, "", ""
            self._tell("state", state=str(State.STREAMING), message="")

    def _tell(self, kind: str, **values: Any) -> None:
        if tap := self.tap:
            tap.event(self.index, kind, self.now_s(), **values)

    def recent(self, seconds: float) -> list[Channel]:
        """A copy of the newest samples."""
        with self._lock:
            count = min(self._filled, round(seconds * self.stream.rate_hz))
            samples = self._buffer[:, self._filled - count : self._filled].copy()
            clock = self.clock.cut(self.count - count, self.count)
        return [Channel(info, row, clock) for info, row in zip(self.stream.channels, samples, strict=True)]

    def status(self) -> DeviceStatus:
        state, alarm = self._state, self._message if self._state == State.FAULT else ""
        silent = self.heard_at is not None and time.perf_counter() - self.heard_at > self.stream.silence_s
        if silent and state in (State.STREAMING, State.CONNECTING):
            state, alarm = State.FAULT, tr(SILENT)
        streaming = state == State.STREAMING
        flags = {channel.name: _flag(channel) for channel in self.recent(_WATCHED_S)} if streaming else {}
        return DeviceStatus(
            self.stream.name,
            state,
            alarm,
            self.clock.rate_hz if self.count else None,
            self._lost / max(self.count, 1) if self.stream.details.get("detects_loss", True) else None,
            self.learnt.get("battery_percent"),
            self.reports[-1][1] if self.reports and streaming else None,
            {name: flag for name, flag in flags.items() if flag},
            self._waiting,
            time.perf_counter() - self._waiting_since if self._waiting else 0.0,
            self._warning(),
        )

    def _warning(self) -> str:
        is_known = self._grid.watched_s > _RATE_KNOWN_S and not self.stream.clock
        wrong_rate = rate_warning(self.stream, self._grid.rate_hz, self.clock.rate_hz) if is_known else ""
        simulated = tr("This device is simulated in NI MAX, and the session will be marked as simulated.")
        warnings = [self.stream.details.get("warning"), wrong_rate, self.learnt.get("simulated") and simulated]
        return " ".join(filter(None, warnings))


def _flag(channel: Channel) -> str:
    samples = channel.samples[np.isfinite(channel.samples)]
    if len(samples) < max(2, channel.rate_hz * _WATCHED_S / 2):
        return ""
    if channel.info.limits:
        low, high = sorted(channel.info.limits)
        margin = (high - low) / 2000
        if np.mean((samples <= low + margin) | (samples >= high - margin)) > _CLIPPED_SHARE:
            return mark("clipping")
    if channel.role == "motion":  # at rest it is rightly flat
        return ""
    # An open input still flickers by a step of the converter. A trigger channel has few levels by nature.
    levels = 1 if channel.role == "other" else _FLAT_LEVELS
    return mark("flat") if len(np.unique(samples)) <= levels else ""
