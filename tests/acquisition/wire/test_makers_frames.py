"""The example frames come from the tests of Polar's SDK."""

import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.acquisition.wire import pmd
from app.acquisition.wire.heart_rate import decode_heart_rate

STAMP = "00 94 35 77 00 00 00 00"


@pytest.mark.parametrize(
    ("sent", "bpm", "rr_ms", "contact"),
    [
        ("00 FF", 255, [], None),
        ("01 80 80", 32896, [], None),
        ("10 00 FF FF", 0, [63999], None),
        ("16 4B 33 03 40 03", 75, [799.8, 812.5], True),
        ("1C 3C 11 22 00 04", 60, [1000], False),  # constructed: energy stands before the intervals
    ],
)
def test_heart_rate(sent, bpm, rr_ms, contact):
    report = decode_heart_rate(bytes.fromhex(sent))
    assert (report.bpm, report.contact) == (bpm, contact)
    assert [1000 * rr_s for rr_s in report.rr_s] == pytest.approx(rr_ms, abs=0.05)


def test_ecg():
    frame = pmd.decode_frame(bytes.fromhex(f"00 {STAMP} 00 02 80 FF 02 80 00"), pmd.ECG)
    assert (frame.last_ns, frame.values.tolist()) == (2_000_000_000, [[-32766, 32770]])


@pytest.mark.parametrize(
    ("sent", "samples"),
    [
        ("00 01 02 03 04 05 06 FF FF 7F 00 00 00", [[197121, 394500, 8388607, 0]]),
        (
            "80 2C 2D 00 C2 77 00 D3 D2 FF 3D 88 FF 0A 01 B2 F0 EE 34 11",
            [[11564, 30658, -11565, -30659], [11742, 30590, -11743, -30591]],
        ),
        (  # constructed: two blocks, the first padded
            "80 E8 03 00 D0 07 00 48 F4 FF 05 00 00 03 01 F9 08 08 01 64 9C 00 01",
            [[1000, 2000, -3000, 5], [1001, 1999, -2997, 1], [1101, 1899, -2997, 2]],
        ),
    ],
)
def test_ppg(sent, samples):
    data = bytes.fromhex(f"01 {STAMP} {sent}")
    assert pmd.decode_frame(data, pmd.PPG).values.T.tolist() == samples
    assert pmd.decode_frame(data[:-1], pmd.PPG) is None


@given(st.binary(max_size=60))
def test_any_compressed_bytes_decode_to_four_columns_or_not_at_all(rest):
    frame = pmd.decode_frame(bytes.fromhex(f"01 {STAMP} 80") + rest, pmd.PPG)
    assert frame is None or (len(frame.values) == 4 and np.isfinite(frame.values).all())


@pytest.mark.parametrize(
    "sent", [f"01 {STAMP} 00 01 02 03 04 05 06 FF FF 7F 00 00 00", f"00 {STAMP} 80 01 02 03", f"00 {STAMP} 00 01 02"]
)
def test_other_frames_are_not_taken_for_ecg(sent):
    assert pmd.decode_frame(bytes.fromhex(sent), pmd.ECG) is None


def test_replies():
    scaled = bytes.fromhex("F0 02 00 00 00 00 01 82 00 05 01") + struct.pack("<f", 0.5)
    assert pmd.decode_reply(scaled, pmd.START_ECG) == (0, 0.5)
    assert pmd.decode_reply(bytes.fromhex("F0 02 00 0A"), pmd.START_ECG) == (pmd.MTU_TOO_SMALL, 1)
    assert pmd.decode_reply(bytes.fromhex("F0 03 00 00 00"), pmd.START_ECG) is None


@given(st.sampled_from([b"", b"\xf0\x02\x00", bytes(10)]), st.binary(max_size=40))
def test_any_bytes_decode_within_their_length_or_not_at_all(head, rest):
    data = head + rest
    ecg, rate, reply = pmd.decode_frame(data, pmd.ECG), decode_heart_rate(data), pmd.decode_reply(data, pmd.START_ECG)
    assert ecg is None or 10 + 3 * ecg.values.size == len(data)
    assert rate is None or 2 + 2 * len(rate.rr_s) <= len(data)
    assert reply is None or np.isfinite(reply.scale)
