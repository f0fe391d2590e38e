"""The records of a recording's journal. docs/session-format.md describes them."""

import json
import struct
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from app.acquisition.grid import GridPiece
from app.acquisition.source import Stream
from app.errors import StorageError
from app.session.channel import ChannelInfo, Clock
from app.session.journal import JSON, SAMPLES, Record, json_record, mended_start, read_journal
from app.session.model import SessionInfo
from app.text import tr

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


def journal_header(journal: Path) -> Header | None:
    """From the first of its copies that is intact. None if the recording died before it had written anything."""
    if not journal.stat().st_size:
        return None
    payloads = (record.payload for record in read_journal(journal) if record.kind == JSON)
    for payload in chain(payloads, map(mended_start, [journal])):  # The first release wrote the header only once.
        if payload and payload.startswith(b'{"kind":"begin"'):
            entry = json.loads(payload)
            if entry["version"] > JOURNAL_VERSION:
                raise StorageError(tr("{path} was written by a newer PulseBench. Update PulseBench.", path=journal))
            return read_header(entry)
    raise StorageError(tr("The start of {path} is damaged. Keep the file, and report this.", path=journal))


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


def batch_record(device: int, pieces: Sequence[GridPiece], stamps: Sequence[tuple[int, float]]) -> Record:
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
