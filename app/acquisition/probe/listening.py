"""Keeps a device's newest bytes undecoded, so that any layout can be tried on them."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from app.acquisition.devices.ble import PRESETS
from app.acquisition.devices.bluetooth import BATTERY_LEVEL, BluetoothSettings, connected, full_uuid
from app.acquisition.devices.link import FIRST_DATA_S, Chunk, Link, Watchdog, command_bytes
from app.acquisition.devices.radio import LinkLost, PairingWanted
from app.acquisition.devices.retrying import Attempt, Fault, RetryingSource
from app.acquisition.devices.serial_port import SerialLink
from app.acquisition.engine import Engine
from app.acquisition.feed import DeviceStatus
from app.acquisition.source import Stream
from app.text import tr

Connect = Callable[[Attempt, dict[str, str]], AbstractContextManager[Link]]
_NO_SIGNAL = {BATTERY_LEVEL, *map(full_uuid, ("2a05", "fe59"))}  # also "service changed" and firmware updates


class _RawSource(RetryingSource):
    def __init__(self, connect: Connect, most_bytes: int, baud: int) -> None:
        super().__init__(Stream("raw", 0.0, ()))
        self._connect, self._most_bytes = connect, most_bytes
        self._memory: dict[str, str] = {}
        self._lock = threading.Lock()
        self._chunks: deque[Chunk] = deque()
        self._kept_bytes = 0
        self._first_baud = self._baud = self._wanted_baud = baud
        self.is_open = False

    def acquire(self, attempt: Attempt) -> None:
        try:
            with self._connect(attempt, self._memory) as self._link:
                self.is_open, self._baud = True, self._first_baud
                self._clear()
                watchdog = Watchdog(self, attempt, FIRST_DATA_S)
                for chunk in watchdog:
                    watchdog.feed()
                    attempt.intervals(0.0, [], chunk.arrival_s)  # a sign of life, which ends any alarm
                    self._keep(chunk)
        finally:
            self.is_open = False

    @property
    def patience_s(self) -> float:
        return self._link.patience_s

    def read(self, timeout_s: float) -> Chunk | None:
        if (baud := self._wanted_baud) != self._baud and isinstance(self._link, SerialLink):
            with suppress(Fault):  # not every adapter has every rate, and the others are still to be tried
                self._link.set_baud(baud)
            self._clear()
            self._baud = baud
        return self._link.read(timeout_s)

    def set_baud(self, baud: int) -> None:
        self._wanted_baud = baud

    def _clear(self) -> None:
        with self._lock:
            self._chunks.clear()
            self._kept_bytes = 0

    def _keep(self, chunk: Chunk) -> None:
        with self._lock:
            self._chunks.append(chunk)
            self._kept_bytes += len(chunk.data)
            while self._kept_bytes - len(self._chunks[0].data) >= self._most_bytes:
                self._kept_bytes -= len(self._chunks.popleft().data)

    def chunks(self) -> list[Chunk]:
        with self._lock:
            return list(self._chunks) if self._baud == self._wanted_baud else []


class Listener:
    """Listens from its creation until `stop`."""

    def __init__(self, connect: Connect, most_bytes: int, baud: int = 0) -> None:
        """`baud` is the rate at which `connect` opens its port, if `set_baud` is to be used."""
        self._source = _RawSource(connect, most_bytes, baud)
        self._engine = Engine([self._source])
        self._engine.start()

    @property
    def status(self) -> DeviceStatus:
        return self._engine.statuses()[0]

    @property
    def is_open(self) -> bool:
        return self._source.is_open

    @property
    def learnt(self) -> dict[str, Any]:
        return self._engine.feeds[0].learnt

    def now_s(self) -> float:
        return self._engine.now_s()

    def chunks(self) -> list[Chunk]:
        """The newest, all from one connection and one baud rate."""
        return self._source.chunks()

    def set_baud(self, baud: int) -> None:
        self._source.set_baud(baud)

    def stop(self) -> None:
        """Can take seconds. The chunks stay."""
        self._engine.stop()


class EveryCharacteristic:
    """Connects to a Bluetooth device of an unknown make, and subscribes to all that might carry a signal."""

    def __init__(self, settings: BluetoothSettings, start_command: str) -> None:
        self._settings, self._start_command = settings, start_command
        self._offered: list[Any] = []

    @contextmanager
    def connect(self, attempt: Attempt, memory: dict[str, str]) -> Iterator[Link]:
        with connected(self._settings, attempt, memory) as link:
            self._offered = [x for x in link.characteristics() if not {x.uuid, x.service_uuid} & _NO_SIGNAL]
            if not (senders := self._able({"notify", "indicate"})):
                raise Fault(tr("The device has no characteristic that sends data. Check that it is the sensor."))
            for sender in senders:
                try:
                    link.subscribe(sender.uuid)
                except Fault as fault:
                    if isinstance(fault, LinkLost | PairingWanted) or len(senders) == 1:
                        raise
            if self._start_command and (uuid := self._write_uuid()):
                link.start_with(uuid, command_bytes(self._start_command))
            yield link

    def _able(self, properties: set[str]) -> list[Any]:
        return [item for item in self._offered if properties & set(item.properties)]

    def _write_uuid(self) -> str:
        """One that shares its service with a sender: others set such things as the device's name."""
        services = {item.service_uuid for item in self._able({"notify", "indicate"})}
        able = [item.uuid for item in self._able({"write", "write-without-response"}) if item.service_uuid in services]
        return next((preset.write for preset in PRESETS.values() if preset.write in able), able[0] if able else "")

    def settings_for(self, uuid: str) -> dict[str, str]:
        """What a rig needs to get the data of this characteristic."""
        write_uuid = self._write_uuid() if self._start_command else ""
        for name, preset in PRESETS.items():
            if preset.notify == uuid and write_uuid in ("", preset.write):
                return {"preset": name}
        return {"preset": "custom", "notify_uuid": uuid, "write_uuid": write_uuid}
