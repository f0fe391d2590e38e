"""Batches, study tables and calibration."""
