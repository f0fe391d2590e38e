"""Adds an unknown sensor: listens to it, and proposes the device that records all that it sends."""

import re
import time
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.acquisition.devices.bluetooth import BluetoothSettings, full_uuid
from app.acquisition.devices.described import DescribedSettings
from app.acquisition.devices.link import FIRST_DATA_S, Chunk
from app.acquisition.devices.polar import POLAR_KINDS
from app.acquisition.devices.serial_port import BITS_PER_BYTE, SerialSettings
from app.acquisition.devices.settings import LONGEST_NAME, DeviceSettings
from app.acquisition.devices.strap import StrapSettings
from app.acquisition.fields import from_table, to_table
from app.acquisition.probe.inference import has_structure, infer, is_proven, must_choose, still_fits
from app.acquisition.probe.lines import looks_like_text
from app.acquisition.probe.listening import EveryCharacteristic, Listener
from app.acquisition.probe.reading import Reading, Unsettled, decode, joined
from app.acquisition.rig import device_from_table
from app.acquisition.wire.layout import PacketLayout
from app.acquisition.wording import choice_text
from app.errors import DeviceError
from app.formats.roles import guess_role, names_other_sensor
from app.operations.recording.waveforms import guess_polarity, role_from_waveform
from app.progress import Progress, silent
from app.text import tr

BAUDS = (115_200, 9600, 57_600, 38_400, 19_200, 230_400, 250_000, 460_800, 500_000, 921_600, 1_000_000, 2_000_000,
         74_880, 4800, 14_400, 28_800, 2400)  # fmt: skip
LISTEN_S = 6.0  # several beats; twice this if the first answer is not a clear one
GLANCE_S, GLANCE_BYTES = 0.8, 300  # at each baud rate; a slow sensor gets up to three times as long
QUIET_GLANCE_S = 0.4
ENOUGH_FRAMES, ENOUGH_BYTES = 100, 3000
KEPT_BYTES = 200_000
POLL_S = 0.05
_HEART_RATE = full_uuid("2a37")


@dataclass(frozen=True)
class Proposal:
    device: DeviceSettings
    notes: tuple[str, ...] = ()
    levels: tuple[float, ...] = ()  # a usual value of each channel
    preferred: bool = True  # it may be taken without asking

    @property
    def summary(self) -> str:
        """The packet in plain words."""
        device = self.device
        if not isinstance(device, DescribedSettings):
            return tr(device.title) + "."
        link = tr(", at {baud} baud", baud=device.baud) if isinstance(device, SerialSettings) else ""
        return (
            tr("{rate:g} samples a second{link}.", rate=device.rate_hz, link=link) + " " + _packet_text(device.layout)
        )


