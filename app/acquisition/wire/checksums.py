"""The checksums that small firmware tends to use."""

import binascii
import operator
from collections.abc import Callable
from functools import reduce
from itertools import accumulate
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


def _crc8(polynomial: int, start: int = 0, invert: int = 0) -> Callable[[bytes], int]:
    table = _table(lambda crc: ((crc << 1) ^ (polynomial if crc & 0x80 else 0)) & 0xFF)
    return lambda data: reduce(lambda crc, byte: table[crc ^ byte], data, start) ^ invert


def _reflected_crc(polynomial: int, start: int = 0, invert: int = 0) -> Callable[[bytes], int]:
    table = _table(lambda crc: (crc >> 1) ^ (polynomial if crc & 1 else 0))
    return lambda data: reduce(lambda crc, byte: (crc >> 8) ^ table[(crc ^ byte) & 0xFF], data, start) ^ invert


def _fletcher(modulus: int) -> Callable[[bytes], int]:
    return lambda data: sum(accumulate(data)) % modulus << 8 | sum(data) % modulus


CHECKSUMS = {
    "none": Checksum(0, lambda _data: 0),
    "sum8": Checksum(1, lambda data: sum(data) & 0xFF),
    "sum8_inverted": Checksum(1, lambda data: ~sum(data) & 0xFF),
    "sum8_negated": Checksum(1, lambda data: -sum(data) & 0xFF),
    "sum7": Checksum(1, lambda data: sum(data) & 0x7F),
    "xor8": Checksum(1, lambda data: reduce(operator.xor, data, 0)),
    "xor8_inverted": Checksum(1, lambda data: reduce(operator.xor, data, 0xFF)),
    "crc8": Checksum(1, _crc8(0x07)),
    "crc8_maxim": Checksum(1, _reflected_crc(0x8C)),
    "crc8_sensirion": Checksum(1, _crc8(0x31, 0xFF)),
    "crc8_j1850": Checksum(1, _crc8(0x1D, 0xFF, 0xFF)),
    "crc8_dvb": Checksum(1, _crc8(0xD5)),
    "sum16": Checksum(2, lambda data: sum(data) & 0xFFFF),
    "sum16_inverted": Checksum(2, lambda data: ~sum(data) & 0xFFFF),
    "sum16_negated": Checksum(2, lambda data: -sum(data) & 0xFFFF),
    "fletcher16": Checksum(2, _fletcher(255)),
    "fletcher16_ubx": Checksum(2, _fletcher(256), "little"),
    "crc16_ccitt": Checksum(2, lambda data: binascii.crc_hqx(data, 0xFFFF)),
    "crc16_xmodem": Checksum(2, lambda data: binascii.crc_hqx(data, 0)),
    "crc16_modbus": Checksum(2, _reflected_crc(0xA001, 0xFFFF), "little"),
    "crc16_arc": Checksum(2, _reflected_crc(0xA001)),
    "crc16_kermit": Checksum(2, _reflected_crc(0x8408)),
    "crc16_mcrf4xx": Checksum(2, _reflected_crc(0x8408, 0xFFFF)),
    "crc16_x25": Checksum(2, _reflected_crc(0x8408, 0xFFFF, 0xFFFF)),
    "crc32": Checksum(4, binascii.crc32),
}
