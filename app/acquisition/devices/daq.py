"""National Instruments analogue inputs through NI-DAQmx: the USB-6008 and its relatives."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from app.acquisition.devices.retrying import Attempt, Fault, RetryingSource
from app.acquisition.devices.settings import (
    CHANNELS,
    RATE,
    ChannelSettings,
    DeviceSettings,
    check_channel_count,
    physical,
)
from app.acquisition.fields import FieldError, Rule, setting
from app.acquisition.source import Stream
from app.text import mark, tr

READ_S = 0.05
READ_TIMEOUT_S = 1.0
PATIENCE_S = 10.0  # a silent task is kept for this long, since a stalled one may yet deliver its backlog
BUFFER_S = 30.0
WIRINGS = {
    mark("rse"): "RSE",
    mark("differential"): "DIFF",
    mark("nrse"): "NRSE",
    mark("pseudodifferential"): "PSEUDO_DIFF",
}
TOTAL_RATES_HZ = {"USB-6008": 10_000.0, "USB-6009": 48_000.0}  # both have 8 inputs, or 4 differential pairs
PAIRS = 4
_OVERRUN = (-200279, -200361, -200010)
_UNPLUGGED = (-88705, -88708, -88709, -88710, -200045, -201003, -50405, -200220)
_TOO_FAST = (-200081, -200332)
_TIMED_OUT, _RESERVED, _NO_SUCH_INPUT, _BAD_VALUE = -200284, -50103, -200170, -200077


def _tidy_input(text: str) -> str:
    if not (match := re.fullmatch(r"ai ?([0-9]{1,3})", text, re.IGNORECASE)):
        raise ValueError(tr("Name an analogue input, such as ai0."))
    return f"ai{int(match[1])}"


@dataclass(frozen=True, kw_only=True)
class DaqChannel(ChannelSettings):
    input: str = setting(Rule(mark("Input"), mark("The terminal, such as ai0."), tidy=_tidy_input))


@dataclass(frozen=True, kw_only=True)
class DaqSettings(DeviceSettings):
    kind: ClassVar[str] = "daq"
    title: ClassVar[str] = mark("NI DAQ (USB-6008)")
    example: ClassVar[dict[str, Any]] = {
        "rate_hz": 1000.0,
        "channel": [
            {"name": role, "role": role, "input": f"ai{number}"}
            for number, role in enumerate(("ppg_blue", "ppg_ir", "ppg_finger", "ecg"))
        ],
    }

    device: str = setting(Rule(mark("DAQ device"), mark("Such as Dev1. Empty: the only one attached.")), "")
    rate_hz: float = setting(RATE)
    wiring: str = setting(
        Rule(
            mark("Wiring"),
            mark("rse: each signal against GND. differential: ai0 against ai4, ai1 against ai5, and so on."),
            choices=tuple(WIRINGS),
        ),
        "rse",
    )
    range_v: float = setting(
        Rule(mark("Range (± V)"), mark("A USB-6008 wired rse always uses 10."), low=0.01, high=100), 10.0
    )
    channels: tuple[DaqChannel, ...] = setting(CHANNELS, ())

    def __post_init__(self) -> None:
        check_channel_count(self.channels)
        inputs = [channel.input for channel in self.channels]
        for position, terminal in enumerate(inputs):
            if terminal in inputs[:position]:
                problem = tr("{input} is used twice. Give each channel its own input.", input=terminal)
                raise FieldError(("channel", position, "input"), problem)

    def source(self) -> "DaqSource":
        return DaqSource(self)

    def claim(self) -> tuple[str, str]:
        return "device", f"daq {self.device}"


class DaqDevice(NamedTuple):
    name: str
    product: str
    simulated: bool = False  # made in NI MAX: listed like a real one, it gives a noisy sine

    @property
    def description(self) -> str:
        return tr("{product}, simulated", product=self.product) if self.simulated else self.product


def list_daqs() -> list[DaqDevice]:
    """Raises a `Fault` that says what to install if there is no driver."""
    with _driver_faults():
        import nidaqmx.system

        devices = nidaqmx.system.System.local().devices
        return [DaqDevice(device.name, device.product_type, _is_simulated(device)) for device in devices]


def _is_simulated(device: Any) -> bool:
    from nidaqmx.errors import DaqError

    try:
        return bool(device.is_simulated)
    except DaqError:  # one device that will not say must not hide the others
        return False


def no_daq_text() -> str:
    return tr("No NI DAQ is attached. Plug it in, straight into the computer, and wait for its light to blink.")


class DaqSource(RetryingSource):
    def __init__(self, settings: DaqSettings) -> None:
        limits = (-settings.range_v, settings.range_v)
        channels = tuple(channel.info(settings.name, "V", limits) for channel in settings.channels)
        inputs = {channel.name: channel.input for channel in settings.channels}
        details = {"kind": settings.kind, "wiring": settings.wiring, "range_v": settings.range_v, "inputs": inputs}
        super().__init__(Stream(settings.name, settings.rate_hz, channels, details))
        self._settings = settings

    def acquire(self, attempt: Attempt) -> None:
        device = self._chosen(list_daqs())
        import nidaqmx

        with _driver_faults():
            self._check_limits(device)
            task = nidaqmx.Task()
        try:
            with attempt.reporting(), _driver_faults():
                self._configure(task, device)
                rate_hz = float(task.timing.samp_clk_rate)
                task.start()
                attempt.sink.details(device=device.name, product=device.product, rate_hz=rate_hz)
                if device.simulated:
                    attempt.sink.details(simulated=True)
                self._read(task, rate_hz, attempt)
        finally:
            with suppress(nidaqmx.errors.Error):  # an unplugged device refuses even this
                task.close()

    def _chosen(self, devices: list[DaqDevice]) -> DaqDevice:
        if not devices:
            raise Fault(no_daq_text(), "unplugged")
        wanted = self._settings.device
        matching = [x for x in devices if (x.name.lower() == wanted.lower() if wanted else not x.simulated)]
        if len(matching) == 1:
            return matching[0]
        attached = ", ".join(f"{device.name} ({device.description})" for device in devices)
        if not (matching or wanted):
            text = tr(
                "Only a simulated DAQ is listed: {attached}. Plug in the real one, or name this one in the rig.",
                attached=attached,
            )
            raise Fault(text, "unplugged")
        if matching:
            raise Fault(tr("Several DAQs are attached: {attached}. Choose one in the rig.", attached=attached))
        text = tr("{name} is not attached. Plug it in, or choose from: {attached}.", name=wanted, attached=attached)
        raise Fault(text, "unplugged")

    def _check_limits(self, device: DaqDevice) -> None:
        """Some models only warn of too high a rate, and then return wrong samples."""
        settings, count = self._settings, len(self._settings.channels)
        known_hz = next((total for model, total in TOTAL_RATES_HZ.items() if model in device.product), None)
        highest_hz = known_hz / count if known_hz else _highest_rate_hz(device.name, count)
        if highest_hz and settings.rate_hz > highest_hz:
            raise Fault(
                tr(
                    "A {product} can sample {count} channels at up to {highest} Hz each. "
                    "Lower rate_hz from {rate:g}, or use fewer channels.",
                    product=device.product,
                    count=count,
                    highest=int(highest_hz),
                    rate=settings.rate_hz,
                )
            )
        if known_hz and settings.wiring == "differential" and any(int(c.input[2:]) >= PAIRS for c in settings.channels):
            raise Fault(tr("With differential wiring ai4 to ai7 are the minus pins. Use ai0 to ai3, or rse wiring."))

    def _configure(self, task: Any, device: DaqDevice) -> None:
        from nidaqmx.constants import AcquisitionType, TerminalConfiguration

        settings = self._settings
        for channel in settings.channels:
            task.ai_channels.add_ai_voltage_chan(
                f"{device.name}/{channel.input}",
                terminal_config=TerminalConfiguration[WIRINGS[settings.wiring]],
                min_val=-settings.range_v,
                max_val=settings.range_v,
            )
        buffer = round(BUFFER_S * settings.rate_hz)
        task.timing.cfg_samp_clk_timing(settings.rate_hz, sample_mode=AcquisitionType.CONTINUOUS, samps_per_chan=buffer)

    def _read(self, task: Any, rate_hz: float, attempt: Attempt) -> None:
        from nidaqmx.errors import DaqError
        from nidaqmx.stream_readers import AnalogMultiChannelReader

        reader, channels = AnalogMultiChannelReader(task.in_stream), self._settings.channels
        count, first = max(1, round(READ_S * rate_hz)), 0
        volts, silent_s = np.empty((len(channels), count)), 0.0
        while not attempt.stopping.is_set():
            try:
                reader.read_many_sample(volts, count, timeout=READ_TIMEOUT_S + count / rate_hz)
            except DaqError as error:
                silent_s += READ_TIMEOUT_S
                if error.error_code != _TIMED_OUT or silent_s >= PATIENCE_S:
                    raise
                attempt.alarm(_advice(_TIMED_OUT)[0])
                # The layout of a read that was cut short is not certain, so its few samples count as lost.
                first += getattr(error, "samps_per_chan_read", 0)
                continue
            arrival_s = attempt.sink.now_s()
            attempt.block(first, physical(channels, volts), arrival_s)
            first, silent_s = first + count, 0.0


def _highest_rate_hz(name: str, channels: int) -> float | None:
    """For each channel; None if the driver does not say."""
    import nidaqmx.system

    device = nidaqmx.system.Device(name)
    try:
        if channels == 1:
            return float(device.ai_max_single_chan_rate)
        return float(device.ai_max_multi_chan_rate) / (1 if device.ai_simultaneous_sampling_supported else channels)
    except nidaqmx.errors.Error:
        return None


@contextmanager
def _driver_faults() -> Iterator[None]:
    from nidaqmx import errors

    try:
        yield
    except errors.DaqNotSupportedError as error:
        raise Fault(tr("NI-DAQmx does not exist for this system. Record from the DAQ on Windows.")) from error
    except errors.DaqNotFoundError as error:
        text = tr("The NI-DAQmx driver is not installed. Install it from ni.com, then restart the computer.")
        if sys.platform != "win32":
            text += " " + tr("A USB-6008 needs Windows.")
        raise Fault(text) from error
    except errors.DaqFunctionNotSupportedError as error:
        raise Fault(tr("The NI-DAQmx driver is too old. Install a current one from ni.com.")) from error
    except errors.Error as error:
        code = getattr(error, "error_code", 0)
        advice, reason = _advice(code)
        said = " ".join(str(error).split("\n\n")[0].split())[:300]
        raise Fault(tr("{advice} (NI-DAQmx {code}: {said})", advice=advice, code=code, said=said), reason) from error


def _advice(code: int) -> tuple[str, str]:
    if code in _OVERRUN:
        return tr("The DAQ's buffer overran and samples were lost. Close other programs or lower the rate."), "overrun"
    if code in _UNPLUGGED:
        return tr("The DAQ was unplugged or lost power. Plug it in again, without a hub."), "unplugged"
    if code == _TIMED_OUT:
        return tr("The DAQ stopped sending samples. Unplug it and plug it in again."), "silent"
    if code == _RESERVED:
        return tr("Another program is using the DAQ. Close NI MAX, LabVIEW or the other PulseBench."), "error"
    if code in _TOO_FAST:
        return tr("The DAQ cannot sample this fast. Lower rate_hz, or use fewer channels."), "error"
    if code in (_NO_SUCH_INPUT, _BAD_VALUE):
        return tr("The DAQ refuses a setting. Check the inputs, wiring, range and rate in the rig."), "error"
    return tr("The DAQ failed. Unplug it and plug it in again."), "error"
