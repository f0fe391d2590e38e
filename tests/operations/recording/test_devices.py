import threading

import pytest

from app.cli import main
from app.errors import Cancelled
from app.operations.recording import devices
from tests.standins.firmware import HM10, Bridge, Strap

pytest_plugins = ["tests.standins.fixtures"]


def listing(capsys, seconds=0.1):
    assert main(["devices", "--seconds", str(seconds)]) == 0
    return capsys.readouterr().out


def test_lists_names_and_signal_strength(daq, bluez, capsys):
    bluez.add(Strap([1024]))
    bluez.add(Bridge("脉搏\x1b[2J", None, HM10, rssi_dbm=-41))
    lines = [" ".join(line.split()) for line in listing(capsys, 2).splitlines()]
    assert lines[:5] == [
        "NI-DAQmx",
        "Dev1 USB-6008",
        "Bluetooth",
        "脉搏?[2J -41 dBm C0:FF:EE:00:00:01 HM-10",
        "HRM-Dual -60 dBm C0:FF:EE:00:00:00 Heart-rate strap",
    ]


@pytest.mark.parametrize("missing", ["bus_folder", "bus"])
def test_says_what_to_install(no_daq_driver, request, capsys, missing):
    request.getfixturevalue(missing)
    text = listing(capsys)
    assert "NI-DAQmx driver is not installed" in text
    assert "Install BlueZ" in text


def test_says_what_to_plug_in_or_switch_on(daq, bluez, capsys):
    daq["plugged"] = 0
    text = listing(capsys)
    assert "No NI DAQ is attached" in text
    assert "No device is advertising" in text
    bluez.power(False)
    assert "switched off" in listing(capsys)
    bluez.remove_adapter()
    assert "no Bluetooth Low Energy adapter" in listing(capsys)


def test_a_hanging_driver_is_reported(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(devices, "list_daqs", lambda: released.wait(30) and [])
    monkeypatch.setattr(devices, "PATIENCE_S", 0.1)
    assert "does not answer" in devices.discover(["daq"], scan_s=0.1)[0].advice
    released.set()


def test_a_cancelled_scan_leaves_the_adapter_usable(bluez):
    def cancel(_share):
        raise Cancelled

    bluez.add(Strap([1024]))
    with pytest.raises(Cancelled):
        devices.discover(["bluetooth"], 60, cancel)
    assert [found.name for found in devices.discover(["bluetooth"], 2)[0].found] == ["HRM-Dual"]
