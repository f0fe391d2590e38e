import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.acquisition.fields import FieldError, from_table
from app.acquisition.rig import device_from_table, load_rig
from app.acquisition.wire.checksums import CHECKSUMS
from app.acquisition.wire.decoders import decoder_for
from app.acquisition.wire.layout import Frame, PacketLayout, Rejected, parse_hex
from app.paths import resource
from tests.standins.firmware import recommended_frame

RECOMMENDED = PacketLayout(
    sync="A5 5A", counter_bytes=4, counter_counts="samples", columns=2, samples_per_frame=3, checksum="crc16_ccitt"
)


def decode(layout, data, cuts=(), from_start=True):
    decoder, edges = decoder_for(layout, from_start), [0, *sorted(cuts), len(data)]
    return [x for at in range(len(edges) - 1) for x in decoder.feed(data[edges[at] : edges[at + 1]])] + decoder.finish()


def values(items):
    return [item.values.tolist() for item in items if isinstance(item, Frame)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("crc8", 0xF4), ("crc16_ccitt", 0x29B1), ("crc16_xmodem", 0x31C3), ("crc16_modbus", 0x4B37), ("xor8", 0x31),
     ("sum8", 0xDD), ("sum8_inverted", 0x22), ("sum8_negated", 0x23), ("sum16", 0x1DD),
     ("crc8_maxim", 0xA1), ("crc8_sensirion", 0xF7), ("crc8_j1850", 0x4B), ("crc8_dvb", 0xBC), ("crc16_arc", 0xBB3D),
     ("crc16_kermit", 0x2189), ("crc16_mcrf4xx", 0x6F91), ("crc16_x25", 0x906E), ("crc32", 0xCBF43926),
     ("fletcher16", 0x1EDE)],
)  # fmt: skip
def test_checksums_give_their_published_check_values(name, expected):
    assert CHECKSUMS[name].of(b"123456789") == expected


@pytest.mark.parametrize(
    ("settings", "sent", "expected"),
    [
        ({"sample_bytes": 1, "sample_type": "signed"}, "80", [[-128]]),
        ({"byte_order": "big"}, "01 02", [[258]]),
        ({"sample_bytes": 3, "sample_type": "signed"}, "02 80 FF", [[-32766]]),
        ({"sample_bytes": 4}, "FF FF FF FF", [[2**32 - 1]]),
        ({"sample_bytes": 4, "sample_type": "float", "byte_order": "big"}, "3F C0 00 00", [[1.5]]),
        ({"sample_bytes": 1, "columns": 2, "samples_per_frame": 2}, "01 02 03 04", [[1, 3], [2, 4]]),
        ({"sample_bytes": 1, "columns": 2, "samples_per_frame": 2, "interleaved": False}, "01020304", [[1, 2], [3, 4]]),
        (
            {"sync": "AA", "skip_before_counter": 1, "counter_bytes": 1, "skip_before_samples": 1,
             "skip_after_samples": 1, "checksum": "sum8", "checksum_from": 1, "end": "0D"},
            "AA 01 02 03 10 00 04 1A 0D",
            [[16]],
        ),
        ({"byte_order": "big", "columns": 3, "checksum": "crc16_modbus"}, "0103 0000 000A C5CD", [[259], [0], [10]]),
        ({"checksum": "crc16_xmodem", "checksum_order": "big"}, "00 01 10 21", [[256]]),
        ({"columns": 2, "fields": "u12be@0, s12be@1.4"}, "AB CF FE", [[0xABC], [-2]]),
        ({"samples_per_frame": 4, "fields": "u12@0/1.4"}, "23 61 45 89 C7 AB", [[0x123, 0x456, 0x789, 0xABC]]),
        ({"columns": 2, "fields": "u12@0, u4@1.4+u8@2"}, "23 41 56", [[0x123], [0x456]]),
        ({"columns": 2, "samples_per_frame": 2, "fields": "f32be@0, s8@4/1"}, "3FC00000 01FF", [[1.5, 1.5], [1, -1]]),
    ],
)  # fmt: skip
def test_layouts(settings, sent, expected):
    assert values(decode(PacketLayout(**{"columns": 1, **settings}), parse_hex(sent))) == [expected]


