"""The ECG of a Polar H10 chest strap."""

from dataclasses import dataclass
from typing import Any, ClassVar

from app.acquisition.devices.bluetooth import BluetoothLink, BluetoothSettings, connected, finally_writing
from app.acquisition.devices.link import POLL_S, Watchdog
from app.acquisition.devices.retrying import Attempt, Fault, RetryingSource
from app.acquisition.devices.settings import CHANNELS, ChannelSettings, check_channel_count, physical
from app.acquisition.fields import setting
from app.acquisition.source import Stream
from app.acquisition.wire import pmd
from app.errors import Cancelled
from app.text import mark, tr

CONTROL, DATA = (f"fb005c8{number}-02e7-f387-1cad-8acd2d8df0c8" for number in (1, 2))
REPLY_TIMEOUT_S = 5.0
SILENCE_S = 1.8  # frames come every 0.56 s, and two in a row may be lost


@dataclass(frozen=True, kw_only=True)
class PolarSettings(BluetoothSettings):
    kind: ClassVar[str] = "polar_h10"
    title: ClassVar[str] = mark("Polar H10 ECG")
    example: ClassVar[dict[str, Any]] = {"channel": [{"name": "ecg", "role": "ecg", "unit": "mV", "scale": 0.001}]}
    usual_name: ClassVar[str] = "Polar H10"

    channels: tuple[ChannelSettings, ...] = setting(CHANNELS, ())

    def __post_init__(self) -> None:
        check_channel_count(self.channels, most=1)

    def source(self) -> "PolarSource":
        return PolarSource(self)


class PolarSource(RetryingSource):
    def __init__(self, settings: PolarSettings) -> None:
        channels = (settings.channels[0].info(settings.name, "uV", None),)
        super().__init__(Stream(settings.name, pmd.ECG_RATE_HZ, channels, {"kind": settings.kind}, SILENCE_S))
        self._settings = settings
        self._memory: dict[str, str] = {}

    def acquire(self, attempt: Attempt) -> None:
        with connected(self._settings, attempt, self._memory) as link:
            link.subscribe(CONTROL)
            link.subscribe(DATA)
            with finally_writing(link, CONTROL, pmd.STOP_ECG, attempt):
                self._deliver(link, _start(link, attempt), attempt)

    def _deliver(self, link: BluetoothLink, scale: float, attempt: Attempt) -> None:
        watchdog, counter = Watchdog(link, attempt, SILENCE_S), pmd.StampCounter()
        for data, arrival_s, origin in watchdog:
            if origin == CONTROL:
                if data.startswith(pmd.STOPPED_BY_SENSOR):
                    raise Fault(tr("The H10 stopped its ECG. Wet the strap and check the battery."), "silent")
            elif not (frame := pmd.decode_ecg(data)):
                watchdog.complain(tr("The sensor sends a frame format that is not supported. Use a Polar H10."))
            elif place := counter.place(frame, arrival_s):
                if place.restarted:
                    attempt.sink.restart("restart")
                attempt.block(place.first, physical(self._settings.channels, scale * frame.samples_uv[None]), arrival_s)
                watchdog.feed()


def _start(link: BluetoothLink, attempt: Attempt) -> float:
    """Start the ECG and return the factor that its samples need."""
    reply = _command(link, pmd.START_ECG, attempt)
    if reply.status == pmd.ALREADY_IN_STATE:  # left running by a link that dropped
        _command(link, pmd.STOP_ECG, attempt)
        reply = _command(link, pmd.START_ECG, attempt)
    if reply.status == pmd.MTU_TOO_SMALL:
        raise Fault(tr("This Bluetooth adapter's packets are too small for the H10. Use a Bluetooth 5 adapter."))
    if reply.status == pmd.ON_CHARGER:
        raise Fault(tr("The sensor is on its charger. Take it off."))
    if reply.status != pmd.OK:
        text = tr("The sensor refuses to send ECG (status {status}). Check that it is an H10.", status=reply.status)
        raise Fault(text)
    return reply.scale


def _command(link: BluetoothLink, command: bytes, attempt: Attempt) -> pmd.Reply:
    link.write(CONTROL, command)
    deadline_s = attempt.sink.now_s() + REPLY_TIMEOUT_S
    while attempt.sink.now_s() < deadline_s:
        if attempt.stopping.is_set():
            raise Cancelled
        chunk = link.read(POLL_S)
        if chunk and chunk.origin == CONTROL and (reply := pmd.decode_reply(chunk.data, command)):
            return reply
    raise Fault(tr("The H10 does not answer. Close any Polar app, or turn on Pair in the rig."), "silent")
