"""One signal, and the time of each of its samples."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.errors import InputError
from app.session.spans import runs
from app.text import tr

PULSE_ROLES = ("ppg_ear", "ppg_finger", "ppg_blue", "ppg_ir", "ppg")
ROLES = ("ecg", "bcg", *PULSE_ROLES, "motion", "other")
CHUNK_SAMPLES = 1 << 20


@dataclass(frozen=True)
class ChannelInfo:
    """What a channel is. `polarity` and `delay_s` never alter the stored samples."""

    name: str
    role: str = "other"
    unit: str = ""
    polarity: int = 1  # -1: drawn and analysed upside down
    delay_s: float = 0.0  # how late the signal arrives; subtracted from its sample times
    device: str = ""
    limits: tuple[float, float] | None = None  # where the converter clips, in `unit`

    def __post_init__(self) -> None:
        if self.role not in ROLES and self.role.lower() in ROLES:
            object.__setattr__(self, "role", self.role.lower())


@dataclass(frozen=True, eq=False)
class Clock:
    """Sample position to seconds: straight lines through the knots, continued at `rate_hz` outside them."""

    rate_hz: float
    knot_sample: np.ndarray = field(default_factory=lambda: np.zeros(1))
    knot_s: np.ndarray = field(default_factory=lambda: np.zeros(1))

    @classmethod
    def uniform(cls, rate_hz: float, start_s: float = 0.0) -> "Clock":
        return cls(float(rate_hz), np.zeros(1), np.array([float(start_s)]))

    def time_s(self, sample: ArrayLike) -> np.ndarray:
        return _through(sample, self.knot_sample, self.knot_s, 1 / self.rate_hz)

    def sample(self, time_s: ArrayLike) -> np.ndarray:
        return _through(time_s, self.knot_s, self.knot_sample, self.rate_hz)

    def cut(self, first: int, stop: int, shift_s: float = 0.0) -> "Clock":
        """The clock of samples `first` to `stop`, renumbered from 0 and moved by `shift_s`."""
        knots = self.knot_sample
        last = [stop - 1] if first < stop - 1 < knots[-1] else []
        kept = np.concatenate([[first], knots[(knots > first) & (knots <= stop - 1 - len(last))], last])
        return Clock(self.rate_hz, kept - first, self.time_s(kept) + shift_s)


def _through(x: ArrayLike, knot_x: np.ndarray, knot_y: np.ndarray, slope: float) -> np.ndarray:
    values = np.asarray(x, dtype=float)
    outside = values - np.clip(values, knot_x[0], knot_x[-1])
    return np.interp(values, knot_x, knot_y) + outside * slope


class Gap(NamedTuple):
    """Samples `first` to `stop` (exclusive) were never received, and are NaN."""

    first: int
    stop: int
    reason: str = "missing"


def extend_gaps(gaps: list[Gap], samples: np.ndarray, offset: int) -> None:
    """Add the gaps of the next piece of a channel, which begins at position `offset`."""
    for first, stop in (runs(np.isnan(samples)) + offset).tolist():
        joins = gaps and gaps[-1].stop == first
        gaps.append(Gap(gaps.pop().first if joins else first, stop))


class Excerpt:
    """Part of an array or dataset, read only when sliced."""

    def __init__(self, source: Any, first: int, stop: int) -> None:
        self._source, self._first, self._count = source, first, stop - first
        self.dtype = source.dtype

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: slice) -> np.ndarray:
        first, stop, step = index.indices(self._count)
        return self._source[self._first + first : self._first + max(first, stop) : step]


@dataclass(eq=False)
class Channel:
    """Samples in physical units on one grid. A missing sample is NaN, so positions never slip.

    `samples` may be an HDF5 dataset of many hours: rely only on `len`, `dtype` and slices.
    """

    info: ChannelInfo
    samples: Any
    clock: Clock
    nominal_rate_hz: float | None = None
    known_gaps: Sequence[Gap] | None = None  # None: find them from the NaNs
    overview: dict[int, Any] = field(default_factory=dict)  # samples per bin -> (bins, 2) minima and maxima

    def __post_init__(self) -> None:
        if isinstance(self.samples, list | tuple | np.ndarray) or hasattr(self.samples, "to_numpy"):
            samples = np.asarray(self.samples)
            if sum(length != 1 for length in samples.shape) > 1:
                text = tr(
                    "The samples of {name} have the shape {shape}. Give one signal.",
                    name=self.name,
                    shape=samples.shape,
                )
                raise InputError(text)
            if samples.dtype.kind != "f" and not isinstance(self.samples, np.ndarray):
                samples = samples.astype(float)
            self.samples = samples if samples.ndim == 1 else samples.reshape(-1)

    def __repr__(self) -> str:
        return f"<Channel {self.name!r}: {self.role}, {len(self.samples)} samples at {self.rate_hz:g} Hz>"

    @property
    def name(self) -> str:
        return self.info.name

    @property
    def role(self) -> str:
        return self.info.role

    @property
    def rate_hz(self) -> float:
        return self.clock.rate_hz

    @property
    def start_s(self) -> float:
        return float(self.time_s(0))

    @property
    def end_s(self) -> float:
        return float(self.time_s(len(self.samples)))

    def time_s(self, sample: ArrayLike) -> np.ndarray:
        """Session time of (fractional) sample positions, with the known delay taken off."""
        return self.clock.time_s(sample) - self.info.delay_s

    def sample(self, time_s: ArrayLike) -> np.ndarray:
        """Fractional sample positions of session times."""
        return self.clock.sample(np.asarray(time_s, dtype=float) + self.info.delay_s)

    def sample_range(self, start_s: float, end_s: float) -> tuple[int, int]:
        """The first and the stop position of the samples with `start_s <= time < end_s`."""
        first, stop = np.clip(np.ceil(self.sample([start_s, end_s]) - 1e-6), 0, len(self.samples))
        return int(first), int(max(first, stop))

    def upright(self, first: int = 0, stop: int | None = None) -> np.ndarray:
        """Samples as float64 with the polarity applied, as analysis and plots want them."""
        return np.multiply(self.samples[first:stop], self.info.polarity, dtype=float)

    def gaps(self) -> Sequence[Gap]:
        if self.known_gaps is None:
            found: list[Gap] = []
            for offset in range(0, len(self.samples), CHUNK_SAMPLES):
                extend_gaps(found, self.samples[offset : offset + CHUNK_SAMPLES], offset)
            self.known_gaps = found
        return self.known_gaps

    def gaps_s(self) -> np.ndarray:
        """(n, 2) session times of the gaps."""
        return self.time_s(np.array([gap[:2] for gap in self.gaps()], dtype=float).reshape(-1, 2))

    def cut(self, start_s: float, end_s: float, shift_s: float = 0.0) -> "Channel":
        """The samples of a time range, not yet read, with their times moved by `shift_s`."""
        first, stop = self.sample_range(start_s, end_s)
        gaps = self.known_gaps and [
            Gap(max(gap.first, first) - first, min(gap.stop, stop) - first, gap.reason)
            for gap in self.known_gaps
            if max(gap.first, first) < min(gap.stop, stop)
        ]
        samples, clock = Excerpt(self.samples, first, stop), self.clock.cut(first, stop, shift_s)
        return replace(self, samples=samples, clock=clock, known_gaps=gaps, overview={})
