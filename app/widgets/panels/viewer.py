"""A panel's sheets: one at a time, with tabs to choose it and a bar to move through time."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QScrollBar, QTabBar, QToolButton, QWidget

from app.operations.figures.model import Sheet, Zoom
from app.text import tr
from app.widgets.common import STRETCH, column, plain_caption, plain_tip, row
from app.widgets.panels.canvas import SheetCanvas

STEPS_PER_S = 20


def tab_bar() -> QTabBar:
    return QTabBar(drawBase=False, expanding=False)


class SheetViewer(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: Sequence[Sheet] = []
        self.zooms: dict[Sheet, Zoom] = {}
        self.canvas = SheetCanvas()
        self.tabs = tab_bar()
        self.scroll_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.scroll_bar.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.scroll_bar.setAccessibleName(tr("Time in view"))
        self.zoom_in, self.zoom_out, self.zoom_all = QToolButton(), QToolButton(), QToolButton()
        for control, text in ((self.zoom_in, "+"), (self.zoom_out, "−"), (self.zoom_all, tr("Show all"))):
            control.setText(text)
        for control, tip, action in (
            (
                self.zoom_in,
                tr("Zoom in. Or drag across a plot, or turn the wheel with Ctrl."),
                lambda: self.canvas.scale_time(0.5),
            ),
            (self.zoom_out, tr("Zoom out"), lambda: self.canvas.scale_time(2)),
            (self.zoom_all, tr("Undo all zooming"), self.canvas.show_all),
        ):
            control.setToolTip(plain_tip(tip))
            control.clicked.connect(action)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.StyledPanel)
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A bar that came and went would change the width, and so the layout that decides on the bar.
        self._area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._area.setWidget(self.canvas)
        foot = row(self.tabs, STRETCH, self.scroll_bar, self.zoom_in, self.zoom_out, self.zoom_all)
        foot.setStretchFactor(self.scroll_bar, 12)
        foot.setSpacing(4)
        layout = column(self._area, foot, grow=self._area)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._show_current)
        self.scroll_bar.valueChanged.connect(self._scroll)
        self.canvas.zoomed.connect(self._follow_canvas)
        self._follow_canvas()

    def show_sheets(self, sheets: Sequence[Sheet], title: str = "") -> None:
        """Open at the sheet of that title, if there is one. A sheet that was shown before keeps its zoom."""
        self.sheets = sheets
        self.zooms = {sheet: self.zooms.get(sheet) or Zoom(sheet.view_s) for sheet in sheets}
        titles = [sheet.title for sheet in sheets]
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for each in titles:
            self.tabs.addTab(plain_caption(each))
        self.tabs.setCurrentIndex(titles.index(title) if title in titles else 0)
        self.tabs.blockSignals(False)
        self.tabs.setVisible(any(titles))
        self._show_current()

    def _show_current(self) -> None:
        sheet = self.sheets[self.tabs.currentIndex()]
        if sheet is not self.canvas.sheet:
            self.canvas.show_sheet(sheet, self.zooms[sheet])
            self._area.verticalScrollBar().setValue(0)

    def _follow_canvas(self) -> None:
        span_s, view_s, bar = self.canvas.sheet.span_s, self.canvas.time_s, self.scroll_bar
        bar.blockSignals(True)
        bar.setRange(0, 0)
        if span_s and view_s:
            page = round((view_s[1] - view_s[0]) * STEPS_PER_S)
            bar.setRange(0, max(0, round((span_s[1] - span_s[0]) * STEPS_PER_S) - page))
            bar.setPageStep(page)
            bar.setSingleStep(max(1, page // 5))
            bar.setValue(round((view_s[0] - span_s[0]) * STEPS_PER_S))
        bar.blockSignals(False)
        bar.setVisible(bar.maximum() > 0)
        self.zoom_in.setEnabled(bool(span_s))
        self.zoom_out.setEnabled(bar.maximum() > 0)
        self.zoom_all.setEnabled(bar.maximum() > 0 or bool(self.canvas.zoom.others))

    def _scroll(self, steps: int) -> None:
        if (span_s := self.canvas.sheet.span_s) and (view_s := self.canvas.time_s):
            self.canvas.show_time(span_s[0] + steps / STEPS_PER_S, view_s[1] - view_s[0])
