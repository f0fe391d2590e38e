"""The default pulse detector."""

from app.processing.ppg.detector import Parameters, detect

__all__ = ["Parameters", "detect"]
