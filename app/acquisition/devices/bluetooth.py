"""Finding one Bluetooth device and holding a connection to it, for use from a source's thread."""

import asyncio
import queue
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar

from app.acquisition.devices.link import Chunk, StartCommand
from app.acquisition.devices.radio import Advert, LinkLost, PairingWanted, radio
from app.acquisition.devices.retrying import Attempt, Fault, Setback
from app.acquisition.devices.settings import DeviceSettings
from app.acquisition.fields import FieldError, Rule, setting
from app.acquisition.source import State
from app.text import mark, tr

SEARCH_S = 4.0
NAMESAKE_S = 1.0  # how long to listen for a second device of the same name
CONNECT_TIMEOUT_S = 45.0  # Windows 11 takes about 10 s, and pairing comes on top
REQUEST_TIMEOUT_S = 35.0  # Bluetooth itself allows 30 s, and macOS asks the user whether to pair meanwhile
PARTING_TIMEOUT_S = 3.0
PATIENCE_S = 30.0  # the system reports a link that is really gone sooner than this
EARLY_S = 5.0  # an unpaired H10 drops the link 1 to 2 s into its ECG
BATTERY_EVERY_S = 60.0
_MAC = re.compile(r"[0-9A-F]{2}(:[0-9A-F]{2}){5}")


def full_uuid(text: str) -> str:
    """The 128-bit form, which is the only one that bleak always matches."""
    digits = re.sub(r"^0x|[-{} ]", "", text.lower())
    if not re.fullmatch(r"([0-9a-f]{4}|[0-9a-f]{8}|[0-9a-f]{32})?", digits):
        raise ValueError(tr("Write a UUID of 4 or 32 hex digits, such as FFE1."))
    if 0 < len(digits) <= 8:
        digits = digits.zfill(8) + "00001000800000805f9b34fb"
    return re.sub(r"(.{8})(.{4})(.{4})(.{4})", r"\1-\2-\3-\4-", digits, count=1)


BATTERY_LEVEL = full_uuid("2a19")


def _tidy_address(text: str) -> str:
    digits = re.sub(r"[-: ]", "", text.upper())
    if not re.fullmatch(r"([0-9A-F]{12}|[0-9A-F]{32})?", digits):
        raise ValueError(tr("Write an address such as A0:9E:1A:12:34:56, or scan for the device."))
    return full_uuid(digits).upper() if len(digits) == 32 else ":".join(re.findall("..", digits))


@dataclass(frozen=True, kw_only=True)
class BluetoothSettings(DeviceSettings):
    usual_name: ClassVar[str] = ""  # what is looked for when the rig gives neither name nor address

    advertised_name: str = setting(Rule(mark("Bluetooth name"), mark("As a scan shows it, or just its start.")), "")
    address: str = setting(
        Rule(mark("Address"), mark("Picks one unit among namesakes. Empty: go by the name."), tidy=_tidy_address), ""
    )
    pair: bool = setting(
        Rule(mark("Pair"), mark("Pair at once. Otherwise it pairs only if the device insists.")), False
    )

    @property
    def service(self) -> str:
        """The service that marks such a device when nothing else picks one."""
        return ""

    def check_findable(self) -> None:
        if not (self.address or self.advertised_name or self.service):
            raise FieldError("advertised_name", tr("Give the device's Bluetooth name or address, or scan for it."))

    def claim(self) -> tuple[str, str]:
        picked_by = self.address or self.advertised_name or self.usual_name or self.service
        return "address", f"bluetooth {picked_by}"

    @property
    def usable_address(self) -> str:
        """macOS has its own addresses, so a rig from another kind of computer goes by the name."""
        return self.address if bool(_MAC.fullmatch(self.address)) != (sys.platform == "darwin") else ""

    def matching(self, adverts: list[Advert]) -> list[Advert]:
        if name := (self.advertised_name or self.usual_name).casefold():
            exact = [advert for advert in adverts if advert.name.casefold() == name]
            return exact or [advert for advert in adverts if advert.name.casefold().startswith(name)]
        return [advert for advert in adverts if self.service in advert.services]


