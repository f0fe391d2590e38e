"""Tells a heart that shakes the sensor twice a beat from one that beats twice as fast.

Where many intervals are short, the beats are searched for again at about half the rate. What that search leaves over
is a second burst if it keeps a fixed delay from its beat, and differs from the beats in shape, size or timing.
"""

from typing import NamedTuple

import numpy as np
import scipy

from app.processing.bcg.block import TINY, WhitenedBlock
from app.processing.bcg.matched_filter import (
    BREAK_EVEN,
    FEWEST_BEATS,
    TemplateFit,
    best_fit,
    filter_output,
    fit_template,
    likeliest_path,
    sine_window,
)
from app.processing.heart_rate import nearest
from app.session.spans import runs

# From physiology: systole lasts from about 0.2 to 0.45 s, and early filling ends about 0.15 s after it.
SHORTEST_DELAY_S, LONGEST_SYSTOLE_S, LONGEST_DELAY_S = 0.2, 0.47, 0.62
SHORTEST_BIGEMINY_S = 1.25  # a normal beat and a premature one together
SHORTEST_COUPLING_S = 0.4  # an earlier premature beat finds the heart too empty to shake anything
DELAY_JITTER_S = 0.05
# Chosen on chest records with a second burst added, against the same records sped up and synthetic fast rhythms.
FEWEST_BURSTS, LEAST_SHARE = 2, 0.06  # of the beats, that must be followed by one
LEAST_LOCKED, LEAST_PRESENT = 0.5, 0.7  # of the leftovers at the fixed delay; of the beats with one, if timing decides
SAME_SHAPE, OTHER_SHAPE = 0.97, 0.93  # the correlation of the two mean bursts
SAME_SIZE, OTHER_SIZE = 0.88, 0.78
CHANCE_SHAPE, CHANCE_SIZE = 0.4, 0.3  # what noise may take off each, by its share of the mean's power and size
UNEVEN = 0.04  # how far from the middle of the interval a delay must lie, as a share of it
# The intervals that hold a leftover, over the others.
INTERPOLATED_RATIO, PAUSE_RATIO, FEWEST_OTHERS = 1.12, 1.35, 5
LEAST_EVIDENCE = 0.5  # of the faster search's, that the slower must keep; in fast fibrillation it keeps less
PAIR_WIDTH = 2.5  # in delays: the window that holds both bursts
LOUDEST = 1.2  # the most that one burst can count for, where the usual one counts 1
LONE_BURST_COST = 0.1  # keeps a burst with no partner under the worth of half a beat
SPLIT = 0.8  # of the usual interval, that each of its two parts stays under
SAME_RATE = 0.2  # as the logarithm of a ratio


class Verdict(NamedTuple):
    fit: TemplateFit
    ambiguous: bool = False  # half and double cannot be told apart


def one_per_beat(block: WhitenedBlock, fit: TemplateFit, rhythm_weight: float, earlier_s: float) -> Verdict:
    """`fit`, or one with half its beats if the others are second bursts. `earlier_s` is the interval before, or NaN."""
    fit, ambiguous = _halved(block, fit, rhythm_weight, earlier_s)
    kept = ~_interposed(np.diff(fit.at) / block.rate_hz)
    return Verdict(fit if kept.all() else best_fit(block, [fit.at[kept]]) or fit, ambiguous)


def _interposed(intervals_s: np.ndarray) -> np.ndarray:
    """Per beat, whether it merely splits a usual interval, as a second burst does that is loud only now and then."""
    ordered_s = np.sort(intervals_s)
    usual_s = ordered_s[np.searchsorted(np.cumsum(ordered_s), ordered_s.sum() / 2)]  # for half of the time
    found = np.zeros(len(intervals_s) + 1, dtype=bool)
    for first, stop in runs(intervals_s < SPLIT * usual_s).tolist():
        if (stop - first) % 2 == 0:
            pairs_s = intervals_s[first:stop].reshape(-1, 2)
            whole = abs(np.log(pairs_s.sum(axis=1) / usual_s)) < SAME_RATE
            # A run of even intervals is a fast rhythm.
            uneven = len(pairs_s) == 1 or abs(np.mean(pairs_s[:, 0] / pairs_s.sum(axis=1)) - 0.5) > UNEVEN
            found[first + 1 : stop : 2] = whole & uneven & (pairs_s.min(axis=1) < LONGEST_DELAY_S)
    if len(at := np.flatnonzero(found)):
        delays_s = np.minimum(intervals_s[at - 1], intervals_s[at])
        locked = abs(delays_s - _mode(delays_s)) <= DELAY_JITTER_S / 2
        found[at] = locked & (locked.sum() > FEWEST_BURSTS)
    return found


