"""What is attached, and what to install or switch on where something is missing."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from app.acquisition.devices.ble import PRESETS
from app.acquisition.devices.daq import list_daqs, no_daq_text
from app.acquisition.devices.polar import POLAR_KINDS
from app.acquisition.devices.radio import Advert, scan
from app.acquisition.devices.serial_port import list_ports, no_port_text
from app.acquisition.devices.strap import SERVICE as HEART_RATE_SERVICE
from app.acquisition.devices.strap import StrapSettings
from app.acquisition.wording import choice_text
from app.errors import DeviceError
from app.progress import Progress, silent
from app.text import mark, tr

log = logging.getLogger(__name__)
SCAN_S = 3.0
PATIENCE_S = 8.0  # beyond the scan; a driver that takes longer is reported as hanging
TITLES = {"daq": mark("NI-DAQmx"), "bluetooth": mark("Bluetooth"), "serial": mark("Serial ports")}
FAMILY_OF_SETTING = {"device": "daq", "address": "bluetooth", "port": "serial"}


@dataclass(frozen=True)
class Found:
    name: str
    description: str
    settings: dict[str, str]  # what picks this unit in a rig
    rssi_dbm: int | None = None


@dataclass(frozen=True)
class Finding:
    family: str  # a key of TITLES
    found: list[Found] = field(default_factory=list)
    advice: str = ""  # why nothing was found, and the remedy


def discover(
    families: Sequence[str] = tuple(TITLES), scan_s: float = SCAN_S, progress: Progress = silent
) -> list[Finding]:
    """Look for all families at once. A missing or hanging driver is a finding, not an error."""
    stopping = threading.Event()
    searches: dict[str, Callable[[], Finding]] = {
        "daq": _daqs,
        "bluetooth": lambda: _bluetooth(scan_s, stopping),
        "serial": _ports,
    }
    findings: dict[str, Finding] = {}

    def search(family: str) -> None:
        try:
            findings[family] = searches[family]()
        except DeviceError as error:
            findings[family] = Finding(family, advice=str(error))
        except Exception as error:
            if not stopping.is_set():
                log.info("The search for %s devices failed", family, exc_info=True)
                advice = tr("The driver failed ({cause}). Install it again.", cause=repr(error))
                findings[family] = Finding(family, advice=advice)

    threads = [threading.Thread(target=search, args=(family,), daemon=True) for family in families]
    start_s = time.monotonic()
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive() and (elapsed_s := time.monotonic() - start_s) < scan_s + PATIENCE_S:
                progress(min(elapsed_s / scan_s, 0.99))
                thread.join(0.05)
    finally:
        stopping.set()
    hanging = tr("The driver does not answer. Reconnect the device, or restart the computer.")
    return [findings.get(family) or Finding(family, advice=hanging) for family in families]


def _daqs() -> Finding:
    found = [Found(device.name, device.description, {"device": device.name}) for device in list_daqs()]
    return Finding("daq", found, "" if found else no_daq_text())


def _ports() -> Finding:
    found = [Found(port.name, port.description, {"port": port.name}) for port in list_ports()]
    return Finding("serial", found, "" if found else no_port_text())


def _bluetooth(scan_s: float, stopping: threading.Event) -> Finding:
    found = [
        Found(
            advert.name or tr("(no name)"),
            "  ".join(filter(None, [advert.address, _looks_like(advert)])),
            {"address": advert.address, "advertised_name": advert.name},
            advert.rssi_dbm,
        )
        for advert in sorted(scan(scan_s, stopping), key=lambda advert: not advert.name)
    ]
    advice = tr("No device is advertising. Switch the sensors on, and disconnect them from any phone or other program.")
    return Finding("bluetooth", found, "" if found else advice)


def _looks_like(advert: Advert) -> str:
    """The kind or preset to use in a rig."""
    if kind := next((kind for kind in POLAR_KINDS if advert.name.startswith(kind.usual_name)), None):
        return tr(kind.title)
    if HEART_RATE_SERVICE in advert.services:
        return tr(StrapSettings.title)
    return next((choice_text(name) for name, preset in PRESETS.items() if preset.service in advert.services), "")