class BluetoothLink:
    """Notifications are stamped on the radio's thread and queue up here."""

    def __init__(self, advert: Advert, attempt: Attempt) -> None:
        self.patience_s = PATIENCE_S
        self.dropped = False
        self._advert, self._attempt = advert, attempt
        self._client: Any = None
        self._chunks: queue.SimpleQueue[Chunk | None] = queue.SimpleQueue()  # None: the link dropped
        self._battery: asyncio.Task[None] | None = None
        self._start: StartCommand | None = None

    def open(self, pair: bool) -> None:
        radio().run(self._open(pair), self._attempt.stopping)

    def close(self) -> None:
        with suppress(Fault):
            radio().run(self._close())

    def characteristics(self) -> list[Any]:
        return self._ask(self._characteristics())

    def subscribe(self, uuid: str) -> None:
        def heard(_characteristic: object, data: bytearray) -> None:
            self._chunks.put(Chunk(bytes(data), self._attempt.sink.now_s(), uuid))

        self._ask(self._client.start_notify(self._characteristic(uuid), heard))

    def write(self, uuid: str, data: bytes) -> None:
        self._ask(self._write(self._characteristic(uuid).uuid, data))

    def start_with(self, uuid: str, command: bytes) -> None:
        """Write `command` now, and again if the device stays quiet: a board can reboot behind its radio module."""
        self._start = StartCommand(lambda: self.write(uuid, command), self._attempt)

    def write_parting(self, uuid: str, data: bytes) -> None:
        """As `write`, for an attempt that has ended: it waits briefly, and may fail."""
        with suppress(Fault):
            radio().run(asyncio.wait_for(self._write(uuid, data), PARTING_TIMEOUT_S))

    def watch_battery(self) -> None:
        self._ask(self._watch_battery())

    def read(self, timeout_s: float) -> Chunk | None:
        began_s = self._attempt.sink.now_s()
        chunk = self._next(timeout_s)
        if self._start:
            self._start.follow(bool(chunk), self._attempt.sink.now_s() - began_s)
        return chunk

    def _next(self, timeout_s: float) -> Chunk | None:
        try:
            chunk = self._chunks.get(timeout=timeout_s)
        except queue.Empty:
            return None
        if chunk is None:
            raise LinkLost
        if chunk.origin != BATTERY_LEVEL:
            return chunk
        if chunk.data and chunk.data[0] <= 100:
            self._attempt.sink.details(battery_percent=chunk.data[0])
        return self._next(0)

    def _characteristic(self, uuid: str) -> Any:
        offered = self.characteristics()
        if found := next((item for item in offered if item.uuid == uuid), None):
            return found
        listed = "; ".join(f"{item.uuid} ({', '.join(item.properties)})" for item in offered)
        raise Fault(
            tr(
                "The device has no characteristic {uuid}. Check its kind and UUIDs in the rig. It offers: {listed}.",
                uuid=uuid,
                listed=listed,
            )
        )

    def _ask(self, request: Any) -> Any:
        return radio().run(asyncio.wait_for(request, REQUEST_TIMEOUT_S), self._attempt.stopping)

    async def _write(self, uuid: str, data: bytes) -> None:
        if characteristic := next((item for item in await self._characteristics() if item.uuid == uuid), None):
            await self._client.write_gatt_char(characteristic, data, response="write" in characteristic.properties)

    async def _characteristics(self) -> list[Any]:
        return list(self._client.services.characteristics.values())

    def _lost(self, _client: object) -> None:
        self.dropped = True
        self._chunks.put(None)

    async def _open(self, pair: bool) -> None:
        from bleak import BleakClient

        if radio().connecting.locked():
            self._attempt.waiting(tr("Found. Waiting for another device to connect first."))
        async with radio().connecting:
            self._attempt.waiting(
                tr("Pairing. Accept if the system asks.") if pair else tr("Connecting, which can take 10 s or more.")
            )
            self._client = BleakClient(
                self._advert.device,
                self._lost,
                timeout=CONNECT_TIMEOUT_S,
                pair=pair,
                winrt={"use_cached_services": False},  # home-made firmware changes its services
            )
            await self._client.connect()

    async def _close(self) -> None:
        if self._battery:
            self._battery.cancel()
        if self._client:
            await asyncio.wait_for(self._client.disconnect(), PARTING_TIMEOUT_S)

    async def _watch_battery(self) -> None:
        if any(item.uuid == BATTERY_LEVEL for item in await self._characteristics()):
            self._battery = asyncio.create_task(self._poll_battery())

    async def _poll_battery(self) -> None:
        from bleak.exc import BleakError

        while True:
            with suppress(BleakError, OSError, EOFError):  # the signal matters more than its battery gauge
                level = await self._client.read_gatt_char(BATTERY_LEVEL)
                self._chunks.put(Chunk(bytes(level), self._attempt.sink.now_s(), BATTERY_LEVEL))
            await asyncio.sleep(BATTERY_EVERY_S)


