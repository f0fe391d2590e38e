"""The line to draw for a channel and a stretch of time."""

from dataclasses import replace

import numpy as np

from app.operations.analysis.display import shaped
from app.session.channel import Channel, Clock
from app.session.overview import envelope

LONGEST_SHAPED_S = 300.0
_SETTLE_S = 3.0
_SHAPING_HZ = 250.0


def trace(
    channel: Channel, start_s: float, end_s: float, columns: int, mode: str, live: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Times and values. A stretch longer than LONGEST_SHAPED_S stays raw: no wave can be seen at that scale."""
    if mode == "raw" or end_s - start_s > LONGEST_SHAPED_S:
        return envelope(channel, start_s, end_s, columns)
    first, stop = channel.sample_range(start_s - _SETTLE_S, end_s + _SETTLE_S)
    per_column = (end_s - start_s) * channel.rate_hz / max(columns, 1)
    step = max(1, int(min(channel.rate_hz / _SHAPING_HZ, per_column)))
    first += (stop - first) % step
    x = channel.upright(first, stop).reshape(-1, step) @ np.full(step, 1 / step)
    if not len(x):
        return x, x
    cut = channel.clock.cut(first, stop)
    clock = Clock(cut.rate_hz / step, (cut.knot_sample - (step - 1) / 2) / step, cut.knot_s)
    result = Channel(replace(channel.info, polarity=1), shaped(x, clock.rate_hz, channel.role, mode, live), clock)
    return envelope(result, start_s, end_s, columns)
