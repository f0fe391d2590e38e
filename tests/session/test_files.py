import os
import shutil
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from app.errors import StorageError
from app.operations.exchange.dataset import export_dataset
from app.operations.exchange.exporting import export_session
from app.session.editor import Editor
from app.session.files import edits_path, new_file
from app.session.store import open_session
from tests.disk import posix_only
from tests.session.mishaps import edit, label, names, stored, subject_file


def test_no_writer_replaces_a_session_that_is_open_or_has_unsaved_edits(tmp_path):
    source, path = (
        subject_file(tmp_path / "source.h5", labels=[label("x", 0, end_s=20)]),
        subject_file(tmp_path / "s.h5"),
    )

    def refused(words):
        with open_session(source) as session, pytest.raises(StorageError, match=words):
            export_session(session, path, force=True)
        with pytest.raises(StorageError, match=words):
            export_dataset([source], path, force=True)

    with closing(Editor(path)):
        refused("another PulseBench")
    edit(path, label("unsaved", 1), save=False)
    refused("pulsebench recover")
    with pytest.raises(StorageError, match="pulsebench recover"), new_file(edits_path(path), force=True):
        pass
    assert stored(edit(path)) == {"unsaved"}


def test_a_replacement_that_is_held_up_is_tried_again(tmp_path, monkeypatch):
    path, refusals, replace = subject_file(tmp_path / "s.h5"), [PermissionError(13, "held")] * 2, Path.replace

    def held(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    assert (stored(edit(path, label("x", 1))), refusals) == ({"x"}, [])


@posix_only
def test_outputs_are_built_in_a_folder_with_the_usual_access(tmp_path):
    (tmp_path / "usual").mkdir()
    with new_file(tmp_path / "out.csv") as scratch:
        assert scratch.parent.stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_scratch_folders_are_cleared_only_once_their_writer_is_dead(tmp_path):
    old, recent = (Path(tempfile.mkdtemp(prefix=".pulsebench-", dir=tmp_path)) for _ in range(2))
    os.utime(old, (0, 0))
    with new_file(tmp_path / "slow.csv") as slow:
        slow.touch()
        shutil.copytree(slow.parent, tmp_path / ".pulsebench-0killed0")
        subject_file(tmp_path / "s.h5")
    assert names(tmp_path) == [recent.name, "s.h5", "slow.csv"]
