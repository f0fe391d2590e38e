"""What the instruments send. Written from the protocols, and sharing no code with the decoders."""

import binascii
import os
import select
import struct
import threading
import time
from contextlib import suppress

import numpy as np

BASE = "0000{}-0000-1000-8000-00805f9b34fb"
NORDIC = "6e40000{}-b5a3-f393-e0a9-e50e24dcca9e"
PMD = "fb005c8{}-02e7-f387-1cad-8acd2d8df0c8"
NORDIC_UART = {NORDIC.format(1): {NORDIC.format(3): ["notify"], NORDIC.format(2): ["write"]}}
HM10 = {BASE.format("ffe0"): {BASE.format("ffe1"): ["notify", "write-without-response"]}}
HOPERF = {BASE.format("ffe0"): {BASE.format("ffe4"): ["notify"], BASE.format("ffe9"): ["write"]}}
BATTERY = {BASE.format("180f"): {BASE.format("2a19"): ["read"]}}
_FLUSHED = 1  # TIOCPKT_FLUSHREAD


class Refused(Exception):
    """Raised by a peripheral to answer with a BlueZ error: (name, text)."""


def recommended_frame(index, samples):
    """`samples` is (channels, n)."""
    body = b"\xa5\x5a" + struct.pack("<I", index % 2**32) + samples.T.astype("<u2").tobytes()
    return body + struct.pack("<H", binascii.crc_hqx(body, 0xFFFF))


def text_line(index, samples):
    return (",".join(map(str, [index, *samples[:, 0]])) + "\r\n").encode()


class Sampler:
    """Plays a (channels, n) payload in real time, from its start each time it boots."""

    def __init__(self, payload, rate_hz, per_frame, encode=recommended_frame):
        self.payload, self.rate_hz, self.per_frame, self.encode = payload, rate_hz, per_frame, encode
        self.lose = set()  # numbers of the frames that never arrive
        self.silent = False
        self._started_s, self._sent = None, 0

    def boot(self, after_s=0.0):
        self._started_s, self._sent = time.monotonic() + after_s, 0

    def halt(self):
        self._started_s = None

    @property
    def started_s(self):
        return self._started_s

    @property
    def running(self):
        return self._started_s is not None

    def due(self):
        frames = []
        while self.running and self._sent + self.per_frame <= (time.monotonic() - self._started_s) * self.rate_hz:
            if not self.silent and self._sent // self.per_frame not in self.lose:
                samples = self.payload.take(np.arange(self.per_frame) + self._sent, axis=1, mode="wrap")
                frames.append(self.encode(self._sent, samples))
            self._sent += self.per_frame
        return frames


class Peripheral:
    payload_bytes = 20

    def __init__(self, name, services, rssi_dbm=-60):
        self.name, self.services, self.rssi_dbm = name, {**services, **BATTERY}, rssi_dbm
        self.battery_percent = 87
        self.in_range, self.connected, self.paired = True, False, False
        self.can_pair, self.connections = True, 0
        self.subscribed, self.commands = set(), []
        self.queued, self.stalled_until_s = [], 0.0

    def stall(self, seconds):
        self.stalled_until_s = time.monotonic() + seconds

    def linked(self, up):
        """The link came up or went down."""

    def written(self, uuid, data):
        """A command came."""


class Bridge(Peripheral):
    """A serial bridge: frames are cut and joined into notifications with no regard for their bounds."""

    def __init__(self, name, sampler, services=NORDIC_UART, start_command=None, **options):
        super().__init__(name, services, **options)
        self.sampler, self._start_command = sampler, start_command
        (characteristics,) = services.values()
        self._data = next(uuid for uuid, flags in characteristics.items() if "notify" in flags)

    def linked(self, up):
        self.sampler.halt()

    def written(self, uuid, data):
        if data == self._start_command:
            self.sampler.boot()

    def tick(self):
        if self._data in self.subscribed and not (self._start_command or self.sampler.running):
            self.sampler.boot()
        data = b"".join(self.sampler.due())
        for at in range(0, len(data), self.payload_bytes):
            self.bluez.notify(self, self._data, data[at : at + self.payload_bytes])


class PolarH10(Peripheral):
    payload_bytes = 229
    START = bytes.fromhex("02 00 00 01 82 00 01 01 0E 00")

    def __init__(self, ecg_uv, rate_hz=130.0, name="Polar H10 A1B2C3D4"):
        services = {PMD.format(0): {PMD.format(1): ["read", "write", "indicate"], PMD.format(2): ["notify"]}}
        super().__init__(name, services)
        self.sampler = Sampler(np.atleast_2d(ecg_uv), rate_hz, 73, self._frame)
        self.status, self.needs_pairing = 0, False
        self.refusal = "Operation failed with ATT error: 0x05"  # Windows says "Access Denied"
        self.starts_after_s = self.replies_after_s = 0.0
        self.drops_after_s, self.drops_when_paired = None, False  # counted from the start command
        self._started_s = None

    def _stamp(self, index, samples):
        return 599_616_000 * 10**9 + round((index + samples.shape[1] - 1) / self.sampler.rate_hz * 1e9)

    def _frame(self, index, samples):
        return struct.pack("<BQB", 0, self._stamp(index, samples), 0) + _int24(samples[0])

    def written(self, uuid, data):
        if self.needs_pairing and not self.paired:
            raise Refused("Failed", self.refusal)
        status = self.status or self._obey(data)
        if data[0] == 2:
            self.stall(self.replies_after_s)
        self.bluez.notify(self, uuid, b"\xf0" + data[:2] + bytes([status, 0]))

    def _obey(self, command):
        if command[0] == 3:
            self.sampler.halt()
        elif command != self.START:
            return 5
        elif self.sampler.running:  # it keeps measuring when the link drops
            return 6
        else:
            self.sampler.boot(self.starts_after_s + self.replies_after_s)
            self._started_s = time.monotonic()
        return 0

    def tick(self):
        for frame in self.sampler.due():
            self.bluez.notify(self, PMD.format(2), frame)
        drops = self.drops_after_s is not None and (self.drops_when_paired or not self.paired)
        if drops and self._started_s and time.monotonic() > self._started_s + self.drops_after_s:
            self._started_s = None
            self.bluez.set_link(self, False)


