import numpy as np
import pytest

from app.operations.analysis.measuring import measured
from app.operations.analysis.methods import DEFAULTS
from app.operations.analysis.result import Analysis, Range
from app.operations.figures.panels import panel_sheets
from app.operations.figures.request import Lacking
from app.operations.studies.conditions import by_condition
from app.processing.common.sample_entropy import sample_entropy
from app.processing.results import BadSpan, Detection
from app.session.annotations import Condition, Step
from app.session.conditions import conditions_of
from tests.operations.subjects import raw_channel, session_of

REST_S = [(0, 150), (300, 480)]


@pytest.fixture
def beats_s():
    """Rest at 60 bpm, exercise at 100, and rest again at 75."""
    rng, found_s = np.random.default_rng(1), [0.5]
    while (now_s := found_s[-1]) < 479:
        found_s.append(now_s + (1.0 if now_s < 150 else 0.6 if now_s < 300 else 0.8) + rng.normal(0, 0.02))
    return np.array(found_s)


@pytest.fixture
def session():
    made = session_of(raw_channel("ecg", np.zeros(48_000), 100))
    made.add([Step(*REST_S[0], "rest"), Condition(*REST_S[1], "Rest "), Condition(150, 300, "exercise")])
    made.add([Condition(320, 400, "rest"), Step(200, 220, "rest", 1, "repeated")])
    return made


@pytest.fixture
def analysis(session, beats_s):
    found = Detection(beats_s, np.ones(len(beats_s)), [BadSpan(200, 230, "motion")])
    return measured(session, Analysis("default", {"ecg": found}, end_s=480.0), DEFAULTS)


def test_namesakes_are_one_condition_and_a_redone_take_is_none(session):
    assert {name: x.tolist() for name, x in conditions_of(session).items()} == {
        "rest": [[0, 150], [300, 480]],
        "exercise": [[150, 300]],
    }


def test_spans_are_pooled_and_nothing_crosses_a_join(session, analysis, beats_s):
    rest, exercise = (x.rows[0] for x in by_condition(session, analysis))
    parts_ms = [1000 * np.diff(beats_s[(beats_s >= a) & (beats_s < b)]) for a, b in REST_S]
    every_ms, steps_ms = np.concatenate(parts_ms), np.concatenate([np.diff(x) for x in parts_ms])
    expected = {
        "beats": len(every_ms) + 2,
        "hrv_intervals": len(every_ms),
        "hrv_mean_bpm": 60_000 / every_ms.mean(),
        "sdnn_ms": every_ms.std(ddof=1),
        "rmssd_ms": np.sqrt(np.mean(steps_ms**2)),
        "sample_entropy": np.average([sample_entropy(x) for x in parts_ms], weights=[150, 180]),
        "hrv_usable_share": every_ms.sum() / 330_000,
        "usable_share": 1,
    }
    assert {key: rest[key] for key in expected} == pytest.approx(expected, abs=2e-4)
    assert rest["mean_bpm"] == pytest.approx((150 * 60 + 180 * 75) / 330, abs=0.6)
    assert (exercise["mean_bpm"], exercise["usable_share"]) == pytest.approx((100, 0.8), rel=0.01)


def test_spans_too_short_alone_give_a_figure_together(session, analysis):
    session.add([Condition(start_s, start_s + 8, "tone") for start_s in range(10, 140, 20)])
    tone = next(x for x in by_condition(session, analysis) if x.name == "tone")
    assert all(rows[0]["rmssd_ms"] is None for rows in tone.span_rows)
    assert tone.rows[0]["rmssd_ms"] == pytest.approx(20 * np.sqrt(2), rel=0.3)
    assert (tone.rows[0]["hf_ms2"], tone.rows[0]["problem"], tone.length_s) == (None, None, 56)


def test_the_panel_compares_a_measure(session, analysis):
    wished = {"measure": "hrv_mean_bpm", "baseline": "exercise"}
    one, channels, measures = panel_sheets("conditions", session, DEFAULTS, analysis, Range(150, 480), wished)
    plot = one.plots[0][0]
    assert plot.categories == ["rest", "exercise"]
    assert plot.series[0].y == pytest.approx([75, 100], abs=0.5)
    assert one.tables[0].rows[0][2].value == pytest.approx(-25, abs=0.7)
    assert any("chosen range" in note for note in one.notes)
    assert channels.plots[0][0].series[0].y == pytest.approx(plot.series[0].y)
    assert "RMSSD (ms)" in [row[0] for row in measures.tables[0].rows]
    session.steps.clear()
    session.conditions.clear()
    with pytest.raises(Lacking, match="needs conditions"):
        panel_sheets("conditions", session, DEFAULTS, analysis)
