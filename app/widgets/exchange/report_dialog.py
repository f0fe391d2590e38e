"""Choosing the sections of a report."""

from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from app.errors import Cancelled, InputError
from app.operations.figures.catalogue import PANEL_TITLES
from app.operations.figures.report_sections import SECTIONS
from app.operations.recording.preferences import Preferences
from app.session.model import Session
from app.text import tr
from app.widgets.common import STRETCH, button, column, plain_label, plain_tip, row
from app.widgets.tasks import run_task


class ReportDialog(QDialog):
    """`lacking` says, for each panel that the session cannot fill, why."""

    def __init__(self, left_out: list[str], lacking: dict[str, str], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Write a PDF report"))
        self.boxes = {key: QCheckBox(tr(title)) for key, title in SECTIONS.items()}
        self.write = button(tr("Save…"), self.accept, "primary")
        self.write.setDefault(True)
        for key, box in self.boxes.items():
            box.setEnabled(key not in lacking)
            box.setChecked(key not in lacking and key not in left_out)
            box.setToolTip(plain_tip(lacking.get(key, "")))
            box.toggled.connect(self._changed)
        own = [box for key, box in self.boxes.items() if key not in PANEL_TITLES]
        panels = column(plain_label(tr("Panels"), "heading"), *(self.boxes[key] for key in PANEL_TITLES), STRETCH)
        body = row(column(plain_label(tr("Sections"), "heading"), *own, STRETCH), panels)
        body.setSpacing(12)
        quick = (
            button(tr("All"), lambda: self._tick(*SECTIONS)),
            button(tr("Findings only"), lambda: self._tick("findings")),
        )
        self.setLayout(column(body, row(*quick, STRETCH, self.write, button(tr("Cancel"), self.reject)), margin=14))
        self._changed()

    @property
    def sections(self) -> list[str]:
        return [key for key, box in self.boxes.items() if box.isChecked()]

    def _tick(self, *keys: str) -> None:
        for key, box in self.boxes.items():
            box.setChecked(box.isEnabled() and key in keys)

    def _changed(self) -> None:
        self.write.setEnabled(bool(self.sections))


def _lacking(session: Session) -> dict[str, str]:
    from app.operations.figures.panels import PANELS

    reasons = {}
    for key, panel in PANELS.items():
        try:
            panel.choices(session, {})
        except InputError as error:
            reasons[key] = str(error)
    return reasons


def ask_sections(parent: QWidget, session: Session, preferences: Preferences) -> list[str]:
    """The choice is remembered. Raises Cancelled if the operator declines."""
    lacking = run_task(parent, tr("Loading the methods…"), lambda _: _lacking(session))
    dialog = ReportDialog(preferences.report_without, lacking, parent)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        raise Cancelled
    kept = {*dialog.sections, *(lacking.keys() - preferences.report_without)}
    preferences.report_without = [key for key in SECTIONS if key not in kept]
    return dialog.sections
