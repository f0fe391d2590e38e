"""The panels' numbers, against calculations that share no code with them."""

import csv
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import ndimage, stats

from app.errors import Cancelled, InputError
from app.operations.analysis.pipeline import Settings, analyze_session, corrected
from app.operations.analysis.summary import Range, summarise
from app.operations.figures.model import Number
from app.operations.figures.numbers import tables_text, write_numbers
from app.operations.figures.panels import PANELS, analysis_for, panel_sheets
from app.operations.figures.request import Lacking, snapshot
from app.processing import heart_rate, ppg_paper
from app.session.annotations import BeatEdit, Condition, Label
from app.session.model import Session
from app.session.store import write_session
from tests.panel_sessions import add_strap, channel, recorded, simulated
from tests.shared import corpus_record, needs_shared

SESSIONS = {
    "finger": lambda: recorded("capnobase", "0009", 150, ppg_finger="ppg_finger", ecg="ecg"),
    "wrist": lambda: recorded("troika_labelled", "DATA_01_TYPE01", 100, ppg="ppg", ecg="ecg"),
    "sites": lambda: recorded("physiokit", "P11_baseline", 60, ppg_ear="ppg_ear", ppg_finger="ppg_finger"),
    "chest": lambda: recorded("vhd_scg", "CP-44", 60, scg="bcg", ecg="ecg"),
    "simulated": lambda: add_strap(simulated()),
}


@cache
def _analysed(name, method):
    session = SESSIONS[name]()
    return session, analyze_session(session, Settings(method))


def analysed(name, method="default"):
    session, analysis = _analysed(name, method)
    return snapshot(session), analysis


def sheets_of(key, session, analysis, within=None, **wished):
    return {x.title: x for x in panel_sheets(key, session, Settings(analysis.method), analysis, within, wished)}


def values(table, column=1):
    index = table.header.index(column) if isinstance(column, str) else column
    return {row[0]: row[index].value for row in table.rows if isinstance(row[index], Number)}


def covered(t_s, spans_s):
    return np.any([np.zeros(len(t_s), bool), *((t_s >= a_s) & (t_s < b_s) for a_s, b_s in spans_s)], axis=0)


def counted(reference_s, found_s, tolerance_s):
    """TP, FN and FP of beats that are already aligned."""
    hits = int((abs(reference_s[:, None] - found_s).min(axis=1) <= tolerance_s).sum())
    return hits, len(reference_s) - hits, len(found_s) - hits


@needs_shared
def test_features_are_scipys_and_a_selection_keeps_the_windows_of_the_whole():
    session, analysis = analysed("finger")
    finger = session.channels["ppg_finger"]
    windows = ppg_paper.preprocess(finger.upright(), finger.rate_hz).reshape(-1, 5000)[13:18]
    plots = sheets_of("quality", session, analysis, Range(66, 89))["Features"].plots
    for (plot,), expected in zip(
        plots, (stats.kurtosis(windows, 1, fisher=False), stats.skew(windows, 1)), strict=False
    ):
        t_s, y = (np.concatenate([getattr(series, axis) for series in plot.series]) for axis in "xy")
        assert y[np.argsort(t_s)] == pytest.approx(expected, abs=1e-3)
    assert [plot.guides[0].value for (plot,) in plots] == [2.05, 0.3, 0.03]


@needs_shared
def test_grades_are_those_of_the_stored_analysis():
    session, analysis = analysed("finger", "paper")
    table = sheets_of("quality", session, analysis)["DTW grades"].tables[0]
    assert list(values(table).values()) == [(analysis.grades["ppg_finger"].grade == x).sum() for x in (4, 3, 2, 1, 0)]


