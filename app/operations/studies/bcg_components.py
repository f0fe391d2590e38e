"""The BCG paper's comparison of its four components with a reference: for a range, and as a session's rows."""

from dataclasses import replace
from functools import partial
from typing import Any

from app.operations.analysis import chunks, matching
from app.operations.analysis.corrections import relabelled
from app.operations.analysis.methods import Settings
from app.operations.analysis.pipeline import settings_of
from app.operations.analysis.result import Analysis, Range
from app.processing import bcg_paper
from app.processing.agreement import Match
from app.progress import Progress, part, silent
from app.session.labelling import value_spans
from app.session.model import Session

COMPARED_S = 600.0  # the published method is slow, and it runs once for each component
_RUN_OUT_S = 10.0  # so that the range's last beats have signal after them


def component_matches(
    session: Session,
    names: tuple[str, str],
    analysis: Analysis,
    within: Range,
    settings: Settings,
    use_labels: bool = True,
    progress: Progress = silent,
) -> dict[str, Match]:
    """By component, the published method started afresh on a range. `names` are the BCG's and the reference's.

    The reference's beats come from `analysis`. With `use_labels`, time labelled bad gives no intervals.
    """
    excerpt = session.channels[names[0]].cut(within.start_s, within.end_s + _RUN_OUT_S)
    labelled_bad_s = value_spans(session.labels if use_labels else {}, names[0], "bad")
    matches, count, tolerances = {}, len(bcg_paper.COMPONENTS), settings.of(matching.Parameters)
    for index, name in enumerate(bcg_paper.COMPONENTS):
        detector = partial(bcg_paper.detect, parameters=replace(settings.of(bcg_paper.Parameters), component=name))
        found = chunks.detect(excerpt, detector, part(progress, index / count, (index + 1) / count))
        found = replace(found, bad=relabelled(found.bad, labelled_bad_s))
        matches[name] = matching.matched(session, names, found, analysis.series[names[1]], within, tolerances)
    return matches


def component_rows(
    session: Session, analysis: Analysis, settings: Settings | None = None, progress: Progress = silent
) -> list[dict[str, Any]]:
    """Coverage and interval error of each BCG channel and component, over the channel's first `COMPARED_S`.

    The reference is the first ECG, or else the first strap; with neither there are no rows. Pass the corrected
    analysis. An unknown figure is NaN.
    """
    references = [*(channel.name for channel in session.with_role("ecg")), *analysis.straps]
    channels, rows = session.with_role("bcg") if references else [], []
    for index, channel in enumerate(channels):
        within = Range(channel.start_s, min(channel.end_s, channel.start_s + COMPARED_S))
        names, stage = (channel.name, references[0]), part(progress, index / len(channels), (index + 1) / len(channels))
        matches = component_matches(session, names, analysis, within, settings or settings_of(analysis), True, stage)
        rows += [
            {
                "subject": session.info.subject,
                "channel": channel.name,
                "reference": references[0],
                "component": component,
                "start_s": within.start_s,
                "end_s": within.end_s,
                "coverage_percent": match.scores.sensitivity_percent,
                "interval_error_ms": match.interval_error_ms,
                "interval_error_percent": match.interval_error_percent,
                "intervals": len(match.t_s),
            }
            for component, match in matches.items()
        ]
    return rows
