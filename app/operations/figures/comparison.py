"""Sensors against a reference: what can be compared, how beats are paired, and the tables that result."""

from collections.abc import Mapping

import numpy as np

from app.operations.analysis import matching
from app.operations.analysis.matching import Parameters
from app.operations.analysis.methods import DEFAULTS, METHODS
from app.operations.analysis.pipeline import dual_pair, pairings, pulse_sites, rate_of
from app.operations.analysis.result import DUAL, FUSED, MOTION_PREFIX, Analysis
from app.operations.analysis.summary import Range
from app.operations.figures.model import INKS, Cell, Ink, Number, Plot, Series, Stroke, Table
from app.operations.figures.request import Choice, Chosen, Request, choose
from app.processing import agreement
from app.processing.results import Detection, RateSeries
from app.session import spans
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.session.timing import delay_caveat
from app.text import tr

_STROKES = (Stroke.SOLID, Stroke.DASHED, Stroke.DOTTED, Stroke.DASH_DOT, Stroke.DASHED)


def names_of(session: Session, *roles: str) -> list[str]:
    return [channel.name for role in roles for channel in session.with_role(role)]


def references(session: Session) -> list[str]:
    """The ECGs, then the straps."""
    return [*names_of(session, "ecg"), *(name for name in session.intervals if name not in session.channels)]


def sources(session: Session) -> list[str]:
    """All that gives a heart rate, the sensors under test first."""
    derived = [FUSED] * (len(pulse_sites(session)) > 1) + [DUAL] * bool(dual_pair(session))
    helped = [source for source in pairings(session, DEFAULTS) if source != DUAL]
    return list(dict.fromkeys([*derived, *names_of(session, *PULSE_ROLES, "bcg"), *helped, *references(session)]))


def shown_name(session: Session, source: str) -> str:
    if source in session.channels or source in session.intervals:
        return source
    if source.startswith(MOTION_PREFIX):
        return tr("{name}, motion cancelled", name=source.removeprefix(MOTION_PREFIX))
    return tr(source)


def choose_source(key: str, title: str, session: Session, names: list[str], wished: Chosen) -> Choice:
    return choose(key, title, ((shown_name(session, name), name) for name in dict.fromkeys(names)), wished)


def parameters_of(session: Session, method: str, *names: str) -> list[type]:
    """The parameters of the methods behind some sources."""
    jobs = []
    for name in names:
        if name in session.channels:
            jobs.append(session.channels[name].role)
        elif name.startswith(MOTION_PREFIX):
            jobs.append("accelerometer")
        else:
            jobs += {FUSED: ["fusion", "ppg"], DUAL: ["dual"]}.get(name, [])
    found = (METHODS.get((job.partition("_")[0], method)) for job in jobs)
    return [each.parameters for each in found if each]


def rate_within(request: Request, analysis: Analysis, source: str, within: Range) -> RateSeries:
    t_s, bpm = rate_of(request.session, analysis, source)
    return RateSeries(t_s[within.holds(t_s)], bpm[within.holds(t_s)])


def tolerance_s(request: Request, *names: str) -> float:
    return matching.tolerance_s(request.session, names, request.settings.of(Parameters))


def matched(request: Request, found: Detection, sensor: str, reference: str, within: Range) -> agreement.Match:
    """Pair `found`, the beats of `sensor`, with the reference's beats of a range."""
    truth, parameters = request.corrected.series[reference], request.settings.of(Parameters)
    return matching.matched(request.session, (sensor, reference), found, truth, within, parameters)


def mistakes_s(
    request: Request, found: Detection, match: agreement.Match, reference: str, within: Range
) -> tuple[np.ndarray, np.ndarray]:
    """The false beats that `match` counts, and the missed ones at the times when the sensor should have had them."""
    truth = request.corrected.series[reference]
    true_s, own_s = truth.beats_s[within.holds(truth.beats_s)], found.beats_s - match.lag_s
    false = within.holds(own_s) & ~spans.inside(own_s, truth.bad_s)
    false[match.partner[match.partner >= 0]] = False
    return found.beats_s[false], true_s[(match.partner < 0) & ~spans.inside(true_s, truth.bad_s)] + match.lag_s


