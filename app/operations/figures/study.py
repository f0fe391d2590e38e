"""A study's plots: subjects paired across conditions, and a sensor against a reference across subjects."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from app.formats.roles import split_brackets
from app.operations.analysis.measures.model import STRAP, Output
from app.operations.analysis.result import DUAL, FUSED
from app.operations.figures import comparison, parts
from app.operations.figures.conditions import choose_measure
from app.operations.figures.model import Cell, Guide, Ink, Number, Plot, Series, Sheet, Stroke, Table, points
from app.operations.figures.request import Choice, Chosen, choose
from app.operations.studies.conditions import COMPARABLE, OWN_FIGURES, USABLE, WHOLE, Row
from app.operations.studies.study import Study
from app.operations.studies.subjects import ANY_OF_ROLE, Estimate, by_subject, estimate, of_channel, sensor_pairs
from app.session.conditions import name_key, spellings
from app.text import tr

REAL, SIMULATED = "real", "simulated"
MOST_NAMED = 8
LITTLE_USABLE_SHARE = 0.5


class StudyFigure(NamedTuple):
    choices: list[Choice]
    sheets: list[Sheet]
    simulated: bool = False


class Cohort(NamedTuple):
    """The real recordings or the simulated, which are never pooled."""

    choice: Choice
    simulated: bool
    rows: list[Row]
    subjects: list[str]
    notes: list[str]

    def figure(self, choices: Sequence[Choice], *sheets: Sheet) -> StudyFigure:
        return StudyFigure([*choices, self.choice], list(sheets), self.simulated)

    def message(self, choices: Sequence[Choice], text: str) -> StudyFigure:
        return self.figure(choices, Sheet("", notes=[text]))

    def left_out(self, lacking: np.ndarray, sentence: Callable[[str], str]) -> list[str]:
        names = [subject for subject, lacks in zip(self.subjects, lacking, strict=True) if lacks]
        return [sentence(listed(names))] if names else []


def listed(names: Iterable[str]) -> str:
    every = list(dict.fromkeys(names))
    shown = ", ".join(every[:MOST_NAMED])
    return (
        shown
        if len(every) <= MOST_NAMED
        else tr("{names} and {count} more", names=shown, count=len(every) - MOST_NAMED)
    )


def cohort(study: Study, rows: Sequence[Row], wished: Chosen) -> Cohort:
    kinds = sorted({row["simulated"] for row in rows if "channel" in row})
    options = [(tr("simulated"), SIMULATED) if kind else (tr("real"), REAL) for kind in kinds]
    choice = choose("data", tr("Data"), options, wished)
    simulated = choice.value == SIMULATED
    read = [x for x in study.members if not x.get("error")]
    members = [x for x in read if x["simulated"] == simulated]
    own = [row for row in rows if "channel" in row and row["simulated"] == simulated]
    notes = [tr("SIMULATED DATA")] * simulated
    if others := len(read) - len(members):
        notes.append(tr("Real and simulated recordings are never pooled. Left out for that: {count}.", count=others))
    if failed := [x["file"] for x in study.members if x.get("error")]:
        notes.append(tr("Left out, as they could not be analysed: {names}.", names=listed(failed)))
    if unnamed := sum(not x["named"] for x in members):
        notes.append(tr("Recordings that name no subject, each taken as a subject of its own: {count}.", count=unnamed))
    if len(members) > len(subjects := list(dict.fromkeys(x["subject"] for x in members))):
        notes.append(tr("Where a subject has repeats, their mean counts."))
    if any(row.get("corrected") for row in own):
        notes.append(tr("Labels and beat edits are included, so these are not the figures of the method alone."))
    return Cohort(choice if len(kinds) > 1 else choice._replace(options=[]), simulated, own, subjects, notes)


def channel_options(rows: Sequence[Row]) -> list[tuple[str, str]]:
    """Those that most recordings have come first. A role is offered where recordings name it differently."""
    names = spellings(row["channel"] for row in rows)
    options = {key: tr(name) if name in (FUSED, DUAL) else name for key, name in names.items()}
    firsts = list({(row["file"], row["channel"]): row for row in rows}.values())
    for role in dict.fromkeys(row["role"] for row in firsts):
        if len({name_key(row["channel"]) for row in of_channel(firsts, ANY_OF_ROLE + role)}) > 1:
            options[ANY_OF_ROLE + role] = tr("any {role}", role=tr(role) if role == STRAP else role)
    return [(options[key], key) for key in sorted(options, key=lambda key: -len(of_channel(firsts, key)))]


def condition_options(rows: Sequence[Row]) -> list[tuple[str, str]]:
    """In the order in which they first come. Only the names of protocol steps have translations."""
    steps = {row["step"] for row in rows if row.get("take") or row["step"] == WHOLE}
    return [(tr(name) if name in steps else name, name) for name in dict.fromkeys(row["step"] for row in rows)]


def shown(choice: Choice) -> str:
    return next((text for text, value in choice.options if value == choice.value), "")


def _caveats(rows: Sequence[Row], output: Output) -> list[str]:
    """Of the rows that gave a value."""
    used, notes = [row for row in rows if row.get(output.column) is not None], []
    if output != USABLE and (poor := [x["subject"] for x in used if (x[USABLE.column] or 0) < LITTLE_USABLE_SHARE]):
        notes.append(tr("Included, though under half of a condition is usable: {names}.", names=listed(poor)))
    if noted := [row["subject"] for row in used if row.get("notes")]:
        notes.append(tr("The column Notes under Results has caveats for: {names}.", names=listed(noted)))
    if output.in_signal_unit:
        notes.append(
            tr("Values are in each recording's own unit, so they compare only if sensor and gain were the same.")
        )
    return notes


def paired(study: Study, wished: Chosen) -> StudyFigure:
    group = cohort(study, study.results.rows, wished)
    rows = [row for row in group.rows if row["step"] != WHOLE]
    if not rows:
        return group.message(
            [],
            tr(
                "No recording has conditions yet. Press Set conditions to take them from the files' names, from "
                "markers or from fixed times. Or open a recording and name a selection."
            ),
        )
    channel = choose("channel", tr("Channel"), channel_options(rows), wished)
    own, every = of_channel(rows, channel.value), condition_options(rows)
    measure = choose_measure([x for x in COMPARABLE.values() if any(x.column in row for row in own)], wished)
    baseline = choose("baseline", tr("Baseline condition"), every, wished)
    rest = [option for option in every if option[1] != baseline.value]
    compared = choose("compared", tr("Compared with"), [(tr("all others"), ""), *rest] * (len(rest) > 1), wished)
    choices, output = [measure, channel, baseline, compared], COMPARABLE[measure.value]
    names = {baseline.value: shown(baseline), **{name: text for text, name in rest if compared.value in ("", name)}}
    own = [row for row in own if row["step"] in names]
    values = np.array(
        [
            by_subject((x for x in own if x["step"] == name), group.subjects, lambda row: row.get(output.column))
            for name in names
        ]
    )
    texts = list(names.values())
    notes = [tr("Each line is one subject. The intervals are from Student's t, not corrected for many comparisons.")]
    for text, column in zip(texts, values, strict=True):
        notes += group.left_out(np.isnan(column), partial(_no_value_text, text))
    if len(texts) > 1 and not np.isfinite(values[1:] - values[0]).any():
        notes.insert(0, tr("No subject has both conditions. If subjects are in the files' names, set that pattern."))
    notes += [*_caveats(own, output), *group.notes]
    table = subject_table(tr(output.title), group.subjects, dict(zip(texts, values, strict=True)), output.decimals)
    return group.figure(
        choices,
        _paired_sheet(values, texts, output, shown(channel), notes),
        Sheet(tr("By subject"), (), [table], notes),
    )


def subject_table(title: str, subjects: Sequence[str], columns: dict[str, np.ndarray], decimals: int) -> Table:
    rows: list[list[Cell]] = [
        [subject, *(Number(values[at], decimals) for values in columns.values())] for at, subject in enumerate(subjects)
    ]
    return Table(title, [tr("Subject"), *columns], rows)


def _means(estimates: Sequence[Estimate], x: np.ndarray) -> list[Series]:
    ends = np.ravel([(each.lower, each.upper, np.nan) for each in estimates])
    return [
        Series(tr("95 % CI"), np.repeat(x, 3), ends, Ink.SECOND, Stroke.BROAD),
        points(tr("mean"), x, np.array([each.mean for each in estimates]), Ink.SECOND),
    ]


def _paired_sheet(values: np.ndarray, names: list[str], output: Output, channel: str, notes: list[str]) -> Sheet:
    """`values` has a row for each condition, the baseline first, and a column for each subject."""
    at, decimals = np.arange(len(names)), output.decimals
    levels, differences = [estimate(row) for row in values], values[1:] - values[0]
    lines = [Series("", at, own, Ink.FIRST, Stroke.THIN, marked=True) for own in values.T]
    # A level's own interval says nothing of a paired difference, so only the differences get one.
    means = _means(levels, at + np.where(at, 0.12, -0.12))[-1]
    plots = [Plot(channel, tr(output.title), [*lines, means], categories=names, width=1.5)]
    rows: list[list[Cell]] = [
        [name, Number(x.subjects), Number(x.mean, decimals, x.sd if x.subjects > 1 else None)]
        for name, x in zip(names, levels, strict=True)
    ]
    tables = [Table(tr(output.title), [tr("Condition"), tr("Subjects"), tr("Mean ± SD")], rows)]
    if len(differences):
        changes, title = [estimate(row) for row in differences], tr("Difference from {name}", name=names[0])
        spread = (at[:-1, None] - 0.1 + np.linspace(-0.08, 0.08, values.shape[1])).ravel()
        series = [points("", spread, differences.ravel()), *_means(changes, at[:-1] + 0.12)]
        plots.append(Plot(title, tr(output.title), series, guides=[Guide("", 0.0)], categories=names[1:]))
        rows = [
            [name, Number(x.subjects), *(Number(each, decimals) for each in (x.mean, x.lower, x.upper))]
            for name, x in zip(names[1:], changes, strict=True)
        ]
        tables.append(Table(title, [tr("Condition"), tr("Pairs"), tr("Mean"), tr("95 % CI from"), tr("to")], rows))
    return Sheet(tr("Plots"), [plots], tables, notes)


def choose_pair(rows: Sequence[Row], wished: Chosen, preferred: Sequence[Row] = ()) -> list[Choice]:
    """Sensor, reference and condition. The first reference is that of `preferred`, or else the recordings' own."""
    options, own = channel_options(rows), {(row["file"], row["reference"]) for row in rows}
    served = preferred or [row for row in rows if (row["file"], row["channel"]) in own]
    uses = Counter({key: len(of_channel(served, key)) for _, key in options})
    reference = choose("reference", tr("Reference"), sorted(options, key=lambda x: -uses[x[1]]), wished)
    others = sorted((x for x in options if x[1] != reference.value), key=lambda x: bool(uses[x[1]]))
    condition = choose("condition", tr("Condition"), condition_options(rows), wished)
    return [choose("sensor", tr("Sensor"), others, wished), reference, condition]


