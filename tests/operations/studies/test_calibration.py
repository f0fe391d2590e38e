import json
from dataclasses import replace

import numpy as np
import pytest

from app.cli import main
from app.errors import InputError
from app.operations.analysis.pipeline import Settings
from app.operations.studies.calibration import calibrate, load_profile, save_profile
from app.processing import bcg, hrv, ppg, ppg_paper, symbolic_dtw
from app.session.annotations import Label
from app.session.store import write_session
from tests.operations.subjects import channel, session_of
from tests.panel_sessions import simulated

TOO_STRICT = Settings().using(
    ppg.Parameters(min_confidence=1.1),
    ppg_paper.Parameters(entropy=0.001),
    symbolic_dtw.Parameters(interference_distance=0.01),
)


def labelled(bpm, noise_is="bad", rest_is="good"):
    session = session_of(channel("ppg_finger", 40, bpm=bpm, noisy_s=[(15, 25)]))
    session.add([Label(0, 15, rest_is), Label(15, 25, noise_is), Label(25, 40, rest_is)])
    return session


def test_fitted_thresholds_beat_poor_ones_on_unseen_sessions(tmp_path):
    write_session(labelled(80), tmp_path / "s.h5")
    calibration = calibrate([labelled(60), labelled(70), tmp_path / "s.h5"], TOO_STRICT)
    assert len(calibration.fits) == 3
    for fit in calibration.fits:
        assert fit.before.balanced_accuracy == pytest.approx(50, abs=3)
        assert fit.held_out.balanced_accuracy > 85
        assert (fit.sessions, fit.good_s, fit.bad_s) == pytest.approx((3, 90, 30))
    assert calibration.settings.of(ppg_paper.Parameters).ear_kurtosis == 2.0  # no ear was labelled
    calibration.save(tmp_path / "lab.toml")
    assert load_profile(tmp_path / "lab.toml") == calibration.settings


def test_the_held_out_score_shows_when_sessions_disagree():
    fit = calibrate([labelled(60), labelled(70, "good", "bad")]).fits[0]
    assert fit.held_out.balanced_accuracy < 50


def test_bcg_thresholds_are_fitted_for_both_methods():
    sessions = [simulated(["bcg"], seconds=30, rate_hz=100, seed=seed) for seed in (1, 2)]
    for session in sessions:
        x = session.channels["bcg"].samples
        x[2200:] += np.random.default_rng(0).normal(0, 6 * x.std(), 800)
        session.add([Label(0, 22, "good"), Label(22, 30, "bad")])
    default, paper = calibrate(sessions, Settings().using(bcg.Parameters(min_likeness=2))).fits
    assert default.before.good_kept < 10 < 80 < default.held_out.balanced_accuracy
    assert (set(default.thresholds), set(paper.thresholds)) == ({"min_likeness", "motion_ratio"}, {"min_correlation"})


def test_suggestions_accepted_in_bulk_fit_nothing():
    sessions = [labelled(60), labelled(70)]
    for session in sessions:
        session.labels = {key: replace(x, origin="accepted") for key, x in session.labels.items()}
    with pytest.raises(InputError, match="in bulk"):
        calibrate(sessions)


def test_too_few_labels():
    session = labelled(60)
    for sessions in ([], [session], [session, session], [labelled(60, "good"), labelled(70, "good")]):
        with pytest.raises(InputError, match="two sessions"):
            calibrate(sessions)


def test_analyze_uses_a_profile_as_notepad_saves_it(tmp_path):
    settings, path = Settings("paper").using(hrv.Parameters(hf_hz=(0.2, 0.5))), tmp_path / "p.toml"
    save_profile(settings, path)
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode("utf-16"))
    write_session(session_of(channel("ecg")), tmp_path / "s.h5")
    assert main(["analyze", str(tmp_path / "s.h5"), "--out", str(tmp_path), "--profile", str(path)]) == 0
    assert Settings.from_dict(json.loads((tmp_path / "s.json").read_text(encoding="utf-8"))["parameters"]) == settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[daq]", "not a profile"),
        ("format_version = 2", "newer"),
        ("format_version = ", "not valid TOML"),
        ("format_version = 1\nmethod = 'best'", "no method best"),
        ("format_version = 1\nmethod = [1]", "no method"),
        ("format_version = 1\nppg = 3", "ppg cannot be 3"),
        ("format_version = 1\n[pgg]", "no setting pgg"),
        ("format_version = 1\n[ppg]\nmin_confidance = 1", "no setting ppg.min_confidance"),
        ("format_version = 1\n[ppg]\nmin_confidence = '0,9'", "cannot be '0,9'"),
        ("format_version = 1\n[ppg]\nmin_confidence = nan", "cannot be nan"),
        ("format_version = 1\n[ppg_paper]\nlow_hz = -1", r"under \[ppg_paper\]"),
        ("format_version = 1\n[heart_rate]\nstep_s = 0", r"under \[heart_rate\]"),
    ],
)
def test_a_faulty_profile_is_explained(tmp_path, text, message):
    (path := tmp_path / "p.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_profile(path)