def matching_note(request: Request, sensor: str, reference: str) -> str:
    rule = tr(
        "A beat is found if it lies within {tolerance:g} ms of a beat of {reference}, once a constant lag is removed. "
        "Nothing is counted where the reference is unusable.",
        tolerance=1000 * tolerance_s(request, sensor, reference),
        reference=shown_name(request.session, reference),
    )
    return f"{rule} {delay_caveat(request.session, sensor, reference)}".rstrip()


def by_columns(title: str, columns: Mapping[str, Mapping[str, Cell]]) -> Table:
    """A table from columns that have the same rows."""
    names = next(iter(columns.values()))
    return Table(title, ["", *columns], [[name, *(column[name] for column in columns.values())] for name in names])


def score_cells(match: agreement.Match) -> dict[str, Cell]:
    scores = match.scores
    return {
        tr("Found, TP"): Number(scores.true_positives),
        tr("Missed, FN"): Number(scores.false_negatives),
        tr("False, FP"): Number(scores.false_positives),
        tr("Se (%)"): Number(scores.sensitivity_percent, 2),
        tr("SP (%)"): Number(scores.precision_percent, 2),
        tr("Acc (%)"): Number(scores.accuracy_percent, 2),
        tr("Lag removed (ms)"): Number(1000 * match.lag_s if scores.true_positives else None),
    }


def score_note() -> str:
    return tr("Se = TP/(TP+FN). SP = TP/(TP+FP), a positive predictivity. Acc = TP/(TP+FN+FP).")


def agreement_cells(measured: np.ndarray, reference: np.ndarray, unit: str) -> dict[str, Cell]:
    fit = agreement.compare(measured, reference)
    return {
        tr("Pairs"): Number(fit.pairs),
        tr("Bias ({unit})", unit=unit): Number(fit.bias, 2),
        tr("SD ({unit})", unit=unit): Number(fit.sd, 2),
        tr("Lower limit ({unit})", unit=unit): Number(fit.lower_limit, 2),
        tr("Upper limit ({unit})", unit=unit): Number(fit.upper_limit, 2),
        tr("Mean absolute error ({unit})", unit=unit): Number(fit.mean_absolute_error, 2),
        tr("Slope"): Number(fit.slope, 3),
        tr("Correlation, r"): Number(fit.correlation, 3),
    }


def percent(part: float, whole: float) -> Number:
    return Number(100 * float(part) / float(whole) if whole else None, 1)


def rate_table(request: Request, rates: Mapping[str, RateSeries], reference: str, within: Range) -> Table:
    """Each rate against the reference's; with no reference, only its mean."""
    close_bpm = request.settings.of(Parameters).close_bpm
    columns: dict[str, dict[str, Cell]] = {}
    truth_bpm = rate_within(request, request.corrected, reference, within).bpm if reference else None
    for name, (_, bpm) in rates.items():
        known = np.isfinite(bpm)
        cells = columns[name] = {
            tr("Mean rate (bpm)"): Number(float(bpm[known].mean()) if known.any() else None, 1),
            tr("Windows with a rate (%)"): percent(known.sum(), len(bpm)),
        }
        if truth_bpm is not None:
            cells |= agreement_cells(bpm, truth_bpm, tr("bpm"))
            close = percent((abs(bpm - truth_bpm) <= close_bpm).sum(), np.isfinite(bpm + truth_bpm).sum())
            cells[tr("Pairs within {limit:g} bpm (%)", limit=close_bpm)] = close
    if not reference:
        return by_columns(tr("Heart rate"), columns)
    return by_columns(tr("Heart rate against {name}", name=shown_name(request.session, reference)), columns)


def rate_plot(request: Request, rates: Mapping[str, RateSeries], reference: str, within: Range) -> Plot:
    series = [
        Series(name, *rate, INKS[index % len(INKS)], _STROKES[index % len(_STROKES)])
        for index, (name, rate) in enumerate(rates.items())
    ]
    if reference:
        truth = rate_within(request, request.corrected, reference, within)
        series.insert(0, reference_series(request, reference, *truth))
    return Plot(tr("Heart rate"), tr("Rate (bpm)"), series)


def reference_series(request: Request, reference: str, x: np.ndarray, y: np.ndarray) -> Series:
    """Drawn broad and pale, so that it still shows under a sensor that agrees with it."""
    label = tr("{name} (reference)", name=shown_name(request.session, reference))
    return Series(label, x, y, Ink.FAINT, Stroke.BROAD)
