"""Work shared among the cores: many files, or the channels of one."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from app.errors import Cancelled, PulseBenchError, StorageError
from app.operations.analysis.pipeline import Job, in_turn
from app.operations.analysis.result import inputs_of
from app.progress import Progress
from app.session.model import Session

T = TypeVar("T")
MOST_PROCESSES = 61  # the limit of a process pool on Windows
POLL_S = 0.1
GRACE_S = 2.0  # for a worker whose parent has gone to notice by itself, and clear up
PROCESS_WORTHY_SAMPLES = 30_000_000  # fewer are done in little more time than a process takes to start

_CONTEXT = multiprocessing.get_context("spawn")
_board: Any = None  # in a worker: the share done of each task, and after them a flag that says stop


def usual_jobs() -> int:
    return min(os.cpu_count() or 1, 4)


def side_by_side(
    cores: int, reopen: Callable[[], Session] | None, session: Session, jobs: Sequence[Job], progress: Progress
) -> list[Any]:
    """A `Runner`. Where a long session can be opened again, all cores but one work in processes of their own.

    Otherwise they work in threads, which run together only while the methods are inside numpy and scipy.
    """
    cores = min(cores, len(jobs), MOST_PROCESSES)
    if cores < 2:
        return in_turn(session, jobs, progress)
    long = sum(len(channel.samples) for channel in session.channels.values()) > PROCESS_WORTHY_SAMPLES
    board: Any = _CONTEXT.RawArray("d", len(jobs) + 1) if reopen and long else [0.0] * (len(jobs) + 1)

    def here(index: int) -> Any:
        return jobs[index](session, partial(_report, board, index))

    def run(work: Callable[[int], Any]) -> list[Any]:
        with ThreadPoolExecutor(cores) as pool:
            futures = _watched(pool, [partial(work, index) for index in range(len(jobs))], board, progress)
        return [future.result() for future in futures]

    if not (reopen and long):
        return run(here)
    own_core, identity = threading.Lock(), _identity(session)

    def anywhere(index: int) -> Any:
        if not own_core.acquire(blocking=False):
            with suppress(BrokenProcessPool, PulseBenchError):  # Done here, it either works or says why not.
                return processes.submit(_work, partial(_in_reopened, reopen, identity, jobs[index]), index).result()
            own_core.acquire()
        try:
            return here(index)
        finally:
            own_core.release()

    with ProcessPoolExecutor(cores - 1, _CONTEXT, _start_worker, (board,)) as processes:
        return run(anywhere)


def _identity(session: Session) -> tuple[Any, ...]:
    return session.info.id, session.history.revision, inputs_of(session)


def _in_reopened(reopen: Callable[[], Session], identity: tuple[Any, ...], job: Job, progress: Progress) -> Any:
    with reopen() as session:
        if _identity(session) != identity:
            raise StorageError("the file changed after it was first opened")
        return job(session, progress)


def in_processes(tasks: Sequence[Callable[[Progress], T]], processes: int, progress: Progress) -> list[T | None]:
    """The tasks' results, with None for each that the system ended."""
    board = _CONTEXT.RawArray("d", len(tasks) + 1)
    results: dict[int, T] = {}

    def run(indices: Sequence[int]) -> None:
        count = min(processes, len(indices), MOST_PROCESSES)
        with ProcessPoolExecutor(count, _CONTEXT, _start_worker, (board,)) as pool:
            futures = _watched(pool, [partial(_work, tasks[index], index) for index in indices], board, progress)
        for index, future in zip(indices, futures, strict=True):
            if not isinstance(future.exception(), BrokenProcessPool):
                results[index] = future.result()

    run(range(len(tasks)))
    # A worker that dies takes the pool with it. Alone, each task that was left shows whether it was the cause.
    for index in sorted(set(range(len(tasks))) - set(results)):
        run([index])
    return [results.get(index) for index in range(len(tasks))]


def _watched(pool: Executor, work: Sequence[Callable[[], T]], board: Any, progress: Progress) -> list[Future[T]]:
    try:
        futures = [pool.submit(each) for each in work]
        while wait(futures, POLL_S).not_done:
            progress(sum(board[:-1]) / (len(board) - 1))
    except BaseException:
        board[-1] = 1
        pool.shutdown(cancel_futures=True)
        raise
    return futures


def _report(board: Any, index: int, share: float) -> None:
    if board[-1]:
        raise Cancelled
    board[index] = share


def _start_worker(board: Any) -> None:
    global _board
    _board = board
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent takes Ctrl-C, and raises the flag
    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker that waits for its next task would otherwise wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        _board[-1] = 1
        threading.Event().wait(GRACE_S)
        os._exit(1)


def _work(task: Callable[[Progress], T], index: int) -> T:
    _report(_board, index, 0.0)
    return task(partial(_report, _board, index))
