"""A described device on a wired serial port."""

import errno
import math
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from app.acquisition.devices.described import RECOMMENDED_PACKET, DescribedSettings
from app.acquisition.devices.link import POLL_S, Chunk, StartCommand, command_bytes
from app.acquisition.devices.retrying import Attempt, Fault
from app.acquisition.fields import FieldError, Rule, setting
from app.text import mark, tr

BITS_PER_BYTE = 10  # with the start and stop bits
GATHER_S = 0.005  # between reads, so that bytes are not handled one by one
RESEND_S = 1.0
WRITE_TIMEOUT_S = 1.0
WINDOWS_BUFFER_BYTES = 1 << 18
GUESS_PATIENCE_S = 10.0  # with a built-in port that was chosen for want of a USB one
_NO_SENSOR = re.compile(r"Active Management|\bAMT\b|Bluetooth|BTHENUM|debug-console|wlan-debug", re.IGNORECASE)
_WINDOWS_ERROR = re.compile(r"None, (\d+)\)")  # pyserial keeps it only in its text, whose words are translated
_WINDOWS_ERRNO = {
    **dict.fromkeys((2, 3, 433, 1167), errno.ENOENT),
    **dict.fromkeys((5, 32), errno.EBUSY),
    **dict.fromkeys((22, 31, 121), errno.EIO),
    87: errno.EINVAL,
}


class SerialPort(NamedTuple):
    name: str
    description: str
    usb: bool = True
    built_in: bool = False  # part of the computer, such as Intel AMT, with no socket for a sensor


def list_ports() -> list[SerialPort]:
    from serial.tools.list_ports import comports

    ports = sorted(comports(), key=lambda port: (port.vid is None, port))
    # Linux lists dozens of built-in ports that have no hardware behind them.
    return [_described(port) for port in ports if port.hwid != "n/a"]


def _described(port: Any) -> SerialPort:
    usb = port.vid is not None
    built_in = not usb and bool(_NO_SENSOR.search(f"{port.device} {port.description} {port.hwid}"))
    return SerialPort(port.device, port.description, usb, built_in)


@dataclass(frozen=True, kw_only=True)
class SerialSettings(DescribedSettings):
    kind: ClassVar[str] = "serial"
    title: ClassVar[str] = mark("Serial device")
    example: ClassVar[dict[str, Any]] = {
        "rate_hz": 250.0,
        "packet": RECOMMENDED_PACKET,
        "channel": [{"name": "ppg", "role": "ppg"}],
    }

    port: str = setting(Rule(mark("Port"), mark("Such as COM3 or /dev/ttyUSB0. Empty: the only USB port.")), "")
    baud: int = setting(Rule(mark("Baud rate"), low=300, high=20_000_000), 115_200)

    def __post_init__(self) -> None:
        super().__post_init__()
        layout = self.layout
        if layout.format == "text":
            if not layout.framed:
                problem = tr("A serial port has no packet boundaries. Choose another line ending.")
                raise FieldError(("packet", "line_end"), problem)
            return
        if layout.frame_bytes > 1 and not layout.framed:
            problem = tr("A serial port has no packet boundaries. Give sync bytes, end bytes or a checksum.")
            raise FieldError(("packet", "sync"), problem)
        needed = BITS_PER_BYTE * layout.frame_bytes * self.rate_hz / layout.frame_samples
        if needed > self.baud:
            raise FieldError("baud", tr("These packets need at least {needed:.0f} baud at this rate.", needed=needed))

    def claim(self) -> tuple[str, str]:
        return "port", f"serial {self.port}"

    @contextmanager
    def connect(self, attempt: Attempt, memory: dict[str, str]) -> Iterator["SerialLink"]:
        chosen = SerialPort(self.port, "") if self.port else _only_port(usb_only="usb" in memory)
        port = _open(chosen.name, self.baud)
        try:
            attempt.sink.details(port=chosen.name, baud=self.baud)
            attempt.waiting(tr("Waiting for the first samples. A board restarts when its port is opened."))
            with attempt.reporting():
                yield SerialLink(port, command_bytes(self.start_command), attempt, guessed=not chosen.usb)
        finally:
            if chosen.usb and attempt.streaming_since_s is not None:
                memory["usb"] = chosen.name
            with suppress(OSError):
                port.write(command_bytes(self.stop_command))
            with suppress(OSError):
                port.close()


