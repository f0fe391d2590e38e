"""The line under the traces: what the keys and the mouse will do now."""

from app.operations.labelling.marking import Marking, Range
from app.session.annotations import CONSENSUS, BeatEdit, Condition, Measurement
from app.text import clock_text, mark, tr


def progress_text(marking: Marking) -> str:
    stop, worklist = marking.stop, marking.worklist
    return tr("{number} of {count}", number=stop.number, count=len(worklist.stretches)) if stop and worklist else ""


def hint(marking: Marking, outline_s: Range | None) -> str:
    """`outline_s` is that of a drag under way."""
    if not marking.session.channels:
        return tr("This session has no waveforms. A strap's intervals are under Lanes, and under Analysis, HRV.")
    if text := _of_selected(marking):
        return text
    if marking.tool == "beats":
        return tr("Click adds or selects a beat, dragging moves one, right-click deletes one.")
    if marking.epoch is not None and not marking.range_s:
        position = {"number": marking.epoch + 1, "count": marking.epochs}
        return tr("Epoch {number} of {count}. G, B, U or 0–4 label it and go on.", **position)
    if selection_s := outline_s or marking.selection_s:
        start, end = (clock_text(edge_s, 2) for edge_s in selection_s)
        text = mark(
            "{start} to {end}, {seconds:.2f} s. G, B or U labels it, K keeps its measurements, C names a condition."
        )
        return tr(text, start=start, end=end, seconds=selection_s[1] - selection_s[0])
    if marking.suggesting and marking.analysis and not marking.analysis.series:
        return tr("No channel has a role that gives beats. Set one under File, Channel roles and delays.")
    if marking.tool == "select":
        return tr("Drag to select. Scroll to zoom; right-drag to pan.")
    return tr("Drag to label as {value}. Scroll to zoom; right-drag to pan. F1 lists keys.", value=tr(marking.tool))


def _of_selected(marking: Marking) -> str:
    if isinstance(marking.point, BeatEdit) and not marking.blind:
        kind = marking.kind_at(marking.point.channel, marking.point.time_s)
        return tr("Kind of this beat: {kind}. X changes it; Delete removes the beat.", kind=tr(kind))
    if marking.point:
        return tr("Delete removes it.")
    if isinstance(marking.span, Condition) and marking.span in marking.study_conditions:
        return tr(
            "Condition {name}, set for the whole study. Adjust it and press C to overrule it here.",
            name=marking.span.name,
        )
    if isinstance(marking.span, Condition):
        return tr("Condition {name}. F2 renames it; Delete removes it.", name=marking.span.name)
    if isinstance(marking.span, Measurement):
        return tr("F2 edits this row's note; Delete removes the rows of this selection.")
    if marking.stop and marking.worklist:
        if marking.worklist.of_suspects:
            text = mark("Doubtful stretch {place}. Y accepts it; G, B, U or 0–4 overrule it; J skips it.")
        elif marking.worklist.rater == CONSENSUS:
            text = mark("Disagreement {place}. G, B, U or 0–4 settle it on the consensus layer; D skips it.")
        else:
            text = mark("Disagreement {place}. G, B, U or 0–4 label it as yours; D skips it.")
        return tr(text, place=progress_text(marking))
    return tr("Drag the label or its edges. G, B, U or 0–4 relabel it; Delete removes it.") if marking.label else ""
