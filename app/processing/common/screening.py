"""Faults that show without finding a beat: gaps, a flat line, clipping and mains hum."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from app.processing.common.likeness import running_mean
from app.processing.common.signals import Trace, in_blocks
from app.processing.inputs import as_signal
from app.processing.results import FLAT, GAP, MAX_BPM, RATE_TOO_LOW, TOO_SHORT, BadSpan
from app.session.spans import as_spans, complement, runs, subtract, union

Fault = tuple[str, ArrayLike]  # a reason, and its (n, 2) spans in seconds

MAINS_HZ = (50.0, 60.0)
HARMONICS = np.array([1, 2, 3])
MAINS_STRAY_HZ = (-0.2, -0.1, 0.0, 0.1, 0.2)  # the grid wanders, and so does a sensor's clock
FAST_TONES_HZ = (4.3, 10.0)  # too fast for a heart, but every second cycle could pass for a pulse
BLOCK_S = 2.0
# These two, and the purities of hum below, were chosen on simulated non-signals spliced into real records.
FLICKER_STEPS = 2.5  # a wave no higher than this many of a converter's steps is those steps
IDLE_SHARE = 0.6  # of samples that repeat the one before; with fewer, noise dithers the steps and a small wave is real
# A signal strikes a rail: this long before and after, it is this share of its range away. Chosen on CapnoBase.
RAIL_APPROACH_S, RAIL_APPROACH_SHARE = 0.04, 0.02
RATE_TOLERANCE = 0.02  # a fitted or inferred rate falls a little short of the nominal one


class Screened(NamedTuple):
    stretches: list[tuple[float, np.ndarray]]  # the start in seconds and the samples of each part worth analysing
    faults: list[Fault]  # everything else


def screen(x: ArrayLike, rate_hz: float, lowest_rate_hz: float, shortest_s: float, flat_s: float) -> Screened:
    """Cut a signal at its gaps and wherever it holds one value for `flat_s`, and set aside the scraps."""
    x = as_signal(x)
    if rate_hz < lowest_rate_hz * (1 - RATE_TOLERANCE):
        return Screened([], [(RATE_TOO_LOW, [[0, len(x) / rate_hz]])])
    finite = np.isfinite(x)
    gaps = np.empty((0, 2)) if finite.all() else runs(~finite)
    flat = _held(x, flat_s * rate_hz)
    parts = complement(union(gaps, flat), 0, len(x)).astype(int)
    long_enough = parts[:, 1] - parts[:, 0] >= shortest_s * rate_hz
    return Screened(
        [(first / rate_hz, x[first:stop]) for first, stop in parts[long_enough]],
        [(GAP, gaps / rate_hz), (FLAT, flat / rate_hz), (TOO_SHORT, parts[~long_enough] / rate_hz)],
    )


def held_spans(x: np.ndarray, rate_hz: float, shortest_s: float) -> np.ndarray:
    """Where a signal keeps one value for `shortest_s`."""
    return _held(x, shortest_s * rate_hz) / rate_hz


def clipped_spans(x: np.ndarray, rate_hz: float, shortest_s: float) -> np.ndarray:
    """Where a gap-free signal runs into the highest or lowest value of the seconds around, and stays `shortest_s`."""
    held = _held(x, max(3, shortest_s * rate_hz))
    if not len(held):
        return held / rate_hz
    size, value = round(BLOCK_S * rate_hz), x[held[:, 0]]
    starts, block = np.arange(0, len(x), size), held[:, 0] // size
    highest = scipy.ndimage.maximum_filter1d(np.maximum.reduceat(x, starts), 3)[block]
    lowest = scipy.ndimage.minimum_filter1d(np.minimum.reduceat(x, starts), 3)[block]
    # A signal settles on a quiet baseline, but strikes a rail and leaves it with speed.
    beside = held + np.array([-1, 1]) * np.ceil(RAIL_APPROACH_S * rate_hz).astype(int) - [0, 1]
    outside = (beside < 0) | (beside >= len(x))
    away = abs(x[np.clip(beside, 0, len(x) - 1)] - value[:, None])
    abrupt = outside | (away > RAIL_APPROACH_SHARE * (highest - lowest)[:, None])
    return held[((value == highest) | (value == lowest)) & abrupt.all(axis=1)] / rate_hz


def drowned_spans(x: np.ndarray, rate_hz: float, band: Trace, least_share: float = 0.01) -> np.ndarray:
    """Where `band`, the wanted part of `x`, is so small beside the steps of `x` that it is leakage or rounding."""
    wanted = in_blocks(band.x, round(BLOCK_S * band.rate_hz))
    t_s = band.time_s((np.arange(len(wanted)) + 0.5) * wanted.shape[1])
    # A few steps from the middle of each block tell the size of hum, which is steady.
    steps = np.diff(x[np.clip((t_s[:, None] * rate_hz).astype(int) + np.arange(-20, 21), 0, len(x) - 1)], axis=1)
    rounding = 1e-9 * abs(x[np.minimum((t_s * rate_hz).astype(int), len(x) - 1)])
    drowned = np.sqrt(np.mean(wanted**2, axis=1)) <= np.maximum(least_share * abs(steps).mean(axis=1), rounding)
    if (idle := running_mean(np.mean(steps == 0, axis=1), 3) > IDLE_SHARE).any():
        sizes = abs(np.diff(x))
        drowned |= idle & (np.ptp(wanted, axis=1) < FLICKER_STEPS * sizes[sizes > 0].min(initial=np.inf))
    return _block_spans(drowned, wanted.shape[1] / band.rate_hz, len(x) / rate_hz)


def hum_spans(x: np.ndarray, rate_hz: float, purity: float = 0.999) -> np.ndarray:
    """Where a gap-free signal is nothing but the mains and its harmonics, wherever sampling has folded them."""
    stride = max(1, int(rate_hz / 125))
    blocks = _centred_blocks(x[::stride], rate_hz / stride, BLOCK_S)
    pure = np.zeros(len(blocks), dtype=bool)
    for mains_hz in MAINS_HZ:
        # Tones folded to a heart's rate would together fit any smooth pulse, so faster ones must hold half of a block.
        fast_hz = [hz for hz in mains_hz * HARMONICS if _folded_hz(hz, rate_hz / stride) > MAX_BPM / 60]
        if mains_hz not in fast_hz:
            pure |= _pure_tones(blocks, rate_hz / stride, [np.array([mains_hz])], 2, purity)
        elif (likely := _pure_tones(blocks, rate_hz / stride, [np.array(fast_hz)], 2, 0.5)).any():
            families_hz = [(mains_hz + stray_hz) * HARMONICS for stray_hz in MAINS_STRAY_HZ]
            pure[likely] |= _pure_tones(blocks[likely], rate_hz / stride, families_hz, 2, purity)
    return _block_spans(pure, BLOCK_S, len(x) / rate_hz)


def folded_hum_spans(band: Trace, sampled_hz: float) -> np.ndarray:
    """Where `band` is little but a tone to which sampling at `sampled_hz` folds the mains or one of its harmonics."""
    trials = []
    for mains_hz in MAINS_HZ:
        tone_hz = _folded_hz(mains_hz, sampled_hz)
        # A tone at a heart's rate must be very pure to be told from one; a faster one need only rule the slope.
        y = band.x if tone_hz < 6 else np.gradient(band.x)
        trials.append((y, [tone_hz], 0.9 if tone_hz < MAX_BPM / 60 else 0.7 if tone_hz < 6 else 0.5))
    harmonics_hz = {
        _folded_hz(order * (hz + stray_hz), sampled_hz)
        for hz in MAINS_HZ
        for stray_hz in MAINS_STRAY_HZ
        for order in HARMONICS[1:]
    }
    if fast_hz := [hz for hz in harmonics_hz if FAST_TONES_HZ[0] < hz < FAST_TONES_HZ[1]]:
        trials.append((band.x, fast_hz, 0.6))
    found = []
    for y, tones_hz, purity in trials:
        blocks = _centred_blocks(y, band.rate_hz, 2 * BLOCK_S)
        pure = _pure_tones(blocks, band.rate_hz, [np.array([hz]) for hz in tones_hz], 1, purity)
        if len(pure) > 1:  # filters ring at the ends, so the blocks there follow their neighbours
            pure[[0, -1]] |= pure[[1, -2]]
        found.append(_block_spans(pure, 2 * BLOCK_S, band.start_s + (len(band.x) + 2) / band.rate_hz))
    return union(*found)


def _folded_hz(tone_hz: float, sampled_hz: float) -> float:
    return abs(tone_hz - sampled_hz * round(tone_hz / sampled_hz))


def _centred_blocks(y: np.ndarray, rate_hz: float, block_s: float) -> np.ndarray:
    size = min(len(y), round(block_s * rate_hz))
    starts = np.rint(np.arange(0, len(y) - size + 0.4, block_s * rate_hz)).astype(int)
    blocks = sliding_window_view(y, size)[starts]
    blocks -= blocks.mean(axis=1, keepdims=True)
    return blocks


def _pure_tones(
    blocks: np.ndarray, rate_hz: float, families_hz: list[np.ndarray], drift: int, purity: float
) -> np.ndarray:
    """Per block, whether one family of tones holds the share `purity` of the variance.

    Each tone's size and phase may follow a polynomial of the degree `drift`, since the mains is never exact.
    """
    pure = np.zeros(len(blocks), dtype=bool)
    least = purity * np.einsum("ij,ij->i", blocks, blocks)
    for tones_hz in families_hz:
        fitted = blocks @ _tone_basis(blocks.shape[1], rate_hz, tuple(tones_hz.tolist()), drift)
        pure |= np.einsum("ij,ij->i", fitted, fitted) > least
    return pure


@lru_cache(maxsize=64)
def _tone_basis(size: int, rate_hz: float, tones_hz: tuple[float, ...], drift: int) -> np.ndarray:
    phase = 2 * np.pi * np.outer(np.arange(size) / rate_hz, tones_hz)
    envelopes = np.vander(np.linspace(-1, 1, size), drift + 1)
    waves = (np.hstack([np.cos(phase), np.sin(phase)])[:, :, None] * envelopes[:, None]).reshape(size, -1)
    return scipy.linalg.orth(np.column_stack([waves, np.ones(size)]), rcond=1e-6)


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


def _held(x: np.ndarray, least: float) -> np.ndarray:
    """First and stop positions of the runs of at least `least` equal samples."""
    # Such a run fills a block of half its length. Looking at the blocks' ends, and then for a full one, spares listing
    # every short run.
    ends = x[:: (block := max(1, int(least - 1) // 2))]
    if not (ends[1:] == ends[:-1]).any() or not in_blocks(same := x[1:] == x[:-1], block).all(axis=1).any():
        return np.empty((0, 2), dtype=int)
    held = runs(same) + np.array([0, 1])
    return held[held[:, 1] - held[:, 0] >= least]


def _block_spans(marked: np.ndarray, block_s: float, duration_s: float) -> np.ndarray:
    """The times of the marked blocks. The last block takes in what is left of the signal."""
    edges_s = np.append(np.arange(len(marked)) * block_s, duration_s)
    return edges_s[runs(marked)]
