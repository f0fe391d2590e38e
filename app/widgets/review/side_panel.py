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
from app.widgets.review.item_list import ItemList


class SidePanel(QTabWidget):
    chosen = Signal(object)  # an annotation of any list
    opened = Signal(object)

    def __init__(self, shell: Shell, marking: Marking) -> None:
        super().__init__()
        self._shell, self._marking = shell, marking
        self.labels, self.events = lists.LabelList(), lists.event_list()
        self.agreement = AgreementPanel(marking, shell.actions)
        self._tables: dict[QWidget, ItemList] = {self.labels: self.labels.table, self.events: self.events}
        for tab, title in ((self.labels, tr("Labels")), (self.events, tr("Markers")), (self.agreement, tr("Raters"))):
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

    def reveal(self, tab: QWidget) -> None:
        self._shell.preferences.sidebar = True
        self.show()
        self.setCurrentWidget(tab)

    def commands(self) -> dict[str, Command]:
        def of_table(work: Callable[[ItemList], None]) -> Command:
            table = self._tables.get(self.currentWidget())
            return Command(lambda: table and work(table), lambda: table is not None)

        return {
            "agreement": Command(self._toggle_comparing, lambda: not self._marking.blind, lambda: self.comparing),
            "next_list": Command(self._next_tab),
            "filter_labels": Command(self._filter_labels),
            "previous_item": of_table(partial(ItemList.step, by=-1)),
            "next_item": of_table(partial(ItemList.step, by=1)),
            "sort_list": of_table(ItemList.sort_by_next_column),
            "reverse_list": of_table(ItemList.reverse),
        }

    def _toggle_comparing(self) -> None:
        self.reveal(self.labels if self.comparing and not self.isHidden() else self.agreement)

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
        self.events.show_items([*session.steps.values(), *session.markers.values()])

    def show_selection(self) -> None:
        self.labels.table.highlight(self._marking.label)
        self.events.highlight(self._marking.point or self._marking.span)
