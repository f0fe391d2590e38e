"""Cuts a byte stream into frames or lines, however it was split or joined on the way."""

import math
import re
from typing import Any

import numpy as np

from app.acquisition.wire.checksums import CHECKSUMS
from app.acquisition.wire.layout import Frame, PacketLayout, Rejected
from app.text import mark

LONGEST_LINE_BYTES = 1024
_NO_SYNC = mark("no sync bytes")
_LINE_END = re.compile(rb"[\r\n]")
_LABEL = re.compile(rb"[A-Za-z_][\w]*\s*[:=]")
_FIELD = re.compile(rb"[^\s,;|\x00]+")
_DECIMAL_COMMA = re.compile(rb"(?<=\d),(?=\d)")
_NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_WORD = re.compile(rb"[A-Za-z]{2}")


def unpack_integers(data: bytes, width: int, signed: bool, byte_order: str = "little") -> np.ndarray:
    """Whole numbers of 1 to 4 bytes each, as float64."""
    weights = 256.0 ** np.arange(width)
    values = np.frombuffer(data, np.uint8).reshape(-1, width) @ (weights if byte_order == "little" else weights[::-1])
    if signed:
        values[values >= 256**width / 2] -= 256**width
    return values


class BinaryDecoder:
    """Finds frames by their sync bytes, end bytes and checksum, and finds them again after damage."""

    def __init__(self, layout: PacketLayout) -> None:
        self._layout = layout
        self._sync, self._end = bytes.fromhex(layout.sync), bytes.fromhex(layout.end)
        self._checksum = CHECKSUMS[layout.checksum]
        self._size, self._checksum_at = layout.frame_bytes, layout.checksum_at
        self._counter = slice(layout.counter_at, layout.counter_at + layout.counter_bytes)
        self._payload = slice(layout.samples_at, layout.samples_at + layout.payload_bytes)
        self._held = b""
        self._reason = _NO_SYNC  # the most telling fault since the last good frame

    def feed(self, data: bytes) -> list[Frame | Rejected]:
        return self._decode(data, final=False)

    def finish(self) -> list[Frame | Rejected]:
        """What is left when no more bytes will come."""
        found = self._decode(b"", final=True)
        rest, self._held = self._held, b""
        return [*found, Rejected(rest, mark("incomplete frame"))] if rest else found

    def _decode(self, data: bytes, final: bool) -> list[Frame | Rejected]:
        buffer, found = self._held + data, list[Frame | Rejected]()
        at = used = 0
        while at + self._size <= len(buffer):
            raw = buffer[at : at + self._size]
            problem = self._problem(raw)
            if not problem and self._sync and not self._checksum.size:
                # Only the next sync can show that the pieces of a frame belong together.
                following = buffer[at + self._size : at + self._size + len(self._sync)]
                arrived_whole = at >= len(self._held) and at == used
                if not self._sync.startswith(following):
                    problem = mark("wrong frame length")
                elif len(following) < len(self._sync) and not (arrived_whole or final):
                    break
            if problem:
                self._reason = self._reason if problem == _NO_SYNC else problem
                next_sync = buffer.find(self._sync, at + 1)
                at = next_sync if next_sync >= 0 else max(at + 1, len(buffer) - len(self._sync) + 1)
                continue
            if at > used:
                found.append(self._rejected(buffer[used:at]))
            found.append(self._frame(raw))
            at = used = at + self._size
            self._reason = _NO_SYNC
        if at > used:
            found.append(self._rejected(buffer[used:at]))
        self._held = buffer[at:]
        return found

    def _rejected(self, raw: bytes) -> Rejected:
        return Rejected(raw, self._reason, len(raw) / self._size)

    def _problem(self, raw: bytes) -> str:
        if not raw.startswith(self._sync):
            return _NO_SYNC
        if not raw.endswith(self._end):
            return mark("wrong end bytes")
        order: Any = self._checksum.byte_order or self._layout.byte_order
        sent = int.from_bytes(raw[self._checksum_at : self._checksum_at + self._checksum.size], order)
        if sent != self._checksum.of(raw[self._layout.checksum_from : self._checksum_at]):
            return mark("wrong checksum")
        return ""

    def _frame(self, raw: bytes) -> Frame:
        layout = self._layout
        order: Any = layout.byte_order
        if layout.sample_type == "float":
            sent = np.frombuffer(raw[self._payload], "<f4" if order == "little" else ">f4")
            flat = np.where(np.isfinite(sent), sent, np.float32("nan")).astype(float)
        else:
            flat = unpack_integers(raw[self._payload], layout.sample_bytes, layout.sample_type == "signed", order)
        values = flat.reshape(-1, layout.columns).T if layout.interleaved else flat.reshape(layout.columns, -1)
        return Frame(raw, int.from_bytes(raw[self._counter], order) if layout.counter_bytes else None, values)


class TextDecoder:
    """One sample a line: numbers parted by commas, semicolons or spaces, with or without `name:` before each."""

    def __init__(self, layout: PacketLayout, from_start: bool = False) -> None:
        self._layout = layout
        self._held = b""
        self._mid_line = not from_start  # "23" may be the end of "1023"

    def feed(self, data: bytes) -> list[Frame | Rejected]:
        *lines, self._held = _LINE_END.split(self._held + data)
        found: list[Frame | Rejected] = []
        for line in lines:
            if line.strip():
                found.append(Rejected(line, mark("start of line not seen")) if self._mid_line else self._line(line))
            self._mid_line = False
        if len(self._held) > LONGEST_LINE_BYTES:
            found.append(Rejected(self._held, mark("no line ending")))
            self._held, self._mid_line = b"", True
        return found

    def finish(self) -> list[Frame | Rejected]:
        return self.feed(b"\n")

    def _line(self, line: bytes) -> Frame | Rejected:
        text = _LABEL.sub(b" ", line.lstrip(b">"))
        words = _FIELD.findall(text)
        if len(words) != self._layout.columns and (b";" in text or b"\t" in text):
            words = _FIELD.findall(_DECIMAL_COMMA.sub(b".", text))
        numbers = [float(word) for word in words if _NUMBER.fullmatch(word)]
        if len(numbers) < len(words) or not all(map(math.isfinite, numbers)):
            is_message = _WORD.search(text) and not re.search(rb"\b(nan|inf|ovf)\b", text, re.IGNORECASE)
            return Rejected(line, mark("not numbers"), 0 if is_message else 1)
        if len(numbers) != self._layout.columns:
            return Rejected(line, mark("wrong number of columns"), 1)
        column = self._layout.counter_column
        return Frame(line, int(numbers[column - 1]) if column else None, np.array(numbers)[:, None])


def decoder_for(layout: PacketLayout, from_start: bool = False) -> BinaryDecoder | TextDecoder:
    """`layout.columns` must be set. `from_start`: the stream is known not to begin in mid-line."""
    return BinaryDecoder(layout) if layout.format == "binary" else TextDecoder(layout, from_start)
