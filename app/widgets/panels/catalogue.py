"""The panels' titles, for the menus."""

from app.operations.figures.catalogue import PANEL_TITLES as PANELS

__all__ = ["PANELS"]
