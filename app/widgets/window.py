"""The main window: which page shows, and the commands that lead from one to another."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from app.formats.options import AS_FOUND
from app.operations.recording.bench import Bench, Setup, demo_setup, rig_setup
from app.operations.recording.preferences import Preferences
from app.text import tr
from app.widgets import opening
from app.widgets.actions import Actions, Command
from app.widgets.banner import Banner
from app.widgets.common import fit_screen
from app.widgets.options import Options
from app.widgets.page import Page, Shell
from app.widgets.saving import Saver
from app.widgets.start import StartPage

if TYPE_CHECKING:
    from app.widgets.live.page import LivePage
    from app.widgets.review.page import ReviewPage
    from app.widgets.study.page import StudyPage


class MainWindow(QMainWindow):
    """Pages other than the start screen are imported and built when they are first needed."""

    language_changed = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.live: LivePage | None = None
        self.review: ReviewPage | None = None
        self.study: StudyPage | None = None
        self._closing = False
        self._pages = QStackedWidget()
        self.commands = Actions(self, self._commands)
        self.banner = Banner(self, self.commands)
        self.saver = Saver(self)
        self.shell = Shell(self.commands, self.banner, preferences)
        self.options = Options(self, self.shell)
        self.options.language_changed.connect(self.language_changed)
        self.options.profile_changed.connect(self._profile_changed)
        self.start = StartPage(self.shell)
        self.start.open_requested.connect(self.open_later)
        self.start.recovery_requested.connect(lambda *what: self.commands.attempt(partial(self.recover, *what)))
        self.setCentralWidget(self._pages)
        self.saver.failed.connect(self.start.refresh)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(QByteArray.fromBase64(preferences.geometry.encode())):
            fit_screen(self, 1600, 960)
        self._show(self.start)

    @property
    def page(self) -> Page:
        page = self._pages.currentWidget()
        assert isinstance(page, Page)
        return page

    @property
    def busy_recording(self) -> bool:
        return bool(self.live and self.live.take)

    def _commands(self) -> dict[str, Command]:
        commands = {
            **self.page.commands(),
            **self.options.commands(self.busy_recording),
            "quit": Command(self.close),
            "sidebar": Command(self._toggle_sidebar, checked=lambda: self.preferences.sidebar),
        }
        title = " — ".join(filter(None, (self.page.title(), "PulseBench")))
        self.setWindowTitle(title.replace("[*]", "[*][*]"))
        if self.busy_recording:  # Nothing that opens a dialog, or leaves the page.
            return commands
        if self.page is self.review:
            commands |= {
                "next_subject": Command(self.next_subject, lambda: bool(self.live or self.preferences.rig)),
                "back_to_study": Command(self._back_to_study),
                "previous_session": Command(partial(self._open_neighbour, -1)),
                "next_session": Command(partial(self._open_neighbour, 1)),
            }
        return commands | {
            "home": Command(self.go_home),
            "open": Command(lambda: self.open(opening.choose_file(self, self.shell))),
            "study": Command(lambda: self.browse(opening.choose_study(self, self.shell))),
            "dataset": Command(partial(opening.export_dataset, self, self.shell)),
            "new": Command(self.new_recording),
            "demo": Command(lambda: self.connect_to(demo_setup())),
            "replay": Command(lambda: self.replay(opening.choose_file(self, self.shell))),
            "add_sensor": Command(self._add_sensor),
            "rig": Command(self._edit_rig),
        }

    def _show(self, page: Page) -> None:
        if self._pages.indexOf(page) < 0:
            self._pages.addWidget(page)
        self._pages.setCurrentWidget(page)
        if page.sidebar:
            page.sidebar.setVisible(self.preferences.sidebar)
        page.setFocus()
        self.commands.refresh()

    def _remove(self, page: Page) -> None:
        if page is self.page:
            self._show(self.start)
        self._pages.removeWidget(page)
        page.deleteLater()

    def _toggle_sidebar(self) -> None:
        self.preferences.sidebar = not self.preferences.sidebar
        self._show(self.page)

    def go_home(self) -> None:
        self.banner.hide()
        self._close_review()
        self._close_live()
        self._show(self.start)
        self.start.refresh()

    def _close_live(self) -> None:
        if live := self.live:
            self.live = None
            self._remove(live)
            live.release()

    def _close_review(self) -> None:
        if review := self.review:
            self.review = None
            self._remove(review)
            review.release()
            self.saver.save(review.editor)

    def connect_to(self, setup: Setup) -> None:
        from app.widgets.live.page import LivePage

        self.go_home()
        self.live = LivePage(self.shell, Bench(setup))
        self.live.recorded.connect(lambda path: self.commands.attempt(partial(self._recorded, path)))
        self._show(self.live)

    def use_rig(self, path: Path) -> None:
        self.connect_to(rig_setup(path))
        self.preferences.rig = str(path.resolve())

    def new_recording(self) -> None:
        if not self.preferences.rig:
            self._edit_rig()
        elif self.live and self.live.bench.setup.info.source == "rig":
            self._back_to_live()
        else:
            self.use_rig(Path(self.preferences.rig))

    def _back_to_live(self) -> None:
        self.banner.hide()
        self._close_review()
        if self.live:
            self._show(self.live)

    def next_subject(self) -> None:
        if self.live:
            self._back_to_live()
        else:
            self.new_recording()
        if self.live:
            self.live.next_subject()

    def _add_sensor(self) -> None:
        from app.widgets.rig.dialog import add_sensor

        self.go_home()  # The probe needs the devices free.
        if path := add_sensor(self):
            self.use_rig(path)

    def _edit_rig(self) -> None:
        from app.widgets.rig.dialog import RigDialog

        self.go_home()  # The dialog's scans and its inspector need the devices free.
        dialog = RigDialog(Path(self.preferences.rig) if self.preferences.rig else None, self)
        if dialog.exec():
            self.preferences.rig = str(dialog.saved_path)
            self.start.refresh()
        dialog.deleteLater()

    def replay(self, path: Path, speed: float = 1.0) -> None:
        self.go_home()
        self.connect_to(opening.read_for_replay(self, path, speed))

    def _recorded(self, path: Path | None) -> None:
        if path:
            self.preferences.note_recent(path)
        if self._closing and path:
            self.close()
        elif path:
            self._show(self.start)  # where the operator lands if the session will not open
            self.open(path)
        else:
            self._close_live()
        self._closing = False

    def open_later(self, path: Path) -> None:
        """Open once the click or drop that asked for it is over."""
        QTimer.singleShot(0, self, partial(self.commands.attempt, partial(self.open, path)))

    def open(self, path: Path) -> None:
        """Review a session, or import another file and review that. A folder is a study."""
        if self.busy_recording:
            return
        if self.review and self.review.editor.path.resolve() == path.resolve():
            if self.review.editor.is_current:
                return
            self._close_review()
        if path.is_dir():
            self.browse(path)
            return
        from app.widgets.review.page import ReviewPage

        self.saver.wait_for(path)
        reading = self.study.browser.reading_of(path) if self.study else AS_FOUND
        editor, notice = opening.open_editor(self, self.shell, path, reading)
        self.banner.say(notice)
        self._close_review()
        self.review = ReviewPage(self.shell, editor)
        self.review.profile_saved.connect(self.options.use_profile)
        self.preferences.note_recent(editor.path)
        self._show(self.review)

    def _open_neighbour(self, step: int) -> None:
        if self.review:
            path, study = self.review.editor.path, self.study
            self.open((study and study.browser.neighbour(path, step)) or opening.neighbour(path, step))

    def recover(self, path: Path, elsewhere: bool = False) -> None:
        try:
            self.open(opening.recover_session(self, path, elsewhere))
        finally:
            self.start.refresh()

    def browse(self, folder: Path) -> None:
        from app.widgets.study.page import StudyPage

        self.go_home()
        if not self.study:
            self.study = StudyPage(self.shell)
            self.study.browser.open_requested.connect(self.open_later)
        self.study.set_folder(folder)
        self._show(self.study)

    def _back_to_study(self) -> None:
        if self.review:
            folder, browsed = self.review.editor.path.resolve().parent, Path(self.preferences.study_folder).resolve()
            self.browse(browsed if self.study and folder.is_relative_to(browsed) else folder)

    def _profile_changed(self) -> None:
        if self.live and self.page is self.live:
            self.live.restart_monitor()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if not self.busy_recording and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_later(Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.live and (take := self.live.take)):
            self._close_review()
            self.saver.finish()
            if self.banner.show_unread():  # The operator must get to read it; the next close goes through.
                event.ignore()
            else:
                self.release()
            return
        event.ignore()
        if take.recorder.failure and not take.recording:
            text = tr("The last part of the recording is only in memory. Closing now loses it.")
            choice, kind = (tr("Close and lose it"), self._abandon), "alarm"
        else:
            text = tr("A recording is under way. Close anyway?")
            choice, kind = (tr("Stop, save and close"), self.stop_and_close), "notice"
        self.banner.say(text, choice, kind=kind, dismiss=tr("Stay open"), applies=lambda: self.busy_recording)

    def _abandon(self) -> None:
        self._close_live()
        self.close()

    def stop_and_close(self) -> None:
        self._closing = True
        if self.live and self.live.recording:
            self.commands.run("record")
        elif not self.busy_recording:
            self.close()

    def release(self) -> None:
        """Let go of every file, device and thread. A recording under way is left for recovery."""
        self.preferences.geometry = bytes(self.saveGeometry().toBase64().data()).decode()
        self._close_review()
        self._close_live()
        if self.study:
            self.study.browser.stop()
        self.saver.finish()
        self.banner.stop_listening()
        self.preferences.save()
