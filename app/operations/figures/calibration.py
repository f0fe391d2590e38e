"""The Calibration panel: the features as noise is added, and thresholds fitted to a lab's labels."""

from pathlib import Path

import numpy as np

from app.errors import InputError
from app.operations.analysis import chunks
from app.operations.analysis.summary import Range
from app.operations.exchange.importing import Ambiguous, open_any
from app.operations.figures.comparison import by_columns
from app.operations.figures.model import Cell, Guide, Number, Plot, Series, Sheet, Table
from app.operations.figures.request import Choice, Chosen, Lacking, Panel, Request, choose, choose_channel, range_text
from app.operations.studies.calibration import Calibration
from app.processing import noise_calibration, ppg_paper
from app.session import spans
from app.session.channel import PULSE_ROLES
from app.session.model import Session
from app.text import tr

NOISE, ANOTHER_FILE = "noise", "?"  # the choice, and its entry that asks for a path
LONGEST_S = 180.0


def _choices(session: Session, wished: Chosen) -> list[Choice]:
    channel = choose_channel(session.with_role(*PULSE_ROLES), wished)
    if not channel.value:
        raise Lacking(tr("The noise table needs a pulse (PPG) channel, and the session has none."))
    files = [(Path(wished[NOISE]).name, wished[NOISE])] if wished.get(NOISE) else []
    return [
        channel,
        choose(NOISE, tr("Noise"), [(tr("generated"), ""), *files, (tr("from a file…"), ANOTHER_FILE)], wished),
    ]


def _clean_stretch(request: Request, shortest_s: float) -> tuple[Range, str]:
    """The longest usable stretch of the range, and how to describe it."""
    usable_s = spans.complement(request.corrected.channels[request.channel.name].bad_s, *request.within)
    start_s, end_s = max(usable_s.tolist(), key=lambda span: span[1] - span[0], default=(0, 0))
    if end_s - start_s < shortest_s:
        stretch = request.first(LONGEST_S)
        text = tr(
            "The pulse is from {range}, which is not all usable. Select a clean stretch.", range=range_text(stretch)
        )
        return stretch, text
    stretch = Range(start_s, min(end_s, start_s + LONGEST_S))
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
    stretch, pulse_note = _clean_stretch(request, 3 * parameters.window_s)
    pulse = chunks.read(request.channel, *stretch)
    if pulse.rate_hz < ppg_paper.LOWEST_RATE_HZ:
        raise Lacking(
            tr("The noise table needs a pulse sampled at {rate:g} Hz or more.", rate=ppg_paper.LOWEST_RATE_HZ)
        )
    noise, noise_hz = noise_calibration.generated_noise(LONGEST_S), noise_calibration.NOISE_RATE_HZ
    noise_note = tr("The noise is generated, in bursts of 0.5–8 Hz; the paper used recorded electrode motion.")
    if request.chosen[NOISE]:
        piece, noise_note = _noise(Path(request.chosen[NOISE]))
        noise, noise_hz = piece.x, piece.rate_hz
    levels = noise_calibration.feature_table(
        pulse.x, pulse.rate_hz, noise, noise_hz, parameters, progress=request.progress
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
    return [Sheet(tr("Noise levels"), [plots], [table], [pulse_note, noise_note])]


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
    notes += [
        tr("For {rule}, the fit does no better on sessions left out than the thresholds before.", rule=tr(fit.name))
        for fit in calibration.fits
        if fit.held_out.balanced_accuracy <= fit.before.balanced_accuracy
    ]
    tables = [by_columns(tr("Against your labels"), columns), Table(tr("Fitted thresholds"), [], rows)]
    return Sheet(title, tables=tables, notes=notes)


PANEL = Panel(_choices, lambda *_: [ppg_paper.Parameters], _build)
