"""Two editors, and copies, renames, swaps, kills and damage in any order."""

import random
from contextlib import suppress

import pytest

from app.errors import StorageError
from app.operations.recording.recovery import recover
from app.session.editor import Editor
from app.session.edits import read_edits
from app.session.files import edits_path
from app.session.reader import read_session
from app.session.store import open_session, write_session
from tests.disk import posix_only
from tests.session.mishaps import copy, flip, label, subject_file

STEPS = 45


class Lab:
    """A person never destroys the only file that holds a label, so any loss is the program's."""

    def __init__(self, folder, seed, caplog):
        self.folder, self.chance, self.caplog = folder, random.Random(seed), caplog
        self.editors, self.shown, self.count = [None, None], {}, 0
        for number in (1, 2):
            subject_file(folder / f"{number}.h5", number)

    def sessions(self):
        return sorted(self.folder.glob("*.h5"))

    def any_session(self):
        return self.chance.choice(self.sessions())

    def new_name(self):
        self.count += 1
        return f"new{self.count}.h5"

    def label(self, at):
        editor = self.editors[at] = self.editors[at] or Editor(self.any_session())
        self.count += 1
        drawn = label(f"L{self.count}", self.count, f"rater {at}")
        with suppress(StorageError):
            editor.draw([drawn])
            self.shown[drawn.id] = editor.session.info.subject

    def save(self, at):
        if self.editors[at]:
            self.editors[at].save()

    def close(self, at):
        self.save(at)
        if editor := self.editors[at]:
            editor.close()
        self.editors[at] = None

    def kill(self, at):
        if editor := self.editors[at]:
            editor.session.close()
            if editor._journal:
                editor._journal.close()
        self.editors[at] = None

    def move(self, source, target, with_journal):
        source.rename(target)
        if with_journal and edits_path(source).exists() and not edits_path(target).exists():
            edits_path(source).rename(edits_path(target))

    def copy(self, with_journal):
        source, name = self.any_session(), self.new_name()
        copy(source, name)
        if with_journal and edits_path(source).exists():
            copy(edits_path(source), f"{name}.edits")

    def rename(self, with_journal):
        self.move(self.any_session(), self.folder / self.new_name(), with_journal)

    def swap(self, with_journal):
        (first, second), spare = self.chance.sample(self.sessions(), 2), self.folder / self.new_name()
        for source, target in ((first, spare), (second, first), (spare, second)):
            self.move(source, target, with_journal)

    def overwrite(self, _):
        """As a sync folder does, or a slip with another subject's file. The old file survives elsewhere."""
        source, target = self.chance.sample(self.sessions(), 2)
        copy(target, self.new_name())
        copy(source, "arriving").replace(target)

    def damage(self, _):
        """Each edit is journalled twice, which is proof against one damaged place in a journal."""
        journals = [x for x in sorted(self.folder.glob("*.h5.edits")) if x.stat().st_size and not read_edits(x).damaged]
        if journals:
            journal = self.chance.choice(journals)
            flip(journal, self.chance.randrange(journal.stat().st_size), self.chance.randrange(8))

    def reuse_name(self, _):
        """Exports a session under the name of one that has gone."""
        gone = [x.with_suffix("") for x in sorted(self.folder.glob("*.h5.edits")) if not x.with_suffix("").exists()]
        if gone:
            with open_session(self.any_session()) as session, suppress(StorageError):
                write_session(session, gone[0], force=True)

    def recover(self, _):
        with suppress(StorageError):
            recover(self.any_session())

    def step(self):
        mishaps = [
            self.copy,
            self.rename,
            self.swap,
            self.overwrite,
            self.damage,
            self.reuse_name,
            self.recover,
            self.kill,
        ]
        self.chance.choice([*mishaps, *[self.label] * 5, self.save, self.close])(self.chance.randrange(2))

    def labels_inside(self):
        """By id, whose session holds it. Every session must hold its own subject's samples and labels."""
        found = {}
        for path in self.sessions():
            with read_session(path) as session:
                assert f"S{session.channels['ecg'].samples[-1]:.0f}" == session.info.subject
                assert all(self.shown[key] == session.info.subject for key in session.labels)
                found |= dict.fromkeys(session.labels, session.info.subject)
        return found

    def check(self):
        journals = [*self.folder.glob("*.h5.edits"), *(x for x in self.folder.glob("*.kept.edits") if self.told(x))]
        waiting = {item.id for x in journals for edit in read_edits(x).edits for item in edit.change.put}
        assert self.shown.keys() <= self.labels_inside().keys() | waiting

    def told(self, path):
        return str(path) in self.caplog.text


@posix_only
@pytest.mark.parametrize("seed", range(3))
def test_no_label_is_lost_and_no_session_holds_anothers_data(tmp_path, caplog, seed):
    lab = Lab(tmp_path, seed, caplog)
    for count in range(STEPS):
        lab.step()
        if count % 15 == 14:
            lab.check()
    lab.close(0)
    lab.kill(1)
    lab.check()
    for journal in sorted(tmp_path.glob("*.h5.edits")):
        if journal.exists() and journal.stat().st_size:
            recover(journal)
    for path in lab.sessions():
        recover(path)
    assert lab.shown
    assert lab.labels_inside() == lab.shown
