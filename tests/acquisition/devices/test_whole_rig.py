"""`pulsebench record --rig`, from the stand-ins through the unmodified libraries to the session file."""

import threading
import time

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from app.acquisition.devices import bluetooth
from app.acquisition.engine import Engine
from app.acquisition.rig import load_rig, read_rig_table, rig_from_table, rig_sources, save_rig
from app.cli import main
from app.commands import record as record_command
from app.paths import resource
from app.session.files import journal_path
from app.session.store import open_session
from app.session.timing import delay_caveat, timing_uncertainty_s
from tests.shared import corpus_record, needs_shared
from tests.standins.firmware import HM10, Bridge, PolarH10, Sampler, Strap, VeritySense
from tests.standins.witness import wait_until

pytest_plugins = ["tests.standins.fixtures"]
LENGTH = 60_000


def counts(signal):
    signal = signal[:LENGTH].astype(float)
    return np.round((signal - signal.min()) / np.ptp(signal) * 60_000 + 2000)


def record(rig, folder, seconds):
    assert main(["record", "--rig", str(rig), "--out", str(folder / "s.h5"), "--seconds", str(seconds)]) == 0
    return folder / "s.h5"


def start_in(payload, stored):
    """Where `stored` begins in `payload`, having checked every sample that is not marked lost."""
    kept = np.flatnonzero(np.isfinite(stored))
    starts = np.flatnonzero(payload[: len(payload) - len(stored)] == stored[0])
    (start, *_) = [start for start in starts if np.array_equal(payload[start + kept], stored[kept])]
    return start


