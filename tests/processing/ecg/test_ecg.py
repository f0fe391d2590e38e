"""What only the ECG detector does: artefacts, pauses, small complexes and ventricular beats."""

import numpy as np
import pytest

from app.errors import InputError
from app.processing import ecg, heart_rate, hrv, rhythm
from app.processing.results import ECTOPIC, NORMAL, VENTRICULAR
from app.session.spans import inside, intersect, length
from tests.processing.heartbeats import beat_times, electrocardiogram, errors
from tests.shared import SHARED, corpus_record, needs_shared

RATE_HZ = 250
T_S = np.arange(60 * RATE_HZ) / RATE_HZ


def trace(beats_s):
    return electrocardiogram(beats_s, RATE_HZ, 60) + np.random.default_rng(0).normal(0, 0.01, len(T_S))


def bumps(times_s, width_s):
    return np.exp(-0.5 * ((T_S[:, None] - times_s) / width_s) ** 2).sum(axis=1)


def detected(x, rate_hz=RATE_HZ):
    return rhythm.with_kinds(ecg.detect(x, rate_hz))


def test_lists_and_vectors_are_taken_and_a_matrix_is_refused():
    x = trace(beat_times(70, 60))
    for given in (x.tolist(), x[None], x[:, None]):
        assert ecg.detect(given, RATE_HZ).beats_s.tolist() == ecg.detect(x, RATE_HZ).beats_s.tolist()
    with pytest.raises(InputError, match="one channel"):
        ecg.detect([x, x], RATE_HZ)


EVENTS_S = np.array([12.2, 25.4, 26.9, 44.1])
ARTEFACTS = {
    "steps": lambda: sum(6 * (at_s < T_S) * np.exp(-abs(T_S - at_s) / 2) for at_s in EVENTS_S),
    "spikes": lambda: 12 * bumps(EVENTS_S, 0.006),
    "blows": lambda: 20 * bumps(EVENTS_S, 0.04),
    "hum": lambda: 60 * bumps(EVENTS_S, 0.05) * np.sin(2 * np.pi * 50 * T_S),
}


@pytest.mark.parametrize("name", ARTEFACTS)
def test_what_is_many_times_the_qrs_is_bad_and_no_beat(name):
    beats_s = beat_times(70, 60)
    found = detected(trace(beats_s) + ARTEFACTS[name]())
    assert inside(EVENTS_S, found.bad_s).all()
    assert length(found.bad_s) < 14
    assert abs(found.beats_s[:, None] - beats_s).min(axis=1).max() < 0.05


def test_a_held_value_is_a_lost_lead_and_no_pause():
    x = trace(beat_times(70, 60))
    x[5000:5450] = 0
    assert inside([20.1, 21, 21.7], detected(x).bad_s).all()


@pytest.mark.parametrize("pause_s", [1.6, 2.4, 3, 6])
def test_a_pause_counts_in_the_rate_and_in_hrv(pause_s):
    beats_s = np.cumsum(np.resize([0.8] * 8 + [pause_s], 70))
    beats_s = beats_s[beats_s < 59.5]
    found = detected(trace(beats_s)[: round((beats_s[-1] + 0.5) * RATE_HZ)])
    assert (found.bad, set(found.kinds)) == ([], {NORMAL})
    figures = hrv.measure(found.beats_s, (), 0, 60, kinds=found.kinds)
    assert figures.sdnn_ms == pytest.approx(1000 * np.diff(beats_s).std(ddof=1), rel=0.01)
    centre_s = beats_s[17] + pause_s / 2 + 0.05
    true_bpm = 60 / np.diff(beats_s[abs(beats_s - centre_s) <= 4]).mean()
    assert heart_rate.rate_at(found.beats_s, (), np.array([centre_s]), kinds=found.kinds) == pytest.approx(
        true_bpm, 0.01
    )


