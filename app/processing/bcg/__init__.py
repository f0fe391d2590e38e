"""The default BCG detector."""

from app.processing.bcg.detector import Parameters, detect, template

__all__ = ["Parameters", "detect", "template"]
