"""Cuts a byte stream into frames or lines, however it was split or joined on the way."""

import math
import re
from typing import Any

import numpy as np

from app.acquisition.wire.bit_fields import FieldReader, finite_floats, parse_fields
from app.acquisition.wire.checksums import CHECKSUMS
from app.acquisition.wire.layout import EACH_PACKET, Frame, PacketLayout, Rejected
from app.acquisition.wire.patterns import NEXT_LINE, LinePattern
from app.acquisition.wire.stuffing import STUFFINGS, Unstuffer
from app.text import mark

LONGEST_LINE_BYTES = 2048
_NO_SYNC = mark("no sync bytes")
_LABEL = re.compile(rb"[A-Za-z_]\w{0,40}(?: [A-Za-z_]\w{0,40}){0,3}\s*[:=\[]")
_REMARK = re.compile(rb"\s(?!(?i:nan|inf|ovf)\b)[A-Za-z][A-Za-z !?.]{0,80}$")  # such as "No finger?"
_COLOUR = re.compile(rb"\x1b\[[\d;]*m")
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
        self._masked_sync = _masked(self._sync, bytes.fromhex(layout.sync_mask) or b"\xff" * len(self._sync))
        self._checksum = CHECKSUMS[layout.checksum]
        usual_order = self._checksum.byte_order or layout.byte_order
        self._checksum_order: Any = usual_order if layout.checksum_order == "frame" else layout.checksum_order
        self._fields = _reader(layout.fields, layout.samples_per_frame, layout.byte_order)
        self._counter_field = _reader(layout.counter_field, 1, layout.byte_order)
        self._size, self._checksum_at = layout.frame_bytes, layout.checksum_at
        self._counter = slice(layout.counter_at, layout.counter_at + layout.counter_bytes)
        self._payload = slice(layout.samples_at, layout.samples_at + layout.plain_bytes)
        self._held = b""
        self._locked = False  # the last bytes were a good frame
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
            if not problem and self._sync and not (self._checksum.size or self._layout.sync_mask):
                # Only the next sync can show that the pieces of a frame belong together.
                following = buffer[at + self._size : at + self._size + len(self._sync)]
                arrived_whole = at >= len(self._held) and at == used
                if not self._sync.startswith(following):
                    problem = mark("wrong frame length")
                elif len(following) < len(self._sync) and not (arrived_whole or final):
                    break
                elif not (self._locked and at == used) and (rivals := self._rivals(buffer, at)):
                    if len(buffer) < at + 3 * self._size and not final:
                        break
                    if not self._counts_on(buffer, at) and any(self._counts_on(buffer, rival) for rival in rivals):
                        problem = _NO_SYNC
            self._locked = not problem
            if problem:
                self._reason = self._reason if problem == _NO_SYNC else problem
                next_sync = self._masked_sync.search(buffer, at + 1)
                at = next_sync.start() if next_sync else max(at + 1, len(buffer) - len(self._sync) + 1)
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

    def _rivals(self, buffer: bytes, at: int) -> list[int]:
        """Other places in this frame that look like its start, as FF FF does among small negative values."""
        places = range(at + 1, at + self._size) if self._layout.has_counter else ()
        return [place for place in places if buffer.startswith(self._sync, place)]

    def _counts_on(self, buffer: bytes, at: int) -> bool:
        one, two = (buffer[start : start + self._size] for start in (at, at + self._size))
        if len(two) < self._size or self._problem(one) or self._problem(two):
            return False
        step = (self._frame(two).counter or 0) - (self._frame(one).counter or 0)
        return step % self._layout.counter_modulus == self._layout.counter_step

    def _rejected(self, raw: bytes) -> Rejected:
        return Rejected(raw, self._reason, len(raw) / self._size)

    def _problem(self, raw: bytes) -> str:
        if not self._masked_sync.match(raw):
            return _NO_SYNC
        if not raw.endswith(self._end):
            return mark("wrong end bytes")
        sent = int.from_bytes(raw[self._checksum_at : self._checksum_at + self._checksum.size], self._checksum_order)
        if sent != self._checksum.of(raw[self._layout.checksum_from : self._checksum_at]):
            return mark("wrong checksum")
        return ""

    def _frame(self, raw: bytes) -> Frame:
        layout = self._layout
        order: Any = layout.byte_order
        counter = int.from_bytes(raw[self._counter], order) if layout.counter_bytes else None
        if self._counter_field:
            counter = int(self._counter_field.read(raw)[0, 0])
        if self._fields:
            return Frame(raw, counter, self._fields.read(raw))
        if layout.sample_type == "float":
            flat = finite_floats(np.frombuffer(raw[self._payload], "<f4" if order == "little" else ">f4"))
        else:
            flat = unpack_integers(raw[self._payload], layout.sample_bytes, layout.sample_type == "signed", order)
        values = flat.reshape(-1, layout.columns).T if layout.interleaved else flat.reshape(layout.columns, -1)
        return Frame(raw, counter, values)


class StuffedDecoder(BinaryDecoder):
    """The delimiter gives each frame's bounds."""

    def __init__(self, layout: PacketLayout) -> None:
        super().__init__(layout)
        self._unstuffer = Unstuffer(layout.stuffing)

    def feed(self, data: bytes) -> list[Frame | Rejected]:
        found: list[Frame | Rejected] = []
        for sent, plain in self._unstuffer.feed(data):
            if plain is None or len(plain) != self._size:
                found.append(Rejected(sent, mark("wrong frame length"), max(1, len(sent) / (self._size + 2))))
            elif problem := self._problem(plain):
                found.append(Rejected(sent, problem, 1))
            else:
                found.append(self._frame(plain)._replace(raw=sent))
        return found

    def finish(self) -> list[Frame | Rejected]:
        return self.feed(STUFFINGS[self._layout.stuffing].delimiter)


