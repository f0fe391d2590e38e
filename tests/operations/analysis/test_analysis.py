import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from app.errors import Cancelled, InputError
from app.operations.analysis import chunks
from app.operations.analysis.pipeline import Analysis, Settings, analyze_session, rate_of
from app.operations.analysis.result import stored_analysis
from app.processing import hrv, ppg
from app.processing.results import GAP, Detection
from app.session.channel import ROLES, Clock
from app.session.model import Intervals
from app.session.spans import inside, length
from tests.operations.subjects import between, channel, misses_s, raw_channel, session_of, true_beats_s
from tests.processing.bed_and_hand import bed, hand

TRUE_S = true_beats_s(60)[between(true_beats_s(60), 2, 58)]
METHODS = pytest.mark.parametrize("method", ["default", "paper"])


def strict_copy(analysis):
    return json.loads(json.dumps(analysis.to_json(), allow_nan=False))


def strap_reports(duration_s=60):
    beats_s = true_beats_s(duration_s)[between(true_beats_s(duration_s), 0, duration_s)]
    return Intervals(np.ceil(beats_s[1:]), np.diff(beats_s), np.full(len(beats_s) - 1, 70.0))


def whole_rig(duration_s=60):
    blue, infrared, _ = hand(0, duration_s)
    return session_of(
        *(channel(role, duration_s) for role in ("ecg", "ppg_finger", "ppg_ear")),
        raw_channel("ppg_blue", blue, 100),
        raw_channel("ppg_ir", infrared, 100),
        raw_channel("bcg", bed(0, duration_s, noise=0.05)[0], 250),
        raw_channel("other", blue, 100),
    )


@METHODS
def test_json_is_strict_and_comes_back(method):
    session = whole_rig()
    session.intervals["strap"] = strap_reports()
    session.channels["ecg"].samples[5000:6000] = np.nan
    stored = strict_copy(analyze_session(session, Settings(method)))
    assert strict_copy(Analysis.from_json(stored)) == stored
    assert set(stored["channels"]) == set(session.channels) - {"other"}
    assert stored["fused"]["sites"] == ["ppg_ear", "ppg_finger"]
    assert GAP in stored["channels"]["ecg"]["reasons"]
    assert ("grades" in stored["channels"]["ppg_ear"]) == (method == "paper")
    assert stored["parameters"]["method"] == stored["method"] == method


