"""A described device on a wired serial port."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from app.acquisition.devices.described import RECOMMENDED_PACKET, DescribedSettings
from app.acquisition.devices.link import POLL_S, Chunk, Link, command_bytes
from app.acquisition.devices.retrying import Attempt, Fault
from app.acquisition.fields import FieldError, Rule, setting
from app.text import mark, tr

BITS_PER_BYTE = 10  # with the start and stop bits
GATHER_S = 0.005  # between reads, so that bytes are not handled one by one
RESEND_S = 1.0
WRITE_TIMEOUT_S = 1.0
WINDOWS_BUFFER_BYTES = 1 << 18


class SerialPort(NamedTuple):
    name: str
    description: str


def list_ports() -> list[SerialPort]:
    from serial.tools.list_ports import comports

    ports = sorted(comports(), key=lambda port: (port.vid is None, port))
    # Linux lists dozens of built-in ports that have no hardware behind them.
    return [SerialPort(port.device, port.description) for port in ports if port.hwid != "n/a"]


@dataclass(frozen=True, kw_only=True)
class SerialSettings(DescribedSettings):
    kind: ClassVar[str] = "serial"
    title: ClassVar[str] = mark("Serial device")
    example: ClassVar[dict[str, Any]] = {
        "rate_hz": 250.0,
        "packet": RECOMMENDED_PACKET,
        "channel": [{"name": "ppg", "role": "ppg"}],
    }

    port: str = setting(Rule(mark("Port"), mark("Such as COM3 or /dev/ttyUSB0. Empty: the only one attached.")), "")
    baud: int = setting(Rule(mark("Baud rate"), low=300, high=20_000_000), 115_200)

    def __post_init__(self) -> None:
        super().__post_init__()
        layout = self.layout
        if layout.format == "text":
            return
        if layout.frame_bytes > 1 and not (layout.sync or layout.end or layout.checksum != "none"):
            problem = tr("A serial port has no packet boundaries. Give sync bytes, end bytes or a checksum.")
            raise FieldError(("packet", "sync"), problem)
        needed = BITS_PER_BYTE * layout.frame_bytes * self.rate_hz / layout.frame_samples
        if needed > self.baud:
            raise FieldError("baud", tr("These packets need at least {needed:.0f} baud at this rate.", needed=needed))

    def claim(self) -> tuple[str, str]:
        return "port", f"serial {self.port}"

    @contextmanager
    def connect(self, attempt: Attempt, memory: dict[str, str]) -> Iterator[Link]:
        name = self.port or _only_port()
        port = _open(name, self.baud)
        try:
            attempt.sink.details(port=name, baud=self.baud)
            with attempt.reporting():
                yield _SerialLink(port, command_bytes(self.start_command), attempt)
        finally:
            with suppress(OSError):
                port.write(command_bytes(self.stop_command))
            with suppress(OSError):
                port.close()


class _SerialLink:
    def __init__(self, port: Any, start_command: bytes, attempt: Attempt) -> None:
        self._port, self._start_command, self._attempt = port, start_command, attempt
        self._now_s = attempt.sink.now_s
        self._send_at_s = self._now_s()

    def read(self, timeout_s: float) -> Chunk | None:
        try:
            # A board that reboots when its port opens misses the first start command.
            if self._start_command and self._attempt.streaming_since_s is None and self._now_s() >= self._send_at_s:
                self._port.write(self._start_command)
                self._send_at_s = self._now_s() + RESEND_S
            self._attempt.stopping.wait(min(GATHER_S, timeout_s))
            data = self._port.read(1)
            data += self._port.read(self._port.in_waiting)
        except OSError as error:
            raise Fault(tr("{port} was unplugged. Plug it in again.", port=self._port.port), "unplugged") from error
        return Chunk(data, self._now_s()) if data else None


def _only_port() -> str:
    ports = list_ports()
    if len(ports) == 1:
        return ports[0].name
    if not ports:
        raise Fault(no_port_text(), "unplugged")
    names = ", ".join(port.name for port in ports)
    raise Fault(tr("There are several serial ports: {ports}. Choose one in the rig.", ports=names))


def no_port_text() -> str:
    return tr("There is no serial port. Plug the device in; its USB chip may need a driver (CH340, CP210x or FTDI).")


def _open(name: str, baud: int) -> Any:
    import serial

    try:
        port = serial.Serial(name, baud, timeout=POLL_S, write_timeout=WRITE_TIMEOUT_S, exclusive=True)
    except ValueError as error:
        raise Fault(tr("{port} does not accept {baud} baud. Choose another rate.", port=name, baud=baud)) from error
    except OSError as error:
        # On Windows pyserial keeps the cause only in its text, and a port in use is "access denied".
        if error.errno in (errno.EAGAIN, errno.EBUSY) or "PermissionError" in str(error):
            text = tr("{port} is open in another program. Close the serial monitor or terminal.", port=name)
        elif error.errno == errno.EACCES:
            text = tr("You may not open {port}. Join the dialout group, then log in again.", port=name)
        elif error.errno == errno.ENOENT or "FileNotFoundError" in str(error):
            text = tr("{port} is not there. Plug the device in, or choose another port in the rig.", port=name)
        else:
            text = tr("{port} cannot be opened ({cause}). Check the port in the rig.", port=name, cause=error)
        raise Fault(text, "unplugged") from error
    if sys.platform == "win32":
        port.set_buffer_size(rx_size=WINDOWS_BUFFER_BYTES)  # the usual 4 kB is under a second of data
    return port
