"""Runs the measures over an analysis, and after an edit redoes only what the edit can have changed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.operations.analysis import chunks, measures
from app.operations.analysis.measures.model import Block, Measure, Output, Source
from app.operations.analysis.methods import Settings
from app.operations.analysis.result import Analysis, Range, Values
from app.processing.results import Detection
from app.progress import Progress, part, silent
from app.session import spans
from app.session.channel import Channel
from app.session.model import Session

# Blocks lie on a fixed grid, so a figure is the same whether it was measured at once or edit by edit.
BLOCK_S, BLOCK_MARGIN_S = 600.0, 40.0
ALWAYS = Range(-math.inf, math.inf)


class Earlier(NamedTuple):
    """A series as it was last measured."""

    found: Detection
    values: Values


class Curve(NamedTuple):
    output: Output
    t_s: np.ndarray
    values: np.ndarray  # NaN where unknown


def measured(
    session: Session,
    analysis: Analysis,
    settings: Settings,
    earlier: Analysis | None = None,
    progress: Progress = silent,
    alone: bool = False,
) -> Analysis:
    """`analysis` with every measure of every series. Whatever `earlier` found that still holds is kept.

    `alone` leaves out the measures that read other series.
    """
    series = analysis.series
    values: dict[str, Values] = {name: {} for name in series}
    analysis = replace(analysis, measured=values)
    sources = [Source(name, session, analysis) for name in series]
    before = {name: Earlier(x, earlier.measured.get(name, {})) for name, x in earlier.series.items()} if earlier else {}
    same = {name for name in before if name in series and alike(before[name].found, series[name])}
    valid = [x for x in measures.MEASURES if earlier and _same_parameters(x, earlier, analysis)]
    for index, (name, found) in enumerate(analysis.channels.items()):
        stage = part(progress, *(0.9 * (index + step) / len(analysis.channels) for step in (0, 1)))
        values[name] |= _from_samples(session.channels[name], found, settings, before.get(name), valid, stage)
    all_valid = True  # a measure may read those before it
    for index, measure in enumerate(measures.MEASURES):
        all_valid &= measure in valid
        parameters = settings.of(measure.parameters)
        for source in () if alone and measure.needs else filter(measure.applies, sources):
            progress(0.9 + 0.1 * index / len(measures.MEASURES))
            read = {source.name, *(other.name for other in source.others(*measure.needs))}
            kept = _values_of(measure, before[source.name].values) if all_valid and read <= same else {}
            if kept and all(output.key in kept for output in measure.figures):
                values[source.name] |= kept
                continue
            if measure.from_beats:
                values[source.name] |= measure.from_beats(source, parameters)
            if measure.for_range:
                values[source.name] |= measure.for_range(source, analysis.whole, parameters)
    return analysis


def figures_of(source: Source, within: Range, settings: Settings, only: Sequence[Measure] = ()) -> Values:
    """The figures of some measures, by default all, for a range, by `Output.key`."""
    whole = within == source.analysis.whole
    figures: Values = {}
    for measure in only or measures.MEASURES:
        if measure.for_range and measure.applies(source):
            known = source.values if whole else measure.for_range(source, within, settings.of(measure.parameters))
            figures |= {output.key: known.get(output.key) for output in measure.figures}
    return figures


def notes_on(source: Source, figures: Values) -> list[str]:
    """What was left out or assumed in the result of `figures_of`."""
    given = [x for x in measures.MEASURES if x.applies(source) and any(y.key in figures for y in x.figures)]
    return [note for x in given if x.notes for note in x.notes(source, figures)]


def curves(source: Source, outputs: Sequence[Output] | None = None) -> list[Curve]:
    """Those of `outputs`, by default all that are per beat or over time, that a series has."""
    wanted = (*measures.PER_BEAT, *measures.OVER_TIME) if outputs is None else outputs
    return [Curve(x, source.times_s(x.key), source.values[x.key]) for x in wanted if x.key in source.values]


def _from_samples(
    channel: Channel,
    found: Detection,
    settings: Settings,
    earlier: Earlier | None = None,
    valid: Sequence[Measure] = (),
    progress: Progress = silent,
) -> Values:
    """The outputs that need a channel's samples. `earlier` serves for `valid` measures, where its beats are alike."""
    wanted = [x for x in measures.MEASURES if x.from_samples and channel.role in x.roles]
    parts: dict[str, list[np.ndarray]] = {key: [] for x in wanted for key in _sample_keys(x)}
    if earlier and all(x in valid and _values_of(x, earlier.values) for x in wanted) and alike(earlier.found, found):
        return {key: earlier.values[key] for key in parts}
    bad_s = found.bad_s
    for chunk in _blocks(channel, progress) if wanted else ():
        unchanged = earlier is not None and alike(earlier.found, found, Range(chunk.start_s, chunk.end_s))
        piece = None
        for measure in wanted:
            if earlier and unchanged and measure in valid and _values_of(measure, earlier.values):
                values, beats_s = earlier.values, earlier.found.beats_s
            else:
                piece = piece or chunks.read(channel, chunk.start_s, chunk.end_s)
                values, beats_s = _measure_block(measure, channel.role, piece, chunk, found, bad_s, settings)
            over_time = {f"{measure.key}.t_s", *(output.key for output in measure.over_time)}
            for key in _sample_keys(measure):
                parts[key].append(
                    values[key][chunk.owns(values[f"{measure.key}.t_s"] if key in over_time else beats_s)]
                )
    return {key: np.concatenate(arrays) for key, arrays in parts.items()}


