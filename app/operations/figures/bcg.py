"""The BCG panel: the four components, the template, J points against R peaks, and the errors of each."""

from dataclasses import replace

import numpy as np

from app.operations.analysis import chunks
from app.operations.analysis.summary import Range
from app.operations.figures import comparison, parts
from app.operations.figures.model import Cell, Ink, Instants, Number, Plot, Series, Sheet, Stroke, Table, box
from app.operations.figures.request import (
    Choice,
    Chosen,
    Lacking,
    Panel,
    Request,
    choose_beats,
    choose_channel,
    range_text,
)
from app.operations.studies.bcg_components import COMPARED_S, component_matches
from app.processing import agreement, bcg, bcg_paper, heart_rate
from app.processing.results import Detection
from app.session import spans
from app.session.model import Session
from app.text import tr

VIEW_S = 10.0


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    channel = choose_channel(session.with_role("bcg"), wished)
    if not channel.value:
        raise Lacking(tr("This panel needs a channel with the role bcg, and the session has none."))
    reference = comparison.choose_source("reference", tr("Reference"), session, comparison.references(session), wished)
    return [channel, reference, choose_beats(session, wished)]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    own, reference = (comparison.parameters_of(session, method, chosen[key]) for key in ("channel", "reference"))
    return [*own, bcg_paper.Parameters, *reference, comparison.Parameters]


def _build(request: Request) -> list[Sheet]:
    shown = request.first(COMPARED_S)
    piece = parts.read_around(request.channel, shown)
    components = bcg_paper.components(piece.x, piece.rate_hz, request.settings.of(bcg_paper.Parameters))
    sheets = [
        _beat_sheet(request),
        _component_sheet(request, piece, components, shown),
        _template_sheet(request, piece, components, shown),
    ]
    return [*sheets, _error_sheet(request, shown)] if request.chosen["reference"] else sheets


def _match(request: Request, found: Detection, within: Range) -> agreement.Match:
    return comparison.matched(request, found, request.channel.name, request.chosen["reference"], within)


def _error_cells(match: agreement.Match) -> dict[str, Cell]:
    return {
        tr("Coverage (%)"): Number(match.scores.sensitivity_percent, 2),
        tr("Error (ms)"): Number(match.interval_error_ms, 2),
        tr("Error (%)"): Number(match.interval_error_percent, 2),
        tr("Intervals"): Number(len(match.t_s)),
    }


def _error_notes(request: Request) -> list[str]:
    return [
        tr("Coverage is the share of R peaks with a J point. Error is the mean of |JJ − RR| over usable intervals."),
        comparison.matching_note(request, request.channel.name, request.chosen["reference"]),
        *request.correction_notes(),
    ]


