"""A study's recordings analysed into tables, and the agreement of each sensor across subjects."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from app.errors import Cancelled, PulseBenchError
from app.formats.spreadsheet import write_table
from app.log import log_unexpected
from app.operations.analysis import summary
from app.operations.analysis.pipeline import DEFAULTS, Analysis, Settings, analysis_for, corrected
from app.operations.analysis.result import rounded
from app.operations.exchange.importing import Ambiguous, notices
from app.operations.labelling.conditions import marker_texts
from app.operations.studies.bcg_components import component_rows
from app.operations.studies.conditions import COMPARABLE, WHOLE, Row, condition_rows
from app.operations.studies.members import HELPED, StudyMember, open_member
from app.operations.studies.plan import without_suffix
from app.processing import agreement, morphology
from app.progress import Progress, part, silent
from app.session.channel import PULSE_ROLES
from app.session.conditions import conditions_of, kept_takes, name_key, spellings
from app.session.files import new_file
from app.session.model import Session

_PROVENANCE = ("simulated", "method", "version")
_GROUP = ("step", "channel", "reference", *_PROVENANCE)
_MEANS = ("error_bpm", "accuracy_percent", "interval_error_ms", "usable_share")
RESULT_COLUMNS = (
    *("file", "subject", "step", "take", *summary.FIRST_COLUMNS),
    *(*_PROVENANCE, "corrected", "error", *summary.LAST_COLUMNS, "spans", "length_s"),
)
AGREEMENT_COLUMNS = (
    *("step", "channel", "reference", "subjects", "bias_bpm", "sd_bpm", "lower_limit_bpm", "upper_limit_bpm"),
    *("slope", "correlation", *_MEANS, *_PROVENANCE),
)
TIDY_NAME = "tidy.csv"
TIDY_COLUMNS = ("subject", "session", "condition", "channel", "measure", "value", "simulated")


class StudyTable(NamedTuple):
    columns: Sequence[str]
    rows: list[Row]

    def export(self, path: Path, force: bool = False) -> None:
        """As CSV that a spreadsheet opens."""
        with new_file(path, force) as scratch:
            write_table(scratch, self.columns, ([row.get(column) for column in self.columns] for row in self.rows))


class MemberFigures(NamedTuple):
    """All that a study keeps of one recording."""

    file: str
    facts: Row  # for the list of recordings
    rows: Sequence[Row] = ()  # for the whole session, and then for each condition
    components: Sequence[Row] = ()  # of each BCG, under the paper method
    variants: Sequence[Row] = ()  # like `rows`, with `simplified` both ways, under the morphology method


class Study(NamedTuple):
    results: StudyTable  # a row per recording, condition and channel; one with only `error` for a recording that failed
    agreement: StudyTable  # a row per condition and sensor
    components: list[Row]
    variants: list[Row]
    members: list[Row]  # each recording's facts


def current_analysis(session: Session, settings: Settings, progress: Progress = silent) -> Analysis:
    """With people's work applied."""
    return corrected(session, analysis_for(session, settings, progress)[0])


def session_rows(
    session: Session, analysis: Analysis, progress: Progress = silent, whole: Sequence[Row] = ()
) -> list[Row]:
    """The rows of the whole session, which are `whole` if that is given, and then those of each condition."""
    takes, named = kept_takes(session), condition_rows(session, analysis, progress)
    for row in named:
        own = [x.take for x in takes if name_key(x.name) == name_key(row["step"])]
        row["take"] = own[0] if len(own) == 1 else None
        row["step"] += " (2)" * (name_key(row["step"]) == WHOLE)
    shared = {"subject": session.info.subject, **{key: getattr(analysis, key) for key in (*_PROVENANCE, "corrected")}}
    entire = {"step": WHOLE, "spans": 1, "length_s": rounded(analysis.end_s - analysis.start_s)}
    rows = [{**row, **entire} for row in whole or summary.summary_rows(session, analysis)]
    return [{**shared, **row} for row in (*rows, *named)]


def analyze_member(
    member: StudyMember, settings: Settings = DEFAULTS, progress: Progress = silent, experiments: bool = True
) -> MemberFigures:
    """Changes no file, and a failure is a result. `experiments` adds those of the papers that the method is from."""
    try:
        with open_member(member, progress=part(progress, 0, 0.1)) as session:
            slow = experiments and settings.method != "default"
            first, second = part(progress, 0.1, 0.5 if slow else 1), part(progress, 0.5, 1)
            analysis = current_analysis(session, settings, part(first, 0, 0.9))
            rows = session_rows(session, analysis, part(first, 0.9, 1))
            components = (
                component_rows(session, analysis, settings, second) if slow and settings.method == "paper" else []
            )
            variants = _variants(session, settings, rows, second) if slow and settings.method == "morphology" else []
            return MemberFigures(member.file, facts_of(session, analysis), rows, components, variants)
    except Cancelled:
        raise
    except PulseBenchError as error:
        return MemberFigures(member.file, {"error": str(error), "needs_option": isinstance(error, Ambiguous)})
    except Exception as error:  # noqa: BLE001 - logged and reported; the other recordings go on
        return MemberFigures(member.file, {"error": log_unexpected(error)})


