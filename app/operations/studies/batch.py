"""Analysing many files: a JSON result for each, and one summary."""

import json
import multiprocessing
import os
import signal
import unicodedata
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

from app import __version__
from app.errors import Cancelled, InputError, PulseBenchError, StorageError
from app.formats.spreadsheet import write_table
from app.log import log_unexpected
from app.operations.analysis import summary
from app.operations.analysis.pipeline import DEFAULTS, Settings, analyze_session, corrected
from app.operations.exchange.importing import AS_FOUND, ImportOptions, open_any
from app.progress import Progress, part, silent
from app.session.channel import ROLES
from app.session.files import new_file, refuse_existing, writing
from app.text import tr

SUMMARY_NAME = "summary.csv"
SUMMARY_COLUMNS = (
    "file",
    "result",
    "subject",
    *summary.COLUMNS,
    "method",
    "version",
    "simulated",
    "corrected",
    "error",
)
MOST_JOBS = 61  # the limit of a process pool on Windows
POLL_S = 0.1


class Outcome(NamedTuple):
    path: Path
    result: Path | None  # None if it failed
    error: str = ""
    rows: Sequence[summary.Row] = ()
    notices: Sequence[str] = ()  # what the import had to assume, or found odd


Task = Callable[[Progress], Outcome]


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
    """
    paths = list({os.path.realpath(path): Path(path) for path in paths}.values())
    results, summary_path = result_paths(paths, out_dir), out_dir / SUMMARY_NAME
    _prepare(out_dir, [*results, summary_path], paths, force)
    tasks = [partial(_analyze_file, *pair, settings, force, options) for pair in zip(paths, results, strict=True)]
    jobs = min(jobs or min(os.cpu_count() or 1, 4), len(tasks), MOST_JOBS)
    if jobs > 1:
        outcomes = _in_parallel(tasks, paths, jobs, progress)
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


def _analyze_file(
    path: Path, result: Path, settings: Settings, force: bool, options: ImportOptions, progress: Progress
) -> Outcome:
    try:
        with open_any(path, options, part(progress, 0, 0.2)) as session:
            if not session.intervals and not any(settings.function(x.role) for x in session.channels.values()):
                raise InputError(
                    tr(
                        "No channel ({names}) has a role to analyse. Give one with --role NAME=ROLE, from: {roles}.",
                        names=", ".join(session.channels),
                        roles=", ".join(role for role in ROLES if settings.function(role)),
                    )
                )
            analysis = corrected(session, analyze_session(session, settings, part(progress, 0.2, 0.95)))
            rows = summary.summarise(session, analysis, [summary.Range(analysis.start_s, analysis.end_s)])[0]
            info = session.info
        notices = [str(notice) for notice in info.details.get("notices", ())]
        stored = {"file": path.name, "subject": info.subject, "notices": notices, **analysis.to_json()}
        with new_file(result, force) as scratch:
            scratch.write_text(json.dumps(stored, allow_nan=False, separators=(",", ":")) + "\n", encoding="ascii")
    except Cancelled:
        raise
    except PulseBenchError as error:
        return Outcome(path, None, str(error))
    except Exception as error:  # noqa: BLE001 - logged and reported; the other files go on
        return Outcome(path, None, log_unexpected(error))
    shared = {key: stored[key] for key in ("subject", "method", "simulated", "corrected")}
    progress(1.0)
    return Outcome(path, result, "", [{**row, **shared} for row in rows], notices)


_board: Any = None  # in a worker: the share done of each task, and after them a flag that says stop


def _start_worker(board: Any) -> None:
    global _board
    _board = board
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent takes Ctrl-C, and raises the flag
    threadpool_limits(1)


def _work(task: Task, index: int) -> Outcome:
    parent = multiprocessing.parent_process()

    def report(share: float) -> None:
        if _board[-1] or (parent and not parent.is_alive()):
            raise Cancelled
        _board[index] = share

    report(0.0)
    return task(report)


def _in_parallel(tasks: Sequence[Task], paths: Sequence[Path], jobs: int, progress: Progress) -> list[Outcome]:
    context = multiprocessing.get_context("spawn")
    board = context.RawArray("d", len(tasks) + 1)
    outcomes: dict[int, Outcome] = {}

    def run(indices: Sequence[int], workers: int) -> None:
        with ProcessPoolExecutor(workers, context, _start_worker, (board,)) as pool:
            try:
                futures = {index: pool.submit(_work, tasks[index], index) for index in indices}
                while wait(futures.values(), POLL_S).not_done:
                    progress(sum(board[:-1]) / len(tasks))
            except BaseException:
                board[-1] = 1
                pool.shutdown(cancel_futures=True)
                raise
        for index, future in futures.items():
            if not isinstance(future.exception(), BrokenProcessPool):
                outcomes[index] = future.result()

    run(range(len(tasks)), jobs)
    # A worker that dies takes the pool with it. Alone, each file that was left shows whether it was the cause.
    for index in sorted(set(range(len(tasks))) - set(outcomes)):
        run([index], 1)
        died = tr("The analysis was ended by the system, perhaps for want of memory. Close other programs and retry.")
        outcomes.setdefault(index, Outcome(paths[index], None, died))
    return [outcomes[index] for index in range(len(tasks))]
