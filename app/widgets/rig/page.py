"""The tabs that edit one device."""

from collections.abc import Callable

from PySide6.QtWidgets import QTabWidget, QWidget

from app.acquisition.devices.described import DescribedSettings
from app.acquisition.fields import FieldError, settings_of
from app.acquisition.rig import KINDS, device_from_table
from app.operations.recording.devices import FAMILY_OF_SETTING
from app.text import tr
from app.widgets.common import row
from app.widgets.rig.finder import Finder
from app.widgets.rig.forms import ChannelGrid, SettingsForm, Table, scrolling
from app.widgets.rig.inspector import Inspector


class DevicePage(QTabWidget):
    def __init__(self, table: Table, changed: Callable[[], object]) -> None:
        super().__init__()
        self.table, self._changed = table, changed
        self.finder: Finder | None = None
        self.inspector: Inspector | None = None
        self._tabs: dict[str, QWidget] = {}
        kind = KINDS[table["kind"]]
        form = SettingsForm(kind, table, self._edited, hints=True)
        parts: list[QWidget] = [scrolling(form)]
        if family := next((family for key, family in FAMILY_OF_SETTING.items() if key in table), None):
            self.finder = Finder(family)
            self.finder.chosen.connect(form.set_texts)
            parts.append(self.finder)
        self._add_tab("", tr("Device"), *((part, 1) for part in parts))
        for item in sorted(settings_of(kind), key=lambda item: not item.many):
            if item.many:
                self._add_tab(item.key, tr(item.rule.label), (ChannelGrid(item.type, table[item.key], self._edited), 1))
            elif item.is_table:
                self.inspector = Inspector()
                packet = scrolling(layout_form := SettingsForm(item.type, table[item.key], self._edited))
                bar_px = packet.verticalScrollBar().sizeHint().width()
                packet.setMinimumWidth(layout_form.minimumSizeHint().width() + bar_px)
                self._add_tab(item.key, tr(item.rule.label), (packet, 1), (self.inspector, 2))
        self._update_inspector()

    def reveal(self, path: tuple[str | int, ...]) -> None:
        """Put the cursor in the setting that a `FieldError` of this device leads to."""
        tab = self._tabs.get(str(path[0]), self._tabs[""])
        self.setCurrentWidget(tab)
        editors = tab.findChildren(QWidget, str(path[-1]))
        line = next((step for step in path if isinstance(step, int)), 0)
        if line < len(editors):
            editors[line].setFocus()

    def release(self, wait: bool = False) -> None:
        """Let go of the hardware."""
        if self.inspector:
            self.inspector.stop(wait)
        if self.finder:
            self.finder.stop()

    def _add_tab(self, key: str, title: str, *shares: tuple[QWidget, int]) -> None:
        tab, layout = QWidget(), row()
        for widget, share in shares:
            layout.addWidget(widget, share)
        tab.setLayout(layout)
        self._tabs[key] = tab
        self.addTab(tab, title)

    def _edited(self) -> None:
        self._update_inspector()
        self._changed()

    def _update_inspector(self) -> None:
        if self.inspector:
            try:
                settings = device_from_table(self.table)
            except FieldError:
                settings = None
            self.inspector.set_settings(settings if isinstance(settings, DescribedSettings) else None)
