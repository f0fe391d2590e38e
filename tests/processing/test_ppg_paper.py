import numpy as np
import pytest
from scipy import stats

from app.errors import InputError
from app.processing import noise_calibration, ppg_paper
from app.processing.results import FLAT, GAP, BadSpan, Detection
from app.session.spans import length
from tests.processing.heartbeats import pulse
from tests.shared import corpus_record, needs_shared


def clean(rate_hz, bpm=70, duration_s=30):
    return pulse(np.arange(-1, duration_s + 1, 60 / bpm), rate_hz, duration_s)


def test_moments_are_the_usual_ones():
    y = ppg_paper.preprocess(clean(1000), 1000)
    found, windows = ppg_paper.window_features(y), y.reshape(-1, 5000)
    assert found.kurtosis == pytest.approx(stats.kurtosis(windows, axis=1, fisher=False))
    assert found.skewness == pytest.approx(stats.skew(windows, axis=1))


def test_features_do_not_depend_on_rate_or_units():
    fast, slow = ppg_paper.features(clean(1000), 1000), ppg_paper.features(1e4 * clean(125) + 3e5, 125)
    assert np.array(slow)[:, :-1] == pytest.approx(np.array(fast)[:, :-1], rel=0.03)
    assert ppg_paper.usable(fast).all()


def test_the_rule_on_the_papers_mean_values():
    kurtosis, skewness = np.array([1.81, 1.79, 2.83, 2.54, 2.02]), np.array([0.39, 0.48, 0.13, 0.01, 0])
    found = ppg_paper.Features(None, None, kurtosis, skewness, np.array([0.017, 0.02, 0.044, 0.043, 0.02]))
    assert ppg_paper.usable(found).tolist() == [True, True, False, False, False]
    assert ppg_paper.usable(found, finger=True).tolist() == [True, True, False, False, True]


def test_the_peak_rule_drops_beats_above_109_bpm():
    assert len(ppg_paper.detect(clean(250, 100), 250).beats_s) == pytest.approx(50, abs=1)
    assert len(ppg_paper.detect(clean(250, 120), 250).beats_s) <= 31


def test_gaps_and_flat_lines_are_named():
    x = clean(250)
    x[2600:2900], x[5000:6250] = np.nan, 0.3
    found = ppg_paper.detect(x, 250)
    assert {BadSpan(10.4, 11.6, GAP), BadSpan(20, 25, FLAT)} <= set(found.bad)
    assert not ((found.beats_s > 20.1) & (found.beats_s < 24.9)).any()


@pytest.mark.parametrize("count", [0, 1, 2, 300, 2000])
def test_a_constant_of_any_length_is_bad(count):
    found = ppg_paper.detect(np.ones(count), 250)
    assert not len(found.beats_s)
    assert length(found.bad_s) == pytest.approx(count / 250)


def test_the_finger_stands_in_only_where_it_is_usable():
    beats_s = np.arange(0.5, 20)
    ear = Detection(beats_s, np.ones(20), [BadSpan(5, 15, "x")])
    finger = Detection(beats_s + 0.1, np.ones(20), [BadSpan(10, 20, "x")])
    fused = ppg_paper.fuse([ear, finger])
    assert fused.site.tolist() == [0] * 5 + [1] * 5 + [0] * 10
    assert [span[:2] for span in fused.bad] == [(10, 15)]


def test_entropy_falls_as_the_noise_does():
    table = noise_calibration.feature_table(clean(250), 250)
    assert [level.snr_db for level in table] == [-13, -8.5, -5, 1, 7, 20]
    assert table[0].entropy_mean > 0.03 > table[-1].entropy_mean
    assert table[-1].skewness_mean == pytest.approx(ppg_paper.features(clean(250), 250).skewness.mean(), abs=0.05)


@needs_shared
def test_the_table_with_a_real_pulse_and_real_noise():
    x, noise = corpus_record("capnobase", "0009")["ppg_finger"][:18000], corpus_record("nstdb", "em")["noise"][:9000]
    table = noise_calibration.feature_table(x.astype(float), 300, noise.astype(float), 360)
    assert table[0].kurtosis_mean > table[-1].kurtosis_mean
    assert table[0].windows == 12


def test_the_table_refuses_what_it_cannot_use():
    with pytest.raises(InputError, match="too little pulse"):
        noise_calibration.feature_table(clean(250)[:1000], 250)
    with pytest.raises(InputError, match="noise is flat"):
        noise_calibration.feature_table(clean(250), 250, np.ones(3000))


@pytest.mark.parametrize("first", [0, 14, 40])
def test_the_first_and_last_windows_do_not_depend_on_where_a_pulse_is_cut(first):
    phase_s = np.arange(first, first + 2000) % 100 / 100
    found = ppg_paper.features(phase_s**2 * np.exp(-phase_s / 0.07), 100)
    assert np.ptp(found.skewness) < 0.1
    assert np.ptp(found.kurtosis) < 0.25
