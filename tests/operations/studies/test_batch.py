import csv
import json
from pathlib import Path

import numpy as np
import pytest

from app.cli import main
from app.errors import Cancelled
from app.operations.studies.batch import analyze_files, result_paths
from app.session.annotations import Label
from app.session.store import write_session
from tests.operations.subjects import channel, session_of


def saved(path, *roles, labels=(), **info):
    session = session_of(*map(channel, roles), **info)
    session.add(labels)
    write_session(session, path)
    return path


def analyze(*words):
    return main(["analyze", *map(str, words)])


def summary_rows(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bad_file_is_reported_and_the_rest_go_on(tmp_path, capsys, jobs):
    good = saved(tmp_path / "a" / "被试.h5", "ecg", "ppg", labels=[Label(0, 30, "bad", "ppg")], subject="=1+1")
    table = tmp_path / "被试.csv"
    columns = np.column_stack([np.arange(15000) / 250, channel("ppg").samples])
    np.savetxt(table, columns, "%.5f", ",", header="time_s,ppg", comments="")
    broken = tmp_path / "broken.h5"
    broken.write_bytes(good.read_bytes()[:3000])
    before = {path: path.read_bytes() for path in (good, table, broken)}

    assert analyze(broken, good, tmp_path / "absent.h5", table, "--out", tmp_path / "out", "--jobs", jobs) == 1

    errors = capsys.readouterr().err
    assert "broken.h5" in errors and "absent.h5" in errors and "Unexpected" not in errors
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "summary.csv",
        "被试-2.json",
        "被试.json",
    ]
    result = json.loads((tmp_path / "out" / "被试.json").read_text(encoding="utf-8"))
    assert result["corrected"] and result["channels"]["ppg"]["bad_s"][0] == [0, 30]
    rows = summary_rows(tmp_path / "out")
    assert [(row["channel"], bool(row["error"])) for row in rows] == [
        *(("", True), ("ecg", False), ("ppg", False), ("", True), ("ppg", False))
    ]
    assert (rows[2]["subject"], rows[2]["reference"]) == ("'=1+1", "ecg")
    assert (float(rows[2]["mean_bpm"]), float(rows[2]["lag_s"])) == pytest.approx((70, 0.2), rel=0.2)
    assert before == {path: path.read_bytes() for path in before}


def test_nothing_is_overwritten_without_force(tmp_path, capsys):
    path, result = saved(tmp_path / "s.h5", "ecg"), tmp_path / "s.json"
    result.write_text("mine", encoding="utf-8")
    assert analyze(path, "--out", tmp_path) == 1
    assert "--force" in capsys.readouterr().err
    assert result.read_text(encoding="utf-8") == "mine" and not (tmp_path / "summary.csv").exists()
    assert analyze(tmp_path / "*.h5", "--out", tmp_path, "--force", "--method", "paper") == 0
    assert json.loads(result.read_text(encoding="utf-8"))["method"] == "paper"


def test_not_even_force_replaces_an_input(tmp_path, capsys):
    (path := tmp_path / "summary.csv").write_text("time_s,ecg\n0,1\n0.01,2\n", encoding="utf-8")
    assert analyze(path, "--out", tmp_path, "--force") == 1
    assert "one of the inputs" in capsys.readouterr().err


def test_a_file_with_no_role_says_how_to_give_one(tmp_path, capsys):
    assert analyze(saved(tmp_path / "s.h5", "other"), "--out", tmp_path / "out") == 1
    assert "--role" in capsys.readouterr().err


@pytest.mark.parametrize("words", [["--jobs", "0"], ["--method", "best"]])
def test_wrong_usage(tmp_path, words):
    with pytest.raises(SystemExit, match="2"):
        analyze("s.h5", "--out", tmp_path, *words)


def test_equal_stems_never_take_another_files_name():
    paths = map(Path, ["a/S.h5", "b/s.csv", "s-2.h5"])
    assert [path.name for path in result_paths([*paths], Path())] == ["S.json", "s-3.json", "s-2.json"]


def test_cancelling_stops_the_workers(tmp_path):
    def cancel(_share):
        raise Cancelled

    paths = [saved(tmp_path / f"{index}.h5", "ecg") for index in range(3)]
    with pytest.raises(Cancelled):
        analyze_files(paths, tmp_path / "out", jobs=2, progress=cancel)
    assert not (tmp_path / "out" / "summary.csv").exists()
