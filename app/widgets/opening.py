"""Getting from a path to something that the window can show. Each step raises Cancelled if it is declined."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.errors import Cancelled, InputError
from app.formats.options import AS_FOUND, ImportOptions
from app.operations.recording.bench import Setup, replay_setup
from app.operations.recording.recovery import free_path, recover
from app.session.editor import Editor
from app.session.files import journal_path
from app.session.model import Session
from app.session.salvage import tell_of_zeroed
from app.session.store import is_session, open_session, write_session
from app.session.timing import timing_warnings
from app.text import tr
from app.widgets.common import ask_folder, ask_open_path
from app.widgets.page import Shell
from app.widgets.tasks import run_task

_OPENING_S = 1.0  # so that no dialog flashes up for a session that opens as usual


def _chosen(path: Path | None) -> Path:
    if path is None:
        raise Cancelled
    return path


def choose_file(parent: QWidget, shell: Shell) -> Path:
    from app.operations.exchange.importing import SUFFIXES

    preferences = shell.preferences
    start = Path(preferences.recent[0]).parent if preferences.recent else Path(preferences.folder)
    patterns = " ".join(f"*{suffix}" for suffix in SUFFIXES)
    filters = (tr("Recordings ({patterns})", patterns=patterns), tr("Sessions (*.h5)"), tr("All files (*)"))
    return _chosen(ask_open_path(parent, tr("Open"), ";;".join(filters), start))


def choose_study(parent: QWidget, shell: Shell) -> Path:
    start = Path(shell.preferences.study_folder or shell.preferences.folder)
    return _chosen(ask_folder(parent, tr("Choose the study's folder"), start))


def neighbour(path: Path, step: int) -> Path:
    """The next or previous session of a folder, by name."""
    from app.operations.studies.folder import natural_key

    ordered = sorted({path, *path.parent.glob("*.h5")}, key=lambda each: natural_key(each.name), reverse=step < 0)
    for each in ordered[ordered.index(path) + 1 :]:
        if is_session(each):
            return each
    raise InputError(tr("There is no further session in this folder."))


def _imported(parent: QWidget, path: Path, reading: ImportOptions = AS_FOUND) -> Session:
    from app.widgets.exchange.import_dialog import ImportDialog

    dialog = ImportDialog(path, parent, reading)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not (accepted and dialog.session):
        raise Cancelled
    return dialog.session


def _is_session(parent: QWidget, path: Path) -> bool:
    """Not on the window's thread: a damaged file takes seconds to show itself."""
    return run_task(parent, tr("Opening {name}…", name=path.name), lambda _: is_session(path), _OPENING_S)


def _home_of_import(shell: Shell, path: Path) -> Path:
    """In the study that is being browsed, the session goes beside its source and takes its place."""
    study = shell.preferences.study_folder
    in_study = bool(study) and path.resolve().is_relative_to(Path(study).resolve())
    return path.parent if in_study and os.access(path.parent, os.W_OK) else Path(shell.preferences.folder)


def _checked_editor(path: Path) -> Editor:
    tell_of_zeroed((editor := Editor(path)).session)
    return editor


def open_editor(parent: QWidget, shell: Shell, path: Path, reading: ImportOptions = AS_FOUND) -> tuple[Editor, str]:
    """The session, and anything to tell the operator about it. Another program's file is imported first."""
    notice = ""
    if path.suffix in (".journal", ".edits") or (not path.exists() and journal_path(path).exists()):
        path = recover_session(parent, path)
    elif path.exists() and not _is_session(parent, path):
        out = free_path(_home_of_import(shell, path) / f"{path.stem}.h5")
        with _imported(parent, path, reading) as session:
            run_task(parent, tr("Saving the session…"), partial(write_session, session, out, False))
        path, notice = out, tr("Imported as the session {path}. The original is unchanged.", path=out)
    editor = run_task(parent, tr("Opening {name}…", name=path.name), lambda _: _checked_editor(path), _OPENING_S)
    if editor.session.info.details.get("interrupted") and not editor.session.analyses:
        notice = tr("This recording was interrupted. All that had reached the disk is here.")
    if earlier := editor.session.info.details.get("continues"):
        notice = tr("This recording began on another disk, as {name}, on the same time axis.", name=earlier["file"])
    return editor, "\n".join(filter(None, [editor.read_only or notice, *timing_warnings(editor.session)]))


def read_for_replay(parent: QWidget, path: Path, speed: float) -> Setup:
    session = _imported(parent, path) if path.exists() and not _is_session(parent, path) else open_session(path)
    return replay_setup(session, path.name, speed)


def recover_session(parent: QWidget, path: Path, elsewhere: bool = False) -> Path:
    out = (
        free_path(_chosen(ask_folder(parent, tr("Choose a folder on another disk"))) / path.name) if elsewhere else None
    )
    return run_task(parent, tr("Recovering {name}…", name=path.name), partial(recover, path, out))


def export_dataset(parent: QWidget, shell: Shell) -> None:
    from app.widgets.exchange.dataset_dialog import DatasetDialog

    dialog = DatasetDialog(Path(shell.preferences.study_folder or shell.preferences.folder), parent)
    dialog.exec()
    dialog.deleteLater()
