"""An append-only file of checksummed records that a kill or a full disk cannot damage."""

import errno
import json
import os
import struct
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from app.errors import StorageError
from app.progress import Progress, silent
from app.session.files import DISK_FULL, patiently, sync_folder
from app.session.locks import lock
from app.text import tr

JSON, SAMPLES = 0, 1
_SYNC = b"PBJ1"
_FRAME = struct.Struct("<4sBII")  # sync, kind, length, CRC-32 of the payload seeded with the kind
_READ_BYTES = 1 << 22
_HEAD_BYTES = 64
_CRC_POLYNOMIAL = 0xEDB88320


class Record(NamedTuple):
    kind: int
    payload: bytes


def json_record(value: dict[str, Any]) -> Record:
    return Record(JSON, json.dumps(value, separators=(",", ":"), default=str).encode("ascii"))


def framed(records: Iterable[Record]) -> bytes:
    return b"".join(
        _FRAME.pack(_SYNC, kind, len(payload), zlib.crc32(payload, kind)) + payload for kind, payload in records
    )


class JournalBusy(StorageError):
    """Another process is writing this journal."""


class Journal:
    """The writing end. It holds a lock that the system drops when the process dies."""

    def __init__(self, path: Path, create: bool, writable: bool = True) -> None:
        self.path = path
        self._file = FileIO(path, "x+" if create else "r+" if writable else "r")
        try:
            lock(self._file)
            if sys.platform != "win32" and os.fstat(self._file.fileno()).st_nlink == 0:
                raise BlockingIOError  # Its last holder deleted it just now.
        except (BlockingIOError, PermissionError) as error:
            self._file.close()
            text = tr("{path} is in use by another PulseBench. Close it there first.", path=path.with_suffix(""))
            raise JournalBusy(text) from error
        except OSError:
            pass  # Some network drives have no locks; recording there still beats not recording.
        self.size_bytes = self._file.seek(0, os.SEEK_END)
        self._stale = False
        self._file.seek(0)
        self._head = self._file.read(_HEAD_BYTES)  # how the journal begins
        # Windows lets nobody replace an open file, and some network drives give files no lasting identity.
        self._replaceable = sys.platform != "win32" and self._is_at_path()
        if create:
            sync_folder(path.parent)

    def append(self, records: Iterable[Record]) -> None:
        """Return once the records are on the disk. After an OSError the same call can be tried again."""
        data = memoryview(framed(records))
        self.path.stat()  # Writes to a deleted file succeed on POSIX, and would be lost at close.
        written = 0
        try:
            if self._stale or (self._replaceable and not self._is_at_path()):
                self._reopen()
            self._file.seek(self.size_bytes)
            while written < len(data):
                written += self._file.write(data[written:])
            os.fsync(self._file.fileno())
        except OSError as error:
            self._stale = self._file.closed or error.errno not in DISK_FULL
            with suppress(OSError, ValueError):
                self._file.truncate(self.size_bytes)
            raise
        self._head = self._head if self.size_bytes else bytes(data[:_HEAD_BYTES])
        self.size_bytes += written

    def _is_at_path(self) -> bool:
        return os.path.samestat(os.fstat(self._file.fileno()), self.path.stat())

    def is_in_place(self) -> bool:
        """False once it has been moved, deleted or written to behind this object's back."""
        try:
            whole = not self._file.closed and self.path.stat().st_size == self.size_bytes
            return whole and (not self._replaceable or self._is_at_path())
        except OSError:
            return False

    def _reopen(self) -> None:
        """Take up the file that is now at the path: a disk was plugged in again, or a folder was copied back."""
        file = FileIO(self.path, "r+")
        try:
            if file.read(len(self._head)) != self._head:
                raise OSError(errno.ENOENT, os.strerror(errno.ENOENT))
            self._copy_to(file, file.seek(0, os.SEEK_END))
            self.close()
            with suppress(OSError):
                lock(file)
            self.size_bytes = file.seek(0, os.SEEK_END)
        except OSError:
            file.close()
            raise
        self._file, self._stale = file, False

    def _copy_to(self, target: FileIO, offset: int) -> bool:
        """Append this journal from `offset` on; False if it cannot be read. A failed write raises."""
        while offset < self.size_bytes:
            try:
                self._file.seek(offset)
                data = self._file.read(min(_READ_BYTES, self.size_bytes - offset))
            except (OSError, ValueError):
                return False
            if not data:
                return False
            offset += target.write(data)
        return True

    def take_over(self, old: "Journal") -> bool:
        """Begin with a copy of `old`; False, and still empty, if that cannot be read or does not fit."""
        with suppress(OSError):
            if old._copy_to(self._file, 0):
                os.fsync(self._file.fileno())
                self.size_bytes, self._head = old.size_bytes, old._head
                return True
        self.clear()
        return False

    def clear(self) -> None:
        self.size_bytes, self._head = self._file.truncate(0), b""

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()

    def delete(self) -> None:
        """Leaves alone another file that has taken its name."""
        with suppress(OSError, ValueError):
            if sys.platform == "win32":
                self.close()
                # Unlocked now, so another editor may take it up and write to it.
                patiently(lambda: self.path.stat().st_size > self.size_bytes or self.path.unlink())
            elif not self._replaceable or self._is_at_path():
                self.path.unlink()  # Still locked, so that nobody takes up a file that is about to go.
        self.close()


