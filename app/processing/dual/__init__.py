"""The default dual-wavelength method."""

from app.processing.dual.canceller import Parameters, cancel

__all__ = ["Parameters", "cancel"]
