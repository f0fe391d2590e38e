"""Each pulse's landmarks, amplitude, rise time and width."""

import numpy as np

from app.operations.analysis.measures.model import Block, Measure, Output, Source
from app.operations.analysis.result import Range
from app.processing import pulse_wave
from app.session.channel import PULSE_ROLES
from app.text import mark

ONSET, TANGENT, STEEPEST = "landmarks.onset_s", "landmarks.tangent_s", "landmarks.steepest_s"
MARKS = (
    Output(ONSET, mark("Onset"), 3, is_time=True),
    Output(TANGENT, mark("Foot by tangent"), 3, is_time=True),
    Output(STEEPEST, mark("Steepest point"), 3, is_time=True),
    Output("landmarks.peak_s", mark("Systolic peak"), 3, is_time=True),
    Output("landmarks.notch_s", mark("Notch"), 3, is_time=True),
)
SIZES = (
    Output("landmarks.amplitude", mark("Pulse amplitude"), 3, in_signal_unit=True),
    Output("landmarks.rise_ms", mark("Rise time (ms)")),
    Output("landmarks.width_ms", mark("Pulse width (ms)")),
)
MEDIANS = tuple(x._replace(key=f"landmarks.median_{x.column}") for x in SIZES)


def _from_samples(block: Block, parameters: pulse_wave.Parameters) -> dict[str, np.ndarray]:
    found = pulse_wave.landmarks(block.x, block.rate_hz, block.beats_s, parameters)
    return {f"landmarks.{name}": values for name, values in found._asdict().items()}


def _for_range(source: Source, within: Range, _parameters: pulse_wave.Parameters) -> dict[str, float | None]:
    return {median.key: source.median(size.key, within) for size, median in zip(SIZES, MEDIANS, strict=True)}


MEASURE = Measure(
    "pulse_wave",
    mark("Pulse wave"),
    pulse_wave.Parameters,
    roles=PULSE_ROLES,
    per_beat=(*MARKS, *SIZES),
    figures=MEDIANS,
    from_samples=_from_samples,
    for_range=_for_range,
)
