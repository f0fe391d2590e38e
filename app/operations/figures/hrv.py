"""The HRV panel: one sensor's intervals and their figures, those figures over time, and a second sensor beside them."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from app.operations.analysis.measures import hrv as hrv_measure
from app.operations.analysis.result import DUAL
from app.operations.figures import comparison, parts
from app.operations.figures.model import INKS, Cell, Ink, Number, Plot, Series, Shade, Sheet, Stroke, Table, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose_beats
from app.processing import hrv, rhythm
from app.processing.results import PREMATURE, VENTRICULAR, Detection
from app.session import spans
from app.session.model import Session
from app.text import mark, tr

OUTPUTS = {output.key.partition(".")[2]: output for output in hrv_measure.MEASURE.figures}
COUNTS = ("usable_share", "intervals", "ectopic_beats", "intervals_left_out", "irregular_share")
TIME_DOMAIN = ("mean_bpm", "sdnn_ms", "rmssd_ms", "pnn50_percent")
BANDS = ("vlf_ms2", "lf_ms2", "hf_ms2", "lf_nu", "hf_nu", "lf_hf")
NONLINEAR = ("sd1_ms", "sd2_ms", "sample_entropy", "dfa_alpha1", "dfa_alpha2")
PERCENT_TITLES = {"usable_share": mark("Usable (%)"), "irregular_share": mark("Irregular rhythm (%)")}
# Each plot over time: its title, its unit and its figures.
OVER_TIME = (
    (mark("Heart rate"), mark("Rate (bpm)"), ("mean_bpm",)),
    (mark("Time domain"), mark("Variation (ms)"), ("sdnn_ms", "rmssd_ms")),
    (mark("Frequency domain"), mark("Power (ms²)"), ("lf_ms2", "hf_ms2")),
    (mark("Nonlinear"), mark("No unit"), ("sample_entropy", "dfa_alpha1")),
)
HIGHEST_HZ = 0.5
SHOWN_DECADES = 4  # of the spectrum, below its highest point in LF and HF


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    # An ECG or a strap first: their intervals are the most exact.
    names = [name for name in (*comparison.references(session), *comparison.sources(session)) if name != DUAL]
    sensor = comparison.choose_source("sensor", tr("Sensor"), session, names, wished)
    if not sensor.value:
        raise Lacking(tr("This panel needs a pulse (PPG), BCG or ECG channel or a strap, and the session has none."))
    others = [name for name in names if name != sensor.value]
    reference = comparison.choose_source("reference", tr("Compared with"), session, others, wished)
    return [sensor, reference, choose_beats(session, wished)]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    methods = comparison.parameters_of(session, method, chosen["sensor"], chosen["reference"])
    return [hrv.Parameters, rhythm.Parameters, *methods]


def _build(request: Request) -> list[Sheet]:
    sensor, parameters = request.chosen["sensor"], request.settings.of(hrv.Parameters)
    found = request.sensors.series.get(sensor)
    if found is None or not len(found.beats_s):
        note = tr("{name} has no beats, so it has no intervals or HRV.", name=_name(request, sensor))
        return [Sheet(tr("HRV"), notes=[note])]
    intervals = _prepared(request, found)
    figures = _figures(request, intervals)
    notes = [*hrv_measure.notes(figures), *request.correction_notes()]
    spectrum = _spectrum_plot({"": hrv.spectrum_of(intervals, parameters)}, parameters)
    tables = [
        Table(title, [], [[*row] for row in cells(figures, keys).items()])
        for title, keys in (
            (tr("Beats of {name}", name=_name(request, sensor)), COUNTS),
            (tr("Time domain"), TIME_DOMAIN),
            (tr("Frequency domain"), BANDS),
            (tr("Nonlinear"), NONLINEAR),
        )
    ]
    *common, spectral_needs, nonlinear_needs = [*notes, *method_notes(parameters)]
    linear = [[_tachogram_plot(request, found, intervals)], [spectrum]]
    nonlinear = [[_poincare_plot(intervals, figures), _dfa_plot(intervals)]]
    windows_fit = request.within.end_s - request.within.start_s >= parameters.window_s + parameters.step_s
    text = mark("This range is too short for sliding windows of {window:g} s. Shorten them under Parameters.")
    needs = [spectral_needs] if windows_fit else [spectral_needs, tr(text, window=parameters.window_s)]
    sheets = [
        Sheet(tr("HRV"), _with_data(linear), tables[:-1], [*common, *needs], request.within),
        Sheet(tr("Nonlinear"), _with_data(nonlinear), tables[-1:], [*common, nonlinear_needs]),
    ]
    if windows_fit:
        sheets.append(_over_time_sheet(request, intervals, notes))
    if (other := request.chosen["reference"]) in request.corrected.series:
        references = comparison.references(request.session)
        pair = (other, sensor) if sensor in references and other not in references else (sensor, other)
        sheets.append(_comparison_sheet(request, *pair))
    return sheets


def cells(figures: hrv.Hrv, keys: Iterable[str]) -> dict[str, Cell]:
    found: dict[str, Cell] = {}
    for key in keys:
        value = getattr(figures, key)
        if key in PERCENT_TITLES:
            found[tr(PERCENT_TITLES[key])] = Number(None if value is None else 100 * value, 1)
        else:
            found[tr(OUTPUTS[key].title)] = Number(value, OUTPUTS[key].decimals)
    return found


def method_notes(parameters: hrv.Parameters) -> list[str]:
    if parameters.keep_all_beats:
        notes = [tr("Ectopic beats and abnormal intervals are kept. Only unusable spans are left out.")]
    else:
        notes = [tr("Both intervals of an ectopic beat are left out. Kinds of beat are no diagnosis.")]
    if parameters.detrend_lambda:
        notes.append(tr("The trend (λ = {value:g}) is taken off all but the rate.", value=parameters.detrend_lambda))
    return [
        *notes,
        tr(
            "HF needs {hf:g} s unbroken, LF {lf:g} s and VLF {vlf:g} s.",
            hf=parameters.least_hf_s,
            lf=parameters.least_lf_s,
            vlf=max(hrv.LEAST_VLF_S, parameters.least_lf_s),
        ),
        tr(
            "Entropy and DFA need {count} intervals, and α2 needs {more}, with few left out between them.",
            count=hrv.LEAST_NONLINEAR,
            more=hrv.LEAST_BOXES * hrv.LONG_BOXES[-1],
        ),
    ]


def _name(request: Request, source: str) -> str:
    return comparison.shown_name(request.session, source)


def _prepared(request: Request, found: Detection, also_bad_s: ArrayLike = ()) -> hrv.SiftedIntervals:
    bad_s = spans.union(found.bad_s, also_bad_s)
    return hrv.prepared(found.beats_s, bad_s, *request.within, request.settings.of(hrv.Parameters), found.kinds)


def _figures(request: Request, intervals: hrv.SiftedIntervals) -> hrv.Hrv:
    return hrv.figures(intervals, request.within.end_s - request.within.start_s, request.settings.of(hrv.Parameters))


def _tachogram_plot(request: Request, found: Detection, intervals: hrv.SiftedIntervals) -> Plot:
    t_s, clear_ms, normal_ms = intervals.t_s, intervals.clear_ms, intervals.normal_ms
    kinds = found.kinds_or_unknown[np.searchsorted(found.beats_s, t_s)]
    kept = np.isfinite(normal_ms)
    series = [Series(tr("counted"), t_s, normal_ms)]
    if (alone := kept & ~np.append(False, kept[:-1]) & ~np.append(kept[1:], False)).any():
        series.append(points("", t_s[alone], normal_ms[alone]))  # a line cannot show them
    if request.settings.of(hrv.Parameters).detrend_lambda:
        series.append(Series(tr("trend"), t_s[kept], intervals.trend_ms[kept], Ink.PLAIN, Stroke.DASHED))
    marks = (
        (tr(PREMATURE), kinds == PREMATURE, Ink.THIRD),
        (tr(VENTRICULAR), kinds == VENTRICULAR, Ink.SECOND),
        (tr("also left out"), ~kept & (kinds != PREMATURE) & (kinds != VENTRICULAR), Ink.FAINT),
    )
    for label, chosen, ink in marks:
        if (chosen := chosen & np.isfinite(clear_ms)).any():
            series.append(points(label, t_s[chosen], clear_ms[chosen], ink))
    irregular_s = np.append(request.within.start_s, t_s)[spans.runs(intervals.irregular)]
    shades = [
        Shade(tr("irregular rhythm"), spans.subtract(irregular_s, found.bad_s), Ink.FOURTH),
        parts.unusable(found.bad_s, request.within),
    ]
    return Plot(tr("Tachogram"), tr("Interval (ms)"), series, shades=[shade for shade in shades if len(shade.spans)])


def _spectrum_plot(spectra: dict[str, hrv.PowerSpectrum], parameters: hrv.Parameters) -> Plot:
    """On a logarithmic axis, since a rate that drifts makes VLF a thousand times the bands of interest."""
    highest_hz, peaks = max(HIGHEST_HZ, parameters.hf_hz[1]), []
    series: list[Series] = []
    for ink, (label, (frequency_hz, power, _)) in zip((Ink.FIRST, Ink.PLAIN), spectra.items(), strict=False):
        shown = (frequency_hz > 0) & (frequency_hz <= highest_hz)
        series.append(Series(label, frequency_hz[shown], power[shown], ink, Stroke.DASHED if series else Stroke.SOLID))
        peaks.append([power[shown & (frequency_hz >= hz)].max(initial=0) for hz in (parameters.lf_hz[0], 0)])
    in_bands, overall = np.max(peaks, axis=0).tolist()
    bands = [
        Shade(tr("LF"), np.array([parameters.lf_hz]), Ink.THIRD, hatched=True),
        Shade(tr("HF"), np.array([parameters.hf_hz]), Ink.FIFTH),
    ]
    return Plot(
        tr("Spectrum"),
        tr("Power (ms²/Hz)"),
        series,
        tr("Frequency (Hz)"),
        shades=bands,
        x_range=(0, highest_hz),
        y_range=(in_bands / 10**SHOWN_DECADES, 2 * overall) if in_bands else None,
        y_log=bool(in_bands),
    )


def _poincare_plot(intervals: hrv.SiftedIntervals, figures: hrv.Hrv) -> Plot:
    interval_ms = intervals.detrended_ms
    kept = np.isfinite(interval_ms)
    centre_ms = intervals.normal_ms[kept].mean() if kept.any() else 0.0
    interval_ms = interval_ms + (intervals.trend_ms[kept].mean() if kept.any() else 0.0)
    series = [points("", interval_ms[:-1], interval_ms[1:], t_s=intervals.t_s[:-1])]
    if figures.sd1_ms is not None and figures.sd2_ms is not None:
        angle = np.linspace(0, 2 * np.pi, 61)
        along_ms, across_ms = figures.sd2_ms * np.cos(angle), figures.sd1_ms * np.sin(angle)
        x_ms, y_ms = (centre_ms + (along_ms + sign * across_ms) / math.sqrt(2) for sign in (-1, 1))
        series += [parts.identity("", interval_ms[kept]), Series("SD1, SD2", x_ms, y_ms, Ink.SECOND)]
    return Plot(tr("Poincaré plot"), tr("Next interval (ms)"), series, tr("Interval (ms)"), same_scales=True)


def _dfa_plot(intervals: hrv.SiftedIntervals) -> Plot:
    series = []
    for label, ink, (beats, fluctuation_ms, alpha, intercept) in zip(
        ("α1", "α2"), INKS, hrv.scalings(intervals), strict=False
    ):
        fitted = Series("", beats, np.exp(intercept) * beats**alpha, Ink.PLAIN, Stroke.DASHED)
        series += [points(label, beats, fluctuation_ms, ink), fitted]
    return Plot(tr("DFA"), tr("Fluctuation (ms)"), series, tr("Box size (beats)"), x_log=True, y_log=True)


def _over_time_sheet(request: Request, intervals: hrv.SiftedIntervals, notes: list[str]) -> Sheet:
    parameters = request.settings.of(hrv.Parameters)
    t_s, windows = hrv.over_time(intervals, *request.within, parameters)
    plots = []
    for title, unit, keys in OVER_TIME:
        series = [
            Series(tr(OUTPUTS[key].title), t_s, np.array([getattr(x, key) for x in windows], float), ink, marked=True)
            for key, ink in zip(keys, INKS, strict=False)
        ]
        plots.append([Plot(tr(title), tr(unit), series)])
    text = mark("Each point is the centre of a {window:g} s window. They come every {step:.0f} s.")
    notes = [*notes, tr(text, window=parameters.window_s, step=np.diff(t_s).max(initial=parameters.step_s))]
    return Sheet(tr("Over time"), _with_data(plots), [], notes, request.within)


def _with_data(rows: list[list[Plot]]) -> list[list[Plot]]:
    """The notes say what a missing plot needs."""
    rows = [[plot for plot in row if any(np.isfinite(x.x + x.y).any() for x in plot.series)] for row in rows]
    return [row for row in rows if row]


def _comparison_sheet(request: Request, sensor: str, reference: str) -> Sheet:
    found, other = request.sensors.series[sensor], request.corrected.series[reference]
    intervals, theirs = _prepared(request, found), _prepared(request, other)
    figures, true = _figures(request, intervals), _figures(request, theirs)
    parameters = request.settings.of(hrv.Parameters)
    lag_s = comparison.matched(request, found, sensor, reference, request.within).lag_s
    shared = (
        _figures(request, _prepared(request, found, other.bad_s + lag_s)),
        _figures(request, _prepared(request, other, found.bad_s - lag_s)),
    )
    behind = comparison.reference_series(request, reference, theirs.t_s, theirs.normal_ms)
    name, keys = _name(request, sensor), (*COUNTS, *TIME_DOMAIN, *BANDS, *NONLINEAR)
    columns = {
        name: cells(figures, keys),
        behind.label: cells(true, keys),
        tr("Deviation (%)"): _deviation_cells(figures, true, keys),
        tr("In shared time (%)"): _deviation_cells(*shared, keys),
    }
    spectra = {name: hrv.spectrum_of(intervals, parameters), behind.label: hrv.spectrum_of(theirs, parameters)}
    plots = [
        [Plot(tr("Tachogram"), tr("Interval (ms)"), [behind, Series(name, intervals.t_s, intervals.normal_ms)])],
        [_spectrum_plot(spectra, parameters)],
    ]
    table = comparison.by_columns(tr("Heart-rate variability"), columns)
    note = tr("In shared time: the deviation once both leave out what either cannot use.")
    return Sheet(tr("Two sensors"), _with_data(plots), [table], [note, *request.correction_notes()], request.within)


def _deviation_cells(own: hrv.Hrv, true: hrv.Hrv, keys: tuple[str, ...]) -> dict[str, Cell]:
    def deviation(key: str) -> Cell:
        value, true_value = getattr(own, key), getattr(true, key)
        if key in COUNTS:
            return ""
        return (
            Number(None) if value is None or true_value is None else comparison.percent(value - true_value, true_value)
        )

    return dict(zip(cells(own, keys), map(deviation, keys), strict=True))


PANEL = Panel(_choices, _parameters, _build)
