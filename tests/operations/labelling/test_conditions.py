import numpy as np
import pytest

from app.operations.labelling import conditions
from app.session.annotations import Marker
from tests.sessions import session_of


@pytest.fixture
def session():
    session = session_of(1, ecg=np.zeros(100))
    session.add([Marker(80, "rest"), Marker(10, "rest "), Marker(30, "end"), Marker(40, "task"), Marker(40, "")])
    session.add([Marker(60, "cold", duration_s=5), Marker(100, "task")])
    return session


def made(change):
    return [(x.start_s, x.end_s, x.name) for x in change.put]


def test_a_marker_lasts_until_the_next_or_for_its_own_or_a_given_length(session):
    assert conditions.marker_texts(session) == ["rest", "end", "task", "cold"]
    change = conditions.from_markers(session, {"rest", "task", "cold"})
    assert made(change) == [(10, 30, "rest"), (40, 60, "task"), (60, 65, "cold"), (80, 100, "rest")]
    assert made(conditions.from_markers(session, {"rest"}, 25)) == [(10, 35, "rest"), (80, 100, "rest")]
    change.apply(session)
    assert not conditions.from_markers(session, {"rest", "task", "cold"})


def test_renaming_one_span_or_all_of_a_name(session):
    conditions.from_markers(session, {"rest", "task"}).apply(session)
    first = next(iter(session.conditions.values()))
    assert made(conditions.renamed(session, first, "baseline")) == [(10, 30, "baseline")]
    assert made(conditions.renamed(session, first, "baseline", True)) == [(10, 30, "baseline"), (80, 100, "baseline")]
