"""A WFDB record: header, signal file and annotation file, written in blocks."""

import math
import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import numpy as np

from app.errors import InputError
from app.formats.conventions import NAME_PREFIX, ROLE_PREFIX, SIMULATED, escaped
from app.formats.writers.common import (
    Gridded,
    extent,
    grid_notices,
    rounding_notices,
    sampled_channels,
    short_names,
    steady_rates_hz,
    text_events,
    to_ascii,
)
from app.progress import Progress
from app.session.annotations import Marker
from app.session.model import Session
from app.text import tr

BLOCK_SAMPLES = 1 << 20
INVALID = -(1 << 31)  # format 32's missing sample
MAX_PER_FRAME_OF_SLOWEST = 8
_NOTE, _SKIP, _AUX = 22, 59, 63  # codes of the MIT annotation format
MAX_NOTE_BYTES = 255


@dataclass
class _WfdbSignal:
    grid: Gridded
    per_frame: int
    gain: float
    exact: bool
    first: int = 0
    total: int = 0

    def digital(self, first: int, stop: int) -> np.ndarray:
        """(frames, samples). Call in order: this also keeps the header's first value and checksum."""
        values = self.grid.read(first * self.per_frame, stop * self.per_frame) * self.gain
        digital = np.nan_to_num(np.rint(values), nan=INVALID).astype("<i4")
        self.first = self.first if first else int(digital[0])
        self.total += int(digital.sum(dtype=np.int64))
        return digital.reshape(stop - first, -1)


def _frame_rate_hz(rates_hz: Sequence[float]) -> float:
    """A rate that all others are whole multiples of; failing that, the lowest."""
    frames_hz = (min(rates_hz) / parts for parts in range(1, MAX_PER_FRAME_OF_SLOWEST + 1))
    fitting = (x for x in frames_hz if all(abs(rate_hz / x - round(rate_hz / x)) < 1e-9 for rate_hz in rates_hz))
    return next(fitting, min(rates_hz))


def _signal(grid: Gridded, per_frame: int) -> _WfdbSignal:
    values = extent(grid.channel)
    largest = max(abs(values.low), abs(values.high), 1e-30)
    if values.whole and largest < -INVALID and grid.offset is not None:
        return _WfdbSignal(grid, per_frame, 1.0, exact=True)
    return _WfdbSignal(grid, per_frame, 10.0 ** math.floor(math.log10((-INVALID - 1) / largest)), exact=False)


def write(session: Session, path: Path, progress: Progress) -> list[str]:
    if not re.fullmatch(r"[-A-Za-z0-9_]+", path.stem):
        raise InputError(tr("The name of a WFDB record may hold only A to Z, digits, - and _. Choose another name."))
    channels = sampled_channels(session)
    start_s, rates_hz = min(channel.start_s for channel in channels), steady_rates_hz(channels)
    frame_hz = _frame_rate_hz(rates_hz)
    counts = [math.ceil(rate_hz / frame_hz - 1e-9) for rate_hz in rates_hz]
    signals = [_signal(Gridded(x, frame_hz * count, start_s), count) for x, count in zip(channels, counts, strict=True)]
    frames = max(math.ceil(signal.grid.count / signal.per_frame) for signal in signals)
    with path.with_suffix(".dat").open("wb") as file:
        step = max(1, BLOCK_SAMPLES // sum(counts))
        for first in range(0, frames, step):
            stop = min(first + step, frames)
            file.write(np.hstack([signal.digital(first, stop) for signal in signals]).tobytes())
            progress(stop / frames)

    names = short_names(channels, 60)
    start = session.info.start and session.info.start + timedelta(seconds=start_s)
    lines = [
        f"{path.stem} {len(signals)} {frame_hz:.12g} {frames}" + (f" {start:%H:%M:%S.%f %d/%m/%Y}" if start else "")
    ]
    for signal, name in zip(signals, names, strict=True):
        unit = re.sub(r"[^-\w^?%/]", "_", to_ascii(signal.grid.channel.info.unit)) or "NU"  # none would mean mV
        layout = f"32x{signal.per_frame}" if signal.per_frame > 1 else "32"
        gain, checksum = np.format_float_positional(signal.gain, trim="-"), (signal.total + 32768) % 65536 - 32768
        lines.append(f"{path.stem}.dat {layout} {gain}(0)/{unit} 32 0 {signal.first} {checksum} 0 {name}")
    lines += [f"# {ROLE_PREFIX}{name} = {x.role}" for name, x in zip(names, channels, strict=True)]
    lines += [
        f"# {NAME_PREFIX}{name} = {escaped(x.name)}" for name, x in zip(names, channels, strict=True) if name != x.name
    ]
    lines += [f"# subject: {escaped(session.info.subject)}"] * bool(session.info.subject)
    lines += [f"# {SIMULATED}"] * session.info.simulated
    path.with_suffix(".hea").write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")
    path.with_suffix(".ann").write_bytes(_annotations(text_events(session), start_s, frame_hz))

    notices = grid_notices([signal.grid for signal in signals], names)
    notices += rounding_notices(32, [(x.grid.channel, 1 / x.gain) for x in signals if not x.exact])
    if max(counts) > 1:
        notices.append(tr("The rates differ. Read the record with smooth_frames=False to get every sample."))
    return notices


def _annotations(events: list[Marker], start_s: float, frame_hz: float) -> bytes:
    """Comment annotations. Each ends with its exact time and length, for which the format has no place."""
    data, last = bytearray(), 0
    for event in events:
        time_s = max(event.time_s - start_s, 0.0)
        frame = max(1, round(time_s * frame_hz))  # readers take a comment at frame 0 for a definition
        ending = f" @ {time_s:.6f} s + {event.duration_s:.6f} s"
        note = (escaped(event.text)[: MAX_NOTE_BYTES - len(ending)] + ending).encode("ascii")
        if (step := frame - last) > 1023:
            data += struct.pack("<3H", _SKIP << 10, step >> 16, step & 0xFFFF)
            step = 0
        data += struct.pack("<2H", _NOTE << 10 | step, _AUX << 10 | len(note)) + note + b"\0" * (len(note) % 2)
        last = frame
    return bytes(data) + b"\0\0"
