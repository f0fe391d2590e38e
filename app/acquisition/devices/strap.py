"""Any standard Bluetooth heart-rate strap: rate and intervals, but no waveform."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from app.acquisition.devices.bluetooth import BluetoothSettings, connected, full_uuid
from app.acquisition.devices.link import Watchdog
from app.acquisition.devices.retrying import Attempt, RetryingSource
from app.acquisition.source import Stream
from app.acquisition.wire.heart_rate import decode_heart_rate
from app.text import mark, tr

SERVICE, MEASUREMENT = full_uuid("180d"), full_uuid("2a37")
ALARM_S = 1.9  # straps report about once a second


@dataclass(frozen=True, kw_only=True)
class StrapSettings(BluetoothSettings):
    kind: ClassVar[str] = "heart_rate_strap"
    title: ClassVar[str] = mark("Heart-rate strap")
    example: ClassVar[dict[str, Any]] = {}

    @property
    def service(self) -> str:
        return SERVICE

    def source(self) -> "StrapSource":
        return StrapSource(self)


class StrapSource(RetryingSource):
    def __init__(self, settings: StrapSettings) -> None:
        super().__init__(Stream(settings.name, 0.0, (), {"kind": settings.kind}, ALARM_S))
        self._settings = settings
        self._memory: dict[str, str] = {}

    def acquire(self, attempt: Attempt) -> None:
        with connected(self._settings, attempt, self._memory) as link:
            link.subscribe(MEASUREMENT)
            link.patience_s = math.inf  # off the skin a strap stays connected and silent
            no_beat = tr("The strap finds no heartbeat. Wet its electrodes and tighten it.")
            watchdog = Watchdog(link, attempt, ALARM_S, silent_text=no_beat)
            for data, arrival_s, _origin in watchdog:
                report = decode_heart_rate(data)
                # Off the skin a strap repeats its last rate, or sends 0.
                if report and report.bpm and report.contact is not False:
                    attempt.intervals(float(report.bpm), report.rr_s, arrival_s)
                    watchdog.feed()
