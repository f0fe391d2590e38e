import numpy as np
import pytest

from app.operations.analysis.display import MODES, shaped
from app.operations.analysis.pipeline import Settings, analyze_session, rate_of
from app.operations.recording.live_analysis import GOOD, analyze_live
from app.processing.results import GAP
from app.session.channel import ROLES
from tests.operations.subjects import between, channel, misses_s, raw_channel, session_of
from tests.processing.bed_and_hand import bed, hand
from tests.shared import corpus_record, needs_shared


def live(session, now_s):
    return analyze_live(session_of(*(each.cut(now_s - 30, now_s) for each in session.channels.values())))


def three_sensors():
    return session_of(channel("ecg"), channel("ppg"), raw_channel("bcg", bed(0, bpm=70)[0], 250))


def two_wavelengths():
    blue, infrared, _ = hand(0)
    return session_of(raw_channel("ppg_blue", blue, 100), raw_channel("ppg_ir", infrared, 100))


def spoil(session, kind, start_s, end_s):
    for each in session.channels.values():
        part = each.samples[slice(*each.sample_range(start_s, end_s))]
        noise = np.random.default_rng(len(each.name)).normal(part.mean(), part.std(), len(part))
        part[:] = {"noise": noise, "flat": part[0], "gap": np.nan}[kind]
    return session


def test_no_verdict_at_first_and_a_rate_within_12_s():
    assert {(x.quality, x.bpm) for x in live(three_sensors(), 2).channels.values()} == {(None, None)}
    for state in live(three_sensors(), 11).channels.values():
        assert (state.quality, state.bpm) == (GOOD, pytest.approx(70, abs=4))


@pytest.mark.parametrize("kind", ["noise", "flat", "gap"])
def test_the_rate_goes_with_the_signal_and_comes_back(kind):
    session = spoil(three_sensors(), kind, 25, 45)
    for now_s in (30, 35, 45):
        assert all(x.bpm is None and x.quality not in (GOOD, None) for x in live(session, now_s).channels.values())
    for now_s in range(48, 56):
        assert all(x.bpm is None or abs(x.bpm - 70) < 5 for x in live(session, now_s).channels.values())
    assert [x.bpm for x in live(session, 56).channels.values()] == pytest.approx([70] * 3, abs=5)


def test_a_silent_device_is_a_gap_and_fusion_moves_on():
    ear, finger = channel("ppg_ear"), channel("ppg_finger")
    assert live(session_of(ear, finger), 40).fused_site == "ppg_ear"
    result = live(session_of(ear.cut(0, 35), finger), 40)
    assert (result.channels["ppg_ear"].quality, result.channels["ppg_ear"].bpm) == (GAP, None)
    assert (result.fused_site, result.fused_bpm) == ("ppg_finger", pytest.approx(70, abs=2))


def test_the_dual_rate_appears_within_22_s():
    assert live(two_wavelengths(), 3).dual_bpm is None
    assert live(two_wavelengths(), 21).dual_bpm == pytest.approx(69, abs=3)
    pulse = live(two_wavelengths(), 50).dual_pulse
    assert (pulse.start_s, pulse.end_s) == pytest.approx((20, 50))


@pytest.mark.parametrize("kind", ["noise", "flat", "gap"])
def test_the_dual_rate_goes_with_the_signal(kind):
    assert live(spoil(two_wavelengths(), kind, 40, 60), 46).dual_bpm is None


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("count", [0, 1, 2, 400])
def test_the_first_samples(method, count):
    result = analyze_live(session_of(*(raw_channel(role, np.ones(count), 250) for role in ROLES)), Settings(method))
    assert {result.fused_bpm, result.fused_site, result.dual_bpm, *(x.bpm for x in result.channels.values())} == {None}


@needs_shared
def test_live_and_offline_agree_on_a_real_recording():
    record = corpus_record("capnobase", "0009")
    session = session_of(*(raw_channel(role, record[role], 300) for role in ("ecg", "ppg_finger")))
    offline = analyze_session(session)
    for now_s in range(30, 300, 13):
        for name, state in live(session, now_s).channels.items():
            beats_s, rate = offline.channels[name].beats_s, rate_of(session, offline, name)
            shown_s = beats_s[between(beats_s, now_s - 28, now_s - 1)]
            assert abs(misses_s(state.beats_s, shown_s)).max() < 0.005
            assert between(state.beats_s, shown_s[0] - 0.1, shown_s[-1] + 0.1).sum() == len(shown_s)
            assert state.bpm == pytest.approx(rate.bpm[rate.t_s == now_s - 4][0], abs=1)


@pytest.mark.parametrize("role", ["ecg", "bcg", "ppg_ear"])
@pytest.mark.parametrize("mode", MODES[1:])
def test_shaping_removes_drift_and_keeps_gaps(role, mode):
    x = channel("ppg", 20).samples + np.linspace(100, 104, 5000)
    x[1000:1003] = x[3000:3200] = x[3201:3300] = np.nan
    y = shaped(x, 250, role, mode)
    assert (np.isnan(y) == np.isnan(x)).all()
    assert np.nanmax(abs(y)) < 2
    assert [len(shaped(x[:count], 250, role, mode)) for count in range(3)] == [0, 1, 2]
    assert shaped(x, 250, role, "raw") is shaped(x, 250, "other", mode) is x
