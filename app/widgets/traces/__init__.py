"""Stacked traces on one time axis, shared by the live view and review."""
