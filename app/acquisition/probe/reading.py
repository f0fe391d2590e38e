"""One way to read a sensor's bytes, and what comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from app.acquisition.devices.link import Chunk
from app.acquisition.wire.decoders import decoder_for
from app.acquisition.wire.layout import Frame, PacketLayout
from app.errors import DeviceError

# How far a reading with other values may be behind the best one. Each bit halves its odds.
RIVAL_BITS = 1.5  # the operator has to choose
DOUBT_BITS = 10.0  # the operator is told of it


class Unsettled(DeviceError):
    """The bytes do not show how they are to be read."""


class WireColumn(NamedTuple):
    label: str = ""  # as the device prints it
    unit: str = ""
    ramp: bool = False  # a time stamp or a count, and no signal


@dataclass(frozen=True, eq=False)
class Reading:
    layout: PacketLayout
    columns: tuple[WireColumn, ...]
    notes: tuple[str, ...] = ()  # what was left out or assumed
    behind_bits: float = 0.0  # how much worse it fits than the best reading
    rate_hz: float = 0.0
    values: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))  # (columns, samples), of what was heard


class Decoded(NamedTuple):
    values: np.ndarray  # (columns, samples)
    counters: np.ndarray  # one for each frame; empty with no counter
    frames: np.ndarray  # how many were complete at each of `arrival_s`
    arrival_s: np.ndarray
    damaged_frames: float  # after the first good one


def decode(layout: PacketLayout, chunks: Sequence[Chunk]) -> Decoded:
    """With the decoder that a recording uses."""
    decoder, frames, damaged_frames = decoder_for(layout), list[Frame](), 0.0
    counts, arrivals_s = [0], [0.0]
    for chunk in chunks:
        for item in decoder.feed(chunk.data):
            if isinstance(item, Frame):
                frames.append(item)
            elif frames:
                damaged_frames += item.frames
        if len(frames) > counts[-1]:
            counts.append(len(frames))
            arrivals_s.append(chunk.arrival_s)
    values = np.concatenate([np.empty((layout.columns, 0)), *(frame.values for frame in frames)], axis=1)
    counters = np.array([frame.counter for frame in frames if frame.counter is not None], dtype=float)
    return Decoded(values, counters, np.array(counts[1:], int), np.array(arrivals_s[1:]), damaged_frames)


def joined(chunks: Sequence[Chunk]) -> bytes:
    return b"".join(chunk.data for chunk in chunks)
