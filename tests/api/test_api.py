import csv
import json

import numpy as np
import pandas as pd
import pytest

import pulsebench as pb
from app.cli import main
from app.operations.figures.panels import PANELS
from tests.processing.heartbeats import beat_times, electrocardiogram

BEATS_S = beat_times(72, 30)
ECG = electrocardiogram(BEATS_S, 250, 30) + np.random.default_rng(0).normal(0, 0.01, 7500)
TIME_S = np.arange(len(ECG)) / 250
FORMS = {
    "list": lambda: pb.from_arrays({"ECG": ECG.tolist()}, 250),
    "row": lambda: pb.from_arrays({"ECG": ECG[None, :]}, np.array([[250]])),
    "column": lambda: pb.from_arrays({"ECG": ECG[:, None]}, {"ecg": 250}),
    "integers": lambda: pb.from_arrays({"ECG": (1000 * ECG).astype(np.int16)}, 250),
    "alone": lambda: pb.from_arrays(ECG, 250, roles="ECG"),
    "role by name": lambda: pb.from_arrays({"x": ECG}, 250, roles={"X": "Ecg"}),
    "series": lambda: pb.from_arrays(pd.Series(ECG, name="ecg", dtype="Float64"), 250),
    "frame": lambda: pb.from_arrays(pd.DataFrame({"Time (ms)": 1000 * TIME_S + 7, "ECG": ECG})),
    "in order": lambda: pb.from_arrays({"x": ECG}, [250], roles=["ECG"], units=("mV",)),
    "settings in series": lambda: pb.from_arrays({"x": ECG}, pd.Series({"x": 250}), roles=pd.Series({"x": "ECG"})),
    "named fields": lambda: pb.from_arrays(np.rec.fromarrays([TIME_S, ECG], names="t,ecg")),
    "time index": lambda: pb.from_arrays(pd.DataFrame({"time": TIME_S, "ECG": ECG}).set_index("time")),
    "bare milliseconds": lambda: pb.from_arrays(pd.DataFrame({"timestamp": 1.7e12 + 1000 * TIME_S, "ECG": ECG})),
    "frame and rate": lambda: pb.from_arrays(pd.DataFrame({"time_s": TIME_S, "ECG": ECG}), 250),
    "one-column frame": lambda: pb.from_arrays({"ECG": pd.DataFrame({"x": ECG})}, time_s=TIME_S),
    "dates": lambda: pb.from_arrays(pd.DataFrame({"ECG": ECG}, pd.date_range("2024", periods=7500, freq="4ms"))),
}


@pytest.fixture(scope="module")
def result():
    return pb.analyze(pb.demo(60))


@pytest.mark.parametrize("form", FORMS)
def test_every_usual_form_gives_the_same_beats(form):
    assert pb.analyze(FORMS[form]()).beats().time_s.to_numpy() == pytest.approx(BEATS_S, abs=0.005)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (({"ecg": ECG},), {}, "no sample rate"),
        (({"ecg": ECG}, 0), {}, "above 0 Hz"),
        (({"ecg": np.ones((2, 99))}, 250), {}, r"shape \(2, 99\)"),
        (({"ecg": ["a", "b"]}, 250), {}, "not made of real numbers"),
        (({"ecg": ECG + 1j}, 250), {}, "not made of real numbers"),
        (({"ecg": ECG}, 250), {"roles": {"ecg": "EKG"}}, "not a role"),
        (({"ecg": ECG}, 250), {"roles": {"ppg": "ppg"}}, "not one of: ecg"),
        (({"ecg": ECG},), {"time_s": TIME_S[:99]}, "7500 samples for 99 times"),
        (({}, 250), {}, "no signals"),
    ],
)
def test_what_cannot_be_used_is_refused_with_the_cause(arguments, options, message):
    with pytest.raises(pb.InputError, match=message):
        pb.from_arrays(*arguments, **options)


