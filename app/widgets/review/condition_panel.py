"""The side panel's conditions and protocol steps, and the dialogs that name them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QDoubleSpinBox, QListWidget, QListWidgetItem, QWidget

from app.errors import Cancelled, InputError
from app.operations.labelling import conditions
from app.operations.labelling.marking import Marking
from app.session.annotations import Condition, Step
from app.session.conditions import conditions_of
from app.text import tr
from app.widgets.actions import Command
from app.widgets.common import STRETCH, ask, column, plain_label, row
from app.widgets.page import Shell
from app.widgets.review.item_list import Column, ItemList
from app.widgets.review.lists import span_columns
from app.widgets.traces.overlay import step_caption


class ConditionPanel(QWidget):
    def __init__(self, shell: Shell, marking: Marking) -> None:
        super().__init__()
        self._shell, self._marking, self._session = shell, marking, marking.session
        self.table = ItemList([*span_columns(), Column(tr("Condition"), self._caption)])
        buttons = row(*map(shell.actions.button, ("condition", "marker_conditions", "rename", "delete_row")), STRETCH)
        about = tr("Spans with one name are one condition. Protocol steps are conditions already.")
        self.setLayout(column(buttons, self.table, plain_label(about, "muted", wrap=True), margin=3, grow=self.table))

    def commands(self) -> dict[str, Command]:
        writable = self._marking.editor.is_writable
        return {
            "condition": Command(self._name_selection, writable),
            "marker_conditions": Command(self._from_markers, lambda: writable() and bool(self._session.markers)),
        }

    def _caption(self, span: Condition | Step) -> str:
        if isinstance(span, Step):
            return tr("Step: {name}", name=step_caption(span))
        return tr("Study: {name}", name=span.name) if span in self._marking.study_conditions else span.name

    def show_conditions(self) -> None:
        self.table.show_items([*self._session.steps.values(), *self._marking.conditions])

    def _ask_name(self, name: str, *more: QWidget) -> str:
        box = QComboBox(editable=True)
        box.setMinimumWidth(300)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItems(list(conditions_of(self._marking.as_in_study())))
        box.setCompleter(QCompleter(box))  # an empty one, or "rest" would become "rest 2" unasked
        box.setEditText(name)
        if field := box.lineEdit():
            field.selectAll()
        if not (ask(self.window(), plain_label(tr("Name of the condition")), box, *more) and box.currentText().strip()):
            raise Cancelled
        return box.currentText().strip()

    def _name_selection(self) -> None:
        if not (range_s := self._marking.selection_s) or range_s[1] <= range_s[0]:
            raise InputError(tr("Select a range first: Shift-drag over the traces, or press Ctrl+A."))
        self._marking.editor.apply(conditions.named(self._session, range_s, self._ask_name("")))
        self._marking.select()

    def rename(self, condition: Condition) -> None:
        self._marking.refuse_if_of_study(condition)
        count = sum(x.name == condition.name for x in self._session.conditions.values())
        every = QCheckBox(tr("Rename all {count} spans of this name", count=count))
        name = self._ask_name(condition.name, *[every] * (count > 1))
        self._marking.editor.apply(conditions.renamed(self._session, condition, name, every.isChecked()))

    def _from_markers(self) -> None:
        texts = QListWidget()
        for text in conditions.marker_texts(self._session):
            QListWidgetItem(text, texts).setCheckState(Qt.CheckState.Checked)
        texts.setCurrentRow(0)
        length = QDoubleSpinBox(decimals=1, maximum=86_400, suffix=tr(" s"))
        length.setSpecialValueText(tr("Until the next marker"))
        question = tr("Each ticked marker begins a condition of that name. The others only end the one before.")
        lasting = plain_label(
            tr("How long each lasts. A marker that has a duration keeps it, unless you give one."), wrap=True
        )
        if not ask(
            self.window(), plain_label(question, wrap=True), texts, lasting, length, title=tr("Conditions from markers")
        ):
            raise Cancelled
        items = map(texts.item, range(texts.count()))
        ticked = {item.text() for item in items if item.checkState() == Qt.CheckState.Checked}
        change = conditions.from_markers(self._session, ticked, length.value() or None)
        self._marking.editor.apply(change)
        self._shell.banner.reply(tr("New conditions: {count}.", count=len(change.put)))
