"""Decoders from bytes to samples. They touch no device, thread or clock."""
