"""Finds the beats in a curve that has a peak at each: the slope of a pulse, or the QRS energy of an ECG.

A first pass takes the peaks that are plainly beats. They show the local rhythm, the shape of a beat, which lesser
waves go with every beat, and how noisy the signal is. Then all the peaks are weighed against that: in a clean signal
height decides, so ectopic beats are kept; in a noisy one, rhythm and shape count for more.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from app.processing.common.best_path import Rhythm, best_path, local_rhythm
from app.processing.common.likeness import beat_shapes, running_mean, unit_rows, unlikeness
from app.processing.common.signals import in_blocks, refine_peaks, running_quantile

BLOCK_S = 2.0  # holds a beat at any heart rate
REFRACTORY_S = 0.21
SURE_APART_S = 0.24
SHADOW_S = 0.45  # a T wave or dicrotic wave comes within this time of its beat
ECHO_REACH = 1.2  # in shadows: how late the waves of a slow beat may come
LEAD_S = 0.3  # and a P wave within this time before it
BEAT_MARGIN_S = 0.15
SHAPE_S = 0.5
ECHO_MARGIN = 2.0  # a beat is this many times taller than the wave that is usually in its place
NEUTRAL_LIKENESS = 0.6  # a peak more like the usual beat than this gains, and one less like it loses
HALF_DOUBT = 0.15  # the unlikeness of sure beats (1 - correlation) at which doubt is one half
LASTING_SHARE = 0.5  # the local height of a beat is at least this share of any that lasts three blocks
CLEAN = 0.05  # an unlikeness that peaks of noise seldom reach
FEWEST_VOTERS = 3
DOUBT_HEIGHT = 0.1  # added to the least height at full doubt
TRIAL_RHYTHM_SHARE = 0.3
RIVAL_HEIGHT = 0.75
MOST_RIVALLED = 0.7  # share of intervals


@dataclass(frozen=True)
class Search:
    """What differs between kinds of signal. Heights are shares of the local height of a beat."""

    sure_height: float
    least_height: float
    shadow_height: float  # of the peak just before; anything lower is not sure
    background_weight: float  # how much of the curve's lower quartile is added to the least height
    echo_s: float  # how long after a beat a wave may still belong to it
    plain_echo: float  # in a clean signal, a peak under this many times that wave is no beat, whatever the rhythm asks
    likeness_weight: float  # in a clean signal; doubt adds up to 1
    rhythm_weight: float  # in a clean signal
    doubt_rhythm_weight: float  # added at full doubt


class Found(NamedTuple):
    at: np.ndarray  # fractional positions in the curve
    rhythm: Rhythm  # near each beat
    background: np.ndarray  # the curve's lower quartile near each beat, over the beat's height
    crowded: np.ndarray  # per beat, whether peaks as tall come between beats, as in a tone too fast for a heart


def find_beats(
    curve: np.ndarray, waveform: np.ndarray, rate_hz: float, search: Search, slowness: np.ndarray | None = None
) -> Found:
    """The beats among the peaks of `curve`. Their shapes are taken from `waveform`, which has the same samples.

    So has `slowness`: how many times longer than usual the waves of a beat take there.
    """
    peaks, level, background = _candidates(curve, rate_hz, 0.4 * search.least_height)
    at, height = refine_peaks(curve, peaks), curve[peaks]
    t_s = at / rate_hz
    shadow_s = SHADOW_S * (np.ones(len(peaks)) if slowness is None else slowness[peaks])
    beats = sure = _sure_beats(t_s, height, level, shadow_s, search)
    if len(sure) < 2:
        return Found(at[:0], local_rhythm(t_s[:0], t_s[:0]), at[:0], np.zeros(0, dtype=bool))

    shapes = beat_shapes(waveform, at - SHAPE_S / 2 * rate_hz, SHAPE_S * rate_hz, 25)
    own_unlike = unlikeness(shapes[sure], 2, 6)
    unlike = np.interp(t_s, t_s[sure], running_quantile(own_unlike, 4))
    doubt = unlike / (unlike + HALF_DOUBT)
    usual = unit_rows(running_mean(shapes[sure], 10))[np.minimum(np.searchsorted(t_s[sure], t_s), len(sure) - 1)]
    likeness = np.maximum(np.einsum("ij,ij->i", shapes, usual), 0)

    backward = len(curve) - 1 - at
    echo = np.maximum(
        _echoes(curve, rate_hz, at, at[sure], own_unlike, np.maximum(search.echo_s, ECHO_REACH * shadow_s), shadow_s),
        _echoes(curve[::-1], rate_hz, backward, backward[sure][::-1], own_unlike[::-1], LEAD_S, shadow_s),
    )
    threshold = (search.least_height + DOUBT_HEIGHT * doubt) * level
    threshold += np.maximum(search.background_weight * background, ECHO_MARGIN * echo)
    reward = np.log(height / threshold) + (search.likeness_weight + doubt) * (likeness - NEUTRAL_LIKENESS)
    plain = np.flatnonzero(height < search.plain_echo * echo)
    reward[plain[np.interp(t_s[plain], t_s[sure], own_unlike) < HALF_DOUBT]] = -np.inf

    # The trial leans little on the sure beats' rhythm, which lacks every weak beat of a bigeminy.
    for share in (TRIAL_RHYTHM_SHARE, 1.0):
        weight = share * search.rhythm_weight + search.doubt_rhythm_weight * doubt
        hopeful = np.flatnonzero(reward > -weight)
        rhythm = local_rhythm(t_s[beats], t_s[hopeful])
        beats = hopeful[best_path(t_s[hopeful], reward[hopeful], rhythm, REFRACTORY_S, weight[hopeful])]
    rivals = height > RIVAL_HEIGHT * level
    rivals[beats] = False
    rivalled = np.diff(np.cumsum(rivals)[beats], prepend=0) > 0
    crowded = running_mean(rivalled, 6) > MOST_RIVALLED
    return Found(at[beats], local_rhythm(t_s[beats], t_s[beats]), background[beats] / height[beats], crowded)


def _candidates(curve: np.ndarray, rate_hz: float, least_height: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The peaks worth weighing, and at each the local height of a beat and the curve's lower quartile."""
    peaks, _ = signal.find_peaks(curve, distance=0.1 * rate_hz)
    blocks = in_blocks(curve, round(BLOCK_S * rate_hz))
    centres = (np.arange(len(blocks)) + 0.5) * blocks.shape[1]
    tallest = blocks.max(axis=1)
    # A few seconds of beats amid faint noise lose the vote for the median, but a height that lasts is their own.
    lasting = LASTING_SHARE * ndimage.grey_opening(tallest, 3, mode="constant")
    level = np.interp(peaks, centres, np.maximum(running_quantile(tallest, 3), lasting))
    kept = (level > 0) & (curve[peaks] > least_height * level)
    quartiles = np.sort(blocks[:, ::4], axis=1)[:, blocks.shape[1] // 16]
    return peaks[kept], level[kept], np.interp(peaks[kept], centres, np.maximum(quartiles, 0))


def _sure_beats(
    t_s: np.ndarray, height: np.ndarray, level: np.ndarray, shadow_s: np.ndarray, search: Search
) -> np.ndarray:
    """Positions of the tall peaks that do not stand in the shadow of a taller one."""
    tall = np.flatnonzero(height > search.sure_height * level)
    t_s, height, shadow_s = t_s[tall], height[tall], shadow_s[tall]
    sure = np.ones(len(tall), dtype=bool)
    for step in range(1, 5):
        apart_s, ratio = t_s[step:] - t_s[:-step], height[step:] / height[:-step]
        close = apart_s < SURE_APART_S
        sure[step:] &= ~((close & (ratio <= 1)) | ((apart_s < shadow_s[step:]) & (ratio < search.shadow_height)))
        sure[:-step] &= ~(close & (ratio > 1))
    return tall[sure]


def _echoes(
    curve: np.ndarray,
    rate_hz: float,
    at: np.ndarray,
    sure: np.ndarray,
    unlike: np.ndarray,
    longest_s: float | np.ndarray,
    shadow_s: np.ndarray,
) -> np.ndarray:
    """For each peak, the height that the curve usually has as long after a beat as this peak is after a sure one."""
    owner = np.searchsorted(sure, at, side="right") - 1
    delay = at - sure[owner]
    waiting = (owner >= 0) & (delay > 0) & (delay < longest_s * rate_hz)
    echo = np.zeros(len(at))
    # A beat is compared only with beats as clean as itself, since peaks of noise nearby would outnumber them.
    for limit in (CLEAN, HALF_DOUBT, np.inf):
        voters = np.flatnonzero(unlike[:-1] < limit)
        if len(voters) < FEWEST_VOTERS and limit < np.inf:
            continue
        asked = np.flatnonzero(waiting & (unlike[owner] < limit) if limit == CLEAN else waiting)
        if not len(asked):
            continue
        waiting[asked] = False
        count = min(15, len(voters))
        stride = 2 if len(voters) >= 2 * count else 1
        first = np.searchsorted(voters, owner[asked]) - stride * (count // 2)
        others = voters[np.clip(first, 0, len(voters) - stride * count)[:, None] + stride * np.arange(count)]
        there = np.minimum(sure[others] + delay[asked, None] + 0.5, len(curve) - 1).astype(int)
        # What lies at or past the next beat is that beat, not an echo.
        heights = np.sort(np.where(there < sure[others + 1] - BEAT_MARGIN_S * rate_hz, curve[there], 0), axis=1)
        # A late wave could be an ectopic beat, so it has to follow every beat to be discounted.
        echo[asked] = np.where(delay[asked] < shadow_s[asked] * rate_hz, heights[:, count // 3], heights[:, 0])
    return np.maximum(echo, 0)
