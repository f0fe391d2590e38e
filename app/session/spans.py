"""Set operations on spans: (n, 2) arrays of half-open intervals."""

import numpy as np
from numpy.typing import ArrayLike


def as_spans(spans: ArrayLike) -> np.ndarray:
    return np.asarray(spans, dtype=float).reshape(-1, 2)


def runs(mask: np.ndarray) -> np.ndarray:
    """(n, 2) first and stop positions of each run of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def union(*groups: ArrayLike, join: float = 0.0) -> np.ndarray:
    """Sorted, disjoint spans. Neighbours no more than `join` apart become one."""
    spans = np.concatenate([as_spans([]), *map(as_spans, groups)])
    spans = spans[spans[:, 1] > spans[:, 0]]
    if not len(spans):
        return spans
    spans = spans[np.argsort(spans[:, 0])]
    reach = np.maximum.accumulate(spans[:, 1])
    opens = np.append(True, spans[1:, 0] > reach[:-1] + join)
    return np.column_stack([spans[opens, 0], reach[np.append(opens[1:], True)]])


def complement(spans: ArrayLike, start: float, end: float) -> np.ndarray:
    """What the spans leave free between `start` and `end`."""
    free = np.concatenate([[start], np.clip(union(spans).ravel(), start, end), [end]]).reshape(-1, 2)
    return free[free[:, 1] > free[:, 0]]


def subtract(spans: ArrayLike, holes: ArrayLike) -> np.ndarray:
    return complement(np.concatenate([complement(spans, -np.inf, np.inf), as_spans(holes)]), -np.inf, np.inf)


def intersect(first: ArrayLike, second: ArrayLike) -> np.ndarray:
    return subtract(first, complement(second, -np.inf, np.inf))


def inside(points: ArrayLike, spans: ArrayLike) -> np.ndarray:
    """For each point, whether a span holds it."""
    return np.searchsorted(union(spans).ravel(), points, side="right") % 2 == 1


def length(spans: ArrayLike) -> float:
    return float(np.diff(union(spans), axis=1).sum())


def touching(probes: np.ndarray, ordered: np.ndarray) -> np.ndarray:
    """For each span of `probes`, whether it overlaps one of `ordered`, which must be sorted and disjoint."""
    return np.searchsorted(ordered[:, 0], probes[:, 1]) > np.searchsorted(ordered[:, 1], probes[:, 0], side="right")
