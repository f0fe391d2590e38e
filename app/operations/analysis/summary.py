"""An analysis as rows of a table: one for each channel, strap, and the fused and dual-wavelength results."""

from collections.abc import Container
from typing import Any

import numpy as np

from app.operations.analysis import matching, measuring
from app.operations.analysis.corrections import LABELLED_BAD
from app.operations.analysis.measures import FIGURES
from app.operations.analysis.measures.model import STRAP, Source
from app.operations.analysis.pipeline import rate_of, settings_of
from app.operations.analysis.result import FUSED, Analysis, Range, rounded
from app.processing import agreement
from app.processing.results import RATE_TOO_LOW, TOO_SHORT
from app.session import spans
from app.session.model import Session
from app.session.timing import delay_caveat
from app.text import mark, tr

# Scripts may read these by position, so they keep their order, and whatever is new comes after all else.
FIRST_COLUMNS = (
    *("channel", "role", "start_s", "end_s", "usable_share", "beats", "mean_bpm", "hrv_usable_share"),
    *("sdnn_ms", "rmssd_ms", "pnn50_percent", "sd1_ms", "sd2_ms", "lf_ms2", "hf_ms2", "lf_hf"),
    *("reference", "reference_bpm", "bias_bpm", "error_bpm", "sensitivity_percent", "precision_percent"),
    *("accuracy_percent", "interval_error_ms", "lag_s"),
)
LAST_COLUMNS = (*(x.column for x in FIGURES if x.column not in FIRST_COLUMNS), "problem", "notes")
COLUMNS = (*FIRST_COLUMNS, *LAST_COLUMNS)
Row = dict[str, str | float | None]
LEAST_REFERENCE_BEATS = 10
_USUAL_REMEDY = mark("Check the sensor's contact, and that the channel's role and sample rate are right.")
_REMEDIES = {
    RATE_TOO_LOW: mark("Check that the channel's rate is right, or record at a higher one."),
    TOO_SHORT: mark("It needs a longer stretch without gaps."),
    LABELLED_BAD: mark("Change the labels if that was not meant."),
}


def reference_of(session: Session, analysis: Analysis) -> str | None:
    """The first ECG with beats, or else a strap, or else the finger clip beside a dual-wavelength sensor."""
    names = [channel.name for channel in session.with_role("ecg") if len(analysis.channels[channel.name].beats_s)]
    names += [name for name in analysis.straps if name not in analysis.channels]
    names += [channel.name for channel in session.with_role("ppg_finger") if analysis.dual]
    return next(iter(names), None)


def summarise(session: Session, analysis: Analysis, ranges: list[Range]) -> list[list[Row]]:
    """For each range, the rows of `COLUMNS`. A figure that is not known is None or missing."""
    series, reference = analysis.series, reference_of(session, analysis)
    sources = [*series, *analysis.cancelled]
    rates = {name: rate_of(session, analysis, name) for name in sources}
    settings, problems = settings_of(analysis), analysis.problems

    def row(name: str, within: Range) -> Row:
        source = Source(name, session, analysis)
        role = source.role if name in series else name.partition(".")[0]
        chosen = within.holds(rates[name].t_s)
        bpm = rates[name].bpm[chosen]
        figures: dict[str, float | None] = {**within._asdict(), "mean_bpm": _mean(bpm)}
        notes = []
        if name in series and (role != STRAP or len(series[name].beats_s)):
            measured = measuring.figures_of(source, within, settings)
            notes = measuring.notes_on(source, measured)
            figures["usable_share"] = analysis.usable_share(source.found.bad_s, *within)
            figures["beats"] = int(within.holds(source.found.beats_s).sum())
            figures |= {output.column: measured[output.key] for output in FIGURES if output.key in measured}
        else:
            figures["usable_share"] = _mean(np.isfinite(bpm))
        compared = reference if reference != name else None
        if compared:
            reference_bpm = rates[compared].bpm[chosen]
            pairs = agreement.compare(bpm, reference_bpm)
            figures |= {"bias_bpm": pairs.bias, "error_bpm": pairs.mean_absolute_error}
            figures["reference_bpm"] = _mean(reference_bpm[np.isfinite(bpm)])
            if "beats" in figures:
                figures |= _beat_figures(source, compared, within, settings.of(matching.Parameters))
            if figures.get("lag_s") is not None:
                notes.append(delay_caveat(session, name, compared))
        texts = {
            "reference": compared,
            "problem": problems.get(name),
            "notes": " ".join(dict.fromkeys(filter(None, notes))) or None,
        }
        return {"channel": name, "role": role, **texts, **{key: rounded(x) for key, x in figures.items()}}

    return [[row(name, within) for name in sources] for within in ranges]


def summary_rows(session: Session, analysis: Analysis, within: Range | None = None) -> list[Row]:
    """The rows of a range, by default the whole session, with what made them."""
    made_by = {key: getattr(analysis, key) for key in ("method", "version", "simulated", "corrected")}
    return [
        {"subject": session.info.subject, **row, **made_by}
        for row in summarise(session, analysis, [within or analysis.whole])[0]
    ]


def result_json(analysis: Analysis, rows: list[Row], deferred: bool = False) -> dict[str, Any]:
    """The analysis, with the words that the summary's rows have beside each series' figures."""
    result = analysis.to_json(deferred=deferred)
    series = {**({FUSED: result[FUSED]} if analysis.fused else {}), **result.get("straps", {}), **result["channels"]}
    for row in rows:
        series.get(row["channel"], {}).update(problem=row["problem"], notes=row["notes"])
    return result


def problem_texts(analysis: Analysis, names: Container[str] | None = None) -> list[str]:
    """For each channel that could not be analysed, why, and what may help."""
    return [
        " ".join(
            (
                tr("{name} could not be analysed: {reason}.", name=name, reason=tr(reason)),
                tr(_REMEDIES.get(reason, _USUAL_REMEDY)),
            )
        )
        for name, reason in analysis.problems.items()
        if names is None or name in names
    ]


def _mean(values: np.ndarray) -> float | None:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else None


def _beat_figures(
    source: Source, reference: str, within: Range, parameters: matching.Parameters
) -> dict[str, float | None]:
    truth = source.analysis.series[reference]
    if (within.holds(truth.beats_s) & ~spans.inside(truth.beats_s, truth.bad_s)).sum() < LEAST_REFERENCE_BEATS:
        return {}
    match = matching.matched(source.session, (source.name, reference), source.found, truth, within, parameters)
    return {
        "sensitivity_percent": match.scores.sensitivity_percent,
        "precision_percent": match.scores.precision_percent,
        "accuracy_percent": match.scores.accuracy_percent,
        "interval_error_ms": match.interval_error_ms,
        "lag_s": match.lag_s if match.scores.true_positives else None,
    }
