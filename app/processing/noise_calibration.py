"""The fusion paper's calibration: its three features as noise is added to a clean pulse."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.errors import InputError
from app.processing import ppg_paper
from app.processing.common.signals import band_pass
from app.processing.inputs import as_rate, as_signal
from app.progress import Progress, silent
from app.text import tr

LEVELS_DB = (-13.0, -8.5, -5.0, 1.0, 7.0, 20.0)
NOISE_RATE_HZ = 100.0
AS_PUBLISHED = ppg_paper.Parameters()


class Level(NamedTuple):
    """Mean and standard deviation over the windows, at one signal-to-noise ratio."""

    snr_db: float
    kurtosis_mean: float
    kurtosis_sd: float
    skewness_mean: float
    skewness_sd: float
    entropy_mean: float
    entropy_sd: float
    windows: int


def generated_noise(duration_s: float, seed: int = 0) -> np.ndarray:
    """A stand-in for electrode motion at `NOISE_RATE_HZ`: noise of 0.5–8 Hz that comes in bursts."""
    edge = round(10 * NOISE_RATE_HZ)  # cut off: there the filter makes one burst with nearly all the variance
    white, swell = np.random.default_rng(seed).normal(size=(2, round(duration_s * NOISE_RATE_HZ) + 2 * edge))
    swell = band_pass(swell, NOISE_RATE_HZ, None, 0.5)[edge:-edge]
    return band_pass(white, NOISE_RATE_HZ, 0.5, 8.0, order=1)[edge:-edge] * np.exp(0.5 * swell / swell.std())


def noise_like(pulse: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """`noise` without its gaps, repeated to the length of `pulse`, with the same standard deviation."""
    noise = noise[np.isfinite(noise)]
    noise = np.resize(np.concatenate([noise, noise[::-1]]), len(pulse))  # mirrored, so that repeats have no step
    if not noise.std() > 0:
        raise InputError(tr("The noise is flat or too short. Choose another file, or generated noise."))
    return noise * np.nanstd(pulse) / noise.std()


def mixtures(
    x: np.ndarray,
    rate_hz: float,
    noise: np.ndarray | None = None,
    noise_rate_hz: float = NOISE_RATE_HZ,
    parameters: ppg_paper.Parameters = AS_PUBLISHED,
    levels_db: Sequence[float] = LEVELS_DB,
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The filtered pulse with a standard deviation of 1, and that with filtered noise at each level."""
    pulse = ppg_paper.preprocess(x, rate_hz, parameters)
    if np.isfinite(ppg_paper.window_features(pulse, parameters).entropy).sum() < 2:
        seconds = 2 * parameters.window_s
        raise InputError(tr("There is too little pulse. Choose at least {seconds:g} s without gaps.", seconds=seconds))
    if noise is None:
        noise, noise_rate_hz = generated_noise(len(x) / rate_hz), NOISE_RATE_HZ
    pulse /= np.nanstd(pulse)
    motion = noise_like(pulse, ppg_paper.preprocess(noise, noise_rate_hz, parameters))
    return pulse, [pulse + motion * 10 ** (-level_db / 20) for level_db in levels_db]


def feature_table(
    x: ArrayLike,
    rate_hz: float,
    noise: ArrayLike | None = None,
    noise_rate_hz: float = NOISE_RATE_HZ,
    parameters: ppg_paper.Parameters = AS_PUBLISHED,
    levels_db: Sequence[float] = LEVELS_DB,
    progress: Progress = silent,
) -> list[Level]:
    """Add noise to a clean pulse at several levels, and tabulate its kurtosis, skewness and sample entropy.

    Args:
        x: A clean, upright pulse of at least two windows, in any units, with NaN in gaps.
        rate_hz: Its sample rate.
        noise: A recording of noise, which is repeated if it is shorter than the pulse. None generates some.
        noise_rate_hz: The sample rate of `noise`.
        parameters: The filter, which both signals pass first, the window and the entropy's settings.
        levels_db: The signal-to-noise ratios, as 10 log10 of the ratio of the variances.
        progress: Is called with the share done, from 0 to 1.

    Returns:
        A row for each level, with each feature's mean and SD over the windows. `pandas.DataFrame` takes the list.

    Raises:
        InputError: A signal is not one channel of numbers, the pulse is too short, or the noise is flat.

    The procedure is the fusion paper's (see `ppg_paper`), which adds recorded electrode motion.

    Example:
        >>> phase = np.arange(1000) / 100 % 0.8
        >>> noisy, clean = feature_table(phase**2 * np.exp(-phase / 0.07), 100, levels_db=[-13, 20])
        >>> clean.windows, clean.skewness_mean > noisy.skewness_mean
        (2, True)
    """
    x, rate_hz, noise_rate_hz = as_signal(x), as_rate(rate_hz), as_rate(noise_rate_hz)
    noise = None if noise is None else as_signal(noise)
    table, (_, noisy) = [], mixtures(x, rate_hz, noise, noise_rate_hz, parameters, levels_db)
    for index, (level_db, mixed) in enumerate(zip(levels_db, noisy, strict=True)):
        progress(index / len(levels_db))
        values = np.array(ppg_paper.window_features(mixed, parameters)[2:])
        values = values[:, np.isfinite(values).all(axis=0)]
        means, sds = values.mean(axis=1).tolist(), values.std(axis=1, ddof=1).tolist()
        table.append(Level(level_db, means[0], sds[0], means[1], sds[1], means[2], sds[2], values.shape[1]))
    progress(1.0)
    return table
