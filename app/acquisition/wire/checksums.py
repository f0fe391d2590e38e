"""The checksums that small firmware tends to use."""

import binascii
import operator
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple


class Checksum(NamedTuple):
    size: int
    of: Callable[[bytes], int]
    byte_order: str = ""  # where the standard fixes it; otherwise the frame's own


def _table(step: Callable[[int], int]) -> list[int]:
    table = list(range(256))
    for _bit in range(8):
        table = [step(value) for value in table]
    return table


_CRC8 = _table(lambda crc: ((crc << 1) ^ (0x07 if crc & 0x80 else 0)) & 0xFF)
_MODBUS = _table(lambda crc: (crc >> 1) ^ (0xA001 if crc & 1 else 0))

CHECKSUMS = {
    "none": Checksum(0, lambda _data: 0),
    "sum8": Checksum(1, lambda data: sum(data) & 0xFF),
    "sum8_inverted": Checksum(1, lambda data: ~sum(data) & 0xFF),
    "sum8_negated": Checksum(1, lambda data: -sum(data) & 0xFF),
    "xor8": Checksum(1, lambda data: reduce(operator.xor, data, 0)),
    "crc8": Checksum(1, lambda data: reduce(lambda crc, byte: _CRC8[crc ^ byte], data, 0)),
    "sum16": Checksum(2, lambda data: sum(data) & 0xFFFF),
    "crc16_ccitt": Checksum(2, lambda data: binascii.crc_hqx(data, 0xFFFF)),
    "crc16_xmodem": Checksum(2, lambda data: binascii.crc_hqx(data, 0)),
    "crc16_modbus": Checksum(
        2, lambda data: reduce(lambda crc, byte: (crc >> 8) ^ _MODBUS[(crc ^ byte) & 0xFF], data, 0xFFFF), "little"
    ),
}
