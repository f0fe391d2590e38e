"""WFDB headers as PhysioNet's own databases have them, made into what the wfdb package accepts."""

import os
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np

from app.formats.tables.stamps import read_moment
from app.session.encoding import read_with_encoding
from app.session.files import writing

MAX_BYTES = 5_000_000
_BYTES_PER_SAMPLE = {8: 1, 80: 1, 16: 2, 61: 2, 160: 2, 24: 3, 32: 4, 212: 3 / 2, 310: 4 / 3, 311: 4 / 3}
_FORMAT = re.compile(r"(\d+)(?:x(\d+))?(?::\d+)?(?:\+(\d+))?")
_PLAIN_RECORD = re.compile(
    r"[-\w]+\s+\d+\s+\S+\s+[1-9]\d*(\s+([01]?\d|2[0-3])(:[0-5]?\d){2}(\.\d{1,6})?(\s+\d\d?/\d\d?/\d{4})?)?", re.ASCII
)
_PLAIN_SIGNAL = re.compile(r"[-\w]+\.?\w* \S+( -?[\d.]+(\(-?\d+\))?(/[\w/%^]+)?( -?\d+){5} [ -~]+)?", re.ASCII)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SCALE = re.compile(
    rf"(?P<gain>{_NUMBER})(?:\((?P<baseline>{_NUMBER})\))?(?:[/ ](?P<unit>\S*(?: [^\s\d-]\S*)??)(?= {_NUMBER}\b|$))??"
    rf"(?P<numbers>(?: {_NUMBER}(?= |$)){{1,5}}|$)(?P<name>.*)"
)


class SignalLine(NamedTuple):
    """The wfdb package reads on past a field that it does not expect, and so takes a wrong gain or baseline."""

    name: str = ""
    unit: str = "mV"  # the format's own default
    scale: str = ""  # the fields after the format, as plain numbers

    @classmethod
    def parse(cls, fields: list[str]) -> "SignalLine":
        if not (text := " ".join(fields[2:])):
            return cls()
        if not (found := _SCALE.fullmatch(text)):
            raise ValueError(text)
        baseline = f"({round(float(found['baseline']))})" if found["baseline"] else ""
        numbers = (str(round(float(number))) for number in found["numbers"].split())
        gain = np.format_float_positional(float(found["gain"]), trim="0")
        return cls(found["name"].strip(), found["unit"] or "mV", " ".join([gain + baseline, *numbers]))


class RecordHeader:
    """`lines` has the fields of each signal, or of each segment if `segmented`."""

    def __init__(self, path: Path) -> None:
        text, self.encoding = read_with_encoding(path, MAX_BYTES)
        filled = [line.strip() for line in text.split("\n") if line.strip()]
        self.path = path
        self.comments = [line.strip(" \t#") for line in filled if line.startswith("#")]
        self._record, *body = (line for line in filled if not line.startswith("#"))
        name, count = re.split(r"\s+(?=\d+(?:\s|$))", self._record.partition(" #")[0], maxsplit=1)
        count, *rest = count.split()
        self.lines = [line.split(maxsplit=8) for line in body]
        self.segmented = bool(re.search(r"/\d+$", name)) and all(len(x) == 2 and "." not in x[0] for x in self.lines)
        self.lines = self.lines if self.segmented else self.lines[: int(count)]
        self.signals = [] if self.segmented else list(map(SignalLine.parse, self.lines))
        self.rate_hz = float(re.split(r"[/(]", rest[0])[0]) if rest else 250.0  # the format's own default
        stated = len(rest) > 1 and rest[1].isdecimal()
        self.stated_frames = int(rest[1]) if stated else 0
        self.when = rest[1 + stated :]

    @property
    def start(self) -> datetime | None:
        """From a time and a whole date, in either order."""
        ordered = sorted(self.when, key=lambda text: ":" in text)
        return read_moment(" ".join(ordered), day_first=True) if len(ordered) == 2 else None

    def beside(self, name: str) -> Path:
        """A file that the header names. The folder that it was written in is usually gone."""
        written = PureWindowsPath(name)
        below = self.path.parent.joinpath(*written.parts)
        inside = not written.anchor and ".." not in written.parts and below.is_file()
        if inside or self.path.with_name(written.name).is_file():
            return below if inside else self.path.with_name(written.name)
        alike = (path for path in self.path.parent.iterdir() if path.name.lower() == written.name.lower())
        return next(alike, self.path.with_name(written.name))  # a header from Windows may have another letter case

    def frames(self) -> int:
        """As many as the header states and every signal file holds; 0 if that is unknown."""
        frame_bytes, offsets = Counter[str](), {}
        for name, layout, *_ in self.lines:
            found = _FORMAT.fullmatch(layout)
            if not found or int(found[1]) not in _BYTES_PER_SAMPLE:  # compressed
                return self.stated_frames
            frame_bytes[name] += round(6 * _BYTES_PER_SAMPLE[int(found[1])]) * int(found[2] or 1)  # in sixths
            offsets[name] = int(found[3] or 0)
        held = [6 * (self.beside(name).stat().st_size - offsets[name]) // size for name, size in frame_bytes.items()]
        return max(0, min([*held, self.stated_frames] if self.stated_frames else held, default=0))

    @contextmanager
    def readable(self, frames: int) -> Iterator[str]:
        """The name of the record itself if it is regular; else of a regular one, linked to the same signal files."""
        signals = [" ".join(fields) for fields in self.lines]
        plain = _PLAIN_RECORD.fullmatch(self._record) and (len(self.when) < 2 or self.start)
        regular = plain and int(self._record.split()[1]) == len(signals) and self.encoding.name == "utf-8"
        in_place = all(self.beside(name).name == name for name, *_ in self.lines)
        if regular and in_place and all(map(_PLAIN_SIGNAL.fullmatch, signals)):
            yield str(self.path.resolve().with_suffix(""))
            return
        with tempfile.TemporaryDirectory(prefix="pulsebench-", ignore_cleanup_errors=True) as folder:
            names = {name: f"signals{at}.dat" for at, name in enumerate(dict.fromkeys(x[0] for x in self.lines))}
            for name, linked in names.items():
                source = self.beside(name).resolve(strict=True)
                try:
                    os.link(source, Path(folder, linked))
                except OSError:  # on another disk
                    with writing(Path(folder)):
                        shutil.copyfile(source, Path(folder, linked))
            lines = [f"record {len(signals)} {self.rate_hz:.10f} {frames or ''}"]
            lines += [
                f"{names[x[0]]} {x[1]} {signal.scale}" for x, signal in zip(self.lines, self.signals, strict=True)
            ]
            Path(folder, "record.hea").write_text("\n".join(lines), encoding="ascii")
            yield str(Path(folder, "record"))