@pytest.mark.parametrize("bpm", [70, 150, 180])
@pytest.mark.parametrize("every", [2, 4])
def test_small_complexes_among_tall_ventricular_beats(bpm, every):
    beats_s = np.arange(1, 59.5, 60 / bpm)
    tall = np.arange(len(beats_s)) % every == every - 1
    normal = electrocardiogram(beats_s, RATE_HZ, 60) * (1 - np.minimum(1, 3 * bumps(beats_s[tall], 0.03)))
    beats_s[tall] -= 0.12 * 60 / bpm
    found = detected(normal + 5 * bumps(beats_s[tall], 0.024) + np.random.default_rng(0).normal(0, 0.01, len(T_S)))
    assert errors(beats_s, found.beats_s, 60) <= 1
    assert (found.kinds == VENTRICULAR).sum() == pytest.approx(tall.sum(), abs=2)


def test_two_equal_tips_add_nothing_to_hrv():
    beats_s = np.arange(1, 59.5, 0.8)
    found = detected(trace(beats_s) + electrocardiogram(beats_s + 0.04, RATE_HZ, 60))
    assert set(found.kinds) == {NORMAL}
    assert np.diff(found.beats_s) == pytest.approx(0.8, abs=0.003)


def test_slight_fusion_beats_in_bigeminy_are_ventricular():
    beats_s = np.arange(1, 59.5, 0.55)
    fused = np.isin(np.arange(len(beats_s)), np.arange(30, 70, 2))
    beats_s[fused] -= 0.01
    found = detected(trace(beats_s) + 0.2 * bumps(beats_s[fused] - 0.03, 0.02))
    assert (found.kinds == VENTRICULAR).tolist() == fused.tolist()


def test_a_lone_tall_beat_with_its_pause_is_ventricular():
    beats_s = np.arange(1, 59.5, 0.9)
    found = detected(trace(np.delete(beats_s, 30)) + 8 * bumps(beats_s[[30]] - 0.35, 0.03))
    assert (found.bad, np.flatnonzero(found.kinds != NORMAL).tolist()) == ([], [30])


def test_a_pause_on_an_exactly_level_baseline_is_a_pause():
    beats_s = np.delete(np.arange(0.5, 59.9, 1.0), [20, 21, 22])
    found = detected(electrocardiogram(beats_s, RATE_HZ, 60).round(2))
    assert (found.bad, set(found.kinds)) == ([], {NORMAL})


def test_a_second_shape_that_lasts_and_is_on_time_is_normal():
    beats_s = beat_times(75, 60)
    assert set(detected(trace(beats_s) - 0.9 * bumps(beats_s[30:45] + 0.06, 0.025)).kinds) == {NORMAL}


@needs_shared
@pytest.mark.parametrize("name", ["100", "106", "115", "119", "212", "214", "231", "233"])
def test_hrv_is_that_of_the_cardiologists_normal_intervals(name):
    record = corpus_record("mitdb", name)
    found, normal = detected(record["ecg"], 360), np.isin(record["ref_symbols"], list("NLR"))
    true_ms = np.where(normal[1:] & normal[:-1], 1000 * np.diff(record["ref_beats_s"]), np.nan)
    figures = hrv.measure(found.beats_s, found.bad_s, 0, 300, kinds=found.kinds)
    wanted = np.sqrt(np.nanmean(np.diff(true_ms) ** 2)), np.nanstd(true_ms)
    assert (figures.rmssd_ms, figures.sdnn_ms) == pytest.approx(wanted, rel=0.1)
    assert np.isin(found.kinds, ECTOPIC).sum() == pytest.approx((~normal).sum(), rel=0.1, abs=1)


@needs_shared
@pytest.mark.parametrize("name", ["0123", "0329"])
def test_the_raters_artefacts_are_bad(name):
    record = corpus_record("capnobase", name)
    bad_s, marked_s = ecg.detect(record["ecg"], 300).bad_s, record["ecg_bad_s"]
    caught_s = length(intersect(bad_s, marked_s))
    assert caught_s > 0.85 * length(marked_s)
    assert length(bad_s) - caught_s < 10  # margins, and the seconds between two artefacts


@needs_shared
def test_bursts_of_hum_while_electrodes_are_attached_are_no_beats():
    found = ecg.detect(np.loadtxt(SHARED / "cases" / "ecg_mains_bursts.csv", skiprows=2), 256)
    assert found.beats_s[0] > 13
    assert found.bad_s == pytest.approx(np.array([[0, 13.2]]), abs=0.3)
    assert 60 / np.diff(found.beats_s).mean() == pytest.approx(115, abs=2)
