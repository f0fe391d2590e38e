"""A channel's power over time and frequency, for a stretch of any length in about the same time."""

import math
from typing import NamedTuple

import numpy as np

from app.progress import Progress, silent
from app.session.channel import Channel

RANGE_DB = 50.0
_ROWS = 80  # frequencies from 0 to the top, which sets the window: 8 s up to 10 Hz, 2 s up to 40 Hz
_LONGEST_WINDOW_S = 160.0
_MOST_COLUMNS = 300
_FINEST_HOP = 1 / 16  # of the window
_MOST_READ = 1 << 19  # samples at once; a longer stretch is read window by window


class Spectrogram(NamedTuple):
    start_s: float  # the outer edges of the picture
    end_s: float
    low_hz: float
    high_hz: float
    window_s: float
    power_db: np.ndarray  # (frequencies, times), below the strongest; NaN where a window reaches into a gap


def spectrogram(
    channel: Channel, start_s: float, end_s: float, top_hz: float, progress: Progress = silent
) -> Spectrogram:
    """Hann windows of the samples less their trend. Over a long stretch they do not touch, and only sample it."""
    from app.operations.analysis import chunks  # which imports scipy

    count = max(8, round(min(_ROWS / top_hz, _LONGEST_WINDOW_S) * channel.rate_hz))
    window_s = count / channel.rate_hz
    hop_s = max((end_s - start_s) / _MOST_COLUMNS, _FINEST_HOP * window_s)
    centres_s = np.arange(math.floor(start_s / hop_s), math.ceil(end_s / hop_s) + 1) * hop_s
    rows = min(math.ceil(top_hz * window_s), count // 2) + 1
    power, taper, ramp = np.full((rows, len(centres_s)), np.nan), np.hanning(count), np.linspace(-1, 1, count)
    at_once = (end_s - start_s) * channel.rate_hz <= _MOST_READ
    whole = chunks.read(channel, centres_s[0] - window_s, centres_s[-1] + window_s) if at_once else None
    for column, centre_s in enumerate(centres_s.tolist()):
        progress(column / len(centres_s))
        piece = whole or chunks.read(channel, centre_s - 0.6 * window_s, centre_s + 0.6 * window_s)
        first = round(float(piece.clock.sample(centre_s)) - count / 2)
        if first >= 0 and len(x := piece.x[first : first + count]) == count:
            x = x - x.mean()
            power[:, column] = abs(np.fft.rfft(taper * (x - ramp * (x @ ramp) / (ramp @ ramp)))[:rows]) ** 2
    strongest = np.fmax.reduce(power, axis=None)
    power_db = 10 * np.log10(np.maximum(power / (strongest or 1.0), 10 ** (-RANGE_DB / 10)))
    edges_s = float(centres_s[0] - hop_s / 2), float(centres_s[-1] + hop_s / 2)
    return Spectrogram(*edges_s, -0.5 / window_s, (rows - 0.5) / window_s, window_s, power_db)
