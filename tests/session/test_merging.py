"""Sessions that change while they are open, and edits that meet another revision or session."""

import json
import shutil
import threading
from contextlib import closing

import h5py
import pytest

from app.errors import InputError, StorageError
from app.operations.recording.recovery import recover
from app.session.annotations import BeatEdit
from app.session.change import Change
from app.session.editor import Editor
from app.session.files import edits_path
from app.session.journal import framed, json_record
from app.session.reader import read_session
from app.session.store import open_session, write_session
from tests.disk import posix_only
from tests.session.mishaps import copy, edit, flip, label, names, stored, subject_file


@pytest.fixture
def path(tmp_path):
    return subject_file(tmp_path / "s.h5")


def as_version_1(path, *changes):
    with read_session(path) as session:
        records = [json_record({"session": session.info.id, "change": change.to_json()}) for change in changes]
    edits_path(path).write_bytes(framed(records))


@posix_only
@pytest.mark.parametrize("put_over", [shutil.move, shutil.copyfile])
@pytest.mark.parametrize("ours", [[], [label("ours", 5)]])
def test_a_colleagues_copy_that_takes_the_place_is_merged_with(path, caplog, put_over, ours):
    theirs = edit(copy(path, "theirs.h5"), label("theirs", 5, "B"))
    edit(path, label("earlier", 1))
    with closing(Editor(path)) as editor:
        editor.draw(ours)
        put_over(theirs, path)
        editor.save()
        assert set(editor.session.labels) == stored(path) == {"earlier", "theirs", *(x.id for x in ours)}
    assert "merged" in caplog.text


@posix_only
def test_what_the_colleague_removed_stays_removed(path):
    theirs = copy(edit(path, label("old", 1)), "theirs.h5")
    with closing(Editor(theirs)) as editor:
        editor.apply(Change(remove=[editor.session.labels["old"]]))
        editor.save()
    content = theirs.read_bytes()
    with closing(Editor(path)) as viewer:
        theirs.replace(path)
        viewer.save()
    assert path.read_bytes() == content


@posix_only
def test_the_later_of_two_verdicts_stands_and_the_other_is_kept(path, caplog):
    theirs = copy(path, "theirs.h5")
    with closing(Editor(path)) as editor:
        editor.apply(Change([label("ours", 1, end_s=9), BeatEdit(3, "ecg", True, id="beat")], info={"notes": "ours"}))
        with closing(Editor(theirs)) as other:
            other.apply(Change([label("theirs", 5, end_s=20)], info={"notes": "theirs"}))
            other.apply(Change(channels={"ecg": {"delay_s": 0.25}}))
            other.save()
        theirs.replace(path)
        editor.save()
        session = editor.session
    assert {x.id: (x.start_s, x.end_s) for x in session.labels.values()} == {"ours": (1, 5), "theirs": (5, 20)}
    assert (session.beat_edits["beat"].time_s, session.info.notes) == (2.75, "ours")
    (kept,) = path.parent.glob("*.superseded.json")
    whole, notes = json.loads(kept.read_text("utf-8"))
    assert (whole["end_s"], notes) == (9, {"notes": "theirs"})
    assert str(kept) in caplog.text


@posix_only
@pytest.mark.parametrize("with_journal", [False, True])
def test_renumbering_leaves_the_other_subject_untouched(path, caplog, with_journal):
    other, renamed = subject_file(path.with_name("other.h5"), 2), path.with_name("renamed.h5")
    content = other.read_bytes()
    with closing(Editor(path)) as editor:
        editor.draw([label("before", 1)])
        if with_journal:
            edits_path(path).rename(edits_path(renamed))
        path.rename(renamed)
        other.rename(path)
        editor.draw([label("after", 3)])
        editor.save()
        with pytest.raises(StorageError, match="renamed or replaced"):
            editor.draw([label("refused", 5)])
    (kept,) = path.parent.glob("*.kept.edits")
    assert path.read_bytes() == content
    assert str(kept) in caplog.text
    assert stored(recover(kept)) == {"before", "after"}
    assert names(path.parent) == ["renamed.h5", "s.h5"]


@posix_only
def test_a_copy_that_arrives_during_the_save_is_not_overwritten(path):
    theirs = edit(copy(path, "theirs.h5"), label("theirs", 5, "B"))
    with closing(Editor(path)) as editor:
        editor.draw([label("ours", 1)])
        editor.save(lambda _share: theirs.exists() and theirs.replace(path))
    assert stored(path) == {"ours", "theirs"}


