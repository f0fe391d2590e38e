"""The interval before each beat, and the heart rate in sliding windows."""

import numpy as np

from app.operations.analysis.measures.model import STRAP, Measure, Output, Source
from app.operations.analysis.result import Range
from app.processing import heart_rate, strap
from app.text import mark

INTERVAL, RATE, TIMES, MEAN = "interval_ms", "heart_rate.bpm", "heart_rate.t_s", "heart_rate.mean_bpm"


def _from_beats(source: Source, parameters: heart_rate.Parameters) -> dict[str, np.ndarray]:
    found, start_s, end_s = source.found, source.analysis.start_s, source.analysis.end_s
    t_s, bpm = heart_rate.rate_series(
        found.beats_s, found.bad_s, start_s, end_s, parameters, kinds=found.kinds, silent_s=found.silent_s
    )
    if source.role == STRAP and not len(found.beats_s):  # Some straps send a rate and no intervals.
        reports = source.session.intervals[source.name]
        bpm = heart_rate.resampled(strap.reported_rate(reports.arrival_s, reports.bpm), t_s)
    interval_ms = np.append(np.nan, 1000 * heart_rate.intervals_s(found.beats_s, found.bad_s, found.kinds))
    return {INTERVAL: interval_ms[: len(found.beats_s)], TIMES: t_s, RATE: bpm}


def _for_range(source: Source, within: Range, _parameters: heart_rate.Parameters) -> dict[str, float | None]:
    bpm = source.known(RATE, within)
    return {MEAN: float(bpm.mean()) if len(bpm) else None}


MEASURE = Measure(
    "heart_rate",
    mark("Heart rate"),
    heart_rate.Parameters,
    per_beat=(Output(INTERVAL, mark("Interval (ms)")),),
    over_time=(Output(RATE, mark("Heart rate (bpm)")),),
    figures=(Output(MEAN, mark("Mean rate (bpm)")),),
    from_beats=_from_beats,
    for_range=_for_range,
)
