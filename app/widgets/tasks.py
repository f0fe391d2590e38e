"""Long work off the GUI thread, with progress and cancel."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from app.errors import Cancelled, PulseBenchError
from app.log import log_unexpected
from app.progress import Progress
from app.text import tr
from app.widgets.common import STRETCH, ElidedLabel, button, column, row

Result = TypeVar("Result")
_POLL_MS = 30
_UNNOTICED_S = 0.15


class Job:
    """Runs `work(progress)` on a thread. The window polls it, so the thread touches no Qt object."""

    def __init__(self, work: Callable[[Progress], Any]) -> None:
        self.share = 0.0
        self.result: Any = None
        self.error: Exception | None = None  # Cancelled or a PulseBenchError
        self._cancelled = False
        self._thread = threading.Thread(target=self._run, args=(work,), name="job")
        self._thread.start()

    def _run(self, work: Callable[[Progress], Any]) -> None:
        try:
            self.result = work(self._report)
        except (Cancelled, PulseBenchError) as error:
            self.error = error
        except Exception as error:  # noqa: BLE001 - logged, and shown like any other failure
            self.error = PulseBenchError(log_unexpected(error))

    def _report(self, share: float) -> None:
        if self._cancelled:
            raise Cancelled
        self.share = share

    def cancel(self) -> None:
        self._cancelled = True

    def wait(self, timeout_s: float | None = None) -> bool:
        """Whether the work has ended."""
        self._thread.join(timeout_s)
        return not self._thread.is_alive()


def _progress_bar() -> QProgressBar:
    bar = QProgressBar(maximum=0, textVisible=False)
    bar.setFixedHeight(10)
    return bar


def _show_share(bar: QProgressBar, share: float) -> None:
    bar.setMaximum(1000 if share else 0)
    bar.setValue(int(1000 * share))


class TaskBar(QWidget):
    """A line with a progress bar and Cancel, visible while its work runs. New work supersedes the old.

    Call `stop` before closing anything that the work reads.
    """

    failed = Signal(str)
    cancelled = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._label, self._bar = ElidedLabel(kind="muted"), _progress_bar()
        self.cancel_button = button(tr("Cancel"), self.cancel)
        self.setLayout(row(self._label, self._bar, self.cancel_button, grow=self._bar))
        self._job: Job | None = None
        self._abandoned: list[Job] = []
        self._on_done: Callable[[Any], Any] = print
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self.hide()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, title: str, work: Callable[[Progress], Result], on_done: Callable[[Result], Any]) -> None:
        """`on_done` runs on the GUI thread, and only if the work succeeds."""
        self._abandon()
        self._label.setText(title)
        _show_share(self._bar, 0)
        self._job, self._on_done = Job(work), on_done
        self._timer.start()
        self.show()

    def cancel(self) -> None:
        if self._job:
            self._abandon()
            self.cancelled.emit()

    def stop(self) -> None:
        """Cancel, and wait until no thread of this bar is running."""
        self._abandon()
        for job in self._abandoned:
            job.wait()

    def _abandon(self) -> None:
        if self._job:
            self._job.cancel()
            self._abandoned = [job for job in (*self._abandoned, self._job) if not job.wait(0)]
        self._job = None
        self._timer.stop()
        self.hide()

    def _poll(self) -> None:
        if not (job := self._job):
            return
        _show_share(self._bar, job.share)
        if job.wait(0):
            self._abandon()
            if job.error:
                self.failed.emit(str(job.error))
            else:
                self._on_done(job.result)


class _WaitDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str, job: Job) -> None:
        super().__init__(parent)
        self.setWindowTitle("PulseBench")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setMinimumWidth(420)
        self._job, self._bar = job, _progress_bar()
        self._cancel = button(tr("Cancel"), self.reject)
        self.setLayout(column(ElidedLabel(title), self._bar, row(STRETCH, self._cancel), margin=16))
        timer = QTimer(self, interval=_POLL_MS)
        timer.timeout.connect(self._poll)
        timer.start()

    def reject(self) -> None:
        self._job.cancel()
        self._cancel.setEnabled(False)

    def _poll(self) -> None:
        _show_share(self._bar, self._job.share)
        if self._job.wait(0):
            self.accept()


def run_task(
    parent: QWidget | None, title: str, work: Callable[[Progress], Result], unnoticed_s: float = _UNNOTICED_S
) -> Result:
    """Wait for the work, after `unnoticed_s` behind a progress dialog. Raises as the work does."""
    job = Job(work)
    if not job.wait(unnoticed_s):
        dialog = _WaitDialog(parent, title, job)
        dialog.exec()
        dialog.deleteLater()
        job.wait()
    if job.error:
        raise job.error
    return job.result
