"""Sizes past which a session, like any other file, is taken to be damaged."""

MAX_CHANNELS = 256
MAX_DURATION_S = 7 * 86400.0
MAX_RATE_HZ = 1e6
MAX_SAMPLES = 2_000_000_000  # in one channel
