"""The first page of a report, and the tables of every figure that follow it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from app.operations.analysis import measuring, summary
from app.operations.analysis.measures import MEASURES
from app.operations.analysis.measures import hrv as hrv_measure
from app.operations.analysis.measures.model import Output, Source
from app.operations.analysis.pipeline import settings_of
from app.operations.analysis.result import Analysis
from app.operations.figures import comparison, parts
from app.operations.figures import hrv as hrv_panel
from app.operations.figures.model import UNKNOWN, Cell, Ink, Number, Plot, Series, Shade, Sheet, Table
from app.operations.studies.conditions import AGAINST_REFERENCE, by_condition
from app.processing import hrv
from app.progress import Progress
from app.session import spans
from app.session.model import Session
from app.session.timing import delay_caveat
from app.text import clock_text, tr

# So that the findings keep to one page.
MOST_SERIES, MOST_HRV_SERIES, MOST_CONDITIONS = 10, 4, 8
MOST_COLUMNS = 9
HRV_KEYS = ("sdnn_ms", "rmssd_ms", "pnn50_percent", "lf_hf", "intervals", "intervals_left_out", "ectopic_beats")

Rows = Mapping[str, Mapping[str, Any]]  # of the summary, by series


class Headline(NamedTuple):
    title: str
    figure: str
    source: str


class ReportFindings(NamedTuple):
    headlines: list[Headline]
    warnings: list[str]
    sheets: list[Sheet]  # untitled, so that each table has its notes under it


def _percent(share: float | None) -> Number:
    return Number(None if share is None else 100 * share, 1)


def _by_series(rows: Iterable[summary.Row]) -> Rows:
    return {str(row["channel"]): row for row in rows}


def capped_table(title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]], most: int) -> list[Table]:
    """None without rows. The title says when some are left off."""
    if len(rows) > most:
        title = tr("{title}: the first {shown} of {count}", title=title, shown=most, count=len(rows))
    return [Table(title, header, rows[:most])] if rows else []


def _shared_notes(session: Session, notes: Mapping[str, Iterable[str]]) -> list[str]:
    """Each note once, after the names of the series that it is about."""
    about = defaultdict(list)
    for name, own in notes.items():
        for note in dict.fromkeys(filter(None, own)):
            about[note].append(comparison.shown_name(session, name))
    return [f"{', '.join(names)}: {note}" for note, names in about.items()]


def findings(session: Session, analysis: Analysis, of_raters: list[Sheet], progress: Progress) -> ReportFindings:
    rows = _by_series(summary.summarise(session, analysis, [analysis.whole])[0])
    if not rows or analysis.end_s <= analysis.start_s:
        return ReportFindings([], [tr("The session has no pulse, BCG or ECG signal, so there are no results.")], [])
    references = [name for name in comparison.references(session) if name in rows]
    # By a fixed order, so that the headlines never pick whichever sensor did best.
    rated = [name for name in comparison.sources(session) if rows.get(name, {}).get("mean_bpm") is not None]
    sensor = [*rated, *rows][0]
    varied = [x for x in dict.fromkeys([*references, sensor, *rated]) if rows[x].get("rmssd_ms") is not None]
    sheets = [
        _rate_sheet(session, analysis, {name: rows[name] for name in (sensor, *references, *rows)}),
        _hrv_sheet(session, analysis, varied),
        _condition_sheet(session, analysis, sensor, next(iter(varied), sensor), progress),
        *of_raters,
        *(Sheet("", [[plot]], span_s=analysis.whole) for plot in _overview_plots(session, analysis)),
    ]
    return ReportFindings(_headlines(session, rows, sensor, varied), summary.problem_texts(analysis), sheets)


def _headlines(session: Session, rows: Rows, sensor: str, varied: list[str]) -> list[Headline]:
    row, name = rows[sensor], comparison.shown_name(session, sensor)
    pair = tr("{name} against {reference}", name=name, reference=row["reference"])
    rmssd = Headline(tr("RMSSD (ms)"), UNKNOWN, tr("too few usable intervals"))
    if varied:
        own, source = rows[varied[0]], comparison.shown_name(session, varied[0])
        if (own.get("irregular_share") or 0) >= hrv_measure.NOTED_IRREGULAR_SHARE:
            source = tr("{name}, irregular rhythm", name=source)
        rmssd = Headline(rmssd.title, str(Number(own["rmssd_ms"], 1)), source)
    return [
        Headline(tr("Usable (%)"), str(_percent(row["usable_share"])), name),
        Headline(tr("Mean rate (bpm)"), str(Number(row["mean_bpm"], 1)), name),
        Headline(
            tr("Rate error (bpm)"),
            str(Number(row.get("error_bpm"), 2)),
            pair if row["reference"] else tr("nothing to compare with"),
        ),
        rmssd,
    ]


def _reasons(analysis: Analysis, name: str) -> list[tuple[str, float]]:
    """Why a series is unusable and for how long, the longest first."""
    seconds: defaultdict[str, float] = defaultdict(float)
    found = analysis.series.get(name) or analysis.cancelled[name]
    fused = found is analysis.fused
    for start_s, end_s, reason in found.bad:
        seconds[tr("no usable site") if fused else tr(reason)] += end_s - start_s
    return sorted(seconds.items(), key=lambda item: -item[1])


def _rate_sheet(session: Session, analysis: Analysis, rows: Rows) -> Sheet:
    reference = next(filter(None, (row["reference"] for row in rows.values())), None)
    against = {"bias_bpm": tr("Bias (bpm)"), "error_bpm": tr("Error (bpm)")}
    against |= {"sensitivity_percent": tr("Se (%)"), "precision_percent": tr("SP (%)")}
    against = against if reference else {}
    cells: list[list[Cell]] = [
        [
            comparison.shown_name(session, name),
            *(_percent(row["usable_share"]), Number(row.get("beats")), Number(row["mean_bpm"], 1)),
            *(Number(row.get(key), 2) for key in against),
            next((reason for reason, length_s in _reasons(analysis, name) if length_s >= 0.05), ""),
        ]
        for name, row in rows.items()
    ]
    header = ["", tr("Usable (%)"), tr("Beats"), tr("Rate (bpm)"), *against.values(), tr("Mainly lost to")]
    title, notes = tr("Quality and rate"), []
    if reference:
        title = tr("Quality, rate and agreement with {name}", name=reference)
        notes = [
            tr(
                "Bias is sensor minus reference, and error the mean absolute difference, where both have a rate. "
                "Se is the share of the reference's beats found, and SP the share of found beats that are true."
            )
        ]
    if analysis.corrected:
        notes.append(tr("Labels and beat edits are included, so these are not the figures of the method alone."))
    return Sheet("", [], capped_table(title, header, cells, MOST_SERIES), notes)


def _hrv_sheet(session: Session, analysis: Analysis, names: list[str]) -> Sheet:
    if not names:
        return Sheet("", notes=[tr("No sensor has enough usable intervals for HRV.")])
    every, keys = analysis.hrv, (*HRV_KEYS, "usable_share")
    rows = [[comparison.shown_name(session, x), *hrv_panel.cells(every[x], keys).values()] for x in names]
    header = ["", *hrv_panel.cells(hrv.Hrv(), keys)]
    uncounted = {x: every[x]._replace(ectopic_beats=0, intervals_left_out=0) for x in names[:MOST_HRV_SERIES]}
    notes = _shared_notes(session, {name: hrv_measure.notes(figures) for name, figures in uncounted.items()})
    notes += hrv_panel.method_notes(settings_of(analysis).of(hrv.Parameters))[:-2]
    return Sheet("", [], capped_table(tr("Heart-rate variability"), header, rows, MOST_HRV_SERIES), notes)


def _condition_sheet(session: Session, analysis: Analysis, sensor: str, varied: str, progress: Progress) -> Sheet:
    cells: list[list[Cell]] = []
    for condition in by_condition(session, analysis, None, progress):
        rows = _by_series(condition.rows)
        own, other = rows[sensor], rows[varied]
        cells.append(
            [
                *(tr(condition.name), Number(condition.length_s), _percent(own["usable_share"])),
                *(Number(own["mean_bpm"], 1), Number(own.get("error_bpm"), 2)),
                *(Number(other.get("rmssd_ms"), 1), Number(other.get("hrv_intervals_left_out"))),
            ]
        )
    header = ["", tr("Length (s)"), tr("Usable (%)"), tr("Rate (bpm)"), tr("Error (bpm)"), tr("RMSSD (ms)")]
    names = {key: comparison.shown_name(session, name) for key, name in (("name", sensor), ("source", varied))}
    title = (
        tr("Conditions: {name}", **names)
        if sensor == varied
        else tr("Conditions: {name}, with HRV of {source}", **names)
    )
    return Sheet("", [], capped_table(title, [*header, tr("Intervals left out")], cells, MOST_CONDITIONS))


def _overview_plots(session: Session, analysis: Analysis) -> list[Plot]:
    whole = analysis.whole
    shades = [
        shade
        for lane, found in enumerate(analysis.series.values())
        for shade in (
            Shade(tr("usable"), spans.complement(found.bad_s, *whole), Ink.FIRST, lane),
            parts.unusable(found.bad_s, whole)._replace(lane=lane),
        )
    ]
    lanes = [comparison.shown_name(session, name) for name in analysis.series]
    sources = ", ".join(comparison.shown_name(session, name) for name in analysis.heart_rate_source.split(", "))
    rate = Plot(tr("Heart rate"), tr("Rate (bpm)"), [Series(sources, *analysis.heart_rate)])
    quality = Plot(tr("Quality"), "", shades=shades, lanes=lanes)
    return [rate, quality] if np.isfinite(analysis.heart_rate.bpm).any() else [quality]


def _figure_tables(session: Session, title: str, outputs: Sequence[Output], rows: Rows) -> list[Table]:
    """A line for each figure, and a column for each series that has any of them."""
    names = [name for name, row in rows.items() if any(row.get(x.column) is not None for x in outputs)]
    return [
        Table(
            title,
            ["", *(comparison.shown_name(session, name) for name in some)],
            [[tr(x.title), *(Number(rows[name].get(x.column), x.decimals) for name in some)] for x in outputs],
        )
        for some in (names[first : first + MOST_COLUMNS] for first in range(0, len(names), MOST_COLUMNS))
    ]


def figure_sheets(session: Session, analysis: Analysis) -> list[Sheet]:
    """Every measure's figures for the whole session, each with what was left out of it."""
    if analysis.end_s <= analysis.start_s:
        return []
    rows, settings = _by_series(summary.summarise(session, analysis, [analysis.whole])[0]), settings_of(analysis)
    sources = [Source(name, session, analysis) for name in analysis.series if "beats" in rows[name]]
    figures = {source.name: measuring.figures_of(source, analysis.whole, settings) for source in sources}
    lost = [
        [comparison.shown_name(session, name), ", ".join(f"{why} {clock_text(length_s, 1)}" for why, length_s in own)]
        for name in rows
        if (own := _reasons(analysis, name))
    ]
    sheets = [Sheet("", [], [Table(tr("Why unusable"), [], lost)])] if lost else []
    if reference := summary.reference_of(session, analysis):
        tables = _figure_tables(session, tr("Against {name}", name=reference), AGAINST_REFERENCE, rows)
        caveats = {x: [delay_caveat(session, x, reference)] for x, row in rows.items() if row.get("lag_s") is not None}
        sheets.append(Sheet("", [], tables, _shared_notes(session, caveats)))
    for measure in MEASURES:
        say = measure.notes
        notes = _shared_notes(session, {x.name: say(x, figures[x.name]) for x in sources if say and measure.applies(x)})
        tables = _figure_tables(session, tr(measure.title), measure.figures, rows)
        if tables and measure is hrv_measure.MEASURE:
            notes += hrv_panel.method_notes(settings.of(hrv.Parameters))
        sheets.append(Sheet("", [], tables, notes))
    return [sheet for sheet in sheets if sheet.tables or sheet.notes]
