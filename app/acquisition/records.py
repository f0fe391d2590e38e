"""The records of a recording's journal. docs/session-format.md describes them."""

import struct
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from app.acquisition.feed import Piece
from app.acquisition.source import Stream
from app.session.channel import ChannelInfo, Clock
from app.session.journal import SAMPLES, Record, json_record
from app.session.model import SessionInfo

JOURNAL_VERSION = 1
_BATCH = struct.Struct("<HHIqIB")  # device, channels, run, first position, stamps, bytes per sample


class Header(NamedTuple):
    info: SessionInfo
    streams: list[Stream]
    replaces: bool  # --force was given


def header_record(header: Header) -> Record:
    streams = [
        {
            **vars(stream),
            "channels": [asdict(info) for info in stream.channels],
            "clock": stream.clock and {key: np.asarray(value).tolist() for key, value in vars(stream.clock).items()},
        }
        for stream in header.streams
    ]
    begin = {"version": JOURNAL_VERSION, "info": vars(header.info), "streams": streams, "replaces": header.replaces}
    return json_record({"kind": "begin", **begin})


def read_header(entry: dict[str, Any]) -> Header:
    streams = []
    for stream in entry["streams"]:
        channels = tuple(ChannelInfo(**info) for info in stream["channels"])
        knots = stream["clock"]
        clock = knots and Clock(knots["rate_hz"], np.array(knots["knot_sample"]), np.array(knots["knot_s"]))
        streams.append(Stream(**{**stream, "channels": channels, "clock": clock}))
    start = entry["info"]["start"]
    info = SessionInfo(**{**entry["info"], "start": start and datetime.fromisoformat(start)})
    return Header(info, streams, entry["replaces"])


class Batch(NamedTuple):
    """Left as bytes: a night has a third of a million, and they are joined before they are decoded."""

    device: int
    run: int
    first: int
    length: int  # samples per channel
    blocks: int
    stamps: bytes  # per block, the position of its last sample and its arrival in s, as two of "<f8"
    samples: bytes  # interleaved, NaN where lost
    dtype: str


def batch_record(device: int, pieces: Sequence[Piece], stamps: Sequence[tuple[int, float]]) -> Record:
    """Consecutive pieces of one run. Single precision is used only where it loses nothing."""
    first, last = pieces[0].first, pieces[-1]
    samples = np.full((last.first + last.samples.shape[1] - first, len(last.samples)), np.nan)
    for piece in pieces:
        samples[piece.first - first :][: piece.samples.shape[1]] = piece.samples.T
    with np.errstate(over="ignore"):
        narrow = samples.astype("<f4")
    stored = narrow if np.array_equal(narrow, samples, equal_nan=True) else samples.astype("<f8")
    head = _BATCH.pack(device, stored.shape[1], last.run, first, len(stamps), stored.itemsize)
    return Record(SAMPLES, head + np.array(stamps, "<f8").tobytes() + stored.tobytes())


def read_batch(payload: bytes) -> Batch:
    device, channels, run, first, blocks, width = _BATCH.unpack_from(payload)
    middle = _BATCH.size + 16 * blocks
    length = (len(payload) - middle) // (channels * width)
    return Batch(device, run, first, length, blocks, payload[_BATCH.size : middle], payload[middle:], f"<f{width}")
