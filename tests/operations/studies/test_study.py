import csv

import pytest

import pulsebench as pb
from app.errors import InputError, StorageError
from app.operations.analysis.pipeline import Settings, analyze_session
from app.operations.exchange.importing import ImportOptions, import_file
from app.operations.studies.batch import analyze_files
from app.operations.studies.folder import list_folder
from app.operations.studies.members import StudyMember
from app.operations.studies.plan import FixedSpan, StudyPlan, load_plan, save_plan
from app.operations.studies.study import WHOLE, across_subjects, analyze_member, current_analysis, gathered
from app.processing import ppg
from app.session.annotations import Condition, Marker, Step
from app.session.conditions import conditions_of
from app.session.store import write_session
from tests.operations.subjects import channel, session_of
from tests.sessions import write_csv


def test_a_row_per_session_step_and_channel(tmp_path):
    paths = [tmp_path / f"{bpm}.h5" for bpm in (60, 70, 80)]
    for path in paths:
        bpm = int(path.stem)
        session = session_of(channel("ecg", bpm=bpm), channel("ppg", bpm=bpm, noisy_s=[(40, 60)]), subject=path.stem)
        session.add([Step(0, 5, "rest", 1, "repeated"), Step(5, 38, "rest", 2), Step(41, 60, "moving")])
        write_session(session, path)
    study = gathered([analyze_member(StudyMember(path, path.name)) for path in (*paths, tmp_path / "gone.h5")])
    rows = {(row["file"], row["step"], row["channel"]): row for row in study.results.rows[:-1]}
    assert len(rows) == len(study.results.rows) - 1 == 3 * 3 * 2
    rest, moving = rows["80.h5", "rest", "ppg"], rows["80.h5", "moving", "ppg"]
    assert (rest["take"], rest["accuracy_percent"], rest["mean_bpm"]) == pytest.approx((2, 100, 80), abs=1)
    assert (moving["usable_share"], moving["mean_bpm"], moving["rmssd_ms"]) == (0, None, None)
    assert "gone.h5" in study.results.rows[-1]["error"]
    pooled = {row["step"]: row for row in study.agreement.rows}
    assert [pooled[step]["subjects"] for step in (WHOLE, "rest", "moving")] == [3, 3, 0]
    assert (pooled["rest"]["bias_bpm"], pooled["rest"]["slope"]) == pytest.approx((0, 1), abs=0.1)


def test_a_subject_counts_once_and_simulations_stay_apart():
    def row(subject, bias_bpm, simulated=False):
        same = dict.fromkeys(("file", "step", "channel", "reference", "method", "version"), "x")
        return {**same, "subject": subject, "simulated": simulated, "reference_bpm": 70, "bias_bpm": bias_bpm}

    real, simulated = across_subjects([row("A", 1), row("a ", 3), row("B", 6), row("C", 50, True)])
    assert (real["subjects"], real["bias_bpm"], simulated["subjects"]) == (2, 4, 1)


def test_the_stored_analysis_serves_only_the_same_settings():
    session = session_of(channel("ppg"))
    session.analyses["default"] = analyze_session(session).to_json()
    session.channels["ppg"].samples[:] = 0
    assert len(current_analysis(session, Settings()).channels["ppg"].beats_s)
    assert not len(current_analysis(session, Settings().using(ppg.Parameters(low_hz=0.61))).channels["ppg"].beats_s)


def test_only_recordings_count_in_a_folder(tmp_path):
    (tmp_path / "raw").mkdir()
    for name in ("S1.csv", "S2.csv", "raw/S3.csv"):
        write_csv(tmp_path / name, 250, ecg=channel("ecg", 20).samples)
    import_file(tmp_path / "S2.csv", tmp_path / "S2.h5")
    import_file(tmp_path / "raw/S3.csv", tmp_path / "third.h5")
    analyze_files([tmp_path / "S1.csv"], tmp_path / "out", tidy=True)
    others = {
        "S1.markers.csv": "time_s,duration_s,text\n",
        "S2.edf": "an export",
        "rater A.csv": "Start (s);End (s);Quality\n1;2;bad\n",
        "audacity.txt": "1.5\t2.5\tbad\n",
        "README.txt": "Recorded in May.\nAsk at the lab.\n",
        "100.mat": "samples",
    }
    kept = {"100.hea": "100 1 360\n100.mat 16\n", "log.txt": "Start: 12:00, End: 12:05\n1\n2\n"}
    for name, text in {**others, **kept, "~$S1.xlsx": "", "photo.jpg": ""}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    entries, passed_over = list_folder(tmp_path)
    assert [entry.file for entry in entries] == ["100.hea", "log.txt", "S1.csv", "S2.h5", "third.h5"]
    assert set(passed_over) == {*others, "S2.csv", "raw/S3.csv", "out/summary.csv", "out/tidy.csv"}
    assert "third.h5" in passed_over["raw/S3.csv"]


