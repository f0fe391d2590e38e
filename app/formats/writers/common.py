"""What the writers share."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.errors import InputError
from app.formats.conventions import STEP_PREFIX, label_text
from app.formats.samples import chunks
from app.session.annotations import Marker
from app.session.channel import Channel
from app.session.model import Session
from app.text import mark, tr

MAX_SLIP = 0.1  # of a sample, over the whole channel, for it to count as even
_ASCII_SIGNS = str.maketrans({"µ": "u", "μ": "u", "°": "deg", "Ω": "Ohm"})


def markers_and_steps(session: Session) -> list[Marker]:
    steps = [
        Marker(x.start_s, f"{STEP_PREFIX}{x.name} (take {x.take}, {x.outcome})", x.end_s - x.start_s)
        for x in session.steps.values()
    ]
    return sorted([*session.markers.values(), *steps], key=lambda marker: marker.time_s)


def text_events(session: Session) -> list[Marker]:
    """Labels, markers and protocol steps, in order of time."""
    labels = [Marker(x.start_s, label_text(x), x.end_s - x.start_s) for x in session.labels.values()]
    return sorted([*labels, *markers_and_steps(session)], key=lambda marker: marker.time_s)


def to_ascii(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.translate(_ASCII_SIGNS))
    return " ".join(re.sub(r"[^ -~]", "", plain).split())


def short_names(
    channels: Sequence[Channel], length: int, taken: Sequence[str] = (), identifiers: bool = False
) -> list[str]:
    """Distinct ASCII names. A name with no ASCII letters gives way to the role."""
    names = list(taken)
    for channel in channels:
        stem = to_ascii(channel.name)
        stem = stem if re.search("[A-Za-z]", stem) else channel.role
        if identifiers:
            stem = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", stem))
        name, count = stem[:length].strip(), 1
        while name in names:
            count += 1
            name = f"{stem[: length - len(str(count)) - 1]}_{count}"
        names.append(name)
    return names[len(taken) :]


def sampled_channels(session: Session) -> list[Channel]:
    channels = [channel for channel in session.channels.values() if len(channel.samples)]
    if not channels:
        raise InputError(tr("There are no samples to export. Choose other channels or another range."))
    return channels


@dataclass(frozen=True)
class Extent:
    low: float
    high: float
    whole: bool  # every value is a whole number


def extent(channel: Channel) -> Extent:
    low, high, whole = math.inf, -math.inf, True
    for _, block in chunks(channel.samples):
        if len(block := block[np.isfinite(block)]):
            low, high = min(low, float(block.min())), max(high, float(block.max()))
            whole = whole and not (block % 1).any()
    return Extent(low, high, whole) if low <= high else Extent(0.0, 0.0, True)


@dataclass(frozen=True, eq=False)
class Gridded:
    """A channel on an even grid that begins at `start_s`, for formats that know no other."""

    channel: Channel
    rate_hz: float
    start_s: float = 0.0

    def _positions(self, index: np.ndarray) -> np.ndarray:
        return self.channel.sample(self.start_s + index / self.rate_hz)

    @cached_property
    def offset(self) -> int | None:
        """The channel's sample at the grid's start, if its samples can be copied as they are."""
        samples = np.append(self.channel.clock.knot_sample, [0, len(self.channel.samples) - 1])
        offsets = samples - (self.channel.time_s(samples) - self.start_s) * self.rate_hz
        return round(offsets[0]) if np.ptp(offsets) < MAX_SLIP else None

    @property
    def count(self) -> int:
        if (offset := self.offset) is not None:
            return len(self.channel.samples) - offset
        return math.floor((float(self.channel.time_s(len(self.channel.samples) - 1)) - self.start_s) * self.rate_hz) + 1

    def read(self, first: int, stop: int) -> np.ndarray:
        """NaN in gaps and outside the channel."""
        index, offset = np.arange(first, stop), self.offset
        positions = self._positions(index) if offset is None else index + offset
        low = int(np.clip(positions[0], 0, len(self.channel.samples)))
        values = np.asarray(self.channel.samples[low : max(low, int(positions[-1]) + 2)], dtype=float)
        if not len(values):
            return np.full(len(index), np.nan)
        return np.interp(positions, low + np.arange(len(values)), values, left=np.nan, right=np.nan)


def steady_rates_hz(channels: Sequence[Channel]) -> list[float]:
    """Channels of one clock keep its true rate. Clocks that drift apart can share no grid but the nominal one."""
    if len({channel.rate_hz for channel in channels}) == 1:
        return [channel.rate_hz for channel in channels]
    return [channel.nominal_rate_hz or channel.rate_hz for channel in channels]


def grid_notices(grids: Sequence[Gridded], names: Sequence[str]) -> list[str]:
    """What a format with even grids and ASCII names changed."""
    start_s = grids[0].start_s
    shifts_s = {x: start_s - float(x.channel.time_s(x.offset)) for x in grids if x.offset is not None}
    affected = {
        mark("Interpolated onto an even grid, as the format cannot hold their exact times: {names}."): [
            f"{x.channel.name} ({x.rate_hz:.7g} Hz)" for x in grids if x.offset is None
        ],
        mark("Moved by under half a sample onto the format's grid: {names}."): [
            f"{x.channel.name} ({1000 * by_s:+.2g} ms)"
            for x, by_s in shifts_s.items()
            if abs(by_s) * x.rate_hz > MAX_SLIP
        ],
        mark("Renamed, as the format allows only short ASCII names: {names}."): [
            f"{x.channel.name} = {name}" for x, name in zip(grids, names, strict=True) if name != x.channel.name
        ],
        mark("Exported as recorded, which is upside down: {names}."): [
            x.channel.name for x in grids if x.channel.info.polarity < 0
        ],
    }
    notices = [tr(template, names=", ".join(listed)) for template, listed in affected.items() if listed]
    if abs(start_s) >= 0.001:
        notices.append(tr("The file's 0 s is the first sample, at {time:.3f} s in the session.", time=start_s))
    return notices


def rounding_notices(bits: int, steps: Sequence[tuple[Channel, float]]) -> list[str]:
    sizes = ", ".join(f"{x.name} {step:.2g} {x.info.unit}".strip() for x, step in steps)
    text = tr("Precision is lost: values are rounded to {bits} bits, in these steps: {sizes}.", bits=bits, sizes=sizes)
    return [text] if steps else []
