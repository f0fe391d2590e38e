import struct

import numpy as np
import pytest

from app.acquisition.devices.link import Chunk
from app.acquisition.probe.inference import has_structure, infer, must_choose
from app.acquisition.probe.reading import Unsettled
from tests.acquisition.probe.sensors import Sensor, binary_sensor, text_sensor
from tests.benchmarks.probing import outcome
from tests.shared import needs_shared

COUNT = 750
_TIME_S, _NOISE = np.arange(COUNT) / 125, np.random.default_rng(0).normal(size=(2, COUNT))
A = np.round(500 + 300 * np.sin(7 * _TIME_S) + 2 * _NOISE[0]).astype(int)
B = np.round(2000 + 1500 * np.sin(3 * _TIME_S) ** 9 + 5 * _NOISE[1]).astype(int)


def heard(encode, samples=1, whole=False):
    frames = [encode(at) for at in range(0, COUNT, samples)]
    frames = [frame if isinstance(frame, bytes) else frame.encode() for frame in frames]
    return Sensor("", frames, A[None], 125, whole, whole).chunks(np.random.default_rng(0), 7)


def pair(at):
    return struct.pack("<HH", A[at], B[at])


def cobs(plain):
    return b"".join(bytes([len(part) + 1]) + part for part in plain.split(b"\0")) + b"\0"


def assert_reads(readings, *signals):
    reading = readings[0]
    assert not must_choose(readings)
    found = [x for x, column in zip(reading.values, reading.columns, strict=True) if not column.ramp]
    assert len(found) == len(signals)
    for x, sent in zip(found, signals, strict=True):
        assert len(x) > 0.8 * COUNT
        assert any(np.array_equal(x, sent[at : at + len(x)]) for at in range(12))
    assert reading.rate_hz == pytest.approx(125, rel=0.01)
    return reading


@needs_shared
@pytest.mark.parametrize("make", [binary_sensor, text_sensor])
@pytest.mark.parametrize("seed", range(4, 8))
def test_random_sensors_come_out_sample_for_sample(make, seed):
    assert outcome(make(seed), seed)[0] == "right"


@pytest.mark.parametrize(
    "encode",
    [
        lambda at: pair(at) + b"\r\n",
        lambda at: b"\xaa\x01" + pair(at)[:2] + b"\xaa\x02" + pair(at)[2:],
        lambda at: b"\xa0" + int(A[at] << 12 | B[at]).to_bytes(3) + bytes([at % 100]),
        lambda at: b"\x02" + pair(at) + bytes([(sum(pair(at)) + 99) % 256]),
        lambda at: bytes([0xFF, A[at] >> 7, A[at] & 127, B[at] >> 7, B[at] & 127]),
        lambda at: cobs(pair(at)),
        lambda at: pair(at).replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0",
        lambda at: f" R[{A[at]}] IR[{B[at]}]" + " No finger?" * (at % 200 < 90) + "\r\n",
        lambda at: f">ch1:{A[at]}\n>ch2:{B[at]}\n" + "Battery 87%\n" * (at % 99 == 0),
        lambda at: f"{8 * at},{A[at]},{'OK' if at < 500 else 'LOW'},{B[at]}\n",
        lambda at: f"{A[at]:X} {B[at]:X}\n",
        lambda at: f"{A[at]},{B[at]};",
        lambda at: f"\x1b[0;32m脉搏:{A[at]}，心电:{B[at]}\x1b[0m\n".encode("gbk"),
    ],
)
def test_forms_that_firmware_uses(encode):
    assert_reads(infer(heard(encode)), A, B)


@pytest.mark.parametrize(
    ("encode", "samples"),
    [
        (lambda at: b"".join(map(pair, range(at, at + 5))), 5),
        (lambda at: f"{A[at]},{B[at]}", 1),
        (lambda at: f"{at}," + ";".join(f"{A[n]},{B[n]}" for n in range(at, at + 3)), 3),
    ],
)
def test_notifications_with_nothing_around_them(encode, samples):
    assert_reads(infer(heard(encode, samples, whole=True), packets=True), A, B)


def test_two_samples_a_frame_whose_outer_bytes_are_constant():
    chunks = heard(lambda at: b"\xaa\x55" + struct.pack("<4I", A[at], B[at], A[at + 1], B[at + 1]), 2)
    assert_reads(infer(chunks), A, B)


def test_labels_units_counters_and_time_stamps():
    chunks = heard(lambda at: f"n={at % 256}, t={8 * at}, Avg BPM={A[at]}, Lead II (mV)={B[at]}\n")
    reading = assert_reads(infer(chunks), A, B)
    assert [column[:2] for column in reading.columns] == [("n", ""), ("t", "ms"), ("Avg BPM", ""), ("Lead II", "mV")]
    assert (reading.layout.counter_column, reading.layout.counter_wrap) == (1, 256)


