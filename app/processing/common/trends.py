"""Slow trends in a series: taking one off, and measuring how fluctuation grows with the length looked at."""

import numpy as np


def smoothness_priors(z: np.ndarray, smoothing: float, known: np.ndarray | None = None) -> np.ndarray:
    """The trend of an evenly sampled series (Tarvainen, Ranta-aho and Karjalainen 2002), where `smoothing` is λ.

    It minimises |z - trend|² + λ² |second difference of trend|². Samples that are not `known` have no say in it.
    """
    from scipy import linalg

    weight = np.ones(len(z)) if known is None else known.astype(float)
    if weight.sum() < 3:
        return np.full(len(z), z.mean())
    rows = np.ones(len(z) - 2)
    bands = np.zeros((3, len(z)))  # the diagonals of DᵀD, from the main one down
    for offset, products in enumerate(([1, 4, 1], [-2, -2], [1])):
        bands[offset, : len(z) - offset] = smoothing**2 * np.convolve(rows, products)
    bands[0] += weight
    level = np.average(z, weights=weight)  # taken off first, since a large λ leaves few digits
    return np.asarray(level + linalg.solveh_banded(bands, weight * (z - level), lower=True))


def fluctuations(x: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """F(n) of detrended fluctuation analysis (Peng et al. 1995), in boxes of each size that do not overlap."""
    profile, found = np.cumsum(x - x.mean()), np.empty(len(sizes))
    for index, size in enumerate(sizes.tolist()):
        boxes = profile[: len(x) // size * size].reshape(-1, size)
        boxes = boxes - boxes.sum(axis=1, keepdims=True) / size
        ramp = np.arange(size) - (size - 1) / 2
        along = boxes @ ramp
        found[index] = (np.einsum("ij,ij", boxes, boxes) - along @ along / (ramp @ ramp)) / boxes.size
    return np.sqrt(np.maximum(found, 0))
