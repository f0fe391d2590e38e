"""A series' beats, and its measures over time, as columns for exports and DataFrames."""

import numpy as np

from app.operations.analysis.measures import OVER_TIME, PER_BEAT
from app.operations.analysis.measures.heart_rate import INTERVAL
from app.operations.analysis.measures.model import Source
from app.operations.analysis.measuring import curves
from app.operations.analysis.pipeline import settings_of
from app.processing import hrv
from app.session import spans

Columns = dict[str, np.ndarray]


def beat_columns(source: Source) -> Columns:
    """Each interval stands with the beat that ends it."""
    found = source.found
    parameters = settings_of(source.analysis).of(hrv.Parameters)
    normal_ms = hrv.tachogram(found.beats_s, found.bad_s, parameters, kinds=found.kinds).interval_ms
    added = np.isin(found.beats_s, source.analysis.added_s.get(source.name, []))
    return {
        "time_s": found.beats_s,
        "interval_ms": source.values[INTERVAL],
        "usable": ~spans.inside(found.beats_s, found.bad_s),
        "kind": found.kinds_or_unknown,
        "normal_interval": np.append(False, np.isfinite(normal_ms))[: len(found.beats_s)],
        "confidence": found.confidence,
        "origin": np.where(added, "added", "detected"),
        **{curve.output.column: curve.values for curve in curves(source, PER_BEAT)},
    }


def over_time_columns(source: Source) -> Columns:
    found = curves(source, OVER_TIME)
    return {
        "measure": np.repeat([curve.output.key for curve in found], [len(curve.t_s) for curve in found]),
        "time_s": np.concatenate([curve.t_s for curve in found]),
        "value": np.concatenate([curve.values for curve in found]),
    }
