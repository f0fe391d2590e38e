"""The published tests of a pulse's quality, as sheets: the fusion paper's features, and the DTW grades."""

from functools import partial

import numpy as np

from app.operations.analysis import chunks
from app.operations.figures import parts
from app.operations.figures.comparison import by_columns, percent
from app.operations.figures.model import Cell, Guide, Ink, Number, Plot, Series, Shade, Sheet, Stroke, Table, points
from app.operations.figures.request import Request, around
from app.operations.studies.judgements import Judgement
from app.processing import ppg_paper, symbolic_dtw
from app.processing.grades import GRADE_NAMES, WORST_CLEAN_GRADE, BeatGrades
from app.processing.interference import seconds_within
from app.progress import part
from app.session import labelling, spans
from app.session.annotations import GRADES
from app.text import tr


def features_of(request: Request) -> ppg_paper.Features:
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


def grades_of(request: Request) -> BeatGrades:
    parameters = request.settings.of(symbolic_dtw.Parameters)
    channel = around(request.channel, request.within, parameters.window_s)
    grades = chunks.grade(channel, partial(symbolic_dtw.grade, parameters=parameters), part(request.progress, 0.8, 1))
    return BeatGrades(*(column[_touching(request, grades.start_s, grades.end_s)] for column in grades))


def _mean_and_sd(values: np.ndarray, decimals: int) -> Number:
    values = values[np.isfinite(values)]
    sd = float(values.std(ddof=1)) if len(values) > 1 else None
    return Number(float(values.mean()) if len(values) else None, decimals, sd)


def feature_sheet(request: Request, found: ppg_paper.Features, passed: np.ndarray, rated: Judgement | None) -> Sheet:
    parameters, within = request.settings.of(ppg_paper.Parameters), request.within
    kurtosis = parameters.finger_kurtosis if request.channel.role == "ppg_finger" else parameters.ear_kurtosis
    t_s = (np.maximum(found.start_s, within.start_s) + np.minimum(found.end_s, within.end_s)) / 2
    features = (
        (tr("Kurtosis"), "k", found.kurtosis, "<", kurtosis, 2),
        (tr("Skewness"), "s", found.skewness, ">", parameters.skewness, 2),
        (tr("Sample entropy"), "e", found.entropy, "<", parameters.entropy, 3),
    )
    groups, notes, shades = {tr("all windows"): np.ones(len(t_s), bool)}, [], []
    if rated:
        good, bad = (seconds_within(x, *found[:2]) / (found.end_s - found.start_s) for x in rated[:2])
        groups = {tr("labelled good"): (good >= 0.5) & (bad < 1e-6), tr("labelled bad"): bad >= 0.5}
        shades = [Shade(tr("labelled bad"), rated.bad_s, Ink.SECOND, hatched=True)]
        notes.append(
            tr(
                "A window counts as bad if at least half of it is labelled bad, and as good if at least half is "
                "labelled good and none bad. Other windows are left out of the table."
            )
        )
    else:
        notes.append(tr("Label good and bad spans on this channel to see the features of each, as in the paper."))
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
                shades=shades,
            )
        ]
        for title, symbol, values, sign, limit, _ in features
    ]
    columns = {
        name: {tr("Windows"): Number(int(group.sum()))}
        | {title: _mean_and_sd(values[group], decimals) for title, _, values, _, _, decimals in features}
        | {tr("Pass the rule (%)"): percent(passed[group].sum(), group.sum())}
        for name, group in groups.items()
    }
    note = tr(
        "A {window:g} s window passes if (k < {kurtosis:.4g} or s > {skewness:.4g}) and e < {entropy:.4g}. "
        "The published thresholds suit their authors' sensors: fit your own in the Calibration panel.",
        window=parameters.window_s,
        kurtosis=kurtosis,
        skewness=parameters.skewness,
        entropy=parameters.entropy,
    )
    return Sheet(tr("Features"), plots, [by_columns(tr("Mean ± SD"), columns)], [note, *notes], within)


