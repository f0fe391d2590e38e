"""What the derived lanes show: every measure's outputs per beat and over time, and the cancelled pulses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from app.operations.analysis import chunks, measures, measuring
from app.operations.analysis.measures.heart_rate import RATE
from app.operations.analysis.measures.model import Output, Source
from app.operations.analysis.pipeline import corrected, pairings, rate_of, settings_of
from app.operations.analysis.result import DUAL, FUSED, NO_RATE, Analysis, Range
from app.operations.analysis.summary import reference_of
from app.operations.analysis.traces import Line, Overlay
from app.processing.results import Detection
from app.session.annotations import Label
from app.session.channel import Channel
from app.session.model import Session
from app.text import mark, tr

CONTEXT_S = 45.0  # either side of a range, for the measures' windows and for a canceller to adapt


def overlays(session: Session, analysis: Analysis, blank: bool = False) -> list[Overlay]:
    """One for each output, with the reference's line first. An output in the signal's unit has one per channel.

    `blank` ones have no points. They are enough to offer the lanes, and stand in until the measures are worked out.
    """
    reference, found = reference_of(session, analysis), []
    sources = [Source(name, session, analysis) for name in sorted(analysis.series, key=lambda name: name != reference)]
    for measure in measures.MEASURES:
        noted = filter(measure.applies, sources) if measure.per_beat or measure.over_time else ()
        note = " ".join(dict.fromkeys(text for x in noted if measure.notes for text in measure.notes(x, x.values)))
        note = tr("Measuring…") if blank else note
        for output in (output for output in (*measure.over_time, *measure.per_beat) if not output.is_time):
            lines = [_line(x, output, x.name == reference, blank) for x in sources if output.key in x.values]
            lines += _cancelled_rates(session, analysis, blank) if output.key == RATE else ()
            shared = Overlay(output.key, measure.title, output.title, output.decimals, lines, note=note)
            if output.in_signal_unit:
                found += [replace(shared, key=f"{output.key}:{x.source}", lines=[x], channel=x.channel) for x in lines]
            elif lines:
                found.append(shared)
    return found


def _line(source: Source, output: Output, is_reference: bool, blank: bool) -> Line:
    t_s = values = np.empty(0)
    if not blank:
        t_s, values = source.times_s(output.key), source.values[output.key].astype(float, copy=False)
    if len(t_s) and len(source.found.beats_s) and len(breaks_s := source.found.bad_s.mean(axis=1)):
        # A bad span with no beat in it would else be bridged.
        at = t_s.searchsorted(breaks_s)
        t_s, values = np.insert(t_s, at, breaks_s), np.insert(values, at, np.nan)
    channel = source.name if source.name in source.analysis.channels else ""
    line = Line(source.name, source.role, t_s, values, channel, is_reference=is_reference)
    return replace(line, title=FUSED) if line.role == FUSED else line


def _cancelled_rates(session: Session, analysis: Analysis, blank: bool) -> Iterator[Line]:
    for source, found in analysis.cancelled.items():
        title = DUAL if source == DUAL else mark("{name}, motion cancelled")
        rate = NO_RATE if blank else rate_of(session, analysis, source)
        yield Line(source, session.channels[found.pulse].role, *rate, found.pulse, title)


def overlays_near(session: Session, analysis: Analysis, within: Range) -> list[Overlay]:
    """As `overlays` of the corrected analysis, good within a short range, and as quick for any session."""
    wide = Range(max(within.start_s - CONTEXT_S, analysis.start_s), min(within.end_s + CONTEXT_S, analysis.end_s))
    part = session.snapshot(lambda x: not isinstance(x, Label) or (x.end_s > wide.start_s and x.start_s < wide.end_s))
    part.channels = {name: channel.cut(*wide) for name, channel in part.channels.items()}
    channels, straps = (
        {name: _cut(x, wide) for name, x in group.items()} for group in (analysis.channels, analysis.straps)
    )
    automatic = replace(analysis, channels=channels, straps=straps, fused=None, measured={}, **wide._asdict())
    result = corrected(part, automatic)
    return overlays(part, result if result.corrected else measuring.measured(part, result, settings_of(analysis)))


def _cut(found: Detection, within: Range) -> Detection:
    kept = within.holds(found.beats_s)
    bad = [span for span in found.bad if span.end_s > within.start_s and span.start_s < within.end_s]
    return Detection(found.beats_s[kept], found.confidence[kept], bad, kinds=found.kinds_or_unknown[kept])


def cancelled_pulse(session: Session, analysis: Analysis, source: str, within: Range) -> Channel:
    """The waveform behind one of `Analysis.cancelled`, for a range that fits in memory. It is not stored."""
    pairing = pairings(session, settings_of(analysis))[source]
    return chunks.cancel_range(*pairing, within.start_s - CONTEXT_S, within.end_s + CONTEXT_S).pulse
