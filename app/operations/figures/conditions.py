"""The Conditions panel: any measure across a session's conditions."""

from collections.abc import Sequence

import numpy as np

from app.operations.analysis.measures import MEASURES
from app.operations.analysis.measures.model import Output
from app.operations.figures import comparison
from app.operations.figures.model import INKS, Cell, Ink, Number, Plot, Series, Shade, Sheet, Stroke, Table, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose, choose_beats
from app.operations.studies.conditions import COMPARABLE, USABLE, ConditionFigures, Row, by_condition
from app.session.conditions import conditions_of, shown_condition
from app.session.model import Session
from app.text import clock_text, tr

MOST_LANES = 12


def choose_measure(outputs: Sequence[Output], wished: Chosen) -> Choice:
    return choose("measure", tr("Measure"), ((tr(x.title), x.column) for x in outputs), wished)


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    if not (names := conditions_of(session)):
        raise Lacking(
            tr(
                "This panel needs conditions, and the session has none. In the traces, name a selection as a "
                "condition, or make conditions from markers. Protocol steps count too."
            )
        )
    sources = [*comparison.references(session), *comparison.sources(session)]
    if not sources:
        raise Lacking(tr("This panel needs a pulse (PPG), BCG or ECG channel or a strap, and the session has none."))
    return [
        choose_measure([*COMPARABLE.values()], wished),
        comparison.choose_source("channel", tr("Channel"), session, sources, wished),
        choose(
            "baseline", tr("Baseline condition"), ((shown_condition(session, name), name) for name in names), wished
        ),
        choose_beats(session, wished),
    ]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    own = [x.parameters for x in MEASURES if COMPARABLE[chosen["measure"]] in x.figures] or [comparison.Parameters]
    return [*own, *comparison.parameters_of(session, method, chosen["channel"])]


def _row(rows: Sequence[Row], channel: str) -> Row:
    return next((row for row in rows if row["channel"] == channel), {})


def _values(found: Sequence[ConditionFigures], channel: str, output: Output) -> np.ndarray:
    return np.array([_row(x.rows, channel).get(output.column) for x in found], dtype=float)


def _build(request: Request) -> list[Sheet]:
    found = by_condition(request.session, request.sensors, request.within, request.progress)
    if not found:
        return [Sheet("", notes=[tr("No condition lies in this range. Choose the whole session.")])]
    names = [shown_condition(request.session, x.name) for x in found]
    notes = request.correction_notes()
    if request.within != request.detected.whole:
        notes.append(tr("Only the part of each condition that lies in the chosen range counts."))
    if any(len(x.spans_s) > 1 for x in found):
        notes.append(tr("A condition's spans are pooled, with the time between them as a gap."))
    said = [(name, _row(x.rows, request.chosen["channel"]).get("notes")) for name, x in zip(names, found, strict=True)]
    own_notes = [*notes, *(f"{name}: {text}" for name, text in said if text)]
    return [
        _one_channel(request, found, names, own_notes),
        _every_channel(request, found, names, notes),
        _every_measure(request, found, names, own_notes),
    ]


def _one_channel(request: Request, found: list[ConditionFigures], names: list[str], notes: list[str]) -> Sheet:
    channel, output = request.chosen["channel"], COMPARABLE[request.chosen["measure"]]
    values, usable = _values(found, channel, output), _values(found, channel, USABLE)
    series = [Series(tr("condition"), np.arange(len(found)), values, Ink.FIRST, Stroke.SOLID, marked=True)]
    singles = [
        (at + 0.1, _row(rows, channel).get(output.column), start_s)
        for at, x in enumerate(found)
        for rows, start_s in zip(x.span_rows, x.spans_s[:, 0], strict=True)
        if len(x.spans_s) > 1
    ]
    if singles:
        x, y, t_s = np.array(singles, dtype=float).T
        series.append(points(tr("each span"), x, y, Ink.FAINT, t_s))
    title = comparison.shown_name(request.session, channel)
    plots = [[Plot(title, tr(output.title), series, categories=names)]]
    if len(found) <= MOST_LANES:
        shades = [Shade("", x.spans_s, Ink.FIRST, lane) for lane, x in enumerate(found)]
        plots.append([Plot(tr("Conditions"), "", shades=shades, lanes=names)])
    baseline = next((at for at, x in enumerate(found) if x.name == request.chosen["baseline"]), 0)
    rows: list[list[Cell]] = [
        [
            names[at],
            Number(values[at], output.decimals),
            "" if at == baseline else Number(values[at] - values[baseline], output.decimals),
            clock_text(x.length_s),
            Number(100 * usable[at]),
        ]
        for at, x in enumerate(found)
    ]
    header = [tr("Condition"), tr("Value"), tr("Change"), tr("Length"), tr("Usable (%)")]
    notes = [tr("Change is from {name}.", name=names[baseline]), *notes]
    if np.isnan(values).any():
        notes.insert(0, tr("A dash means that the channel lacks this measure, or has too little usable signal for it."))
    return Sheet(tr("One channel"), plots, [Table(tr(output.title), header, rows)], notes, request.within)


def _every_channel(request: Request, found: list[ConditionFigures], names: list[str], notes: list[str]) -> Sheet:
    output, at = COMPARABLE[request.chosen["measure"]], np.arange(len(found))
    values = {
        comparison.shown_name(request.session, row["channel"]): _values(found, row["channel"], output)
        for row in found[0].rows
        if output.column in row
    }
    series = [
        Series(name, at, y, INKS[index % len(INKS)], (Stroke.SOLID, Stroke.DASHED)[index // len(INKS) % 2], True)
        for index, (name, y) in enumerate(values.items())
    ]
    groups = [[each] for each in series] if output.in_signal_unit and series else [series]
    rows: list[list[Cell]] = [[name, *(Number(x, output.decimals) for x in y)] for name, y in values.items()]
    plots = [[Plot("", tr(output.title), group, categories=names) for group in groups]]
    return Sheet(tr("Every channel"), plots, [Table(tr(output.title), [tr("Channel"), *names], rows)], notes)


def _every_measure(request: Request, found: list[ConditionFigures], names: list[str], notes: list[str]) -> Sheet:
    channel = request.chosen["channel"]
    rows: list[list[Cell]] = [
        [tr(output.title), *(Number(x, output.decimals) for x in values)]
        for output in COMPARABLE.values()
        if np.isfinite(values := _values(found, channel, output)).any()
    ]
    table = Table(comparison.shown_name(request.session, channel), [tr("Measure"), *names], rows)
    return Sheet(tr("Every measure"), tables=[table], notes=notes)


PANEL = Panel(_choices, _parameters, _build)
