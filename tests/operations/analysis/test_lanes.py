import numpy as np
import pytest

from app.operations.analysis import lanes, measures
from app.operations.analysis.measures.model import Measure, Output
from app.operations.analysis.pipeline import analyze_session, corrected
from app.operations.analysis.result import Range
from app.processing import heart_rate
from app.session.annotations import BeatEdit, Label
from tests.panel_sessions import simulated


def lines(overlays, key):
    return {line.source: line for overlay in overlays if overlay.key == key for line in overlay.lines}


def test_the_surroundings_of_an_edit_are_what_the_whole_session_gives():
    session = simulated(["ppg_ear", "ppg_finger", "ecg"], 200)
    analysis = analyze_session(session)
    beats_s, within = analysis.channels["ecg"].beats_s, Range(85, 115)
    session.add([BeatEdit(beats_s[beats_s > 100][0], "ecg", False), Label(90, 93, "bad", "ppg_ear")])
    near, whole = lanes.overlays_near(session, analysis, within), lanes.overlays(session, corrected(session, analysis))
    for key in ("interval_ms", "heart_rate.bpm"):
        assert [x.is_reference for x in lines(whole, key).values()] == [True, False, False, False]
        for source in session.channels:
            ours, wanted = lines(near, key)[source], lines(whole, key)[source]
            assert ours.values[within.holds(ours.t_s)] == pytest.approx(
                wanted.values[within.holds(wanted.t_s)], nan_ok=True
            )
    assert np.nanmax(lines(near, "interval_ms")["ecg"].values) > 1400
    assert np.isnan(lines(near, "heart_rate.bpm")["ppg_ear"].at(91.5, 1))


def test_a_new_measure_gets_its_lanes(monkeypatch):
    outputs = Output("made.height", "Height", in_signal_unit=True), Output("made.at_s", "At", is_time=True)
    measure = Measure(
        "made",
        "Made",
        heart_rate.Parameters,
        roles=("ppg_ear", "ppg_finger"),
        per_beat=outputs,
        from_beats=lambda source, _: {output.key: source.found.beats_s for output in outputs},
    )
    monkeypatch.setattr(measures, "MEASURES", (*measures.MEASURES, measure))
    session = simulated(["ppg_ear", "ppg_finger"], 15)
    made = [x for x in lanes.overlays(session, analyze_session(session)) if x.measure == "Made"]
    assert [(x.title, x.channel, len(x.lines)) for x in made] == [("Height", "ppg_ear", 1), ("Height", "ppg_finger", 1)]
