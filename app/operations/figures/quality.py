"""The Quality panel: the fusion paper's features, the DTW grades, and each verdict against a rater."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from app.operations.analysis import chunks
from app.operations.figures import parts
from app.operations.figures.comparison import by_columns, parameters_of, percent
from app.operations.figures.model import Cell, Guide, Ink, Number, Plot, Series, Shade, Sheet, Table, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, around, choose, choose_channel
from app.processing import ppg_paper, symbolic_dtw
from app.processing.grades import BeatGrades
from app.progress import part
from app.session import labelling, spans
from app.session.annotations import ALL_CHANNELS, GRADES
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
    return [ppg_paper.Parameters, symbolic_dtw.Parameters] * pulse + parameters_of(session, method, chosen["channel"])


def _build(request: Request) -> list[Sheet]:
    channel, within = request.channel, request.within
    verdicts = {request.method_text: request.detected.channels[channel.name].bad_s}
    if channel.role not in PULSE_ROLES:
        return [_verdict_sheet(request, verdicts, [tr("The features and the DTW grades need a pulse (PPG) channel.")])]
    if request.settings.method == "paper":  # whose verdict is the feature rule
        verdicts.clear()
    found, grades = _features(request), _grades(request)
    passed = ppg_paper.usable(found, request.settings.of(ppg_paper.Parameters), channel.role == "ppg_finger")
    verdicts |= {
        tr("Feature rule"): spans.complement(np.column_stack(found[:2])[passed], *within),
        tr("DTW grade"): spans.complement(np.column_stack(grades[:2])[~grades.interference], *within),
    }
    notes = [tr("For the DTW grade, time without a graded beat counts as unusable.")]
    return [
        _feature_sheet(request, found, passed),
        _grade_sheet(request, grades),
        _verdict_sheet(request, verdicts, notes),
    ]


def _features(request: Request) -> ppg_paper.Features:
    parameters, rows = request.settings.of(ppg_paper.Parameters), [np.empty((5, 0))]
    channel = around(request.channel, request.within, parameters.window_s)
    if channel.rate_hz >= ppg_paper.LOWEST_RATE_HZ:
        for chunk in chunks.chunks(channel, part(request.progress, 0, 0.8)):
            piece = chunks.read(channel, chunk.start_s, chunk.end_s)
            found = np.array(ppg_paper.features(piece.x, piece.rate_hz, parameters))
            found[:2] = piece.session_s(found[:2])
            rows.append(found[:, chunk.owns(found[:2].mean(axis=0)) & _touching(request, *found[:2])])
    return ppg_paper.Features(*np.concatenate(rows, axis=1))


def _touching(request: Request, start_s: np.ndarray, end_s: np.ndarray) -> np.ndarray:
    return (start_s < request.within.end_s - 1e-6) & (end_s > request.within.start_s + 1e-6)


def _grades(request: Request) -> BeatGrades:
    parameters = request.settings.of(symbolic_dtw.Parameters)
    channel = around(request.channel, request.within, parameters.window_s)
    grades = chunks.grade(channel, partial(symbolic_dtw.grade, parameters=parameters), part(request.progress, 0.8, 1))
    return BeatGrades(*(column[_touching(request, grades.start_s, grades.end_s)] for column in grades))


def _mean_and_sd(values: np.ndarray, decimals: int) -> Number:
    values = values[np.isfinite(values)]
    sd = float(values.std(ddof=1)) if len(values) > 1 else None
    return Number(float(values.mean()) if len(values) else None, decimals, sd)


def _feature_sheet(request: Request, found: ppg_paper.Features, passed: np.ndarray) -> Sheet:
    parameters, within = request.settings.of(ppg_paper.Parameters), request.within
    kurtosis = parameters.finger_kurtosis if request.channel.role == "ppg_finger" else parameters.ear_kurtosis
    t_s = (np.maximum(found.start_s, within.start_s) + np.minimum(found.end_s, within.end_s)) / 2
    features = (
        (tr("Kurtosis"), "k", found.kurtosis, "<", kurtosis, 2),
        (tr("Skewness"), "s", found.skewness, ">", parameters.skewness, 2),
        (tr("Sample entropy"), "e", found.entropy, "<", parameters.entropy, 3),
    )
    plots = [
        [
            Plot(
                title,
                symbol,
                [
                    points(tr("passes the rule"), t_s[passed], values[passed]),
                    points(tr("fails"), t_s[~passed], values[~passed], Ink.SECOND),
                ],
                guides=[Guide(f"{symbol} {sign} {limit:.4g}", limit)],
            )
        ]
        for title, symbol, values, sign, limit, _ in features
    ]
    columns = {
        name: {tr("Windows"): Number(int(group.sum()))}
        | {title: _mean_and_sd(values[group], decimals) for title, _, values, _, _, decimals in features}
        for name, group in ((tr("passes the rule"), passed), (tr("fails"), ~passed))
    }
    note = tr(
        "A {window:g} s window passes if (k < {kurtosis:.4g} or s > {skewness:.4g}) and e < {entropy:.4g}. "
        "The published thresholds suit their authors' sensors: fit your own in the Calibration panel.",
        window=parameters.window_s,
        kurtosis=kurtosis,
        skewness=parameters.skewness,
        entropy=parameters.entropy,
    )
    return Sheet(tr("Features"), plots, [by_columns(tr("Mean ± SD"), columns)], [note], within)


def _grade_sheet(request: Request, grades: BeatGrades) -> Sheet:
    channel, shown = request.channel, request.first()
    limit = request.settings.of(symbolic_dtw.Parameters).interference_distance
    grades = BeatGrades(*(column[request.within.holds((grades.start_s + grades.end_s) / 2)] for column in grades))
    edges_s = np.column_stack(grades[:2])
    interference = Shade(tr("interference"), spans.union(edges_s[grades.interference]), Ink.SECOND, hatched=True)
    # A step for each beat, with the line lifted where the next beat does not follow at once.
    joined = np.where(np.append(grades.start_s, np.inf)[1:] - grades.end_s < 1e-3, grades.grade, np.nan)
    curve = Series("", edges_s[:, [0, 1, 1]].ravel(), np.column_stack([grades.grade, grades.grade, joined]).ravel())
    wave = parts.filtered(channel, shown)
    plots = [
        Plot(tr("{name}, filtered", name=channel.name), parts.amplitude_label(channel), [wave], shades=[interference]),
        Plot(
            tr("DTW distance to the template"),
            tr("Symbols/point"),
            [points("", edges_s.mean(axis=1), grades.distance)],
            guides=[Guide(tr("interference above {limit:.3g}", limit=limit), limit)],
        ),
        Plot(tr("Grade, from 0 (very bad) to 4 (good)"), tr("Grade"), [curve], y_range=(-0.4, 4.4)),
    ]
    counts = np.bincount(grades.grade.astype(int), minlength=len(GRADES))
    rows: list[list[Cell]] = [
        [f"{grade}  {tr(GRADES[grade])}", Number(int(counts[grade])), percent(counts[grade], counts.sum())]
        for grade in reversed(range(len(GRADES)))
    ]
    table = Table(tr("Grades"), ["", tr("Beats"), tr("Share (%)")], rows)
    notes = request.waveform_notes()
    return Sheet(tr("DTW grades"), [[plot] for plot in plots], [table], notes, request.within, parts.opening(shown, 60))


def _verdict_sheet(request: Request, verdicts: Mapping[str, np.ndarray], notes: list[str]) -> Sheet:
    within, length_s = request.within, request.within.end_s - request.within.start_s
    lanes = [
        (name, spans.complement(bad_s, *within), spans.intersect(bad_s, [within])) for name, bad_s in verdicts.items()
    ]
    columns: dict[str, dict[str, Cell]] = {
        name: {tr("Usable (%)"): percent(spans.length(good_s), length_s)} for name, good_s, _ in lanes
    }
    title = tr("Verdicts")
    if request.chosen["unlabelled"]:
        rater = _rater_text(request.chosen["rater"])
        good_s, bad_s, remarks = _labelled(request)
        for name, _, called_bad_s in lanes:
            columns[name] |= _accuracy_cells(called_bad_s, good_s, bad_s)
        lanes.insert(0, (rater, good_s, bad_s))
        title, notes = tr("Verdicts against {name}", name=rater), [*remarks, *notes]
    else:
        notes = [tr("Nobody has labelled this channel, so there is no accuracy against a rater."), *notes]
    shades = [
        shade
        for lane, (_, good_s, bad_s) in enumerate(lanes)
        for shade in (Shade(tr("good"), good_s, Ink.FIRST, lane), Shade(tr("bad"), bad_s, Ink.SECOND, lane, True))
    ]
    plots = [
        [Plot(tr("Verdicts on {name}", name=request.channel.name), "", shades=shades, lanes=[x[0] for x in lanes])]
    ]
    found = request.detected.channels[request.channel.name]
    if request.settings.method != "paper":
        kept = within.holds(found.beats_s)
        confidence = points("", found.beats_s[kept], found.confidence[kept])
        plots.append([Plot(tr("Confidence in each beat"), tr("Confidence"), [confidence])])
    return Sheet(tr("Against a rater"), plots, [by_columns(title, columns)], notes, within)


def _labelled(request: Request) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The rater's good and bad spans within the range, and what to know about them."""
    track = labelling.track(request.session.labels, request.channel.name, request.chosen["rater"])
    good_s, bad_s = (spans.intersect(labelling.spans_of(track, x), [request.within]) for x in ("good", "bad"))
    notes = [tr("Scores are shares of the time labelled good or bad, and take the methods' verdicts unaided.")]
    if request.chosen["unlabelled"] == AS_GOOD:
        good_s = spans.union(good_s, spans.complement(labelling.spans_of(track), *request.within))
        notes.append(tr("Unlabelled time is taken as good."))
    elif not len(good_s):
        notes.append(tr("Nothing is labelled good. If only bad spans were marked, set Unlabelled to “taken as good”."))
    accepted_s = spans.intersect(labelling.spans_of(x for x in track if x.origin == "accepted"), [request.within])
    if seconds := spans.length(accepted_s):
        notes.append(
            tr(
                "{seconds:.0f} s of the labels are accepted suggestions, which flatter the method that made them.",
                seconds=seconds,
            )
        )
    return good_s, bad_s, notes


def _accuracy_cells(called_bad_s: np.ndarray, good_s: np.ndarray, bad_s: np.ndarray) -> dict[str, Cell]:
    good, bad = spans.length(good_s), spans.length(bad_s)
    caught, false_alarm = (spans.length(spans.intersect(called_bad_s, x)) for x in (bad_s, good_s))
    missed, kept = bad - caught, good - false_alarm
    unlike_chance = (caught + false_alarm) * good + bad * (missed + kept)
    kappa = 2 * (caught * kept - missed * false_alarm) / unlike_chance if good and bad else None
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


PANEL = Panel(_choices, _parameters, _build)
