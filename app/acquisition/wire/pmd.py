"""The ECG stream of Polar Measurement Data (PMD), as an H10 sends it."""

import math
import struct
from typing import NamedTuple

import numpy as np

from app.acquisition.wire.counting import Place, Punctuality
from app.acquisition.wire.decoders import unpack_integers

ECG_RATE_HZ = 130.0
RATE_TOLERANCE = 0.03  # Polar allows 2 %
START_ECG = bytes.fromhex("02 00 00 01 82 00 01 01 0E 00")  # 130 Hz, 14 bits
STOP_ECG = bytes.fromhex("03 00")
STOPPED_BY_SENSOR = b"\x01"
OK, ALREADY_IN_STATE, MTU_TOO_SMALL, ON_CHARGER = 0, 6, 10, 13
_REPLY, _SCALE_SETTING = b"\xf0", 5
_SETTING_BYTES = {0: 2, 1: 2, 2: 2, 4: 1, _SCALE_SETTING: 4}
_HEADER = struct.Struct("<BQB")
_SAMPLE_BYTES = 3


class Reply(NamedTuple):
    status: int
    scale: float = 1.0


class EcgFrame(NamedTuple):
    last_ns: int  # the sensor's time of the last sample
    samples_uv: np.ndarray


def decode_reply(data: bytes, command: bytes) -> Reply | None:
    """None if `data` is not the answer to `command`."""
    if len(data) < 4 or data[:3] != _REPLY + command[:2]:
        return None
    at = 5
    while at + 2 <= len(data) and data[at] in _SETTING_BYTES:
        if data[at] == _SCALE_SETTING and at + 6 <= len(data):
            (scale,) = struct.unpack_from("<f", data, at + 2)
            return Reply(data[3], scale if math.isfinite(scale) and scale else 1.0)
        at += 2 + data[at + 1] * _SETTING_BYTES[data[at]]
    return Reply(data[3])


def decode_ecg(data: bytes) -> EcgFrame | None:
    """None for anything but a whole, uncompressed ECG frame of format 0."""
    payload = data[_HEADER.size :]
    if not payload or len(payload) % _SAMPLE_BYTES:
        return None
    measurement, last_ns, frame_format = _HEADER.unpack_from(data)
    if measurement & 0x3F or frame_format:
        return None
    return EcgFrame(last_ns, unpack_integers(payload, _SAMPLE_BYTES, signed=True))


class StampCounter:
    """PMD frames have no counter, so losses are counted from the sensor's time stamps."""

    def __init__(self) -> None:
        self._punctuality = Punctuality(ECG_RATE_HZ)
        self._period_ns: float | None = None  # as measured between neighbouring frames
        self._last_ns = 0
        self._stop = 0

    def place(self, frame: EcgFrame, arrival_s: float) -> Place | None:
        """None if the frame repeats the last."""
        count, elapsed_ns = len(frame.samples_uv), frame.last_ns - self._last_ns
        if not self._stop:
            place = Place(0)
        elif not elapsed_ns:
            return None
        elif abs(elapsed_ns * 1e-9 * ECG_RATE_HZ - count) <= max(0.5, RATE_TOLERANCE * count):
            place, self._period_ns = Place(self._stop), elapsed_ns / count
        else:
            lost = round(elapsed_ns / self._period_ns) - count if self._period_ns else -1
            if lost >= 0 and not self._punctuality.too_early(self._stop + lost + count, arrival_s):
                place = Place(self._stop + lost)
            else:
                place, self._punctuality = Place(0, restarted=True), Punctuality(ECG_RATE_HZ)
        self._last_ns, self._stop = frame.last_ns, place.first + count
        self._punctuality.add(self._stop, arrival_s)
        return place
