"""The packet inspector: a device's raw bytes, and what a layout makes of them."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from app.acquisition.devices.described import DescribedSettings
from app.acquisition.probe.lines import looks_like_text
from app.acquisition.probe.listening import Listener
from app.acquisition.probe.reading import joined
from app.acquisition.wire.checksums import CHECKSUMS
from app.acquisition.wire.decoders import decoder_for
from app.acquisition.wire.layout import EACH_PACKET, Frame, PacketLayout, Rejected, parse_hex
from app.acquisition.wording import choice_text
from app.errors import InputError
from app.text import tr

SHOWN_BYTES, MEASURED_BYTES = 8000, 60_000
DUMP_BYTES = 16
MOST_PASTED_BYTES = 20_000
TRIAL_FRAMES, LATEST_CHECKSUM_START = 4, 12
RATE_AFTER_S = 2.0
RATE_TOLERANCE = 0.1


@dataclass(frozen=True)
class Inspection:
    data: bytes
    items: list[Frame | Rejected]
    values: np.ndarray  # (channels, n), as sent
    summary: str
    warnings: list[str]


def pasted_bytes(text: str, layout: PacketLayout) -> bytes:
    """Hex; for a text layout, the lines themselves."""
    try:
        data = text.encode(errors="replace") if layout.format == "text" else parse_hex(text[: 8 * MOST_PASTED_BYTES])
    except ValueError as error:
        raise InputError(str(error)) from None
    if len(data) > MOST_PASTED_BYTES:
        raise InputError(tr("Paste at most {most} bytes.", most=MOST_PASTED_BYTES))
    return data


def inspect(
    settings: DescribedSettings, data: bytes, bytes_per_s: float | None = None, whole: bool = True
) -> Inspection:
    """`whole` is False for a stretch of a running stream, whose cut-off ends are no fault."""
    layout = settings.layout
    decoder = decoder_for(layout, from_start=whole)
    items = decoder.feed(data) + (decoder.finish() if whole else [])
    frames = [item for item in items if isinstance(item, Frame)]
    if not whole and frames and isinstance(items[0], Rejected) and items[0].frames < 1:
        del items[0]
    values = np.concatenate([np.empty((layout.columns, 0)), *(frame.values for frame in frames)], axis=1)
    rejected = [item for item in items if isinstance(item, Rejected)]
    summary = tr(
        "Frames decoded: {frames}. Bytes rejected: {rejected} of {total}.",
        frames=len(frames),
        rejected=sum(len(item.raw) for item in rejected),
        total=len(data),
    )
    warnings = [settings.unrecorded_warning, _counter_warning(layout, frames)]
    if layout.format == "binary" and not frames and len(data) > 20 and looks_like_text(data):
        warnings.append(tr("These bytes are text. Set the format to text."))
    elif rejected:
        warnings.append(_length_warning(layout, data) or ("" if frames else _checksum_hint(layout, data)))
    if bytes_per_s and frames:
        rate_hz = bytes_per_s * values.shape[1] / len(data)
        summary += " " + tr("About {rate:.0f} samples a second.", rate=rate_hz)
        if abs(rate_hz / settings.rate_hz - 1) > RATE_TOLERANCE:
            warnings.append(tr("The rig says {rate:g} Hz. Check the rate and the columns.", rate=settings.rate_hz))
    return Inspection(data, items, values[settings.rows], summary, [warning for warning in warnings if warning])


def _length_warning(layout: PacketLayout, data: bytes) -> str:
    if layout.format == "text" or layout.sync_mask or not (sync := bytes.fromhex(layout.sync)):
        return ""
    if sync not in data:
        return tr("The sync bytes never occur. Look for what every frame begins with, and check the baud rate.")
    spacings = Counter(len(between) + len(sync) for between in data.split(sync)[1:-1])
    if spacings and (usual := spacings.most_common(1)[0][0]) != layout.frame_bytes:
        return tr(
            "The sync bytes recur every {found} bytes, but this layout has {described}.",
            found=usual,
            described=layout.frame_bytes,
        )
    return ""


def _checksum_hint(layout: PacketLayout, data: bytes) -> str:
    """Firmware notes seldom say exactly which checksum it is, so try those of the same size."""
    if layout.format == "text" or not layout.sync:
        return ""
    start = data.find(bytes.fromhex(layout.sync))
    trial = data[start : start + TRIAL_FRAMES * layout.frame_bytes]
    names = [name for name, checksum in CHECKSUMS.items() if 0 < checksum.size == CHECKSUMS[layout.checksum].size]
    for name, first in product(names, range(min(layout.samples_at, LATEST_CHECKSUM_START) + 1)):
        items = decoder_for(replace(layout, checksum=name, checksum_from=first)).feed(trial)
        if len(items) > 1 and all(isinstance(item, Frame) for item in items):
            return tr("These frames fit the checksum {name}, starting at {first}.", name=choice_text(name), first=first)
    return ""


def _counter_warning(layout: PacketLayout, frames: list[Frame]) -> str:
    counts = [frame.counter for frame in frames if frame.counter is not None]
    steps = Counter((later - earlier) % layout.counter_modulus for earlier, later in pairwise(counts))
    if steps and (usual := steps.most_common(1)[0][0]) != layout.counter_step:
        return tr(
            "The counter advances by {found} a frame, but this layout expects {described}.",
            found=usual,
            described=layout.counter_step,
        )
    return ""


def hex_dump(inspection: Inspection) -> str:
    """Every byte, in hex and as text. A frame starts a new line, so that its parts stand in columns."""
    data, edges = inspection.data, {0, len(inspection.data)}
    at = 0
    for item in inspection.items:
        if isinstance(item, Frame) and (found := data.find(item.raw, at)) >= 0:
            edges.add(found)
            at = found + len(item.raw)
    lines = []
    for start, stop in pairwise(sorted(edges)):
        for first in range(start, stop, DUMP_BYTES):
            piece = data[first : min(stop, first + DUMP_BYTES)]
            letters = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in piece)
            lines.append(f"{first:5}  {piece.hex(' ').upper():{3 * DUMP_BYTES}} {letters}")
    return "\n".join(lines)


class Capture:
    """Keeps a device's newest bytes undecoded, from its creation until `stop`, so any layout can be tried on them."""

    def __init__(self, settings: DescribedSettings) -> None:
        self._listener = Listener(settings.connect, MEASURED_BYTES)

    @property
    def alarm(self) -> str:
        return self._listener.status.alarm

    def inspect(self, settings: DescribedSettings) -> Inspection:
        chunks = self._listener.chunks()
        elapsed_s = chunks[-1].arrival_s - chunks[0].arrival_s if chunks else 0.0
        bytes_per_s = len(joined(chunks[1:])) / elapsed_s if elapsed_s > RATE_AFTER_S else None
        # Whole chunks, since a notification may be all that marks the start of a frame.
        older = np.cumsum([len(chunk.data) for chunk in reversed(chunks)]) < SHOWN_BYTES
        between = b"\n" if settings.layout.format == "text" and settings.layout.line_end == EACH_PACKET else b""
        data = b"".join(chunk.data + between for chunk in chunks[-1 - int(older.sum()) :])
        return inspect(settings, data, bytes_per_s, whole=False)

    def stop(self) -> None:
        """Can take seconds. What was captured can still be inspected."""
        self._listener.stop()
