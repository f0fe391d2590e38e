"""Undoes the encodings that keep a frame's delimiter out of its data, and so vary its length."""

import re
from collections.abc import Callable
from typing import NamedTuple

LONGEST_PIECE_BYTES = 20_000


class Stuffing(NamedTuple):
    delimiter: bytes
    undo: Callable[[bytes], bytes | None]  # None for bytes that the encoding cannot have made


def _escaped(escape: bytes, meanings: dict[bytes, bytes]) -> Callable[[bytes], bytes | None]:
    pair = re.compile(re.escape(escape) + b"(.?)", re.DOTALL)

    def undo(piece: bytes) -> bytes | None:
        valid = all(code in meanings for code in pair.findall(piece))
        return pair.sub(lambda found: meanings[found[1]], piece) if valid else None

    return undo


def _cobs(piece: bytes) -> bytes | None:
    plain, at = b"", 0
    while at < len(piece):
        size = piece[at]
        plain += piece[at + 1 : at + size] + (b"\0" if size < 0xFF and at + size < len(piece) else b"")
        at += size
    return plain if at == len(piece) else None


STUFFINGS = {
    "cobs": Stuffing(b"\0", _cobs),
    "slip": Stuffing(b"\xc0", _escaped(b"\xdb", {b"\xdc": b"\xc0", b"\xdd": b"\xdb"})),
    "hdlc": Stuffing(b"\x7e", _escaped(b"\x7d", {bytes([byte ^ 0x20]): bytes([byte]) for byte in b"\x7e\x7d\x11\x13"})),
}


class Unstuffer:
    def __init__(self, name: str) -> None:
        self._stuffing = STUFFINGS[name]
        self._held = b""

    def feed(self, data: bytes) -> list[tuple[bytes, bytes | None]]:
        """Each frame that has ended: as it was sent, and as it was meant."""
        *pieces, self._held = (self._held + data).split(self._stuffing.delimiter)
        if len(self._held) > LONGEST_PIECE_BYTES:
            pieces, self._held = [*pieces, self._held], b""
        return [(piece, self._stuffing.undo(piece)) for piece in pieces if piece]
