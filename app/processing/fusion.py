"""The default fusion of pulse sites: align them, then take the best whole path through all their beats."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from app.errors import InputError
from app.processing.common.beat_search import REFRACTORY_S
from app.processing.common.best_path import best_path, local_rhythm
from app.processing.common.likeness import running_mean
from app.processing.common.screening import Fault, with_reasons
from app.processing.common.signals import running_quantile
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import KIND_DTYPE, NORMAL, UNKNOWN, Detection, Fused
from app.session.spans import inside, intersect
from app.text import mark, tr

NOT_ALIGNED = mark("sites not aligned")  # the reason for a switch between sites that are never good together
FEWEST_PAIRS = 3
LAG_REACH = 15  # pairs on either side of a beat that give its lag
LAG_TOLERANCE_S = 0.02
SAME_INTERVAL_S = 0.1

# Chosen on PhysioKit's ear and finger pairs, with seven draws of added electrode-motion noise.
FULL_CONFIDENCE = 0.98  # the confidence at which a site's quality reaches 1
QUALITY_REACH = 3  # beats on either side over which quality is averaged, since motion can mimic one or two
BAD_SPAN_FACTOR = 0.75  # scales a site's quality in its bad spans
AGREEMENT_BONUS = 0.2  # added to a beat's score when another site saw it too
SCORE_WEIGHT = 2.0  # of a beat's score, against the cost of an interval
LONG_LAG_PENALTY = 0.5  # the share of its votes that the longest lag loses


@dataclass(frozen=True)
class Parameters(ParameterSet, key="fusion", title=mark("Fusion")):
    # The longest delay between sites that is looked for, either way.
    max_lag_s: float = parameter(0.8, mark("Longest delay between sites (s)"), 0.01, 3)
    # Aligned beats this close are one heartbeat.
    same_beat_s: float = parameter(0.1, mark("Same beat within (s)"), 0.01, 0.3)
    # The first site's lead in quality, so that the choice does not flit between good sites.
    preference: float = parameter(0.15, mark("Preference for the first site"), 0, 10)
    rhythm_weight: float = parameter(1.0, mark("Weight of a steady rhythm"), 0, 20)


class _Site(NamedTuple):
    """A detection moved onto the time base of the first."""

    beats_s: np.ndarray
    confidence: np.ndarray
    good: np.ndarray
    bad_s: np.ndarray
    aligned: bool


def fuse(sites: Sequence[Detection], parameters: Parameters = Parameters()) -> Fused:
    """Join the pulses of several sites into one series of beats.

    Each site's delay from the first is measured where both are good, and taken off. Each beat is scored by the quality
    of the sites that saw it, less that of the sites that missed it, and dynamic programming picks the best sequence.

    Args:
        sites: What `ppg.detect` found at each site, on one time axis, the preferred site first.
        parameters: The longest delay between sites, and the weights of the choice.

    Returns:
        `beats_s` in seconds, timed as at the first site; `site`, the position in `sites` that gave each beat; and
        `bad`, the spans in which no site is usable.

    Raises:
        InputError: There are no sites, or one is not a `Detection`.

    The idea is from Zhang A. et al., "Heart rate monitoring by pulse signal fusion" (in Chinese), which
    `ppg_paper.fuse` follows. This method chooses beat by beat instead of by 5 s windows, needs no fixed thresholds on
    kurtosis, skewness or entropy, and aligns the sites, so that a switch makes no false interval.

    Example:
        >>> from app.processing.results import BadSpan, Detection
        >>> beats_s = np.arange(1.0, 21.0)
        >>> ear = Detection(beats_s[:10], np.ones(10), [BadSpan(10.5, 21.0, "motion")])
        >>> finger = Detection(beats_s + 0.08, np.ones(20))
        >>> bool(np.allclose(fuse([ear, finger]).beats_s, beats_s))
        True
    """
    if not len(sites) or not all(isinstance(site, Detection) for site in sites):
        raise InputError(tr("Give a list of what ppg.detect found at each site, not the signals."))
    aligned: list[_Site] = []
    for site in sites:
        aligned.append(_align(site, aligned, parameters))
    t_s = np.concatenate([site.beats_s for site in aligned])
    order = np.argsort(t_s, kind="stable")
    t_s = t_s[order]
    source = np.concatenate([np.full(len(site.beats_s), index) for index, site in enumerate(aligned)])[order]
    reward = np.concatenate([_rewards(index, aligned, parameters) for index in range(len(aligned))])[order]

    path = best_path(t_s, reward, local_rhythm(t_s[:0], t_s), REFRACTORY_S, 0.0)
    path = best_path(t_s, reward, local_rhythm(t_s[path], t_s), REFRACTORY_S, parameters.rhythm_weight)
    beats_s, source = t_s[path], source[path]

    nowhere_s = reduce(intersect, [site.bad_s for site in aligned])
    reasons = dict.fromkeys(span.reason for span in sites[0].bad)
    faults: list[Fault] = [
        (reason, intersect([span[:2] for span in sites[0].bad if span.reason == reason], nowhere_s))
        for reason in reasons
    ]
    adrift = ~np.array([site.aligned for site in aligned])[source]
    jumps = np.flatnonzero((source[1:] != source[:-1]) & (adrift[1:] | adrift[:-1]))
    faults.append((NOT_ALIGNED, np.column_stack([beats_s[jumps], beats_s[jumps + 1]])))
    return Fused(beats_s, source, with_reasons(faults, np.inf))


def shared_kinds(beats_s: np.ndarray, sites: Sequence[Detection]) -> np.ndarray:
    """Kinds for fused beats, so that a pause stays confirmed: normal where a site ends the same interval normally."""
    kinds = np.full(len(beats_s), UNKNOWN, dtype=KIND_DTYPE)
    for site in sites:
        if len(site.beats_s) > 1:
            ending = np.clip(np.searchsorted(site.beats_s, (beats_s[1:] + beats_s[:-1]) / 2), 1, len(site.beats_s) - 1)
            same = abs(np.diff(site.beats_s)[ending - 1] - np.diff(beats_s)) < SAME_INTERVAL_S
            kinds[1:][same & (site.kinds_or_unknown[ending] == NORMAL)] = NORMAL
    return kinds


def _align(site: Detection, before: list[_Site], parameters: Parameters) -> _Site:
    """Take off a site's delay, which is measured wherever it and an earlier site are both good, and may drift."""
    good = ~inside(site.beats_s, site.bad_s)
    for other in before:
        at_s, lag_s = _lags(site.beats_s[good], other.beats_s[other.good], parameters)
        if other.aligned and len(at_s) >= FEWEST_PAIRS:
            beats_s, bad_s = (t_s - np.interp(t_s, at_s, lag_s) for t_s in (site.beats_s, site.bad_s))
            # A span that is bad from the very start, or to the very end, stays so.
            bad_s = np.where((site.bad_s < site.beats_s[0]) | (site.bad_s > site.beats_s[-1]), site.bad_s, bad_s)
            return _Site(beats_s, site.confidence, good, bad_s, True)
    return _Site(site.beats_s, site.confidence, good, site.bad_s, not any(other.good.any() for other in before))


