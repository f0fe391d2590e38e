"""The Heart Rate Measurement of the standard Bluetooth Heart Rate Service."""

from typing import NamedTuple

_WIDE_RATE, _CONTACT, _SENSES_CONTACT, _ENERGY, _INTERVALS = (1 << bit for bit in range(5))
_TICKS_PER_S = 1024


class HeartRate(NamedTuple):
    bpm: int
    rr_s: list[float]
    contact: bool | None  # None: the strap cannot tell


def decode_heart_rate(data: bytes) -> HeartRate | None:
    """None if the packet is shorter than its flags promise."""
    flags = data[0] if data else 0
    rate_stop = 3 if flags & _WIDE_RATE else 2
    intervals_at = rate_stop + (2 if flags & _ENERGY else 0)
    if len(data) < intervals_at:
        return None
    places = range(intervals_at, len(data) - 1, 2) if flags & _INTERVALS else ()
    return HeartRate(
        int.from_bytes(data[1:rate_stop], "little"),
        [int.from_bytes(data[at : at + 2], "little") / _TICKS_PER_S for at in places],
        bool(flags & _CONTACT) if flags & _SENSES_CONTACT else None,
    )