@pytest.mark.parametrize("text", ["A5 5A 01", "a55a01", "0xA5, 0x5A, 0x1", "(0x) A5-5A-01", "\\xa5\\x5a\\x01"])
def test_hex_as_tools_write_it(text):
    assert parse_hex(text) == b"\xa5\x5a\x01"


def stream(frames=30, seed=0):
    sent = np.random.default_rng(seed).choice([0x5AA5, 0xA5A5, 7, 40_000], (frames, 2, 3))  # full of false syncs
    return sent, [recommended_frame(3 * number, samples) for number, samples in enumerate(sent)]


@given(st.lists(st.integers(0, 600)))
def test_splitting_and_joining_change_nothing(cuts):
    sent, frames = stream()
    items = decode(RECOMMENDED, b"".join(frames), cuts)
    assert values(items) == sent.tolist()
    assert [item.counter for item in items] == list(range(0, 90, 3))


@given(st.integers(0, 29), st.integers(1, 19), st.binary(max_size=50), st.lists(st.integers(0, 600)))
def test_damage_costs_only_the_damaged_frame(number, kept, rubbish, cuts):
    sent, frames = stream()
    frames[number] = frames[number][:kept] + bytes([frames[number][kept] ^ 1]) + rubbish
    assert values(decode(RECOMMENDED, b"".join(frames), cuts)) == np.delete(sent, number, axis=0).tolist()


def test_halves_of_two_frames_are_not_joined_when_there_is_no_checksum():
    layout = PacketLayout(sync="AA 55", columns=1, samples_per_frame=3)
    a, b, c = (b"\xaa\x55" + struct.pack("<3H", n, n, n) for n in (1, 2, 3))
    assert values(decode(layout, a[:4] + b + c, cuts=[4, 8, 12, 16])) == [[[2, 2, 2]], [[3, 3, 3]]]


@given(
    st.builds(
        PacketLayout,
        sync=st.sampled_from(["", "AA", "AA AA"]),
        columns=st.integers(1, 3),
        counter_bytes=st.integers(0, 4),
        sample_bytes=st.just(4),
        sample_type=st.sampled_from(["unsigned", "signed", "float"]),
        checksum=st.sampled_from(list(CHECKSUMS)),
    ),
    st.lists(st.sampled_from([b"\xaa", b"\x00", b"\xff\xff\x80\x7f", b"\x01\x00\x80\x7f"]) | st.binary()).map(b"".join),
    st.lists(st.integers(0, 200)),
)
def test_any_bytes_are_decoded_or_rejected_and_none_vanish(layout, data, cuts):
    items = decode(layout, data, cuts)
    assert b"".join(item.raw for item in items) == data
    assert not any(np.isinf(item.values).any() for item in items if isinstance(item, Frame))


@pytest.mark.parametrize(
    "line",
    ["1.5,-2\n", "1.5 -2\r\n", "1.5\t-2\r", "ear:1.5, ir2: -2\n", ">a=15e-1;b=-2;\n", "1,5;-2\n", "\x001.5,-2\n"],
)
def test_lines_as_firmware_prints_them(line):
    assert values(decode(PacketLayout(format="text", columns=2), line.encode() * 2, [3])) == [[[1.5], [-2]]] * 2


def test_a_line_that_was_joined_midway_is_not_a_sample():
    assert values(decode(PacketLayout(format="text", columns=1), b"23\n1023\n", from_start=False)) == [[[1023]]]


def test_a_broken_line_is_a_lost_sample_but_a_message_is_not():
    items = decode(PacketLayout(format="text", columns=2), b"MAX30102 ready\n1,2,3\n1,nan\n1,1e999\n")
    assert [(type(item), item.frames) for item in items] == [(Rejected, 0), *[(Rejected, 1)] * 3]


