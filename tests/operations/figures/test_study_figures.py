from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from app.operations.analysis.pipeline import Settings, analyze_session
from app.operations.analysis.summary import summary_rows
from app.operations.figures.study import agreement, paired
from app.operations.figures.study_papers import bcg_components, morphology_variants
from app.operations.studies.conditions import WHOLE
from app.operations.studies.members import StudyMember
from app.operations.studies.study import MemberFigures, analyze_member, gathered
from app.processing import morphology
from app.session.model import Intervals
from app.session.store import write_session
from tests.operations.subjects import channel, session_of, true_beats_s

REST, STAND = np.array([40.0, 55, 31, 62, 48]), np.array([33.0, 41, 30, 50, 35])


def member(file, subject, values, simulated=False, components=()):
    """`values` has RMSSD by condition and channel."""
    shared = {"usable_share": 1, "reference": None, "simulated": simulated}
    rows = [
        {"step": step, "channel": name, "role": "ppg" if name == "ppg" else "ecg", "rmssd_ms": value, **shared}
        for (step, name), value in values.items()
    ]
    return MemberFigures(file, {"subject": subject, "simulated": simulated}, rows, components)


def numbers(row):
    return [cell.value for cell in row[1:]]


def test_the_paired_difference_is_that_of_a_paired_t_test():
    members = [
        member(
            f"{at}.h5",
            f"S{at}",
            {("rest", "II" if at else "ECG"): a, ("Stand" if at else "stand", "II" if at else "ECG"): b},
        )
        for at, (a, b) in enumerate(zip(REST, STAND, strict=True))
    ]
    members += [
        member("again.h5", "s0", {("rest", "ECG"): 44}),
        member("half.h5", "S9", {("rest", "II"): 70, ("stand", "II"): None}),
        member("demo.h5", "S1", {("rest", "II"): 500, ("stand", "II"): 900}, simulated=True),
        MemberFigures("broken.edf", {"error": "damaged"}),
    ]
    study, rest = gathered(members), np.append(42, REST[1:])
    figure = paired(study, {})
    sheet, interval = figure.sheets[0], stats.ttest_rel(STAND, rest).confidence_interval()
    assert numbers(sheet.tables[1].rows[0]) == pytest.approx([5, (STAND - rest).mean(), *interval])
    assert sheet.plots[0][1].series[1].y[:2] == pytest.approx(list(interval))
    assert np.array([x.y for x in sheet.plots[0][0].series[:5]]) == pytest.approx(np.column_stack([rest, STAND]))
    assert all(words in " ".join(sheet.notes) for words in ("No value in stand: S9.", "broken.edf", "never pooled"))
    turned = paired(study, {"baseline": "stand", "channel": "ii"}).sheets[0]
    assert numbers(turned.tables[1].rows[0])[:2] == pytest.approx([4, (REST - STAND)[1:].mean()])
    simulated = paired(study, {"data": "simulated"})
    assert simulated.simulated
    assert numbers(simulated.sheets[0].tables[1].rows[0]) == pytest.approx([1, 400, np.nan, np.nan], nan_ok=True)


def test_bland_altman_has_one_pair_for_each_subject():
    pairs = [*zip(STAND, REST, strict=True), (None, 50)]
    study = gathered(
        [member(f"{at}.csv", "", {(WHOLE, "ecg"): b, (WHOLE, "ppg"): a}) for at, (a, b) in enumerate(pairs)]
    )
    sheet = agreement(study, {"sensor": "ppg", "reference": "ecg"}).sheets[0]
    table, difference = {row[0]: row[1].value for row in sheet.tables[0].rows}, STAND - REST
    assert (table["Pairs"], table["Bias (ms)"]) == pytest.approx((5, difference.mean()))
    assert table["Upper limit (ms)"] == pytest.approx(difference.mean() + 1.96 * difference.std(ddof=1))
    assert sheet.plots[0][0].series[0].x == pytest.approx((REST + STAND) / 2)
    assert "Left out, with no value from both: 5." in sheet.notes
    assert "conditions yet" in paired(study, {}).sheets[0].notes[0]


def test_bcg_components_for_each_subject():
    def rows(coverage):
        figures = {"interval_error_ms": 5.0, "interval_error_percent": np.nan, "channel": "bcg"}
        return [{"component": "wavelet", "coverage_percent": coverage, **figures}]

    members = [
        member(f"{at}", name, {}, components=rows(x)) for at, (name, x) in enumerate([("A", 80), ("A", 90), ("B", 95)])
    ]
    plots, subjects = bcg_components(gathered([*members, member("3", "C", {})]), {}).sheets
    column = subjects.tables[0].header.index("wavelet")
    assert [row[column].value for row in subjects.tables[0].rows] == pytest.approx([85, 95, np.nan], nan_ok=True)
    assert str(plots.tables[0].rows[column - 1][1]) == "90.0 ± 7.1"
    assert any(note.endswith(": C.") for note in plots.notes)


def test_both_morphology_variants_against_a_strap(tmp_path):
    settings, members, full = Settings("morphology"), [], []
    for bpm in (60, 75, 90):
        session, beats_s = session_of(channel("ppg", 40, bpm=bpm), subject=str(bpm)), true_beats_s(37, bpm)
        session.intervals["H10"] = Intervals(beats_s[1:], np.diff(beats_s), 60 / np.diff(beats_s))
        write_session(session, path := tmp_path / f"{bpm}.h5")
        members.append(analyze_member(StudyMember(path, path.name), settings))
        other = settings.using(replace(settings.of(morphology.Parameters), simplified=False))
        full.append(summary_rows(session, analyze_session(session, other))[0])
    figure = morphology_variants(gathered(members), {})
    assert [x.value for x in figure.choices[:2]] == ["ppg", "h10"]
    strap_bpm = np.array([row["reference_bpm"] for row in full])
    pulse_bpm = strap_bpm + [row["bias_bpm"] for row in full]
    assert figure.sheets[0].plots[0][0].series[0].y == pytest.approx(pulse_bpm, abs=0.01)
    assert strap_bpm == pytest.approx([60, 75, 90], abs=3)
    correlations = numbers(figure.sheets[0].tables[0].rows[-1])
    assert correlations[0] == pytest.approx(stats.pearsonr(pulse_bpm, strap_bpm)[0], abs=1e-5)
    assert correlations[1] > 0.99
