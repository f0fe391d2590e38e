"""The default fusion of pulse sites: align them, then take the best whole path through all their beats."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from app.processing.best_path import best_path, local_rhythm
from app.processing.results import Detection, Fused
from app.processing.screening import with_reasons
from app.session.spans import inside, intersect


@dataclass(frozen=True)
class Parameters:
    same_beat_s: float = 0.1


def fuse(sites: Sequence[Detection], parameters: Parameters = Parameters()) -> Fused:
    """One series of beats from sites on one time axis, timed as at the first."""
    times = []
    for site in sites:
        lag_s = 0.0
        if len(site.beats_s) and len(sites[0].beats_s):
            apart = (
                site.beats_s
                - sites[0].beats_s[
                    np.rint(np.interp(site.beats_s, sites[0].beats_s, np.arange(len(sites[0].beats_s)))).astype(int)
                ]
            )
            lag_s = np.median(apart)
        times.append(site.beats_s - lag_s)
    t_s = np.concatenate(times)
    which = np.concatenate([np.full(len(t), i) for i, t in enumerate(times)])
    reward = np.concatenate([s.confidence - 0.5 - 0.6 * inside(s.beats_s, s.bad_s) for s in sites]) - 0.05 * which
    order = np.argsort(t_s)
    t_s, which, reward = t_s[order], which[order], reward[order]
    path = best_path(t_s, reward, local_rhythm(t_s[:0], t_s), 0.25, 0.0)
    path = best_path(t_s, reward, local_rhythm(t_s[path], t_s), 0.25, 1.0)
    nowhere = reduce(intersect, [site.bad_s for site in sites])
    return Fused(
        t_s[path], which[path], with_reasons([(s.reason, intersect([s[:2]], nowhere)) for s in sites[0].bad], np.inf)
    )