class SerialLink:
    """A silent port stays open, because opening it again would reset an Arduino."""

    def __init__(self, port: Any, start_command: bytes, attempt: Attempt, guessed: bool = False) -> None:
        self._port, self._attempt, self._guessed = port, attempt, guessed
        # A board that reboots when its port opens misses the first start command.
        self._start = StartCommand(lambda: self._write(start_command), attempt, RESEND_S)

    @property
    def patience_s(self) -> float:
        return GUESS_PATIENCE_S if self._guessed and self._attempt.streaming_since_s is None else math.inf

    def read(self, timeout_s: float) -> Chunk | None:
        began_s = self._attempt.sink.now_s()
        with self._plugged():
            self._attempt.stopping.wait(min(GATHER_S, timeout_s))
            data = self._port.read(1)
            data += self._port.read(self._port.in_waiting)
        arrival_s = self._attempt.sink.now_s()
        self._start.follow(bool(data), arrival_s - began_s)
        return Chunk(data, arrival_s) if data else None

    def set_baud(self, baud: int) -> None:
        """Change the rate of the open port, and drop what was received at the old one."""
        try:
            self._port.baudrate = baud
            self._port.read(self._port.in_waiting)
        except (ValueError, OSError) as error:
            raise Fault(_bad_baud_text(self._port.port, baud), "error") from error

    def _write(self, data: bytes) -> None:
        from serial import SerialTimeoutException

        with self._plugged(), suppress(SerialTimeoutException):  # a board that is still starting takes nothing in
            if data:
                self._port.write(data)

    @contextmanager
    def _plugged(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise Fault(tr("{port} was unplugged. Plug it in again.", port=self._port.port), "unplugged") from error


def _only_port(usb_only: bool) -> SerialPort:
    ports = list_ports()
    ports = [port for port in ports if port.usb] or [port for port in ports if not (usb_only or port.built_in)]
    if len(ports) == 1:
        return ports[0]
    if not ports:
        raise Fault(no_port_text(), "unplugged")
    names = ", ".join(port.name for port in ports)
    raise Fault(tr("There are several serial ports: {ports}. Choose one in the rig.", ports=names))


def no_port_text() -> str:
    return tr("There is no USB serial port. Plug the device in; its chip may need a driver (CH340, CP210x or FTDI).")


def _open(name: str, baud: int) -> Any:
    import serial

    try:
        port = serial.Serial(name, baud, timeout=POLL_S, write_timeout=WRITE_TIMEOUT_S, exclusive=True)
    except ValueError as error:
        raise Fault(_bad_baud_text(name, baud)) from error
    except OSError as error:
        raise Fault(_refusal_text(error, name, baud), "unplugged") from error
    if sys.platform == "win32":
        port.set_buffer_size(rx_size=WINDOWS_BUFFER_BYTES)  # the usual 4 kB is under a second of data
    return port


def _refusal_text(error: OSError, name: str, baud: int) -> str:
    windows = _WINDOWS_ERROR.search(str(error))
    code = _WINDOWS_ERRNO.get(int(windows[1])) if windows else error.errno
    if code in (errno.EAGAIN, errno.EBUSY):
        return tr("{port} is open in another program. Close the serial monitor or terminal.", port=name)
    if code == errno.EACCES:
        return tr("You may not open {port}. Join the dialout group, then log in again.", port=name)
    if code == errno.ENOENT:
        return tr("{port} is not there. Plug the device in, or choose another port in the rig.", port=name)
    if code == errno.EIO:
        return tr("{port} does not respond. Unplug the device and plug it in again, or update its driver.", port=name)
    if code == errno.EINVAL:
        return _bad_baud_text(name, baud)
    return tr("{port} cannot be opened ({cause}). Check the port in the rig.", port=name, cause=error)


def _bad_baud_text(name: str, baud: int) -> str:
    return tr("{port} does not accept {baud} baud. Choose another rate.", port=name, baud=baud)
