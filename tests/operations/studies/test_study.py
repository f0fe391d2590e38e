import pytest

from app.operations.analysis.pipeline import Settings, analyze_session
from app.operations.studies.study import WHOLE, across_subjects, analyze_study, current_analysis
from app.processing import ppg
from app.session.annotations import Step
from app.session.store import write_session
from tests.operations.subjects import channel, session_of


def test_a_row_per_session_step_and_channel(tmp_path):
    paths = [tmp_path / f"{bpm}.h5" for bpm in (60, 70, 80)]
    for path in paths:
        bpm = int(path.stem)
        session = session_of(channel("ecg", bpm=bpm), channel("ppg", bpm=bpm, noisy_s=[(40, 60)]), subject=path.stem)
        session.add([Step(0, 5, "rest", 1, "repeated"), Step(5, 38, "rest", 2), Step(41, 60, "moving")])
        write_session(session, path)
    study = analyze_study([*paths, tmp_path / "gone.h5"], tmp_path)
    rows = {(row["file"], row["step"], row["channel"]): row for row in study.results.rows[:-1]}
    assert len(rows) == len(study.results.rows) - 1 == 3 * 3 * 2
    rest, moving = rows["80.h5", "rest", "ppg"], rows["80.h5", "moving", "ppg"]
    assert (rest["take"], rest["accuracy_percent"], rest["mean_bpm"]) == pytest.approx((2, 100, 80), abs=1)
    assert (moving["usable_share"], moving["mean_bpm"], moving["rmssd_ms"]) == (0, None, None)
    assert "gone.h5" in study.results.rows[-1]["error"]
    pooled = {row["step"]: row for row in study.agreement.rows}
    assert [pooled[step]["subjects"] for step in (WHOLE, "rest", "moving")] == [3, 3, 0]
    assert (pooled["rest"]["bias_bpm"], pooled["rest"]["slope"]) == pytest.approx((0, 1), abs=0.1)


def test_a_subject_counts_once_and_simulations_stay_apart():
    def row(subject, bias_bpm, simulated=False):
        same = dict.fromkeys(("file", "step", "channel", "reference", "method", "version"), "x")
        return {**same, "subject": subject, "simulated": simulated, "reference_bpm": 70, "bias_bpm": bias_bpm}

    real, simulated = across_subjects([row("A", 1), row("a ", 3), row("B", 6), row("C", 50, True)])
    assert (real["subjects"], real["bias_bpm"], simulated["subjects"]) == (2, 4, 1)


def test_the_stored_analysis_serves_only_the_same_settings():
    session = session_of(channel("ppg"))
    session.analyses["default"] = analyze_session(session).to_json()
    session.channels["ppg"].samples[:] = 0
    assert len(current_analysis(session, Settings()).channels["ppg"].beats_s)
    assert not len(current_analysis(session, Settings().using(ppg.Parameters(low_hz=0.61))).channels["ppg"].beats_s)