def _sample_keys(measure: Measure) -> list[str]:
    times = [f"{measure.key}.t_s"] if measure.over_time else []
    return [*times, *(output.key for output in (*measure.per_beat, *measure.over_time))]


def _values_of(measure: Measure, values: Values) -> Values:
    keys = (*_sample_keys(measure), *(output.key for output in measure.figures))
    return {key: values[key] for key in keys if key in values}


def _same_parameters(measure: Measure, first: Analysis, second: Analysis) -> bool:
    return first.parameters.get(measure.parameters.key) == second.parameters.get(measure.parameters.key)


def alike(first: Detection, second: Detection, within: Range = ALWAYS) -> bool:
    """Whether two series have the same beats, kinds and bad time in a range."""

    def inputs(found: Detection) -> tuple[np.ndarray, ...]:
        chosen = slice(*np.searchsorted(found.beats_s, within))
        return found.beats_s[chosen], found.kinds[chosen], spans.intersect(found.bad_s, [within])

    return first is second or all(map(np.array_equal, inputs(first), inputs(second)))


def _blocks(channel: Channel, progress: Progress) -> Iterator[chunks.ChunkRange]:
    return chunks.chunks(channel, progress, BLOCK_S, BLOCK_MARGIN_S)


def _measure_block(
    measure: Measure,
    role: str,
    piece: chunks.Piece,
    chunk: chunks.ChunkRange,
    found: Detection,
    bad_s: np.ndarray,
    settings: Settings,
) -> tuple[Values, np.ndarray]:
    """A block's outputs in session time, and the beats that they belong to."""
    assert measure.from_samples
    reach = (chunk.start_s, chunk.end_s)
    # The first and last blocks also own any beat that was put outside the samples.
    chosen = slice(*np.searchsorted(found.beats_s, (min(reach[0], chunk.own_start_s), max(reach[1], chunk.own_end_s))))
    beats_s = found.beats_s[chosen]
    own_beats_s, own_bad_s = (piece.clock.sample(x) / piece.rate_hz for x in (beats_s, spans.intersect(bad_s, [reach])))
    block = Block(piece.x, piece.rate_hz, role, own_beats_s, found.kinds[chosen], own_bad_s, float(piece.session_s(0)))
    raw = measure.from_samples(block, settings.of(measure.parameters)) if len(piece.x) else {}
    t_s = piece.session_s(raw.get(f"{measure.key}.t_s", np.empty(0)))
    values: Values = {f"{measure.key}.t_s": t_s}
    for outputs, at_s in ((measure.per_beat, beats_s), (measure.over_time, t_s)):
        for output in outputs:
            column = np.where(spans.inside(at_s, bad_s), np.nan, raw.get(output.key, np.nan))
            values[output.key] = piece.session_s(column) if output.is_time else column
    return values, beats_s
