"""Tells ventricular beats by their shape.

The commonest shape need not be the normal one, and there may be two normal ones, as when a bundle branch conducts only
at times. So a beat is compared with those nearby that timing shows to be conducted: beats in a steady run of one shape,
and beats that end the pause after an early one.
"""

import numpy as np

from app.processing import rhythm
from app.processing.common.likeness import unit_rows
from app.processing.common.signals import Trace, running_quantile, values_at
from app.session.spans import runs

# Distances are the root mean square of a difference, over that of the beats. docs/hrv.md says what they were chosen on.
QRS_S = np.linspace(-0.1, 0.14, 30)
BEFORE_S = np.linspace(-0.24, -0.1, 18)  # where the noise is judged
SHIFTS_S = (-0.016, -0.008, 0.0, 0.008, 0.016)
SAME, STEADY_RUN = 0.35, 6  # the distance of neighbours of one shape, and how many of them make a run
STANDS_OUT = 1.5  # times the distance between its neighbours
EARLY = 0.08  # in the logarithm of the interval
RUN_EARLY = 0.25  # a run this much faster than the rhythm around is not taken as conducted
BLOCK_BEATS, REFERENCES, RANK = 64, 192, 4  # a beat is as far from normal as from its fourth nearest reference
EARLY_DISTANCE, ON_TIME_DISTANCE = 0.45, 0.13  # the least for an early beat, and for a fusion beat
LONE_DISTANCE, SAME_CHANGE = 0.25, 0.8  # a nearer one must differ from normal as others do, by this correlation
LATE = 1.3  # times the usual interval
EARLY_SHARE = 0.75  # of its least distance, that an early beat must keep once size is set aside
UNRELATED = 1.1  # a beat this far from normal is ventricular whenever it comes
# Two ventricular beats within 100 beats show a focus, and so do eight that are on time but odd.
FOCUS_SIGNS, FOCUS_REACH, FUSION_SIGN = 2, 100, 0.25
USUAL_FACTOR, BESIDE_FACTOR = 3.0, 2.0  # a beat also differs by these times the usual distance, and a neighbour's
NOISE_FACTOR = 2.5  # a beat that is on time also differs by this many times the noise before it


def ventricular(shape: Trace, at: np.ndarray, good: np.ndarray) -> np.ndarray:
    """For each beat, at a fractional position of `shape`, whether it is `good` and unlike the conducted beats."""
    found = np.zeros(len(at), dtype=bool)
    if good.sum() <= RANK:
        return found
    lengths_s = np.diff(at) / shape.rate_hz
    short = np.log(rhythm.usual_intervals_s(lengths_s) / lengths_s)
    early = np.append(False, (rhythm.prematurity(lengths_s) > EARLY) | (short > RUN_EARLY))
    early[1:] |= early[:-1] & (short > EARLY)  # the second of a couplet
    early[1:-1] |= (short[1:] < -RUN_EARLY) & (short[:-1] > -EARLY)  # a compensatory pause follows
    waves = _waves(shape, at, QRS_S)
    references = np.flatnonzero(_conducted(waves, np.diff(at), early) & good)
    if len(references) <= RANK:
        return found
    distance, partner = _distances(waves, np.arange(len(at)), waves, references)
    usual = np.interp(at, at[references], running_quantile(distance[references], 8))
    # Noise and a change of posture alter both of a beat's neighbours too.
    beside = np.pad(np.where(early | (distance > UNRELATED), 0, distance), 1, constant_values=np.inf)
    larger = np.maximum(beside[:-2], beside[2:])
    on_time = np.maximum(USUAL_FACTOR * usual, BESIDE_FACTOR * np.minimum(beside[:-2], beside[2:]))
    limit = np.where(early, np.maximum(EARLY_DISTANCE, BESIDE_FACTOR * usual), np.maximum(ON_TIME_DISTANCE, on_time))
    rows = np.flatnonzero(good & (distance > limit))
    # The centre of a QRS's energy moves with the sizes of its waves, and breathing changes its size. Neither is a
    # change of shape.
    shifted, units = [unit_rows(_waves(shape, at[rows], QRS_S + shift_s)) for shift_s in SHIFTS_S], unit_rows(waves)
    trials = [_distances(own, rows, units, references) for own in shifted]
    best, each = np.argmin([trial[0] for trial in trials], axis=0), np.arange(len(rows))
    distance, nearest = (np.array(column)[best, each] for column in zip(*trials, strict=True))
    noise = (_waves(shape, at[rows], BEFORE_S) - _waves(shape, at[partner[rows]], BEFORE_S)).std(axis=1)
    noise /= np.sqrt((waves[rows].var(axis=1) + waves[partner[rows]].var(axis=1)) / 2)
    odd = distance > np.where(early[rows], EARLY_SHARE, 1) * limit[rows]
    # Noise alters each beat in its own way, a focus all in the same, a little early and one at a time.
    changes = unit_rows(np.array(shifted)[best, each] - units[nearest]) * odd[:, None]
    kin = np.sum(changes @ changes.T > SAME_CHANGE, axis=1) > RANK
    kin &= np.pad(lengths_s[:-1] < lengths_s[1:], 1)[rows] & (distance > STANDS_OUT * larger[rows])
    differs = odd & (early[rows] | kin | (distance > np.maximum(NOISE_FACTOR * noise, LONE_DISTANCE)))
    plain = differs & (early[rows] | (distance > UNRELATED))

    # A beat that is on time and somewhat different is a fusion beat only where a ventricular focus is at work. A late
    # one is none: a bundle branch that fails at the usual rate conducts again after a long interval.
    differs &= np.append(True, lengths_s < LATE * running_quantile(rhythm.usual_intervals_s(lengths_s), 60))[rows]
    signs = FUSION_SIGN * (differs & ((distance > EARLY_DISTANCE) | kin))
    signs = np.append(0, np.cumsum(np.where(plain, 1, signs)))
    first, stop = np.searchsorted(rows, [rows - FOCUS_REACH, rows + FOCUS_REACH])
    found[rows] = plain | (differs & (signs[stop] - signs[first] >= FOCUS_SIGNS))
    return found


