"""A pulse with an accelerometer beside it, offline and live."""

import json
from dataclasses import replace

import numpy as np
import pytest

from app.operations.analysis import chunks
from app.operations.analysis.pipeline import Analysis, Settings, analyze_session, corrected, rate_of
from app.operations.recording.live_analysis import analyze_live
from app.processing.results import MOTION
from app.session.annotations import Label
from app.session.spans import inside
from tests.operations.subjects import between, channel, raw_channel, session_of
from tests.shared import corpus_record, needs_shared

STEPS_PER_MIN = 165


def runner(duration_s=90, from_s=30, axes_hz=50):
    """A pulse of 70 bpm, under steps far larger than it from `from_s` on. The axes have a rate of their own."""

    def steps(rate_hz, late_s):
        t_s = np.arange(duration_s * rate_hz) / rate_hz - late_s
        return np.clip(t_s - from_s, 0, 1) * np.sin(2 * np.pi * STEPS_PER_MIN / 60 * t_s + np.sin(0.3 * t_s))

    wrist = channel("ppg", duration_s, 100)
    wrist.samples[:] += 6 * steps(100, 0.08)
    axes = [[0.5], [-0.2], [0]] * steps(axes_hz, 0) + [[0], [0.6], [0.8]]
    axes += np.random.default_rng(0).normal(0, 0.003, axes.shape)
    return session_of(wrist, *(raw_channel("motion", x, axes_hz, f"acc_{k}") for k, x in zip("xyz", axes, strict=True)))


def without_axes(session):
    return session_of(session.channels["ppg"])


def test_the_rate_is_the_hearts_and_beats_that_follow_the_steps_are_bad():
    session = runner()
    assert np.nanmax(analyze_session(without_axes(session)).heart_rate.bpm) > 150
    analysis = analyze_session(session)
    assert analysis.heart_rate.bpm == pytest.approx(70, abs=5)
    assert analysis.heart_rate_source == "motion.ppg, ppg"
    found = analysis.channels["ppg"]
    assert inside(found.beats_s[between(found.beats_s, 32, 89)], found.bad_s).all()
    assert not inside(np.arange(1, 26), found.bad_s).any()
    assert MOTION in {span.reason for span in found.bad}
    assert analysis.hrv["ppg"].mean_bpm == pytest.approx(70, abs=3)


def test_the_result_is_stored_and_comes_back():
    stored = json.loads(json.dumps(analyze_session(runner()).to_json(), allow_nan=False))
    assert stored["motion"]["ppg"]["references"] == ["acc_x", "acc_y", "acc_z"]
    assert Analysis.from_json(stored).to_json() == stored


def test_a_resting_accelerometer_changes_nothing_even_if_it_feels_the_heartbeat():
    session = runner(from_s=999)
    session.channels["acc_z"].samples[:] += 0.02 * session.channels["ppg"].samples[::2]
    helped, alone = analyze_session(session), analyze_session(without_axes(session))
    assert helped.channels["ppg"].bad == alone.channels["ppg"].bad
    assert helped.heart_rate.bpm == pytest.approx(alone.heart_rate.bpm)


def test_steps_without_a_pulse_give_no_rate():
    session = runner(from_s=-1)
    session.channels["ppg"].samples[:] += (
        np.random.default_rng(1).normal(0, 0.1, 9000) - channel("ppg", 90, 100).samples
    )
    analysis = analyze_session(session)
    assert np.isnan(analysis.heart_rate.bpm).all()
    assert analysis.problems == {"ppg": MOTION}


@pytest.mark.parametrize("name", ["ppg", "acc_y"])
def test_a_label_on_the_pulse_or_an_axis_removes_the_rate(name):
    session = runner()
    session.add([Label(50, 60, "bad", name)])
    t_s, bpm = corrected(session, analyze_session(session)).heart_rate
    assert (np.isnan(bpm) == inside(t_s, [50, 60])).all()


def test_the_accelerometer_on_the_pulses_own_device_is_used():
    session = runner()
    for each in session.channels.values():
        each.info = replace(each.info, device="watch")
    other = raw_channel("motion", np.ones(4500), 50, "chest", device="strap")
    session = session_of(other, *session.channels.values())
    assert analyze_session(session).motion["ppg"].references == ("acc_x", "acc_y", "acc_z")


def test_a_method_without_an_accelerometer_gives_no_such_rate():
    session = runner()
    assert np.isnan(rate_of(session, analyze_session(session, Settings("paper")), "motion.ppg").bpm).all()


def test_the_rate_runs_on_across_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_S", 60.0)
    analysis = analyze_session(runner(200))
    assert analysis.heart_rate.bpm == pytest.approx(70, abs=5)
    assert len(analysis.motion["ppg"].moving_s) == 1


def test_live_the_rate_is_the_hearts_and_goes_with_the_signal():
    session = runner()

    def state(now_s):
        return analyze_live(session_of(*(x.cut(now_s - 60, now_s) for x in session.channels.values()))).channels["ppg"]

    assert (state(25).bpm, state(25).cancelled) == (pytest.approx(70, abs=4), False)
    assert (state(80).bpm, state(80).cancelled, state(80).quality) == (pytest.approx(70, abs=4), True, MOTION)
    session.channels["ppg"].samples[8000:] = 0
    assert state(85).bpm is None


@needs_shared
@pytest.mark.parametrize("name", ["DATA_03_TYPE02", "TEST_S05_T02"])
def test_accuracy_floor_on_a_real_wrist(name):
    record = corpus_record("spc2015", name)
    axes = [raw_channel("motion", record[key], 125, key) for key in ("acc_x", "acc_y", "acc_z")]
    t_s, bpm = analyze_session(session_of(raw_channel("ppg", record["ppg"], 125), *axes)).heart_rate
    errors_bpm = abs(bpm - np.interp(t_s, record["ref_hr_t_s"], record["ref_hr_bpm"]))
    assert np.isfinite(bpm).mean() > 0.95
    assert np.nanmean(errors_bpm) < 1.5
