"""The Agreement and HRV panel: any sensor against any reference."""

import numpy as np
from numpy.typing import ArrayLike

from app.operations.figures import comparison, parts
from app.operations.figures.model import Cell, Ink, Number, Plot, Series, Shade, Sheet, Table, points
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose_beats
from app.processing import heart_rate, hrv
from app.processing.results import Detection
from app.session import spans
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.text import mark, tr

# Field of `Hrv`: its name and decimals.
HRV_FIGURES = {
    "mean_bpm": (mark("Mean rate (bpm)"), 1),
    "sdnn_ms": (mark("SDNN (ms)"), 1),
    "rmssd_ms": (mark("RMSSD (ms)"), 1),
    "pnn50_percent": (mark("pNN50 (%)"), 1),
    "sd1_ms": (mark("SD1 (ms)"), 1),
    "sd2_ms": (mark("SD2 (ms)"), 1),
    "lf_ms2": (mark("LF (ms²)"), 1),
    "hf_ms2": (mark("HF (ms²)"), 1),
    "lf_hf": (mark("LF/HF"), 2),
}
HIGHEST_HZ = 0.5


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    sensor = comparison.choose_source("sensor", tr("Sensor"), session, comparison.sources(session), wished)
    if not sensor.value:
        raise Lacking(tr("This panel needs a pulse (PPG), BCG or ECG channel or a strap, and the session has none."))
    names = [*comparison.references(session), *comparison.names_of(session, "ppg_finger", *PULSE_ROLES, "bcg")]
    others = [name for name in (*names, *comparison.sources(session)) if name != sensor.value]
    reference = comparison.choose_source("reference", tr("Reference"), session, others, wished)
    return [sensor, reference, choose_beats(session, wished)]


def _parameters(session: Session, method: str, chosen: Chosen) -> list[type]:
    methods = comparison.parameters_of(session, method, chosen["sensor"], chosen["reference"])
    return [heart_rate.Parameters, hrv.Parameters, comparison.Parameters, *methods]


def _build(request: Request) -> list[Sheet]:
    sensor, reference = request.chosen["sensor"], request.chosen["reference"]
    found, truth = request.sensors.series.get(sensor), request.corrected.series.get(reference)
    notes = request.correction_notes()
    if not reference:
        notes.insert(0, tr("The session has no second sensor, ECG or strap to serve as the reference."))
    for name, beats in ((sensor, found), (reference, truth)):
        if name and beats is None:
            notes.insert(
                0, tr("{name} gives a rate but no beats, so it has no intervals or HRV.", name=_name(request, name))
            )
    sheets = [_rate_sheet(request, notes)]
    if found is not None and truth is not None:
        sheets.append(_interval_sheet(request, found, notes))
    return sheets if found is None else [*sheets, _hrv_sheet(request, found, truth, notes)]


def _name(request: Request, source: str) -> str:
    return comparison.shown_name(request.session, source)


def _names(request: Request) -> tuple[str, str]:
    return _name(request, request.chosen["sensor"]), _name(request, request.chosen["reference"])


def _rate_sheet(request: Request, notes: list[str]) -> Sheet:
    within, reference, names = request.within, request.chosen["reference"], _names(request)
    rate = comparison.rate_within(request, request.sensors, request.chosen["sensor"], within)
    plots = [[comparison.rate_plot(request, {names[0]: rate}, reference, within)]]
    if reference:
        pairs = rate.bpm, comparison.rate_within(request, request.corrected, reference, within).bpm, rate.t_s
        plots.append([parts.scatter_plot(*pairs, names, tr("bpm")), parts.bland_altman_plot(*pairs, tr("bpm"))])
        parameters = request.settings.of(heart_rate.Parameters)
        note = tr(
            "Differences are sensor minus reference, in {window:g} s windows every {step:g} s. "
            "Windows that overlap are not independent samples.",
            window=parameters.window_s,
            step=parameters.step_s,
        )
        notes = [*notes, note]
    table = comparison.rate_table(request, {names[0]: rate}, reference, within)
    return Sheet(tr("Heart rate"), plots, [table], notes, within)


def _interval_sheet(request: Request, found: Detection, notes: list[str]) -> Sheet:
    sensor, reference, names = request.chosen["sensor"], request.chosen["reference"], _names(request)
    match = comparison.matched(request, found, sensor, reference, request.within)
    pairs = match.found_ms, match.reference_ms, match.t_s
    plots = [
        [
            Plot(
                tr("Interval differences"),
                tr("Difference ({unit})", unit=tr("ms")),
                [points("", match.t_s, match.errors_ms)],
            )
        ],
        [parts.scatter_plot(*pairs, names, tr("ms")), parts.bland_altman_plot(*pairs, tr("ms"))],
    ]
    cells = comparison.agreement_cells(match.found_ms, match.reference_ms, tr("ms"))
    tables = [
        comparison.by_columns(tr("Intervals against {name}", name=names[1]), {names[0]: cells}),
        comparison.by_columns(tr("Beats against {name}", name=names[1]), {names[0]: comparison.score_cells(match)}),
    ]
    notes = [*notes, comparison.matching_note(request, sensor, reference), comparison.score_note()]
    return Sheet(tr("Beat to beat"), plots, tables, notes, request.within)


