import shutil

import numpy as np
import pytest
from sklearn.metrics import cohen_kappa_score

from app.errors import InputError
from app.operations.labelling import raters
from app.operations.labelling.delay import channel_change, measure_delay_s
from app.session import labelling
from app.session.annotations import CONSENSUS, VALUES, BeatEdit, Condition, KindEdit, Label
from app.session.editor import Editor
from tests.sessions import session_of, simulated_file


def test_kappa_equals_scikit_learns_on_epochs():
    random = np.random.default_rng(0)
    first = random.choice(VALUES, 200)
    second = np.where(random.random(200) < 0.7, first, random.choice(VALUES, 200))
    session = session_of(1, ecg=np.zeros(1000))
    for rater, values in (("x", first), ("y", second)):
        session.add(Label(5 * n, 5 * n + 5, str(value), rater=rater) for n, value in enumerate(values))
    found = raters.compare(raters.rater_layer(session, "x"), raters.rater_layer(session, "y"), ["ecg"])
    assert found.kappa == pytest.approx(cohen_kappa_score(first, second))
    assert sum(end_s - start_s for start_s, end_s, _ in found.disagreements) == 5 * np.sum(first != second)


def test_kappa_is_unknown_without_variety_or_overlap():
    one = {"ecg": [Label(0, 5, "good")]}
    assert raters.compare(one, one, ["ecg"]).kappa is None
    assert raters.compare(one, {"ecg": [Label(5, 9, "bad")]}, ["ecg"]).agreed_share is None


def test_consensus_takes_majorities_and_leaves_ties_and_drawn_labels():
    session = session_of(1, ecg=np.zeros(40))
    session.add([Label(0, 40, "good", rater="x"), Label(0, 10, "good", rater="y"), Label(10, 30, "bad", rater="y")])
    session.add([Label(10, 20, "bad", rater="z"), Label(2, 4, "unsure", rater=CONSENSUS)])
    for _ in range(2):
        raters.consensus(session).apply(session)
        found = [(x.start_s, x.end_s, x.value) for x in labelling.track(session.labels, "ecg", CONSENSUS)]
        assert found == [(0, 2, "good"), (2, 4, "unsure"), (4, 10, "good"), (10, 20, "bad")]


def test_merging_copies(tmp_path):
    ours = simulated_file(tmp_path / "a.h5", 20, annotations=[Label(0, 20, "good", rater="x", made_utc="2026-01")])
    shutil.copy(ours, tmp_path / "b.h5")
    editor, theirs = Editor(ours), Editor(tmp_path / "b.h5")
    editor.draw([Label(2, 4, "bad", rater="x")])
    theirs.draw([Label(0, 9, "bad", rater="y"), Label(10, 12, "unsure", rater="x")])
    theirs.close()
    for _ in range(2):
        editor.apply(raters.merge_copy(editor.session, raters.read_copy(editor.session, theirs.path), "xy"))
        tracks = [labelling.track(editor.session.labels, "ecg", rater) for rater in "xy"]
        assert [[(x.end_s, x.value) for x in track] for track in tracks] == [
            [(2, "good"), (4, "bad"), (10, "good"), (12, "unsure"), (20, "good")],
            [(9, "bad")],
        ]
    with pytest.raises(InputError, match="another recording"):
        raters.read_copy(editor.session, simulated_file(tmp_path / "c.h5", 4))
    editor.close()


def test_a_shared_tap_gives_the_delay():
    time_s, noise = np.arange(0, 10, 0.001), np.random.default_rng(0).normal(0, 0.01, (2, 10_000))
    tap, flash = (np.exp(-abs(time_s - 5) * 30) * (time_s >= 5), -1.0 * (time_s >= 5.037))
    session = session_of(1000, ecg=tap + noise[0], ppg=flash + noise[1])
    session.add([BeatEdit(2.0, "ppg", True, id="beat")])
    delay_s = measure_delay_s(session, "ppg", "ecg", (4, 6))
    assert delay_s == pytest.approx(0.037, abs=0.001)
    channel_change(session, {"ppg": {"delay_s": delay_s}}).apply(session)
    assert measure_delay_s(session, "ppg", "ecg", (4, 6)) == pytest.approx(delay_s)
    assert session.beat_edits["beat"].time_s == 2 - delay_s
    with pytest.raises(InputError, match="No tap"):
        measure_delay_s(session, "ppg", "ecg", (1, 3))


def test_an_older_copy_is_not_offered_and_beat_edits_follow_the_delay():
    ours, copy = session_of(ecg=np.zeros(5000)), session_of(ecg=np.zeros(5000))
    ours.add([Label(0, 1, "good", rater="x", made_utc="2026-02")])
    copy.add([Label(2, 3, "bad", rater="x", made_utc="2026-01"), BeatEdit(5.0, "ecg", True, "y", id="beat")])
    channel_change(ours, {"ecg": {"delay_s": 0.2}}).apply(ours)
    assert raters.copy_raters(ours, copy) == {"x": False, "y": True}
    raters.merge_copy(ours, copy, ["y"]).apply(ours)
    assert (len(ours.labels), ours.beat_edits["beat"].time_s) == (1, 4.8)


def test_a_built_consensus_lapses_with_its_majority():
    session = session_of(1, ecg=np.zeros(40))
    session.add(Label(0, 20, "good", rater=rater) for rater in "xy")
    raters.consensus(session).apply(session)
    labelling.draw(session.labels, [Label(0, 5, "bad", rater=rater) for rater in "xy"], 40).apply(session)
    assert labelling.value_spans(session.labels, "ecg", "bad").tolist() == [[0, 5]]


def test_agreement_counts_what_was_looked_at_and_names_the_rest():
    first = [Label(0, 5, "bad", origin="confirmed"), Label(5, 8, "good"), Label(8, 40, "good", origin="accepted")]
    second = [Label(0, 5, "bad"), Label(5, 12, "bad", origin="confirmed"), Label(12, 30, "good", origin="accepted")]
    found = raters.compare({"ecg": first}, {"ecg": second}, ["ecg"])
    assert (found.shared_s, found.agreed_share, found.in_bulk_s, found.unshared_s) == (8, 5 / 8, 22, 10)
    assert found.disagreements == [(5, 12, "ecg")]
    assert raters.compare({"ecg": first}, {"ecg": second}, ["ecg"], count_bulk=True).shared_s == 30


def test_kinds_and_conditions_are_merged_and_kinds_follow_the_delay():
    ours, copy = session_of(ecg=np.zeros(5000)), session_of(ecg=np.zeros(5000))
    copy.add([KindEdit(5.0, "ecg", "premature", "y", id="kind"), Condition(1, 4, "rest")])
    raters.merge_copy(ours, copy, ["y"]).apply(ours)
    channel_change(ours, {"ecg": {"delay_s": 0.2}}).apply(ours)
    assert (ours.kind_edits["kind"].time_s, ours.conditions) == (4.8, copy.conditions)