def _masked(sync: bytes, mask: bytes) -> re.Pattern[bytes]:
    pairs = zip(sync, mask, strict=True)
    allowed = (bytes(byte for byte in range(256) if not (byte ^ wanted) & bits) for wanted, bits in pairs)
    return re.compile(b"".join(b"[" + re.escape(choices) + b"]" for choices in allowed))


def _reader(fields: str, samples: int, byte_order: str) -> FieldReader | None:
    return FieldReader(parse_fields(fields), samples, byte_order) if fields else None


def line_ending(line_end: str) -> re.Pattern[bytes]:
    other = b"" if line_end in ("", EACH_PACKET) else re.escape(bytes.fromhex(line_end)) + b"|"
    return re.compile(other + rb"[\r\n]")


def line_text(line: bytes) -> str:
    """Without NULs and terminal colours. Firmware that is not in UTF-8 is mostly in the Chinese code page."""
    line = _COLOUR.sub(b"", line).replace(b"\0", b" ")
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("gbk", errors="replace")


class TextDecoder:
    """Lines that fit the layout's pattern; with none, numbers parted by commas, semicolons or spaces, and labels."""

    def __init__(self, layout: PacketLayout, from_start: bool = False) -> None:
        self._layout = layout
        self._held = b""
        self._packets = layout.line_end == EACH_PACKET
        self._mid_line = not (from_start or self._packets)  # "23" may be the end of "1023"
        self._ending = line_ending(layout.line_end)
        self._patterns = [LinePattern(line) for line in layout.pattern.split(NEXT_LINE) if line]
        self._begun: list[tuple[bytes, list[float]]] = []  # the lines so far of a sample that has several

    def feed(self, data: bytes) -> list[Frame | Rejected]:
        *lines, self._held = self._ending.split(self._held + data + (b"\n" if self._packets else b""))
        found: list[Frame | Rejected] = []
        for line in lines:
            if line.strip() and self._mid_line:
                found.append(Rejected(line, mark("start of line not seen")))
            elif line.strip():
                found += self._matched(line) if self._patterns else [self._line(line)]
            self._mid_line = False
        if len(self._held) > LONGEST_LINE_BYTES:
            found.append(Rejected(self._held, mark("no line ending")))
            self._held, self._mid_line = b"", True
        return found

    def finish(self) -> list[Frame | Rejected]:
        return self.feed(b"\n")

    def _matched(self, line: bytes) -> list[Frame | Rejected]:
        text, begun = line_text(line[:LONGEST_LINE_BYTES]), self._begun
        if (numbers := self._patterns[len(begun)].numbers(text)) is not None:
            begun.append((line, numbers))
            if len(begun) < len(self._patterns):
                return []
            self._begun = []
            return [self._frame(b"\n".join(raw for raw, _ in begun), [x for _, some in begun for x in some])]
        if begun and any(pattern.numbers(text) for pattern in self._patterns):
            self._begun = []
            return [Rejected(b"\n".join(raw for raw, _ in begun), mark("incomplete frame"), 1), *self._matched(line)]
        was_sample = not begun and self._patterns[0].resembles(text)
        return [Rejected(line, mark("does not fit the line pattern"), int(was_sample))]

    def _frame(self, raw: bytes, numbers: list[float]) -> Frame | Rejected:
        layout, values = self._layout, np.array(numbers)[:, None]
        if (samples := layout.samples_per_line) > 1:
            once = layout.columns - (len(numbers) - layout.columns) // (samples - 1)  # such as a counter
            values = np.vstack([values[:once].repeat(samples, axis=1), values[once:].reshape(samples, -1).T])
        if not layout.counter_column:
            return Frame(raw, None, values)
        counter = values[layout.counter_column - 1, 0]
        return Frame(raw, int(counter), values) if math.isfinite(counter) else Rejected(raw, mark("not numbers"), 1)

    def _line(self, line: bytes) -> Frame | Rejected:
        text, labels = _LABEL.subn(b" ", line.lstrip(b">").replace(b"]", b" "))
        text = _REMARK.sub(b"", text) if labels >= max(2, self._layout.columns) else text
        words = _FIELD.findall(text)
        if len(words) != self._layout.columns and (b";" in text or b"\t" in text):
            words = _FIELD.findall(_DECIMAL_COMMA.sub(b".", text))
        numbers = [float(word) for word in words if _NUMBER.fullmatch(word)]
        if len(numbers) < len(words) or not all(map(math.isfinite, numbers)):
            is_message = _WORD.search(text) and not re.search(rb"\b(nan|inf|ovf)\b", text, re.IGNORECASE)
            return Rejected(line, mark("not numbers"), 0 if is_message else 1)
        if len(numbers) != self._layout.columns:
            return Rejected(line, mark("wrong number of columns"), 1)
        return self._frame(line, numbers)


def decoder_for(layout: PacketLayout, from_start: bool = False) -> BinaryDecoder | TextDecoder:
    """`layout.columns` must be set. `from_start`: the stream is known not to begin in mid-line."""
    if layout.format == "text":
        return TextDecoder(layout, from_start)
    return BinaryDecoder(layout) if layout.stuffing == "none" else StuffedDecoder(layout)
