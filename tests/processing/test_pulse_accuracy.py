"""Accuracy floors of the ECG, PPG and fusion methods on a few real recordings."""

import numpy as np
import pytest
from scipy import signal

from app.processing import ecg, fusion, pan_tompkins, ppg
from app.processing.common.signals import band_pass
from app.session.spans import inside
from tests.processing.heartbeats import bad_share, errors
from tests.shared import corpus_record, needs_shared

pytestmark = needs_shared


def channel(dataset, name, key):
    record = corpus_record(dataset, name)
    return record[key].astype(float), float(record[f"{key}_fs"]), record


@pytest.mark.parametrize(
    ("method", "name", "allowed"),
    [(ecg, name, 2) for name in ("100", "102", "106", "113", "119", "201", "214", "233")]
    + [(ecg, name, 8) for name in ("104", "108", "203", "228")]
    + [(pan_tompkins, name, 2) for name in ("100", "119", "212")],
)
def test_r_peaks_match_the_cardiologists(method, name, allowed):
    x, rate_hz, record = channel("mitdb", name, "ecg")
    found = method.detect(x, rate_hz)
    assert errors(record["ref_beats_s"], found.beats_s, 300, 0.15) <= allowed
    assert bad_share(found, 300) < (0.05 if allowed == 2 else 0.1)  # the harder records have bursts of muscle noise


@pytest.mark.parametrize("rate_hz", [30, 300])
def test_pulses_follow_the_r_waves(rate_hz):
    wrong, interval_errors_s = 0, []
    for name in ("0009", "0023", "0035", "0121", "0150", "0311", "0331", "0333"):
        x, _, record = channel("capnobase", name, "ppg_finger")
        found_s, true_s = ppg.detect(signal.resample_poly(x, rate_hz, 300), rate_hz).beats_s, record["ref_beats_s"]
        wrong += errors(true_s, found_s[found_s > 1.5] - 0.3, 300, 0.15)
        before = np.searchsorted(true_s, found_s - 0.1) - 1
        interval_errors_s.append(abs(np.diff(found_s - true_s[before]))[(np.diff(before) == 1) & (before[:-1] >= 0)])
    assert wrong <= 16
    assert np.concatenate(interval_errors_s).mean() < 0.0055


def test_a_smooth_pulse_sampled_at_51_hz_is_not_taken_for_hum():
    x, _, _ = channel("capnobase", "0313", "ppg_finger")
    assert bad_share(ppg.detect(signal.resample_poly(x - x.mean(), 51, 300), 51), 300) < 0.01


@pytest.mark.parametrize("name", ["bidmc_21", "bidmc_25"])
def test_a_real_pulse_slowed_to_30_bpm_is_not_doubled(name):
    x, rate_hz, record = channel("bidmc", name, "ppg_finger")
    true_s = record["ref_beats_s"][record["ref_beats_s"] < 60]
    slowed_hz = rate_hz * np.median(np.diff(true_s)) / 2
    found = ppg.detect(signal.resample_poly(x[: round(60 * rate_hz)] - x.mean(), 4, 1), 4 * slowed_hz)
    assert len(found.beats_s) == pytest.approx(len(true_s), rel=0.05)


@pytest.mark.parametrize("name", ["bidmc_17", "bidmc_33"])
def test_a_real_irregular_pulse_is_not_bad(name):
    assert bad_share(ppg.detect(*channel("bidmc", name, "ppg_finger")[:2]), 300) < 0.05


@pytest.mark.parametrize(
    ("dataset", "names", "key", "least_caught", "least_kept"),
    [
        ("capnobase", ["0016", "0023", "0035", "0105", "0127", "0150", "0333"], "ppg_finger", 0.88, 0.97),
        ("troika_labelled", ["DATA_01_TYPE01", "DATA_05_TYPE02", "DATA_09_TYPE02"], "ppg", 0.74, 0.74),
    ],
)
def test_bad_spans_match_the_labels(dataset, names, key, least_caught, least_kept):
    labelled, flagged = [], []
    for name in names:
        x, rate_hz, record = channel(dataset, name, key)
        t_s = np.arange(0, len(x) / rate_hz, 0.1)
        labelled += inside(t_s, record["bad_s"]).tolist()
        flagged += inside(t_s, ppg.detect(x, rate_hz).bad_s).tolist()
    labelled, flagged = np.array(labelled), np.array(flagged)
    assert flagged[labelled].mean() > least_caught
    assert 1 - flagged[~labelled].mean() > least_kept


def test_fusion_rides_out_motion_at_one_site_after_the_other():
    record, motion = corpus_record("physiokit", "P11_A_Passive"), corpus_record("nstdb", "em")["noise"].astype(float)
    motion = band_pass(signal.resample_poly(motion - motion.mean(), 250, 360), 250, 0.2, 10)
    sites = [record[key].astype(float) for key in ("ppg_ear", "ppg_finger")]
    gains = [3 * x.std() / motion.std() for x in sites]
    for turn in range(9):
        burst = slice(2500 + 7500 * turn, 7500 + 7500 * turn)
        sites[turn % 2][burst] += gains[turn % 2] * motion[burst] * signal.windows.tukey(5000, 0.1)
    found = [ppg.detect(x, 250) for x in sites]
    assert errors(record["ref_beats_s"], found[0].beats_s, 300, 0.15) > 30
    assert errors(record["ref_beats_s"], fusion.fuse(found).beats_s, 300, 0.15) <= 3


@pytest.mark.parametrize(
    ("method", "source"), [(ecg, ("mitdb", "106", "ecg")), (ppg, ("physiokit", "P21_C_Hard", "ppg_ear"))]
)
def test_a_chunk_agrees_with_the_whole_away_from_its_ends(method, source):
    x, rate_hz, _ = channel(*source)
    first = round(101.3 * rate_hz)
    whole_s, chunk_s = method.detect(x, rate_hz).beats_s, method.detect(x[first:], rate_hz).beats_s + first / rate_hz
    assert chunk_s[chunk_s > 116] == pytest.approx(whole_s[whole_s > 116], abs=0.001)
