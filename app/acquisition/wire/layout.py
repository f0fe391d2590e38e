"""How a home-made device lays out its samples, and what its decoders hand back."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.acquisition.fields import FieldError, Rule, setting
from app.acquisition.wire.bit_fields import BitField, parse_fields, tidy_fields
from app.acquisition.wire.checksums import CHECKSUMS
from app.acquisition.wire.patterns import PLACEHOLDER, tidy_pattern
from app.acquisition.wire.stuffing import STUFFINGS
from app.text import mark, tr

LONGEST_FRAME_BYTES = 8192
MOST_COLUMNS = 32
EACH_PACKET = "packet"  # as a line ending: each Bluetooth notification is one line
_BINARY, _TEXT = ("format", "binary"), ("format", "text")


def parse_hex(text: str) -> bytes:
    """Bytes as people and tools write them: `A5 5A`, `a55a`, `0xA5, 0x5A`, `A5-5A` or `\\xa5\\x5a`."""
    words = re.sub(r"\(0x\)|0x|\\x|[,;:\[\]{}-]", " ", text, flags=re.IGNORECASE).split()
    try:
        return b"".join(bytes.fromhex(word.zfill(2)) for word in words)
    except ValueError:
        raise ValueError(tr("Write bytes as pairs of hex digits, such as A5 5A.")) from None


def tidy_hex(text: str) -> str:
    return parse_hex(text).hex(" ").upper()


def _tidy_line_end(text: str) -> str:
    return EACH_PACKET if text.lower() == EACH_PACKET else tidy_hex(text)


def _padding(label: str) -> int:
    hint = mark("Bytes that are ignored, such as a length, a type or a battery level.")
    return setting(Rule(label, hint, low=0, high=255, only_if=_BINARY), 0)


@dataclass(frozen=True, kw_only=True)
class PacketLayout:
    """A binary frame is: sync, padding, counter, padding, samples, padding, checksum, end.

    `fields`, `counter_field` and `sync_mask` describe frames that do not keep to that order or to whole bytes.
    """

    format: str = setting(Rule(mark("Format"), choices=(mark("binary"), mark("text"))), "binary")
    columns: int = setting(
        Rule(
            mark("Column count"),
            mark("Values in each sample or line, recorded or not. 0: just enough for the channels."),
            low=0,
            high=MOST_COLUMNS,
        ),
        0,
    )
    sync: str = setting(
        Rule(mark("Sync bytes"), mark("The hex bytes that open every frame."), tidy=tidy_hex, only_if=_BINARY), ""
    )
    sync_mask: str = setting(
        Rule(
            mark("Sync mask"),
            mark("For frames marked by single bits: which bits of the sync bytes count. The rest may hold values."),
            tidy=tidy_hex,
            only_if=_BINARY,
        ),
        "",
    )
    pattern: str = setting(
        Rule(
            mark("Line pattern"),
            mark("A line with {} for each number, such as IR={}, BPM={}. Empty: take the numbers in order."),
            tidy=tidy_pattern,
            only_if=_TEXT,
        ),
        "",
    )
    line_end: str = setting(
        Rule(
            mark("Line ending"),
            mark("Hex bytes, or the word packet if each notification is a line. Empty: a new line."),
            tidy=_tidy_line_end,
            only_if=_TEXT,
        ),
        "",
    )
    samples_per_line: int = setting(
        Rule(mark("Samples per line"), mark("More than 1 needs a line pattern."), low=1, high=256, only_if=_TEXT), 1
    )
    skip_before_counter: int = _padding(mark("Skip before counter"))
    counter_bytes: int = setting(
        Rule(mark("Counter bytes"), mark("0: none, and loss cannot be seen."), low=0, high=4, only_if=_BINARY), 0
    )
    counter_field: str = setting(
        Rule(
            mark("Counter field"),
            mark("In place of counter bytes, for a counter that lies elsewhere, such as u8@9."),
            tidy=tidy_fields,
            only_if=_BINARY,
        ),
        "",
    )
    counter_counts: str = setting(Rule(mark("Counter counts"), choices=(mark("frames"), mark("samples"))), "frames")
    counter_column: int = setting(
        Rule(mark("Counter column"), mark("0: none, and loss cannot be seen."), low=0, high=32, only_if=_TEXT), 0
    )
    counter_wrap: int = setting(
        Rule(
            mark("Counter wraps at"),
            mark("The count that becomes 0 again. 0: when its bytes are full, or for text at 4294967296."),
            low=0,
            high=2**32,
        ),
        0,
    )
    skip_before_samples: int = _padding(mark("Skip before samples"))
    samples_per_frame: int = setting(
        Rule(mark("Samples per frame"), mark("For each column."), low=1, high=1024, only_if=_BINARY), 1
    )
    sample_bytes: int = setting(Rule(mark("Bytes per value"), low=1, high=4, only_if=_BINARY), 2)
    sample_type: str = setting(
        Rule(mark("Value type"), choices=(mark("unsigned"), mark("signed"), mark("float")), only_if=_BINARY), "unsigned"
    )
    byte_order: str = setting(
        Rule(mark("Byte order"), choices=(mark("little"), mark("big")), only_if=_BINARY), "little"
    )
    interleaved: bool = setting(
        Rule(mark("Interleaved"), mark("On: A B A B. Off: A A B B."), only_if=_BINARY),
        True,
    )
    fields: str = setting(
        Rule(
            mark("Fields"),
            mark("For mixed or packed values: each column's type, bits and first byte, such as u12be@2, u12be@3.4."),
            tidy=tidy_fields,
            only_if=_BINARY,
        ),
        "",
    )
    skip_after_samples: int = _padding(mark("Skip after samples"))
    checksum: str = setting(Rule(mark("Checksum"), choices=tuple(CHECKSUMS), only_if=_BINARY), mark("none"))
    checksum_from: int = setting(
        Rule(
            mark("Checksum starts at"),
            mark("How many of the frame's first bytes the checksum leaves out. 0: it covers the sync bytes too."),
            low=0,
            high=255,
            only_if=_BINARY,
        ),
        0,
    )
    checksum_order: str = setting(
        Rule(mark("Checksum byte order"), choices=("frame", "little", "big"), only_if=_BINARY), "frame"
    )
    end: str = setting(
        Rule(mark("End bytes"), mark("The hex bytes that close every frame."), tidy=tidy_hex, only_if=_BINARY), ""
    )
    stuffing: str = setting(
        Rule(
            mark("Byte stuffing"),
            mark("An encoding with a delimiter of its own. The other settings describe the frame inside it."),
            choices=("none", *STUFFINGS),
            only_if=_BINARY,
        ),
        "none",
    )
    adc_bits: int = setting(
        Rule(
            mark("Converter bits"),
            mark("Tells where the signal clips. 0: the full width of a binary value."),
            low=0,
            high=32,
        ),
        0,
    )

    def __post_init__(self) -> None:
        if self.counter_wrap == 1:
            raise FieldError("counter_wrap", tr("Give 0, or a count of at least 2."))
        if self.format == "text":
            self._check_pattern()
            return
        self._check_fields()
        if self.sample_type == "float" and self.sample_bytes != 4:
            raise FieldError("sample_bytes", tr("A float has 4 bytes. Set 4, or choose another value type."))
        if self.adc_bits > max((field.bits for field in self.bit_fields), default=8 * self.sample_bytes):
            raise FieldError("adc_bits", tr("This is more than a value holds. Lower it, or widen the values."))
        if self.has_counter and self.counter_modulus > 2**self._counter_bits:
            raise FieldError("counter_wrap", tr("This is more than the counter holds. Lower it, or set 0."))
        if self.has_counter and self.counter_step * 2 > self.counter_modulus:
            raise FieldError("counter_counts", tr("The counter is too short to count this many samples a frame."))
        if self.frame_bytes > LONGEST_FRAME_BYTES:
            raise FieldError("samples_per_frame", tr("Keep a frame within {limit} bytes.", limit=LONGEST_FRAME_BYTES))
        if self.columns and self.checksum_from >= self.checksum_at:
            raise FieldError("checksum_from", tr("The checksum would cover nothing. Lower this."))

    def _check_pattern(self) -> None:
        numbers, samples = self.line_numbers, self.samples_per_line
        if samples > 1 and not (self.pattern and self.columns):
            raise FieldError("samples_per_line", tr("Give a line pattern and a column count too."))
        if self.pattern and self.columns:
            fits = [self.columns + repeated * (samples - 1) for repeated in range(1, self.columns + 1)]
            if numbers not in fits:
                raise FieldError("columns", tr("The line pattern has {count} numbers. Make them agree.", count=numbers))
        if self.stated_columns > MOST_COLUMNS:
            raise FieldError("pattern", tr("Keep to {most} columns.", most=MOST_COLUMNS))

    def _check_fields(self) -> None:
        count = len(self.bit_fields)
        if count > MOST_COLUMNS:
            raise FieldError("fields", tr("Keep to {most} columns.", most=MOST_COLUMNS))
        if count and self.columns not in (0, count):
            raise FieldError("columns", tr("There are {count} fields. Make them agree, or set 0.", count=count))
        counters = parse_fields(self.counter_field)
        if counters and (len(counters) > 1 or self.counter_bytes or counters[0] != BitField("u", counters[0].runs)):
            raise FieldError("counter_field", tr("Give one unsigned field, and set the counter bytes to 0."))
        if self.sync_mask and len(self.sync_mask) != len(self.sync):
            raise FieldError("sync_mask", tr("Give one byte of mask for each sync byte."))
        if self.columns and len(bytes.fromhex(self.sync)) > self.frame_bytes:
            raise FieldError("sync_mask", tr("The mask is longer than the frame. Shorten it, or skip more bytes."))

    @property
    def bit_fields(self) -> tuple[BitField, ...]:
        return parse_fields(self.fields) if self.format == "binary" else ()

    @property
    def line_numbers(self) -> int:
        return len(PLACEHOLDER.findall(self.pattern))

    @property
    def stated_columns(self) -> int:
        """0 where the packet leaves it to the channels."""
        return self.columns or (len(self.bit_fields) if self.format == "binary" else self.line_numbers)

    @property
    def framed(self) -> bool:
        """Whether a frame can be found in a stream that has no packet boundaries."""
        if self.format == "text":
            return self.line_end != EACH_PACKET
        return bool(self.frame_bytes == 1 or self.sync or self.end or {self.checksum, self.stuffing} != {"none"})

    @property
    def _counter_bits(self) -> int:
        return sum(field.bits for field in parse_fields(self.counter_field)) or 8 * self.counter_bytes

    @property
    def has_counter(self) -> bool:
        return bool(self._counter_bits if self.format == "binary" else self.counter_column)

    @property
    def counter_modulus(self) -> int:
        return self.counter_wrap or 2 ** (self._counter_bits if self.format == "binary" else 32)

    @property
    def frame_samples(self) -> int:
        return self.samples_per_frame if self.format == "binary" else self.samples_per_line

    @property
    def counter_step(self) -> int:
        return self.frame_samples if self.counter_counts == "samples" else 1

    @property
    def counter_at(self) -> int:
        return (0 if self.sync_mask else len(bytes.fromhex(self.sync))) + self.skip_before_counter

    @property
    def samples_at(self) -> int:
        return self.counter_at + self.counter_bytes + self.skip_before_samples

    @property
    def plain_bytes(self) -> int:
        return 0 if self.fields else self.columns * self.samples_per_frame * self.sample_bytes

    @property
    def payload_bytes(self) -> int:
        placed = (*self.bit_fields, *parse_fields(self.counter_field))
        return max([self.plain_bytes, *(field.stop_byte(self.samples_per_frame) - self.samples_at for field in placed)])

    @property
    def checksum_at(self) -> int:
        return self.samples_at + self.payload_bytes + self.skip_after_samples

    @property
    def frame_bytes(self) -> int:
        return self.checksum_at + CHECKSUMS[self.checksum].size + len(bytes.fromhex(self.end))

    def raw_limits(self, row: int) -> tuple[float, float] | None:
        """The lowest and highest value that the converter gives in a column, where that is known."""
        binary = self.format == "binary"
        kind, bits = self.sample_type[0], self.adc_bits or (8 * self.sample_bytes if binary else 0)
        if self.bit_fields:
            field = self.bit_fields[row]
            kind, bits = field.kind, min(self.adc_bits or field.bits, field.bits)
        if not bits or (binary and kind == "f"):
            return None
        lowest = -(2 ** (bits - 1)) if kind == "s" else 0
        return lowest, lowest + 2**bits - 1


class Frame(NamedTuple):
    raw: bytes
    counter: int | None
    values: np.ndarray  # (columns, samples), as sent


class Rejected(NamedTuple):
    raw: bytes
    reason: str  # marked for translation
    frames: float = 0.0  # how many frames these bytes stood for
