"""A checksum, after the end of the HDF5 data, of every byte that HDF5 leaves unchecked.

The HDF5 library cuts it off whenever it writes to the file. So a user's own change only unseals a session, while
a seal that is there and does not fit means damage.
"""

import os
import struct
import zlib
from enum import Enum, auto
from typing import Any, BinaryIO

import h5py
import numpy as np

from app.session import spans

_MAGIC = b"PBSEAL01"
_END = struct.Struct("<II8s")  # number of ranges, CRC-32 of the ranges and then of their bytes, magic
_READ_BYTES = 1 << 22


class Seal(Enum):
    ABSENT = auto()
    INTACT = auto()
    BROKEN = auto()


def bulk_ranges(file: h5py.File) -> list[tuple[int, int]]:
    """Where the arrays are. Reading them would make opening slow, and ours have checksums of their own."""
    found: list[tuple[int, int]] = []

    def note(name: str, member: Any) -> None:
        if not isinstance(member, h5py.Dataset) or not member.shape or name.endswith("/clock"):
            return
        if member.chunks:
            member.id.chunk_iter(lambda chunk: found.append((chunk.byte_offset, chunk.byte_offset + chunk.size)))
        elif offset := member.id.get_offset():
            found.append((offset, offset + member.id.get_storage_size()))

    file.flush()
    file.visititems(note)
    return found


def _checksum(raw: BinaryIO, table: bytes) -> int:
    crc = zlib.crc32(table)
    for first, stop in struct.iter_unpack("<QQ", table):
        raw.seek(first)
        for offset in range(first, stop, _READ_BYTES):
            crc = zlib.crc32(raw.read(min(_READ_BYTES, stop - offset)), crc)
    return crc


def seal_of(raw: BinaryIO, bulk: list[tuple[int, int]]) -> bytes:
    """What to append to a finished HDF5 file."""
    ranges = spans.complement(spans.union(bulk), 0, raw.seek(0, os.SEEK_END))
    table = ranges.astype("<u8").tobytes()
    return table + _END.pack(len(ranges), _checksum(raw, table), _MAGIC)


def ending(raw: BinaryIO) -> bytes:
    """The last bytes of the seal, which differ between any two revisions. Empty if there is none."""
    raw.seek(max(0, raw.seek(0, os.SEEK_END) - _END.size))
    end = raw.read(_END.size)
    return end if len(end) == _END.size and end.endswith(_MAGIC) else b""


def check(raw: BinaryIO) -> Seal:
    if not (end := ending(raw)):
        return Seal.ABSENT
    count, crc, _ = _END.unpack(end)
    sealed_bytes = raw.tell() - _END.size - 16 * count
    if sealed_bytes < 0:
        return Seal.BROKEN
    raw.seek(sealed_bytes)
    table = raw.read(16 * count)
    edges = np.frombuffer(table, "<u8")
    sound = count and (edges[1:] >= edges[:-1]).all() and edges[-1] <= sealed_bytes
    return Seal.INTACT if sound and _checksum(raw, table) == crc else Seal.BROKEN
