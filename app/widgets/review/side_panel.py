"""The tabs beside the traces, and the keys that work their lists."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.operations.labelling.marking import Marking
from app.text import tr
from app.widgets.actions import Command
from app.widgets.page import Shell
from app.widgets.review import lists
from app.widgets.review.agreement import AgreementPanel
from app.widgets.review.condition_panel import ConditionPanel
from app.widgets.review.item_list import ItemList
from app.widgets.review.measure_panel import MeasurePanel


class SidePanel(QTabWidget):
    chosen = Signal(object)  # an annotation of any list
    opened = Signal(object)

    def __init__(self, shell: Shell, marking: Marking, catch_up: Callable[[], None]) -> None:
        super().__init__()
        self._shell, self._marking = shell, marking
        self.labels, self.markers = lists.LabelList(), lists.marker_list()
        self.conditions, self.measure = ConditionPanel(shell, marking), MeasurePanel(shell, marking, catch_up)
        self.agreement = AgreementPanel(marking, shell.actions)
        self._tables: dict[QWidget, ItemList] = {
            self.labels: self.labels.table,
            self.markers: self.markers,
            self.conditions: self.conditions.table,
            self.measure: self.measure.table,
        }
        titles = (tr("Labels"), tr("Markers"), tr("Conditions"), tr("Measure"), tr("Raters"))
        for tab, title in zip((*self._tables, self.agreement), titles, strict=True):
            self.addTab(tab, title)
        for table in self._tables.values():
            table.chosen.connect(self.chosen)
            table.opened.connect(self.opened)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(260)

    @property
    def comparing(self) -> bool:
        return self.currentWidget() is self.agreement

    @property
    def works_on_ranges(self) -> bool:
        return self.currentWidget() in (self.conditions, self.measure)

    def reveal(self, tab: QWidget) -> None:
        self._shell.preferences.sidebar = True
        self.show()
        self.setCurrentWidget(tab)

    def commands(self) -> dict[str, Command]:
        def of_table(work: Callable[[ItemList], object]) -> Command:
            table = self._tables.get(self.currentWidget())
            return Command(lambda: table and work(table), lambda: table is not None)

        return {
            **self.conditions.commands(),
            **self.measure.commands(),
            "measure": Command(
                partial(self._toggle, self.measure), checked=lambda: self.currentWidget() is self.measure
            ),
            "agreement": Command(
                partial(self._toggle, self.agreement), lambda: not self._marking.blind, lambda: self.comparing
            ),
            "next_list": Command(self._next_tab),
            "filter_labels": Command(self._filter_labels),
            "previous_item": of_table(partial(ItemList.step, by=-1)),
            "next_item": of_table(partial(ItemList.step, by=1)),
            "sort_list": of_table(ItemList.sort_by_next_column),
            "reverse_list": of_table(ItemList.reverse),
        }

    def _toggle(self, tab: QWidget) -> None:
        self.reveal(self.labels if self.currentWidget() is tab and not self.isHidden() else tab)

    def _next_tab(self) -> None:
        later = [(self.currentIndex() + step) % self.count() for step in range(1, self.count() + 1)]
        if tab := self.widget(next(index for index in later if self.isTabEnabled(index))):
            self.reveal(tab)

    def _filter_labels(self) -> None:
        self.reveal(self.labels)
        self.labels.filter.setFocus()
        self.labels.filter.selectAll()

    def rebuild(self, raters: set[str]) -> None:
        marking, session = self._marking, self._marking.session
        if marking.blind and self.comparing:
            self.setCurrentWidget(self.labels)
        self.setTabEnabled(self.indexOf(self.agreement), not marking.blind)
        self.labels.show_labels(marking.shown_labels(), name_raters=bool(raters - {marking.rater}))
        self.markers.show_items(session.markers.values())
        self.conditions.show_conditions()
        self.measure.show_kept()

    def show_selection(self) -> None:
        self.labels.table.highlight(self._marking.label)
        self.markers.highlight(self._marking.point)
        for table in (self.conditions.table, self.measure.table):
            table.highlight(self._marking.span)