def facts_of(session: Session, analysis: Analysis) -> Row:
    shares = [analysis.usable_share(found.bad_s) for found in (analysis.channels or analysis.straps).values()]
    return {
        **{key: getattr(session.info, key) for key in ("id", "subject", "start", "simulated")},
        "duration_s": session.duration_s,
        "usable_share": float(np.mean(shares)) if shares else None,
        "condition_names": list(conditions_of(session)),
        "marker_texts": marker_texts(session),
        "notes": " ".join(notices(session)),
        "helped": HELPED in session.info.details,
        "error": "",
        "needs_option": False,
    }


def _variants(session: Session, settings: Settings, rows: list[Row], progress: Progress) -> list[Row]:
    if not any(channel.role in PULSE_ROLES for channel in session.channels.values()):
        return []
    used = settings.of(morphology.Parameters)
    other = settings.using(replace(used, simplified=not used.simplified))
    both = {
        used.simplified: rows,
        not used.simplified: session_rows(session, current_analysis(session, other, progress)),
    }
    return [{**row, "simplified": simplified} for simplified, own in both.items() for row in own]


def gathered(members: Sequence[MemberFigures]) -> Study:
    """A recording with no subject is a subject of its own, and so are the copies of one session together."""
    unnamed: dict[str, str] = {}
    subjects = [
        x.facts.get("subject", "").strip() or unnamed.setdefault(x.facts.get("id", x.file), without_suffix(x.file))
        for x in members
    ]
    spelled = spellings(subjects)
    conditions = spellings(row["step"] for x in members for row in x.rows)
    labels = [
        {"file": x.file, "subject": spelled[name_key(subject)], "simulated": x.facts.get("simulated")}
        for x, subject in zip(members, subjects, strict=True)
    ]

    def joined(tables: Iterable[Sequence[Row]]) -> list[Row]:
        return [
            {**row, **label, **({"step": conditions[name_key(row["step"])]} if "step" in row else {})}
            for label, rows in zip(labels, tables, strict=True)
            for row in rows
        ]

    rows = joined(x.rows or [{"error": x.facts.get("error")}] for x in members)
    return Study(
        StudyTable(RESULT_COLUMNS, rows),
        StudyTable(AGREEMENT_COLUMNS, across_subjects(rows)),
        joined(x.components for x in members),
        joined(x.variants for x in members),
        joined([{**x.facts, "named": bool(x.facts.get("subject", "").strip())}] for x in members),
    )


def tidy_table(rows: Iterable[Row]) -> StudyTable:
    """One row for each figure that a series has. One that could not be computed has no value."""
    cells = (
        (row["subject"], row["file"], row["step"], row["channel"], measure, row[measure], int(row["simulated"]))
        for row in rows
        for measure in (*COMPARABLE, "length_s")
        if measure in row
    )
    return StudyTable(TIDY_COLUMNS, [dict(zip(TIDY_COLUMNS, each, strict=True)) for each in cells])


def across_subjects(rows: Iterable[Row]) -> list[Row]:
    """Bland–Altman figures of mean heart rate, with one pair for each subject, as repeats are not independent.

    A session with no subject counts as a subject of its own. Simulated and real sessions are never pooled.
    """
    groups: dict[tuple[Any, ...], dict[str, list[Row]]] = {}
    for row in rows:
        if row.get("reference"):
            subjects = groups.setdefault(tuple(row[key] for key in _GROUP), {})
            subjects.setdefault(name_key(row["subject"]) or row["file"], []).append(row)
    return [{**dict(zip(_GROUP, key, strict=True)), **_agreement([*group.values()])} for key, group in groups.items()]


def known_mean(values: Iterable[float | None]) -> float:
    known = [value for value in values if value is not None and np.isfinite(value)]
    return float(np.mean(known)) if known else np.nan


def _agreement(subjects: list[list[Row]]) -> Row:
    def by_subject(column: str) -> np.ndarray:
        return np.array([known_mean(row.get(column) for row in rows) for rows in subjects])

    reference_bpm = by_subject("reference_bpm")
    pairs = agreement.compare(reference_bpm + by_subject("bias_bpm"), reference_bpm)
    figures = {
        "subjects": pairs.pairs,
        **{f"{name}_bpm": getattr(pairs, name) for name in ("bias", "sd", "lower_limit", "upper_limit")},
        # A line through two points says nothing.
        **({"slope": pairs.slope, "correlation": pairs.correlation} if pairs.pairs > 2 else {}),
        **{column: known_mean(by_subject(column)) for column in _MEANS},
    }
    return {name: rounded(value) for name, value in figures.items()}