@posix_only
def test_samples_of_a_file_that_overwrote_the_open_one_are_refused(path):
    other = subject_file(path.with_name("other.h5"), 2)
    with open_session(path) as session:
        path.touch()
        assert session.channels["ecg"].samples[0] == 1
        shutil.copyfile(other, path)
        with pytest.raises(StorageError, match="overwritten"):
            session.channels["ecg"].samples[:]


def test_editors_that_start_together_take_turns(path):
    def add(number):
        with closing(Editor(path, wait_s=60)) as editor:
            editor.draw([label(str(number), 1, str(number))])
            editor.save()

    threads = [threading.Thread(target=add, args=(number,)) for number in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (stored(path), names(path.parent)) == (set("0123"), ["s.h5"])


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_journal_brings_back_no_superseded_label(path, version):
    if version == 1:
        as_version_1(path, Change([label("old", 1)]))
    else:
        edit(path, label("old", 1), save=False)
    old = edits_path(path).read_bytes()
    edit(path, label("new", 0, end_s=5, value="good"))
    edits_path(path).write_bytes(old)
    with open_session(path) as session:
        assert set(session.labels) == {"new"}
    assert stored(recover(path)) == {"new"}


@pytest.mark.parametrize("version", [1, 2])
def test_edits_beside_an_export_of_one_channel_are_kept_for_the_whole(path, caplog, version):
    part, change = path.with_name("part.h5"), Change([label("x", 1)], channels={"ppg": {"polarity": -1}})
    with open_session(path) as session:
        write_session(session.excerpt(["ecg"]), part)
    if version == 1:
        as_version_1(path, change)
    else:
        with closing(Editor(path)) as editor:
            editor.apply(change)
    edits_path(path).rename(edits_path(part))
    with open_session(part) as session:
        assert not session.labels
    assert "another session" in caplog.text
    assert (stored(recover(part)), stored(recover(path))) == (set(), {"x"})


def test_an_orphaned_journal_outlives_a_new_session_of_that_name(path, caplog):
    renamed = edit(path, label("x", 1), save=False).rename(path.with_name("renamed.h5"))
    subject_file(path, 2)
    assert ".kept.edits" in caplog.text
    assert stored(recover(renamed)) == {"x"}


def test_recover_follows_a_session_that_was_renamed_without_its_journal(path, tmp_path_factory):
    away = edit(path, label("x", 1), save=False).rename(tmp_path_factory.mktemp("away") / "s.h5")
    with pytest.raises(InputError, match="not in that folder"):
        recover(path)
    renamed = away.rename(path.with_name("renamed.h5"))
    assert (recover(path), stored(renamed), names(path.parent)) == (renamed, {"x"}, ["renamed.h5"])


def test_a_damaged_journal_is_kept_and_one_bad_place_loses_nothing(path, caplog):
    flip(edits_path(edit(path, label("x", 1), save=False)), 100)
    content = edits_path(path).read_bytes()
    assert stored(recover(path)) == {"x"}
    (kept,) = path.parent.glob("*.kept.edits")
    assert kept.read_bytes() == content
    assert str(kept) in caplog.text


def test_edits_are_recovered_to_another_place_without_touching_their_own(path, tmp_path_factory):
    edit(path, label("x", 1), save=False).chmod(0o444)
    before = {each: each.read_bytes() for each in path.parent.iterdir()}
    out = tmp_path_factory.mktemp("out") / "new" / "s.h5"
    assert stored(recover(path, out)) == {"x"}
    assert before == {each: each.read_bytes() for each in path.parent.iterdir()}


@posix_only
def test_links_are_followed(path):
    link = path.with_name("link.h5")
    link.symlink_to(path.name)
    with closing(Editor(link)) as editor, closing(Editor(path)) as second:
        assert "another PulseBench" in second.read_only
        editor.draw([label("x", 1)])
        editor.save()
    assert (link.is_symlink(), stored(path), names(path.parent)) == (True, {"x"}, ["link.h5", "s.h5"])


def test_a_script_saves_into_the_session_that_it_opened(path):
    with h5py.File(path, "r+") as file:
        file["mine"] = 1
    with open_session(edit(path, label("unsaved", 1), label("unwanted", 3), save=False)) as session:
        session.add([label("script", 5)])
        del session.labels["unwanted"]
        session.info.details["site"] = "ward 2"
        write_session(session, path, force=True)
        assert session.channels["ecg"].samples[0] == 1
    with h5py.File(path) as file:
        assert (b"ward 2" in file["details"][()], file["mine"][()]) == (True, 1)
    assert (stored(path), names(path.parent)) == ({"unsaved", "script"}, ["s.h5"])
