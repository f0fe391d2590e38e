"""What the ECG and PPG defaults both promise."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.processing import pan_tompkins
from app.processing.ecg import detector as ecg
from app.processing.ppg import detector as ppg
from app.processing.results import CLIPPING, FLAT, GAP, NO_BEATS, RATE_TOO_LOW, TOO_SHORT, BadSpan
from app.session.spans import inside
from tests.processing.heartbeats import bad_share, beat_times, electrocardiogram, errors, non_signals, pulse

MAKERS = {ecg: electrocardiogram, ppg: pulse}
both = pytest.mark.parametrize("method", MAKERS, ids=["ecg", "ppg"])
all_three = pytest.mark.parametrize("method", [*MAKERS, pan_tompkins], ids=["ecg", "ppg", "pan_tompkins"])


def made(method, bpm=72, rate_hz=250, duration_s=40, rhythm="regular", noise=0.01):
    beats_s = beat_times(bpm, duration_s, rhythm)
    x = MAKERS[method](beats_s, rate_hz, duration_s)
    return beats_s, x + np.random.default_rng(1).normal(0, noise, len(x))


@both
@pytest.mark.parametrize("bpm", [30, 45, 72, 120, 170, 220])
def test_every_beat_is_found_at_any_heart_rate_and_sample_rate(method, bpm):
    for rate_hz in (method.LOWEST_RATE_HZ, 128, 333.3, 2000):
        beats_s, x = made(method, bpm, rate_hz)
        found = method.detect(x, rate_hz)
        assert errors(beats_s, found.beats_s, 40) == 0
        assert bad_share(found, 40) < 0.05


@both
@pytest.mark.parametrize("rhythm", ["fibrillation", "bigeminy"])
@pytest.mark.parametrize("bpm", [55, 90, 130])
def test_an_irregular_but_clean_signal_is_followed_and_not_bad(method, rhythm, bpm):
    beats_s, x = made(method, bpm, rhythm=rhythm)
    found = method.detect(x, 250)
    assert errors(beats_s, found.beats_s, 40) == 0
    assert bad_share(found, 40) < 0.1


@both
@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-9, 0), (-3e5, 8e6)])
def test_units_offset_and_polarity_change_nothing(method, gain, offset):
    _, x = made(method)
    assert method.detect(gain * x + offset, 250).beats_s == pytest.approx(method.detect(x, 250).beats_s, abs=1e-6)


@pytest.mark.parametrize(("method", "rate_hz", "limit_ms"), [(ecg, 100, 0.5), (ecg, 1000, 0.5), (ppg, 30, 1.5)])
def test_intervals_are_finer_than_a_sample(method, rate_hz, limit_ms):
    beats_s, x = made(method, rate_hz=rate_hz, noise=0.001)
    found_s = method.detect(x, rate_hz).beats_s
    true_s = beats_s[abs(found_s[:, None] - beats_s).argmin(axis=1)]
    assert 1000 * abs(np.diff(found_s - true_s)).mean() < limit_ms


@pytest.mark.parametrize(
    ("method", "rate_hz"),
    [(ppg, rate_hz) for rate_hz in (30, 50, 64, 125, 1000)] + [(ecg, rate_hz) for rate_hz in (100, 128, 360, 2000)],
)
def test_what_is_no_heartbeat_is_bad_throughout(method, rate_hz):
    for seed, duration_s in enumerate([5, 8, 8, 12, 30, 120]):
        for name, x in non_signals(rate_hz, duration_s, seed).items():
            found = method.detect(x, rate_hz)
            assert (name, len(found.beats_s), bad_share(found, duration_s)) == (name, 0, pytest.approx(1))


@pytest.mark.parametrize("rate_hz", [48, 51.2, 62.5])
def test_hum_folded_to_a_heart_rate_is_not_a_pulse(rate_hz):
    for name, x in non_signals(rate_hz, 30, seed=0).items():
        assert (name, len(ppg.detect(x, rate_hz).beats_s)) == (name, 0)


@both
def test_hum_larger_than_the_signal_does_no_harm(method):
    beats_s, x = made(method)
    found = method.detect(x + np.sin(2 * np.pi * 50.02 * np.arange(len(x)) / 250), 250)
    assert errors(beats_s, found.beats_s, 40) == 0
    assert bad_share(found, 40) < 0.05


@all_three
@pytest.mark.parametrize("count", [0, 1, 2])
def test_a_few_samples_are_too_short(method, count):
    found = method.detect(np.arange(count, dtype=float), 250)
    assert len(found.beats_s) == len(found.confidence) == 0
    assert found.bad == ([BadSpan(0, count / 250, TOO_SHORT)] if count else [])


@pytest.mark.parametrize(("method", "rate_hz"), [(ecg, 80), (pan_tompkins, 80), (ppg, 15)])
def test_a_low_sample_rate_is_named(method, rate_hz):
    assert method.detect(np.arange(10.0 * rate_hz), rate_hz).bad == [BadSpan(0, 10, RATE_TOO_LOW)]


@both
@pytest.mark.parametrize(("value", "reason"), [(np.nan, GAP), (np.inf, GAP), (0.3, FLAT)])
def test_nothing_crosses_a_gap_or_a_flat_line(method, value, reason):
    beats_s, x = made(method)
    x[15 * 250 : 20 * 250] = value
    found = method.detect(x, 250)
    assert BadSpan(15, 20, reason) in found.bad
    assert not inside(found.beats_s, [[15, 20]]).any()
    assert len(found.beats_s) >= (~inside(beats_s, [[14.5, 21]])).sum() - 1
    x[20 * 250 :] = 50 * x[20 * 250 :] + 1000
    assert method.detect(x, 250).beats_s == pytest.approx(found.beats_s, abs=1e-6)


@both
def test_saturation_is_named_clipping(method):
    _, x = made(method)
    x[5000:5200] = 3.0
    assert BadSpan(20, 20.8, CLIPPING) in method.detect(x, 250).bad


def test_a_silence_too_long_for_a_pause_is_named_and_not_filled():
    beats_s = beat_times(70, 40)
    beats_s = beats_s[~inside(beats_s, [[14, 23]])]
    x = electrocardiogram(beats_s, 250, 40) + np.random.default_rng(0).normal(0, 0.01, 10_000)
    found = ecg.detect(x, 250)
    assert errors(beats_s, found.beats_s, 40) == 0
    assert NO_BEATS in [span.reason for span in found.bad]
    assert inside([15, 18.5, 22], found.bad_s).all()


@both
def test_a_burst_of_noise_is_bad_and_the_rest_is_not(method):
    _, x = made(method, duration_s=60)
    x[6000:8000] += np.random.default_rng(2).normal(0, 4, 2000)
    bad_s = method.detect(x, 250).bad_s
    t_s = np.arange(0, 60, 0.1)
    assert inside(t_s[abs(t_s - 28) < 4], bad_s).mean() > 0.9
    assert not inside(t_s[abs(t_s - 28) > 7], bad_s).any()


@both
@pytest.mark.parametrize("bpm", [35, 72, 200])
def test_ten_seconds_of_inverted_signal_after_noise_give_good_beats(method, bpm):
    _, x = made(method, bpm, duration_s=10)
    found = method.detect(np.concatenate([np.random.default_rng(3).normal(0, 0.05, 5000), -x]), 250)
    good_s = found.beats_s[~inside(found.beats_s, found.bad_s)]
    assert good_s.min() > 19.5
    assert 60 / np.median(np.diff(good_s)) == pytest.approx(bpm, rel=0.05)


@pytest.mark.parametrize("dicrotic", [0.4, 0.6])
@pytest.mark.parametrize("noise", [0.02, 0.3])
def test_a_few_pulses_after_long_noise_are_not_doubled(dicrotic, noise):
    x = pulse(beat_times(70, 30), 250, 30, dicrotic)
    for seed in range(6):
        x[:6000] = np.random.default_rng(seed).normal(0.4, noise, 6000)
        found_s = ppg.detect(x, 250).beats_s
        assert np.diff(found_s[found_s > 25]) == pytest.approx([60 / 70] * 5, rel=0.1)


def test_a_few_r_waves_after_faint_noise_are_found():
    beats_s, x = made(ecg, duration_s=30)
    x[: 23 * 250] = 0
    found = ecg.detect(x + np.random.default_rng(4).normal(0, 0.01, len(x)), 250)
    good_s = found.beats_s[~inside(found.beats_s, found.bad_s)]
    assert good_s[inside(good_s, [[25, 29]])] == pytest.approx(beats_s[inside(beats_s, [[25, 29]])], abs=0.01)


@both
@pytest.mark.parametrize("rate_hz", [100, 125, 250, 1000])
def test_the_steps_of_a_drifting_converter_are_not_beats(method, rate_hz):
    x = np.random.default_rng(rate_hz).normal(0, 0.05, 60 * rate_hz).cumsum().round()
    found = method.detect(x, rate_hz)
    assert (len(found.beats_s), bad_share(found, 60)) == (0, pytest.approx(1))


@both
def test_a_signal_ten_converter_steps_high_is_still_good(method):
    beats_s, x = made(method)
    found = method.detect((10 * x).round(), 250)
    assert errors(beats_s, found.beats_s, 40) == 0
    assert bad_share(found, 40) < 0.05


@both
@pytest.mark.parametrize("rate_hz", [100, 125, 250])
@pytest.mark.parametrize("noise", [0, 0.1])
def test_hum_with_harmonics_and_off_its_frequency_is_bad_throughout(method, rate_hz, noise):
    for mains_hz in (50.2, 59.9, 60.05, 60.2):
        phase = 2 * np.pi * mains_hz * np.arange(30 * rate_hz) / rate_hz
        x = np.sin(phase) + 0.2 * np.sin(2 * phase + 1) + 0.3 * np.sin(3 * phase + 2)
        found = method.detect(x + np.random.default_rng(0).normal(0, noise, len(x)), rate_hz)
        assert (mains_hz, len(found.beats_s), bad_share(found, 30)) == (mains_hz, 0, pytest.approx(1))


@all_three
@given(st.lists(st.tuples(st.sampled_from("pnwfgs"), st.integers(1, 1500)), max_size=6), st.integers(0, 99))
def test_any_patchwork_gives_a_well_formed_result(method, pieces, seed):
    rng, clean = np.random.default_rng(seed), made(method if method in MAKERS else ecg, 80, 125, 12)[1]
    makers = {
        "p": lambda count: clean[:count],
        "n": lambda count: rng.normal(size=count),
        "w": lambda count: rng.normal(size=count).cumsum().round(),
        "f": np.zeros,
        "g": lambda count: np.full(count, np.nan),
        "s": lambda count: np.linspace(0, 1e6, count),
    }
    x = np.concatenate([[], *(makers[kind](count) for kind, count in pieces)])
    found = method.detect(x, 125)
    edges_s = np.array([span[:2] for span in found.bad]).ravel()
    assert (np.diff(found.beats_s) > 0).all()
    assert len(found.confidence) == len(found.beats_s)
    assert ((found.confidence >= 0) & (found.confidence <= 1)).all()
    assert (np.diff([0, *edges_s, len(x) / 125]) >= 0).all()
    assert inside((np.flatnonzero(np.isnan(x)) + 0.5) / 125, found.bad_s).all()


@pytest.mark.parametrize("method", [ecg, pan_tompkins], ids=["ecg", "pan_tompkins"])
@pytest.mark.parametrize("t_wave", [0.3, 0.9])
def test_the_mark_is_on_the_r_wave_and_not_on_a_tall_t_wave(method, t_wave):
    beats_s = beat_times(65, 30)
    found = method.detect(electrocardiogram(beats_s, 500, 30, t_wave), 500)
    assert found.beats_s == pytest.approx(beats_s, abs=0.005)


def test_an_s_wave_as_deep_as_the_r_wave_does_not_make_the_mark_jump():
    beats_s = beat_times(70, 120)
    shallow, deep = (electrocardiogram(beats_s, 500, 120, s_wave=depth) for depth in (0.5, 2.5))
    x = shallow + np.linspace(0, 1, len(deep)) * (deep - shallow) + np.random.default_rng(0).normal(0, 0.02, len(deep))
    late_s = ecg.detect(x, 500).beats_s - beats_s
    assert (ecg.detect(deep, 500).beats_s - beats_s).min() > 0.025
    assert abs(np.diff(late_s)).max() < 0.008


def test_pan_tompkins_searches_back_for_a_weak_beat():
    beats_s = beat_times(70, 30)
    x = electrocardiogram(beats_s, 250, 30)
    x[abs(np.arange(len(x)) / 250 - beats_s[20]) < 0.1] *= 0.42
    assert errors(beats_s, pan_tompkins.detect(x, 250).beats_s, 30) == 0
    assert errors(beats_s, pan_tompkins.detect(x, 250, pan_tompkins.Parameters(missed_limit=99)).beats_s, 30) == 1


def test_a_stricter_confidence_rejects_more_of_a_noisy_pulse():
    _, x = made(ppg, noise=0.3)
    lax, strict = (bad_share(ppg.detect(x, 250, ppg.Parameters(min_confidence=least)), 40) for least in (0.5, 0.99))
    assert lax < 0.3 < 0.7 < strict
