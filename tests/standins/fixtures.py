"""Fixtures for the stand-ins. A test module names this one in `pytest_plugins`."""

import shutil
import sys
import tempfile
from pathlib import Path

import pytest

from tests.standins.daq import Daq, build_library
from tests.standins.firmware import SerialBoard
from tests.standins.witness import Witness


def _need(program=None):
    if sys.platform != "linux":
        pytest.skip("the stand-in instruments run only on Linux")
    if program and not shutil.which(program):
        pytest.skip(f"the stand-in needs {program}, which is not installed")


@pytest.fixture(scope="session")
def daq_library(tmp_path_factory):
    _need("gcc")
    return build_library(tmp_path_factory.mktemp("nidaqmx"))


def _load_driver(monkeypatch, path):
    import nidaqmx._lib

    monkeypatch.setattr(nidaqmx._lib, "find_library", lambda _name: path)
    for cached in ("_windll", "_cdll"):
        monkeypatch.setattr(nidaqmx._lib.lib_importer, cached, None)


@pytest.fixture
def daq(daq_library, tmp_path, monkeypatch):
    standin = Daq(daq_library, tmp_path)
    _load_driver(monkeypatch, standin.path)
    return standin


@pytest.fixture
def no_daq_driver(monkeypatch):
    _need()
    _load_driver(monkeypatch, None)


@pytest.fixture
def bus_folder(monkeypatch):
    """Points bleak at a bus that is not there yet. The folder is short, as a socket's path must be."""
    _need()
    with tempfile.TemporaryDirectory(prefix="bus") as folder:
        monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={folder}/bus")
        yield Path(folder)


@pytest.fixture
def bus(bus_folder):
    _need("dbus-daemon")
    from tests.standins.bluez import PrivateBus

    private = PrivateBus(bus_folder)
    yield private
    private.close()


@pytest.fixture
def bluez(bus):
    from tests.standins.bluez import BlueZ

    mock = BlueZ(bus.address)
    yield mock
    mock.close()


@pytest.fixture
def serial_board(tmp_path):
    _need()
    boards = []

    def plug_in(sampler, **options):
        boards.append(SerialBoard(tmp_path / f"ttyBoard{len(boards)}", sampler, **options))
        return boards[-1]

    yield plug_in
    for board in boards:
        board.unplug()


@pytest.fixture
def watch():
    """Starts the source of a device table and returns its `Witness`. Name it after the stand-in's fixture."""
    witnesses = []

    def start(**table):
        witnesses.append(Witness({"name": "sensor", **table}))
        return witnesses[-1]

    yield start
    for witness in witnesses:
        witness.source.stop()
