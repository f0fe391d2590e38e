"""The controls and commands that both pages have for their traces."""

from functools import cached_property

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QMenu, QToolButton

from app.operations.analysis.display import MODES
from app.operations.recording.preferences import Preferences
from app.session.annotations import ALL_CHANNELS
from app.text import mark, tr
from app.widgets.actions import Command
from app.widgets.common import STRETCH, choice, column, fill_choice, plain_caption, row
from app.widgets.traces.filtering import FilterDialog, restore_passbands
from app.widgets.traces.geometry import STRIP_PX
from app.widgets.traces.view import TraceView

_MODE_NAMES = dict(zip(MODES, (mark("Raw"), mark("Filtered"), mark("Baseline removed")), strict=True))


def unfocused(box: QComboBox, tip: str) -> QComboBox:
    """Keys stay with the traces after a choice."""
    box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    box.setToolTip(tip)
    box.setAccessibleName(tip)
    return box


class TraceControls:
    def __init__(self, view: TraceView, preferences: Preferences) -> None:
        self._view, self._preferences = view, preferences
        restore_passbands(view, preferences)
        self.mode = unfocused(choice((tr(name), mode) for mode, name in _MODE_NAMES.items()), tr("Signal shown"))
        self.mode.currentIndexChanged.connect(lambda: view.set_mode(self.mode.currentData()))
        self.target = unfocused(QComboBox(), tr("Which channel a label applies to"))
        self.target.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.target.setMinimumContentsLength(9)
        self.target.currentIndexChanged.connect(lambda: view.choose(self.target.currentData()))
        self.channels = QToolButton()
        self.channels.setText(tr("Channels") + " ▾")
        self._above_names = row()
        self._above_names.setSpacing(0)
        view.headers.setLayout(column(row(self._above_names, STRETCH), STRETCH))
        self.put_above_names(self.channels)
        self.channels.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.channels.clicked.connect(self._show_menu)
        view.lanes_changed.connect(self._list_targets)
        self._list_targets()

    def put_above_names(self, *buttons: QToolButton) -> None:
        for button in buttons:
            button.setProperty("kind", "flat")
            button.setFixedHeight(STRIP_PX)
            self._above_names.addWidget(button)

    @cached_property
    def filter(self) -> FilterDialog:
        return FilterDialog(self._view, self._preferences, self._show_filtered)

    def _show_filtered(self) -> None:
        self.mode.setCurrentIndex(self.mode.findData("filtered"))
        self._view.set_mode("filtered")

    def _list_targets(self) -> None:
        names = [(tr("All channels"), ALL_CHANNELS), *((name, name) for name in self._view.shown_channels)]
        fill_choice(self.target, names, self._view.chosen_channel)

    def _show_menu(self) -> None:
        menu = QMenu(self.channels)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, lane in self._view.channel_lanes.items():
            action = menu.addAction(plain_caption(name))
            action.setCheckable(True)
            action.setChecked(lane.visible)
            action.toggled.connect(lambda visible, name=name: self._view.set_visible([name], visible))
        menu.popup(self.channels.mapToGlobal(self.channels.rect().bottomLeft()))

    def commands(self) -> dict[str, Command]:
        view, mode = self._view, self.mode
        return {
            "next_channel": Command(lambda: view.choose_next(1)),
            "previous_channel": Command(lambda: view.choose_next(-1)),
            "all_channels": Command(lambda: view.choose(ALL_CHANNELS)),
            "taller": Command(lambda: view.magnify(view.chosen, 1.5)),
            "shorter": Command(lambda: view.magnify(view.chosen, 1 / 1.5)),
            "fit": Command(lambda: view.fit(view.chosen)),
            "hide": Command(lambda: view.set_visible([view.chosen], False), lambda: bool(view.chosen)),
            "show_all": Command(lambda: view.set_visible(view.channel_lanes, True)),
            "mode": Command(lambda: mode.setCurrentIndex((mode.currentIndex() + 1) % mode.count())),
            "filter": Command(lambda: self.filter.begin(), lambda: bool(view.shown_channels)),
        }
