"""The analysis panels of one session."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar, QWidget

from app.operations.analysis import Settings
from app.session.model import Session
from app.text import tr
from app.widgets.common import STRETCH, column
from app.widgets.panels.catalogue import PANELS


class AnalysisPanels(QWidget):
    go_to = Signal(float)
    analysis_ready = Signal(object)
    profile_saved = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.tabs = QTabBar()
        for title in PANELS.values():
            self.tabs.addTab(tr(title))
        self.setLayout(column(self.tabs, STRETCH))

    def show_session(
        self, session: Session, path: Path, settings: Settings, selection_s: tuple[float, float] | None, rater: str
    ) -> None:
        """Call whenever the panels come into view."""

    def select_panel(self, key: str) -> None:
        self.tabs.setCurrentIndex(list(PANELS).index(key))

    def export_picture(self) -> None:
        """Save the view that is shown."""

    def export_numbers(self) -> None:
        """Save the panel's numbers."""

    def stop(self) -> None:
        """Wait for the threads, and let go of the session."""