def _lags(beats_s: np.ndarray, others_s: np.ndarray, parameters: Parameters) -> tuple[np.ndarray, np.ndarray]:
    """The beats that have a partner among `others_s`, and at each the local median of how much later they come."""
    first, stop = (np.searchsorted(others_s, beats_s + way * parameters.max_lag_s) for way in (-1, 1))
    partners = first[:, None] + np.arange((stop - first).max(initial=0))
    own, slot = np.nonzero(partners < stop[:, None])
    if not len(own):
        return np.empty(0), np.empty(0)
    apart_s = beats_s[own] - others_s[partners[own, slot]]
    # The true delay is the one that varies least: one beat out, it varies with the heart rate. On a tie, the shorter.
    ranked_s = np.sort(apart_s)
    alike = np.searchsorted(ranked_s, ranked_s + LAG_TOLERANCE_S) - np.searchsorted(
        ranked_s, ranked_s - LAG_TOLERANCE_S
    )
    lag_s = ranked_s[np.argmax(alike * (1 - LONG_LAG_PENALTY * abs(ranked_s) / parameters.max_lag_s))]
    paired = abs(apart_s - lag_s) < parameters.same_beat_s
    return beats_s[own[paired]], running_quantile(apart_s[paired], LAG_REACH)


def _site_quality(site: _Site, at_s: np.ndarray) -> np.ndarray:
    """A site's signal quality at each time, 0 to 1."""
    if not len(site.beats_s):
        return np.zeros(len(at_s))
    per_beat = np.log(1 - np.minimum(site.confidence, FULL_CONFIDENCE)) / np.log(1 - FULL_CONFIDENCE)
    smoothed = running_mean(per_beat * np.where(site.good, 1, BAD_SPAN_FACTOR), QUALITY_REACH)
    return np.interp(at_s, site.beats_s, smoothed) * np.where(inside(at_s, site.bad_s), BAD_SPAN_FACTOR, 1)


def _rewards(index: int, sites: list[_Site], parameters: Parameters) -> np.ndarray:
    """A beat scores its site's quality, plus a bonus for each site that saw it, less the quality of the rest."""
    site = sites[index]
    support = np.zeros(len(site.beats_s))
    for other in sites[:index] + sites[index + 1 :]:
        seen = inside(site.beats_s, other.beats_s[:, None] + [-parameters.same_beat_s, parameters.same_beat_s])
        support += np.where(seen, AGREEMENT_BONUS, -_site_quality(other, site.beats_s))
    preference = parameters.preference * (1 - index / (len(sites) - 1 or 1)) * site.good
    return SCORE_WEIGHT * (_site_quality(site, site.beats_s) + preference + support / (len(sites) - 1 or 1))
