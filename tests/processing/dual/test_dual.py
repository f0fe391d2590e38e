import numpy as np
import pytest
from scipy import signal

from app.processing import dual, dual_adaptive, dual_ica, dual_paper
from app.processing.common.cancellation import peak_bpm, spectrum
from app.processing.common.signals import band_pass
from app.processing.dual import canceller
from app.processing.dual.tracking import Track
from app.processing.results import GAP, RATE_TOO_LOW, TOO_SHORT
from app.session.spans import inside, length
from tests.processing.bed_and_hand import NO_HEART, hand, no_heart
from tests.shared import corpus_record, needs_shared

METHODS = [dual, dual_paper, dual_ica, dual_adaptive]


def share_right(rate, beats_s, within_bpm=3):
    true_bpm = [60 / np.diff(beats_s[abs(beats_s - t_s) < 4]).mean() for t_s in rate.t_s]
    return np.mean(abs(rate.bpm - true_bpm) <= within_bpm)


@pytest.mark.parametrize("method", [dual, dual_paper])
def test_the_papers_example_of_69_bpm_under_2_hz_motion(method):
    blue, infrared, _ = hand(0, bpm=69, motion_hz=2)
    assert peak_bpm(*spectrum(blue, 100)) == pytest.approx(120, abs=4)
    assert method.cancel(blue, infrared, 100).rate.bpm == pytest.approx(69, abs=2)


@pytest.mark.parametrize("bpm", [31, 50, 95, 160, 218])
@pytest.mark.parametrize(("motion", "infrared_pulse"), [(6, 0.1), (0.5, 0.3), (0, 0), (0, 0.1), (0, 1.5)])
def test_the_rate_with_and_without_motion(bpm, motion, infrared_pulse):
    blue, infrared, beats_s = hand(bpm, 40, bpm=bpm, motion=motion, infrared_pulse=infrared_pulse)
    result = dual.cancel(blue, infrared, 100)
    assert share_right(result.rate, beats_s) == 1
    assert not result.bad


@pytest.mark.parametrize("motion", [0, 5])
def test_an_irregular_rhythm(motion):
    blue, infrared, beats_s = hand(1, bpm=85, motion=motion, irregular=True)
    assert share_right(dual.cancel(blue, infrared, 100).rate, beats_s, within_bpm=5) > 0.9


@pytest.mark.parametrize("motion", [0, 5])
def test_the_waveform_is_the_pulse_in_blues_units(motion):
    clean = band_pass(hand(2, motion=0)[0], 100, 0.3, 10)
    blue, infrared, _ = hand(2, motion=motion)
    pulse = dual.cancel(7 * blue + 100, infrared, 100).pulse
    assert np.std(pulse / 7 - clean) < 0.5 * clean.std()


def test_motion_that_starts_and_stops():
    *moving, beats_s = hand(3, 120)
    *resting, _ = hand(3, 120, motion=0)
    share = np.clip(3 * np.sin(np.arange(12000) / 1200), 0, 1)
    blue, infrared = share * np.array(moving) + (1 - share) * np.array(resting)
    assert share_right(dual.cancel(blue, infrared, 100).rate, beats_s) > 0.9


@pytest.mark.parametrize("rate_hz", [20, 25, 59.5, 250, 2000])
def test_any_sample_rate_and_a_rate_within_22_seconds(rate_hz):
    blue, infrared, beats_s = hand(4, 20, rate_hz)
    result = dual.cancel(blue, infrared, rate_hz)
    assert share_right(result.rate, beats_s) == 1
    assert result.pulse.shape == blue.shape


@pytest.mark.parametrize(("blue_scale", "infrared_scale"), [(-1, 1), (1e-9, -1e7), (-5e8, -1e-6)])
def test_units_offset_and_polarity_change_nothing(blue_scale, infrared_scale):
    blue, infrared, _ = hand(5, 30)
    changed = dual.cancel(blue_scale * (blue + 1000), infrared_scale * (infrared - 50), 100)
    assert changed.rate.bpm == pytest.approx(dual.cancel(blue, infrared, 100).rate.bpm, abs=0.1)


@pytest.mark.parametrize("kind", NO_HEART)
def test_no_heart_is_bad_throughout(kind):
    for seed, (duration_s, rate_hz) in enumerate([(12, 100), (22, 30), (22, 1000), (30, 64), (90, 250)]):
        blue = no_heart(kind, seed, duration_s, rate_hz)
        for infrared in (blue, no_heart(kind, seed + 10, duration_s, rate_hz)):
            result = dual.cancel(blue, infrared, rate_hz)
            assert np.isnan(result.rate.bpm).all()
            assert length([span[:2] for span in result.bad]) == pytest.approx(duration_s)