def _intervals(found: Detection, within: Range, lag_s: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    t_s, interval_ms = found.beats_s[1:] - lag_s, 1000 * heart_rate.intervals_s(found.beats_s, found.bad_s)
    return t_s[within.holds(t_s)], interval_ms[within.holds(t_s)]


def _beat_sheet(request: Request) -> Sheet:
    channel, within, shown, reference = request.channel, request.within, request.first(), request.chosen["reference"]
    found = request.sensors.channels[channel.name]
    plots, series, lag_s = [parts.beat_plot(channel, found, shown, tr("J point"))], [], 0.0
    cells: dict[str, Cell] = {tr("J points"): Number(int(within.holds(found.beats_s).sum()))}
    cells[tr("Usable (%)")] = comparison.percent(request.sensors.usable_share(found.bad_s, *within), 1)
    notes = [tr("The session has no ECG channel or strap, so there are no R peaks, coverage or errors.")]
    if reference:
        truth, match = request.corrected.series[reference], _match(request, found, within)
        if reference in request.session.channels:
            plots.append(parts.beat_plot(request.session.channels[reference], truth, shown, tr("R peak"), Ink.THIRD))
        lag_s, notes = match.lag_s, _error_notes(request)
        series.append(Series(tr("RR"), *_intervals(truth, within), Ink.FAINT, Stroke.BROAD))
        cells |= _error_cells(match) | {tr("False J points"): Number(match.scores.false_positives)}
        cells[tr("J after R (ms)")] = Number(1000 * lag_s if match.scores.true_positives else None)
    series.append(Series(tr("JJ"), *_intervals(found, within, lag_s), marked=True))
    plots.append(Plot(tr("Intervals"), tr("Interval (ms)"), series))
    table = comparison.by_columns(tr("J points"), {request.method_text: cells})
    notes += request.waveform_notes()
    return Sheet(tr("J and R"), [[plot] for plot in plots], [table], notes, within, parts.opening(shown, 2 * VIEW_S))


def _component_sheet(request: Request, piece: chunks.Piece, components: dict[str, np.ndarray], shown: Range) -> Sheet:
    unit = parts.amplitude_label(request.channel)
    waves = {request.channel.name: parts.waveform("", piece, piece.x, shown)}
    waves |= {tr(name): parts.waveform("", piece, y, shown, Ink.FIRST) for name, y in components.items()}
    reference, notes, peaks = request.chosen["reference"], request.part_notes(shown), None
    if reference in request.session.channels:  # a strap's beats are not placed well enough
        beats_s = request.corrected.series[reference].beats_s
        peaks = Instants(tr("R peak"), beats_s[shown.holds(beats_s)], Ink.SECOND)
    else:
        notes.append(tr("R peaks are drawn when the reference is an ECG."))
    rows = [
        [Plot(name, unit, [wave], instants=peaks._replace(label="") if peaks and index else peaks)]
        for index, (name, wave) in enumerate(waves.items())
    ]
    return Sheet(tr("Components"), rows, [], notes, shown, parts.opening(shown, VIEW_S))


def _overlaid(label: str, t_s: np.ndarray, shapes: np.ndarray, ink: Ink) -> Series:
    """Several curves as one series, parted by NaN."""
    y = np.column_stack([shapes, np.full(len(shapes), np.nan)])
    return Series(label, np.tile(1000 * np.append(t_s, t_s[-1]), len(shapes)), y.ravel(), ink, Stroke.THIN)


def _template_sheet(request: Request, piece: chunks.Piece, components: dict[str, np.ndarray], shown: Range) -> Sheet:
    parameters, unit = request.settings.of(bcg_paper.Parameters), parts.amplitude_label(request.channel)
    found, x_label = request.sensors.channels[request.channel.name], tr("Time from the centre (ms)")
    usable_s = spans.complement(found.bad_s, *shown)
    start_s = next(iter(usable_s[np.diff(usable_s)[:, 0] >= parameters.learning_s, 0]), shown.start_s)
    learning = Range(float(start_s), min(float(start_s) + parameters.learning_s, shown.end_s))
    first, stop = (max(0, round(float(at))) for at in piece.clock.sample(learning))
    learned = bcg_paper.learn_template(components[parameters.component][first:stop], piece.rate_hz, parameters)
    clusters, members, rows = [], [], list[list[Cell]]()
    if len(learned.template):
        means = np.array([learned.segments[learned.labels == x].mean(axis=0) for x in range(learned.labels.max() + 1)])
        template = Series(tr("template"), 1000 * learned.t_s, learned.template)
        others = _overlaid(tr("other clusters"), learned.t_s, np.delete(means, learned.chosen, axis=0), Ink.FAINT)
        chosen = learned.segments[learned.labels == learned.chosen]
        clusters, members = [others, template], [_overlaid(tr("segments"), learned.t_s, chosen, Ink.FAINT), template]
        counts = {tr("Segments"): len(learned.segments), tr("Clusters"): len(means), tr("In the template"): len(chosen)}
        rows = [[name, Number(count)] for name, count in counts.items()]
    plots = [[Plot(tr("Cluster means"), unit, clusters, x_label), Plot(tr("Chosen cluster"), unit, members, x_label)]]
    note = tr(
        "The published method's clustering of the {component} component over {range}.",
        component=tr(parameters.component),
        range=range_text(learning),
    )
    notes = [note]
    if rows and not learned.converged:
        notes.append(tr("It did not converge, so the template is the highest segment with those most like it."))
    if request.settings.method != "paper":
        beats_s = found.beats_s[shown.holds(found.beats_s) & ~spans.inside(found.beats_s, found.bad_s)]
        own_s = piece.clock.sample(beats_s) / piece.rate_hz
        t_s, shape = bcg.template(piece.x, piece.rate_hz, own_s, request.settings.of(bcg.Parameters))
        title = tr("Default method: typical beat of {range}", range=range_text(shown))
        plots.append([Plot(title, unit, [Series("", 1000 * t_s, shape, Ink.THIRD)], tr("Time from J (ms)"))])
    return Sheet(tr("Template"), plots, [Table(tr("Clustering"), [], rows)] if rows else [], notes)


def _error_sheet(request: Request, shown: Range) -> Sheet:
    channel, labelled = request.channel, request.sensors.corrected
    names = channel.name, request.chosen["reference"]
    found = component_matches(
        request.session, names, request.corrected, shown, request.settings, labelled, request.progress
    )
    matches = {tr(name): match for name, match in found.items()}
    own = matches[request.method_text] = _match(request, request.sensors.channels[channel.name], shown)
    boxes = [box(name, abs(match.errors_ms)) for name, match in matches.items()]
    spreads = {
        name: parts.bland_altman_plot(matches[name].found_ms, matches[name].reference_ms, matches[name].t_s, tr("ms"))
        for name in (tr(bcg_paper.WIDE), tr(bcg_paper.NARROW), request.method_text)
    }
    plots = [
        [Plot(tr("Error: median, quartiles, 5th and 95th percentiles"), tr("|JJ − RR| (ms)"), boxes=boxes)],
        parts.on_one_scale(
            [replace(plot, title=tr("{method}: JJ against RR", method=name)) for name, plot in spreads.items()]
        ),
    ]
    rows = [[name, *_error_cells(match).values()] for name, match in matches.items()]
    table = Table(tr("Against {name}", name=request.chosen["reference"]), ["", *_error_cells(own)], rows)
    notes = [tr("The four components are the published method, started afresh on this range.")]
    return Sheet(tr("Errors"), plots, [table], [*notes, *_error_notes(request), *request.part_notes(shown)])


PANEL = Panel(_choices, _parameters, _build)
