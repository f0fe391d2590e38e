"""Arrays as short texts. A night has millions of values per beat, which as JSON numbers would take seconds to load.

A text is the number of decimals, a colon, and the base64 of a zlib stream. That holds little-endian 64-bit steps from
each rounded value to the next, byte by byte: all first bytes, then all second bytes, and so on. An odd step is a NaN.
The kinds of beats are a text of their first letters.
"""

import base64
import binascii
import sys
import zlib
from collections import UserDict
from collections.abc import Iterable
from typing import Any

import numpy as np

from app.errors import InputError
from app.session.annotations import BEAT_KINDS
from app.text import mark, tr

UNREADABLE = mark("The stored analysis cannot be read. Analyse the session again.")
_KINDS = {kind[0]: kind for kind in BEAT_KINDS}


def pack(values: np.ndarray, decimals: int) -> str:
    scaled = np.rint(values * 10.0**decimals)
    known = abs(scaled) < 2**60
    steps = np.ones(len(values), "<i8")
    steps[known] = 2 * np.diff(scaled[known].astype(np.int64), prepend=0)
    planes = steps.view(np.uint8).reshape(-1, 8).T.tobytes()
    return f"{decimals}:{base64.b64encode(zlib.compress(planes, 1)).decode('ascii')}"


def unpack(text: str) -> np.ndarray:
    """Raises ValueError if the text is not from `pack`."""
    decimals, _, data = text.partition(":")
    try:
        planes = np.frombuffer(zlib.decompress(base64.b64decode(data)), np.uint8)
    except (zlib.error, binascii.Error) as error:
        raise ValueError(text[:20]) from error
    steps = planes.reshape(8, -1).T.copy().view("<i8").ravel()
    return np.where(steps & 1, np.nan, np.cumsum(steps >> 1) / 10.0 ** int(decimals))


class PackedValues(UserDict[str, Any]):
    """Unpacks each text when it is first read. Few of them ever are, when a night is only looked at and labelled."""

    def __getitem__(self, key: str) -> Any:
        if isinstance(value := self.data[key], str):
            try:
                value = self.data[key] = unpack(value)
            except ValueError as error:
                raise InputError(tr(UNREADABLE)) from error
        return value


def interned(kinds: Iterable[str]) -> np.ndarray:
    """An array in which equal kinds are one object, and so take 8 bytes a beat instead of 44."""
    return np.array(list(map(sys.intern, kinds)), dtype=object)


def pack_kinds(kinds: Iterable[str]) -> str:
    return "".join(kind[0] for kind in kinds)


def unpack_kinds(text: str) -> np.ndarray:
    """Raises KeyError if the text is not from `pack_kinds`."""
    return np.fromiter(map(_KINDS.__getitem__, text), object, len(text))