class SensorProbe:
    """Listens from its creation until `stop`.

    `choice` holds the rig settings that pick the sensor: `port`, or `advertised_name` or `address`. It may add
    `start_command`, and `baud` to try only that rate.
    """

    def __init__(self, choice: dict[str, Any]) -> None:
        self._choice = {key: value for key, value in choice.items() if value}
        self._radio: EveryCharacteristic | None = None
        self._origin = ""
        self.activity = ""  # what `work_out` is doing, for a progress line
        if "port" in self._choice:
            stand_in = {"name": "probe", "rate_hz": 1, "packet": {"format": "text"}, "channel": [{"name": "x"}]}
            connect: Any = from_table(SerialSettings, {**stand_in, "baud": BAUDS[0], **self._choice}).connect
        else:
            picking = {key: value for key, value in self._choice.items() if key != "start_command"}
            settings = from_table(BluetoothSettings, {"name": "probe", **picking})
            self._radio = EveryCharacteristic(settings, self._choice.get("start_command", ""))
            connect = self._radio.connect
        self._listener = Listener(connect, KEPT_BYTES, BAUDS[0])

    @property
    def alarm(self) -> str:
        return self._listener.status.alarm

    def stop(self) -> None:
        """Can take seconds."""
        self._listener.stop()

    def work_out(self, progress: Progress = silent, taken: Collection[str] = ()) -> list[Proposal]:
        """One proposal, or two with the likelier first. No name is one of `taken`. Raises a `DeviceError`."""
        self._await_first_data(progress)
        if known := self._known_kind():
            return [Proposal(device_from_table({**known, "name": self._name(taken), **self._picking()}))]
        if self._radio or "baud" in self._choice:
            readings, link = self._settle(progress, patient=True), {}
        else:
            readings, baud = self._scan_bauds(progress)
            link = {"baud": baud}
        preferred = None if must_choose(readings) else readings[0]
        return [replace(self._proposal(each, link, taken), preferred=each is preferred) for each in readings]

    def recent(self, device: DescribedSettings, seconds: float) -> np.ndarray:
        """(channels, samples), as sent."""
        since_s = self._listener.now_s() - seconds
        return decode(device.layout, [x for x in self._chunks() if x.arrival_s > since_s]).values[device.rows]

    def _chunks(self) -> list[Chunk]:
        return [chunk for chunk in self._listener.chunks() if chunk.origin == self._origin]

    def _wait(self, progress: Progress, share: float = 0.0) -> None:
        progress(share)
        if not self._listener.is_open and (alarm := self.alarm):
            raise DeviceError(alarm)
        time.sleep(POLL_S)

    def _await_first_data(self, progress: Progress) -> None:
        while not (self._listener.chunks() or (self._listener.is_open and (self.alarm or self._polar_kind()))):
            self.activity = self._listener.status.waiting or tr("Connecting…")
            self._wait(progress)
        if self._polar_kind():
            return
        # A boot message may come seconds before the samples.
        end_s = self._listener.now_s() + (FIRST_DATA_S if self._listener.chunks() else 0)
        while not self._flows() and self._listener.now_s() < end_s:
            self._wait(progress)
        if self._radio:
            senders = self._senders()
            self._origin = next((uuid for uuid in senders if uuid != _HEART_RATE), senders[0] if senders else "")

    def _flows(self) -> bool:
        since_s = self._listener.now_s() - 3 * GLANCE_S
        arrivals_s = [chunk.arrival_s for chunk in self._listener.chunks() if chunk.arrival_s > since_s]
        return len(arrivals_s) > 2 and arrivals_s[-1] - arrivals_s[0] > GLANCE_S

    def _senders(self) -> list[str]:
        """The characteristics that have sent anything, the busiest first."""
        sizes = Counter[str]()
        for chunk in self._listener.chunks():
            sizes[chunk.origin] += len(chunk.data)
        return [uuid for uuid, _ in sizes.most_common()]

    def _polar_kind(self) -> type[DeviceSettings] | None:
        name = self._listener.learnt.get("advertised_name", "")
        return next((kind for kind in POLAR_KINDS if name.startswith(kind.usual_name)), None)

    def _known_kind(self) -> dict[str, Any] | None:
        kind = self._polar_kind() or (StrapSettings if self._origin == _HEART_RATE else None)
        return {"kind": kind.kind, **kind.example} if kind else None

    def _pause(self, progress: Progress, seconds: float) -> None:
        end_s = self._listener.now_s() + seconds
        while self._listener.now_s() < end_s:
            self._wait(progress)

    def _settle(self, progress: Progress, patient: bool) -> list[Reading]:
        if not (chunks := self._chunks()):
            raise Unsettled(_silence_text())
        start_s = chunks[0].arrival_s
        try:
            readings = self._infer_at(start_s, LISTEN_S, progress)
            first, samples = readings[0], readings[0].values.shape[1]
            enough = max(ENOUGH_FRAMES * first.layout.frame_samples, first.rate_hz * LISTEN_S / 2)
            if len(readings) == 1 and samples >= enough:
                return readings
        except Unsettled:
            data = joined(self._chunks())
            if not (patient or looks_like_text(data) or len(data) < ENOUGH_BYTES):
                raise
        return self._infer_at(start_s, 2 * LISTEN_S, progress)

    def _infer_at(self, start_s: float, seconds: float, progress: Progress) -> list[Reading]:
        self.activity = tr("Listening…")
        while (share := (self._listener.now_s() - start_s) / seconds) < 1:
            self._wait(progress, share)
        self.activity = tr("Working out the packet…")
        if not (chunks := self._chunks()):
            raise Unsettled(_silence_text())
        return infer(chunks, packets=bool(self._radio))

    def _scan_bauds(self, progress: Progress) -> tuple[list[Reading], int]:
        failures: list[tuple[str, int]] = []
        unproven: tuple[list[Reading], int] | None = None
        heard = bool(self._chunks())
        for baud in BAUDS:
            chunks = self._glance(baud, progress)
            heard |= bool(chunks)
            if unproven and baud == BAUDS[1] and still_fits(unproven[0][0], chunks):  # USB ignores the setting
                break
            if not chunks or not has_structure(chunks):
                continue
            try:
                readings = self._settle(progress, patient=False)
            except Unsettled as error:
                # Readable text proves the rate, and the same result twice shows that the rate makes no difference.
                data = joined(self._chunks())
                again = any(text == str(error) and abs(len(data) - size) < 0.05 * size for text, size in failures)
                if again or looks_like_text(data):
                    raise
                failures.append((str(error), len(data)))
                continue
            if is_proven(readings[0]):
                return readings, baud
            # A wrong rate loses bits, and so leaves fewer different values than the right one.
            if not unproven or len(np.unique(readings[0].values)) > len(np.unique(unproven[0][0].values)):
                unproven = readings, baud
        if unproven:
            self._listener.set_baud(unproven[1])
            return unproven
        if failures or not heard:
            raise Unsettled(failures[0][0] if failures else _silence_text())
        # Long frames, and frames with no fixed byte, show nothing at a glance.
        self._glance(BAUDS[0], progress)
        return self._settle(progress, patient=False), BAUDS[0]

    def _glance(self, baud: int, progress: Progress) -> list[Chunk]:
        self.activity = tr("Trying {baud} baud…", baud=baud)
        self._listener.set_baud(baud)
        self._pause(progress, QUIET_GLANCE_S)
        if self._chunks():
            self._pause(progress, GLANCE_S - QUIET_GLANCE_S)
            if len(joined(self._chunks())) < GLANCE_BYTES:
                self._pause(progress, 2 * GLANCE_S)
        return self._chunks()

    def _picking(self) -> dict[str, Any]:
        return {key: self._choice[key] for key in ("port", "advertised_name", "address") if key in self._choice}

    def _name(self, taken: Collection[str]) -> str:
        return unused_name(_plain_name(self._listener.learnt.get("advertised_name", "")) or tr("Sensor"), taken)

    def _proposal(self, reading: Reading, link: dict[str, Any], taken: Collection[str]) -> Proposal:
        layout, notes = reading.layout, list(reading.notes)
        table = {"name": self._name(taken), "rate_hz": reading.rate_hz, **self._choice, **link}
        if self._radio:
            table |= {"kind": "ble", **self._radio.settings_for(self._origin)}
            if others := ", ".join(uuid for uuid in self._senders() if uuid != self._origin):
                notes.append(
                    tr("A device records one characteristic. These also send, and are left out: {uuids}.", uuids=others)
                )
        else:
            # A board with USB of its own can outrun the rate that the port is set to.
            needed = BITS_PER_BYTE * layout.frame_bytes * reading.rate_hz / layout.frame_samples
            if layout.format == "binary" and needed > table["baud"]:
                table["baud"] = min((baud for baud in BAUDS if baud >= needed), default=round(needed) + 1)
            table["kind"] = "serial"
        channels = _channels(reading, taken)
        device = device_from_table({**table, "packet": to_table(layout), "channel": channels})
        rows = (reading.values[channel["column"] - 1] for channel in channels)
        return Proposal(device, tuple(notes), tuple(float(np.sort(x)[len(x) // 2]) for x in rows))


def _silence_text() -> str:
    return tr("The sensor sends nothing. Check that it is on and running its firmware, or give its start command.")


def _plain_name(text: str) -> str:
    printable = "".join(letter for letter in text if letter.isprintable())
    return re.sub(r"[/\\]", "_", printable)[: LONGEST_NAME - 4].strip(" .")


def unused_name(name: str, taken: Collection[str]) -> str:
    used = {other.casefold() for other in taken}
    candidates = (name, *(f"{name}_{number}" for number in range(2, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate.casefold() not in used)


def _channels(reading: Reading, taken: Collection[str]) -> list[dict[str, Any]]:
    channels: list[dict[str, Any]] = []
    for number, (column, x) in enumerate(zip(reading.columns, reading.values, strict=True), 1):
        if number == reading.layout.counter_column:
            continue
        label, role = _plain_name(column.label), guess_role(column.label, column.unit)
        if column.ramp:
            label, role = label or ("time" if column.unit else "count"), "other"
        elif role == "other" and not names_other_sensor(label):
            role = role_from_waveform(x, reading.rate_hz)
        name = label or (role if role != "other" else f"value_{len(channels) + 1}")
        name = unused_name(name, [*taken, *(channel["name"] for channel in channels)])
        polarity = guess_polarity(x, reading.rate_hz, role)
        channels.append({"name": name, "role": role, "unit": column.unit, "polarity": polarity, "column": number})
    return channels


def _packet_text(layout: PacketLayout) -> str:
    if layout.format == "text":
        parts = [tr("Lines such as {pattern}", pattern=layout.pattern.replace("{}", "…"))]
    else:
        parts = [tr("Frames of {size} bytes", size=layout.frame_bytes)]
        parts += [tr("opening with {sync}", sync=layout.sync)] if layout.sync and not layout.sync_mask else []
        kinds = {"u": tr("unsigned"), "s": tr("signed"), "f": tr("float")}
        formats = [(field.bits, field.kind) for field in layout.bit_fields]
        for (bits, kind), count in Counter(
            formats or [(8 * layout.sample_bytes, layout.sample_type[0])] * layout.columns
        ).items():
            parts.append(tr("{count} × {bits}-bit {kind}", count=count, bits=bits, kind=kinds[kind]))
        if max((bits for bits, _ in formats), default=8 * layout.sample_bytes) > 8:
            parts.append(choice_text(layout.byte_order).lower())
    parts += [tr("{count} samples at a time", count=layout.frame_samples)] if layout.frame_samples > 1 else []
    parts += [tr("a counter")] if layout.has_counter else []
    parts += [tr("checksum ({kind})", kind=choice_text(layout.checksum))] if layout.checksum != "none" else []
    parts += [choice_text(layout.stuffing)] if layout.stuffing != "none" else []
    return "; ".join(parts) + ("" if parts[-1].endswith("…") else ".")
