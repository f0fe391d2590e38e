"""A connection that carries bytes, by radio or by wire."""

import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from app.acquisition.devices.retrying import Attempt, Fault
from app.acquisition.source import SILENT
from app.acquisition.wire.layout import parse_hex, tidy_hex
from app.text import tr

POLL_S = 0.1
FIRST_DATA_S = 8.0  # an Arduino reboots when its port opens, and may take 5 s over it
PROMPT_S = 5.0  # a device that is quiet for this long may have rebooted, and be waiting for its start command
_TEXT_PREFIX = "text:"
_ESCAPES = {"r": "\r", "n": "\n", "t": "\t", "\\": "\\"}


class Chunk(NamedTuple):
    data: bytes
    arrival_s: float
    origin: str = ""  # the Bluetooth characteristic


class Link(Protocol):
    @property
    def patience_s(self) -> float:
        """After this long without usable data, connecting again is worth what it costs."""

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


class StartCommand:
    """Repeats a start command to a device that stays quiet: every `first_s` before its first samples, seldom after."""

    def __init__(self, send: Callable[[], None], attempt: Attempt, first_s: float = math.inf) -> None:
        self._send, self._attempt, self._first_s = send, attempt, first_s
        self._quiet_s = 0.0
        send()

    def follow(self, heard: bool, waited_s: float) -> None:
        started = self._attempt.streaming_since_s is not None
        self._quiet_s = 0.0 if heard and started else self._quiet_s + min(waited_s, 2 * POLL_S)
        if self._quiet_s >= (PROMPT_S if started else self._first_s):
            self._quiet_s = 0.0
            self._send()


class Watchdog:
    """Reads a link until the attempt is stopped. Call `feed` on usable data.

    Without any it raises the alarm after `silence_s`, but keeps the link, on which a backlog may yet come. Only when
    the link's patience is over does it raise a `Fault`.
    """

    def __init__(
        self, link: Link, attempt: Attempt, silence_s: float, first_s: float = 0.0, silent_text: str = ""
    ) -> None:
        """`first_s` is how long the first data may take, if that is unusually long."""
        self._link, self._attempt, self._silence_s, self._silent_text = link, attempt, silence_s, silent_text
        self._allowed_s = max(silence_s, first_s or FIRST_DATA_S)
        self._quiet_s = 0.0
        self._complaint, self._complained_at_s = "", 0.0
        self._alarmed_for = ""

    def feed(self) -> None:
        self._allowed_s, self._quiet_s, self._complaint, self._alarmed_for = self._silence_s, 0.0, "", ""

    def complain(self, message: str) -> None:
        """What to tell the operator if no usable data follows."""
        if not self._complaint:
            self._complained_at_s = self._quiet_s
        elif self._quiet_s - self._complained_at_s > self._silence_s:  # more than a greeting
            self._allowed_s = min(self._allowed_s, self._quiet_s)
        self._complaint = message

    def __iter__(self) -> Iterator[Chunk]:
        now_s = self._attempt.sink.now_s
        looked_s = now_s()
        while not self._attempt.stopping.is_set():
            chunk = self._link.read(POLL_S)
            # Time in which this computer stalled or slept is no silence of the device's.
            before_s, looked_s = looked_s, now_s()
            self._quiet_s += min(looked_s - before_s, 3 * POLL_S)
            if chunk:
                yield chunk
            if self._quiet_s > self._allowed_s:
                self._object()

    def _object(self) -> None:
        text = self._complaint or self._silent_text or self._usual_text()
        reason = "garbled" if self._complaint else "silent"
        if self._quiet_s > self._link.patience_s:
            raise Fault(text, reason)
        if reason != self._alarmed_for:
            self._alarmed_for = reason
            self._attempt.alarm(text)

    def _usual_text(self) -> str:
        if self._attempt.streaming_since_s is None:
            return tr("The device is connected but sends nothing. Check its start command, and restart it.")
        return tr(SILENT)
