"""Work shared among the cores: files in processes of their own, and the channels of one file in threads."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from app.errors import Cancelled
from app.operations.analysis.pipeline import Job, in_turn
from app.progress import Progress
from app.session.model import Session

T = TypeVar("T")
MOST_PROCESSES = 61  # the limit of a process pool on Windows
POLL_S = 0.1
GRACE_S = 2.0  # for a worker whose parent has gone to notice by itself, and clear up

_board: Any = None  # in a worker: the share done of each task, and after them a flag that says stop


def usual_jobs() -> int:
    return min(os.cpu_count() or 1, 4)


def in_threads(threads: int, session: Session, jobs: Sequence[Job], progress: Progress) -> list[Any]:
    """A `Runner`. The methods spend most of their time in numpy and scipy, which let other threads run."""
    if threads < 2:
        return in_turn(session, jobs, progress)
    board = [0.0] * (len(jobs) + 1)
    with ThreadPoolExecutor(threads) as pool:
        work = [partial(job, session, partial(_report, board, index)) for index, job in enumerate(jobs)]
        return [future.result() for future in _watched(pool, work, board, progress)]


def in_processes(tasks: Sequence[Callable[[Progress], T]], processes: int, progress: Progress) -> list[T | None]:
    """The tasks' results, with None for each that the system ended."""
    context = multiprocessing.get_context("spawn")
    board = context.RawArray("d", len(tasks) + 1)
    results: dict[int, T] = {}

    def run(indices: Sequence[int]) -> None:
        count = min(processes, len(indices), MOST_PROCESSES)
        with ProcessPoolExecutor(count, context, _start_worker, (board,)) as pool:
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
