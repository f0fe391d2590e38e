from dataclasses import replace

import numpy as np
import pytest

from app.operations.analysis.corrections import LABELLED_BAD, edited, relabelled, snap_beat, with_kind_edits
from app.operations.analysis.pipeline import analyze_session, corrected
from app.processing.results import GAP, BadSpan, Detection
from app.session.annotations import BeatEdit, KindEdit, Label
from tests.operations.subjects import between, channel, raw_channel, session_of
from tests.processing.bed_and_hand import bed, hand

FOUND = Detection(np.array([1.0, 2.0, 3.0]), np.full(3, 0.5))


def edits(*rows):
    return [BeatEdit(time_s, "ecg", added, made_utc=when) for when, time_s, added in rows]


@pytest.mark.parametrize(
    ("rows", "beats_s"),
    [
        ([("1", 2.06, False)], [1, 3]),  # the beat moved a little in a new analysis
        ([("1", 2.4, False)], [1, 2, 3]),
        ([("1", 2.5, True)], [1, 2, 2.5, 3]),
        ([("1", 2.05, True)], [1, 2.05, 3]),
        ([("1", 2.03, True), ("1", 2.0, False)], [1, 2.03, 3]),  # a move
        ([("1", 2.5, True), ("2", 2.5, False)], [1, 2, 3]),
        ([("1", 2.0, False), ("2", 2.0, True)], [1, 2, 3]),
        ([("1", 2.5, True), ("2", 2.51, True)], [1, 2, 2.51, 3]),  # two raters add one beat
    ],
)
def test_edits(rows, beats_s):
    found, _ = edited(FOUND, edits(*rows))
    assert found.beats_s.tolist() == beats_s
    assert len(found.confidence) == len(beats_s)


def test_good_labels_clear_all_but_gaps():
    bad = [BadSpan(0, 10, "motion"), BadSpan(10, 12, GAP)]
    assert relabelled(bad, [[11, 20]], [[5, 11]]) == [(0, 5, "motion"), (10, 12, GAP), (12, 20, LABELLED_BAD)]


def test_labels_flow_into_fusion_rate_and_hrv():
    session = session_of(channel("ppg_ear"), channel("ppg_finger"))
    automatic = analyze_session(session)
    assert corrected(session, automatic) is automatic
    session.add([Label(10, 20, "bad", "ppg_ear", "A"), Label(35, 50, "bad", rater="B")])
    result = corrected(session, automatic)
    assert set(result.fused.site[between(result.fused.beats_s, 11, 19)]) == {"ppg_finger"}
    assert np.isnan(result.heart_rate.bpm[between(result.heart_rate.t_s, 35, 50)]).all()
    assert result.hrv["ppg_ear"].usable_share < automatic.hrv["ppg_ear"].usable_share - 0.4
    assert np.isfinite(corrected(session, automatic, "A").heart_rate.bpm).all()
    assert not automatic.corrected


def test_edits_flow_into_hrv_and_json():
    session = session_of(channel("ecg"))
    automatic = analyze_session(session)
    beat_s = automatic.channels["ecg"].beats_s[30]
    session.add(edits(("1", beat_s, False), ("1", beat_s + 0.15, True)))
    result = corrected(session, automatic)
    assert result.hrv["ecg"].rmssd_ms > automatic.hrv["ecg"].rmssd_ms + 10
    assert result.to_json()["channels"]["ecg"]["added_s"] == pytest.approx([beat_s + 0.15], abs=1e-4)


def test_a_bad_label_on_infrared_blanks_the_dual_rate():
    blue, infrared, _ = hand(0)
    session = session_of(raw_channel("ppg_blue", blue, 100), raw_channel("ppg_ir", infrared, 100))
    session.add([Label(25, 35, "bad", "ppg_ir")])
    t_s, bpm = corrected(session, analyze_session(session)).heart_rate
    assert np.isnan(bpm[between(t_s, 25, 35)]).all()
    assert np.isfinite(bpm).any()


@pytest.mark.parametrize("role", ["ecg", "ppg", "bcg"])
def test_an_added_beat_snaps_to_the_detectors_own_point(role):
    signal = raw_channel("bcg", bed(0, noise=0.1)[0], 250) if role == "bcg" else channel(role)
    signal.info = replace(signal.info, delay_s=0.4)
    beats_s = analyze_session(session_of(signal)).channels[role].beats_s
    for index, slip_s in ((10, 0.09), (30, -0.1), (50, 0.02)):
        snapped_s = snap_beat(signal, beats_s[index] + slip_s, np.delete(beats_s, index))
        assert snapped_s == pytest.approx(beats_s[index], abs=0.008)


def test_snapping_without_neighbours_or_signal():
    ecg = channel("ecg")
    beat_s = analyze_session(session_of(ecg)).channels["ecg"].beats_s[20]
    assert snap_beat(ecg, beat_s + 0.1, np.empty(0)) == pytest.approx(beat_s, abs=0.005)
    assert snap_beat(ecg, 500.0, np.empty(0)) == 500
    for x in (np.ones(0), np.ones(2), np.ones(5000), np.full(5000, np.nan)):
        assert snap_beat(raw_channel("ppg", x, 250), 0.1, np.array([1.0])) == 0.1


def test_a_moved_beat_keeps_its_kind_and_a_removed_one_leaves_no_confirmed_pause():
    found = replace(FOUND, kinds=np.array(["normal", "ventricular", "normal"]))
    moved, _ = edited(found, edits(("1", 2.03, True), ("1", 2.0, False)))
    assert moved.kinds[1] == "ventricular"
    assert edited(found, edits(("1", 2.0, False)))[0].kinds.tolist() == ["normal", "unknown"]


def test_the_latest_choice_of_a_kind_stands_and_needs_a_beat():
    rows = [("2", 2.05, "ventricular"), ("1", 2.0, "premature"), ("3", 2.5, "normal")]
    chosen = [KindEdit(time_s, "ecg", kind, made_utc=when) for when, time_s, kind in rows]
    found = with_kind_edits(replace(FOUND, kinds=np.array(["normal"] * 3)), chosen)
    assert found.kinds.tolist() == ["normal", "ventricular", "normal"]
