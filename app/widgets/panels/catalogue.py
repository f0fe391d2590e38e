"""The panels' keys and titles. Imports nothing heavy, so that menus can list them at start."""

from app.text import mark

PANELS = {
    "quality": mark("Quality"),
    "calibration": mark("Calibration"),
    "fusion": mark("Fusion"),
    "baseline": mark("Baseline"),
    "dual": mark("Dual wavelength"),
    "bcg": mark("BCG"),
    "agreement": mark("Agreement and HRV"),
}
