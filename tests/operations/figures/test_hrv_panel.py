import numpy as np
import pytest

from app.operations.analysis.pipeline import Settings, analyze_session
from app.operations.figures.panels import panel_sheets
from app.processing import hrv
from app.session.annotations import KindEdit
from tests.operations.figures.test_panels import values
from tests.operations.subjects import channel, raw_channel, session_of
from tests.panel_sessions import recorded
from tests.shared import needs_shared


def sheets_of(session, settings=None):
    settings = settings or Settings()
    analysis = analyze_session(session, settings)
    return {sheet.title: sheet for sheet in panel_sheets("hrv", session, settings, analysis)}, analysis


def test_the_panel_shows_the_results_figures_and_follows_a_changed_kind():
    session, settings = session_of(channel("ecg", 260)), Settings().using(hrv.Parameters(detrend_lambda=500))
    sheets, analysis = sheets_of(session, settings)
    figures = analysis.hrv["ecg"]
    assert values(sheets["HRV"].tables[2])["VLF (ms²)"] == pytest.approx(figures.vlf_ms2)
    points = sheets["Nonlinear"].plots[0][1].series[0]
    assert np.polyfit(np.log(points.x), np.log(points.y), 1)[0] == pytest.approx(figures.dfa_alpha1)
    assert sheets["Over time"].plots[1][0].series[1].y == pytest.approx(figures.rmssd_ms, rel=0.2)

    session.add([KindEdit(float(analysis.channels["ecg"].beats_s[50]), "ecg", "premature")])
    sheet = sheets_of(session, settings)[0]["HRV"]
    assert [x.label for x in sheet.plots[0][0].series] == ["counted", "trend", "premature", "also left out"]
    assert sheet.notes[0] == "Ectopic beats: 1. Intervals left out of HRV: 2."


def test_a_flat_line_has_no_hrv():
    (sheet,) = sheets_of(session_of(raw_channel("ecg", np.zeros(5000), 250)))[0].values()
    assert "no beats" in sheet.notes[0]


@needs_shared
def test_fibrillation_is_shaded_and_noted():
    sheet = sheets_of(recorded("mitdb", "201", ecg="ecg"))[0]["HRV"]
    assert sheet.plots[0][0].shades[0].label == "irregular rhythm"
    assert any("does not mean what it usually does" in note for note in sheet.notes)
