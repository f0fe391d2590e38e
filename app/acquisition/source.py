"""The one interface that every instrument, the simulator and replay implement."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Protocol

import numpy as np

from app.session.channel import ChannelInfo, Clock
from app.text import mark

SILENT = mark("No data is arriving: the device stopped sending. Check its battery, cable and distance.")


class State(StrEnum):
    CONNECTING = mark("connecting")
    STARTING = "starting"  # as CONNECTING, but with good hope: it ends an alarm from before the first data
    STREAMING = mark("streaming")
    FAULT = mark("fault")  # raises the alarm; the source keeps trying to reconnect
    ENDED = mark("ended")  # a replay reached its end


@dataclass(frozen=True)
class Stream:
    """The channels that one device samples together. A heart-rate strap has no channels and a rate of 0."""

    name: str
    rate_hz: float  # nominal
    channels: tuple[ChannelInfo, ...]
    details: dict[str, Any] = field(default_factory=dict)  # JSON, stored with the session
    silence_s: float = 1.5  # this long without data raises the alarm
    clock: Clock | None = None  # known beforehand only in a replay; otherwise fitted to the arrivals


class Sink(Protocol):
    """Where one source delivers. Call from one thread at a time; no method blocks or raises."""

    def now_s(self) -> float:
        """The shared monotonic clock. Stamp arrivals with it, as early as possible."""

    def block(self, first: int, samples: np.ndarray, arrival_s: float) -> None:
        """Deliver (channels, n) samples in physical units; the sink keeps the array.

        `first` counts the device's samples since the last `restart`, unwrapped. A jump forward is a loss.
        """

    def intervals(self, bpm: float, rr_s: list[float], arrival_s: float) -> None:
        """Deliver one report of a heart-rate strap."""

    def restart(self, reason: str) -> None:
        """The count begins anew with the next block. `reason` is a short English word for the stored gap."""

    def state(self, state: State, message: str = "") -> None:
        """Report a change. A fault's message names the cause and the remedy; any other, what is being waited for."""

    def details(self, **values: Any) -> None:
        """Store facts learnt from the device. `battery_percent` is shown; `rate_hz` is the rate read back.

        `simulated` marks the session as simulated, and `wireless` tells the clock fit that packets wait for a radio.
        """


class DeviceSource(Protocol):
    """One device."""

    @property
    def stream(self) -> Stream: ...

    def start(self, sink: Sink) -> None:
        """Return at once and deliver from another thread. Faults go to the sink and are retried until `stop`."""

    def stop(self) -> None:
        """Release the device; nothing is delivered after this returns. Harmless when repeated."""
