"""EDF+ and BDF+, written a block of records at a time so that a long session need not fit in memory."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from pathlib import Path

import numpy as np

from app.formats.conventions import GAP_PREFIX, NAME_PREFIX, ROLE_PREFIX, SIMULATED
from app.formats.parsed_file import printable
from app.formats.samples import Computed
from app.formats.tables.stamps import MONTHS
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
from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Session
from app.text import tr

BLOCK_SAMPLES = 1 << 20
FIELD = 8  # characters for a number in the header
MAX_RECORD_S = 32
MAX_ANNOTATION_BYTES = 500  # EDFlib, which most viewers use, keeps no more


@dataclass(frozen=True)
class _EdfSignal:
    grid: Gridded
    label: str
    per_record: int
    low: str  # the physical range, as the header spells it
    high: str
    steps: int  # from the digital minimum to the maximum
    exact: bool

    @property
    def step(self) -> float:
        return (float(self.high) - float(self.low)) / self.steps

    def digital(self, first: int, stop: int) -> np.ndarray:
        """(records, samples). The digital minimum is kept for gaps."""
        values = self.grid.read(first * self.per_record, stop * self.per_record)
        counts = np.nan_to_num(np.clip(np.rint((values - float(self.low)) / self.step), 1, self.steps), nan=0)
        return (counts - (self.steps + 1) // 2).astype("<i4").reshape(stop - first, -1)


def _spelled(value: float, rounding: str) -> str:
    """The nearest number on the given side that fits a field."""
    for digits in range(FIELD, 0, -1):
        number = Context(digits, rounding).create_decimal(Decimal(value)).normalize()
        for text in (f"{number:f}", f"{number:E}".replace("+", "")):
            if len(text) <= FIELD:
                return text
    return "0"


def _signal(channel: Channel, label: str, per_record: int, record_s: float, start_s: float, steps: int) -> _EdfSignal:
    grid, values = Gridded(channel, per_record / record_s, start_s), extent(channel)
    low, high = f"{values.low - 1:.0f}", f"{values.low - 1 + steps:.0f}"
    exact = values.whole and values.high - values.low < steps and max(len(low), len(high)) <= FIELD
    if not exact:
        margin = 2 * ((values.high - values.low) or abs(values.high) or 1.0) / steps
        low, high = _spelled(values.low - margin, ROUND_FLOOR), _spelled(values.high, ROUND_CEILING)
    return _EdfSignal(grid, label, per_record, low, high, steps, exact and grid.offset is not None)


def _record(rates_hz: Sequence[float]) -> tuple[str, list[int]]:
    """A record's length in seconds, as the header spells it, and each channel's samples in it."""
    for length_s in range(1, MAX_RECORD_S + 1):
        if all(abs(rate_hz * length_s - round(rate_hz * length_s)) < 1e-9 for rate_hz in rates_hz):
            return str(length_s), [round(rate_hz * length_s) for rate_hz in rates_hz]
    if len(set(rates_hz)) > 1:
        return "1", [math.ceil(rate_hz) for rate_hz in rates_hz]
    rate_hz = rates_hz[0]
    options = [
        (f"{count / rate_hz:.6f}"[:FIELD], count) for count in range(math.ceil(rate_hz / 2), math.ceil(2 * rate_hz) + 1)
    ]
    length, count = min(options, key=lambda option: abs(option[1] / float(option[0]) - rate_hz))
    return length, [count] * len(rates_hz)


def _tal(onset_s: float, duration_s: float = 0.0, text: str = "") -> bytes:
    duration = f"\x15{duration_s:.6f}" if duration_s else ""
    short = printable(text).encode()[:MAX_ANNOTATION_BYTES].decode(errors="ignore")
    return f"{onset_s:+.6f}{duration}\x14{short}\x14\0".encode()


def _gap_events(signal: _EdfSignal, records: int) -> list[Marker]:
    """Wherever the signal holds no sample: in its gaps, and before or after the channel."""
    grid = signal.grid
    samples = Computed(records * signal.per_record, float, grid.read)
    gaps_s = Channel(ChannelInfo(signal.label), samples, Clock.uniform(grid.rate_hz, grid.start_s)).gaps_s()
    return [Marker(first_s, GAP_PREFIX + signal.label, last_s - first_s) for first_s, last_s in gaps_s]


def write(session: Session, path: Path, progress: Progress) -> list[str]:
    channels, width = sampled_channels(session), 3 if path.suffix.lower() == ".bdf" else 2
    start_s = min(channel.start_s for channel in channels)
    length, counts = _record(steady_rates_hz(channels))
    labels = short_names(channels, 16, taken=("EDF Annotations", "BDF Annotations", "Status"))
    signals = [
        _signal(channel, label, count, float(length), start_s, 256**width - 1)
        for channel, label, count in zip(channels, labels, counts, strict=True)
    ]
    records = max(math.ceil(signal.grid.count / signal.per_record) for signal in signals)
    gaps = [event for signal in signals for event in _gap_events(signal, records)]
    names = [
        Marker(start_s, f"{NAME_PREFIX}{x.label} = {x.grid.channel.name}")
        for x in signals
        if x.label != x.grid.channel.name
    ]
    start = session.info.start and session.info.start + timedelta(seconds=start_s)
    start = start if start and 1985 <= start.year <= 2084 else None
    lead_s = start.microsecond / 1e6 if start else 0.0  # the header's time is in whole seconds
    events = sorted([*names, *text_events(session), *gaps], key=lambda event: event.time_s)
    tals = [_tal(max(x.time_s - start_s, 0.0) + lead_s, x.duration_s, x.text or "marker") for x in events]
    share = math.ceil(len(tals) / records)  # any record may hold any annotation
    notes = [_tal(lead_s + at * float(length)) + b"".join(tals[at * share : (at + 1) * share]) for at in range(records)]
    note_bytes = width * math.ceil(max(map(len, notes)) / width)

    with path.open("wb") as file:
        file.write(_header(session, start, signals, records, length, width, note_bytes // width))
        step = max(1, BLOCK_SAMPLES // sum(counts))
        for first in range(0, records, step):
            stop = min(first + step, records)
            digital = np.hstack([signal.digital(first, stop) for signal in signals])
            samples = digital.view(np.uint8).reshape(stop - first, -1, 4)[:, :, :width].reshape(stop - first, -1)
            texts = np.array(notes[first:stop], dtype=f"S{note_bytes}").view(np.uint8).reshape(stop - first, -1)
            file.write(np.hstack([samples, texts]).tobytes())
            progress(stop / records)

    notices = grid_notices([signal.grid for signal in signals], labels)
    notices += rounding_notices(8 * width, [(x.grid.channel, x.step) for x in signals if not x.exact])
    if gaps:
        notices.append(
            tr(
                "This format has no missing samples. Gaps, and the rest of the last record, hold the lowest value "
                'and are annotated "gap"; other programs may take them for signal.'
            )
        )
    return notices


def _header(
    session: Session,
    start: datetime | None,
    signals: list[_EdfSignal],
    records: int,
    length: str,
    width: int,
    notes: int,
) -> bytes:
    kind, low = "BDF" if width == 3 else "EDF", -(256**width) // 2
    date = f"{start:%d}-{MONTHS[start.month - 1].upper()}-{start:%Y}" if start else "X"
    equipment = f"PulseBench_{SIMULATED}" if session.info.simulated else "PulseBench"
    fields: list[tuple[object, int]] = [
        ("\xffBIOSEMI" if width == 3 else "0", 8),
        (f"{_word(session.info.subject)} X X X", 80),
        (f"Startdate {date} X {_word(session.info.operator)} {equipment}", 80),
        (f"{start or datetime(1985, 1, 1):%d.%m.%y%H.%M.%S}", 16),
        (256 * (len(signals) + 2), 8),
        (f"{kind}+C", 44),
        (records, 8),
        (length, 8),
        (len(signals) + 1, 4),
    ]
    rows = [
        (
            x.label,
            ROLE_PREFIX + x.grid.channel.role,
            to_ascii(x.grid.channel.info.unit),
            x.low,
            x.high,
            low,
            -low - 1,
            "",
            x.per_record,
            "",
        )
        for x in signals
    ]
    rows.append((f"{kind} Annotations", "", "", "-1", "1", low, -low - 1, "", notes, ""))
    for values, size in zip(zip(*rows, strict=True), (16, 80, 8, 8, 8, 8, 8, 80, 8, 32), strict=True):
        fields += [(value, size) for value in values]
    return "".join(str(value)[:size].ljust(size) for value, size in fields).encode("latin-1")


def _word(text: str) -> str:
    return to_ascii(text).replace(" ", "_")[:30] or "X"
