import numpy as np
import pytest
from scipy import signal

from app.processing import symbolic_dtw as dtw
from app.processing.common.signals import band_pass
from app.processing.grades import GRADE_NAMES, BeatGrades
from app.session.spans import inside
from tests.shared import SHARED, corpus_record, needs_shared


def template_curve(t):
    waves = [(0.8, 0.25, 0.012), (0.5, 0.45, 0.010), (0.4, 0.70, 0.030)]
    return sum(height * np.exp(-((t - centre) ** 2) / width) for height, centre, width in waves)


def test_worked_examples():
    assert dtw.symbol_distance([0, 1, 2, 3, 4, 5], [5, 0, 1, 2, 3, 4]).sum() == 10
    assert dtw.cumulative_distances([3, 4, 5, 6, 3, 3], [1, 3, 2, 1]).tolist() == [
        [2, 5, 9, 14, 16, 18],
        [2, 3, 5, 8, 8, 8],
        [3, 4, 6, 9, 9, 9],
        [5, 6, 8, 11, 11, 11],
    ]
    curve = template_curve(np.linspace(0, 1, 1000))
    scaled = 2 * (curve - curve.min()) / np.ptp(curve) - 1
    assert dtw.symbols(dtw.aggregate(scaled, 10)).tolist() == [0, 2, 5, 4, 4, 2, 2, 2, 1, 0]


@pytest.mark.parametrize(("rate_hz", "bpm"), [(100, 50), (250, 75), (1000, 120)])
def test_the_template_itself_is_good_at_any_rate(rate_hz, bpm):
    found = dtw.grade(template_curve(np.arange(30 * rate_hz) / rate_hz * bpm / 60 % 1), rate_hz)
    assert len(found.grade) >= bpm / 2 - 2
    assert (found.grade == 4).all()
    assert np.median(found.end_s - found.start_s) == pytest.approx(60 / bpm, abs=0.01)


def test_poor_is_interference_and_starts_at_the_interference_distance():
    distance = np.array([0.2, 0.3, 0.41, 0.42, 0.5, 0.6])
    found = BeatGrades(distance, distance, distance, dtw.grades_of(distance))
    assert [GRADE_NAMES[x][2:] for x in found.grade] == ["good", "fair", "fair", "poor", "bad", "very bad"]
    assert found.interference.tolist() == [False] * 3 + [True] * 3
    assert (dtw.grades_of(distance, dtw.Parameters(interference_distance=0.7)) >= 3).all()


def test_no_beat_spans_a_gap():
    x = template_curve(np.arange(7500) / 250 % 1)
    x[2600:2700] = np.nan
    found = dtw.grade(x, 250)
    assert not ((found.start_s < 10.8) & (found.end_s > 10.4)).any()
    assert not any(len(dtw.grade(np.ones(count), 250).grade) for count in (0, 1, 2, 5000))


@needs_shared
def test_the_shipped_thresholds_are_the_fit_to_finger_pulses_with_bursts_of_real_noise():
    noise = corpus_record("nstdb", "em")["noise"].astype(float)
    noise = band_pass(signal.resample_poly(noise - noise.mean(), 5, 6), 300, 0.2, 10)
    distances, bad = [], []
    for index, path in enumerate(sorted((SHARED / "corpus" / "capnobase").glob("*.npz"))):
        record = corpus_record("capnobase", path.stem)
        x, bursts_s = record["ppg_finger"].astype(float), [(start_s, start_s + 12) for start_s in range(24, 290, 48)]
        for (start_s, end_s), level_db in zip(bursts_s, [-13, -8.5, -5] * 2, strict=True):
            burst = noise[index * 4000 :][start_s * 300 : end_s * 300]
            gain = record["ppg_finger"].std() / burst.std() * 10 ** (-level_db / 20)
            x[start_s * 300 : end_s * 300] += gain * burst * signal.windows.tukey(len(burst), 0.1)
        found = dtw.grade(x, 300)
        distances.append(found.distance)
        bad.append(inside((found.start_s + found.end_s) / 2, [*bursts_s, *record["bad_s"]]))
    fitted = dtw.fit_thresholds(np.concatenate(distances), np.concatenate(bad))
    assert vars(fitted) == pytest.approx(vars(dtw.Parameters()), abs=0.006)
