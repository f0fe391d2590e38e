"""What a session's report says: the findings first, then the panels that apply, the method, and lists last."""

from collections import defaultdict
from collections.abc import Callable, Collection
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app import __version__
from app.acquisition.wording import choice_text
from app.errors import InputError
from app.operations.analysis.methods import Settings
from app.operations.analysis.pipeline import corrected
from app.operations.analysis.result import Analysis, Range
from app.operations.figures.comparison import percent
from app.operations.figures.model import UNKNOWN, Cell, Number, Sheet, Table
from app.operations.figures.panels import PANELS, analysis_for, panel_sheets
from app.operations.figures.report_findings import ReportFindings, capped_table, figure_sheets, findings
from app.operations.figures.report_sections import SECTIONS, checked_sections
from app.operations.figures.request import METHOD_TITLES, choices_text, range_text
from app.operations.labelling import raters
from app.operations.labelling.suggestions import IN_BULK
from app.operations.studies.judgements import judged
from app.progress import Progress, part, silent
from app.session import labelling, spans
from app.session.annotations import CONSENSUS, GRADES, NO_GRADE, VALUES
from app.session.model import Session
from app.session.timing import UNMEASURED, timing_uncertainty_s
from app.text import clock_text, mark, tr

MOST_ROWS = 300  # of a list that can run to thousands
MOST_PAIRS = 3  # of raters, among the findings
SOURCES = {
    "rig": mark("Recorded"),
    "simulator": mark("Simulator"),
    "replay": mark("Replayed"),
    "import": mark("Imported"),
}


class ReportPart(NamedTuple):
    key: str  # of its section
    sheets: list[Sheet]
    choices: str = ""  # of a panel
    missing: str = ""  # why a panel has no sheets


class Report(NamedTuple):
    name: str
    simulated: bool
    about: str
    findings: ReportFindings | None
    parts: list[ReportPart]


def gather_report(
    session: Session, path: Path, settings: Settings, progress: Progress = silent, sections: Collection[str] = SECTIONS
) -> Report:
    """Only the chosen sections are worked out."""
    if not (wanted := checked_sections(sections)):
        raise InputError(tr("Choose at least one section for the report."))
    detected, _ = analysis_for(session, settings, part(progress, 0, 0.4))
    analysis = corrected(session, detected)
    own: dict[str, Callable[[], list[Sheet]]] = {
        "figures": partial(figure_sheets, session, analysis),
        "raters": lambda: _agreement_sheets(session, detected, MOST_ROWS) + _effort_sheets(session),
        "session": lambda: [_session_sheet(session, path)],
        "method": lambda: [_method_sheet(settings)],
        "lists": partial(_list_sheets, session),
    }
    first, parts = None, []
    for index, key in enumerate(key for key in SECTIONS if key in wanted):
        stage = part(part(progress, 0.4, 1), index / len(wanted), (index + 1) / len(wanted))
        stage(0)
        if key == "findings":
            first = findings(session, analysis, _agreement_sheets(session, detected, MOST_PAIRS), stage)
        elif key in own:
            parts.append(ReportPart(key, own[key]()))
        else:
            parts.append(_panel_part(key, session, settings, detected, stage))
    return Report(path.name, session.info.simulated, _about(session, settings), first, parts)


def _panel_part(key: str, session: Session, settings: Settings, detected: Analysis, progress: Progress) -> ReportPart:
    try:
        sheets = panel_sheets(key, session, settings, detected, progress=progress)
        return ReportPart(key, sheets, choices_text(PANELS[key].choices(session, {})))
    except InputError as error:
        return ReportPart(key, [], missing=str(error))


def _about(session: Session, settings: Settings) -> str:
    info = session.info
    start = f"{info.start:%Y-%m-%d %H:%M}" if info.start else ""
    facts = {tr("Subject"): info.subject, tr("Protocol"): tr(info.protocol), tr("Start"): start}
    facts[tr("Length")] = clock_text(session.duration_s)
    return " · ".join([*(f"{name}: {x}" for name, x in facts.items() if x), tr(METHOD_TITLES[settings.method])])


_listed = partial(capped_table, most=MOST_ROWS)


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
            *(x.name, choice_text(x.role), x.info.device, x.info.unit),
            *(Number(x.rate_hz, 3), Number(len(x.samples)), Number(len(x.gaps()))),
            *(Number(spans.length(x.gaps_s()), 2), Number(1000 * x.info.delay_s)),
            Number(None if (wander_s := timing_uncertainty_s(session, x.name)) is None else 1000 * wander_s, 1),
            tr("yes") if x.info.polarity < 0 else tr("no"),
        ]
        for x in session.channels.values()
    ]
    straps: list[list[Cell]] = [[name, Number(int(np.isfinite(x.rr_s).sum()))] for name, x in session.intervals.items()]
    tables = [Table("", [], [[name, value or UNKNOWN] for name, value in facts.items()])]
    tables += [Table(tr("Channels"), header, channels)] if channels else []
    tables += _listed(tr("Heart-rate straps"), [tr("Device"), tr("Intervals")], straps)
    infos = [x.info for x in session.channels.values()]
    notes = [tr(UNMEASURED)] if len({x.device for x in infos}) > 1 and not any(x.delay_s for x in infos) else []
    return Sheet("", [], tables, notes + [tr("Notes: {notes}", notes=info.notes)] * bool(info.notes))


