"""Finishing a recording: at Stop, or after the program died."""

from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from app.acquisition.assembly import assemble
from app.acquisition.records import journal_header
from app.errors import InputError, StorageError
from app.progress import Progress, part, silent
from app.session import unfinished
from app.session.annotations import new_id
from app.session.arrays import PartlyDamaged
from app.session.editor import Editor
from app.session.edits import EditsFile, belonging, journals_of, kept_in, read_edits
from app.session.files import (
    KEPT_SUFFIX,
    edits_path,
    journal_path,
    keep,
    new_file,
    patiently,
    publish,
    real,
    refuse_existing,
    writing,
)
from app.session.journal import Journal, is_damaged
from app.session.locks import in_use
from app.session.merging import Merge
from app.session.notices import tell
from app.session.reader import is_session, read_session
from app.session.salvage import damage_text, find_damage, write_salvaged
from app.session.saving import build_revision, keep_superseded
from app.session.scratch import scratch_folder
from app.text import tr


def free_path(path: Path) -> Path:
    """`path`, or the first numbered variant that no file, unfinished recording or open session has."""
    variants = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    with writing(path):
        return next(x for x in variants if not any(each.exists() for each in (x, journal_path(x), edits_path(x))))


def finish(journal: Journal, out: Path | None = None, progress: Progress = silent) -> Path:
    """Build the session of a journal whose lock the caller holds, and return where it is.

    The journal goes only once the session has been read back. After a failure it is still there, and still open.
    """
    path = _build(journal, out, progress)
    journal.delete()
    unfinished.forget(journal.path.with_suffix(""))
    return path


def _build(journal: Journal, out: Path | None, progress: Progress) -> Path:
    bound_for = journal.path.with_suffix("")
    path = out or bound_for
    with writing(path):
        header = journal_header(journal.path)
        if header is None:
            journal.delete()
            unfinished.forget(bound_for)
            raise InputError(tr("The recording {path} ended before it had saved any signal.", path=bound_for))
        if _holds(path, header.info.id, journal.path.stat().st_size):
            return path
        real(path).parent.mkdir(parents=True, exist_ok=True)
        with scratch_folder(real(path).parent) as scratch:
            _verify(scratch / "part", assemble(journal.path, header, scratch / "part", progress))
            force = header.replaces and out is None
            try:
                refuse_existing(path, force, finishing=True)
            except StorageError:
                path, force = free_path(real(path)), False
            publish(scratch / "part", path, force, finishing=True)
        with suppress(OSError):
            Path(f"{bound_for}.part").unlink()  # as version 1 left it after a kill
    return path


def _holds(path: Path, session_id: str, journal_bytes: int) -> bool:
    """True after a kill between publishing the session and deleting its journal."""
    with suppress(StorageError), read_session(path) as session:
        return session.info.id == session_id and session.info.details.get("journal_bytes", 0) >= journal_bytes
    return False


def _verify(path: Path, counts: dict[str, int]) -> None:
    with read_session(path) as session:
        for name, expected in counts.items():
            samples = session.channels[name].samples
            if len(samples) != expected or len(samples[-1:]) != min(expected, 1):
                raise StorageError(tr("{path} did not read back whole. Finish it on another disk.", path=path))


def recover(path: Path, out: Path | None = None, progress: Progress = silent) -> Path:
    """Finish the recording that was bound for `path`, or fold in the edits journalled beside it.

    With `out` the session is written there, and the disk of `path` may be read-only.
    """
    if out:
        refuse_existing(out)
    with writing(path):
        if path.name.endswith(KEPT_SUFFIX):
            path = _owner(read_edits(path))
        elif path.suffix in (".journal", ".edits"):
            path = path.with_suffix("")
        if journal_path(path).exists():
            return _recover_recording(journal_path(path), out, progress)
        if not path.exists() and edits_path(path).exists() and edits_path(path).stat().st_size:
            path = _follow(path)
    if not path.exists():
        raise InputError(tr("There is no unfinished recording for {path}. Check the name and the disk.", path=path))
    if out:
        _save_copy(path, out, progress)
    else:
        with closing(Editor(path)) as editor:
            if editor.read_only and edits_path(path).exists():
                raise StorageError(editor.read_only if in_use(edits_path(path)) else _elsewhere_text(path))
            editor.save(progress)
            damage = find_damage(editor.session, progress)
            for name in (*damage.channels, *damage.arrivals):
                tell(damage_text(path, name))
    unfinished.forget(path)
    return out or path


def _elsewhere_text(path: Path) -> str:
    return tr(
        '{path} cannot be written where it is. Save it on another disk: pulsebench recover "{path}" --out OTHER.h5',
        path=path,
    )


def _recover_recording(path: Path, out: Path | None, progress: Progress) -> Path:
    try:
        journal = Journal(path, create=False)
    except OSError as error:
        if not out:
            raise StorageError(_elsewhere_text(path.with_suffix(""))) from error
        journal = Journal(path, create=False, writable=False)
    with closing(journal):
        if not is_damaged(path):
            return finish(journal, out, progress)
        session = _build(journal, out, progress)
    with suppress(OSError):
        aside = path.with_name(f"{path.stem}.{new_id()[:8]}.damaged")
        path = patiently(lambda: path.rename(aside))
    unfinished.forget(journal.path.with_suffix(""))
    tell(tr("Part of the recording's journal is damaged; lost samples are gaps. It is kept as {kept}.", kept=path))
    return session


def _sessions_in(folder: Path) -> Iterator[Path]:
    return filter(is_session, sorted(x for x in folder.iterdir() if x.suffix.lower() in (".h5", ".hdf5")))


def _owner(found: EditsFile) -> Path:
    """The session to which edits belong, under whatever name it has in their folder."""
    for path in _sessions_in(found.path.parent):
        with suppress(StorageError), read_session(path) as session:
            if belonging(found.edits, session):
                return path
    raise InputError(
        tr("The session of the edits in {path} is not in that folder. Put the two together.", path=found.path)
    )


def _follow(path: Path) -> Path:
    """Hand the edits of a session that has been renamed on to it."""
    with closing(Journal(edits_path(path), create=False)) as journal:
        owner = _owner(read_edits(journal.path))
        keep(path, journal.path.read_bytes())
        journal.delete()
    unfinished.forget(path)
    return owner


def _is_sound(path: Path, progress: Progress) -> bool:
    with suppress(PartlyDamaged), read_session(path) as session:
        return not any(find_damage(session, progress))
    return False


def _save_copy(path: Path, out: Path, progress: Progress) -> None:
    with writing(path):
        files = [read_edits(each) for each in (*journals_of(path), *kept_in(real(path).parent))]
    edits = [edit for found in files for edit in found.edits]
    with new_file(out) as copy:
        if _is_sound(path, part(progress, 0, 0.3)):
            merge = build_revision(path, copy, edits, part(progress, 0.3, 1))
        else:
            with read_session(path, despite_damage=True) as session:
                merge = Merge(session)
                merge.replay(belonging(edits, session))
                merge.finish()
                write_salvaged(session, copy, part(progress, 0.3, 1))
        assert merge
        keep_superseded(merge, out)
    if files[0].damaged or not all(edit.is_in(merge.session) for edit in files[0].edits):
        tell(tr("{edits} is damaged, or holds edits of another session. It is left as it was.", edits=files[0].path))
