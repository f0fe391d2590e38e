from dataclasses import replace
from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from app.session import labelling, spans
from app.session.annotations import CONSENSUS, VALUES, Label
from app.session.model import Session

DURATION_S = 20
CELLS = np.arange(DURATION_S) + 0.5
edges = st.integers(-3, DURATION_S + 3).map(float)
labels = st.builds(Label, edges, edges, st.sampled_from(VALUES), st.sampled_from(["", "a", "b"]), st.sampled_from("xy"))
span_lists = st.lists(st.tuples(edges, edges), max_size=6)


def drawn(strokes):
    session = Session({})
    for label in strokes:
        labelling.draw(session.labels, [label], DURATION_S).apply(session)
    return session


def painted(track):
    return [next((x.value for x in track if x.start_s < cell < x.end_s), None) for cell in CELLS]


@given(st.lists(labels, max_size=12))
def test_the_last_stroke_wins_on_every_channel(strokes):
    session = drawn(strokes)
    for rater in "xy":
        for channel in "ab":
            mine = [labelling.clamp(x, DURATION_S) for x in strokes if x.rater == rater and x.channel in ("", channel)]
            assert painted(labelling.track(session.labels, channel, rater)) == painted(mine[::-1])


@given(st.lists(labels, max_size=12))
def test_labels_stay_inside_the_session_and_apart(strokes):
    stored = drawn(strokes).labels
    assert all(0 <= x.start_s < x.end_s <= DURATION_S and key == x.id for key, x in stored.items())
    ordered = sorted(stored.values(), key=lambda x: (x.rater, x.channel, x.start_s))
    assert all(a.end_s <= b.start_s for a, b in pairwise(ordered) if (a.rater, a.channel) == (b.rater, b.channel))


@given(st.lists(labels, max_size=8), labels)
def test_undo_restores_exactly_and_replay_is_harmless(strokes, last):
    session = drawn(strokes)
    before = dict(session.labels)
    change = labelling.draw(session.labels, [last], DURATION_S)
    undo = change.apply(session)
    after = dict(session.labels)
    change.apply(session)
    assert session.labels == after
    redo = undo.apply(session)
    assert session.labels == before
    redo.apply(session)
    assert session.labels == after


@given(st.lists(labels, max_size=10))
def test_drawing_all_at_once_equals_drawing_in_turn(strokes):
    together = Session({})
    labelling.draw({}, strokes, DURATION_S).apply(together)
    in_turn = drawn(strokes)
    for key in (("a", "x"), ("b", "y")):
        assert painted(labelling.track(together.labels, *key)) == painted(labelling.track(in_turn.labels, *key))


@given(span_lists, span_lists)
def test_span_operations_agree_with_masks(first, second):
    def mask(listed):
        return np.array([any(a <= cell < b for a, b in listed) for cell in CELLS])

    assert (spans.inside(CELLS, spans.union(first, second)) == (mask(first) | mask(second))).all()
    assert (spans.inside(CELLS, spans.subtract(first, second)) == (mask(first) & ~mask(second))).all()
    assert (spans.inside(CELLS, spans.intersect(first, second)) == (mask(first) & mask(second))).all()


def test_erasing_cuts_a_hole():
    session = drawn([Label(0, 10, "good")])
    labelling.erase(session.labels, Label(3, 4, "")).apply(session)
    assert sorted((x.start_s, x.end_s) for x in session.labels.values()) == [(0, 3), (4, 10)]


def test_bad_outweighs_good_until_the_consensus_speaks():
    stored = [Label(0, 10, "good", rater="x"), Label(4, 8, "bad", "a", "y"), Label(7, 9, "good", rater=CONSENSUS)]
    assert labelling.value_spans(stored, "a", "bad").tolist() == [[4, 7]]
    assert labelling.value_spans(stored, "a", "good").tolist() == [[0, 4], [7, 10]]
    assert labelling.value_spans(stored, "a", "good", "x").tolist() == [[0, 10]]


def test_resizing_an_all_channel_label_spares_the_exceptions_inside_it():
    whole = Label(0, 10, "good")
    session = drawn([whole, Label(3, 4, "bad", "a")])
    labelling.draw(session.labels, [replace(whole, end_s=12)], DURATION_S).apply(session)
    assert labelling.value_spans(session.labels, "a", "good").tolist() == [[0, 3], [4, 12]]
