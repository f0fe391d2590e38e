"""How a home-made device lays out its samples, and what its decoders hand back."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.acquisition.fields import FieldError, Rule, setting
from app.acquisition.wire.checksums import CHECKSUMS
from app.text import mark, tr

LONGEST_FRAME_BYTES = 8192
MOST_COLUMNS = 32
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


def _padding(label: str) -> int:
    hint = mark("Bytes that are ignored, such as a length, a type or a battery level.")
    return setting(Rule(label, hint, low=0, high=255, only_if=_BINARY), 0)


@dataclass(frozen=True, kw_only=True)
class PacketLayout:
    """A binary frame is: sync, padding, counter, padding, samples, padding, checksum, end."""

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
    skip_before_counter: int = _padding(mark("Skip before counter"))
    counter_bytes: int = setting(
        Rule(mark("Counter bytes"), mark("0: none, and loss cannot be seen."), low=0, high=4, only_if=_BINARY), 0
    )
    counter_counts: str = setting(
        Rule(mark("Counter counts"), choices=(mark("frames"), mark("samples")), only_if=_BINARY), "frames"
    )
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
    end: str = setting(
        Rule(mark("End bytes"), mark("The hex bytes that close every frame."), tidy=tidy_hex, only_if=_BINARY), ""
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
            return
        if self.sample_type == "float" and self.sample_bytes != 4:
            raise FieldError("sample_bytes", tr("A float has 4 bytes. Set 4, or choose another value type."))
        if self.adc_bits > 8 * self.sample_bytes:
            raise FieldError("adc_bits", tr("This is more than a value holds. Lower it, or widen the values."))
        if self.counter_bytes and self.counter_modulus > 256**self.counter_bytes:
            raise FieldError("counter_wrap", tr("This is more than the counter holds. Lower it, or set 0."))
        if self.counter_bytes and self.counter_step * 2 > self.counter_modulus:
            raise FieldError("counter_counts", tr("The counter is too short to count this many samples a frame."))
        if self.frame_bytes > LONGEST_FRAME_BYTES:
            raise FieldError("samples_per_frame", tr("Keep a frame within {limit} bytes.", limit=LONGEST_FRAME_BYTES))
        if self.columns and self.checksum_from >= self.checksum_at:
            raise FieldError("checksum_from", tr("The checksum would cover nothing. Lower this."))

    @property
    def has_counter(self) -> bool:
        return bool(self.counter_bytes if self.format == "binary" else self.counter_column)

    @property
    def counter_modulus(self) -> int:
        return self.counter_wrap or 256 ** (self.counter_bytes if self.format == "binary" else 4)

    @property
    def frame_samples(self) -> int:
        return self.samples_per_frame if self.format == "binary" else 1

    @property
    def counter_step(self) -> int:
        return self.frame_samples if self.counter_counts == "samples" else 1

    @property
    def counter_at(self) -> int:
        return len(bytes.fromhex(self.sync)) + self.skip_before_counter

    @property
    def samples_at(self) -> int:
        return self.counter_at + self.counter_bytes + self.skip_before_samples

    @property
    def payload_bytes(self) -> int:
        return self.columns * self.samples_per_frame * self.sample_bytes

    @property
    def checksum_at(self) -> int:
        return self.samples_at + self.payload_bytes + self.skip_after_samples

    @property
    def frame_bytes(self) -> int:
        return self.checksum_at + CHECKSUMS[self.checksum].size + len(bytes.fromhex(self.end))

    @property
    def raw_limits(self) -> tuple[float, float] | None:
        """The lowest and highest value that the converter gives, where that is known."""
        binary = self.format == "binary"
        bits = self.adc_bits or (8 * self.sample_bytes if binary else 0)
        if not bits or (binary and self.sample_type == "float"):
            return None
        lowest = -(2 ** (bits - 1)) if self.sample_type == "signed" else 0
        return lowest, lowest + 2**bits - 1


class Frame(NamedTuple):
    raw: bytes
    counter: int | None
    values: np.ndarray  # (columns, samples), as sent


class Rejected(NamedTuple):
    raw: bytes
    reason: str  # marked for translation
    frames: float = 0.0  # how many frames these bytes stood for
