from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

from app.errors import InputError
from app.formats.tables import delimited
from app.operations.exchange.importing import Ambiguous, notices

X = (40 * np.sin(np.arange(300) / 9) + 3).round(3)
START = datetime.fromtimestamp(1.7e9, UTC)


def rows(template, values=X):
    return "".join(template.format(i=i, t=i / 100, x=x) + "\n" for i, x in enumerate(values))


def described(session):
    for channel in session.channels.values():
        assert np.array_equal(channel.samples[:], X)
    return [(x.name, x.role, x.info.unit, x.rate_hz) for x in session.channels.values()]


@pytest.mark.parametrize(
    ("rate", "lead", "unit", "mark", "rate_hz"),
    [
        ("Sample Rate,512.000 Hz", "Lead,Lead I", "Unit", ".", 512),
        ("Messrate,511,422 Hertz", "Ableitung,Ableitung I", "Einheit", ",", 511.422),
        ('Fréquence,"512,5\u00a0hertz"', "Dérivation,Dérivation I", "Unité", ",", 512.5),
        ("サンプルレート,512ヘルツ", "リード,リードI", "単位", ".", 512),
    ],
)
def test_apple_watch_in_any_language(load, rate, lead, unit, mark, rate_hz):
    top = f'A,Ann Lee\nB,"3 Feb 1990"\nC,2026-03-15 10:00:00 +0900\nD,\nE,"Watch7,2"\n{rate}\n\n\n{lead}\n{unit},µV\n\n'
    session = load(top + rows("{x:g}").replace(".", mark))
    assert described(session) == [(lead.partition(",")[2], "ecg", "µV", rate_hz)]
    assert session.info.start == datetime(2026, 3, 15, 10, tzinfo=timezone(timedelta(hours=9)))
    assert "Ann Lee" in session.info.details["people"]


@pytest.mark.parametrize(
    ("name", "top", "told"),
    [
        ("BVP.csv", "1700000000\n64\n", False),
        ("S01_bvp.csv", "2023-11-14 22:13:20\n64.0\n", False),
        ("S01.csv", "1700000000.00\n64.000000\n", True),
    ],
)
def test_empatica_is_known_by_its_name_or_its_rate_line(load, name, top, told):
    session = load(top + rows("{x}"), name)
    assert (described(session)[0][3], session.info.start) == (64, START)
    assert any("Empatica" in text for text in notices(session)) == told


@pytest.mark.parametrize("first", [100, 64, 4])
@pytest.mark.parametrize("stamp", ["1700000000", "1700000000000"])
def test_a_sample_after_a_start_time_is_no_rate(load, stamp, first):
    values = first + np.round(X - X[0])
    content = f"{stamp},\n" + rows("{x:.0f},", values)
    with pytest.raises(Ambiguous, match="--rate"):
        load(content)
    session = load(content, rate_hz=first)
    assert np.array_equal(session.channels["column 1"].samples, values)
    assert session.info.start == START


def labchart_block(serial, clock, template="{t:g}\t{x}", span="10.000 V", interval="0.01 s", values=X):
    header = f"Interval=\t{interval}\nExcelDateTime=\t{serial}\t01/02/26 {clock}\nTimeFormat=\tStartOfBlock\n"
    return f"{header}DateFormat=\t\nChannelTitle=\tPulse\nRange=\t{span}\nUnitName=\t*\n" + rows(template, values)


@pytest.mark.parametrize("template", ["{t:g}\t{x}", "{x}"])
@pytest.mark.parametrize("mark", ".,")
def test_labchart_blocks_keep_their_own_starts(load, monkeypatch, template, mark):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 900)
    second = labchart_block("4.605450035e+04", "12:00:30.004", template, "500.0 mV", values=(1000 * X).round())
    session = load((labchart_block("4.60545e+04", "12:00:00.000", template) + second).replace(".", mark))
    pulse = session.channels["Pulse"]
    present = np.flatnonzero(np.isfinite(pulse.samples[:]))
    assert (pulse.info.unit, pulse.rate_hz, session.info.start) == ("V", 100, datetime(2026, 2, 1, 12))
    assert pulse.samples[:][present] == pytest.approx(np.tile(X, 2))
    assert pulse.time_s(present[[0, 299, 300, 599]]) == pytest.approx([0, 2.99, 30.004, 32.994], abs=1e-5)


def test_labchart_comments_and_blocks_that_cannot_be_joined(load):
    first = labchart_block("46054.5", "12:00:00")
    second = labchart_block("46054.500694", "12:01:00").replace(f"\n1\t{X[100]}", f"\n1\t{X[100]}\t#* stand up")
    assert [(round(x.time_s, 6), x.text) for x in load(first + second).markers.values()] == [(61, "stand up")]
    assert "unknown length" in notices(load(first + first))[0]
    with pytest.raises(InputError, match="different sample rates"):
        load(first + labchart_block("46054.6", "14:24:00", interval="5 ms"))