def grade_sheet(request: Request, grades: BeatGrades) -> Sheet:
    channel, shown = request.channel, request.first()
    limit = request.settings.of(symbolic_dtw.Parameters).interference_distance
    grades = BeatGrades(*(column[request.within.holds((grades.start_s + grades.end_s) / 2)] for column in grades))
    edges_s = np.column_stack(grades[:2])
    interference = Shade(tr("interference"), spans.union(edges_s[grades.interference]), Ink.SECOND, hatched=True)
    wave = parts.filtered(channel, shown)
    plots = [
        Plot(tr("{name}, filtered", name=channel.name), parts.amplitude_label(channel), [wave], shades=[interference]),
        Plot(
            tr("DTW distance to the template"),
            tr("Symbols/point"),
            [points("", edges_s.mean(axis=1), grades.distance)],
            guides=[Guide(tr("interference above {limit:.3g}", limit=limit), limit)],
        ),
        grade_plot(grades),
    ]
    counts = np.bincount(grades.grade.astype(int), minlength=len(GRADE_NAMES))
    rows: list[list[Cell]] = [
        [tr(GRADE_NAMES[grade]), Number(int(counts[grade])), percent(counts[grade], counts.sum())]
        for grade in reversed(range(len(GRADE_NAMES)))
    ]
    tables, notes = _against_graded(request, grades)
    tables.insert(0, Table(tr("Grades"), ["", tr("Beats"), tr("Share (%)")], rows))
    notes = [tr("Grades 0 to 2 are interference."), *notes, *request.waveform_notes()]
    return Sheet(tr("DTW grades"), [[plot] for plot in plots], tables, notes, request.within, parts.opening(shown, 60))


def grade_plot(grades: BeatGrades) -> Plot:
    """A step for each beat, with the line lifted where the next beat does not follow at once."""
    joined = np.where(np.append(grades.start_s, np.inf)[1:] - grades.end_s < 1e-3, grades.grade, np.nan)
    t_s = np.column_stack([grades.start_s, grades.end_s, grades.end_s]).ravel()
    curve = Series("", t_s, np.column_stack([grades.grade, grades.grade, joined]).ravel())
    limit = Guide(tr("interference below"), WORST_CLEAN_GRADE - 0.5)
    return Plot(tr("Grade, from 0 (very bad) to 4 (good)"), tr("Grade"), [curve], guides=[limit], y_range=(-0.4, 4.4))


def _against_graded(request: Request, grades: BeatGrades) -> tuple[list[Table], list[str]]:
    """Beats by the rater's grade and the method's, if the rater gave any."""
    track = labelling.track(request.session.labels, request.channel.name, request.chosen["rater"])
    t_s, counts = (grades.start_s + grades.end_s) / 2, []
    for grade in range(len(GRADES)):
        own = spans.inside(t_s, labelling.spans_of(x for x in track if x.grade == grade))
        counts.append(np.bincount(grades.grade[own].astype(int), minlength=len(GRADE_NAMES)))
    if not (total := int(np.sum(counts))):
        return [], []
    rows: list[list[Cell]] = [
        [f"{grade} {tr(GRADES[grade])}", *map(Number, counts[grade][::-1].tolist())] for grade in (4, 3, 2, 1, 0)
    ]
    note = tr(
        "The two scales are matched by number: a rater's 3, “fairly good”, is the paper's “fair”, and a rater's 2, "
        "“fair”, its “poor”. They agree on {share} % of {count} beats.",
        share=percent(np.trace(counts), total),
        count=total,
    )
    return [Table(tr("Beats by rater's grade and DTW grade"), ["", *"43210"], rows)], [note]


def template_sheet() -> Sheet:
    t_s, count = np.linspace(0, 1, 500), len(symbolic_dtw.TEMPLATE)
    curve, edges_s = symbolic_dtw.template_curve(t_s), np.repeat(np.linspace(0, 1, count + 1), 2)[1:-1]
    means = symbolic_dtw.aggregate(curve, count)
    printed, computed = np.array(symbolic_dtw.TEMPLATE), symbolic_dtw.symbols(means)
    shape = Plot(
        tr("Three Gaussians"),
        tr("Scaled amplitude"),
        [Series(tr("template"), t_s, curve), Series(tr("ten means"), edges_s, np.repeat(means, 2), Ink.SECOND)],
        tr("Time (s)"),
        [Guide(tr("edges of the symbols"), edge, Stroke.DOTTED) for edge in symbolic_dtw.EDGES],
    )
    strings = {tr("as printed, and used"): printed, tr("of the ten means"): computed}
    steps = [
        Series(name, edges_s, np.repeat(string, 2), ink, stroke)
        for (name, string), ink, stroke in zip(
            strings.items(), (Ink.FIRST, Ink.SECOND), (Stroke.SOLID, Stroke.DASHED), strict=True
        )
    ]
    table = Table(tr("Symbols"), [], [[name, " ".join(map(str, string))] for name, string in strings.items()])
    formula = " + ".join(f"{a:g} exp(−(t−{b:g})²/{c:g})" for a, b, c in symbolic_dtw.TEMPLATE_WAVES)
    plots = [[shape], [Plot(tr("Symbols"), tr("Symbol"), steps, tr("Time (s)"), y_range=(-0.4, 5.4))]]
    return Sheet(tr("DTW template"), plots, [table], [tr("The template is {formula}.", formula=formula)])
