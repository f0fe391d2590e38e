"""How much each beat looks like its neighbours. A heart repeats itself; noise and motion do not."""

import numpy as np


def unit_rows(shapes: np.ndarray) -> np.ndarray:
    """Rows with no mean and length 1, so that their products are correlations. A level row becomes zeros."""
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    size = np.sqrt(np.einsum("ij,ij->i", centred, centred))[:, None]
    return np.divide(centred, size, out=np.zeros_like(centred), where=size > 0)


def with_neighbours(shapes: np.ndarray, reach: int) -> np.ndarray:
    """(n, 2 * reach) correlations of each unit row with the rows around it, best first; 0 beyond the ends."""
    found = np.zeros((len(shapes), 2 * reach))
    for step in range(1, min(reach + 1, len(shapes))):
        found[step:, step - 1] = found[:-step, reach + step - 1] = np.einsum("ij,ij->i", shapes[step:], shapes[:-step])
    return -np.sort(-found, axis=1)


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """The mean of each value, or row, and `reach` on either side. At the ends the window slides inward."""
    size = min(2 * reach + 1, len(values))
    sums = np.cumsum(np.concatenate([np.zeros((1, *values.shape[1:])), values]), axis=0)
    first = np.clip(np.arange(len(values)) - reach, 0, len(values) - size)
    return (sums[first + size] - sums[first]) / max(size, 1)
