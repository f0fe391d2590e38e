"""Exact sample entropy (Richman and Moorman 2000), counted on bit sets instead of pair by pair."""

import math

import numpy as np

BLOCK_WORDS = 12  # keeps a block's bit sets in the processor's cache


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
    low[by_value] = np.searchsorted(ascending, ascending - tolerance, side="left")
    high[by_value] = np.searchsorted(ascending, ascending + tolerance, side="right")
    per_word = 64 - order  # the spare bits repeat the next word's first, so a shift needs no carry
    pairs = [0, 0]
    for first in range(0, templates, BLOCK_WORDS * per_word):
        stop = min(first + BLOCK_WORDS * per_word, templates)
        near = _near_sets(rank[first : stop + order], low[: stop + order], high[: stop + order], len(x), order)
        matched = near[:stop].copy()
        for step in range(1, order + 1):
            if step == order:
                matched &= _template_bits(stop - first, per_word)
                pairs[0] += _ordered_pairs(matched, first)
            matched &= near[step : stop + step] >> np.uint64(step)
        pairs[1] += _ordered_pairs(matched, first)
    return (pairs[0] - templates) // 2, (pairs[1] - templates) // 2


def _near_sets(block_rank: np.ndarray, low: np.ndarray, high: np.ndarray, count: int, order: int) -> np.ndarray:
    """For each sample, which of a block's samples have a rank from its `low` up to its `high`."""
    in_block = np.zeros(count + 1, dtype=np.intp)
    in_block[block_rank + 1] = 1
    below = np.cumsum(in_block)
    row = below[block_rank + 1]
    word, bit = np.divmod(np.arange(len(block_rank)), 64 - order)
    sets = np.zeros((len(block_rank) + 1, BLOCK_WORDS), dtype=np.uint64)
    own, spare = word < BLOCK_WORDS, (bit < order) & (word > 0)
    sets[row[own], word[own]] = np.uint64(1) << bit[own].astype(np.uint64)
    sets[row[spare], word[spare] - 1] = np.uint64(1) << (bit[spare] + 64 - order).astype(np.uint64)
    np.bitwise_or.accumulate(sets, axis=0, out=sets)
    near = sets.take(below[high], axis=0)
    near ^= sets.take(below[low], axis=0)
    return near


def _template_bits(count: int, per_word: int) -> np.ndarray:
    filled = np.clip(count - per_word * np.arange(BLOCK_WORDS), 0, per_word).astype(np.uint64)
    return (np.uint64(1) << filled) - np.uint64(1)


def _ordered_pairs(matched: np.ndarray, first: int) -> int:
    """Rows before the block stand for their mirror images too."""
    counts = np.bitwise_count(matched)
    return 2 * int(counts[:first].sum(dtype=np.uint32)) + int(counts[first:].sum(dtype=np.uint32))
