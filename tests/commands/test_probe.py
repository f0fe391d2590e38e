import os
import struct

import h5py
import numpy as np
import pytest

from app.acquisition.rig import load_rig
from app.cli import main
from app.operations.recording import probing
from tests.standins.firmware import BASE, Bridge, Sampler, Strap

pytest_plugins = ["tests.standins.fixtures"]
termios = pytest.importorskip("termios")
WAVES = np.round(2000 + 900 * np.sin(np.arange(4000) / [[17.0], [41.0]] + [[0], [1]])).astype(int)


@pytest.fixture(autouse=True)
def hasty(monkeypatch):
    monkeypatch.setattr(probing, "LISTEN_S", 1.2)
    monkeypatch.setattr(probing, "GLANCE_S", 0.4)
    monkeypatch.setattr(probing, "QUIET_GLANCE_S", 0.3)
    monkeypatch.setattr(probing, "BAUDS", probing.BAUDS[:2])


def frame(index, samples):
    body = struct.pack(">BB4H", 0x7E, index // 2 % 256, *samples.T.ravel())
    return body + bytes([sum(body) % 256])


@pytest.fixture
def sending(serial_board):
    return lambda encode: serial_board(Sampler(WAVES, 400, 1, encode), start_command=b"")


def assert_records_the_waves(rig, tmp_path):
    assert main(["record", "--rig", str(rig), "--out", str(tmp_path / "s.h5"), "--seconds", "0.5"]) == 0
    with h5py.File(tmp_path / "s.h5") as file:
        names = [channel.name for channel in load_rig(rig).devices[0].channels]
        stored = np.array([file[f"channels/{name}/samples"][:100] for name in names])
    looped = np.tile(WAVES, 2)
    assert any(np.array_equal(stored, looped[:, at : at + 100]) for at in range(WAVES.shape[1]))


def test_finds_the_baud_rate_and_the_labels(sending, tmp_path):
    def line(_index, samples):
        port = os.open(tmp_path / "ttyBoard0", os.O_RDONLY | os.O_NOCTTY)
        speed = termios.tcgetattr(port)[4]
        os.close(port)
        return "IR={}, Lead II={}\r\n".format(*samples[:, 0]).encode() if speed == termios.B9600 else os.urandom(9)

    board, rig = sending(line), tmp_path / "rig.toml"
    assert main(["probe", "--port", str(board.port), "--out", str(rig)]) == 0
    (device,) = load_rig(rig).devices
    assert (device.baud, [(x.name, x.role) for x in device.channels]) == (9600, [("IR", "ppg_ir"), ("Lead II", "ecg")])
    assert board.heard == b""
    assert_records_the_waves(rig, tmp_path)


def test_an_assumed_reading_is_told_with_its_rival(sending, tmp_path, capsys):
    board = sending(lambda index, samples: struct.pack("<BBH", 0xAA, index % 256, 45_000 + samples[0, 0]))
    assert main(["probe", "--port", str(board.port), "--baud", "115200", "--out", str(tmp_path / "rig.toml")]) == 0
    assert load_rig(tmp_path / "rig.toml").devices[0].layout.sample_type == "unsigned"
    said = capsys.readouterr().err
    assert "--reading 2" in said
    assert "Values near -1" in said


def test_finds_a_characteristic_of_no_known_module(bluez, tmp_path):
    services = {BASE.format("abc0"): {BASE.format("abc1"): ["notify"]}}
    bluez.add(Bridge("Clip 7", Sampler(WAVES, 400, 2, frame), services))
    assert main(["probe", "--bluetooth", "Clip", "--out", str(tmp_path / "rig.toml")]) == 0
    assert_records_the_waves(tmp_path / "rig.toml", tmp_path)


def test_a_strap_needs_no_packet(bluez, tmp_path):
    strap = bluez.add(Strap([1024]))
    assert main(["probe", "--bluetooth", strap.address, "--out", str(tmp_path / "rig.toml")]) == 0
    assert load_rig(tmp_path / "rig.toml").devices[0].kind == "heart_rate_strap"


@pytest.mark.parametrize(("sent", "message"), [(lambda *_: os.urandom(9), "noise"), (lambda *_: b"", "sends nothing")])
def test_noise_and_silence_get_a_message(sending, tmp_path, capsys, monkeypatch, sent, message):
    monkeypatch.setattr("app.acquisition.devices.link.FIRST_DATA_S", 1.0)
    monkeypatch.setattr("app.acquisition.probe.listening.FIRST_DATA_S", 1.0)
    assert main(["probe", "--port", str(sending(sent).port), "--out", str(tmp_path / "rig.toml")]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "rig.toml").exists()


def test_an_absent_port_or_an_existing_rig_is_named(tmp_path, capsys):
    arguments = ["probe", "--port", str(tmp_path / "none"), "--out", str(tmp_path / "rig.toml")]
    assert main(arguments) == 1
    assert "is not there" in capsys.readouterr().err
    (tmp_path / "rig.toml").touch()
    assert main(arguments) == 1
    assert "already exists" in capsys.readouterr().err
