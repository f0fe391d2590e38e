"""Home-made devices, whose packets the rig describes. Bluetooth and serial differ only in the link."""

from collections import deque
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.acquisition.devices.link import Link, Watchdog, tidy_command
from app.acquisition.devices.retrying import Attempt, Fault, RetryingSource
from app.acquisition.devices.settings import (
    CHANNELS,
    RATE,
    ChannelSettings,
    DeviceSettings,
    check_channel_count,
    physical,
)
from app.acquisition.fields import FieldError, Rule, setting
from app.acquisition.source import Stream
from app.acquisition.wire.counting import FrameCounter
from app.acquisition.wire.decoders import decoder_for
from app.acquisition.wire.layout import MOST_COLUMNS, Frame, PacketLayout, Rejected
from app.text import mark, tr

SILENCE_S = 1.5
SILENT_FRAMES = 3  # a device that sends this seldom is given longer
MOST_RESTARTS, RESTART_WINDOW_S = 5, 3.0  # more than this is a wrong layout, not a device that reboots
RECOMMENDED_PACKET: dict[str, Any] = {
    "sync": "A5 5A",
    "counter_bytes": 4,
    "counter_counts": "samples",
    "samples_per_frame": 6,
    "checksum": "crc16_ccitt",
}
_COMMAND_HINT = mark("Hex bytes, such as 01 FF, or text, such as text:START\\n. Empty: none.")


@dataclass(frozen=True, kw_only=True)
class WireChannel(ChannelSettings):
    column: int = setting(
        Rule(mark("Column"), mark("Which value of each sample, from 1. 0: the next."), low=0, high=MOST_COLUMNS), 0
    )


@dataclass(frozen=True, kw_only=True)
class DescribedSettings(DeviceSettings):
    rate_hz: float = setting(RATE)
    start_command: str = setting(Rule(mark("Start command"), _COMMAND_HINT, tidy=tidy_command), "")
    stop_command: str = setting(Rule(mark("Stop command"), _COMMAND_HINT, tidy=tidy_command), "")
    packet: PacketLayout = setting(Rule(mark("Packet")))  # noqa: RUF009
    channels: tuple[WireChannel, ...] = setting(CHANNELS, ())

    def __post_init__(self) -> None:
        check_channel_count(self.channels)
        try:
            layout = self.layout
        except FieldError as error:
            raise error.within("packet") from None
        if self._counter_column > layout.columns:
            raise FieldError(("packet", "counter_column"), tr("The packet has no such column. Check its columns."))
        for position, row in enumerate(self.rows):
            if row >= layout.columns:
                raise FieldError(
                    ("channel", position, "column"), tr("The packet has no such column. Check its columns.")
                )
            if row + 1 == self._counter_column:
                raise FieldError(("channel", position, "column"), tr("This column is the counter. Choose another."))

    @property
    def _counter_column(self) -> int:
        return self.packet.counter_column if self.packet.format == "text" else 0

    @property
    def rows(self) -> list[int]:
        """Each channel's row in a frame's values."""
        rows, column = [], 0
        for channel in self.channels:
            column = channel.column or column + (2 if column + 1 == self._counter_column else 1)
            rows.append(column - 1)
        return rows

    @property
    def layout(self) -> PacketLayout:
        """The packet, with its number of columns settled."""
        return replace(self.packet, columns=self.packet.stated_columns or max(max(self.rows) + 1, self._counter_column))

    @property
    def unrecorded_columns(self) -> list[int]:
        """From 1."""
        taken = {self._counter_column, *(row + 1 for row in self.rows)}
        return [column for column in range(1, self.layout.columns + 1) if column not in taken]

    @property
    def unrecorded_warning(self) -> str:
        columns = ", ".join(map(str, self.unrecorded_columns))
        text = mark("{name} sends columns that are not recorded: {columns}. Add a channel for each one that you need.")
        return columns and tr(text, name=self.name, columns=columns)

    def connect(self, attempt: Attempt, memory: dict[str, str]) -> AbstractContextManager[Link]:
        """Open the link and start the stream. `memory` outlives the attempt, so the same unit is found again."""
        raise NotImplementedError

    def source(self) -> "DescribedSource":
        return DescribedSource(self)


class DescribedSource(RetryingSource):
    def __init__(self, settings: DescribedSettings) -> None:
        self._settings, self._layout, self._rows = settings, settings.layout, settings.rows
        self._memory: dict[str, str] = {}
        layout = self._layout
        channels = tuple(
            channel.info(settings.name, "counts" if limits else "", limits)
            for channel, limits in zip(settings.channels, map(layout.raw_limits, self._rows), strict=True)
        )
        silence_s = max(SILENCE_S, SILENT_FRAMES * layout.frame_samples / settings.rate_hz)
        details = {"kind": settings.kind, "detects_loss": layout.has_counter}
        if settings.unrecorded_warning:
            details["warning"] = settings.unrecorded_warning
        super().__init__(Stream(settings.name, settings.rate_hz, channels, details, silence_s))

    def acquire(self, attempt: Attempt) -> None:
        with self._settings.connect(attempt, self._memory) as link:
            decoder, counter = decoder_for(self._layout), FrameCounter(self._layout, self._settings.rate_hz)
            watchdog = Watchdog(link, attempt, self.stream.silence_s)
            restarts_s: deque[float] = deque(maxlen=MOST_RESTARTS + 1)
            for data, arrival_s, _origin in watchdog:
                for first, restarted, values in _runs(decoder.feed(data), counter, arrival_s, watchdog):
                    if restarted:
                        restarts_s.append(arrival_s)
                        if len(restarts_s) > MOST_RESTARTS and arrival_s - restarts_s[0] < RESTART_WINDOW_S:
                            raise Fault(_bad_counter_text(), "garbled")
                        attempt.sink.restart("restart")
                    raw = np.concatenate(values, axis=1)[self._rows]
                    attempt.block(first, physical(self._settings.channels, raw), arrival_s)
                    watchdog.feed()


def _runs(
    decoded: list[Frame | Rejected], counter: FrameCounter, arrival_s: float, watchdog: Watchdog
) -> list[tuple[int, bool, list[np.ndarray]]]:
    """Join the frames of one chunk that follow on: first position, whether the count restarted, their values."""
    runs: list[tuple[int, bool, list[np.ndarray]]] = []
    stop = -1
    for item in decoded:
        if isinstance(item, Rejected):
            counter.damaged(item.frames)
            text = tr(
                "Data arrives but does not fit the packet layout ({reason}). Check it in the packet inspector.",
                reason=tr(item.reason),
            )
            watchdog.complain(text)
        elif place := counter.place(item.counter, arrival_s):
            if place.first != stop:
                runs.append((*place, []))
            runs[-1][2].append(item.values)
            stop = place.first + item.values.shape[1]
        else:
            watchdog.complain(_bad_counter_text())
    return runs


def _bad_counter_text() -> str:
    return tr("The packet counter does not advance as the rig describes. Check it in the packet inspector.")
