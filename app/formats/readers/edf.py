"""EDF, EDF+ and BDF.

edfio reads the header. The records are read here, a block at a time, because edfio loads a BDF file whole and does
not tell when the records of a discontinuous file begin.
"""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

import edfio
import numpy as np

from app.errors import InputError
from app.formats import limits
from app.formats.conventions import GAP_PREFIX, NAME_PREFIX, ROLE_PREFIX, SIMULATED
from app.formats.parsed_file import ParsedFile
from app.formats.samples import SampleBuffer, blanked
from app.formats.tables.channels import add_markers, code_runs
from app.formats.tables.stamps import read_moment
from app.formats.timing import RowTiming, from_segments
from app.progress import Progress
from app.session import spans
from app.session.channel import ROLES, ChannelInfo, Clock, Excerpt
from app.session.encoding import detect_encoding
from app.text import tr

BLOCK_BYTES = 1 << 23
_FIXED, _LABEL, _BEFORE_COUNTS = 256, 16, 216  # sizes in the header, in bytes
_ANNOTATION_LABELS = (b"EDF Annotations", b"BDF Annotations")
_TAL = re.compile(rb"([-+]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")
_TRIGGER_BITS = 0xFFFF  # of a BioSemi status word


@dataclass
class _Annotations:
    record_starts_s: list[float] = field(default_factory=list)
    events: list[tuple[float, str, float]] = field(default_factory=list)

    def add(self, records: np.ndarray, keeps_time: bool) -> None:
        for record in records:
            for index, (onset, duration, texts) in enumerate(_TAL.findall(record.tobytes())):
                if keeps_time and index == 0:
                    self.record_starts_s.append(float(onset))
                self.events += [(float(onset), _decoded(x), float(duration or 0)) for x in texts.split(b"\x14") if x]


def _decoded(data: bytes) -> str:
    return data.decode(detect_encoding([data]).name, "replace")


def read(parsed: ParsedFile, progress: Progress) -> None:
    with parsed.path.open("rb") as file:
        header = file.read(_FIXED)
        count = int(header[252:256])
        limits.check_channels(count - 1)
        header += file.read(_FIXED * max(count, 0))
        width = 3 if header[0] == 0xFF else 2
        encoding = parsed.options.encoding or detect_encoding([header[1:]]).name
        with warnings.catch_warnings(action="ignore"):  # that the records are missing
            edf: Any = (edfio.read_bdf if width == 3 else edfio.read_edf)(header, header_encoding=encoding)
        labels = [header[_FIXED + _LABEL * at :][:_LABEL].strip() for at in range(count)]
        counts = [int(header[_FIXED + _BEFORE_COUNTS * count + 8 * at :][:8]) for at in range(count)]
        records = _record_count(parsed, int(header[236:244]), len(header), width * sum(counts))
        for signal in edf.signals:
            limits.check_length(records * signal.samples_per_data_record, signal.sampling_frequency)
        columns, notes = [parsed.buffer() for _ in edf.signals], _Annotations()
        for done, parts in _blocks(file, records, [width * count for count in counts]):
            annotated = [raw for raw, label in zip(parts, labels, strict=True) if label in _ANNOTATION_LABELS]
            for index, raw in enumerate(annotated):
                notes.add(raw, keeps_time=index == 0)
            sampled = [raw for raw, label in zip(parts, labels, strict=True) if label not in _ANNOTATION_LABELS]
            for column, signal, raw in zip(columns, edf.signals, sampled, strict=True):
                column.append(_physical(parsed, signal, _integers(raw, width)))
            progress(0.95 * done / records)
    _describe(parsed, edf, header)
    _add_channels(parsed, edf, columns, notes)


def _record_count(parsed: ParsedFile, stated: int, header_bytes: int, record_bytes: int) -> int:
    found = (parsed.path.stat().st_size - header_bytes) // record_bytes
    if stated > found:
        if stated > 1000 * max(found, 1):
            raise InputError(
                tr("Its header promises {stated:,} records but it holds {found:,}.", stated=stated, found=found)
            )
        parsed.notice(
            tr("The file is cut short: {found:,} of {stated:,} records are there.", found=found, stated=stated)
        )
    elif 0 < stated < found:
        parsed.notice(tr("The header counts {stated:,} records; all {found:,} were read.", found=found, stated=stated))
    return found


