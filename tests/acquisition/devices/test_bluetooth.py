import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.standins.firmware import HM10, HOPERF, Bridge, PolarH10, Sampler, Strap

pytest_plugins = ["tests.standins.fixtures"]
COUNTS = np.random.default_rng(0).integers(0, 4096, (2, 5000))
ECG_UV = np.random.default_rng(0).integers(-5000, 5000, 2000)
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


def test_a_silent_stream_is_reconnected(bluez, watch):
    device = bluez.add(clip())
    witness = watch(**CLIP, address=device.address)
    witness.samples(50)
    assert "stopped sending" in witness.alarm_after(lambda: setattr(device.sampler, "silent", True))
    device.sampler.silent = False
    assert witness.samples(50, run=1).shape == (2, 50)
    assert witness.reasons == ["silent"]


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


def test_polar_refusals_give_the_remedy(bluez, watch):
    device = bluez.add(PolarH10(ECG_UV))
    device.needs_pairing, device.status = True, 10
    unpaired = watch(**H10, address=device.address)
    assert "Turn on Pair" in unpaired.fault()
    unpaired.source.stop()
    assert "too small" in watch(**H10, address=device.address, pair=True).fault()


def test_a_strap_reports_intervals_only_while_it_is_worn(bluez, watch):
    device = bluez.add(Strap([1024, 768]))
    witness = watch(kind="heart_rate_strap")
    witness.until(lambda: len(witness.reports) >= 2)
    assert witness.reports[:2] == [(60, [1.0]), (80, [0.75])]
    device.contact = False
    assert "no heartbeat" in witness.fault()
