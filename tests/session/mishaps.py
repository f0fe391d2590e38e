"""What happens to session files, for tests."""

import shutil
from contextlib import closing
from dataclasses import replace

import numpy as np

from app.session.annotations import Label
from app.session.editor import Editor
from app.session.reader import read_session
from app.session.store import write_session
from tests.sessions import session_of


def subject_file(path, number=1, labels=()):
    """Every sample is the subject's number."""
    session = session_of(**{role: np.full(25_000, float(number), np.float32) for role in ("ecg", "ppg")})
    session.info = replace(session.info, subject=f"S{number}")
    session.add(labels)
    write_session(session, path)
    return path


def edit(path, *labels, save=True):
    """Without `save`, the program is as good as killed."""
    with closing(Editor(path)) as editor:
        editor.draw(labels)
        if save:
            editor.save()
    return path


def label(name, start_s, rater="A", end_s=None, value="bad"):
    return Label(start_s, end_s or start_s + 1, value, rater=rater, id=name)


def stored(path):
    """The ids of the labels inside the file."""
    with read_session(path) as session:
        return set(session.labels)


def copy(path, name):
    return shutil.copy(path, path.with_name(name))


def flip(path, offset, bit=0):
    data = bytearray(path.read_bytes())
    data[offset] ^= 1 << bit
    path.write_bytes(data)


def names(folder):
    return sorted(path.name for path in folder.iterdir())
