"""The one list of panels. Each key names a module of this package that has a `PANEL`.

This imports nothing heavy, so that menus can list the panels at start.
"""

from app.text import mark

PANEL_TITLES = {
    "quality": mark("Quality"),
    "calibration": mark("Calibration"),
    "fusion": mark("Fusion"),
    "baseline": mark("Baseline"),
    "dual": mark("Dual wavelength"),
    "bcg": mark("BCG"),
    "agreement": mark("Agreement"),
    "hrv": mark("HRV"),
    "wave": mark("Pulse wave"),
    "conditions": mark("Conditions"),
}
