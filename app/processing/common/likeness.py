"""Template correlation between neighbouring beats. A heart repeats itself; noise and motion do not.

Likeness is Pearson's correlation, and unlikeness is 1 less that: the correlation distance.
"""

import numpy as np

from app.processing.common.signals import values_at

LEAST_UNLIKENESS = 1e-3  # closer than this, two beats are simply the same
FEW_BEATS_PENALTY = 2.0  # over the number of beats, added to the level of chance; chosen on simulated noise


def unit_rows(rows: np.ndarray) -> np.ndarray:
    """Rows with no mean and length 1, so that their products are correlations. A level row becomes zeros."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    size = np.sqrt(np.einsum("ij,ij->i", centred, centred))[:, None]
    return centred / np.where(size > 0, size, 1)


def beat_shapes(y: np.ndarray, first: np.ndarray, length: np.ndarray | float, points: int = 32) -> np.ndarray:
    """Unit rows of `y`, each over `length` samples from a fractional position in `first`."""
    return unit_rows(values_at(y, first[:, None] + np.multiply.outer(length, np.linspace(0, 1, points))))


def unlikeness(shapes: np.ndarray, rank: int, reach: int = 8) -> np.ndarray:
    """1 - correlation of each unit row with its `rank`-th best match (from 1) within `reach` rows on either side.

    The best few are enough, so that two kinds of beat in turn are as good as one. Few rows lower the rank.
    """
    found = np.zeros((len(shapes), 2 * reach))
    for step in range(1, min(reach + 1, len(shapes))):
        found[step:, step - 1] = found[:-step, reach + step - 1] = np.einsum("ij,ij->i", shapes[step:], shapes[:-step])
    rows = np.arange(len(shapes))
    neighbours = np.minimum(rows, reach) + np.minimum(rows[::-1], reach)
    ranks = np.clip(neighbours * rank // (2 * reach) + 1, 1, rank)
    return np.clip(1 - np.sort(found, axis=1)[rows, -ranks], LEAST_UNLIKENESS, 1)


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """The mean of each value, or row, and `reach` on either side. At the ends the window slides inward."""
    size = min(2 * reach + 1, len(values))
    sums = np.cumsum(np.concatenate([np.zeros((1, *values.shape[1:])), values]), axis=0)
    first = np.clip(np.arange(len(values)) - reach, 0, len(values) - size)
    return (sums[first + size] - sums[first]) / max(size, 1)


def beyond_chance(scores: np.ndarray, reach: int, chance: float) -> np.ndarray:
    """Which beats score above `chance`, both alone and on average with their neighbours. Few beats must score more."""
    count = min(len(scores), 2 * reach + 1)
    if count < 3:
        return np.zeros(len(scores), dtype=bool)
    return np.minimum(scores, running_mean(scores, reach)) > chance * (1 + FEW_BEATS_PENALTY / count)
