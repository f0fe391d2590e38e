"""Small pieces that every part of the window uses. Text given to them is never read as markup."""

import html
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from app.text import tr

STRETCH = None


def set_kind(widget: QWidget, kind: str) -> None:
    """Choose one of the looks that the theme's style sheet defines."""
    if (widget.property("kind") or "") != kind:
        widget.setProperty("kind", kind)
        for each in (widget, *widget.findChildren(QLabel)):
            each.style().unpolish(each)
            each.style().polish(each)


def plain_label(text: str = "", kind: str = "", wrap: bool = False) -> QLabel:
    """`kind` is "", "muted", "error", "heading", "title", "figure" or "badge"."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setProperty("kind", kind)
    return label


def plain_tip(text: str) -> str:
    """Tool tips and pyqtgraph's labels guess at markup, so give them escaped text."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def plain_caption(text: str) -> str:
    """Buttons, tabs and menu entries take & for a mnemonic."""
    return text.replace("&", "&&")


class ElidedLabel(QLabel):
    """One line that gives way in the middle instead of widening the window. Suits paths."""

    def __init__(self, text: str = "", kind: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("kind", kind)
        self.setText(text)

    def setText(self, text: str) -> None:
        if text != self.text():
            super().setText(text)
            self.setToolTip(plain_tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(40, self.fontMetrics().height())

    def paintEvent(self, _event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment() | Qt.TextFlag.TextSingleLine, text)


def fit_screen(window: QWidget, width: int, height: int) -> None:
    """Take this size, or as much of it as the screen has."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(8, 40)))


def button(text: str, on_click: Callable[[], Any], kind: str = "") -> QPushButton:
    """`kind` is "" or "primary"."""
    result = QPushButton(plain_caption(text))
    result.setProperty("kind", kind)
    result.setAutoDefault(False)
    result.clicked.connect(lambda: on_click())
    return result


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a drop-down must not change it unseen."""
        event.ignore()


def choice(items: Iterable[tuple[str, Any]], selected: Any = None) -> QComboBox:
    """A drop-down of (shown text, value) pairs; read the value with `currentData`."""
    box = _Choice()
    fill_choice(box, items, selected)
    return box


def fill_choice(box: QComboBox, items: Iterable[tuple[str, Any]], selected: Any = None) -> None:
    """Replace a drop-down's entries without firing its signals."""
    box.blockSignals(True)
    if (items := list(items)) != [(box.itemText(index), box.itemData(index)) for index in range(box.count())]:
        box.clear()
        for text, value in items:
            box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(selected), 0))
    box.blockSignals(False)


def _fill(layout: QBoxLayout, items: Iterable[QWidget | QLayout | None], margin: int, grow: Any) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, int(item is grow))
        else:
            layout.addWidget(item, int(item is grow))


def row(*items: QWidget | QLayout | None, margin: int = 0, grow: Any = None) -> QHBoxLayout:
    """Side by side. STRETCH leaves room, and the item `grow` takes what is spare."""
    layout = QHBoxLayout()
    _fill(layout, items, margin, grow)
    return layout


def column(*items: QWidget | QLayout | None, margin: int = 0, grow: Any = None) -> QVBoxLayout:
    """One above the other; otherwise like `row`."""
    layout = QVBoxLayout()
    _fill(layout, items, margin, grow)
    return layout


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "PulseBench", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    return box


def _tell(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> None:
    box = _box(parent, icon, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.addButton(tr("OK"), QMessageBox.ButtonRole.AcceptRole)
    box.open()


def show_error(parent: QWidget, text: str) -> None:
    """Returns at once; the box stays until it is dismissed."""
    _tell(parent, QMessageBox.Icon.Warning, text)


def show_notice(parent: QWidget, text: str) -> None:
    _tell(parent, QMessageBox.Icon.Information, text)


def confirm(parent: QWidget, question: str, yes: str) -> bool:
    box = _box(parent, QMessageBox.Icon.Question, question)
    agree = box.addButton(yes, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is agree


def ok_cancel(dialog: QDialog) -> QHBoxLayout:
    ok = button(tr("OK"), dialog.accept, "primary")
    ok.setDefault(True)
    return row(STRETCH, ok, button(tr("Cancel"), dialog.reject))


def ask(parent: QWidget, *widgets: QWidget, title: str = "PulseBench") -> bool:
    """Show widgets above OK and Cancel; True for OK. Read them at once: they are deleted with the dialog."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLayout(column(*widgets, ok_cancel(dialog), margin=14))
    if fields := [widget for widget in widgets if not isinstance(widget, QLabel)]:
        fields[0].setFocus()
    accepted = dialog.exec()
    dialog.deleteLater()
    return bool(accepted)


def ask_text(parent: QWidget, question: str, text: str = "") -> str:
    """Empty if the operator declines."""
    field = QLineEdit(text)
    field.setMinimumWidth(300)
    field.selectAll()
    return field.text().strip() if ask(parent, plain_label(question), field) else ""


def ask_open_path(parent: QWidget, title: str, filters: str = "", start: Path | None = None) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(start or ""), filters)
    return Path(name) if name else None


def ask_open_paths(parent: QWidget, title: str, filters: str = "", start: Path | None = None) -> list[Path]:
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, title, str(start or ""), filters)[0]]


def ask_save_path(parent: QWidget, title: str, filters: str, start: Path) -> Path | None:
    """The operator has agreed to replace the file, if it exists. A bare name gets the extension of `start`."""
    name, _ = QFileDialog.getSaveFileName(parent, title, str(start), filters)
    if not name:
        return None
    path = Path(name)
    if path.suffix:
        return path
    path = path.with_name(path.name + start.suffix)
    if path.exists() and not confirm(parent, tr("{path} already exists. Replace it?", path=path), tr("Replace")):
        return None
    return path


def ask_folder(parent: QWidget, title: str, start: Path | None = None) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(start or ""))
    return Path(name) if name else None
