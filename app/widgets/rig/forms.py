"""Editors made from a kind's declared settings. They change a plain table, which may be wrong until it is saved."""

from collections.abc import Callable
from dataclasses import MISSING
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGridLayout, QLineEdit, QScrollArea, QWidget

from app.acquisition.fields import Setting, settings_of
from app.acquisition.wording import choice_text
from app.text import tr
from app.widgets.common import STRETCH, button, choice, column, plain_label, plain_tip, row

Table = dict[str, Any]


def editable(kind: type, table: object) -> Table:
    """A copy of `table` that has every setting of `kind` and no other."""
    given, result = table if isinstance(table, dict) else {}, Table()
    for item in settings_of(kind):
        value = given.get(item.key, "" if item.default is MISSING else item.default)
        if item.many:
            result[item.key] = [editable(item.type, each) for each in (value if isinstance(value, list) else [])]
        elif item.is_table:
            result[item.key] = editable(item.type, value)
        elif item.rule.choices and isinstance(value, str):
            result[item.key] = value.lower()
        else:
            result[item.key] = str(value) if item.type is str else value
    return result


def _number(text: str) -> float | str:
    """Text that is no number is kept, so that the check can name the field."""
    whole, comma, fraction = text.partition(",")
    if comma and len(fraction) == 3 and whole.strip("-0 "):  # 1,000 could be one or a thousand
        return text
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return text


def editor(item: Setting, table: Table, changed: Callable[[], object]) -> QWidget:
    def store(value: Any) -> None:
        table[item.key] = value
        changed()

    value = table[item.key]
    widget: QWidget
    if item.rule.choices:
        options = item.rule.choices if value in item.rule.choices else (value, *item.rule.choices)
        widget = box = choice([(choice_text(option), option) for option in options], value)
        box.currentIndexChanged.connect(lambda: store(box.currentData()))
    elif item.type is bool:
        widget = tick = QCheckBox()
        tick.setChecked(value is True)
        tick.toggled.connect(store)
    else:
        shown = f"{value:.15g}" if isinstance(value, float) else str(value).replace("\r", "\\r").replace("\n", "\\n")
        widget = line = QLineEdit(shown)
        line.setCursorPosition(0)
        line.textChanged.connect(lambda text: store(text if item.type is str else _number(text)))
    widget.setObjectName(item.key)
    widget.setAccessibleName(tr(item.rule.label))
    widget.setToolTip(plain_tip(tr(item.rule.hint) if item.rule.hint else ""))
    return widget


def _plain_settings(kind: type) -> list[Setting]:
    return [item for item in settings_of(kind) if not item.is_table]


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(widget)
    return area


class SettingsForm(QWidget):
    """One labelled editor a line. With `hints` each explanation is written out; otherwise it is a tool tip."""

    def __init__(self, kind: type, table: Table, changed: Callable[[], object], hints: bool = False) -> None:
        super().__init__()
        self._table, self._changed = table, changed
        self._items = _plain_settings(kind)
        self._editors: dict[str, QWidget] = {}
        self._form = QFormLayout(self)
        self._form.setVerticalSpacing(4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for item in self._items:
            widget = self._editors[item.key] = editor(item, table, self._edited)
            label = plain_label(tr(item.rule.label))
            label.setToolTip(widget.toolTip())
            if hints and item.rule.hint:
                lines = column(widget, plain_label(tr(item.rule.hint), "muted", wrap=True))
                lines.setSpacing(1)
                self._form.addRow(label, lines)
            else:
                self._form.addRow(label, widget)
        self._show_relevant()

    def set_texts(self, texts: dict[str, str]) -> None:
        for key, text in texts.items():
            if isinstance(line := self._editors.get(key), QLineEdit):
                line.setText(text)

    def _edited(self) -> None:
        self._show_relevant()
        self._changed()

    def _show_relevant(self) -> None:
        for position, item in enumerate(self._items):
            self._form.setRowVisible(position, item.applies(self._table))


class ChannelGrid(QWidget):
    """One line of editors for each channel."""

    def __init__(self, kind: type, channels: list[Table], changed: Callable[[], object]) -> None:
        super().__init__()
        self._kind, self._channels, self._changed = kind, channels, changed
        self._area = scrolling(QWidget())
        self.add_button = button(tr("Add channel"), self._add)
        note = plain_label(
            tr("Stored value = reading × scale + offset. Polarity and delay never alter it."), "muted", wrap=True
        )
        self.setLayout(column(self._area, row(self.add_button, note, grow=note), margin=8, grow=self._area))
        self._rebuild()

    def _rebuild(self) -> None:
        items, grid, page = _plain_settings(self._kind), QGridLayout(), QWidget()
        for place, item in enumerate(items):
            grid.addWidget(plain_label(tr(item.rule.label), "heading"), 0, place)
            grid.setColumnStretch(place, 2 if item.key == "name" else 1)
        for line, channel in enumerate(self._channels, 1):
            for place, item in enumerate(items):
                widget = editor(item, channel, self._changed)
                if not isinstance(widget, QComboBox):
                    widget.setMinimumWidth(50)
                grid.addWidget(widget, line, place)
            grid.addWidget(self._remove_button(line - 1), line, len(items))
        page.setLayout(column(grid, STRETCH))
        self._area.takeWidget().deleteLater()  # not at once: its button may be the caller
        self._area.setWidget(page)

    def _remove_button(self, position: int) -> QWidget:
        def remove() -> None:
            del self._channels[position]
            self._rebuild()
            self._changed()

        return button(tr("Remove"), remove)

    def _add(self) -> None:
        channel = editable(self._kind, {})
        if "input" in channel:
            used = [other["input"] for other in self._channels]
            channel["input"] = next(f"ai{number}" for number in range(len(used) + 1) if f"ai{number}" not in used)
        self._channels.append(channel)
        self._rebuild()
        self._changed()
        self._area.findChildren(QLineEdit, "name")[-1].setFocus()
