"""Collects labelled windows from many sessions into a dataset for machine learning."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QListWidget, QWidget

from app.acquisition.wording import choice_text
from app.errors import Cancelled, InputError, PulseBenchError
from app.operations.exchange.dataset import DEFAULTS, DatasetOptions, export_dataset
from app.session.channel import ROLES
from app.text import tr
from app.widgets.common import (
    STRETCH,
    ask_folder,
    ask_open_paths,
    ask_save_path,
    button,
    column,
    fit_screen,
    plain_label,
    row,
    show_notice,
)
from app.widgets.exchange.export_dialog import Ticks, number_box
from app.widgets.tasks import run_task

SHOWN_NOTICES = 10


class DatasetDialog(QDialog):
    """Does the export itself, and closes when that has succeeded. `folder` is listed to begin with."""

    def __init__(self, folder: Path | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Export a dataset"))
        fit_screen(self, 640, 560)
        self.sessions = QListWidget()
        self.sessions.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.sessions.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.sessions.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add([folder] if folder and folder != Path.home() and folder.is_dir() else [])
        self.length = number_box(DEFAULTS.window_s, 0.1, 600, tr("s"), 1)
        self.step = number_box(DEFAULTS.window_s, 0.1, 600, tr("s"), 1)
        self.length.valueChanged.connect(self.step.setValue)
        self.rate = number_box(DEFAULTS.rate_hz, 1, 10_000, tr("Hz"), 1)
        self.roles = Ticks([*map(choice_text, ROLES)], [choice_text(role) for role in ROLES if role != "other"])
        self.rater = QLineEdit(placeholderText=tr("All raters"))
        self.anonymous = QCheckBox(tr("Number the subjects, raters and sessions instead of naming them"))
        self.problem = plain_label(kind="error", wrap=True)
        self.problem.hide()

        form = QFormLayout()
        form.addRow(tr("Window"), self.length)
        form.addRow(tr("Step"), self.step)
        form.addRow(tr("Sample rate"), self.rate)
        form.addRow(tr("Labels of"), self.rater)
        editing = row(
            button(tr("Add sessions…"), lambda: self.add(ask_open_paths(self, tr("Add sessions"), "HDF5 (*.h5)"))),
            button(tr("Add a folder…"), lambda: self.add(filter(None, [ask_folder(self, tr("Add a folder"))]))),
            button(tr("Remove"), self._remove),
            STRETCH,
        )
        about = tr("Each window lies wholly within one rater's good, bad or unsure span, and holds no gap.")
        self.setLayout(
            column(
                plain_label(tr("Sessions"), "heading"),
                self.sessions,
                editing,
                plain_label(about, "muted", wrap=True),
                row(form, column(plain_label(tr("Roles")), self.roles)),
                self.anonymous,
                self.problem,
                row(STRETCH, button(tr("Export…"), self.accept, "primary"), button(tr("Cancel"), self.reject)),
                margin=14,
                grow=self.sessions,
            )
        )

    @property
    def paths(self) -> list[Path]:
        return [Path(self.sessions.item(at).text()) for at in range(self.sessions.count())]

    def add(self, paths: Iterable[Path]) -> None:
        self.sessions.addItems([str(path) for path in paths if path not in self.paths])

    def _remove(self) -> None:
        for item in self.sessions.selectedItems():
            self.sessions.takeItem(self.sessions.row(item))

    def accept(self) -> None:
        paths = self.paths
        try:
            if not paths or not self.roles.ticked():
                raise InputError(tr("Add at least one session, and tick at least one role."))
            sizes = self.length.value(), self.step.value(), self.rate.value()
            rater = self.rater.text().strip() or None
            roles = tuple(role for role in ROLES if choice_text(role) in self.roles.ticked())
            options = DatasetOptions(*sizes, roles, rater, self.anonymous.isChecked())
            out = ask_save_path(self, tr("Export a dataset"), "HDF5 (*.h5)", paths[0].parent / "dataset.h5")
            if out is None:
                return
            title = tr("Exporting {name}…", name=out.name)
            summary = run_task(self, title, lambda progress: export_dataset(paths, out, options, True, progress))
        except Cancelled:
            return
        except PulseBenchError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return
        super().accept()
        told = [tr("Exported to {path}", path=out), summary.text(), *summary.notices[:SHOWN_NOTICES]]
        show_notice(self.parentWidget() or self, "\n\n".join(told))
