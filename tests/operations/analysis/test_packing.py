import subprocess
import sys

import pytest

from app.errors import InputError
from app.operations.analysis.packing import PackedValues, pack_kinds, unpack_kinds
from app.operations.analysis.pipeline import analyze_session
from app.session.annotations import BEAT_KINDS, Label
from app.session.store import write_session
from tests.operations.subjects import channel, session_of

REVIEW = """
import sys
from app.operations.analysis import lanes, pipeline, result
from app.session.store import open_session

with open_session(sys.argv[1]) as session:
    analysis = result.stored_analysis(session)
    assert pipeline.corrected_beats(session, analysis).corrected
    assert lanes.overlays(session, analysis, blank=True)
assert isinstance(analysis.measured["ppg"].data["landmarks.peak_s"], str)
assert "scipy.signal" not in sys.modules
"""


def test_every_kind_comes_back():
    assert unpack_kinds(pack_kinds(BEAT_KINDS)).tolist() == list(BEAT_KINDS)


def test_a_text_that_is_no_array_is_refused_with_the_remedy():
    with pytest.raises(InputError, match="Analyse the session again"):
        PackedValues({"interval_ms": "4:junk"})["interval_ms"]


def test_labels_are_worked_into_the_beats_without_the_measures_or_the_filters(tmp_path):
    session = session_of(channel("ecg"), channel("ppg"))
    session.analyses["default"] = analyze_session(session).to_json(packed=True)
    session.add([Label(5, 9, "bad")])
    write_session(session, tmp_path / "s.h5")
    subprocess.run([sys.executable, "-c", REVIEW, tmp_path / "s.h5"], check=True)