@pytest.mark.parametrize("method", METHODS)
def test_nothing_is_computed_across_a_gap(method):
    blue, infrared, _ = hand(6, 70)
    blue[2500:2800] = infrared[3000:3300] = np.nan
    result = method.cancel(blue, infrared, 100)
    assert [span for span in result.bad if span.reason in (GAP, TOO_SHORT)] == [
        (25, 28, GAP),
        (28, 30, TOO_SHORT),
        (30, 33, GAP),
    ]
    assert (np.isnan(result.pulse) == inside(np.arange(7000), [2500, 3300])).all()
    assert np.isnan(result.rate.bpm[inside(result.rate.t_s, [22, 36])]).all()
    assert 0 < np.diff(result.rate.t_s).min() <= np.diff(result.rate.t_s).max() <= 5 + 1e-6
    assert result.pulse[:2500] == pytest.approx(method.cancel(blue[:2500], infrared[:2500], 100).pulse)


@pytest.mark.parametrize("method", METHODS)
def test_degenerate_inputs(method):
    for x in map(np.array, ([], [1.0], [1.0, 2.0], [np.nan] * 3000, [0.0] * 3000)):
        result = method.cancel(x, x, 100)
        assert result.pulse.shape == x.shape
        assert np.isnan(result.rate.bpm).all()
        assert length([span[:2] for span in result.bad]) == pytest.approx(len(x) / 100)
    blue, infrared, beats_s = hand(7, 30, motion=0)
    assert share_right(method.cancel(blue, np.zeros(3000), 100).rate, beats_s) == 1
    assert method.cancel(blue, infrared[:2500], 100).bad[-1] == (25, 30, GAP)
    assert method.cancel(blue, infrared, 15).bad == [(0, 200, RATE_TOO_LOW)]


def test_the_paper_subtracts_amplitudes_and_phases():
    infrared = np.array([0, 4, 0, 2]) * np.exp(1j * np.array([0, 0.2, 0, -0.4]))
    pulse = np.array([0, 0, np.exp(0.7j), 0])
    blue = 3 * abs(infrared) * np.exp(2j * np.angle(infrared)) + pulse
    assert dual_paper.subtract_spectra(blue, infrared) == pytest.approx(pulse)


@pytest.mark.parametrize("method", [dual_ica, dual_adaptive])
def test_the_comparisons_cancel_a_scaled_copy(method):
    pulse, _, beats_s = hand(8, motion=0)
    motion = 5 * np.sin(2 * np.pi * 2 * np.arange(6000) / 100)
    assert share_right(method.cancel(pulse + motion, 0.5 * motion, 100).rate, beats_s) > 0.85


def test_the_spectrum_reads_amplitude_from_the_longest_stretch():
    x = 10 + 3 * np.sin(2 * np.pi * 1.5 * np.arange(3000) / 100)
    x[500] = np.nan
    frequency_hz, amplitude = spectrum(x, 100)
    assert (peak_bpm(frequency_hz, amplitude), amplitude.max()) == pytest.approx((90, 3), abs=0.05)
    assert np.isnan(peak_bpm(*spectrum(np.empty(0), 100)))


@needs_shared
@pytest.mark.parametrize("size", [0, 6])
def test_accuracy_floor_on_real_pulses_under_a_runners_motion(size):
    shares = []
    for name, runner in (("0009", "DATA_03_TYPE02"), ("0103", "DATA_07_TYPE02"), ("0133", "TEST_S02_T01")):
        record, run = corpus_record("capnobase", name), corpus_record("spc2015", runner)
        parts = signal.resample_poly(record["ppg_finger"].astype(float), 5, 12), run["acc_x"], run["acc_z"]
        pulse, motion, stray = ((y := band_pass(x.astype(float), 125, 0.3, 8)[:15000]) / y.std() for x in parts)
        seen = np.roll(motion, 5) * np.linspace(0.7, 1.3, 15000) + 0.15 * stray
        rate = dual.cancel(pulse + size * motion, 0.1 * pulse + size * seen, 125).rate
        shares.append(share_right(rate, record["ref_beats_s"]))
    assert np.mean(shares) > 0.92


def test_a_track_that_follows_every_other_counted_beat_is_doubled():
    track = Track(np.full(30, 50.0), np.ones(30, dtype=bool), np.ones(30))
    for windows, bpm in ((10, 100), (3, 50)):
        counted = np.where(np.arange(30) < windows, 100.0, np.nan)
        assert canceller._believed_bpm(counted, track) == pytest.approx(bpm)
