"""Finds the beats in a curve that has a peak at each: the slope of a pulse, or the QRS energy of an ECG.

A first pass takes the peaks that are plainly beats, the anchors. They give the local rhythm, a template, the noise
level, and the height of the secondary waves (P, T and dicrotic) that go with every beat. Then every peak is scored
against those: in a clean signal height decides, so ectopic beats are kept; in a noisy one, rhythm and shape count for
more. The constants were chosen on MIT-BIH, CapnoBase and BIDMC, alone and with NSTDB noise, and on synthetic rhythms.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from app.processing.common.best_path import Rhythm, best_path, local_rhythm
from app.processing.common.likeness import beat_shapes, running_mean, unit_rows, unlikeness
from app.processing.common.signals import in_blocks, refine_peaks, running_quantile

BLOCK_S = 2.0  # holds a beat at any heart rate
REFRACTORY_S = 0.21
ANCHORS_APART_S = 0.24
T_WAVE_WINDOW_S = 0.45  # a T wave or dicrotic wave comes within this time of its beat
SECONDARY_REACH = 1.2  # in T-wave windows: how late the secondary waves of a slow beat may come
P_WAVE_WINDOW_S = 0.3  # and a P wave within this time before it
BEAT_MARGIN_S = 0.15  # the curve begins to rise this long before a beat
SHAPE_S = 0.5
SECONDARY_MARGIN = 2.0  # a beat is this many times taller than the wave that is usually in its place
NEUTRAL_LIKENESS = 0.6  # a peak more like the usual beat than this gains, and one less like it loses
HALF_NOISE = 0.15  # the unlikeness of anchors (1 - correlation) at which the noise level is one half
LASTING_SHARE = 0.5  # the local height of a beat is at least this share of any that lasts three blocks
CLEAN = 0.05  # an unlikeness that peaks of noise seldom reach
FEWEST_COMPARED, MOST_COMPARED = 3, 15  # the anchors that give the height of a secondary wave
CANDIDATE_SHARE = 0.4  # of the least height; lower peaks are not scored
PEAKS_APART_S = 0.1
NOISE_HEIGHT = 0.1  # added to the least height at the highest noise level
TRIAL_RHYTHM_SHARE = 0.3
RIVAL_HEIGHT = 0.75  # a peak this tall between two beats could as well be one
MOST_RIVALLED = 0.7  # share of intervals


@dataclass(frozen=True)
class SearchSettings:
    """What differs between kinds of signal. Heights are shares of the local height of a beat."""

    anchor_height: float
    least_height: float
    secondary_height: float  # of the peak just before; anything lower is no anchor
    background_weight: float  # how much of the curve's lower quartile is added to the least height
    secondary_window_s: float  # how long after a beat a wave may still belong to it
    secondary_veto: float  # in a clean signal, a peak under this many times that wave is never a beat
    likeness_weight: float  # in a clean signal; the noise level adds up to 1
    rhythm_weight: float  # in a clean signal
    noisy_rhythm_weight: float  # added at the highest noise level


class FoundBeats(NamedTuple):
    at: np.ndarray  # fractional positions in the curve
    rhythm: Rhythm  # near each beat
    background: np.ndarray  # the curve's lower quartile near each beat, over the beat's height
    crowded: np.ndarray  # per beat, whether peaks as tall come between beats, as in a tone too fast for a heart


def find_beats(
    curve: np.ndarray, waveform: np.ndarray, rate_hz: float, search: SearchSettings, slowness: np.ndarray | None = None
) -> FoundBeats:
    """The beats among the peaks of `curve`. Their shapes are taken from `waveform`, which has the same samples.

    So has `slowness`: how many times longer than usual the waves of a beat take there.
    """
    peaks, level, background = _candidates(curve, rate_hz, CANDIDATE_SHARE * search.least_height)
    at, height = refine_peaks(curve, peaks), curve[peaks]
    t_s = at / rate_hz
    t_wave_s = T_WAVE_WINDOW_S * (np.ones(len(peaks)) if slowness is None else slowness[peaks])
    beats = anchors = _anchors(t_s, height, level, t_wave_s, search)
    if len(anchors) < 2:
        return FoundBeats(at[:0], local_rhythm(t_s[:0], t_s[:0]), at[:0], np.zeros(0, dtype=bool))

    shapes = beat_shapes(waveform, at - SHAPE_S / 2 * rate_hz, SHAPE_S * rate_hz, 25)
    own_unlike = unlikeness(shapes[anchors], 2, 6)
    unlike = np.interp(t_s, t_s[anchors], running_quantile(own_unlike, 4))
    noise_level = unlike / (unlike + HALF_NOISE)
    template = unit_rows(running_mean(shapes[anchors], 10))[
        np.minimum(np.searchsorted(t_s[anchors], t_s), len(anchors) - 1)
    ]
    likeness = np.maximum(np.einsum("ij,ij->i", shapes, template), 0)

    backward = len(curve) - 1 - at
    secondary = np.maximum(
        _secondary_heights(
            curve,
            rate_hz,
            at,
            at[anchors],
            own_unlike,
            np.maximum(search.secondary_window_s, SECONDARY_REACH * t_wave_s),
            t_wave_s,
        ),
        _secondary_heights(
            curve[::-1], rate_hz, backward, backward[anchors][::-1], own_unlike[::-1], P_WAVE_WINDOW_S, t_wave_s
        ),
    )
    threshold = (search.least_height + NOISE_HEIGHT * noise_level) * level
    threshold += np.maximum(search.background_weight * background, SECONDARY_MARGIN * secondary)
    reward = np.log(height / threshold) + (search.likeness_weight + noise_level) * (likeness - NEUTRAL_LIKENESS)
    vetoed = np.flatnonzero(height < search.secondary_veto * secondary)
    reward[vetoed[np.interp(t_s[vetoed], t_s[anchors], own_unlike) < HALF_NOISE]] = -np.inf

    # The trial leans little on the anchors' rhythm, which lacks every weak beat of a bigeminy.
    for share in (TRIAL_RHYTHM_SHARE, 1.0):
        weight = share * search.rhythm_weight + search.noisy_rhythm_weight * noise_level
        eligible = np.flatnonzero(reward > -weight)
        rhythm = local_rhythm(t_s[beats], t_s[eligible])
        beats = eligible[best_path(t_s[eligible], reward[eligible], rhythm, REFRACTORY_S, weight[eligible])]
    rivals = height > RIVAL_HEIGHT * level
    rivals[beats] = False
    rivalled = np.diff(np.cumsum(rivals)[beats], prepend=0) > 0
    crowded = running_mean(rivalled, 6) > MOST_RIVALLED
    return FoundBeats(at[beats], local_rhythm(t_s[beats], t_s[beats]), background[beats] / height[beats], crowded)


def _candidates(curve: np.ndarray, rate_hz: float, least_height: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The peaks worth weighing, and at each the local height of a beat and the curve's lower quartile."""
    peaks, _ = scipy.signal.find_peaks(curve, distance=PEAKS_APART_S * rate_hz)
    blocks = in_blocks(curve, round(BLOCK_S * rate_hz))
    centres = (np.arange(len(blocks)) + 0.5) * blocks.shape[1]
    tallest = blocks.max(axis=1)
    # A few seconds of beats amid faint noise lose the vote for the median, but a height that lasts is their own.
    lasting = LASTING_SHARE * scipy.ndimage.grey_opening(tallest, 3, mode="constant")
    level = np.interp(peaks, centres, np.maximum(running_quantile(tallest, 3), lasting))
    kept = (level > 0) & (curve[peaks] > least_height * level)
    quartiles = np.sort(blocks[:, ::4], axis=1)[:, blocks.shape[1] // 16]
    return peaks[kept], level[kept], np.interp(peaks[kept], centres, np.maximum(quartiles, 0))


def _anchors(
    t_s: np.ndarray, height: np.ndarray, level: np.ndarray, t_wave_s: np.ndarray, search: SearchSettings
) -> np.ndarray:
    """Positions of the tall peaks outside the refractory period and the T-wave window of a taller one."""
    tall = np.flatnonzero(height > search.anchor_height * level)
    t_s, height, t_wave_s = t_s[tall], height[tall], t_wave_s[tall]
    anchors = np.ones(len(tall), dtype=bool)
    for step in range(1, 5):
        apart_s, ratio = t_s[step:] - t_s[:-step], height[step:] / height[:-step]
        close = apart_s < ANCHORS_APART_S
        anchors[step:] &= ~((close & (ratio <= 1)) | ((apart_s < t_wave_s[step:]) & (ratio < search.secondary_height)))
        anchors[:-step] &= ~(close & (ratio > 1))
    return tall[anchors]


def _secondary_heights(
    curve: np.ndarray,
    rate_hz: float,
    at: np.ndarray,
    anchors: np.ndarray,
    unlike: np.ndarray,
    longest_s: float | np.ndarray,
    t_wave_s: np.ndarray,
) -> np.ndarray:
    """For each peak, the height that the curve usually has as long after a beat as this peak is after an anchor."""
    owner = np.searchsorted(anchors, at, side="right") - 1
    delay = at - anchors[owner]
    waiting = (owner >= 0) & (delay > 0) & (delay < longest_s * rate_hz)
    secondary = np.zeros(len(at))
    # A beat is compared only with beats as clean as itself, since peaks of noise nearby would outnumber them.
    for limit in (CLEAN, HALF_NOISE, np.inf):
        compared = np.flatnonzero(unlike[:-1] < limit)
        if len(compared) < FEWEST_COMPARED and limit < np.inf:
            continue
        asked = np.flatnonzero(waiting & (unlike[owner] < limit) if limit == CLEAN else waiting)
        if not len(asked):
            continue
        waiting[asked] = False
        count = min(MOST_COMPARED, len(compared))
        stride = 2 if len(compared) >= 2 * count else 1
        first = np.searchsorted(compared, owner[asked]) - stride * (count // 2)
        others = compared[np.clip(first, 0, len(compared) - stride * count)[:, None] + stride * np.arange(count)]
        there = np.minimum(anchors[others] + delay[asked, None] + 0.5, len(curve) - 1).astype(int)
        # What lies at or past the next beat is that beat, not a secondary wave.
        heights = np.sort(np.where(there < anchors[others + 1] - BEAT_MARGIN_S * rate_hz, curve[there], 0), axis=1)
        # A late wave could be an ectopic beat, so it has to follow every beat to be discounted.
        secondary[asked] = np.where(delay[asked] < t_wave_s[asked] * rate_hz, heights[:, count // 3], heights[:, 0])
    return np.maximum(secondary, 0)
