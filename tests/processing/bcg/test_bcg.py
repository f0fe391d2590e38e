import numpy as np
import pytest

from app.processing import bcg
from app.processing.bcg import second_burst
from app.processing.results import CLIPPING, FLAT, GAP, MOTION, RATE_TOO_LOW, TOO_SHORT
from app.session.spans import inside, length
from tests.processing.bed_and_hand import NO_HEART, beat_scores, beat_times, bed, no_heart
from tests.shared import corpus_record, needs_shared


def assert_follows(found, beats_s, least=0.95, error_ms=6):
    coverage, precision, interval_ms = beat_scores(found.beats_s, beats_s)
    assert min(coverage, precision) >= least
    assert interval_ms <= error_ms


def reason_at(found, time_s):
    return next((span.reason for span in found.bad if span.start_s <= time_s < span.end_s), None)


@pytest.mark.parametrize(
    ("bpm", "irregular"), [(30, False), (65, False), (140, False), (220, False), (80, True), (130, True)]
)
def test_finds_bed_beats_at_any_rate_and_rhythm(bpm, irregular):
    x, beats_s = bed(bpm, bpm=bpm, irregular=irregular, noise=0.2)
    found = bcg.detect(x, 250)
    assert_follows(found, beats_s)
    assert length(found.bad_s) < 5
    assert found.confidence.shape == found.beats_s.shape
    assert 0.5 < np.median(found.confidence) <= 1


def chest(bpm, delay_s, size=0.8, second_hz=20, irregular=False, duration_s=40):
    rng = np.random.default_rng(bpm)
    beats_s, t_s = beat_times(rng, duration_s, bpm, irregular), np.arange(duration_s * 250) / 250
    x = rng.normal(0, 0.1, len(t_s))
    for late_s, height, hz in ((0, 1, 20), (delay_s + rng.normal(0, 0.008, len(beats_s)), size, second_hz)):
        age_s = t_s[:, None] - beats_s - late_s
        x += height * np.sum(np.exp(-((age_s / 0.035) ** 2)) * np.cos(2 * np.pi * hz * age_s), axis=1)
    return x, beats_s


@pytest.mark.parametrize(
    ("bpm", "delay_s", "others"),
    [
        *((40, 0.4, {}), (57, 0.36, {}), (75, 0.31, {"size": 1}), (100, 0.27, {}), (190, 0.19, {})),
        (70, 0.33, {"irregular": True, "second_hz": 24}),
        (57, 30 / 57, {"size": 1, "second_hz": 25}),  # only shape tells
    ],
)
def test_a_chests_second_burst_is_no_beat(bpm, delay_s, others):
    x, beats_s = chest(bpm, delay_s, **others)
    found = bcg.detect(x, 250)
    assert_follows(found, beats_s, least=0.9 if bpm == 40 else 0.95, error_ms=2)
    assert length(found.bad_s) < 5


def test_where_half_and_double_cannot_be_told_apart_there_is_no_rate():
    found = bcg.detect(chest(65, 30 / 65, size=0.81)[0], 250)
    assert reason_at(found, 20) == "half or double rate"
    assert length(found.bad_s) > 38


def test_a_rate_that_doubles_from_one_block_to_the_next_is_not_believed():
    x = np.append(chest(60, 0.5, size=0, duration_s=60)[0], chest(60, 0.5, size=1, duration_s=60)[0])
    found = bcg.detect(x, 250)
    assert [reason_at(found, t_s) for t_s in (20, 80, 110)] == [None, "half or double rate", "half or double rate"]


@pytest.mark.parametrize("rate_hz", [100, 128, 199.7, 500, 2000])
def test_any_sample_rate(rate_hz):
    x, beats_s = bed(1, 40, rate_hz, noise=0.2)
    assert_follows(bcg.detect(x, rate_hz), beats_s)


@pytest.mark.parametrize(("scale", "offset"), [(-1, 0), (1e-12, 0), (-3e9, 1e13), (1, 32768)])
def test_units_offset_and_polarity_change_nothing(scale, offset):
    x, _ = bed(2, 40)
    assert bcg.detect(scale * x + offset, 250).beats_s == pytest.approx(bcg.detect(x, 250).beats_s, abs=1e-4)


def test_a_pump_does_not_hide_the_heart():
    x, beats_s = bed(3)
    t_s = np.arange(len(x)) / 250
    assert_follows(bcg.detect(x + 3 * np.sin(71 * t_s) + 5 * np.sin(154 * t_s), 250), beats_s, least=0.9, error_ms=8)


def test_a_turn_is_motion_and_the_new_shape_is_learned():
    x, beats_s = bed(4, 90, turns_s=(41,), noise=0.2)
    found = bcg.detect(x, 250)
    assert reason_at(found, 42.5) == MOTION
    assert length(found.bad_s) < 10
    for span_s in ([0, 40], [45, 90]):
        scores = beat_scores(found.beats_s[inside(found.beats_s, span_s)], beats_s[inside(beats_s, span_s)])
        assert min(scores[:2]) >= 0.95


