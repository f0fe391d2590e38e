"""The study browser as a page of the window."""

from pathlib import Path

from app.operations.recording.monitor import load_settings
from app.text import tr
from app.widgets.common import column
from app.widgets.page import Page, Shell
from app.widgets.study.browser import StudyBrowser
from app.widgets.tasks import run_task


class StudyPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.browser = StudyBrowser()
        self.setLayout(column(self.browser, margin=8))

    def title(self) -> str:
        return Path(self.shell.preferences.study_folder).name

    def set_folder(self, folder: Path) -> None:
        preferences = self.shell.preferences
        preferences.study_folder = str(folder)
        profile = preferences.profile
        self.browser.set_settings(
            run_task(self, tr("Loading the methods…"), lambda _: load_settings(profile)) if profile else None
        )
        self.browser.set_folder(folder)
