"""The papers' experiments, from a session to the figure."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from app.cli import main
from app.operations.analysis.methods import Settings
from app.operations.analysis.pipeline import analyze_session
from app.operations.analysis.profile import load_profile
from app.operations.figures.model import Number
from app.operations.figures.panels import panel_sheets
from app.operations.figures.request import snapshot
from app.operations.labelling.suggestions import IN_BULK
from app.operations.studies.bcg_components import component_rows
from app.operations.studies.judgements import judged
from app.processing import interference, morphology, symbolic_dtw
from app.session.annotations import CONSENSUS, Label
from app.session.model import Session
from app.session.spans import complement
from app.session.store import write_session
from tests.panel_sessions import channel, simulated


@cache
def _analysed(*roles, method="default"):
    session = simulated(roles, seconds=60, rate_hz=125)
    return session, analyze_session(session, Settings(method))


def sheets_of(key, roles, labels=(), method="default", settings=None, **wished):
    session, analysis = _analysed(*roles, method=method)
    session = snapshot(session)
    session.add(labels)
    return {x.title: x for x in panel_sheets(key, session, settings or Settings(method), analysis, None, wished)}


def values(table, column=1):
    index = table.header.index(column) if isinstance(column, str) else column
    return {row[0]: row[index].value for row in table.rows if isinstance(row[index], Number)}


@pytest.mark.parametrize("simplified", [True, False])
def test_analyze_runs_the_profiles_morphological_variant_on_pulses_only(tmp_path, simplified):
    session, default = _analysed("ppg_ear", "ecg")
    write_session(session, tmp_path / "s.h5")
    (tmp_path / "p.toml").write_text(
        f"format_version = 1\n[morphology]\nsimplified = {json.dumps(simplified)}", "utf-8"
    )
    options = ["--out", str(tmp_path), "--method", "morphology", "--profile", str(tmp_path / "p.toml")]
    assert main(["analyze", str(tmp_path / "s.h5"), *options]) == 0
    found = json.loads((tmp_path / "s.json").read_text("utf-8"))["channels"]
    x = session.channels["ppg_ear"].upright()
    expected_s = morphology.peaks_s(x - morphology.baseline(x, 125, morphology.Parameters(simplified=simplified)), 125)
    assert found["ppg_ear"]["beats_s"] == pytest.approx(expected_s, abs=1e-4)
    assert found["ecg"]["beats_s"] == pytest.approx(default.channels["ecg"].beats_s, abs=1e-4)


def test_the_morphology_method_finds_no_beat_in_a_gap_or_a_flat_line():
    x = np.sin(np.arange(3000) / 100 * 2 * np.pi)
    x[1000:1500], x[2000:2500] = np.nan, 0.3
    found = morphology.detect(x, 100)
    assert [(span.start_s, span.reason) for span in found.bad] == [(10, "gap"), (20, "flat")]
    assert len(found.beats_s) == 20


@pytest.mark.parametrize("unlabelled", ["out", "good"])
def test_a_method_is_not_scored_against_its_own_suggestions(unlabelled):
    bad_s = _analysed("ppg_ear", "ecg")[1].channels["ppg_ear"].bad_s
    labels = [Label(*span, "bad", origin=IN_BULK) for span in bad_s.tolist()]
    if unlabelled == "out":
        labels += [Label(*span, "good", origin=IN_BULK) for span in complement(bad_s, 0, 60).tolist()]
    sheets = sheets_of("quality", ("ppg_ear", "ecg"), labels, unlabelled=unlabelled)
    assert next(iter(sheets)) == "Found"
    for title in ("Found", "Against a rater"):
        assert list(values(sheets[title].tables[0])) == ["Usable (%)"]
        assert any("in bulk are left out" in note for note in sheets[title].notes)


def test_a_confirmed_suggestion_counts_and_a_consensus_of_accepted_ones_does_not():
    session = Session({"x": channel("x", "ppg", np.zeros(3000), 100)})
    for rater in "AB":
        session.add(
            [Label(0, 10, "bad", "x", rater, origin=IN_BULK), Label(10, 20, "good", "x", rater, origin="confirmed")]
        )
    session.add([Label(a_s, a_s + 10, x, "x", CONSENSUS, origin="consensus") for a_s, x in ((0, "bad"), (10, "good"))])
    for rater in ("A", CONSENSUS, None):
        assert [x.tolist() for x in judged(session, "x", rater)] == [[[10, 20]], [], [], [[0, 10]]]


def test_features_are_grouped_by_labels_and_grades_compared_by_number():
    labels = [Label(0, 20, "bad", grade=1), Label(20, 31, "good", grade=3), Label(50, 60, "good")]
    sheets = sheets_of("quality", ("ppg_ear", "ecg"), labels)
    table, kurtosis = sheets["Features"].tables[0], sheets["Features"].plots[0][0].series
    assert [values(table, name)["Windows"] for name in ("labelled good", "labelled bad")] == [4, 4]
    early = np.concatenate([series.y[series.x < 20] for series in kurtosis])
    assert values(table, "labelled bad")["Kurtosis"] == pytest.approx(early.mean())
    distance = sheets["DTW grades"].plots[1][0].series[0]
    fair = (distance.x >= 20) & (distance.x < 31) & (distance.y > 0.29) & (distance.y <= 0.41)
    assert values(sheets["DTW grades"].tables[1], "3")["3 fairly good"] == fair.sum()
    assert "matched by number" in sheets["DTW grades"].notes[1]
    assert [row[1] for row in sheets["DTW template"].tables[0].rows] == ["0 3 5 4 4 2 2 2 0 0", "0 2 5 4 4 2 2 2 1 0"]


def test_the_interference_experiment_covers_the_stated_shares_and_counts_the_second_half():
    x = symbolic_dtw.template_curve(np.arange(12000) / 125 * 1.2 % 1)
    result = interference.experiment(x, 125)
    assert result.counted_s == (48, 96)
    for trial, share in zip(result.trials, (0.1, 0.2, 0.3, 0.4, 0.5), strict=True):
        assert np.mean(trial.x != x) == pytest.approx(share, abs=0.01)
        assert (trial.present, trial.clean, trial.detected + trial.missed) == (4, 4, 4)
    assert sum(trial.detected for trial in result.trials) > 10 + sum(trial.false for trial in result.trials)


def test_each_noise_level_has_its_waveform():
    sheets = sheets_of("calibration", ("ppg_ear", "ecg"), [Label(0, 60, "good")])
    pairs = [plot.series for row in sheets["Noisy waveforms"].plots for plot in row]
    levels_db = [10 * np.log10(clean.y.var() / (noisy.y - clean.y).var()) for clean, noisy in pairs]
    assert levels_db == pytest.approx([-13, -8.5, -5, 1, 7, 20], abs=0.1)
    assert pairs[0][0].x[-1] == pytest.approx(60, abs=0.01)
    assert list(values(sheets["Interference"].tables[0]))[:4] == ["Present", "Detected", "False", "Missed"]


def test_a_study_gets_the_bcg_panels_figures_for_each_component():
    session, analysis = _analysed("bcg", "ecg")
    sheets, rows = sheets_of("bcg", ("bcg", "ecg")), component_rows(session, analysis)
    shown = values(sheets["Errors"].tables[0], "Error (ms)")
    assert [row["interval_error_ms"] for row in rows] == pytest.approx([shown[row["component"]] for row in rows])
    assert len(rows) == 4
    wide, narrow, _ = sheets["Errors"].plots[1]
    assert (wide.title[:4], narrow.title[:4], wide.y_range) == ("3-24", "8-24", narrow.y_range)
    for (plot,) in sheets["Components"].plots:
        assert plot.instants.x == pytest.approx(analysis.channels["ecg"].beats_s)
    assert not component_rows(replace(session, channels={"bcg": session.channels["bcg"]}), analysis)


def test_a_profile_reaches_ica_and_the_adaptive_filter(tmp_path):
    (tmp_path / "p.toml").write_text(
        "format_version = 1\n[dual_ica]\nwindow_s = 7\n[dual_adaptive]\nstep_size = 0", "utf-8"
    )
    usual, own = (
        [
            wave.series[0].y
            for wave, _ in sheets_of("dual", ("ppg_blue", "ppg_ir"), settings=x)["Waveforms and spectra"].plots
        ]
        for x in (None, load_profile(tmp_path / "p.toml"))
    )
    assert not np.allclose(usual[3], own[3])
    assert own[4] == pytest.approx(own[0])  # a filter that never learns leaves blue
    assert not np.allclose(usual[4], own[4])


def test_the_false_and_missed_peaks_that_are_counted_are_those_marked():
    sheets = sheets_of("fusion", ("ppg_ear", "ppg_finger", "ecg"), method="paper")
    total = 0
    for column, (plot,) in enumerate(sheets["Sites"].plots, 1):
        shown, (false, missed) = values(sheets["Sites"].tables[0], column), plot.series[-2:]
        assert (len(false.x), len(missed.x)) == (shown["False, FP"], shown["Missed, FN"])
        total += len(false.x) + len(missed.x)
    assert total
    raw, filtered = (plot.series[0] for plot in sheets["Raw and filtered"].plots[0])
    assert raw.y.mean() > 100 * abs(filtered.y.mean())
    assert filtered.y.std() == pytest.approx(1, abs=0.02)
