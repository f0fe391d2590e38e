"""What a QRS detector takes for beats, and likeness alone lets pass: steps, spikes and bursts of mains hum."""

from typing import NamedTuple

import numpy as np

from app.processing import rhythm
from app.processing.common.beat_search import REFRACTORY_S
from app.processing.common.likeness import unit_rows
from app.processing.common.screening import held_spans
from app.processing.common.signals import Trace, band_pass, running_quantile, values_at
from app.processing.ecg.shapes import EARLY
from app.session.spans import union

# Sizes are peak to peak, in usual QRS complexes. Chosen on CapnoBase 0123 and 0329, against MIT-BIH.
SMOOTH_HZ = 32.0  # below the mains
AROUND_S = np.linspace(-0.3, 0.3, 73)
USUAL_REACH = 100  # beats on either side
STEP_SHARE, LEAST_STEP = 0.5, 0.7  # the level changes by this share of the whole deflection, and by this size
SUSPECT, OUTSIZED, GIANT = 4.0, 5.0, 9.0  # bad; no beat; and no beat even if it recurs, unless it makes up a rhythm
SUSPECT_ON_TIME = 2.0  # less is bad where neither the beat nor a neighbour is early, and so none is ectopic
RECURRING, RHYTHMIC = 2, 0.15  # matches that show an ectopic beat; their share of beats if it is giant or narrow
COMPENSATED = 0.2  # in usual intervals: how far from two a lone ventricular beat and its pause may together be
MATCH = 0.9  # the correlation of two ectopic beats from one focus
WIDER = 1.2  # a tall ventricular beat is this many times wider than the usual QRS, and a spike is not
HUM_BURST = 2.0  # the change of hum, root mean square, in sizes of the deflection that it leaves below the mains
HELD_S, RARELY_HELD = 0.6, 0.25  # one value for this long is a lost lead, unless this share of all samples repeat
BASELINE_QUANTILES = (0.15, 0.85)
NOISY, NOISIER = 0.03, 4.0  # muscle noise: a median curvature of this size, and this many times the usual
BASELINE_JUMP = 1.0  # from one beat to the next
MARGINS_S = np.array([-0.6, 0.8])  # an amplifier takes longer to recover than to be upset
JOIN_S = 3.0  # a lead that fails twice within this time was not sound between


class Artefacts(NamedTuple):
    false: np.ndarray  # per beat, whether it is no heartbeat
    spans_s: np.ndarray


def find(raw: Trace, at: np.ndarray, x: np.ndarray, sampled_hz: float) -> Artefacts:
    """Judge the beats at fractional positions of `raw`, which is `x` at the working rate."""
    if not len(at):
        return Artefacts(np.zeros(0, dtype=bool), np.empty((0, 2)))
    smooth, around = band_pass(raw.x, raw.rate_hz, None, SMOOTH_HZ, 4), at[:, None] + AROUND_S * raw.rate_hz
    waves, t_s = values_at(smooth, around), raw.time_s(at)
    sizes = np.ptp(waves, axis=1)
    shift = _level_shifts(waves)
    steplike = shift > STEP_SHARE * sizes
    hum = _hum_changes(raw.x - smooth, around) > HUM_BURST * sizes
    sound = ~steplike & ~hum
    if not sound.any():
        return Artefacts(hum, union(t_s[hum, None] + MARGINS_S, join=JOIN_S))

    def usual(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.interp(at, at[sound], running_quantile(values[sound], USUAL_REACH)))

    usual_size, slopes = usual(sizes), np.diff(waves, axis=1)
    widths = np.divide(sizes, abs(slopes).max(axis=1), out=np.zeros(len(at)), where=sizes > 0)
    early = np.pad(rhythm.prematurity(np.diff(t_s)) > EARLY, (2, 1))
    large = sizes > np.where(early[:-2] | early[1:-1] | early[2:], SUSPECT, SUSPECT_ON_TIME) * usual_size
    unlikely = (sizes > GIANT * usual_size) | (widths < WIDER * usual(widths))
    ectopic = _recurring(slopes, large & sound, unlikely) | (large & sound & ~unlikely & _compensated(t_s))
    large &= ~ectopic
    false = hum | (steplike & (shift > LEAST_STEP * usual_size)) | (large & (sizes > OUTSIZED * usual_size))
    roughness = _middles(abs(np.diff(slopes, axis=1)))
    noisy = running_quantile(roughness, 1) > np.maximum(NOISY * usual_size, NOISIER * usual(roughness))
    jumps = abs(np.diff(_middles(waves))) > BASELINE_JUMP * usual_size[1:]
    jumps = np.append(False, jumps & ~ectopic[1:] & ~ectopic[:-1])
    events_s = union(t_s[false | large | noisy | jumps, None] + MARGINS_S, _held_s(x, sampled_hz))
    return Artefacts(false, union(events_s, join=JOIN_S))