@needs_shared
@pytest.mark.parametrize(("method", "column"), [("default", "Default method"), ("paper", "Feature rule")])
def test_accuracy_against_a_rater_is_scikit_learns_on_a_fine_grid(method, column):
    from sklearn import metrics

    session, analysis = analysed("wrist", method)
    t_s = np.arange(10.0005, 90, 0.001)
    truth = covered(t_s, [(x.start_s, x.end_s) for x in session.labels.values()])
    called = covered(t_s, analysis.channels["ppg"].bad_s)
    sheet = sheets_of("quality", session, analysis, Range(10, 90), unlabelled="good")["Against a rater"]
    shown = values(sheet.tables[0], column)
    assert shown["Accuracy (%)"] == pytest.approx(100 * np.mean(truth == called), abs=0.05)
    assert shown["Sensitivity to bad (%)"] == pytest.approx(100 * called[truth].mean(), abs=0.05)
    assert shown["Specificity (%)"] == pytest.approx(100 - 100 * called[~truth].mean(), abs=0.05)
    assert shown["Cohen's kappa"] == pytest.approx(metrics.cohen_kappa_score(truth, called), abs=0.002)


@needs_shared
def test_bad_labels_alone_give_no_accuracy():
    sheet = sheets_of("quality", *analysed("wrist"))["Against a rater"]
    assert values(sheet.tables[0])["Accuracy (%)"] is None
    assert any("Nothing is labelled good" in note for note in sheet.notes)


@needs_shared
def test_noise_from_a_file_is_mixed_in_at_the_stated_ratio(tmp_path):
    session, analysis = analysed("finger")
    record = corpus_record("nstdb", "em")
    noise, noise_hz = record["noise"][:20000], float(record["noise_fs"])
    write_session(Session({"em": channel("em", "other", noise, noise_hz)}), tmp_path / "em.h5")
    session.add([Label(0, 150, "good")])
    sheet = sheets_of("calibration", session, analysis, Range(20, 50), noise=str(tmp_path / "em.h5"))["Noise levels"]
    pulse = ppg_paper.preprocess(session.channels["ppg_finger"].upright(6000, 15000), 300)
    motion = ppg_paper.preprocess(noise.astype(float), noise_hz)[: len(pulse)]
    for row, level_db in zip(sheet.tables[0].rows, (-13, -8.5, -5, 1, 7, 20), strict=True):
        mixed = pulse + motion * np.sqrt(pulse.var() / motion.var() / 10 ** (level_db / 10))
        kurtosis = stats.kurtosis(mixed.reshape(-1, 5000), axis=1, fisher=False)
        assert (row[1].value, row[1].sd) == pytest.approx((kurtosis.mean(), kurtosis.std(ddof=1)), rel=1e-3)


@pytest.mark.parametrize("method", ["default", "paper"])
def test_fusion_scores_are_counts_of_beats_and_agree_with_the_summary(method):
    session, analysis = analysed("simulated", method)
    table = sheets_of("fusion", session, analysis)["Sites"].tables[0]
    rows = {row["channel"]: row for row in summarise(session, analysis, [Range(0, 100)])[0]}
    for name, column in (("ppg_ear", "ppg_ear"), ("ppg_finger", "ppg_finger"), ("fused", "Fused")):
        shown = values(table, column)
        found_s = analysis.series[name].beats_s - shown["Lag removed (ms)"] / 1000
        hits, missed, false = counted(analysis.channels["ecg"].beats_s, found_s, 0.15)
        assert [shown[x] for x in ("Found, TP", "Missed, FN", "False, FP")] == pytest.approx(
            [hits, missed, false], abs=1
        )
        hits, missed, false = (shown[x] for x in ("Found, TP", "Missed, FN", "False, FP"))
        assert shown["Se (%)"] == pytest.approx(100 * hits / (hits + missed))
        assert shown["SP (%)"] == pytest.approx(100 * hits / (hits + false))
        assert shown["Acc (%)"] == pytest.approx(rows[name]["accuracy_percent"], abs=1e-3)


def test_the_site_chosen_is_the_one_at_rest():
    ear, finger, _ = sheets_of("fusion", *analysed("simulated"))["Sites"].plots[-1][0].shades
    moving_s = np.array([23.0, 53.0])  # the finger, then the ear
    assert covered(moving_s, ear.spans).tolist() == [True, False]
    assert covered(moving_s, finger.spans).tolist() == [False, True]


