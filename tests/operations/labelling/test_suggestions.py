import numpy as np
import pytest

from app.operations.analysis.result import Analysis
from app.operations.labelling import suggestions, worklist
from app.operations.labelling.worklist import Stop
from app.processing.results import BadSpan, Detection
from app.session.annotations import Label
from tests.sessions import session_of


@pytest.fixture
def session():
    return session_of(1, ppg=np.zeros(100))


@pytest.fixture
def analysis():
    beats_s = np.arange(0.5, 100)
    alternating = [BadSpan(10 + n, 10.7 + n, "motion") for n in range(5)]
    alternating += [BadSpan(10.7 + n, 11 + n, "clipping") for n in range(4)]
    bad = sorted([*alternating, BadSpan(16, 17, "clipping"), BadSpan(40, 45, "flat"), BadSpan(70, 75, "noise")])
    return Analysis("default", {"ppg": Detection(beats_s, np.where(beats_s > 60, 0.8, 0.3), bad)})


def test_one_stretch_is_one_label_with_its_main_reason(session, analysis):
    [label] = suggestions.accepted(session, analysis, ["ppg"], "Li", (10, 17), suggestions.CONFIRMED)
    assert (label.start_s, label.end_s, label.value, label.reason) == (10, 17, "bad", "motion")
    assert (label.rater, label.origin) == ("Li", "confirmed")


def test_the_least_certain_stretch_is_the_one_whose_beats_look_best(session, analysis):
    offered = worklist.of_suspects(session, analysis, ["ppg"], "Li", least_certain_first=True)
    assert [start_s for start_s, *_ in offered.stretches] == [70, 10, 40]


def test_stretches_keep_their_numbers_as_they_are_decided(session, analysis):
    offered = worklist.of_suspects(session, analysis, ["ppg"], "Li")
    session.add(
        [Label(0, 20, "bad", rater="Li"), Label(71, 74.9, "good", "ppg", "Li"), Label(0, 99, "bad", rater="Wu")]
    )
    assert offered.open_stops(session) == [Stop(2, 40, 45, "ppg"), Stop(3, 70, 71, "ppg")]
