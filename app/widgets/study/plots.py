"""One of a study's figures, with its choices and its export. This imports the methods, so import it late."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app import __version__
from app.operations.figures import study_papers
from app.operations.figures.request import Chosen, choices_text
from app.operations.figures.study import StudyFigure, agreement, paired
from app.operations.studies.study import Study
from app.text import mark, tr
from app.widgets.common import column, row
from app.widgets.panels import exporting
from app.widgets.panels.choices import ChoiceBar
from app.widgets.panels.viewer import SheetViewer

# By the name of the exported file: the title, and what builds the figure.
_FIGURES: dict[str, tuple[str, Callable[[Study, Chosen], StudyFigure]]] = {
    "conditions": (mark("Conditions"), paired),
    "bland-altman": (mark("Bland–Altman"), agreement),
    "bcg-components": (mark("BCG components"), study_papers.bcg_components),
    "morphology": (mark("Morphology variants"), study_papers.morphology_variants),
}


def figures_of(study: Study) -> list[str]:
    return [
        "conditions",
        "bland-altman",
        *["bcg-components"] * bool(study.components),
        *["morphology"] * bool(study.variants),
    ]


class StudyPlot(QWidget):
    """What was chosen is kept from one analysis to the next."""

    def __init__(self, key: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._key, self._wished = key, dict[str, str]()
        self.setAccessibleName(tr(_FIGURES[key][0]))
        self.choice_bar, self.viewer = ChoiceBar(), SheetViewer()
        self.export_button = exporting.export_button(self.export_picture, self.export_numbers, self.copy_tables)
        head = row(self.choice_bar, self.export_button, grow=self.choice_bar)
        self.setLayout(column(head, self.viewer, margin=4, grow=self.viewer))
        self.choice_bar.chosen.connect(self._choose)

    def show_study(self, study: Study, folder: Path, made_by: str) -> None:
        self._study, self._folder, self._made_by = study, folder, made_by
        self._refresh()

    def _choose(self, key: str, value: str) -> None:
        self._wished[key] = value
        self._refresh()

    def _refresh(self) -> None:
        self.figure = _FIGURES[self._key][1](self._study, self._wished)
        self.choice_bar.show_choices(self.figure.choices)
        self.viewer.show_sheets(self.figure.sheets, self.viewer.canvas.sheet.title)
        self.export_button.setEnabled(bool(self.viewer.canvas.sheet.tables))

    def _about(self) -> str:
        simulated = tr("SIMULATED DATA") if self.figure.simulated else ""
        parts = (
            simulated,
            self._folder.name,
            choices_text(self.figure.choices),
            self._made_by,
            f"PulseBench {__version__}",
        )
        return " · ".join(filter(None, parts))

    def export_picture(self) -> None:
        exporting.save_picture(self.viewer, self._about(), self._folder / self._key)

    def export_numbers(self) -> None:
        exporting.save_numbers(self.viewer, self.figure.sheets, {"source": self._about()}, self._folder / self._key)

    def copy_tables(self) -> None:
        exporting.copy_tables(self.viewer)
