"""Checks a pulse's beats against the rate that was found with its motion taken out."""

import numpy as np

from app.processing import heart_rate
from app.processing.common.likeness import running_mean
from app.processing.common.verdict import SHORTEST_GOOD_S
from app.processing.results import RateSeries
from app.session.spans import inside, union

# Chosen on the ECG of the tuning records of docs/methods-pulse.md. Both are shares of the tracked interval.
INTERVAL_TOLERANCE = 0.2
MEAN_TOLERANCE, MEAN_REACH = 0.06, 3  # for the mean of an interval and this many on either side
RATE_REACH_S = 8.0  # the first and last rates lie half a window inside the signal


def unconfirmed_spans(beats_s: np.ndarray, rate: RateSeries, moving_s: np.ndarray) -> np.ndarray:
    """The intervals in `moving_s` that `rate` does not confirm. Steps are as alike as pulses, so shape cannot tell."""
    if len(beats_s) < 2 or not len(moving_s):
        return np.empty((0, 2))
    middles_s = (beats_s[1:] + beats_s[:-1]) / 2
    excess = np.diff(beats_s) * heart_rate.resampled(rate, middles_s, RATE_REACH_S) / 60 - 1
    fitting = abs(excess) <= INTERVAL_TOLERANCE
    confirmed = fitting & (abs(running_mean(np.where(fitting, excess, 0), MEAN_REACH)) <= MEAN_TOLERANCE)
    refused = inside(middles_s, moving_s) & ~confirmed
    # The time before the first beat and after the last goes with the interval beside it.
    edges_s = np.concatenate([[min(beats_s[0], moving_s[0, 0])], beats_s[1:-1], [max(beats_s[-1], moving_s[-1, 1])]])
    return union(np.column_stack([edges_s[:-1], edges_s[1:]])[refused], join=SHORTEST_GOOD_S)