def test_masked_and_missing_values_are_gaps_and_the_input_is_copied():
    x = ECG.copy()
    session = pb.from_arrays({"ecg": np.ma.masked_where(TIME_S >= 20, x), "ppg": [None, *x[1:]]}, 250)
    x[:] = 0
    assert session.channels["ecg"].gaps_s().tolist() == [[20, 30]]
    assert session.channels["ppg"].samples[1:] == pytest.approx(ECG[1:])


def test_nothing_is_empty_in_silence(caplog):
    with pytest.raises(pb.InputError, match="has a role"):
        pb.analyze(pb.from_arrays({"a": ECG, "b": ECG}, 250))
    flat = pb.analyze(pb.from_arrays({"ecg": np.zeros(7500)}, 250))
    assert "ecg could not be analysed: flat" in caplog.text
    assert flat.summary().problem.tolist() == ["flat"]


def test_reprs_are_short(result):
    assert all(len(repr(x)) < 600 for x in (result, result.analysis, result.session))


def test_the_tables_are_those_of_the_command(result, tmp_path):
    pb.write(result.session, tmp_path / "s.h5")
    assert main(["analyze", str(tmp_path / "s.h5"), "--out", str(tmp_path)]) == 0
    with pb.read(tmp_path / "s.h5") as session:
        own = pb.analyze(session)
    with (tmp_path / "summary.csv").open(encoding="utf-8-sig") as file:
        assert list(own.summary().columns) == next(csv.reader(file))
    assert own.summary().rmssd_ms.tolist() == pytest.approx(pd.read_csv(tmp_path / "summary.csv").rmssd_ms.tolist())
    assert own.to_json()["channels"] == json.loads((tmp_path / "s.json").read_text("utf-8"))["channels"]


def test_labels_go_out_and_in_again():
    first, second = pb.demo(20), pb.demo(20)
    rows = [
        {"start_s": 1, "end_s": 2.5, "value": "Bad", "channel": "ECG", "grade": "fair"},
        {"start_s": 4, "end_s": 5, "value": "good"},
    ]
    pb.add_labels(first, rows, rater="=张三")
    pb.add_labels(second, pb.labels(first))
    pd.testing.assert_frame_equal(pb.labels(first), pb.labels(second))
    assert pb.labels(second)[["value", "channel", "rater"]].to_numpy().tolist() == [
        ["bad", "ecg", "=张三"],
        ["good", "", "=张三"],
    ]
    with pytest.raises(pb.InputError, match="outside the session"):
        pb.add_labels(second, [(1, 2, "good"), (90, 99, "bad")])
    assert len(second.labels) == 2


def test_a_wrong_name_is_answered_with_the_right_ones(result):
    with pytest.raises(pb.InputError, match="ppg_ear"):
        result.beats("ear")
    with pytest.raises(pb.InputError, match=", ".join(PANELS)):
        pb.plot(result, "nothing")
    with pytest.raises(pb.InputError, match="bcg"):
        pb.plot(result, "agreement", sensor="bed")
    with pytest.raises(pb.InputError, match="sensor"):
        pb.plot(result, "agreement", censor="bcg")
    with pytest.raises(pb.InputError, match="infrared"):
        pb.plot(result, "dual")


def test_a_figure_shows_what_was_chosen(result):
    figure = pb.plot(result, "Agreement", "beat to beat", sensor="BCG")
    assert "bcg (ms)" in {axes.get_ylabel() for axes in figure.axes}


def test_rows_dropped_from_a_frame_are_a_gap():
    channel = pb.from_arrays(pd.DataFrame({"ecg": ECG}).drop(range(500, 1000)), 250).channels["ecg"]
    assert channel.gaps_s() == pytest.approx(np.array([[2, 4]]), abs=0.005)
    assert not len(pb.from_arrays(pd.DataFrame({"ecg": ECG})[::2], 125).channels["ecg"].gaps_s())


def test_times_that_fit_several_units_are_asked_about():
    with pytest.raises(pb.InputError, match="time_ms"):
        pb.from_arrays({"time": np.arange(7500), "ecg": ECG})
