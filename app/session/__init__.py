"""Channels, time, labels, journals and the HDF5 session file."""
