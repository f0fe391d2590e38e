import numpy as np
import pytest

from app.processing import heart_rate, hrv, strap


def swaying_beats_s(duration_s, lf_ms=40, hf_ms=20):
    beats_s = [0.0]
    while beats_s[-1] < duration_s:
        sway_ms = np.sin(2 * np.pi * beats_s[-1] * np.array([0.1, 0.25])) @ [lf_ms, hf_ms]
        beats_s.append(beats_s[-1] + 0.8 + sway_ms / 1000)
    return np.array(beats_s[:-1])


def test_time_domain_by_hand():
    found = hrv.measure(np.cumsum([0, *[0.77, 0.83] * 20]), (), 0, 40)
    assert (found.mean_bpm, found.rmssd_ms, found.pnn50_percent) == pytest.approx((75, 60, 100))
    assert found.sdnn_ms == pytest.approx(30 * (40 / 39) ** 0.5)
    assert (found.sd1_ms, found.sd2_ms) == pytest.approx((43, 0), abs=0.1)
    assert found.usable_share == pytest.approx(0.8)
    assert found.hf_ms2 is None


@pytest.mark.parametrize("duration_s", [150, 300, 1000])
def test_band_powers_are_the_variances_of_the_sines(duration_s):
    found = hrv.measure(swaying_beats_s(duration_s), (), 0, duration_s)
    assert (found.lf_ms2, found.hf_ms2, found.lf_hf) == pytest.approx((800, 200, 4), rel=0.04)


def test_nothing_is_taken_across_a_bad_span():
    beats_s = np.append(np.arange(0, 50, 0.8), np.arange(50.6, 100, 0.9))
    found = hrv.measure(beats_s, [[49.9, 50.0]], 0, 100)
    assert found.rmssd_ms == pytest.approx(0, abs=1e-6)
    assert (found.lf_ms2, found.hf_ms2) == (None, None)


def test_lf_needs_a_longer_stretch_than_hf():
    found = hrv.measure(swaying_beats_s(200), [[95, 105]], 0, 200)
    assert found.hf_ms2 == pytest.approx(200, rel=0.05)
    assert (found.lf_ms2, found.lf_hf) == (None, None)


def test_a_missed_beat_spoils_neither_hrv_nor_rate():
    beats_s = np.delete(np.arange(0, 100, 0.8), 60)
    assert hrv.measure(beats_s, (), 0, 100).sdnn_ms == pytest.approx(0, abs=1e-6)
    assert heart_rate.rate_series(beats_s, (), 0, 100).bpm == pytest.approx(75)


@pytest.mark.parametrize("count", [0, 1, 2, 10])
def test_too_few_beats(count):
    assert set(hrv.measure(np.arange(count) * 0.8, (), 0, 60)[2:]) == {None}


@pytest.mark.parametrize("intervals_s", [[2.0], [60 / 220], [0.5, 1.1]])
def test_rate_at_the_extremes_and_in_bigeminy(intervals_s):
    t_s, bpm = heart_rate.rate_series(np.cumsum(intervals_s * 400) - 2, (), 0, 60)
    assert t_s.tolist() == list(range(4, 57))
    assert bpm.mean() == pytest.approx(60 / np.mean(intervals_s), rel=0.01)


def test_no_rate_in_a_bad_span():
    t_s, bpm = heart_rate.rate_series(np.arange(0, 60, 0.8), [[20, 30]], 0, 60)
    assert np.isnan(bpm[(t_s >= 20) & (t_s < 30)]).all()
    assert bpm[(t_s < 19) | (t_s > 31)] == pytest.approx(75)


def test_a_straps_intervals_survive_and_a_lost_report_breaks_the_chain():
    true_s = swaying_beats_s(120)
    arrival_s, rr_s = np.ceil(true_s[1:]) + 0.04, np.diff(true_s)
    kept = abs(arrival_s - 60) > 0.5
    found = strap.beats(arrival_s[kept], rr_s[kept])
    lengths_s = heart_rate.intervals_s(found.beats_s, found.bad_s)
    assert len(found.bad) == 1
    assert lengths_s[np.isfinite(lengths_s)] == pytest.approx(rr_s[kept])
    assert found.beats_s[-1] == pytest.approx(true_s[-1], abs=0.1)
