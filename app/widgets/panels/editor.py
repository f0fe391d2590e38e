"""The form for a panel's parameters, made from their dataclasses."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QScrollArea, QWidget

from app.operations.analysis.methods import Settings
from app.operations.figures.parameters import BadValue, Field, edited, fields_of, section_title
from app.text import tr
from app.widgets.common import STRETCH, button, choice, column, plain_label, plain_tip, row

WIDTH_PX, VALUE_PX = 320, 104
Input = QLineEdit | QComboBox


class ParameterEditor(QWidget):
    applied = Signal(object)  # Settings

    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(WIDTH_PX)
        self._settings = self._start = Settings()
        self.inputs: dict[type, dict[str, list[Input]]] = {}
        self._area = QScrollArea(widgetResizable=True)
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problem = plain_label(kind="error", wrap=True)
        self.problem.hide()
        self.apply_button = button(tr("Apply"), self._apply, "primary")
        self.reset_button = button(tr("Reset"), self._reset)
        self.reset_button.setToolTip(plain_tip(tr("Back to the values of the active profile, or the defaults")))
        buttons = row(STRETCH, self.reset_button, self.apply_button)
        self.setLayout(column(self._area, self.problem, buttons, grow=self._area))

    def show_parameters(self, kinds: Sequence[type], settings: Settings, start: Settings) -> None:
        """`start` is what Reset returns to."""
        kinds, before = list(dict.fromkeys(kinds)), self._settings
        self._settings, self._start = settings, start
        if kinds != list(self.inputs):
            self._build(kinds)
        elif settings == before:
            return  # keep what is being typed
        self._fill(settings)

    def _build(self, kinds: list[type]) -> None:
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        self.inputs = {kind: {} for kind in kinds}
        for kind in kinds:
            heading = plain_label(section_title(kind), "heading", wrap=True)
            heading.setContentsMargins(0, 8 * bool(grid.count()), 0, 0)
            grid.addWidget(heading, grid.rowCount(), 0, 1, 2)
            for field in fields_of(kind()):
                inputs = self.inputs[kind][field.name] = self._inputs_for(field)
                line, layout = grid.rowCount(), row(*inputs)
                layout.setSpacing(2)
                grid.addWidget(plain_label(field.title, wrap=True), line, 0)
                grid.addLayout(layout, line, 1)
        form = QWidget()
        form.setLayout(column(grid, STRETCH, margin=6))
        self._area.setWidget(form)

    def _inputs_for(self, field: Field) -> list[Input]:
        inputs: list[Input] = (
            [choice((tr(x), x) for x in field.options)] if field.options else [QLineEdit() for _ in field.texts]
        )
        for each, usual in zip(inputs, field.texts, strict=True):
            each.setFixedWidth(VALUE_PX // len(inputs) - len(inputs) + 1)
            each.setAccessibleName(field.title)
            each.setToolTip(plain_tip(tr("Default: {value}", value=tr(usual))))
            if isinstance(each, QLineEdit):
                each.returnPressed.connect(self._apply)
        return inputs

    def _fill(self, settings: Settings) -> None:
        self.problem.hide()
        for kind, inputs in self.inputs.items():
            for field in fields_of(settings.of(kind)):
                for each, text in zip(inputs[field.name], field.texts, strict=True):
                    if isinstance(each, QLineEdit):
                        each.setText(text)
                    else:
                        each.setCurrentIndex(each.findData(text))

    def _apply(self) -> None:
        settings = self._settings
        for kind, inputs in self.inputs.items():
            texts = {
                name: tuple(x.text() if isinstance(x, QLineEdit) else x.currentData() for x in own)
                for name, own in inputs.items()
            }
            try:
                settings = settings.using(edited(settings.of(kind), texts))
            except BadValue as error:
                self.problem.setText(str(error))
                self.problem.show()
                inputs[error.name][0].setFocus()
                self._area.ensureWidgetVisible(inputs[error.name][0])
                return
        self.problem.hide()
        self.applied.emit(settings)

    def _reset(self) -> None:
        """Every panel's values: one that is not on this form could still be what spoils the analysis."""
        self._fill(self._start)
        self.applied.emit(Settings(self._settings.method, self._start.changed))