@pytest.mark.parametrize(
    ("pattern", "file", "parts"),
    [
        ("{subject}_{condition}", "May/P11_C_Hard.csv", ("P11", "C_Hard")),
        ("{condition}/{subject}", "rest/S.1.edf", ("S.1", "rest")),
        ("sub-{subject}_*_{condition}", "SUB-07_day2_站立.txt", ("07", "站立")),
        ("{subject}_{condition}", "S1.csv", ("", "")),
    ],
)
def test_names_give_subject_and_condition(pattern, file, parts):
    assert StudyPlan(pattern).name_parts(file) == parts


def test_a_plan_is_kept_and_adds_what_a_session_lacks(tmp_path):
    spans = FixedSpan("early", 0, 5), FixedSpan("late", 50, 90), FixedSpan("never", 70, float("inf"))
    plan = StudyPlan("{subject}_*", ("REST", "tilt"), None, spans, ImportOptions(250, {"A": "ecg"}, day_first=False))
    save_plan(plan, tmp_path)
    assert load_plan(tmp_path) == plan
    session = session_of(channel("ecg"))
    session.add([Marker(10, "rest"), Marker(20, "cough"), Marker(30, "tilt"), Condition(35, 45, "Tilt")])
    assert plan.apply(session, "S1_a.h5") == ["It ends before late does."]
    found = {name: x.round().tolist() for name, x in conditions_of(session).items()}
    assert found == {"early": [[0, 5]], "rest": [[10, 20]], "Tilt": [[35, 45]], "late": [[50, 60]]}
    assert session.info.subject == "S1"


@pytest.mark.parametrize("text", ['names = "{who}"', "spans = [{name = 'a', start_s = 5, end_s = 2}]", "colour = 1"])
def test_a_faulty_plan_is_named(tmp_path, text):
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=r"study\.toml"):
        load_plan(tmp_path)


def test_a_file_says_which_option_it_needs_and_the_plan_gives_it(tmp_path):
    path = tmp_path / "bare.csv"
    path.write_text("ecg\n" + "\n".join(map(str, channel("ecg", 20).samples)), encoding="ascii")
    facts = analyze_member(StudyMember(path, path.name)).facts
    assert facts["needs_option"]
    assert "--rate" in facts["error"]
    helped = analyze_member(StudyMember(path, path.name, StudyPlan(reading=ImportOptions(250))))
    assert helped.rows[0]["mean_bpm"] == pytest.approx(70, abs=3)
    assert "import options" in helped.facts["notes"]


def test_a_folder_gives_one_tidy_table_and_the_api_the_same(tmp_path):
    rates_bpm = {("S1", "rest"): 60, ("S1", "run"): 90, ("s1", "Rest"): 70}
    for index, ((subject, condition), bpm) in enumerate(rates_bpm.items()):
        write_csv(tmp_path / f"{subject}_{condition}_{index}.csv", 250, ecg=channel("ecg", 40, bpm=bpm).samples)
    save_plan(StudyPlan("{subject}_{condition}_*"), tmp_path)
    out = tmp_path / "out"
    analyze_files([tmp_path], out, jobs=1, tidy=True)
    with (out / "tidy.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[:6] == ["subject", "session", "condition", "channel", "measure", "value"]
    assert len({(x["session"], x["condition"], x["channel"], x["measure"]) for x in rows}) == len(rows)
    rates = [x for x in rows if x["measure"] == "mean_bpm" and x["condition"] != WHOLE]
    assert [(x["subject"], x["condition"]) for x in rates] == [("S1", "rest"), ("S1", "rest"), ("S1", "run")]
    assert [float(x["value"]) for x in rates] == pytest.approx([60, 70, 90], abs=3)

    session = pb.read(tmp_path / "S1_run_1.csv")
    pb.add_condition(session, "run", 0, 40)
    table = pb.analyze(session).conditions().query("condition == 'run'").set_index("measure")
    assert table.value["mean_bpm"] == float(rates[2]["value"])

    for path in (out / "summary.csv", *out.glob("*.json")):
        path.unlink()
    with pytest.raises(StorageError, match=r"tidy\.csv already exists"):
        analyze_files([tmp_path], out, jobs=1, tidy=True)
