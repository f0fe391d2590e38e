"""The Agreement panel: any sensor against any reference."""

from app.operations.figures import comparison, parts
from app.operations.figures.model import Plot, Sheet, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose_beats
from app.processing import heart_rate
from app.processing.results import Detection
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.text import tr


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    sensor = comparison.choose_source("sensor", tr("Sensor"), session, comparison.sources(session), wished)
    if not sensor.value:
        raise Lacking(tr("This panel needs a pulse (PPG), BCG or ECG channel or a strap, and the session has none."))
    names = [*comparison.references(session), *comparison.names_of(session, "ppg_finger", *PULSE_ROLES, "bcg")]
    others = [name for name in (*names, *comparison.sources(session)) if name != sensor.value]
    reference = comparison.choose_source("reference", tr("Reference"), session, others, wished)
    return [sensor, reference, choose_beats(session, wished)]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    methods = comparison.parameters_of(session, method, chosen["sensor"], chosen["reference"])
    return [heart_rate.Parameters, comparison.Parameters, *methods]


def _build(request: Request) -> list[Sheet]:
    sensor, reference = request.chosen["sensor"], request.chosen["reference"]
    found, truth = request.sensors.series.get(sensor), request.corrected.series.get(reference)
    notes = request.correction_notes()
    if not reference:
        notes.insert(0, tr("The session has no second sensor, ECG or strap to serve as the reference."))
    for name, beats in ((sensor, found), (reference, truth)):
        if name and beats is None:
            notes.insert(0, tr("{name} gives a rate but no beats, so it has no intervals.", name=_name(request, name)))
    sheets = [_rate_sheet(request, notes)]
    if found is not None and truth is not None:
        sheets.append(_interval_sheet(request, found, notes))
    return sheets


def _name(request: Request, source: str) -> str:
    return comparison.shown_name(request.session, source)


def _names(request: Request) -> tuple[str, str]:
    return _name(request, request.chosen["sensor"]), _name(request, request.chosen["reference"])


def _rate_sheet(request: Request, notes: list[str]) -> Sheet:
    within, reference, names = request.within, request.chosen["reference"], _names(request)
    rate = comparison.rate_within(request, request.sensors, request.chosen["sensor"], within)
    plots = [[comparison.rate_plot(request, {names[0]: rate}, reference, within)]]
    if reference:
        pairs = rate.bpm, comparison.rate_within(request, request.corrected, reference, within).bpm, rate.t_s
        plots.append([parts.scatter_plot(*pairs, names, tr("bpm")), parts.bland_altman_plot(*pairs, tr("bpm"))])
        parameters = request.settings.of(heart_rate.Parameters)
        note = tr(
            "Differences are sensor minus reference, in {window:g} s windows every {step:g} s. "
            "Windows that overlap are not independent samples.",
            window=parameters.window_s,
            step=parameters.step_s,
        )
        notes = [*notes, note]
    table = comparison.rate_table(request, {names[0]: rate}, reference, within)
    return Sheet(tr("Heart rate"), plots, [table], notes, within)


def _interval_sheet(request: Request, found: Detection, notes: list[str]) -> Sheet:
    sensor, reference, names = request.chosen["sensor"], request.chosen["reference"], _names(request)
    match = comparison.matched(request, found, sensor, reference, request.within)
    pairs = match.found_ms, match.reference_ms, match.t_s
    plots = [
        [
            Plot(
                tr("Interval differences"),
                tr("Difference ({unit})", unit=tr("ms")),
                [points("", match.t_s, match.errors_ms)],
            )
        ],
        [parts.scatter_plot(*pairs, names, tr("ms")), parts.bland_altman_plot(*pairs, tr("ms"))],
    ]
    cells = comparison.agreement_cells(match.found_ms, match.reference_ms, tr("ms"))
    tables = [
        comparison.by_columns(tr("Intervals against {name}", name=names[1]), {names[0]: cells}),
        comparison.by_columns(tr("Beats against {name}", name=names[1]), {names[0]: comparison.score_cells(match)}),
    ]
    notes = [*notes, comparison.matching_note(request, sensor, reference), comparison.score_note()]
    return Sheet(tr("Beat to beat"), plots, tables, notes, request.within)


PANEL = Panel(_choices, _parameters, _build)