def _rater_name(name: str) -> str:
    return tr(name) if name == CONSENSUS else name or tr("unnamed rater")


def _agreement_cells(pair: tuple[str, str], confusion_s: np.ndarray, in_bulk_s: float) -> list[Cell]:
    compared_s = float(confusion_s.sum())
    scores = percent(np.trace(confusion_s), compared_s), Number(raters.cohens_kappa(confusion_s), 2)
    return [*pair, Number(compared_s), *scores, Number(in_bulk_s)]


def _method_against(session: Session, detected: Analysis, rater: str) -> tuple[np.ndarray, float]:
    """Seconds that the rater (rows) and the method call good and bad, and the seconds left out."""
    confusion_s, in_bulk_s = np.zeros((2, 2)), 0.0
    for name, found in detected.channels.items():
        said = judged(session, name, rater)
        for row, own_s in enumerate((said.good_s, said.bad_s)):
            called_bad_s = spans.length(spans.intersect(own_s, found.bad_s))
            confusion_s[row] += spans.length(own_s) - called_bad_s, called_bad_s
        in_bulk_s += spans.length(said.accepted_s)
    return confusion_s, in_bulk_s


def _agreement_sheets(session: Session, detected: Analysis, most: int) -> list[Sheet]:
    """Agreement counts only what people judged themselves."""
    names = labelling.raters(session.labels)
    layers = {name: raters.rater_layer(session, name) for name in names if name != CONSENSUS}
    agreed = []
    for first, second in combinations(layers, 2):
        found = raters.compare(layers[first], layers[second], session.channels)
        agreed.append(_agreement_cells((_rater_name(first), _rater_name(second)), found.confusion_s, found.in_bulk_s))
    one_sided = []
    for name in names:
        confusion_s, in_bulk_s = _method_against(session, detected, name)
        if confusion_s.any() and not confusion_s.sum(axis=1).all():
            one_sided.append(_rater_name(name))
        else:
            pair = _rater_name(name), tr(METHOD_TITLES[detected.method])
            agreed.append(_agreement_cells(pair, confusion_s, in_bulk_s))
    header = [tr("Rater"), tr("Compared with"), tr("Compared (s)"), tr("Agreement (%)"), tr("Cohen's kappa")]
    notes = [tr("Times are summed over channels. Suggestions accepted in bulk are left out: nobody judged them.")]
    if one_sided:
        text = mark("{names} judged only good or only bad time, which cannot score a method.")
        notes.append(tr(text, names=", ".join(one_sided)))
    if any(label.origin == "confirmed" for label in session.labels.values()):
        notes.append(tr("Suggestions that a rater confirmed are counted, and favour the method that made them."))
    tables = capped_table(tr("Agreement on quality"), [*header, tr("In bulk (s)")], agreed, most)
    return [Sheet("", [], tables, notes)] if names else []


def _effort_sheets(session: Session) -> list[Sheet]:
    layers = defaultdict(list)
    for label in session.labels.values():
        layers[_rater_name(label.rater), label.channel or tr("all channels")].append(label)
    totals: list[list[Cell]] = [
        [
            *(*layer, Number(len(own))),
            *(Number(spans.length(labelling.spans_of(own, value)), 1) for value in VALUES),
            Number(spans.length(labelling.spans_of(x for x in own if x.origin == IN_BULK)), 1),
        ]
        for layer, own in sorted(layers.items())
    ]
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
    seconds = [tr("Good (s)"), tr("Bad (s)"), tr("Unsure (s)"), tr("In bulk (s)")]
    tables = _listed(tr("Labelled time"), [tr("Rater"), tr("Channel"), tr("Labels"), *seconds], totals)
    tables += _listed(tr("Beat edits"), [tr("Channel"), tr("Added"), tr("Removed")], edits)
    return [Sheet("", [], tables)] if tables else []


def _list_sheets(session: Session) -> list[Sheet]:
    labels = sorted(session.labels.values(), key=lambda label: label.start_s)
    gaps = sorted(
        (start_s, end_s, channel.name, gap.reason)
        for channel in session.channels.values()
        for gap, (start_s, end_s) in zip(channel.gaps(), channel.gaps_s().tolist(), strict=True)
    )
    gap_rows: list[list[Cell]] = [
        [name, clock_text(a_s, 2), Number(b_s - a_s, 3), tr(why)] for a_s, b_s, name, why in gaps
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
    conditions = [
        [x.name, range_text(Range(x.start_s, x.end_s))]
        for x in sorted(session.conditions.values(), key=lambda x: x.start_s)
    ]
    label_header = [tr("Time"), tr("Channel"), tr("Rater"), tr("Label"), tr("Grade"), tr("Reason"), tr("Origin")]
    tables = [
        *_listed(tr("Protocol steps"), [tr("Protocol step"), tr("Time"), tr("Take"), tr("Outcome")], steps),
        *_listed(tr("Conditions"), [tr("Name"), tr("Time")], conditions),
        *_listed(tr("Markers"), [tr("Time"), tr("Text")], markers),
        *_listed(tr("Gaps"), [tr("Channel"), tr("Start"), tr("Length (s)"), tr("Reason")], gap_rows),
        *_listed(tr("Labels"), label_header, label_rows),
    ]
    return [Sheet("", [], tables)] if tables else []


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
    return Sheet("", [], [Table("", [], facts), Table(tr("Parameters"), [], rows)], [note])
