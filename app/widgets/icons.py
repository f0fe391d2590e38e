"""Icons from Material Design Icons, which QtAwesome ships. It is imported when the first one is wanted."""

from functools import cache
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon

from app.widgets.theme import Theme, translucent

ICON_SIZE = QSize(18, 18)
_SCALES = (1, 2)


@cache
def _font() -> Any:
    """`qtawesome.icon` would load all twelve of its fonts, and on Windows install them for the user."""
    import qtawesome

    folder = Path(qtawesome.__file__).parent / "fonts"
    ttf, charmap = (max(folder.glob(f"materialdesignicons6-*.{suffix}")).name for suffix in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", ttf, charmap, str(folder)))


@cache
def icon(name: str, theme: Theme) -> QIcon:
    """Drawn once for each state of a button, since QtAwesome's own icons call Python at every repaint."""
    result, mode, state = QIcon(), QIcon.Mode, QIcon.State
    for colour, *look in (
        (theme.text, mode.Normal, state.Off),
        (theme.surface, mode.Normal, state.On),
        (translucent(theme.muted, 130), mode.Disabled, state.Off),
    ):
        drawn = _font().icon(f"mdi6.{name}", color=colour)
        for scale in _SCALES:
            result.addPixmap(drawn.pixmap(ICON_SIZE * scale), *look)
    return result
