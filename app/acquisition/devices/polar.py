"""Polar's sensors: the ECG of an H10 chest strap, and the pulse waves of a Verity Sense or an OH1 armband."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from app.acquisition.devices.bluetooth import BluetoothLink, BluetoothSettings, connected, finally_writing
from app.acquisition.devices.link import POLL_S, Watchdog
from app.acquisition.devices.retrying import Attempt, Fault, RetryingSource
from app.acquisition.devices.settings import CHANNELS, ChannelSettings, check_channel_count, physical
from app.acquisition.fields import FieldError, Rule, setting
from app.acquisition.source import Stream
from app.acquisition.wire import pmd
from app.errors import Cancelled
from app.text import mark, tr

CONTROL, DATA = (f"fb005c8{number}-02e7-f387-1cad-8acd2d8df0c8" for number in (1, 2))
START_S = 35.0  # for the reply, and again for the first frame: an H10 often takes 20 to 30 s
PATIENCE_S = 60.0  # off the skin an H10 disconnects by itself after 45 s
SILENCE_S = 1.8  # ECG frames come every 0.56 s, and two in a row may be lost
FULLEST_PPG_FRAME = 105  # samples, where the wave is so flat that it packs into 4 bits
VERITY_RATE_HZ, OH1_RATE_HZ = 55, 135


class SensorStream(NamedTuple):
    """What to ask a sensor for, and what it then sends."""

    kind: int
    rate_hz: float
    commands: tuple[bytes, ...]  # the last starts the stream
    rows: list[int]  # each channel's, in a frame's values
    unit: str
    silence_s: float
    waiting_text: str


@dataclass(frozen=True, kw_only=True)
class PmdSettings(BluetoothSettings):
    channels: tuple[ChannelSettings, ...] = setting(CHANNELS, ())

    @property
    def measurement(self) -> SensorStream:
        raise NotImplementedError

    def source(self) -> "PolarSource":
        return PolarSource(self)


@dataclass(frozen=True, kw_only=True)
class PolarSettings(PmdSettings):
    kind: ClassVar[str] = "polar_h10"
    title: ClassVar[str] = mark("Polar H10 ECG")
    example: ClassVar[dict[str, Any]] = {"channel": [{"name": "ecg", "role": "ecg", "unit": "mV", "scale": 0.001}]}
    usual_name: ClassVar[str] = "Polar H10"

    def __post_init__(self) -> None:
        check_channel_count(self.channels, most=1)

    @property
    def measurement(self) -> SensorStream:
        waiting = tr("Waiting for the ECG to start, which can take 30 s. Keep the strap on.")
        return SensorStream(pmd.ECG, pmd.ECG_RATE_HZ, (pmd.START_ECG,), [0], "uV", SILENCE_S, waiting)


@dataclass(frozen=True, kw_only=True)
class OpticalChannel(ChannelSettings):
    column: int = setting(
        Rule(mark("Column"), mark("1 to 3: the pulse waves. 4: ambient light. 0: the next."), low=0, high=4), 0
    )


@dataclass(frozen=True, kw_only=True)
class Oh1Settings(PmdSettings):
    kind: ClassVar[str] = "polar_oh1"
    title: ClassVar[str] = mark("Polar OH1 pulse wave")
    example: ClassVar[dict[str, Any]] = {
        "channel": [
            *({"name": f"ppg_arm_{number}", "role": "ppg", "polarity": -1} for number in (1, 2, 3)),
            {"name": "ambient"},
        ]
    }
    usual_name: ClassVar[str] = "Polar OH1"

    channels: tuple[OpticalChannel, ...] = setting(CHANNELS, ())

    def __post_init__(self) -> None:
        check_channel_count(self.channels, most=pmd.PPG_COLUMNS)
        for position, row in enumerate(self.measurement.rows):
            if row >= pmd.PPG_COLUMNS:
                raise FieldError(("channel", position, "column"), tr("The sensor has four columns. Choose 1 to 4."))

    @property
    def measurement(self) -> SensorStream:
        return self._ppg(OH1_RATE_HZ, pmd.START_OH1_PPG)

    def _ppg(self, rate_hz: float, *commands: bytes) -> SensorStream:
        rows: list[int] = []
        for channel in self.channels:
            rows.append(channel.column - 1 if channel.column else rows[-1] + 1 if rows else 0)
        silence_s = max(SILENCE_S, FULLEST_PPG_FRAME / rate_hz)
        waiting = tr("Waiting for the pulse wave to start, which can take 30 s.")
        return SensorStream(pmd.PPG, float(rate_hz), commands, rows, "counts", silence_s, waiting)


@dataclass(frozen=True, kw_only=True)
class VeritySettings(Oh1Settings):
    kind: ClassVar[str] = "polar_verity_sense"
    title: ClassVar[str] = mark("Polar Verity Sense pulse wave")
    usual_name: ClassVar[str] = "Polar Sense"

    rate_hz: int = setting(
        Rule(
            mark("Rate (Hz)"),
            mark("Any rate but 55 switches the sensor's own heart rate off."),
            choices=(28, 44, VERITY_RATE_HZ, 135, 176),
        ),
        VERITY_RATE_HZ,
    )

    @property
    def measurement(self) -> SensorStream:
        mode = () if self.rate_hz == VERITY_RATE_HZ else (pmd.START_SDK_MODE,)
        return self._ppg(self.rate_hz, *mode, pmd.start_verity_ppg(self.rate_hz))


POLAR_KINDS: tuple[type[PmdSettings], ...] = (PolarSettings, VeritySettings, Oh1Settings)


class PolarSource(RetryingSource):
    def __init__(self, settings: PmdSettings) -> None:
        self._settings, self._measurement = settings, settings.measurement
        channels = tuple(channel.info(settings.name, self._measurement.unit, None) for channel in settings.channels)
        details = {"kind": settings.kind, "rate_tolerance": pmd.RATE_TOLERANCE}
        rate_hz, silence_s = self._measurement.rate_hz, self._measurement.silence_s
        super().__init__(Stream(settings.name, rate_hz, channels, details, silence_s))
        self._memory: dict[str, str] = {}

    def acquire(self, attempt: Attempt) -> None:
        commands = self._measurement.commands
        with connected(self._settings, attempt, self._memory) as link:
            link.patience_s = PATIENCE_S
            link.subscribe(CONTROL)
            link.subscribe(DATA)
            attempt.waiting(self._measurement.waiting_text)
            with finally_writing(link, CONTROL, *map(pmd.stop_command, reversed(commands))):
                self._deliver(link, _start(link, commands, attempt), attempt)

    def _deliver(self, link: BluetoothLink, scale: float, attempt: Attempt) -> None:
        measurement = self._measurement
        silent = tr("The sensor is connected but sends nothing. Check that it is worn, and wet a chest strap.")
        watchdog = Watchdog(link, attempt, measurement.silence_s, START_S, silent)
        counter = pmd.StampCounter(measurement.rate_hz)
        for data, arrival_s, origin in watchdog:
            if origin == CONTROL:
                if data.startswith(pmd.STOPPED_BY_SENSOR):
                    raise Fault(tr("The sensor stopped measuring. Check that it is worn, and its battery."), "silent")
            elif not (frame := pmd.decode_frame(data, measurement.kind)):
                watchdog.complain(
                    tr("The sensor sends a frame format that is not supported. Check its kind in the rig.")
                )
            elif place := counter.place(frame, arrival_s):
                if place.restarted:
                    attempt.sink.restart("restart")
                raw = scale * frame.values[measurement.rows]
                attempt.block(place.first, physical(self._settings.channels, raw), arrival_s)
                watchdog.feed()


def _start(link: BluetoothLink, commands: tuple[bytes, ...], attempt: Attempt) -> float:
    """Start the stream and return the factor that its samples need."""
    reply = _each(link, commands, attempt)
    if reply.status in (pmd.ALREADY_IN_STATE, pmd.BAD_RATE, pmd.WRONG_STATE):  # left running by a link that dropped
        _command(link, pmd.stop_command(commands[-1]), attempt)
        if reply.status != pmd.ALREADY_IN_STATE or len(commands) > 1:
            _command(link, pmd.stop_command(pmd.START_SDK_MODE), attempt)
        reply = _each(link, commands, attempt)
    if reply.status == pmd.MTU_TOO_SMALL:
        raise Fault(tr("This Bluetooth adapter's packets are too small for the sensor. Use a Bluetooth 5 adapter."))
    if reply.status == pmd.ON_CHARGER:
        raise Fault(tr("The sensor is on its charger. Take it off."))
    if reply.status != pmd.OK:
        text = tr(
            "The sensor refuses to start (status {status}). Check its kind and rate in the rig, and its firmware.",
            status=reply.status,
        )
        raise Fault(text)
    return reply.scale


def _each(link: BluetoothLink, commands: tuple[bytes, ...], attempt: Attempt) -> pmd.Reply:
    """The first refusal, or else the last reply."""
    for command in commands:
        if (reply := _command(link, command, attempt)).status != pmd.OK:
            break
    return reply


def _command(link: BluetoothLink, command: bytes, attempt: Attempt) -> pmd.Reply:
    link.write(CONTROL, command)
    deadline_s = attempt.sink.now_s() + START_S
    while attempt.sink.now_s() < deadline_s:
        if attempt.stopping.is_set():
            raise Cancelled
        chunk = link.read(POLL_S)
        if chunk and chunk.origin == CONTROL and (reply := pmd.decode_reply(chunk.data, command)):
            return reply
    raise Fault(tr("The sensor does not answer. Close any Polar app, or turn on Pair in the rig."), "silent")
