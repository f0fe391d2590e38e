"""Folds edits into whatever revision of their session is on the disk by now."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from app.progress import Progress
from app.session.edits import Edit, belonging, journals_of, read_edits, shape_of
from app.session.files import keep, writing
from app.session.hdf5 import hdf5_output
from app.session.locks import in_use
from app.session.merging import Merge
from app.session.model import Session
from app.session.notices import tell
from app.session.reader import read_session
from app.session.writer import write_description
from app.text import tr

_COPY_BYTES = 1 << 24


def is_copy(session: Session, of: Session) -> bool:
    return session.info.id == of.info.id and shape_of(session) == shape_of(of)


def read_with_edits(path: Path) -> Session:
    with writing(path):  # The journal first: if it is folded in meanwhile, the file has the edits.
        journals = [read_edits(journal) for journal in journals_of(path)]
    session = read_session(path)
    merge = Merge(session)
    for journal in journals:
        merge.replay(own := belonging(journal.edits, session))
        if (journal.damaged or len(own) < len(journal.edits)) and not in_use(journal.path):
            tell(
                tr(
                    "{edits} is damaged, or holds edits of another session, and was not wholly used. "
                    'Set it aside with: pulsebench recover "{path}"',
                    edits=journal.path,
                    path=path,
                )
            )
    merge.finish()
    return session


def build_revision(
    path: Path,
    part: Path,
    edits: Sequence[Edit],
    progress: Progress,
    shown: Session | None = None,
) -> Merge | None:
    """Write `path` with the edits as `part`. None if it is no longer the session that was `shown`.

    The description is read from the copy, so it belongs to those samples whatever happens to `path` meanwhile.
    """
    size_bytes = path.stat().st_size
    with path.open("rb") as source, part.open("wb") as target:
        while data := source.read(_COPY_BYTES):
            target.write(data)
            progress(0.9 * min(source.tell() / max(size_bytes, 1), 1))
    with suppress(OSError):
        shutil.copymode(path, part)
        part.chmod(part.stat().st_mode | 0o200)
    with read_session(part, path) as session:
        if shown and not is_copy(session, shown):
            return None
    merge = Merge(session)
    if shown:
        merge.restore(shown)
    merge.replay(belonging(edits, session))
    merge.finish()
    with hdf5_output(part, existing=True) as output:
        write_description(output, session)
    return merge


def keep_superseded(merge: Merge, path: Path) -> None:
    if merge.superseded:
        kept = keep(path, merge.superseded.to_text().encode("utf-8", "replace"), ".superseded.json")
        tell(
            tr(
                "Two copies of {path} differed about the same things. The later work stands; the other is in {kept}.",
                path=path,
                kept=kept,
            )
        )
