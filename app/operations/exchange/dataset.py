"""Labelled windows from many sessions, in one HDF5 file for machine learning."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from app import __version__
from app.errors import InputError
from app.operations.exchange.anonymising import Pseudonyms, anonymised
from app.operations.exchange.importing import refuse_own_source
from app.progress import Progress, part, silent
from app.session import labelling, spans
from app.session.annotations import CONSENSUS, NO_GRADE, VALUES, Label
from app.session.channel import Channel
from app.session.files import new_file
from app.session.hdf5 import Growing, hdf5_output, storable
from app.session.model import Session
from app.session.scratch import PREFIX as SCRATCH_PREFIX
from app.session.store import is_session, open_session
from app.text import tr

FORMAT_NAME, FORMAT_VERSION = "pulsebench-dataset", 1
MAX_WINDOW_SAMPLES = 1_000_000
MARGIN_SAMPLES = 20  # at the dataset's rate, for the filter to settle
CHUNK_SAMPLES = 1 << 15


@dataclass(frozen=True)
class DatasetOptions:
    window_s: float = 5.0
    step_s: float | None = None  # None: one window after another
    rate_hz: float = 250.0
    roles: tuple[str, ...] | None = None  # None: all but "other"
    rater: str | None = None  # None: a row for each rater who labelled the window
    anonymous: bool = False

    def __post_init__(self) -> None:
        if not 2 <= self.window_s * self.rate_hz <= MAX_WINDOW_SAMPLES:
            raise InputError(
                tr("A window must hold 2 to {most:,} samples. Change its length or the rate.", most=MAX_WINDOW_SAMPLES)
            )
        if self.step_s is not None and self.step_s * self.rate_hz < 1:
            raise InputError(tr("The step must be at least one sample long."))


DEFAULTS = DatasetOptions()


class _Row(NamedTuple):
    """Each field becomes a dataset with one entry for each window."""

    label: str
    grade: int
    rater: str
    subject: str
    session: str
    channel: str
    role: str
    unit: str
    start_s: float
    simulated: int


@dataclass
class DatasetSummary:
    windows: Counter[str] = field(default_factory=Counter)  # by label
    sessions: int = 0
    notices: list[str] = field(default_factory=list)

    def text(self) -> str:
        counts = ", ".join(f"{tr(value)} {self.windows[value]}" for value in VALUES)
        return tr(
            "Windows: {total} ({counts}). Sessions: {sessions}.",
            total=self.windows.total(),
            counts=counts,
            sessions=self.sessions,
        )


def session_paths(paths: Iterable[Path]) -> list[Path]:
    """Files as they are, and the sessions within folders."""
    found: list[Path] = []
    for path in paths:
        inside = (each for each in path.rglob("*.h5") if not each.parent.name.startswith(SCRATCH_PREFIX))
        found += filter(is_session, sorted(inside)) if path.is_dir() else [path]
    return list(dict.fromkeys(found))


def export_dataset(
    paths: Sequence[Path],
    out: Path,
    options: DatasetOptions = DEFAULTS,
    force: bool = False,
    progress: Progress = silent,
) -> DatasetSummary:
    """A window lies wholly within one rater's verdict, and holds no gap."""
    paths, summary = session_paths(paths), DatasetSummary()
    for path in paths:
        refuse_own_source(path, out)
    rows: list[_Row] = []
    done: set[tuple[str, str]] = set()  # copies of a session, one for each rater, share its id
    with new_file(out, force) as scratch, hdf5_output(scratch) as output:
        names, count = _Names(options.anonymous), round(options.window_s * options.rate_hz)
        windows = Growing(output.file, "windows", max(1, CHUNK_SAMPLES // count), (count,))
        for at, path in enumerate(paths):
            with open_session(path) as session:
                raters = [x for x in labelling.raters(session.labels) if options.rater in (None, x)]
                raters = [x for x in raters if (session.info.id, x) not in done]
                done.update((session.info.id, x) for x in raters)
                own = part(progress, at / len(paths), (at + 1) / len(paths))
                before = len(rows)
                for row, samples in _windows(session, path, raters, names, options, own):
                    rows.append(row)
                    windows.append(samples[None])
                    output.check()
            if len(rows) == before:
                summary.notices.append(tr("{path} has no labelled window that is not there already.", path=path))
        if not rows:
            raise InputError(tr("No label covers a whole window. Label the sessions first, or choose shorter windows."))
        windows.flush()
        _describe(output.file, rows, options)
    summary.windows.update(row.label for row in rows)
    summary.sessions = len({row.session for row in rows})
    return summary


class _Names:
    """Who and what each window belongs to, numbered alike across sessions when anonymous."""

    def __init__(self, anonymous: bool) -> None:
        self.rater = Pseudonyms("rater", [CONSENSUS]) if anonymous else str
        self.subject = Pseudonyms("subject") if anonymous else str
        self._numbered = Pseudonyms("session") if anonymous else None
        self._sessions: dict[str, str] = {}

    def session(self, session: Session, path: Path) -> str:
        key = session.info.id
        if key not in self._sessions:
            name = path.stem if path.stem not in self._sessions.values() else f"{path.stem} {key[:8]}"
            self._sessions[key] = self._numbered(key) if self._numbered else name
        return self._sessions[key]


def _windows(
    session: Session, path: Path, raters: list[str], names: _Names, options: DatasetOptions, progress: Progress
) -> Iterator[tuple[_Row, np.ndarray]]:
    shown = list((anonymised(session) if options.anonymous else session).channels)
    subject, title = names.subject(session.info.subject), names.session(session, path)
    for at, channel in enumerate(session.channels.values()):
        progress(at / len(shown))
        if channel.role not in options.roles if options.roles else channel.role == "other":
            continue
        for rater in raters:
            for start_s, value, grade in _labelled_starts(
                labelling.track(session.labels, channel.name, rater), options
            ):
                progress(at / len(shown))
                if (samples := _samples(channel, start_s, options)) is not None:
                    what = shown[at], channel.role, channel.info.unit, start_s, int(session.info.simulated)
                    yield _Row(value, grade, names.rater(rater), subject, title, *what), samples


def _labelled_starts(track: list[Label], options: DatasetOptions) -> Iterator[tuple[float, str, int]]:
    """The start, verdict and grade of each window. One that spans several grades has none."""
    starts_s = [label.start_s for label in track]
    for value in VALUES:
        for first_s, last_s in spans.union(labelling.spans_of(track, value), join=1e-6):
            for start_s in np.arange(first_s, last_s - options.window_s + 1e-6, options.step_s or options.window_s):
                first, stop = np.searchsorted(starts_s, [start_s + 1e-6, start_s + options.window_s - 1e-6])
                grades = {label.grade for label in track[first - 1 : stop]}
                yield float(start_s), value, grades.pop() if len(grades) == 1 else NO_GRADE


def _samples(channel: Channel, start_s: float, options: DatasetOptions) -> np.ndarray | None:
    """The window at the dataset's rate and the right way up; None if any of it is missing."""
    positions = channel.sample(start_s + np.arange(round(options.window_s * options.rate_hz)) / options.rate_hz)
    first, stop = int(np.floor(positions[0] + 1e-6)), int(np.floor(positions[-1] + 1e-6)) + 1
    if first < 0 or stop > len(channel.samples):
        return None
    margin = int(MARGIN_SAMPLES * max(1.0, channel.rate_hz / options.rate_hz))
    low = max(0, first - margin)
    values = channel.upright(low, stop + margin)
    known = spans.runs(np.isfinite(values)) + low
    around = known[(known[:, 0] <= first) & (known[:, 1] >= stop)]
    if not len(around):
        return None
    values = values[around[0, 0] - low : around[0, 1] - low]
    if channel.rate_hz > 1.05 * options.rate_hz:
        from app.processing.common.signals import band_pass

        values = band_pass(values, channel.rate_hz, None, 0.4 * options.rate_hz, order=4)
    return np.interp(positions, np.arange(*around[0]), values).astype(np.float32)


def _describe(file: h5py.File, rows: list[_Row], options: DatasetOptions) -> None:
    for name, values in zip(_Row._fields, zip(*rows, strict=True), strict=True):
        if isinstance(values[0], str):
            encoded = [storable(value).encode() for value in values]
            file[name] = np.array(encoded, dtype=h5py.string_dtype("utf-8", max(1, *map(len, set(encoded)))))
        else:
            file[name] = np.array(values)
    file.attrs.update(
        format=FORMAT_NAME,
        format_version=FORMAT_VERSION,
        program_version=__version__,
        rate_hz=options.rate_hz,
        window_s=options.window_s,
        step_s=options.step_s or options.window_s,
    )