def read_journal(path: Path, progress: Progress = silent) -> Iterator[Record]:
    """Every intact record. A torn tail or a damaged stretch is passed over."""
    with path.open("rb", buffering=_READ_BYTES) as file:
        size_bytes = os.fstat(file.fileno()).st_size
        offset = reported = 0
        while len(head := file.read(_FRAME.size)) == _FRAME.size:
            sync, kind, length, crc = _FRAME.unpack(head)
            end = offset + _FRAME.size + length
            if sync == _SYNC and end <= size_bytes and zlib.crc32(payload := file.read(length), kind) == crc:
                yield Record(kind, payload)
                offset = end
            else:
                offset = file.seek(_next_sync(file, offset + 1))
            if offset - reported > _READ_BYTES:
                reported = offset
                progress(offset / size_bytes)


def is_damaged(path: Path) -> bool:
    """Whether anything but a last record, torn by a kill, fails its check."""
    intact_bytes = sum(_FRAME.size + len(record.payload) for record in read_journal(path))
    with path.open("rb") as file:
        rest_bytes = file.seek(0, os.SEEK_END) - file.seek(intact_bytes)
        head = file.read(_FRAME.size)
    if len(head) < _FRAME.size:
        return False
    sync, _, length, _ = _FRAME.unpack(head)
    return sync != _SYNC or _FRAME.size + length <= rest_bytes


def mended_start(path: Path) -> bytes | None:
    """The payload of a first record of JSON in which one bit is wrong. CRC-32 says which."""
    with path.open("rb") as file:
        end = min(_next_sync(file, 1), _READ_BYTES)
        file.seek(0)
        head, payload = file.read(_FRAME.size), bytearray(file.read(max(0, end - _FRAME.size)))
    if not payload:
        return None
    difference, single = zlib.crc32(payload, JSON) ^ _FRAME.unpack(head)[3], 1
    if difference.bit_count() <= 1:
        return bytes(payload)  # The wrong bit is in the frame.
    for bit in reversed(range(8 * len(payload))):
        single = (single >> 1) ^ (_CRC_POLYNOMIAL * (single & 1))
        if single == difference:
            payload[bit // 8] ^= 1 << bit % 8
            return bytes(payload)
    return None


def _next_sync(file: BinaryIO, offset: int) -> int:
    while True:
        file.seek(offset)
        data = file.read(1 << 16)
        if (found := data.find(_SYNC)) >= 0:
            return offset + found
        if len(data) <= len(_SYNC):
            return offset + len(data)
        offset += len(data) - len(_SYNC)
