"""Analysing many files: a JSON result for each, one summary and one tidy table."""

import json
import logging
import operator
import os
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from app import __version__
from app.errors import Cancelled, InputError, PulseBenchError, StorageError
from app.formats.spreadsheet import write_table
from app.log import log_unexpected
from app.operations.analysis import summary
from app.operations.analysis.pipeline import DEFAULTS, Settings, analyze_session, corrected
from app.operations.exchange.importing import AS_FOUND, ImportOptions, open_any
from app.operations.studies.folder import list_folder
from app.operations.studies.members import StudyMember, open_member
from app.operations.studies.plan import load_plan, without_suffix
from app.operations.studies.study import TIDY_NAME, MemberFigures, facts_of, gathered, session_rows, tidy_table
from app.operations.studies.workers import in_processes, side_by_side, usual_jobs
from app.progress import Progress, part, silent
from app.session.conditions import name_key
from app.session.files import new_file, refuse_existing, writing
from app.session.store import is_session
from app.text import tr

log = logging.getLogger(__name__)
SUMMARY_NAME = "summary.csv"
SUMMARY_COLUMNS = (
    *("file", "result", "subject", *summary.FIRST_COLUMNS),
    *("method", "version", "simulated", "corrected", "error", *summary.LAST_COLUMNS),
)


class FileOutcome(NamedTuple):
    path: Path
    result: Path | None  # None if it failed
    error: str = ""
    rows: Sequence[summary.Row] = ()
    notices: Sequence[str] = ()  # what the import had to assume, or found odd
    unusable: Sequence[str] = ()  # a sentence for each channel that gave nothing
    figures: MemberFigures | None = None  # by condition, for the tidy table


def members_of(paths: Sequence[Path], tell: Callable[[str], None] = log.info) -> list[StudyMember]:
    """Each file once. A folder stands for the recordings in it, under its plan; `tell` hears what is passed over."""
    members = []
    for path in map(Path, paths):
        if Path(path).is_dir():
            listing, plan = list_folder(path), load_plan(path)
            if not listing.entries:
                raise InputError(tr("There are no sessions or importable files in {path}.", path=path))
            members += [StudyMember(entry.path, entry.file, plan) for entry in listing.entries]
            for file, reason in listing.passed_over.items():
                tell(tr("Passed over {name}: {reason}", name=path / file, reason=reason))
        else:
            members.append(StudyMember(path, path.name))
    members = list({os.path.realpath(member.path): member for member in members}.values())
    # Files of one name in several folders would pass for one subject's.
    folders = Counter(name for name, _ in {(name_key(without_suffix(x.file)), x.path.parent) for x in members})
    return [x._replace(file=x.path.as_posix()) if folders[name_key(without_suffix(x.file))] > 1 else x for x in members]


