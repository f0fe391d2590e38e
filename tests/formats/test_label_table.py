from dataclasses import astuple, replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from app.errors import InputError
from app.formats.label_table import read_labels, write_labels
from app.formats.spreadsheet import cell, unguarded
from app.operations.exchange.importing import ImportOptions, import_file, open_any
from app.session.annotations import Label
from app.session.model import SessionInfo
from tests.sessions import session_of

SESSION = session_of(ecg=np.zeros(25_000), ppg=np.zeros(25_000))
SESSION.info = SessionInfo(start=datetime(2026, 1, 2, 10))


def read(tmp_path, content, encoding="utf-8"):
    (tmp_path / "labels.csv").write_text(content, encoding=encoding)
    return read_labels(tmp_path / "labels.csv", SESSION, "Ann")


def test_labels_come_back_as_they_were_written(tmp_path):
    labels = [Label(0.5, 2, "good", "ecg", "=张, 伟", 3), Label(3, 4.125, "bad", reason="-moved")]
    write_labels(tmp_path / "labels.csv", labels)
    back = read_labels(tmp_path / "labels.csv", SESSION)
    assert [astuple(replace(x, id="")) for x in back] == [astuple(replace(x, id="", origin="imported")) for x in labels]


@pytest.mark.parametrize(
    "content",
    [
        "start_s,end_s,value\n1.5,62,bad\n",
        "My labels\n\nQuality;End;Start;Remarks\n Bad. ;62;1,5;x\n;;;\n",
        "onset\tduration\tlabel\n1.5\t60.5\tartifact\n",
        "start (ms),end (ms),label,channel\n1500,62000,bad,all\n",
        "start,end,label\n0:01.5,1:02,bad\n",
        "start,end,label\n2026-01-02 10:00:01.5,2026-01-02 10:01:02,bad\n",
        "开始,结束,质量\n1.5,62,差\n",
        "1.500000\t62.000000\tbad\n",
    ],
)
def test_tables_as_people_keep_them(tmp_path, content):
    assert [astuple(label)[:5] for label in read(tmp_path, content, "gbk")] == [(1.5, 62, "bad", "", "Ann")]


def test_labels_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["start", "end", "value", "channel"], [1.125, 3, "good", "ECG"]):
        book.active.append(row)
    book.save(tmp_path / "labels.xlsx")
    assert [astuple(x)[:4] for x in read_labels(tmp_path / "labels.xlsx", SESSION)] == [(1.125, 3, "good", "ecg")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2\n", "needs the columns"),
        ("start,end,value\n1,2,good\n3,4,fine\n", 'line 3: "fine"'),
        ("start,end,value\n2,1,good\n", "not after its start"),
        ("start,end,value\n1000,2000,good\n", "outside the session"),
        ("start,end,value\n10,2000,good\n", "outside the session"),
        ("start,end,value\nsoon,2,good\n", "not a time"),
        ("start,end,value\n1,5,2,5,good\n", "more cells"),
        ("start;end;value\n1,250;2,500;good\n", "decimal mark"),
        ("start_sample,end_sample,value\n1,20,good\n", "sample numbers"),
        ("start,end,value,channel\n1,2,good,bcg\n", "no channel bcg"),
    ],
)
def test_faulty_tables_are_refused_whole(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize("text", ["=1+1", "+86", "-a", "@x", " =1", "\t1", "'=1"])
def test_formulas_stay_text(text):
    assert cell(text).startswith("'")
    assert unguarded(cell(text)) == text


def test_numbers_stay_numbers():
    assert [cell(value) for value in (-1.5, np.int64(-2), np.float64(0.1), None, np.nan)] == [
        "-1.5",
        "-2",
        "0.1",
        "",
        "",
    ]


@pytest.mark.parametrize(("encoding", "given"), [("cp1251", None), ("koi8-r", "koi8-r")])
def test_labels_are_imported_in_their_encoding(tmp_path, encoding, given):
    data, labels, out = (tmp_path / name for name in ("data.csv", "labels.csv", "s.h5"))
    data.write_text("fs=100\necg\n" + "1\n5\n" * 200, encoding="utf-8")
    labels.write_text("start_s,end_s,value,reason\n1,2,bad,Плохой контакт\n", encoding=encoding)
    told = import_file(data, out, ImportOptions(encoding=given), labels=labels)
    with open_any(out) as session:
        assert [label.reason for label in session.labels.values()] == ["Плохой контакт"]
    assert [encoding in text for text in told] == [True] * (given is None)
