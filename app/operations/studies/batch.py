"""Analysing many files: a JSON result for each, and one summary."""

import json
import os
import unicodedata
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from app import __version__
from app.errors import Cancelled, InputError, PulseBenchError, StorageError
from app.formats.spreadsheet import write_table
from app.log import log_unexpected
from app.operations.analysis import summary
from app.operations.analysis.pipeline import DEFAULTS, Runner, Settings, analyze_session, corrected
from app.operations.exchange.importing import AS_FOUND, ImportOptions, open_any
from app.operations.studies.workers import in_processes, in_threads, usual_jobs
from app.progress import Progress, part, silent
from app.session.channel import ROLES
from app.session.files import new_file, refuse_existing, writing
from app.session.model import Session
from app.text import tr

SUMMARY_NAME = "summary.csv"
SUMMARY_COLUMNS = (
    *("file", "result", "subject", *summary.FIRST_COLUMNS),
    *("method", "version", "simulated", "corrected", "error", *summary.LAST_COLUMNS),
)


class Outcome(NamedTuple):
    path: Path
    result: Path | None  # None if it failed
    error: str = ""
    rows: Sequence[summary.Row] = ()
    notices: Sequence[str] = ()  # what the import had to assume, or found odd
    unusable: Sequence[str] = ()  # a sentence for each channel that gave nothing


def analyze_files(
    paths: Sequence[Path],
    out_dir: Path,
    settings: Settings = DEFAULTS,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress = silent,
    options: ImportOptions = AS_FOUND,
) -> list[Outcome]:
    """Write `out_dir/<stem>.json` for each file, and `SUMMARY_NAME`. A file that fails does not stop the others.

    If any of these exists, nothing is done unless `force` is given. `jobs` of None means one for each core, up to 4.
    With fewer files than jobs, a file's channels are analysed side by side.
    """
    paths = list({os.path.realpath(path): Path(path) for path in paths}.values())
    results, summary_path = result_paths(paths, out_dir), out_dir / SUMMARY_NAME
    _prepare(out_dir, [*results, summary_path], paths, force)
    jobs = jobs or usual_jobs()
    run = partial(in_threads, max(1, jobs // max(1, len(paths))))
    tasks = [partial(_analyze_file, *pair, settings, force, options, run) for pair in zip(paths, results, strict=True)]
    if jobs > 1 and len(paths) > 1:
        died = tr("The analysis was ended by the system, perhaps for want of memory. Close other programs and retry.")
        outcomes = [
            x or Outcome(path, None, died) for path, x in zip(paths, in_processes(tasks, jobs, progress), strict=True)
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


def refuse_roleless(session: Session, settings: Settings) -> None:
    if not session.intervals and not any(settings.function(x.role) for x in session.channels.values()):
        raise InputError(
            tr(
                "No channel ({names}) has a role to analyse. Give one with --role NAME=ROLE, from: {roles}.",
                names=", ".join(session.channels),
                roles=", ".join(role for role in ROLES if settings.function(role)),
            )
        )


def _analyze_file(
    path: Path, result: Path, settings: Settings, force: bool, options: ImportOptions, run: Runner, progress: Progress
) -> Outcome:
    try:
        with open_any(path, options, part(progress, 0, 0.2)) as session:
            refuse_roleless(session, settings)
            analysis = corrected(session, analyze_session(session, settings, part(progress, 0.2, 0.95), run))
            rows = summary.summary_rows(session, analysis)
            info = session.info
        notices = [str(notice) for notice in info.details.get("notices", ())]
        stored = {"file": path.name, "subject": info.subject, "notices": notices, **summary.result_json(analysis, rows)}
        with new_file(result, force) as scratch:
            scratch.write_text(json.dumps(stored, allow_nan=False, separators=(",", ":")) + "\n", encoding="ascii")
    except Cancelled:
        raise
    except PulseBenchError as error:
        return Outcome(path, None, str(error))
    except Exception as error:  # noqa: BLE001 - logged and reported; the other files go on
        return Outcome(path, None, log_unexpected(error))
    progress(1.0)
    return Outcome(path, result, "", rows, notices, summary.problem_texts(analysis))
