"""The list of keys, and the About box."""

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from app import __version__
from app.log import log_path
from app.paths import resource
from app.text import mark, tr
from app.widgets.action_table import MENUS
from app.widgets.actions import Actions
from app.widgets.common import column, fit_screen, show_notice

_MOUSE = (
    (mark("Label with the current pen"), mark("Drag")),
    (mark("Select a range"), mark("Shift + drag")),
    (mark("Select a label or a suggestion"), mark("Click")),
    (mark("Select a condition"), mark("Click its name above the traces")),
    (mark("Move or resize a label"), mark("Drag its band or edge")),
    (mark("Pan"), mark("Right-drag, or Shift + wheel")),
    (mark("Zoom"), mark("Wheel")),
    (mark("Scale one channel"), mark("Ctrl + wheel")),
    (mark("Label one channel alone"), mark("Click its name")),
)


class KeysDialog(QDialog):
    """Not modal, so it can stay open during a recording."""

    def __init__(self, actions: Actions, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Keys and mouse"))
        fit_screen(self, 560, 640)
        self.tree, search = QTreeWidget(), QLineEdit(placeholderText=tr("Search"))
        self.tree.setHeaderLabels([tr("Action"), tr("Keys")])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.tree.setAlternatingRowColors(True)
        groups = {tr("Mouse, in review"): [[tr(what), tr(how)] for what, how in _MOUSE]}
        for title, entries in MENUS.items():
            groups[tr(title).replace("&", "")] = [[tr(x.text), actions.keys(x.name)] for x in entries if x]
        self._rows = []
        for title, rows in groups.items():
            group = QTreeWidgetItem(self.tree, [title])
            font = group.font(0)
            font.setBold(True)
            group.setFont(0, font)
            self._rows += [QTreeWidgetItem(group, texts) for texts in rows]
        self.tree.expandAll()
        search.textChanged.connect(self._filter)
        self.setLayout(column(search, self.tree, margin=10))

    def _filter(self, text: str) -> None:
        for item in self._rows:
            item.setHidden(text.lower() not in f"{item.text(0)} {item.text(1)}".lower())


def show_about(parent: QWidget) -> None:
    lines = (
        f"PulseBench {__version__}",
        tr("For research; not a medical device. MIT licence."),
        tr("Uses Qt {version} and PySide6 under the LGPL, version 3.", version=qVersion()),
        tr("Licences and notices: {path}", path=resource("licences")),
        tr("The Chinese translation is model-made."),
        tr("Log: {path}", path=log_path()),
    )
    show_notice(parent, "\n\n".join(lines))