def test_berrymed_is_recognised():
    readings = infer(heard(lambda at: bytes([0x85, A[at] // 9, 0x47, 2, 98])), packets=True)
    assert_reads(readings, A // 9, np.full(COUNT, 130), np.full(COUNT, 98))


def test_lost_bytes_and_numbers_left_out_are_noted():
    (reading,) = infer(heard(lambda at: (b"\xaa\x55" + pair(at))[: 3 if at % 150 == 70 else None]))
    assert (reading.layout.frame_bytes, reading.layout.columns) == (6, 2)
    assert "did not fit" in reading.notes[0]
    (reading,) = infer(heard(lambda at: f"S{A[at]}\n" + "B72\n" * (at % 90 == 0)))
    assert "'B72'" in reading.notes[0]


def test_a_sign_that_is_only_likely_keeps_its_rival():
    readings = infer(heard(lambda at: b"\xaa\x55" + struct.pack("<2H", 45_000 + A[at], B[at])))
    assert_reads(readings, 45_000 + A, B)
    assert [reading.layout.sample_type for reading in readings] == ["unsigned", "signed"]


def test_a_tall_spike_does_not_prove_a_sign():
    spikes = 9000 + A + np.tile([44_000, 0, 0, 20_000, 49_000, 0, *[0] * 69], 10)
    chunks = heard(lambda at: b"\xaa\x55" + struct.pack("<2H", spikes[at], 31_000 + B[at]))
    assert_reads(infer(chunks), spikes, 31_000 + B)


def test_the_sign_of_a_wide_value_is_no_channel():
    signals = A - 230, B - 600, A[::-1] - 780, B[::-1] - 3400
    chunks = heard(lambda at: b"\xaa\x55" + np.array(signals, "<i4")[:, at : at + 5].T.tobytes(), 5)
    assert_reads(infer(chunks), *signals)


def test_a_counter_shows_the_frame_among_steady_high_bytes():
    signals = np.array([A // 8 + 2060, B // 30 + 2060, A[::-1] // 8 + 2100, B[::-1] // 30 + 2070], "<u2")
    chunks = heard(lambda at: bytes([0xFF, at % 256]) + signals[:, at : at + 5].T.tobytes(), 5)
    assert_reads(infer(chunks), *signals)


def test_samples_that_take_less_room_than_the_header():
    chunks = heard(lambda at: b"\xaa\x55\x06\x4c\x21" + bytes([at % 256, *A[at : at + 2] // 4]), 2)
    assert_reads(infer(chunks), A // 4)


def test_constant_top_bytes_are_not_taken_for_lengths():
    signals = 0x0B1000 + A, 0x0A1000 + B, 0x071000 + A[::-1]
    chunks = heard(lambda at: b"\xaa\x55" + b"".join(int(x[at]).to_bytes(3) for x in signals))
    assert_reads(infer(chunks), *signals)


@pytest.mark.parametrize("factor", [3.3 / 4096, 0.01])
def test_counts_scaled_to_floats_stay_whole(factor):
    volts = np.float32((B + np.round(60 * _NOISE[0]) + 9000) * factor)
    assert_reads(infer(heard(lambda at: b"\xaa\x55" + volts[at : at + 2].astype("<f4").tobytes(), 2)), volts)


def test_both_signs_are_offered_where_neither_is_ruled_out():
    readings = infer(heard(lambda at: b"\xaa\x55" + struct.pack("<H", 60_000 + A[at])))
    assert must_choose(readings)
    assert sorted(reading.layout.sample_type for reading in readings) == ["signed", "unsigned"]


@pytest.mark.parametrize(
    ("encode", "message"),
    [
        (lambda at: np.random.default_rng(at).bytes(8), "noise"),
        (lambda at: b"\xaa\x55" + np.random.default_rng(at).bytes(4), "no reading of them gives a signal"),
        (lambda at: b"\xaa\x55\x00\x02", "no reading of them gives a signal"),
        (pair, "nothing marks"),
        (lambda at: b"\xaa\x55" + bytes([A[at] & 255, B[at] & 255, A[at] >> 8 | B[at] >> 8 << 4]), "no known reading"),
        (lambda at: f"{A[at]}\n{B[at]}\n", "take turns"),
        (lambda _at: "MAX30105 was not found.\n", "not found"),
    ],
)
def test_what_cannot_be_settled_is_refused(encode, message):
    with pytest.raises(Unsettled, match=message):
        infer(heard(encode))


def test_bytes_read_at_too_high_a_baud_rate_are_passed_over():
    assert not has_structure([Chunk(b"\x00\x80\xf8\x00\x78\xfe" * 200, 0.0)])
    assert has_structure(heard(lambda at: b"\xaa\x55" + pair(at)))
