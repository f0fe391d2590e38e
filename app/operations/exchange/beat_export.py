"""Beats, intervals and measures, with people's labels and corrections worked in, as CSV or as text for Kubios."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from app.errors import InputError
from app.formats.spreadsheet import write_table
from app.operations.analysis.measures import PER_BEAT
from app.operations.analysis.measures.model import Source
from app.operations.analysis.methods import Settings
from app.operations.analysis.pipeline import analysis_for, corrected
from app.operations.analysis.result import FUSED, Analysis
from app.operations.analysis.summary import problem_texts
from app.operations.analysis.tables import Columns, beat_columns, over_time_columns
from app.operations.exchange.anonymising import anonymised
from app.operations.exchange.choice import ExportOptions, good_spans
from app.progress import Progress
from app.session import spans
from app.session.model import Session
from app.text import tr

_HEADERS = {
    "beats": ("time_s", "confidence", "usable", "origin", "kind", *(output.column for output in PER_BEAT)),
    "intervals": ("start_s", "end_s", "interval_ms", "usable", "kind"),
    "measures": ("measure", "time_s", "value"),
}
_TIMES = ("time_s", *(output.column for output in PER_BEAT if output.is_time))


def write_beats(session: Session, path: Path, content: str, options: ExportOptions, progress: Progress) -> list[str]:
    """The whole session is analysed, so that a range holds the same beats as the review shows."""
    analysis = corrected(session, analysis_for(session, Settings(options.method), progress)[0])
    sources = _sources(session, analysis, options)
    if not sources:
        raise InputError(tr("No chosen channel has a role that gives beats. Set the roles, or choose other channels."))
    names = {name: name for name in sources}
    if options.anonymous:
        hidden = anonymised(session)
        names |= dict(zip([*session.channels, *session.intervals], [*hidden.channels, *hidden.intervals], strict=True))
    if path.suffix.lower() == ".txt":
        return _write_kubios(path, names[sources[0]], _chosen(Source(sources[0], session, analysis), content, options))
    tables = {names[name]: _chosen(Source(name, session, analysis), content, options) for name in sources}
    header = _HEADERS[content]
    write_table(path, ("source", *header), (row for name, x in tables.items() for row in _rows(name, x, header)))
    return problem_texts(analysis, sources)


def _sources(session: Session, analysis: Analysis, options: ExportOptions) -> list[str]:
    """The chosen series of beats, the one with the sharpest timing first."""
    chosen = [name for name in analysis.channels if options.channels is None or name in options.channels]
    ecg = [name for name in chosen if session.channels[name].role == "ecg"]
    fused = [FUSED] if analysis.fused and set(analysis.fused.sites) <= set(chosen) else []
    straps = list(analysis.straps) if options.channels is None else []
    return list(dict.fromkeys([*ecg, *fused, *chosen, *straps]))


def _chosen(source: Source, content: str, options: ExportOptions) -> Columns:
    """The rows in the chosen time, counted from its start. No interval spans what was left out."""
    columns = over_time_columns(source) if content == "measures" else beat_columns(source)
    wanted_s = spans.as_spans([options.start_s or -np.inf, options.end_s])
    if options.good_only:
        good_s = good_spans(source.session)
        own_s = good_s[source.name] if source.name in good_s else spans.union(*good_s.values())
        wanted_s = spans.intersect(wanted_s, own_s)
    edges_passed = np.searchsorted(wanted_s.ravel(), columns["time_s"], side="right")
    at = np.flatnonzero(edges_passed % 2)
    columns = {name: x[at] - options.start_s if name in _TIMES else x[at] for name, x in columns.items()}
    if content != "intervals":
        return columns
    beats_s, unbroken = columns["time_s"], np.diff(edges_passed[at]) == 0
    return {
        "start_s": beats_s[:-1][unbroken],
        "end_s": beats_s[1:][unbroken],
        "interval_ms": 1000 * np.diff(beats_s)[unbroken],
        "usable": columns["normal_interval"][1:][unbroken],
        "kind": columns["kind"][1:][unbroken],
        "breaks": np.flatnonzero(~unbroken),
    }


def _rows(name: str, columns: Columns, header: Sequence[str]) -> Iterator[tuple[object, ...]]:
    def cells(key: str) -> list[object]:
        if key not in columns:
            return [None] * len(columns[header[0]])
        if columns[key].dtype.kind == "f":
            form = (
                ".4f"
                if key.endswith("_s")
                else ".1f"
                if key.endswith("_ms")
                else ".3f"
                if key == "confidence"
                else ".6g"
            )
            return [float(format(x, form)) if math.isfinite(x) else None for x in columns[key].tolist()]
        return (columns[key].astype(int) if columns[key].dtype == bool else columns[key]).tolist()

    return ((name, *row) for row in zip(*map(cells, header), strict=True))


def _write_kubios(path: Path, name: str, intervals: Columns) -> list[str]:
    """One interval to a line, in milliseconds."""
    intervals_ms = intervals["interval_ms"][intervals["usable"]]
    if not len(intervals_ms):
        raise InputError(tr("{name} has no usable intervals. Choose another channel or range.", name=name))
    path.write_text("".join(f"{interval_ms:.1f}\r\n" for interval_ms in intervals_ms), encoding="ascii", newline="")
    notices = [tr("The intervals are those of {name}, in milliseconds.", name=name)]
    if left_out := int((~intervals["usable"]).sum()) + len(intervals["breaks"]):
        notices.append(
            tr(
                "Abnormal intervals and those in bad spans were left out: {count}. This format cannot show where, "
                "so Kubios joins their neighbours; for exact figures export an unbroken range.",
                count=left_out,
            )
        )
    return notices
