"""Sets the conditions of all a study's recordings at once."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QWidget,
)

from app.errors import InputError
from app.operations.studies.plan import FixedSpan, StudyPlan
from app.session.conditions import name_key, spellings
from app.text import tr
from app.widgets.common import STRETCH, column, fit_screen, ok_cancel, plain_label, row
from app.widgets.study.guide import in_how_many
from app.widgets.study.tables import RowTable

_PATTERNS = ("", "{subject}_{condition}", "{condition}_{subject}", "{subject}-{condition}", "{subject} {condition}")
_FOLDER_PATTERNS = ("{subject}/{condition}", "{condition}/{subject}", "{subject}_*", "{subject}/*")
LONGEST_S = 7 * 86_400


def _seconds(name: str, value_s: float | None, zero: str = "") -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=2, maximum=LONGEST_S, suffix=tr(" s"))
    box.setSpecialValueText(zero)
    box.setAccessibleName(name)
    box.setValue(value_s if value_s and math.isfinite(value_s) else 0)
    return box


class PlanDialog(QDialog):
    """`markers` has the markers' texts of each recording. After acceptance, `plan` is the new one."""

    def __init__(
        self, plan: StudyPlan, files: Sequence[str], markers: Sequence[Sequence[str]], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Conditions of the study"))
        fit_screen(self, 900, 560)
        self.plan, self._files = plan, files
        self.problem = plain_label(kind="error", wrap=True)
        self.names = QComboBox(editable=True)
        self.names.setAccessibleName(tr("From the files' names"))
        self.names.addItems([*_PATTERNS, *_FOLDER_PATTERNS])
        self.names.setCompleter(None)  # type: ignore[arg-type]
        self.names.setEditText(plan.names)
        self.preview = RowTable(tr("From the files' names"))
        self.markers = self._marker_list(markers)
        self.length = _seconds(tr("Length"), plan.marker_length_s, tr("Until the next marker"))
        self.spans: list[tuple[QLineEdit, QDoubleSpinBox, QDoubleSpinBox]] = []
        self._span_rows, times = column(STRETCH), QScrollArea(widgetResizable=True)
        times.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        times.setFrameShape(QScrollArea.Shape.NoFrame)
        times.setWidget(holder := QWidget())
        holder.setLayout(self._span_rows)
        left = column(
            plain_label(tr("From the files' names"), "heading"),
            plain_label(
                tr("Each file is one condition. Choose or type how they are named; * skips a part."), "muted", True
            ),
            self.names,
            self.preview,
            grow=self.preview,
        )
        ticking = tr("Each ticked marker begins a condition of that name. The others only end the one before.")
        right = column(
            plain_label(tr("From markers"), "heading"),
            plain_label(ticking if self.markers.count() else tr("No recording has markers."), "muted", True),
            self.markers,
            self.length,
            plain_label(tr("At fixed times"), "heading"),
            plain_label(tr("The same stretch of every recording: its name, start and end."), "muted", True),
            times,
        )
        body = row(left, right)
        body.setSpacing(20)
        for index in range(2):
            body.setStretch(index, 1)
        about = tr("No recording is changed. Where one has its own condition of the same name, that stands.")
        buttons = ok_cancel(self)
        self.setLayout(column(body, plain_label(about, "muted", True), self.problem, buttons, margin=14, grow=body))
        for widget in (self.markers, self.length):
            widget.setVisible(bool(self.markers.count()))
        self._last: QWidget = self.length
        for span in (*plan.spans, None):
            self._add_span(span)
        self.names.editTextChanged.connect(self._show_names)
        self._show_names()

    def _marker_list(self, markers: Sequence[Sequence[str]]) -> QListWidget:
        box, ticked = QListWidget(), set(map(name_key, self.plan.markers))
        box.setAccessibleName(tr("From markers"))
        counts = Counter(key for texts in markers for key in set(map(name_key, texts)))
        for key, text in spellings([*(text for texts in markers for text in texts), *self.plan.markers]).items():
            item = QListWidgetItem(in_how_many(text, counts[key], len(self._files)), box)
            item.setData(Qt.ItemDataRole.UserRole, text)
            item.setCheckState(Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked)
        box.setCurrentRow(0)
        return box

    def _add_span(self, span: FixedSpan | None) -> None:
        name = QLineEdit(span.name if span else "", placeholderText=tr("Name of the condition"))
        name.setAccessibleName(tr("Name of the condition"))
        fields = (
            name,
            _seconds(tr("From"), span and span.start_s),
            _seconds(tr("To"), span and span.end_s, tr("the end")),
        )
        self._span_rows.insertLayout(len(self.spans), row(*fields, grow=name))
        self.spans.append(fields)
        for field in fields:
            self.setTabOrder(self._last, field)
            self._last = field
        name.textChanged.connect(self._offer_another)

    def _offer_another(self) -> None:
        if self.spans[-1][0].text():
            self._add_span(None)

    def _say(self, problem: str) -> None:
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))

    def _show_names(self) -> None:
        try:
            plan, problem = StudyPlan(self.names.currentText().strip()), ""
        except InputError as error:
            plan, problem = StudyPlan(), str(error)
        self._say(problem)
        parts = ((file, *plan.name_parts(file)) for file in self._files)
        columns = ("file", "subject", "step")
        self.preview.fill(columns, [dict(zip(columns, each, strict=True)) for each in parts])

    def accept(self) -> None:
        items = map(self.markers.item, range(self.markers.count()))
        ticked = [x.data(Qt.ItemDataRole.UserRole) for x in items if x.checkState() == Qt.CheckState.Checked]
        spans = [
            FixedSpan(name.text().strip(), start.value(), end.value() or math.inf) for name, start, end in self.spans
        ]
        try:
            self.plan = replace(
                self.plan,
                names=self.names.currentText().strip(),
                markers=tuple(ticked),
                marker_length_s=self.length.value() or None,
                spans=tuple(span for span in spans if span != ("", 0, math.inf)),
            )
        except InputError as error:
            self._say(str(error))
        else:
            super().accept()