def test_no_beats_once_the_sleeper_has_left():
    x, _ = bed(5, 120, moves_s=(47,))
    x[50 * 250 :] = 0.3 * no_heart("empty bed", 5, 70, 250)
    found = bcg.detect(x, 250)
    assert 44 < found.beats_s[-1] < 51
    assert inside(np.arange(51, 120), found.bad_s).all()


def test_a_rate_within_twelve_seconds_of_lying_still():
    x, beats_s = bed(6, 30, moves_s=(12, 14, 15), noise=0.2)
    x[: 12 * 250] = 0.1 * no_heart("white", 6, 12, 250)
    found_s = bcg.detect(x, 250).beats_s
    assert min(beat_scores(found_s[found_s > 19], beats_s[beats_s > 19])[:2]) >= 0.9


def test_overlapping_chunks_agree_on_j():
    x, _ = bed(1, 150, noise=0.2)
    early_s, late_s = bcg.detect(x[: 90 * 250], 250).beats_s, 60 + bcg.detect(x[60 * 250 :], 250).beats_s
    assert early_s[inside(early_s, [62, 88])] == pytest.approx(late_s[inside(late_s, [62, 88])], abs=0.004)


def test_gaps_flat_lines_and_clipping_have_their_reasons():
    x, beats_s = bed(7, 80, noise=0.2)
    x[20 * 250 : 23 * 250] = x[25 * 250 : 26 * 250] = np.nan
    x[45 * 250 : 48 * 250] = 1.0
    x[65 * 250 : 65 * 250 + 100] = x[50 * 250 :].max() + 1
    found = bcg.detect(x, 250)
    assert [reason_at(found, t_s) for t_s in (10, 21, 24, 46, 65.2)] == [None, GAP, TOO_SHORT, FLAT, CLIPPING]
    assert not inside(found.beats_s, [[20, 26], [45, 48]]).any()
    assert beat_scores(found.beats_s, beats_s)[0] > 0.8
    assert (np.diff(np.ravel([span[:2] for span in found.bad])) >= 0).all()


@pytest.mark.parametrize("kind", NO_HEART)
def test_no_heart_is_bad_throughout(kind):
    for seed, (duration_s, rate_hz) in enumerate([(8, 250), (12, 100), (20, 2000), (30, 256), (70, 250)]):
        found = bcg.detect(no_heart(kind, seed, duration_s, rate_hz), rate_hz)
        assert not len(found.beats_s)
        assert length(found.bad_s) == pytest.approx(duration_s)


def test_a_converters_flicker_and_random_clicks_are_no_beats():
    white = no_heart("white", 0, 40, 250)
    clicks = 0.01 * white + (white[::-1] > 2.6)
    for x in (np.round(0.2 * white), np.round(500 * np.sin(1.5 * np.arange(10000) / 250)), clicks):
        assert not len(bcg.detect(x, 250).beats_s)


@pytest.mark.parametrize("x", [[], [1], [1, 2], [np.nan] * 3000, [0] * 3000, [np.inf, 1] * 1500])
def test_degenerate_inputs(x):
    found = bcg.detect(np.array(x, float), 250)
    assert not len(found.beats_s)
    assert length(found.bad_s) == pytest.approx(len(x) / 250)


def test_a_slow_sample_rate_is_a_reason():
    assert bcg.detect(bed(8, 20, 50)[0], 50).bad == [(0, 20, RATE_TOO_LOW)]


def test_the_template_has_j_at_zero():
    x, _ = bed(1, 40)
    x[5000:5100] = np.nan
    t_s, shape = bcg.template(x, 250, bcg.detect(x, 250).beats_s)
    assert t_s[abs(shape).argmax()] == pytest.approx(0, abs=0.01)
    assert not len(bcg.template(x, 250, np.empty(0)).shape)


@needs_shared
@pytest.mark.parametrize("name", ["CP-44", "UP-04", "UP-05", "UP-09", "UP-11", "UP-19"])
def test_accuracy_floor_on_chest_vibration(name):
    record = corpus_record("vhd_scg", name)
    found = bcg.detect(record["scg"].astype(float), float(record["scg_fs"]))
    assert_follows(found, record["ref_beats_s"], least=0.95, error_ms=9 if name == "UP-05" else 4.8)  # it fibrillates


def test_bursts_that_split_a_few_intervals_are_no_beats_but_a_fast_run_is():
    split_s, fast_s = ([1.0] * 10 + pair * 4 + [1.0] * 10 for pair in ([0.38, 0.62], [0.5, 0.5]))
    assert np.flatnonzero(second_burst._interposed(np.array(split_s))).tolist() == [11, 13, 15, 17]
    assert not second_burst._interposed(np.array(fast_s)).any()
