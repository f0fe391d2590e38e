"""The default cancellation of motion, with infrared or an accelerometer as the reference."""

from app.processing.dual.canceller import Parameters, cancel, cancel_acceleration

__all__ = ["Parameters", "cancel", "cancel_acceleration"]
