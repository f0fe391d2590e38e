"""The Quality panel: what the chosen method found, and then the published tests and each verdict against a rater."""

from collections.abc import Mapping

import numpy as np

from app.operations.figures import paper_quality, parts
from app.operations.figures.comparison import by_columns, parameters_of, percent
from app.operations.figures.model import Cell, Ink, Number, Plot, Shade, Sheet, Table, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose, choose_channel
from app.operations.labelling.raters import cohens_kappa
from app.operations.studies.judgements import Judgement, judged
from app.processing import ppg_paper, symbolic_dtw
from app.session import labelling, spans
from app.session.annotations import ALL_CHANNELS
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.text import tr

AS_GOOD = "good"


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    channel = choose_channel([*session.with_role(*PULSE_ROLES), *session.with_role("bcg", "ecg")], wished)
    if not channel.value:
        raise Lacking(tr("This panel needs a pulse (PPG), BCG or ECG channel, and the session has none."))
    names = labelling.raters(x for x in session.labels.values() if x.channel in (ALL_CHANNELS, channel.value))
    rest = [(tr("left out"), "out"), (tr("taken as good"), AS_GOOD)]
    return [
        channel,
        choose("rater", tr("Rater"), ((_rater_text(name), name) for name in names), wished),
        choose("unlabelled", tr("Unlabelled"), rest if names else [], wished),
    ]


def _rater_text(name: str) -> str:
    return name or tr("unnamed rater")


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    pulse = session.channels[chosen["channel"]].role in PULSE_ROLES
    return parameters_of(session, method, chosen["channel"]) + [ppg_paper.Parameters, symbolic_dtw.Parameters] * pulse


def _build(request: Request) -> list[Sheet]:
    """From the analysis alone, so that it is quick however long the session."""
    channel, within = request.channel, request.within
    found = request.detected.channels[channel.name]
    lanes, table, notes = _verdicts(request, {request.method_text: found.bad_s})
    plots, kept = [[lanes]], within.holds(found.beats_s)
    if request.first() == within:
        plots.append([parts.beat_plot(channel, found, within, tr("beat"))])
    if len(np.unique(found.confidence)) > 2:  # or else the method gives only a verdict
        confidence = points("", found.beats_s[kept], found.confidence[kept])
        plots.append([Plot(tr("Confidence in each beat"), tr("Confidence"), [confidence])])
    if request.settings.method == "morphology" and channel.role in PULSE_ROLES:
        notes.append(tr("The Morphology method has no test of quality: only gaps and flat stretches are unusable."))
    if len(plots) == 1:
        notes.append(tr("Choose a range of up to 20 min to see the signal."))
    rows: list[list[Cell]] = []
    for reason in dict.fromkeys(span.reason for span in found.bad):
        if len(own_s := spans.intersect([span[:2] for span in found.bad if span.reason == reason], [within])):
            seconds = spans.length(own_s)
            rows.append(
                [tr(reason), Number(len(own_s)), Number(seconds, 1), percent(seconds, within.end_s - within.start_s)]
            )
    reasons = [Table(tr("Why unusable"), ["", tr("Spans"), tr("Length (s)"), tr("Share (%)")], rows)] if rows else []
    return [Sheet(tr("Found"), plots, [table, *reasons], notes, within)]


def _published(request: Request) -> list[Sheet]:
    channel, within = request.channel, request.within
    if channel.role not in PULSE_ROLES:
        return []
    found, grades = paper_quality.features_of(request), paper_quality.grades_of(request)
    passed = ppg_paper.usable(found, request.settings.of(ppg_paper.Parameters), channel.role == "ppg_finger")
    verdicts = {
        request.method_text: request.detected.channels[channel.name].bad_s,
        tr("Feature rule"): spans.complement(np.column_stack(found[:2])[passed], *within),
        tr("DTW grade"): spans.complement(grades.clean_s, *within),
    }
    if request.settings.method == "paper":  # whose verdict is the feature rule
        del verdicts[request.method_text]
    lanes, table, notes = _verdicts(request, verdicts)
    notes.append(tr("For the DTW grade, time without a graded beat counts as unusable."))
    return [
        paper_quality.feature_sheet(request, found, passed, _rated(request)),
        paper_quality.grade_sheet(request, grades),
        paper_quality.template_sheet(),
        Sheet(tr("Against a rater"), [[lanes]], [table], notes, within),
    ]


