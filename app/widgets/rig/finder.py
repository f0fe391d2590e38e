"""Lists the attached instruments of one family, so that the operator picks one instead of typing its address."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from app.operations.recording.devices import Finding, Found, discover
from app.text import tr
from app.widgets.common import STRETCH, button, column, plain_label, row
from app.widgets.tasks import TaskBar


class Finder(QWidget):
    chosen = Signal(object)  # the settings that pick the unit

    def __init__(self, family: str) -> None:
        super().__init__()
        self._family = family
        self._found: list[Found] = []
        radio = family == "bluetooth"
        self.search_button = button(tr("Scan") if radio else tr("Find"), self._search)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels([tr("Name"), tr("Signal"), tr("Details")])
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.setColumnHidden(1, not radio)
        self.list.itemSelectionChanged.connect(self._choose)
        self.message = plain_label(tr("Switch the device on or plug it in, then search for it."), "muted", wrap=True)
        self._bar = TaskBar()
        self._bar.failed.connect(self.message.setText)
        heading = plain_label(tr("Devices in range") if radio else tr("Attached devices"), "heading")
        top = row(heading, STRETCH, self.search_button)
        self.setLayout(column(top, self.list, self._bar, self.message, margin=8, grow=self.list))

    def stop(self) -> None:
        self._bar.stop()

    def _search(self) -> None:
        family = self._family
        self.message.clear()
        self._bar.start(tr("Searching…"), lambda progress: discover([family], progress=progress)[0], self._show)

    def _show(self, finding: Finding) -> None:
        self.list.clear()
        self._found = finding.found
        for found in finding.found:
            strength = "" if found.rssi_dbm is None else f"{found.rssi_dbm} dBm"
            self.list.addTopLevelItem(QTreeWidgetItem([found.name, strength, found.description]))
        self.message.setText(finding.advice or tr("Click a device to use it."))

    def _choose(self) -> None:
        for item in self.list.selectedItems():
            self.chosen.emit(self._found[self.list.indexOfTopLevelItem(item)].settings)
