from datetime import UTC, datetime

import numpy as np
import pytest

from app.operations.exchange.importing import Ambiguous, notices

X = (1.2 * np.sin(np.arange(200) / 14)).round(4)
BODY = "".join(f"{x}\n" for x in X)


def only(session):
    (channel,) = session.channels.values()
    assert np.array_equal(channel.samples[:], X)
    return channel


@pytest.mark.parametrize(
    "line",
    [
        "# Sampling Rate (Hz):= 250.00",
        "%Sample Rate = 250.0 Hz",
        "Sample Rate,250 hertz",
        '"SamplingFrequency": 250,',
        "sample_rate_hz;250",
        "Sampling rate\t0,25\tkHz",
        "Fs=2.5e2",
        "// sampled at 250 samples per second",
        "SampleRate: 250 Sa/s",
        "Sampling frequency in Hz: 250",
        "Abtastrate: 250,0 Hz",
        "Fréquence d'échantillonnage : 250 Hz",
        "采样率：250赫兹",
        "Sample Interval,4.000000e-03",
        "Sampling period (ms): 4",
        "Sample rate: 4 ms",
        "dt = 4000 µs",
        "4 msec/sample",
        "Sampling rate: 15000 samples/min",
        "Sampling rate of ECG: 250/s",
        "Sampling frequency (in Hz) -> 250",
        "<SampleRate>250</SampleRate>",
        "Sample interval: 1/250 s",
        "Ts = 0.004",
        "采样间隔：4毫秒",
        "Subject 7, gain 2, fs 250 Hz, notch 50 Hz",
    ],
)
def test_a_rate_in_any_usual_spelling(load, line):
    session = load(f"{line}\necg\n{BODY}")
    assert (only(session).name, only(session).rate_hz, notices(session)) == ("ecg", 250, [])
    assert only(load(f"ecg\n{BODY}{line}\n")).rate_hz == 250


@pytest.mark.parametrize(
    "top",
    ["Frequency: 250 Hz\necg", "250 Hz\necg", "250 Hz", "Recorded at 250 Hz", "Interval: 4 ms\necg", "ecg (250 Hz)"],
)
def test_a_rate_that_may_be_something_else_is_told(load, top):
    session = load(f"{top}\n{BODY}")
    assert only(session).rate_hz == 250
    assert "was taken from" in " ".join(notices(session))
    assert len(only(session).samples) == len(X)


@pytest.mark.parametrize(
    "line",
    [
        "Notch frequency: 50 Hz",
        "Heart rate: 72",
        "Baud rate: 9600",
        "Duration: 30 s",
        "30 s",
        "Sampling time: 30 s",
        "Offset 4",
        "Sample interval: 4",
        "fs = 250\nfs = 500",
    ],
)
def test_other_numbers_are_no_rate(load, line):
    with pytest.raises(Ambiguous, match="--rate"):
        load(f"{line}\necg\n{BODY}")


def test_the_decimal_mark_of_the_data_settles_that_of_the_rate(load):
    assert only(load(f"Sample rate: 1,000 Hz\necg\n{BODY}")).rate_hz == 1000
    with pytest.raises(Ambiguous, match="more than one way"):
        load("Sample rate: 1,000 Hz\necg\n" + "1\n5\n" * 20)


def test_a_rate_in_a_column_or_beside_the_data(load):
    repeated = "ecg,sampling_rate\n" + BODY.replace("\n", ",250\n")
    once = "ecg,fs\n" + BODY.replace("\n", ",\n").replace("\n", "250\n", 1)
    beside = "ecg,,Subject,Ann\n" + BODY.replace("\n", ",,,\n").replace(",\n", "Sample rate,250\n", 1)
    for content in (repeated, once, beside):
        session = load(content)
        assert (only(session).name, only(session).rate_hz, session.markers) == ("ecg", 250, {})


@pytest.mark.parametrize(
    ("lines", "start"),
    [
        ("Start time: 2026-03-15 10:20:30", datetime(2026, 3, 15, 10, 20, 30)),
        ("# Date:= 2026-03-15T10:20:30Z", datetime(2026, 3, 15, 10, 20, 30, tzinfo=UTC)),
        ("Date,15.03.2026\nTime,10:20:30", datetime(2026, 3, 15, 10, 20, 30)),
        ("start=1700000000", datetime.fromtimestamp(1.7e9, UTC)),
        ("Date of birth: 1990-03-15 10:20:30", None),
        ("Date: 2026-03-15", None),
        ("Start: 01/02/2026 10:20:30", None),
    ],
)
def test_a_stated_start(load, lines, start):
    assert load(f"{lines}\nfs=100\necg\n{BODY}").info.start == start


@pytest.mark.parametrize(
    "top",
    [
        "# Simple Text Format\n# Sampling Rate (Hz):= 100.00\n# Resolution:= 12\n# Labels:= ECG\n# Units:= µV",
        "Device,Recorder 2\nSample rate,100\nChannel,ECG\nUnit,µV",
        "fs: 100\nECG\nUnit,µV",
    ],
)
def test_names_and_units_from_lines_above(load, top):
    channel = only(load(f"{top}\n{BODY}"))
    assert (channel.name, channel.role, channel.info.unit, channel.rate_hz) == ("ECG", "ecg", "µV", 100)


@pytest.mark.parametrize("above", ["", "Device\tDevice\tDevice\tDevice\n"])
@pytest.mark.parametrize("between", ["", "CAL\tCAL\tRAW\tCAL\n"])
def test_a_row_of_units_never_replaces_the_names(load, above, between):
    rows = "".join(f"{10 * at}\t{x}\t{x}\t{x}\n" for at, x in enumerate(X))
    session = load(
        f"{above}Timestamp\tAccel_X\tFlux\tSkin\n{between}ms\tm/(s^2)\tlines per inch\tDegrees Kelvin\n{rows}"
    )
    found = {name: channel.info.unit for name, channel in session.channels.items()}
    assert found == {"Accel_X": "m/(s^2)", "Flux": "lines per inch", "Skin": "Degrees Kelvin"}


def test_decimal_commas_under_a_header_with_a_comma(load):
    body = BODY.replace(".", ",")
    only(load(f"Sample rate,100 Hz\nUnit,mV\n{body}"))
    with pytest.raises(Ambiguous, match="--decimal"):
        load(f"Voltage, filtered\n{body}", rate_hz=100)
    only(load(f"Voltage, filtered\n{body}", rate_hz=100, decimal=","))
    assert len(load("ecg,ppg\n" + "512,498\n510,497\n" * 9, rate_hz=100, decimal=",").channels) == 2


def test_a_refusal_names_every_option_that_would_settle_it(load):
    content = "a,b,c\n" + "".join(f"{x},{at / 100},{x}\n" for at, x in enumerate(X))
    with pytest.raises(Ambiguous, match=r"--rate.*--time-column") as question:
        load(content)
    assert question.value.alternatives == ("time_column",)
    assert load(content, time_column="b").channels["a"].rate_hz == 100
    slow = "time_s,ecg\n" + "".join(f"{at * 10_000},{x}\n" for at, x in enumerate(X))
    with pytest.raises(Ambiguous, match=r"--rate.*--time-unit"):
        load(slow)
    assert only(load(slow, time_unit="us")).rate_hz == only(load(slow, rate_hz=100)).rate_hz == 100
