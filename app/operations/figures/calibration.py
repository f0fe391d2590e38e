"""The Calibration panel: the two papers' experiments with added noise, and thresholds fitted to a lab's labels."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import scipy

from app.errors import InputError
from app.operations.analysis import chunks
from app.operations.analysis.summary import Range
from app.operations.exchange.importing import Ambiguous, open_any
from app.operations.figures import parts
from app.operations.figures.comparison import by_columns, percent
from app.operations.figures.model import Cell, Guide, Ink, Number, Plot, Series, Shade, Sheet, Stroke, Table
from app.operations.figures.paper_quality import grade_plot
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose, choose_channel, range_text
from app.operations.studies.calibration import Calibration
from app.processing import interference, noise_calibration, ppg_paper, symbolic_dtw
from app.progress import part
from app.session import spans
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.text import tr

NOISE, ANOTHER_FILE = "noise", "?"  # the choice, and its entry that asks for a path
LONGEST_S, LONGEST_EXPERIMENT_S = 180.0, 600.0


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    channel = choose_channel(session.with_role(*PULSE_ROLES), wished)
    if not channel.value:
        raise Lacking(tr("The noise table needs a pulse (PPG) channel, and the session has none."))
    files = [(Path(wished[NOISE]).name, wished[NOISE])] if wished.get(NOISE) else []
    return [
        channel,
        choose(NOISE, tr("Noise"), [(tr("generated"), ""), *files, (tr("from a file…"), ANOTHER_FILE)], wished),
    ]


def _clean_stretch(request: Request, shortest_s: float, longest_s: float) -> tuple[Range, str]:
    """The longest usable stretch of the range, and how to describe it."""
    usable_s = spans.complement(request.corrected.channels[request.channel.name].bad_s, *request.within)
    start_s, end_s = max(usable_s.tolist(), key=lambda span: span[1] - span[0], default=(0, 0))
    if end_s - start_s < shortest_s:
        stretch = request.first(longest_s)
        text = tr(
            "The pulse is from {range}, which is not all usable. Select a clean stretch.", range=range_text(stretch)
        )
        return stretch, text
    stretch = Range(start_s, min(end_s, start_s + longest_s))
    return stretch, tr("The pulse is from {range}, in the longest usable stretch.", range=range_text(stretch))


def _noise(path: Path) -> tuple[chunks.Piece, str]:
    try:
        source = open_any(path)
    except Ambiguous as error:
        advice = tr("Import the noise file as a session first, and choose that.")
        raise InputError(f"{error} {advice}") from error
    with source:
        channel = next(iter(source.channels.values()), None)
        if channel is None or channel.rate_hz < ppg_paper.LOWEST_RATE_HZ:
            lowest = ppg_paper.LOWEST_RATE_HZ
            raise InputError(tr("{path} has no signal of {rate:g} Hz or more. Choose another.", path=path, rate=lowest))
        text = tr("The noise is {name}, the first channel of {file}.", name=channel.name, file=path.name)
        return chunks.read(channel, channel.start_s, channel.start_s + LONGEST_S), text


def _build(request: Request) -> list[Sheet]:
    parameters = request.settings.of(ppg_paper.Parameters)
    stretch, pulse_note = _clean_stretch(request, 3 * parameters.window_s, LONGEST_S)
    pulse = chunks.read(request.channel, *stretch)
    if pulse.rate_hz < ppg_paper.LOWEST_RATE_HZ:
        raise Lacking(
            tr("The noise table needs a pulse sampled at {rate:g} Hz or more.", rate=ppg_paper.LOWEST_RATE_HZ)
        )
    noise, noise_hz = noise_calibration.generated_noise(LONGEST_S), noise_calibration.NOISE_RATE_HZ
    noise_note = tr("The noise is generated, in bursts of 0.5–8 Hz; the paper used recorded electrode motion.")
    recorded = _noise(Path(request.chosen[NOISE])) if request.chosen[NOISE] else None
    if recorded:
        piece, noise_note = recorded
        noise, noise_hz = piece.x, piece.rate_hz
    levels = noise_calibration.feature_table(
        pulse.x, pulse.rate_hz, noise, noise_hz, parameters, progress=part(request.progress, 0, 0.7)
    )
    kurtosis = parameters.finger_kurtosis if request.channel.role == "ppg_finger" else parameters.ear_kurtosis
    features = (
        ("kurtosis", tr("Kurtosis"), "k", "<", kurtosis, 2),
        ("skewness", tr("Skewness"), "s", ">", parameters.skewness, 2),
        ("entropy", tr("Sample entropy"), "e", "<", parameters.entropy, 3),
    )
    snr_db, snr = np.array([level.snr_db for level in levels]), tr("SNR (dB)")
    rows: list[list[Cell]] = [[str(Number(level.snr_db, 1))] for level in levels]
    plots = []
    for key, title, symbol, sign, limit, decimals in features:
        mean, sd = (np.array([getattr(level, f"{key}_{kind}") for level in levels]) for kind in ("mean", "sd"))
        line = Series(tr("mean ± SD"), snr_db, mean, marked=True, sd=sd)
        plots.append(Plot(title, symbol, [line], snr, [Guide(f"{symbol} {sign} {limit:.4g}", limit)]))
        for row, value, spread in zip(rows, mean.tolist(), sd.tolist(), strict=True):
            row.append(Number(value, decimals, spread))
    title = tr("Mean ± SD of {count} windows", count=levels[0].windows)
    table = Table(title, [snr, *(feature[1] for feature in features)], rows)
    notes = [pulse_note, noise_note]
    mixed = noise_calibration.mixtures(pulse.x, pulse.rate_hz, noise, noise_hz, parameters)
    return [
        Sheet(tr("Noise levels"), [plots], [table], notes),
        _waveform_sheet(pulse, *mixed, stretch, notes),
        _interference_sheet(request, recorded),
    ]


def _waveform_sheet(
    raw: chunks.Piece, clean: np.ndarray, noisy: list[np.ndarray], stretch: Range, notes: list[str]
) -> Sheet:
    piece = parts.resampled(raw, clean, ppg_paper.RATE_HZ)
    behind = parts.waveform(tr("clean"), piece, clean, stretch, Ink.FAINT, Stroke.BROAD)
    plots = [
        Plot(
            f"{Number(level_db, 1)} dB",
            tr("Amplitude (SD)"),
            [replace(behind, label="") if index else behind, parts.waveform("", piece, y, stretch, Ink.FIRST)],
        )
        for index, (level_db, y) in enumerate(zip(noise_calibration.LEVELS_DB, noisy, strict=True))
    ]
    rows = [plots[first : first + 2] for first in range(0, len(plots), 2)]
    return Sheet(tr("Noisy waveforms"), rows, [], notes, stretch, parts.opening(stretch, 10))


def _interference_sheet(request: Request, recorded: tuple[chunks.Piece, str] | None) -> Sheet:
    parameters, title = request.settings.of(symbolic_dtw.Parameters), tr("Interference")
    stretch, pulse_note = _clean_stretch(
        request, interference.LEAST_WINDOWS * parameters.window_s, LONGEST_EXPERIMENT_S
    )
    pulse, noise = chunks.read(request.channel, *stretch), None
    noise_note = tr("The noise is generated: baseline wander and muscle noise of equal power.")
    if recorded:
        (x, clock), noise_note = recorded
        ratio = Fraction(pulse.rate_hz / clock.rate_hz).limit_denominator(200) or Fraction(1, 200)
        noise = scipy.signal.resample_poly(x[np.isfinite(x)], ratio.numerator, ratio.denominator, padtype="mean")
    try:
        result = interference.experiment(pulse.x, pulse.rate_hz, noise, parameters, part(request.progress, 0.7, 1))
    except InputError as error:
        return Sheet(title, notes=[str(error)])
    counted = Range(*pulse.session_s(result.counted_s).tolist())
    columns = {
        f"{100 * x.noisy_share:g} %": {
            tr("Present"): Number(x.present),
            tr("Detected"): Number(x.detected),
            tr("False"): Number(x.false),
            tr("Missed"): Number(x.missed),
            tr("Sensitivity (%)"): percent(x.detected, x.present),
            tr("Accuracy (%)"): percent(x.detected + x.clean - x.false, x.present + x.clean),
        }
        for x in result.trials
    }
    shown = result.trials[len(result.trials) // 2]
    grades = shown.grades._replace(
        start_s=pulse.session_s(shown.grades.start_s), end_s=pulse.session_s(shown.grades.end_s)
    )
    wave = Plot(
        tr("Noise over {share:g} % of the time", share=100 * shown.noisy_share),
        parts.amplitude_label(request.channel),
        [parts.waveform("", pulse, shown.x, counted)],
        shades=[Shade(tr("added noise"), pulse.session_s(shown.bursts_s), Ink.SECOND, hatched=True)],
    )
    method = tr(
        "Each {window:g} s window gets one burst at {level} dB. The threshold, {limit:.3g}, is fitted to the first "
        "half, and segments are counted in {range}. A burst, or the clean segment before it, is taken for "
        "interference if clean beats fill less than half of it; false are such clean segments.",
        window=parameters.window_s,
        level=Number(interference.SNR_DB),
        limit=result.parameters.interference_distance,
        range=range_text(counted),
    )
    table = by_columns(tr("Segments, by the share of noise"), columns)
    notes = [method, pulse_note, noise_note]
    return Sheet(title, [[wave], [grade_plot(grades)]], [table], notes, counted, parts.opening(counted, 60))


def fit_sheet(calibration: Calibration | None) -> Sheet:
    """The result of `calibrate`, or what it would do."""
    title = tr("Your thresholds")
    if calibration is None:
        invitation = tr(
            "Fit the quality thresholds to your own labels: choose two or more sessions that hold good and bad labels. "
            "Each session is scored with thresholds fitted to the others, and the result can be saved as a profile "
            "for the live view and for analysis."
        )
        return Sheet(title, notes=[invitation])
    columns = {
        tr(fit.name): {
            tr("Sessions"): Number(fit.sessions),
            tr("Labelled good (s)"): Number(fit.good_s),
            tr("Labelled bad (s)"): Number(fit.bad_s),
            tr("Before: bad caught (%)"): Number(fit.before.bad_caught, 1),
            tr("Before: good kept (%)"): Number(fit.before.good_kept, 1),
            tr("Before: balanced accuracy (%)"): Number(fit.before.balanced_accuracy, 1),
            tr("Left out: bad caught (%)"): Number(fit.held_out.bad_caught, 1),
            tr("Left out: good kept (%)"): Number(fit.held_out.good_kept, 1),
            tr("Left out: balanced accuracy (%)"): Number(fit.held_out.balanced_accuracy, 1),
        }
        for fit in calibration.fits
    }
    rows: list[list[Cell]] = [
        [f"{tr(fit.name)}: {tr(fit.parameters.rules()[name].title)}", Number(value, 4)]
        for fit in calibration.fits
        for name, value in fit.thresholds.items()
    ]
    notes = [tr("Left out: each session scored with thresholds fitted to the others. The profile's are fitted to all.")]
    notes.append(tr("Suggestions accepted in bulk are not used."))
    notes += [
        tr("For {rule}, the fit does no better on sessions left out than the thresholds before.", rule=tr(fit.name))
        for fit in calibration.fits
        if fit.held_out.balanced_accuracy <= fit.before.balanced_accuracy
    ]
    tables = [by_columns(tr("Against your labels"), columns), Table(tr("Fitted thresholds"), [], rows)]
    return Sheet(title, tables=tables, notes=notes)


PANEL = Panel(_choices, lambda *_: [ppg_paper.Parameters, symbolic_dtw.Parameters], _build)