def _halved(block: WhitenedBlock, fit: TemplateFit, rhythm_weight: float, earlier_s: float) -> Verdict:
    intervals_s = np.diff(fit.at) / block.rate_hz
    short_s = intervals_s[intervals_s < LONGEST_DELAY_S]
    if len(short_s) < max(FEWEST_BURSTS, LEAST_SHARE * len(intervals_s)):
        return Verdict(fit)
    bursts = fit.at + _burst_offset(block, fit)
    delay_s = _mode(short_s, prefer_least=True)
    slow = _at_half_rate(block, bursts, delay_s, rhythm_weight)
    if slow is None or slow.evidence < LEAST_EVIDENCE * fit.evidence:
        return Verdict(fit)
    return _compared(block, fit, slow, bursts, delay_s, earlier_s)


def _burst_offset(block: WhitenedBlock, fit: TemplateFit) -> int:
    reach = len(fit.kernel) // 2
    energy = scipy.ndimage.gaussian_filter1d(
        block.around(fit.at, reach).mean(axis=0) ** 2, DELAY_JITTER_S * block.rate_hz
    )
    return int(energy.argmax()) - reach


def _mode(values_s: np.ndarray, prefer_least: bool = False) -> float:
    """The middle of the densest cluster, or of the lowest that is over half as dense."""
    values_s = np.sort(values_s)
    density = np.maximum(0, 1 - abs(values_s - values_s[:, None]) / DELAY_JITTER_S).sum(axis=1)
    centre_s = values_s[np.argmax(density > density.max() / 2 if prefer_least else density)]
    return float(np.median(values_s[abs(values_s - centre_s) <= DELAY_JITTER_S]))


def _at_half_rate(block: WhitenedBlock, bursts: np.ndarray, delay_s: float, rhythm_weight: float) -> TemplateFit | None:
    """Search again for pairs of bursts. Where the pairs and the gaps between them are alike, shape tells the first."""
    at_delay = abs(np.diff(bursts) / block.rate_hz - delay_s) <= 1.5 * DELAY_JITTER_S
    closes = np.zeros(len(bursts), dtype=bool)
    for index in np.flatnonzero(at_delay):
        closes[index + 1] = not closes[index]
    if closes.sum() < FEWEST_BEATS:
        return None
    guesses = [bursts[:-1][closes[1:]]]
    if (at_delay & closes[:-1]).sum() > closes.sum() / 2:
        shapes = _shapes(block, bursts, delay_s)
        side = np.linalg.svd(shapes - shapes.mean(axis=0), full_matrices=False)[0][:, 0] > 0
        guesses += [bursts[side], bursts[~side]]
    else:
        guesses.append(bursts[~closes])
    paths = [_pairs(block, at, bursts[~closes], delay_s, rhythm_weight) for at in guesses if len(at) >= FEWEST_BEATS]
    return best_fit(block, paths)