def tektronix(source, filler):
    settings = ["Record Length,300", "Sample Interval,1.0e-02", "Trigger Point,150", ",", f"Source,{source}"]
    settings += ["Vertical Units,V", "Horizontal Units,s"]
    settings += [","] * (len(X) - len(settings))
    return [
        f"{key},{filler * (at < 3)},{at / 100 - 1.5:.6f}, {x},"
        for at, (key, x) in enumerate(zip(settings, X, strict=True))
    ]


@pytest.mark.parametrize("filler", ["", "Points"])
def test_tektronix_settings_beside_the_data(load, filler):
    one, two = tektronix("CH1", filler), tektronix("CH2", filler)
    assert described(load("\n".join(one))) == [("CH1", "other", "V", 100)]
    session = load("\n".join(f"{a},{b}" for a, b in zip(one, two, strict=True)))
    assert (described(session), session.markers) == ([(name, "other", "V", 100) for name in ("CH1", "CH2")], {})


@pytest.mark.parametrize(
    ("content", "name", "unit"),
    [
        ("X,CH1,Start,Increment,\nSequence,Volt,-1.5e+00,1.0e-02\n" + rows("{i},{x},"), "CH1", "Volt"),
        ("CH1(V),t0 =-1.5e+00s, tInc = 1.0e-02s,\n" + rows("{x},,"), "CH1(V)", "V"),
        ("X,CH1,\nSecond,Volt,\n" + rows("{t},{x},"), "CH1", "Volt"),
        ("Model,MSO2024\nSample Interval,0.01\nVertical Units,V\nLabel,\nTIME,CH1\n" + rows("{t},{x}"), "CH1", "V"),
    ],
)
def test_other_oscilloscopes(load, content, name, unit):
    assert described(load(content)) == [(name, "other", unit, 100)]


def test_a_unix_time_in_any_column(load):
    stamps = [f"{1.7e9 + at / 100:.6f}" for at in range(len(X))]
    brainflow = "".join(f"{at % 256}.0\t{x}\t{stamps[at]}\t{5 * (at == 50)}.0\n" for at, x in enumerate(X))
    session = load(brainflow)
    assert (described(session), session.info.start) == ([("column 2", "other", "", 100)], START)
    assert [(round(x.time_s, 6), x.text) for x in session.markers.values()] == [(0.5, "marker 5")]
    other = load("".join(f"{x},{stamps[at]},{x},{x}\n" for at, x in enumerate(X)))
    assert [x[::3] for x in described(other)] == [(f"column {at}", 100) for at in (1, 3, 4)]


@pytest.mark.parametrize(("tag", "role"), [("PG", "ppg"), ("PI", "ppg_ir"), ("AZ", "motion"), ("MX", "other")])
def test_emotibit(load, tag, role):
    header = f"LocalTimestamp,EmotiBitTimestamp,PacketNumber,DataLength,TypeTag,ProtocolVersion,DataReliability,{tag}\n"
    body = "".join(f"{1.7e9 + i / 25:.6f},{5000 + 40 * i},{7 * (i // 3)},3,{tag},1,100,{x}\n" for i, x in enumerate(X))
    session = load(header + body)
    assert [(x[0], x[1], x[3]) for x in described(session)] == [(tag, role, 25)]
    assert session.info.start == START


@pytest.mark.parametrize("separator", [",", "\t", " ", "; "])
def test_a_signal_in_one_row(load, separator):
    row = separator.join(map(str, X))
    assert described(load(row, rate_hz=100)) == [("column 1", "other", "", 100)]
    assert described(load(f"# fs = 100\nppg{separator}{row}\n")) == [("ppg", "ppg", "", 100)]
    time = separator.join(f"{at / 100}" for at in range(len(X)))
    assert described(load(f"time_s{separator}{time}\necg{separator}{row}\n")) == [("ecg", "ecg", "", 100)]


def test_a_row_longer_than_a_block(load, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 900)
    monkeypatch.setattr(delimited, "MAX_LINE_CHARACTERS", 1000)
    long = np.tile(X, 12)
    (channel,) = load(";".join(map(str, long)).replace(".", ","), rate_hz=100).channels.values()
    assert np.array_equal(channel.samples, long)


def test_apple_watch_with_added_columns(load):
    top = "A,Ann\nB,\nC,\nD,\nSample Rate,512 hertz\n,\nLead,Lead I\nUnit,µV\n,\n"
    assert described(load(top + rows("{i},{x}"))) == [("Lead I", "ecg", "µV", 512)]
    assert described(load(top + rows("{x}").replace(".", ","))) == [("Lead I", "ecg", "µV", 512)]
    assert np.array_equal(load(top + rows("{x},1")).channels["Lead I"].samples, X)
    with pytest.raises(InputError, match="original export"):
        load(top + rows("{x},1").replace(".", ","))


def test_physionet_text_with_the_interval_among_its_units(load):
    session = load("'sample interval','MLII'\n'0.004 sec','mV'\n" + rows("{i},{x}"))
    assert described(session) == [("MLII", "ecg", "mV", 250)]
