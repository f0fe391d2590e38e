"""Where in each QRS its mark goes: on the main tip, and on the same tip in every beat of one shape."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from app.processing.common.likeness import unit_rows
from app.processing.common.signals import Trace, refine_peaks, running_quantile, values_at

TIP_REACH_S = 0.07
EARLIER_TIP_GAIN = 1.5  # the R wave is marked unless the S wave is this many times deeper
# Chosen on MIT-BIH, also with its waves turned in phase and doubled into a notched R.
BLOCK_BEATS = 128  # that share a template
QRS_REACH_S = 0.1
SAME_SHAPE = 0.9  # a correlation
LASTING_SHARE = 0.3  # of a block's beats, that keep the last template in use
STRAY_S = (0.004, 0.008)  # from where the whole complex puts it: a tip that is kept, and one that is not


def marks(shape: Trace, centres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The fractional position of each QRS's mark, and its centre freed of jitter if it has the usual shape.

    Of two equal tips, as in a bundle branch block, noise and breathing make now one the taller and now the other. A
    mark that followed them would add their distance to HRV.
    """
    tips, centres = _tips(shape, centres), centres.copy()
    reach, slack = round(QRS_REACH_S * shape.rate_hz), round(TIP_REACH_S * shape.rate_hz)
    template = np.zeros(2 * reach + 1)
    for block in np.array_split(np.arange(len(tips)), -(-len(tips) // BLOCK_BEATS)) if len(tips) else []:
        wide = values_at(shape.x, tips[block, None] + np.arange(-reach - slack, reach + slack + 1))
        shift, usual = _aligned(wide, template)
        if usual.mean() < LASTING_SHARE:
            shift, usual = _aligned(wide, _commonest(unit_rows(wide[:, slack:-slack])))
        if usual.any():
            rows, shift = block[usual], shift[usual]
            aligned = tips[rows] + shift
            centres[rows] = aligned + np.median(centres[rows] - aligned)
            tips[rows] += shift * np.interp(abs(shift) / shape.rate_hz, STRAY_S, (0, 1))
            template = _mean(values_at(shape.x, aligned[:, None] + np.arange(-reach, reach + 1)))
    return tips, centres


def _aligned(wide: np.ndarray, template: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How far from the middle of each row the template fits best, and whether it fits well."""
    windows = sliding_window_view(wide, len(template), axis=1)
    sizes = np.einsum("ijk,ijk->ij", windows, windows) - np.einsum("ijk->ij", windows) ** 2 / len(template)
    likeness = np.einsum("ijk,k->ij", windows, template) / np.sqrt(np.maximum(sizes, 1e-30))
    slack, best = likeness.shape[1] // 2, likeness.argmax(axis=1)
    starts = np.arange(len(wide)) * likeness.shape[1]
    shift = refine_peaks(likeness.ravel(), starts + best) - starts - slack
    return shift, (likeness.max(axis=1) > SAME_SHAPE) & (abs(best - slack) < slack)


def _commonest(units: np.ndarray) -> np.ndarray:
    alike = units @ units.T > SAME_SHAPE
    return _mean(units[alike[alike.sum(axis=1).argmax()]])


def _mean(waves: np.ndarray) -> np.ndarray:
    return np.asarray(unit_rows(waves.sum(axis=0, keepdims=True))[0])


def _tips(shape: Trace, centres: np.ndarray) -> np.ndarray:
    """The fractional position of the main deflection of each QRS.

    A complex with a tip each way follows its neighbours, and the mark slides rather than jumps from one tip to the
    other as their sizes change. So no interval is broken, and the result does not depend on where a signal is cut.
    """
    reach = round(TIP_REACH_S * shape.rate_hz)
    around = np.clip(np.rint(centres).astype(int)[:, None] + np.arange(-reach, reach + 1), 0, len(shape.x) - 1)
    rows, values = np.arange(len(centres)), shape.x[around]
    top, bottom = around[rows, values.argmax(axis=1)], around[rows, values.argmin(axis=1)]
    height, depth = abs(shape.x[top]), abs(shape.x[bottom])
    lean = 2 * np.arctanh(0.99 * (height - depth) / (height + depth)) + np.sign(bottom - top) * np.log(EARLIER_TIP_GAIN)
    lean = np.where(abs(lean) > 0.8, lean, running_quantile(lean, 15))
    upward = np.clip(0.5 + lean / 0.2, 0, 1)
    return upward * refine_peaks(shape.x, top) + (1 - upward) * refine_peaks(-shape.x, bottom)
