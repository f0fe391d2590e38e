import random
import subprocess
import sys
import time

import h5py
import numpy as np
import pytest

from app.errors import StorageError
from app.operations.recording.recovery import recover
from app.session.annotations import Label
from app.session.change import Change
from app.session.editor import Editor
from app.session.store import open_session, write_session
from app.session.unfinished import awaiting_recovery
from tests.disk import full_at, posix_only
from tests.sessions import session_of, simulated_file


@pytest.fixture
def editor(tmp_path):
    opened = Editor(simulated_file(tmp_path / "s.h5", 30))
    yield opened
    opened.close()


def test_edits_are_safe_at_once_and_fold_into_one_file(editor, tmp_path):
    editor.draw([Label(1, 2, "bad")])
    editor.apply(Change(info={"subject": "S2"}, channels={"ecg": {"delay_s": 0.01}}))
    with open_session(editor.path) as other:
        assert (other.labels, other.info.subject) == (editor.session.labels, "S2")
    editor.save()
    assert len(editor.session.channels["ecg"].samples[:10]) == 10
    editor.close()
    assert list(tmp_path.iterdir()) == [editor.path]
    with h5py.File(editor.path) as file:
        assert file["labels"]["end_s"].tolist() == [2]
        assert (file.attrs["subject"], file["channels/ecg"].attrs["start_s"]) == ("S2", -0.01)


def test_undo_and_redo_reach_the_disk(editor):
    editor.draw([Label(0, 10, "good")])
    editor.draw([Label(4, 5, "bad")])
    for step, count in ((editor.undo, 1), (editor.undo, 0), (editor.undo, 0), (editor.redo, 1), (editor.redo, 3)):
        step()
        with open_session(editor.path) as other:
            assert len(other.labels) == count


def test_a_second_window_and_a_read_only_file_can_only_look(editor, tmp_path):
    protected = simulated_file(tmp_path / "protected.h5", 4)
    protected.chmod(0o444)
    for path, words in ((editor.path, "another PulseBench"), (protected, "read-only")):
        viewer = Editor(path)
        with pytest.raises(StorageError, match=words):
            viewer.draw([Label(1, 2, "bad")])
        assert not viewer.session.labels
        viewer.close()
    with pytest.raises(StorageError, match="another PulseBench"):
        write_session(session_of(ecg=np.zeros(3)), editor.path, force=True)


@posix_only
def test_labels_outlast_a_disk_too_full_to_fold_them_in(editor):
    editor.draw([Label(1, 2, "bad")])
    with full_at(editor.path.stat().st_size // 2), pytest.raises(StorageError, match="disk is full"):
        editor.save()
    editor.close()
    assert awaiting_recovery() == [editor.path.resolve()]
    recover(editor.path)
    assert list(editor.path.parent.iterdir()) == [editor.path]
    with h5py.File(editor.path) as file:
        assert len(file["labels"]) == 1


LABELLER = """
import sys
from pathlib import Path
from app.session.annotations import Label
from app.session.editor import Editor
editor = Editor(Path(sys.argv[1]))
while True:
    count = len(editor.session.labels)
    editor.draw([Label(count / 100, (count + 1) / 100, "good")])
    print(count + 1, flush=True)
    if count % 3 == 0:
        editor.save()
"""


def test_kills_while_saving_lose_no_label(tmp_path):
    path, chance = simulated_file(tmp_path / "s.h5", 60), random.Random(1)
    with open_session(path) as session:
        samples = session.channels["ecg"].samples[:]
    for _ in range(4):
        with subprocess.Popen([sys.executable, "-c", LABELLER, path], stdout=subprocess.PIPE) as labeller:
            first = labeller.stdout.readline()
            time.sleep(chance.uniform(0, 0.15))
            labeller.kill()
            shown = int([first, *labeller.stdout][-1])
        with open_session(path) as session:
            assert len(session.labels) >= shown
            assert np.array_equal(session.channels["ecg"].samples[:], samples)
