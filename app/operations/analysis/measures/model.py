"""What a measure declares. From this alone it reaches results, tables, lanes, the parameter editor and exports."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from app.operations.analysis.result import FUSED, Analysis, Range, Values
from app.processing.parameters import ParameterSet
from app.processing.results import Detection
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.text import mark

STRAP = mark("strap")
EVERY_ROLE = ("ecg", "bcg", *PULSE_ROLES, FUSED, STRAP)


class Output(NamedTuple):
    key: str  # its place in a series' JSON, such as "hrv.rmssd_ms"
    title: str  # marked for translation, with the unit in brackets
    decimals: int = 1  # as shown
    named: str = ""  # its column in tables, where the last part of `key` would not do
    is_time: bool = False  # a moment of the session, and so no curve to draw
    in_signal_unit: bool = False  # so it cannot share an axis with other channels

    @property
    def column(self) -> str:
        return self.named or self.key.rpartition(".")[2]


class Block(NamedTuple):
    """A few minutes of one channel. Times, in and out, are seconds from the first sample."""

    x: np.ndarray  # upright and evenly spaced, with NaN in gaps
    rate_hz: float
    role: str
    beats_s: np.ndarray
    kinds: np.ndarray
    bad_s: np.ndarray
    offset_s: float  # the session time of the first sample

    def grid_s(self, step_s: float) -> np.ndarray:
        """The whole multiples of a step on the session's axis, so that blocks and channels share their times."""
        end_s = self.offset_s + len(self.x) / self.rate_hz
        return np.arange(np.ceil(self.offset_s / step_s), np.floor(end_s / step_s) + 1) * step_s - self.offset_s


@dataclass(frozen=True, eq=False)
class Source:
    """One series of beats, in session time, with what the measures before this one found in it and in the others."""

    name: str
    session: Session
    analysis: Analysis

    @property
    def found(self) -> Detection:
        return self.analysis.series[self.name]

    @property
    def role(self) -> str:
        if self.name in self.analysis.channels:
            return self.session.channels[self.name].role
        return STRAP if self.found is self.analysis.straps.get(self.name) else FUSED

    @property
    def values(self) -> Values:
        return self.analysis.measured.get(self.name, {})

    def others(self, *roles: str) -> list["Source"]:
        every = (Source(name, self.session, self.analysis) for name in self.analysis.series if name != self.name)
        return [other for other in every if other.role in roles]

    def times_s(self, key: str) -> np.ndarray:
        """Those of an output over time, or else of the beats."""
        return self.values.get(f"{key.partition('.')[0]}.t_s", self.found.beats_s)

    def known(self, key: str, within: Range) -> np.ndarray:
        """An output's values in a range, less the unknown."""
        if key not in self.values:
            return np.empty(0)
        values = self.values[key][within.holds(self.times_s(key))]
        return values[np.isfinite(values)]

    def median(self, key: str, within: Range) -> float | None:
        values = self.known(key, within)
        return float(np.median(values)) if len(values) else None


@dataclass(frozen=True)
class Measure:
    """Each function takes the measure's parameters last, and returns values by `Output.key`; NaN or None is unknown.

    Outputs over time have keys under the measure's own, and come with their times as `<key>.t_s`. Such a measure keeps
    its outputs per beat elsewhere.
    """

    key: str
    title: str
    parameters: type[ParameterSet]
    roles: tuple[str, ...] = EVERY_ROLE  # of the series that have it
    needs: tuple[str, ...] = ()  # it reads other series with these roles, and applies only where there is one
    per_beat: tuple[Output, ...] = ()
    over_time: tuple[Output, ...] = ()
    figures: tuple[Output, ...] = ()  # one for a range
    # One of these two gives the outputs per beat and over time. Those from samples are blanked in bad spans, and
    # after an edit are redone only near it.
    from_samples: Callable[[Block, Any], Mapping[str, np.ndarray]] | None = None
    from_beats: Callable[[Source, Any], Mapping[str, np.ndarray]] | None = None
    for_range: Callable[[Source, Range, Any], Mapping[str, float | None]] | None = None
    notes: Callable[[Source, Values], list[str]] | None = None  # what to say beside the figures that it is given

    def applies(self, source: Source) -> bool:
        return source.role in self.roles and (not self.needs or bool(source.others(*self.needs)))
