"""Raw bytes beside decoded values, live from the device or pasted, so that a wrong layout is plain to see."""

import threading

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QFontDatabase, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QPlainTextEdit, QTreeWidget, QTreeWidgetItem, QWidget

from app.acquisition.devices.described import DescribedSettings
from app.acquisition.wire.layout import Frame, PacketLayout, Rejected
from app.errors import InputError
from app.operations.recording.packets import Capture, Inspection, inspect, pasted_bytes
from app.text import tr
from app.widgets import theme
from app.widgets.common import button, column, plain_label, plain_tip, row

REFRESH_MS = 300
SHOWN_ROWS = 100
SHOWN_BYTES, SHOWN_VALUES = 96, 12
PLOTTED_SAMPLES = 2000


class _Preview(QWidget):
    """The decoded channels, each at its own scale. A wrong sign or byte order shows as jumps or noise."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(44)
        self._traces: list[tuple[str, str, np.ndarray]] = []

    def show_traces(self, traces: list[tuple[str, str, np.ndarray]]) -> None:
        """Name, role and values."""
        self._traces = [(name, role, x[np.isfinite(x)][-PLOTTED_SAMPLES:]) for name, role, x in traces]
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            drawn = [trace for trace in self._traces if len(trace[2]) > 1]
            if not drawn:
                painter.setPen(QColor(colours.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, tr("The decoded signal appears here."))
                return
            captions = [f"{name}  {values.min():g} … {values.max():g}" for name, _, values in drawn]
            left = min(self.width() // 3, 12 + max(map(painter.fontMetrics().horizontalAdvance, captions)))
            height = self.height() / len(drawn)
            for lane, (_name, role, values) in enumerate(drawn):
                x = np.linspace(left, self.width() - 4, len(values))
                y = height * (lane + 0.92 - 0.84 * (values - values.min()) / (np.ptp(values) or 1))
                painter.setPen(QColor(colours.role_colour(role)))
                painter.drawPolyline([QPointF(*point) for point in zip(x.tolist(), y.tolist(), strict=True)])
                painter.drawText(
                    4, int(lane * height), left - 8, int(height), Qt.AlignmentFlag.AlignVCenter, captions[lane]
                )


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
        self.summary, self.warning = plain_label(wrap=True), plain_label(kind="error", wrap=True)
        self._preview = _Preview()
        self._timer = QTimer(self, interval=REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        heading, source = plain_label(tr("Packet inspector"), "heading"), row(self.listen_button, self.pasted)
        parts = (heading, source, self.rows, self._preview, self.summary, self.warning)
        self.setLayout(layout := column(*parts, margin=8))
        layout.setStretchFactor(self.rows, 2)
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
        if inspection.items:
            self._show(inspection, settings, alarm)
        elif listening:
            self._show_nothing(tr("Waiting for data…"), alarm)
        else:
            size = tr("This layout has {size} bytes a frame.", size=layout.frame_bytes)
            self._show_nothing(size if layout.format == "binary" else "")

    def _show_nothing(self, summary: str, warning: str = "") -> None:
        self.rows.clear()
        self._preview.show_traces([])
        self.summary.setText(summary)
        self.warning.setText(warning)

    def _show(self, inspection: Inspection, settings: DescribedSettings, alarm: str) -> None:
        items = inspection.items[-SHOWN_ROWS:] if self._capture else inspection.items[:SHOWN_ROWS]
        layout = settings.layout
        self.rows.clear()
        self.rows.addTopLevelItems([_row(item, layout) for item in items])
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
