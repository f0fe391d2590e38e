import threading
from pathlib import Path

import pytest

from app.session.annotations import Label
from app.session.editor import Editor
from app.session.reader import read_session
from tests.disk import posix_only
from tests.session.mishaps import copy, edit, label
from tests.sessions import simulated_file


@pytest.fixture
def labelled(operator, tmp_path):
    path = simulated_file(tmp_path / "s.h5", 4, roles=("ecg",))
    operator.review(path).editor.draw([Label(1, 2, "bad", id="drawn")])
    return path


@pytest.fixture
def slow_disk(monkeypatch):
    """Holds every background save until it is set."""
    free, save = threading.Event(), Editor.save

    def held(editor, progress):
        assert free.wait(30)
        save(editor, progress)

    monkeypatch.setattr(Editor, "save", held)
    yield free
    free.set()


@pytest.mark.parametrize("then", ["reopen", "quit"])
def test_leaving_does_not_wait_for_the_save_but_reopening_and_quitting_do(operator, labelled, slow_disk, then):
    window = operator.window
    window.go_home()
    assert (window.page, window.saver.busy) == (window.start, True)
    operator.answer(lambda _dialog: slow_disk.set() or True)
    if then == "reopen":
        assert not operator.review(labelled).editor.read_only
    else:
        assert window.close()
    with read_session(labelled) as session:
        assert list(session.labels) == ["drawn"]


@posix_only
def test_opening_a_session_again_takes_in_the_copy_that_replaced_it(operator, labelled):
    shown = operator.window.review
    assert operator.review(labelled) is shown
    edit(Path(copy(labelled, "theirs.h5")), label("theirs", 2.5, "B")).replace(labelled)
    assert set(operator.review(labelled).session.labels) == {"drawn", "theirs"}


@posix_only
def test_the_window_stays_open_to_say_where_edits_were_kept(operator, labelled, tmp_path):
    labelled.rename(tmp_path / "renamed.h5")
    assert not operator.window.close()
    (kept,) = tmp_path.glob("*.kept.edits")
    assert str(kept) in operator.window.banner.text
    assert list(operator.review(tmp_path / "renamed.h5").session.labels) == ["drawn"]
    operator.wait(lambda: "were merged" in operator.window.banner.text)
