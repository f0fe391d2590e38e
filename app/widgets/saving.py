"""Folds edits into sessions in the background."""

from contextlib import closing
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.errors import Cancelled
from app.progress import Progress
from app.session.editor import Editor
from app.session.files import edits_path
from app.session.notices import tell
from app.text import tr
from app.widgets.tasks import Job, run_task

_POLL_MS = 100


def _save_and_close(editor: Editor, progress: Progress) -> None:
    with closing(editor):
        editor.save(progress)


class Saver(QObject):
    """An editor keeps its lock and its journal until its save is over, so a kill meanwhile loses nothing."""

    failed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._jobs: dict[Editor, Job] = {}
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def save(self, editor: Editor) -> None:
        """Save and close an editor that nothing else uses any more."""
        editor.listeners.clear()  # They hold widgets, which must not be released on another thread.
        self._jobs[editor] = Job(partial(_save_and_close, editor))
        self._timer.start()

    def wait_for(self, path: Path) -> None:
        """Raises Cancelled if the operator would rather not wait. The save then carries on."""
        self._wait([job for editor, job in self._jobs.items() if editor.path.resolve() == path.resolve()])

    def finish(self) -> None:
        """Wait for every save. If the operator cancels, the edits stay in their journals."""
        try:
            self._wait(list(self._jobs.values()))
        except Cancelled:
            for job in self._jobs.values():
                job.cancel()
            for job in self._jobs.values():
                job.wait()
            self._collect()

    def _wait(self, jobs: list[Job]) -> None:
        def watch(progress: Progress) -> None:
            for job in jobs:
                while not job.wait(0.03):
                    progress(job.share)

        if jobs:
            run_task(self._window, tr("Saving labels into the session…"), watch)
            self._collect()

    def _collect(self) -> None:
        for editor in [editor for editor, job in self._jobs.items() if job.wait(0)]:
            if (error := self._jobs.pop(editor).error) and not isinstance(error, Cancelled):
                safe = tr("Your labels are safe in the .edits file beside it, and show when it is next opened.")
                tell(f"{error} {safe}" if edits_path(editor.path).exists() else str(error))
                self.failed.emit()
        if not self._jobs:
            self._timer.stop()
