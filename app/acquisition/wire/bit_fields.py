"""Values at any place in a frame and of any width, written as `u12be@4/3` or `u1@2.6+u7@3`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from app.text import tr

WIDEST_BITS = 32
_PLACE = r"(\d{1,4})(?:\.([0-7]))?"
_PART = re.compile(rf"([usf])(\d{{1,2}})(le|be)?@{_PLACE}")
_FIELD = re.compile(rf"(?P<parts>[^/!]+)(?:/{_PLACE})?(?:!(?P<missing>-?\d{{1,10}}))?")
_ORDERS = {"le": "little", "be": "big", None: ""}


class BitRun(NamedTuple):
    at_bit: int  # within a byte, bits count from the lowest if little-endian and from the highest if big-endian
    bits: int
    byte_order: str = ""  # empty: the frame's own


class BitField(NamedTuple):
    kind: str  # u, s or f: unsigned, signed or float
    runs: tuple[BitRun, ...]  # the most significant first
    step_bits: int = 0  # from one sample to the next; 0 for a value that is sent once a frame
    missing: int | None = None  # the value that stands for none

    @property
    def bits(self) -> int:
        return sum(run.bits for run in self.runs)

    @property
    def start_byte(self) -> int:
        return min(run.at_bit for run in self.runs) // 8

    def stop_byte(self, samples: int) -> int:
        return (max(run.at_bit + run.bits for run in self.runs) + self.step_bits * (samples - 1) + 7) // 8

    def __str__(self) -> str:
        suffixes = {order: suffix or "" for suffix, order in _ORDERS.items()}
        kinds = self.kind.ljust(len(self.runs), "u")
        text = "+".join(
            f"{kind}{run.bits}{suffixes[run.byte_order]}@{_place_text(run.at_bit)}"
            for kind, run in zip(kinds, self.runs, strict=True)
        )
        text += f"/{_place_text(self.step_bits)}" if self.step_bits else ""
        return text if self.missing is None else f"{text}!{self.missing}"


def _place_text(bit: int) -> str:
    return f"{bit // 8}.{bit % 8}" if bit % 8 else str(bit // 8)


def _bit(byte: str | None, bit: str | None) -> int:
    return 8 * int(byte or 0) + int(bit or 0)


@lru_cache(maxsize=64)
def parse_fields(text: str) -> tuple[BitField, ...]:
    """Raises a ValueError that shows how to write one."""
    return tuple(_field(word) for word in re.sub(r"\s", "", text.lower()).split(",") if word)


def _field(word: str) -> BitField:
    whole = _FIELD.fullmatch(word)
    texts = whole["parts"].split("+") if whole else []
    parts = [part for text in texts if (part := _PART.fullmatch(text))]
    if not whole or len(parts) < len(texts):
        raise ValueError(tr("{word} is not a field. Write type, bits and byte, such as u16@2 or s12be@5.4.", word=word))
    runs = tuple(BitRun(_bit(part[4], part[5]), int(part[2]), _ORDERS[part[3]]) for part in parts)
    missing = int(whole["missing"]) if whole["missing"] else None
    field = BitField(parts[0][1], runs, _bit(whole[2], whole[3]), missing)
    if not all(run.bits for run in runs) or field.bits > WIDEST_BITS or (field.kind == "f" and field.bits != 32):
        raise ValueError(tr("{word}: give a whole number 1 to 32 bits, and a float 32.", word=word))
    return field


def tidy_fields(text: str) -> str:
    return ", ".join(map(str, parse_fields(text)))


class FieldReader:
    """Takes all the fields from a frame at once, as weighted sums of its bits."""

    def __init__(self, fields: Sequence[BitField], samples: int, byte_order: str) -> None:
        widest = max(field.bits for field in fields)
        self._places = np.zeros((len(fields), samples, widest), int)
        self._weights = np.zeros((len(fields), widest, 1))
        for row, field in enumerate(fields):
            self._weights[row, : field.bits, 0] = 2.0 ** np.arange(field.bits)
            self._weights[row, field.bits - 1] *= -1 if field.kind == "s" else 1
            starts = field.step_bits * np.arange(samples)[:, None]
            places = [_places(run, starts, byte_order) for run in reversed(field.runs)]
            self._places[row, :, : field.bits] = np.hstack(places)
        self._floats = [row for row, field in enumerate(fields) if field.kind == "f"]
        self._missing = np.array([[np.nan if field.missing is None else field.missing] for field in fields])

    def read(self, raw: bytes) -> np.ndarray:
        """(fields, samples), with NaN where the device says that it has no value."""
        bits = np.unpackbits(np.frombuffer(raw, np.uint8), bitorder="little")
        values = (bits[self._places] @ self._weights)[:, :, 0]
        if self._floats:
            values[self._floats] = finite_floats(values[self._floats].astype(np.uint32).view(np.float32))
        values[values == self._missing] = np.nan
        return values


def _places(run: BitRun, starts: np.ndarray, byte_order: str) -> np.ndarray:
    """Where each bit of the run lies, least significant first, when each byte is unpacked lowest bit first."""
    places = starts + run.at_bit + np.arange(run.bits)
    return places if (run.byte_order or byte_order) == "little" else places[:, ::-1] ^ 7


def finite_floats(sent: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(sent), sent, np.float32("nan")).astype(float)