def analyze_files(
    paths: Sequence[Path],
    out_dir: Path,
    settings: Settings = DEFAULTS,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress = silent,
    options: ImportOptions = AS_FOUND,
    tell: Callable[[str], None] = log.info,
    tidy: bool = False,
) -> list[FileOutcome]:
    """Write `out_dir/<stem>.json` for each file or recording of a folder, `SUMMARY_NAME` and, if `tidy`, `TIDY_NAME`.

    A file that fails does not stop the others. If any of these exists, nothing is done unless `force` is
    given. `jobs` of None means one for each core, up to 4. With fewer files than jobs, a file's channels are analysed
    side by side. `tell` hears what a folder holds besides recordings.
    """
    members = members_of(paths, tell)
    paths = [member.path for member in members]
    results, summary_path = result_paths(paths, out_dir), out_dir / SUMMARY_NAME
    _prepare(out_dir, [*results, summary_path, *[out_dir / TIDY_NAME] * tidy], paths, force)
    jobs = jobs or usual_jobs()
    cores = max(1, jobs // max(1, len(paths)))
    tasks = [
        partial(_analyze_file, *pair, settings, force, options, cores) for pair in zip(members, results, strict=True)
    ]
    if jobs > 1 and len(paths) > 1:
        died = tr("The analysis was ended by the system, perhaps for want of memory. Close other programs and retry.")
        outcomes = [
            x or FileOutcome(path, None, died)
            for path, x in zip(paths, in_processes(tasks, jobs, progress), strict=True)
        ]
    else:
        outcomes = [task(part(progress, i / len(tasks), (i + 1) / len(tasks))) for i, task in enumerate(tasks)]
    rows = [
        {**row, "file": str(x.path), "result": x.result and x.result.name, "error": x.error, "version": __version__}
        for x in outcomes
        for row in x.rows or [{}]
    ]
    with new_file(summary_path, force) as scratch:
        write_table(scratch, SUMMARY_COLUMNS, ([row.get(column) for column in SUMMARY_COLUMNS] for row in rows))
    if tidy:
        tidy_table(gathered([x.figures for x in outcomes if x.figures]).results.rows).export(out_dir / TIDY_NAME, force)
    progress(1.0)
    return outcomes


def result_paths(paths: Sequence[Path], out_dir: Path) -> list[Path]:
    """`<stem>.json`; a later file of the same stem gets `<stem>-2.json`, and so on."""

    def key(stem: str) -> str:
        return unicodedata.normalize("NFC", stem).casefold()  # as Windows and macOS compare names

    reserved, taken, results = {key(path.stem) for path in paths}, set(), []
    for path in paths:
        stem, number = path.stem, 1
        while key(stem) in taken or (number > 1 and key(stem) in reserved):
            number += 1
            stem = f"{path.stem}-{number}"
        taken.add(key(stem))
        results.append(out_dir / f"{stem}.json")
    return results


def _prepare(out_dir: Path, outputs: list[Path], inputs: list[Path], force: bool) -> None:
    with writing(out_dir):
        if out_dir.exists() and not out_dir.is_dir():
            raise StorageError(tr("{path} is a file. Give a folder for the results.", path=out_dir))
        identities = {_identity(path) for path in inputs} - {None}
        for output in outputs:
            if _identity(output) in identities:
                raise StorageError(tr("{path} is one of the inputs. Give another folder for the results.", path=output))
            refuse_existing(output, force)
        out_dir.mkdir(parents=True, exist_ok=True)


def _identity(path: Path) -> object:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def _analyze_file(
    member: StudyMember,
    result: Path,
    settings: Settings,
    force: bool,
    options: ImportOptions,
    cores: int,
    progress: Progress,
) -> FileOutcome:
    path = member.path
    try:
        with open_member(member, options, part(progress, 0, 0.2)) as session:
            run = partial(side_by_side, cores, partial(open_any, path, options) if is_session(path) else None)
            analysis = corrected(session, analyze_session(session, settings, part(progress, 0.2, 0.95), run))
            rows = summary.summary_rows(session, analysis)
            by_condition = session_rows(session, analysis, part(progress, 0.95, 1), rows)
            info, figures = session.info, MemberFigures(member.file, facts_of(session, analysis), by_condition)
        notices = [str(notice) for notice in info.details.get("notices", ())]
        stored = {
            "file": path.name,
            "subject": info.subject,
            "notices": notices,
            **summary.result_json(analysis, rows, deferred=True),
        }
        with new_file(result, force) as scratch:
            text = json.dumps(stored, allow_nan=False, separators=(",", ":"), default=operator.call)
            scratch.write_text(text + "\n", encoding="ascii")
    except Cancelled:
        raise
    except PulseBenchError as error:
        return FileOutcome(path, None, str(error))
    except Exception as error:  # noqa: BLE001 - logged and reported; the other files go on
        return FileOutcome(path, None, log_unexpected(error))
    progress(1.0)
    return FileOutcome(path, result, "", rows, notices, summary.problem_texts(analysis), figures)
