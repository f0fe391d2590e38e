"""Minima and maxima per bin, so that any stretch of a recording draws in about the same time."""

import numpy as np

from app.session.channel import Channel

BINS = tuple(4**power for power in range(2, 9))  # samples per bin, 16 to 65 536


def _halve(values: np.ndarray, extreme: np.ufunc) -> np.ndarray:
    if len(values) % 2:
        values = np.append(values, values[-1])
    return extreme(values[::2], values[1::2])


def pyramid(samples: np.ndarray) -> dict[int, np.ndarray]:
    """(bins, 2) minima and maxima for each of BINS. A bin is NaN only if all of its samples are."""
    low, high, size = samples, samples, 1
    levels = {}
    while size < BINS[-1]:
        low, high, size = _halve(low, np.fmin), _halve(high, np.fmax), size * 2
        if size in BINS:
            levels[size] = np.column_stack([low, high])
    return levels


def envelope(channel: Channel, start_s: float, end_s: float, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Times and upright values of a line that looks like the signal at a width of `columns` pixels."""
    first, stop = channel.sample_range(start_s, end_s)
    first, stop = max(first - 1, 0), min(stop + 1, len(channel.samples))
    per_bin = int(2 * (end_s - start_s) * channel.rate_hz / max(columns, 1))  # two points a bin, so one a column
    if per_bin < 4 or stop - first < 4:
        return channel.time_s(np.arange(first, stop)), channel.upright(first, stop)
    stored = max((size for size in channel.overview if 2 * size <= per_bin), default=1)
    group = round(per_bin / stored)
    size = stored * group
    first -= first % size  # Bins that keep their place do not shimmer as the view pans.
    if stored == 1:
        low = high = channel.samples[first:stop]
    else:
        low, high = channel.overview[stored][first // stored : -(-stop // stored)].T
    starts = np.arange(0, len(low), group)
    extremes = np.column_stack([np.fmin.reduceat(low, starts), np.fmax.reduceat(high, starts)])
    # Taking the extremes in the order that the signal runs draws a slope as a line, not as a zigzag.
    falling = low[starts] > low[np.minimum(starts + group, len(low)) - 1]
    extremes[falling] = extremes[falling, ::-1]
    positions = np.minimum(first + (np.arange(extremes.size) + 0.5) * (size / 2) - 0.5, stop - 1)
    return channel.time_s(positions), np.multiply(extremes.ravel(), channel.info.polarity, dtype=float)
