"""Raw bytes beside decoded values, live from the device or pasted, so that a wrong layout is plain to see."""

import threading

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import QHeaderView, QPlainTextEdit, QTabWidget, QTreeWidget, QTreeWidgetItem, QWidget

from app.acquisition.devices.described import DescribedSettings
from app.acquisition.wire.layout import Frame, PacketLayout, Rejected
from app.errors import InputError
from app.operations.recording.packets import Capture, Inspection, hex_dump, inspect, pasted_bytes
from app.text import tr
from app.widgets import theme
from app.widgets.common import button, column, plain_label, plain_tip, row
from app.widgets.rig.preview import Preview

REFRESH_MS = 300
SHOWN_ROWS = 100
SHOWN_BYTES, SHOWN_VALUES = 96, 12


class Inspector(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._settings: DescribedSettings | None = None
        self._capture: Capture | None = None  # kept after it stops, so that layouts can be tried on its bytes
        self._closers: list[threading.Thread] = []
        self.listen_button = button(tr("Listen"), self._toggle)
        self.listen_button.setToolTip(plain_tip(tr("Connect to the device and show what it sends.")))
        self.pasted = QPlainTextEdit(tabChangesFocus=True)
        self.pasted.setPlaceholderText(tr("Or paste bytes here as hex (A5 5A 00 …), or lines for a text layout."))
        self.pasted.setAccessibleName(tr("Pasted bytes"))
        self.pasted.setFixedHeight(50)
        self.pasted.textChanged.connect(self._paste)
        self.rows = QTreeWidget()
        self.rows.setRootIsDecorated(False)
        self.rows.setHeaderLabels([tr("Raw bytes"), tr("Counter"), tr("Decoded values")])
        self.rows.header().setStretchLastSection(False)
        for place, mode in enumerate(("Stretch", "ResizeToContents", "Stretch")):
            self.rows.header().setSectionResizeMode(place, QHeaderView.ResizeMode[mode])
        self.dump = QPlainTextEdit(readOnly=True)
        self.dump.setAccessibleName(tr("Hex dump"))
        self.dump.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.dump.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.views = QTabWidget()
        self.views.addTab(self.dump, tr("Hex dump"))
        self.views.addTab(self.rows, tr("Frames"))
        self.summary, self.warning = plain_label(wrap=True), plain_label(kind="error", wrap=True)
        self._preview = Preview()
        self._timer = QTimer(self, interval=REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        heading, source = plain_label(tr("Packet inspector"), "heading"), row(self.listen_button, self.pasted)
        parts = (heading, source, self.views, self._preview, self.summary, self.warning)
        self.setLayout(layout := column(*parts, margin=8))
        layout.setStretchFactor(self.views, 2)
        layout.setStretchFactor(self._preview, 1)

    def set_settings(self, settings: DescribedSettings | None) -> None:
        """None while the device's settings are wrong."""
        self._settings = settings
        self._refresh()

    def stop(self, wait: bool = False) -> None:
        if self._timer.isActive() and self._capture:
            self._timer.stop()
            self.listen_button.setText(tr("Listen"))
            self._closers.append(threading.Thread(target=self._capture.stop, name="inspector"))
            self._closers[-1].start()
        for closer in self._closers if wait else ():
            closer.join()

    def _toggle(self) -> None:
        if self._timer.isActive():
            self.stop()
        elif self._settings:
            self.pasted.clear()
            self._capture = Capture(self._settings)
            self.listen_button.setText(tr("Stop"))
            self._timer.start()
        self._refresh()

    def _paste(self) -> None:
        self.stop()
        self._capture = None
        self._refresh()

    def _refresh(self) -> None:
        settings, listening = self._settings, self._timer.isActive()
        self.listen_button.setEnabled(listening or settings is not None)
        if not settings:
            self._show_nothing(tr("Correct the device's settings first."))
            return
        layout = settings.layout
        try:
            pasted = pasted_bytes(self.pasted.toPlainText(), layout)
        except InputError as error:
            self._show_nothing("", str(error))
            return
        inspection = self._capture.inspect(settings) if self._capture else inspect(settings, pasted)
        alarm = self._capture.alarm if self._capture and listening else ""
        if inspection.data:
            self._show(inspection, settings, alarm)
        elif listening:
            self._show_nothing(tr("Waiting for data…"), alarm)
        else:
            size = tr("This layout has {size} bytes a frame.", size=layout.frame_bytes)
            self._show_nothing(size if layout.format == "binary" else "", settings.unrecorded_warning)

    def _show_nothing(self, summary: str, warning: str = "") -> None:
        self.rows.clear()
        self.dump.clear()
        self._preview.show_traces([])
        self.summary.setText(summary)
        self.warning.setText(warning)

    def _show(self, inspection: Inspection, settings: DescribedSettings, alarm: str) -> None:
        items = inspection.items[-SHOWN_ROWS:] if self._capture else inspection.items[:SHOWN_ROWS]
        layout = settings.layout
        self.rows.clear()
        self.rows.addTopLevelItems([_row(item, layout) for item in items])
        place = self.dump.verticalScrollBar().value()
        self.dump.setPlainText(hex_dump(inspection))
        self.dump.verticalScrollBar().setValue(place)
        pairs = zip(settings.channels, inspection.values, strict=True)
        self._preview.show_traces([(channel.name, channel.role, values) for channel, values in pairs])
        self.summary.setText(inspection.summary)
        self.warning.setText(" ".join([alarm, *inspection.warnings]).strip())


def _row(item: Frame | Rejected, layout: PacketLayout) -> QTreeWidgetItem:
    raw = item.raw[:SHOWN_BYTES]
    shown = repr(raw)[2:-1] if layout.format == "text" else raw.hex(" ").upper()
    shown += " …" if len(raw) < len(item.raw) else ""
    if isinstance(item, Rejected):
        cells = [shown, "", tr(item.reason)]
    else:
        samples = (", ".join(f"{value:.8g}" for value in sample) for sample in item.values.T[:SHOWN_VALUES])
        cells = [shown, "" if item.counter is None else str(item.counter), " | ".join(samples)]
    line = QTreeWidgetItem(cells)
    line.setFont(0, QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    for place, text in enumerate(cells):
        line.setToolTip(place, plain_tip(text))
        if isinstance(item, Rejected):
            line.setForeground(place, QColor(theme.current().bad))
    return line
