"""The commands that belong to no page: theme, language, profile and help."""

from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.operations.recording.monitor import load_settings
from app.text import tr
from app.widgets import theme
from app.widgets.actions import Command
from app.widgets.common import ask, ask_open_path, choice, plain_label
from app.widgets.help import KeysDialog, show_about
from app.widgets.language import LANGUAGES
from app.widgets.manual import ManualDialog
from app.widgets.page import Shell
from app.widgets.tasks import run_task


class Options(QObject):
    language_changed = Signal()
    profile_changed = Signal()

    def __init__(self, window: QWidget, shell: Shell) -> None:
        super().__init__(window)
        self._window, self._shell, self._preferences = window, shell, shell.preferences

    @cached_property
    def keys(self) -> KeysDialog:
        return KeysDialog(self._shell.actions, self._window)

    @cached_property
    def manual(self) -> ManualDialog:
        return ManualDialog(self._window)

    def _show_manual(self) -> None:
        self.manual.show()
        self.manual.raise_()
        self.manual.activateWindow()

    def commands(self, recording: bool) -> dict[str, Command]:
        always = {
            "dark": Command(self._toggle_theme, checked=lambda: theme.current() is theme.DARK),
            "keys": Command(lambda: self.keys.show()),
            "manual": Command(self._show_manual),
        }
        with_dialogs = {
            "language": Command(self._choose_language),
            "profile": Command(self._choose_profile, checked=lambda: bool(self._preferences.profile)),
            "no_profile": Command(partial(self.use_profile, None), lambda: bool(self._preferences.profile)),
            "about": Command(partial(show_about, self._window)),
        }
        return always if recording else always | with_dialogs

    def _toggle_theme(self) -> None:
        theme.apply(theme.LIGHT if theme.current() is theme.DARK else theme.DARK)
        self._preferences.theme = theme.current().name

    def _choose_language(self) -> None:
        names = [(tr("Follow the system"), ""), *((name, code) for code, name in LANGUAGES.items())]
        box = choice(names, self._preferences.language)
        note = plain_label(tr("The Chinese translation is model-made."), "muted")
        if ask(self._window, box, note, title="Language / 语言") and box.currentData() != self._preferences.language:
            self._preferences.language = box.currentData()
            self.language_changed.emit()

    def _choose_profile(self) -> None:
        if path := ask_open_path(self._window, tr("Choose a profile"), tr("Profiles (*.toml)")):
            run_task(self._window, tr("Loading the methods…"), lambda _: load_settings(str(path)))
            self.use_profile(path)

    def use_profile(self, path: Path | None) -> None:
        self._preferences.profile = str(path or "")
        self._preferences.save()
        if path:
            self._shell.banner.say(tr("The live view and new analyses now use the profile {path}.", path=path))
        self.profile_changed.emit()
