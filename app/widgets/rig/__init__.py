"""The rig set-up panel."""

from app.widgets.rig.dialog import RigDialog

__all__ = ["RigDialog"]
