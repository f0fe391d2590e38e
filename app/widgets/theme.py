"""The light and dark themes. Colours come from Okabe and Ito's set, which colour-blind readers can tell apart."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from app.session.channel import ROLES


@dataclass(frozen=True)
class Theme:
    name: str
    window: str
    surface: str  # plots, lists and fields
    raised: str  # buttons
    border: str
    text: str
    muted: str
    accent: str
    good: str
    bad: str
    unsure: str
    series: tuple[str, ...]  # in the order of ROLES; also for any set of curves

    def role_colour(self, role: str) -> str:
        return self.series[ROLES.index(role) if role in ROLES else -1]

    def value_colour(self, value: str) -> str:
        return {"good": self.good, "bad": self.bad}.get(value, self.unsure)


LIGHT = Theme(
    name="light",
    window="#f2f4f7",
    surface="#ffffff",
    raised="#ffffff",
    border="#cfd5dd",
    text="#1b222c",
    muted="#5b6675",
    accent="#0067a5",
    good="#0072b2",
    bad="#c94f00",
    unsure="#8a7a00",
    series=("#222b38", "#8a5a00", "#007f5f", "#a8447f", "#0072b2", "#c94f00", "#2d7f9d", "#6b5bb5", "#5b6675"),
)
DARK = Theme(
    name="dark",
    window="#1b2028",
    surface="#11151b",
    raised="#2a313c",
    border="#3a4350",
    text="#e6eaf0",
    muted="#9aa5b4",
    accent="#56b4e9",
    good="#56b4e9",
    bad="#ff8a3d",
    unsure="#e0d44a",
    series=("#e6eaf0", "#e6b422", "#2fc79b", "#e39ac4", "#56b4e9", "#ff8a3d", "#8fd3e0", "#b3a6f2", "#9aa5b4"),
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}
ALARM = "#b3261e"


class _Notifier(QObject):
    changed = Signal()


notifier = _Notifier()
"""Connect a QObject's method to `notifier.changed` to redraw in the new colours."""
_current = LIGHT


def current() -> Theme:
    return _current


def translucent(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def apply(theme: Theme) -> None:
    global _current
    _current = theme
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.setStyle("Fusion")
    application.setPalette(_palette(theme))
    application.setStyleSheet(_style_sheet(theme))
    notifier.changed.emit()


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.raised), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, theme.text),
        ((role.Base, role.ToolTipBase, role.HighlightedText), theme.surface),
        ((role.AlternateBase,), theme.window),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.PlaceholderText,), theme.muted),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, translucent(theme.muted, 150))
    return palette


def _style_sheet(t: Theme) -> str:
    """Widgets opt in to a look with the property `kind`."""
    return f"""
        QPushButton, QToolButton {{
            background: {t.raised}; border: 1px solid {t.border}; border-radius: 4px; padding: 4px 10px; }}
        QToolButton {{ padding: 3px 3px; }}
        QToolButton[kind="flat"] {{ background: none; border: none; padding: 0; color: {t.accent}; }}
        QToolButton[kind="tool"] {{ padding: 2px 1px; }}
        QLabel[kind="caption"] {{ color: {t.muted}; font-size: 11px; }}
        QPushButton:hover, QToolButton:hover, QPushButton:focus, QPushButton:default {{ border-color: {t.accent}; }}
        QPushButton:pressed, QToolButton:pressed {{ background: {t.border}; }}
        QPushButton:checked, QToolButton:checked, QPushButton[kind="primary"] {{
            background: {t.accent}; border-color: {t.accent}; color: {t.surface}; }}
        QPushButton[kind="record"] {{
            background: {ALARM}; border-color: {ALARM}; color: white; font-size: 15pt; font-weight: bold; }}
        QPushButton[kind="stop"] {{
            background: {t.text}; border-color: {t.text}; color: {t.surface}; font-size: 15pt; font-weight: bold; }}
        QPushButton:disabled, QToolButton:disabled {{
            background: {t.window}; border-color: {t.border}; color: {t.muted}; }}
        QLabel[kind="muted"] {{ color: {t.muted}; }}
        QLabel[kind="error"] {{ color: {t.bad}; }}
        QLabel[kind="heading"] {{ font-weight: bold; }}
        QLabel[kind="recording"] {{ font-weight: bold; color: {ALARM if t is LIGHT else "#ff6b61"}; }}
        QLabel[kind="title"] {{ font-size: 22pt; font-weight: bold; }}
        QLabel[kind="figure"] {{ font-size: 20pt; font-weight: bold; }}
        QLabel[kind="badge"] {{
            background: #f0e442; color: black; border-radius: 3px; padding: 2px 6px; font-weight: bold; }}
        QFrame[kind="card"] {{ background: {t.surface}; border: 1px solid {t.border}; border-radius: 6px; }}
        QFrame[kind="cue"] {{ background: #f0e442; border: 1px solid {t.border}; border-radius: 6px; }}
        QFrame[kind="cue"] QLabel {{ color: black; }}
        QFrame[kind="alarm"] {{ background: {ALARM}; border-radius: 4px; }}
        QFrame[kind="alarm"] QLabel {{ color: white; font-weight: bold; }}
        QFrame[kind="notice"] {{ background: {t.surface}; border: 2px solid {t.accent}; border-radius: 4px; }}
        QMenu {{ background: {t.raised}; border: 1px solid {t.border}; }}
        QMenu::item:selected {{ background: {t.accent}; color: {t.surface}; }}
        QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
            width: 12px; height: 12px; background: {t.surface}; border: 1px solid {t.muted}; }}
        QCheckBox::indicator:unchecked:disabled {{ background: {t.window}; border-color: {t.border}; }}
        QTabWidget::pane {{ border: 1px solid {t.border}; }}
        QTabBar::tab {{ padding: 4px 10px; border: none; border-bottom: 3px solid transparent; }}
        QTabBar::tab:hover {{ border-color: {t.muted}; }}
        QTabBar::tab:selected {{ border-color: {t.accent}; background: {t.surface}; }}
        QTabBar::tab:disabled {{ color: {t.muted}; }}
        QProgressBar {{ border: 1px solid {t.border}; border-radius: 3px; background: {t.surface}; }}
        QProgressBar::chunk {{ background: {t.accent}; }}
    """