def _pairs(
    block: WhitenedBlock, firsts: np.ndarray, usual: np.ndarray, delay_s: float, rhythm_weight: float
) -> np.ndarray:
    """Where a first burst is followed by a second. Each also has a filter of its own, as the delay varies."""
    delay, slack = round(delay_s * block.rate_hz), round(DELAY_JITTER_S * block.rate_hz)
    second = _output(block, firsts, delay_s)  # until its own shape is known
    for _ in range(2):
        near = firsts[:, None] + delay + np.arange(-slack, slack + 1)
        second = _output(block, near[:, 0] + second.take(near, mode="clip").argmax(axis=1), delay_s)
        followed = np.append(scipy.ndimage.maximum_filter1d(second, 2 * slack + 1)[delay:], np.full(delay, BREAK_EVEN))
        whole = np.roll(_output(block, firsts + delay // 2, PAIR_WIDTH * delay_s), -(delay // 2))
        output = (_output(block, firsts, delay_s) + followed + whole) / 3 - LONE_BURST_COST
        usual = likeliest_path(block, output, usual, rhythm_weight, delay_s + 2 * DELAY_JITTER_S)
        firsts = usual if len(usual) >= FEWEST_BEATS else firsts
    return usual


def _output(block: WhitenedBlock, at: np.ndarray, width_s: float) -> np.ndarray:
    fit = fit_template(block, at, width_s, search=0)
    return np.minimum(filter_output(block, fit), LOUDEST)


def _shapes(block: WhitenedBlock, at: np.ndarray, width_s: float) -> np.ndarray:
    reach = round(0.6 * width_s * block.rate_hz)
    return block.around(at, reach) * sine_window(2 * reach + 1)


def _compared(
    block: WhitenedBlock, fast: TemplateFit, slow: TemplateFit, bursts: np.ndarray, sought_s: float, earlier_s: float
) -> Verdict:
    bursts_s, beats_s = bursts / block.rate_hz, slow.at / block.rate_hz
    beats_s = beats_s + _mode(bursts_s - beats_s[nearest(beats_s, bursts_s)])
    apart_s = bursts_s - beats_s[nearest(beats_s, bursts_s)]
    own = abs(apart_s) <= DELAY_JITTER_S
    left = np.flatnonzero((abs(apart_s) > 2 * DELAY_JITTER_S) & (bursts_s > beats_s[0]) & (bursts_s < beats_s[-1]))
    if min(len(left), own.sum()) < FEWEST_BURSTS:
        return Verdict(fast)
    interval = np.searchsorted(beats_s, bursts_s[left]) - 1
    # The search may have kept either burst, so the fixed delay may be to the next beat.
    delays_s = bursts_s[left] - beats_s[interval], beats_s[interval + 1] - bursts_s[left]
    locked, delay_s = max(
        ((abs(x - _mode(x)) <= DELAY_JITTER_S, _mode(x)) for x in delays_s), key=lambda x: (x[0].sum(), -x[1])
    )
    lengths_s = np.diff(beats_s)
    period_s, others_s = float(np.median(lengths_s[interval[locked]])), np.delete(lengths_s, interval)
    gap_s = min(delay_s, period_s - delay_s)
    likeness, size = _likeness_and_size(*(_shapes(block, at, gap_s) for at in (bursts[own], bursts[left[locked]])))
    uneven = abs(delay_s / period_s - 0.5) > UNEVEN and locked.sum() >= LEAST_PRESENT * len(lengths_s)
    # A true beat lengthens the interval that holds it; a second burst does not.
    stretch = period_s / float(np.median(others_s)) if len(others_s) >= FEWEST_OTHERS else np.nan
    doubtful = likeness < SAME_SHAPE or size < SAME_SIZE
    as_sought = abs(gap_s - sought_s) < 2 * DELAY_JITTER_S
    if locked.sum() < FEWEST_BURSTS or not as_sought or not SHORTEST_DELAY_S < gap_s < LONGEST_DELAY_S:
        return Verdict(fast)
    if stretch < INTERPOLATED_RATIO and (doubtful or locked.sum() >= LEAST_PRESENT * len(left)):
        return Verdict(slow)
    premature = stretch > PAUSE_RATIO and len(others_s) > len(left) and gap_s > SHORTEST_COUPLING_S
    if premature or locked.sum() < LEAST_LOCKED * len(left):
        return Verdict(fast)
    goes_on = abs(np.log(period_s / earlier_s)) < SAME_RATE and 2 * len(left) > len(others_s)
    backed = doubtful and (goes_on or slow.evidence > fast.evidence)
    if uneven or likeness < OTHER_SHAPE or size < OTHER_SIZE or backed:
        return Verdict(slow, gap_s > LONGEST_SYSTOLE_S and period_s > SHORTEST_BIGEMINY_S)
    # In doubt the slower is reported, since its beats are beats in either reading.
    return Verdict(slow, True) if doubtful or goes_on else Verdict(fast)


def _likeness_and_size(*groups: np.ndarray) -> tuple[float, float]:
    """The correlation of two groups' mean shapes, and the lesser's size over the greater's.

    Both are the highest that noise allows, so that it cannot make one kind of beat look like two.
    """
    means = np.array([group.mean(axis=0) for group in groups])
    noise = np.array([group.var(axis=0, ddof=1).sum() / len(group) for group in groups])
    sizes = np.sqrt(np.maximum((means**2).sum(axis=1) - noise, TINY))
    noise_share = float(np.mean(noise / sizes**2))
    likeness = float(means[0] @ means[1]) / sizes[0] / sizes[1] + CHANCE_SHAPE * noise_share
    return likeness, float(sizes.min() / sizes.max()) + CHANCE_SIZE * noise_share**0.5