@needs_shared
def test_edited_beats_are_a_reference_for_the_unaided_sites():
    session, analysis = analysed("sites")
    assert "need a reference" in sheets_of("fusion", session, analysis)["Sites"].notes[0]
    beats_s = analysis.channels["ppg_ear"].beats_s
    session.add([Label(0, 60, "good"), *(BeatEdit(x, "ppg_ear", False) for x in beats_s[[20, 30, 40]])])
    shown = values(sheets_of("fusion", session, analysis)["Sites"].tables[0], "ppg_ear")
    assert (shown["Found, TP"], shown["Missed, FN"], shown["False, FP"]) == (len(beats_s) - 3, 0, 3)


@needs_shared
def test_baselines_and_their_similarity_are_those_of_grey_morphology():
    session, analysis = analysed("wrist", "paper")
    x, element = session.channels["ppg"].upright(), {"size": 151, "mode": "nearest"}
    opened, closed = ndimage.grey_opening(x, **element), ndimage.grey_closing(x, **element)
    full = x - (ndimage.grey_closing(opened, **element) + ndimage.grey_opening(closed, **element)) / 2
    simplified = x - (ndimage.grey_erosion(x, **element) + ndimage.grey_dilation(x, **element)) / 2
    sheet, kept = sheets_of("baseline", session, analysis, Range(20, 60))["Flat element"], slice(2500, 7500)
    assert sheet.plots[0][1].series[0].y == pytest.approx(full[kept])
    cosine = full[kept] @ simplified[kept] / np.linalg.norm(full[kept]) / np.linalg.norm(simplified[kept])
    assert values(sheet.tables[0], "Flat, simplified")["Flat, full"] == pytest.approx(cosine)


@pytest.mark.parametrize("method", ["default", "paper"])
def test_the_papers_example_of_69_bpm_under_motion_of_2_hz(method):
    t_s = np.arange(0, 60, 0.01)
    pulse = sum(np.sin(2 * np.pi * 1.15 * n * t_s) / n**2 for n in (1, 2, 3))
    noise = np.random.default_rng(0).normal(0, 0.01, (3, len(t_s)))
    motion = 3 * np.sin(2 * np.pi * 2 * t_s), 2 * np.sin(2 * np.pi * 2 * (t_s - 0.02))
    signals = zip(
        ("ppg_blue", "ppg_ir", "ppg_finger"), np.add(noise, [pulse + motion[0], motion[1], pulse]), strict=True
    )
    session = Session({role: channel(role, role, x, 100) for role, x in signals})
    spectra, phase, rates = sheets_of("dual", session, analyze_session(session, Settings(method))).values()
    peaks, own = values(spectra.tables[0]), f"{method.title()} method"
    assert [peaks[x] for x in ("Blue", "Infrared", own)] == pytest.approx([120, 120, 69], abs=1)
    assert max(spectra.plots[0][1].series[0].y) == pytest.approx(3, rel=0.05)
    assert values(rates.tables[0], "Blue")["Mean rate (bpm)"] == pytest.approx(120, abs=1)
    assert values(rates.tables[0], own)["Mean rate (bpm)"] == pytest.approx(69, abs=1)
    assert len(spectra.plots) == 5
    motion_hz, ratio, _, delay_ms = values(phase.tables[0]).values()
    assert (motion_hz, ratio, delay_ms) == pytest.approx((2, 1.5, 20), rel=0.03)