def _verdicts(request: Request, verdicts: Mapping[str, np.ndarray]) -> tuple[Plot, Table, list[str]]:
    """Each named set of bad spans as a lane and a column, beside the rater's labels and scored against them."""
    within, length_s = request.within, request.within.end_s - request.within.start_s
    lanes = [
        (name, spans.complement(bad_s, *within), spans.intersect(bad_s, [within])) for name, bad_s in verdicts.items()
    ]
    columns: dict[str, dict[str, Cell]] = {
        name: {tr("Usable (%)"): percent(spans.length(good_s), length_s)} for name, good_s, _ in lanes
    }
    title, notes = tr("Verdicts"), [tr("Nobody has labelled this channel, so there is no accuracy against a rater.")]
    if rated := _rated(request):
        notes = _rater_notes(request, rated)
        if len(rated.good_s) or len(rated.bad_s):
            rater = _rater_text(request.chosen["rater"])
            for name, _, called_bad_s in lanes:
                columns[name] |= _accuracy_cells(called_bad_s, rated.good_s, rated.bad_s)
            lanes.insert(0, (rater, rated.good_s, rated.bad_s))
            title = tr("Verdicts against {name}", name=rater)
    shades = [
        shade
        for lane, (_, good_s, bad_s) in enumerate(lanes)
        for shade in (Shade(tr("good"), good_s, Ink.FIRST, lane), Shade(tr("bad"), bad_s, Ink.SECOND, lane, True))
    ]
    plot = Plot(tr("Verdicts on {name}", name=request.channel.name), "", shades=shades, lanes=[x[0] for x in lanes])
    return plot, by_columns(title, columns), notes


def _rated(request: Request) -> Judgement | None:
    """The chosen rater's own word within the range, if there is a rater."""
    if not request.chosen["unlabelled"]:
        return None
    whole = judged(request.session, request.channel.name, request.chosen["rater"])
    rated = Judgement(*(spans.intersect(each_s, [request.within]) for each_s in whole))
    # Beside suggestions accepted in bulk, the unlabelled time is just what the method called good.
    if request.chosen["unlabelled"] != AS_GOOD or len(rated.accepted_s):
        return rated
    return rated._replace(good_s=spans.complement(spans.union(*rated[1:]), *request.within))


def _rater_notes(request: Request, rated: Judgement) -> list[str]:
    notes = [tr("Scores are shares of the time labelled good or bad, and take the methods' verdicts unaided.")]
    if request.chosen["unlabelled"] == AS_GOOD and len(rated.accepted_s):
        notes.append(tr("Unlabelled time is not taken as good, since the method chose what to leave unlabelled."))
    elif request.chosen["unlabelled"] == AS_GOOD:
        notes.append(tr("Unlabelled time is taken as good."))
    elif len(rated.bad_s) and not len(rated.good_s):
        notes.append(tr("Nothing is labelled good. If only bad spans were marked, set Unlabelled to “taken as good”."))
    if seconds := spans.length(rated.accepted_s):
        notes.append(
            tr("{seconds:.0f} s of suggestions accepted in bulk are left out: nobody judged them.", seconds=seconds)
        )
    track = labelling.track(request.session.labels, request.channel.name, request.chosen["rater"])
    confirmed_s = spans.intersect(labelling.spans_of(x for x in track if x.origin == "confirmed"), [request.within])
    if seconds := spans.length(confirmed_s):
        notes.append(
            tr(
                "{seconds:.0f} s are suggestions that the rater confirmed, which favour the method that made them.",
                seconds=seconds,
            )
        )
    return notes


def _accuracy_cells(called_bad_s: np.ndarray, good_s: np.ndarray, bad_s: np.ndarray) -> dict[str, Cell]:
    good, bad = spans.length(good_s), spans.length(bad_s)
    caught, false_alarm = (spans.length(spans.intersect(called_bad_s, x)) for x in (bad_s, good_s))
    missed, kept = bad - caught, good - false_alarm
    kappa = cohens_kappa([[kept, false_alarm], [missed, caught]]) if good and bad else None
    return {
        tr("Accuracy (%)"): percent(caught + kept, good + bad) if good and bad else Number(None),
        tr("Sensitivity to bad (%)"): percent(caught, bad),
        tr("Specificity (%)"): percent(kept, good),
        tr("Cohen's kappa"): Number(kappa, 2),
        tr("Bad, called bad (s)"): Number(caught, 1),
        tr("Bad, called good (s)"): Number(missed, 1),
        tr("Good, called bad (s)"): Number(false_alarm, 1),
        tr("Good, called good (s)"): Number(kept, 1),
    }


PANEL = Panel(_choices, _parameters, _build, _published)
