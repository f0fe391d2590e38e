"""What a session's report says: its facts and results as tables, and then every panel that applies."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app import __version__
from app.errors import InputError
from app.operations.analysis import summary
from app.operations.analysis.measures import hrv as hrv_measure
from app.operations.analysis.methods import Settings
from app.operations.analysis.pipeline import corrected, settings_of
from app.operations.analysis.result import Analysis
from app.operations.analysis.summary import Range
from app.operations.figures import comparison, parts
from app.operations.figures import hrv as hrv_panel
from app.operations.figures.model import UNKNOWN, Cell, Ink, Number, Plot, Series, Shade, Sheet, Table
from app.operations.figures.panels import PANELS, analysis_for, panel_sheets
from app.operations.figures.request import METHOD_TITLES, choices_text, range_text
from app.processing import hrv
from app.progress import Progress, part, silent
from app.session import labelling, spans
from app.session.annotations import GRADES, NO_GRADE, VALUES
from app.session.model import Session
from app.session.timing import UNMEASURED, timing_uncertainty_s
from app.text import clock_text, mark, tr

MOST_ROWS = 40  # of a list that can run to thousands
SOURCES = {
    "rig": mark("Recorded"),
    "simulator": mark("Simulator"),
    "replay": mark("Replayed"),
    "import": mark("Imported"),
}


class PanelPart(NamedTuple):
    key: str
    choices: str
    sheets: list[Sheet]
    missing: str = ""  # why there are none


class Report(NamedTuple):
    name: str
    simulated: bool
    overview: list[Sheet]
    panels: list[PanelPart]
    method: Sheet


def gather_report(session: Session, path: Path, settings: Settings, progress: Progress = silent) -> Report:
    detected, _ = analysis_for(session, settings, part(progress, 0, 0.4))
    analysis = corrected(session, detected)
    overview = [_session_sheet(session, path), _annotation_sheet(session), *_result_sheets(session, analysis)]
    panels = []
    for index, (key, panel) in enumerate(PANELS.items()):
        stage = part(part(progress, 0.4, 1), index / len(PANELS), (index + 1) / len(PANELS))
        stage(0)
        try:
            sheets = panel_sheets(key, session, settings, detected, progress=stage)
            panels.append(PanelPart(key, choices_text(panel.choices(session, {})), sheets))
        except InputError as error:
            panels.append(PanelPart(key, "", [], str(error)))
    return Report(path.name, session.info.simulated, overview, panels, _method_sheet(settings))


def _listed(title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[Table]:
    if len(rows) > MOST_ROWS:
        title = tr("{title}: the first {shown} of {count}", title=title, shown=MOST_ROWS, count=len(rows))
    return [Table(title, header, rows[:MOST_ROWS])] if rows else []


def _session_sheet(session: Session, path: Path) -> Sheet:
    info = session.info
    facts = {
        tr("File"): path.name,
        tr("Subject"): info.subject,
        tr("Operator"): info.operator,
        tr("Protocol"): tr(info.protocol),
        tr("Start"): info.start.isoformat(" ", "seconds") if info.start else "",
        tr("Length"): clock_text(session.duration_s, 1),
        tr("Source"): tr(SOURCES.get(info.source, info.source)),
        tr("Session id"): info.id,
    }
    header = [tr("Channel"), tr("Role"), tr("Device"), tr("Unit"), tr("Rate (Hz)"), tr("Samples"), tr("Gaps")]
    header += [tr("Missing (s)"), tr("Delay (ms)"), tr("Timing (± ms)"), tr("Inverted")]
    channels: list[list[Cell]] = [
        [
            *(x.name, x.role, x.info.device, x.info.unit),
            *(Number(x.rate_hz, 3), Number(len(x.samples)), Number(len(x.gaps()))),
            *(Number(spans.length(x.gaps_s()), 2), Number(1000 * x.info.delay_s)),
            Number(None if (wander_s := timing_uncertainty_s(session, x.name)) is None else 1000 * wander_s, 1),
            tr("yes") if x.info.polarity < 0 else tr("no"),
        ]
        for x in session.channels.values()
    ]
    gaps = sorted(
        (start_s, end_s, channel.name, gap.reason)
        for channel in session.channels.values()
        for gap, (start_s, end_s) in zip(channel.gaps(), channel.gaps_s().tolist(), strict=True)
    )
    gap_rows: list[list[Cell]] = [
        [name, clock_text(a_s, 2), Number(b_s - a_s, 3), tr(why)] for a_s, b_s, name, why in gaps
    ]
    straps: list[list[Cell]] = [[name, Number(int(np.isfinite(x.rr_s).sum()))] for name, x in session.intervals.items()]
    tables = [Table("", [], [[name, value or UNKNOWN] for name, value in facts.items()])]
    tables += [Table(tr("Channels"), header, channels)] if channels else []
    tables += _listed(tr("Heart-rate straps"), [tr("Device"), tr("Intervals")], straps)
    tables += _listed(tr("Gaps"), [tr("Channel"), tr("Start"), tr("Length (s)"), tr("Reason")], gap_rows)
    notes = [] if gaps else [tr("No channel has a gap.")]
    infos = [x.info for x in session.channels.values()]
    if len({x.device for x in infos}) > 1 and not any(x.delay_s for x in infos):
        notes.append(tr(UNMEASURED))
    return Sheet(tr("Session"), [], tables, notes + [tr("Notes: {notes}", notes=info.notes)] * bool(info.notes))


def _annotation_sheet(session: Session) -> Sheet:
    labels = sorted(session.labels.values(), key=lambda label: label.start_s)
    layers = defaultdict(list)
    for label in labels:
        layers[label.rater or UNKNOWN, label.channel or tr("all channels")].append(label)
    totals: list[list[Cell]] = [
        [*layer, Number(len(own)), *(Number(spans.length(labelling.spans_of(own, value)), 1) for value in VALUES)]
        for layer, own in sorted(layers.items())
    ]
    label_rows = [
        [
            *(range_text(Range(x.start_s, x.end_s)), x.channel or tr("all channels"), x.rater, tr(x.value)),
            *("" if x.grade == NO_GRADE else tr(GRADES[x.grade]), tr(x.reason), tr(x.origin)),
        ]
        for x in labels
    ]
    steps: list[list[Cell]] = [
        [tr(x.name), range_text(Range(x.start_s, x.end_s)), Number(x.take), tr(x.outcome)]
        for x in sorted(session.steps.values(), key=lambda step: step.start_s)
    ]
    markers = [[clock_text(x.time_s, 1), x.text] for x in sorted(session.markers.values(), key=lambda x: x.time_s)]
    edits: list[list[Cell]] = [
        [
            name,
            *(
                Number(sum((x.channel, x.added) == (name, added) for x in session.beat_edits.values()))
                for added in (True, False)
            ),
        ]
        for name in sorted({edit.channel for edit in session.beat_edits.values()})
    ]
    seconds = [tr("Good (s)"), tr("Bad (s)"), tr("Unsure (s)")]
    label_header = [tr("Time"), tr("Channel"), tr("Rater"), tr("Label"), tr("Grade"), tr("Reason"), tr("Origin")]
    tables = [
        *_listed(tr("Protocol steps"), [tr("Protocol step"), tr("Time"), tr("Take"), tr("Outcome")], steps),
        *_listed(tr("Markers"), [tr("Time"), tr("Text")], markers),
        *_listed(tr("Labelled time"), [tr("Rater"), tr("Channel"), tr("Labels"), *seconds], totals),
        *_listed(tr("Labels"), label_header, label_rows),
        *_listed(tr("Beat edits"), [tr("Channel"), tr("Added"), tr("Removed")], edits),
    ]
    notes = [] if tables else [tr("The session has no protocol steps, markers, labels or beat edits.")]
    return Sheet(tr("Steps and labels"), [], tables, notes)


def _numbers(row: summary.Row, **decimals: int) -> list[Cell]:
    """Shares become percentages."""
    values = {key: row.get(key) for key in decimals}
    return [
        Number(
            value * (100 if key.endswith("_share") else 1) if isinstance(value, int | float) else None, decimals[key]
        )
        for key, value in values.items()
    ]


def _reasons(analysis: Analysis, name: str) -> str:
    seconds: defaultdict[str, float] = defaultdict(float)
    for start_s, end_s, reason in analysis.series[name].bad if name in analysis.series else ():
        seconds[reason] += end_s - start_s
    ranked = sorted(seconds.items(), key=lambda item: -item[1])
    return ", ".join(tr("{reason} {seconds:.1f} s", reason=tr(reason), seconds=length_s) for reason, length_s in ranked)


def _result_sheets(session: Session, analysis: Analysis) -> list[Sheet]:
    whole = Range(analysis.start_s, analysis.end_s)
    steps = sorted((x for x in session.steps.values() if x.end_s > x.start_s), key=lambda step: step.start_s)
    rows, *by_step = summary.summarise(session, analysis, [whole, *(Range(x.start_s, x.end_s) for x in steps)])
    if not rows or whole.end_s <= whole.start_s:
        return [
            Sheet(tr("Results"), notes=[tr("The session has no pulse, BCG or ECG signal, so there are no results.")])
        ]
    named = {comparison.shown_name(session, str(row["channel"])): row for row in rows}
    quality = [
        [name, *_numbers(row, usable_share=1, beats=0, mean_bpm=1), _reasons(analysis, str(row["channel"]))]
        for name, row in named.items()
    ]
    header = ["", tr("Usable (%)"), tr("Beats"), tr("Mean rate (bpm)"), tr("Unusable because of")]
    tables = [Table(tr("Quality and rate"), header, quality)]
    step_rows = [
        [f"{tr(step.name)} ({step.take})", name, *_numbers(row, usable_share=1, mean_bpm=1, error_bpm=2, rmssd_ms=1)]
        for step, own in zip(steps, by_step, strict=True)
        for name, row in zip(named, own, strict=True)
    ]
    header = [tr("Step (take)"), "", tr("Usable (%)"), tr("Mean rate (bpm)"), tr("Rate error (bpm)"), tr("RMSSD (ms)")]
    tables += [Table(tr("By protocol step"), header, step_rows)] if step_rows else []
    notes = [tr("All results include the labels and beat edits.")] if analysis.corrected else []
    return [
        Sheet(tr("Quality and heart rate"), _overview_plots(session, analysis, whole), tables, notes, whole),
        _agreement_sheet(named),
        *_hrv_sheets(session, analysis),
    ]


def _overview_plots(session: Session, analysis: Analysis, whole: Range) -> list[list[Plot]]:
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
    return [[Plot(tr("Quality"), "", shades=shades, lanes=lanes)], [rate]]


def _agreement_sheet(named: dict[str, summary.Row]) -> Sheet:
    compared = {name: row for name, row in named.items() if row["reference"]}
    if not compared:
        return Sheet(tr("Agreement"), notes=[tr("The session has no ECG or strap with a sensor to compare it with.")])
    decimals = dict.fromkeys(("bias_bpm", "error_bpm", "sensitivity_percent", "precision_percent"), 2)
    decimals |= {"accuracy_percent": 2, "interval_error_ms": 2}
    header = ["", tr("Rate bias (bpm)"), tr("Rate error (bpm)"), tr("Se (%)"), tr("SP (%)"), tr("Acc (%)")]
    rows = [[name, *_numbers(row, **decimals)] for name, row in compared.items()]
    title = tr("Against {name}", name=next(iter(compared.values()))["reference"])
    notes = [tr("Bias is sensor minus reference; errors are mean absolute differences."), comparison.score_note()]
    return Sheet(tr("Agreement"), [], [Table(title, [*header, tr("Interval error (ms)")], rows)], notes)


def _hrv_sheets(session: Session, analysis: Analysis) -> list[Sheet]:
    named = {comparison.shown_name(session, name): figures for name, figures in analysis.hrv.items()}
    tables = [
        Table(
            "",
            ["", *hrv_panel.cells(hrv.Hrv(), keys)],
            [[name, *hrv_panel.cells(figures, keys).values()] for name, figures in named.items()],
        )
        for keys in ((*hrv_panel.COUNTS, *hrv_panel.TIME_DOMAIN), (*hrv_panel.BANDS, *hrv_panel.NONLINEAR))
    ]
    notes = [f"{name}: {note}" for name, figures in named.items() for note in hrv_measure.notes(figures)]
    notes += hrv_panel.method_notes(settings_of(analysis).of(hrv.Parameters))
    return [Sheet(tr("Heart-rate variability"), [], tables, notes)]


def _method_sheet(settings: Settings) -> Sheet:
    defaults, in_use = Settings().to_dict(), settings.to_dict()
    rows = [
        [
            section,
            ", ".join(f"{key}={value}" + "*" * (value != defaults[section][key]) for key, value in values.items()),
        ]
        for section, values in in_use.items()
        if section != "method"
    ]
    facts = [[tr("Program"), f"PulseBench {__version__}"], [tr("Method"), tr(METHOD_TITLES[settings.method])]]
    note = tr(
        "Parameters are named as in a profile, for both methods, as some panels show both. * marks a changed value."
    )
    return Sheet(tr("Method"), [], [Table("", [], facts), Table(tr("Parameters"), [], rows)], [note])
