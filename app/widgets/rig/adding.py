"""Add a sensor: choose its port or its Bluetooth name, see its traces running, confirm the names, save."""

import threading
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QHeaderView,
    QLineEdit,
    QStackedWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from app.acquisition.devices.described import DescribedSettings
from app.acquisition.fields import FieldError
from app.acquisition.rig import Rig, device_from_table
from app.operations.recording.devices import Finding, discover
from app.operations.recording.probing import Proposal, SensorProbe
from app.text import tr
from app.widgets.common import STRETCH, button, column, fit_screen, plain_label, row
from app.widgets.rig.forms import Table
from app.widgets.rig.proposal import ProposalView
from app.widgets.tasks import TaskBar

REFRESH_MS = 200
SHOWN_S = 5.0


class AddSensorDialog(QDialog):
    """`keep` gets the device's table and says whether it was kept. Once accepted, `table` is that device.

    If the operator asks for the advanced view instead, `advanced` is set and `table` is as much as is known.
    """

    def __init__(
        self, parent: QWidget | None, keep: Callable[[Table], bool], keep_text: str, taken: Collection[str] = ()
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Add a sensor"))
        fit_screen(self, 1100, 620)
        self.table: Table = {}
        self.advanced = False
        self.views: list[ProposalView] = []
        self._keep, self._taken = keep, taken
        self._probe: SensorProbe | None = None
        self._closers: list[threading.Thread] = []
        self._choice: dict[str, Any] = {}
        self._timer = QTimer(self, interval=REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._choosing_page())
        self._pages.addWidget(self._listening_page())
        self.problem = plain_label(kind="error", wrap=True)
        self.back_button = button(tr("Back"), self._back)
        self.listen_button = button(tr("Listen"), self._listen, "primary")
        self.keep_button = button(keep_text, self._finish, "primary")
        self.advanced_button = button(tr("Advanced…"), self._to_advanced)
        self.advanced_button.setToolTip(tr("See the raw bytes, and edit every setting."))
        buttons = row(self.advanced_button, STRETCH, self.back_button, self.listen_button, self.keep_button)
        buttons.addWidget(button(tr("Cancel"), self.reject))
        self.setLayout(column(self._pages, self.problem, buttons, margin=12, grow=self._pages))
        self._update()
        self._search()

    def _choosing_page(self) -> QWidget:
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName(tr("Attached devices"))
        self.list.setHeaderLabels([tr("Name"), tr("Connection"), tr("Details")])
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.itemSelectionChanged.connect(self._update)
        self.list.itemPressed.connect(lambda: self.port.clear())
        self.list.itemActivated.connect(self._listen)
        self._searches = {"serial": TaskBar(), "bluetooth": TaskBar()}
        self._advice = {family: plain_label(kind="muted", wrap=True) for family in self._searches}
        self.port: QLineEdit = QLineEdit(placeholderText=tr("Only if it is not listed"))
        self.port.setAccessibleName(tr("Another port"))
        self.port.textChanged.connect(self._update)
        self.start_command = QLineEdit()
        self.start_command.setAccessibleName(tr("Start command"))
        self.start_command.setPlaceholderText(tr("Only if it waits for one: 01 FF, or text:START\\n"))
        heading = plain_label(
            tr("Plug the sensor in or switch it on, put it on the subject, and choose it."), "heading"
        )
        others = row(plain_label(tr("Another port")), self.port, plain_label(tr("Start command")), self.start_command)
        top, page = row(heading, STRETCH, button(tr("Search again"), self._search)), QWidget()
        page.setLayout(column(top, self.list, *self._searches.values(), *self._advice.values(), others, grow=self.list))
        return page

    def _listening_page(self) -> QWidget:
        self.heading = plain_label(kind="heading", wrap=True)
        self.name = QLineEdit()
        self.name.setAccessibleName(tr("Sensor name"))
        self.name.setFixedWidth(300)
        self.name.textChanged.connect(self._update)
        self._naming = QWidget()
        self._naming.setLayout(row(plain_label(tr("Sensor name")), self.name, STRETCH))
        self._bar, self._group = TaskBar(), QButtonGroup(self)
        self._bar.failed.connect(self._failed)
        self._bar.cancelled.connect(self._back)
        self._shelf, page = row(), QWidget()
        layout = column(self.heading, self._naming, self._bar, self._shelf, STRETCH)
        layout.setStretchFactor(self._shelf, 1000)
        page.setLayout(layout)
        return page

    def _search(self) -> None:
        self.list.clear()
        titles = {"serial": tr("Looking for serial ports…"), "bluetooth": tr("Looking for Bluetooth devices…")}
        for family, bar in self._searches.items():
            self._advice[family].hide()
            bar.start(titles[family], partial(_discover, family), self._list)

    def _list(self, finding: Finding) -> None:
        wired = finding.family == "serial"
        for position, found in enumerate(finding.found):
            link = tr("Serial port") if wired else tr("Bluetooth") + f", {found.rssi_dbm} dBm"
            item = QTreeWidgetItem([found.name, link, found.description])
            item.setData(0, Qt.ItemDataRole.UserRole, found.settings)
            self.list.insertTopLevelItem(position if wired else self.list.topLevelItemCount(), item)
        self._advice[finding.family].setText(finding.advice)
        self._advice[finding.family].setVisible(bool(finding.advice))

    def _chosen(self) -> dict[str, Any]:
        if port := self.port.text().strip():
            return {"port": port}
        return next((item.data(0, Qt.ItemDataRole.UserRole) for item in self.list.selectedItems()), {})

    def _listen(self) -> None:
        if not self._chosen():
            return
        self._choice = {**self._chosen(), "start_command": self.start_command.text().strip()}
        for bar in self._searches.values():
            bar.cancel()
        self._release(wait=True)
        try:
            self._probe = probe = SensorProbe(self._choice)
        except FieldError as error:
            self.problem.setText(error.problem)
            return
        self._pages.setCurrentIndex(1)
        self._bar.start(self._source_name, partial(probe.work_out, taken=self._taken), self._propose)
        self._timer.start()
        self._update()
        self._refresh()

    @property
    def _source_name(self) -> str:
        return next(self._choice[key] for key in ("port", "advertised_name", "address") if self._choice.get(key))

    def _failed(self, message: str) -> None:
        self._back()
        self.problem.setText(f"{self._source_name}: {message}")

    def _propose(self, proposals: list[Proposal]) -> None:
        two = len(proposals) > 1
        for number, proposal in enumerate(proposals, 1):
            view = ProposalView(proposal, tr("Reading {number}", number=number) if two else "", self._update)
            self.views.append(view)
            self._group.addButton(view.chosen)
            self._shelf.addWidget(view, 1)
        if two:
            self.heading.setText(tr("Two readings fit. Choose the one whose traces and values look right."))
        elif isinstance(proposals[0].device, DescribedSettings):
            self.heading.setText(tr("Check the traces, and confirm each name and role."))
        else:
            self.heading.setText(tr("PulseBench knows this kind of sensor. Confirm its names."))
        self.name.setText(proposals[0].device.name)
        self.views[0].chosen.setChecked(proposals[0].preferred)
        self._update()
        self._refresh()
        self.keep_button.setFocus()

    def _refresh(self) -> None:
        if not (probe := self._probe):
            return
        if not self.views:
            self.heading.setText(probe.activity or tr("Connecting…"))
            return
        for view in self.views:
            if isinstance(view.device, DescribedSettings):
                view.show_values(probe.recent(view.device, SHOWN_S))
        if any(isinstance(view.device, DescribedSettings) for view in self.views):
            self.problem.setText(self._fault() or probe.alarm)

    def _current(self) -> Table:
        view = next((view for view in self.views if view.chosen.isChecked()), None)
        return {**view.table, "name": self.name.text()} if view else {}

    def _fault(self) -> str:
        try:
            if table := self._current():
                Rig(devices=(device_from_table(table),))
        except FieldError as error:
            return error.problem
        return ""

    def _update(self) -> None:
        choosing, fault = self._pages.currentIndex() == 0, self._fault()
        self.problem.setText(fault)
        self._naming.setVisible(bool(self.views))
        self.back_button.setHidden(choosing)
        self.listen_button.setVisible(choosing)
        self.listen_button.setEnabled(bool(self._chosen()))
        self.keep_button.setHidden(choosing)
        self.keep_button.setEnabled(bool(self._current()) and not fault)
        (self.listen_button if choosing else self.keep_button).setDefault(True)

    def _back(self) -> None:
        self._release()
        for view in self.views:
            view.hide()
            view.deleteLater()
        self.views = []
        self._pages.setCurrentIndex(0)
        self._update()

    def _finish(self) -> None:
        if (table := self._current()) and self._keep(table):
            self.table = table
            self.accept()

    def _to_advanced(self) -> None:
        chosen = {**self._chosen(), "start_command": self.start_command.text().strip()} if self._chosen() else {}
        known = chosen and {"kind": "serial" if "port" in chosen else "ble", **chosen}
        self.table, self.advanced = self._current() or (self.views[0].table if self.views else known), True
        self.accept()

    def _release(self, wait: bool = False) -> None:
        self._timer.stop()
        self._bar.stop()
        if self._probe:
            self._closers.append(threading.Thread(target=self._probe.stop, name="probe"))
            self._closers[-1].start()
            self._probe = None
        for closer in self._closers if wait else ():
            closer.join()

    def done(self, result: int) -> None:
        for bar in self._searches.values():
            bar.stop()
        self._release(wait=True)  # the recording is about to need the device
        super().done(result)


def _discover(family: str, progress: Callable[[float], None]) -> Finding:
    return discover([family], progress=progress)[0]
