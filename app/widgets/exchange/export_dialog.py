"""Asks what to export and where, and does it."""

import math
import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDoubleSpinBox, QFormLayout, QListWidget, QListWidgetItem, QWidget

from app.errors import Cancelled, InputError, PulseBenchError
from app.operations.exchange.exporting import TARGETS, ExportOptions, Target, export_session
from app.operations.exchange.importing import refuse_own_source
from app.session.labelling import raters
from app.session.model import Session
from app.text import mark, tr
from app.widgets.common import (
    STRETCH,
    ask_save_path,
    button,
    choice,
    column,
    fit_screen,
    plain_label,
    row,
    show_error,
    show_notice,
)
from app.widgets.tasks import run_task

_EDF_HINT = mark("With labels and markers. Values are rounded to {bits} bits, and gaps become annotations.")
_HINTS = {
    ("signals", ".h5"): mark("Loses nothing. Opens in PulseBench, h5py and MATLAB."),
    ("signals", ".csv"): mark("Channel details, labels and markers go in three small files beside it."),
    ("signals", ".edf"): _EDF_HINT,
    ("signals", ".bdf"): _EDF_HINT,
    ("signals", ".hea"): mark("Three files: header, signals, and labels and markers. Values are rounded to 32 bits."),
    ("signals", ".mat"): mark("A vector for each channel, with exact values and times, labels and markers."),
    ("labels", ".csv"): mark("A row for each label. It can be imported again."),
    ("beats", ".csv"): mark("A row for each beat of each channel, with its kind, its measures and your corrections."),
    ("intervals", ".csv"): mark("A row for each interval, saying whether it counts for HRV."),
    ("measures", ".csv"): mark("A row for each window of heart rate, breathing rate and the like."),
    ("intervals", ".txt"): mark("Normal intervals in ms, from one source: the ECG if it is ticked, else the pulse."),
}


class Ticks(QListWidget):
    """Names with a tick box each."""

    def __init__(self, names: list[str], ticked: list[str]) -> None:
        super().__init__()
        for name in names:
            item = QListWidgetItem(name, self)
            item.setCheckState(Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked)

    def ticked(self) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)


def number_box(value: float, low: float, high: float, suffix: str, decimals: int = 3) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=decimals, minimum=low, maximum=high, suffix=f" {suffix}")
    box.setKeyboardTracking(False)
    box.setValue(value)
    return box


class ExportDialog(QDialog):
    """After acceptance, `path` and `options` are for `run_export`; replacing `path` has been agreed to."""

    def __init__(
        self,
        session: Session,
        session_path: Path | None,
        selection_s: tuple[float, float] | None = None,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Export"))
        fit_screen(self, 560, 480)
        self.path: Path | None = None
        self.options = ExportOptions()
        self._session, self._session_path = session, session_path
        self.format = choice([(f"{tr(x.title)} ({x.suffix})", at) for at, x in enumerate(TARGETS)], 1)
        self.format.setMaxVisibleItems(len(TARGETS))
        self._hint = plain_label(kind="muted", wrap=True)
        self._hint.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.channels = Ticks(list(session.channels), list(session.channels))
        self.whole = QCheckBox(tr("Whole session"))
        self.whole.setChecked(selection_s is None)
        first_s, last_s = selection_s or (0.0, session.duration_s)
        self.start, self.end = (number_box(x, 0, session.duration_s, tr("s")) for x in (first_s, last_s))
        names = raters(session.labels)
        self.rater = choice([(tr("All raters"), None), *((name or tr("(no name)"), name) for name in names)])
        self.rater.setEnabled(len(names) > 1)
        self.good_only = QCheckBox(tr("Only what is labelled good; the rest becomes gaps"))
        self.good_only.setEnabled(any(label.value == "good" for label in session.labels.values()))
        self.anonymous = QCheckBox(tr("Leave out names, notes, device addresses and dates"))
        self.problem = plain_label(kind="error", wrap=True)
        self.problem.hide()

        form = QFormLayout()
        form.addRow(tr("Format"), self.format)
        form.addRow("", self._hint)
        form.addRow(tr("Channels"), self.channels)
        form.addRow(tr("Range"), row(self.whole, STRETCH, self.start, plain_label(tr("to")), self.end))
        form.addRow(tr("Labels of"), self.rater)
        form.addRow("", self.good_only)
        form.addRow("", self.anonymous)
        export = button(tr("Export…"), self.accept, "primary")
        export.setDefault(True)
        self.setLayout(column(form, self.problem, row(STRETCH, export, button(tr("Cancel"), self.reject)), margin=14))
        self.format.currentIndexChanged.connect(self._refresh)
        self.whole.toggled.connect(self._refresh)
        self._refresh()

    @property
    def _target(self) -> Target:
        return TARGETS[self.format.currentData()]

    def _refresh(self) -> None:
        target = self._target
        self._hint.setText(
            tr(_HINTS.get((target.content, target.suffix), ""), bits=24 if target.suffix == ".bdf" else 16)
        )
        for box in (self.start, self.end):
            box.setEnabled(not self.whole.isChecked())

    def _chosen(self) -> ExportOptions:
        ticked = self.channels.ticked()
        if self._session.channels and not ticked:
            raise InputError(tr("Tick at least one channel."))
        start_s, end_s = (0.0, math.inf) if self.whole.isChecked() else (self.start.value(), self.end.value())
        if start_s >= end_s:
            raise InputError(tr("The range must start before it ends."))
        return ExportOptions(
            None if len(ticked) == len(self._session.channels) else ticked,
            start_s,
            end_s,
            good_only=self.good_only.isChecked(),
            anonymous=self.anonymous.isChecked(),
            rater=self.rater.currentData(),
            content=self._target.content,
        )

    def _suggested(self) -> Path:
        source, target = self._session_path or Path.home() / "session", self._target
        stem = "anonymous" if self.anonymous.isChecked() else source.stem  # a file's name often holds the subject's
        stem += {".h5": "_export"}.get(target.suffix, "" if target.content == "signals" else f"_{target.content}")
        if target.suffix == ".hea":
            stem = re.sub(r"[^-A-Za-z0-9_]+", "_", stem)
        return source.with_name(stem + target.suffix)

    def accept(self) -> None:
        try:
            self.options, target = self._chosen(), self._target
            path = ask_save_path(self, tr("Export"), f"{tr(target.title)} (*{target.suffix})", self._suggested())
            if path is None:
                return
            if path.suffix.lower() != target.suffix:
                raise InputError(tr("The file's name must end in {suffix}.", suffix=target.suffix))
            if self._session_path:
                refuse_own_source(self._session_path, path)
        except InputError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return
        self.path = path
        super().accept()


def run_export(parent: QWidget, session: Session, path: Path, options: ExportOptions) -> bool:
    """Export behind a progress dialog, then tell the outcome. Returns whether the file was written."""
    replace = path.exists()  # a companion file is replaced only along with the one that the operator agreed to
    try:
        title = tr("Exporting {name}…", name=path.name)
        notices = run_task(parent, title, lambda progress: export_session(session, path, options, replace, progress))
    except Cancelled:
        return False
    except PulseBenchError as error:
        show_error(parent, str(error))
        return False
    show_notice(parent, "\n\n".join([tr("Exported to {path}", path=path), *notices]))
    return True