def _blocks(file: IO[bytes], records: int, sizes: list[int]) -> Iterator[tuple[int, list[np.ndarray]]]:
    """The records read so far, and each signal's (records, bytes) share of a block."""
    step = max(1, BLOCK_BYTES // sum(sizes))
    for first in range(0, records, step):
        count = min(step, records - first)
        block = np.frombuffer(file.read(count * sum(sizes)), np.uint8).reshape(count, -1)
        yield first + count, np.split(block, np.cumsum(sizes)[:-1], axis=1)


def _integers(raw: np.ndarray, width: int) -> np.ndarray:
    wide = np.zeros((raw.size // width, 4), np.uint8)
    wide[:, 4 - width :] = raw.reshape(-1, width)
    return wide.view("<i4").ravel() >> 8 * (4 - width)  # the shift extends the sign


def _physical(parsed: ParsedFile, signal: Any, digital: np.ndarray) -> np.ndarray:
    if _is_status(signal):
        return digital & _TRIGGER_BITS
    if signal.digital_max == signal.digital_min or signal.physical_max == signal.physical_min:
        parsed.notice(tr("{name} has no valid scale, so its values are the converter's counts.", name=signal.label))
        return digital
    gain = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
    return (digital + (signal.physical_max / gain - signal.digital_max)) * gain


def _is_status(signal: Any) -> bool:
    return isinstance(signal, edfio.BdfSignal) and signal.label == "Status"


def _describe(parsed: ParsedFile, edf: Any, header: bytes) -> None:
    day, month, year, *clock = (header[at : at + 2].decode("latin-1") for at in (168, 171, 174, 176, 179, 182))
    plus = re.match(r"Startdate (\S+)", edf.local_recording_identification)  # has the century, or X if withheld
    date = plus[1] if plus else f"{day}.{month}.{19 if year >= '85' else 20}{year}"
    parsed.start = read_moment(f"{date} {':'.join(clock)}")
    parsed.simulated = edf.local_recording_identification.endswith(SIMULATED)
    code = edf.local_patient_identification.partition(" ")[0]
    parsed.subject = "" if code == "X" else code
    patient, recording = edf.local_patient_identification, edf.local_recording_identification.split()
    # EDF+ has the code, sex, birth date and name; and after the start date, the hospital's code and the technician.
    parts = [*patient.split(), *recording[2:4]] if plus else [patient]
    parsed.note_people(*(part for part in parts if part not in ("X", "F", "M")))


def _add_channels(parsed: ParsedFile, edf: Any, columns: list[SampleBuffer], notes: _Annotations) -> None:
    names: dict[str, str] = {}
    gaps_s: dict[str, list[tuple[float, float]]] = {signal.label: [] for signal in edf.signals}
    for time_s, text, duration_s in notes.events:
        label, _, name = text.removeprefix(NAME_PREFIX).partition(" = ")
        if text.startswith(NAME_PREFIX) and label in gaps_s:
            names[label] = name
        elif text.startswith(GAP_PREFIX) and text.removeprefix(GAP_PREFIX) in gaps_s:
            gaps_s[text.removeprefix(GAP_PREFIX)].append((time_s, time_s + duration_s))
        else:
            parsed.mark(time_s, text, duration_s)
    starts_s = np.array(notes.record_starts_s)
    for signal, column in zip(edf.signals, columns, strict=True):
        rate_hz, per_record = signal.sampling_frequency, signal.samples_per_data_record
        timing = RowTiming(Clock.uniform(rate_hz, starts_s[0] if len(starts_s) else 0.0))
        paused = (np.diff(starts_s) >= 2 * per_record / rate_hz).any()  # whatever the header claims
        if len(column) and (paused or edf.reserved.endswith("+D")):
            if len(starts_s) * per_record != len(column):
                raise InputError(tr("It is discontinuous, but not every record says when it begins."))
            timing = from_segments(rate_hz, starts_s, np.full(len(starts_s), per_record))
        if _is_status(signal):
            add_markers(parsed, code_runs(column, "Status") or [], timing)
            continue
        role = signal.transducer_type.removeprefix(ROLE_PREFIX)
        info = ChannelInfo(
            names.get(signal.label, signal.label), role if role in ROLES else "other", signal.physical_dimension
        )
        gaps = spans.union(np.rint(timing.clock.sample(gaps_s[signal.label])))
        samples = blanked(column, gaps)
        if len(gaps) and gaps[-1, 1] >= len(column):  # what filled up the last record
            samples = Excerpt(samples, 0, int(np.clip(gaps[-1, 0], 0, len(column))))
        parsed.add(info, samples, timing)
