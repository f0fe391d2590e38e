"""The Baseline panel: the four morphological variants, their similarity, and the rate that each gives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.operations.analysis.chunks import Piece
from app.operations.figures import comparison, parts
from app.operations.figures.model import Ink, Number, Plot, Sheet, Table
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose_beats, choose_channel
from app.processing import heart_rate, morphology
from app.processing.results import RateSeries
from app.session import spans
from app.session.channel import PULSE_ROLES
from app.session.labelling import value_spans
from app.session.model import Session
from app.text import mark, tr

# By whether the element is triangular, and whether the form is simplified.
VARIANTS = {
    (False, False): mark("Flat, full"),
    (False, True): mark("Flat, simplified"),
    (True, False): mark("Triangular, full"),
    (True, True): mark("Triangular, simplified"),
}


class _Variant(NamedTuple):
    name: str
    baseline: np.ndarray
    result: np.ndarray
    beats_s: np.ndarray
    rate: RateSeries


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    channel = choose_channel(sorted(session.with_role(*PULSE_ROLES), key=lambda x: x.role != "ppg"), wished)
    if not channel.value:
        raise Lacking(tr("This panel needs a pulse (PPG) channel, and the session has none."))
    reference = comparison.choose_source("reference", tr("Reference"), session, comparison.references(session), wished)
    return [channel, reference, choose_beats(session, wished)]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    names = [chosen["channel"]] * (method == "default") + [chosen["reference"]]
    methods = comparison.parameters_of(session, method, *names)
    return [morphology.Parameters, *methods, heart_rate.Parameters, comparison.Parameters]


def _build(request: Request) -> list[Sheet]:
    shown, reference = request.first(), request.chosen["reference"]
    piece, variants = parts.read_around(request.channel, shown), []
    for index, ((triangular, simplified), name) in enumerate(VARIANTS.items()):
        request.progress(index / len(VARIANTS))
        parameters = replace(request.settings.of(morphology.Parameters), triangular=triangular, simplified=simplified)
        variants.append(_variant(request, tr(name), piece, parameters))
    kept = shown.holds(piece.clock.time_s(np.arange(len(piece.x))))
    similarity = Table(
        tr("Cosine similarity of the results"),
        ["", *(variant.name for variant in variants)],
        [
            [a.name, *(Number(morphology.cosine_similarity(a.result[kept], b.result[kept]), 4) for b in variants)]
            for a in variants
        ],
    )
    if request.settings.method != "default":
        notes = [tr("Beats are the peaks of each result that pass a moving threshold, as published.")]
    else:
        notes = [tr("Beats are those that the default pulse detector finds in each result.")]
    own = request.settings.of(morphology.Parameters)
    used = tr(VARIANTS[own.triangular, own.simplified])
    notes.append(tr("All four variants are drawn. Elsewhere, the Morphology method uses one: {variant}.", variant=used))
    notes += request.part_notes(shown)
    sheets = [
        Sheet(title, _plots(request, piece, pair), [similarity], notes, shown, parts.opening(shown, 20))
        for title, pair in ((tr("Flat element"), variants[:2]), (tr("Triangular element"), variants[2:]))
    ]
    rates = {variant.name: variant.rate for variant in variants}
    lacking = [] if reference else [tr("The session has no ECG channel or strap to compare the rate with.")]
    if request.sensors.corrected:
        lacking.append(tr("Spans labelled bad are left out."))
    plot = comparison.rate_plot(request, rates, reference, shown)
    table = comparison.rate_table(request, rates, reference, shown)
    return [*sheets, Sheet(tr("Heart rate"), [[plot]], [table], [*lacking, *notes], shown)]


def _variant(request: Request, name: str, piece: Piece, parameters: morphology.Parameters) -> _Variant:
    baseline = morphology.baseline(piece.x, piece.rate_hz, parameters)
    result, detector = piece.x - baseline, request.settings.function("ppg")
    bad_s = spans.runs(np.isnan(result)) / piece.rate_hz
    if request.settings.method != "default" or detector is None:
        beats_s = morphology.peaks_s(result, piece.rate_hz, parameters)
    else:
        found = detector(result, piece.rate_hz)
        beats_s, bad_s = found.beats_s, found.bad_s
    beats_s, bad_s = piece.session_s(beats_s), piece.session_s(bad_s)
    if request.sensors.corrected:
        bad_s = spans.union(bad_s, value_spans(request.session.labels, request.channel.name, "bad"))
    extent_s = request.detected.start_s, request.detected.end_s
    t_s, bpm = heart_rate.rate_series(beats_s, bad_s, *extent_s, request.settings.of(heart_rate.Parameters))
    kept = request.first().holds(t_s)
    return _Variant(name, baseline, result, beats_s, RateSeries(t_s[kept], bpm[kept]))


def _plots(request: Request, piece: Piece, variants: list[_Variant]) -> list[list[Plot]]:
    shown, unit = request.first(), parts.amplitude_label(request.channel)
    signal, rows = parts.waveform(request.channel.name, piece, piece.x, shown, Ink.FAINT), []
    for variant in variants:
        baseline = parts.waveform(tr("baseline"), piece, variant.baseline, shown, Ink.SECOND)
        result = parts.waveform("", piece, variant.result, shown)
        beats = parts.marks(tr("beat"), result, variant.beats_s, Ink.FIRST)
        after = Plot(tr("{variant}: result", variant=variant.name), unit, [result, beats])
        rows.append([Plot(variant.name, unit, [signal, baseline]), after])
    return rows


PANEL = Panel(_choices, _parameters, _build)