@given(st.lists(st.sampled_from([b"\n", b",", b"1", b"e", b"-", b".", b":", b"9" * 400]) | st.binary()).map(b"".join))
def test_any_text_gives_finite_samples_or_none(data):
    for sample in values(decode(PacketLayout(format="text", columns=2, counter_column=1), data)):
        assert np.isfinite(sample).all()
        assert np.shape(sample) == (2, 1)


@pytest.mark.parametrize("out_of_step", range(5))
def test_berrymed_frames_are_found_wherever_the_stream_begins(out_of_step):
    (oximeter,) = load_rig(resource("rigs", "berrymed.toml")).devices
    sent = parse_hex("C5 32 07 48 62" * 2 + "85 40 48 02 60  90 00 70 7F 7F")
    found = np.array(values(decode(oximeter.layout, sent[out_of_step:], [3, 9])))[-3:, oximeter.rows, 0]
    np.testing.assert_equal(found, [[50, 72, 98], [64, 130, 96], [0, np.nan, np.nan]])


def test_a_counter_may_follow_the_samples():
    layout = PacketLayout(sync="AA", columns=1, counter_field="u4@3.4")
    assert [item.counter for item in decode(layout, parse_hex("AA 01 00 E1  AA 02 00 F1"))] == [14, 15]
    assert layout.counter_modulus == 16


@pytest.mark.parametrize(
    "packet",
    [{"fields": "u40@0"}, {"fields": "f16@0"}, {"fields": "16 bits"}, {"fields": "u8@0", "columns": 2},
     {"counter_field": "s8@0"}, {"sync": "80", "sync_mask": "80 80"}, {"format": "text", "pattern": "IR="},
     {"format": "text", "pattern": "{},{}", "columns": 3}, {"format": "text", "samples_per_line": 2}],
)  # fmt: skip
def test_descriptions_that_cannot_be_followed_are_refused(packet):
    with pytest.raises(FieldError):
        from_table(PacketLayout, packet)


@pytest.mark.parametrize(
    "line", ["R[1] IR[2.5] G[0]", "IR=1, BPM=2.5, Avg BPM=0", "IR=1, BPM=2.5, Avg BPM=0 No finger?"]
)
def test_labels_and_remarks_need_no_pattern(line):
    assert values(decode(PacketLayout(format="text", columns=3), line.encode())) == [[[1], [2.5], [0]]]


def test_a_pattern_tells_messages_from_damaged_samples():
    layout = PacketLayout(format="text", pattern="IR={}, Avg BPM={}", columns=2)
    items = decode(layout, b"Beat! IR=1,Avg BPM= 2 No finger?\nBattery 87, 3\nIR=1, Avg BPM=7IR=3, Avg BPM=4\nIR=5\n")
    assert values(items) == [[[1], [2]]]
    assert [item.frames for item in items[1:]] == [0, 1, 1]


def test_a_sample_of_several_lines_is_never_made_of_two_samples():
    layout = PacketLayout(format="text", pattern="a:{}\\nb:{}", columns=2)
    items = decode(layout, b"a:1\nready\nb:2\na:3\na:5\nb:6\n")
    assert values(items) == [[[1], [2]], [[5], [6]]]
    assert sum(item.frames for item in items if isinstance(item, Rejected)) == 1


def test_a_column_without_a_channel_is_warned_of():
    table = {"kind": "ble", "name": "clip", "rate_hz": 100, "packet": {"columns": 3}, "channel": [{"name": "a"}]}
    assert "not recorded: 2, 3" in device_from_table(table).source().stream.details["warning"]
    assert "warning" not in device_from_table({**table, "packet": {}}).source().stream.details


def test_the_counter_tells_the_sync_from_values_that_look_like_it():
    layout = PacketLayout(sync="FF FF", counter_bytes=1, columns=1, sample_bytes=4, sample_type="signed")
    data = b"".join(struct.pack("<2sBi", b"\xff\xff", number, -300) for number in range(6))
    assert values(decode(layout, data[3:], [4, 9, 13])) == [[[-300]]] * 5