def _waves(shape: Trace, at: np.ndarray, offsets_s: np.ndarray) -> np.ndarray:
    waves = values_at(shape.x, at[:, None] + offsets_s * shape.rate_hz)
    return np.asarray(waves - waves.mean(axis=1, keepdims=True))


def _conducted(waves: np.ndarray, lengths: np.ndarray, early: np.ndarray) -> np.ndarray:
    energy = np.einsum("ij,ij->i", waves, waves)
    steps = np.sum(np.diff(waves, axis=0) ** 2, axis=1)
    same = 2 * steps < SAME**2 * (energy[1:] + energy[:-1])
    pairs = np.append((lengths[1:] + lengths[:-1]) / 2, lengths[-1])
    steady = runs(same & (lengths > np.exp(-RUN_EARLY) * running_quantile(pairs, 30)))
    found = np.append(False, early[:-1] & ~early[1:] & (lengths > rhythm.usual_intervals_s(lengths)))
    for first, stop in steady[steady[:, 1] - steady[:, 0] >= STEADY_RUN - 1].tolist():
        found[first : stop + 1] = True
    # A late ventricular beat fuses with the conducted one, and may differ too little to break a run. But it stands
    # out between two beats that are alike, and is a little early.
    across = np.sum((waves[2:] - waves[:-2]) ** 2, axis=1)
    found[1:-1] &= (np.minimum(steps[1:], steps[:-1]) < STANDS_OUT**2 * across) | (lengths[:-1] >= lengths[1:])
    return found


def _distances(
    own: np.ndarray, rows: np.ndarray, waves: np.ndarray, references: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For the beats `rows`, whose waves are `own`, the distance and the position of the `RANK`-th nearest reference."""
    distance, partner = np.empty(len(rows)), np.empty(len(rows), dtype=int)
    for block in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(rows // BLOCK_BEATS)) + 1):
        if not len(block):
            continue
        first = int(np.searchsorted(references, rows[block[len(block) // 2]])) - REFERENCES // 2
        near = references[max(0, min(first, len(references) - REFERENCES)) :][:REFERENCES]
        energy = np.sum(own[block] ** 2, axis=1)[:, None] + np.sum(waves[near] ** 2, axis=1)
        squares = 2 - 4 * (own[block] @ waves[near].T) / energy
        squares[rows[block, None] == near] = np.inf
        chosen = np.argpartition(squares, RANK - 1, axis=1)[:, RANK - 1]
        distance[block], partner[block] = squares[np.arange(len(block)), chosen], near[chosen]
    return np.sqrt(np.maximum(distance, 0)), partner
