"""Tells signals, noise, counters and interleaved signals apart, in one column of numbers."""

import numpy as np

SIGNAL_CORRELATION, SIGNAL_LAGS = 0.25, 6  # between near samples; under mains hum the nearest can be unalike
STEADY_SHARE = 0.9  # of a counter's steps; the rest are losses
MIXED_RATIO = 0.2
MOST_INTERLEAVED = 8
SHORTEST_CYCLE = 4  # steps; anything shorter is a flag that toggles


def is_signal(x: np.ndarray) -> bool:
    x = x[np.isfinite(x)]
    if len(x) <= SIGNAL_LAGS or not np.ptp(x):
        return False
    # Sampled slowly, an ECG's spikes hide the waves between them, and of a vibration only its bursts are left.
    low, middle, high = np.quantile(x, (0.1, 0.5, 0.9))
    return any(map(_is_correlated, (x, np.clip(x, low, high), np.abs(x - middle))))


def _is_correlated(x: np.ndarray) -> bool:
    x = (x - x.mean()) / (np.ptp(x) or 1)
    likeness = max(abs(x[lag:] @ x[:-lag]) for lag in range(1, SIGNAL_LAGS + 1))
    return bool(np.ptp(x) and likeness > max(SIGNAL_CORRELATION, 4 / np.sqrt(len(x))) * (x @ x))


def interleaved_count(x: np.ndarray) -> int:
    """How many signals take turns in `x`: it is far smoother when read at that stride. 1 for a single signal."""
    x = x[np.isfinite(x)]
    strides = range(1, min(MOST_INTERLEAVED, len(x) // 8) + 1)
    steps = [np.quantile(np.abs(x[stride:] - x[:-stride]), (0.5, 0.75)).sum() for stride in strides]
    best = next((stride for stride in strides if steps[stride - 1] <= 1.5 * min(steps)), 1)
    return best if best > 1 and steps[best - 1] < MIXED_RATIO * steps[0] and np.median(np.abs(np.diff(x))) > 2 else 1


def counter_rule(x: np.ndarray, modulus: int) -> tuple[int, int] | None:
    """The step of a counter, and where it wraps: at `modulus`, unless it is seen to do so sooner."""
    steps = np.diff(x)
    if not (step := int(np.median(steps % modulus))):
        return None
    falls = steps[steps < 0]
    seen = step - int(np.median(falls)) if len(falls) else modulus
    # One fall may be a restart, unless it comes at a round number.
    recurs = np.sum(falls == step - seen) > 1 or seen % 50 == 0 or not (seen & seen - 1 and seen & seen + 1)
    if recurs and max(np.ptp(x) + 1, SHORTEST_CYCLE * step) <= seen < modulus:
        modulus = seen
    return (step, modulus) if np.mean(steps % modulus == step) >= STEADY_SHARE else None


def counts_exactly(x: np.ndarray, step: int, modulus: int) -> bool:
    """A clock that is read once a frame also advances evenly, but now and then by a tick too few."""
    return bool(np.mean(np.diff(x) % modulus < step) < 0.005)


def is_time_stamp(steps: np.ndarray) -> bool:
    """Whether these are the steps of a clock, which never goes back and keeps an even pace."""
    usual = np.median(steps)
    even = np.abs(steps - usual) <= max(1, 0.3 * usual)
    return bool(np.mean(even) >= STEADY_SHARE and np.mean(steps < 0) < 0.003 and np.mean(steps > 0) > 0.2)
