"""A rig: the devices and channels of one experiment, kept as a TOML file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from app.acquisition.devices.ble import BleSettings
from app.acquisition.devices.daq import DaqSettings
from app.acquisition.devices.polar import POLAR_KINDS
from app.acquisition.devices.serial_port import SerialSettings
from app.acquisition.devices.settings import DeviceSettings
from app.acquisition.devices.strap import StrapSettings
from app.acquisition.fields import FieldError, Rule, each_table, from_table, setting, suggestion, to_table
from app.acquisition.source import DeviceSource
from app.errors import InputError
from app.paths import resource
from app.session.channel import ROLES
from app.session.files import new_file
from app.session.toml_file import read_toml
from app.text import mark, tr

_KINDS: tuple[type[DeviceSettings], ...] = (DaqSettings, BleSettings, SerialSettings, *POLAR_KINDS, StrapSettings)
KINDS = {kind.kind: kind for kind in _KINDS}
FORMAT_VERSION = 1
MOST_DEVICES = 16


@dataclass(frozen=True, kw_only=True)
class Rig:
    name: str = setting(Rule(mark("Rig name")), "")
    description: str = setting(Rule(mark("Description")), "")
    devices: tuple[DeviceSettings, ...] = setting(Rule(mark("Devices"), key="device"), ())

    def __post_init__(self) -> None:
        if not 0 < len(self.devices) <= MOST_DEVICES:
            raise FieldError("device", tr("A rig has 1 to {most} devices.", most=MOST_DEVICES))
        taken: set[tuple[str, str]] = set()

        def take(group: str, value: str, path: tuple[str | int, ...], problem: str) -> None:
            if (group, value.casefold()) in taken:
                raise FieldError(("device", *path), problem)
            taken.add((group, value.casefold()))

        twice = mark("{name} is used twice. Choose another name.")
        for position, device in enumerate(self.devices):
            take("device", device.name, (position, "name"), tr(twice, name=device.name))
            key, instrument = device.claim()
            problem = tr("Another device of this rig points at the same instrument. Give each its own.")
            take("instrument", instrument, (position, key), problem)
            for row, channel in enumerate(getattr(device, "channels", ())):
                take("channel", channel.name, (position, "channel", row, "name"), tr(twice, name=channel.name))


def device_from_table(table: dict[str, Any]) -> DeviceSettings:
    rest = dict(table)
    kind = rest.pop("kind", None)
    if not isinstance(kind, str) or kind.lower() not in KINDS:
        raise FieldError("kind", tr("Say what kind of device this is.") + " " + suggestion(kind or "", KINDS))
    if isinstance(rest.get("channel"), list):
        rest["channel"] = [_with_role(channel) for channel in rest["channel"]]
    return from_table(KINDS[kind.lower()], rest)


def _with_role(channel: Any) -> Any:
    """A channel that is named like a role has that role, unless it says otherwise."""
    return (
        {"role": channel["name"], **channel} if isinstance(channel, dict) and channel.get("name") in ROLES else channel
    )


def rig_from_table(table: dict[str, Any]) -> Rig:
    """Raises a `FieldError` that leads to the first setting that is wrong."""
    rest = dict(table)
    if type(version := rest.pop("format_version", FORMAT_VERSION)) is not int:
        raise FieldError("format_version", tr("Write a whole number, without quotes."))
    if version > FORMAT_VERSION:
        raise FieldError("format_version", tr("This rig is from a newer PulseBench. Update the program."))
    return from_table(Rig, rest, devices=each_table("device", rest.get("device", []), device_from_table))


def rig_table(rig: Rig) -> dict[str, Any]:
    devices = [{"kind": device.kind, **to_table(device)} for device in rig.devices]
    return {"format_version": FORMAT_VERSION, **to_table(rig), "device": devices}


def read_rig_table(path: Path) -> dict[str, Any]:
    """The file as it stands, unchecked. A rig with no name takes the file's."""
    return {"name": path.stem, **read_toml(path)}


def load_rig(path: Path) -> Rig:
    try:
        return rig_from_table(read_rig_table(path))
    except FieldError as error:
        raise InputError(f"{path}: {error}") from None


def rig_text(rig: Rig) -> str:
    """TOML with every setting spelt out."""
    return "\n".join(_sections(rig_table(rig), "", ""))


def _sections(table: dict[str, Any], path: str, heading: str) -> list[str]:
    """tomli-w would fold short channels into inline tables, which are hard to edit."""
    import tomli_w

    plain = {key: value for key, value in table.items() if not isinstance(value, dict | list)}
    sections = [heading + tomli_w.dumps(plain)]
    for key, value in table.items():
        if isinstance(value, dict):
            sections += _sections(value, f"{path}{key}.", f"[{path}{key}]\n")
        elif isinstance(value, list):
            for row in value:
                sections += _sections(row, f"{path}{key}.", f"[[{path}{key}]]\n")
    return sections


def save_rig(rig: Rig, path: Path, force: bool = False) -> None:
    with new_file(path, force) as scratch:
        scratch.write_text(rig_text(rig), encoding="utf-8")


def shipped_rigs() -> list[Path]:
    return sorted(resource("rigs").glob("*.toml"))


def rig_sources(rig: Rig) -> list[DeviceSource]:
    """Touches no hardware until a source is started."""
    return [device.source() for device in rig.devices]
