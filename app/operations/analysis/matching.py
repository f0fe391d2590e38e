"""Pairs a sensor's beats with a reference's, by the user's tolerances."""

from dataclasses import dataclass

import numpy as np

from app.operations.analysis.result import Range
from app.processing import agreement
from app.processing.parameters import ParameterSet, parameter
from app.processing.results import Detection
from app.session import spans
from app.session.model import Session
from app.text import mark

STRAP_SLACK_S = 1.0  # a strap's intervals are exact, but its beats are placed only as well as its reports arrive


@dataclass(frozen=True)
class Parameters(ParameterSet, key="comparison", title=mark("Comparison with the reference")):
    pulse_tolerance_s: float = parameter(agreement.PULSE_TOLERANCE_S, mark("Pulse beat tolerance (s)"), 0.005, 0.5)
    bcg_tolerance_s: float = parameter(agreement.BCG_TOLERANCE_S, mark("BCG beat tolerance (s)"), 0.005, 0.5)
    longest_lag_s: float = parameter(1.0, mark("Longest lag removed (s)"), 0, 5)
    close_bpm: float = parameter(5.0, mark("Rates count as close within (bpm)"), 0.1, 50)


def _by_strap(session: Session, names: tuple[str, ...]) -> bool:
    return any(name in session.intervals and name not in session.channels for name in names)


def tolerance_s(session: Session, names: tuple[str, ...], parameters: Parameters) -> float:
    """The BCG's narrow tolerance does not apply beside a strap."""
    narrow = any(channel.name in names for channel in session.with_role("bcg")) and not _by_strap(session, names)
    return parameters.bcg_tolerance_s if narrow else parameters.pulse_tolerance_s


def matched(
    session: Session, names: tuple[str, str], found: Detection, truth: Detection, within: Range, parameters: Parameters
) -> agreement.Match:
    """`names` are those of the sensor and the reference. Nothing counts where the reference is unusable."""
    return agreement.match_beats(
        truth.beats_s[within.holds(truth.beats_s)],
        found.beats_s,
        tolerance_s(session, names, parameters),
        parameters.longest_lag_s + STRAP_SLACK_S * _by_strap(session, names),
        spans.union(truth.bad_s, spans.complement([within], -np.inf, np.inf)),
        found.bad_s,
    )
