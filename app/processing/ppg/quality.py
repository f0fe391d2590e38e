"""How far each pulse can be trusted, from its correlation with its neighbours."""

from typing import NamedTuple

import numpy as np

from app.processing.common.beat_search import FoundBeats
from app.processing.common.likeness import beat_shapes, beyond_chance, running_mean, unlikeness
from app.processing.common.signals import Trace, running_quantile, values_at

LEAD = 0.25  # the share of a cycle that comes before its steepest point

# Chosen on the artefact labels of CapnoBase and TROIKA, and on BIDMC's irregular rhythms.
RANK = 5  # a pulse is as good as its fifth best match among sixteen
OWN_WEIGHT = 0.35  # of the match stretched to a pulse's own interval, beside that at the usual length
BRIEF_QUANTILE = 0.15  # of the intervals nearby: the length of a pulse's opening
USUAL_REACH = 30  # pulses on either side that give the usual unlikeness
OPENING_FACTOR = 3.0  # the opening of a pulse matches by chance more easily than the whole
LEAST_OUTLIER = 0.025  # unlikeness below this is never a fault, however clean the neighbours
IRREGULAR = 0.08  # the spread of intervals that doubles the unlikeness allowed to one pulse
# An ectopic pulse comes after less than this share of the usual interval, is no steeper than this many usual pulses,
# and is followed by an interval this many times its own.
EARLY, STEEPEST_ECTOPIC, REBOUND = 0.87, 1.0, 1.15
CLEAN_AROUND = 0.03  # the most unlikeness of the two pulses before and the two after
UPSTROKE_SHARE = 0.6  # of an opening: what is left of a pulse that an ectopic one cuts short
CHANCE = 1.05  # above what the openings of seventeen peaks of simulated noise score


class Quality(NamedTuple):
    """Each per pulse."""

    correlation: np.ndarray  # 0 to 1, averaged with the pulse before and the pulse after
    misshapen: np.ndarray  # far more unlike its neighbours than is usual nearby
    outlier: np.ndarray  # misshapen, and not merely cut short by the next beat
    credible: np.ndarray  # among pulses too alike to be chance


def assess(
    pulse: Trace, slope: np.ndarray, slowness: np.ndarray, found: FoundBeats, paused: np.ndarray, outlier_ratio: float
) -> Quality:
    """Compare each pulse with its neighbours in three ways, all as logarithms of 1 - correlation.

    `paused` says which pulses end a pause.
    """
    at, usual = found.at, found.rhythm.interval_s * pulse.rate_hz
    own = np.minimum(np.append(np.diff(at), usual[-1:]), 2 * usual)
    brief = np.minimum(running_quantile(own, 8, BRIEF_QUANTILE), usual)

    def compare(y: np.ndarray, first: np.ndarray, length: np.ndarray) -> np.ndarray:
        # A cycle that runs off either end cannot be judged, and takes the result of the nearest whole one.
        whole = (first >= 0) & (first + length < len(y))
        if not whole.any():
            return np.zeros(len(at))
        return np.interp(at, at[whole], np.log(unlikeness(beat_shapes(y, first[whole], length[whole]), RANK)))

    as_timed = compare(pulse.x, at - LEAD * usual, usual)
    stretched = compare(pulse.x, at - LEAD * usual, own)
    cycle = (1 - OWN_WEIGHT) * as_timed + OWN_WEIGHT * stretched
    # An irregular rhythm cuts pulses short but leaves their openings alike, which motion does not.
    opening = compare(slope, at - LEAD * brief, brief)
    unlike = np.minimum(cycle, opening + np.log(OPENING_FACTOR))
    odd = np.flatnonzero(_premature(at, usual, values_at(slope, at)) | paused)
    # Motion makes early peaks too, but seldom between clean pulses.
    around = np.clip(odd[:, None] + [-3, -2, 1, 2], 0, len(at) - 1)
    if len(odd := odd[unlike[around].mean(axis=1) < np.log(CLEAN_AROUND)]):
        # An ectopic pulse, or one after a pause, is misshapen by nature, so it is as good as those on either side.
        upstroke = compare(slope, at - LEAD * brief, UPSTROKE_SHARE * brief) + np.log(OPENING_FACTOR)
        unlike[odd - 1] = np.minimum(unlike, upstroke)[odd - 1]
        beside = np.maximum(unlike[odd - 1], unlike.take(odd + 1, mode="clip"))
        unlike[odd] = np.minimum(unlike[odd], beside)

    allowed = running_quantile(cycle, USUAL_REACH) + np.log(
        outlier_ratio * (1 + (found.rhythm.spread / IRREGULAR) ** 2)
    )
    allowed = np.maximum(allowed, np.log(LEAST_OUTLIER))
    # A long match is harder to come by than a short one, and a sharp one than a smooth one.
    credible = (
        beyond_chance(-opening * np.sqrt(brief / pulse.rate_hz) / slowness[at.astype(int)], 8, CHANCE) & ~found.crowded
    )
    return Quality(1 - np.exp(running_mean(unlike, 1)), cycle > allowed, unlike > allowed, credible)


def _premature(at: np.ndarray, usual: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """Which pulses have the timing and the size of an ectopic beat's."""
    before, after = np.diff(at)[:-1], np.diff(at)[1:]
    timed = (before < EARLY * usual[1:-1]) & (after > np.maximum(REBOUND * before, EARLY * usual[1:-1]))
    found = np.zeros(len(at), dtype=bool)
    found[1:-1] = timed
    return found & (heights < STEEPEST_ECTOPIC * running_quantile(heights, 8))
