import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from app.cli import main
from app.errors import Cancelled
from app.operations.analysis.measures import MEASURES
from app.operations.analysis.methods import DEFAULTS
from app.operations.analysis.pipeline import analyze_session
from app.operations.figures.report import gather_report
from app.operations.figures.report_pdf import write_report
from app.operations.labelling.suggestions import IN_BULK, suggestions
from app.session.annotations import Label, Marker, Step
from app.session.model import Session
from app.session.store import write_session
from tests.panel_sessions import channel, recorded, simulated
from tests.shared import needs_shared

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")


def pages_of(path):
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True).stdout.decode("utf-8")
    return [re.sub(r"[ \t]+", " ", page) for page in text.split("\f")[:-1]]


@needs_poppler
def test_the_command_needs_no_display_and_users_text_stays_text(tmp_path):
    session = simulated(["ppg_ear", "ppg_finger", "ecg"], seconds=40)
    session.info = replace(session.info, subject="<b>S & 7</b>", notes="word " * 3000 + "ending")
    session.channels["ppg_ear"].samples[2500:3000] = np.nan
    session.add([Step(0, 20, "Seated"), Marker(3, "cough"), *(Label(x / 2, x / 2 + 0.1, "unsure") for x in range(70))])
    write_session(session, tmp_path / "S.h5")
    environment = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [
        sys.executable,
        "-m",
        "app",
        "report",
        tmp_path / "S.h5",
        "--out",
        tmp_path / "R.pdf",
        "--method",
        "paper",
    ]
    done = subprocess.run(command, capture_output=True, env=environment, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
    pages = pages_of(tmp_path / "R.pdf")
    for number, page in enumerate(pages, 1):
        assert all(x in page for x in (f"Page {number} of {len(pages)}", "SIMULATED DATA", "Not a medical device"))
    wanted = (
        "<b>S & 7</b>",
        "ending",
        "ppg_ear 0:10.00 2.000",
        "Seated",
        "cough",
        "Labels\n",
        "Paper method",
    )
    for text in (*wanted, "Fusion: Sites", "Poincaré", "role bcg", "peak_distance_s=0.55"):
        assert text in "".join(pages)
    assert re.search(rb"/MediaBox \[ ?0 0 595\S* 841", (tmp_path / "R.pdf").read_bytes())


@needs_poppler
@needs_shared
def test_a_thread_writes_the_report_of_a_real_recording(tmp_path):
    session = recorded("capnobase", "0009", 60, ppg_finger="ppg_finger", ecg="ecg")
    sections = ["findings", "figures", "raters", "agreement"]
    with ThreadPoolExecutor() as pool:
        pool.submit(write_report, session, tmp_path / "S.h5", tmp_path / "R.pdf", sections=sections).result()
    text, analysis = "".join(pages_of(tmp_path / "R.pdf")), analyze_session(session)
    own = analysis.hrv["ecg"]
    assert f"ecg {own.sdnn_ms:.1f} {own.rmssd_ms:.1f}" in text.partition("Page 1 of")[0]
    assert all(output.title in text for output in MEASURES[1].figures)
    assert "SIMULATED" not in text


@needs_poppler
def test_the_first_page_has_the_findings_and_the_lists_come_last(tmp_path):
    session = simulated(["ppg_ear", "ecg"], seconds=45)
    session.channels["wrist"] = channel("wrist", "ppg", np.zeros(45 * 250), 250)
    session.add([Step(0, 20, "Seated"), Marker(-0.01, "cough")])
    write_session(session, tmp_path / "S.h5")
    command = ["report", str(tmp_path / "S.h5"), "--out", str(tmp_path / "R.pdf")]
    assert main([*command, "--sections", "lists,Method, findings,session", "--without", "session"]) == 0
    first, *rest = pages_of(tmp_path / "R.pdf")
    for text in ("wrist could not be analysed: flat", "agreement with ecg", "Intervals left out", "Seated 20"):
        assert text in first
    text = "".join(rest)
    assert text.index("Method and parameters") < text.index("0:00.0 cough")
    assert not any(x in first + text for x in ("-0:00", "Session id", "Poincaré"))


@pytest.mark.parametrize(
    ("flags", "message"), [("--sections hrw", "no section hrw"), ("--sections hrv --without hrv", "at least one")]
)
def test_a_wrong_choice_of_sections_is_refused(tmp_path, capsys, flags, message):
    write_session(simulated(["ecg"], seconds=1), tmp_path / "S.h5")
    assert main(["report", str(tmp_path / "S.h5"), "--out", str(tmp_path / "R.pdf"), *flags.split()]) == 1
    assert message in capsys.readouterr().err


def test_suggestions_accepted_in_bulk_score_neither_the_method_nor_the_raters(tmp_path):
    session = simulated(["ppg_finger"], seconds=45)
    suggested = suggestions(analyze_session(session), "ppg_finger", 45)
    for rater in "AB":
        session.add(Label(x.start_s, x.end_s, x.value, x.channel, rater, origin=IN_BULK) for x in suggested)
    [section] = gather_report(session, tmp_path, DEFAULTS, sections=["raters"]).parts
    assert [[str(cell) for cell in row[2:]] for row in section.sheets[0].tables[0].rows] == [["0", "–", "–", "45"]] * 3


@pytest.mark.parametrize(("role", "count"), [("ppg", 0), ("ppg", 2), ("other", 500)])
def test_a_session_with_nothing_to_analyse_has_a_report_which_is_not_overwritten(tmp_path, capsys, role, count):
    write_session(Session({"x": channel("x", role, np.zeros(count), 100)}), tmp_path / "S.h5")
    command = ["report", str(tmp_path / "S.h5"), "--out", str(tmp_path / "R.pdf")]
    assert [main(command), main(command), main([*command, "--force"])] == [0, 1, 0]
    assert "already exists" in capsys.readouterr().err
    assert main([*command[:3], command[1], "--force"]) == 1
    assert "in .pdf" in capsys.readouterr().err


def test_a_cancelled_report_leaves_nothing(tmp_path):
    def cancel_while_painting(share):
        if share > 0.93:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_report(
            simulated(["ecg"], seconds=20), tmp_path / "S.h5", tmp_path / "R.pdf", progress=cancel_while_painting
        )
    assert not list(tmp_path.iterdir())
