import json

import numpy as np
import pytest

from app.cli import main
from tests.sessions import write_csv


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = np.sin(np.arange(2000) / 9)
    values[500:600] = np.nan
    write_csv(tmp_path / "in.csv", 100, A=values)
    (tmp_path / "labels.csv").write_text("start_s,end_s,value\n8,19,good\n", encoding="utf-8")

    def run(line, status=0):
        try:
            assert main(line.split()) == status
        except SystemExit as usage:
            assert usage.code == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def test_import_label_export_and_collect(run):
    run("import in.csv --out s.h5 --role A=ppg_ear --unit A=V")
    assert "already exists" in run("import in.csv --out s.h5", 1)
    run("import s.h5 --labels labels.csv --rater Ann")
    text = run("info s.h5")
    assert all(fact in text for fact in ("ppg_ear", "100", "20.000 s", "5.000-6.000 s", "Ann  good: 1 (11.0 s)"))
    run("export s.h5 --out part.mat --start 10 --end 15")
    described = json.loads(run("info part.mat --json"))
    assert described["channels"]["A"]["samples"] == 500
    assert described["labels"][0]["end_s"] == 5
    assert "Windows: 2" in run("dataset *.h5 --out out/d.h5")
    run("import in.csv --labels labels.csv --out t.h5")
    assert "Labels: 1" in run("info t.h5")


def test_failures_and_wrong_usage(run, tmp_path):
    assert "does not exist" in run("info absent.csv", 1)
    assert "being read" in run("export in.csv --out in.csv --force", 1)
    assert "--rate" in run("import in.csv --out s.h5 --time-column none", 1)
    assert "not a role" in run("import in.csv --out s.h5 --role A=toe", 2)
    run("import in.csv --out s.h5 --rate 0", 2)
    run("import in.csv", 2)
    run("export in.csv --out a.csv --start 5 --end 2", 2)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "labels.csv"]
