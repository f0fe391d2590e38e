"""What the window asks of each of its pages."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from app.operations.recording.preferences import Preferences
from app.widgets.actions import Actions, Command
from app.widgets.banner import Banner


@dataclass(frozen=True)
class Shell:
    """The parts of the window that every page uses."""

    actions: Actions
    banner: Banner
    preferences: Preferences


class Page(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.shell = shell
        self.sidebar: QWidget | None = None

    def commands(self) -> dict[str, Command]:
        return {}

    def title(self) -> str:
        return ""
