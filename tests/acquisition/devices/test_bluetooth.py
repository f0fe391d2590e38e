import numpy as np
import pytest
from numpy.testing import assert_array_equal

from app.acquisition.devices import bluetooth, link, polar, strap
from app.acquisition.devices.radio import LinkLost, PairingWanted, bluetooth_fault
from tests.standins.firmware import HM10, HOPERF, Bridge, PolarH10, PolarOh1, Sampler, Strap, VeritySense

pytest_plugins = ["tests.standins.fixtures"]
COUNTS = np.random.default_rng(0).integers(0, 4096, (2, 5000))
ECG_UV = np.random.default_rng(0).integers(-5000, 5000, 2000)
PPG = -200_000 + np.random.default_rng(0).integers(-300, 300, (4, 2000)).cumsum(axis=1)
PACKET = {"sync": "A5 5A", "counter_bytes": 4, "counter_counts": "samples", "checksum": "crc16_ccitt"}
CLIP = {
    "kind": "ble",
    "advertised_name": "Clip",
    "rate_hz": 500,
    "packet": {**PACKET, "samples_per_frame": 5},  # 28 bytes, so frames straddle notifications
    "channel": [{"name": "ear"}, {"name": "finger"}],
}
H10 = {"kind": "polar_h10", "channel": [{"name": "ecg"}]}


def clip(name="Clip", **options):
    return Bridge(name, Sampler(COUNTS, 500, 5), **options)


def test_starts_streams_and_stops_a_device(bluez, watch):
    device = bluez.add(clip(start_command=b"go\n"))
    device.sampler.lose = {3, 4}
    witness = watch(**CLIP, start_command="text:go\\n", stop_command="00 FF")
    expected = COUNTS[:, :200].astype(float)
    expected[:, 15:25] = np.nan
    assert_array_equal(witness.samples(200), expected)
    witness.until(lambda: witness.learnt.get("battery_percent") == 87)
    witness.source.stop()
    assert (device.commands, device.connected, witness.faults) == ([b"go\n", b"\x00\xff"], False, [])


@pytest.mark.parametrize("services", [HM10, HOPERF])
def test_hm10_and_its_clones(bluez, watch, services):
    device = bluez.add(clip(services=services, start_command=b"\x01"))
    witness = watch(**CLIP, preset="hm10", address=device.address, start_command="01")
    assert_array_equal(witness.samples(50), COUNTS[:, :50])


def test_a_dropped_link_comes_back_to_the_same_unit(bluez, watch):
    device = bluez.add(clip(start_command=b"\x01"))
    witness = watch(**CLIP, start_command="01")
    witness.samples(50)
    namesake = bluez.add(clip(rssi_dbm=-30))
    assert "link dropped" in witness.alarm_after(lambda: bluez.drop(device))
    assert_array_equal(witness.samples(50, run=1), COUNTS[:, :50])
    assert (witness.reasons, device.commands, namesake.connected) == (["disconnected"], [b"\x01"] * 2, False)


def test_a_stall_raises_the_alarm_but_keeps_the_link_and_the_backlog(bluez, watch):
    device = bluez.add(clip())
    witness = watch(**CLIP, address=device.address)
    witness.samples(50)
    assert "stopped sending" in witness.alarm_after(lambda: device.stall(60))
    device.stall(0)
    assert_array_equal(witness.samples(1200), COUNTS[:, :1200])
    assert (witness.reasons, device.connections) == ([], 1)


def test_a_lasting_silence_is_prompted_and_then_reconnected(bluez, watch, monkeypatch):
    monkeypatch.setattr(link, "PROMPT_S", 0.5)
    monkeypatch.setattr(bluetooth, "PATIENCE_S", 1.0)
    device = bluez.add(clip(start_command=b"\x01"))
    witness = watch(**CLIP, address=device.address, start_command="01")
    witness.samples(100)
    bluez.do(device.sampler.halt)  # the board reboots behind its radio module
    assert_array_equal(witness.samples(50, run=1), COUNTS[:, :50])
    assert device.connections == 1
    device.sampler.silent = True
    witness.until(lambda: device.connections == 2)
    assert witness.reasons == ["restart", "silent"]


def test_a_reboot_behind_the_bridge_restarts_the_count(bluez, watch):
    device = bluez.add(clip())
    witness = watch(**CLIP, address=device.address)
    witness.samples(100)
    bluez.do(device.sampler.boot, 0.2)
    assert_array_equal(witness.samples(50, run=1), COUNTS[:, :50])
    assert (witness.reasons, witness.faults) == (["restart"], [])


def test_bluetooth_switched_off_and_on(bluez, watch):
    witness = watch(**CLIP, address=bluez.add(clip()).address)
    witness.samples(50)
    witness.alarm_after(lambda: bluez.power(False))
    assert "switched off" in witness.fault(1)
    bluez.power(True)
    assert_array_equal(witness.samples(50, run=1), COUNTS[:, :50])


def test_an_absent_device_does_not_hold_up_another(bluez, watch):
    present = bluez.add(clip())  # first: the mock announces it once, which bleak can miss while it starts up
    absent = watch(**{**CLIP, "advertised_name": "Gone"})
    watch(**CLIP, address=present.address).samples(50)
    assert "Gone was not found" in absent.fault()


