"""Arrays as short texts. A night has millions of values per beat, which as JSON numbers would take seconds to load.

A text is the number of decimals, a colon, and the base64 of a zlib stream. That holds little-endian 64-bit steps from
each rounded value to the next, byte by byte: all first bytes, then all second bytes, and so on. An odd step is a NaN.
"""

import base64
import binascii
import zlib

import numpy as np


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