@contextmanager
def connected(settings: BluetoothSettings, attempt: Attempt, memory: dict[str, str]) -> Iterator[BluetoothLink]:
    """Once a unit has been connected, only that unit is looked for: its namesake may be on another subject."""
    if settings.address and not (settings.usable_address or settings.advertised_name):
        raise Fault(tr("The address in the rig is from another kind of computer. Scan for the device again."))
    attempt.sink.state(State.CONNECTING, tr("Searching for the device."))
    advert = _find(settings, memory.get("address") or settings.usable_address, attempt)
    link = BluetoothLink(advert, attempt)
    pairing = _Pairing(settings.pair, memory, attempt)
    try:
        with attempt.reporting(), pairing.judging(link):
            link.open(pairing.wanted)
            pairing.is_open = True
            facts = {"address": advert.address, "advertised_name": advert.name, "rssi_dbm": advert.rssi_dbm}
            attempt.sink.details(**facts, wireless=True)
            attempt.waiting(tr("Connected. Waiting for the first data."))
            link.watch_battery()
            yield link
    finally:
        if attempt.streaming_since_s is not None:
            memory["address"] = advert.address
        link.close()


class _Pairing:
    """Pairs after a refusal or an early drop. Many devices cannot pair, so it also gives that up again."""

    def __init__(self, always: bool, memory: dict[str, str], attempt: Attempt) -> None:
        self._memory, self._attempt = memory, attempt
        self.wanted = always or memory.get("pairing") == "wanted"
        self.is_open = False

    @contextmanager
    def judging(self, link: BluetoothLink) -> Iterator[None]:
        try:
            yield
        except Fault as fault:
            if better := self._explained(fault, link.dropped or isinstance(fault, LinkLost)):
                raise better from fault
            raise

    def _explained(self, fault: Fault, dropped: bool) -> Fault | None:
        since_s, memory = self._attempt.streaming_since_s, self._memory
        if since_s is not None and self._attempt.sink.now_s() - since_s > EARLY_S:
            memory["proven"] = "yes"  # it works as it is, so later drops are a matter of range
        refused = isinstance(fault, PairingWanted)
        if self.wanted and not self.is_open:
            memory["pairing"] = "failed"
            text = tr("Pairing failed. Remove the device in the system's Bluetooth settings, and pair it there again.")
            return Fault(f"{text} ({fault})")
        if not (refused or (dropped and self.is_open and "proven" not in memory)):
            return None
        if self.wanted:
            text = tr(
                "The Bluetooth link dropped at once, although the device is paired. Close other apps that use it, "
                "update its firmware, or try another adapter."
            )
            return None if refused else Fault(text)
        tried, memory["pairing"] = "pairing" in memory, "wanted"
        if refused:
            return None if tried else Setback(tr("The device wants to be paired. Pairing now."))
        return (Fault if tried else Setback)(tr("The Bluetooth link dropped at once. Pairing, which often cures that."))


@contextmanager
def finally_writing(link: BluetoothLink, uuid: str, *commands: bytes) -> Iterator[None]:
    """Tell the device to stop on the way out, so that it spares its battery."""
    try:
        yield
    finally:
        for command in commands:
            if command and not link.dropped:
                link.write_parting(uuid, command)


def _find(settings: BluetoothSettings, address: str, attempt: Attempt) -> Advert:
    def candidates(adverts: list[Advert]) -> list[Advert]:
        return [x for x in adverts if x.address.upper() == address.upper()] if address else settings.matching(adverts)

    def enough(adverts: list[Advert], elapsed_s: float) -> bool:
        return bool(candidates(adverts)) and (bool(address) or elapsed_s > NAMESAKE_S)

    found = candidates(radio().run(radio().listen(SEARCH_S, enough), attempt.stopping))
    if len(found) > 1:
        listed = ", ".join(f"{advert.name} ({advert.address})" for advert in found)
        raise Fault(tr("Several devices match: {listed}. Scan in the rig set-up and choose one.", listed=listed))
    if not found:
        raise Fault(
            tr(
                "{name} was not found. Switch it on, bring it closer, and disconnect it from any phone or app.",
                name=" ".join(filter(None, [settings.advertised_name or settings.usual_name, address]))
                or settings.name,
            )
        )
    return found[0]
