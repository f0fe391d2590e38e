"""A study's sessions analysed into one table, and the agreement of each sensor across subjects."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from app.errors import Cancelled, PulseBenchError
from app.formats.spreadsheet import write_table
from app.log import log_unexpected
from app.operations.analysis import summary
from app.operations.analysis.pipeline import DEFAULTS, Analysis, Settings, analysis_for, corrected
from app.operations.analysis.result import rounded
from app.operations.exchange.importing import open_any
from app.processing import agreement
from app.progress import Progress, part, silent
from app.session.files import new_file
from app.session.model import Session
from app.text import mark

WHOLE = mark("whole session")
_PROVENANCE = ("simulated", "method", "version")
_GROUP = ("step", "channel", "reference", *_PROVENANCE)
_MEANS = ("error_bpm", "accuracy_percent", "interval_error_ms", "usable_share")
RESULT_COLUMNS = (
    *("file", "subject", "step", "take", *summary.FIRST_COLUMNS),
    *(*_PROVENANCE, "corrected", "error", *summary.LAST_COLUMNS),
)
AGREEMENT_COLUMNS = (
    *("step", "channel", "reference", "subjects", "bias_bpm", "sd_bpm", "lower_limit_bpm", "upper_limit_bpm"),
    *("slope", "correlation", *_MEANS, *_PROVENANCE),
)
Row = dict[str, Any]


class Table(NamedTuple):
    columns: Sequence[str]
    rows: list[Row]

    def export(self, path: Path, force: bool = False) -> None:
        """As CSV that a spreadsheet opens."""
        with new_file(path, force) as scratch:
            write_table(scratch, self.columns, ([row.get(column) for column in self.columns] for row in self.rows))


class Study(NamedTuple):
    results: Table  # a row per session, step and channel; one with only `error` for a session that failed
    agreement: Table  # a row per step and sensor


def current_analysis(session: Session, settings: Settings, progress: Progress = silent) -> Analysis:
    """With people's work applied."""
    return corrected(session, analysis_for(session, settings, progress)[0])


def usable_share(path: Path, settings: Settings = DEFAULTS, progress: Progress = silent) -> float | None:
    """The share of a session's time outside bad spans, averaged over its channels."""
    with open_any(path) as session:
        analysis = current_analysis(session, settings, progress)
    shares = [analysis.usable_share(found.bad_s) for found in (analysis.channels or analysis.straps).values()]
    return float(np.mean(shares)) if shares else None


def analyze_study(
    paths: Sequence[Path], folder: Path, settings: Settings = DEFAULTS, progress: Progress = silent
) -> Study:
    """Changes no session. Files are named as seen from `folder`."""
    rows: list[Row] = []
    for index, path in enumerate(paths):
        stage = part(progress, index / len(paths), (index + 1) / len(paths))
        name = (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
        stage(0.0)
        try:
            with open_any(path) as session:
                rows += [{"file": name, **row} for row in _session_rows(session, settings, stage)]
        except Cancelled:
            raise
        except PulseBenchError as error:
            rows.append({"file": name, "error": str(error)})
        except Exception as error:  # noqa: BLE001 - logged and reported; the other sessions go on
            rows.append({"file": name, "error": log_unexpected(error)})
    return Study(Table(RESULT_COLUMNS, rows), Table(AGREEMENT_COLUMNS, across_subjects(rows)))


def _session_rows(session: Session, settings: Settings, progress: Progress) -> list[Row]:
    analysis = current_analysis(session, settings, progress)
    # A take that was redone or skipped is not part of the experiment.
    steps = [x for x in session.steps.values() if x.outcome in ("done", "interrupted") and x.end_s > x.start_s]
    steps.sort(key=lambda step: step.start_s)
    ranges = [summary.Range(analysis.start_s, analysis.end_s), *(summary.Range(x.start_s, x.end_s) for x in steps)]
    names: list[Row] = [{"step": WHOLE}, *({"step": step.name, "take": step.take} for step in steps)]
    shared = {"subject": session.info.subject, **{key: getattr(analysis, key) for key in (*_PROVENANCE, "corrected")}}
    tables = summary.summarise(session, analysis, ranges)
    return [{**shared, **name, **row} for name, rows in zip(names, tables, strict=True) for row in rows]


def across_subjects(rows: Iterable[Row]) -> list[Row]:
    """Bland–Altman figures of mean heart rate, with one pair for each subject, as repeats are not independent.

    A session with no subject counts as a subject of its own. Simulated and real sessions are never pooled.
    """
    groups: dict[tuple[Any, ...], dict[str, list[Row]]] = {}
    for row in rows:
        if row.get("reference"):
            subjects = groups.setdefault(tuple(row[key] for key in _GROUP), {})
            subjects.setdefault(row["subject"].strip().casefold() or row["file"], []).append(row)
    return [{**dict(zip(_GROUP, key, strict=True)), **_agreement([*group.values()])} for key, group in groups.items()]


def _mean(values: Iterable[float | None]) -> float:
    known = [value for value in values if value is not None and np.isfinite(value)]
    return float(np.mean(known)) if known else np.nan


def _agreement(subjects: list[list[Row]]) -> Row:
    def by_subject(column: str) -> np.ndarray:
        return np.array([_mean(row.get(column) for row in rows) for rows in subjects])

    reference_bpm = by_subject("reference_bpm")
    pairs = agreement.compare(reference_bpm + by_subject("bias_bpm"), reference_bpm)
    figures = {
        "subjects": pairs.pairs,
        **{f"{name}_bpm": getattr(pairs, name) for name in ("bias", "sd", "lower_limit", "upper_limit")},
        # A line through two points says nothing.
        **({"slope": pairs.slope, "correlation": pairs.correlation} if pairs.pairs > 2 else {}),
        **{column: _mean(by_subject(column)) for column in _MEANS},
    }
    return {name: rounded(value) for name, value in figures.items()}