def test_stored_results_load_without_scipy():
    code = (
        "import sys, app.operations.analysis.result, app.operations.analysis.display; sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_stored_analysis_lapses_when_damaged_or_out_of_date():
    session = session_of(ecg := channel("ecg"))
    session.analyses["default"] = analyze_session(session).to_json()
    assert stored_analysis(session)
    ecg.info = replace(ecg.info, delay_s=0.1)
    assert stored_analysis(session) is None
    with pytest.raises(InputError, match="again"):
        Analysis.from_json({"format_version": 1, "channels": 3})


def test_beats_are_in_session_time_despite_delay_drift_and_a_late_start():
    ecg = channel("ecg", delay_s=0.3, polarity=-1)
    ecg.clock = Clock(250, np.array([0, 15000.0]), np.array([10, 70.6]))
    found = analyze_session(session_of(ecg, channel("ppg", rate_hz=100))).channels["ecg"]
    assert abs(misses_s(found.beats_s, 9.7 + 1.01 * TRUE_S)).max() < 0.005
    assert found.bad[0] == pytest.approx((0, 9.7, GAP))


def test_an_uneven_clock_is_resampled_and_its_holes_are_gaps():
    even = channel("ecg", rate_hz=1000)
    kept = np.cumsum(np.random.default_rng(0).integers(1, 6, 19000))
    kept = kept[~between(kept, 20000, 25000)]
    uneven = replace(even, samples=even.samples[kept], clock=Clock(333, np.arange(len(kept)), kept / 1000))
    found = analyze_session(session_of(uneven)).channels["ecg"]
    assert abs(misses_s(found.beats_s, TRUE_S[(TRUE_S < 55) & ~between(TRUE_S, 19, 26)])).max() < 0.005
    assert inside([20.1, 24.9], found.bad_s).all()


def test_lost_packets_are_bridged():
    lossy = channel("ppg")
    lossy.samples.reshape(-1, 250)[:, 100:105] = np.nan
    assert length(analyze_session(session_of(lossy)).channels["ppg"].bad_s) < 2


def test_fusion_names_its_site_and_keeps_the_rate():
    ear, finger = channel("ppg_ear", noisy_s=[(20, 35)], name="left"), channel("ppg_finger", rate_hz=100)
    analysis = analyze_session(session_of(finger, ear))
    assert set(analysis.fused.site[between(analysis.fused.beats_s, 22, 33)]) == {"ppg_finger"}
    assert np.mean(analysis.fused.site[analysis.fused.beats_s < 18] == "left") > 0.9
    assert analysis.heart_rate_source == "fused"
    assert analysis.heart_rate.bpm == pytest.approx(70, abs=2)


def test_two_channels_of_one_role_are_two_sites():
    assert analyze_session(session_of(channel("ppg", name="a"), channel("ppg", name="b"))).fused.sites == ("a", "b")


def test_the_ecg_gives_the_rate_only_when_alone():
    t_s, bpm = analyze_session(session_of(channel("ecg", bpm=100), channel("ppg", noisy_s=[(20, 40)]))).heart_rate
    assert np.isnan(bpm[between(t_s, 21, 39)]).all()
    assert np.nanmax(bpm) < 75
    assert analyze_session(session_of(channel("ecg", bpm=100))).heart_rate.bpm == pytest.approx(100, abs=3)


def test_blue_and_infrared_use_the_dual_method_even_on_different_clocks():
    blue, infrared, _ = hand(0)
    late = raw_channel("ppg_ir", infrared[200::2], 50)
    late.clock = Clock.uniform(50, 2.0)
    analysis = analyze_session(session_of(raw_channel("ppg_blue", blue, 100), late))
    assert (analysis.heart_rate_source, analysis.fused) == ("dual", None)
    assert np.nanmedian(analysis.heart_rate.bpm) == pytest.approx(69, abs=2)


def test_a_strap_is_a_reference_with_or_without_intervals():
    session = session_of(channel("ecg"))
    reports = strap_reports()
    session.intervals = {"chest": reports, "wrist": reports._replace(rr_s=reports.rr_s * np.nan)}
    analysis = analyze_session(session)
    assert analysis.hrv["chest"].rmssd_ms == pytest.approx(analysis.hrv["ecg"].rmssd_ms, rel=0.05)
    assert rate_of(session, analysis, "wrist").bpm == pytest.approx(70)
    session.channels.clear()
    assert analyze_session(session).heart_rate_source.startswith("chest")


@METHODS
@pytest.mark.parametrize("x", [np.ones(0), np.ones(1), np.ones(2), np.ones(7000), np.full(7000, np.inf)])
def test_nothing_to_see_is_a_result(method, x):
    stored = strict_copy(analyze_session(session_of(*(raw_channel(r, x, 250) for r in ROLES)), Settings(method)))
    assert set(stored["heart_rate"]["bpm"]) <= {None}
    assert all(not found["beats_s"] and not found["usable_share"] for found in stored["channels"].values())


@METHODS
def test_chunks_leave_no_join(method, monkeypatch):
    session = whole_rig(250)
    if method == "paper":  # whose entropy is slow
        session = session.excerpt(["ecg", "ppg_ear"])
    session.channels["ecg"].samples[119 * 250 : 122 * 250] = np.nan
    whole = analyze_session(session, Settings(method))
    monkeypatch.setattr(chunks, "CHUNK_S", 60.0)
    pieced = analyze_session(session, Settings(method))
    for name in {"ecg", "ppg_ear", "bcg"} & set(whole.channels):
        one, other = whole.channels[name], pieced.channels[name]
        assert np.diff(other.beats_s) == pytest.approx(np.diff(one.beats_s), abs=0.008 if name == "bcg" else 0.001)
        assert [span.reason for span in other.bad] == [span.reason for span in one.bad]
    if whole.dual:
        assert np.diff(pieced.dual.rate.t_s).max() < 5.5
        assert np.nanmax(abs(rate_of(session, pieced, "dual").bpm - rate_of(session, whole, "dual").bpm)) < 2


@pytest.mark.parametrize("role", ["bcg", "ppg"])
def test_chunks_that_mark_different_waves_are_brought_together(role):
    clock = raw_channel(role, np.arange(36000.0) / 10, 10)  # each sample holds its own time

    def method(x, _rate_hz):
        beats_s = np.arange(0.95, len(x) / 10 - 1) + (0.1 if 1000 < x[0] < 2000 else 0)
        return Detection(beats_s, np.ones(len(beats_s)))

    assert np.diff(chunks.detect(clock, method).beats_s) == pytest.approx(1, abs=0.0005)


def test_progress_rises_and_cancels():
    shares = []
    analyze_session(whole_rig(), progress=shares.append)
    assert (np.diff(shares) > -1e-9).all()
    assert shares[-1] == 1

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        analyze_session(whole_rig(), progress=cancel)


def test_settings_come_back_from_json_and_reach_the_method():
    settings = Settings().using(ppg.Parameters(min_confidence=1.1), hrv.Parameters(hf_hz=(0.2, 0.5)))
    assert Settings.from_dict(json.loads(json.dumps(settings.to_dict()))) == settings
    assert settings.using(ppg.Parameters(), hrv.Parameters()) == Settings()
    assert np.isnan(analyze_session(session_of(channel("ppg")), settings).heart_rate.bpm).all()
