"""The default R-peak detector."""

from app.processing.ecg.detector import Parameters, detect

__all__ = ["Parameters", "detect"]
