import numpy as np
import pytest

from app.processing import ecg, ppg
from app.processing.breathing.rate import per_min
from app.session.spans import inside
from tests.processing.bed_and_hand import bed
from tests.shared import SHARED, corpus_record, needs_shared

T_S, CENTRES_S = np.arange(150 * 125) / 125, np.arange(16, 134, 4.0)
BEATS_S = np.arange(0.5, 150, 0.77)


def waves(beats_s, width_s):
    age_s = T_S[:, None] - beats_s
    return np.exp(-((age_s / np.where(age_s < 0, width_s, 2 * width_s)) ** 2)).sum(axis=1)


@pytest.mark.parametrize("role", ["ppg", "ecg", "bcg"])
@pytest.mark.parametrize("true_per_min", [6, 14, 30])
def test_a_known_rate_is_found(role, true_per_min):
    breath, beats_s = np.sin(2 * np.pi * true_per_min / 60 * T_S), BEATS_S
    if role == "bcg":
        x, beats_s = bed(1, 150, 125, bpm=80)
        x = np.diff(x, prepend=x[0]) + 10 * breath
    else:
        x = waves(beats_s, {"ppg": 0.09, "ecg": 0.02}[role]) * (1 + 0.1 * breath) + 0.1 * breath
    assert per_min(x, 125, role, beats_s, CENTRES_S) == pytest.approx(true_per_min, abs=0.6)


def test_there_is_no_rate_without_breaths_or_in_a_bad_span():
    beats_s, x = BEATS_S, waves(BEATS_S, 0.09)
    assert np.isnan(per_min(x, 125, "ppg", beats_s, CENTRES_S)).all()
    assert np.isnan(per_min(x, 125, "ppg", np.empty(0), CENTRES_S)).all()
    x += 0.2 * np.sin(T_S * 1.5)
    x[100 * 125 : 103 * 125] = np.nan
    found = per_min(x, 125, "ppg", beats_s, CENTRES_S, [[40, 70], [100, 103]])
    assert np.isnan(found[inside(CENTRES_S, [40, 70])]).all()
    assert found[[0, 17, -1]] == pytest.approx(90 / 2 / np.pi, abs=0.6)


@needs_shared
@pytest.mark.parametrize(("role", "method"), [("ppg_finger", ppg), ("ecg", ecg)])
def test_accuracy_floor_against_raters_breaths(role, method):
    errors = []
    for path in sorted((SHARED / "corpus" / "breaths").glob("*.npz"))[::6]:
        record, breaths_s = corpus_record(*path.stem.split("-")), corpus_record("breaths", path.stem)["ref_breaths_s"]
        x, rate_hz, t_s = record[role].astype(float), float(record[f"{role}_fs"]), np.arange(16, 280, 4.0)
        found = method.detect(x, rate_hz)
        true = [60 / np.diff(breaths_s[abs(breaths_s - centre_s) <= 16]).mean() for centre_s in t_s]
        errors += list(abs(per_min(x, rate_hz, role, found.beats_s, t_s, found.bad_s) - true))
    assert np.isfinite(errors).mean() > 0.75
    assert np.nanmean(errors) < 1.2
