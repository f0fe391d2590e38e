"""The papers' experiments across subjects: the BCG's four components, and the two variants of morphology."""

from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from app.operations.analysis.measures.model import STRAP
from app.operations.figures import comparison
from app.operations.figures.model import INKS, Number, Plot, Sheet, points
from app.operations.figures.request import Chosen, choose
from app.operations.figures.study import (
    StudyFigure,
    choose_pair,
    cohort,
    pair_cells,
    pair_notes,
    pair_plots,
    shown,
    subject_table,
)
from app.operations.studies.bcg_components import COMPARED_S
from app.operations.studies.study import Study
from app.operations.studies.subjects import by_subject, estimate, of_channel, sensor_pairs
from app.processing.bcg_paper import COMPONENTS
from app.session.conditions import spellings
from app.text import mark, tr

_COMPONENT_FIGURES = {
    "coverage_percent": (mark("Coverage (%)"), 1),
    "interval_error_ms": (mark("Interval error (ms)"), 1),
    "interval_error_percent": (mark("Interval error (%)"), 2),
}
_VARIANTS = {False: mark("Full form"), True: mark("Simplified form")}


def bcg_components(study: Study, wished: Chosen) -> StudyFigure:
    group = cohort(study, study.components, wished)
    names = spellings(row["channel"] for row in group.rows)
    channel = choose("channel", tr("Channel"), ((name, key) for key, name in names.items()), wished)
    rows, at = of_channel(group.rows, channel.value), np.arange(len(group.subjects))
    plots, tables, means = [], [], {}
    for column, (title, decimals) in _COMPONENT_FIGURES.items():
        values = {
            tr(name): by_subject((row for row in rows if row["component"] == name), group.subjects, itemgetter(column))
            for name in COMPONENTS
        }
        series = [
            points(name, at + 0.12 * (index - (len(values) - 1) / 2), y, INKS[index])
            for index, (name, y) in enumerate(values.items())
        ]
        plots.append([Plot("", tr(title), series, categories=group.subjects)])
        tables.append(subject_table(tr(title), group.subjects, values, decimals))
        found = {name: estimate(y) for name, y in values.items()}
        means[tr(title)] = {
            name: Number(x.mean, decimals, x.sd if x.subjects > 1 else None) for name, x in found.items()
        }
    present = {row["subject"] for row in rows}
    notes = [
        tr("The published method on the first {minutes:g} min of each recording.", minutes=COMPARED_S / 60),
        *group.left_out(
            np.array([subject not in present for subject in group.subjects]),
            lambda who: tr("Left out, with no value from both: {names}.", names=who),
        ),
        *group.notes,
    ]
    overall = comparison.by_columns(tr("Mean ± SD"), means)
    return group.figure(
        [channel], Sheet(tr("Plots"), plots[:2], [overall], notes), Sheet(tr("By subject"), (), tables, notes)
    )


def morphology_variants(study: Study, wished: Chosen) -> StudyFigure:
    group = cohort(study, study.variants, wished)
    sensor, reference, condition = choose_pair(group.rows, wished, [x for x in group.rows if x["role"] == STRAP])
    if not sensor.value:
        return group.message([], tr("Agreement needs a second sensor beside the first, such as an ECG or a strap."))
    names, unit = (shown(sensor), shown(reference)), tr("bpm")
    columns: dict[str, Any] = {}
    plots, cells, lacking = [], {}, np.zeros(len(group.subjects), bool)
    for simplified, title in _VARIANTS.items():
        rows = [x for x in group.rows if x["simplified"] == simplified and x["step"] == condition.value]
        y, x, shared_time = sensor_pairs(rows, group.subjects, (sensor.value, reference.value), "mean_bpm")
        plots.append(replace(pair_plots(y, x, names, unit)[1], title=tr(title)))
        cells[tr(title)] = pair_cells(y, x, unit)
        columns |= {f"{tr(title)}: {names[0]}": y, f"{tr(title)}: {names[1]}": x}
        lacking |= np.isnan(y)
    title, notes = tr("Mean rate (bpm)"), [*pair_notes(group, lacking, shared_time), *group.notes]
    return group.figure(
        [sensor, reference, condition],
        Sheet(tr("Plots"), [plots], [comparison.by_columns(title, cells)], notes),
        Sheet(tr("By subject"), (), [subject_table(title, group.subjects, columns, 1)], notes),
    )
