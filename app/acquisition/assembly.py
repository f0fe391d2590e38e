"""Turns a recording's journal into a session file, in one pass and little memory."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from app.acquisition.records import Batch, Header, read_batch
from app.acquisition.source import Stream
from app.acquisition.timing import Run, Timing, fit_timing
from app.progress import Progress, part
from app.session import labelling
from app.session.change import Change
from app.session.channel import Channel
from app.session.hdf5 import Hdf5Output, hdf5_output
from app.session.journal import JSON, read_journal
from app.session.model import Intervals, Session
from app.session.writer import ArrivalWriter, SampleWriter, write_description
from app.text import mark

_BUFFER_SAMPLES = 1 << 18
_MOST_EVENTS = 2000


class _Device:
    """One stream on its way into the file. Positions count from its first recorded sample."""

    def __init__(self, output: Hdf5Output, stream: Stream) -> None:
        self.stream, self.details = stream, dict(stream.details)
        self.last_arrival_s = 0.0
        self.timing: Timing | None = None
        self._writers = [SampleWriter(output, info.name) for info in stream.channels]
        self._origin: int | None = None
        self._count = self._flushed = self._stamp_count = 0
        self._samples: list[bytes] = []
        self._dtype = "<f4"
        self._stamps: list[bytes] = []
        self._arrivals = ArrivalWriter(output, stream.name)
        self._runs: dict[int, list[int]] = {}  # first and stop position, first and stop stamp
        self._reasons: dict[int, str] = {}
        self._reports: list[tuple[float, float, float]] = []

    def take_event(self, entry: dict[str, Any]) -> None:
        if entry["kind"] == "restart":
            self._reasons[entry["first"]] = entry["reason"]
        elif entry["kind"] == "details":
            self.details.update(entry["values"])
        elif entry["kind"] == "intervals":
            self._reports += [(entry["time_s"], rr_s, entry["bpm"]) for rr_s in entry["rr_s"] or [math.nan]]
            self.last_arrival_s = entry["time_s"]

    def take_batch(self, batch: Batch) -> None:
        if self._origin is None:
            self._origin = batch.first
        first = batch.first - self._origin
        if first < self._count:
            return  # A write that was retried after a failure can stand twice.
        if first > self._count:
            self._pad(first)
        self._stamps.append(batch.stamps)
        run = self._runs.setdefault(batch.run, [first, 0, self._stamp_count, 0])
        self._stamp_count += batch.blocks
        self._add(batch.samples, batch.length, batch.dtype)
        run[1], run[3] = self._count, self._stamp_count

    def _pad(self, stop: int) -> None:
        while (count := min(stop - self._count, _BUFFER_SAMPLES)) > 0:
            self._add(np.full(count * len(self._writers), np.nan, self._dtype).tobytes(), count, self._dtype)

    def _add(self, samples: bytes, count: int, dtype: str) -> None:
        if dtype != self._dtype:  # Once a batch has needed double precision, the rest get it too.
            if dtype == "<f8":
                self.flush()
                self._dtype = dtype
            samples = np.frombuffer(samples, dtype).astype(self._dtype).tobytes()
        self._samples.append(samples)
        self._count += count
        if self._count - self._flushed >= _BUFFER_SAMPLES:
            self.flush()

    def flush(self) -> None:
        samples = np.frombuffer(b"".join(self._samples), self._dtype)
        for column, writer in enumerate(self._writers):
            writer.append(samples[column :: len(self._writers)])
        if self._stamps:
            stamps = np.frombuffer(b"".join(self._stamps), "<f8").reshape(-1, 2) - [self._origin or 0, 0]
            self._arrivals.append(stamps)
            self.last_arrival_s = float(stamps[-1, 1])
        self._samples, self._stamps, self._flushed = [], [], self._count

    def finish(self, session: Session, end_s: float) -> None:
        arrivals = self._arrivals.finish()
        if self._reports:
            session.intervals[self.stream.name] = Intervals(*np.array(self._reports).T)
        if not self._writers:
            return
        origin = self._origin or 0
        if self.stream.clock:
            clock = self.stream.clock.cut(origin, origin + self._count)
        else:
            runs = [Run(first, stop, *arrivals[begin:end].T) for first, stop, begin, end in self._runs.values()]
            was_running = origin not in self._reasons and "continues" not in session.info.details
            self.timing = fit_timing(self.stream, self.details, runs, 0.0 if was_running else None)
            clock = self.timing.clock
        if end_s - clock.time_s(self._count) > self.stream.silence_s:
            self._pad(int(clock.sample(end_s)))
            self._reasons[origin + self._count] = mark("silent")
        self.flush()
        usual = mark("missing") if self.stream.clock else mark("lost")
        for info, writer in zip(self.stream.channels, self._writers, strict=True):
            samples = writer.finish()
            gaps = [gap._replace(reason=self._reasons.get(origin + gap.stop, usual)) for gap in writer.gaps]
            session.channels[info.name] = Channel(info, samples, clock, self.stream.rate_hz, gaps)


def assemble(journal: Path, header: Header, out: Path, progress: Progress) -> dict[str, int]:
    """Write the session to the new file `out`, and return how many samples each channel has."""
    with hdf5_output(out) as output:
        devices = [_Device(output, stream) for stream in header.streams]
        session, events, end_s = Session({}, header.info), [], None
        for kind, payload in read_journal(journal, part(progress, 0, 0.95)):
            if kind != JSON:
                batch = read_batch(payload)
                devices[batch.device].take_batch(batch)
            elif (entry := json.loads(payload))["kind"] == "change":
                Change.from_json(entry["change"]).apply(session)
            elif entry["kind"] == "end":
                end_s = entry["time_s"]
            elif entry["kind"] == "state":
                events.append([round(entry["time_s"], 3), header.streams[entry["device"]].name, entry["state"]])
            elif "device" in entry:
                devices[entry["device"]].take_event(entry)
        for device in devices:
            device.flush()
        for device in devices:
            device.finish(session, max(each.last_arrival_s for each in devices) if end_s is None else end_s)
        details = {
            "devices": {device.stream.name: device.details for device in devices},
            "device_events": events[:_MOST_EVENTS],
            "interrupted": end_s is None,
            "journal_bytes": journal.stat().st_size,
        }
        simulated = session.info.simulated or any(device.details.get("simulated") for device in devices)
        details = {**session.info.details, **details, **_timing_details(devices)}
        session.info = replace(session.info, simulated=simulated, details=details)
        _close_spans(session)
        write_description(output, session)
        return {name: len(channel.samples) for name, channel in session.channels.items()}


def _timing_details(devices: list[_Device]) -> dict[str, Any]:
    """What `app.session.timing` reads. The warnings are notices too, which `info` and `analyze` show."""
    timing = {
        device.stream.name: {"uncertainty_s": device.timing.uncertainty_s, "warnings": device.timing.warnings}
        for device in devices
        if device.timing
    }
    notices = [warning for device in devices if device.timing for warning in device.timing.warnings]
    return {key: value for key, value in (("timing", timing), ("notices", notices)) if value}


def _close_spans(session: Session) -> None:
    """Spans that were still open end with the signal; so does one made in the last, lost, moment."""
    end_s = session.duration_s
    labels = [
        replace(label, end_s=max(end_s, label.start_s + 0.001)) if math.isinf(label.end_s) else label
        for label in sorted(session.labels.values(), key=lambda label: label.start_s)
    ]
    session.labels = {label.id: label for label in labelling.overlay(labels)}
    open_steps = [step for step in session.steps.values() if math.isinf(step.end_s)]
    session.add(replace(step, end_s=max(end_s, step.start_s)) for step in open_steps)
