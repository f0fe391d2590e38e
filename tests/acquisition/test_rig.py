import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.acquisition.fields import FieldError
from app.acquisition.rig import load_rig, rig_from_table, rig_sources, rig_table, save_rig, shipped_rigs
from app.errors import InputError, StorageError
from app.session.channel import ChannelInfo

RIG = """name = "NAME"
[[device]]
kind = "ble"
name = "clip"
advertised_name = "Clip"
rate_hz = 500
start_command = "text:go\\n"
[device.packet]
sync = "0xAA 0x55"
adc_bits = 12
[[device.channel]]
name = "ppg_ear"
unit = "mV"
scale = -0.5
offset = 100
polarity = -1
delay_s = 0.02
"""


def loaded(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "rig.toml"
    path.write_bytes(text.encode(encoding))
    return load_rig(path)


@pytest.mark.parametrize("path", shipped_rigs(), ids=lambda path: path.stem)
def test_shipped_rigs_load_and_survive_saving(path, tmp_path):
    rig = load_rig(path)
    save_rig(rig, tmp_path / "copy.toml")
    assert load_rig(tmp_path / "copy.toml") == rig
    assert [source.stream.name for source in rig_sources(rig)] == [device.name for device in rig.devices]
    with pytest.raises(StorageError, match="already exists"):
        save_rig(rig, tmp_path / "copy.toml")


def test_a_channel_is_described_in_its_own_unit(tmp_path):
    (source,) = rig_sources(loaded(tmp_path, RIG))
    assert source.stream.channels == (ChannelInfo("ppg_ear", "ppg_ear", "mV", -1, 0.02, "clip", (-1947.5, 100)),)


@pytest.mark.parametrize(
    ("encoding", "name"), [("utf-8-sig", "脉搏实验"), ("utf-16", "脉搏实验"), ("gbk", "脉搏实验"), ("cp1252", "Büro µ")]
)
def test_files_as_notepad_saves_them(tmp_path, encoding, name):
    text = RIG.replace("NAME", name)
    assert loaded(tmp_path, text.replace("\n", "\r\n"), encoding) == loaded(tmp_path, text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rate_hz = 500", "rate = 500", r"device\[1\]\.rate: .*Did you mean rate_hz"),
        ("rate_hz = 500", "", r"device\[1\]\.rate_hz: .*required"),
        ("500", '"500 Hz"', "rate_hz: .*number"),
        ("500", "nan", "rate_hz: .*number"),
        ("500", "0", "rate_hz: .*from 1 to"),
        ('"ble"', '"bluetooth"', "kind: .*Choose from: daq, ble"),
        ("0x55", "0xG5", r"packet\.sync: .*hex"),
        ("adc_bits = 12", "adc_bits = 17", r"packet\.adc_bits"),
        ("adc_bits = 12", "columns = 32\nsamples_per_frame = 1000", r"packet\.samples_per_frame"),
        ("adc_bits = 12", 'checksum = "crc16"', "checksum: .*Did you mean .*crc16_ccitt"),
        ('unit = "mV"', 'role = "ppg_eer"', r"channel\[1\]\.role: .*ppg_ear"),
        ("scale = -0.5", "scale = 0", r"channel\[1\]\.scale"),
        ('"ppg_ear"', '"a/b"', r"channel\[1\]\.name"),
        ("delay_s = 0.02", '[[device.channel]]\nname = "PPG_ear"', r"channel\[2\]\.name: .*twice"),
        ("[[device.channel]]", "[device.channel]", "channel: .*double brackets"),
        ('name = "NAME"', "format_version = 2", "newer PulseBench"),
        ("0.02", "0,02", "not valid TOML.*line 17"),
        ('"mV"', "“mV”", "curly quotes"),
        ("[[device]]\n", "[[devices]]\n", "rig.toml: device"),
    ],
)
def test_errors_name_the_field(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, RIG.replace(old, new))


def test_two_devices_cannot_claim_one_instrument():
    with pytest.raises(FieldError, match=r"device\[2\]\.address"):
        rig_from_table({"device": [{"kind": "heart_rate_strap", "name": name} for name in "ab"]})


def test_a_serial_port_must_be_fast_enough():
    device = {"kind": "serial", "name": "a", "baud": 9600, "rate_hz": 1000, "channel": [{"name": "ppg"}]}
    with pytest.raises(FieldError, match=r"baud: .*30000"):
        rig_from_table({"device": [{**device, "packet": {"sync": "AA"}}]})


def places(table):
    for key, value in table.items():
        yield table, key
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, dict):
                yield from places(inner)


EVERYTHING = rig_table(load_rig(shipped_rigs()[0]))


@given(st.data(), st.integers() | st.floats() | st.text() | st.booleans() | st.sampled_from([[], [1], [{}], {}]))
def test_any_value_anywhere_gives_a_rig_or_a_field_error(data, value):
    table = copy.deepcopy(EVERYTHING)
    options = list(places(table))
    holder, key = options[data.draw(st.integers(0, len(options) - 1))]
    holder[key] = value
    try:
        rig = rig_from_table(table)
    except FieldError as error:
        assert error.path
    else:
        assert len(rig_sources(rig)) == len(rig.devices)
        assert rig_from_table(rig_table(rig)) == rig
