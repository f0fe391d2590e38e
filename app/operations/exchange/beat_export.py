"""Beats and intervals, with people's labels and corrections worked in, as CSV or as text for Kubios."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from app.errors import InputError
from app.formats.spreadsheet import write_table
from app.operations.analysis.pipeline import Settings, analyze_session, corrected, settings_of
from app.operations.analysis.result import FUSED, Analysis, stored_analysis
from app.operations.exchange.anonymising import anonymised
from app.operations.exchange.choice import ExportOptions, good_spans
from app.processing import hrv
from app.progress import Progress
from app.session import spans
from app.session.model import Session
from app.text import tr

_BEAT_COLUMNS = ("source", "time_s", "confidence", "usable", "origin")
_INTERVAL_COLUMNS = ("source", "start_s", "end_s", "interval_ms", "usable")


@dataclass(frozen=True, eq=False)
class _Series:
    source: str
    beats_s: np.ndarray
    confidence: np.ndarray
    usable: np.ndarray  # per beat: outside every bad span
    added: np.ndarray
    normal: np.ndarray  # per interval: it counts for HRV
    kept: np.ndarray  # per interval: false where it spans beats that were left out

    def beat_rows(self) -> Iterator[tuple[object, ...]]:
        columns = (self.beats_s.round(4), self.confidence.round(3), self.usable.astype(int))
        for *values, added in zip(*(column.tolist() for column in columns), self.added, strict=True):
            yield self.source, *values, "added" if added else "detected"

    def interval_rows(self) -> Iterator[tuple[object, ...]]:
        edges_s = self.beats_s.round(4)
        columns = (edges_s[:-1], edges_s[1:], (1000 * np.diff(self.beats_s)).round(1), self.normal.astype(int))
        return ((self.source, *row) for row in zip(*(column[self.kept].tolist() for column in columns), strict=True))


def write_beats(session: Session, path: Path, content: str, options: ExportOptions, progress: Progress) -> list[str]:
    """The whole session is analysed, so that a range holds the same beats as the review shows."""
    found = stored_analysis(session, options.method) or analyze_session(session, Settings(options.method), progress)
    analysis = corrected(session, found)
    sources = _sources(session, analysis, options)
    if not sources:
        raise InputError(tr("No chosen channel has a role that gives beats. Set the roles, or choose other channels."))
    names = {name: name for name in sources}
    if options.anonymous:
        hidden = anonymised(session)
        names |= dict(zip([*session.channels, *session.intervals], [*hidden.channels, *hidden.intervals], strict=True))
    series = [_series(session, analysis, source, names[source], options) for source in sources]
    if path.suffix.lower() == ".txt":
        return _write_kubios(path, series[0])
    if content == "beats":
        write_table(path, _BEAT_COLUMNS, (row for each in series for row in each.beat_rows()))
    else:
        write_table(path, _INTERVAL_COLUMNS, (row for each in series for row in each.interval_rows()))
    return []


def _sources(session: Session, analysis: Analysis, options: ExportOptions) -> list[str]:
    """The chosen series of beats, the one with the sharpest timing first."""
    chosen = [name for name in analysis.channels if options.channels is None or name in options.channels]
    ecg = [name for name in chosen if session.channels[name].role == "ecg"]
    fused = [FUSED] if analysis.fused and set(analysis.fused.sites) <= set(chosen) else []
    straps = list(analysis.straps) if options.channels is None else []
    return list(dict.fromkeys([*ecg, *fused, *chosen, *straps]))


def _series(session: Session, analysis: Analysis, source: str, name: str, options: ExportOptions) -> _Series:
    found = analysis.series[source]
    wanted_s = spans.as_spans([options.start_s or -np.inf, options.end_s])
    if options.good_only:
        good_s = good_spans(session)
        wanted_s = spans.intersect(wanted_s, good_s[source] if source in good_s else spans.union(*good_s.values()))
    edges_passed = np.searchsorted(wanted_s.ravel(), found.beats_s, side="right")
    at = np.flatnonzero(edges_passed % 2)
    normal = np.isfinite(hrv.tachogram(found.beats_s, found.bad_s, settings_of(analysis).of(hrv.Parameters))[1])
    kept, beats_s = np.diff(edges_passed[at]) == 0, found.beats_s[at]
    usable, added = ~spans.inside(beats_s, found.bad_s), np.isin(beats_s, analysis.added_s.get(source, []))
    return _Series(name, beats_s - options.start_s, found.confidence[at], usable, added, normal[at[:-1]] & kept, kept)


def _write_kubios(path: Path, series: _Series) -> list[str]:
    """One interval to a line, in milliseconds."""
    intervals_ms = 1000 * np.diff(series.beats_s)[series.normal]
    if not len(intervals_ms):
        raise InputError(tr("{name} has no usable intervals. Choose another channel or range.", name=series.source))
    path.write_text("".join(f"{interval_ms:.1f}\r\n" for interval_ms in intervals_ms), encoding="ascii", newline="")
    notices = [tr("The intervals are those of {name}, in milliseconds.", name=series.source)]
    if left_out := int((~series.normal).sum()):
        notices.append(
            tr(
                "Abnormal intervals and those in bad spans were left out: {count}. This format cannot show where, "
                "so Kubios joins their neighbours; for exact figures export an unbroken range.",
                count=left_out,
            )
        )
    return notices
