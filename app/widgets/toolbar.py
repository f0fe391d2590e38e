"""A row of tools in named groups. Buttons have icons, and as many of them show their words as there is room for."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QToolButton, QWidget

from app.widgets import theme
from app.widgets.actions import Actions
from app.widgets.common import column, plain_label, row
from app.widgets.flow import ACROSS_PX, FlowLayout
from app.widgets.icons import ICON_SIZE, icon

_WORDED, _BARE = Qt.ToolButtonStyle.ToolButtonTextBesideIcon, Qt.ToolButtonStyle.ToolButtonIconOnly


class Toolbar(QWidget):
    """`groups` hold widgets and the names of actions. `icons` lists those that most need their words first."""

    def __init__(
        self, actions: Actions, groups: Mapping[str, Sequence[str | QWidget]], icons: Mapping[str, str]
    ) -> None:
        super().__init__()
        self._actions, self._icons = actions, icons
        self.buttons = {name: self._button(name) for name in icons}
        self._groups = []
        flow = FlowLayout(self)
        for title, tools in groups.items():
            line = row(*(self.buttons[tool] if isinstance(tool, str) else tool for tool in tools), None)
            line.setSpacing(2)
            group = QWidget()
            group.setLayout(layout := column(plain_label(title, "caption"), line, grow=line))
            layout.setSpacing(0)
            flow.addWidget(group)
            self._groups.append(group)
        theme.notifier.changed.connect(self._draw_icons)
        self._draw_icons()

    def _button(self, name: str) -> QToolButton:
        button = self._actions.button(name)
        button.setProperty("kind", "tool")
        button.setIconSize(ICON_SIZE)
        button.setToolButtonStyle(_BARE)
        button.setAccessibleName(button.defaultAction().text())
        return button

    def _draw_icons(self) -> None:
        for name, picture in self._icons.items():
            self._actions.by_name[name].setIcon(icon(picture, theme.current()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() == event.oldSize().width():
            return
        for button in self.buttons.values():
            button.setToolButtonStyle(_BARE)
        for button in self.buttons.values():
            button.setToolButtonStyle(_WORDED)
            if self._needed_px() > self.width():
                button.setToolButtonStyle(_BARE)
                break

    def _needed_px(self) -> int:
        for group in self._groups:
            if layout := group.layout():
                layout.activate()
        return sum(group.sizeHint().width() + ACROSS_PX for group in self._groups) - ACROSS_PX
