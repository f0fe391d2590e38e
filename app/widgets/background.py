"""Work that keeps part of a page up to date, off the GUI thread."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.errors import Cancelled
from app.progress import Progress
from app.widgets.tasks import Job, run_task

Result = TypeVar("Result")
_POLL_MS = 10


class Updater(QObject):
    """Runs one job at a time. Of the requests that come meanwhile, only the newest is run next.

    Call `stop` before closing anything that the work reads.
    """

    failed = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._widget = parent
        self._job: Job | None = None
        self._on_done: Callable[[Any], Any] | None = None
        self._next: tuple[Callable[[Progress], Any], Callable[[Any], Any]] | None = None
        self._due_s = 0.0
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return bool(self._job or self._next)

    def request(self, work: Callable[[Progress], Result], on_done: Callable[[Result], Any], after_s: float = 0) -> None:
        """A job under way still ends and is shown, so that a picture follows a drag. `drop` it if it would be wrong."""
        self._next, self._due_s = (work, on_done), time.monotonic() + after_s
        if not self._job:
            self._start_next()

    def drop(self) -> None:
        """Forget all that was requested."""
        self._next = self._on_done = None
        if self._job:
            self._job.cancel()

    def stop(self) -> None:
        self.drop()
        if self._job:
            self._job.wait()
            self._poll()

    def finish(self, title: str) -> None:
        """Wait, behind a progress dialog, until all that was requested is shown."""

        def wait(progress: Progress) -> None:
            while (job := self._job) and not job.wait(_POLL_MS / 1000):
                progress(job.share)

        while self._job:
            run_task(self._widget, title, wait)
            self._poll()

    def _start_next(self) -> None:
        if self._next and time.monotonic() >= self._due_s:
            (work, self._on_done), self._next = self._next, None
            self._job = Job(work)
        if not self.busy:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        if not (job := self._job):
            self._start_next()
        if not job or not job.wait(0):
            return
        on_done, self._job = self._on_done, None
        self._start_next()
        if on_done and not job.error:
            on_done(job.result)
        elif on_done and not isinstance(job.error, Cancelled):
            self.failed.emit(str(job.error))
