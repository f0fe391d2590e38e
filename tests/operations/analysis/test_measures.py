import csv
import json
from dataclasses import dataclass

import numpy as np
import pytest

import pulsebench as pb
from app.cli import main
from app.operations.analysis import matching, measures, measuring
from app.operations.analysis.measures.model import Measure, Output, Source
from app.operations.analysis.methods import Settings
from app.operations.analysis.packing import pack, unpack
from app.operations.analysis.pipeline import analysis_for, analyze_session, corrected
from app.operations.analysis.result import Analysis, Range, stored_analysis
from app.operations.analysis.summary import COLUMNS, summary_rows
from app.processing.parameters import ParameterSet, parameter
from app.session.annotations import BeatEdit, KindEdit, Label
from tests.operations.subjects import channel, session_of


@dataclass(frozen=True)
class Parameters(ParameterSet, key="height", title="Height"):
    gain: float = parameter(1.0, "Gain", 0, 10)


@pytest.fixture
def blocks(monkeypatch):
    """Adds a measure to the table, and lists the blocks that it is run on."""
    seen = []

    def from_samples(block, parameters):
        seen.append(round(block.offset_s))
        t_s, heights = block.grid_s(5), block.x[(block.beats_s * block.rate_hz).astype(int)]
        return {"height": heights, "top_s": block.beats_s, "level.t_s": t_s, "level.mean": t_s + block.offset_s}

    measure = Measure(
        "level",
        "Level",
        Parameters,
        roles=("ecg",),
        per_beat=(Output("height", "Height"), Output("top_s", "Top", is_time=True)),
        over_time=(Output("level.mean", "Mean"),),
        figures=(Output("level.beats", "Beats"),),
        from_samples=from_samples,
        for_range=lambda source, within, _: {"level.beats": len(source.known("height", within))},
    )
    monkeypatch.setattr(measures, "MEASURES", (*measures.MEASURES, measure))
    monkeypatch.setattr(measuring, "BLOCK_S", 20.0)
    monkeypatch.setattr(measuring, "BLOCK_MARGIN_S", 2.0)
    return seen


def test_a_declared_measure_reaches_the_json_and_back(blocks):
    session = session_of(channel("ecg"), channel("ppg"))
    analysis = analyze_session(session)
    stored = json.loads(json.dumps(analysis.to_json(), allow_nan=False))
    ecg = stored["channels"]["ecg"]
    assert ecg["top_s"] == pytest.approx(ecg["beats_s"])
    assert ecg["level"]["mean"] == pytest.approx(ecg["level"]["t_s"])
    assert np.diff(ecg["level"]["t_s"]) == pytest.approx(5)
    assert ecg["level"]["beats"] == len(ecg["beats_s"])
    assert "level" not in stored["channels"]["ppg"]
    assert Analysis.from_json(stored).to_json()["channels"] == stored["channels"]
    assert Analysis.from_json(analysis.to_json(packed=True)).to_json()["channels"] == stored["channels"]
    in_part = measuring.figures_of(Source("ecg", session, analysis), Range(0, 10), Settings())
    assert in_part["level.beats"] == (analysis.channels["ecg"].beats_s < 10).sum()


def test_an_edit_is_measured_again_only_nearby_and_as_if_afresh(blocks):
    session = session_of(channel("ecg"))
    automatic = analyze_session(session)
    blocks.clear()
    session.add([Label(25, 31, "bad")])
    corrected(session, automatic)
    session.add([BeatEdit(float(automatic.channels["ecg"].beats_s[3]), "ecg", added=False)])
    result = corrected(session, automatic)
    assert blocks == [18, 0]
    beats_s, heights = result.channels["ecg"].beats_s, result.measured["ecg"]["height"]
    assert np.isnan(heights).tolist() == ((beats_s >= 25) & (beats_s < 31)).tolist()
    assert result.to_json() == corrected(session, analyze_session(session)).to_json()


@pytest.mark.parametrize("values", [[], [np.nan], [np.nan, -3.25, 28800.1234, np.inf, 0.0001]])
def test_packed_values_come_back(values):
    wanted = np.where(np.isinf(values), np.nan, values)
    np.testing.assert_array_equal(unpack(pack(np.array(values), 4)), wanted)


def test_every_figure_has_a_column_of_its_own():
    columns = [output.column for output in measures.FIGURES]
    assert len(set(columns)) == len(columns)
    assert set(columns) <= set(COLUMNS)


def test_the_summary_honours_the_users_tolerances_without_detecting_again():
    session = session_of(channel("ecg"), channel("ppg"))
    first = analyze_session(session)
    second, is_new = analysis_for(session, Settings().using(matching.Parameters(longest_lag_s=0)), known=first)
    assert is_new and second.channels["ecg"].beats_s is first.channels["ecg"].beats_s
    assert summary_rows(session, first)[1]["lag_s"] > 0
    assert not summary_rows(session, second)[1]["lag_s"]


def test_an_analysis_stored_by_another_version_is_not_used():
    session = session_of(channel("ecg"))
    session.analyses["default"] = {**analyze_session(session).to_json(), "version": "0.1.0"}
    assert stored_analysis(session) is None


def test_kinds_and_measures_are_exported(tmp_path):
    def table(content):
        pb.export(session, tmp_path / f"{content}.csv", content=content, channels="ecg", start_s=10)
        with (tmp_path / f"{content}.csv").open(encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    session = session_of(channel("ecg"))
    beat_s = float(analyze_session(session).channels["ecg"].beats_s[20])
    session.add([KindEdit(beat_s, "ecg", "ventricular")])
    (odd,) = (row for row in table("beats") if row["kind"] == "ventricular")
    assert float(odd["time_s"]) == pytest.approx(beat_s - 10, abs=1e-4)
    assert [row["kind"] for row in table("intervals") if row["usable"] == "0"] == ["ventricular", "normal"]
    rates = [float(row["value"]) for row in table("measures") if row["measure"] == "heart_rate.bpm"]
    assert rates == pytest.approx([70] * len(rates), abs=4) and len(rates) > 30


def test_the_command_says_why_a_channel_gave_nothing(tmp_path, capsys):
    pb.write(pb.from_arrays({"ecg": np.random.default_rng(0).normal(size=600)}, 10), tmp_path / "s.h5")
    assert main(["analyze", str(tmp_path / "s.h5"), "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    assert "ecg could not be analysed: sample rate too low" in printed.err
    assert "could not be analysed: 1" in printed.out
    assert "sample rate too low" in (tmp_path / "summary.csv").read_text("utf-8-sig")