@needs_shared
def test_bcg_coverage_error_and_boxes_follow_from_the_beats():
    session, analysis = analysed("chest")
    session.add([Label(0, 60, "good")])
    sheets = sheets_of("bcg", session, analysis, Range(5, 55))
    r_s, j_s = analysis.channels["ecg"].beats_s, analysis.channels["scg"].beats_s
    r_s = r_s[(r_s >= 5) & (r_s < 55)]
    j_s = j_s[abs(j_s - r_s[:, None]).argmin(axis=1)]
    errors_ms = 1000 * abs(np.diff(j_s) - np.diff(r_s))
    shown = values(sheets["J and R"].tables[0])
    assert (shown["Coverage (%)"], shown["Intervals"]) == (100, len(errors_ms))
    assert shown["Error (ms)"] == pytest.approx(errors_ms.mean())
    assert shown["Error (%)"] == pytest.approx(np.mean(errors_ms / np.diff(r_s)) / 10)
    boxes = sheets["Errors"].plots[0][0].boxes
    assert [box.label for box in boxes] == ["3-24 Hz", "wavelet", "8-24 Hz", "second difference", "Default method"]
    assert boxes[-1].percentiles == pytest.approx(np.percentile(errors_ms, [5, 25, 50, 75, 95]))
    members, template = sheets["Template"].plots[0][1].series
    assert members.y.reshape(-1, len(template.y) + 1)[:, :-1].mean(axis=0) == pytest.approx(template.y)


@needs_shared
def test_regression_limits_and_hrv_are_scipys_and_numpys():
    session, analysis = analysed("finger")
    session.add([Label(0, 150, "good")])
    sheets = sheets_of("agreement", session, analysis, Range(10, 140))
    for title, unit in (("Heart rate", "bpm"), ("Beat to beat", "ms")):
        cloud, shown = sheets[title].plots[1][0].series[0], values(sheets[title].tables[0])
        line, difference = stats.linregress(cloud.x, cloud.y), cloud.y - cloud.x
        assert (shown["Slope"], shown["Correlation, r"]) == pytest.approx((line.slope, line.rvalue))
        assert shown[f"Upper limit ({unit})"] == pytest.approx(difference.mean() + 1.96 * difference.std(ddof=1))
        assert sheets[title].plots[1][1].series[0].y == pytest.approx(difference)
    marked_s, rmssd_ms = corpus_record("capnobase", "0009")["ref_beats_s"], []
    for beats_s in (analysis.channels["ppg_finger"].beats_s, analysis.channels["ecg"].beats_s, marked_s):
        rmssd_ms.append(1000 * np.sqrt(np.mean(np.diff(beats_s[(beats_s >= 10) & (beats_s < 140)], 2) ** 2)))
    table = sheets_of("hrv", session, analysis, Range(10, 140))["Two sensors"].tables[0]
    shown = [values(table, column)["RMSSD (ms)"] for column in (1, 2, 3, 4)]
    deviation = 100 * (rmssd_ms[0] / rmssd_ms[1] - 1)
    assert shown == pytest.approx([*rmssd_ms[:2], deviation, deviation])
    assert shown[1] == pytest.approx(rmssd_ms[2], abs=2)


def test_labels_and_edits_flow_in_unless_the_sensor_is_wanted_as_detected():
    session, analysis = analysed("simulated")
    session.add([Label(60, 90, "bad", "ppg_ear")])
    ways = [sheets_of("agreement", session, analysis, sensor="ppg_ear", beats=x) for x in ("corrected", "detected")]
    with_label, without = (
        values(sheets_of("hrv", session, analysis, sensor="ppg_ear", beats=x)["HRV"].tables[0])["Usable (%)"]
        for x in ("corrected", "detected")
    )
    assert without - with_label == pytest.approx(30, abs=2)
    assert not covered(ways[0]["Heart rate"].plots[1][0].series[0].t_s, [(60, 90)]).any()
    row = next(
        x for x in summarise(session, corrected(session, analysis), [Range(0, 100)])[0] if x["channel"] == "ppg_ear"
    )
    assert values(ways[0]["Heart rate"].tables[0])["Bias (bpm)"] == pytest.approx(row["bias_bpm"], abs=1e-3)


def test_a_strap_is_a_reference_and_the_dual_rate_a_sensor():
    sheets = sheets_of("agreement", *analysed("simulated"), sensor="ecg", reference="strap")
    assert values(sheets["Beat to beat"].tables[0])["Mean absolute error (ms)"] < 2
    (sheet,) = sheets_of("agreement", *analysed("simulated"), sensor="dual").values()
    assert "no beats" in sheet.notes[0]


