"""The Pulse wave panel: average beats, each pulse's landmarks, delays between sites, and breathing rate."""

import math
from collections.abc import Sequence

from app.operations.analysis import chunks, measuring
from app.operations.analysis.average_beat import MOST_PIECES, average_beat
from app.operations.analysis.measures import breathing, delays, pulse_wave
from app.operations.analysis.measures.model import Measure, Output, Source
from app.operations.figures import comparison, parts
from app.operations.figures.model import INKS, Cell, Number, Plot, Series, Sheet, Stroke, Table, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose_beats, choose_channel
from app.progress import part
from app.session import spans
from app.session.channel import PULSE_ROLES
from app.session.conditions import conditions_of, shown_condition
from app.session.model import Session
from app.text import tr

ROLES = (*PULSE_ROLES, "ecg", "bcg")
DELAYS = (delays.ARRIVAL, delays.TRANSIT, delays.R_TO_J)
PLOTS_IN_A_ROW, FIRST_VIEW_S = 3, 6.0
_STROKES = (Stroke.SOLID, Stroke.DASHED, Stroke.DOTTED, Stroke.DASH_DOT)


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    if not session.with_role(*ROLES):
        raise Lacking(tr("This panel needs a pulse (PPG), BCG or ECG channel, and the session has none."))
    return [choose_channel(session.with_role(*PULSE_ROLES), wished), choose_beats(session, wished)]


def _parameters(_session: Session, _method: str, _chosen: Chosen) -> list[type]:
    return [measure.parameters for measure in (pulse_wave.MEASURE, delays.ARRIVAL, breathing.MEASURE)]


def _build(request: Request) -> list[Sheet]:
    sources = [Source(name, request.session, request.sensors) for name in request.sensors.channels]
    sheets = [_average_sheet(request, sources)]
    if request.chosen["channel"]:
        sheets.append(_landmark_sheet(request, Source(request.chosen["channel"], request.session, request.sensors)))
    if shown := [x for x in DELAYS if any(x.per_beat[0].key in source.values for source in sources)]:
        sheets.append(_over_time_sheet(request, tr("Delays"), sources, shown))
    return [*sheets, _over_time_sheet(request, tr("Breathing"), sources, [breathing.MEASURE])]


def _average_sheet(request: Request, sources: list[Source]) -> Sheet:
    named = {name: spans.intersect(x, [request.within]) for name, x in conditions_of(request.session).items()}
    named = {shown_condition(request.session, name): x for name, x in named.items() if len(x)}
    named = named or {"": spans.as_spans(request.within)}
    plots, counts, sampled = [], dict[str, dict[str, Cell]](), False
    for number, source in enumerate(sources):
        progress, series = part(request.progress, number / len(sources), (number + 1) / len(sources)), []
        for index, (name, spans_s) in enumerate(named.items()):
            beat = average_beat(source, spans_s, part(progress, index / len(named), (index + 1) / len(named)))
            counts.setdefault(source.name, {})[name or tr("Beats")] = Number(beat.beats if beat else 0)
            if beat:
                band, sampled = (beat.mean - beat.sd, beat.mean + beat.sd), sampled or beat.sampled
                style = INKS[index % len(INKS)], _STROKES[index % len(_STROKES)]
                series.append(Series(name, 1000 * beat.t_s, beat.mean, *style, band=band))
        y_label = parts.amplitude_label(request.session.channels[source.name])
        plots.append(Plot(source.name, y_label, series, tr("Time (ms)")))
    notes = [
        tr(
            "The mean ± SD of the usable beats that are not ectopic, aligned on the R peak, the J wave or a pulse's "
            "steepest point. A pulse is measured from its onset's level."
        ),
        *[tr("Of a long range, at most {count} minutes spread evenly through it are taken.", count=MOST_PIECES)]
        * sampled,
        *request.correction_notes(),
    ]
    across = math.ceil(len(plots) / math.ceil(len(plots) / PLOTS_IN_A_ROW))
    rows = [plots[first : first + across] for first in range(0, len(plots), across)]
    return Sheet(tr("Average beat"), rows, [comparison.by_columns(tr("Beats averaged"), counts)], notes)


