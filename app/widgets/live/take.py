"""One recording, from Record to a finished file, with whatever goes wrong with the disk on the way."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from app.operations.recording.bench import Bench
from app.operations.recording.live_marks import LiveMarks
from app.operations.recording.protocol import Protocol, ProtocolRun
from app.operations.recording.recovery import finish, free_path
from app.progress import Progress
from app.session.change import Change
from app.text import tr
from app.widgets.page import Shell
from app.widgets.tasks import TaskBar


class Take(QObject):
    finished = Signal(object)  # the session's path, or None if its journal is left for recovery

    def __init__(
        self, page: QWidget, shell: Shell, bench: Bench, path: Path, texts: dict[str, str], protocol: Protocol | None
    ) -> None:
        recorder = bench.record(path, {**texts, "protocol": protocol.name if protocol else ""})
        super().__init__(page)
        self.recorder = recorder
        self._page, self._shell, self._bench, self._texts = page, shell, bench, texts
        self.rater = texts["operator"] or shell.preferences.rater
        self.marks = LiveMarks(self.recorder, self.rater)
        self.run = ProtocolRun(protocol, self.recorder.annotate) if protocol else None
        self.tasks = TaskBar()
        self.tasks.failed.connect(self._failed)
        self.tasks.cancelled.connect(self._cancelled)
        self.chooser: QFileDialog | None = None
        self.finishing = False

    @property
    def recording(self) -> bool:
        return self.recorder.end_s is None

    def set_texts(self, texts: dict[str, str]) -> None:
        if self.recording and texts != self._texts:
            self._texts = texts
            self.recorder.annotate(Change(info=dict(texts)))

    def stop(self) -> None:
        if self.run:
            self.run.stop(self.recorder.elapsed_s)
        self._bench.stop()
        self.tick()

    def tick(self) -> None:
        """Advance the protocol; after Stop, finish as soon as everything has reached a disk."""
        if self.recording:
            if self.run:
                self.run.tick(self.recorder.elapsed_s)
        elif not self.finishing and not self.tasks.busy:
            if self.recorder.failure:
                self.recorder.flush()
            if not self.recorder.failure:
                self._finish()

    def _finish(self) -> None:
        self.finishing = True
        self._close_chooser()
        self.tasks.start(tr("Saving the session…"), partial(finish, self.recorder.journal, None), self.finished.emit)

    def _failed(self, message: str) -> None:
        if not self.finishing:
            self._shell.banner.say(message, kind="alarm")
            return
        self.recorder.journal.close()
        self._shell.banner.say(message + " " + tr("The recording is kept, and listed for recovery."), kind="alarm")
        self.finished.emit(None)

    def _cancelled(self) -> None:
        if self.finishing:
            self.tasks.stop()
            self.recorder.journal.close()
            self.finished.emit(None if self.recorder.journal.path.exists() else self.recorder.path)

    def move_to(self, folder: Path) -> None:
        first = self.recorder.path

        def moved(whole: bool) -> None:
            self._shell.preferences.folder = str(folder)
            if not whole:
                text = tr("The earlier part could not come along. Recover it later as {path}.", path=first)
                self._shell.banner.say(text, kind="alarm")

        if not self.finishing and not self.tasks.busy:
            self.tasks.start(tr("Moving the recording…"), partial(self._move, folder), moved)

    def _move(self, folder: Path, _progress: Progress) -> bool:
        return self.recorder.move(free_path(folder / self.recorder.path.name))

    def _close_chooser(self) -> None:
        if chooser := self.chooser:
            self.chooser = None
            chooser.reject()
            chooser.deleteLater()

    def carry_on_elsewhere(self) -> None:
        self._close_chooser()
        # Not modal, and not the system's own: the keys and Stop must keep working.
        self.chooser = QFileDialog(self._page, tr("Choose a folder on another disk"), str(Path.home()))
        self.chooser.setOptions(QFileDialog.Option.DontUseNativeDialog | QFileDialog.Option.ShowDirsOnly)
        self.chooser.setFileMode(QFileDialog.FileMode.Directory)
        self.chooser.setWindowModality(Qt.WindowModality.NonModal)
        self.chooser.fileSelected.connect(lambda name: self.move_to(Path(name)))
        self.chooser.show()
