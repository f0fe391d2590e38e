"""PhysioNet's WFDB records, with the annotation files beside them."""

import warnings
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.parsed_file import ParsedFile
from app.formats.samples import SampleBuffer
from app.formats.timing import from_segments
from app.formats.writers.common import NAME_PREFIX, ROLE_PREFIX, SIMULATED, WFDB_SPAN, unescaped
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
    record = parsed.path.resolve().with_suffix("")
    try:
        header = wfdb.rdheader(str(record))
        limits.check_channels(header.n_sig)
        limits.check_length(header.sig_len or 0, header.fs)
        _add_signals(parsed, record, header, progress)
    except FileNotFoundError as error:
        name = Path(error.filename or "").name
        raise InputError(tr("The record's file {name} is missing. Put it in the same folder.", name=name)) from error
    if header.base_date and header.base_time is not None:
        parsed.start = datetime.combine(header.base_date, header.base_time)
    for path in sorted(record.parent.iterdir()):
        if path.stem == record.name and _may_annotate(path, getattr(header, "file_name", None) or []):
            _add_annotations(parsed, path, header.fs)


def _parts(record: Path, header: Any) -> Iterator[tuple[int, Any]]:
    """Each stretch of signals with its first frame. Segments are read singly, as each has its own signals and gains."""
    if isinstance(header, wfdb.MultiRecord):
        offset = 0
        for name, length in zip(header.seg_name, header.seg_len, strict=True):
            if name != "~" and length:
                segment = record.with_name(name)
                yield from ((offset + first, x) for first, x in _parts(segment, wfdb.rdheader(str(segment))))
            offset += length
    elif header.n_sig and (not header.sig_len or "8" in header.fmt):  # format 8 holds differences from the start
        yield 0, wfdb.rdrecord(str(record), smooth_frames=False)
    elif header.n_sig:
        step = max(1, BLOCK_SAMPLES // sum(header.samps_per_frame))
        for first in range(0, header.sig_len, step):
            yield first, wfdb.rdrecord(str(record), first, min(first + step, header.sig_len), smooth_frames=False)


def _add_signals(parsed: ParsedFile, record: Path, header: Any, progress: Progress) -> None:
    signals: dict[tuple[str, str, int, int], tuple[SampleBuffer, list[int], list[int]]] = {}
    for first, part in _parts(record, header):
        names = [name or f"signal {at}" for at, name in enumerate(part.sig_name)]
        for at, (name, values) in enumerate(zip(names, part.e_p_signal, strict=True)):
            key = (name, part.units[at], part.samps_per_frame[at], names[:at].count(name))
            samples, firsts, counts = signals.setdefault(key, (parsed.buffer(), [], []))
            samples.append(values)
            firsts.append(first)
            counts.append(len(values))
        progress(0.95 * first / (header.sig_len or 1))
    described = dict(comment.partition(" = ")[::2] for comment in header.comments or [])
    for (name, unit, per_frame, _), (samples, firsts, counts) in signals.items():
        role = described.get(ROLE_PREFIX + name)
        info = ChannelInfo(unescaped(described.get(NAME_PREFIX + name, name)), role if role in ROLES else "other", unit)
        parsed.add(info, samples, from_segments(header.fs * per_frame, np.array(firsts) / header.fs, np.array(counts)))
    parsed.simulated = SIMULATED in described
    parsed.notes = "\n".join(x for x in header.comments or [] if not x.startswith((ROLE_PREFIX, NAME_PREFIX)))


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