def _landmark_sheet(request: Request, source: Source) -> Sheet:
    channel, shown = request.session.channels[source.name], request.first()
    piece = chunks.read(channel, *shown)
    wave = parts.waveform("", piece, piece.x, shown)
    marks = [
        parts.marks(tr(output.title), wave, source.values[output.key], ink)
        for output, ink in zip(pulse_wave.MARKS, INKS, strict=True)
    ]
    shades = [parts.unusable(source.found.bad_s, shown)]
    amplitude, *times = (_curve(request, source, x, tr(x.title), index) for index, x in enumerate(pulse_wave.SIZES))
    plots = [
        [Plot(channel.name, parts.amplitude_label(channel), [wave, *marks], shades=shades)],
        [Plot(amplitude.label, parts.amplitude_label(channel), [points("", amplitude.x, amplitude.y)])],
        [Plot(tr("Rise time and width"), tr("Time (ms)"), times)],
    ]
    table = _table(request, tr("Medians"), [source], pulse_wave.MEDIANS)
    note = tr("Where a pulse has no dicrotic notch, the inflection in its place is marked. Width is at half height.")
    notes = [note, *request.waveform_notes(), *request.correction_notes()]
    return Sheet(tr("Landmarks"), plots, [table], notes, request.within, parts.opening(shown, FIRST_VIEW_S))


def _curve(request: Request, source: Source, output: Output, label: str, index: int) -> Series:
    t_s = source.times_s(output.key)
    kept, ink = request.within.holds(t_s), INKS[index % len(INKS)]
    if t_s is source.found.beats_s:
        return points(label, t_s[kept], source.values[output.key][kept], ink)
    return Series(label, t_s[kept], source.values[output.key][kept], ink, _STROKES[index % len(_STROKES)])


def _table(request: Request, title: str, sources: Sequence[Source], outputs: Sequence[Output]) -> Table:
    measures = [x for x in (pulse_wave.MEASURE, *DELAYS, breathing.MEASURE) if set(x.figures) & set(outputs)]
    figures = {x.name: measuring.figures_of(x, request.within, request.settings, measures) for x in sources}
    rows: list[list[Cell]] = [
        [name, *(Number(own.get(x.key), x.decimals) for x in outputs)] for name, own in figures.items() if own
    ]
    return Table(title, ["", *(tr(output.title) for output in outputs)], rows)


def _over_time_sheet(request: Request, title: str, sources: list[Source], measures: Sequence[Measure]) -> Sheet:
    plots = []
    for measure in measures:
        (output,) = (*measure.per_beat, *measure.over_time)
        series = [
            _curve(request, x, output, x.name, index) for index, x in enumerate(sources) if output.key in x.values
        ]
        plots.append([Plot(tr(measure.title), tr(output.title), series)])
    notes = [
        note
        for source in sources
        for note in measuring.notes_on(source, measuring.figures_of(source, request.within, request.settings, measures))
    ]
    is_breathing = breathing.MEASURE in measures
    method = (
        tr("A rate is shown only where one rhythm stands out in how the beats change, or in a BCG's slow wave.")
        if is_breathing
        else tr(
            "Delays run from the R peak, or from the first site's foot, to a pulse's foot ({foot}) or to J.",
            foot=tr(request.settings.of(delays.Parameters).foot),
        )
    )
    table = _table(request, tr("Means") if is_breathing else tr("Medians"), sources, [x.figures[0] for x in measures])
    return Sheet(title, plots, [table], [method, *dict.fromkeys(notes), *request.correction_notes()], request.within)


PANEL = Panel(_choices, _parameters, _build)
