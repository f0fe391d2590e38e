"""Breathing rate."""

import numpy as np

from app.operations.analysis.measures.model import Block, Measure, Output, Source
from app.operations.analysis.result import Range, Values
from app.processing.breathing import rate
from app.session.channel import PULSE_ROLES
from app.text import mark, tr

RATE, TIMES, MEAN = "breathing.per_min", "breathing.t_s", "breathing.mean_per_min"


def _from_samples(block: Block, parameters: rate.Parameters) -> dict[str, np.ndarray]:
    t_s = block.grid_s(rate.STEP_S)
    per_min = rate.per_min(block.x, block.rate_hz, block.role, block.beats_s, t_s, block.bad_s, block.kinds, parameters)
    return {TIMES: t_s, RATE: per_min}


def _for_range(source: Source, within: Range, _parameters: rate.Parameters) -> dict[str, float | None]:
    per_min = source.known(RATE, within)
    return {MEAN: float(per_min.mean()) if len(per_min) else None}


def _notes(source: Source, figures: Values) -> list[str]:
    unchecked = source.role == "bcg" and figures.get(MEAN) is not None
    return [tr("Breathing rate from a BCG has not been checked against a reference.")] * unchecked


MEASURE = Measure(
    "breathing",
    mark("Breathing rate"),
    rate.Parameters,
    roles=("ecg", "bcg", *PULSE_ROLES),
    over_time=(Output(RATE, mark("Breathing rate (per min)")),),
    figures=(Output(MEAN, mark("Breathing rate (per min)"), 1, "breathing_per_min"),),
    from_samples=_from_samples,
    for_range=_for_range,
    notes=_notes,
)
