"""Every figure of a session, condition by condition."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from app.operations.analysis import chunks, summary
from app.operations.analysis.measures import FIGURES
from app.operations.analysis.measures.model import Output, Source
from app.operations.analysis.result import Analysis, Range, rounded
from app.processing.results import GAP, BadSpan
from app.progress import Progress, part, silent
from app.session import spans
from app.session.conditions import conditions_of
from app.session.model import Session
from app.text import mark

Row = dict[str, Any]
WHOLE = mark("whole session")
USABLE = Output("usable_share", mark("Usable (share)"), 2)
# The figures that a series has by itself, and those that it has against the session's reference.
OWN_FIGURES = (*FIGURES, Output("beats", mark("Beats"), 0), USABLE)
AGAINST_REFERENCE = (
    Output("reference_bpm", mark("Reference (bpm)")),
    Output("bias_bpm", mark("Bias (bpm)"), 2),
    Output("error_bpm", mark("Mean error (bpm)"), 2),
    Output("sensitivity_percent", mark("Sensitivity (%)")),
    Output("precision_percent", mark("Precision (%)")),
    Output("accuracy_percent", mark("Accuracy (%)")),
    Output("interval_error_ms", mark("Interval error (ms)")),
    Output("lag_s", mark("Lag (s)"), 3),
)
COMPARABLE = {output.column: output for output in (*OWN_FIGURES, *AGAINST_REFERENCE)}
# These are shares of a range's length, or join intervals end to end. So each span has its own, and they are averaged.
BY_SPAN = ("usable_share", "hrv_usable_share", "sample_entropy", "dfa_alpha1", "dfa_alpha2")


class ConditionFigures(NamedTuple):
    name: str
    spans_s: np.ndarray
    rows: list[Row]  # of the summary, one for each series, over all the spans
    span_rows: list[list[Row]]  # the same for each span alone

    @property
    def length_s(self) -> float:
        return spans.length(self.spans_s)


def by_condition(
    session: Session, analysis: Analysis, within: Range | None = None, progress: Progress = silent
) -> list[ConditionFigures]:
    """Each condition that has time in a range, by default the whole session."""
    cut = {name: spans.intersect(own_s, [within or analysis.whole]) for name, own_s in conditions_of(session).items()}
    return [
        _figures(session, analysis, name, spans_s, part(progress, index / len(cut), (index + 1) / len(cut)))
        for index, (name, spans_s) in enumerate(cut.items())
        if len(spans_s)
    ]


def condition_rows(session: Session, analysis: Analysis, progress: Progress = silent) -> list[Row]:
    """The summary's rows of each condition, with its name under `step`, its `spans` and their `length_s`."""
    return [
        {**row, "step": x.name, "spans": len(x.spans_s), "length_s": rounded(x.length_s)}
        for x in by_condition(session, analysis, None, progress)
        for row in x.rows
    ]


def _figures(
    session: Session, analysis: Analysis, name: str, spans_s: np.ndarray, progress: Progress
) -> ConditionFigures:
    span_rows = []
    for index, edges_s in enumerate(spans_s.tolist()):
        progress(index / len(spans_s))
        span_rows += summary.summarise(session, analysis, [Range(*edges_s)])
    if len(span_rows) == 1:
        return ConditionFigures(name, spans_s, span_rows[0], span_rows)
    # Never exactly the whole session, whose figures are stored and would be taken as they are.
    reach = Range(float(spans_s[0, 0]), math.nextafter(spans_s[-1, 1], math.inf))
    rows: list[Row] = summary.summarise(session, _confined(session, analysis, spans_s), [reach])[0]
    lengths_s = np.diff(spans_s).ravel()
    for row, own in zip(rows, zip(*span_rows, strict=True), strict=True):
        row["problem"] = own[0]["problem"]
        row |= {column: _averaged([x[column] for x in own], lengths_s) for column in BY_SPAN if column in row}
        if "beats" in row:
            row["beats"] = int(np.sum(np.array([x["beats"] for x in own])))
    return ConditionFigures(name, spans_s, rows, span_rows)


def _averaged(figures: list[Any], lengths_s: np.ndarray) -> float | None:
    values = np.array(figures, dtype=float)
    known = np.isfinite(values)
    return rounded(float(np.average(values[known], weights=lengths_s[known]))) if known.any() else None


def _confined(session: Session, analysis: Analysis, spans_s: np.ndarray) -> Analysis:
    """With a gap between the spans. No measure computes across a gap, so none does across a join."""
    between_s = spans.complement(spans_s, spans_s[0, 0], spans_s[-1, 1])
    gaps = [BadSpan(start_s, end_s, GAP) for start_s, end_s in between_s.tolist()]

    def cut(found: Any) -> Any:
        return found and replace(found, bad=chunks.joined([*found.bad, *gaps]))

    def blanked(source: Source, key: str, value: Any) -> Any:
        if not isinstance(value, np.ndarray) or key.endswith(".t_s"):
            return value
        return np.where(spans.inside(source.times_s(key), spans_s), value, np.nan)

    sources = [Source(name, session, analysis) for name in analysis.series]
    return replace(
        analysis,
        channels={name: cut(x) for name, x in analysis.channels.items()},
        straps={name: cut(x) for name, x in analysis.straps.items()},
        motion={name: cut(x) for name, x in analysis.motion.items()},
        fused=cut(analysis.fused),
        dual=cut(analysis.dual),
        measured={x.name: {key: blanked(x, key, value) for key, value in x.values.items()} for x in sources},
    )