def pair_plots(y: np.ndarray, x: np.ndarray, names: Sequence[str], unit: str) -> list[Plot]:
    """Bland–Altman and regression, of points that have no moment to go to."""
    plots = parts.bland_altman_plot(y, x, x, unit), parts.scatter_plot(y, x, x, names, unit)
    return [replace(plot, series=[replace(each, t_s=None) for each in plot.series]) for plot in plots]


def pair_notes(group: Cohort, lacking: np.ndarray, shared_time: bool) -> list[str]:
    return [
        tr("Each point is one subject. Differences are sensor minus reference."),
        tr("Both rates are taken over the time in which both are known.")
        if shared_time
        else tr("Each of the two is taken over its own usable time."),
        *group.left_out(lacking, lambda who: tr("Left out, with no value from both: {names}.", names=who)),
    ]


def pair_cells(y: np.ndarray, x: np.ndarray, unit: str) -> dict[str, Cell]:
    cells = comparison.agreement_cells(y, x, unit)
    # A line through two points says nothing.
    return cells | dict.fromkeys([tr("Slope"), tr("Correlation, r")] * int(np.isfinite(y + x).sum() < 3), Number(None))


def agreement(study: Study, wished: Chosen) -> StudyFigure:
    group = cohort(study, study.results.rows, wished)
    sensor, reference, condition = choose_pair(group.rows, wished)
    if not sensor.value:
        return group.message([], tr("Agreement needs a second sensor beside the first, such as an ECG or a strap."))
    rows = [row for row in group.rows if row["step"] == condition.value]
    own = of_channel(rows, sensor.value)
    offered = [x for x in OWN_FIGURES if not x.in_signal_unit and any(x.column in row for row in own)]
    measure = choose_measure(offered or OWN_FIGURES[:1], wished)
    output, names = COMPARABLE[measure.value], (shown(sensor), shown(reference))
    y, x, shared_time = sensor_pairs(rows, group.subjects, (sensor.value, reference.value), output.column)
    title, unit = tr(output.title), _unit(tr(output.title))
    notes = [*pair_notes(group, np.isnan(y), shared_time), *_caveats(own, output), *group.notes]
    sheets = (
        Sheet(
            tr("Plots"),
            [pair_plots(y, x, names, unit)],
            [comparison.by_columns(title, {names[0]: pair_cells(y, x, unit)})],
            notes,
        ),
        Sheet(
            tr("By subject"),
            (),
            [subject_table(title, group.subjects, {names[0]: y, names[1]: x}, output.decimals)],
            notes,
        ),
    )
    return group.figure([measure, sensor, reference, condition], *sheets)


def _unit(title: str) -> str:
    """What a measure's title has in brackets, or else the title."""
    return split_brackets(title)[1] or title


def _no_value_text(condition: str, names: str) -> str:
    return tr("No value in {name}: {names}.", name=condition, names=names)
