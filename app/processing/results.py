"""What the methods return. Times are seconds from the first sample of the input."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from app.session.spans import union
from app.text import mark

MIN_BPM, MAX_BPM = 30.0, 220.0

# Stored in results as they stand, and translated only for display.
GAP = mark("gap")
FLAT = mark("flat")
CLIPPING = mark("clipping")
MOTION = mark("motion")
NOISE = mark("noise")
NO_BEATS = mark("no heartbeat")
TOO_SHORT = mark("too short")
RATE_TOO_LOW = mark("sample rate too low")


class BadSpan(NamedTuple):
    start_s: float
    end_s: float
    reason: str


@dataclass(frozen=True, eq=False)
class Detection:
    """The beats of one channel, and where that channel is not to be trusted."""

    beats_s: np.ndarray = field(default_factory=lambda: np.empty(0))  # sorted; also those inside bad spans
    confidence: np.ndarray = field(default_factory=lambda: np.empty(0))  # per beat, 0 to 1
    bad: list[BadSpan] = field(default_factory=list)  # sorted and disjoint

    @property
    def bad_s(self) -> np.ndarray:
        """(n, 2) bad spans, with neighbours of different reasons joined."""
        return union([span[:2] for span in self.bad])


@dataclass(frozen=True, eq=False)
class Fused:
    """One series of beats from several pulse sites, on the time base of the first."""

    beats_s: np.ndarray
    site: np.ndarray  # per beat, the position of its site in the input
    bad: list[BadSpan]  # where no site is usable


class RateSeries(NamedTuple):
    t_s: np.ndarray  # window centres
    bpm: np.ndarray  # NaN where there is no rate
