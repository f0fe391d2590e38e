from datetime import datetime

import numpy as np
import pytest

from app.operations.exchange.importing import notices, open_any

COUNTS = np.arange(400, dtype="<i2") % 50 - 20
START = datetime(2020, 5, 13, 9, 49, 17)


def read(folder, record, file="r.dat", unit="mV"):
    (folder / file.rpartition("/")[2]).write_bytes(COUNTS.tobytes())
    (folder / "r.hea").write_text(f"{record}\n{file} 16 10/{unit} 16 0 -20 0 0 II\n# 年龄 61\n", encoding="utf-8")
    session = open_any(folder / "r.hea")
    assert session.channels["II"].samples[:] == pytest.approx(COUNTS / 10)
    assert (session.channels["II"].rate_hz, session.info.notes) == (200, "年龄 61")
    return session


@pytest.mark.parametrize(
    ("record", "start"),
    [
        ("r 1 200 400 09:49:17 13/05/2020", START),
        ("r.mat 1 200 400 13-May-2020 09:49:17", START),
        ("p00/p0001/r 1 200 400", None),
        ("records/100 1 200/1000(3) 400", None),
        ("r 1 200 400 0:0:0 2006", None),
        ("r 1 200 400 10:00:00 05/2006", None),
        ("r 1 200 400 25:61:00 00/00/0000", None),
        ("r 1 200 400 10:00", None),
        ("r 1 200 0", None),
        ("r 1 200", None),
    ],
)
def test_quirks_of_the_record_line(tmp_path, record, start):
    assert read(tmp_path, record).info.start == start


@pytest.mark.parametrize("file", ["old/folder/r.dat", "r.v2.dat", "记录.dat"])
def test_quirks_of_the_signal_line(tmp_path, file):
    assert read(tmp_path, "r 1 200 400", file, "µV").channels["II"].info.unit == "µV"


@pytest.mark.parametrize(
    ("fields", "name", "unit"),
    [
        ("1E1/mV 16 5 0 0 0 II", "II", "mV"),
        ("10/a.u. 16 5 0 0 0 finger pulse 2", "finger pulse 2", "a.u."),
        ("10(5.0)/deg C 16 0 0.0 0.0 0 心电", "心电", "deg C"),
        ("10 uV 16 5 0 0 0 V5", "V5", "uV"),
        ("10 16 5", "signal 0", "mV"),
    ],
)
def test_an_odd_field_costs_no_gain_baseline_or_name(tmp_path, fields, name, unit):
    (tmp_path / "r.dat").write_bytes(COUNTS.tobytes())
    (tmp_path / "r.hea").write_text(f"r 1 200 400 25:00:00\nR.DAT 16 {fields}\n", encoding="utf-8")
    channel = open_any(tmp_path / "r.hea").channels[name]
    assert channel.samples[:] == pytest.approx((COUNTS - 5) / 10)
    assert channel.info.unit == unit


def test_a_short_signal_file_is_read_and_told(tmp_path):
    assert "400 of 500" in notices(read(tmp_path, "r 1 200 500"))[0]
