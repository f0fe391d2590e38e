"""Floors for the whole pipeline, from a session to its JSON, on a few real recordings."""

import numpy as np
import pytest
from scipy import signal

from app.operations.analysis.pipeline import Settings, analyze_session
from app.processing.agreement import Scores, match_beats
from app.processing.common.signals import band_pass
from tests.operations.subjects import raw_channel, session_of
from tests.shared import corpus_record, needs_shared

pytestmark = needs_shared


def scores(record, beats_s, tolerance_s=0.15):
    ignore_s = [(-9, 1), (298, 400), *record.get("ref_ignore_s", ()), *record.get("ecg_bad_s", ())]
    return match_beats(record["ref_beats_s"], np.array(beats_s), tolerance_s, ignore_s=ignore_s).scores


@pytest.mark.parametrize(
    ("dataset", "names", "stored", "role", "method", "floor_percent"),
    [
        ("mitdb", ["100", "106", "119", "212"], "ecg", "ecg", "default", 99.3),
        ("mitdb", ["100", "119"], "ecg", "ecg", "paper", 99),
        ("capnobase", ["0009", "0031", "0105", "0311"], "ppg_finger", "ppg_finger", "default", 99.2),
        ("capnobase", ["0009", "0031"], "ppg_finger", "ppg_finger", "paper", 90),
        ("vhd_scg", ["UP-04", "UP-09", "UP-14"], "scg", "bcg", "default", 90),
    ],
)
def test_beats(dataset, names, stored, role, method, floor_percent):
    counts = np.zeros(3, dtype=int)
    for record in (corpus_record(dataset, name) for name in names):
        session = session_of(raw_channel(role, record[stored], record[f"{stored}_fs"]))
        result = analyze_session(session, Settings(method)).to_json()
        counts += scores(record, result["channels"][role]["beats_s"], 0.05 if role == "bcg" else 0.15)
    assert Scores(*counts).accuracy_percent >= floor_percent


def test_fusion_outlasts_real_noise_at_each_site_in_turn():
    record, noise = corpus_record("physiokit", "P11_baseline"), corpus_record("nstdb", "em")["noise"].astype(float)
    noise = band_pass(signal.resample_poly(noise - noise.mean(), 25, 36), 250, 0.2, 10)
    sites = [raw_channel(role, record[role].astype(float), 250) for role in ("ppg_ear", "ppg_finger")]
    for turn, first in enumerate(range(2500, 65000, 7500)):
        site, burst = sites[turn % 2], noise[first : first + 4500]
        gain = 3 * record[site.role].std() / burst.std()
        site.samples[first : first + 4500] += gain * burst * signal.windows.tukey(4500, 0.1)
    assert scores(record, analyze_session(session_of(*sites)).to_json()["fused"]["beats_s"]).accuracy_percent >= 98
