import struct
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
import xlwt

from app.errors import InputError
from app.operations.exchange.importing import Ambiguous, ImportOptions, notices, open_any

TIME_S = np.arange(1200) / 100
X = np.sin(7 * TIME_S).round(3)


def described(path, **options):
    session = open_any(path, ImportOptions(**options))
    for channel in session.channels.values():
        assert np.array_equal(channel.samples[:], X)
    return [(x.name, x.role, x.rate_hz) for x in session.channels.values()]


def test_npy(tmp_path):
    path = tmp_path / "ppg.npy"
    np.save(path, X[None].astype(">f8"))
    with pytest.raises(Ambiguous, match="--rate"):
        open_any(path)
    assert described(path, rate_hz=100) == [("ppg", "ppg", 100)]
    np.save(path, np.column_stack([TIME_S, X]))
    assert described(path) == [("column 2", "ppg", 100)]
    np.save(path, np.rec.fromarrays([TIME_S, X], names="time_s,ecg"))
    assert described(path) == [("ecg", "ecg", 100)]
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        open_any(path)


def test_npz_with_rates_of_its_own(tmp_path):
    path = tmp_path / "s.npz"
    np.savez_compressed(path, ecg=X, ecg_fs=100, ppg=X, ppg_fs=50, beats=np.arange(9.0), source="lab")
    assert described(path) == [("ecg", "ecg", 100), ("ppg", "ppg", 50)]
    assert "beats" in notices(open_any(path))[0]


class Trap:
    def __reduce__(self):
        return pytest.fail, ("It was unpickled.",)


def test_objects_are_never_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", np.array([Trap(), Trap()]))
    with pytest.raises(InputError, match="Python objects"):
        open_any(tmp_path / "a.npy")
    np.savez(tmp_path / "a.npz", ecg=X, fs=100, about=np.array([Trap()]))
    assert described(tmp_path / "a.npz") == [("ecg", "ecg", 100)]


def test_xls(tmp_path):
    book, start = xlwt.Workbook(), datetime(2026, 3, 15, 10)
    book.add_sheet("说明").write(0, 0, "被试")
    sheet, dated = book.add_sheet("数据"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm:ss.000")
    sheet.write(0, 0, "时间")
    sheet.write(0, 1, "心电")
    for row, (time_s, x) in enumerate(zip(TIME_S, X, strict=True), 1):
        sheet.write(row, 0, (start - datetime(1899, 12, 30)) / timedelta(1) + time_s / 86400, dated)
        sheet.write(row, 1, x)
    book.save(tmp_path / "a.xls")
    assert described(tmp_path / "a.xls") == [("心电", "ecg", 100)]
    assert open_any(tmp_path / "a.xls").info.start == start


def test_a_bare_sheet_in_a_code_page_and_text_named_xls(tmp_path):
    def record(code, data=b""):
        return struct.pack("<HH", code, len(data)) + data

    name = "心电图".encode("gbk")
    cells = [record(4, struct.pack("<HH3xB", 0, 0, len(name)) + name)]
    cells += [record(3, struct.pack("<HH3xd", row, 0, x)) for row, x in enumerate(X, 1)]
    path = tmp_path / "a.xls"
    path.write_bytes(b"".join([record(9, struct.pack("<HH", 2, 16)), *cells, record(10)]))
    assert described(path, rate_hz=100) == [("心电图", "ecg", 100)]
    assert "gb18030" in notices(open_any(path, ImportOptions(rate_hz=100)))[0]
    path.write_text("ecg\n" + "\n".join(map(str, X)), encoding="utf-8")
    assert described(path, rate_hz=100, decimal=".") == [("ecg", "ecg", 100)]


def test_a_row_of_a_sheet_is_read_whole(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["ecg", *X])
    book.save(tmp_path / "a.xlsx")
    assert described(tmp_path / "a.xlsx", rate_hz=100) == [("ecg", "ecg", 100)]
