"""Faults that show without finding a beat: gaps, a flat line, clipping and mains hum."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.processing.results import FLAT, GAP, RATE_TOO_LOW, TOO_SHORT, BadSpan
from app.processing.signals import Trace, band_pass, in_blocks
from app.session.spans import as_spans, complement, runs, subtract, union

Fault = tuple[str, ArrayLike]  # a reason, and its (n, 2) spans in seconds

MAINS_HZ = (50.0, 60.0)
RATE_TOLERANCE = 0.02  # a fitted or inferred rate falls a little short of the nominal one


class Screened(NamedTuple):
    stretches: list[tuple[float, np.ndarray]]  # the start in seconds and the samples of each part worth analysing
    faults: list[Fault]  # everything else


def screen(x: np.ndarray, rate_hz: float, lowest_rate_hz: float, shortest_s: float, flat_s: float) -> Screened:
    """Cut a signal at its gaps and wherever it holds one value for `flat_s`, and set aside the scraps."""
    x = np.asarray(x, dtype=float)
    if rate_hz < lowest_rate_hz * (1 - RATE_TOLERANCE):
        return Screened([], [(RATE_TOO_LOW, [[0, len(x) / rate_hz]])])
    gaps = _runs(~np.isfinite(x))
    flat = _held(x, flat_s * rate_hz)
    parts = complement(union(gaps, flat), 0, len(x)).astype(int)
    long_enough = parts[:, 1] - parts[:, 0] >= shortest_s * rate_hz
    return Screened(
        [(first / rate_hz, x[first:stop]) for first, stop in parts[long_enough]],
        [(GAP, gaps / rate_hz), (FLAT, flat / rate_hz), (TOO_SHORT, parts[~long_enough] / rate_hz)],
    )


def clipped_spans(x: np.ndarray, rate_hz: float, shortest_s: float, reach_s: float = 15.0) -> np.ndarray:
    """Where a gap-free signal stays for `shortest_s` on the highest or lowest value within about `reach_s`."""
    size = min(len(x), round(reach_s * rate_hz))
    starts = np.arange(0, len(x), size)
    least = max(3, shortest_s * rate_hz)
    held = _held(x, least)
    on_rail = np.zeros(len(held), dtype=bool)
    for extreme in (np.maximum, np.minimum) if len(held) else ():
        own = np.pad(extreme.reduceat(x, starts), 1, mode="edge")
        rail = extreme.reduce([own[:-2], own[1:-1], own[2:]])
        on_rail |= x[held[:, 0]] == rail[held[:, 0] // size]
    return held[on_rail] / rate_hz


def drowned_spans(x: np.ndarray, rate_hz: float, band: Trace, least_share: float = 0.01) -> np.ndarray:
    """Where `band`, the wanted part of `x`, is too small beside the steps of `x` to be more than leakage or rounding."""
    block_s = 2.0
    wanted = in_blocks(band.x, round(block_s * band.rate_hz))
    t_s = band.time_s((np.arange(len(wanted)) + 0.5) * wanted.shape[1])
    # A few steps from the middle of each block tell the size of hum, which is steady.
    steps = np.diff(x[np.clip((t_s[:, None] * rate_hz).astype(int) + np.arange(-20, 21), 0, len(x) - 1)], axis=1)
    rounding = 1e-9 * abs(x[np.minimum((t_s * rate_hz).astype(int), len(x) - 1)])
    drowned = np.sqrt(np.mean(wanted**2, axis=1)) <= np.maximum(least_share * abs(steps).mean(axis=1), rounding)
    return _block_spans(drowned, wanted.shape[1] / band.rate_hz, len(x) / rate_hz)


def folded_hum_spans(band: Trace, sampled_hz: float, highest_hz: float, purity: float = 0.9) -> np.ndarray:
    """Where `band` is little but a tone at which sampling at `sampled_hz` puts the mains, if that is a heart rate."""
    half_width_hz, found = 0.25, []
    for mains_hz in MAINS_HZ:
        folded_hz = abs(mains_hz - sampled_hz * round(mains_hz / sampled_hz))
        if half_width_hz < folded_hz < highest_hz:
            tone = band_pass(band.x, band.rate_hz, folded_hz - half_width_hz, folded_hz + half_width_hz)
            size = round(2 * band.rate_hz)
            rest, whole = (np.mean(in_blocks(y, size) ** 2, axis=1) for y in (band.x - tone, band.x))
            # The narrow filter rings at the ends, so a block also answers for its neighbours.
            pure = np.convolve(rest < (1 - purity) * whole, np.ones(5))[2:-2] > 0
            found.append(_block_spans(pure, size / band.rate_hz, band.start_s + (len(band.x) + 1) / band.rate_hz))
    return union(*found)


def with_reasons(faults: Iterable[Fault], duration_s: float) -> list[BadSpan]:
    """Sorted, disjoint bad spans within the signal. Where faults overlap, the reason that came first stands."""
    by_reason: dict[str, list[ArrayLike]] = {}
    for reason, spans in faults:
        by_reason.setdefault(reason, []).append(spans)
    taken, bad = as_spans([]), []
    for reason, groups in by_reason.items():
        spans = np.clip(union(*groups, join=1e-9), 0, duration_s)
        if len(spans):
            bad += [BadSpan(start, end, reason) for start, end in subtract(spans, taken).tolist()]
            taken = union(taken, spans)
    return sorted(bad)


def _runs(mask: np.ndarray) -> np.ndarray:
    return runs(mask) if mask.any() else np.empty((0, 2), dtype=int)


def _held(x: np.ndarray, least: float) -> np.ndarray:
    """First and stop positions of the runs of at least `least` equal samples."""
    same = _runs(x[1:] == x[:-1]) + np.array([0, 1])
    return same[same[:, 1] - same[:, 0] >= least]


def _block_spans(marked: np.ndarray, block_s: float, duration_s: float) -> np.ndarray:
    """The times of the marked blocks. The last block takes in what is left of the signal."""
    edges_s = np.append(np.arange(len(marked)) * block_s, duration_s)
    return edges_s[runs(marked)]