def hrv_cells(figures: hrv.Hrv) -> dict[str, Cell]:
    return {
        tr("Usable (%)"): comparison.percent(figures.usable_share, 1),
        tr("Intervals"): Number(figures.intervals),
        **{tr(name): Number(getattr(figures, key), decimals) for key, (name, decimals) in HRV_FIGURES.items()},
    }


def hrv_note(parameters: hrv.Parameters) -> str:
    return tr(
        "Each sensor's HRV comes from its own normal intervals, never across a gap or unusable span; "
        "usable is the share of the range that they fill. LF needs {lf:g} s unbroken, and HF {hf:g} s.",
        lf=parameters.least_lf_s,
        hf=parameters.least_hf_s,
    )


def _deviation_cells(own: hrv.Hrv, true: hrv.Hrv) -> dict[str, Cell]:
    cells: dict[str, Cell] = dict.fromkeys(hrv_cells(own), "")
    for key, (name, _) in HRV_FIGURES.items():
        value, true_value = getattr(own, key), getattr(true, key)
        known = value is not None and true_value is not None
        cells[tr(name)] = comparison.percent(value - true_value, true_value) if known else Number(None)
    return cells


def _hrv_table(request: Request, found: Detection, truth: Detection | None) -> Table:
    def measure(beats: Detection, also_bad_s: ArrayLike = ()) -> hrv.Hrv:
        bad_s = spans.union(beats.bad_s, also_bad_s)
        return hrv.measure(beats.beats_s, bad_s, *request.within, request.settings.of(hrv.Parameters))

    names, own = _names(request), measure(found)
    columns = {names[0]: hrv_cells(own)}
    if truth is not None:
        true, chosen = measure(truth), request.chosen
        lag_s = comparison.matched(request, found, chosen["sensor"], chosen["reference"], request.within).lag_s
        shared = measure(found, truth.bad_s + lag_s), measure(truth, found.bad_s - lag_s)
        columns[tr("{name} (reference)", name=names[1])] = hrv_cells(true)
        columns[tr("Deviation (%)")] = _deviation_cells(own, true)
        columns[tr("In shared time (%)")] = _deviation_cells(*shared)
    return comparison.by_columns(tr("Heart-rate variability"), columns)


def _hrv_sheet(request: Request, found: Detection, truth: Detection | None, notes: list[str]) -> Sheet:
    parameters, within = request.settings.of(hrv.Parameters), request.within
    tachograms, spectra, clouds = [], [], []
    for is_reference, beats in ((True, truth), (False, found)):
        if beats is None:
            continue
        beats_s = beats.beats_s[within.holds(beats.beats_s)]
        t_s, interval_ms = hrv.tachogram(beats_s, beats.bad_s, parameters)
        frequency_hz, power, _ = hrv.spectrum(beats_s, beats.bad_s, parameters)
        shown = frequency_hz <= HIGHEST_HZ
        lines = [
            comparison.reference_series(request, request.chosen["reference"], x, y)
            if is_reference
            else Series(_names(request)[0], x, y)
            for x, y in ((t_s, interval_ms), (frequency_hz[shown], power[shown]))
        ]
        tachograms.append(lines[0])
        spectra.append(lines[1])
        clouds.append(points(lines[0].label, interval_ms[:-1], interval_ms[1:], lines[0].ink, t_s[:-1]))
    if len(known_ms := np.concatenate([cloud.x[np.isfinite(cloud.x + cloud.y)] for cloud in clouds])):
        clouds.append(parts.identity("", known_ms))
    bands = [
        Shade(tr("LF"), np.array([parameters.lf_hz]), Ink.THIRD, hatched=True),
        Shade(tr("HF"), np.array([parameters.hf_hz]), Ink.FIFTH),
    ]
    plots = [
        [Plot(tr("Tachogram"), tr("Interval (ms)"), tachograms)],
        [
            Plot(
                tr("Spectrum"), tr("Power (ms²/Hz)"), spectra, tr("Frequency (Hz)"), (), bands, x_range=(0, HIGHEST_HZ)
            ),
            Plot(
                tr("Poincaré plot"), tr("Next interval (ms)"), clouds, tr("Interval (ms)"), same_scales=True, width=0.8
            ),
        ],
    ]
    notes = [*notes, hrv_note(parameters)]
    if truth is not None:
        notes.append(tr("In shared time: the deviation once both leave out what either cannot use."))
    return Sheet(tr("HRV"), plots, [_hrv_table(request, found, truth)], notes, within)


PANEL = Panel(_choices, _parameters, _build)
