"""Edits a rig and saves it, with no TOML to write."""

import copy
import re
from functools import partial
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QDialog, QListWidget, QMenu, QPushButton, QStackedWidget, QWidget

from app.acquisition.devices.described import DescribedSettings
from app.acquisition.fields import FieldError, settings_of
from app.acquisition.rig import KINDS, Rig, load_rig, read_rig_table, rig_from_table, rig_table, save_rig, shipped_rigs
from app.errors import InputError, StorageError
from app.operations.recording.probing import unused_name
from app.text import tr
from app.widgets.common import STRETCH, ask_save_path, button, column, confirm, fit_screen, plain_label, row, show_error
from app.widgets.rig.adding import AddSensorDialog
from app.widgets.rig.forms import SettingsForm, Table, editable
from app.widgets.rig.page import DevicePage


class RigDialog(QDialog):
    """After it is accepted, `saved_path` is the rig file. A shipped or faulty file is only ever saved as a copy."""

    def __init__(self, path: Path | None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Rig set-up"))
        fit_screen(self, 1180, 660)
        self.saved_path: Path | None = None
        table, fault = _read(path)
        self._path = None if fault or not path or _is_shipped(path) else path
        self._table = {**editable(Rig, {**table, "device": []}), "device": []}
        self._pages: list[DevicePage] = []
        self._build(fault)
        for device in _editable_devices(table.get("device")):
            self._append(device)
        self.devices.setCurrentRow(0)
        self._as_opened = copy.deepcopy(self._table)
        self._check()

    def _build(self, fault: str) -> None:
        self.devices = QListWidget()
        self.devices.setSpacing(4)
        self.devices.setMinimumWidth(210)
        self.devices.setMaximumWidth(240)
        self.devices.setAccessibleName(tr("Devices"))
        self.devices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.devices.currentRowChanged.connect(self._select)
        self._stack = QStackedWidget()
        empty = plain_label(
            tr("Press Add a sensor, and its packet is worked out for you. For a DAQ, press Add by hand."),
            "muted",
            wrap=True,
        )
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(empty)
        menu, add = QMenu(self), QPushButton(tr("Add by hand"), autoDefault=False)
        for name, kind in KINDS.items():
            menu.addAction(tr(kind.title), partial(self.add_device, name))
        add.setMenu(menu)
        self.sensor_button = button(tr("Add a sensor…"), self._add_sensor)
        self.remove_button = button(tr("Remove"), self._remove)
        self.problem = plain_label(kind="error", wrap=True)
        self.save_button = button(
            tr("Save") if self._path else tr("Save as…"), lambda: self._save(self._path), "primary"
        )
        save_copy = button(tr("Save as…"), lambda: self._save(None))
        notice = plain_label(tr("{fault} What could be read is shown below.", fault=fault), "error", wrap=True)
        form = SettingsForm(Rig, self._table, self._check)
        side = column(self.devices, self.sensor_button, row(add, self.remove_button))
        body = row(side, self._stack, grow=self._stack)
        buttons = row(self.problem, STRETCH, save_copy, self.save_button, button(tr("Cancel"), self.reject))
        buttons.setStretch(0, 100)
        self.setLayout(column(notice, form, body, buttons, margin=10, grow=body))
        notice.setHidden(not fault)
        save_copy.setHidden(not self._path)

    @property
    def page(self) -> DevicePage:
        """The editor of the selected device."""
        return self._pages[self.devices.currentRow()]

    def _add_sensor(self) -> None:
        for page in self._pages:
            page.release(wait=True)
        devices = self._table["device"]
        taken = [each["name"] for device in devices for each in (device, *device.get("channel", ()))]
        adding = AddSensorDialog(self, lambda _table: True, tr("Add to the rig"), taken)
        if adding.exec() and adding.table:
            self.add_device(**adding.table)
            if adding.advanced:
                self.page.reveal(("packet",))
        adding.deleteLater()

    def add_device(self, kind: str, **known: object) -> None:
        """What is not `known` is taken from the kind's example."""
        settings, devices = KINDS[kind], self._table["device"]
        device = {"kind": kind, **editable(settings, {"name": tr(settings.title), **settings.example, **known})}
        device["name"] = unused_name(device["name"], [other["name"] for other in devices])
        taken = [channel["name"] for other in devices for channel in other.get("channel", ())]
        for channel in device.get("channel", ()):
            channel["name"] = unused_name(channel["name"], taken)
        self._append(device)
        self.devices.setCurrentRow(len(devices) - 1)
        self._check()

    def _append(self, device: Table) -> None:
        self._table["device"].append(device)
        self._pages.append(DevicePage(device, self._check))
        self._stack.addWidget(self._pages[-1])
        self.devices.addItem("")

    def _remove(self) -> None:
        position = self.devices.currentRow()
        self.devices.setCurrentRow(-1)
        page = self._pages.pop(position)
        page.release(wait=True)
        self._stack.removeWidget(page)
        page.deleteLater()
        del self._table["device"][position]
        self.devices.takeItem(position)
        self.devices.setCurrentRow(min(position, len(self._pages) - 1))
        self._check()

    def _select(self, position: int) -> None:
        for page in self._pages:
            page.release()
        self._stack.setCurrentIndex(position + 1)

    def _check(self, reveal: bool = False) -> Rig | None:
        for position, device in enumerate(self._table["device"]):
            title = tr(KINDS[device["kind"]].title)
            self.devices.item(position).setText(title if device["name"] == title else f"{device['name']}\n    {title}")
        self.remove_button.setEnabled(bool(self._pages))
        self.save_button.setEnabled(bool(self._pages))
        if not self._pages:
            self.problem.clear()
            return None
        try:
            rig = rig_from_table(self._table)
        except FieldError as error:
            self.problem.setText(" › ".join(self._place(error.path)) + ": " + error.problem)
            if reveal and len(error.path) > 2:
                self.devices.setCurrentRow(int(error.path[1]))
                self.page.reveal(error.path[2:])
            return None
        described = [device for device in rig.devices if isinstance(device, DescribedSettings)]
        self.problem.setText(" ".join(f"{x.name}: {x.unrecorded_warning}" for x in described if x.unrecorded_warning))
        return rig

    def _place(self, path: tuple[str | int, ...]) -> list[str]:
        """A path in the words of this panel."""
        words: list[str] = []
        kind: type = Rig
        table = self._table
        for step in path:
            if isinstance(step, int):
                rows: list[Table] = list(table)  # type: ignore[arg-type]
                table = rows[step]
                kind = KINDS.get(table.get("kind", ""), kind)
                words[-1] = table["name"] or f"{words[-1]} {step + 1}"
            else:
                item = next(item for item in settings_of(kind) if item.key == step)
                kind, table = item.type, table[step]
                words.append(tr(item.rule.label))
        return words

    def _save(self, path: Path | None) -> None:
        if not (rig := self._check(reveal=True)):
            return
        untouched = path is not None and path.exists() and self._table == self._as_opened  # keeps its comments
        if (path := path or _ask_path(self, rig, self._path)) and (untouched or _write(self, rig, path)):
            self.saved_path = path
            self.accept()

    def reject(self) -> None:
        if self._table == self._as_opened or confirm(self, tr("Discard the changes to this rig?"), tr("Discard")):
            super().reject()

    def done(self, result: int) -> None:
        for page in self._pages:
            page.release(wait=True)  # the recording is about to need the device
        super().done(result)


def add_sensor(parent: QWidget | None) -> Path | None:
    """Make a new rig of one sensor. Returns the file, unless the operator gives up."""
    path: Path | None = None

    def save(table: Table) -> bool:
        nonlocal path
        rig = rig_from_table({"name": table["name"], "device": [table]})
        path = _ask_path(adding, rig)
        return bool(path and _write(adding, rig, path))

    adding = AddSensorDialog(parent, save, tr("Save…"))
    accepted = adding.exec()
    adding.deleteLater()
    if not (accepted and adding.advanced):
        return path if accepted else None
    dialog = RigDialog(None, parent)
    if adding.table:
        dialog.add_device(**adding.table)
        dialog.page.reveal(("packet",))
    dialog.exec()
    dialog.deleteLater()
    return dialog.saved_path


def _ask_path(parent: QWidget, rig: Rig, present: Path | None = None) -> Path | None:
    documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    folder = documents if documents.is_dir() else Path.home()
    stem = re.sub(r"\W+", "-", rig.name[:60]).strip("-").lower() or "rig"
    return ask_save_path(parent, tr("Save the rig"), tr("Rigs (*.toml)"), present or folder / f"{stem}.toml")


def _write(parent: QWidget, rig: Rig, path: Path) -> bool:
    try:
        if _is_shipped(path):
            raise StorageError(tr("That rig comes with PulseBench. Save your copy in another folder."))
        save_rig(rig, path, force=True)
    except StorageError as error:
        show_error(parent, str(error))
        return False
    return True


def _read(path: Path | None) -> tuple[Table, str]:
    """As much of the file as can be read, and what is wrong with it."""
    if not path:
        return {"name": tr("My rig")}, ""
    try:
        table = rig_table(load_rig(path))
    except InputError as error:
        try:
            return read_rig_table(path), str(error)
        except InputError:
            return {"name": path.stem}, str(error)
    if _is_shipped(path):
        table |= {key: tr(table[key]) for key in ("name", "description") if key in table}
    return table, ""


def _editable_devices(devices: object) -> list[Table]:
    tables = [device for device in devices if isinstance(device, dict)] if isinstance(devices, list) else []
    kinds = [str(device.get("kind")).lower() for device in tables]
    return [
        {"kind": kind, **editable(KINDS[kind], device)}
        for kind, device in zip(kinds, tables, strict=True)
        if kind in KINDS
    ]


def _is_shipped(path: Path) -> bool:
    return path.resolve() in [shipped.resolve() for shipped in shipped_rigs()]
