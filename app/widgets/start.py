"""The start screen."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QLabel, QLayout, QListWidget, QListWidgetItem, QSizePolicy, QWidget

from app import __version__
from app.paths import resource
from app.session.unfinished import awaiting_recovery
from app.text import mark, tr
from app.widgets.common import (
    STRETCH,
    ElidedLabel,
    ask_open_path,
    button,
    choice,
    column,
    fill_choice,
    plain_label,
    plain_tip,
    row,
)
from app.widgets.page import Page, Shell

_BROWSE = "…"
_MOST_RECOVERIES = 3
_SHIPPED_RIGS = {
    "ear-and-finger": mark("Ear and finger"),
    "dual-wavelength": mark("Dual wavelength"),
    "bed-bcg": mark("Bed BCG"),
    "wrist-baseline": mark("Wrist baseline"),
    "all-sensors": mark("All sensors"),
    "berrymed": mark("BerryMed oximeter"),
    "verity-sense-and-h10": mark("Polar Verity Sense and H10"),
}


def _card(*items: QWidget | QLayout, kind: str = "card") -> QFrame:
    card = QFrame()
    card.setProperty("kind", kind)
    card.setLayout(column(*items, margin=14))
    return card


class StartPage(Page):
    open_requested = Signal(object)
    recovery_requested = Signal(object, bool)  # the path, and whether to finish it in another folder

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.rigs, self.recent = choice([]), QListWidget()
        self.rigs.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.rigs.activated.connect(self._rig_chosen)
        self.recent.setFrameShape(QFrame.Shape.NoFrame)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setWordWrap(False)
        for signal in (self.recent.itemClicked, self.recent.itemActivated):
            signal.connect(self._recent_chosen)
        self._recoveries = column()
        self.recovery = _card(plain_label(tr("Awaiting recovery"), "heading"), self._recoveries, kind="notice")
        rig_row = row(plain_label(tr("Rig")), self.rigs, self._button("rig", large=False), grow=self.rigs)
        others = row(self._button("add_sensor"), self._button("demo"))
        record = _card(plain_label(tr("Record"), "heading"), rig_row, self._button("new", "primary"), others)
        review = _card(plain_label(tr("Review"), "heading"), *map(self._button, ("open", "study", "replay")))
        recent = _card(plain_label(tr("Recent sessions"), "heading"), self.recent)
        body = QWidget(maximumWidth=1000, maximumHeight=460)
        halves = row(column(record, review, STRETCH), column(self.recovery, recent, grow=recent))
        halves.setStretch(0, 2)
        halves.setStretch(1, 3)
        halves.setSpacing(12)
        body.setLayout(column(self._title(), halves, margin=8, grow=halves))
        self.setLayout(layout := row(STRETCH, body, STRETCH))
        layout.setStretch(1, 100)

    def _title(self) -> QWidget:
        icon = QLabel()
        icon.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(44, 44))
        title = QWidget()
        note = plain_label(tr("Version {version}. For research; not a medical device.", version=__version__), "muted")
        title.setLayout(row(icon, plain_label("PulseBench", "title"), STRETCH, note))
        return title

    def _button(self, name: str, kind: str = "", large: bool = True) -> QWidget:
        actions = self.shell.actions
        result = button(actions.by_name[name].text(), partial(actions.run, name), kind)
        result.setToolTip(actions.by_name[name].toolTip())
        result.setMinimumHeight(36 if large else 0)
        return result

    def showEvent(self, _event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        self._list_rigs()
        self.recent.clear()
        for path in map(Path, self.shell.preferences.recent):
            item = QListWidgetItem(f"{path.name}   —   {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(plain_tip(str(path)))
            item.setSizeHint(self.rigs.sizeHint())
        if not self.recent.count():
            QListWidgetItem(tr("None yet. Try the demo, or drop a file here."), self.recent).setFlags(Qt.ItemFlag(0))
        while (old := self._recoveries.takeAt(0)) and (widget := old.widget()):
            widget.hide()
            widget.deleteLater()
        waiting = awaiting_recovery()
        for path in waiting[:_MOST_RECOVERIES]:
            name, line = ElidedLabel(str(path)), QWidget()
            here = button(tr("Recover"), partial(self.recovery_requested.emit, path, False), "primary")
            elsewhere = button(tr("To another folder…"), partial(self.recovery_requested.emit, path, True))
            line.setLayout(row(name, here, elsewhere, grow=name))
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._recoveries.addWidget(line)
        self.recovery.setVisible(bool(waiting))

    def _recent_chosen(self, item: QListWidgetItem) -> None:
        if self.isVisible() and (path := item.data(Qt.ItemDataRole.UserRole)):
            self.open_requested.emit(Path(path))

    def _list_rigs(self) -> None:
        shipped = sorted(resource("rigs").glob("*.toml"))
        names = {str(path): tr(_SHIPPED_RIGS.get(path.stem, path.stem)) for path in shipped}
        chosen = self.shell.preferences.rig
        names = {chosen: Path(chosen).name if chosen else tr("Choose a rig…"), **names}
        fill_choice(
            self.rigs, [*((name, path) for path, name in names.items()), (tr("Another file…"), _BROWSE)], chosen
        )

    def _rig_chosen(self) -> None:
        path = self.rigs.currentData()
        if path == _BROWSE:
            path = ask_open_path(self, tr("Choose a rig"), tr("Rigs (*.toml)"))
        self.shell.preferences.rig = str(path or self.shell.preferences.rig)
        self._list_rigs()