def test_namesakes_are_not_guessed_between(bluez, watch):
    devices = [bluez.add(clip()), bluez.add(clip())]
    assert all(device.address in watch(**CLIP).fault() for device in devices)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"notify_uuid": "FFF1"}, "It offers: "),
        ({"packet": {**CLIP["packet"], "checksum": "crc16_xmodem"}}, "wrong checksum"),
        ({"packet": {**CLIP["packet"], "byte_order": "big", "checksum": "none", "skip_after_samples": 2}}, "counter"),
    ],
)
def test_a_wrong_description_is_named(bluez, watch, changes, message):
    assert message in watch(**{**CLIP, **changes}, address=bluez.add(clip()).address).fault()


def test_polar_ecg_with_loss_and_a_dropped_link(bluez, watch):
    device = bluez.add(PolarH10(ECG_UV, rate_hz=132.5))
    device.sampler.lose = {2}
    witness = watch(**H10)
    expected = ECG_UV[: 4 * 73].astype(float)
    expected[2 * 73 : 3 * 73] = np.nan
    assert_array_equal(witness.samples(4 * 73)[0], expected)
    witness.alarm_after(lambda: bluez.drop(device))
    assert_array_equal(witness.samples(73, run=1)[0], ECG_UV[:73])
    witness.source.stop()
    assert not device.sampler.running


@pytest.mark.parametrize("late", ["starts_after_s", "replies_after_s"])
def test_an_h10_that_starts_late_is_waited_for(bluez, watch, monkeypatch, late):
    monkeypatch.setattr(link, "FIRST_DATA_S", 0.1)
    monkeypatch.setattr(polar, "SILENCE_S", 0.7)
    device = bluez.add(PolarH10(ECG_UV))
    setattr(device, late, 0.6)
    witness = watch(**H10, address=device.address)
    assert_array_equal(witness.samples(73)[0], ECG_UV[:73])
    assert (witness.faults, device.connections) == ([], 1)
    assert "Waiting for the ECG to start" in witness.waits[-1]


@pytest.mark.parametrize(
    "quirk", [{"needs_pairing": True}, {"needs_pairing": True, "refusal": "Access Denied"}, {"drops_after_s": 0.1}]
)
def test_an_h10_is_paired_when_it_insists(bluez, watch, quirk):
    device = bluez.add(PolarH10(ECG_UV))
    vars(device).update(quirk)
    witness = watch(**H10, address=device.address)
    witness.samples(73)
    assert (device.paired, device.connections, witness.faults) == (True, 2, [])


def test_an_h10_that_drops_even_when_paired_is_named(bluez, watch):
    device = bluez.add(PolarH10(ECG_UV))
    device.drops_after_s, device.drops_when_paired = 0.1, True
    assert "although the device is paired" in watch(**H10, address=device.address).fault()


def test_a_device_that_cannot_pair_comes_back_after_an_early_drop(bluez, watch):
    device = bluez.add(clip())
    device.can_pair = False
    witness = watch(**CLIP, address=device.address)
    witness.samples(50)
    bluez.drop(device)
    assert_array_equal(witness.samples(50, run=1), COUNTS[:, :50])


@pytest.mark.parametrize(
    ("said", "kind", "words"),
    [
        ("Could not start notify on 002D: Access Denied", PairingWanted, "paired"),
        ("GATT Protocol Error: Insufficient Authentication", PairingWanted, "paired"),
        ("Could not get GATT services: Unreachable", LinkLost, "dropped"),
        ("[WinError -2147020577] 设备未就绪。", Exception, "switched off"),
    ],
)
def test_the_wording_of_windows(said, kind, words):
    fault = bluetooth_fault(OSError(said))
    assert isinstance(fault, kind)
    assert words in str(fault)


def test_a_polar_refusal_gives_the_remedy(bluez, watch):
    device = bluez.add(PolarH10(ECG_UV))
    device.status = 10
    assert "too small" in watch(**H10, address=device.address, pair=True).fault()


@pytest.mark.parametrize("compressed", [False, True])
def test_an_oh1_with_loss(bluez, watch, compressed):
    device = bluez.add(PolarOh1(PPG, compressed=compressed))
    device.sampler.lose = {2}
    witness = watch(kind="polar_oh1", address=device.address, channel=[{"name": "a", "column": 3}, {"name": "dark"}])
    expected = PPG[2:, :72].astype(float)
    expected[:, 36:54] = np.nan
    assert_array_equal(witness.samples(72), expected)


@pytest.mark.parametrize(("rate_hz", "left_in_sdk_mode"), [(55, True), (176, False)])
def test_a_verity_sense_is_set_to_its_rate_and_left_as_it_should_be(bluez, watch, rate_hz, left_in_sdk_mode):
    device = bluez.add(VeritySense(PPG))
    device.sdk_mode = left_in_sdk_mode
    witness = watch(kind="polar_verity_sense", address=device.address, rate_hz=rate_hz, channel=[{"name": "a"}])
    assert_array_equal(witness.samples(18), PPG[:1, :18])
    witness.source.stop()
    assert (device.sampler.rate_hz, device.sampler.running, device.sdk_mode) == (rate_hz, False, False)


def test_a_strap_off_the_skin_keeps_its_link(bluez, watch, monkeypatch):
    monkeypatch.setattr(bluetooth, "PATIENCE_S", 0.1)
    monkeypatch.setattr(strap, "ALARM_S", 0.6)
    device = bluez.add(Strap([1024, 768]))
    witness = watch(kind="heart_rate_strap")
    witness.until(lambda: len(witness.reports) >= 2)
    assert witness.reports[:2] == [(60, [1.0]), (80, [0.75])]
    device.contact = False
    assert "no heartbeat" in witness.fault()
    count, device.contact = len(witness.reports), True
    witness.until(lambda: len(witness.reports) > count)
    assert device.connections == 1
