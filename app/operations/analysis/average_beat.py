"""A channel's average beat and its spread, over chosen spans."""

import math
from typing import NamedTuple

import numpy as np

from app.operations.analysis import chunks
from app.operations.analysis.measures.model import Source
from app.operations.analysis.measures.pulse_wave import ONSET, STEEPEST
from app.processing.common.signals import band_pass, finite_runs, values_at
from app.processing.results import ECTOPIC
from app.progress import Progress, silent
from app.session import spans
from app.session.channel import PULSE_ROLES

PIECE_S, MOST_PIECES, SETTLING_S = 60.0, 20, 5.0
FEWEST_BEATS = 5
GRID_HZ = 250
BEFORE, AFTER = 0.3, 0.7  # of the usual interval, around a beat's mark
HIGH_PASS_HZ = {"ecg": 0.5, "bcg": 2.0}  # a pulse is not filtered, but measured from its onset's level


class AverageBeat(NamedTuple):
    t_s: np.ndarray  # from the R peak, the J wave, or a pulse's steepest point
    mean: np.ndarray
    sd: np.ndarray
    beats: int
    sampled: bool  # the spans were so long that only minutes spread evenly through them were taken


def average_beat(source: Source, spans_s: np.ndarray, progress: Progress = silent) -> AverageBeat | None:
    """Of the usable beats that are not ectopic; None if there are too few."""
    found, is_pulse = source.found, source.role in PULSE_ROLES
    marks_s = source.values[STEEPEST] if is_pulse else found.beats_s
    levels_s = source.values[ONSET] if is_pulse else marks_s
    chosen = spans.inside(found.beats_s, spans_s) & np.isfinite(marks_s + levels_s)
    if chosen.sum() < FEWEST_BEATS:
        return None
    interval_s = float(np.median(np.diff(marks_s[chosen])))
    t_s = np.arange(-round(BEFORE * interval_s * GRID_HZ), round(AFTER * interval_s * GRID_HZ) + 1) / GRID_HZ
    ectopic = np.isin(found.kinds_or_unknown, ECTOPIC)
    chosen &= ~ectopic & ~np.append(ectopic[1:], False)
    chosen &= ~spans.touching(np.nan_to_num(marks_s)[:, None] + t_s[[0, -1]], found.bad_s)
    piece_of = np.floor(np.nan_to_num(marks_s) / PIECE_S)
    pieces = np.unique(piece_of[chosen])
    taken, rows = pieces[:: math.ceil(len(pieces) / MOST_PIECES) or 1], [np.empty((0, len(t_s)))]
    for index, number in enumerate(taken):
        progress(index / len(taken))
        own = chosen & (piece_of == number)
        channel = source.session.channels[source.name]
        piece = chunks.read(channel, number * PIECE_S - SETTLING_S, (number + 1) * PIECE_S + SETTLING_S)
        for first, stop in () if is_pulse else finite_runs(piece.x):
            piece.x[first:stop] = band_pass(piece.x[first:stop], piece.rate_hz, HIGH_PASS_HZ[source.role], None)
        level = values_at(piece.x, piece.clock.sample(levels_s[own]))[:, None] if is_pulse else 0
        rows.append(values_at(piece.x, piece.clock.sample(marks_s[own, None] + t_s)) - level)
    beats = np.concatenate(rows)
    beats = beats[np.isfinite(beats).all(axis=1)]
    if len(beats) < FEWEST_BEATS:
        return None
    return AverageBeat(t_s, beats.mean(axis=0), beats.std(axis=0, ddof=1), len(beats), len(taken) < len(pieces))
