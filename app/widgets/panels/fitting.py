"""Fitting thresholds to a lab's labels, and saving them as a profile."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.errors import Cancelled, PulseBenchError
from app.operations.analysis.methods import Settings
from app.operations.figures.calibration import fit_sheet
from app.operations.studies.calibration import Calibration, calibrate
from app.session.labelling import raters
from app.session.model import Session
from app.text import tr
from app.widgets.common import (
    STRETCH,
    ElidedLabel,
    ask_open_paths,
    ask_save_path,
    button,
    choice,
    fill_choice,
    plain_label,
    row,
    show_error,
)
from app.widgets.tasks import run_task


class FitBar(QWidget):
    """Keeps its result from session to session, since that belongs to none of them."""

    fitted = Signal()
    saved = Signal(object)  # Path

    def __init__(self) -> None:
        super().__init__()
        self.sheet, self.sources = fit_sheet(None), list[Path]()
        self._calibration: Calibration | None = None
        self._folder, self._settings = Path(), Settings()
        self.rater = choice([])
        self.rater.setMaximumWidth(200)
        self.fit_button = button(tr("Fit to sessions…"), self._fit, "primary")
        self.save_button = button(tr("Save profile…"), self._save)
        self.save_button.setEnabled(False)
        self._status = ElidedLabel(kind="muted")
        label = plain_label(tr("Labels by"), "muted")
        self.setLayout(row(label, self.rater, self.fit_button, self.save_button, self._status, STRETCH))

    def offer(self, session: Session, folder: Path, settings: Settings) -> None:
        self._folder, self._settings = folder, settings
        names = [(name, name) for name in raters(session.labels) if name]
        fill_choice(self.rater, [(tr("all raters"), None), *names], self.rater.currentData())

    def _fit(self) -> None:
        paths = ask_open_paths(self, tr("Choose the labelled sessions"), tr("Sessions (*.h5)"), self._folder)
        if not paths:
            return
        settings, rater = self._settings, self.rater.currentData()
        try:
            result = run_task(
                self, tr("Fitting thresholds…"), lambda progress: calibrate(paths, settings, rater, progress)
            )
        except Cancelled:
            return
        except PulseBenchError as error:
            show_error(self, str(error))
            return
        self._calibration, self.sheet, self.sources = result, fit_sheet(result), paths
        self.save_button.setEnabled(True)
        self._status.clear()
        self.fitted.emit()

    def _save(self) -> None:
        path = ask_save_path(self, tr("Save the profile"), tr("Profiles (*.toml)"), self._folder / "profile.toml")
        if path and self._calibration:
            try:
                self._calibration.save(path, force=True)
            except PulseBenchError as error:
                show_error(self, str(error))
                return
            self._status.setText(tr("Saved {path}", path=path))
            self.saved.emit(path)
