"""Long intervals between pulses: what is no pulse in them, and which are pauses of the heart."""

import numpy as np

from app.processing.common.beat_search import FoundBeats
from app.processing.common.best_path import Rhythm
from app.processing.common.signals import running_quantile, values_at

# Chosen on BIDMC's dropped pulses, and on CapnoBase pulses with pauses put in. Slopes are shares of the usual steepest.
FLANK_S = 0.12  # an upstroke is over this long before and after its steepest point
LEAST_SHARPNESS = 0.06
SILENT_SLOPE = 0.2
FADED = 0.5  # a pulse beside a pause is at least this steep
QUIET_FROM, FOOT_S = 0.9, 0.25  # a pause is silent from this share of a usual interval to this long before its end
# A premature beat may eject nothing, and with its compensatory pause leaves up to two usual intervals.
LEAST_PAUSE = 2.15


def without_rebounds(found: FoundBeats, slope: np.ndarray, rate_hz: float, slowness: np.ndarray) -> FoundBeats:
    """Drop the broad, low swell that a high-pass filter makes in a pause."""
    if len(found.at) < 3:
        return found
    reach = FLANK_S * rate_hz * slowness[found.at.astype(int)]
    before, peak, after = (values_at(slope, found.at + side * reach) for side in (-1, 0, 1))
    usual = running_quantile(peak, 8, 0.75)
    kept = (peak > SILENT_SLOPE * usual) | (peak - np.maximum(before, after) > LEAST_SHARPNESS * usual)
    kept[1:-1] |= found.at[2:] - found.at[:-2] <= LEAST_PAUSE * found.rhythm.interval_s[1:-1] * rate_hz
    rhythm = Rhythm(found.rhythm.interval_s[kept], found.rhythm.spread[kept])
    return FoundBeats(found.at[kept], rhythm, found.background[kept], found.crowded[kept])


def after_pause(found: FoundBeats, slope: np.ndarray, rate_hz: float) -> np.ndarray:
    """For each pulse, whether it ends an interval too long for one lost pulse, in which nothing rises."""
    paused = np.zeros(len(found.at), dtype=bool)
    if len(found.at) < 3:
        return paused
    usual, heights = found.rhythm.interval_s * rate_hz, values_at(slope, found.at)
    usual_heights = running_quantile(heights, 8)
    for beat in np.flatnonzero(np.diff(found.at) > LEAST_PAUSE * usual[:-1]).tolist():
        between = slope[round(found.at[beat] + QUIET_FROM * usual[beat]) : round(found.at[beat + 1] - FOOT_S * rate_hz)]
        # Where the pulse fades, as under a cuff, the missed ones would be fainter still.
        full = heights[beat : beat + 2].min() > FADED * usual_heights[beat]
        paused[beat + 1] = full and abs(between).max(initial=0) < SILENT_SLOPE * usual_heights[beat]
    return paused