@pytest.mark.parametrize(
    ("key", "role", "missing"),
    [
        ("quality", "other", "PPG"),
        ("calibration", "ecg", "PPG"),
        ("fusion", "ppg_ear", "role ppg_finger"),
        ("baseline", "ecg", "PPG"),
        ("dual", "ppg_blue", "role ppg_ir"),
        ("bcg", "ecg", "role bcg"),
        ("agreement", "other", "ECG"),
    ],
)
def test_a_panel_names_the_channel_that_it_lacks(key, role, missing):
    with pytest.raises(Lacking, match=missing):
        PANELS[key].choices(Session({"x": channel("x", role, np.zeros(10), 100)}), {})


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("x", [np.ones(1), np.ones(2), np.ones(3000), np.full(3000, np.nan)])
def test_a_dead_signal_gives_no_rate_and_no_crash(method, x):
    session = Session({role: channel(role, role, x, 125) for role in analysed("simulated")[0].channels})
    session.add([Condition(0, 5, "rest"), Condition(10, 15, "rest")])
    analysis = analyze_session(session, Settings(method))
    for key in set(PANELS) - {"calibration"}:
        for sheet in sheets_of(key, session, analysis).values():
            assert all(values(table).get("Mean rate (bpm)") is None for table in sheet.tables)
    with pytest.raises(InputError, match="too little pulse"):
        sheets_of("calibration", session, analysis)


def test_a_long_range_says_how_much_of_it_a_view_covers():
    session = simulated(["ppg"], seconds=1500, rate_hz=50)
    sheet = sheets_of("baseline", session, analyze_session(session))["Flat element"]
    assert sheet.span_s == (0, 1200)
    assert "only 0:00–20:00" in sheet.notes[-1]


def test_a_stored_analysis_is_reused_only_while_it_suits():
    session, analysis = analysed("simulated")
    session.analyses["default"] = analysis.to_json()
    assert analysis_for(session, Settings())[1] is False

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        analysis_for(session, Settings().using(heart_rate.Parameters(window_s=10)), cancel)
    session.channels["ecg"].info = replace(session.channels["ecg"].info, polarity=-1)
    with pytest.raises(Cancelled):
        analysis_for(session, Settings(), cancel)


def test_exported_numbers_are_unrounded_and_names_cannot_run_as_formulas(tmp_path):
    session = simulated(["ppg", "ecg"], seconds=30)
    session.channels["=1+1"] = channel("=1+1", "ppg", session.channels.pop("ppg").samples, 250)
    analysis = analyze_session(session)
    sheets = [
        *sheets_of("agreement", session, analysis).values(),
        sheets_of("baseline", session, analysis)["Flat element"],
    ]
    write_numbers(sheets, {"source": "S.h5"}, tmp_path / "n.csv", {"Flat element": (2, 4)})
    with (tmp_path / "n.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    bias = next(row for row in rows if row["quantity"] == "Bias (bpm)")
    assert (bias["series"], float(bias["value"])) == ("'=1+1", values(sheets[0].tables[0])["Bias (bpm)"])
    cloud = [
        float(x["value"]) for x in rows if (x["view"], x["figure"], x["series"]) == ("Heart rate", "Bland–Altman", "")
    ]
    assert np.mean(cloud) == pytest.approx(float(bias["value"]))
    assert sum((row["figure"], row["series"]) == ("Flat, full", "baseline") for row in rows) == 500
    assert tables_text(sheets[0]).splitlines()[1] == "\t'=1+1"


@pytest.mark.parametrize("seconds", [113, 115])
def test_generated_noise_reaches_every_window(seconds):
    session = simulated(["ppg"], seconds=seconds, rate_hz=50)
    session.add([Label(0, seconds, "good")])
    rows = sheets_of("calibration", session, analyze_session(session))["Noise levels"].tables[0].rows
    (_, kurtosis, _, drowned), (*_, clean) = rows[0], rows[-1]
    assert drowned.value > 2 * clean.value
    assert kurtosis.sd < 2
