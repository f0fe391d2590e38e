import numpy as np
import pytest

from app.processing import heart_rate, hrv, rhythm
from app.processing.results import ECTOPIC, NORMAL, PREMATURE, UNKNOWN, VENTRICULAR, BadSpan, Detection
from tests.shared import corpus_record, needs_shared


def sinus_s(count=300, depth=0.03, breath_beats=4.7):
    sway = depth * np.sin(2 * np.pi * np.arange(count) / breath_beats)
    return 0.85 * (1 + sway + np.random.default_rng(0).normal(0, 0.01, count))


def classified(lengths_s, bad=(), kinds=()):
    beats_s = np.cumsum([0, *lengths_s])
    return rhythm.with_kinds(Detection(beats_s, np.ones(len(beats_s)), list(bad), kinds=np.array(kinds, str)))


def measured(found, **settings):
    return hrv.measure(found.beats_s, found.bad_s, 0, found.beats_s[-1], hrv.Parameters(**settings), found.kinds)


@pytest.mark.parametrize(
    ("shares", "early"),
    [
        ([0.7, 1.3], [0]),
        ([0.78, 1.02], [0]),  # atrial: the rhythm is reset
        ([0.55, 0.48], [0]),  # interpolated
        ([0.6, 0.6, 1.6], [0, 1]),
        ([0.6] * 8 + [1.3], range(8)),
        ([0.65, 1.35] * 40, range(0, 80, 2)),
        ([0.65, 1.35, 1] * 30, range(0, 90, 3)),
    ],
)
def test_premature_beats_are_told_and_their_intervals_left_out(shares, early):
    lengths_s = sinus_s()
    clean = measured(classified(lengths_s))
    lengths_s[100 : 100 + len(shares)] *= shares
    found = classified(lengths_s)
    assert (np.flatnonzero(found.kinds != NORMAL) - 101).tolist() == list(early)
    assert set(found.kinds) == {NORMAL, PREMATURE}
    figures = measured(found)
    assert (figures.ectopic_beats, figures.irregular_share) == (len(early), 0)
    assert figures.intervals_left_out == len({*early, *(x + 1 for x in early)}) == 300 - figures.intervals
    assert figures.rmssd_ms == pytest.approx(clean.rmssd_ms, rel=0.06)
    assert measured(found, keep_all_beats=True).rmssd_ms == pytest.approx(1000 * np.diff(lengths_s).std(), rel=1e-3)


@pytest.mark.parametrize(("depth", "breath_beats"), [(0.1, 3.4), (0.2, 4.7), (0.33, 11)])
def test_deep_sinus_arrhythmia_is_kept_whole(depth, breath_beats):
    lengths_s = sinus_s(depth=depth, breath_beats=breath_beats)
    figures = measured(classified(lengths_s))
    assert (figures.intervals, figures.irregular_share) == (300, 0)
    assert measured(classified(lengths_s), largest_deviation=0.05).intervals < 200


def test_a_sudden_lasting_change_of_rate_is_not_premature():
    assert set(classified(sinus_s() * np.repeat([1, 0.6, 1], 100)).kinds) == {NORMAL}


def test_an_irregular_stretch_is_measured_and_has_no_premature_beats():
    lengths_s = sinus_s(900)
    lengths_s[300:600] *= np.random.default_rng(1).lognormal(0, 0.2, 300)
    found = classified(lengths_s)
    assert measured(found).irregular_share == pytest.approx(1 / 3, abs=0.06)
    assert set(found.kinds[340:560]) == {UNKNOWN}
    part = hrv.measure(found.beats_s, (), *found.beats_s[[400, 425]], kinds=found.kinds)
    assert part.irregular_share == 1


@pytest.mark.parametrize("confirmed", [False, True])
def test_a_long_interval_counts_only_as_a_confirmed_pause(confirmed):
    lengths_s = np.full(100, 0.8)
    lengths_s[[30, 60]] = 1.6, 3.2
    found = classified(lengths_s, kinds=[NORMAL] * 101 * confirmed)
    assert measured(found).intervals == (100 if confirmed else 98)
    bpm = heart_rate.rate_at(found.beats_s, (), found.beats_s[60:61] + 1.6, kinds=found.kinds)
    assert bpm == pytest.approx([60 * 7 / 8 if confirmed else 75], rel=0.05)


def test_classifying_again_changes_nothing_and_keeps_what_shape_told():
    lengths_s = sinus_s()
    lengths_s[[50, 51, 150]] *= 0.7, 1.3, 2
    kinds = np.where(np.arange(301) == 200, VENTRICULAR, UNKNOWN)
    found = classified(lengths_s, [BadSpan(10, 20, "noise")], kinds)
    assert found.kinds[[5, 15, 51, 151, 200]].tolist() == [NORMAL, UNKNOWN, PREMATURE, UNKNOWN, VENTRICULAR]
    assert rhythm.with_kinds(found).kinds.tolist() == found.kinds.tolist()


@pytest.mark.parametrize("count", [0, 1, 2, 3, 9])
def test_a_few_beats(count):
    found = rhythm.with_kinds(Detection(np.arange(float(count)), np.ones(count)))
    assert found.kinds.tolist() == [NORMAL] * count
    assert hrv.measure(found.beats_s, (), 0, 10, hrv.Parameters(detrend_lambda=500), found.kinds).rmssd_ms is None


@needs_shared
@pytest.mark.parametrize(
    ("name", "ectopic", "irregular"),
    [("100", 4, 0), ("115", 0, 0), ("119", 80, 0), ("209", 11, 0), ("222", 0, 0), ("201", 0, 1)],
)
def test_timing_alone_on_the_cardiologists_beats(name, ectopic, irregular):
    found = classified(np.diff(corpus_record("mitdb", name)["ref_beats_s"]))
    assert np.isin(found.kinds, ECTOPIC).sum() == pytest.approx(ectopic, abs=1)
    assert measured(found).irregular_share == pytest.approx(irregular, abs=0.05)


@pytest.mark.parametrize("count", [2, 5])
def test_a_run_that_is_only_a_sixth_early_is_premature(count):
    lengths_s = np.array([0.8] * 40 + [0.67] * count + [0.9] + [0.8] * 40)
    kinds = rhythm.with_kinds(Detection(np.cumsum(np.append(1, lengths_s)))).kinds
    assert np.flatnonzero(kinds == "premature").tolist() == list(range(41, 41 + count))


def test_no_rate_is_given_where_a_doubtful_pause_would_change_it():
    beats_s, t_s = np.delete(np.arange(0, 60, 0.75), [40, 41, 42]), np.array([15.0, 33.0])
    silent_s = [[29.45, 32.05]]
    assert heart_rate.rate_at(beats_s, silent_s, t_s) == pytest.approx([80, 80])
    assert heart_rate.rate_at(beats_s, silent_s, t_s, silent_s=silent_s) == pytest.approx([80, np.nan], nan_ok=True)
