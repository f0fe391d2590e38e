"""The protocol's instruction and countdown, full screen, for the subject."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QGuiApplication, QMouseEvent, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import QWidget

from app.text import tr
from app.widgets import theme
from app.widgets.actions import Actions, Command

# The operator's keys that still work while the display has the keyboard.
_KEYS = ("subject_display", "record", "next_step", "repeat_step", "skip_step", "redo_step", "marker", "good", "bad")
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def largest_font(font: QFont, text: str, width: int, height: int, most_px: int) -> QFont:
    """Bold, and as large as lets the wrapped text fit."""
    font = QFont(font)
    font.setBold(True)
    for size_px in range(max(most_px, 12), 11, -2):
        font.setPixelSize(size_px)
        needed = QFontMetrics(font).boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, text)
        if needed.height() <= height and needed.width() <= width:
            break
    return font


class SubjectDisplay(QWidget):
    """It takes another screen than the operator's. With only one, it covers that until the operator is needed.

    It has no parent, so that it stays up while the main window is minimised.
    """

    def __init__(self, actions: Actions, page: QWidget) -> None:
        super().__init__()
        self._actions, self._page = actions, page
        self.instruction = self.countdown = ""
        self.covers_operator = self._cued = self._alarmed = False
        self._fitted: tuple[object, QFont] = (None, self.font())
        self.setWindowTitle(tr("Instruction for the subject"))
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.addActions([actions.by_name[name] for name in _KEYS])
        QShortcut(Qt.Key.Key_Escape, self, self.hide)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.screenRemoved.connect(self.hide)  # or the system would move it over the operator's window
        page.destroyed.connect(self.deleteLater)

    def command(self) -> Command:
        return Command(lambda: self.hide() if self.isVisible() else self._open(), checked=self.isVisible)

    def _open(self) -> None:
        own = self._page.screen()
        screen = next((each for each in QGuiApplication.screens() if each.geometry() != own.geometry()), own)
        self.covers_operator = screen is own
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating, not self.covers_operator)
        self.setWindowState(Qt.WindowState.WindowNoState)  # a full-screen window cannot be moved
        self.setScreen(screen)
        self.setGeometry(screen.geometry())
        self.showFullScreen()
        (self if self.covers_operator else self._page).activateWindow()

    def show_step(self, instruction: str, countdown: str, cued: bool) -> None:
        if (instruction, countdown, cued) != (self.instruction, self.countdown, self._cued):
            self.instruction, self.countdown, self._cued = instruction, countdown, cued
            self.update()

    def follow_alarm(self, alarmed: bool) -> None:
        if alarmed and not self._alarmed:
            self.give_way()
        self._alarmed = alarmed

    def give_way(self) -> None:
        if self.covers_operator and self.isVisible():
            self.hide()
            self._page.activateWindow()

    def mousePressEvent(self, _event: QMouseEvent) -> None:
        self.give_way()

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours, width, height = theme.current(), self.width(), self.height()
        text = self.instruction or tr("Please wait.")
        area = QRect(width // 20, height // 20, width * 9 // 10, height * (6 if self.countdown else 9) // 10)
        if self._fitted[0] != (text, area):
            self._fitted = (text, area), largest_font(self.font(), text, area.width(), area.height(), height // 8)
        font = QFont(self._fitted[1])
        ground, ink = (colours.accent, colours.surface) if self._cued else (colours.surface, colours.text)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(ground))
            painter.setPen(QColor(ink))
            painter.setFont(font)
            painter.drawText(area, _CENTRED, text)
            font.setPixelSize(max(12, height // 5))
            painter.setFont(font)
            painter.drawText(QRect(0, height * 13 // 20, width, height // 4), _CENTRED, self.countdown)
            if self.covers_operator:
                keys = {name: self._actions.keys(name) for name in ("record", "next_step")}
                hint = tr("Esc: back to the signals. {record}: record or stop. {next_step}: next step.", **keys)
                painter.setFont(self.font())
                painter.drawText(QRect(0, height - 40, width, 30), _CENTRED, hint)
