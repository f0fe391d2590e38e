"""A connection that carries bytes, by radio or by wire."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from app.acquisition.devices.retrying import Attempt, Fault
from app.acquisition.wire.layout import parse_hex, tidy_hex
from app.text import tr

POLL_S = 0.1
FIRST_DATA_S = 4.0  # many boards reboot when their port opens
_TEXT_PREFIX = "text:"
_ESCAPES = {"r": "\r", "n": "\n", "t": "\t", "\\": "\\"}


class Chunk(NamedTuple):
    data: bytes
    arrival_s: float
    origin: str = ""  # the Bluetooth characteristic


class Link(Protocol):
    def read(self, timeout_s: float) -> Chunk | None:
        """Raises a `Fault` once the connection has ended."""


def tidy_command(text: str) -> str:
    if text.startswith(_TEXT_PREFIX):
        return text.replace("\r", "\\r").replace("\n", "\\n")
    try:
        return tidy_hex(text)
    except ValueError:
        raise ValueError(tr("Write hex bytes, such as 01 FF, or text, such as text:START\\n.")) from None


def command_bytes(command: str) -> bytes:
    if not command.startswith(_TEXT_PREFIX):
        return parse_hex(command)
    return re.sub(r"\\([rnt\\])", lambda match: _ESCAPES[match[1]], command.removeprefix(_TEXT_PREFIX)).encode()


class Watchdog:
    """Reads a link until the attempt is stopped. Call `feed` on usable data, or it raises a `Fault`."""

    def __init__(self, link: Link, attempt: Attempt, silence_s: float) -> None:
        self._link, self._attempt, self._silence_s = link, attempt, silence_s
        self._deadline_s = attempt.sink.now_s() + max(silence_s, FIRST_DATA_S)
        self._complaint = ""

    def feed(self) -> None:
        self._deadline_s, self._complaint = self._attempt.sink.now_s() + self._silence_s, ""

    def complain(self, message: str) -> None:
        """What to tell the operator if no usable data follows."""
        self._complaint = message

    def __iter__(self) -> Iterator[Chunk]:
        while not self._attempt.stopping.is_set():
            # Read after looking at the time: if this computer stalled, data will be waiting.
            now_s = self._attempt.sink.now_s()
            if chunk := self._link.read(POLL_S):
                yield chunk
            if (min(now_s, chunk.arrival_s) if chunk else now_s) > self._deadline_s:
                raise Fault(self._complaint, "garbled") if self._complaint else Fault(self._silent_text(), "silent")

    def _silent_text(self) -> str:
        if self._attempt.streaming_since_s is None:
            return tr("The device is connected but sends nothing. Check its start command, and restart it.")
        return tr("The device stopped sending. Check its battery, cable and distance.")