def _middles(rows: np.ndarray) -> np.ndarray:
    """The median of each row of an odd length. Sorting short rows is several times quicker than `np.median`."""
    return np.sort(rows, axis=1)[:, rows.shape[1] // 2]


def _level_shifts(waves: np.ndarray) -> np.ndarray:
    """How far all that follows each deflection lies above or below all that comes before it."""
    before, after = waves[:, AROUND_S < -0.08], waves[:, AROUND_S > 0.08]
    return np.asarray(np.maximum(after.min(axis=1) - before.max(axis=1), before.min(axis=1) - after.max(axis=1)))


def _hum_changes(fast: np.ndarray, around: np.ndarray) -> np.ndarray:
    """How much the hum grows or fades around each beat. Steady hum is filtered out; a burst's edges are not."""
    samples = fast[np.clip(np.rint(around[:, :-1]).astype(int), 0, len(fast) - 1)]
    return np.asarray(np.ptp(samples.reshape(len(around), 6, -1).std(axis=2), axis=1))


def _compensated(t_s: np.ndarray) -> np.ndarray:
    """Which deflections come well before a beat is due, and take its place. An artefact does not stop the next beat."""
    lengths_s, found = np.diff(t_s), np.zeros(len(t_s), dtype=bool)
    usual_s = running_quantile(lengths_s, 8)[1:]
    in_step = abs((lengths_s[:-1] + lengths_s[1:]) / usual_s - 2) < COMPENSATED
    found[1:-1] = in_step & (lengths_s[:-1] < usual_s - REFRACTORY_S)
    return found


def _recurring(slopes: np.ndarray, asked: np.ndarray, unlikely: np.ndarray) -> np.ndarray:
    """Which of those `asked` have a shape that recurs, as a tall ectopic beat's does: often, if it is `unlikely`."""
    rows = np.flatnonzero(asked)
    shapes = unit_rows(slopes[rows])
    found = np.zeros(len(asked), dtype=bool)
    for first in range(0, len(rows), USUAL_REACH):
        own, near = slice(first, first + USUAL_REACH), slice(max(0, first - USUAL_REACH), first + 2 * USUAL_REACH)
        alike = shapes[own] @ shapes[near].T > MATCH
        close = (alike & (abs(rows[own, None] - rows[near]) <= USUAL_REACH)).sum(axis=1)
        rhythmic = close > RHYTHMIC * min(len(asked), USUAL_REACH)
        found[rows[own]] = (alike.sum(axis=1) > RECURRING) & (rhythmic | ~unlikely[rows[own]])
    return found


def _held_s(x: np.ndarray, rate_hz: float) -> np.ndarray:
    """Where a recorder holds one value, as some do while a lead is off. A coarse converter does so in every pause."""
    return np.empty((0, 2)) if rests(x, rate_hz, HELD_S) else held_spans(x, rate_hz, HELD_S) + MARGINS_S / 2


def rests(x: np.ndarray, rate_hz: float, shortest_s: float) -> bool:
    """Whether `x` holds a value for `shortest_s` only at its baseline, on which it also rests between other beats."""
    held = np.rint(held_spans(x, rate_hz, shortest_s) * rate_hz).astype(int)
    if not len(held):
        return False
    count = np.diff(held).sum()
    if np.count_nonzero(x[1:] == x[:-1]) - count < RARELY_HELD * (len(x) - count):
        return False
    low, high = np.nanquantile(x[:: len(x) // 10_000 + 1], BASELINE_QUANTILES)
    return bool(np.all((x[held[:, 0]] >= low) & (x[held[:, 0]] <= high)))
