"""PhysioNet's WFDB records, with the annotation files beside them."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.conventions import NAME_PREFIX, ROLE_PREFIX, SIMULATED, WFDB_SPAN, unescaped
from app.formats.parsed_file import ParsedFile
from app.formats.readers.wfdb_header import RecordHeader, SignalLine
from app.formats.samples import SampleBuffer
from app.formats.timing import from_segments
from app.progress import Progress
from app.session.channel import ROLES, ChannelInfo
from app.text import tr

with warnings.catch_warnings(action="ignore"):  # it uses parts of pandas that are deprecated
    import wfdb

BLOCK_SAMPLES = 1 << 22
MAX_ANNOTATION_BYTES = 20_000_000
_NOT_ANNOTATIONS = {".hea", ".dat", ".mat", ".edf", ".bdf", ".h5", ".csv", ".txt", ".xws", ".zip", ".xlsx", ".pdf"}
_END_OF_ANNOTATIONS = b"\0\0"


def read(parsed: ParsedFile, progress: Progress) -> None:
    header = RecordHeader(parsed.path)
    if header.encoding.guessed:
        parsed.notice(tr("The header was read as {name}.", name=header.encoding.name))
    limits.check_channels(0 if header.segmented else len(header.lines))
    limits.check_length(header.stated_frames, header.rate_hz)
    try:
        _add_signals(parsed, header, progress)
    except FileNotFoundError as error:
        name = Path(error.filename or "").name
        raise InputError(tr("The record's file {name} is missing. Put it in the same folder.", name=name)) from error
    parsed.start = header.start
    if len(header.when) > 1 and not parsed.start:
        parsed.notice(tr('The start, "{text}", is not a whole date, and was left unknown.', text=" ".join(header.when)))
    for path in sorted(parsed.path.resolve().parent.iterdir()):
        if path.stem == parsed.path.stem and _may_annotate(path, [header.beside(x[0]).name for x in header.lines]):
            _add_annotations(parsed, path, header.rate_hz)


def _parts(parsed: ParsedFile, header: RecordHeader) -> Iterator[tuple[int, list[SignalLine], Any]]:
    """Each stretch of signals with its first frame. Segments are read singly, as each has its own signals and gains."""
    if header.segmented:
        offset = 0
        for name, length in header.lines:
            if name != "~" and int(length):
                segment = RecordHeader(header.beside(f"{name}.hea"))
                yield from ((offset + first, lines, part) for first, lines, part in _parts(parsed, segment))
            offset += int(length)
        return
    frames = header.frames()
    if frames < header.stated_frames:
        parsed.notice(
            tr(
                "The file is cut short: {found:,} of {stated:,} samples are there.",
                found=frames,
                stated=header.stated_frames,
            )
        )
    if not frames:
        return
    limits.check_length(frames, header.rate_hz)
    differences = any(re.match(r"8\b|8x", fields[1]) for fields in header.lines)  # each adds to all before it
    step = frames if differences else max(1, BLOCK_SAMPLES // len(header.lines))
    with header.readable(frames) as record:
        for first in range(0, frames, step):
            yield first, header.signals, wfdb.rdrecord(record, first, min(first + step, frames), smooth_frames=False)


def _add_signals(parsed: ParsedFile, header: RecordHeader, progress: Progress) -> None:
    signals: dict[tuple[str, str, int, int], tuple[SampleBuffer, list[int], list[int]]] = {}
    for first, lines, part in _parts(parsed, header):
        names = [line.name or f"signal {at}" for at, line in enumerate(lines)]
        for at, (name, values) in enumerate(zip(names, part.e_p_signal, strict=True)):
            key = (name, lines[at].unit, part.samps_per_frame[at], names[:at].count(name))
            samples, firsts, counts = signals.setdefault(key, (parsed.buffer(), [], []))
            samples.append(values)
            firsts.append(first)
            counts.append(len(values))
        progress(0.95 * first / max(header.stated_frames, first + 1))
    described = dict(comment.partition(" = ")[::2] for comment in header.comments)
    for (name, unit, per_frame, _), (samples, firsts, counts) in signals.items():
        role = described.get(ROLE_PREFIX + name)
        info = ChannelInfo(unescaped(described.get(NAME_PREFIX + name, name)), role if role in ROLES else "other", unit)
        starts_s = np.array(firsts) / header.rate_hz
        parsed.add(info, samples, from_segments(header.rate_hz * per_frame, starts_s, np.array(counts)))
    parsed.simulated = SIMULATED in described
    parsed.notes = "\n".join(x for x in header.comments if not x.startswith((ROLE_PREFIX, NAME_PREFIX)))


def _may_annotate(path: Path, signal_files: list[str]) -> bool:
    if path.suffix.lower() in _NOT_ANNOTATIONS or path.name in signal_files or not path.suffix or not path.is_file():
        return False
    size = path.stat().st_size
    return size % 2 == 0 and 2 < size <= MAX_ANNOTATION_BYTES and path.read_bytes().endswith(_END_OF_ANNOTATIONS)


def _add_annotations(parsed: ParsedFile, path: Path, frame_rate_hz: float) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):
            found = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    except (ValueError, IndexError, KeyError, TypeError):
        parsed.notice(tr("The annotation file {name} could not be read.", name=path.name))
        return
    for sample, symbol, note in zip(found.sample, found.symbol, found.aux_note, strict=True):
        note = note.rstrip("\0")
        if span := WFDB_SPAN.fullmatch(note):
            parsed.mark(float(span["start_s"]), unescaped(span["text"]), float(span["duration_s"]))
        else:
            parsed.mark(sample / (found.fs or frame_rate_hz), note if symbol == '"' else f"{symbol} {note}")
