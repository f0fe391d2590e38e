"""Polar Measurement Data (PMD): the ECG of an H10, and the pulse waves of a Verity Sense or an OH1."""

import math
import struct
from typing import NamedTuple

import numpy as np

from app.acquisition.wire.counting import Place, Punctuality
from app.acquisition.wire.decoders import unpack_integers

ECG_RATE_HZ = 130.0
RATE_TOLERANCE = 0.03  # Polar allows 2 %
STAMP_TOLERANCE = 0.06  # frames whose stamps are this close to their length follow on
ECG, PPG = 0, 1
PPG_COLUMNS = 4  # three optical channels, then the ambient light
START_ECG = bytes.fromhex("02 00 00 01 82 00 01 01 0E 00")  # 130 Hz, 14 bits
START_OH1_PPG = bytes.fromhex("02 01 00 01 82 00 01 01 16 00")  # asks for 130 Hz and 22 bits, and gets 135 Hz
START_SDK_MODE = bytes.fromhex("02 09")  # lets a Verity Sense use rates other than 55 Hz
STOPPED_BY_SENSOR = b"\x01"
OK, ALREADY_IN_STATE, BAD_RATE, MTU_TOO_SMALL, WRONG_STATE, ON_CHARGER = 0, 6, 8, 10, 12, 13
_REPLY, _SCALE_SETTING = b"\xf0", 5
_SETTING_BYTES = {0: 2, 1: 2, 2: 2, 4: 1, _SCALE_SETTING: 4}
_HEADER = struct.Struct("<BQB")
_SAMPLE_BYTES = 3
_COMPRESSED = 0x80
_WIDEST_DELTA_BITS = 32


class Reply(NamedTuple):
    status: int
    scale: float = 1.0


class PmdFrame(NamedTuple):
    last_ns: int  # the sensor's time of the last sample
    values: np.ndarray  # (columns, samples); an ECG has one column, in µV


def start_verity_ppg(rate_hz: int) -> bytes:
    """22 bits, four columns."""
    return bytes.fromhex("02 01 00 01") + struct.pack("<H", rate_hz) + bytes.fromhex("01 01 16 00 04 01 04")


def stop_command(start: bytes) -> bytes:
    return b"\x03" + start[1:2]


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


def decode_frame(data: bytes, measurement: int) -> PmdFrame | None:
    """None for anything but a whole frame of this measurement in format 0, which for PPG may be compressed."""
    if not (payload := data[_HEADER.size :]):
        return None
    kind, last_ns, frame_format = _HEADER.unpack_from(data)
    columns = PPG_COLUMNS if measurement == PPG else 1
    if kind & 0x3F != measurement:
        return None
    if frame_format == _COMPRESSED and measurement == PPG:
        values = _decompressed(payload, columns)
        return None if values is None else PmdFrame(last_ns, values)
    if frame_format or len(payload) % (columns * _SAMPLE_BYTES):
        return None
    return PmdFrame(last_ns, unpack_integers(payload, _SAMPLE_BYTES, signed=True).reshape(-1, columns).T)


def _decompressed(payload: bytes, columns: int) -> np.ndarray | None:
    """One whole sample, then blocks of differences: their width in bits, their number, and the bits, lowest first."""
    at = columns * _SAMPLE_BYTES
    if len(payload) < at:
        return None
    steps = [unpack_integers(payload[:at], _SAMPLE_BYTES, signed=True)[None]]
    while at < len(payload):
        if at + 2 > len(payload):
            return None
        width, count = payload[at : at + 2]
        first, at = at + 2, at + 2 + math.ceil(width * count * columns / 8)
        if at > len(payload) or width > _WIDEST_DELTA_BITS:
            return None
        bits = np.unpackbits(np.frombuffer(payload[first:at], np.uint8), bitorder="little")
        weights = 2.0 ** np.arange(width)
        weights[-1:] *= -1  # two's complement
        steps.append(bits[: width * count * columns].reshape(count, columns, width) @ weights)
    return np.concatenate(steps).cumsum(axis=0).T


class StampCounter:
    """PMD frames have no counter, so losses are counted from the sensor's time stamps."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._punctuality = Punctuality(rate_hz)
        self._measured_ns = self._measured_count = 0  # over all frames that followed on
        self._last_ns = 0
        self._stop = 0

    def place(self, frame: PmdFrame, arrival_s: float) -> Place | None:
        """None if the frame repeats the last."""
        count, elapsed_ns = frame.values.shape[1], frame.last_ns - self._last_ns
        if not self._stop:
            place = Place(0)
        elif not elapsed_ns:
            return None
        elif abs(elapsed_ns * 1e-9 * self._rate_hz - count) <= max(0.5, STAMP_TOLERANCE * count):
            place = Place(self._stop)
            self._measured_ns, self._measured_count = self._measured_ns + elapsed_ns, self._measured_count + count
        else:
            lost = round(elapsed_ns * self._measured_count / self._measured_ns) - count if self._measured_ns else -1
            if lost >= 0 and not self._punctuality.too_early(self._stop + lost + count, arrival_s):
                place = Place(self._stop + lost)
            else:
                place = Place(0, restarted=True)
                self._punctuality.restart(self._stop)
        self._last_ns, self._stop = frame.last_ns, place.first + count
        self._punctuality.add(self._stop, arrival_s)
        return place
