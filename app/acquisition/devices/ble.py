"""A described device on Bluetooth Low Energy."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from app.acquisition.devices.bluetooth import BluetoothLink, BluetoothSettings, connected, finally_writing, full_uuid
from app.acquisition.devices.described import RECOMMENDED_PACKET, DescribedSettings
from app.acquisition.devices.link import Link, command_bytes
from app.acquisition.devices.retrying import Attempt
from app.acquisition.fields import FieldError, Rule, setting
from app.text import mark, tr


class Preset(NamedTuple):
    service: str
    notify: str
    write: str


PRESETS = {
    "nordic_uart": Preset(*(f"6e40000{number}-b5a3-f393-e0a9-e50e24dcca9e" for number in (1, 3, 2))),
    "hm10": Preset(full_uuid("ffe0"), full_uuid("ffe1"), full_uuid("ffe1")),
    "microchip": Preset(
        "49535343-fe7d-4ae5-8fa9-9fafd205e455",
        "49535343-1e4d-4bd9-ba61-23c647249616",
        "49535343-8841-43f4-a8d4-ecbe34729bb3",
    ),
    mark("custom"): Preset("", "", ""),
}
_UUID_HINT = mark("Empty: the preset's.")


@dataclass(frozen=True, kw_only=True)
class BleSettings(DescribedSettings, BluetoothSettings):
    kind: ClassVar[str] = "ble"
    title: ClassVar[str] = mark("Bluetooth sensor")
    example: ClassVar[dict[str, Any]] = {
        "rate_hz": 250.0,
        "packet": RECOMMENDED_PACKET,
        "channel": [{"name": "bcg", "role": "bcg"}],
    }

    preset: str = setting(
        Rule(mark("Module"), mark("Supplies the UUIDs of a common serial bridge."), choices=tuple(PRESETS)),
        "nordic_uart",
    )
    notify_uuid: str = setting(Rule(mark("Data UUID"), _UUID_HINT, tidy=full_uuid), "")
    write_uuid: str = setting(Rule(mark("Command UUID"), _UUID_HINT, tidy=full_uuid), "")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.preset == "custom":
            if not self.notify_uuid:
                raise FieldError("notify_uuid", tr("Give the characteristic that sends the data, or choose a preset."))
            if (self.start_command or self.stop_command) and not self.write_uuid:
                raise FieldError("write_uuid", tr("Give the characteristic that takes commands, or choose a preset."))
        self.check_findable()

    @property
    def service(self) -> str:
        return PRESETS[self.preset].service

    @contextmanager
    def connect(self, attempt: Attempt, memory: dict[str, str]) -> Iterator[Link]:
        preset = PRESETS[self.preset]
        with connected(self, attempt, memory) as link:
            link.subscribe(self.notify_uuid or self._offered(link, preset.notify, {"notify", "indicate"}))
            write_uuid = self.write_uuid or self._offered(link, preset.write, {"write", "write-without-response"})
            with finally_writing(link, write_uuid, command_bytes(self.stop_command)):
                if self.start_command:
                    link.start_with(write_uuid, command_bytes(self.start_command))
                yield link

    def _offered(self, link: BluetoothLink, usual: str, properties: set[str]) -> str:
        """Clones of a module keep its service but renumber the characteristics."""
        able = [
            item.uuid
            for item in link.characteristics()
            if item.service_uuid == self.service and properties & set(item.properties)
        ]
        return able[0] if len(able) == 1 else usual
