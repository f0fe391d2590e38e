import numpy as np
import pytest

from app.processing.agreement import Scores, compare, match_beats

# Cao and Cao's table: their system, and the finger clip.
SYSTEM = "69 66 68 74 62 83 81 65 81 73 73 87 75 68 81 88 67 78 71 76 92 72 74 93 82 92 82 66 99 76"
CLIP = "70 69 69 73 63 83 79 67 82 74 71 85 75 68 80 87 67 79 73 76 91 72 75 95 81 93 82 66 100 76"
BEATS_S = np.cumsum(np.random.default_rng(0).uniform(0.75, 0.85, 200))


@pytest.mark.parametrize(
    ("counts", "percent"), [((494, 6, 0), (98.80, 100, 98.80)), ((451, 17, 32), (96.37, 93.37, 90.20))]
)
def test_the_fusion_papers_scores(counts, percent):
    scores = Scores(*counts)
    assert (scores.sensitivity_percent, scores.precision_percent, scores.accuracy_percent) == pytest.approx(
        percent, abs=0.005
    )


def test_the_dual_wavelength_papers_table():
    found = compare(SYSTEM.split(), CLIP.split())
    their_slope = compare(CLIP.split(), SYSTEM.split()).slope  # they regress the clip on the system
    assert (found.bias, found.sd, their_slope) == pytest.approx((-0.233, 1.251, 0.967), abs=0.0005)
    assert (found.pairs, found.largest_difference, found.outside_limits) == (30, 3, 1)


def test_too_few_or_constant_pairs_give_nan():
    assert compare([], []).pairs == 0
    assert np.isnan(compare([1, np.nan], [2, 3]).sd)
    assert np.isnan(compare([1, 2, 3], [0.1, 0.1, 0.1]).slope)


@pytest.mark.parametrize("lag_s", [-0.1, 0, 0.237, 0.9])
def test_a_constant_lag_is_no_error(lag_s):
    match = match_beats(BEATS_S, BEATS_S + lag_s, 0.05)
    assert match.scores == (200, 0, 0)
    assert (match.lag_s, match.interval_error_ms) == pytest.approx((lag_s, 0), abs=1e-6)


def test_a_metronome_gets_the_shortest_later_lag():
    beats_s = np.arange(0, 300, 0.8)
    assert match_beats(beats_s, beats_s + 0.45).lag_s == pytest.approx(0.45)


def test_misses_extras_and_interval_errors():
    found_s = BEATS_S + 0.2
    found_s[50] += 0.01
    found_s = np.sort([*np.delete(found_s, [10, 11]), found_s[100] + 0.1])
    match = match_beats(BEATS_S, found_s)
    assert match.scores == (198, 2, 1)
    assert len(match.t_s) == 196
    assert abs(match.errors_ms).sum() == pytest.approx(20)
    assert match_beats(BEATS_S, found_s, ignore_s=[[0, BEATS_S[19] + 0.1]]).scores == (180, 0, 1)
    assert match_beats(BEATS_S, found_s, found_bad_s=[[35, 45]]).interval_error_ms == pytest.approx(0, abs=1e-6)


def test_empty_series():
    assert match_beats(BEATS_S, np.empty(0)).scores == (0, 200, 0)
    assert match_beats(np.empty(0), BEATS_S).scores == (0, 0, 200)
