"""Finding one Bluetooth device and holding a connection to it, for use from a source's thread."""

import asyncio
import queue
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar

from app.acquisition.devices.link import Chunk
from app.acquisition.devices.radio import Advert, radio
from app.acquisition.devices.retrying import Attempt, Fault
from app.acquisition.devices.settings import DeviceSettings
from app.acquisition.fields import FieldError, Rule, setting
from app.text import mark, tr

SEARCH_S = 4.0
NAMESAKE_S = 1.0  # how long to listen for a second device of the same name
CONNECT_TIMEOUT_S = 15.0
REQUEST_TIMEOUT_S = 3.0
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
    pair: bool = setting(Rule(mark("Pair"), mark("Turn on if the device refuses to start unless paired.")), False)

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

    def __init__(self, settings: BluetoothSettings, advert: Advert, attempt: Attempt) -> None:
        self._settings, self._advert, self._attempt = settings, advert, attempt
        self._client: Any = None
        self._chunks: queue.SimpleQueue[Chunk | None] = queue.SimpleQueue()  # None: the link dropped
        self._battery: asyncio.Task[None] | None = None

    def open(self) -> None:
        radio().run(self._open(), self._attempt.stopping)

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
        characteristic = self._characteristic(uuid)
        self._ask(self._client.write_gatt_char(characteristic, data, response="write" in characteristic.properties))

    def watch_battery(self) -> None:
        self._ask(self._watch_battery())

    def read(self, timeout_s: float) -> Chunk | None:
        try:
            chunk = self._chunks.get(timeout=timeout_s)
        except queue.Empty:
            return None
        if chunk is None:
            raise Fault(tr("The Bluetooth link dropped. Check the device's battery and bring it closer."))
        if chunk.origin != BATTERY_LEVEL:
            return chunk
        if chunk.data and chunk.data[0] <= 100:
            self._attempt.sink.details(battery_percent=chunk.data[0])
        return self.read(0)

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
        return radio().run(asyncio.wait_for(request, REQUEST_TIMEOUT_S))

    async def _characteristics(self) -> list[Any]:
        return list(self._client.services.characteristics.values())

    async def _open(self) -> None:
        from bleak import BleakClient

        async with radio().connecting:
            self._client = BleakClient(
                self._advert.device,
                lambda _client: self._chunks.put(None),
                timeout=CONNECT_TIMEOUT_S,
                pair=self._settings.pair,
                winrt={"use_cached_services": False},  # home-made firmware changes its services
            )
            await self._client.connect()

    async def _close(self) -> None:
        if self._battery:
            self._battery.cancel()
        if self._client:
            await asyncio.wait_for(self._client.disconnect(), REQUEST_TIMEOUT_S)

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
    advert = _find(settings, memory.get("address") or settings.usable_address, attempt)
    link = BluetoothLink(settings, advert, attempt)
    try:
        with attempt.reporting():
            link.open()
            attempt.sink.details(address=advert.address, advertised_name=advert.name, rssi_dbm=advert.rssi_dbm)
            link.watch_battery()
            yield link
    finally:
        if attempt.streaming_since_s is not None:
            memory["address"] = advert.address
        link.close()


@contextmanager
def finally_writing(link: BluetoothLink, uuid: str, command: bytes, attempt: Attempt) -> Iterator[None]:
    """Tell the device to stop on the way out, so that it spares its battery."""
    try:
        with attempt.reporting():
            yield
    finally:
        if command:
            with suppress(Fault):
                link.write(uuid, command)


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