@needs_shared
def test_a_daq_and_three_bluetooth_devices_come_out_sample_for_sample(daq, bluez, tmp_path):
    pulses, chest = corpus_record("physiokit", "P11_A_Passive"), corpus_record("vhd_scg", "CP-44")
    clinic = corpus_record("capnobase", "0009")
    volts = np.array([clinic["ppg_finger"][:LENGTH], clinic["ppg_finger"][-LENGTH:], pulses["ppg_finger"][-LENGTH:]])
    volts = np.vstack([volts, clinic["ecg"][:LENGTH]]).astype(float)
    volts *= 4 / np.abs(volts).max(axis=1, keepdims=True)
    ppg, bcg = np.array([counts(pulses["ppg_ear"]), counts(pulses["ppg_finger"])]), counts(chest["scg"])[None]
    ecg_uv = counts(chest["ecg"]) - 30_000
    daq.play(volts)
    clip = bluez.add(Bridge("PulsePPG", Sampler(ppg, 1000, 13)))
    clip.sampler.lose = set(range(50, 5000, 100))
    bluez.add(Bridge("PulseBCG", Sampler(bcg, 250, 6), HM10))
    bluez.add(PolarH10(ecg_uv))
    table = read_rig_table(resource("rigs", "all-sensors.toml"))
    table["device"][3:] = [{"kind": "polar_h10", "name": "H10", "channel": [{"name": "chest", "role": "ecg"}]}]
    save_rig(rig_from_table(table), tmp_path / "rig.toml")

    sent = {
        1000: [("ppg_blue", "ppg_ir", "finger_clip", "ecg", volts), ("ppg_ear", "ppg_finger", ppg)],
        250: [("bcg", bcg)],
        130: [("chest", ecg_uv[None])],
    }
    with h5py.File(record(tmp_path / "rig.toml", tmp_path, 4)) as file:
        for rate_hz, devices in sent.items():
            for *names, payload in devices:
                stored = np.array([file[f"channels/{name}/samples"][:] for name in names])
                assert stored.shape[1] == pytest.approx(4 * rate_hz, rel=0.1)
                start = start_in(payload[0], stored[0])
                expected = payload[:, start : start + stored.shape[1]].copy()
                if payload is ppg:
                    expected[:, np.isin((start + np.arange(stored.shape[1])) // 13, list(clip.sampler.lose))] = np.nan
                assert_array_equal(stored, expected)


def test_faults_leave_gaps_while_the_others_keep_recording(daq, bluez, tmp_path, capsys):
    ramp = np.arange(1.0, LENGTH)[None]
    daq.play(np.repeat(ramp / 10_000, 4, axis=0))
    clip = bluez.add(Bridge("PulsePPG", Sampler(np.repeat(ramp, 2, axis=0), 1000, 13)))
    bluez.add(Bridge("PulseBCG", Sampler(ramp, 250, 6), HM10))
    bluez.add(Bridge("PulseWrist", Sampler(ramp, 100, 6)))
    bluez.add(Strap([1024]))

    def injure():
        wait_until(journal_path(tmp_path / "s.h5").exists)
        time.sleep(1)
        daq["plugged"] = 0
        bluez.drop(clip)
        time.sleep(0.5)
        daq["plugged"] = 1

    saboteur = threading.Thread(target=injure)
    saboteur.start()
    path = record(resource("rigs", "all-sensors.toml"), tmp_path, 6)
    saboteur.join()
    alarms = capsys.readouterr().err
    assert "ALARM DAQ" in alarms
    assert "ALARM Ear and finger PPG" in alarms
    with open_session(path) as session:
        for name, reason, first_value in (("ecg", "unplugged", 1e-4), ("ppg_ear", "disconnected", 1)):
            channel = session.channels[name]
            (gap,) = channel.gaps()
            assert (gap.reason, channel.samples[gap.stop]) == (reason, first_value)
        for name in ("bcg", "ppg_wrist"):
            assert set(np.diff(session.channels[name].samples[:])) == {1}
        assert [channel.end_s for channel in session.channels.values()] == pytest.approx([6] * 8, abs=0.3)
        assert set(session.intervals["Chest strap"].rr_s) == {1.0}


def test_nothing_is_recorded_until_every_device_delivers(daq, bluez, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(bluetooth, "SEARCH_S", 0.2)
    rig, began_s = resource("rigs", "bed-bcg.toml"), time.monotonic()
    assert main(["record", "--rig", str(rig), "--out", str(tmp_path / "s.h5"), "--wait", "1"]) == 1
    assert time.monotonic() - began_s > 1
    assert "PulseBCG was not found" in capsys.readouterr().err
    assert not list(tmp_path.glob("s.h5*"))


def test_a_verity_sense_beside_an_h10_over_slow_connections(bluez, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(record_command, "_FAULT_PATIENCE_S", 0.5)
    monkeypatch.setattr(record_command, "_QUIET_WAIT_S", 0)
    ramp = np.arange(1.0, LENGTH)
    bluez.connect_s = 0.4
    bluez.add(VeritySense(np.array([ramp, 2 * ramp, 3 * ramp, -ramp])))
    bluez.add(PolarH10(ramp))
    with open_session(record(resource("rigs", "verity-sense-and-h10.toml"), tmp_path, 1.5)) as session:
        assert set(np.diff(session.channels["ppg_arm_2"].samples[:])) == {2}
        assert np.diff(session.channels["ecg"].samples[:]) == pytest.approx(0.001)
        assert 0.001 <= timing_uncertainty_s(session, "ecg") < 0.2
        assert "has not been measured" in delay_caveat(session, "ppg_arm_1", "ecg")
        assert not delay_caveat(session, "ppg_arm_1", "ppg_arm_2")
    assert "Waiting for another device to connect first" in capsys.readouterr().err
    assert main(["info", str(tmp_path / "s.h5")]) == 0
    assert "Timing of Polar H10: ±" in capsys.readouterr().out


def test_a_simulated_daq_that_is_asked_for_marks_the_session(daq, tmp_path, capsys):
    daq["simulated"] = 1
    table = read_rig_table(resource("rigs", "dual-wavelength.toml"))
    table["device"][0]["device"] = "SimDev1"
    save_rig(rig_from_table(table), tmp_path / "rig.toml")
    with open_session(record(tmp_path / "rig.toml", tmp_path, 0.2)) as session:
        assert session.info.simulated
    assert "simulated in NI MAX" in capsys.readouterr().err


def test_clipping_and_flat_lines_are_flagged(daq):
    wave = np.sin(np.arange(1000) * 2 * np.pi / 1000)
    daq.play(np.array([np.clip(12 * wave, -10, 9.9902), np.full(1000, 1.4), wave, wave]))
    engine = Engine(rig_sources(load_rig(resource("rigs", "dual-wavelength.toml"))))
    engine.start()
    try:
        assert wait_until(lambda: engine.statuses()[0].flags) == {"ppg_blue": "clipping", "ppg_ir": "flat"}
    finally:
        engine.stop()
