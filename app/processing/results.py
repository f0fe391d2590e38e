"""What the methods return. Times are seconds from the first sample of the input."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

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

# The kinds of beat describe timing and shape, and are no diagnosis.
NORMAL = "normal"
PREMATURE = "premature"
VENTRICULAR = "ventricular"  # only an ECG can tell
UNKNOWN = "unknown"  # in a bad span, after what may be a missed beat, or in a rhythm too irregular to be early in
ECTOPIC = (PREMATURE, VENTRICULAR)
KIND_DTYPE = f"<U{len(VENTRICULAR)}"  # a narrower array would cut the longest kind short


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
    # Per beat, its kind; empty until the beats are classified.
    kinds: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=KIND_DTYPE), kw_only=True)

    @cached_property
    def bad_s(self) -> np.ndarray:
        """(n, 2) bad spans, with neighbours of different reasons joined."""
        return union([span[:2] for span in self.bad])

    @property
    def silent_s(self) -> np.ndarray:
        """(n, 2) the bad spans that hold no beat, and may be pauses of the heart."""
        return union([span[:2] for span in self.bad if span.reason == NO_BEATS])

    @property
    def kinds_or_unknown(self) -> np.ndarray:
        """A new array with a kind for every beat, also before the beats are classified."""
        if len(self.kinds) == len(self.beats_s):
            return np.array(self.kinds, dtype=KIND_DTYPE)
        return np.full(len(self.beats_s), UNKNOWN, dtype=KIND_DTYPE)


AnyDetection = TypeVar("AnyDetection", bound=Detection)


@dataclass(frozen=True, eq=False)
class Fused:
    """One series of beats from several pulse sites, on the time base of the first."""

    beats_s: np.ndarray
    site: np.ndarray  # per beat, the position of its site in the input
    bad: list[BadSpan]  # where no site is usable


class RateSeries(NamedTuple):
    t_s: np.ndarray  # window centres
    bpm: np.ndarray  # NaN where there is no rate
