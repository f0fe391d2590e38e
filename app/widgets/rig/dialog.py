"""Edits a rig and saves it, with no TOML to write."""

import copy
import re
from collections.abc import Collection
from functools import partial
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QDialog, QListWidget, QMenu, QPushButton, QStackedWidget, QWidget

from app.acquisition.fields import FieldError, settings_of
from app.acquisition.rig import KINDS, Rig, load_rig, read_rig_table, rig_from_table, rig_table, save_rig, shipped_rigs
from app.errors import InputError, StorageError
from app.text import tr
from app.widgets.common import STRETCH, ask_save_path, button, column, confirm, fit_screen, plain_label, row, show_error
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
        self.devices.setFixedWidth(210)
        self.devices.setAccessibleName(tr("Devices"))
        self.devices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.devices.currentRowChanged.connect(self._select)
        self._stack = QStackedWidget()
        empty = plain_label(tr("Add the first device with the button on the left."), "muted")
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(empty)
        menu, add = QMenu(self), QPushButton(tr("Add device"), autoDefault=False)
        for name, kind in KINDS.items():
            menu.addAction(tr(kind.title), partial(self.add_device, name))
        add.setMenu(menu)
        self.remove_button = button(tr("Remove"), self._remove)
        self.problem = plain_label(kind="error", wrap=True)
        self.save_button = button(
            tr("Save") if self._path else tr("Save as…"), lambda: self._save(self._path), "primary"
        )
        save_copy = button(tr("Save as…"), lambda: self._save(None))
        notice = plain_label(tr("{fault} What could be read is shown below.", fault=fault), "error", wrap=True)
        form = SettingsForm(Rig, self._table, self._check)
        side = column(self.devices, row(add, self.remove_button))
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

    def add_device(self, kind_name: str) -> None:
        kind, devices = KINDS[kind_name], self._table["device"]
        device = {"kind": kind_name, **editable(kind, kind.example)}
        device["name"] = _unused(tr(kind.title), [other["name"] for other in devices])
        taken = [channel["name"] for other in devices for channel in other.get("channel", ())]
        for channel in device.get("channel", ()):
            channel["name"] = _unused(channel["name"], taken)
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
        try:
            rig = rig_from_table(self._table)
        except FieldError as error:
            self.problem.setText(" › ".join(self._place(error.path)) + ": " + error.problem)
            if reveal and len(error.path) > 2:
                self.devices.setCurrentRow(int(error.path[1]))
                self.page.reveal(error.path[2:])
            return None
        self.problem.clear()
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
        if not (path := path or self._ask_path(rig)):
            return
        try:
            if _is_shipped(path):
                raise StorageError(tr("That rig comes with PulseBench. Save your copy in another folder."))
            if not untouched:
                save_rig(rig, path, force=True)
        except StorageError as error:
            show_error(self, str(error))
            return
        self.saved_path = path
        self.accept()

    def _ask_path(self, rig: Rig) -> Path | None:
        documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
        folder = documents if documents.is_dir() else Path.home()
        stem = re.sub(r"\W+", "-", rig.name[:60]).strip("-").lower() or "rig"
        return ask_save_path(self, tr("Save the rig"), tr("Rigs (*.toml)"), self._path or folder / f"{stem}.toml")

    def reject(self) -> None:
        if self._table == self._as_opened or confirm(self, tr("Discard the changes to this rig?"), tr("Discard")):
            super().reject()

    def done(self, result: int) -> None:
        for page in self._pages:
            page.release(wait=True)  # the recording is about to need the device
        super().done(result)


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


def _unused(name: str, taken: Collection[str]) -> str:
    candidates = (name, *(f"{name}_{number}" for number in range(2, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate not in taken)
