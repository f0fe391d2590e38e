"""Exact sample entropy (Richman and Moorman 2000), counted on bit sets instead of pair by pair."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

BLOCK_WORDS = 12  # a multiple of 4 that keeps a block's bit sets in the processor's cache


def sample_entropy(x: np.ndarray, order: int = 2, tolerance_sd: float = 0.2) -> float:
    """-ln(A / B): B pairs of `order` successive samples lie within the tolerance, and A still do with one more.

    Chebyshev distance, no self-matches. NaN when no pair matches or `x` has a gap; infinite when only A is 0.
    """
    x = np.asarray(x, dtype=float)
    if not 1 <= order < 32 or len(x) < order + 2 or not np.isfinite(x).all():
        return math.nan
    shorter, longer = _matching_pairs(x, order, tolerance_sd * float(x.std()))
    if not longer:
        return math.inf if shorter else math.nan
    return math.log(shorter / longer)


def _matching_pairs(x: np.ndarray, order: int, tolerance: float) -> tuple[int, int]:
    """Sorted by value, the samples near any one form a range: the difference of two cumulative bit sets.

    Templates i and j match where bit j of sample i's set, bit j + 1 of the next one's, and so on, are all on.
    Each block of j is compared only with the i up to its own end, as the rest follows by symmetry.
    """
    templates, by_value = len(x) - order, np.argsort(x)
    rank, low, high = np.empty((3, len(x)), dtype=np.intp)
    ascending = x[by_value]
    rank[by_value] = np.arange(len(x))
    low[by_value] = lowest = np.searchsorted(ascending, ascending - tolerance)
    high[by_value] = np.bincount(lowest, minlength=len(x)).cumsum()  # nearness is mutual
    per_word = 64 - order  # the spare bits repeat the next word's first, so a shift needs no carry
    size, pairs = BLOCK_WORDS * per_word, [0, 0]
    stops = np.arange(templates, 0, -size)
    work = np.empty((2, len(x), BLOCK_WORDS), dtype=np.uint64)  # reused: fresh memory costs as much as the counting
    for stop, below, sets in zip(stops.tolist(), *_cumulative_sets(rank, stops - size, per_word), strict=True):
        first = max(0, stop - size)
        near, matched = work[:, : stop + order]
        sets.take(below.take(high[: stop + order]), axis=0, out=near, mode="clip")
        near ^= sets.take(below.take(low[: stop + order]), axis=0, out=matched, mode="clip")
        matched = np.bitwise_and(near[:stop], np.uint64(2**per_word - 1), out=matched[:stop])
        for step in range(1, order + 1):
            if step == order:
                pairs[0] += _ordered_pairs(matched, first)
            near >>= np.uint64(1)
            matched &= near[step : stop + step]
        pairs[1] += _ordered_pairs(matched, first)
    return (pairs[0] - templates) // 2, (pairs[1] - templates) // 2


def _cumulative_sets(rank: np.ndarray, firsts: np.ndarray, per_word: int) -> tuple[np.ndarray, Iterator[np.ndarray]]:
    """For each block, how many of its samples lie below each rank, and the bit sets of its lowest 0, 1, 2..."""
    count, spare = len(rank), 64 - per_word
    members = firsts[:, None] + np.arange(BLOCK_WORDS * per_word + spare)
    member_rank = np.where(members >= 0, rank[np.maximum(members, 0)], count)  # a rank that no range reaches
    by_rank = np.argsort(member_rank, axis=1)
    edges = np.take_along_axis(member_rank, by_rank, axis=1)
    rows = np.tile(np.arange(members.shape[1] + 1), len(firsts))
    below = np.repeat(rows, np.diff(edges, prepend=-1, append=count).ravel()).reshape(len(firsts), count + 1)
    return below, (np.bitwise_or.accumulate(_member_bits(per_word).take(np.append(-1, x), axis=0)) for x in by_rank)


@cache
def _member_bits(per_word: int) -> np.ndarray:
    """For each sample of a block, the set that holds it alone; and last, the empty set."""
    bit = np.arange(BLOCK_WORDS * per_word + 64 - per_word + 1)[:, None] - per_word * np.arange(BLOCK_WORDS)
    return ((bit >= 0) & (bit < 64)).astype(np.uint64) << (bit % 64).astype(np.uint64)


def _ordered_pairs(matched: np.ndarray, first: int) -> int:
    """Rows before the block stand for their mirror images too."""
    counts = np.bitwise_count(matched)
    return 2 * _total(counts[:first]) + _total(counts[first:])


def _total(counts: np.ndarray) -> int:
    """Four counts of at most 63 still fit a byte, and bytes add much faster than they widen."""
    return int(counts.reshape(4, -1).sum(axis=0, dtype=np.uint8).sum(dtype=np.uint32))
