"""Chooses beats among candidates by the best whole path, so that one bad step cannot derail what follows."""

from typing import NamedTuple

import numpy as np

from app.processing.common.signals import running_quantile

# Chosen on MIT-BIH, CapnoBase and BIDMC with NSTDB noise, and on synthetic rhythms.
LEAST_WIDTH = 0.2  # in a steady rhythm, an interval off by this share costs half the weight
PAUSE = 1.8  # in expected intervals


class Rhythm(NamedTuple):
    """What to expect at each candidate."""

    interval_s: np.ndarray
    spread: np.ndarray  # the usual size of the logarithm of an interval over the expected one


def local_rhythm(beats_s: np.ndarray, at_s: np.ndarray, reach: int = 8) -> Rhythm:
    """The median interval of the `reach` beats on either side of each time, and how far intervals stray from it."""
    if len(beats_s) < 3:
        return Rhythm(np.ones(len(at_s)), np.ones(len(at_s)))
    intervals_s, middles_s = np.diff(beats_s), (beats_s[1:] + beats_s[:-1]) / 2
    usual_s = running_quantile(intervals_s, reach)
    spread = running_quantile(abs(np.log(intervals_s / usual_s)), 2 * reach, 0.6)
    return Rhythm(np.interp(at_s, middles_s, usual_s), np.interp(at_s, middles_s, spread))


def best_path(
    t_s: np.ndarray, reward: np.ndarray, rhythm: Rhythm, shortest_s: float, weight: float | np.ndarray
) -> np.ndarray:
    """Positions of the candidates whose rewards, less the cost of their intervals, have the largest sum.

    An interval costs more the further it is from the expected one, less so where the rhythm is irregular, and never
    more than `weight`: strong evidence always wins, so ectopic beats and pauses are followed.
    """
    if not len(t_s):
        return np.empty(0, dtype=int)
    weight = np.broadcast_to(weight, len(t_s))
    # A candidate with no rival, that pays for both of its intervals, is on every best path. Inside a run of those
    # there is nothing to decide, so clean signal costs next to nothing.
    clear = np.diff(t_s, prepend=-np.inf, append=np.inf) > shortest_s
    certain = np.pad(clear[:-1] & clear[1:] & (reward > 2 * weight.max()), 1)
    chosen = certain[:-2] & certain[1:-1] & certain[2:]
    rest = np.flatnonzero(~chosen)
    expected = Rhythm(rhythm.interval_s[rest], rhythm.spread[rest])
    chosen[rest[_search(t_s[rest], reward[rest], expected, shortest_s, weight[rest])]] = True
    return np.flatnonzero(chosen)


def _search(t_s: np.ndarray, reward: np.ndarray, rhythm: Rhythm, shortest_s: float, weight: np.ndarray) -> np.ndarray:
    count = len(t_s)
    # Steps come from candidates `first` to `stop`; any from further back is a pause, at the full cost.
    stop = np.searchsorted(t_s, t_s - shortest_s, side="right")
    first = np.minimum(np.searchsorted(t_s, t_s - PAUSE * rhythm.interval_s), stop)
    ends = np.cumsum(stop - first)
    target = np.repeat(np.arange(count), stop - first)
    source = np.arange(ends[-1]) - (ends - stop)[target]
    deviation = np.log((t_s[target] - t_s[source]) / rhythm.interval_s[target]) ** 2
    width = LEAST_WIDTH + 2 * rhythm.spread[target]
    costs = iter((weight[target] * deviation / (deviation + width**2)).tolist())
    opening = np.where(t_s - t_s[0] < rhythm.interval_s, 0.0, -weight).tolist()

    totals: list[float] = []
    previous: list[int] = []
    leaders = [-1]  # leaders[i] ends the best path among the first i candidates
    steps = zip(first.tolist(), stop.tolist(), reward.tolist(), weight.tolist(), strict=True)
    for here, (low, high, gain, pause) in enumerate(steps):
        best, came_from = opening[here], -1
        if low and totals[leaders[low]] - pause > best:
            best, came_from = totals[leaders[low]] - pause, leaders[low]
        for there in range(low, high):
            total = totals[there] - next(costs)
            if total > best:
                best, came_from = total, there
        totals.append(best + gain)
        previous.append(came_from)
        leaders.append(here if not here or totals[here] > totals[leaders[-1]] else leaders[-1])

    closing = np.where(t_s[-1] - t_s < rhythm.interval_s, 0.0, -weight)
    path = [int(np.argmax(totals + closing))]
    while previous[path[-1]] >= 0:
        path.append(previous[path[-1]])
    return np.array(path[::-1])