def _int24(values):
    return b"".join(int(value).to_bytes(3, "little", signed=True) for value in values)


def compressed_ppg(samples, per_block=8):
    """`samples` is (4, n)."""
    payload, deltas = _int24(samples[:, 0]), np.diff(samples).T.astype(int).tolist()
    for block in (deltas[at : at + per_block] for at in range(0, len(deltas), per_block)):
        flat = [delta for sample in block for delta in sample]
        width = max(abs(delta).bit_length() for delta in flat) + 1
        packed = sum(delta % 2**width << width * place for place, delta in enumerate(flat))
        payload += bytes([width, len(block)]) + packed.to_bytes((width * len(flat) + 7) // 8, "little")
    return payload


class PolarOh1(PolarH10):
    """It is asked for 130 Hz, and sends 135 Hz."""

    START = bytes.fromhex("02 01 00 01 82 00 01 01 16 00")

    def __init__(self, ppg, rate_hz=135.0, name="Polar OH1 5E6F7A8B", compressed=False):
        super().__init__(ppg, rate_hz, name)
        self.compressed, self.sampler.per_frame = compressed, 18

    def _frame(self, index, samples):
        payload = compressed_ppg(samples) if self.compressed else _int24(samples.T.ravel())
        return struct.pack("<BQB", 1, self._stamp(index, samples), 0x80 * self.compressed) + payload


class VeritySense(PolarOh1):
    def __init__(self, ppg):
        super().__init__(ppg, 55.0, "Polar Sense 9C0D1E2F", compressed=True)
        self.sdk_mode = False

    def _obey(self, command):
        if command[1] == 9:
            if self.sampler.running:
                return 12
            if self.sdk_mode == (command[0] == 2):
                return 6
            self.sdk_mode = command[0] == 2
            return 0
        if command[0] == 2 and not self.sampler.running:
            rate_hz = command[4]
            if rate_hz not in ((28, 44, 135, 176) if self.sdk_mode else (55,)):
                return 8
            self.sampler.rate_hz = rate_hz
            self.START = bytes.fromhex(f"02 01 00 01 {rate_hz:02x} 00 01 01 16 00 04 01 04")
        return super()._obey(command)


class Strap(Peripheral):
    """Reports each interval as it ends, sped up so that tests need not wait for a real heart."""

    def __init__(self, rr_ticks, name="HRM-Dual"):
        super().__init__(name, {BASE.format("180d"): {BASE.format("2a37"): ["notify"]}})
        self.contact = True
        self.sampler = Sampler(np.array([rr_ticks]), 5, 1, self._frame)

    def _frame(self, _index, samples):
        ticks = int(samples[0, 0])
        return struct.pack("<BBH", 0x16 if self.contact else 0x14, round(60 * 1024 / ticks), ticks)

    def tick(self):
        if self.subscribed and not self.sampler.running:
            self.sampler.boot()
        for frame in self.sampler.due():
            self.bluez.notify(self, BASE.format("2a37"), frame)


class SerialBoard:
    """A board on a pseudo-terminal, reached through a link that keeps its name when it is plugged in again.

    Like an Arduino it resets whenever its port is opened, and is then deaf and mute for `deaf_s`. With no start
    command it then starts by itself. What does not fit into the port's buffer is lost.
    """

    def __init__(self, port, sampler, start_command=b"go\n", deaf_s=0.0):
        self.port, self.sampler, self._start_command, self._deaf_s = port, sampler, start_command, deaf_s
        self.resets = 0
        self.heard = b""
        self.plug()

    def plug(self):
        import fcntl
        import termios
        import tty

        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        # Packet mode reports the flush with which pyserial opens a port, there being no DTR line here.
        fcntl.ioctl(self._near, termios.TIOCPKT, struct.pack("i", 1))
        self.port.symlink_to(os.ttyname(self._far))
        self._unplugged = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        if not self._unplugged.is_set():
            self._unplugged.set()
            self._thread.join()
            self.sampler.halt()
            self.port.unlink()
            os.close(self._near)
            os.close(self._far)

    def _run(self):
        awake_s = time.monotonic() + self._deaf_s
        while not self._unplugged.is_set():
            if select.select([self._near], [], [], 0.01)[0]:
                packet = os.read(self._near, 256)
                if packet[0] & _FLUSHED:
                    self.resets, awake_s = self.resets + 1, time.monotonic() + self._deaf_s
                    self.sampler.halt() if self._start_command else self.sampler.boot(self._deaf_s)
                self.heard += packet[1:]
                if self._start_command and self._start_command in packet and time.monotonic() >= awake_s:
                    self.sampler.boot()
            with suppress(BlockingIOError):
                os.write(self._near, b"".join(self.sampler.due()))
